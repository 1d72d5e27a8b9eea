//! Compares each soft token with those that the parser can take in the same place. One that matches
//! the same text is a clash; where none can match as much, the soft token wins without a second look.

use super::alphabet::Alphabet;
use super::graph::{DEAD, Graph, START};
use super::{Action, Automaton, Machine, Usage, check};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Lexicon, Precedence, TerminalId, TokenSet};
use crate::runtime::dfa::NOTHING;
use crate::sorted::SortedSet;

/// Past so many pairs of states, two machines count as rivals that do not clash.
const MOST_PAIRS: usize = 50_000;

pub fn find(
    lexicon: &Lexicon,
    alphabet: &Alphabet,
    automaton: &mut Automaton,
    usage: &Usage,
    diagnostics: &mut Vec<Diagnostic>,
) {
    for index in 0..automaton.vocabularies.len() {
        for position in 0..automaton.vocabularies[index].softs.len() {
            let vocabulary = &automaton.vocabularies[index];
            let soft = vocabulary.softs[position];
            let (terminal, company) =
                (TerminalId(soft.kind), (usage.company)(TerminalId(soft.kind)));
            let others = vocabulary.softs.iter().filter(|other| {
                let shares_start = other.ascii & soft.ascii != 0
                    || other.begins_beyond_ascii && soft.begins_beyond_ascii;
                other.kind != soft.kind && shares_start && company.contains(TerminalId(other.kind))
            });
            let mut has_rivals = false;
            for other in others.map(|other| other.machine).chain([vocabulary.machine]) {
                let comparison = Comparison { lexicon, automaton, terminal, company: &company };
                let machines = [soft.machine, other].map(|index| &automaton.machines[index]);
                has_rivals |= comparison.run(alphabet, machines, diagnostics);
            }
            automaton.vocabularies[index].softs[position].has_rivals = has_rivals;
        }
    }
}

struct Comparison<'a> {
    lexicon: &'a Lexicon,
    automaton: &'a Automaton,
    /// The soft token.
    terminal: TerminalId,
    company: &'a TokenSet,
}

impl Comparison<'_> {
    /// Whether `other` has a rival of the token that `soft` matches.
    fn run(
        &self,
        alphabet: &Alphabet,
        [soft, other]: [&Machine; 2],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> bool {
        let (own, theirs) = (soft.dfa.table(), other.dfa.table());
        // The soft token's state, the other machine's, and whether the soft token has matched.
        let dead = (DEAD as u16, DEAD as u16, false);
        let step = |(state, rival, has_matched): (u16, u16, bool), symbol: usize| {
            let character = alphabet.characters[symbol];
            let (state, rival) = (own.step(state, character), theirs.step(rival, character));
            let has_matched = has_matched || soft.dfa.accept(state) != NOTHING;
            if rival == dead.1 || state == dead.0 && !has_matched {
                dead
            } else {
                (state, rival, has_matched)
            }
        };
        let start = (START as u16, START as u16, false);
        let Some(pairs) = Graph::explore(alphabet, [dead, start], MOST_PAIRS, step) else {
            return true;
        };

        let is_wanted = |&(kind, _): &(u16, u32)| self.company.contains(TerminalId(kind));
        let mut has_rival = !soft.irregular.is_empty() || other.irregular.iter().any(is_wanted);
        let (texts, mut reported) = (pairs.texts(alphabet), SortedSet::default());
        for (index, &(state, rival, has_matched)) in pairs.labels.iter().enumerate() {
            let (accept, rival) = (soft.dfa.accept(state), other.dfa.accept(rival));
            has_rival = has_rival || has_matched && self.is_wanted(rival);
            let Some(rival) = self.clashing(accept, rival, || texts.get(index)) else { continue };
            if reported.insert(rival) {
                let pair = [self.terminal.min(rival), self.terminal.max(rival)];
                let clash = check::clash(self.lexicon, pair, &texts.get(index));
                diagnostics.push(clash.note(
                    "`SOFT` does not tell them apart, since the parser can take both in one place",
                ));
            }
        }
        has_rival
    }

    /// Whether `accept` may make a token of the company.
    fn is_wanted(&self, accept: u16) -> bool {
        match self.automaton.action(accept) {
            None if accept == NOTHING => false,
            None => {
                let host = self.lexicon[TerminalId(accept)].host;
                host.into_iter().chain([TerminalId(accept)]).any(|id| self.company.contains(id))
            }
            Some(&Action::Keywords(index)) => {
                let keywords = &self.automaton.keywords[index];
                keywords.words.values().chain([&keywords.host]).any(|&id| self.company.contains(id))
            }
            Some(Action::Context(parts)) => self.is_wanted(parts.accept),
            Some(&Action::Unless { then, otherwise, .. }) => {
                self.is_wanted(then) || self.is_wanted(otherwise)
            }
            Some(Action::Skip | Action::Comment(_) | Action::HandOver) => false,
        }
    }

    /// The token that `rival` accepts for a text, if nothing settles its tie with the soft one.
    fn clashing(&self, accept: u16, rival: u16, text: impl Fn() -> String) -> Option<TerminalId> {
        let is_tested =
            |accept| matches!(self.automaton.action(accept), Some(Action::Unless { .. }));
        if accept == NOTHING || is_tested(accept) || is_tested(rival) {
            return None;
        }
        self.automaton.terminal(rival)?;
        let rival = TerminalId(self.automaton.token(rival, &text()).0);
        let precedence = |id: TerminalId| {
            self.lexicon
                .rules()
                .filter(|rule| rule.terminal == id)
                .map(|rule| rule.precedence)
                .min()
        };
        let ties = || {
            precedence(rival) == precedence(self.terminal)
                && !matches!(precedence(rival), Some(Precedence::Preferred(_)))
        };
        (self.company.contains(rival) && ties()).then_some(rival)
    }
}
