//! The service for the language that a grammar defines. The interpreter gives a whole tree for any
//! text, and all answers come from that. A grammar that is saved with errors leaves the last in use.

mod colouring;
mod structure;
mod syntax;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lsp_server::ResponseError;
use lsp_types::request::{
    Completion, DocumentSymbolRequest, FoldingRangeRequest, Request, SelectionRangeRequest,
    SemanticTokensFullRequest,
};
use lsp_types::{Diagnostic, DiagnosticSeverity, OneOf, ServerCapabilities};
use serde_json::Value;

use super::document::{Document, Workspace};
use super::{Call, Finding, Reload, Report, Service};
use crate::check::{self, Checked, Sound};
use crate::cli::console::Failure;
use crate::cli::interpret;
use crate::diagnostic::{Code, Severity, render};
use crate::read::normalise;
use crate::runtime::decode::decode;
use crate::tables::Tables;
use structure::Structure;

pub struct Language {
    path: PathBuf,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// The last grammar that had no errors.
    grammar: Option<Arc<(Checked, Tables)>>,
    /// The files of the last try, with their texts.
    files: Vec<(PathBuf, String)>,
    /// A file that was to be included may yet appear.
    lacks_file: bool,
    /// What was wrong with the last try.
    problem: Option<String>,
}

impl Language {
    /// The grammar is read at the first `reload`, when there is a client to hear of its errors.
    pub fn new(path: &Path) -> Result<Language, Failure> {
        let unreadable = |error| Failure::io("read", path, &error);
        if !std::fs::metadata(path).map_err(unreadable)?.is_file() {
            return Err(Failure(format!("cannot read {}: it is not a file", path.display())));
        }
        std::fs::File::open(path).map_err(unreadable)?;
        Ok(Language { path: path.to_owned(), state: Mutex::default() })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `None` while there has been no grammar without errors.
    fn with_grammar<T>(&self, work: impl FnOnce(Sound, &Tables) -> T) -> Option<T> {
        let grammar = self.state().grammar.clone()?;
        let (checked, tables) = &*grammar;
        Some(work(checked.sound()?, tables))
    }

    fn with_structure<T>(
        &self,
        document: &Document,
        work: impl FnOnce(&Structure) -> T,
    ) -> Option<T> {
        self.with_grammar(|sound, tables| work(&Structure::new(sound, tables, &document.text)))
    }
}

impl Service for Language {
    fn capabilities(&self) -> ServerCapabilities {
        ServerCapabilities {
            completion_provider: Some(Default::default()),
            document_symbol_provider: Some(OneOf::Left(true)),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            ..ServerCapabilities::default()
        }
    }

    fn check(&self, _: &Workspace, document: &Document, _: &dyn Fn() -> bool) -> Option<Report> {
        let findings = self
            .with_grammar(|sound, tables| syntax::errors(sound, tables, document))
            .unwrap_or_else(|| {
                let message = self.state().problem.clone().unwrap_or_default();
                let diagnostic = Diagnostic {
                    severity: Some(DiagnosticSeverity::ERROR),
                    message,
                    ..Diagnostic::default()
                };
                vec![Finding { uri: document.uri.clone(), diagnostic, fixes: Vec::new() }]
            });
        Some(Report { findings, reads_others: false })
    }

    fn answer(&self, call: &Call) -> Option<Result<Value, ResponseError>> {
        Some(match call.method {
            Completion::METHOD => call.on::<Completion>(|document, params| {
                let offset = document.text.offset(params.text_document_position.position);
                Ok(self.with_grammar(|sound, tables| {
                    syntax::keywords_at(sound, tables, document.text.as_str(), offset).into()
                }))
            }),
            DocumentSymbolRequest::METHOD => call.on::<DocumentSymbolRequest>(|document, _| {
                Ok(self.with_structure(document, |it| it.outline().into()))
            }),
            FoldingRangeRequest::METHOD => call.on::<FoldingRangeRequest>(|document, _| {
                Ok(self.with_structure(document, |it| it.folds()))
            }),
            SelectionRangeRequest::METHOD => {
                call.on::<SelectionRangeRequest>(|document, params| {
                    Ok(self.with_structure(document, |it| {
                        params.positions.iter().map(|&at| it.selection(at)).collect()
                    }))
                })
            }
            SemanticTokensFullRequest::METHOD => {
                call.on::<SemanticTokensFullRequest>(|document, _| {
                    Ok(self.with_structure(document, colouring::colours))
                })
            }
            _ => return None,
        })
    }

    fn reload(&self) -> Reload {
        let mut state = self.state();
        // An editor may take a file away for a moment while it saves.
        let has_changed =
            |(path, old): &(PathBuf, String)| read(path).is_some_and(|new| new != *old);
        let is_due =
            state.files.is_empty() || state.lacks_file || state.files.iter().any(has_changed);
        let Some(text) = is_due.then(|| read(&self.path)).flatten() else {
            return Reload::Unchanged;
        };
        // Should the analysis fail on this text, it is not tried again.
        (state.files, state.lacks_file) = (vec![(self.path.clone(), text.clone())], false);
        let checked = check::analyse(&self.path, &text);
        let included = checked.sources.files()[1..].iter();
        state.files.extend(included.map(|file| (file.path.clone(), file.text.clone())));
        state.lacks_file = checked.diagnostics.iter().any(|it| it.code == Code::Include);

        let Some(error) = checked.diagnostics.iter().find(|it| it.severity == Severity::Error)
        else {
            let tables = interpret::tables(checked.sound().expect("it has no errors"));
            (state.grammar, state.problem) = (Some(Arc::new((checked, tables))), None);
            return Reload::Changed;
        };
        let consequence = match state.grammar {
            Some(_) => "the last grammar without errors stays in use",
            None => "the grammar cannot be used",
        };
        let problem = format!("{consequence}: {}", render::short(error, &checked.sources));
        match state.problem.replace(problem.clone()) {
            Some(told) if told == problem => Reload::Unchanged,
            _ => Reload::Failed(problem),
        }
    }
}

fn read(path: &Path) -> Option<String> {
    Some(normalise(&decode(&std::fs::read(path).ok()?)))
}
