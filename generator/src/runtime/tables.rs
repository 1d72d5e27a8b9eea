//! The grammar as data: all that decides a choice, but for Rust. The stepper runs on it. Generated
//! code reads it only to check the next token, and rustc folds those reads.

use super::token::Gap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct StateId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ArmId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SetId(pub u32);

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
/// A choice whose fallback has a flag or a guard.
pub const FILTERED: u8 = 64;

/// In a probe: the branch is taken.
pub const TAKE: u32 = u32::MAX;

pub struct Tables<'a> {
    pub states: &'a [State],
    pub arms: &'a [Arm],
    /// Sets of token kinds, each of `set_words` words.
    pub sets: &'a [u64],
    pub set_words: usize,
    // only with: probes
    /// The steps of `LOOKAHEAD(k)` tests: for each token kind, sorted, the next probe or `TAKE`.
    pub probes: &'a [&'a [(u16, u32)]],
    // only with: conditions
    /// Lists that arms refer to. The first is empty.
    pub conditions: &'a [&'a [Condition]],
    // only with: conditions
    /// What calls pass for flags: the bits that are set, and pairs of a caller's and a callee's flag.
    pub arguments: &'a [(u32, &'a [(u8, u8)])],
    // only with: lookahead
    /// Lists that arms refer to.
    pub glances: &'a [&'a [Glance]],
    // only with: soft
    /// By state.
    pub outlooks: &'a [Outlook],
    // only with: soft
    pub soft: SetId,
    pub productions: &'a [Production<'a>],
    pub terminals: &'a [Terminal<'a>],
}

/// A place in a production.
#[derive(Clone, Copy)]
pub struct State {
    pub step: Step,
    /// What the rest of the production can begin with.
    pub first: SetId,
    pub marks: u8,
}

#[derive(Clone, Copy)]
pub enum Step {
    /// Takes a token of the state's set: `kind`, or a soft keyword that can serve as one. `ANY` has
    /// the kind `INVALID`.
    Read {
        kind: u16,
        next: StateId,
    },
    /// The callee takes only operators of `level` or higher.
    Call {
        callee: u32,
        level: u32,
        arguments: u32,
        next: StateId,
    },
    /// Right after a `NONASSOC` operator, its level is `barred`.
    Choose {
        arms: (ArmId, ArmId),
        fallback: StateId,
        barred: u32,
    },
    Return,
}

/// A branch of a choice. The first whose tokens, level, conditions and test allow it is taken.
#[derive(Clone, Copy)]
pub struct Arm {
    pub tokens: SetId,
    /// Above 0 for an operator.
    pub level: u32,
    pub conditions: u32,
    pub test: Test,
    pub target: StateId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Always,
    Resolver,
    // only with: probes
    /// With its first probe.
    Lookahead(u32),
    // only with: lookahead
    /// With the tokens that a later arm wants too, and its glances.
    Predict(SetId, u32),
}

// only with: conditions
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// The flag with this number has this value.
    Flag(u8, bool),
    Gap(Gap),
    /// Whether the next tokens must begin with the piece of grammar at this state, or must not.
    Ahead(StateId, bool),
}

// only with: lookahead
/// What the second token says of a contested arm, where the first is among `first`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Glance {
    pub first: SetId,
    /// The second tokens that the arm can go on with, and those that a later one can.
    pub own: SetId,
    pub rivals: SetId,
    /// A bit for each ASCII mark that begins none of `own`, and for the space if that is white space.
    pub refusing_bytes: u128,
}

// only with: soft
/// What a state can tell the scanner at once.
#[derive(Clone, Copy)]
pub struct Outlook {
    /// What can come next for some caller.
    pub possible: SetId,
    /// What the rest of the production can begin with whatever ranks, flags and guards say, and
    /// the next tokens on which it can be empty in the same way.
    pub reads: SetId,
    pub passes: SetId,
}

#[derive(Clone, Copy)]
pub struct Production<'a> {
    pub entry: StateId,
    /// What messages call it. An empty name has them list its tokens instead.
    pub name: &'a str,
}

#[derive(Clone, Copy)]
pub struct Terminal<'a> {
    /// What messages call it.
    pub name: &'a str,
    /// The text that it has when it is invented.
    pub text: &'a str,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Never inserted by a repair.
    BuiltIn,
    Pragma,
    Class,
    Keyword,
    Punctuation,
    /// A bracket, with the kind that closes it. For a quote that is its own.
    Opener(u16),
    Closer,
}

/// Short forms, in which generated tables are written.
pub mod rows {
    use super::*;

    pub const fn read(kind: u16, next: u32, first: u32, marks: u8) -> State {
        State { step: Step::Read { kind, next: StateId(next) }, first: SetId(first), marks }
    }

    pub const fn call([callee, level, arguments, next, first]: [u32; 5], marks: u8) -> State {
        let step = Step::Call { callee, level, arguments, next: StateId(next) };
        State { step, first: SetId(first), marks }
    }

