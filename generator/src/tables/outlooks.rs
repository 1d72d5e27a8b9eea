//! Works out what each state can tell the scanner about a token without running the stepper.

use super::Tables;
use crate::analysis::{Analysis, masked};
use crate::grammar::{Grammar, StateId, Step, TokenSet};
use crate::runtime::tables::Outlook;

impl Tables {
    pub(super) fn add_outlooks(&mut self, grammar: &Grammar, analysis: &Analysis) {
        let soft: TokenSet =
            grammar.lexicon.iter().filter(|it| it.1.is_soft).map(|it| it.0).collect();
        // Neither `ANY` nor a name calls for a soft token, though each takes one that is there.
        let asks_for = |state: StateId| match grammar[state].step {
            Step::Terminal { terminal, .. } => TokenSet::from_iter([terminal]),
            _ => {
                let mut tokens = analysis.sets.first(state).clone();
                tokens.subtract(&soft);
                tokens
            }
        };
        let certain = masked::compute(grammar, asks_for, |branch, tokens| {
            if branch.is_filtered() || branch.level > 0 {
                *tokens = TokenSet::default();
            }
            branch.mask(tokens);
        });
        for (state, _) in grammar.states() {
            let outlook = Outlook {
                possible: self.set(&analysis.sets.expected(grammar, state)),
                reads: self.set(&certain.first[state.index()]),
                passes: self.set(&certain.passes[state.index()]),
            };
            self.outlooks.push(outlook);
        }
        self.soft = self.set(&soft);
    }
}
