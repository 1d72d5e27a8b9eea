//! Compiles patterns to the steps of the runtime's matcher. The subset construction starts from the
//! same steps, so a DFA and the matcher agree on what a pattern means.

use std::sync::Arc;

use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashMap;

use crate::grammar::{Pattern, Regex, Repetition};
use crate::runtime::matcher::{Program, Step};
use crate::sorted::SortedMap;

pub struct Nfa<'a> {
    pub steps: Vec<Step>,
    pub sets: Vec<Arc<ClassUnicode>>,
    recursive: &'a [Regex],
    /// The first step of each recursive pattern that is called.
    firsts: SortedMap<usize, u32>,
    /// A large set is shared, and so known by its address, which the `Arc` keeps from being reused.
    by_address: FxHashMap<*const ClassUnicode, (u32, Arc<ClassUnicode>)>,
    by_content: SortedMap<Vec<(char, char)>, u32>,
}

/// What a `Program` borrows.
#[derive(Default)]
pub struct Matcher {
    steps: Vec<Step>,
    sets: Vec<(u128, usize, usize)>,
    ranges: Vec<(char, char)>,
}

impl Matcher {
    pub fn program(&self) -> Program<'_> {
        Program { steps: &self.steps, sets: &self.sets, ranges: &self.ranges }
    }
}

impl<'a> Nfa<'a> {
    pub fn new(recursive: &'a [Regex]) -> Nfa<'a> {
        Nfa {
            steps: Vec::new(),
            sets: Vec::new(),
            recursive,
            firsts: SortedMap::default(),
            by_address: FxHashMap::default(),
            by_content: SortedMap::default(),
        }
    }

    /// The first step of a match of `parts` in a row.
    pub fn add<'b>(&mut self, parts: impl DoubleEndedIterator<Item = &'b Regex>) -> u32 {
        let end = self.push(Step::Match);
        parts.rfold(end, |next, part| self.compile(part, next))
    }

    /// The first step of a match of any of `patterns` that ends where the token does.
    pub fn add_token(&mut self, patterns: &[Pattern]) -> u32 {
        let whole = |pattern: &Pattern| {
            let context = pattern.context.clone().map(|it| Regex::unless(Regex::unless(it)));
            Regex::sequence([pattern.text.clone()].into_iter().chain(context).collect())
        };
        self.add([&Regex::choice(patterns.iter().map(whole).collect())].into_iter())
    }

    pub fn finish(self) -> Matcher {
        let mut matcher = Matcher { steps: self.steps, ..Matcher::default() };
        for set in &self.sets {
            let from = matcher.ranges.len();
            let beyond_ascii = set.iter().filter(|range| !range.end().is_ascii());
            matcher.ranges.extend(beyond_ascii.map(|range| (range.start(), range.end())));
            let ascii = set.iter().flat_map(|range| range.start()..=range.end().min('\x7f'));
            let bits = ascii.fold(0, |bits, character| bits | 1 << u32::from(character));
            matcher.sets.push((bits, from, matcher.ranges.len()));
        }
        matcher
    }

    fn compile(&mut self, regex: &Regex, next: u32) -> u32 {
        let step = match regex {
            Regex::Set(set) => Step::Read(self.set(set), next),
            Regex::Sequence(parts) => {
                return parts.iter().rfold(next, |next, part| self.compile(part, next));
            }
            Regex::Choice(parts) => {
                let firsts: Vec<u32> = parts.iter().map(|part| self.compile(part, next)).collect();
                let fork = |later, first| self.push(Step::Fork(first, later));
                return firsts.into_iter().rev().reduce(fork).expect("a choice has alternatives");
            }
            Regex::Repeat { repetition, is_lazy, inner } => {
                let fork = self.push(Step::Match);
                let first = if *is_lazy { self.push(Step::Lazy(fork)) } else { fork };
                let is_loop = *repetition == Repetition::Repeated;
                let inner = self.compile(inner, if is_loop { first } else { next });
                self.steps[fork as usize] =
                    if *is_lazy { Step::Fork(next, inner) } else { Step::Fork(inner, next) };
                return first;
            }
            Regex::Call(index) => Step::Call(self.callee(*index), next),
            Regex::Capture(inner) => {
                let end = self.push(Step::EndCapture(next));
                Step::StartCapture(self.compile(inner, end))
            }
            Regex::Again => Step::Again(next),
            Regex::Unless(context) => Step::Unless(self.add([&**context].into_iter()), next),
        };
        self.push(step)
    }

    fn callee(&mut self, index: usize) -> u32 {
        if let Some(&first) = self.firsts.get(&index) {
            return first;
        }
        let (first, end) = (self.push(Step::Match), self.push(Step::Return));
        self.firsts.insert(index, first);
        let body = self.compile(&self.recursive[index], end);
        self.steps[first as usize] = self.steps[body as usize];
        first
    }

    fn set(&mut self, set: &Arc<ClassUnicode>) -> u32 {
        let known = self.by_address.entry(Arc::as_ptr(set)).or_insert_with(|| {
            let content = set.iter().map(|range| (range.start(), range.end())).collect();
            let index = self.by_content.entry(content).or_insert_with(|| {
                self.sets.push(set.clone());
                self.sets.len() as u32 - 1
            });
            (*index, set.clone())
        });
        known.0
    }

    fn push(&mut self, step: Step) -> u32 {
        self.steps.push(step);
        self.steps.len() as u32 - 1
    }
}
