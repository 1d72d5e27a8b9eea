//! `LOOKAHEAD(ANY)`: finds the earliest branch through which the rest of the input can be read, in the
//! way of ALL(*) (Parr, Harwell and Fisher, 2014). A runner starts on each branch, above the calls
//! that are really open, and all read on until those that are left stand for one branch.
//!
//! With `S = A "a"` and `A = "b" | .`, on `b a`: after `b`, the runner of `"b"` is back in `S`, and
//! the other has died at `"a"`. With `S = "if" S [ "else" S ]`, both runners read the `else` and its
//! statement and then stand at the same place; they have met, and the earlier wins.

use super::expected::Place;
use super::graph::{BOTTOM, Label, Runner, SHARED, span};
use super::memo::Fact;
use super::scan::Scan;
use super::stepper::{Field, Room, Stepper};
use super::stream::{Next, Stream};
use super::tables::{ArmId, Glance, StateId, Tables};
use super::token::Origin;

/// The outcome of looking ahead.
pub struct Look {
    /// The way out of an option or a loop has the id after the last arm's.
    pub winner: ArmId,
    /// How many tokens it took.
    pub tokens: usize,
    /// Where the token starts at which the input stops making sense, and where the runners stood.
    pub failure: Option<(usize, Vec<Place>)>,
}

/// Whether the second token alone says that the arm is taken, or that it is not; and where that token starts.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn glance<S: Scan>(
    tables: &Tables<'_>,
    stream: &Stream<'_, S>,
    glances: &[Glance],
    first: &Next<S::Context>,
) -> Option<(bool, usize)> {
    let glance = glances.iter().find(|it| tables.contains(it.first, first.token.kind))?;
    match refusing_byte(stream, glance.refusing_bytes, first) {
        Some(start) => Some((false, start)),
        None => scan_second(stream, glance, first),
    }
}

/// The place of the byte after `first` and at most one space, if it is among `refusing`.
#[inline(always)]
fn refusing_byte<S: Scan>(
    stream: &Stream<'_, S>,
    refusing: u128,
    first: &Next<S::Context>,
) -> Option<usize> {
    if stream.given.is_some() || first.token.is_invented() {
        return None;
    }
    let (bytes, end) = (stream.source.as_bytes(), first.after.offset);
    let start = end + usize::from(refusing >> b' ' & 1 != 0 && *bytes.get(end)? == b' ');
    let byte = *bytes.get(start).filter(|byte| (b'!'..=b'~').contains(byte))?;
    (refusing >> byte & 1 != 0).then_some(start)
}

#[inline(never)]
fn scan_second<S: Scan>(
    stream: &Stream<'_, S>,
    &Glance { own, rivals, .. }: &Glance,
    first: &Next<S::Context>,
) -> Option<(bool, usize)> {
    let (tables, mut is_unsure) = (stream.tables, false);
    let second = stream.next(first.after, &mut |kind, _| {
        is_unsure |= tables.contains(own, kind) || tables.contains(rivals, kind);
        false
    });
    let (own, rivals) =
        (tables.contains(own, second.token.kind), tables.contains(rivals, second.token.kind));
    (own != rivals && !is_unsure).then_some((own, second.token.span.start))
}

