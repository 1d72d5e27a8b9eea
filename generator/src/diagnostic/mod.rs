//! What every stage reports: a coded message with its places in the source.

#[cfg(feature = "cli")]
pub mod catalogue;
mod code;
pub mod render;

pub use code::Code;

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    /// One line that stands alone, since the short format shows nothing else.
    pub message: String,
    pub span: Span,
    /// Remarks on places in the source. One on `span` itself captions the main mark.
    pub labels: Vec<(Span, String)>,
    pub notes: Vec<String>,
    pub helps: Vec<String>,
    /// Those of the helps that an editor can carry out.
    pub suggestions: Vec<Suggestion>,
    /// What an `ll1-conflict` tells to programs.
    pub conflict: Option<Box<ConflictFacts>>,
}

/// `text` is to take the place of `span`.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command reads it"))]
pub struct Suggestion {
    pub title: String,
    pub span: Span,
    pub text: String,
}

/// A word such as `PREFER` that a help would put at the start of an alternative.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command reads it"))]
pub struct Marker {
    pub text: String,
    pub alternative: Span,
    pub is_operator: bool,
    /// The marker that the alternative has now.
    pub replaces: Option<Span>,
}

/// Tokens stand under their names in JSON.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command reads it"))]
pub struct ConflictFacts {
    pub production: String,
    pub kind: &'static str,
    pub tokens: Vec<String>,
    /// `None` where no sentence of the grammar leads to the conflict.
    pub example: Option<ConflictExample>,
    /// The least k that settles it.
    pub lookahead: Option<usize>,
    /// A sentence that was found to have two trees.
    pub ambiguous_sentence: Option<Vec<String>>,
    /// Together they settle it.
    pub markers: Vec<Marker>,
}

#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command reads it"))]
pub struct ConflictExample {
    pub prefix: Vec<String>,
    pub token: String,
    pub sentences: [Vec<String>; 2],
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            code,
            severity: code.severity(),
            message: message.into(),
            span,
            labels: Vec::new(),
            notes: Vec::new(),
            helps: Vec::new(),
            suggestions: Vec::new(),
            conflict: None,
        }
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.labels.push((span, text.into()));
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Diagnostic {
        self.notes.push(text.into());
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Diagnostic {
        self.helps.push(text.into());
        self
    }

    /// Suggests `text` in the place of `span`, which may be empty.
    pub fn suggest(
        mut self,
        title: impl Into<String>,
        span: Span,
        text: impl Into<String>,
    ) -> Diagnostic {
        self.suggestions.push(Suggestion { title: title.into(), span, text: text.into() });
        self
    }
}

pub fn has_errors(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
}
