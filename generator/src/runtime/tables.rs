//! The grammar as data. A generated parser reads it only to check the next token and to repair errors.

/// The rest of the production can be empty.
pub const NULLABLE: u8 = 1;
/// `SYNC` stands before the state.
pub const SYNC: u8 = 2;
/// A `WEAK` terminal.
pub const WEAK: u8 = 4;
/// A call that counts towards the nesting limit.
pub const NESTS: u8 = 8;
/// The choice of an option.
pub const OPTION: u8 = 16;
/// The choice of a loop.
pub const LOOP: u8 = 32;

/// In a probe: the branch is taken.
pub const TAKE: u32 = u32::MAX;

pub struct Tables<'a> {
    pub states: &'a [State],
    pub arms: &'a [Arm],
    /// Sets of token kinds, each of `set_words` words.
    pub sets: &'a [u64],
    pub set_words: usize,
    /// The steps of `LOOKAHEAD` tests: for each token kind, sorted, the next probe or `TAKE`.
    pub probes: &'a [&'a [(u16, u32)]],
    pub productions: &'a [Production<'a>],
    pub terminals: &'a [Terminal<'a>],
}

/// A place in a production: what happens there, the set that can come first from there, and flags.
#[derive(Clone, Copy, Debug)]
pub struct State(pub Step, pub u32, pub u8);

#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// Takes a token of the state's set, and goes to the next state.
    Read(u32),
    /// The production, the lowest level of operator that it may take, and the state to return to.
    Call(u32, u32, u32),
    /// The range of its arms, and the state to go to where none is taken.
    Choose(u32, u32, u32),
    Return,
}

/// A branch of a choice: its set of tokens, its level if it is an operator, its test and its state.
#[derive(Clone, Copy, Debug)]
pub struct Arm(pub u32, pub u32, pub Test, pub u32);

#[derive(Clone, Copy, Debug)]
pub enum Test {
    Always,
    Resolver,
    /// With its first probe.
    Lookahead(u32),
}

/// Its first state, and what messages call it; an empty name has them list its tokens instead.
#[derive(Clone, Copy, Debug)]
pub struct Production<'a>(pub u32, pub &'a str);

/// What messages call it, the text that it has when invented, and its role.
#[derive(Clone, Copy, Debug)]
pub struct Terminal<'a>(pub &'a str, pub &'a str, pub Role);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Never inserted by a repair.
    BuiltIn,
    Pragma,
    Class,
    Keyword,
    Punctuation,
    /// A bracket, with the kind that closes it.
    Opener(u16),
    Closer,
}

impl<'a> Tables<'a> {
    #[inline(always)]
    pub fn step(&self, state: u32) -> Step {
        self.states[state as usize].0
    }

    #[inline(always)]
    pub fn has(&self, state: u32, flags: u8) -> bool {
        self.states[state as usize].2 & flags != 0
    }

    /// Whether the rest of the production can begin with `kind`.
    #[inline(always)]
    pub fn starts(&self, state: u32, kind: u16) -> bool {
        self.contains(self.states[state as usize].1, kind)
    }

    #[inline(always)]
    pub fn contains(&self, set: u32, kind: u16) -> bool {
        self.sets[set as usize * self.set_words + usize::from(kind / 64)] >> (kind % 64) & 1 != 0
    }

    /// The kinds that the rest of the production can begin with.
    pub fn first(&self, state: u32) -> impl Iterator<Item = u16> + '_ {
        let set = self.states[state as usize].1 as usize;
        let words = &self.sets[set * self.set_words..][..self.set_words];
        (0..).step_by(64).zip(words).filter(|&(_, &word)| word != 0).flat_map(|(base, &word)| {
            (0..64).filter(move |bit| word >> bit & 1 != 0).map(move |bit: u16| base + bit)
        })
    }

    /// The state that follows a terminal or a call.
    #[inline(always)]
    pub fn after(&self, state: u32) -> u32 {
        match self.step(state) {
            Step::Read(next) | Step::Call(_, _, next) | Step::Choose(_, _, next) => next,
            Step::Return => state,
        }
    }

    /// Whether `kind` can come next once the innermost of `calls` has returned.
    #[inline]
    pub fn follows(&self, calls: impl Iterator<Item = u32>, kind: u16) -> bool {
        for call in calls {
            let state = self.after(call);
            if self.starts(state, kind) {
                return true;
            }
            if !self.has(state, NULLABLE) {
                break;
            }
        }
        false
    }

    /// The arms in `range` that are open to `kind` in the production that `call` entered.
    pub fn arms(&self, range: (u32, u32), call: u32, kind: u16) -> impl Iterator<Item = &Arm> {
        let lowest = if let Step::Call(_, level, _) = self.step(call) { level } else { 0 };
        self.arms[range.0 as usize..range.1 as usize].iter().filter(move |&&Arm(set, level, ..)| {
            self.contains(set, kind) && (level == 0 || level >= lowest)
        })
    }

    /// Runs a `LOOKAHEAD` test; `peek(0)` is the kind of the next token. If it fails, it gives the
    /// probe that refused the last token that it looked at.
    pub fn look_ahead(&self, root: u32, mut peek: impl FnMut(usize) -> u16) -> Result<(), u32> {
        let (mut probe, mut distance) = (root, 0);
        while probe != TAKE {
            let (edges, kind) = (self.probes[probe as usize], peek(distance));
            let edge = edges.binary_search_by_key(&kind, |edge| edge.0).or(Err(probe))?;
            (probe, distance) = (edges[edge].1, distance + 1);
        }
        Ok(())
    }

    pub fn entry(&self, production: u32) -> u32 {
        self.productions[production as usize].0
    }

    pub fn name(&self, kind: u16) -> &'a str {
        self.terminals[usize::from(kind)].0
    }

    pub fn text(&self, kind: u16) -> &'a str {
        self.terminals[usize::from(kind)].1
    }

    pub fn role(&self, kind: u16) -> Role {
        self.terminals[usize::from(kind)].2
    }
}
