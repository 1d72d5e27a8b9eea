//! Reports productions that derive no sentence, and those that no entry symbol leads to.

use super::Shortest;
use super::graph::{self, Edge};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, State, Step};

/// A parser must be able to invent the shortest sentence of any production.
const LONGEST_SHORTEST_SENTENCE: u64 = 100_000;

/// Gives, by production, whether it is reachable.
pub fn check(
    grammar: &Grammar,
    shortest: &Shortest,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<bool> {
    check_productive(grammar, shortest, diagnostics);
    let reachable = reachable(grammar);
    if !grammar.entries.is_empty() {
        for (_, production) in grammar.productions().filter(|(id, _)| !reachable[id.index()]) {
            let (name, start) = (&production.name, &grammar.name.text);
            let message = format!("`{}` cannot be reached from `{start}`", name.text);
            let help = "use it, delete it, or name it after `ENTRY`";
            diagnostics.push(Diagnostic::new(Code::Unreachable, name.span, message).help(help));
        }
    }
    reachable
}

fn check_productive(grammar: &Grammar, shortest: &Shortest, diagnostics: &mut Vec<Diagnostic>) {
    let mut endless_calls = vec![Vec::new(); grammar.productions.len()];
    for state in &grammar.states {
        if let (Some(owner), Step::Call { callee, .. }) = (state.owner, &state.step)
            && shortest.length(grammar[*callee].entry).is_none()
        {
            endless_calls[owner.index()].push(state.span);
        }
    }
    for (id, production) in grammar.productions() {
        if shortest.length(production.entry).is_none() {
            let name = &production.name;
            let message = format!("`{}` never ends: no input is a whole `{0}`", name.text);
            let diagnostic = Diagnostic::new(Code::Unproductive, name.span, message)
                .help("a recursive production needs an alternative that does not recurse");
            let calls = endless_calls[id.index()].iter();
            diagnostics.push(calls.fold(diagnostic, |it, &call| it.label(call, "this never ends")));
        }
    }

    let lengths = grammar.productions.iter().map(|it| (shortest.length(it.entry), &it.name));
    let too_long = lengths.filter(|(length, _)| *length > Some(LONGEST_SHORTEST_SENTENCE));
    if let Some((_, name)) = too_long.min_by_key(|(length, _)| *length) {
        let message = format!(
            "the shortest `{}` has more than {LONGEST_SHORTEST_SENTENCE} tokens, which is the limit",
            name.text
        );
        diagnostics.push(Diagnostic::new(Code::Limit, name.span, message));
    }
}

fn reachable(grammar: &Grammar) -> Vec<bool> {
    let call = |state: &State| match state.step {
        Step::Call { callee, .. } => Some((state.owner?.0, callee.0)),
        _ => None,
    };
    let calls: Vec<Edge> = grammar.states.iter().filter_map(call).collect();
    let callees = graph::successors(grammar.productions.len(), &calls);
    let mut reachable = vec![false; grammar.productions.len()];
    let mut work: Vec<usize> = grammar.entries.iter().map(|it| it.production.index()).collect();
    while let Some(production) = work.pop() {
        if !std::mem::replace(&mut reachable[production], true) {
            work.extend(&callees[production]);
        }
    }
    reachable
}
