//! Tokens, and their places in the source.

use std::ops::Range;

/// The index of the token kind that ends the input.
pub const EOF: u16 = 0;
/// The index of the kind for characters that are no token. `ANY` matches it.
pub const INVALID: u16 = 1;
/// The index of the kind for a comment, or a token that Rust code finishes, that lacks its end.
pub const UNCLOSED: u16 = 2;

/// A range of bytes in the source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The offset of the first byte.
    pub start: usize,
    /// The offset after the last byte.
    pub end: usize,
}

impl Span {
    /// The bytes from `start` up to `end`.
    pub const fn new(start: usize, end: usize) -> Span {
        Span { start, end }
    }

    /// The smallest span that holds both.
    #[must_use]
    pub fn to(self, other: Span) -> Span {
        Span::new(self.start.min(other.start), self.end.max(other.end))
    }

    /// The span as an index into the source.
    pub const fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Span {
        Span::new(range.start, range.end)
    }
}

/// A token: its kind and its place in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<Kind> {
    /// Which token of the grammar this is.
    pub kind: Kind,
    /// Where it stands.
    pub span: Span,
    pub(super) origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Source,
    /// A repair put it in, and the parser treats it like any other.
    Insertion,
    /// It lies on the shortest way to the end, which the parser follows without asking resolvers.
    Completion,
}

impl<Kind> Token<Kind> {
    /// A token that stands in the source.
    #[inline(always)]
    pub const fn new(kind: Kind, span: Span) -> Self {
        Token { kind, span, origin: Origin::Source }
    }

    /// Whether the parser made this token up to repair an error.
    pub const fn is_invented(&self) -> bool {
        !matches!(self.origin, Origin::Source)
    }
}

/// What a guard asks of the space between the last token and the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    NoSpace,
    SameLine,
    NewLine,
}

/// A token kind as the tables number it.
pub trait Numbered: Copy + Eq {
    fn index(self) -> u16;
    fn from_index(index: u16) -> Self;
}

impl Numbered for u16 {
    fn index(self) -> u16 {
        self
    }

    fn from_index(index: u16) -> u16 {
        index
    }
}
