//! Judges rules with the analysis that `cocors check` runs, on a grammar that has only their shape,
//! and gives each fault with its place in the rules.

use std::collections::{BTreeMap, BTreeSet};

use super::import::Setting;
use super::shape::Shape;
use super::tree::{self, Path, Rule, Rules};
use crate::analysis::lookahead::{ShortLookahead, overlap};
use crate::analysis::stacks::Stacks;
use crate::analysis::{self, Analysis, Conflict, nullable_alternative};
use crate::diagnostic::Code;
use crate::digraph;
use crate::grammar::{Branch, Choice, Grammar, StateId, TokenSet};
use crate::resolve;
use crate::syntax::{self, Actual, NodeId};

/// How many tops of stacks the search for one least k may visit.
const LOOKAHEAD_WORK: usize = 20_000;

pub struct Verdict {
    pub faults: Vec<Fault>,
    /// The productions on cycles of left recursion that are errors.
    pub recursive: Vec<usize>,
    /// How many diagnostics there are of kinds that no rewrite is meant for.
    pub others: usize,
    /// By production.
    pub sets: Vec<Sets>,
    /// What each `ANY` matches, by its id. A rewrite beside it could change that.
    pub anys: BTreeSet<(NodeId, TokenSet)>,
    /// What it took to find, for a search to bound itself by.
    pub work: usize,
}

#[derive(Clone, Default)]
pub struct Sets {
    pub is_nullable: bool,
    pub first: TokenSet,
    pub follow: TokenSet,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Problem {
    /// An option, a loop or an operator that can match nothing.
    EmptyBody,
    /// Alternatives that contend for tokens, also under a `LOOKAHEAD` whose k is too small.
    Conflict,
}

#[derive(Clone)]
pub struct Fault {
    pub problem: Problem,
    pub rule: usize,
    pub path: Path,
    /// The number of the group at `path`.
    pub group: usize,
    /// It lies among the left-recursive alternatives, after their first call.
    pub is_in_operators: bool,
    /// What its alternatives contend for.
    pub tokens: TokenSet,
    /// How many `LOOKAHEAD(k)` would settle it.
    pub guards: Option<usize>,
}

impl Fault {
    pub fn is_part_of(&self, other: &Fault) -> bool {
        (self.group, self.is_in_operators) == (other.group, other.is_in_operators)
            && self.tokens.intersection(&other.tokens) == self.tokens
    }
}

/// A fault that is part of a `known` one keeps that one's `guards`, which saves a search.
pub fn judge(rules: &Rules, setting: &Setting, known: &[Fault]) -> Option<Verdict> {
    let (mut shape, mut diagnostics) = (Shape::default(), Vec::new());
    let grammar = &resolve::resolve(&shape.grammar(rules, setting), &mut diagnostics)?;
    let analysis = &analysis::analyse(grammar, &mut diagnostics);
    let numbers: Vec<usize> = tree::each(rules).map(|(index, _)| index).collect();

    let mut sets = vec![Sets::default(); rules.len()];
    for (id, production) in grammar.productions() {
        sets[numbers[id.index()]] = Sets {
            is_nullable: analysis.sets.is_nullable(production.entry),
            first: analysis.sets.first(production.entry).clone(),
            follow: analysis.sets.follow(id).clone(),
        };
    }
    let anys = grammar.states().filter_map(|(id, state)| {
        Some((*shape.anys.get(&state.node?)?, analysis.sets.first(id).clone()))
    });
    let anys = anys.collect();

    let stacks = Stacks::new(grammar, &analysis.shortest, &analysis.sets, &analysis.calls);
    let mut finder = Finder { rules, shape: &shape, grammar, analysis, stacks, known };
    let mut faults: Vec<Fault> = finder.conflicts();
    faults.extend(finder.empty_bodies());
    let too_short = &analysis.lookaheads.too_short;
    let curable: Vec<Fault> =
        too_short.iter().filter_map(|it| finder.short_lookahead(it)).collect();
    let is_fault = |code| matches!(code, Code::NullableBody | Code::LeftRecursion);
    let others = diagnostics.iter().filter(|it| !is_fault(it.code)).count() - curable.len()
        + tree::each(rules).filter(|&(index, rule)| prepares_left_call(index, rule)).count();
    faults.extend(curable);
    let cycles = numbers.iter().zip(&analysis.calls.left_recursive).filter(|it| *it.1);
    let recursive = cycles.map(|it| *it.0).collect();
    // A search compares each fault with each.
    let work = grammar.states.len() + faults.len().pow(2) / 64 + finder.stacks.work_done() / 4;
    Some(Verdict { faults, recursive, others, sets, anys, work })
}

/// The errors of left recursion that lie in host code, which a shape does not have.
fn prepares_left_call(own: usize, rule: &Rule) -> bool {
    let operators = rule.body.alternatives.iter().filter(|it| it.begins_with(own));
    let mut calls = operators.filter_map(|it| it.items.iter().find(|it| !it.is_marker())?.leaf());
    calls.any(|call| {
        let is_changed = |(formal, actual): (&syntax::Formal, &Actual)| {
            !formal.ty.text.is_empty()
                && !formal.is_output
                && actual.code().text != formal.variable()
        };
        rule.locals.is_some() || rule.formals.iter().zip(call.actuals()).any(is_changed)
    })
}

struct Finder<'a> {
    rules: &'a Rules,
    shape: &'a Shape,
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    stacks: Stacks<'a>,
    known: &'a [Fault],
}

