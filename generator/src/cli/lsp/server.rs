//! The protocol: the life of a server, the open documents, diagnostics and quick fixes. Messages
//! are handled in their order, each request gets one response, and only `exit` or the end of the
//! input ends the server.

use std::collections::{BTreeSet, VecDeque};
use std::io::{BufRead, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response, ResponseError};
use lsp_types::notification::{self as note, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, MessageType,
    PublishDiagnosticsParams, ServerCapabilities, ShowMessageParams, TextDocumentSyncKind,
    TextDocumentSyncOptions,
};
use serde_json::{Value, json};

use super::checks::{Checks, Job};
use super::document::{Document, Workspace};
use super::transport::{self, Malformed};
use super::{Call, Finding, Fix, Reload, Report, Service, colours, error, uri, workspace_edit};

/// How often an idle server looks whether its language has changed.
const RELOAD_INTERVAL: Duration = Duration::from_millis(200);

pub enum Event {
    Received(Result<Message, Malformed>),
    Checked(Arc<Job>, Option<Report>),
    EndOfInput,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Running,
    ShutDown,
}

struct Server<'a> {
    service: Arc<dyn Service>,
    out: &'a mut dyn Write,
    phase: Phase,
    workspace: Workspace,
    checks: Checks,
    /// What has come and is not handled yet.
    queue: VecDeque<Event>,
    client_refreshes_colours: bool,
    requests_sent: i32,
}

pub fn serve(
    service: Arc<dyn Service>,
    mut input: impl BufRead + Send + 'static,
    out: &mut dyn Write,
) -> ExitCode {
    let (sender, events) = mpsc::channel();
    let mut server = Server {
        checks: Checks::new(service.clone(), sender.clone()),
        service,
        out,
        phase: Phase::Starting,
        workspace: Workspace::new(),
        queue: VecDeque::new(),
        client_refreshes_colours: false,
        requests_sent: 0,
    };
    std::thread::spawn(move || {
        let messages = std::iter::from_fn(|| transport::read(&mut input)).map(Event::Received);
        messages.chain([Event::EndOfInput]).try_for_each(|event| sender.send(event).ok())
    });
    loop {
        server.queue.extend(events.try_iter());
        if server.queue.is_empty() {
            server.checks.start_next(&server.workspace);
            server.queue.extend(events.recv_timeout(RELOAD_INTERVAL));
        }
        server.reload();
        match server.queue.pop_front() {
            Some(Event::EndOfInput) => break,
            Some(Event::Received(Ok(Message::Notification(it))))
                if it.method == note::Exit::METHOD =>
            {
                break;
            }
            Some(Event::Received(Ok(Message::Notification(it)))) => server.take_note(it),
            Some(Event::Received(Ok(Message::Request(request)))) => server.respond(request),
            Some(Event::Received(Err(malformed))) => drop(malformed.respond(server.out)),
            Some(Event::Checked(job, report)) => {
                let changed = server.checks.finish(&job, report);
                server.publish(changed);
            }
            Some(Event::Received(Ok(Message::Response(_)))) | None => {}
        }
    }
    ExitCode::from(u8::from(server.phase != Phase::ShutDown))
}

