//! Answers the scanner where it asks whether a token is wanted: for the parser, given the calls that
//! are really open, and for each runner in the same way.

use super::frame::Call;
use super::graph::{BOTTOM, Runner};
use super::scan::Scan;
use super::stepper::Stepper;
use super::stream::{Cursor, Next, Stream};
use super::tables::{ArmId, FILTERED, NULLABLE, StateId, Step, Tables, Test};
use super::token::{Span, Token};

/// What the rest of one production does with a token.
#[derive(Clone, Copy)]
enum Outcome {
    Reads,
    Passes,
    Refuses,
}

/// Whether the parser can take `kind` at `state`, unless that depends on a flag or a guard. The
/// state alone mostly tells, and only that much stands in the scanner's code.
#[inline(always)]
pub fn wants_at_once(
    tables: &Tables<'_>,
    state: StateId,
    calls: impl Iterator<Item = Call>,
    kind: u16,
) -> Option<bool> {
    if !tables.contains(tables.outlooks[state.0 as usize].possible, kind) {
        return Some(false);
    }
    wants_by_calls(tables, state, calls, kind)
}

#[inline(never)]
fn wants_by_calls(
    tables: &Tables<'_>,
    mut state: StateId,
    calls: impl Iterator<Item = Call>,
    kind: u16,
) -> Option<bool> {
    for call in calls {
        match outcome_at_once(tables, state, kind).or_else(|| by_rank(tables, state, call, kind))? {
            Outcome::Reads => return Some(true),
            Outcome::Refuses => return Some(false),
            Outcome::Passes => state = tables.after(call.state),
        }
    }
    Some(tables.starts(state, kind))
}

/// What a choice of operators does with `kind`, if nothing but the rank of one operator decides that.
fn by_rank(tables: &Tables<'_>, state: StateId, call: Call, kind: u16) -> Option<Outcome> {
    let Step::Choose { arms: (first, end), barred: 0, .. } = tables.step(state) else {
        return None;
    };
    let arms = (first.0..end.0).map(|id| tables.arm(ArmId(id)));
    let mut open = arms.filter(|arm| arm.level > 0 && tables.contains(arm.tokens, kind));
    let arm = open.next().filter(|arm| arm.conditions == 0 && matches!(arm.test, Test::Always))?;
    if open.next().is_some() || tables.has(state, FILTERED) {
        return None;
    }
    if arm.level < tables.level(call.state) {
        return Some(Outcome::Passes);
    }
    outcome_at_once(tables, arm.target, kind).filter(|outcome| matches!(outcome, Outcome::Reads))
}

#[inline(always)]
fn outcome_at_once(tables: &Tables<'_>, state: StateId, kind: u16) -> Option<Outcome> {
    let outlook = tables.outlooks[state.0 as usize];
    if !tables.contains(outlook.possible, kind) {
        Some(Outcome::Refuses)
    } else if tables.contains(outlook.reads, kind) {
        Some(Outcome::Reads)
    } else if tables.starts(state, kind) {
        None
    } else if !tables.has(state, NULLABLE) {
        Some(Outcome::Refuses)
    } else {
        tables.contains(outlook.passes, kind).then_some(Outcome::Passes)
    }
}

impl<S: Scan> Stream<'_, S> {
    /// A token that the scanner offers after `cursor`. Its end is not known.
    pub fn candidate(
        &self,
        cursor: Cursor<S::Context>,
        kind: u16,
        start: usize,
    ) -> Next<S::Context> {
        Next {
            token: Token::new(kind, Span::new(start, start)),
            last_end: cursor.offset,
            after: cursor,
        }
    }

    /// What the parser has told the scanner, since the last repair.
    pub fn was_wanted(&self, kind: u16, start: usize) -> bool {
        let from = self.wanted.partition_point(|it| it.0 < start);
        self.wanted[from..].iter().take_while(|it| it.0 == start).any(|it| it.1 == kind)
    }
}

impl<S: Scan> Stepper<'_, '_, S> {
    /// Whether some stack of `runner` wants `candidate`, and whether some does not.
    pub fn wants(&mut self, runner: Runner, candidate: &Next<S::Context>) -> (bool, bool) {
        let (mut some_do, mut some_do_not) = (false, false);
        let (mut next, mut work, mut forks) = (Some(runner), Vec::new(), Vec::new());
        while let Some(runner) = next.take().or_else(|| work.pop()) {
            self.room.steps += 1;
            match self.outcome(runner, candidate) {
                Outcome::Reads => some_do = true,
                Outcome::Passes if runner.link != BOTTOM && !self.is_exhausted() => {
                    let (tables, graph) = (self.tables, &mut self.room.graph);
                    graph.fetch_below(runner.link, tables, self.calls);
                    let mut callers = graph
                        .callers(runner)
                        .map(|it| Runner { state: tables.after(it.state), ..it });
                    let (first, second) = (callers.next(), callers.next());
                    if second.is_none() {
                        next = first;
                    } else if !forks.contains(&runner.link) {
                        forks.push(runner.link);
                        work.extend(first.into_iter().chain(second).chain(callers));
                    }
                }
                _ => some_do_not = true,
            }
        }
        (some_do, some_do_not)
    }

    /// Whether any of `runners` wants `candidate`. If so, only those stay, and the others are handed
    /// to `defer`, to be given a token of their own.
    pub fn part(
        &mut self,
        runners: &mut Vec<Runner>,
        candidate: Next<S::Context>,
        defer: impl FnMut(Runner),
    ) -> bool {
        let (mut index, mut others) = (0, Vec::new());
        while let Some(&runner) = runners.get(index) {
            match self.wants(runner, &candidate) {
                (true, false) => index += 1,
                (false, _) => others.push(runners.swap_remove(index)),
                (true, true) => {
                    runners.swap_remove(index);
                    self.unshare(runner, runners);
                }
            }
        }
        // only with: lookahead
        self.room.has_seen_more |= true;
        if runners.is_empty() {
            *runners = others;
            return false;
        }
        others.into_iter().for_each(defer);
        true
    }

    /// Adds a copy of `runner` for each caller of the innermost production that has several.
    fn unshare(&mut self, runner: Runner, copies: &mut Vec<Runner>) {
        let graph = &mut self.room.graph;
        let (mut chain, mut callers) = (Vec::new(), vec![runner]);
        while let [only] = callers[..] {
            chain.push(only.state);
            callers = graph.callers(only).collect();
        }
        for mut copy in callers {
            self.room.steps += chain.len() as u64;
            for &state in chain.iter().rev() {
                copy = Runner { state, link: graph.call(self.tables, copy), ..copy };
            }
            copies.push(copy);
        }
    }

    fn outcome(&mut self, runner: Runner, candidate: &Next<S::Context>) -> Outcome {
        outcome_at_once(self.tables, runner.state, candidate.token.kind).unwrap_or_else(|| {
            let node = self.room.graph[runner.link];
            self.ask(runner.state, (node.level, node.flags), |stepper, runner| {
                let mut reached = Vec::new();
                stepper.is_asking = true;
                stepper.read(&[runner], candidate, &mut reached);
                match (reached.is_empty(), stepper.room.ended.is_empty()) {
                    (false, _) => Outcome::Reads,
                    (true, false) => Outcome::Passes,
                    (true, true) => Outcome::Refuses,
                }
            })
        })
    }
}
