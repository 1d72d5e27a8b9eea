//! The interpreted scanner at a place in the source, for a parser that it never asks.

use super::Automaton;
use crate::runtime::scan::Scan;
use crate::runtime::token::{self, Token};

#[derive(Clone)]
struct Cursor<S: Scan> {
    lexer: S,
    at: usize,
    context: S::Context,
}

impl Automaton {
    pub fn scanner<'a>(&'a self, source: &'a str) -> impl token::Scan<Kind = u16> + 'a {
        Cursor { lexer: self.lexer(source), at: 0, context: Default::default() }
    }
}

impl<S: Scan + Clone> token::Scan for Cursor<S> {
    type Kind = S::Kind;

    fn scan(&mut self) -> Token<S::Kind> {
        let token = self.lexer.scan(self.at, self.context, &mut |_, _| false);
        (self.at, self.context) = (token.span.end, self.lexer.after(self.context, token));
        token
    }

    fn offset(&self) -> usize {
        self.at
    }

    fn seek(&mut self, offset: usize) {
        self.at = offset;
    }
}
