//! FIRST sets where a branch is open to some next tokens only, as behind `NOT( "{" )`.
//!
//! "Nullable" then becomes a set as well. In `Semi = ";" | NOT( "(" )`, `Semi` can be passed without
//! reading on every token but `(`, so a `(` that follows `Semi` does not follow what precedes it.

use std::collections::BTreeSet;

use crate::grammar::{Branch, Grammar, StateId, Step, TokenSet};

/// By state.
pub struct Masked {
    pub first: Vec<TokenSet>,
    /// The next tokens on which the rest of the production can be empty.
    pub passes: Vec<TokenSet>,
}

/// `reads` gives the tokens that a terminal or an `ANY` takes; `mask` takes from a set the tokens
/// to which a branch is closed.
pub fn compute(
    grammar: &Grammar,
    reads: impl Fn(StateId) -> TokenSet,
    mask: impl Fn(&Branch, &mut TokenSet),
) -> Masked {
    let count = grammar.states.len();
    let mut users = vec![Vec::new(); count];
    for (id, state) in grammar.states() {
        match &state.step {
            Step::Call { callee, next, .. } => {
                users[next.index()].push(id);
                users[grammar[*callee].entry.index()].push(id);
            }
            Step::Choice(choice) => {
                choice.branches.iter().for_each(|branch| users[branch.target.index()].push(id));
            }
            _ => {}
        }
    }

    let everything: TokenSet = grammar.lexicon.iter().map(|(id, _)| id).collect();
    let empty = vec![TokenSet::default(); count];
    let mut sets = Masked { first: empty.clone(), passes: empty };
    let mut work: BTreeSet<StateId> = grammar.states().map(|(id, _)| id).collect();
    while let Some(id) = work.pop_first() {
        let (mut first, mut passes) = (TokenSet::default(), TokenSet::default());
        match &grammar[id].step {
            Step::Terminal { .. } | Step::Any { .. } => first = reads(id),
            Step::Return => passes.clone_from(&everything),
            Step::Call { callee, next, .. } => {
                let entry = grammar[*callee].entry.index();
                first = sets.passes[entry].intersection(&sets.first[next.index()]);
                first.unite(&sets.first[entry]);
                passes = sets.passes[entry].intersection(&sets.passes[next.index()]);
            }
            Step::Choice(choice) => {
                for branch in &choice.branches {
                    for (all, known) in [(&mut first, &sets.first), (&mut passes, &sets.passes)] {
                        let mut tokens = known[branch.target.index()].clone();
                        mask(branch, &mut tokens);
                        all.unite(&tokens);
                    }
                }
            }
        }
        if first != sets.first[id.index()] || passes != sets.passes[id.index()] {
            (sets.first[id.index()], sets.passes[id.index()]) = (first, passes);
            work.extend(&users[id.index()]);
        }
    }
    sets
}
