//! Finds for each terminal the text that a repair invents, and checks those that the grammar gives.

use std::collections::{BTreeSet, VecDeque};
use std::ops::Bound;

use super::alphabet::Alphabet;
use super::graph::Texts;
use super::interpret::Lexeme;
use super::{Action, Automaton};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Definition, Lexicon, TerminalId};
use crate::runtime::dfa::{DEAD, NOTHING, START};

/// For each terminal a shortest text that scans as it, if there is any.
pub fn shortest(
    lexicon: &Lexicon,
    alphabet: &Alphabet,
    automaton: &Automaton,
) -> Vec<Option<String>> {
    let literal = |(id, text): (TerminalId, Option<&str>)| {
        text.filter(|text| automaton.first_lexeme(text).0 == Lexeme::Token(id)).map(str::to_owned)
    };
    let mut samples: Vec<_> =
        lexicon.iter().map(|(id, terminal)| literal((id, terminal.literal()))).collect();

    let keywords: BTreeSet<&str> = automaton
        .keywords
        .values()
        .flat_map(|of_class| of_class.keys())
        .map(String::as_str)
        .collect();
    let begins_keyword = |text: &String| {
        let mut later =
            keywords.range::<str, _>((Bound::Included(text.as_str()), Bound::Unbounded));
        later.next().is_some_and(|keyword| keyword.starts_with(text))
    };
    // Breadth first. A state is done with once a text reaches it that cannot become a keyword.
    let table = automaton.dfa.table();
    let mut is_done = vec![false; automaton.dfa.states()];
    is_done[usize::from(DEAD)] = true;
    let mut texts = Texts { last_steps: vec![None] };
    let mut pending = VecDeque::from([(START, 0, Some(String::new()))]);
    while let Some((state, index, keyword_start)) = pending.pop_front() {
        if automaton.dfa.accept(state) != NOTHING {
            let mut text = texts.get(index);
            if let (Lexeme::Token(id), length) = automaton.first_lexeme(&text) {
                text.truncate(length);
                samples[id.index()].get_or_insert(text);
            }
        }
        if automaton.dfa.row(state).is_empty() {
            continue;
        }
        for character in alphabet.readable_first.iter().map(|&symbol| alphabet.characters[symbol]) {
            let next = table.step(state, character);
            if !is_done[usize::from(next)] {
                let longer = keyword_start
                    .as_ref()
                    .map(|text| format!("{text}{}", automaton.case.fold_character(character)));
                // Of the cases of a letter only the first is followed, or they would multiply.
                let longer = longer.filter(begins_keyword);
                if longer.is_none()
                    || !pending
                        .iter()
                        .rev()
                        .take(alphabet.len())
                        .any(|other| other.0 == next && other.2 == longer)
                {
                    is_done[usize::from(next)] = longer.is_none();
                    pending.push_back((next, texts.last_steps.len(), longer));
                    texts.last_steps.push(Some((index, character)));
                }
            }
        }
    }
    samples
}

/// Puts each `INVENT` text that fits its token in place of the shortest one.
pub fn take_invented(
    lexicon: &Lexicon,
    automaton: &mut Automaton,
    diagnostics: &mut Vec<Diagnostic>,
) {
    for (id, terminal) in lexicon.iter() {
        let name = || terminal.spelling();
        match &terminal.invented {
            Some(invented) if fits(lexicon, automaton, id, &invented.text) => {
                automaton.samples[id.index()] = Some(invented.text.clone());
            }
            Some(invented) => {
                let message = format!(
                    "the text to invent, {:?}, does not scan as `{}`",
                    invented.text,
                    name()
                );
                let mut diagnostic = Diagnostic::new(Code::InventedText, invented.span, message);
                if let Some(text) = automaton.shortest_text(id) {
                    let relation = if terminal.finisher.is_some() { "begins" } else { "is" };
                    diagnostic = diagnostic.note(format!("{text:?} {relation} a text that does"));
                }
                diagnostics.push(diagnostic);
            }
            None if terminal.finisher.is_some() && !terminal.is_pragma => {
                let message = format!(
                    "`{}` is finished by Rust code, so it must declare a text to invent",
                    name()
                );
                diagnostics.push(
                    Diagnostic::new(Code::InventedText, terminal.span, message)
                        .note("where a repair makes this token up, the actions see that text")
                        .help("add `INVENT \"…\"` with a whole token, before the `=`"),
                );
            }
            None => {}
        }
    }
}

fn fits(lexicon: &Lexicon, automaton: &Automaton, id: TerminalId, text: &str) -> bool {
    let (lexeme, length) = automaton.first_lexeme(text);
    let scans =
        lexeme == Lexeme::Token(id) && (length == text.len() || lexicon[id].finisher.is_some());
    let needs_context = |action: &Action| {
        matches!(action, Action::Context(parts)
            if parts.terminal == id && parts.text.accept(parts.text.table().run(START, text)) != NOTHING)
    };
    scans
        || automaton.actions.iter().any(needs_context)
        || matches!(lexicon[id].definition, Definition::External)
}
