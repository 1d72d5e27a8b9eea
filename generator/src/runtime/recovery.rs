//! What happens at a syntax error: a repair is chosen, and the error is reported unless it is an echo.
//!
//! An echo shows that the parser has been led astray, and it may stay so for long. So from the first
//! one on, the runners that have explained it read the rest of the input and report its errors, while
//! the parser mends in silence.

use super::complaint::{self, Complaint};
use super::diagnostic::Diagnostic;
use super::echo::Incident;
use super::expected::Place;
use super::graph::{BOTTOM, Runner, SHARED};
use super::history::History;
use super::log::Log;
use super::repair::{Repair, Spot};
use super::scan::Scan;
use super::stepper::{Field, Stepper};
use super::stream::{Cursor, typed};
use super::tables::StateId;
use super::token::{EOF, INVALID, Span, Token};

/// How many repairs, silent ones too, are made for each error that the limit allows.
pub const REPAIRS_PER_ERROR: usize = 10;
/// The rest of a line that is longer says nothing about where a mistake ends.
const LONGEST_LINE: usize = 120;
/// How many steps a repair may take, and how many more reading a byte again may.
pub const STEPS: u64 = 5_000_000;
const STEPS_PER_BYTE: u64 = 500;

#[derive(Default)]
pub struct Recovery<Context> {
    history: History,
    /// Up to where `history` has seen the input.
    seen: Cursor<Context>,
    /// Where the last repair has left the runners.
    since: Field<Context>,
    incident: Option<Incident<Context>>,
    /// Where the last repair has resumed.
    resumed: Option<Cursor<Context>>,
    /// An error before this offset follows a repair too closely to be reported.
    quiet_until: usize,
    /// The same for actions, which see a whole statement that the repair may have spoilt.
    pub hushed_until: usize,
    /// All syntax errors have been reported.
    pub is_relieved: bool,
}

/// What the branches that the parser has not taken would have read at the token that starts at `start`.
#[derive(Default)]
pub struct Missed {
    start: usize,
    /// Where the runners of a prediction have died.
    pub places: Vec<Place>,
    // only with: probes
    /// The probe of a `LOOKAHEAD(k)` that has refused the token.
    pub probe: Option<u32>,
    // only with: lookahead
    /// The last choice that a second token has decided: the start of that, the choice and the first token.
    pub glance: Option<(usize, StateId, u16)>,
}

impl Missed {
    /// Whether no look has failed further on than at `start`. Those before it are forgotten.
    #[inline]
    pub fn reach(&mut self, start: usize) -> bool {
        if start > self.start {
            self.start = start;
            self.places.clear();
            // only with: probes
            self.probe.take();
        }
        start == self.start
    }

    /// Adds the places, and gives the kinds of token.
    pub fn at<S: Scan>(
        &self,
        stepper: &mut Stepper<'_, '_, S>,
        start: usize,
        places: &mut Vec<Place>,
    ) -> Vec<u16> {
        // only with: lookahead
        if let Some((_, choice, kind)) = self.glance.filter(|glance| glance.0 == start) {
            places.extend(stepper.places_after(choice, kind));
        }
        if start != self.start {
            return Vec::new();
        }
        places.extend(self.places.iter().cloned());
        // only with: probes
        if let Some(probe) = self.probe {
            return stepper.tables.probes[probe as usize].iter().map(|edge| edge.0).collect();
        }
        Vec::new()
    }
}

impl<Context: Copy + Eq + Default> Recovery<Context> {
    /// For a parse that has begun at `entry`.
    pub fn new(entry: StateId) -> Self {
        let mut recovery = Self::default();
        let start = Runner { state: entry, link: BOTTOM, label: SHARED };
        recovery.since.runners.push((Cursor::default(), start));
        recovery
    }

    pub fn mend<S: Scan<Context = Context>>(
        &mut self,
        stepper: &mut Stepper<'_, '_, S>,
        log: &mut Log,
        spot: Spot<Context>,
        missed: &Missed,
    ) -> Repair<Context> {
        if !self.is_relieved {
            self.history.catch_up(stepper.stream, self.seen, spot.cursor);
        }
        let (repair, explanation) = self.handle(stepper, log, spot, missed);
        self.seen = repair.resume;
        if let Some(field) = explanation {
            self.report_the_rest(stepper, log, field);
            (self.is_relieved, self.hushed_until) = (true, usize::MAX);
        }
        self.resumed = Some(repair.resume);
        repair
    }

