//! Reports the left recursion that did not become a loop, each with a shortest cycle.

use std::collections::VecDeque;

use super::Shortest;
use super::graph::{self, Edge};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Condition, Grammar, Item, ProductionId, StateId, Step};
use crate::sorted::SortedMap;

/// How many steps of a cycle are spelled out.
const SHOWN_STEPS: usize = 8;

/// A call that its production can make before it has read a token.
#[derive(Clone, Copy)]
struct LeadingCall {
    caller: ProductionId,
    state: StateId,
    callee: ProductionId,
}

/// Gives, by production, whether it lies on such a cycle.
pub fn check(
    grammar: &Grammar,
    shortest: &Shortest,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<bool> {
    let calls = leading_calls(grammar, shortest);
    let edges: Vec<Edge> = calls.iter().flatten().map(|it| (it.caller.0, it.callee.0)).collect();
    let mut left_recursive = vec![false; calls.len()];
    for mut component in graph::components(calls.len(), &edges) {
        component.sort_unstable();
        if let Some(cycle) = shortest_cycle(&component, &calls) {
            component.iter().for_each(|&production| left_recursive[production] = true);
            diagnostics.push(report(grammar, &cycle));
        }
    }
    left_recursive
}

fn leading_calls(grammar: &Grammar, shortest: &Shortest) -> Vec<Vec<LeadingCall>> {
    let mut seen = vec![false; grammar.states.len()];
    let mut calls = vec![Vec::new(); grammar.productions.len()];
    for (caller, production) in grammar.productions() {
        let mut work = VecDeque::from([production.entry]);
        while let Some(state) = work.pop_front() {
            if std::mem::replace(&mut seen[state.index()], true) {
                continue;
            }
            if let Step::Call { callee, .. } = grammar[state].step {
                calls[caller.index()].push(LeadingCall { caller, state, callee });
            }
            work.extend(shortest.skips(grammar, state));
            let branches = grammar[state].choice().into_iter().flat_map(|it| &it.branches);
            for condition in branches.flat_map(|branch| &branch.conditions) {
                if let Condition::Ahead { start, .. } = condition {
                    work.push_back(*start);
                }
            }
        }
    }
    calls
}

/// A shortest cycle through the first production of a sorted component.
fn shortest_cycle(component: &[usize], calls: &[Vec<LeadingCall>]) -> Option<Vec<LeadingCall>> {
    let start = component[0];
    let mut reached_by: SortedMap<usize, LeadingCall> = SortedMap::default();
    let mut work = VecDeque::from([start]);
    while !reached_by.contains_key(&start) {
        for &call in &calls[work.pop_front()?] {
            let callee = call.callee.index();
            if component.binary_search(&callee).is_ok() && !reached_by.contains_key(&callee) {
                reached_by.insert(callee, call);
                work.push_back(callee);
            }
        }
    }
    let earlier = |call: &LeadingCall| {
        (call.caller.index() != start).then(|| reached_by[&call.caller.index()])
    };
    let mut cycle: Vec<_> = std::iter::successors(Some(reached_by[&start]), earlier).collect();
    cycle.reverse();
    Some(cycle)
}

fn report(grammar: &Grammar, cycle: &[LeadingCall]) -> Diagnostic {
    let name = |production: ProductionId| grammar[production].name.text.as_str();
    let start = name(cycle[0].caller);
    let mut path: Vec<&str> = cycle.iter().take(SHOWN_STEPS).map(|it| name(it.caller)).collect();
    path.extend((cycle.len() > SHOWN_STEPS).then_some("…"));
    let message = format!("`{start}` is left-recursive: {} → {start}", path.join(" → "));
    let mut diagnostic =
        Diagnostic::new(Code::LeftRecursion, grammar[cycle[0].state].span, message);
    for call in cycle.iter().take(SHOWN_STEPS) {
        let label = format!("`{}` can begin with `{}`", name(call.caller), name(call.callee));
        diagnostic = diagnostic.label(grammar[call.state].span, label);
    }
    let diagnostic = diagnostic.note(
        "left recursion works only where the production's own name is the very first item of one \
         of its alternatives",
    );
    let cure = match cycle {
        [call] => direct_cure(grammar, *call),
        _ => "`cocors fix` can often make the recursion direct",
    };
    diagnostic.help(cure)
}

/// By what keeps a production's call of itself from being the very first item.
fn direct_cure(grammar: &Grammar, call: LeadingCall) -> &'static str {
    let body = &grammar[call.caller].body;
    let is_call = |item: &Item| matches!(item, Item::Symbol(state, _) if *state == call.state);
    let place = body.alternatives.iter().enumerate().find_map(|(index, alternative)| {
        Some((index, &alternative.items[..alternative.items.iter().position(is_call)?]))
    });
    let Some((index, before)) = place else {
        return "take the call out of its brackets, into an alternative of the production";
    };
    let choice = body.choice.and_then(|choice| grammar[choice].choice());
    if before.iter().any(|item| !matches!(item, Item::Action(_))) {
        "what stands before the call can be empty: write one alternative in which it is not, and \
         one without it"
    } else if !before.is_empty() {
        "move the action after the call"
    } else if choice.is_some_and(|choice| choice.branches[index].guard.is_some()) {
        "move the `IF` or `LOOKAHEAD` after the call"
    } else {
        "add an alternative that does not begin with the production itself"
    }
}
