//! What came before an error, as far as its message needs it: the open brackets and the last few
//! tokens. It is found by scanning again, so that valid input pays nothing for it.

use std::collections::VecDeque;

use super::input::numbered;
use super::tables::{Role, Tables};
use super::token::{EOF, Scan, Token};

const RECENT: usize = 24;

#[derive(Default)]
pub struct History {
    /// How far the source has been seen; `None` at its start.
    offset: Option<usize>,
    /// The outermost comes first.
    pub brackets: Vec<Token<u16>>,
    /// The oldest comes first.
    pub recent: VecDeque<Token<u16>>,
}

impl History {
    /// Takes in the tokens that start before `end`.
    pub fn catch_up(
        &mut self,
        tables: &Tables<'_>,
        source: &str,
        mut scanner: impl Scan,
        end: usize,
    ) {
        scanner.seek(self.offset.unwrap_or(super::position::byte_order_mark_length(source)));
        let tokens = std::iter::repeat_with(|| numbered(scanner.scan()));
        for token in tokens.take_while(|token| token.kind != EOF && token.span.start < end) {
            self.add(tables, token);
        }
    }

    /// Takes in what a repair invented, and passes over what it skipped.
    pub fn resume(
        &mut self,
        tables: &Tables<'_>,
        invented: impl Iterator<Item = Token<u16>>,
        offset: usize,
    ) {
        invented.for_each(|token| self.add(tables, token));
        self.recent.clear();
        self.offset = Some(offset);
    }

    fn add(&mut self, tables: &Tables<'_>, token: Token<u16>) {
        match tables.role(token.kind) {
            Role::Opener(_) => self.brackets.push(token),
            Role::Closer => drop(self.brackets.pop()),
            _ => {}
        }
        if self.recent.len() == RECENT {
            self.recent.pop_front();
        }
        self.recent.push_back(token);
    }
}
