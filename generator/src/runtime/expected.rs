//! Says what could have come at a place: productions by name where they have one, else tokens.

use super::tables::{LOOP, NULLABLE, OPTION, Role, Step, Tables};
use super::token::{EOF, INVALID};

/// More things than this are not all listed.
const LISTED: usize = 5;

/// One thing that can come next, and a state whose first tokens are its own.
type Thing<'a> = (&'a str, u32);

/// As in "`,` or `)`". A long list is cut down to what cannot be left out, named productions and the
/// `inserted` kind. The kinds in `missed` are added.
pub fn describe(
    tables: &Tables<'_>,
    state: u32,
    calls: &[u32],
    inserted: Option<u16>,
    missed: &[(u16, u32)],
) -> String {
    let (state, calls) = outermost_unbegun(tables, state, calls);
    let mut things = things(tables, state, calls, true);
    let is_missing =
        |things: &[Thing<'_>], kind: u16| things.iter().all(|it| !tables.starts(it.1, kind));
    let mut is_partial = false;
    if things.len() > LISTED {
        let all = things.len();
        let is_mark = |kind: u16| tables.role(kind) == Role::Punctuation;
        let marks = things.iter().filter(|it| tables.first(it.1).all(is_mark)).count();
        let due = self::things(tables, state, calls, false);
        let is_production =
            |thing: &Thing<'_>| tables.productions.iter().any(|it| (it.1, it.0) == *thing);
        things.retain(|thing| is_production(thing) && !due.iter().any(|it| it.0 == thing.0));
        things.truncate(2);
        things.extend(due);
        if let Some(kind) = inserted.filter(|&kind| is_missing(&things, kind)) {
            // Where many marks can come, the one that a repair picks stands for them all.
            let is_operator = is_mark(kind) && marks > LISTED && !",;".contains(tables.text(kind));
            things.insert(0, (if is_operator { "an operator" } else { tables.name(kind) }, state));
        }
        // One thing reads as what is missing, but several read as all that can come.
        is_partial = (2..all).contains(&things.len()) && things[0].0 != "an operator";
    }
    let missed = missed.iter().map(|edge| edge.0).filter(|&kind| is_missing(&things, kind));
    let missed: Vec<Thing<'_>> = missed.map(|kind| (tables.name(kind), state)).collect();
    things.extend(missed);
    let mut names: Vec<String> = things.iter().map(|thing| thing.0.to_owned()).collect();
    if names.len() > LISTED + 1 {
        let others = names.split_off(LISTED - 1).len();
        names.push(format!("one of {others} other tokens"));
    } else if is_partial {
        names.push("another token".to_owned());
    }
    match names.pop() {
        Some(last) if names.is_empty() => last,
        Some(last) => format!("{} or {last}", names.join(", ")),
        None => "something else".to_owned(),
    }
}

/// Backs out of the productions of which nothing has been read, so that they can be named.
fn outermost_unbegun<'c>(
    tables: &Tables<'_>,
    mut state: u32,
    mut calls: &'c [u32],
) -> (u32, &'c [u32]) {
    while let Some((&call, outer)) = calls.split_first() {
        match tables.step(call) {
            Step::Call(callee, ..) if tables.entry(callee) == state && !tables.has(state, LOOP) => {
                (state, calls) = (call, outer);
            }
            _ => break,
        }
    }
    (state, calls)
}

fn things<'a>(
    tables: &Tables<'a>,
    state: u32,
    calls: &[u32],
    with_optional: bool,
) -> Vec<Thing<'a>> {
    let mut things: Vec<Thing<'a>> = Vec::new();
    let mut seen = std::collections::BTreeSet::new();
    for start in [state].into_iter().chain(calls.iter().map(|&call| tables.after(call))) {
        let mut work = vec![start];
        while let Some(state) = work.pop() {
            match tables.step(state) {
                _ if !seen.insert(state) => {}
                Step::Read(_) => things.extend(token_name(tables, state).map(|name| (name, state))),
                Step::Call(callee, _, next) => {
                    let (entry, name) =
                        (tables.entry(callee), tables.productions[callee as usize].1);
                    let is_nullable = tables.has(entry, NULLABLE);
                    work.extend(is_nullable.then_some(next));
                    match name {
                        _ if is_nullable && !with_optional => {}
                        "" => work.push(entry),
                        _ => things.push((name, entry)),
                    }
                }
                Step::Choose(first, end, fallback) => {
                    let arms = &tables.arms[first as usize..end as usize];
                    work.push(fallback);
                    if with_optional || !tables.has(state, OPTION | LOOP) {
                        work.extend(arms.iter().rev().map(|arm| arm.3));
                    }
                }
                Step::Return => {}
            }
        }
        if !tables.has(start, NULLABLE) {
            break;
        }
    }
    let mut names = std::collections::BTreeSet::new();
    things.retain(|thing| names.insert(thing.0));
    things
}

fn token_name<'a>(tables: &Tables<'a>, state: u32) -> Option<&'a str> {
    match tables.first(state).next()? {
        INVALID => Some("any token"),
        kind => (kind == EOF || tables.role(kind) != Role::BuiltIn).then(|| tables.name(kind)),
    }
}
