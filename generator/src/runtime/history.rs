//! What came before an error, as far as its message needs it: the open brackets and the last few
//! tokens. They are read again from a checkpoint, so that valid input pays nothing for them.

use std::collections::VecDeque;

use super::scan::Scan;
use super::stream::{Cursor, Stream};
use super::tables::Role;
use super::token::{EOF, Token};

const RECENT: usize = 24;
/// How far back the start of a line is looked for.
const LONGEST_LINE: usize = 400;

#[derive(Default)]
pub struct History {
    /// The outermost comes first.
    pub brackets: Vec<Token<u16>>,
    /// The first opener whose closer, by its indentation, was meant for a bracket further out.
    pub misindented: Option<Token<u16>>,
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
            self.add(stream, next.token);
            cursor = next.after;
        }
    }

    pub fn add<S: Scan>(&mut self, stream: &Stream<'_, S>, token: Token<u16>) {
        match stream.tables.role(token.kind) {
            Role::Opener(closer)
                if closer == token.kind
                    && self.brackets.last().is_some_and(|it| it.kind == closer) =>
            {
                self.brackets.pop();
            }
            Role::Opener(_) => self.brackets.push(token),
            Role::Closer => self.close(stream.source, token),
            _ => {}
        }
        if self.recent.len() == RECENT {
            self.recent.pop_front();
        }
        self.recent.push_back(token);
    }

    fn close(&mut self, source: &str, closer: Token<u16>) {
        let opener = self.brackets.pop();
        let Some(&outer) = self.brackets.last() else { return self.misindented = None };
        let before = source[..closer.span.start].trim_end_matches([' ', '\t']);
        if self.misindented.is_none() && !closer.is_invented() && before.ends_with(['\n', '\r']) {
            let own = Some(closer.span.start - before.len());
            let is_outers = indentation(source, outer) == own;
            self.misindented =
                opener.filter(|&opener| is_outers && indentation(source, opener) > own);
        }
    }
}

/// That of the line on which `token` stands, in bytes.
fn indentation(source: &str, token: Token<u16>) -> Option<usize> {
    let before = &source.as_bytes()[..token.span.start];
    let mut line =
        before.iter().rev().take(LONGEST_LINE).position(|byte| matches!(byte, b'\n' | b'\r'));
    line = line.or((before.len() < LONGEST_LINE).then_some(before.len()));
    Some(
        before[before.len() - line?..]
            .iter()
            .take_while(|byte| matches!(byte, b' ' | b'\t'))
            .count(),
    )
}
