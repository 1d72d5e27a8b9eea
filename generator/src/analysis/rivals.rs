//! On which tokens a later branch competes with an earlier one. The parser tries the earlier one
//! only where its rank, flags and guards allow it, and there the later one may want fewer tokens.
//!
//! In `Expr<literals: bool> = name [ IF(literals) "{" … ]`, a `{` after `Expr<false>` is no rival.

use super::Sets;
use crate::grammar::{Branch, Condition, Gap, Grammar, ProductionId, StateId, Step, TokenSet};
use crate::sorted::SortedSet;

pub struct Rivals {
    /// By production: the calls of it that count towards its FOLLOW.
    callers: Vec<Vec<StateId>>,
    /// For each gap that a guard asks for, the sets where the next token stands after such a gap.
    after_gap: Vec<(Gap, Sets)>,
}

impl Rivals {
    pub fn new(
        grammar: &Grammar,
        sets: &Sets,
        reachable: &[bool],
        callers: &[Vec<StateId>],
    ) -> Rivals {
        let branches = grammar.choices().flat_map(|(_, choice)| &choice.branches);
        let gaps: SortedSet<Gap> = branches.filter_map(Branch::gap).collect();
        let after_gap = gaps.into_iter().map(|gap| (gap, sets.after_gap(grammar, reachable, gap)));
        Rivals { callers: callers.to_vec(), after_gap: after_gap.collect() }
    }

    /// Whether `branch` may have fewer rivals than there are branches that want its tokens.
    pub fn are_narrowed(&self, grammar: &Grammar, choice: StateId, branch: &Branch) -> bool {
        let is_ranked =
            |call: &StateId| matches!(grammar[*call].step, Step::Call { level: 1.., .. });
        let owner = grammar[choice].owner.filter(|_| branch.level > 0);
        branch.is_filtered()
            || owner.is_some_and(|it| self.callers[it.index()].iter().any(is_ranked))
    }

    /// The tokens that `later` wants where `earlier` is open.
    pub fn wanted(
        &self,
        grammar: &Grammar,
        sets: &Sets,
        earlier: &Branch,
        later: &Branch,
    ) -> TokenSet {
        let excludes = |one: &Condition| later.conditions.iter().any(|other| one.excludes(other));
        if earlier.conditions.iter().any(excludes) {
            return TokenSet::default();
        }
        let narrowed = self.after_gap.iter().find(|(gap, _)| earlier.gap() == Some(*gap));
        let sets = narrowed.map_or(sets, |(_, sets)| sets);
        let mut tokens = sets.wanted(grammar, later);
        let Some(owner) = grammar[later.target].owner.filter(|_| sets.is_nullable(later.target))
        else {
            return tokens;
        };

        let mut follows = Vec::new();
        for condition in &earlier.conditions {
            if let Condition::Flag { index, value, .. } = *condition {
                follows.push(self.follow_with_flag(grammar, sets, (owner, index), value));
            }
        }
        if earlier.level > 0 {
            follows.push(self.follow_of_operator(grammar, sets, owner, earlier.level));
        }
        for mut follow in follows {
            follow.unite(sets.first(later.target));
            tokens = tokens.intersection(&follow);
        }
        tokens
    }

    fn follow_with_flag(
        &self,
        grammar: &Grammar,
        sets: &Sets,
        flag: (ProductionId, u8),
        value: bool,
    ) -> TokenSet {
        let mut follow = TokenSet::default();
        let (mut work, mut seen) = (vec![flag], SortedSet::from_iter([flag]));
        while let Some((production, index)) = work.pop() {
            for &call in &self.callers[production.index()] {
                let (state, next) = (&grammar[call], grammar[call].next().expect("a call returns"));
                let source = state.flags.copied.iter().find(|copy| copy.1 == index);
                match source.zip(state.owner) {
                    Some((&(own, _), caller)) => {
                        follow.unite(sets.first(next));
                        if sets.is_nullable(next) && seen.insert((caller, own)) {
                            work.push((caller, own));
                        }
                    }
                    None if (state.flags.set >> index & 1 != 0) == value => {
                        follow.unite(&sets.expected(grammar, next));
                    }
                    None => {}
                }
            }
            // A last operand is not among the callers, and may be given another value.
            let changes_flag = |state: &crate::grammar::State| {
                state.is_last_operand
                    && state.callee() == Some(production)
                    && !state.flags.copied.contains(&(index, index))
            };
            if grammar[production].operators.is_some() && grammar.states.iter().any(changes_flag) {
                follow.unite(sets.follow(production));
            }
        }
        follow
    }

    /// What follows the calls in which an operator of this level can be taken. A call with `ABOVE`
    /// that can end its alternative takes such operators greedily, as an operator's last operand does.
    fn follow_of_operator(
        &self,
        grammar: &Grammar,
        sets: &Sets,
        production: ProductionId,
        operator: u32,
    ) -> TokenSet {
        let mut follow = TokenSet::default();
        for &call in &self.callers[production.index()] {
            match grammar[call].step {
                Step::Call { level: 0, next, .. } => follow.unite(&sets.expected(grammar, next)),
                Step::Call { level, next, .. } if level <= operator => {
                    follow.unite(&rest_of_alternative(grammar, sets, production, next))
                }
                _ => {}
            }
        }
        follow
    }
}

/// What can be read first from `start` on, but for the operators of `production`.
fn rest_of_alternative(
    grammar: &Grammar,
    sets: &Sets,
    production: ProductionId,
    start: StateId,
) -> TokenSet {
    let operators = grammar[production].operators.as_ref().and_then(|it| it.choice);
    let (mut tokens, mut work) = (TokenSet::default(), vec![start]);
    let mut seen = SortedSet::from_iter(operators);
    while let Some(state) = work.pop() {
        match &grammar[state].step {
            _ if !seen.insert(state) => {}
            Step::Choice(choice) => work.extend(choice.branches.iter().map(|it| it.target)),
            Step::Call { callee, next, .. } => {
                let entry = grammar[*callee].entry;
                tokens.unite(sets.first(entry));
                work.extend(sets.is_nullable(entry).then_some(*next));
            }
            _ => tokens.unite(sets.first(state)),
        }
    }
    tokens
}
