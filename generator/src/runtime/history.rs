//! What came before an error, as far as its message needs it: the open brackets and the last few
//! tokens. They are read again from a checkpoint, so that valid input pays nothing for them.

use std::collections::VecDeque;

use super::scan::Scan;
use super::stream::{Cursor, Stream};
use super::tables::{Role, Tables};
use super::token::{EOF, Token};

const RECENT: usize = 24;

#[derive(Default)]
pub struct History {
    /// The outermost comes first.
    pub brackets: Vec<Token<u16>>,
    /// The oldest comes first.
    pub recent: VecDeque<Token<u16>>,
}

impl History {
    /// Takes in the tokens that the parser has read from `cursor` up to `end`.
    pub fn catch_up<S: Scan>(
        &mut self,
        stream: &Stream<'_, S>,
        mut cursor: Cursor<S::Context>,
        end: Cursor<S::Context>,
    ) {
        while cursor.offset < end.offset {
            let next = stream.next(cursor, &mut |kind, start| {
                // only with: soft
                if stream.was_wanted(kind, start) {
                    return true;
                }
                false
            });
            if next.token.kind == EOF || next.after.offset > end.offset {
                break;
            }
            self.add(stream.tables, next.token);
            cursor = next.after;
        }
    }

    pub fn add(&mut self, tables: &Tables<'_>, token: Token<u16>) {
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
