//! Which tokens the parser can take in one place, and which in a row. The scanner asks this for the
//! few tokens where it matters.

use std::cell::OnceCell;

use super::Sets;
use crate::grammar::{Grammar, StateId, Step, TerminalId, TokenSet};

pub struct Neighbours<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    follow: OnceCell<Vec<TokenSet>>,
}

impl<'a> Neighbours<'a> {
    pub fn new(grammar: &'a Grammar, sets: &'a Sets) -> Neighbours<'a> {
        Neighbours { grammar, sets, follow: OnceCell::new() }
    }

    /// The tokens that can be wanted where `token` is. Two that both follow a production are
    /// together only if a state of one caller has both.
    pub fn company(&self, token: TerminalId) -> TokenSet {
        let mut company = TokenSet::default();
        for (state, _) in self.grammar.states() {
            if self.sets.first(state).contains(token) {
                company.unite(&self.expected(state));
            } else if self.follow(state).is_some_and(|follow| follow.contains(token)) {
                company.unite(self.sets.first(state));
            }
        }
        company
    }

    /// The tokens that can come right after `token`.
    pub fn followers(&self, token: TerminalId) -> TokenSet {
        let mut followers = TokenSet::default();
        for state in &self.grammar.states {
            if let Step::Terminal { terminal, next, .. } = state.step
                && terminal == token
            {
                followers.unite(&self.expected(next));
            }
        }
        followers
    }

    fn expected(&self, state: StateId) -> TokenSet {
        let mut expected = self.sets.first(state).clone();
        self.follow(state).inspect(|follow| expected.unite(follow));
        expected
    }

    /// What can follow the production of `state`, if the rest of that can be empty.
    fn follow(&self, state: StateId) -> Option<&TokenSet> {
        let owner = self.grammar[state].owner.filter(|_| self.sets.is_nullable(state))?;
        Some(&self.follow.get_or_init(|| self.sets.textbook_follow(self.grammar))[owner.index()])
    }
}
