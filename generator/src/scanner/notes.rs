//! Notes on scanners that are sound but may surprise: a comment and a token that begin alike, two
//! closing brackets that spell another token, and a line end that a comment no longer hides.

use super::classes::Classes;
use super::graph::DEAD;
use super::interpret::Lexeme;
use super::product::Builder;
use super::{Automaton, Delimiters, Usage};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Lexicon, Rule};

/// Nobody continues a line with these.
const USUAL_OPENERS: &[&str] = &["//", "#", ";", "--", "%", "!", "'", "*", "rem"];

/// The note for a token that loses text to `comment`, or takes text from it.
pub fn overlap(
    builder: &Builder,
    comment: &Delimiters,
    rules: &[&Rule],
    classes: &Classes,
) -> Option<Diagnostic> {
    let Builder { lexicon, alphabet, case, .. } = builder;
    let opener = &comment.opener;
    let note = |rule: &Rule, message: String| {
        let diagnostic = Diagnostic::new(Code::CommentOverlap, comment.span, message);
        diagnostic.label(rule.span, "this token").note(
            "a comment's opener beats every token but a longer one that spells the opener out",
        )
    };
    // A pragma that begins like a comment is meant to.
    let counts = |rule: &Rule| !lexicon[rule.terminal].is_pragma;

    let mut pending = vec![(classes.graph.run(alphabet, opener), opener.clone())];
    let mut is_seen = vec![false; classes.graph.rows.len()];
    is_seen[DEAD] = true;
    let mut index = 0;
    while let Some((state, text)) = pending.get(index).cloned() {
        let mut matching =
            classes.graph.labels[state].iter().map(|found| classes.patterns[found.pattern]);
        let loser =
            matching.find(|(rule, pattern)| counts(rule) && !case.spells(&pattern.text, opener));
        if let Some((rule, _)) = loser.filter(|_| index > 0) {
            let name = lexicon[rule.terminal].spelling();
            let message = format!(
                "the comment opener {opener:?} takes text from `{name}`: {text:?} begins a comment"
            );
            let help = "to let the longer match win, write the comment as a token marked `SKIP`";
            return Some(note(rule, message).help(help));
        }
        for &symbol in &alphabet.readable_first {
            let next = classes.graph.rows[state][symbol];
            if !std::mem::replace(&mut is_seen[next], true) {
                pending.push((next, format!("{text}{}", alphabet.characters[symbol])));
            }
        }
        index += 1;
    }

    let is_longer =
        |text: &&str| case.fold(text).strip_prefix(opener).is_some_and(|rest| !rest.is_empty());
    let literals = rules.iter().filter(|rule| counts(rule));
    let (rule, text) =
        literals.filter_map(|rule| Some((rule, rule.literal().filter(is_longer)?))).next()?;
    let message = format!(
        "the token {text:?} takes text from the comment opener {opener:?}: it begins no comment"
    );
    Some(
        note(rule, message)
            .help("mark the token `SOFT` to scan it only where the parser can take it"),
    )
}

pub fn joined_closers(
    lexicon: &Lexicon,
    automaton: &Automaton,
    usage: &Usage,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let is_closer = |rule: &&Rule| matches!(rule.literal(), Some(">" | ")" | "]" | "}"));
    for (mode, scanned) in lexicon.modes.iter().zip(&automaton.modes) {
        let machine = automaton.vocabularies[scanned.vocabulary].machine;
        let closers = || mode.rules.iter().filter(is_closer);
        for (first, second) in
            closers().flat_map(|first| closers().map(move |second| (first, second)))
        {
            let text = [first, second].map(|rule| rule.literal().unwrap_or_default()).concat();
            let (Lexeme::Token(joined), 2) = automaton.first_lexeme(machine, &text) else {
                continue;
            };
            let Some(literal) = lexicon[joined].literal() else { continue };
            if first.changes.is_empty()
                && (usage.followers)(first.terminal).contains(second.terminal)
            {
                let message =
                    format!("two closing brackets in a row scan as the token {literal:?}");
                let help = format!(
                    "declare `{literal:?} SOFT` under `TOKENS`: it is then scanned only where the parser can take it"
                );
                let diagnostic =
                    Diagnostic::new(Code::JoinedClosers, lexicon[joined].span, message);
                diagnostics
                    .push(diagnostic.label(first.span, "another can follow this").help(help));
            }
        }
    }
}

pub fn line_ends_in_comments(lexicon: &Lexicon, diagnostics: &mut Vec<Diagnostic>) {
    for mode in &lexicon.modes {
        let Some(&token) = lexicon.line_ends(mode).first() else { continue };
        for comment in mode.comments.iter().filter(|it| it.closer.is_none() && !it.continues_line())
        {
            let opener = comment.opener.to_lowercase();
            if !USUAL_OPENERS.iter().any(|usual| opener.starts_with(usual)) {
                let name = lexicon[token].spelling();
                let message = format!(
                    "the line end of this comment counts as `{name}` where the parser can take that"
                );
                let help = format!(
                    "to continue the line instead, write a token: `continued SKIP = {:?} {{ ANY }}? '\\n'.`",
                    comment.opener
                );
                diagnostics
                    .push(Diagnostic::new(Code::CommentLineEnd, comment.span, message).help(help));
            }
        }
    }
}
