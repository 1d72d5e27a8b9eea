//! Says what could have come at a place: productions by name where they have one, else tokens.

use super::frame::Call;
use super::graph::Runner;
use super::map::Map;
use super::scan::Scan;
use super::stepper::Stepper;
use super::tables::{Arm, ArmId, FILTERED, LOOP, NULLABLE, OPTION, Role, StateId, Step, Tables};
use super::token::{EOF, INVALID};

/// More things than this are not all listed.
const LISTED: usize = 5;
/// How many of a runner's stacks are looked at.
const STACKS: usize = 32;

/// A state, and the open calls, innermost first.
#[derive(Clone)]
pub struct Place {
    pub state: StateId,
    pub calls: Vec<Call>,
}

/// One thing that can come next.
#[derive(Clone, Copy, PartialEq)]
struct Thing<'a> {
    name: &'a str,
    /// A state whose first tokens are its own. A token that only a test has asked for has none.
    state: Option<StateId>,
    is_production: bool,
}

impl<S: Scan> Stepper<'_, '_, S> {
    /// Some of the stacks that `runner` stands for. Below a production that must still read
    /// something they all expect the same, so one stands for all.
    pub fn places(&mut self, runner: Runner) -> Vec<Place> {
        let (graph, mut places) = (&mut self.room.graph, Vec::new());
        let tables = self.tables;
        let mut work = vec![(runner, Vec::<Call>::new())];
        while let Some((inner, mut calls)) = work.pop().filter(|_| places.len() < STACKS) {
            graph.fetch_below(inner.link, tables, self.calls);
            let call = |caller: Runner| Call {
                state: caller.state,
                flags: graph[inner.link].flags,
                depth: 0,
            };
            let mut callers = graph.callers(inner);
            let Some(first) = callers.next() else {
                places.push(Place { state: runner.state, calls });
                continue;
            };
            let may_return = tables.has(runner.state, NULLABLE)
                && calls.iter().take(STACKS).all(|it| tables.has(tables.after(it.state), NULLABLE));
            for other in callers.take(STACKS.saturating_sub(work.len())).filter(|_| may_return) {
                work.push((other, calls.iter().copied().chain([call(other)]).collect()));
            }
            calls.push(call(first));
            work.push((first, calls));
        }
        places
    }
}

/// As in "`,` or `)`". A long list is cut down to what cannot be left out, the items of lists and
/// the `inserted` kind. The kinds in `missed` are added.
pub fn describe(
    tables: &Tables<'_>,
    places: &[Place],
    inserted: Option<u16>,
    missed: &[u16],
) -> String {
    let mut things = things(tables, places, true);
    let is_missing = |things: &[Thing<'_>], kind: u16| {
        !things.iter().any(|it| it.state.is_some_and(|state| tables.starts(state, kind)))
    };
    let token = |name| Thing { name, state: None, is_production: false };
    if things.len() > LISTED {
        let is_mark = |kind: u16| tables.role(kind) == Role::Punctuation;
        let marks = things
            .iter()
            .filter_map(|it| it.state)
            .filter(|&it| tables.first(it).all(is_mark))
            .count();
        let due = self::things(tables, places, false);
        // Where many marks can come, the one that a repair picks stands for them all.
        let is_operator =
            |kind: u16| is_mark(kind) && marks > LISTED && !",;:".contains(tables.text(kind));
        // Of what may be left out, only what the repair has put in is named.
        let inserted = inserted.filter(|&kind| is_missing(&due, kind)).map(|kind| {
            let production =
                things.iter().find(|&&it| it.is_production && !is_missing(&[it], kind));
            match production {
                _ if is_operator(kind) => token("an operator"),
                Some(&production) => production,
                None => token(tables.name(kind)),
            }
        });
        things = inserted.into_iter().chain(due).collect();
    }

    // Kinds that are all the first tokens of a named production go by its name, the largest first.
    let mut named: Vec<_> =
        tables.productions.iter().filter(|it| !it.name.is_empty() && !missed.is_empty()).collect();
    named.sort_by_cached_key(|it| tables.terminals.len() - tables.first(it.entry).count());
    for production in named {
        let first = || tables.first(production.entry);
        if first().all(|kind| missed.contains(&kind))
            && first().any(|kind| is_missing(&things, kind))
        {
            things.push(Thing {
                name: production.name,
                state: Some(production.entry),
                is_production: true,
            });
        }
    }
    let rest: Vec<u16> = missed.iter().copied().filter(|&kind| is_missing(&things, kind)).collect();
    things.extend(rest.into_iter().map(|kind| token(tables.name(kind))));

    things.sort_by_cached_key(|thing| usize::from(thing.name == tables.name(EOF)));
    let mut names: Vec<String> = distinct(things).iter().map(|it| it.name.to_owned()).collect();
    if names.len() > LISTED + 1 {
        let others = names.split_off(LISTED - 1).len();
        names.push(format!("one of {others} other tokens"));
    }
    match names.pop() {
        Some(last) if names.is_empty() => last,
        Some(last) => format!("{} or {last}", names.join(", ")),
        None => "something else".to_owned(),
    }
}

