//! What `cocors fix` makes of a grammar, as a quick fix. An editor asks whenever the cursor moves,
//! so the last result is kept.

use std::sync::{Mutex, PoisonError};

use lsp_types::NumberOrString;

use super::project::Root;
use crate::check::Repaired;
use crate::cli::lsp::document::{Document, Text, Workspace};
use crate::cli::lsp::{Finding, Fix, uri};
use crate::cli::{fix, fmt};
use crate::diagnostic::{Code, has_errors};
use crate::runtime::decode::decode;

/// How many of the changed productions a title names.
const MOST_NAMES: usize = 4;

#[derive(Default)]
pub struct Cache(Mutex<Option<Rewrite>>);

struct Rewrite {
    /// The URI and the text of each file, as it was.
    files: Vec<(String, String)>,
    fix: Option<Fix>,
}

impl Cache {
    pub fn fix(
        &self,
        workspace: &Workspace,
        document: &Document,
        findings: &[&Finding],
    ) -> Option<Fix> {
        let codes = [Code::Conflict, Code::LeftRecursion, Code::NullableBody];
        let codes = codes.map(|code| Some(NumberOrString::String(code.name().to_owned())));
        findings.iter().find(|finding| codes.contains(&finding.diagnostic.code))?;
        let root = Root::of(workspace, document)?;
        let Repaired { checked, of_reader } = root.analyse(workspace);
        if has_errors(&of_reader) {
            return None;
        }
        let written = |file: super::project::File| {
            let text = match workspace.get(&file.uri) {
                Some(document) => document.text.as_str().to_owned(),
                None => {
                    uri::to_path(&file.uri).and_then(|path| std::fs::read(path).ok()).map_or_else(
                        || file.text.as_str().to_owned(),
                        |bytes| decode(&bytes).into_owned(),
                    )
                }
            };
            (file.uri, text)
        };
        let files: Vec<_> =
            root.locate(workspace, &checked.sources).files.into_iter().map(written).collect();
        let mut last = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if last.as_ref().is_none_or(|last| last.files != files) {
            let fix = as_fix(&fix::fix(&checked), &files);
            // This thread goes on, so it would keep the text of all Rust that syn has ever read.
            proc_macro2::extra::invalidate_current_thread_spans();
            *last = Some(Rewrite { files, fix });
        }
        last.as_ref()?.fix.clone()
    }
}

fn as_fix(outcome: &fix::Outcome, files: &[(String, String)]) -> Option<Fix> {
    let mut edits = Vec::new();
    for ((uri, old), new) in files.iter().zip(outcome.checked.sources.files()) {
        // A blank stood in for the byte-order mark.
        let new =
            new.text.strip_prefix(' ').filter(|_| old.starts_with('\u{feff}')).unwrap_or(&new.text);
        let new = Text::new(fmt::with_line_ends(old, new));
        edits.extend(Text::new(old.clone()).edit_to(&new).map(|edit| (uri.clone(), edit)));
    }
    let mut names: Vec<String> =
        outcome.changes.iter().map(|it| format!("`{}`", it.production)).collect();
    if names.len() > MOST_NAMES {
        names.splice(MOST_NAMES.., ["…".to_owned()]);
    }
    let title = format!("Rewrite {} as `cocors fix` does", names.join(", "));
    (!edits.is_empty()).then_some(Fix { title, edits })
}
