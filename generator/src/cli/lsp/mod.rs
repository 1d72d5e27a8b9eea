//! `cocors lsp`: a language server on standard input and output, for grammars or for the language
//! that one defines. `server` speaks the protocol, and asks a `Service` for all that it says.

mod checks;
mod colours;
mod document;
mod grammar;
mod language;
mod server;
mod transport;
mod uri;

use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use lsp_server::{ErrorCode, ResponseError};
use lsp_types::request::Request;
use lsp_types::{
    CompletionItem, CompletionItemKind, Diagnostic, DocumentSymbol, Range, ServerCapabilities,
    SymbolKind, TextEdit, WorkspaceEdit,
};
use serde_json::Value;

use super::console::Failure;
use document::{Document, Workspace};

pub fn lsp(grammar: Option<&Path>) -> Result<ExitCode, Failure> {
    let service: Arc<dyn Service> = match grammar {
        Some(grammar) => Arc::new(language::Language::new(grammar)?),
        None => Arc::new(grammar::Grammars::default()),
    };
    let input = std::io::BufReader::new(std::io::stdin());
    Ok(server::serve(service, input, &mut std::io::stdout().lock()))
}

/// What a server knows of its language.
trait Service: Send + Sync {
    /// Those beyond diagnostics, quick fixes and colours, which every service has.
    fn capabilities(&self) -> ServerCapabilities;

    /// Runs beside the requests. It may give up once its result `is_stale`.
    fn check(
        &self,
        workspace: &Workspace,
        document: &Document,
        is_stale: &dyn Fn() -> bool,
    ) -> Option<Report>;

    /// Quick fixes for these findings that are too costly to work out in every check.
    fn costly_fixes(&self, _: &Workspace, _: &Document, _: &[&Finding]) -> Vec<Fix> {
        Vec::new()
    }

    /// `None` for a method that it does not know.
    fn answer(&self, call: &Call) -> Option<Result<Value, ResponseError>>;

    /// Looks whether the files that define the language have changed.
    fn reload(&self) -> Reload {
        Reload::Unchanged
    }
}

enum Reload {
    Unchanged,
    Changed,
    /// With a message for the user.
    Failed(String),
}

#[derive(Default)]
struct Report {
    findings: Vec<Finding>,
    /// Whether an edit of another document may change it.
    reads_others: bool,
}

struct Finding {
    /// That of the document, or of a file that it includes.
    uri: String,
    diagnostic: Diagnostic,
    /// The best comes first.
    fixes: Vec<Fix>,
}

#[derive(Clone)]
struct Fix {
    title: String,
    /// Each with the URI of its file.
    edits: Vec<(String, TextEdit)>,
}

/// A request about an open document.
struct Call<'a> {
    method: &'a str,
    params: &'a Value,
    workspace: &'a Workspace,
}

impl Call<'_> {
    /// Answers it as a request of the type `R`. The handler's error is a message for the user.
    fn on<R: Request>(
        &self,
        handler: impl FnOnce(&Document, R::Params) -> Result<R::Result, String>,
    ) -> Result<Value, ResponseError> {
        let params = serde_json::from_value(self.params.clone());
        let params = params.map_err(|why| error(ErrorCode::InvalidParams, why))?;
        let uri = self.params["textDocument"]["uri"].as_str().unwrap_or_default();
        let is_closed = || error(ErrorCode::InvalidParams, format!("{uri} is not open"));
        let document = self.workspace.get(uri).ok_or_else(is_closed)?;
        let result =
            handler(document, params).map_err(|why| error(ErrorCode::RequestFailed, why))?;
        serde_json::to_value(result).map_err(|why| error(ErrorCode::InternalError, why))
    }
}

fn error(code: ErrorCode, message: impl ToString) -> ResponseError {
    ResponseError { code: code as i32, message: message.to_string(), data: None }
}

#[allow(clippy::mutable_key_type, reason = "the protocol's own type for this")]
fn workspace_edit(edits: Vec<(String, TextEdit)>) -> WorkspaceEdit {
    let mut changes = std::collections::HashMap::<_, Vec<_>>::new();
    for (file, edit) in edits {
        changes.entry(uri::typed(&file)).or_default().push(edit);
    }
    WorkspaceEdit::new(changes)
}

/// An entry of an outline, which covers `whole` and has its name at `own`.
#[allow(deprecated, reason = "the type has such a field, and no default")]
fn symbol(name: &str, detail: &str, kind: SymbolKind, whole: Range, own: Range) -> DocumentSymbol {
    DocumentSymbol {
        name: name.to_owned(),
        detail: Some(detail.to_owned()),
        kind,
        tags: None,
        deprecated: None,
        range: whole,
        selection_range: own,
        children: None,
    }
}

fn keyword(word: &str) -> CompletionItem {
    CompletionItem {
        label: word.to_owned(),
        kind: Some(CompletionItemKind::KEYWORD),
        ..CompletionItem::default()
    }
}
