//! Lays a sound grammar out as the runtime's tables. The interpreter uses them as they are, and the
//! emitter writes them out, so both decide, repair and word their errors alike.
//!
//! A state has the same number here as in the grammar. After those come copies of operator loops,
//! one for each `NONASSOC` level, to which the operators of that level lead back.

mod brackets;
mod glances;
mod outlooks;
pub mod wording;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::analysis::lookahead::Verdict;
use crate::analysis::{self, Analysis, Decision, Resolvers};
use crate::grammar::{
    Choice, Condition, FlagArguments, Gap, Grammar, Repetition, StateId, Step, TerminalId, TokenSet,
};
use crate::runtime::tables::{self as rt, Role};
use crate::runtime::token;
use crate::scanner::Automaton;
use glances::Glances;

/// The fields that the runtime's `Tables` has too are described there.
pub struct Tables {
    /// By state.
    decisions: Vec<Option<Decision>>,
    /// By operator loop and `NONASSOC` level: the copy of the loop.
    pub barred: BTreeMap<(StateId, u32), rt::StateId>,
    pub states: Vec<rt::State>,
    pub arms: Vec<rt::Arm>,
    pub sets: Vec<u64>,
    pub set_words: usize,
    known_sets: FxHashMap<TokenSet, rt::SetId>,
    pub probes: Vec<Vec<(u16, u32)>>,
    pub conditions: Vec<Vec<rt::Condition>>,
    pub arguments: Vec<FlagArguments>,
    pub glances: Vec<Vec<rt::Glance>>,
    pub outlooks: Vec<rt::Outlook>,
    pub soft: rt::SetId,
    /// The first state and the name of each.
    pub productions: Vec<(rt::StateId, String)>,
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
        let entries = grammar.productions.iter().map(|production| id(production.entry));
        let mut tables = Tables {
            decisions: Vec::new(),
            barred: BTreeMap::new(),
            states: Vec::new(),
            arms: Vec::new(),
            sets: Vec::new(),
            set_words: grammar.lexicon.terminals.len().div_ceil(64),
            known_sets: FxHashMap::default(),
            probes: analysis.lookaheads.probes.iter().map(|edges| probe(edges)).collect(),
            conditions: vec![Vec::new()],
            arguments: vec![FlagArguments::default()],
            glances: vec![Vec::new()],
            outlooks: Vec::new(),
            soft: rt::SetId(0),
            productions: entries.zip(wording::productions(grammar, analysis)).collect(),
            terminals: wording::terminals(
                &grammar.lexicon,
                automaton,
                &brackets::pairs(grammar, analysis),
            ),
        };
        let decisions = analysis::decide(grammar, analysis, resolvers);
        let (nests, mut glances) =
            (analysis::recursive_calls(grammar), Glances::new(grammar, analysis, automaton));
        for (state, decision) in grammar.states().map(|(state, _)| state).zip(&decisions) {
            let step = match (&grammar[state].step, decision) {
                (Step::Terminal { terminal, next, .. }, _) => {
                    rt::Step::Read { kind: terminal.0, next: id(*next) }
                }
                (Step::Any { next }, _) => rt::Step::Read { kind: token::INVALID, next: id(*next) },
                (&Step::Call { callee, level, next }, _) => {
                    let arguments = intern(&mut tables.arguments, grammar[state].flags.clone());
                    rt::Step::Call { callee: callee.0, level, arguments, next: id(next) }
                }
                (Step::Choice(choice), Some(decision)) => {
                    tables.choice(state, choice, decision, &mut glances)
                }
                _ => rt::Step::Return,
            };
            let (first, marks) =
                (tables.set(analysis.sets.first(state)), marks(grammar, analysis, &nests, state));
            tables.states.push(rt::State { step, first, marks });
        }
        tables.decisions = decisions;
        if grammar.lexicon.asks_parser() {
            tables.add_outlooks(grammar, analysis);
        }
        tables.bar_chains(grammar);
        tables
    }

    pub fn decision(&self, choice: StateId) -> &Decision {
        self.decisions[choice.index()].as_ref().expect("every choice has been decided")
    }

    /// Whether any choice looks ahead as far as it must.
    pub fn predicts(&self) -> bool {
        self.arms.iter().any(|arm| matches!(arm.test, rt::Test::Predict(..)))
    }

    /// The id of the first arm of `choice`. The others follow it, in the order of its decision.
    pub fn first_arm(&self, choice: StateId) -> u32 {
        let rt::Step::Choose { arms, .. } = self.states[choice.index()].step else {
            unreachable!("only a choice has arms")
        };
        arms.0.0
    }

    /// Calls `work` with these tables as the runtime takes them, which is by reference.
    #[cfg(feature = "cli")]
    pub fn with<T>(&self, work: impl FnOnce(&rt::Tables) -> T) -> T {
        fn slices<T>(lists: &[Vec<T>]) -> Vec<&[T]> {
            lists.iter().map(Vec::as_slice).collect()
        }
        let arguments: Vec<_> = self.arguments.iter().map(|it| (it.set, &it.copied[..])).collect();
        let productions: Vec<_> = self
            .productions
            .iter()
            .map(|(entry, name)| rt::Production { entry: *entry, name })
            .collect();
        let terminals: Vec<_> = self
            .terminals
            .iter()
            .map(|(name, text, role)| rt::Terminal { name, text, role: *role })
            .collect();
        work(&rt::Tables {
            states: &self.states,
            arms: &self.arms,
            sets: &self.sets,
            set_words: self.set_words,
            probes: &slices(&self.probes),
            conditions: &slices(&self.conditions),
            arguments: &arguments,
            glances: &slices(&self.glances),
            outlooks: &self.outlooks,
            soft: self.soft,
            productions: &productions,
            terminals: &terminals,
        })
    }

    fn choice(
        &mut self,
        state: StateId,
        choice: &Choice,
        decision: &Decision,
        glances: &mut Glances,
    ) -> rt::Step {
        let first = rt::ArmId(self.arms.len() as u32);
        for arm in &decision.arms {
            let branch = &choice.branches[arm.branch];
            let test = match arm.test {
                analysis::Test::None => rt::Test::Always,
                analysis::Test::Resolver => rt::Test::Resolver,
                analysis::Test::Lookahead(root) => rt::Test::Lookahead(root as u32),
                analysis::Test::Predict => {
                    let seconds = glances.of(state, choice, arm);
                    let glance = |[first, own, rivals]: &[TokenSet; 3]| rt::Glance {
                        first: self.set(first),
                        own: self.set(own),
                        rivals: self.set(rivals),
                        refusing_bytes: glances.refusing_bytes(own, rivals),
                    };
                    let glances = seconds.iter().map(glance).collect();
                    rt::Test::Predict(self.set(&arm.contested), intern(&mut self.glances, glances))
                }
            };
            let conditions = intern(
                &mut self.conditions,
                branch.conditions.iter().filter_map(condition).collect(),
            );
            let tokens = self.set(&arm.tokens);
            self.arms.push(rt::Arm {
                tokens,
                level: branch.level,
                conditions,
                test,
                target: id(branch.target),
            });
        }
        let fallback = id(choice.branches[decision.fallback].target);
        rt::Step::Choose { arms: (first, rt::ArmId(self.arms.len() as u32)), fallback, barred: 0 }
    }

    /// Leads each `NONASSOC` operator back to a copy of its loop in which its level is barred.
    fn bar_chains(&mut self, grammar: &Grammar) {
        for group in
            grammar.productions.iter().filter_map(|production| production.operators.as_ref())
        {
            let operators = group.choice.expect("a loop is a choice");
            let branches = &grammar[operators].choice().expect("a loop is a choice").branches;
            for (alternative, branch) in group.alternatives.iter().zip(branches) {
                if alternative.operator.as_ref().is_some_and(|operator| !operator.chains) {
                    let copy = self.barred_copy(operators, branch.level);
                    self.redirect(id(branch.target), id(operators), copy);
                }
            }
        }
    }

    fn barred_copy(&mut self, operators: StateId, level: u32) -> rt::StateId {
        *self.barred.entry((operators, level)).or_insert_with(|| {
            let mut copy = self.states[operators.index()];
            if let rt::Step::Choose { barred, .. } = &mut copy.step {
                *barred = level;
            }
            self.states.push(copy);
            self.outlooks.extend(self.outlooks.get(operators.index()).copied());
            rt::StateId(self.states.len() as u32 - 1)
        })
    }

    /// Makes all ways from `start` that end at `old` end at `new`.
    fn redirect(&mut self, start: rt::StateId, old: rt::StateId, new: rt::StateId) {
        let (mut work, mut seen) = (vec![start], std::collections::BTreeSet::from([old, new]));
        while let Some(state) = work.pop() {
            if !seen.insert(state) {
                continue;
            }
            let mut follow = |next: &mut rt::StateId| {
                *next = if *next == old { new } else { *next };
                work.push(*next);
            };
            match &mut self.states[state.0 as usize].step {
                rt::Step::Read { next, .. } | rt::Step::Call { next, .. } => follow(next),
                rt::Step::Choose { arms: (first, end), fallback, .. } => {
                    follow(fallback);
                    self.arms[first.0 as usize..end.0 as usize]
                        .iter_mut()
                        .for_each(|arm| follow(&mut arm.target));
                }
                rt::Step::Return => {}
            }
        }
    }

    fn set(&mut self, set: &TokenSet) -> rt::SetId {
        if let Some(&known) = self.known_sets.get(set) {
            return known;
        }
        let new = rt::SetId(self.known_sets.len() as u32);
        self.known_sets.insert(set.clone(), new);
        self.sets.extend(set.words());
        self.sets.resize(self.known_sets.len() * self.set_words, 0);
        new
    }
}

