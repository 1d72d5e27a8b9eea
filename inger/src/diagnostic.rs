//! Errors and warnings about a program, and their two printed forms.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use rustc_hash::FxHashSet;

use crate::source::{Location, SourceFile, Sources};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    /// One line that stands alone, since the short format shows nothing else.
    pub message: String,
    pub at: Location,
    /// Remarks on places in the source. One on `at` itself captions the main mark.
    pub labels: Vec<(Location, String)>,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn error(at: Location, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity: Severity::Error,
            message: message.into(),
            at,
            labels: Vec::new(),
            help: None,
        }
    }

    pub fn warning(at: Location, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(at, message) }
    }

    pub fn label(mut self, at: Location, text: impl Into<String>) -> Diagnostic {
        self.labels.push((at, text.into()));
        self
    }

    pub fn help(self, text: impl Into<String>) -> Diagnostic {
        self.help_if(Some(text))
    }

    pub fn help_if(mut self, text: Option<impl Into<String>>) -> Diagnostic {
        self.help = text.map(Into::into);
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// `FILE:LINE:COLUMN: error: text`.
    pub fn short(&self, sources: &Sources) -> String {
        let severity = if self.is_error() { "error" } else { "warning" };
        printable(&format!("{}: {severity}: {}", sources.describe(self.at), self.message))
    }

    /// The message over the source that it is about, with colour codes.
    pub fn annotated(&self, sources: &Sources) -> String {
        let caption =
            self.labels.iter().find(|(at, _)| *at == self.at).map(|(_, text)| text.as_str());
        let others = self.labels.iter().filter(|(at, _)| *at != self.at);
        let marks = std::iter::once((AnnotationKind::Primary, self.at, caption))
            .chain(others.map(|(at, text)| (AnnotationKind::Context, *at, Some(text.as_str()))));

        let mut excerpts: Vec<Excerpt> = Vec::new();
        for (kind, at, text) in marks {
            let new = Excerpt::around(sources.file(at), at);
            let index = excerpts.iter_mut().position(|old| old.absorb(&new)).unwrap_or_else(|| {
                excerpts.push(new);
                excerpts.len() - 1
            });
            excerpts[index].marks.push((kind, at, text));
        }

        let level = if self.is_error() { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(level.primary_title(&self.message));
        if excerpts[0].is_clipped {
            // The renderer would count the column from the start of the excerpt.
            group = group
                .element(annotate_snippets::Origin::path(printable(&sources.describe(self.at))));
        }
        group = group.elements(excerpts.iter().map(Excerpt::snippet));
        group = group.elements(self.help.iter().map(|help| Level::HELP.message(printable(help))));
        Renderer::styled().render(&[group])
    }
}

pub fn has_errors(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(Diagnostic::is_error)
}

/// Puts diagnostics in the order of the text, and drops the warnings on lines that have an error.
pub fn tidy(diagnostics: &mut Vec<Diagnostic>, sources: &Sources) {
    let line_of = |diagnostic: &Diagnostic| {
        let file = sources.file(diagnostic.at);
        (file.base, file.line(diagnostic.at))
    };
    let wrong_lines: FxHashSet<_> =
        diagnostics.iter().filter(|d| d.is_error()).map(line_of).collect();
    diagnostics
        .retain(|diagnostic| diagnostic.is_error() || !wrong_lines.contains(&line_of(diagnostic)));
    diagnostics.sort_by_key(|diagnostic| diagnostic.at.start);
}

/// Escapes control characters, which would break a line or steer a terminal.
pub fn printable(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() {
            result.extend(character.escape_default())
        } else {
            result.push(character)
        }
    }
    result
}

/// The part of a file that is shown. Its size is bounded, so that many errors in a huge file, or on
/// one huge line, take linear time.
struct Excerpt<'a> {
    file: &'a SourceFile,
    range: Range<usize>,
    first_line: usize,
    /// Whether it starts inside a line.
    is_clipped: bool,
    marks: Vec<(AnnotationKind, Location, Option<&'a str>)>,
}

impl<'a> Excerpt<'a> {
    const REACH: usize = 400;
    const LARGEST: usize = 8_000;

    fn around(file: &'a SourceFile, at: Location) -> Excerpt<'a> {
        let first_line = file.line(at);
        let line = file.line_range(first_line);
        let offset = file.range(at).start;
        let is_boundary = |&index: &usize| file.text.is_char_boundary(index);
        let start = (line.start.max(offset.saturating_sub(Self::REACH))..)
            .find(is_boundary)
            .unwrap_or(offset);
        let end = (line.end.min(offset + Self::REACH)..).find(is_boundary).unwrap_or(offset);
        Excerpt {
            file,
            range: start..end,
            first_line,
            is_clipped: start > line.start,
            marks: Vec::new(),
        }
    }

    /// Grows to hold the other excerpt, if that is near.
    fn absorb(&mut self, other: &Excerpt) -> bool {
        let range = self.range.start.min(other.range.start)..self.range.end.max(other.range.end);
        let is_near = self.file.base == other.file.base && range.len() <= Self::LARGEST;
        if is_near && other.range.start < self.range.start {
            (self.first_line, self.is_clipped) = (other.first_line, other.is_clipped);
        }
        if is_near {
            self.range = range;
        }
        is_near
    }

    fn snippet(&self) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
        let annotations = self.marks.iter().map(|&(kind, at, text)| {
            let range = self.file.range(at);
            let end =
                range.end.min(self.file.line_range(self.file.line(at)).end).min(self.range.end);
            kind.span(range.start - self.range.start..end - self.range.start).label(text)
        });
        // An empty line is shown only if it has its line end.
        let text = Some(&self.file.text[self.range.clone()])
            .filter(|text| !text.is_empty())
            .unwrap_or(" ");
        Snippet::source(text)
            .line_start(self.first_line)
            .path((!self.is_clipped).then(|| printable(&self.file.name)))
            .annotations(annotations)
    }
}
