//! Tells which bytes of generated code are the user's, and where they stand in the grammar.
//! The emitter has put a mark before each piece, which is taken out here.

use std::ops::Range;

use crate::emit::marks::FENCE;
use crate::read::lexeme::{Lexeme, lexemes};
use crate::source::Span;

/// Generated code, and the pieces of host code in it, in order.
pub struct Places {
    pub code: String,
    pieces: Vec<(Range<usize>, Span)>,
}

impl Places {
    pub fn new(marked: &str) -> Places {
        let (mut code, mut pieces) = (String::new(), Vec::new());
        let mut parts = marked.split(FENCE);
        while let Some(text) = parts.next() {
            code += text;
            let numbers = parts.next().unwrap_or_default().split(' ').flat_map(str::parse);
            if let [start, end, length] = numbers.collect::<Vec<usize>>()[..] {
                pieces.push((code.len()..code.len() + length, Span::new(start, end)));
            }
        }
        Places { code, pieces }
    }

    /// The same pieces in `code`, which is this code but for its layout. `None` if it is other code.
    pub fn moved_to(&self, code: String) -> Option<Places> {
        // A line break may bring a comma with it.
        let counts = |lexeme: &Lexeme| lexeme.is_code() && lexeme.text != ",";
        let pairs = lexemes(&self.code).filter(counts).zip(lexemes(&code).filter(counts));
        let mut pairs = pairs.take_while(|(own, other)| own.text == other.text).peekable();
        let mut pieces = Vec::new();
        for (piece, span) in &self.pieces {
            while pairs.next_if(|(own, _)| own.start < piece.start).is_some() {}
            let (own, other) = pairs.peek()?;
            let start = other.start.saturating_sub(own.start - piece.start);
            pieces.push((start..start + piece.len(), *span));
        }
        let end = self.pieces.last().map_or(0, |(piece, _)| piece.end);
        pairs.find(|(own, _)| own.start >= end)?;
        drop(pairs);
        Some(Places { code, pieces })
    }

    /// Where these bytes of the code come from, if they begin in host code.
    pub fn exact(&self, bytes: &Range<usize>) -> Option<Span> {
        let before = |end: usize| self.pieces.partition_point(|(piece, _)| piece.start < end);
        let translate = |(piece, span): &(Range<usize>, Span), offset: usize| {
            (span.start + (offset.min(piece.end) - piece.start)).min(span.end)
        };
        let first = self.pieces[..before(bytes.start + 1)].last()?;
        let last = self.pieces[..before(bytes.end.max(bytes.start + 1))].last()?;
        // Generated code need not keep the grammar's order.
        let last = if bytes.end <= last.0.end && first.1 <= last.1 { last } else { first };
        (bytes.start <= first.0.end)
            .then(|| Span::new(translate(first, bytes.start), translate(last, bytes.end)))
    }

    /// The first piece of host code on the lines of these bytes.
    pub fn beside(&self, bytes: &Range<usize>) -> Option<Span> {
        let start = self.code.get(..bytes.start)?.rfind('\n').unwrap_or(0);
        let end = bytes.end + self.code.get(bytes.end..)?.find('\n')?;
        let next = self.pieces.partition_point(|(piece, _)| piece.start < start);
        self.exact(&self.pieces.get(next).filter(|(piece, _)| piece.start < end)?.0)
    }
}
