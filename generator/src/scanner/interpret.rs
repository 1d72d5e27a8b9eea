//! Scans with the automaton as it stands, and gives the tokens that the generated scanner would.

use std::cell::RefCell;

use super::{Action, Automaton, Delimiters};
use crate::grammar::TerminalId;
use crate::runtime::delimit;
use crate::runtime::dfa::{DeadEnds, NOTHING};
use crate::runtime::fold::Folding;
use crate::runtime::position::byte_order_mark_length;
use crate::runtime::scan::{Scan, Wants};
use crate::runtime::token::{Span, Token};

#[derive(Clone)]
pub struct Lexer<'a> {
    automaton: &'a Automaton,
    source: &'a str,
    dead_ends: RefCell<DeadEnds<Vec<u16>>>,
}

/// What stands at a place in the source.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lexeme {
    Token(TerminalId),
    WhiteSpace,
    /// The opener of the comment with this index.
    Opener(usize),
}

impl Automaton {
    /// A kind is a terminal's index. A token that Rust code would finish is only its opener.
    pub fn lexer<'a>(&'a self, source: &'a str) -> Lexer<'a> {
        let dead_ends = RefCell::new(DeadEnds::new(vec![0; self.dead_end_slots]));
        Lexer { automaton: self, source, dead_ends }
    }

    /// What `text` starts with, and its length.
    pub(super) fn first_lexeme(&self, text: &str) -> (Lexeme, usize) {
        self.lexer(text).lexeme(0)
    }

    /// The literal that `text` is, which `class` matched, or else that class.
    fn keyword(&self, class: TerminalId, text: &str) -> TerminalId {
        let Some(keywords) = self.keywords.get(&class) else { return class };
        let keyword = if self.case.is_ignored {
            keywords.get(&self.case.fold(text))
        } else {
            keywords.get(text)
        };
        keyword.copied().unwrap_or(class)
    }
}

impl Scan for Lexer<'_> {
    type Kind = u16;
    type Context = ();

    fn scan(&self, offset: usize, _: (), _: &mut Wants<'_>) -> Token<u16> {
        let mut at = offset.max(byte_order_mark_length(self.source));
        loop {
            let start = at;
            let (lexeme, end) = self.lexeme(start);
            let (kind, end) = match lexeme {
                Lexeme::Token(terminal) => (Some(terminal), end),
                Lexeme::WhiteSpace => (None, end),
                Lexeme::Opener(index) => {
                    match self.comment_end(&self.automaton.comments[index], end) {
                        Some(end) => (None, end),
                        None => (Some(TerminalId::UNCLOSED), self.source.len()),
                    }
                }
            };
            at = end;
            if let Some(kind) = kind {
                return Token::new(kind.0, Span::new(start, end));
            }
        }
    }

    fn after(&self, _: (), _: Token<u16>) {}
}

impl Lexer<'_> {
    /// What stands at `start`, and its end.
    fn lexeme(&self, start: usize) -> (Lexeme, usize) {
        let Lexer { automaton, source, .. } = *self;
        if start == source.len() {
            return (Lexeme::Token(TerminalId::EOF), start);
        }
        let (accept, end) =
            automaton.dfa.table().longest(source, start, &mut self.dead_ends.borrow_mut());
        let (terminal, end) = match automaton.action(accept) {
            None if accept == NOTHING => (TerminalId::INVALID, end),
            None => (TerminalId(accept), end),
            Some(Action::Skip) => return (Lexeme::WhiteSpace, end),
            Some(&Action::Comment(index)) => return (Lexeme::Opener(index), end),
            Some(Action::Context(parts)) => {
                let splits = &mut vec![[0; 2]; parts.context.states()];
                let length =
                    parts.text.table().split(&parts.context.table(), &source[start..end], splits);
                (parts.terminal, start + length)
            }
        };
        (Lexeme::Token(automaton.keyword(terminal, &source[start..end])), end)
    }

    fn comment_end(&self, comment: &Delimiters, at: usize) -> Option<usize> {
        let (source, case) = (self.source, &self.automaton.case);
        let Some(closer) = &comment.closer else {
            let line = source[at..].find(['\n', '\r']).map_or(source.len(), |length| at + length);
            return Some(delimit::line_end(source.as_bytes(), line));
        };
        let after = |at, delimiter| {
            if case.is_ignored {
                Folding(&case.pairs).after(source, at, delimiter)
            } else {
                delimit::after(source, at, delimiter)
            }
        };
        let opener = |at| if comment.nested { after(at, &comment.opener) } else { None };
        delimit::block_end(source.len(), at, |at| at, |at| after(at, closer), opener)
    }
}
