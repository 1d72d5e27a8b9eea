//! Errors and warnings as plain data, and what a parse gives back.

use std::fmt;

use super::position::Lines;
use super::token::Span;

/// How bad a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The input is refused.
    Error,
    /// The input is accepted all the same.
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(if *self == Severity::Error { "error" } else { "warning" })
    }
}

/// A message about a place in the source. It displays as `LINE:COLUMN: error: text`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it is an error.
    pub severity: Severity,
    /// One line that stands alone.
    pub message: String,
    /// The bytes that it is about; empty where something is missing.
    pub span: Span,
    /// The line of `span`, from 1.
    pub line: usize,
    /// The column of `span`, from 1, in characters.
    pub column: usize,
    /// Other places that bear on it, each with a remark.
    pub labels: Vec<(Span, String)>,
    /// What to do about it.
    pub help: Option<String>,
    /// A bracket that the message is to name, once its line is known.
    pub(super) opener: Option<(Span, String)>,
    pub(super) is_limit: bool,
}

impl Diagnostic {
    /// One from a later stage, such as a type checker, so that it can be shown like the parser's.
    pub fn at(severity: Severity, source: &str, span: Span, message: impl fmt::Display) -> Self {
        let mut diagnostic = Diagnostic::new(severity, span, message.to_string());
        locate(std::slice::from_mut(&mut diagnostic), source);
        diagnostic
    }

    /// Whether it says that one of the `Limits` has ended the parse.
    pub fn is_limit(&self) -> bool {
        self.is_limit
    }

    pub(super) fn new(severity: Severity, span: Span, message: String) -> Diagnostic {
        let labels = Vec::new();
        Diagnostic {
            severity,
            message,
            span,
            line: 0,
            column: 0,
            labels,
            help: None,
            opener: None,
            is_limit: false,
        }
    }

    pub(super) fn error(span: Span, message: String) -> Diagnostic {
        Diagnostic::new(Severity::Error, span, message)
    }
}

/// Sorts by place, and fills in lines and columns.
pub fn locate(diagnostics: &mut [Diagnostic], source: &str) {
    if diagnostics.is_empty() {
        return;
    }
    diagnostics.sort_by_cached_key(|diagnostic| diagnostic.span.start);
    let lines = Lines::new(source);
    let position = |span: Span| lines.position(source, span.start.min(source.len()));
    for diagnostic in diagnostics {
        (diagnostic.line, diagnostic.column) = position(diagnostic.span);
        if let Some((span, name)) = diagnostic.opener.take() {
            let (line, column) = position(span);
            diagnostic.message += &format!("; the {name} at {line}:{column} is not closed");
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}: {}: {}", self.line, self.column, self.severity, self.message)
    }
}

impl std::error::Error for Diagnostic {}

/// The diagnostics of a parse that failed: at least one error, and any warnings, in the order of
/// the source. It serves as a slice, and displays with a line for each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Errors(Vec<Diagnostic>);

impl std::ops::Deref for Errors {
    type Target = [Diagnostic];

    fn deref(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl IntoIterator for Errors {
    type Item = Diagnostic;
    type IntoIter = std::vec::IntoIter<Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a Errors {
    type Item = &'a Diagnostic;
    type IntoIter = std::slice::Iter<'a, Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl fmt::Display for Errors {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> = self.0.iter().map(Diagnostic::to_string).collect();
        formatter.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Errors {}

/// All that a parse gives, also for broken input.
#[derive(Debug)]
#[non_exhaustive]
pub struct Parsed<Value, State> {
    /// The outputs of the start symbol. After an error they are those of the repaired input.
    pub value: Value,
    /// The state as the actions left it.
    pub state: State,
    /// Errors and warnings, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
}

impl<Value, State> Parsed<Value, State> {
    /// Whether any diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// The value, if there was no error.
    pub fn into_result(self) -> Result<Value, Errors> {
        if self.has_errors() { Err(Errors(self.diagnostics)) } else { Ok(self.value) }
    }
}