/// Backs out of the productions of which nothing has been read, so that they can be named.
fn outermost_unbegun<'p>(tables: &Tables<'_>, place: &'p Place) -> (StateId, &'p [Call]) {
    let (mut state, mut calls) = (place.state, &place.calls[..]);
    while let Some((call, outer)) = calls.split_first() {
        match tables.step(call.state) {
            Step::Call { callee, .. }
                if tables.entry(callee) == state && !tables.has(state, LOOP) =>
            {
                (state, calls) = (call.state, outer);
            }
            _ => break,
        }
    }
    (state, calls)
}

fn things<'a>(tables: &Tables<'a>, places: &[Place], with_optional: bool) -> Vec<Thing<'a>> {
    let (mut things, mut seen) = (Vec::new(), Map::default());
    for place in places {
        let (mut start, calls) = outermost_unbegun(tables, place);
        for call in calls.iter().map(Some).chain([None]) {
            let (level, flags) = call.map_or((0, 0), |call| (tables.level(call.state), call.flags));
            let mut work = vec![(start, level, flags)];
            while let Some(item) = work.pop() {
                let (StateId(state), level, flags) = item;
                if seen.entry([state, level, flags, 0], 0).1 {
                    things.extend(visit(tables, item, with_optional, &mut work));
                }
            }
            match call {
                Some(call) if tables.has(start, NULLABLE) && is_always_optional(tables, start) => {
                    start = tables.after(call.state)
                }
                _ => break,
            }
        }
    }
    distinct(things)
}

/// The first of each name.
fn distinct(things: Vec<Thing<'_>>) -> Vec<Thing<'_>> {
    let mut kept: Vec<Thing<'_>> = Vec::new();
    for thing in things {
        if kept.iter().all(|it| it.name != thing.name) {
            kept.push(thing);
        }
    }
    kept
}

/// A state, with the level and the flags of its production.
type Item = (StateId, u32, u32);

/// The thing that stands at a state, if any. What can stand in its place is added to `work`.
fn visit<'a>(
    tables: &Tables<'a>,
    (state, level, flags): Item,
    with_optional: bool,
    work: &mut Vec<Item>,
) -> Option<Thing<'a>> {
    match tables.step(state) {
        Step::Read { kind, .. }
            if kind == INVALID || kind == EOF || tables.role(kind) != Role::BuiltIn =>
        {
            let name = if kind == INVALID { "any token" } else { tables.name(kind) };
            return Some(Thing { name, state: Some(state), is_production: false });
        }
        Step::Call { callee, level: inner, next, .. } => {
            let (entry, name) = (tables.entry(callee), tables.productions[callee as usize].name);
            let is_nullable = tables.has(entry, NULLABLE);
            // What is empty only behind a guard, as an inserted semicolon is, counts as due.
            let is_optional = is_nullable && is_always_optional(tables, entry);
            work.extend(is_optional.then_some((next, level, flags)));
            match name {
                _ if is_optional && !with_optional => {}
                "" => work.push((entry, inner, tables.flags(state, flags))),
                _ => return Some(Thing { name, state: Some(entry), is_production: true }),
            }
        }
        Step::Choose { arms: (first, end), fallback, barred } => {
            // A way out such as `NOT( regex )` leaves the other arms as optional as an empty one does.
            let is_way_out = |arm: &Arm| {
                arm.conditions == 0
                    && is_always_optional(tables, arm.target)
                    && 2 * tables.count(arm.tokens) > tables.terminals.len()
            };
            let is_due = !tables.has(state, OPTION | LOOP)
                && !(first.0..end.0).any(|arm| is_way_out(tables.arm(ArmId(arm))))
                && (tables.has(state, FILTERED) || !is_always_optional(tables, state));
            // A reader who is told only of `end` would miss `{ Statement }`.
            let is_list = tables.has(state, LOOP)
                && first.0 + 1 == end.0
                && is_named_call(tables, tables.arm(first).target);
            work.extend((!tables.has(state, FILTERED)).then_some((fallback, level, flags)));
            let arms = (first.0..end.0)
                .rev()
                .map(|arm| tables.arm(ArmId(arm)))
                .filter(|_| with_optional || is_due || is_list);
            let open = arms.filter(|arm| {
                tables.allows(arm, level, flags) && (arm.level == 0 || arm.level != barred)
            });
            work.extend(open.map(|arm| (arm.target, level, flags)));
        }
        Step::Read { .. } | Step::Return => {}
    }
    None
}

fn is_named_call(tables: &Tables<'_>, state: StateId) -> bool {
    let Step::Call { callee, .. } = tables.step(state) else { return false };
    !tables.productions[callee as usize].name.is_empty()
}

/// Whether the shortest way from `state`, which avoids guards, reads nothing.
fn is_always_optional(tables: &Tables<'_>, state: StateId) -> bool {
    let mut work = vec![state];
    while let Some(state) = work.pop() {
        match tables.step(state) {
            Step::Read { .. } => return false,
            Step::Call { callee, next, .. } => work.extend([next, tables.entry(callee)]),
            Step::Choose { fallback, .. } => work.push(fallback),
            Step::Return => {}
        }
    }
    true
}
