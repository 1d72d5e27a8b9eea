//! Tells what a byte says of the token that begins with it, in whatever mode. A parser that must know
//! whether `=>` comes next can then see a `.` and spare itself the scan.

use super::{Action, Automaton};
use crate::grammar::{TerminalId, TokenSet};
use crate::runtime::dfa::{NOTHING, START};
use crate::runtime::lexemes::Role;

impl Automaton {
    /// The tokens that can begin with `byte`, which is ASCII. It gives `None` if the next token may
    /// lie further on, as it does behind white space, a comment or a pragma.
    pub fn tokens_beginning_with(&self, byte: u8) -> Option<TokenSet> {
        let mut tokens = TokenSet::default();
        for accept in self.accepts_after(byte) {
            self.add_tokens(accept, &mut tokens)?;
        }
        let is_given = |token: TerminalId| {
            let kind = &self.kinds[token.index()];
            !kind.is_pragma && matches!(kind.role, Role::Plain | Role::SoftKeyword(_))
        };
        let are_given = tokens.iter().all(is_given);
        are_given.then_some(tokens)
    }

    /// Whether nothing but white space begins with a space.
    pub fn skips_spaces(&self) -> bool {
        self.accepts_after(b' ').all(|accept| matches!(self.action(accept), Some(Action::Skip)))
    }

    fn accepts_after(&self, byte: u8) -> impl Iterator<Item = u16> + '_ {
        let accepts = self.machines.iter().flat_map(move |machine| {
            let dfa = machine.tuned();
            dfa.accepts_from(dfa.table().step(START, char::from(byte)))
        });
        accepts.filter(|&accept| accept != NOTHING)
    }

    fn add_tokens(&self, accept: u16, tokens: &mut TokenSet) -> Option<()> {
        match self.action(accept) {
            None if accept == NOTHING => {}
            None => tokens.insert(TerminalId(accept)),
            Some(&Action::Keywords(index)) => {
                tokens.insert(self.keywords[index].host);
                self.keywords[index].words.values().for_each(|&word| tokens.insert(word));
            }
            Some(Action::Context(parts)) => self.add_tokens(parts.accept, tokens)?,
            Some(&Action::Unless { then, otherwise, .. }) => {
                self.add_tokens(then, tokens)?;
                self.add_tokens(otherwise, tokens)?;
            }
            Some(Action::Skip | Action::Comment(_) | Action::HandOver) => return None,
        }
        Some(())
    }
}
