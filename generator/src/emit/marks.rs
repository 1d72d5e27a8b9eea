//! Marks each piece of host code with its place in the grammar, so that rustc's errors can be shown there.

use crate::source::Span;

/// It sets a mark off. Reading a grammar leaves no carriage return in its text.
pub const FENCE: char = '\r';

/// `text`, which stands at `span` in the grammar, with its mark.
pub fn mark(text: &str, span: Span) -> String {
    format!("{FENCE}{} {} {}{FENCE}{text}", span.start, span.end, text.len())
}
