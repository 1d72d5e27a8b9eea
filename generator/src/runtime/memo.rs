//! Remembers predictions. One depends only on the kinds of some tokens and on some of the open calls,
//! so the facts that it has asked for, in order, are a path in a tree whose leaf is its outcome.

use super::frame::Call;
use super::map::{Key, Map};
use super::scan::Scan;
use super::stream::{Next, Stream};
use super::tables::{ArmId, StateId, Tables};

/// How many tokens and frames a prediction may need and still be remembered.
pub const LONGEST: usize = 40;
const MOST_NODES: usize = 1 << 18;
/// The value of a leaf has this bit and the arm. Any other has a node's number and its question.
const LEAF: u32 = 1 << 31;

const TOKEN: u32 = 0;
const FRAME: u32 = 1;
const GAP: u32 = 2;

/// A question, and its answer.
#[derive(Clone, Copy)]
pub struct Fact(u32, [u32; 3]);

impl Fact {
    #[inline]
    pub fn token(kind: u16) -> Fact {
        Fact(TOKEN, [u32::from(kind), 0, 0])
    }

    /// Where the production `inner` returns to.
    #[inline]
    pub fn frame(tables: &Tables<'_>, inner: Call, outer: Call) -> Fact {
        Fact(FRAME, [inner.state.0, tables.level(outer.state), outer.flags])
    }

    // only with: conditions
    pub fn gap<S: Scan>(stream: &Stream<'_, S>, next: &Next<S::Context>) -> Fact {
        use super::token::Gap;
        let has = |gap| u32::from(stream.has_gap(next, gap));
        Fact(GAP, [has(Gap::NoSpace), has(Gap::NewLine), 0])
    }
}

#[derive(Default)]
pub struct Memo(Map);

/// What every prediction depends on: the choice, its first arm, the innermost production and the
/// next token.
#[inline]
pub fn root(tables: &Tables<'_>, state: StateId, arm: ArmId, call: Call, kind: u16) -> Key {
    [LEAF | state.0, arm.0, tables.level(call.state) << 16 | u32::from(kind), call.flags]
}

impl Memo {
    /// The outcome, and how many tokens it takes, if it is known. `calls` follow `inner`.
    #[inline]
    pub fn recall<S: Scan>(
        &self,
        stream: &Stream<'_, S>,
        mut key: Key,
        mut next: Next<S::Context>,
        (mut inner, mut calls): (Call, impl Iterator<Item = Call>),
    ) -> Option<(ArmId, usize)> {
        let mut tokens = 1;
        loop {
            let node = self.0.get(key)?;
            let Fact(_, [one, two, three]) = match node & 3 {
                _ if node & LEAF != 0 => return Some((ArmId(node & !LEAF), tokens)),
                FRAME => {
                    let outer = calls.next()?;
                    Fact::frame(stream.tables, std::mem::replace(&mut inner, outer), outer)
                }
                // only with: conditions
                GAP => Fact::gap(stream, &next),
                _ => {
                    let mut has_asked = false;
                    next = stream.next(next.after, &mut |_, _| {
                        has_asked = true;
                        false
                    });
                    if has_asked {
                        return None;
                    }
                    tokens += 1;
                    Fact::token(next.token.kind)
                }
            };
            key = [node, one, two, three];
        }
    }

    /// The first of `facts` is the next token, which `key` holds already.
    pub fn remember(&mut self, mut key: Key, facts: &[Fact], winner: ArmId) {
        if facts.is_empty() || self.0.len > MOST_NODES {
            return;
        }
        for &Fact(question, [one, two, three]) in &facts[1..] {
            let fresh = (self.0.len as u32) << 2 | question;
            let node = *self.0.entry(key, fresh).0;
            if node & (LEAF | 3) != question {
                return;
            }
            key = [node, one, two, three];
        }
        self.0.entry(key, LEAF | winner.0);
    }
}
