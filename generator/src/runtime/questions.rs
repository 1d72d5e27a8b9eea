//! Gives a stepper a second one, which runs one piece of a production apart from its callers. That
//! is how it answers a guard, or the scanner, in the middle of its own step.

use super::graph::{BOTTOM, Runner, SHARED};
use super::map::Map;
use super::scan::Scan;
use super::stepper::{Room, Stepper};
use super::tables::StateId;

/// How deeply guards may ask within guards. Each takes room on the machine's stack.
pub const NESTING: usize = 64;

#[derive(Default)]
pub struct Questions {
    room: Option<Box<Room>>,
    nesting: usize,
    /// What guards have found, by piece, flags and place. Without it, nested ones take exponential time.
    pub answers: Map,
    pub is_too_nested: bool,
}

impl Questions {
    /// Forgets the answers once they are many, and most lie behind the parser.
    pub fn tidy(&mut self) {
        if self.answers.len > 1 << 16 {
            self.answers.clear();
        }
    }
}

impl<S: Scan> Stepper<'_, '_, S> {
    /// Runs `question` on a runner at `state`, in a production with this level and these flags.
    pub fn ask<T>(
        &mut self,
        state: StateId,
        (level, flags): (u32, u32),
        question: impl FnOnce(&mut Stepper<'_, '_, S>, Runner) -> T,
    ) -> T {
        let outer = &mut *self.room;
        let mut room = outer.questions.room.take().unwrap_or_default();
        room.graph.clear(level, flags);
        (room.steps, room.allowance, room.depth_limit) =
            (outer.steps, outer.allowance, outer.depth_limit);
        room.questions.nesting = outer.questions.nesting + 1;
        if room.questions.nesting > NESTING {
            (room.steps, room.questions.is_too_nested) = (room.allowance + 1, true);
        }
        std::mem::swap(&mut room.questions.answers, &mut outer.questions.answers);

        let calls = &mut std::iter::empty();
        let mut inner = Stepper::new(self.stream, &mut room, calls);
        // only with: soft
        inner.is_asking |= self.is_asking;
        let answer = question(&mut inner, Runner { state, link: BOTTOM, label: SHARED });

        std::mem::swap(&mut room.questions.answers, &mut outer.questions.answers);
        outer.questions.is_too_nested |= room.questions.is_too_nested;
        outer.steps = room.steps;
        // only with: lookahead
        outer.has_seen_more |= true;
        outer.questions.room = Some(room);
        answer
    }
}