    /// Chooses the repair. It reports the error, or else gives the runners that explain it.
    fn handle<S: Scan<Context = Context>>(
        &mut self,
        stepper: &mut Stepper<'_, '_, S>,
        log: &mut Log,
        mut spot: Spot<Context>,
        missed: &Missed,
    ) -> (Repair<Context>, Option<Field<Context>>) {
        let (stream, found) = (stepper.stream, spot.found.token);
        let (tables, source) = (stream.tables, stream.source);
        let fault = stream.scanner.fault(spot.cursor.context, typed(found));
        let broken = complaint::broken_token(tables, source, found);
        if let (Some((_, end)), None) = (&broken, &stream.given) {
            (spot.found.token.span.end, spot.found.after.offset) = (*end, *end);
        }
        // A repair that has led back to where it began is followed by one that gives something up.
        let is_stuck = self.resumed.is_some_and(|it| it.offset == spot.cursor.offset);
        let is_only_fault = found.kind == INVALID && found.span.start == found.span.end;
        stepper.room.allowance = stepper.room.steps + STEPS;
        let mut repair = stepper.repair(&spot, is_stuck || is_only_fault || broken.is_some());
        if self.is_relieved {
            return (repair, None);
        }

        let is_quiet = found.span.start < self.quiet_until;
        let diagnostic = match (fault, broken) {
            (Some(fault), _) if fault.is_limit => {
                log.close(fault.span, fault.message);
                None
            }
            (Some(fault), _) if !is_quiet => Some(Diagnostic::error(fault.span, fault.message)),
            (_, Some((diagnostic, _))) => Some(diagnostic),
            _ if is_quiet => None,
            _ => {
                let mut places: Vec<Place> =
                    spot.runners.iter().flat_map(|&it| stepper.places(it)).collect();
                let missed = missed.at(stepper, found.span.start, &mut places);
                let complaint = Complaint {
                    tables,
                    source,
                    history: &self.history,
                    places: &places,
                    missed: &missed,
                    last: spot.last,
                    found,
                    invented: &repair.invented,
                    skipped: repair.skipped,
                };
                let slips = complaint.slips();
                let slip = slips.first().and_then(|_| {
                    let incident = Incident { before: self.since.clone(), start: found.span.start };
                    incident.allow_replay(stepper, found.span.start);
                    let mut others = vec![&mut self.since, &mut repair.field];
                    others.extend(self.incident.as_mut().map(|earlier| &mut earlier.before));
                    stepper.confirm(incident, &slips, &mut others)
                });
                Some(complaint.diagnostic(slip))
            }
        };
        repair.invented.iter().for_each(|&token| self.history.add(stream, token));
        self.history.recent.clear();
        self.history.misindented = None;
        self.quiet_until = repair.next_starts[1] + 1;
        self.hushed_until =
            self.quiet_until.max(next_line(source, found.span.start).map_or(0, |start| start + 1));

        let mut before = std::mem::replace(&mut self.since, repair.field.clone());
        let Some(diagnostic) = diagnostic else { return (repair, None) };
        if let Some(incident) = self.incident.take() {
            incident.allow_replay(stepper, found.span.start);
            let explanation =
                stepper.explain(incident, found.span.start, [&mut before, &mut self.since]);
            if explanation.is_some() {
                return (repair, explanation);
            }
        }
        // only with: interpreter
        log.repairs.push((
            diagnostic.span,
            repair.dropped(found),
            repair.invented.iter().map(|it| it.kind).collect(),
        ));
        log.record(diagnostic);
        let passed_over =
            complaint::on_later_lines(tables, source, found, repair.passed.iter().copied());
        passed_over.take(log.limit).for_each(|diagnostic| log.record(diagnostic));
        self.incident = Some(Incident { before, start: found.span.start });
        (repair, None)
    }

    /// Reads on to the end of the input with `field`.
    fn report_the_rest<S: Scan<Context = Context>>(
        &mut self,
        stepper: &mut Stepper<'_, '_, S>,
        log: &mut Log,
        mut field: Field<Context>,
    ) {
        let mut last = Token::new(EOF, Span::default());
        (self.history, self.since, self.quiet_until) = (History::default(), field.clone(), 0);
        let mut repairs = 0;
        stepper.room.allowance = stepper.room.steps + STEPS;
        while let Some(cursor) = field.rear() {
            let found = stepper.advance(&mut field, cursor);
            if !stepper.room.ended.is_empty() || stepper.is_exhausted() || log.is_closed {
                return;
            } else if field.runners.is_empty() {
                repairs += 1;
                if !stepper.room.too_deep.is_empty()
                    || repairs > log.limit.saturating_mul(REPAIRS_PER_ERROR)
                {
                    return;
                }
                let spot =
                    Spot { runners: field.faced.clone(), cursor, last, found, pragmas: Vec::new() };
                let (repair, explanation) = self.handle(stepper, log, spot, &Missed::default());
                if let Some(explanation) = explanation {
                    (self.history, self.since, self.quiet_until) =
                        (History::default(), explanation, 0);
                }
                (field, self.resumed) = (self.since.clone(), Some(repair.resume));
                stepper.room.allowance = stepper.room.steps + STEPS;
            } else if found.token.span.start >= last.span.end
                && field.runners.iter().any(|it| it.0 == found.after)
            {
                stepper.room.allowance += STEPS_PER_BYTE
                    * (found.token.span.end - found.last_end.min(found.token.span.end)) as u64;
                self.history.add(stepper.stream, found.token);
                last = found.token;
            }
            if stepper.room.graph.has_much_garbage() {
                let before = self.incident.iter_mut().flat_map(|it| it.before.roots());
                stepper.room.graph.collect(field.roots().chain(self.since.roots()).chain(before));
            }
        }
    }
}

impl<Context: Copy> Incident<Context> {
    /// Allows the steps that it takes to read from its runners up to `end`, and to search there.
    fn allow_replay<S: Scan<Context = Context>>(
        &self,
        stepper: &mut Stepper<'_, '_, S>,
        end: usize,
    ) {
        let start = self.before.rear().map_or(0, |cursor| stepper.stream.end_before(cursor));
        stepper.room.allowance =
            stepper.room.steps + STEPS + STEPS_PER_BYTE * end.saturating_sub(start) as u64;
    }
}

/// Where the text of the next line starts, if there is one and it is near.
fn next_line(source: &str, offset: usize) -> Option<usize> {
    let rest = &source.as_bytes()[offset..source.len().min(offset + LONGEST_LINE)];
    let end = rest.iter().position(|&byte| byte == b'\n')?;
    Some(offset + end + rest[end..].iter().position(|byte| !byte.is_ascii_whitespace())?)
}
