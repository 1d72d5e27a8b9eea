//! Cycles and the flow of sets, over edges between indices.

pub use crate::digraph::{Edge, components, successors};
use crate::grammar::{Grammar, StateId, Step, TokenSet};

/// Grows the sets until, for each edge, the first end's set includes the second's.
pub fn propagate(sets: &mut [TokenSet], edges: &[Edge]) {
    let included = successors(sets.len(), edges);
    for component in components(sets.len(), edges) {
        let mut union = TokenSet::default();
        for &node in &component {
            union.unite(&sets[node]);
            included[node].iter().for_each(|&other| union.unite(&sets[other]));
        }
        component[1..].iter().for_each(|&node| sets[node].clone_from(&union));
        sets[component[0]] = union;
    }
}

/// By state: the calls that count towards the nesting limit. Every cycle of calls holds one, and
/// a chain of productions without a cycle holds none.
pub fn recursive_calls(grammar: &Grammar) -> Vec<bool> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        Unseen,
        Open,
        Done,
    }

    let mut calls: Vec<Vec<(StateId, usize)>> = vec![Vec::new(); grammar.productions.len()];
    for (id, state) in grammar.states() {
        if let (Some(owner), Step::Call { callee, .. }) = (state.owner, &state.step) {
            calls[owner.index()].push((id, callee.index()));
        }
    }
    let mut recursive = vec![false; grammar.states.len()];
    let mut visits = vec![Visit::Unseen; calls.len()];
    for entry in &grammar.entries {
        let mut path = vec![entry.production.index()];
        while let Some(&production) = path.last() {
            visits[production] = Visit::Open;
            match calls[production].pop() {
                Some((_, callee)) if visits[callee] == Visit::Unseen => path.push(callee),
                Some((call, callee)) => recursive[call.index()] = visits[callee] == Visit::Open,
                None => {
                    visits[production] = Visit::Done;
                    path.pop();
                }
            }
        }
    }
    recursive
}
