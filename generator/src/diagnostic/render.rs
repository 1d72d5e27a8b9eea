//! Shows diagnostics as annotated source, or as one line each.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Diagnostic, Severity};
use crate::source::{SourceFile, Sources, Span};

/// Longer lines were not written by a person, and are not shown.
const LONGEST_LINE: usize = 2000;
const MOST_LABELS: usize = 12;

/// `FILE:LINE:COLUMN: error: text`
pub fn short(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let file = sources.file(diagnostic.span);
    let (line, column) = file.position(diagnostic.span);
    let (severity, message) = (diagnostic.severity.name(), &diagnostic.message);
    one_line(&format!("{}:{line}:{column}: {severity}: {message}", file.path.display()))
}

pub fn annotated(diagnostic: &Diagnostic, sources: &Sources, has_colour: bool) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let mut group =
        Group::with_title(level.primary_title(&diagnostic.message).id(diagnostic.code.name()));

    let labels = diagnostic.labels.iter().map(|(span, text)| (*span, Some(text.as_str())));
    let mut marks: Vec<Mark> = labels.take(MOST_LABELS).collect();
    let main = marks.iter().position(|mark| mark.0 == diagnostic.span);
    let main = main.map_or((diagnostic.span, None), |index| marks.remove(index));
    marks.insert(0, main);
    while let Some(&(first, _)) = marks.first() {
        let file = sources.file(first);
        let here: Vec<Mark>;
        (here, marks) = marks.into_iter().partition(|mark| sources.file(mark.0).base == file.base);
        let path = file.path.to_string_lossy();
        group = match snippet(file, &here, diagnostic.span) {
            Some(snippet) => group.element(snippet.path(path)),
            None => {
                let (line, column) = file.position(first);
                group.element(Origin::path(path).line(line).char_column(column))
            }
        };
    }

    let notes = diagnostic.notes.iter().map(|note| Level::NOTE.message(harmless(note)));
    let helps = diagnostic.helps.iter().map(|help| Level::HELP.message(harmless(help)));
    let renderer = if has_colour { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&[group.elements(notes.chain(helps))]) + "\n"
}

type Mark<'a> = (Span, Option<&'a str>);

/// Only the lines from the first mark to the last, so that a large file costs no more than a small one.
fn snippet<'a>(
    file: &'a SourceFile,
    marks: &[Mark<'a>],
    main: Span,
) -> Option<Snippet<'a, annotate_snippets::Annotation<'a>>> {
    let hull = marks.iter().map(|mark| mark.0).reduce(Span::to)?;
    let (range, text) = (file.range(hull), &file.text);
    let start = text[..range.start].rfind('\n').map_or(0, |at| at + 1);
    let end = text[range.end..].find('\n').map_or(text.len(), |at| range.end + at);
    if text[start..end].lines().any(|line| line.len() > LONGEST_LINE) {
        return None;
    }
    let annotations = marks.iter().map(|&(span, label)| {
        let kind = if span == main { AnnotationKind::Primary } else { AnnotationKind::Context };
        let range = file.range(span);
        kind.span(range.start - start..range.end - start).label(label)
    });
    Some(
        Snippet::source(&text[start..end])
            .line_start(file.position(hull).0)
            .annotations(annotations),
    )
}

/// Without anything that a terminal would act on.
fn harmless(text: &str) -> String {
    text.split('\n').map(one_line).collect::<Vec<_>>().join("\n")
}

pub fn one_line(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for character in text.chars() {
        match character.is_control() {
            true => line.extend(character.escape_debug()),
            false => line.push(character),
        }
    }
    line
}
