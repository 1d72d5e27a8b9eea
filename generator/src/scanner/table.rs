//! The finished form of a DFA: minimal, with one column for all the symbols that it treats alike.

use rustc_hash::FxHashMap;

use super::alphabet::{ASCII, Alphabet};
use super::graph::{DEAD, Graph, START};
use crate::digraph::{self, Edge};
use crate::runtime::dfa::{self, NOTHING, Table};

/// What a `Table` borrows.
pub struct Dfa {
    ascii: [u16; ASCII],
    ranges: Vec<(u32, u16)>,
    columns: usize,
    rows: Vec<u16>,
    accepts: Vec<u16>,
}

impl Dfa {
    /// `graph` has no more states than a `u16` counts.
    pub(super) fn new(alphabet: &Alphabet, graph: &Graph<u16>) -> Dfa {
        let groups = graph.equivalent_states();
        let is_leaf = |state: usize| graph.rows[state].iter().all(|&next| groups[next] == DEAD);

        // One state for each group that is reached, nearest first, but those without a row last.
        let mut states = vec![DEAD, START];
        let mut numbers =
            FxHashMap::from_iter([(groups[DEAD], dfa::DEAD), (groups[START], dfa::START)]);
        let mut index = START;
        while let Some(&state) = states.get(index) {
            for run in graph.rows[state].chunk_by(|a, b| a == b) {
                if numbers.insert(groups[run[0]], dfa::DEAD).is_none() {
                    states.push(run[0]);
                }
            }
            index += 1;
        }
        states[START + 1..].sort_by_cached_key(|&state| usize::from(is_leaf(state)));
        let with_rows = START + 1 + states[START + 1..].partition_point(|&state| !is_leaf(state));
        numbers.extend(states.iter().map(|&state| groups[state]).zip(0..=u16::MAX));
        let numbers: Vec<u16> =
            groups.iter().map(|group| numbers.get(group).copied().unwrap_or(dfa::DEAD)).collect();

        let mut columns = FxHashMap::default();
        let mut symbols = Vec::new();
        let mut column_of = |symbol: usize| {
            let column: Vec<u16> = states[..with_rows]
                .iter()
                .map(|&state| numbers[graph.rows[state][symbol]])
                .collect();
            *columns.entry(column).or_insert_with(|| {
                symbols.push(symbol);
                (symbols.len() - 1) as u16
            })
        };
        let column_of: Vec<u16> = (0..alphabet.len()).map(&mut column_of).collect();
        let mut ranges: Vec<_> = alphabet
            .ranges
            .iter()
            .map(|&(first, symbol)| (u32::from(first), column_of[symbol]))
            .collect();
        ranges.dedup_by_key(|range| range.1);
        let cells = states[..with_rows]
            .iter()
            .flat_map(|&state| symbols.iter().map(move |&symbol| graph.rows[state][symbol]));
        Dfa {
            ascii: std::array::from_fn(|symbol| column_of[symbol]),
            ranges,
            columns: symbols.len(),
            rows: cells.map(|next| numbers[next]).collect(),
            accepts: states.iter().map(|&state| graph.labels[state]).collect(),
        }
    }

    pub fn table(&self) -> Table<'_> {
        Table {
            ascii: &self.ascii,
            ranges: &self.ranges,
            columns: self.columns,
            rows: &self.rows,
            accepts: &self.accepts,
        }
    }

    pub fn states(&self) -> usize {
        self.accepts.len()
    }

    pub fn accept(&self, state: u16) -> u16 {
        self.accepts[usize::from(state)]
    }

    /// The next state in each column, or nothing if there is none in any.
    pub fn row(&self, state: u16) -> &[u16] {
        self.rows.chunks(self.columns).nth(usize::from(state)).unwrap_or_default()
    }

    /// For each state, whether a text that has been accepted can lead on to it.
    pub fn after_match(&self) -> Vec<bool> {
        let accepting = (0..self.states()).filter(|&state| self.accepts[state] != NOTHING);
        reach(&self.edges(), accepting.collect())
    }

    /// What the states accept that `state` leads to, itself among them.
    pub fn accepts_from(&self, state: u16) -> Vec<u16> {
        let (mut states, mut index) = (vec![state], 0);
        let mut is_found = vec![false; self.states()];
        while let Some(&state) = states.get(index) {
            let is_new = |&&next: &&u16| !std::mem::replace(&mut is_found[usize::from(next)], true);
            states.extend(self.row(state).iter().filter(is_new));
            index += 1;
        }
        states.into_iter().map(|state| self.accept(state)).collect()
    }

    fn edges(&self) -> Vec<Vec<usize>> {
        (0..self.states())
            .map(|state| {
                let mut targets: Vec<_> =
                    self.row(state as u16).iter().map(|&next| usize::from(next)).collect();
                targets.retain(|&next| next != DEAD);
                targets.sort_unstable();
                targets.dedup();
                targets
            })
            .collect()
    }

    /// From how many states a match can retreat, or 0 if no retreat can be of any length. A soft
    /// token's can retreat to its start.
    pub(super) fn dead_end_slots(&self, is_soft: bool, is_sure: impl Fn(u16) -> bool) -> usize {
        let (edges, after_match) = (self.edges(), self.after_match());
        let retreats =
            |state: usize| (is_soft || after_match[state]) && !is_sure(self.accepts[state]);

        let mut retreating: Vec<Edge> = Vec::new();
        for (state, targets) in edges.iter().enumerate() {
            let within = targets.iter().filter(|&&next| retreats(state) && retreats(next));
            retreating.extend(within.map(|&next| (state as u32, next as u32)));
        }
        let leaders = digraph::leaders(edges.len(), &retreating);
        let is_in_cycle = |&(from, to): &Edge| leaders[from as usize] == leaders[to as usize];
        match retreating.iter().any(is_in_cycle) {
            true => (0..self.states()).filter(|&state| retreats(state)).count(),
            false => 0,
        }
    }
}

/// For each state, whether it is one of `pending` or the edges lead to it from one.
fn reach(edges: &[Vec<usize>], mut pending: Vec<usize>) -> Vec<bool> {
    let mut reached = vec![false; edges.len()];
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut reached[state], true) {
            pending.extend(&edges[state]);
        }
    }
    reached
}
