//! Searches for one sentence that can be read through two branches of a choice. Two parsers start
//! there and read the same tokens until their stacks are equal; callers are put under both only when
//! one runs out of stack. The search is A*, by the length of the whole sentence.
//!
//! Take the option in `S = "if" S [ "else" S ] | "x"`. A stack is written as what it has yet to read.
//!
//! | step | with the option | without it |
//! | --- | --- | --- |
//! | fork | `"else" S` | nothing |
//! | one is empty, so the caller `"if" S` goes under both | `"else" S [ "else" S ]` | `[ "else" S ]` |
//! | the second takes its option | `"else" S [ "else" S ]` | `"else" S` |
//! | both read `"else"` and pass over `S` | `[ "else" S ]` | nothing |
//!
//! Now both can end, so the sentence is found: the shortest way to the caller, `if`, then the shortest
//! way from there to the choice, `if x`, and then what both have read, `else x`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::demand::Demand;
use super::derivation::{Derivation, Move};
use super::routes::{Routes, sample};
use super::validity::{self, Standard};
use crate::grammar::{ProductionId, StateId, Step, TokenSet};

/// What it costs to look into a production that both parsers call. It seldom helps: passing over it
/// together leads to the same stacks, unless the two end it at different tokens.
const LOOKING_INSIDE: u64 = 3;

/// So many pairs that are rejected at once count as one that is tried.
const REJECTS_FOR_ONE: usize = 16;
/// How many sentences may turn out to break a flag, a guard or a marker before a search gives up.
const MOST_CANDIDATES: usize = 24;

/// Tries at most `budget` pairs of parsers, and takes off it those that it has tried.
pub fn search(
    routes: &Routes,
    choice: StateId,
    forks: impl Iterator<Item = [usize; 2]>,
    standard: Standard,
    budget: &mut usize,
) -> Option<[Derivation; 2]> {
    let state = &routes.grammar[choice];
    let (branches, within) = (&state.choice()?.branches, state.owner?);
    let mut search = Search::new(routes, *budget);
    for fork in forks.take(*budget) {
        let stacks = fork.map(|branch| search.push(branches[branch].target, EMPTY));
        let demand = Demand::of(routes.grammar, routes.calls, choice, fork);
        search.offer(None, Advance::Fork(fork), Pair { stacks, within, demand }, 0);
    }
    let mut found = None;
    for _ in 0..MOST_CANDIDATES {
        let Some(goal) = search.run() else { break };
        let candidate = search.derivations(choice, goal);
        found = candidate.and_then(|both| validity::of_one_input(routes, both, standard));
        if found.is_some() {
            break;
        }
        search.go_past(goal);
    }
    *budget = budget.saturating_sub(search.work());
    found
}

/// An index into `Search::frames`. Equal stacks have equal indices.
type Stack = usize;

const EMPTY: Stack = 0;

/// The top of a stack, with what is known of the whole.
struct Frame {
    state: StateId,
    below: Stack,
    /// The fewest tokens that empty the stack.
    length: Option<u64>,
    is_nullable: bool,
    /// An index into `Search::sets`, which spares each frame a set of its own.
    first: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    stacks: [Stack; 2],
    /// The production that ends when a stack is empty.
    within: ProductionId,
    /// What the fork still asks of the callers of that.
    demand: Demand,
}

/// How a pair came from the one before it.
#[derive(Clone, Copy)]
enum Advance {
    Fork([usize; 2]),
    /// By the side that moves.
    One(usize, Move),
    Both(Move),
    /// Both take the shortest way through the same production.
    Pass,
    /// This call is put around both.
    Caller(StateId),
}

struct Visit {
    pair: Pair,
    /// Tokens read, those before the calls that were put around it, and penalties.
    cost: u64,
    parent: Option<usize>,
    advance: Advance,
}

struct Search<'a> {
    routes: &'a Routes<'a>,
    budget: usize,
    frames: Vec<Frame>,
    known_frames: FxHashMap<(StateId, Stack), Stack>,
    /// For a stack and a state, the stack that has that state below it all.
    extended: FxHashMap<(Stack, StateId), Stack>,
    sets: Vec<TokenSet>,
    set_numbers: FxHashMap<TokenSet, usize>,
    /// For a state and the set that shows through it from below, the set of both.
    unions: FxHashMap<(StateId, usize), usize>,
    visits: Vec<Visit>,
    /// How many pairs were looked at and found to have no token in common.
    rejected: usize,
    seen: FxHashSet<Pair>,
    /// Among equals the one with the least left to read goes first, and then the oldest.
    queue: BinaryHeap<Reverse<(u64, u64, usize)>>,
}

