//! Splits the text between two tokens of a syntax tree into leaves, when someone asks for them. So a
//! parse spends nothing on white space and comments.

use super::position::byte_order_mark_length;
use super::recorder::Record;
use super::token::{Span, Token};

/// What a leaf is to the parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LeafKind<T> {
    /// A token that a production has read.
    Token(T),
    /// A token that a repair has made up. It has no text.
    Missing(T),
    /// A token that a repair has passed over.
    Skipped(T),
    /// A pragma.
    Pragma(T),
    /// A comment, without a line end that closes it.
    Comment,
    /// Ignored characters, or a byte-order mark.
    Space,
}

/// What a tree needs to know of its grammar.
#[derive(Clone, Copy)]
pub struct Language<T> {
    /// By their numbers, from 1.
    pub fields: &'static [&'static str],
    pub is_pragma: fn(T) -> bool,
    pub is_ignored: fn(char) -> bool,
    /// The token at an offset, or else the end of the comment there.
    pub step: fn(&str, usize) -> Result<Token<T>, usize>,
}

/// The leaves of a stretch of the source. None is empty, and together they cover it.
pub struct Gap<'t, T> {
    source: &'t str,
    record: &'t Record<T>,
    language: &'t Language<T>,
    rest: Span,
    /// Up to here there is the line end that closed a comment.
    space_end: usize,
}

impl<'t, T: Copy> Gap<'t, T> {
    pub fn new(
        source: &'t str,
        record: &'t Record<T>,
        language: &'t Language<T>,
        span: Span,
    ) -> Self {
        Gap { source, record, language, rest: span, space_end: 0 }
    }

    /// The kind and the end of the leaf at `start`.
    fn leaf(&mut self, start: usize) -> (LeafKind<T>, usize) {
        let Record { unread, is_given, .. } = self.record;
        let end = match unread.get(unread.partition_point(|token| token.span.start < start)) {
            Some(token) if token.span.start == start => {
                return (self.unread(token.kind), token.span.end.min(self.rest.end));
            }
            Some(token) => token.span.start.min(self.rest.end),
            None => self.rest.end,
        };
        let source = &self.source[..end];
        let is_space = |it: char| (self.language.is_ignored)(it) || *is_given && it.is_whitespace();
        let from = start.max(self.space_end).max(byte_order_mark_length(source));
        let after_space = end - source[from..].trim_start_matches(is_space).len();
        if after_space > start {
            return (LeafKind::Space, after_space);
        }
        match (self.language.step)(source, start) {
            Ok(token) if !is_given => (self.unread(token.kind), token.span.end),
            // To the parser, what a hand-written scanner passes over is a comment too.
            Ok(Token { span: Span { end, .. }, .. }) | Err(end) => {
                self.space_end = end;
                match source[start..end].trim_end_matches(['\r', '\n']) {
                    text if text.trim_start().is_empty() => (LeafKind::Space, end),
                    text => (LeafKind::Comment, start + text.len()),
                }
            }
        }
    }

    fn unread(&self, kind: T) -> LeafKind<T> {
        if (self.language.is_pragma)(kind) {
            LeafKind::Pragma(kind)
        } else {
            LeafKind::Skipped(kind)
        }
    }
}

impl<T: Copy> Iterator for Gap<'_, T> {
    type Item = (LeafKind<T>, Span);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let start = self.rest.start;
        if start >= self.rest.end {
            return None;
        }
        let (kind, end) = self.leaf(start);
        assert!(end > start, "a scanner's step reads something");
        self.rest.start = end;
        Some((kind, Span::new(start, end)))
    }
}
