//! Shortest ways through the grammar, as moves: from an entry symbol to a choice, and from one of
//! its branches on to a given token. All are found by Dijkstra's algorithm.

use std::cell::{Cell, OnceCell};
use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::demand::Demand;
use super::derivation::{Derivation, Move};
use crate::analysis::{Analysis, Calls, Decision, Lookaheads, Resolvers, Sets, Shortest, decide};
use crate::grammar::{Grammar, ProductionId, StateId, Step, TerminalId, TokenSet};

/// The length that is put on a way that examples should avoid.
const DETOUR: u64 = 1 << 24;
/// That of a flag or a guard, which may not hold where an example passes it.
const CONDITION: u64 = 3;
/// How many steps all the examples of a grammar may take to find and to play.
const STEPS_FOR_ALL: usize = 20_000_000;

pub struct Routes<'g> {
    pub grammar: &'g Grammar,
    pub sets: &'g Sets,
    pub calls: &'g Calls,
    pub lookaheads: &'g Lookaheads,
    pub analysis: &'g Analysis,
    /// By tokens alone, so that it reads none where none need be read.
    pub emptiest: &'g Shortest,
    /// Whether the choices within empty productions can make a derivation invalid.
    pub judges_turns: bool,
    /// It avoids an `ANY` that matches nothing, and an `EOF`, after which nothing can be read.
    pub shortest: Shortest,
    /// By state: the length of the shortest way to it from the start of its production, and the
    /// state before it on that way.
    approaches: Vec<Option<(u64, Option<StateId>)>>,
    /// By production: its smallest surroundings, and the call in them unless it is their root.
    surroundings: Vec<(Surroundings, Option<StateId>)>,
    steps_left: Cell<usize>,
    decisions: OnceCell<Vec<Option<Decision>>>,
}

/// The tokens of a sentence that stand around a production.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Surroundings {
    before: u64,
    after: u64,
}

impl Surroundings {
    fn and(self, other: Surroundings) -> Surroundings {
        let before = self.before.saturating_add(other.before);
        Surroundings { before, after: self.after.saturating_add(other.after) }
    }
}

