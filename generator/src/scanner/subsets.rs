//! The subset construction over the symbols of the alphabet, within a limit on the states.
//!
//! A state is a list of ways, each a step of a pattern. Their order matters only in a lazy pattern:
//! for `"/*" { ANY }? "*/"`, the way that leaves the loop comes first, and when it matches, the later
//! way that is still in the loop is dropped.

use rustc_hash::{FxHashMap, FxHashSet};

use super::alphabet::Alphabet;
use super::graph::{DEAD, Graph};
use super::nfa::Nfa;
use crate::grammar::{Pattern, Regex, contains};
use crate::runtime::matcher::Step;

/// How many more states the DFA may have than the patterns have steps.
pub const STATE_LIMIT: usize = 4096;
/// How many characters of a pattern for the matcher the tuned code tests before it hands over.
const OPENER_LENGTH: usize = 4;

/// A pattern that matches in a state, by its index, unless this context follows.
#[derive(Clone, PartialEq, Eq)]
pub struct Match {
    pub pattern: usize,
    pub unless: Option<Regex>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Way {
    pattern: usize,
    step: u32,
    is_lazy: bool,
}

/// The DFA of regular patterns with their contexts, unless it is too large.
pub fn determinise(alphabet: &Alphabet, patterns: &[&Pattern]) -> Option<Graph<Vec<Match>>> {
    let mut nfa = Nfa::new(&[]);
    let mut contexts = FxHashMap::default();
    let mut starts = Vec::new();
    for (index, pattern) in patterns.iter().enumerate() {
        let from = nfa.steps.len();
        let parts = || [&pattern.text].into_iter().chain(&pattern.context);
        starts.push(Way { pattern: index, step: nfa.add(parts()), is_lazy: false });
        let mut unless = Vec::new();
        parts().for_each(|part| collect_contexts(part, &mut unless));
        let tests = (from..nfa.steps.len()).filter(|&it| matches!(nfa.steps[it], Step::Unless(..)));
        contexts.extend(tests.map(|step| step as u32).zip(unless));
    }
    let is_ordered =
        |pattern: &&Pattern| pattern.text.is_lazy() || pattern.context.iter().any(Regex::is_lazy);
    let is_ordered: Vec<bool> = patterns.iter().map(is_ordered).collect();
    let close = |ways: &[Way]| {
        let mut closed = Vec::new();
        for ways in ways.chunk_by(|one, other| one.pattern == other.pattern) {
            let from = closed.len();
            spread(&nfa, ways, &mut closed);
            if !is_ordered[ways[0].pattern] {
                closed[from..].sort_unstable();
            }
        }
        closed
    };
    let limit = (STATE_LIMIT + 2 * nfa.steps.len()).min(usize::from(u16::MAX));
    let matches = |ways: Vec<Way>| {
        let found = |way: &Way| match nfa.steps[way.step as usize] {
            Step::Match => Some(Match { pattern: way.pattern, unless: None }),
            Step::Unless(..) => {
                Some(Match { pattern: way.pattern, unless: Some(contexts[&way.step].clone()) })
            }
            _ => None,
        };
        ways.iter().filter_map(found).collect()
    };
    Some(explore(alphabet, &nfa, close(&starts), limit, close)?.map(matches))
}

/// A DFA that accepts, after a few characters, wherever one of the patterns might match.
pub fn openers(alphabet: &Alphabet, recursive: &[Regex], patterns: &[&Pattern]) -> Graph<bool> {
    let mut nfa = Nfa::new(recursive);
    let accept = Way { pattern: 0, step: nfa.add([].into_iter()), is_lazy: false };
    let mut start =
        |pattern: &&Pattern| Way { step: nfa.add([&pattern.text].into_iter()), ..accept };
    let starts: Vec<Way> = patterns.iter().map(&mut start).collect();
    // Here a way's `pattern` counts the characters that it has read.
    let close = |ways: &[Way], read: usize| {
        let (mut pending, mut closed, mut seen) = (ways.to_vec(), Vec::new(), FxHashSet::default());
        let mut has_returned = false;
        while let Some(way) = pending.pop() {
            let mut go = |step| pending.push(Way { step, ..way });
            match nfa.steps[way.step as usize] {
                _ if !seen.insert(way.step) => {}
                Step::Read(..) if read < OPENER_LENGTH => closed.push(Way { pattern: read, ..way }),
                Step::Read(..) | Step::Return | Step::Again(_) | Step::Match => has_returned = true,
                Step::Fork(first, second) => [first, second].into_iter().for_each(go),
                Step::Call(next, _)
                | Step::Lazy(next)
                | Step::StartCapture(next)
                | Step::EndCapture(next)
                | Step::Unless(_, next) => go(next),
            }
        }
        closed.sort_unstable();
        if has_returned { vec![accept] } else { closed }
    };
    let next = |ways: &[Way]| close(ways, ways.first().map_or(0, |way| way.pattern + 1));
    let start = close(&starts, 0);
    match explore(alphabet, &nfa, start.clone(), STATE_LIMIT, next) {
        Some(graph) if start != [accept] => graph.map(|ways| ways == [accept]),
        _ => Graph::of_any_character(alphabet),
    }
}

/// In the order in which `Nfa` makes their steps.
fn collect_contexts(regex: &Regex, contexts: &mut Vec<Regex>) {
    match regex {
        Regex::Unless(context) => contexts.push((**context).clone()),
        Regex::Sequence(parts) => parts.iter().rev().for_each(|it| collect_contexts(it, contexts)),
        _ => regex.parts().iter().for_each(|it| collect_contexts(it, contexts)),
    }
}

/// Follows the ways of one pattern to the steps that read, test or match.
fn spread(nfa: &Nfa, ways: &[Way], closed: &mut Vec<Way>) {
    let mut pending: Vec<Way> = ways.iter().rev().copied().collect();
    let (mut seen, mut has_matched) = (FxHashSet::default(), false);
    while let Some(way) = pending.pop() {
        match nfa.steps[way.step as usize] {
            _ if way.is_lazy && has_matched || !seen.insert(way) => {}
            Step::Fork(first, second) => {
                pending.extend([second, first].map(|step| Way { step, ..way }))
            }
            Step::Lazy(step) => pending.push(Way { step, is_lazy: true, ..way }),
            Step::Read(..) | Step::Unless(..) => closed.push(way),
            Step::Match => {
                has_matched = true;
                closed.push(way);
            }
            step => unreachable!("{step:?} stands in no regular pattern"),
        }
    }
}

/// The states that are reached from `start`, numbered as `Graph::explore` would.
fn explore(
    alphabet: &Alphabet,
    nfa: &Nfa,
    start: Vec<Way>,
    limit: usize,
    close: impl Fn(&[Way]) -> Vec<Way>,
) -> Option<Graph<Vec<Way>>> {
    let symbols =
        |set| (0..alphabet.len()).filter(move |&it| contains(set, alphabet.characters[it]));
    let members: Vec<Vec<usize>> = nfa.sets.iter().map(|set| symbols(set).collect()).collect();
    let mut graph =
        Graph { rows: vec![vec![DEAD; alphabet.len()]], labels: vec![Vec::new(), start] };
    let mut numbers = FxHashMap::default();
    numbers.insert(Vec::new(), DEAD);
    while let Some(ways) = graph.labels.get(graph.rows.len()) {
        // Symbols that the same ways read share a list of those ways: its last, and the list before.
        let mut lists: Vec<(Way, usize)> = Vec::new();
        let mut longer = vec![0];
        let mut list_of = vec![0; alphabet.len()];
        for way in ways {
            let Step::Read(set, step) = nfa.steps[way.step as usize] else { continue };
            let known = lists.len();
            for &symbol in &members[set as usize] {
                let list = list_of[symbol];
                if longer[list] <= known {
                    lists.push((Way { step, ..*way }, list));
                    longer[list] = lists.len();
                    longer.push(0);
                }
                list_of[symbol] = longer[list];
            }
        }
        let mut targets = vec![None; longer.len()];
        let mut row = vec![DEAD; alphabet.len()];
        for &symbol in alphabet.readable_first.iter().filter(|&&symbol| list_of[symbol] > 0) {
            row[symbol] = *targets[list_of[symbol]].get_or_insert_with(|| {
                let (mut moved, mut list) = (Vec::new(), list_of[symbol]);
                while list > 0 {
                    moved.push(lists[list - 1].0);
                    list = lists[list - 1].1;
                }
                moved.reverse();
                *numbers.entry(close(&moved)).or_insert_with_key(|ways| {
                    graph.labels.push(ways.clone());
                    graph.labels.len() - 1
                })
            });
        }
        graph.rows.push(row);
        if graph.labels.len() > limit {
            return None;
        }
    }
    Some(graph)
}
