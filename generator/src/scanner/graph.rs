//! A DFA over the symbols of the alphabet while it is being built: found by a search, then minimised.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::alphabet::{ASCII, Alphabet};
use crate::runtime::dfa;

pub const DEAD: usize = dfa::DEAD as usize;
pub const START: usize = dfa::START as usize;

/// No edge leads to `START`.
pub struct Graph<Label> {
    /// For each state, the next one on each symbol.
    pub rows: Vec<Vec<usize>>,
    pub labels: Vec<Label>,
}

impl<Key: Copy + Eq + Hash> Graph<Key> {
    /// The states that `step` reaches from `start`, labelled with their keys, unless they pass `limit`.
    /// They are numbered in the order of their shortest and most readable texts.
    pub fn explore(
        alphabet: &Alphabet,
        [dead, start]: [Key; 2],
        limit: usize,
        step: impl Fn(Key, usize) -> Key,
    ) -> Option<Graph<Key>> {
        let mut graph = Graph { rows: vec![vec![DEAD; alphabet.len()]], labels: vec![dead, start] };
        let mut numbers = FxHashMap::default();
        while let Some(&key) = graph.labels.get(graph.rows.len()) {
            let mut row = vec![DEAD; alphabet.len()];
            let mut last = (dead, DEAD);
            for &symbol in &alphabet.readable_first {
                let next = step(key, symbol);
                if next == dead {
                    continue;
                } else if next != last.0 {
                    let number = numbers.entry(next).or_insert_with(|| {
                        graph.labels.push(next);
                        graph.labels.len() - 1
                    });
                    last = (next, *number);
                }
                row[symbol] = last.1;
            }
            graph.rows.push(row);
            if graph.labels.len() > limit {
                return None;
            }
        }
        Some(graph)
    }
}

impl Graph<bool> {
    pub fn of_any_character(alphabet: &Alphabet) -> Graph<bool> {
        let rows = [DEAD, START + 1, DEAD].map(|next| vec![next; alphabet.len()]);
        Graph { rows: rows.into(), labels: vec![false, false, true] }
    }

    /// For each byte, whether a text that leads anywhere can begin with it.
    pub fn first_bytes(&self, alphabet: &Alphabet) -> [bool; 256] {
        let begins = |symbol: usize| self.rows[START][symbol] != DEAD;
        let beyond_ascii = (ASCII..alphabet.len()).any(begins);
        std::array::from_fn(|byte| if byte < ASCII { begins(byte) } else { beyond_ascii })
    }
}

impl Graph<u16> {
    /// Gives each state the number of its group, in which all lead to the same labels on any text.
    pub fn equivalent_states(&self) -> Vec<usize> {
        let mut sources = vec![BTreeSet::new(); self.rows.len()];
        for (state, row) in self.rows.iter().enumerate() {
            for run in row.chunk_by(|a, b| a == b) {
                sources[run[0]].insert(state);
            }
        }
        let mut first_groups = BTreeMap::new();
        let mut groups = Vec::new();
        for (state, label) in self.labels.iter().enumerate() {
            let fresh = first_groups.len();
            groups.push(*first_groups.entry((state == START, label)).or_insert(fresh));
        }
        let mut sizes = vec![0; first_groups.len()];
        groups.iter().for_each(|&group| sizes[group] += 1);

        // Moore's method, but a round looks only at the states with a successor that has just moved.
        let mut unsettled: BTreeSet<usize> = (START..groups.len()).collect();
        while !unsettled.is_empty() {
            let mut splits: BTreeMap<_, Vec<usize>> = BTreeMap::new();
            for state in std::mem::take(&mut unsettled) {
                let row: Vec<usize> = self.rows[state].iter().map(|&next| groups[next]).collect();
                splits.entry((groups[state], row)).or_default().push(state);
            }
            for ((group, row), states) in splits {
                // The dead state never moves, since nearly every state leads to it.
                let is_dead = group == DEAD && row.iter().all(|&next| next == DEAD);
                if !is_dead && states.len() < sizes[group] {
                    sizes[group] -= states.len();
                    for &state in &states {
                        groups[state] = sizes.len();
                        unsettled.extend(&sources[state]);
                    }
                    sizes.push(states.len());
                }
            }
        }
        groups
    }
}

impl<Label> Graph<Label> {
    pub fn map<New>(self, label: impl FnMut(Label) -> New) -> Graph<New> {
        Graph { rows: self.rows, labels: self.labels.into_iter().map(label).collect() }
    }

    pub fn run(&self, alphabet: &Alphabet, text: &str) -> usize {
        text.chars().fold(START, |state, character| self.rows[state][alphabet.symbol(character)])
    }

    /// The shortest and most readable text of each state.
    pub fn texts(&self, alphabet: &Alphabet) -> Texts {
        let mut last_steps = vec![None; self.rows.len()];
        for (state, row) in self.rows.iter().enumerate() {
            for &symbol in &alphabet.readable_first {
                last_steps[row[symbol]].get_or_insert((state, alphabet.characters[symbol]));
            }
        }
        last_steps[DEAD] = None;
        Texts { last_steps }
    }
}

/// A tree of texts: each is an earlier one and a character more, or else empty.
pub struct Texts {
    pub last_steps: Vec<Option<(usize, char)>>,
}

impl Texts {
    pub fn get(&self, index: usize) -> String {
        let steps = std::iter::successors(self.last_steps[index], |step| self.last_steps[step.0]);
        let backwards: Vec<char> = steps.map(|step| step.1).collect();
        backwards.into_iter().rev().collect()
    }
}
