//! `cocors check --rust`: has rustc check the grammar's Rust, and shows what it finds in the grammar.
//!
//! A parser that a cargo project builds is checked there, so it can import from its crate. Its code
//! is generated once more, with marks that lead from each byte to the grammar. Any other stands alone.

use std::path::Path;
use std::process::ExitCode;

use serde_json::Value;

use super::cache::Cache;
use super::errors::{InProject, Locator, is_error, primary, text};
use super::places::Places;
use super::project::{self, Project};
use super::rustc::Rustc;
use crate::check::Checked;
use crate::cli::console::{Console, Failure, Input, is_standard};
use crate::diagnostic::{Code, Diagnostic};
use crate::emit::{self, Options};

pub fn check(grammar: &Path, console: &Console) -> Result<ExitCode, Failure> {
    let input = Input::read(grammar)?;
    let mut checked = crate::check::check(&input.path, &input.text);
    let Some(alone) = places(&mut checked, Options::default()) else {
        return console.report(&checked);
    };

    let project = if is_standard(grammar) { None } else { project::check(grammar)? };
    let found =
        match project.map(|it| in_project(&it, grammar, &mut checked)).transpose()?.flatten() {
            Some(found) => found,
            None => {
                let draft = Cache::of_user().draft(&alone.code)?;
                let messages = Rustc::find()?.check(draft.folder())?;
                let locator =
                    Locator { places: &alone, sources: &checked.sources, in_project: None };
                locator.locate(&messages, checked.syntax.name.span)
            }
        };
    checked.diagnostics.extend(found);
    checked.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    console.report(&checked)
}

fn places(checked: &mut Checked, options: Options) -> Option<Places> {
    let code = emit::generate(checked, Options { marks_places: true, ..options })?;
    Some(Places::new(&code))
}

/// `None` if the project holds no parser from a grammar of this name.
fn in_project(
    project: &Project,
    grammar: &Path,
    checked: &mut Checked,
) -> Result<Option<Vec<Diagnostic>>, Failure> {
    let name = grammar.file_name().unwrap_or_default().to_string_lossy();
    let (mut found, mut others, mut stale) = (None, project.messages.clone(), None);
    for file in &project.files {
        let code = std::fs::read_to_string(file).unwrap_or_default();
        let Some(options) = Options::of(&code, &name) else { continue };
        let Some(places) = places(checked, options).and_then(|places| places.moved_to(code)) else {
            stale = Some(file);
            continue;
        };
        let in_project = Some(InProject { root: &project.root, file });
        let locator = Locator { places: &places, sources: &checked.sources, in_project };
        let own: Vec<Value>;
        (own, others) = others.into_iter().partition(|message| locator.concerns(message));
        let found: &mut Vec<Diagnostic> = found.get_or_insert_default();
        for new in locator.locate(&own, checked.syntax.name.span) {
            if !found.iter().any(|old| old.span == new.span && old.message == new.message) {
                found.push(new);
            }
        }
    }
    match (&mut found, stale) {
        (Some(found), _) => found.extend(elsewhere(&others, checked)),
        (None, Some(file)) => {
            return Err(Failure(format!(
                "{} is not what this cocors generates from {name}; generate it anew",
                file.display()
            )));
        }
        (None, None) => {}
    }
    Ok(found)
}

/// The first error in the rest of the project, which may keep rustc from finding those of the grammar.
fn elsewhere(messages: &[Value], checked: &Checked) -> Option<Diagnostic> {
    let error = messages.iter().find(|message| is_error(message))?;
    let (mark, problem) = (primary(error)?, text(&error["message"]));
    let place =
        format!("{}:{}:{}", text(&mark["file_name"]), mark["line_start"], mark["column_start"]);
    let message = format!("the project has an error outside the grammar, at {place}: {problem}");
    let diagnostic = Diagnostic::new(Code::Rustc, checked.syntax.name.span, message);
    Some(diagnostic.help("`cargo check` shows it in full"))
}