impl<'g> Routes<'g> {
    pub fn new(grammar: &'g Grammar, analysis: &'g Analysis) -> Routes<'g> {
        let Analysis { sets, calls, lookaheads, shortest: emptiest, .. } = analysis;
        let shortest = Shortest::weighted(
            grammar,
            |any| if sets.first(any).is_empty() { DETOUR } else { 1 },
            |branch| {
                if is_eof(grammar, branch.target) {
                    DETOUR
                } else {
                    CONDITION * branch.conditions.len() as u64
                }
            },
        );
        let (approaches, surroundings, steps_left) =
            (Vec::new(), Vec::new(), Cell::new(STEPS_FOR_ALL));
        let mut branches = grammar.choices().flat_map(|(_, choice)| &choice.branches);
        let judges_turns =
            !analysis.predicted.is_empty() || branches.any(|it| !it.conditions.is_empty());
        let decisions = OnceCell::new();
        let mut routes = Routes {
            grammar,
            sets,
            calls,
            lookaheads,
            analysis,
            emptiest,
            judges_turns,
            shortest,
            approaches,
            surroundings,
            steps_left,
            decisions,
        };
        routes.approaches = routes.find_approaches();
        routes.surroundings = routes.find_surroundings();
        routes
    }

    /// Two sentences with a shortest common prefix before `choice`, which go on with `token`, one
    /// through each of the branches.
    pub fn example(
        &self,
        choice: StateId,
        branches: [usize; 2],
        token: TerminalId,
    ) -> Option<[Derivation; 2]> {
        let owner = self.grammar[choice].owner?;
        let targets = &self.grammar[choice].choice()?.branches;
        let own_ways = branches.map(|branch| self.way_to_token(targets[branch].target, token));
        let demand = Demand::of(self.grammar, self.calls, choice, branches);
        let (mut calls, mut way_out) = (Vec::new(), Vec::new());
        if own_ways.iter().any(Option::is_none) {
            calls = self.calls_before_token(owner, demand, token)?;
            way_out = vec![Move::Finish; calls.len()];
            way_out.extend(self.way_to_token(self.grammar[*calls.last()?].next()?, token)?);
        }
        let (root, prefix) = self.prefix(choice, demand, &calls)?;
        let [one, other] = [0, 1].map(|side| {
            let rest = own_ways[side].as_ref().unwrap_or(&way_out);
            Derivation::new(
                self,
                root,
                &[&prefix[..], &[Move::Fork(branches[side])], rest].concat(),
            )
        });
        Some([one?, other?]).filter(|both| both.iter().all(|it| it.next_token() == token))
    }

    /// The root of a sentence, and the moves from there through `calls` (innermost first) to `state`.
    /// Unless the outermost is the call of an entry symbol, its smallest surroundings go around it.
    pub fn prefix(
        &self,
        state: StateId,
        demand: Demand,
        calls: &[StateId],
    ) -> Option<(ProductionId, Vec<Move>)> {
        let mut stops = [&[state], calls].concat();
        let demand = calls.iter().try_fold(demand, |it, &call| it.through(self.grammar, call))?;
        if let Some(outermost) = self.grammar[*stops.last()?].owner {
            stops.extend(self.calls_that_grant(outermost, demand).into_iter().flatten());
        }
        let is_whole = stops.pop_if(|call| self.grammar[*call].owner.is_none()).is_some();
        let mut root = self.grammar[*stops.last()?].owner?;
        while let Some(call) = self.surroundings[root.index()].1.filter(|_| !is_whole) {
            self.spend_step()?;
            stops.push(call);
            root = self.grammar[call].owner?;
        }
        let mut moves = Vec::new();
        for mut stop in stops {
            while let Some(earlier) = self.approaches[stop.index()]?.1 {
                self.push_backwards(earlier, stop, &mut moves)?;
                stop = earlier;
            }
            moves.push(Move::Enter);
        }
        moves.pop();
        moves.reverse();
        Some((root, moves))
    }

    /// The fewest calls, innermost first, that leave nothing of what `production` demands.
    fn calls_that_grant(&self, production: ProductionId, demand: Demand) -> Option<Vec<StateId>> {
        let mut work = VecDeque::from([(production, demand, Vec::new())]);
        let mut seen = FxHashSet::default();
        loop {
            let (callee, demand, calls) = work.pop_front()?;
            if demand == Demand::default() {
                return Some(calls);
            }
            for &call in &self.calls.callers[callee.index()] {
                self.spend_step()?;
                let Some(outer) = demand.through(self.grammar, call) else { continue };
                let owner = self.grammar[call].owner.unwrap_or(callee);
                if !self.grammar[call].is_in_guard && seen.insert((owner, outer)) {
                    work.push_back((owner, outer, [&calls[..], &[call]].concat()));
                }
            }
        }
    }

    pub fn decision(&self, choice: StateId) -> &Decision {
        let all =
            self.decisions.get_or_init(|| decide(self.grammar, self.analysis, Resolvers::Called));
        all[choice.index()].as_ref().expect("each choice has a decision")
    }

    /// `None` once the examples have had all their steps.
    pub fn spend_step(&self) -> Option<()> {
        self.steps_left.set(self.steps_left.get().checked_sub(1)?);
        Some(())
    }

    /// The tokens from `state` to the end of its production.
    pub fn length(&self, state: StateId) -> Option<u64> {
        self.shortest.length(state)
    }

    /// The tokens from the start of its production to `state`.
    pub fn length_before(&self, state: StateId) -> Option<u64> {
        Some(self.approaches[state.index()]?.0)
    }

    /// The tokens around `production` in its shortest sentence.
    pub fn length_around(&self, production: ProductionId) -> u64 {
        let (Surroundings { before, after }, _) = self.surroundings[production.index()];
        before.saturating_add(after)
    }

    pub fn is_empty(&self, production: ProductionId) -> bool {
        self.sets.is_nullable(self.grammar[production].entry)
    }

    /// A token that a terminal or an `ANY` reads.
    pub fn token_at(&self, state: StateId) -> Option<TerminalId> {
        sample(self.sets.first(state))
    }

    /// The steps within a production, each with the tokens that it takes.
    fn steps(&self, state: StateId) -> impl Iterator<Item = (StateId, u64)> {
        let (step, branches) = match &self.grammar[state].step {
            Step::Terminal { next, terminal: TerminalId::EOF, .. } => {
                (Some((*next, DETOUR)), &[][..])
            }
            Step::Terminal { next, .. } | Step::Any { next } => {
                (self.token_at(state).map(|_| (*next, 1)), &[][..])
            }
            Step::Call { callee, next, .. } => {
                (self.length(self.grammar[*callee].entry).map(|length| (*next, length)), &[][..])
            }
            Step::Choice(choice) => (None, &choice.branches[..]),
            Step::Return => (None, &[][..]),
        };
        step.into_iter().chain(branches.iter().map(|branch| (branch.target, 0)))
    }

    /// Adds the moves of the step between two states of a production, last one first.
    fn push_backwards(&self, from: StateId, to: StateId, moves: &mut Vec<Move>) -> Option<()> {
        self.spend_step()?;
        match &self.grammar[from].step {
            Step::Call { .. } => moves.extend([Move::Finish, Move::Enter]),
            Step::Choice(choice) => {
                moves.push(Move::Branch(choice.branches.iter().position(|it| it.target == to)?));
            }
            _ => moves.push(Move::Read(self.token_at(from)?)),
        }
        Some(())
    }

    fn find_approaches(&self) -> Vec<Option<(u64, Option<StateId>)>> {
        let mut approaches = vec![None; self.grammar.states.len()];
        let mut offers = BinaryHeap::new();
        for production in &self.grammar.productions {
            offers.push(Reverse((0, production.entry, None)));
            while let Some(Reverse((length, state, earlier))) = offers.pop() {
                if approaches[state.index()].is_none() {
                    approaches[state.index()] = Some((length, earlier));
                    offers.extend(self.steps(state).map(|(next, tokens)| {
                        Reverse((tokens.saturating_add(length), next, Some(state)))
                    }));
                }
            }
        }
        approaches
    }

    /// What stands around a call in its own production.
    fn around_call(&self, call: StateId) -> Option<Surroundings> {
        let after = self.length(self.grammar[call].next()?)?;
        Some(Surroundings { before: self.length_before(call)?, after })
    }

    /// The start symbol is the best root, then another entry symbol, then the production itself.
    fn as_root(&self, production: ProductionId) -> Surroundings {
        let before = match self.grammar.entries.iter().position(|it| it.production == production) {
            Some(0) => 0,
            Some(_) => DETOUR,
            None => DETOUR * DETOUR,
        };
        Surroundings { before, after: 0 }
    }

    fn find_surroundings(&self) -> Vec<(Surroundings, Option<StateId>)> {
        let count = self.grammar.productions.len();
        let mut made_by = vec![Vec::new(); count];
        for (callee, _) in self.grammar.productions() {
            for &call in &self.calls.callers[callee.index()] {
                if let Some((owner, around)) = self.grammar[call].owner.zip(self.around_call(call))
                {
                    made_by[owner.index()].push((call, callee, around));
                }
            }
        }
        let roots = self.grammar.productions().map(|(id, _)| Reverse((self.as_root(id), None, id)));
        let mut offers: BinaryHeap<_> = roots.collect();
        let mut found = vec![None; count];
        while let Some(Reverse((outer, call, production))) = offers.pop() {
            if found[production.index()].is_none() {
                found[production.index()] = Some((outer, call));
                let calls = made_by[production.index()].iter();
                offers.extend(calls.map(|&(call, callee, around)| {
                    Reverse((outer.and(around), Some(call), callee))
                }));
            }
        }
        found.into_iter().flatten().collect()
    }

    /// The calls, innermost first, that end with `production` and after the last of which `token`
    /// comes. For `EOF` that may be the call of an entry symbol.
    fn calls_before_token(
        &self,
        production: ProductionId,
        demand: Demand,
        token: TerminalId,
    ) -> Option<Vec<StateId>> {
        // For each production that can end with the first: the call in it through which it does.
        let mut inner_calls: FxHashMap<ProductionId, Option<StateId>> = FxHashMap::default();
        let mut best: Option<(Surroundings, StateId)> = None;
        let mut offers =
            BinaryHeap::from([Reverse((Surroundings::default(), production, None, demand))]);
        while let Some(Reverse((inner, callee, inner_call, demand))) = offers.pop() {
            let Entry::Vacant(entry) = inner_calls.entry(callee) else { continue };
            entry.insert(inner_call);
            for &call in &self.calls.callers[callee.index()] {
                self.spend_step()?;
                let next = self.grammar[call].next()?;
                let Some(outer) = demand.through(self.grammar, call) else { continue };
                let whole = match (self.grammar[call].owner, self.around_call(call)) {
                    (None, _) => inner.and(self.as_root(callee)),
                    (Some(_), None) => continue,
                    (Some(owner), Some(around)) => {
                        if self.sets.is_nullable(next) {
                            offers.push(Reverse((inner.and(around), owner, Some(call), outer)));
                        }
                        inner.and(around).and(self.surroundings[owner.index()].0)
                    }
                };
                if self.sets.first(next).contains(token) && best.is_none_or(|it| whole < it.0) {
                    best = Some((whole, call));
                }
            }
        }
        let inner = |call: &StateId| inner_calls[&self.grammar[*call].callee()?];
        let mut calls: Vec<_> = std::iter::successors(Some(best?.1), inner).collect();
        calls.reverse();
        Some(calls)
    }

    /// The moves from `start` that read `token` first and leave the least to be read after it.
    fn way_to_token(&self, start: StateId, token: TerminalId) -> Option<Vec<Move>> {
        let mut earlier: FxHashMap<StateId, Option<StateId>> = FxHashMap::default();
        // The whole length, the state, the state before it, and the length of what waits in callers.
        let mut offers = BinaryHeap::from([Reverse((0, start, None, 0u64))]);
        let mut reader = loop {
            self.spend_step()?;
            let Reverse((_, state, before, waiting)) = offers.pop()?;
            let Entry::Vacant(entry) = earlier.entry(state) else { continue };
            entry.insert(before);
            let mut offer = |next: StateId, waiting: u64| {
                if let Some(length) = self.length(next)
                    && self.sets.first(next).contains(token)
                {
                    let whole = length.max(1).saturating_add(waiting);
                    offers.push(Reverse((whole, next, Some(state), waiting)));
                }
            };
            match self.grammar[state].step {
                Step::Terminal { .. } | Step::Any { .. }
                    if self.sets.first(state).contains(token) =>
                {
                    break state;
                }
                Step::Call { callee, next, .. } => {
                    if let Some(length) = self.length(next) {
                        offer(self.grammar[callee].entry, waiting.saturating_add(length));
                    }
                }
                _ => {}
            }
            self.emptiest.skips(self.grammar, state).for_each(|next| offer(next, waiting));
        };
        let mut moves = vec![Move::Read(token)];
        while let Some(before) = earlier[&reader] {
            match self.grammar[before].step {
                Step::Call { callee, next, .. } if next != reader || !self.is_empty(callee) => {
                    moves.push(Move::Enter);
                }
                _ => self.push_backwards(before, reader, &mut moves)?,
            }
            reader = before;
        }
        moves.reverse();
        Some(moves)
    }
}

fn is_eof(grammar: &Grammar, state: StateId) -> bool {
    matches!(grammar[state].step, Step::Terminal { terminal: TerminalId::EOF, .. })
}

/// A token of the set that the grammar itself defines, if there is one.
pub fn sample(tokens: &TokenSet) -> Option<TerminalId> {
    tokens.iter().find(|&token| token > TerminalId::UNCLOSED).or(tokens.iter().next())
}
