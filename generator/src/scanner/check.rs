//! Reports tokens that match nothing, that clash, or that the scanner can never give.

use super::alphabet::Alphabet;
use super::classes::Classes;
use super::interpret::Lexeme;
use super::samples::Shortest;
use super::{Automaton, Case};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Lexicon, Precedence, Rule, TerminalId};
use crate::sorted::{SortedMap, SortedSet};
use crate::source::Span;

/// Checks the classes among themselves, and gives a shortest text that each one's patterns match.
pub fn classes(
    lexicon: &Lexicon,
    alphabet: &Alphabet,
    classes: &Classes,
    diagnostics: &mut Vec<Diagnostic>,
) -> SortedMap<TerminalId, String> {
    let texts = classes.graph.texts(alphabet);
    let mut examples = SortedMap::default();
    let mut clashes = SortedMap::default();
    for (state, matches) in classes.graph.labels.iter().enumerate() {
        for found in matches {
            examples.entry(classes.rule(found).terminal).or_insert_with(|| texts.get(state));
        }
        // The empty text has its own error.
        let Some(winner) = matches.first().filter(|_| texts.last_steps[state].is_some()) else {
            continue;
        };
        let tied =
            matches.iter().filter(|found| classes.standing(found) == classes.standing(winner));
        let tied: SortedSet<_> = tied.map(|found| classes.rule(found).terminal).collect();
        let mut tied = tied.into_iter();
        let first = tied.next().expect("the winner ties with itself");
        tied.for_each(|later| _ = clashes.entry([first, later]).or_insert(state));
    }
    diagnostics
        .extend(clashes.into_iter().map(|(pair, state)| clash(lexicon, pair, &texts.get(state))));
    examples
}

pub fn literals(
    lexicon: &Lexicon,
    rules: &[&Rule],
    case: &Case,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut known = SortedMap::default();
    for rule in rules.iter().filter(|rule| rule.precedence == Precedence::Literal) {
        if let Some(text) = rule.literal().filter(|text| !text.is_empty()) {
            let first = *known.entry(case.fold(text)).or_insert(rule.terminal);
            if first != rule.terminal {
                diagnostics.push(clash(lexicon, [first, rule.terminal], text));
            }
        }
    }
}

pub fn empty_tokens(lexicon: &Lexicon, alphabet: &Alphabet, diagnostics: &mut Vec<Diagnostic>) {
    let shortest = Shortest::new(alphabet, &lexicon.recursive);
    for rule in lexicon.rules() {
        let texts = rule.patterns().iter().filter_map(|pattern| shortest.of_token(pattern));
        let length = texts.map(|text| text.len()).chain(rule.literal().map(str::len)).min();
        let error = |fault: &str| {
            let message = format!("the token `{}` {fault}", lexicon[rule.terminal].spelling());
            Diagnostic::new(Code::EmptyToken, rule.span, message)
        };
        diagnostics.push(match length {
            Some(0) if rule.literal().is_some() => error("can match the empty text"),
            Some(0) => error("can match the empty text").help(
                "write `x { x }` for one or more, and make the token optional where it is used",
            ),
            None if rule.patterns().iter().all(|pattern| pattern.is_regular()) => {
                error("matches no text at all").note("a character set in it is empty")
            }
            None => {
                error("matches no text at all").note("a pattern in it never stops using itself")
            }
            Some(_) => continue,
        });
    }
}

/// Reports what never wins, but for the tokens at `faulty`, which have an error already.
pub fn hidden(
    lexicon: &Lexicon,
    automaton: &Automaton,
    examples: &SortedMap<TerminalId, (String, usize)>,
    faulty: &[Span],
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut reported = SortedSet::default();
    for (mode, scanned) in lexicon.modes.iter().zip(&automaton.modes) {
        let machine = automaton.vocabularies[scanned.vocabulary].machine;
        for rule in &mode.rules {
            let id = rule.terminal;
            if automaton.shortest_text(id).is_some()
                || faulty.contains(&rule.span)
                || !reported.insert(id)
            {
                continue;
            }
            let example = examples.get(&id).map(|(text, machine)| (text.as_str(), *machine));
            let Some((text, machine)) = rule.literal().map(|text| (text, machine)).or(example)
            else {
                continue;
            };
            diagnostics.push(match (automaton.first_lexeme(machine, text).0, rule.patterns()) {
                (Lexeme::Token(other), [only])
                    if lexicon[other].literal().is_some()
                        && rule.precedence == Precedence::Pattern
                        && only.context.is_none()
                        && automaton.case.is_one_text(&only.text) =>
                {
                    clash(lexicon, [other.min(id), other.max(id)], text)
                }
                (winner, _) => {
                    let what = format!("the token `{}`", lexicon[id].spelling());
                    never(lexicon, automaton, what, rule.span, text, winner)
                }
            });
        }
        for comment in &mode.comments {
            let winner = automaton.first_lexeme(machine, &comment.opener).0;
            if !matches!(winner, Lexeme::Opener(index) if automaton.comments[index].span == comment.span)
            {
                let what = "this comment".to_owned();
                diagnostics.push(never(
                    lexicon,
                    automaton,
                    what,
                    comment.span,
                    &comment.opener,
                    winner,
                ));
            }
        }
    }
}

pub fn clash(lexicon: &Lexicon, pair: [TerminalId; 2], text: &str) -> Diagnostic {
    let [earlier, later] = pair.map(|id| &lexicon[id]);
    let (first, second) = (earlier.spelling(), later.spelling());
    let message =
        format!("the tokens `{first}` and `{second}` cannot be told apart: both match {text:?}");
    let diagnostic = Diagnostic::new(Code::TokenClash, later.span, message)
        .label(later.span, format!("matches {text:?}"))
        .label(earlier.span, "and so does this")
        .help("change one so that no text fits both, use one token for the two, or mark the winner `PREFER`");
    if lexicon.ignore_case && text.contains(char::is_alphabetic) {
        return diagnostic.note("under `IGNORECASE` every set holds both cases; `IGNORECASE KEYWORDS` folds only the literals");
    }
    diagnostic
}

fn never(
    lexicon: &Lexicon,
    automaton: &Automaton,
    what: String,
    span: Span,
    text: &str,
    winner: Lexeme,
) -> Diagnostic {
    let warning = |reason: &str| {
        Diagnostic::new(
            Code::HiddenToken,
            span,
            format!("{what} can never appear: {text:?} {reason}"),
        )
    };
    match winner {
        Lexeme::WhiteSpace => warning("starts with an ignored character")
            .note("the blank and what stands after IGNORE are skipped before each token"),
        Lexeme::Opener(index) => {
            warning("starts a comment").label(automaton.comments[index].span, "this one")
        }
        Lexeme::Token(other) => warning(&format!("scans as `{}`", lexicon[other].spelling())),
    }
}
