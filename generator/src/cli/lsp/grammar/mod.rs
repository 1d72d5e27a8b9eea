//! The service for `.atg` files. Names are found in the tokens of the files, so they need no model
//! and survive any error. Diagnostics and hovers use the model of the grammar as repaired.

mod completion;
mod diagnostics;
mod hover;
mod index;
mod navigation;
mod project;
mod repair;
mod rewrite;
mod rust;

use lsp_server::ResponseError;
use lsp_types::request::{
    Completion, DocumentHighlightRequest, DocumentSymbolRequest, Formatting, GotoDefinition,
    HoverRequest, PrepareRenameRequest, References, Rename, Request, SemanticTokensFullRequest,
};
use lsp_types::{OneOf, RenameOptions, ServerCapabilities, TextEdit};
use serde_json::Value;

use super::document::{Document, Text, Workspace};
use super::{Call, Finding, Fix, Report, Service};
use crate::cli::fmt;
use index::Index;

#[derive(Default)]
pub struct Grammars {
    rewrites: rewrite::Cache,
}

impl Service for Grammars {
    fn capabilities(&self) -> ServerCapabilities {
        let rename = RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        };
        ServerCapabilities {
            completion_provider: Some(Default::default()),
            definition_provider: Some(OneOf::Left(true)),
            document_formatting_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            hover_provider: Some(true.into()),
            references_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Right(rename)),
            ..ServerCapabilities::default()
        }
    }

    fn check(
        &self,
        workspace: &Workspace,
        document: &Document,
        is_stale: &dyn Fn() -> bool,
    ) -> Option<Report> {
        diagnostics::check(workspace, document, is_stale)
    }

    fn costly_fixes(
        &self,
        workspace: &Workspace,
        document: &Document,
        findings: &[&Finding],
    ) -> Vec<Fix> {
        let mut fixes = repair::fixes(document, findings);
        fixes.extend(self.rewrites.fix(workspace, document, findings));
        fixes
    }

    fn answer(&self, call: &Call) -> Option<Result<Value, ResponseError>> {
        let workspace = call.workspace;
        let index = |document: &Document| Index::new(project::files(workspace, document), document);
        Some(match call.method {
            GotoDefinition::METHOD => call.on::<GotoDefinition>(|document, params| {
                Ok(navigation::definition(
                    &index(document),
                    params.text_document_position_params.position,
                ))
            }),
            References::METHOD => call.on::<References>(|document, params| {
                let position = params.text_document_position.position;
                Ok(navigation::references(
                    workspace,
                    document,
                    position,
                    params.context.include_declaration,
                ))
            }),
            DocumentHighlightRequest::METHOD => {
                call.on::<DocumentHighlightRequest>(|document, params| {
                    Ok(navigation::highlights(
                        &index(document),
                        params.text_document_position_params.position,
                    ))
                })
            }
            PrepareRenameRequest::METHOD => call.on::<PrepareRenameRequest>(|document, params| {
                Ok(navigation::prepare_rename(&index(document), params.position))
            }),
            Rename::METHOD => call.on::<Rename>(|document, params| {
                let position = params.text_document_position.position;
                navigation::rename(workspace, document, position, &params.new_name).map(Some)
            }),
            HoverRequest::METHOD => call.on::<HoverRequest>(|document, params| {
                Ok(hover::hover(workspace, document, params.text_document_position_params.position))
            }),
            Completion::METHOD => call.on::<Completion>(|document, params| {
                let position = params.text_document_position.position;
                Ok(Some(completion::complete(&index(document), position).into()))
            }),
            DocumentSymbolRequest::METHOD => call.on::<DocumentSymbolRequest>(|document, _| {
                Ok(Some(navigation::outline(&index(document)).into()))
            }),
            SemanticTokensFullRequest::METHOD => {
                call.on::<SemanticTokensFullRequest>(|document, _| {
                    Ok(Some(navigation::colours(&index(document))))
                })
            }
            Formatting::METHOD => call.on::<Formatting>(|document, _| Ok(format(document))),
            _ => return None,
        })
    }
}

/// `None` for a text with a syntax error, which its diagnostics show already.
fn format(document: &Document) -> Option<Vec<TextEdit>> {
    let old = document.text.as_str();
    let new = fmt::with_line_ends(old, &fmt::format(old)?);
    Some(Vec::from_iter(document.text.edit_to(&Text::new(new))))
}
