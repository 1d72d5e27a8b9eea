//! Fits the DFA's edges to Rust, which has no `goto`: each becomes nesting, a `break` or a `continue`.
//! The method is Ramsey's (Beyond Relooper, 2022). An edge that fits none of them is left to the table.

use crate::digraph::{self, Edge};
use crate::runtime::dfa::{DEAD, NOTHING, START};
use crate::scanner::{Dfa, Vocabulary};

/// Only so many states become code, and only so far from the start, to keep rustc quick.
const MOST_STATES: usize = 300;
const MOST_STEPS: usize = 24;

/// Where a byte leads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    /// The match ends before the byte.
    End,
    State(u16),
    Table,
}

pub enum Jump {
    /// The code of the state stands in place.
    Nest,
    Break,
    Continue,
}

#[derive(Clone, Default)]
pub struct State {
    /// The target of each byte, or nothing if no byte goes on or the state is no code.
    pub targets: Vec<Target>,
    pub is_loop: bool,
    /// The states that several ways lead to, all through this one. Their code follows its, in this order.
    pub joins: Vec<u16>,
    /// Its place in reverse postorder: an edge to no later state closes a cycle.
    order: usize,
    forward_edges: usize,
}

pub struct Flow<'a> {
    pub dfa: &'a Dfa,
    /// `None` for the DFA of a soft token.
    pub vocabulary: Option<&'a Vocabulary>,
    states: Vec<State>,
    after_match: Vec<bool>,
}

impl<'a> Flow<'a> {
    pub fn new(dfa: &'a Dfa, vocabulary: Option<&'a Vocabulary>) -> Flow<'a> {
        let (mut states, edges) = near_states(dfa);
        let (start, successors) = (usize::from(START), digraph::successors(states.len(), &edges));
        let mut order = digraph::postorder(&successors, [start]);
        order.reverse();
        for (position, &node) in order.iter().enumerate() {
            states[node].order = position;
        }
        let dominators = digraph::dominators(&successors, start);
        for (from, to) in edges.into_iter().map(|(from, to)| (from as usize, to as usize)) {
            if states[to].order > states[from].order {
                states[to].forward_edges += 1;
            } else if std::iter::successors(Some(from), |&node| dominators[node])
                .any(|node| node == to)
            {
                states[to].is_loop = true;
            } else {
                let irreducible = states[from]
                    .targets
                    .iter_mut()
                    .filter(|target| **target == Target::State(to as u16));
                irreducible.for_each(|target| *target = Target::Table);
            }
        }
        for node in order {
            if let Some(dominator) = dominators[node]
                && states[node].forward_edges > 1
            {
                states[dominator].joins.push(node as u16);
            }
        }
        Flow { dfa, vocabulary, states, after_match: dfa.after_match() }
    }

    /// Whether a match that ends in `state` needs no retreat: it accepts, or a soft token fails there.
    pub fn is_final(&self, state: u16) -> bool {
        self.dfa.accept(state) != NOTHING
            || self.vocabulary.is_none() && !self.after_match[usize::from(state)]
    }

    pub fn state(&self, state: u16) -> &State {
        &self.states[usize::from(state)]
    }

    /// The ranges of bytes that lead from `state` to `target`.
    pub fn bytes(&self, state: u16, target: Target) -> Vec<(u8, u8)> {
        super::bytes::ranges(|byte| self.state(state).targets[usize::from(byte)] == target)
    }

    /// Whether `to` is reached from `from` alone, and once: it needs no label and no loop.
    pub fn is_passage(&self, from: u16, to: u16) -> bool {
        let State { targets, is_loop, joins, .. } = self.state(to);
        matches!(self.jump(from, to), Jump::Nest)
            && !is_loop
            && joins.is_empty()
            && !targets.contains(&Target::State(to))
    }

    pub fn jump(&self, from: u16, to: u16) -> Jump {
        match self.state(to) {
            to if to.forward_edges == 0 => Jump::Nest,
            to if to.order <= self.state(from).order => Jump::Continue,
            to if to.forward_edges > 1 => Jump::Break,
            _ => Jump::Nest,
        }
    }
}

/// The states with their targets, and the edges between those that read a byte, but for self-loops.
fn near_states(dfa: &Dfa) -> (Vec<State>, Vec<Edge>) {
    let mut states = vec![State::default(); dfa.states()];
    let mut edges = Vec::new();
    let mut is_found = vec![false; dfa.states()];
    let mut found = vec![(START, 0)];
    let mut index = 0;
    while let Some(&(state, steps)) = found.get(index) {
        let (mut targets, first_edge) = (targets(dfa, state), edges.len());
        for run in targets.chunk_by_mut(|a, b| a == b) {
            let Target::State(next) = run[0] else { continue };
            if next == state || dfa.row(next).is_empty() {
                continue;
            }
            if !is_found[usize::from(next)] {
                if steps == MOST_STEPS || found.len() == MOST_STATES {
                    run.fill(Target::Table);
                    continue;
                }
                is_found[usize::from(next)] = true;
                found.push((next, steps + 1));
            }
            let edge = (u32::from(state), u32::from(next));
            if !edges[first_edge..].contains(&edge) {
                edges.push(edge);
            }
        }
        states[usize::from(state)].targets = targets;
        index += 1;
    }
    (states, edges)
}

fn targets(dfa: &Dfa, state: u16) -> Vec<Target> {
    let target = |next| if next == DEAD { Target::End } else { Target::State(next) };
    let mut targets: Vec<_> =
        ('\0'..='\x7f').map(|character| target(dfa.table().step(state, character))).collect();
    // Code reads a non-ASCII character only if the run of the next state takes its other bytes.
    let beyond_ascii = match beyond_ascii(dfa, state) {
        Some(next) if beyond_ascii(dfa, next) == Some(next) => target(next),
        _ => Target::Table,
    };
    targets.resize(256, beyond_ascii);
    targets
}

/// The state that every non-ASCII character leads to, if there is one.
fn beyond_ascii(dfa: &Dfa, state: u16) -> Option<u16> {
    let row = dfa.row(state);
    let mut nexts = dfa
        .table()
        .ranges
        .iter()
        .map(|range| row.get(usize::from(range.1)).copied().unwrap_or(DEAD));
    let first = nexts.next()?;
    nexts.all(|next| next == first).then_some(first)
}
