//! Reports tokens that match nothing, that clash, or that the scanner can never give.

use std::collections::{BTreeMap, BTreeSet};

use super::alphabet::Alphabet;
use super::classes::Classes;
use super::interpret::Lexeme;
use super::spelling::matches_empty;
use super::{Automaton, Case};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Definition, Lexicon, Terminal, TerminalId};
use crate::source::Span;

/// Checks the classes among themselves, and gives a shortest text that each one's patterns match.
pub fn classes(
    lexicon: &Lexicon,
    alphabet: &Alphabet,
    classes: &Classes,
    diagnostics: &mut Vec<Diagnostic>,
) -> BTreeMap<TerminalId, String> {
    let texts = classes.graph.texts(alphabet);
    let mut examples = BTreeMap::new();
    let mut clashes = BTreeMap::new();
    for (state, matches) in classes.graph.labels.iter().enumerate() {
        let terminals: BTreeSet<_> =
            matches.iter().map(|&pattern| classes.patterns[pattern].0).collect();
        for &id in &terminals {
            examples.entry(id).or_insert_with(|| texts.get(state));
            // The empty text has its own error.
            if let Some(&first) =
                terminals.first().filter(|&&first| first != id && texts.last_steps[state].is_some())
            {
                clashes.entry((id, first)).or_insert(state);
            }
        }
    }
    for (id, terminal) in lexicon.iter() {
        let Definition::Class(patterns) = &terminal.definition else { continue };
        if patterns.iter().any(|pattern| matches_empty(&pattern.text)) {
            diagnostics.push(empty(terminal).help(
                "write `x { x }` for one or more, and make the token optional where it is used",
            ));
        } else if !examples.contains_key(&id) {
            let message = format!("the token `{}` matches no text at all", terminal.spelling());
            diagnostics.push(
                Diagnostic::new(Code::EmptyToken, terminal.span, message)
                    .note("a character set in it is empty"),
            );
        }
    }
    for ((later, earlier), state) in clashes {
        diagnostics.push(clash(&lexicon[earlier], &lexicon[later], &texts.get(state)));
    }
    examples
}

pub fn literals(lexicon: &Lexicon, case: &Case, diagnostics: &mut Vec<Diagnostic>) {
    let mut known = BTreeMap::new();
    for terminal in &lexicon.terminals {
        match terminal.literal() {
            None => {}
            Some("") => diagnostics.push(empty(terminal)),
            Some(text) => {
                let first = *known.entry(case.fold(text)).or_insert(terminal);
                if !std::ptr::eq(first, terminal) {
                    diagnostics.push(clash(first, terminal, text));
                }
            }
        }
    }
}

/// Reports what never wins, but for the tokens at `faulty`, which have an error already.
pub fn hidden(
    lexicon: &Lexicon,
    automaton: &Automaton,
    examples: &BTreeMap<TerminalId, String>,
    faulty: &[Span],
    diagnostics: &mut Vec<Diagnostic>,
) {
    for (id, terminal) in lexicon.iter() {
        let Some(text) = terminal.literal().or(examples.get(&id).map(String::as_str)) else {
            continue;
        };
        if automaton.shortest_text(id).is_some() || faulty.contains(&terminal.span) {
            continue;
        }
        let winner = automaton.first_lexeme(text).0;
        diagnostics.push(match (winner, &terminal.definition) {
            (Lexeme::Token(other), Definition::Class(patterns))
                if lexicon[other].literal().is_some()
                    && matches!(&patterns[..], [only] if only.context.is_none() && automaton.case.is_one_text(&only.text)) =>
            {
                clash(&lexicon[other.min(id)], &lexicon[other.max(id)], text)
            }
            _ => never(lexicon, format!("the token `{}`", terminal.spelling()), terminal.span, text, winner),
        });
    }
    for (index, comment) in lexicon.comments.iter().enumerate() {
        let winner = automaton.first_lexeme(&comment.opener).0;
        if winner != Lexeme::Opener(index) {
            diagnostics.push(never(
                lexicon,
                "this comment".to_owned(),
                comment.span,
                &comment.opener,
                winner,
            ));
        }
    }
}

fn empty(terminal: &Terminal) -> Diagnostic {
    let message = format!("the token `{}` can match the empty text", terminal.spelling());
    Diagnostic::new(Code::EmptyToken, terminal.span, message)
}

fn clash(earlier: &Terminal, later: &Terminal, text: &str) -> Diagnostic {
    let (first, second) = (earlier.spelling(), later.spelling());
    let message =
        format!("the tokens `{first}` and `{second}` cannot be told apart: both match {text:?}");
    Diagnostic::new(Code::TokenClash, later.span, message)
        .label(later.span, format!("matches {text:?}"))
        .label(earlier.span, "and so does this")
        .help("change one so that no text fits both, or use one token for the two")
}

fn never(lexicon: &Lexicon, what: String, span: Span, text: &str, winner: Lexeme) -> Diagnostic {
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
            warning("starts a comment").label(lexicon.comments[index].span, "this one")
        }
        Lexeme::Token(other) => warning(&format!("scans as `{}`", lexicon[other].spelling())),
    }
}
