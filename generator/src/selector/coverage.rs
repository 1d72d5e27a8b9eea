//! The coverage proof: every well-formed tree of an entry's sort has a cover without the conditional rules, or else a
//! smallest tree that has none is reported.
//!
//! The rules are a tree automaton, which is made deterministic: a state is the set of patterns and nonterminals that
//! match some tree. States are found in the order of their smallest trees, as in Knuth's version of Dijkstra's method.

use std::collections::{BTreeMap, BTreeSet};

use super::{Head, NonterminalId, OperatorId, Pattern, RuleSet, SortId, TreeType};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

/// Of the steps that one proof may take.
const STEPS: usize = 2_000_000;
/// Of the operators that a message spells out.
const SHOWN: usize = 200;

pub fn prove(tree: &TreeType, set: &RuleSet, diagnostics: &mut Vec<Diagnostic>) {
    let mut search = Search::new(tree, set);
    let mut unrefuted = set.entries.clone();
    while let Some(state) = search.next_state() {
        let found = &search.states[state];
        let sort = tree.operators[found.operator].sort;
        let fails = |&mut (entry, _): &mut (NonterminalId, Span)| {
            set.nonterminals[entry].sort == sort && !found.items.contains(&entry)
        };
        for (entry, span) in unrefuted.extract_if(.., fails) {
            diagnostics.push(search.uncovered(set, entry, span, state));
        }
        if unrefuted.is_empty() {
            return;
        }
        search.build_on(state);
        if search.steps > STEPS {
            let message =
                format!("the coverage proof of `{}` takes more than {STEPS} steps", set.name.text);
            let help = "fewer or shallower nested patterns make it shorter";
            return diagnostics
                .push(Diagnostic::new(Code::Limit, set.name.span, message).help(help));
        }
    }
}

/// A nonterminal (by its id), or after those a pattern without its attributes.
type Item = usize;
type Items = BTreeSet<Item>;
type StateId = usize;

/// A set of items, with a smallest tree that matches just those.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct State {
    size: u64,
    operator: OperatorId,
    children: Vec<StateId>,
    items: Items,
}

/// The place of one child of one operator. It tells states apart only by the items that some pattern wants there.
#[derive(Clone, Default)]
struct Place {
    wanted: Items,
    seen: BTreeSet<Items>,
    /// The first state for each of `seen`.
    states: Vec<StateId>,
}

struct Search<'a> {
    tree: &'a TreeType,
    patterns: BTreeMap<(Head, Vec<Item>), Item>,
    /// By operator: the patterns that begin with it, and their children.
    shapes: Vec<Vec<(Item, Vec<Item>)>>,
    /// By sort: the pattern that matches all its trees.
    wildcards: Vec<Option<Item>>,
    /// By item: the nonterminals that have it as a rule.
    gives: Vec<Vec<NonterminalId>>,
    /// By operator and child.
    places: Vec<Vec<Place>>,
    places_of_sort: Vec<Vec<(OperatorId, usize)>>,
    candidates: BTreeSet<State>,
    states: Vec<State>,
    known: BTreeSet<(SortId, Items)>,
    steps: usize,
}

