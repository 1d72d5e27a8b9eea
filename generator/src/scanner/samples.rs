//! Finds for each terminal the text that a repair invents, and checks those that the grammar gives.

use std::collections::{BTreeSet, VecDeque};
use std::ops::Bound;

use super::alphabet::Alphabet;
use super::graph::Texts;
use super::interpret::Lexeme;
use super::{Action, Automaton};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Definition, Lexicon, Pattern, Regex, TerminalId, contains};
use crate::runtime::dfa::{DEAD, NOTHING, START};

/// For each terminal a shortest text that scans as it, if there is any.
pub fn shortest(
    lexicon: &Lexicon,
    alphabet: &Alphabet,
    automaton: &Automaton,
) -> Vec<Option<String>> {
    let mut samples = vec![None; lexicon.terminals.len()];
    let derived = Shortest::new(alphabet, &lexicon.recursive);
    for rule in lexicon.rules() {
        let is_scanned = |text: &&str| {
            let mut machines = 0..automaton.machines.len();
            machines.any(|it| {
                automaton.first_lexeme(it, text) == (Lexeme::Token(rule.terminal), text.len())
            })
        };
        let sample = &mut samples[rule.terminal.index()];
        if sample.is_none() {
            let irregular = rule.patterns().iter().filter(|pattern| !pattern.is_regular());
            let literal = lexicon[rule.terminal].literal().filter(is_scanned).map(str::to_owned);
            *sample = literal.or_else(|| {
                irregular.filter_map(|it| derived.of_token(it)).min_by_key(String::len)
            });
        }
    }
    for machine in 0..automaton.machines.len() {
        search(alphabet, automaton, machine, &mut samples);
    }
    samples
}

/// Fills in the samples of the tokens that the DFA of `machine` gives.
fn search(
    alphabet: &Alphabet,
    automaton: &Automaton,
    machine: usize,
    samples: &mut [Option<String>],
) {
    let dfa = &automaton.machines[machine].dfa;
    let keywords = automaton.keywords.iter().flat_map(|keywords| keywords.words.keys());
    let keywords: BTreeSet<&str> = keywords.map(String::as_str).collect();
    let begins_keyword = |text: &String| {
        let mut later =
            keywords.range::<str, _>((Bound::Included(text.as_str()), Bound::Unbounded));
        later.next().is_some_and(|keyword| keyword.starts_with(text))
    };
    // Breadth first. A state is done with once a text reaches it that cannot become a keyword.
    let table = dfa.table();
    let mut is_done = vec![false; dfa.states()];
    is_done[usize::from(DEAD)] = true;
    let mut texts = Texts { last_steps: vec![None] };
    let mut pending = VecDeque::from([(START, 0, Some(String::new()))]);
    while let Some((state, index, keyword_start)) = pending.pop_front() {
        if dfa.accept(state) != NOTHING {
            let mut text = texts.get(index);
            if let (Lexeme::Token(id), length) = automaton.first_lexeme(machine, &text) {
                text.truncate(length);
                samples[id.index()].get_or_insert(text);
            }
        }
        if dfa.row(state).is_empty() {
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
    let scans = |machine: usize| {
        let (lexeme, length) = automaton.first_lexeme(machine, text);
        let irregular = &automaton.machines[machine].irregular;
        lexeme == Lexeme::Token(id) && (length == text.len() || lexicon[id].finisher.is_some())
            || automaton.matcher.program().token(irregular, text, 0) == Some((id.0, text.len()))
    };
    let needs_context = |action: &Action| {
        matches!(action, Action::Context(parts)
            if automaton.terminal(parts.accept) == Some(id)
                && parts.text.accept(parts.text.table().run(START, text)) != NOTHING)
    };
    (0..automaton.machines.len()).any(scans)
        || automaton.actions.iter().any(needs_context)
        || matches!(lexicon[id].definition, Definition::External | Definition::Layout)
}

/// Shortest texts of patterns, whatever else would match them.
pub struct Shortest<'a> {
    alphabet: &'a Alphabet,
    recursive: Vec<Option<String>>,
}

impl<'a> Shortest<'a> {
    pub fn new(alphabet: &'a Alphabet, bodies: &[Regex]) -> Shortest<'a> {
        let mut shortest = Shortest { alphabet, recursive: vec![None; bodies.len()] };
        for _ in bodies {
            let texts: Vec<_> =
                bodies.iter().map(|body| shortest.of(body, &mut String::new())).collect();
            if std::mem::replace(&mut shortest.recursive, texts) == shortest.recursive {
                break;
            }
        }
        shortest
    }

    pub fn of_token(&self, pattern: &Pattern) -> Option<String> {
        let capture = &mut String::new();
        let text = self.of(&pattern.text, capture)?;
        pattern.context.iter().all(|context| self.of(context, capture).is_some()).then_some(text)
    }

    fn of(&self, regex: &Regex, capture: &mut String) -> Option<String> {
        match regex {
            Regex::Set(set) => {
                let readable = self.alphabet.readable_first.iter();
                let mut characters = readable.map(|&symbol| self.alphabet.characters[symbol]);
                let only = Some(set.ranges()).filter(|it| it.len() == 1 && it[0].len() == 1);
                let only = only.map(|ranges| ranges[0].start());
                only.or_else(|| characters.find(|&it| contains(set, it))).map(String::from)
            }
            Regex::Sequence(parts) => parts.iter().map(|part| self.of(part, capture)).collect(),
            Regex::Choice(parts) => {
                let way = |part| {
                    let mut capture = capture.clone();
                    Some((self.of(part, &mut capture)?, capture))
                };
                let text;
                (text, *capture) =
                    parts.iter().filter_map(way).min_by_key(|(text, _)| text.len())?;
                Some(text)
            }
            Regex::Repeat { .. } | Regex::Unless(_) => Some(String::new()),
            Regex::Call(index) => self.recursive[*index].clone(),
            Regex::Capture(inner) => {
                self.of(inner, capture).inspect(|text| capture.clone_from(text))
            }
            Regex::Again => Some(capture.clone()),
        }
    }
}