impl<S: Scan> Stepper<'_, '_, S> {
    /// Decides the choice at `state` among the arms from `arm` on. `facts` gets all that the outcome
    /// depends on, or is left empty.
    pub fn predict(
        &mut self,
        (state, arm): (StateId, ArmId),
        empty_rounds: &[StateId],
        first: Next<S::Context>,
        facts: &mut Vec<Fact>,
    ) -> Look {
        let (parser, mut field) = (self.parser(state), Field::default());
        (self.room.has_seen_gap, self.room.has_seen_more) = (false, false);
        self.read_branches(parser, arm, empty_rounds, &first, &mut field.runners);
        let mut look = Look { winner: arm, tokens: 1, failure: None };
        let (mut next, mut frames, mut is_plain) = (first, 1, true);
        // The earliest branch that has read all the input, and that has met the depth limit.
        let (mut finished, mut too_deep): (Option<Label>, Option<Label>) = (None, None);
        // The furthest token at which runners have died, and the earliest branch among them.
        let mut furthest: Option<(usize, Label)> = None;
        loop {
            is_plain = is_plain && self.note(&next, look.tokens, &mut frames, facts);
            let graph = &self.room.graph;
            let lowest = |runners: &[Runner]| runners.iter().map(|&it| graph.labels(it).0).min();
            finished = finished.into_iter().chain(lowest(&self.room.ended)).min();
            too_deep = too_deep.into_iter().chain(lowest(&self.room.too_deep)).min();
            if let Some(label) = lowest(&field.faced) {
                let start = next.token.span.start;
                furthest = furthest
                    .filter(|it| it.0 > start || it.0 == start && it.1 < label)
                    .or(Some((start, label)));
            }

            let alive = field.runners.iter().map(|it| graph.labels(it.1));
            let labels =
                alive.chain(finished.into_iter().chain(too_deep).map(|it| (it, it))).reduce(span);
            // Stacks are compared ever more rarely, so that it never costs more than the reading does.
            let compares = look.tokens.is_power_of_two() && finished.or(too_deep).is_none();
            match (labels, field.rear()) {
                (Some((lowest, highest)), Some(cursor))
                    if lowest != highest && !(compares && self.covers(lowest, &field)) =>
                {
                    if self.room.graph.has_much_garbage() {
                        self.room.graph.collect(field.roots());
                    }
                    next = self.advance(&mut field, cursor);
                    look.tokens += 1;
                }
                (Some((lowest, _)), _) => {
                    look.winner = ArmId(finished.unwrap_or(lowest));
                    is_plain &= too_deep.is_none() && !self.is_exhausted();
                    break;
                }
                (None, _) => {
                    look.winner = furthest.map_or(arm, |(_, label)| ArmId(label));
                    let places = field.faced.iter().flat_map(|&it| self.places(it)).collect();
                    look.failure = Some((next.token.span.start, places));
                    is_plain = false;
                    break;
                }
            }
        }
        if !is_plain {
            facts.clear();
        }
        look
    }

    /// Whether the branch `winner` can read all that the others still can.
    fn covers(&mut self, winner: Label, field: &Field<S::Context>) -> bool {
        let Room { graph, seen, steps, .. } = &mut *self.room;
        let runners = field.runners.iter().map(|it| it.1).collect();
        field.runners.windows(2).all(|pair| pair[0].0 == pair[1].0)
            && super::cover::covers((self.tables, graph, seen), winner, runners, *steps)
    }

    /// Where the branches of `choice` stand once they have read a token of this kind, callers aside.
    pub fn places_after(&mut self, choice: StateId, kind: u16) -> Vec<Place> {
        let (next, mut reached) =
            (self.stream.invent(Default::default(), kind, Origin::Insertion), Vec::new());
        self.read(&[Runner { state: choice, link: BOTTOM, label: SHARED }], &next, &mut reached);
        reached.into_iter().flat_map(|(_, runner)| self.places(runner)).collect()
    }

    /// Adds what reading `next` has depended on, unless that is more than can be remembered.
    fn note(
        &self,
        next: &Next<S::Context>,
        tokens: usize,
        frames: &mut usize,
        facts: &mut Vec<Fact>,
    ) -> bool {
        facts.push(Fact::token(next.token.kind));
        // only with: conditions
        facts.extend(self.room.has_seen_gap.then(|| Fact::gap(self.stream, next)));
        let fetched = &self.room.graph.fetched;
        for pair in fetched.windows(2).skip(*frames - 1) {
            facts.push(Fact::frame(self.tables, pair[0], pair[1]));
        }
        *frames = fetched.len().max(1);
        !self.room.has_seen_more && tokens + *frames <= super::memo::LONGEST
    }
}
