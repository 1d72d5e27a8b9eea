//! Tells whether two patterns may match one text, and with which characters a pattern may begin.
//! In doubt it says that they do: recursion, and what is too large, counts as any text.
//!
//! It works on Glushkov's automaton, which has a state for each character of the pattern. That of
//! `'a' { digit }` begins with state 0 (`a`), which like state 1 (`digit`) leads to 1, and may be last.

use std::collections::BTreeMap;

use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashSet;

use crate::cli::import::pattern::{Member, Pattern, Set};

/// How many parts of a pattern are looked at.
const MOST_PARTS: usize = 3000;
/// How many pairs of states are compared.
const MOST_PAIRS: usize = 100_000;

pub struct Automaton {
    states: Vec<State>,
    first: Vec<usize>,
    /// The characters of `first`.
    pub openers: ClassUnicode,
}

struct State {
    characters: ClassUnicode,
    next: Vec<usize>,
    is_last: bool,
}

/// A part of a pattern: the states with which it begins and ends.
#[derive(Default)]
struct Ends {
    first: Vec<usize>,
    last: Vec<usize>,
    is_nullable: bool,
}

struct Builder<'a> {
    definitions: &'a BTreeMap<String, Pattern>,
    ignores_case: bool,
    states: Vec<State>,
    open: Vec<&'a str>,
    parts: usize,
}

impl Automaton {
    pub fn new(
        pattern: &Pattern,
        definitions: &BTreeMap<String, Pattern>,
        ignores_case: bool,
    ) -> Automaton {
        let mut builder =
            Builder { definitions, ignores_case, states: Vec::new(), open: Vec::new(), parts: 0 };
        let Ends { first, last, .. } = builder.add(pattern);
        let mut states = builder.states;
        last.into_iter().for_each(|state| states[state].is_last = true);
        let openers =
            ClassUnicode::new(first.iter().flat_map(|&it| states[it].characters.iter().copied()));
        Automaton { states, first, openers }
    }

    pub fn is_one_character(&self) -> bool {
        self.states.iter().all(|state| state.next.is_empty())
    }

    pub fn overlaps(&self, other: &Automaton) -> bool {
        if !intersect(&self.openers, &other.openers) {
            return false;
        }
        let (mut work, mut seen, mut pairs) =
            (vec![(&self.first, &other.first)], FxHashSet::default(), 0);
        while let Some((mine, theirs)) = work.pop() {
            pairs += mine.len() * theirs.len();
            if pairs > MOST_PAIRS {
                return true;
            }
            for pair in mine.iter().flat_map(|&one| theirs.iter().map(move |&two| (one, two))) {
                let (one, two) = (&self.states[pair.0], &other.states[pair.1]);
                if intersect(&one.characters, &two.characters) && seen.insert(pair) {
                    if one.is_last && two.is_last {
                        return true;
                    }
                    work.push((&one.next, &two.next));
                }
            }
        }
        false
    }
}

impl<'a> Builder<'a> {
    fn add(&mut self, pattern: &'a Pattern) -> Ends {
        self.parts += 1;
        let empty = Ends { is_nullable: true, ..Ends::default() };
        match pattern {
            Pattern::Text(text) => text.chars().fold(empty, |before, character| {
                let after = self.state(&Set::of([character]));
                self.join(before, after)
            }),
            Pattern::Set(set) => self.state(set),
            Pattern::EndOfInput => empty,
            Pattern::Name(name)
                if self.parts > MOST_PARTS || self.open.contains(&name.as_str()) =>
            {
                let any = self.state(&Set::new(vec![Member::Any]));
                self.repeat(any)
            }
            Pattern::Name(name) => {
                self.open.push(name);
                let ends = self.add(&self.definitions[name]);
                self.open.pop();
                ends
            }
            Pattern::Sequence(parts) => parts.iter().fold(empty, |before, part| {
                let after = self.add(part);
                self.join(before, after)
            }),
            Pattern::Choice(ways) => ways.iter().fold(Ends::default(), |mut all, way| {
                let way = self.add(way);
                all.first.extend(way.first);
                all.last.extend(way.last);
                Ends { is_nullable: all.is_nullable || way.is_nullable, ..all }
            }),
            Pattern::Option { body, .. } => Ends { is_nullable: true, ..self.add(body) },
            Pattern::Loop { body, .. } => {
                let body = self.add(body);
                self.repeat(body)
            }
        }
    }

    fn state(&mut self, set: &Set) -> Ends {
        let mut characters = set.class();
        if self.ignores_case && !set.plus.contains(&Member::Any) {
            characters.case_fold_simple();
        }
        let state = self.states.len();
        self.states.push(State { characters, next: Vec::new(), is_last: false });
        Ends { first: vec![state], last: vec![state], is_nullable: false }
    }

    fn join(&mut self, mut before: Ends, mut after: Ends) -> Ends {
        before.last.iter().for_each(|&state| self.states[state].next.extend(&after.first));
        if before.is_nullable {
            before.first.append(&mut after.first);
        }
        if after.is_nullable {
            after.last.append(&mut before.last);
        }
        let is_nullable = before.is_nullable && after.is_nullable;
        Ends { first: before.first, last: after.last, is_nullable }
    }

    fn repeat(&mut self, body: Ends) -> Ends {
        body.last.iter().for_each(|&state| self.states[state].next.extend(&body.first));
        Ends { is_nullable: true, ..body }
    }
}

pub fn intersect(one: &ClassUnicode, other: &ClassUnicode) -> bool {
    let (few, many) =
        if one.ranges().len() < other.ranges().len() { (one, other) } else { (other, one) };
    few.iter().any(|range| {
        let next = many.ranges().partition_point(|it| it.end() < range.start());
        many.ranges().get(next).is_some_and(|it| it.start() <= range.end())
    })
}
