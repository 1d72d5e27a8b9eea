//! The three tables. They differ only in the tokens on which a state reduces.
//!
//! Take `S = A "x" | "q" A "y". A = "n".` and the item `A = "n" •`. SLR(1) reduces on FOLLOW(A).
//! LR(1) hands lookaheads along the moves, and has one state with "x" and another with "y". LALR(1)
//! hands them on in the same way, but unites all that reach one core.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::bnf::{NonterminalId, RuleId, Symbol};
use super::cores::{Core, CoreId, Item};
use super::{Automata, Budget, Method};
use crate::grammar::{TerminalId, TokenSet};

pub struct Table {
    pub method: Method,
    pub states: Vec<State>,
    /// Otherwise the limit was reached, and some moves lead to states that are not there.
    pub is_whole: bool,
    pub conflicts: Vec<Conflict>,
}

pub struct State {
    pub core: CoreId,
    /// For each item of the core's kernel. An SLR(1) state has none.
    pub lookaheads: Vec<TokenSet>,
    /// For each of the core's moves.
    pub targets: Vec<usize>,
    /// Sorted by rule.
    pub reductions: Vec<(RuleId, TokenSet)>,
}

/// A cell of a table that holds more than one action.
pub struct Conflict {
    pub state: usize,
    pub token: TerminalId,
    /// Whether one of them is a shift.
    pub shifts: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Shift(usize),
    /// By `RuleId::START`, it accepts.
    Reduce(RuleId),
}

/// The lookaheads of all items of a state.
pub struct Closure<'a> {
    automata: &'a Automata<'a>,
    core: &'a Core,
    kernel: &'a [TokenSet],
    /// All the rules of a predicted nonterminal have the same.
    predicted: BTreeMap<NonterminalId, TokenSet>,
}

impl<'a> Closure<'a> {
    pub fn new(automata: &'a Automata, core: CoreId, kernel: &'a [TokenSet]) -> Closure<'a> {
        let (bnf, core) = (&automata.bnf, &automata.cores[core.0]);
        let predicted = core.predicted.iter().map(|&it| (it, TokenSet::default())).collect();
        let mut closure = Closure { automata, core, kernel, predicted };
        let mut grown = BTreeSet::new();
        for &item in &core.kernel {
            grown.extend(closure.predict(item));
        }
        while let Some(nonterminal) = grown.pop_first() {
            for rule in bnf.rules_of(nonterminal) {
                grown.extend(closure.predict(Item { rule, dot: 0 }));
            }
        }
        closure
    }

    /// For `A = α • B β` with the lookahead a, gives FIRST(β a) to B. Returns B if that was news.
    fn predict(&mut self, item: Item) -> Option<NonterminalId> {
        let Automata { bnf, sets, .. } = self.automata;
        let Some(Symbol::Nonterminal(next)) = item.next(bnf) else { return None };
        let (mut tokens, is_nullable) = sets.first(&bnf[item.rule].right[item.dot + 1..]);
        if is_nullable {
            tokens.unite(self.lookahead(item));
        }
        grow(self.predicted.get_mut(&next)?, &tokens).then_some(next)
    }

    pub fn lookahead(&self, item: Item) -> &TokenSet {
        match self.core.kernel.binary_search(&item) {
            Ok(index) => &self.kernel[index],
            Err(_) => &self.predicted[&self.automata.bnf[item.rule].left],
        }
    }

    /// The lookaheads that a move from here hands to the kernel of its target.
    fn handed_to(&self, target: CoreId) -> impl Iterator<Item = &TokenSet> {
        let kernel = self.automata.cores[target.0].kernel.iter();
        kernel.map(|&item| self.lookahead(Item { dot: item.dot - 1, ..item }))
    }
}

/// Gives whether `set` has gained a token.
fn grow(set: &mut TokenSet, tokens: &TokenSet) -> bool {
    let before = set.len();
    set.unite(tokens);
    set.len() > before
}

