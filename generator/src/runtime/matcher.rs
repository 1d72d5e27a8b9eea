//! Matches the patterns that no DFA can: those that nest, or that repeat a part of their opener. It
//! follows all ways at once, in the order of the pattern, so a match takes time linear in its length.
//!
//! For `c = "/*" { c | ANY }? "*/"` on `/* /* */ */`, two ways reach the first `*/`. One has called
//! `c` and goes on; the other took `/*` as two characters, and matches there. A match stops only the
//! later ways that have passed a lazy bracket, so the first way lives to make the longer match.

use super::links::{EMPTY, Links};
use super::token::{INVALID, Span, Token, UNCLOSED};

/// So many ways may stand at one step, with different calls or captures. Later ones are given up.
const MOST_WAYS: usize = 16;
/// A way that has read so many bytes is past any opener.
const LONGEST_OPENER: usize = 64;

/// The last number of each is the step that comes next.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// Reads a character of the set with this index.
    Read(u32, u32),
    /// Goes both ways, this one first.
    Fork(u32, u32),
    Lazy(u32),
    Call(u32, u32),
    Return,
    StartCapture(u32),
    EndCapture(u32),
    /// Reads the captured text.
    Again(u32),
    /// Goes on if the pattern with this first step does not match here.
    Unless(u32, u32),
    Match,
}

#[derive(Clone, Copy)]
pub struct Program<'a> {
    pub steps: &'a [Step],
    /// For each set, a bit for each ASCII member, and from where to where its `ranges` stand.
    pub sets: &'a [(u128, usize, usize)],
    pub ranges: &'a [(char, char)],
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Way {
    step: u32,
    calls: u32,
    capture: Span,
    /// How many bytes of the capture `Again` has read.
    repeated: usize,
    is_lazy: bool,
}

impl Program<'_> {
    /// The kind and end of the longest match among `tokens`, each a kind and its first step; the
    /// earlier wins a tie. If one is still open at the end of the source, the kind is `UNCLOSED`, or
    /// `INVALID` while it may be within its opener.
    pub fn token(&self, tokens: &[(u16, u32)], source: &str, start: usize) -> Option<(u16, usize)> {
        let (mut best, mut unfinished) = (None, None);
        for &(kind, first) in tokens {
            let (end, open) = self.run(first, source, start);
            if end > best.map(|(_, end)| end) {
                best = end.map(|end| (kind, end));
            }
            let is_long = source.len() - start > LONGEST_OPENER;
            let verdict = |way: &Way| if way.is_lazy || is_long { UNCLOSED } else { INVALID };
            unfinished = unfinished.max(open.iter().map(verdict).max());
        }
        best.or(unfinished.map(|kind| (kind, source.len())))
    }

    /// Whether the pattern with this first step made `token`. Any can have made an invented one.
    pub fn spells(&self, first: u32, source: &str, token: Token<u16>) -> bool {
        token.is_invented() || self.longest(first, source, token.span.start) == Some(token.span.end)
    }

    /// The end of the longest match of the pattern with this first step.
    pub fn longest(&self, first: u32, source: &str, start: usize) -> Option<usize> {
        // Most contexts are one character.
        if let Step::Read(set, next) = self.steps[first as usize] {
            let character = source[start..].chars().next().filter(|&it| self.holds(set, it))?;
            if matches!(self.steps[next as usize], Step::Match) {
                return Some(start + character.len_utf8());
            }
        }
        self.run(first, source, start).0
    }

    /// That end, and the ways that are open at the end of the source.
    fn run(&self, first: u32, source: &str, start: usize) -> (Option<usize>, Vec<Way>) {
        if let (Step::Read(set, _), Some(next)) =
            (self.steps[first as usize], source[start..].chars().next())
        {
            if !self.holds(set, next) {
                return (None, Vec::new());
            }
        }
        let last_visits = vec![0; self.steps.len()];
        let mut run = Run { source, at: start, last_visits, ..Run::default() };
        run.spread(self, Way { step: first, ..Way::default() });
        let mut ways = Vec::new();
        while let Some(character) = source[run.at..].chars().next().filter(|_| !run.ways.is_empty())
        {
            std::mem::swap(&mut ways, &mut run.ways);
            run.move_to(run.at + character.len_utf8());
            // The ASCII characters that every way takes, or refuses, as it does this one.
            let mut alike = u128::MAX;
            for &way in &ways {
                let (ascii, next) = self.read(way, source, character);
                alike &= if next.is_some() { ascii } else { !ascii };
                if let Some(next) = next {
                    run.spread(self, next);
                }
            }
            if !run.depends_on_place && run.ways == ways {
                let rest = source[run.at..].bytes();
                run.at +=
                    rest.take_while(|&byte| byte.is_ascii() && alike >> byte & 1 != 0).count();
            }
        }
        (run.end, run.ways)
    }

    /// The ASCII characters that `way` can read, and what becomes of it on `character`.
    fn read(&self, way: Way, source: &str, character: char) -> (u128, Option<Way>) {
        match self.steps[way.step as usize] {
            Step::Read(set, step) => {
                let next = self.holds(set, character).then_some(Way { step, ..way });
                (self.sets[set as usize].0, next)
            }
            _ => {
                let wanted = source[way.capture.start + way.repeated..].chars().next();
                let ascii = wanted.and_then(|wanted| 1_u128.checked_shl(u32::from(wanted)));
                let next = Way { repeated: way.repeated + character.len_utf8(), ..way };
                (ascii.unwrap_or(0), (wanted == Some(character)).then_some(next))
            }
        }
    }

    fn holds(&self, set: u32, character: char) -> bool {
        let (ascii, from, to) = self.sets[set as usize];
        if character.is_ascii() {
            return ascii >> u32::from(character) & 1 != 0;
        }
        let ranges = &self.ranges[from..to];
        let index = ranges.partition_point(|range| range.1 < character);
        ranges.get(index).is_some_and(|range| range.0 <= character)
    }
}

