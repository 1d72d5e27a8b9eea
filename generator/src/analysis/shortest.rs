//! The shortest way from each state to the end of its production, by Knuth's generalisation of
//! Dijkstra's algorithm. It also tells what is nullable, and what derives nothing at all.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::grammar::{Branch, Grammar, StateId, Step};

pub struct Shortest {
    lengths: Vec<Option<u64>>,
    branches: Vec<usize>,
}

impl Shortest {
    /// Counts tokens.
    pub fn new(grammar: &Grammar) -> Shortest {
        Shortest::weighted(grammar, |_| 1, |_| 0)
    }

    /// With a price for each `ANY` and each branch. A terminal costs 1.
    pub fn weighted(
        grammar: &Grammar,
        any_cost: impl Fn(StateId) -> u64,
        branch_cost: impl Fn(&Branch) -> u64,
    ) -> Shortest {
        // For each state, the states (and their branches) that wait for its length.
        let mut waiting: Vec<Vec<(StateId, usize)>> = vec![Vec::new(); grammar.states.len()];
        let mut offers = BinaryHeap::new();
        for (id, state) in grammar.states() {
            match &state.step {
                Step::Terminal { next, .. } | Step::Any { next } => {
                    waiting[next.index()].push((id, 0));
                }
                Step::Call { callee, next, .. } => {
                    waiting[next.index()].push((id, 0));
                    waiting[grammar[*callee].entry.index()].push((id, 0));
                }
                Step::Choice(choice) => {
                    let branches = choice.branches.iter().enumerate();
                    for (index, branch) in branches.skip(choice.exit().unwrap_or(0)) {
                        waiting[branch.target.index()].push((id, index));
                    }
                }
                Step::Return => offers.push(Reverse((0, 0, id))),
            }
        }

        let mut lengths: Vec<Option<u64>> = vec![None; grammar.states.len()];
        let mut branches = vec![0; grammar.states.len()];
        while let Some(Reverse((length, branch, id))) = offers.pop() {
            if lengths[id.index()].is_some() {
                continue;
            }
            (lengths[id.index()], branches[id.index()]) = (Some(length), branch);
            for &(user, branch) in &waiting[id.index()] {
                let parts = match &grammar[user].step {
                    Step::Call { callee, next, .. } => {
                        lengths[grammar[*callee].entry.index()].zip(lengths[next.index()])
                    }
                    Step::Choice(choice) => Some((branch_cost(&choice.branches[branch]), length)),
                    Step::Any { .. } => Some((any_cost(user), length)),
                    Step::Terminal { .. } | Step::Return => Some((1, length)),
                };
                if let Some((first, rest)) = parts {
                    offers.push(Reverse((first.saturating_add(rest), branch, user)));
                }
            }
        }
        Shortest { lengths, branches }
    }

    /// `None` where no input leads to the end of the production.
    pub fn length(&self, state: StateId) -> Option<u64> {
        self.lengths[state.index()]
    }

    pub fn is_nullable(&self, state: StateId) -> bool {
        self.length(state) == Some(0)
    }

    /// The branch that the shortest way takes at a choice. Following these always ends.
    pub fn branch(&self, choice: StateId) -> usize {
        self.branches[choice.index()]
    }

    /// The states of its production that follow `state` without a token being read.
    pub fn skips<'g>(
        &self,
        grammar: &'g Grammar,
        state: StateId,
    ) -> impl Iterator<Item = StateId> + use<'g> {
        let (next, branches) = match &grammar[state].step {
            Step::Call { callee, next, .. } if self.is_nullable(grammar[*callee].entry) => {
                (Some(*next), &[][..])
            }
            Step::Choice(choice) => (None, &choice.branches[..]),
            _ => (None, &[][..]),
        };
        next.into_iter().chain(branches.iter().map(|branch| branch.target))
    }
}
