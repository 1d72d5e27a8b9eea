//! FIRST of every state, and FOLLOW of every production.

use std::collections::BTreeMap;

use super::Shortest;
use super::graph::{self, Edge};
use crate::grammar::{Grammar, ProductionId, StateId, Step, TokenSet};

pub struct Sets {
    nullable: Vec<bool>,
    first: Vec<TokenSet>,
    /// Only reachable callers count. A production's own operators do not: precedence settles those.
    follow: Vec<TokenSet>,
}

impl Sets {
    pub fn new(
        grammar: &Grammar,
        shortest: &Shortest,
        reachable: &[bool],
        any: BTreeMap<StateId, TokenSet>,
    ) -> Sets {
        let nullable = grammar.states().map(|(id, _)| shortest.is_nullable(id)).collect();
        let mut sets = Sets { nullable, first: first(grammar, shortest, &any), follow: Vec::new() };
        sets.follow = sets.follow_from(grammar, |call, level| {
            level == 0 && grammar[call].owner.is_none_or(|owner| reachable[owner.index()])
        });
        sets
    }

    /// Whether the rest of the production can be empty.
    pub fn is_nullable(&self, state: StateId) -> bool {
        self.nullable[state.index()]
    }

    /// What the rest of the production can begin with. For an `ANY`, what it matches.
    pub fn first(&self, state: StateId) -> &TokenSet {
        &self.first[state.index()]
    }

    /// What can come after a production, but for its own operators.
    pub fn follow(&self, production: ProductionId) -> &TokenSet {
        &self.follow[production.index()]
    }

    /// What can come next at `state`, in its production or after it.
    pub fn expected(&self, grammar: &Grammar, state: StateId) -> TokenSet {
        let mut tokens = self.first(state).clone();
        if let Some(owner) = grammar[state].owner.filter(|_| self.is_nullable(state)) {
            tokens.unite(&self.follow[owner.index()]);
        }
        tokens
    }

    /// By production: FOLLOW of the grammar as written, where every use of a production counts.
    pub fn textbook_follow(&self, grammar: &Grammar) -> Vec<TokenSet> {
        let mut follow = self.follow_from(grammar, |_, _| true);
        for (id, production) in grammar.productions() {
            if let Some(operators) = production.operators.as_ref().and_then(|it| it.choice) {
                follow[id.index()].unite(self.first(operators));
            }
        }
        follow
    }

    fn follow_from(
        &self,
        grammar: &Grammar,
        counts: impl Fn(StateId, u32) -> bool,
    ) -> Vec<TokenSet> {
        let mut follow = vec![TokenSet::default(); grammar.productions.len()];
        let mut includes: Vec<Edge> = Vec::new();
        for (id, state) in grammar.states() {
            if let Step::Call { callee, level, next } = state.step
                && counts(id, level)
            {
                follow[callee.index()].unite(self.first(next));
                let caller = state.owner.filter(|_| self.is_nullable(next));
                includes.extend(caller.map(|caller| (callee.0, caller.0)));
            }
        }
        graph::propagate(&mut follow, &includes);
        follow
    }
}

pub(super) fn first(
    grammar: &Grammar,
    shortest: &Shortest,
    any: &BTreeMap<StateId, TokenSet>,
) -> Vec<TokenSet> {
    let mut first = vec![TokenSet::default(); grammar.states.len()];
    let mut includes: Vec<Edge> = Vec::new();
    for (id, state) in grammar.states() {
        match state.step {
            Step::Terminal { terminal, .. } => first[id.index()].insert(terminal),
            Step::Any { .. } => first[id.index()].unite(&any[&id]),
            Step::Call { callee, .. } => includes.push((id.0, grammar[callee].entry.0)),
            Step::Choice(_) | Step::Return => {}
        }
        includes.extend(shortest.skips(grammar, id).map(|next| (id.0, next.0)));
    }
    graph::propagate(&mut first, &includes);
    first
}