impl<'a> Search<'a> {
    fn new(tree: &'a TreeType, set: &RuleSet) -> Search<'a> {
        let mut search = Search {
            tree,
            patterns: BTreeMap::new(),
            shapes: vec![Vec::new(); tree.operators.len()],
            wildcards: vec![None; tree.sorts.len()],
            gives: vec![Vec::new(); set.nonterminals.len()],
            places: tree
                .operators
                .iter()
                .map(|operator| vec![Place::default(); operator.children.len()])
                .collect(),
            places_of_sort: vec![Vec::new(); tree.sorts.len()],
            candidates: BTreeSet::new(),
            states: Vec::new(),
            known: BTreeSet::new(),
            steps: 0,
        };
        for rule in set.rules.iter().filter(|rule| !rule.is_conditional()) {
            let item = search.item(&rule.pattern);
            search.gives[item].push(rule.nonterminal);
        }
        for (id, operator) in tree.operators.iter().enumerate() {
            for (index, &sort) in operator.children.iter().enumerate() {
                search.places_of_sort[sort].push((id, index));
            }
            if operator.children.is_empty() {
                search.offer(id, Vec::new());
            }
        }
        search
    }

    fn item(&mut self, pattern: &Pattern) -> Item {
        let children: Vec<_> = pattern.children.iter().map(|child| self.item(child)).collect();
        if let Some(&known) = self.patterns.get(&(pattern.head, children.clone())) {
            return known;
        }
        let item = self.gives.len();
        match pattern.head {
            Head::Nonterminal(nonterminal) => return nonterminal,
            Head::Any(sort) => self.wildcards[sort] = Some(item),
            Head::Operator(operator) => {
                self.places[operator]
                    .iter_mut()
                    .zip(&children)
                    .for_each(|(place, &child)| _ = place.wanted.insert(child));
                self.shapes[operator].push((item, children.clone()));
            }
        }
        self.gives.push(Vec::new());
        self.patterns.insert((pattern.head, children), item);
        item
    }

    /// The new state with the smallest tree.
    fn next_state(&mut self) -> Option<StateId> {
        loop {
            let state = self.candidates.pop_first()?;
            if self.known.insert((self.tree.operators[state.operator].sort, state.items.clone())) {
                self.states.push(state);
                return Some(self.states.len() - 1);
            }
        }
    }

    /// Offers each tree that has `state` as one child, and earlier states as the others.
    fn build_on(&mut self, state: StateId) {
        let sort = self.tree.operators[self.states[state].operator].sort;
        for (operator, index) in self.places_of_sort[sort].clone() {
            self.steps += 1;
            let place = &mut self.places[operator][index];
            if !place.seen.insert(&place.wanted & &self.states[state].items) {
                continue;
            }
            place.states.push(state);
            let mut choices: Vec<_> =
                self.places[operator].iter().map(|place| place.states.clone()).collect();
            choices[index] = vec![state];
            let combinations = choices
                .iter()
                .fold(1, |product: usize, choice| product.saturating_mul(choice.len()));
            for mut combination in 0..combinations {
                if self.steps > STEPS {
                    return;
                }
                let pick = |choice: &Vec<StateId>| {
                    let child = choice[combination % choice.len()];
                    combination /= choice.len();
                    child
                };
                self.offer(operator, choices.iter().map(pick).collect());
            }
        }
    }

    fn offer(&mut self, operator: OperatorId, children: Vec<StateId>) {
        let sort = self.tree.operators[operator].sort;
        let fits = |wanted: &[Item]| {
            wanted
                .iter()
                .zip(&children)
                .all(|(item, &child)| self.states[child].items.contains(item))
        };
        let matching =
            self.shapes[operator].iter().filter(|(_, wanted)| fits(wanted)).map(|&(item, _)| item);
        let mut work: Vec<_> = matching.chain(self.wildcards[sort]).collect();
        let mut items = Items::new();
        self.steps += 1 + children.len() + self.shapes[operator].len();
        while let Some(item) = work.pop() {
            self.steps += 1;
            if items.insert(item) {
                work.extend(&self.gives[item]);
            }
        }
        let size = children
            .iter()
            .fold(1, |size: u64, &child| size.saturating_add(self.states[child].size));
        self.candidates.insert(State { size, operator, children, items });
    }

    fn uncovered(
        &self,
        set: &RuleSet,
        entry: NonterminalId,
        span: Span,
        state: StateId,
    ) -> Diagnostic {
        let (mut text, mut operators) = (String::new(), Vec::new());
        self.spell(state, &mut text, &mut operators);
        let message = format!(
            "`{}` cannot cover the tree `{text}` as `{}`",
            set.name.text, set.nonterminals[entry].name.text
        );
        let mut diagnostic = Diagnostic::new(Code::UncoveredTree, span, message);

        // The last operator at which no rule begins, or else the root, is where a rule is most likely missing.
        let is_bare = |&state: &StateId| {
            self.states[state].items.range(..set.nonterminals.len()).next().is_none()
        };
        let operator = self.states[operators.into_iter().rfind(is_bare).unwrap_or(state)].operator;
        let name = &self.tree.operators[operator].name;
        diagnostic = diagnostic.label(name.span, "a rule for this operator may be missing");
        let begins_here =
            set.rules.iter().filter(|rule| rule.pattern.head == Head::Operator(operator));
        for rule in begins_here.filter(|rule| rule.is_conditional()).take(3) {
            diagnostic = diagnostic
                .label(rule.pattern.span, "this rule does not count, since its condition may fail");
        }
        diagnostic.note("no smaller tree lacks a cover")
    }

    fn spell(&self, state: StateId, text: &mut String, spelled: &mut Vec<StateId>) {
        if spelled.len() == SHOWN {
            return text.push('…');
        }
        spelled.push(state);
        let State { operator, children, .. } = &self.states[state];
        text.push_str(&self.tree.operators[*operator].name.text);
        for (index, &child) in children.iter().enumerate() {
            text.push_str(if index == 0 { "(" } else { ", " });
            self.spell(child, text, spelled);
        }
        text.extend((!children.is_empty()).then_some(')'));
    }
}