    pub const fn choose([from, to, fallback, barred, first]: [u32; 5], marks: u8) -> State {
        let (arms, fallback) = ((ArmId(from), ArmId(to)), StateId(fallback));
        State { step: Step::Choose { arms, fallback, barred }, first: SetId(first), marks }
    }

    pub const fn end(first: u32, marks: u8) -> State {
        State { step: Step::Return, first: SetId(first), marks }
    }

    pub const fn arm(tokens: u32, level: u32, conditions: u32, test: Test, target: u32) -> Arm {
        Arm { tokens: SetId(tokens), level, conditions, test, target: StateId(target) }
    }

    // only with: lookahead
    pub const fn glance(first: u32, own: u32, rivals: u32, refusing_bytes: u128) -> Glance {
        Glance { first: SetId(first), own: SetId(own), rivals: SetId(rivals), refusing_bytes }
    }

    // only with: soft
    pub const fn outlook(possible: u32, reads: u32, passes: u32) -> Outlook {
        Outlook { possible: SetId(possible), reads: SetId(reads), passes: SetId(passes) }
    }

    pub const fn production(entry: u32, name: &str) -> Production<'_> {
        Production { entry: StateId(entry), name }
    }

    pub const fn terminal<'a>(name: &'a str, text: &'a str, role: Role) -> Terminal<'a> {
        Terminal { name, text, role }
    }
}

impl<'a> Tables<'a> {
    #[inline(always)]
    pub fn step(&self, state: StateId) -> Step {
        self.states[state.0 as usize].step
    }

    #[inline(always)]
    pub fn has(&self, state: StateId, marks: u8) -> bool {
        self.states[state.0 as usize].marks & marks != 0
    }

    /// Whether the rest of the production can begin with `kind`.
    #[inline(always)]
    pub fn starts(&self, state: StateId, kind: u16) -> bool {
        self.contains(self.states[state.0 as usize].first, kind)
    }

    #[inline(always)]
    pub fn contains(&self, set: SetId, kind: u16) -> bool {
        self.sets[set.0 as usize * self.set_words + usize::from(kind / 64)] >> (kind % 64) & 1 != 0
    }

    pub fn count(&self, set: SetId) -> usize {
        (0..self.terminals.len() as u16).filter(|&kind| self.contains(set, kind)).count()
    }

    /// The kinds that the rest of the production can begin with.
    pub fn first(&self, state: StateId) -> impl Iterator<Item = u16> + '_ {
        let set = self.states[state.0 as usize].first;
        (0..self.terminals.len() as u16).filter(move |&kind| self.contains(set, kind))
    }

    /// The state that follows a terminal or a call, or the fallback of a choice.
    #[inline(always)]
    pub fn after(&self, state: StateId) -> StateId {
        match self.step(state) {
            Step::Read { next, .. } | Step::Call { next, .. } => next,
            Step::Choose { fallback, .. } => fallback,
            Step::Return => state,
        }
    }

    /// Whether `kind` may come next once the innermost of `calls` has returned. Ranks, flags and
    /// guards have no say here.
    #[inline]
    pub fn follows(&self, calls: impl Iterator<Item = StateId>, kind: u16) -> bool {
        for call in calls {
            let Step::Call { next: state, .. } = self.step(call) else { break };
            if self.starts(state, kind) {
                return true;
            }
            if !self.has(state, NULLABLE) {
                break;
            }
        }
        false
    }

    #[inline(always)]
    pub fn arm(&self, arm: ArmId) -> &'a Arm {
        &self.arms[arm.0 as usize]
    }

    /// The lowest level of operator that the production which `call` enters may take.
    #[inline(always)]
    pub fn level(&self, call: StateId) -> u32 {
        if let Step::Call { level, .. } = self.step(call) { level } else { 0 }
    }

    /// The flags of the production that `call` enters from one with `flags`.
    #[inline(always)]
    pub fn flags(&self, call: StateId, flags: u32) -> u32 {
        // only with: conditions
        if let Step::Call { arguments, .. } = self.step(call) {
            let (set, copied) = self.arguments[arguments as usize];
            return copied.iter().fold(set, |all, &(from, to)| all | (flags >> from & 1) << to);
        }
        0
    }

    /// Whether its rank and its flags allow `arm` in a production with this level and these flags.
    #[inline]
    pub fn allows(&self, arm: &Arm, level: u32, flags: u32) -> bool {
        // only with: conditions
        for condition in self.conditions[arm.conditions as usize] {
            if matches!(*condition, Condition::Flag(flag, value) if (flags >> flag & 1 != 0) != value)
            {
                return false;
            }
        }
        arm.level == 0 || arm.level >= level
    }

    pub fn entry(&self, production: u32) -> StateId {
        self.productions[production as usize].entry
    }

    pub fn name(&self, kind: u16) -> &'a str {
        self.terminals[usize::from(kind)].name
    }

    pub fn text(&self, kind: u16) -> &'a str {
        self.terminals[usize::from(kind)].text
    }

    #[inline]
    pub fn role(&self, kind: u16) -> Role {
        self.terminals[usize::from(kind)].role
    }
}
