//! Tests the guards of an arm: the space before the next token, and `AHEAD` and `NOT`.

use super::scan::Scan;
use super::stepper::{Field, Stepper};
use super::stream::Next;
use super::tables::{Arm, Condition, StateId};

impl<S: Scan> Stepper<'_, '_, S> {
    #[inline]
    pub fn passes_guards(&mut self, arm: &Arm, flags: u32, next: &Next<S::Context>) -> bool {
        self.tables.conditions[arm.conditions as usize].iter().all(|condition| match *condition {
            Condition::Flag(..) => true,
            Condition::Gap(gap) => {
                // only with: lookahead
                self.room.has_seen_gap |= true;
                self.stream.has_gap(next, gap)
            }
            Condition::Ahead(piece, wanted) => {
                self.is_ahead(piece, flags, next).is_none_or(|is_ahead| is_ahead == wanted)
            }
        })
    }

    /// Whether the tokens from `next` on begin with `piece`. `None` if that takes tokens that are not known.
    pub fn is_ahead(
        &mut self,
        piece: StateId,
        flags: u32,
        next: &Next<S::Context>,
    ) -> Option<bool> {
        let is_kept = !self.is_blind()
            && !next.token.is_invented()
            && next.token.span.end > next.token.span.start;
        let start = u32::try_from(next.token.span.start).ok().filter(|_| is_kept);
        let key = start.map(|start| [piece.0, flags, start, u32::from(next.token.kind)]);
        if let Some(answer) = key.and_then(|key| self.room.questions.answers.get(key)) {
            // only with: lookahead
            self.room.has_seen_more |= true;
            return Some(answer != 0);
        }
        let answer = self.ask(piece, (0, flags), |stepper, runner| {
            let mut field = Field::default();
            stepper.read(&[runner], next, &mut field.runners);
            while stepper.room.ended.is_empty() {
                let Some(cursor) = field.rear() else { return Some(false) };
                if stepper.is_blind() {
                    return None;
                }
                stepper.advance(&mut field, cursor);
            }
            Some(true)
        });
        if let (Some(key), Some(answer), false) = (key, answer, self.is_exhausted()) {
            self.room.questions.answers.entry(key, u32::from(answer));
        }
        answer
    }
}