impl Automata<'_> {
    pub(super) fn slr(&self) -> Table {
        let states = (0..self.cores.len()).map(CoreId).map(|core| {
            let follow = |item: Item| &self.sets.follow[self.bnf[item.rule].left.0];
            let reductions = self.reductions(core, follow);
            State { core, lookaheads: Vec::new(), targets: self.core_targets(core), reductions }
        });
        self.table(Method::Slr, states.collect(), true)
    }

    pub(super) fn lalr(&self) -> Table {
        let none = |core: &Core| vec![TokenSet::default(); core.kernel.len()];
        let mut kernels: Vec<_> = self.cores.iter().map(none).collect();
        kernels[0][0].insert(TerminalId::EOF);
        let mut grown = BTreeSet::from([CoreId(0)]);
        while let Some(core) = grown.pop_first() {
            let kernel = kernels[core.0].clone();
            let closure = Closure::new(self, core, &kernel);
            for &(_, target) in &self.cores[core.0].moves {
                for (set, tokens) in kernels[target.0].iter_mut().zip(closure.handed_to(target)) {
                    if grow(set, tokens) {
                        grown.insert(target);
                    }
                }
            }
        }
        let states = (0..).map(CoreId).zip(kernels).map(|(core, lookaheads)| {
            let closure = Closure::new(self, core, &lookaheads);
            let reductions = self.reductions(core, |item| closure.lookahead(item));
            State { core, lookaheads, targets: self.core_targets(core), reductions }
        });
        self.table(Method::Lalr, states.collect(), true)
    }

    pub(super) fn canonical(&self, mut budget: Budget) -> Table {
        let mut found = vec![(CoreId(0), vec![TokenSet::from_iter([TerminalId::EOF])])];
        let (mut known, mut states) = (HashMap::new(), Vec::new());
        while let Some((core, lookaheads)) = found.get_mut(states.len()) {
            let (core, lookaheads) = (*core, std::mem::take(lookaheads));
            if !budget.admits(self.cores[core.0].items(&self.bnf).count()) {
                break;
            }
            let closure = Closure::new(self, core, &lookaheads);
            let mut targets = Vec::new();
            for &(_, target) in &self.cores[core.0].moves {
                let key = (target, Vec::from_iter(closure.handed_to(target).cloned()));
                targets.push(*known.entry(key).or_insert_with_key(|key| {
                    found.push(key.clone());
                    found.len() - 1
                }));
            }
            let reductions = self.reductions(core, |item| closure.lookahead(item));
            states.push(State { core, lookaheads, targets, reductions });
        }
        let is_whole = states.len() == found.len();
        self.table(Method::Lr1, states, is_whole)
    }

    fn core_targets(&self, core: CoreId) -> Vec<usize> {
        self.cores[core.0].moves.iter().map(|(_, target)| target.0).collect()
    }

    fn reductions<'a>(
        &self,
        core: CoreId,
        lookahead: impl Fn(Item) -> &'a TokenSet,
    ) -> Vec<(RuleId, TokenSet)> {
        let ended = self.cores[core.0].items(&self.bnf).filter(|it| it.next(&self.bnf).is_none());
        let mut reductions: Vec<_> = ended.map(|it| (it.rule, lookahead(it).clone())).collect();
        reductions.sort_unstable();
        reductions
    }

    fn table(&self, method: Method, states: Vec<State>, is_whole: bool) -> Table {
        let mut conflicts = Vec::new();
        for (index, state) in states.iter().enumerate() {
            let shifted = self.shifted(state);
            let (mut taken, mut contested) = (shifted.clone(), TokenSet::default());
            for (_, tokens) in &state.reductions {
                contested.unite(&taken.intersection(tokens));
                taken.unite(tokens);
            }
            let conflict =
                |token| Conflict { state: index, token, shifts: shifted.contains(token) };
            conflicts.extend(contested.iter().map(conflict));
        }
        Table { method, states, is_whole, conflicts }
    }

    pub(super) fn moves<'s>(
        &'s self,
        state: &'s State,
    ) -> impl Iterator<Item = (Symbol, usize)> + 's {
        let symbols = self.cores[state.core.0].moves.iter().map(|(symbol, _)| *symbol);
        symbols.zip(state.targets.iter().copied())
    }

    pub(super) fn goto(&self, state: &State, symbol: Symbol) -> Option<usize> {
        self.moves(state).find(|(it, _)| *it == symbol).map(|(_, target)| target)
    }

    fn shifted(&self, state: &State) -> TokenSet {
        let terminals = self.moves(state).filter_map(|(symbol, _)| match symbol {
            Symbol::Terminal(terminal) => Some(terminal),
            Symbol::Nonterminal(_) => None,
        });
        terminals.collect()
    }

    /// The tokens on which a state has an action.
    pub(super) fn expected(&self, state: &State) -> TokenSet {
        let mut tokens = self.shifted(state);
        state.reductions.iter().for_each(|(_, lookahead)| tokens.unite(lookahead));
        tokens
    }

    /// A cell of the table, in the order in which yacc prefers them: a shift, then the earlier rule.
    pub(super) fn actions(&self, state: &State, token: TerminalId) -> Vec<Action> {
        let shift = self.goto(state, Symbol::Terminal(token)).map(Action::Shift);
        let reductions = state.reductions.iter().filter(|(_, tokens)| tokens.contains(token));
        shift.into_iter().chain(reductions.map(|(rule, _)| Action::Reduce(*rule))).collect()
    }
}