impl Finder<'_> {
    /// One fault for the branches of a choice that contend with each other.
    fn conflicts(&mut self) -> Vec<Fault> {
        let mut by_choice: BTreeMap<StateId, Vec<&Conflict>> = BTreeMap::new();
        for conflict in &self.analysis.conflicts {
            by_choice.entry(conflict.choice).or_default().push(conflict);
        }
        let mut faults = Vec::new();
        for (choice, conflicts) in by_choice {
            let pairs = conflicts.iter().map(|conflict| (conflict.earlier, conflict.later));
            let joined = digraph::joined(self.branches(choice).len(), pairs);
            let mut causes: BTreeMap<usize, TokenSet> = BTreeMap::new();
            for conflict in conflicts {
                causes.entry(joined[conflict.earlier]).or_default().unite(&conflict.tokens);
            }
            faults.extend(causes.into_values().map(|tokens| self.conflict(choice, tokens)));
        }
        faults
    }

    fn conflict(&mut self, choice: StateId, tokens: TokenSet) -> Fault {
        let mut fault = self.fault(Problem::Conflict, choice, tokens);
        fault.is_in_operators = self.branches(choice)[0].level > 0;
        fault.guards = match self.known.iter().find(|known| fault.is_part_of(known)) {
            Some(known) => known.guards,
            None => self.guards(choice, &fault.tokens),
        };
        fault
    }

    /// Each branch that wants one of `tokens` needs a guard, unless it is the last to want it.
    fn guards(&mut self, id: StateId, tokens: &TokenSet) -> Option<usize> {
        let (grammar, mut guards) = (self.grammar, 0);
        let choice = grammar[id].choice()?;
        let mut wanted_later = TokenSet::default();
        for (index, branch) in choice.branches.iter().enumerate().rev() {
            let wanted = self.analysis.sets.expected(grammar, branch.target).intersection(tokens);
            if wanted.intersects(&wanted_later) {
                match &branch.guard {
                    None if self.has_least_k(choice, index) => guards += 1,
                    None => return None,
                    Some(_) if choice.exit().is_some() && branch.resolver().is_some() => {
                        return None;
                    }
                    Some(_) => {}
                }
            }
            wanted_later.unite(&wanted);
        }
        Some(guards)
    }

    fn has_least_k(&mut self, choice: &Choice, index: usize) -> bool {
        let own = self.stacks.at([choice.branches[index].target]);
        let rivals = self.stacks.at(choice.branches[index + 1..].iter().map(|it| it.target));
        let most_work = self.stacks.work_done() + LOOKAHEAD_WORK;
        overlap(&mut self.stacks, own, rivals, most_work).least_k.is_some()
    }

    fn empty_bodies(&self) -> Vec<Fault> {
        let (grammar, analysis) = (self.grammar, self.analysis);
        let mut faults = Vec::new();
        for (id, choice) in grammar.choices().filter(|(_, choice)| choice.exit().is_some()) {
            let owner = grammar[id].owner.expect("a choice is in a production");
            if !analysis.calls.left_recursive[owner.index()]
                && nullable_alternative(grammar, &analysis.sets, id, choice).is_some()
            {
                faults.push(self.fault(Problem::EmptyBody, id, TokenSet::default()));
            }
        }
        faults
    }

    /// `None` where no k is enough.
    fn short_lookahead(&self, short: &ShortLookahead) -> Option<Fault> {
        let target = self.branches(short.choice)[short.branch].target;
        let tokens = self.analysis.sets.expected(self.grammar, target);
        let fault = self.fault(Problem::Conflict, short.choice, tokens);
        short.least_k.map(|_| Fault { guards: Some(1), ..fault })
    }

    fn fault(&self, problem: Problem, choice: StateId, tokens: TokenSet) -> Fault {
        let resolved = self.grammar.group_of(choice).expect("a fault is among alternatives");
        let (rule, path) = self.shape.group_of(resolved.alternatives[0].node).clone();
        let group = tree::rule(self.rules, rule).body.at(&path).id;
        Fault { problem, rule, path, group, is_in_operators: false, tokens, guards: None }
    }

    fn branches(&self, choice: StateId) -> &[Branch] {
        &self.grammar[choice].choice().expect("a conflict is at a choice").branches
    }
}
