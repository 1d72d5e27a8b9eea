//! Finds the tokens that come in pairs: the three usual brackets, words such as `do` and `end`, and
//! quotes that close themselves.
//!
//! A keyword opens a pair if each alternative in which it stands goes on through a production, and
//! must end with one other keyword. In `"while" E "do" Block "end"` both do so, and the later counts.

use crate::analysis::Analysis;
use crate::grammar::{Grammar, Group, Item, StateId, Step, TerminalId};
use crate::runtime::spelling::QUOTES;
use crate::sorted::{SortedMap, SortedSet};

const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];
/// How many states of the way to a closing word are looked at.
const LONGEST_WAY: usize = 200;

/// For each opener, its closer.
pub fn pairs(grammar: &Grammar, analysis: &Analysis) -> SortedMap<TerminalId, TerminalId> {
    let find =
        |text| grammar.lexicon.iter().find(|(_, it)| it.literal() == Some(text) && !it.is_pragma);
    let mut pairs = words(grammar, analysis);
    pairs.extend(
        BRACKETS.iter().filter_map(|&(opener, closer)| Some((find(opener)?.0, find(closer)?.0))),
    );
    pairs.extend(quotes(grammar).into_iter().map(|quote| (quote, quote)));
    // `${` is closed by `}`, unless the grammar has a closer such as `%}` for it.
    let literals = || {
        grammar
            .lexicon
            .iter()
            .filter(|it| !it.1.is_pragma)
            .filter_map(|it| Some((it.0, it.1.literal()?)))
    };
    for (opener, closer) in BRACKETS {
        let Some((id, _)) = find(closer) else { continue };
        if literals().all(|(other, text)| other == id || !text.contains(closer)) {
            let marked = literals().filter(|(_, text)| {
                text.strip_suffix(opener)
                    .is_some_and(|mark| !mark.is_empty() && !mark.contains(opener))
            });
            pairs.extend(marked.map(|(marked, _)| (marked, id)));
        }
    }
    pairs
}

/// The quotes that stand only at both ends of a stretch, as in `'"' { text } '"'`.
fn quotes(grammar: &Grammar) -> SortedSet<TerminalId> {
    let quote = |item: &Item| {
        let &Item::Symbol(state, _) = item else { return None };
        let Step::Terminal { terminal, .. } = grammar[state].step else { return None };
        grammar.lexicon[terminal]
            .literal()?
            .chars()
            .all(|it| QUOTES.contains(&it))
            .then_some(terminal)
    };
    let (mut paired, mut strays) = (SortedSet::default(), SortedSet::default());
    let groups = grammar.productions.iter().flat_map(|production| production.groups());
    for alternative in groups.flat_map(|group| &group.alternatives) {
        match alternative.items.iter().filter_map(quote).collect::<Vec<_>>()[..] {
            [opener, closer] if opener == closer => _ = paired.insert(opener),
            ref others => strays.extend(others.iter().copied()),
        }
    }
    paired.retain(|quote| !strays.contains(quote));
    paired
}

fn words(grammar: &Grammar, analysis: &Analysis) -> SortedMap<TerminalId, TerminalId> {
    let word = |state: StateId| match grammar[state].step {
        Step::Terminal { terminal, .. } if !grammar.lexicon[terminal].is_soft => grammar.lexicon
            [terminal]
            .literal()
            .filter(|text| text.contains(char::is_alphabetic))
            .map(|_| terminal),
        _ => None,
    };
    // By word: for each of its uses, the terminals from there to the end of the alternative.
    let mut ways: SortedMap<TerminalId, Vec<Vec<StateId>>> = SortedMap::default();
    let mut groups: Vec<&Group> =
        grammar.productions.iter().flat_map(|it| it.operators.iter().chain([&it.body])).collect();
    while let Some(group) = groups.pop() {
        for items in group.alternatives.iter().map(|alternative| &alternative.items) {
            let last = items.iter().rfind(|item| !matches!(item, Item::Action(_)));
            for item in items {
                match (item, last) {
                    (Item::Group(inner), _) => groups.push(inner),
                    (&Item::Symbol(state, _), Some(last)) => {
                        if let Some(word) = word(state) {
                            ways.entry(word)
                                .or_default()
                                .push(way(grammar, analysis, state, last).unwrap_or_default());
                        }
                    }
                    _ => {}
                }
            }
        }
    }

    let closer = |way: &Vec<StateId>| word(*way.last()?);
    let candidates: SortedMap<TerminalId, TerminalId> = (ways.iter())
        .filter_map(|(&opener, uses)| Some((opener, closer(&uses[0])?)))
        .filter(|&(opener, end)| {
            opener != end && ways[&opener].iter().all(|way| closer(way) == Some(end))
        })
        .collect();
    let is_innermost = |opener: &TerminalId| {
        !ways[opener]
            .iter()
            .flatten()
            .filter_map(|&state| word(state))
            .any(|it| candidates.contains_key(&it))
    };
    let mut pairs: SortedMap<_, _> =
        candidates.iter().filter(|it| is_innermost(it.0)).map(|(a, b)| (*a, *b)).collect();

    // A word that also stands where nothing has opened would unbalance them.
    let closing: SortedSet<StateId> =
        pairs.keys().flat_map(|it| &ways[it]).filter_map(|way| way.last().copied()).collect();
    let strays: SortedSet<TerminalId> = grammar
        .states()
        .filter(|(id, _)| !closing.contains(id))
        .filter_map(|(id, _)| word(id))
        .collect();
    pairs.retain(|_, closer| !strays.contains(closer));
    pairs
}

/// The terminals on the shortest way from after `start` through `last`, if that calls a production.
fn way(
    grammar: &Grammar,
    analysis: &Analysis,
    start: StateId,
    last: &Item,
) -> Option<Vec<StateId>> {
    let &Item::Symbol(last, _) = last else { return None };
    let (mut state, end) = (grammar[start].next()?, grammar[last].next()?);
    let (mut terminals, mut returns, mut has_call) = (Vec::<StateId>::new(), Vec::new(), false);
    for _ in 0..LONGEST_WAY {
        if state == end && returns.is_empty() {
            // A word that is just the shortest of many operands closes nothing.
            let owner = &grammar[grammar[*terminals.last()?].owner?];
            let is_due = terminals.last() == Some(&last)
                || grammar[last].callee() == grammar[*terminals.last()?].owner
                    && owner.body.choice.is_none()
                    && owner.operators.is_none();
            return (has_call && is_due).then_some(terminals);
        }
        state = match &grammar[state].step {
            Step::Terminal { next, .. } | Step::Any { next } => {
                terminals.push(state);
                *next
            }
            Step::Call { callee, next, .. } => {
                has_call = true;
                returns.push(*next);
                grammar[*callee].entry
            }
            Step::Choice(choice) => choice.branches[analysis.shortest.branch(state)].target,
            Step::Return => returns.pop()?,
        };
    }
    None
}
