//! The parser's own use of the stepper on valid input: for `LOOKAHEAD(ANY)`, for guards and for soft
//! tokens. It keeps that work within the limit.

use super::engine::Engine;
use super::frame::{Call, Calls};
use super::scan::Scan;
use super::stepper::{Room, Stepper};
use super::stream::Pair;
use super::tables::{ArmId, StateId};
use super::token::{Numbered, Span, Token};

/// The steps that any input may take, besides those for its bytes.
const FREE_STEPS: u64 = 20_000_000;

#[derive(Default)]
pub struct Looking {
    room: Room,
    /// The steps so far, each look's divided by the depth at which it began. Nested choices may
    /// each look over the same text.
    spent: u64,
    // only with: lookahead
    memo: super::memo::Memo,
    // only with: lookahead
    facts: Vec<super::memo::Fact>,
    // only with: lookahead
    /// The loops with a nullable body that have begun a round at the token with this span. A round
    /// has to read something, so a branch that only leads back to one of them is no way on.
    rounds: (Span, Vec<StateId>),
    // only with: interpreter
    /// How many tokens and steps the last prediction took.
    pub cost: (usize, u64),
}

impl<S: Scan> Engine<'_, S> {
    // only with: lookahead
    /// The loop at `state`, whose body can be empty, begins a round at `la`.
    pub fn begin_round(&mut self, state: StateId, la: Token<S::Kind>) {
        let (span, loops) = &mut self.looking.rounds;
        if std::mem::replace(span, la.span) != la.span {
            loops.clear();
        }
        loops.push(state);
    }

    // only with: lookahead
    #[inline]
    fn empty_rounds(&self, la: Token<S::Kind>) -> &[StateId] {
        let (span, loops) = &self.looking.rounds;
        if *span == la.span { loops } else { &[] }
    }

    // only with: lookahead
    /// Whether `arm`, which the next token fits, is the earliest from there on through which the
    /// input can be read. `winner` keeps that for the later arms of the same choice.
    #[inline(always)]
    pub fn predicts(
        &mut self,
        tables: &super::tables::Tables<'_>,
        (state, arm): (StateId, ArmId),
        calls: impl Iterator<Item = Call> + Clone,
        pair: Pair<S>,
        winner: &mut Option<ArmId>,
    ) -> bool {
        let super::tables::Test::Predict(contested, glances) = tables.arm(arm).test else {
            return true;
        };
        if !tables.contains(contested, pair.1.kind.index()) {
            return true;
        } else if let Some(winner) = winner.filter(|&winner| winner >= arm) {
            return winner == arm;
        }
        let first = self.stream.la(pair);
        let glances = if self.empty_rounds(pair.1).is_empty() {
            tables.glances[glances as usize]
        } else {
            &[]
        };
        if let Some((is_taken, second)) =
            super::predict::glance(tables, &self.stream, glances, &first)
        {
            self.missed.glance = Some((second, state, first.token.kind));
            // only with: interpreter
            self.looking.cost.0 += 2;
            return is_taken;
        }
        *winner.insert(self.winner(state, arm, calls, pair)) == arm
    }

    // only with: lookahead
    #[inline(never)]
    fn winner(
        &mut self,
        state: StateId,
        arm: ArmId,
        calls: impl Iterator<Item = Call> + Clone,
        pair: Pair<S>,
    ) -> ArmId {
        let (first, mut outer) = (self.stream.la(pair), calls.clone());
        let inner = outer.next().expect("a choice stands in a production");
        let key = super::memo::root(self.stream.tables, state, arm, inner, first.token.kind);
        let rounds = self.empty_rounds(pair.1).to_vec();
        let is_memorable = !pair.1.is_invented() && rounds.is_empty();
        if let Some((winner, tokens)) = self
            .looking
            .memo
            .recall(&self.stream, key, first, (inner, outer))
            .filter(|_| is_memorable)
        {
            // only with: interpreter
            self.looking.cost.0 += tokens;
            return winner;
        }

        let mut facts = std::mem::take(&mut self.looking.facts);
        let look = self.look(&mut { calls }, inner.depth, pair.1, |stepper| {
            stepper.predict((state, arm), &rounds, first, &mut facts)
        });
        if is_memorable {
            self.looking.memo.remember(key, &facts, look.winner);
        }
        facts.clear();
        self.looking.facts = facts;
        // only with: interpreter
        self.looking.cost.0 += look.tokens;
        if let Some((start, places)) = look.failure {
            // The first look that fails at a token is the outermost, and has seen all that the others do.
            if self.missed.reach(start) && self.missed.places.is_empty() {
                self.missed.places = places;
            }
        }
        look.winner
    }

    // only with: conditions
    /// Whether the next tokens begin with the piece of grammar in a guard.
    #[inline(never)]
    pub fn is_ahead(&mut self, piece: StateId, call: Call, pair: Pair<S>) -> bool {
        let next = self.stream.la(pair);
        self.look(&mut std::iter::empty(), call.depth, pair.1, |it| {
            it.is_ahead(piece, call.flags, &next)
        }) == Some(true)
    }

    // only with: soft
    /// What `take` gives where the scanner may ask.
    pub fn take_wanted(
        &mut self,
        state: StateId,
        calls: &mut Calls<'_>,
        last_end: usize,
    ) -> Token<S::Kind> {
        let (room, calls) = (&mut self.looking.room, &mut &mut *calls);
        room.reset(self.limits.depth, u64::MAX - 1);
        let mut wanted = std::mem::take(&mut self.stream.wanted);
        let mut stepper = Stepper::new(&self.stream, room, calls);
        let parser = stepper.parser(state);
        let token = self.stream.scan_next(&mut |kind, start| {
            let is_wanted =
                stepper.wants(parser, &self.stream.next_candidate(last_end, kind, start)).0;
            wanted.extend(is_wanted.then_some((start, kind)));
            is_wanted
        });
        self.stream.wanted = wanted;
        self.stream.take(token);
        token
    }

    /// Runs `work` within the limit. Past that, the input ends after `la`.
    fn look<T>(
        &mut self,
        calls: &mut Calls<'_>,
        depth: u32,
        la: Token<S::Kind>,
        work: impl FnOnce(&mut Stepper<'_, '_, S>) -> T,
    ) -> T {
        let (room, spent) = (&mut self.looking.room, &mut self.looking.spent);
        let limit = self.limits.lookahead;
        let (bytes, share) = (self.stream.source.len() as u64, u64::from(depth) + 1);
        let left =
            (limit as u64).saturating_mul(bytes).saturating_add(FREE_STEPS).saturating_sub(*spent);
        room.reset(self.limits.depth, left.saturating_mul(share).min(u64::MAX / 2));
        let result = work(&mut Stepper::new(&self.stream, room, &mut &mut *calls));
        *spent += room.steps / share;
        // only with: interpreter
        self.looking.cost.1 += room.steps;
        if room.steps > room.allowance {
            let mut message =
                format!("looking ahead takes too long: the limit is {limit} steps for each byte");
            // only with: questions
            if room.questions.is_too_nested {
                message = format!(
                    "nested too deeply: the limit is {} guards within each other",
                    super::questions::NESTING
                );
            }
            self.log.get_mut().close(la.span, message);
            self.stream.abandon(&[]);
        }
        result
    }
}
