//! What each `ANY` matches: every token but `EOF` and those that its own production could take
//! in its place. Of two `ANY`s that compete, the later one gets the tokens, as in Coco/R.

use super::graph::{self, Edge};
use super::{Shortest, sets};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, StateId, Step, TerminalId, TokenSet};
use crate::sorted::SortedMap;

pub fn sets(
    grammar: &Grammar,
    shortest: &Shortest,
    diagnostics: &mut Vec<Diagnostic>,
) -> SortedMap<StateId, TokenSet> {
    let is_any = |id: &StateId| matches!(grammar[*id].step, Step::Any { .. });
    let mut anys: Vec<StateId> = grammar.states().map(|(id, _)| id).filter(is_any).collect();
    let mut matched = SortedMap::default();
    if anys.is_empty() {
        return matched;
    }
    anys.sort_by_cached_key(|&any| grammar[any].span);

    // Each `ANY` plays a terminal of its own, so that it shows among the rivals of the others.
    let terminals = grammar.lexicon.terminals.len();
    let stand_in = |position: usize| TerminalId((terminals + position) as u16);
    let stand_ins = anys.iter().enumerate();
    let stand_ins =
        stand_ins.map(|(position, &any)| (any, [stand_in(position)].into_iter().collect()));
    let mut rivals = sets::first(grammar, shortest, &stand_ins.collect());
    let backwards: Vec<Edge> = grammar
        .states()
        .flat_map(|(id, _)| shortest.skips(grammar, id).map(move |next| (next.0, id.0)))
        .collect();
    graph::propagate(&mut rivals, &backwards);

    let everything: TokenSet = grammar
        .lexicon
        .iter()
        .filter(|(id, it)| !it.is_pragma && ![TerminalId::EOF, TerminalId::UNCLOSED].contains(id))
        .map(|(id, _)| id)
        .collect();
    for &any in anys.iter().rev() {
        let mut tokens = everything.clone();
        tokens.subtract(&rivals[any.index()]);
        for rival in rivals[any.index()].iter().filter_map(|it| it.index().checked_sub(terminals)) {
            if grammar[anys[rival]].owner == grammar[any].owner
                && let Some(taken) = matched.get(&anys[rival])
            {
                tokens.subtract(taken);
            }
        }
        if tokens.is_empty() {
            let message = "this `ANY` matches nothing: a later `ANY` takes all its tokens";
            diagnostics.push(Diagnostic::new(Code::EmptyAny, grammar[any].span, message));
        }
        matched.insert(any, tokens);
    }
    matched
}
