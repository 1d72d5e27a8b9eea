//! FIRST of every state, and FOLLOW of every production.

use super::Shortest;
use super::graph::{self, Edge};
use super::masked::{self, Masked};
use crate::grammar::{
    Branch, Condition, Gap, Grammar, ProductionId, State, StateId, Step, TerminalId, TokenSet,
};
use crate::sorted::SortedMap;

pub struct Sets {
    nullable: Vec<bool>,
    first: Vec<TokenSet>,
    /// Where guards have a say: by state, the next tokens on which the rest can be empty.
    passes: Option<Vec<TokenSet>>,
    /// Only reachable callers count. A production's own operators do not: precedence settles those.
    follow: Vec<TokenSet>,
}

impl Sets {
    pub fn new(
        grammar: &Grammar,
        shortest: &Shortest,
        reachable: &[bool],
        any: SortedMap<StateId, TokenSet>,
    ) -> Sets {
        let nullable = grammar.states().map(|(id, _)| shortest.is_nullable(id)).collect();
        let first = first(grammar, shortest, &any);
        let mut sets = Sets { nullable, first, passes: None, follow: Vec::new() };
        let mut conditions =
            grammar.choices().flat_map(|it| &it.1.branches).flat_map(|it| &it.conditions);
        if conditions.any(|condition| matches!(condition, Condition::Next { .. })) {
            return sets.masked(grammar, reachable, Branch::mask);
        }
        sets.follow = sets.follow_from(grammar, |call| counts_for_follow(call, reachable));
        sets
    }

    /// The sets where the next token is known to stand after `gap`.
    pub fn after_gap(&self, grammar: &Grammar, reachable: &[bool], gap: Gap) -> Sets {
        self.masked(grammar, reachable, |branch, tokens| match branch.gap() {
            Some(own) if own.excludes(gap) => *tokens = TokenSet::default(),
            _ => branch.mask(tokens),
        })
    }

    fn masked(
        &self,
        grammar: &Grammar,
        reachable: &[bool],
        mask: impl Fn(&Branch, &mut TokenSet),
    ) -> Sets {
        let Masked { first, passes } = masked::compute(grammar, |it| self.first(it).clone(), mask);
        let nullable = self.nullable.clone();
        let mut sets = Sets { nullable, first, passes: Some(passes), follow: Vec::new() };
        sets.follow = sets.follow_from(grammar, |call| counts_for_follow(call, reachable));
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
        if grammar[state].is_in_guard && self.is_nullable(state) {
            // Anything may follow the piece of grammar in a guard.
            return grammar
                .lexicon
                .iter()
                .map(|it| it.0)
                .filter(|&it| it != TerminalId::UNCLOSED)
                .collect();
        } else if let Some(owner) = grammar[state].owner.filter(|_| self.is_nullable(state)) {
            match &self.passes {
                None => tokens.unite(self.follow(owner)),
                Some(passes) => {
                    tokens.unite(&self.follow(owner).intersection(&passes[state.index()]))
                }
            }
        }
        tokens
    }

    /// The next tokens on which `branch` can be taken.
    pub fn wanted(&self, grammar: &Grammar, branch: &Branch) -> TokenSet {
        let mut tokens = self.expected(grammar, branch.target);
        branch.mask(&mut tokens);
        tokens
    }

    /// By production: FOLLOW of the grammar as written, where every use of a production counts.
    pub fn textbook_follow(&self, grammar: &Grammar) -> Vec<TokenSet> {
        let mut follow = self.follow_from(grammar, |call| !call.is_in_guard);
        for (id, production) in grammar.productions() {
            if let Some(operators) = production.operators.as_ref().and_then(|it| it.choice) {
                follow[id.index()].unite(self.first(operators));
            }
        }
        follow
    }

    fn follow_from(&self, grammar: &Grammar, counts: impl Fn(&State) -> bool) -> Vec<TokenSet> {
        let mut follow = vec![TokenSet::default(); grammar.productions.len()];
        // The calls that can end their callers: the callee, the caller and the state in between.
        let mut last_calls = Vec::new();
        for state in grammar.states.iter().filter(|state| counts(state)) {
            if let Step::Call { callee, next, .. } = state.step {
                follow[callee.index()].unite(self.first(next));
                let caller = state.owner.filter(|_| self.is_nullable(next) && !state.is_in_guard);
                last_calls.extend(caller.map(|caller| (callee, caller, next)));
            }
        }
        let Some(passes) = &self.passes else {
            let includes: Vec<Edge> = last_calls.iter().map(|it| (it.0.0, it.1.0)).collect();
            graph::propagate(&mut follow, &includes);
            return follow;
        };
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &(callee, caller, next) in &last_calls {
                let mut new = follow[caller.index()].intersection(&passes[next.index()]);
                new.subtract(&follow[callee.index()]);
                has_grown |= !new.is_empty();
                follow[callee.index()].unite(&new);
            }
        }
        follow
    }
}

pub(super) fn counts_for_follow(call: &State, reachable: &[bool]) -> bool {
    !call.is_last_operand && call.owner.is_none_or(|owner| reachable[owner.index()])
}

pub(super) fn first(
    grammar: &Grammar,
    shortest: &Shortest,
    any: &SortedMap<StateId, TokenSet>,
) -> Vec<TokenSet> {
    let soft_keywords: Vec<_> =
        grammar.lexicon.iter().filter_map(|(id, it)| Some((id, it.host?))).collect();
    let mut first = vec![TokenSet::default(); grammar.states.len()];
    let mut includes: Vec<Edge> = Vec::new();
    for (id, state) in grammar.states() {
        match state.step {
            Step::Terminal { terminal, .. } => {
                first[id.index()].insert(terminal);
                // Where a name is wanted, a soft keyword is one too.
                let guests = soft_keywords.iter().filter(|(_, host)| *host == terminal);
                guests.for_each(|&(keyword, _)| first[id.index()].insert(keyword));
            }
            Step::Any { .. } => first[id.index()].unite(&any[&id]),
            Step::Call { callee, .. } => includes.push((id.0, grammar[callee].entry.0)),
            Step::Choice(_) | Step::Return => {}
        }
        includes.extend(shortest.skips(grammar, id).map(|next| (id.0, next.0)));
    }
    graph::propagate(&mut first, &includes);
    first
}