fn id(state: StateId) -> rt::StateId {
    rt::StateId(state.0)
}

fn intern<T: PartialEq>(known: &mut Vec<T>, value: T) -> u32 {
    known.iter().position(|it| *it == value).unwrap_or_else(|| {
        known.push(value);
        known.len() - 1
    }) as u32
}

fn marks(grammar: &Grammar, analysis: &Analysis, nests: &[bool], id: StateId) -> u8 {
    let state = &grammar[id];
    let repetition = state.choice().map(|choice| choice.repetition);
    let marks = [
        (rt::NULLABLE, analysis.sets.is_nullable(id)),
        (rt::SYNC, state.sync),
        (rt::WEAK, matches!(state.step, Step::Terminal { weak: true, .. })),
        (rt::NESTS, nests[id.index()]),
        (rt::OPTION, repetition == Some(Repetition::Optional)),
        (rt::LOOP, repetition == Some(Repetition::Repeated)),
        (rt::FILTERED, state.choice().is_some_and(Choice::can_refuse)),
    ];
    marks.iter().filter(|(_, is_set)| *is_set).map(|(mark, _)| mark).sum()
}

/// `None` for one that the arm's tokens hold already.
fn condition(condition: &Condition) -> Option<rt::Condition> {
    match *condition {
        Condition::Flag { index, value, .. } => Some(rt::Condition::Flag(index, value)),
        Condition::Gap(Gap::NoSpace) => Some(rt::Condition::Gap(token::Gap::NoSpace)),
        Condition::Gap(Gap::SameLine) => Some(rt::Condition::Gap(token::Gap::SameLine)),
        Condition::Gap(Gap::NewLine) => Some(rt::Condition::Gap(token::Gap::NewLine)),
        Condition::Ahead { start, is_negated } => {
            Some(rt::Condition::Ahead(id(start), !is_negated))
        }
        Condition::Next { .. } => None,
    }
}

fn probe(edges: &[(TerminalId, Verdict)]) -> Vec<(u16, u32)> {
    let edge = |&(TerminalId(kind), verdict)| match verdict {
        Verdict::Take => (kind, rt::TAKE),
        Verdict::Probe(probe) => (kind, probe as u32),
    };
    edges.iter().map(edge).collect()
}