impl Server<'_> {
    fn respond(&mut self, request: Request) {
        let answer = catch_unwind(AssertUnwindSafe(|| self.answer(&request)));
        let failure =
            || error(ErrorCode::InternalError, "cocors failed; the server's log says where");
        self.send(Response {
            id: request.id,
            response_result: answer.unwrap_or_else(|_| Err(failure())),
        });
    }

    fn answer(&mut self, Request { id, method, params }: &Request) -> Result<Value, ResponseError> {
        match (self.phase, method.as_str()) {
            (Phase::Starting, request::Initialize::METHOD) => return Ok(self.initialize(params)),
            (Phase::Starting, _) => {
                return Err(error(ErrorCode::ServerNotInitialized, "`initialize` must come first"));
            }
            (Phase::ShutDown, _) => {
                return Err(error(ErrorCode::InvalidRequest, "the server is shut down"));
            }
            (_, request::Initialize::METHOD) => {
                return Err(error(ErrorCode::InvalidRequest, "the server is initialized already"));
            }
            (_, request::Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                return Ok(Value::Null);
            }
            _ if self.is_cancelled(id) => {
                return Err(error(ErrorCode::RequestCanceled, "cancelled"));
            }
            (_, request::CodeActionRequest::METHOD) => {
                let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
                let changed = self.checks.catch_up(uri, &self.workspace);
                self.publish(changed);
            }
            _ => {}
        }
        let call = Call { method, params, workspace: &self.workspace };
        if method == request::CodeActionRequest::METHOD {
            return call.on::<request::CodeActionRequest>(|document, params| {
                Ok(Some(self.quick_fixes(document, params)))
            });
        }
        let is_unknown =
            || error(ErrorCode::MethodNotFound, format!("there is no method `{method}`"));
        self.service.answer(&call).ok_or_else(is_unknown)?
    }

    fn initialize(&mut self, params: &Value) -> Value {
        self.phase = Phase::Running;
        self.client_refreshes_colours =
            params["capabilities"]["workspace"]["semanticTokens"]["refreshSupport"] == true;
        let synchronisation = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(lsp_types::TextDocumentSyncSaveOptions::Supported(true)),
            ..TextDocumentSyncOptions::default()
        };
        let capabilities = ServerCapabilities {
            text_document_sync: Some(synchronisation.into()),
            code_action_provider: Some(true.into()),
            semantic_tokens_provider: Some(colours::options().into()),
            ..self.service.capabilities()
        };
        let server = json!({ "name": "cocors", "version": env!("CARGO_PKG_VERSION") });
        json!({ "capabilities": capabilities, "serverInfo": server })
    }

    fn is_cancelled(&self, id: &RequestId) -> bool {
        self.queue.iter().any(|event| {
            matches!(event, Event::Received(Ok(Message::Notification(it)))
                if it.method == note::Cancel::METHOD && it.params["id"] == json!(id))
        })
    }

    fn quick_fixes(&self, document: &Document, params: CodeActionParams) -> CodeActionResponse {
        let is_wanted = |kinds: Vec<CodeActionKind>| kinds.contains(&CodeActionKind::QUICKFIX);
        if !params.context.only.is_none_or(is_wanted) {
            return Vec::new();
        }
        // A cursor is seldom on the very place, which may be empty, so its line is enough.
        let (first, last) = (params.range.start.line, params.range.end.line);
        let mut findings = self.checks.findings(&document.uri);
        findings.retain(|it| {
            it.diagnostic.range.start.line <= last && first <= it.diagnostic.range.end.line
        });
        let action = |fix: Fix, finding: Option<&Finding>| CodeAction {
            title: fix.title,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: finding.map(|finding| vec![finding.diagnostic.clone()]),
            edit: Some(workspace_edit(fix.edits)),
            ..CodeAction::default()
        };
        let own = findings
            .iter()
            .flat_map(|&finding| finding.fixes.iter().map(move |fix| (fix.clone(), Some(finding))));
        let costly = self.service.costly_fixes(&self.workspace, document, &findings);
        let fixes = own.chain(costly.into_iter().map(|fix| (fix, None)));
        fixes.map(|(fix, finding)| action(fix, finding).into()).collect()
    }

    /// One that is malformed, unknown or out of turn is dropped, since it can have no response.
    fn take_note(&mut self, notification: Notification) {
        if self.phase != Phase::Running {
            return;
        }
        let uri =
            notification.params["textDocument"]["uri"].as_str().unwrap_or_default().to_owned();
        match notification.method.as_str() {
            note::DidOpenTextDocument::METHOD => {
                let Some(params) = params_of::<note::DidOpenTextDocument>(notification) else {
                    return;
                };
                let opened = Document::new(
                    uri.clone(),
                    params.text_document.version,
                    params.text_document.text,
                );
                self.workspace.insert(uri.clone(), Arc::new(opened));
            }
            note::DidChangeTextDocument::METHOD => {
                let Some(params) = params_of::<note::DidChangeTextDocument>(notification) else {
                    return;
                };
                let Some(document) = self.workspace.get_mut(&uri) else { return };
                *document =
                    Arc::new(document.edited(params.text_document.version, params.content_changes));
            }
            note::DidCloseTextDocument::METHOD if self.workspace.remove(&uri).is_some() => {
                let changed = self.checks.replace(&uri, None);
                self.publish(changed);
            }
            // A file that is not open may have changed.
            note::DidSaveTextDocument::METHOD | note::DidChangeWatchedFiles::METHOD => {
                return self.checks.changed("", &self.workspace);
            }
            _ => return,
        }
        self.checks.changed(&uri, &self.workspace);
    }

    fn reload(&mut self) {
        if self.phase != Phase::Running {
            return;
        }
        let reload = catch_unwind(AssertUnwindSafe(|| self.service.reload()));
        match reload.unwrap_or_else(|_| Reload::Failed("cocors failed on the grammar".to_owned())) {
            Reload::Unchanged => {}
            Reload::Failed(message) => {
                self.notify::<note::ShowMessage>(ShowMessageParams {
                    typ: MessageType::WARNING,
                    message,
                });
            }
            Reload::Changed => {
                self.workspace.keys().for_each(|uri| self.checks.renew(uri));
                if self.client_refreshes_colours {
                    self.requests_sent += 1;
                    let method = request::SemanticTokensRefresh::METHOD.to_owned();
                    self.send(Request::new(self.requests_sent.into(), method, ()));
                }
            }
        }
    }

    fn publish(&mut self, uris: BTreeSet<String>) {
        for uri in uris {
            // Its own check, which is on its way, has the last word on an open document.
            if self.phase != Phase::Running
                || self.workspace.contains_key(&uri) && self.checks.is_behind(&uri)
            {
                continue;
            }
            let diagnostics =
                self.checks.findings(&uri).iter().map(|it| it.diagnostic.clone()).collect();
            let version = self.workspace.get(&uri).map(|document| document.version);
            let params = PublishDiagnosticsParams { uri: uri::typed(&uri), diagnostics, version };
            self.notify::<note::PublishDiagnostics>(params);
        }
    }

    fn notify<N: note::Notification>(&mut self, params: N::Params) {
        self.send(Notification::new(N::METHOD.to_owned(), params));
    }

    /// A client that has gone closes the input too, so a failure needs no more than that.
    fn send(&mut self, message: impl Into<Message>) {
        let _ = message.into().write(&mut self.out);
    }
}

fn params_of<N: note::Notification>(notification: Notification) -> Option<N::Params> {
    serde_json::from_value(notification.params).ok()
}

#[cfg(test)]
mod tests;
