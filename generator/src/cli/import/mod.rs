//! Makes a grammar in Cocol from one in another `notation`.
//!
//! `parse` gives a file's tree. From that `antlr`, `yacc` or `textbook` builds the `model`, which
//! `write` turns into text. cocors then checks that text as it would any grammar: to see whether it
//! needs lookahead, to rewrite its left recursion, and so that no grammar with an error is written.

mod antlr;
pub mod command;
mod comments;
mod findings;
mod model;
mod names;
mod notation;
mod open_tokens;
mod parse;
mod pattern;
mod prune;
mod textbook;
mod write;
mod yacc;

use std::collections::BTreeMap;
use std::path::Path;

pub use notation::Notation;

use super::console::Input;
use super::{fix, fmt};
use crate::check::{self, Checked};
use crate::diagnostic::{Code, Diagnostic, Severity, has_errors};
use crate::read::normalise;
use crate::source::{SourceFile, Sources, Span};
use findings::Findings;
use model::Grammar;

/// The text of the grammar that `sources` hold, or `None` after an error.
fn import(
    sources: &mut Sources,
    from: Option<Notation>,
    start: Option<&str>,
    findings: &mut Findings,
) -> Option<String> {
    let mut grammar = read(sources, from, start, findings)?;
    if !has_errors(&findings.diagnostics) {
        prune::prune(&mut grammar, findings);
    }
    if has_errors(&findings.diagnostics) {
        return None;
    }

    let mut checked = check::analyse(Path::new(""), &write::write(&grammar));
    let is_recursive = checked.diagnostics.iter().any(|it| it.code == Code::LeftRecursion);
    if is_recursive && !grammar.productions.iter().any(|it| model::names_nodes(&it.body)) {
        checked = fix::make_recursion_direct(&checked).unwrap_or(checked);
    }
    let errors = checked.diagnostics.iter().filter(|it| it.severity == Severity::Error);
    findings.diagnostics.extend(errors.map(|error| relocate(error, &checked, &grammar)));
    let has_conflicts = !checked.sound()?.analysis.conflicts.is_empty();

    let mut text = checked.sources.files()[0].text.clone();
    if has_conflicts {
        text = text.replacen("\nPRODUCTIONS\n", "\nPRODUCTIONS LOOKAHEAD(ANY)\n", 1);
    }
    Some(fmt::format(&text).expect("the grammar has been read without an error"))
}

fn read(
    sources: &mut Sources,
    from: Option<Notation>,
    start: Option<&str>,
    findings: &mut Findings,
) -> Option<Grammar> {
    let file = &sources.files()[0];
    let candidates = if from.is_some() { from.as_slice() } else { candidates(file) };
    if candidates == [Notation::Antlr] {
        return antlr::read(sources, start, findings);
    }
    if sources.files().len() > 1 {
        findings.wrong_call = Some("only a grammar of ANTLR can have several files".to_owned());
        return None;
    }
    // If none fits, the one with the fewest errors is likely to be meant.
    let attempts = candidates.iter().map(|&notation| (notation, parse::parse(notation, file)));
    match attempts.min_by_key(|(_, parsed)| parsed.as_ref().err().map_or(0, Vec::len)) {
        Some((Notation::Yacc, Ok(parsed))) => return yacc::read(parsed, start, findings),
        Some((_, Ok(parsed))) => return textbook::read(parsed, start, findings),
        Some((notation, Err(mut errors))) => {
            if from.is_none() {
                errors[0]
                    .notes
                    .push(format!("this is read as {}; `--from` names another", notation.name()));
            }
            findings.diagnostics.extend(errors);
        }
        None => {
            let is_cocol = file.text.split_whitespace().any(|word| word == "COMPILER");
            let (message, help) = match is_cocol {
                true => ("this grammar is in Cocol already", "`cocors check` takes it as it is"),
                false => {
                    ("this file begins like no notation that cocors imports", "`--from` names one")
                }
            };
            findings
                .diagnostics
                .push(Diagnostic::new(Code::Syntax, beginning(file), message).help(help));
        }
    }
    None
}

/// By its content, or else by its extension.
fn candidates(file: &SourceFile) -> &'static [Notation] {
    match (Notation::guess(&file.text), file.path.extension().and_then(|it| it.to_str())) {
        ([], Some("g4")) => &[Notation::Antlr],
        ([], Some("y" | "yy" | "ypp")) => &[Notation::Yacc],
        (guessed, _) => guessed,
    }
}

/// For a file that is no Cocol: the error that says to import it, if it can be.
pub fn advice(file: &SourceFile) -> Option<Diagnostic> {
    let fits = |notation: &&Notation| match notation {
        Notation::Antlr => true,
        Notation::Yacc => file.text.contains("%%"),
        _ => parse::parse(**notation, file).is_ok(),
    };
    let notation = Notation::guess(&file.text).iter().find(fits)?;
    let message = format!(
        "this grammar is in {}; `cocors import {}` turns it into Cocol",
        notation.name(),
        file.path.display()
    );
    Some(Diagnostic::new(Code::OtherNotation, beginning(file), message))
}

fn beginning(file: &SourceFile) -> Span {
    let start = file.base + file.text.len() - notation::skip_comments(&file.text).len();
    Span::new(start, start)
}

fn add_source(sources: &mut Sources, input: Input) {
    sources.add(input.path, normalise(&input.text));
}

/// Moves an error in the written grammar to the original of the declaration that it stands in.
fn relocate(error: &Diagnostic, checked: &Checked, grammar: &Grammar) -> Diagnostic {
    let tokens = grammar.modes.iter().flat_map(|mode| &mode.tokens).map(|it| &it.name);
    let parts =
        grammar.sets.iter().map(|it| &it.name).chain(grammar.parts.iter().map(|it| &it.name));
    let names = grammar.productions.iter().map(|it| &it.name).chain(tokens).chain(parts);
    let originals: BTreeMap<&str, Span> = names.map(|it| (it.text.as_str(), it.span)).collect();

    // A declaration begins a line with its name, and `write` indents nothing but comments.
    let text = &checked.sources.files()[0].text;
    let end = text[error.span.start..].find('\n').map_or(text.len(), |it| error.span.start + it);
    let mut heads = text[..end].lines().rev().filter_map(|line| line.split(' ').next());
    let span = heads.find_map(|name| originals.get(name).copied()).unwrap_or(grammar.start.span);
    Diagnostic {
        notes: error.notes.clone(),
        ..Diagnostic::new(error.code, span, error.message.clone())
    }
}
