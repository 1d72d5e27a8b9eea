//! Judges rules with the analysis that `cocors check` runs, on a grammar that has only their shape,
//! and gives each fault with its place in the rules.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;

use super::import::Setting;
use super::tree::{self, Group, Item, Kind, Meaning, Path, Rule, Rules};
use crate::analysis::lookahead::overlap;
use crate::analysis::stacks::Stacks;
use crate::analysis::{self, Analysis, Conflict};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, GuardKind, StateId, Step, TerminalId, TokenSet};
use crate::resolve;
use crate::source::{Span, Text};
use crate::syntax::{self, Actual, ItemKind, Symbol};

/// How many tops of stacks the search for one least k may visit.
const LOOKAHEAD_WORK: usize = 20_000;

pub struct Verdict {
    pub faults: Vec<Fault>,
    /// The productions on cycles of left recursion that are errors.
    pub recursive: Vec<usize>,
    /// How many diagnostics there are of kinds that no rewrite is meant for.
    pub others: usize,
    /// By production.
    pub sets: Vec<Sets>,
    /// What each `ANY` matches, by its offset. A rewrite beside it could change that.
    pub anys: BTreeSet<(usize, TokenSet)>,
    /// What it took to find, for a search to bound itself by.
    pub work: usize,
}

#[derive(Clone, Default)]
pub struct Sets {
    pub is_nullable: bool,
    pub first: TokenSet,
    pub follow: TokenSet,
}

#[derive(Clone)]
pub struct Fault {
    pub rule: usize,
    pub path: Path,
    /// The number of the group at `path`.
    pub group: usize,
    /// It lies among the left-recursive alternatives, after their first call.
    pub is_in_operators: bool,
    /// What its alternatives contend for. Empty for an option or a loop whose body can be empty.
    pub tokens: TokenSet,
    /// The `LOOKAHEAD`s that would settle it, as alternatives with their k.
    pub guards: Option<Vec<(usize, usize)>>,
}

impl Fault {
    pub fn is_part_of(&self, other: &Fault) -> bool {
        (self.group, self.is_in_operators) == (other.group, other.is_in_operators)
            && self.tokens.intersection(&other.tokens) == self.tokens
    }
}

/// A fault that is part of a `known` one keeps that one's `guards`, which saves a search.
pub fn judge(rules: &Rules, setting: &Setting, known: &[Fault]) -> Option<Verdict> {
    let (mut shape, mut diagnostics) = (Shape::default(), Vec::new());
    let grammar = &resolve::resolve(&shape.grammar(rules, setting), &mut diagnostics)?;
    let analysis = &analysis::analyse(grammar, &mut diagnostics);
    let numbers: Vec<usize> = tree::each(rules).map(|(index, _)| index).collect();

    let mut sets = vec![Sets::default(); rules.len()];
    for (id, production) in grammar.productions() {
        sets[numbers[id.index()]] = Sets {
            is_nullable: analysis.sets.is_nullable(production.entry),
            first: analysis.sets.first(production.entry).clone(),
            follow: analysis.sets.follow(id).clone(),
        };
    }
    let anys = grammar.states().filter(|(_, state)| matches!(state.step, Step::Any { .. }));
    let anys =
        anys.map(|(id, state)| (state.span.start, analysis.sets.first(id).clone())).collect();

    let stacks = Stacks::new(grammar, &analysis.shortest, &analysis.sets, &analysis.calls);
    let mut finder = Finder { rules, shape: &shape, grammar, analysis, stacks, known };
    let mut faults: Vec<Fault> = finder.conflicts();
    let cycles = numbers.iter().zip(&analysis.calls.left_recursive).filter(|it| *it.1);
    let recursive = cycles.map(|it| *it.0).collect();
    let mut others =
        tree::each(rules).filter(|&(index, rule)| prepares_left_call(index, rule)).count();
    for diagnostic in &diagnostics {
        match (diagnostic.code, finder.other_fault(diagnostic)) {
            (_, Some(fault)) => faults.push(fault),
            (Code::LeftRecursion, _) => {}
            _ => others += 1,
        }
    }
    // A search compares each fault with each.
    let work = grammar.states.len() + faults.len().pow(2) / 64 + finder.stacks.work_done() / 4;
    Some(Verdict { faults, recursive, others, sets, anys, work })
}

