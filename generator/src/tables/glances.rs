//! Works out, when generating, what the second token says of a choice that looks ahead. Most real
//! conflicts end there, as between `name "=" …` and an expression, and then no runner has to start.

use std::cell::OnceCell;

use crate::analysis::stacks::Stacks;
use crate::analysis::{Analysis, Arm};
use crate::grammar::{Choice, Grammar, StateId, TerminalId, TokenSet};
use crate::scanner::Automaton;

/// How many tops of stacks may be visited for a grammar. What is left is decided at run time.
const WORK: usize = 500_000;
/// An arm that is contested on more tokens is left to run time too.
const MOST_TOKENS: usize = 100;

pub struct Glances<'a> {
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    automaton: &'a Automaton,
    stacks: Stacks<'a>,
    /// Each mark at which a token surely begins, and the tokens that can.
    marks: OnceCell<Vec<(u8, TokenSet)>>,
}

impl<'a> Glances<'a> {
    pub fn new(
        grammar: &'a Grammar,
        analysis: &'a Analysis,
        automaton: &'a Automaton,
    ) -> Glances<'a> {
        let stacks = Stacks::new(grammar, &analysis.shortest, &analysis.sets, &analysis.calls);
        Glances { grammar, analysis, automaton, stacks, marks: OnceCell::new() }
    }

    /// What `Glance::refusing_bytes` holds for these second tokens.
    pub fn refusing_bytes(&self, own: &TokenSet, rivals: &TokenSet) -> u128 {
        let automaton = self.automaton;
        // An indent or a dedent has no byte of its own.
        if automaton
            .layout
            .as_ref()
            .is_some_and(|it| it.tokens[1..].iter().any(|&it| own.contains(it)))
        {
            return 0;
        }
        let marks = self.marks.get_or_init(|| {
            let marks = (0..=127).filter(u8::is_ascii_punctuation);
            marks.filter_map(|mark| Some((mark, automaton.tokens_beginning_with(mark)?))).collect()
        });
        let refusing = marks.iter().filter(|(_, it)| !it.intersects(own) && it.intersects(rivals));
        let space = u128::from(automaton.skips_spaces()) << b' ';
        refusing.fold(space, |bytes, (mark, _)| bytes | 1 << mark)
    }

    /// First tokens, each with the second ones that `arm` can go on with, and that a later branch can.
    pub fn of(&mut self, state: StateId, choice: &Choice, arm: &Arm) -> Vec<[TokenSet; 3]> {
        let mut glances: Vec<[TokenSet; 3]> = Vec::new();
        if self.grammar[state].is_in_guard || arm.contested.len() > MOST_TOKENS {
            return glances;
        }
        let (own, later) = (&choice.branches[arm.branch], &choice.branches[arm.branch + 1..]);
        let sides =
            [self.stacks.at([own.target]), self.stacks.at(later.iter().map(|it| it.target))];
        for token in arm.contested.iter().filter(|&token| token != TerminalId::EOF) {
            // A side that may not even read the first token would have an error shown too early.
            let reads = |state: StateId| self.analysis.sets.first(state).contains(token);
            let is_sure =
                reads(own.target) && later.iter().any(|it| reads(it.target) && !it.is_filtered());
            if !is_sure || self.stacks.work_done() > WORK {
                continue;
            }
            let seconds = sides.map(|side| {
                let after = self.stacks.after(side, token);
                self.stacks.next_tokens(after)
            });
            match glances.iter_mut().find(|glance| glance[1..] == seconds) {
                Some([first, ..]) => first.insert(token),
                None if seconds[0] == seconds[1] => {}
                None => {
                    let [own, rivals] = seconds;
                    glances.push([TokenSet::from_iter([token]), own, rivals]);
                }
            }
        }
        glances
    }
}
