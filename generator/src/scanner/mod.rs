//! Turns the lexicon into a DFA, and reports the tokens that clash, are empty or can never appear.
//!
//! `classes` determinises the token classes over the `alphabet`; `product` joins them with the literals
//! and comment openers and settles who wins; `table` holds the result, minimal and compact.

mod alphabet;
mod check;
mod classes;
mod cursor;
mod graph;
mod interpret;
mod product;
mod samples;
mod spelling;
mod table;
#[cfg(test)]
pub mod tests;

use std::collections::BTreeMap;

pub use spelling::Case;
pub use table::Dfa;

use crate::diagnostic::{Diagnostic, has_errors};
use crate::grammar::{Lexicon, TerminalId};
use alphabet::Alphabet;
use classes::Classes;

pub struct Automaton {
    /// It accepts a plain token as the terminal's index, and `actions[i]` as `first_action + i`.
    pub dfa: Dfa,
    pub first_action: u16,
    pub actions: Vec<Action>,
    /// The literals that are no part of the DFA, by the class that matches them and their folded text.
    pub keywords: BTreeMap<TerminalId, BTreeMap<String, TerminalId>>,
    pub comments: Vec<Delimiters>,
    pub case: Case,
    /// The room that `DeadEnds` needs.
    pub dead_end_slots: usize,
    samples: Vec<Option<String>>,
}

/// What follows a match that is no plain token.
pub enum Action {
    Skip,
    /// The opener of the comment with this index.
    Comment(usize),
    Context(Box<Context>),
}

/// A token with what must follow it, which the scanner takes off again.
pub struct Context {
    pub terminal: TerminalId,
    pub text: Dfa,
    pub context: Dfa,
    /// The bytes in the context, if they are always as many.
    pub length: Option<usize>,
}

/// Those of a `Comment`, folded.
pub struct Delimiters {
    pub opener: String,
    pub closer: Option<String>,
    pub nested: bool,
}

/// The scanner's automaton, or `None` if there are errors in the lexicon.
pub fn build(lexicon: &Lexicon, diagnostics: &mut Vec<Diagnostic>) -> Option<Automaton> {
    let known = diagnostics.len();
    let case = Case::new(lexicon);
    let alphabet = Alphabet::new(lexicon, &case);
    let built = Classes::new(lexicon, &alphabet).and_then(|classes| {
        let examples = check::classes(lexicon, &alphabet, &classes, diagnostics);
        Ok((product::automaton(lexicon, &alphabet, &classes, case)?, examples))
    });
    let (mut automaton, examples) = built.map_err(|error| diagnostics.push(*error)).ok()?;
    check::literals(lexicon, &automaton.case, diagnostics);
    let faulty: Vec<_> = diagnostics[known..].iter().map(|diagnostic| diagnostic.span).collect();
    automaton.samples = samples::shortest(lexicon, &alphabet, &automaton);
    check::hidden(lexicon, &automaton, &examples, &faulty, diagnostics);
    samples::take_invented(lexicon, &mut automaton, diagnostics);
    (!has_errors(&diagnostics[known..])).then_some(automaton)
}

impl Automaton {
    /// The text that a repair gives the terminal: its `INVENT`, or a shortest one that scans as it.
    pub fn shortest_text(&self, terminal: TerminalId) -> Option<&str> {
        self.samples[terminal.index()].as_deref()
    }

    /// What the DFA means by `accept`, unless that is a plain token or nothing.
    pub fn action(&self, accept: u16) -> Option<&Action> {
        accept.checked_sub(self.first_action).map(|index| &self.actions[usize::from(index)])
    }
}