/// The errors of left recursion that lie in host code, which a shape does not have.
fn prepares_left_call(own: usize, rule: &Rule) -> bool {
    let operators = rule.body.alternatives.iter().filter(|it| it.begins_with(own));
    let mut calls = operators.filter_map(|it| it.items.iter().find(|it| !it.is_marker())?.leaf());
    calls.any(|call| {
        let is_changed = |(formal, actual): (&syntax::Formal, &Actual)| {
            !formal.ty.text.is_empty()
                && !formal.is_output
                && actual.code().text != formal.variable()
        };
        rule.locals.is_some() || rule.formals.iter().zip(call.actuals()).any(is_changed)
    })
}

/// Writes rules as syntax without host code. The span of an alternative is its index in `places`.
#[derive(Default)]
struct Shape {
    groups: Vec<(usize, Path)>,
    /// An index in `groups`, and an alternative of that group.
    places: Vec<(usize, usize)>,
}

impl Shape {
    fn grammar(&mut self, rules: &Rules, setting: &Setting) -> syntax::Grammar {
        let mut entries = setting.entries.iter().map(|&entry| production_name(entry));
        let declared = setting.pragmas.iter().enumerate().skip(TerminalId::UNCLOSED.index() + 1);
        let tokens = declared.map(|(index, &is_pragma)| {
            syntax::TokenDeclaration::new(Symbol::Name(token_name(index)), is_pragma)
        });
        let productions = tree::each(rules).map(|(index, rule)| syntax::Production {
            name: production_name(index),
            formals: Vec::new(),
            display: None,
            node: Default::default(),
            doc: String::new(),
            locals: None,
            alternatives: self.group(&rule.body, index, Path::new()),
            span: Span::new(0, 1),
        });
        syntax::Grammar {
            name: entries.next().unwrap_or_default(),
            entries: entries.collect(),
            tokens: tokens.collect(),
            productions: productions.collect(),
            ..Default::default()
        }
    }

    fn group(&mut self, group: &Group, rule: usize, path: Path) -> Vec<syntax::Alternative> {
        let number = self.groups.len();
        self.groups.push((rule, path.clone()));
        let mut alternatives = Vec::new();
        for (index, alternative) in group.alternatives.iter().enumerate() {
            let span = Span::new(self.places.len(), self.places.len());
            self.places.push((number, index));
            let items = alternative.items.iter().enumerate().map(|(at, item)| match item {
                Item::Leaf(leaf) => shape_of(leaf, Span::new(span.start, span.start + at)),
                Item::Group(inner) => {
                    let path = [&path[..], &[(index, at)]].concat();
                    let kind = ItemKind::Group(inner.repetition, self.group(inner, rule, path));
                    syntax::Item { kind, field: None, span }
                }
            });
            alternatives.push(syntax::Alternative { items: items.collect(), span });
        }
        alternatives
    }
}

fn shape_of(leaf: &tree::Leaf, span: Span) -> syntax::Item {
    let symbol =
        |name, weak| ItemKind::Symbol { symbol: Symbol::Name(name), actuals: vec![], weak };
    let kind = match leaf.kind {
        Kind::Symbol { meaning, .. } => match meaning {
            Meaning::Token { terminal, is_weak } => symbol(token_name(terminal.index()), is_weak),
            Meaning::Call(callee) => symbol(production_name(callee), false),
            Meaning::Any(at) => {
                return syntax::Item { kind: ItemKind::Any, field: None, span: Span::new(at, at) };
            }
        },
        Kind::Action(_) => ItemKind::Action(Text::default()),
        Kind::Resolver(_) => ItemKind::Resolver(Text::default()),
        Kind::Lookahead(k) => ItemKind::Lookahead(k),
        Kind::Marker => symbol(Text { text: leaf.text.clone(), span }, false),
        Kind::Sync => ItemKind::Sync,
    };
    syntax::Item { kind, field: None, span }
}

fn production_name(index: usize) -> Text {
    Text { text: format!("P{index}"), span: Span::default() }
}

fn token_name(index: usize) -> Text {
    let built_in = ["EOF", "INVALID", "UNCLOSED"].get(index).map(|&name| name.to_owned());
    Text { text: built_in.unwrap_or_else(|| format!("t{index}")), span: Span::default() }
}

struct Finder<'a> {
    rules: &'a Rules,
    shape: &'a Shape,
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    stacks: Stacks<'a>,
    known: &'a [Fault],
}