impl<'a> Search<'a> {
    fn new(routes: &'a Routes<'a>, budget: usize) -> Search<'a> {
        Search {
            routes,
            budget,
            frames: vec![Frame {
                state: StateId(0),
                below: EMPTY,
                length: Some(0),
                is_nullable: true,
                first: 0,
            }],
            known_frames: FxHashMap::default(),
            extended: FxHashMap::default(),
            sets: vec![TokenSet::default()],
            set_numbers: FxHashMap::default(),
            unions: FxHashMap::default(),
            visits: Vec::new(),
            rejected: 0,
            seen: FxHashSet::default(),
            queue: BinaryHeap::new(),
        }
    }

    fn work(&self) -> usize {
        self.visits.len() + self.rejected / REJECTS_FOR_ONE
    }

    /// Gives the visit at which the two parsers can end alike.
    fn run(&mut self) -> Option<usize> {
        while let Some(Reverse((_, left_to_read, visit))) = self.queue.pop() {
            let pair = self.visits[visit].pair;
            if pair.stacks[0] == pair.stacks[1] || left_to_read == 0 {
                return Some(visit);
            }
            if self.work() < self.budget && self.seen.insert(pair) {
                self.advance(visit, pair);
            }
        }
        None
    }

    /// Goes on from a goal whose sentence was invalid: under other callers, or by other branches.
    fn go_past(&mut self, goal: usize) {
        let pair = self.visits[goal].pair;
        if self.work() < self.budget && self.seen.insert(pair) {
            self.add_callers(goal, pair);
            if pair.stacks[0] != pair.stacks[1] && !pair.stacks.contains(&EMPTY) {
                self.advance(goal, pair);
            }
        }
    }

    fn advance(&mut self, visit: usize, pair: Pair) {
        if pair.stacks.contains(&EMPTY) {
            return self.add_callers(visit, pair);
        }
        let Routes { grammar, sets, calls, .. } = self.routes;
        let tops = pair.stacks.map(|stack| self.frames[stack].state);
        let below = pair.stacks.map(|stack| self.frames[stack].below);
        if let Some((side, choice)) = (0..2).find_map(|it| Some((it, grammar[tops[it]].choice()?)))
        {
            for (index, branch) in choice.branches.iter().enumerate() {
                if self.excludes(branch.target, pair.stacks[1 - side]) {
                    self.rejected += 1;
                    continue;
                }
                let mut pair = pair;
                pair.stacks[side] = self.push(branch.target, below[side]);
                self.offer(Some(visit), Advance::One(side, Move::Branch(index)), pair, 0);
            }
            return;
        }
        let mut after = pair;
        for side in 0..2 {
            let next = grammar[tops[side]].next().expect("a top is neither a choice nor an end");
            after.stacks[side] = self.push(next, below[side]);
        }
        let callees = tops.map(|top| grammar[top].callee());
        // The production that can begin with the other is entered, so that the two may meet.
        let outer = (0..2).filter_map(|side| Some((side, callees[side]?)));
        let Some((side, callee)) = outer.min_by_key(|(_, callee)| calls.ranks[callee.index()])
        else {
            if let Some(token) = sample(&sets.first(tops[0]).intersection(sets.first(tops[1]))) {
                self.offer(Some(visit), Advance::Both(Move::Read(token)), after, 1);
            }
            return;
        };
        let (entry, mut penalty) = (grammar[callee].entry, 0);
        if let Some(length) = self.routes.length(entry).filter(|_| callees[0] == callees[1]) {
            self.offer(Some(visit), Advance::Pass, after, length);
            penalty = LOOKING_INSIDE;
        }
        let mut inside = pair;
        inside.stacks[side] = self.push(entry, after.stacks[side]);
        self.offer(Some(visit), Advance::One(side, Move::Enter), inside, penalty);
    }

    fn add_callers(&mut self, visit: usize, pair: Pair) {
        let routes = self.routes;
        let waiting = pair.stacks.iter().position(|&it| it == EMPTY).map(|it| pair.stacks[1 - it]);
        for &call in &routes.calls.callers[pair.within.index()] {
            let state = &routes.grammar[call];
            let Some((within, next)) = state.owner.zip(state.next()) else { continue };
            if self.work() >= self.budget {
                break;
            } else if waiting.is_some_and(|stack| self.excludes(next, stack)) {
                self.rejected += 1;
            } else if let Some(before) = routes.length_before(call)
                && let Some(demand) = pair.demand.through(routes.grammar, call)
            {
                let stacks = pair.stacks.map(|stack| self.put_under(stack, next));
                let outer = Pair { stacks, within, demand };
                self.offer(Some(visit), Advance::Caller(call), outer, before);
            }
        }
    }

    /// Whether a parser at `state` and one with `stack` must both read a token, and can share none.
    fn excludes(&self, state: StateId, stack: Stack) -> bool {
        let (sets, frame) = (self.routes.sets, &self.frames[stack]);
        !sets.is_nullable(state)
            && !frame.is_nullable
            && !sets.first(state).intersects(&self.sets[frame.first])
    }

    fn offer(&mut self, parent: Option<usize>, advance: Advance, pair: Pair, price: u64) {
        let [one, other] = pair.stacks.map(|stack| &self.frames[stack]);
        let Some(lengths) = one.length.zip(other.length) else { return };
        let follow = self.routes.sets.follow(pair.within);
        let [first, second] = [one, other].map(|frame| &self.sets[frame.first]);
        let can_agree = (one.is_nullable && other.is_nullable)
            || first.intersects(second)
            || (one.is_nullable && second.intersects(follow))
            || (other.is_nullable && first.intersects(follow));
        self.rejected += usize::from(!can_agree);
        if can_agree && !self.seen.contains(&pair) {
            let cost = price.saturating_add(parent.map_or(0, |parent| self.visits[parent].cost));
            let left_to_read = lengths.0.max(lengths.1);
            let around = self.routes.length_around(pair.within);
            let whole = cost.saturating_add(left_to_read).saturating_add(around);
            self.queue.push(Reverse((whole, left_to_read, self.visits.len())));
            self.visits.push(Visit { pair, cost, parent, advance });
        }
    }

    /// The end of a production is never kept, so that a call in last place leaves no trace.
    fn push(&mut self, state: StateId, below: Stack) -> Stack {
        if matches!(self.routes.grammar[state].step, Step::Return) {
            return below;
        }
        if let Some(&known) = self.known_frames.get(&(state, below)) {
            return known;
        }
        let (is_nullable, rest) = (self.routes.sets.is_nullable(state), &self.frames[below]);
        let lengths = self.routes.length(state).zip(rest.length);
        let length = lengths.map(|(own, rest)| own.saturating_add(rest));
        let (shows, is_nullable) =
            (if is_nullable { rest.first } else { 0 }, is_nullable && rest.is_nullable);
        let first = self.union(state, shows);
        self.frames.push(Frame { state, below, length, is_nullable, first });
        self.known_frames.insert((state, below), self.frames.len() - 1);
        self.frames.len() - 1
    }

    /// The number of the set that joins what `state` begins with and the set `other`.
    fn union(&mut self, state: StateId, other: usize) -> usize {
        *self.unions.entry((state, other)).or_insert_with(|| {
            let mut union = self.routes.sets.first(state).clone();
            union.unite(&self.sets[other]);
            *self.set_numbers.entry(union).or_insert_with_key(|union| {
                self.sets.push(union.clone());
                self.sets.len() - 1
            })
        })
    }

    fn put_under(&mut self, mut stack: Stack, bottom: StateId) -> Stack {
        if matches!(self.routes.grammar[bottom].step, Step::Return) {
            return stack;
        }
        let mut tops = Vec::new();
        let mut new = loop {
            match self.extended.get(&(stack, bottom)) {
                Some(&known) => break known,
                None if stack == EMPTY => break self.push(bottom, EMPTY),
                None => tops.push(stack),
            }
            stack = self.frames[stack].below;
        };
        for top in tops.into_iter().rev() {
            new = self.push(self.frames[top].state, new);
            self.extended.insert((top, bottom), new);
        }
        new
    }

    fn derivations(&self, choice: StateId, goal: usize) -> Option<[Derivation; 2]> {
        let path: Vec<usize> =
            std::iter::successors(Some(goal), |&visit| self.visits[visit].parent).collect();
        let (mut moves, mut calls) = ([Vec::new(), Vec::new()], Vec::new());
        let demand = self.visits[*path.last()?].pair.demand;
        for &visit in path.iter().rev() {
            match self.visits[visit].advance {
                Advance::Fork(branches) => moves = branches.map(|it| vec![Move::Fork(it)]),
                Advance::One(side, step) => moves[side].push(step),
                Advance::Both(step) => moves.iter_mut().for_each(|it| it.push(step)),
                Advance::Pass => {
                    moves.iter_mut().for_each(|it| it.extend([Move::Enter, Move::Finish]))
                }
                Advance::Caller(call) => calls.push(call),
            }
        }
        let (root, prefix) = self.routes.prefix(choice, demand, &calls)?;
        let [one, other] =
            moves.map(|rest| Derivation::new(self.routes, root, &[&prefix[..], &rest].concat()));
        Some([one?, other?])
    }
}