#[derive(Default)]
struct Run<'a> {
    source: &'a str,
    at: usize,
    /// The ways that wait for the character at `at`.
    ways: Vec<Way>,
    /// Of the longest match so far.
    end: Option<usize>,
    calls: Links<u32>,
    /// Each way that has come to a step at `at`, with the number of the one before it at that step.
    /// They are numbered from 1.
    visits: Vec<(Way, usize)>,
    last_visits: Vec<usize>,
    pending: Vec<Way>,
    /// The same character might do something else at another offset.
    depends_on_place: bool,
}

impl Run<'_> {
    fn move_to(&mut self, at: usize) {
        for (way, _) in self.visits.drain(..) {
            self.last_visits[way.step as usize] = 0;
        }
        self.ways.clear();
        (self.at, self.depends_on_place) = (at, false);
    }

    /// Follows `way` through all steps that read nothing.
    fn spread(&mut self, program: &Program<'_>, way: Way) {
        self.pending.push(way);
        while let Some(mut way) = self.pending.pop() {
            if way.is_lazy && self.end == Some(self.at) || !self.visit(way) {
                continue;
            }
            way.step = match program.steps[way.step as usize] {
                Step::Again(next) if way.repeated == way.capture.range().len() => {
                    way.repeated = 0;
                    next
                }
                Step::Read(..) | Step::Again(_) => {
                    self.ways.push(way);
                    continue;
                }
                Step::Fork(first, second) => {
                    self.pending.push(Way { step: second, ..way });
                    first
                }
                Step::Lazy(next) => {
                    way.is_lazy = true;
                    next
                }
                Step::Call(first, next) => {
                    way.calls = self.calls.push(way.calls, next, Span::default());
                    first
                }
                Step::Return => {
                    assert_ne!(way.calls, EMPTY, "only a called pattern returns");
                    let call = self.calls.get(way.calls);
                    way.calls = call.below;
                    call.top
                }
                Step::StartCapture(next) => {
                    (way.capture, self.depends_on_place) = (Span::new(self.at, self.at), true);
                    next
                }
                Step::EndCapture(next) => {
                    (way.capture.end, self.depends_on_place) = (self.at, true);
                    next
                }
                Step::Unless(context, next) => {
                    self.depends_on_place = true;
                    if program.longest(context, self.source, self.at).is_some() {
                        continue;
                    }
                    next
                }
                Step::Match => {
                    (self.end, self.depends_on_place) = (Some(self.at), true);
                    continue;
                }
            };
            self.pending.push(way);
        }
    }

    /// Whether `way` is new at its step, and there is room for it.
    fn visit(&mut self, way: Way) -> bool {
        let last = self.last_visits[way.step as usize];
        let (mut number, mut count) = (last, 0);
        while number > 0 {
            let (other, earlier) = self.visits[number - 1];
            (number, count) = (earlier, count + 1);
            if other == way || count == MOST_WAYS {
                return false;
            }
        }
        self.visits.push((way, last));
        self.last_visits[way.step as usize] = self.visits.len();
        true
    }
}