impl Finder<'_> {
    /// One fault for the branches of a choice that contend with each other.
    fn conflicts(&mut self) -> Vec<Fault> {
        let mut by_choice: BTreeMap<StateId, Vec<&Conflict>> = BTreeMap::new();
        for conflict in &self.analysis.conflicts {
            by_choice.entry(conflict.choice).or_default().push(conflict);
        }
        let mut faults = Vec::new();
        for (choice, conflicts) in by_choice {
            let mut joined = UnionFind::new(self.branches(choice).len());
            conflicts.iter().for_each(|it| _ = joined.union(it.earlier, it.later));
            let mut causes: BTreeMap<usize, TokenSet> = BTreeMap::new();
            for conflict in conflicts {
                causes.entry(joined.find(conflict.earlier)).or_default().unite(&conflict.tokens);
            }
            faults.extend(causes.into_values().map(|tokens| self.conflict(choice, tokens)));
        }
        faults
    }

    fn conflict(&mut self, choice: StateId, tokens: TokenSet) -> Fault {
        let mut fault = self.fault(self.branches(choice)[0].span, tokens);
        fault.is_in_operators = self.branches(choice)[0].level > 0;
        fault.guards = match self.known.iter().find(|known| fault.is_part_of(known)) {
            Some(known) => known.guards.clone(),
            None => self.guards(choice, &fault.tokens),
        };
        fault
    }

    /// Each branch that wants one of `tokens` needs a guard, unless it is the last to want it.
    fn guards(&mut self, id: StateId, tokens: &TokenSet) -> Option<Vec<(usize, usize)>> {
        let (grammar, mut guards) = (self.grammar, Vec::new());
        let choice = grammar[id].choice()?;
        let mut wanted_later = TokenSet::default();
        for (index, branch) in choice.branches.iter().enumerate().rev() {
            let wanted = self.analysis.sets.expected(grammar, branch.target).intersection(tokens);
            if wanted.intersects(&wanted_later) {
                match &branch.guard {
                    None => guards.push(self.guard(id, index)?),
                    Some(_) if choice.exit().is_some() && branch.resolver().is_some() => {
                        return None;
                    }
                    Some(_) => {}
                }
            }
            wanted_later.unite(&wanted);
        }
        Some(guards)
    }

    fn guard(&mut self, choice: StateId, index: usize) -> Option<(usize, usize)> {
        let branches = &self.grammar[choice].choice()?.branches;
        let own = self.stacks.at([branches[index].target]);
        let rivals = self.stacks.at(branches[index + 1..].iter().map(|it| it.target));
        let most_work = self.stacks.work_done() + LOOKAHEAD_WORK;
        let k = overlap(&mut self.stacks, own, rivals, most_work).least_k?;
        Some((self.shape.places[branches[index].span.start].1, k))
    }

    /// A body that can be empty, or a `LOOKAHEAD` whose k is too small.
    fn other_fault(&mut self, diagnostic: &Diagnostic) -> Option<Fault> {
        let (grammar, span) = (self.grammar, diagnostic.span);
        let is_operator = || {
            let is_it = |it: &crate::grammar::Branch| it.level > 0 && it.span == span;
            diagnostic.labels.len() == 1
                && diagnostic.notes.is_empty()
                && grammar.choices().any(|(_, choice)| choice.branches.iter().any(is_it))
        };
        match diagnostic.code {
            Code::NullableBody => Some(self.fault(diagnostic.labels[0].0, TokenSet::default())),
            Code::LeftRecursion if is_operator() => Some(self.fault(span, TokenSet::default())),
            Code::ShortLookahead => {
                let is_it = |it: &crate::grammar::Branch| {
                    let guard = it.guard.as_ref();
                    guard.is_some_and(|it| {
                        it.span == span && matches!(it.kind, GuardKind::Lookahead(_))
                    })
                };
                let (id, index) = grammar
                    .choices()
                    .find_map(|(id, choice)| Some((id, choice.branches.iter().position(is_it)?)))?;
                let branch = &grammar[id].choice()?.branches[index];
                let tokens = self.analysis.sets.expected(grammar, branch.target);
                let guards = Some(vec![self.guard(id, index)?]);
                Some(Fault { guards, ..self.fault(branch.span, tokens) })
            }
            _ => None,
        }
    }

    /// In the group that has the alternative at `span`.
    fn fault(&self, span: Span, tokens: TokenSet) -> Fault {
        let (rule, path) = self.shape.groups[self.shape.places[span.start].0].clone();
        let group = tree::rule(self.rules, rule).body.at(&path).id;
        Fault { rule, path, group, is_in_operators: false, tokens, guards: None }
    }

    fn branches(&self, choice: StateId) -> &[crate::grammar::Branch] {
        &self.grammar[choice].choice().expect("a conflict is at a choice").branches
    }
}
