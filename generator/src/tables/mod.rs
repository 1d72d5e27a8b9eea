//! Lays a sound grammar out as the runtime's tables. The interpreter uses them as they are, and the
//! emitter writes them out, so both repair errors and word them alike.

pub mod wording;

use std::collections::BTreeMap;

use crate::analysis::lookahead::Verdict;
use crate::analysis::{self, Analysis, Decision, Resolvers};
use crate::grammar::{Grammar, Repetition, StateId, Step, TokenSet};
use crate::runtime::tables::{self as rt, Role};
use crate::scanner::Automaton;

pub struct Tables {
    /// By state.
    pub decisions: Vec<Option<Decision>>,
    pub states: Vec<rt::State>,
    pub arms: Vec<rt::Arm>,
    pub sets: Vec<u64>,
    pub set_words: usize,
    pub probes: Vec<Vec<(u16, u32)>>,
    /// The first state and the name of each.
    pub productions: Vec<(u32, String)>,
    /// The name, invented text and role of each.
    pub terminals: Vec<(String, String, Role)>,
}

impl Tables {
    pub fn new(
        grammar: &Grammar,
        analysis: &Analysis,
        automaton: &Automaton,
        resolvers: Resolvers,
    ) -> Tables {
        let decisions = analysis::decide(grammar, analysis, resolvers);
        let nests = analysis::recursive_calls(grammar);
        let set_words = grammar.lexicon.terminals.len().div_ceil(64);
        let mut sets = Sets { words: Vec::new(), set_words, known: BTreeMap::new() };
        let (mut states, mut arms) = (Vec::new(), Vec::new());
        for (id, state) in grammar.states() {
            let step = match (&state.step, &decisions[id.index()]) {
                (Step::Terminal { next, .. } | Step::Any { next }, _) => rt::Step::Read(next.0),
                (Step::Call { callee, level, next }, _) => rt::Step::Call(callee.0, *level, next.0),
                (Step::Choice(choice), Some(decision)) => {
                    let first = arms.len() as u32;
                    arms.extend(decision.arms.iter().map(|arm| {
                        let branch = &choice.branches[arm.branch];
                        rt::Arm(
                            sets.intern(&arm.tokens),
                            branch.level,
                            test(arm.test),
                            branch.target.0,
                        )
                    }));
                    rt::Step::Choose(
                        first,
                        arms.len() as u32,
                        choice.branches[decision.fallback].target.0,
                    )
                }
                _ => rt::Step::Return,
            };
            let repetition = state.choice().map(|choice| choice.repetition);
            let flags = [
                (rt::NULLABLE, analysis.sets.is_nullable(id)),
                (rt::SYNC, state.sync),
                (rt::WEAK, matches!(state.step, Step::Terminal { weak: true, .. })),
                (rt::NESTS, nests[id.index()]),
                (rt::OPTION, repetition == Some(Repetition::Optional)),
                (rt::LOOP, repetition == Some(Repetition::Repeated)),
            ];
            let flags = flags.iter().filter(|(_, is_set)| *is_set).map(|(flag, _)| flag).sum();
            states.push(rt::State(step, sets.intern(analysis.sets.first(id)), flags));
        }

        let probe = |edges: &Vec<(_, Verdict)>| {
            let edge = |&(crate::grammar::TerminalId(kind), verdict)| match verdict {
                Verdict::Take => (kind, rt::TAKE),
                Verdict::Probe(probe) => (kind, probe as u32),
            };
            edges.iter().map(edge).collect()
        };
        let sets = sets.words;
        let entries = grammar.productions.iter().map(|production| production.entry.0);
        Tables {
            decisions,
            states,
            arms,
            sets,
            set_words,
            probes: analysis.lookaheads.probes.iter().map(probe).collect(),
            productions: entries.zip(wording::productions(grammar, analysis)).collect(),
            terminals: wording::terminals(&grammar.lexicon, automaton),
        }
    }

    pub fn decision(&self, choice: StateId) -> &Decision {
        self.decisions[choice.index()].as_ref().expect("every choice has been decided")
    }

    /// Lends them in the runtime's form.
    pub fn with<T>(&self, work: impl FnOnce(&rt::Tables) -> T) -> T {
        let probes: Vec<_> = self.probes.iter().map(Vec::as_slice).collect();
        let productions: Vec<_> =
            self.productions.iter().map(|(entry, name)| rt::Production(*entry, name)).collect();
        let terminals: Vec<_> = self
            .terminals
            .iter()
            .map(|(name, text, role)| rt::Terminal(name, text, *role))
            .collect();
        work(&rt::Tables {
            states: &self.states,
            arms: &self.arms,
            sets: &self.sets,
            set_words: self.set_words,
            probes: &probes,
            productions: &productions,
            terminals: &terminals,
        })
    }
}

fn test(test: analysis::Test) -> rt::Test {
    match test {
        analysis::Test::None | analysis::Test::Predict => rt::Test::Always,
        analysis::Test::Resolver => rt::Test::Resolver,
        analysis::Test::Lookahead(root) => rt::Test::Lookahead(root as u32),
    }
}

struct Sets<'a> {
    words: Vec<u64>,
    set_words: usize,
    known: BTreeMap<&'a TokenSet, u32>,
}

impl<'a> Sets<'a> {
    fn intern(&mut self, set: &'a TokenSet) -> u32 {
        let next = self.known.len() as u32;
        *self.known.entry(set).or_insert_with(|| {
            self.words.extend(set.words());
            self.words.resize((next as usize + 1) * self.set_words, 0);
            next
        })
    }
}
