//! Sorts all characters into symbols that no token tells apart. One character stands for each symbol
//! while the DFA is built, so that Unicode names cost hardly more than ASCII ones.

use std::sync::Arc;

use regex_syntax::hir::ClassUnicode;

use super::spelling::{Case, literal_characters};
use crate::grammar::{Lexicon, Rule};
use crate::sorted::{SortedMap, SortedSet};

/// Each ASCII character is a symbol of its own, and its code is the symbol's number.
pub const ASCII: usize = 128;

pub struct Alphabet {
    /// The character that stands for each symbol.
    pub characters: Vec<char>,
    /// Where each range of non-ASCII characters starts, and its symbol.
    pub ranges: Vec<(char, usize)>,
    /// All symbols, those that make the most readable examples first.
    pub readable_first: Vec<usize>,
}

/// The non-ASCII ranges of a set, from and to.
type Set = Vec<(char, char)>;

impl Alphabet {
    pub fn new(lexicon: &Lexicon, case: &Case) -> Alphabet {
        let ranges = partition(&sets(lexicon, case));
        let mut characters: Vec<char> = ('\0'..='\x7f').collect();
        let ends = ranges.iter().skip(1).map(|range| range.0).chain([char::MAX]);
        for (&(first, symbol), end) in ranges.iter().zip(ends) {
            // Letters start at U+00C0, after the controls and signs of Latin-1.
            let character = if (first..end).contains(&'é') { 'é' } else { first };
            match characters.get_mut(symbol) {
                None => characters.push(character),
                Some(known) if obscurity(character) < obscurity(*known) => *known = character,
                Some(_) => {}
            }
        }
        let mut readable_first: Vec<usize> = (0..characters.len()).collect();
        readable_first.sort_by_key(|&symbol| obscurity(characters[symbol]));
        Alphabet { characters, ranges, readable_first }
    }

    pub fn len(&self) -> usize {
        self.characters.len()
    }

    pub fn symbol(&self, character: char) -> usize {
        if character.is_ascii() {
            return character as usize;
        }
        self.ranges[self.ranges.partition_point(|range| range.0 <= character) - 1].1
    }
}

fn obscurity(character: char) -> u8 {
    match character {
        'a'..='z' => 0,
        '1'..='9' => 1,
        '0' | 'A'..='Z' => 2,
        '"' | '\'' | '\\' => 4,
        '!'..='~' => 3,
        ' ' => 5,
        _ if character.is_alphanumeric() => 6,
        _ if !character.is_control() => 7,
        '\n' => 8,
        _ => 9,
    }
}

/// Every set of characters that the lexicon tells from the rest.
fn sets(lexicon: &Lexicon, case: &Case) -> SortedSet<Set> {
    let of_class = |class: &ClassUnicode| -> Set {
        let ranges = class.iter().filter(|range| !range.end().is_ascii());
        ranges.map(|range| (range.start().max('\u{80}'), range.end())).collect()
    };
    let mut sets = SortedSet::from_iter(lexicon.modes.iter().map(|mode| of_class(&mode.ignored)));
    let mut singles = literal_characters(lexicon);
    singles.extend(case.pairs.iter().flat_map(|&(from, to)| [from, to]));
    let patterns = lexicon.rules().flat_map(Rule::patterns);
    let regexes = patterns.flat_map(|pattern| pattern.context.iter().chain([&pattern.text]));
    let mut shared = SortedSet::default();
    for regex in regexes.chain(&lexicon.recursive) {
        regex.for_each_set(&mut |set| {
            if !set.is_ascii() && shared.insert(Arc::as_ptr(set)) {
                sets.insert(of_class(set));
            }
        });
    }
    sets.extend(singles.range('\u{80}'..).map(|&single| vec![(single, single)]));
    sets
}

/// The ranges of an alphabet in which each set is a union of symbols.
fn partition(sets: &SortedSet<Set>) -> Vec<(char, usize)> {
    let bounds =
        sets.iter().flatten().flat_map(|&(first, last)| [Some(first), (last..=char::MAX).nth(1)]);
    let mut starts: Vec<char> = bounds.flatten().chain(['\u{80}']).collect();
    starts.sort_unstable();
    starts.dedup();

    let mut parts = vec![0; starts.len()];
    let mut count = 1;
    for set in sets {
        let mut inside = SortedMap::default();
        for &(first, last) in set {
            let covered = starts.partition_point(|&start| start < first)
                ..starts.partition_point(|&start| start <= last);
            for part in &mut parts[covered] {
                let fresh = count + inside.len();
                *part = *inside.entry(*part).or_insert(fresh);
            }
        }
        count += inside.len();
    }

    let mut symbols = SortedMap::default();
    let symbol = |part| {
        let fresh = ASCII + symbols.len();
        *symbols.entry(part).or_insert(fresh)
    };
    starts.into_iter().zip(parts.into_iter().map(symbol)).collect()
}
