//! A DFA as a table, and the longest match on it in time linear in the source. The interpreter scans
//! with it alone; generated code leaves to it what is rare: retreats, errors and non-ASCII names.

pub const DEAD: u16 = 0;
pub const START: u16 = 1;
/// What a state accepts if no token ends there.
pub const NOTHING: u16 = 0;
/// A retreat over more bytes than this is remembered.
pub const LONG_RETREAT: usize = 32;

#[derive(Clone, Copy)]
pub struct Table<'a> {
    /// The column of each ASCII character.
    pub ascii: &'a [u16; 128],
    /// Where each range of other characters starts, from U+0080, and its column.
    pub ranges: &'a [(u32, u16)],
    pub columns: usize,
    /// A row for each state. Those at the end that lead nowhere are left out.
    pub rows: &'a [u16],
    pub accepts: &'a [u16],
}

impl Table<'_> {
    /// What the longest match at `start` accepts, and its end. Failing that, `NOTHING` and the end
    /// of what could begin a match, which is at least one character.
    /// `accepted` turns what a state accepts into what it does at an offset.
    pub fn longest<S: AsMut<[u16]> + Clone>(
        &self,
        source: &str,
        start: usize,
        dead_ends: &mut DeadEnds<S>,
        accepted: impl Fn(u16, usize) -> u16,
    ) -> (u16, usize) {
        let mut known = dead_ends.covers(start).then(|| {
            dead_ends.advance(self, source, start);
            dead_ends.clone()
        });
        let (mut state, mut at) = (START, start);
        let mut best = None;
        for character in source[start..].chars() {
            state = self.step(state, character);
            if state == DEAD && at > start {
                break;
            }
            at += character.len_utf8();
            let accept = accepted(self.accepts[usize::from(state)], at);
            if accept != NOTHING {
                best = Some((state, at, accept));
            } else if let (Some(_), Some(known)) = (best, &mut known) {
                if known.holds(self, source, state, at) {
                    break;
                }
            }
        }
        let Some((state, end, accept)) = best else { return (NOTHING, at) };
        if at - end > LONG_RETREAT {
            dead_ends.add(self, source, state, end..at);
        }
        (accept, end)
    }

    /// The length of the longest start of `matched` that this table accepts while `context` accepts
    /// the rest. `splits` has a pair of slots for each state of `context`.
    pub fn split(&self, context: &Table<'_>, matched: &str, splits: &mut [[usize; 2]]) -> usize {
        // All splits are tried at once. Of those that lead to one state, only the latest matters.
        let mut state = START;
        for (offset, character) in matched.char_indices() {
            for from in START..splits.len() as u16 {
                let split = splits[usize::from(from)][0];
                let slot = &mut splits[usize::from(context.step(from, character))][1];
                *slot = split.max(*slot);
            }
            for slots in splits.iter_mut() {
                *slots = [slots[1], 0];
            }
            state = self.step(state, character);
            if self.accepts[usize::from(state)] != NOTHING {
                splits[usize::from(START)][0] = offset + character.len_utf8();
            }
        }
        let accepted = splits.iter().zip(context.accepts).filter(|(_, accept)| **accept != NOTHING);
        accepted.map(|(slots, _)| slots[0]).max().unwrap_or(matched.len())
    }

    /// The state after `text`.
    pub fn run(&self, state: u16, text: &str) -> u16 {
        let step = |state, character| Some(self.step(state, character)).filter(|&it| it != DEAD);
        text.chars().try_fold(state, step).unwrap_or(DEAD)
    }

    #[inline]
    pub fn step(&self, state: u16, character: char) -> u16 {
        let code = u32::from(character);
        let column = match self.ascii.get(code as usize) {
            Some(&column) => column,
            None => self.ranges[self.ranges.partition_point(|range| range.0 <= code) - 1].1,
        };
        let index = usize::from(state) * self.columns + usize::from(column);
        self.rows.get(index).copied().unwrap_or(DEAD)
    }
}

/// States from which, at one place in the source, no token can be completed. A match that runs into
/// one stops, so that the tokens `a` and `{a} b` do not read a long run of a's once for each a.
#[derive(Clone)]
pub struct DeadEnds<S> {
    states: S,
    count: usize,
    at: usize,
    /// Where the last of them fails.
    until: usize,
}

impl<S: AsMut<[u16]>> DeadEnds<S> {
    /// `states` has a slot for each state that a match can retreat from, or none if none goes far.
    pub fn new(states: S) -> Self {
        DeadEnds { states, count: 0, at: 0, until: 0 }
    }

    #[inline(always)]
    pub fn covers(&self, offset: usize) -> bool {
        offset < self.until
    }

    fn holds(&mut self, table: &Table<'_>, source: &str, state: u16, offset: usize) -> bool {
        self.advance(table, source, offset);
        self.at == offset && self.states.as_mut()[..self.count].contains(&state)
    }

    /// Notes that nothing was accepted after `state` on the bytes of `retreat`.
    fn add(
        &mut self,
        table: &Table<'_>,
        source: &str,
        state: u16,
        retreat: std::ops::Range<usize>,
    ) {
        let first = source[retreat.start..].chars().next().map_or(0, char::len_utf8);
        self.advance(table, source, retreat.start + first);
        if self.at < retreat.end {
            self.insert(table.run(state, &source[retreat.start..self.at]));
            self.until = self.until.max(retreat.end);
        }
    }

    fn advance(&mut self, table: &Table<'_>, source: &str, offset: usize) {
        if offset > self.at {
            for index in 0..std::mem::take(&mut self.count) {
                let state = self.states.as_mut()[index];
                self.insert(table.run(state, &source[self.at..offset]));
            }
            self.at = offset;
        }
    }

    fn insert(&mut self, state: u16) {
        let states = self.states.as_mut();
        if state != DEAD && self.count < states.len() && !states[..self.count].contains(&state) {
            states[self.count] = state;
            self.count += 1;
        }
    }
}
