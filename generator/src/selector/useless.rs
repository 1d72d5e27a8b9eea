//! Finds rules that are never part of a cheapest cover. Every warning is right; a rule that loses only for reasons
//! more than a few rules deep goes unnoticed.
//!
//! A rule is beaten if unconditional rules cover its own pattern more cheaply, or as cheaply from an earlier rule, or if
//! that holds for each way to derive one of its nonterminals. The rules that only beaten rules lead to are useless too.

use super::{Head, NonterminalId, Pattern, Rule, RuleSet, TreeType};
use crate::diagnostic::{Code, Diagnostic};
use crate::sorted::{SortedMap, SortedSet};

/// How many nonterminals of a pattern are replaced by their rules, one after another.
const EXPANSIONS: usize = 2;
/// Of the patterns that are matched for one rule. Beyond it, the rule counts as useful.
const STEPS: usize = 20_000;
const STEPS_IN_ALL: usize = 5_000_000;

pub fn report(tree: &TreeType, sets: &[RuleSet], diagnostics: &mut Vec<Diagnostic>) {
    // Sets that share a rule or a nonterminal know it by its place.
    let (mut useful, mut warnings) = (SortedSet::default(), SortedMap::default());
    let mut steps_left = STEPS_IN_ALL;
    for set in sets {
        let mut contest = Contest::new(set);
        let rivals: Vec<_> =
            (0..set.rules.len()).map(|rule| contest.rival_of(rule, &mut steps_left)).collect();
        let (mentioned, used) =
            (set.reachable(|_| true), set.reachable(|rule| rivals[rule].is_none()));
        for (id, nonterminal) in set.nonterminals.iter().enumerate() {
            let name = &nonterminal.name;
            if !used[id] {
                let why = if mentioned[id] {
                    "only rules that never win lead to it"
                } else {
                    "no entry leads to it"
                };
                let message = format!("the rules of `{}` can never win: {why}", name.text);
                warnings.insert(name.span, Diagnostic::new(Code::UselessRule, name.span, message));
                continue;
            }
            useful.insert(name.span);
            for &index in &nonterminal.rules {
                let rule = &set.rules[index];
                match rivals[index] {
                    Some(rival) => {
                        _ = warnings
                            .insert(rule.pattern.span, beaten(tree, set, rule, &set.rules[rival]))
                    }
                    None => _ = useful.insert(rule.pattern.span),
                }
            }
        }
    }
    diagnostics.extend(warnings.into_values().filter(|warning| !useful.contains(&warning.span)));
}

fn beaten(tree: &TreeType, set: &RuleSet, rule: &Rule, rival: &Rule) -> Diagnostic {
    let message = format!("the rule `{}` can never win", set.describe(tree, rule));
    let mut diagnostic = Diagnostic::new(Code::UselessRule, rule.pattern.span, message);
    if rival.pattern.span != rule.pattern.span {
        diagnostic =
            diagnostic.label(rival.pattern.span, "a cover that begins with this rule is preferred");
    }
    diagnostic.note("the cheapest cover wins, and of equal ones that with the earlier rule")
}

/// A tree whose leaves may be nonterminals, which stand for trees that they cover.
#[derive(Clone)]
struct Shape {
    head: Head,
    children: Vec<Shape>,
}

impl Shape {
    fn of(pattern: &Pattern) -> Shape {
        Shape { head: pattern.head, children: pattern.children.iter().map(Shape::of).collect() }
    }

    fn leaves(&mut self) -> Vec<(NonterminalId, &mut Shape)> {
        match self.head {
            Head::Nonterminal(nonterminal) => vec![(nonterminal, self)],
            _ => self.children.iter_mut().flat_map(Shape::leaves).collect(),
        }
    }
}

/// For each nonterminal that covers a shape: the least cost, not counting the leaves', and the first rule for it.
/// A leaf covers itself with no rule.
struct Labelled {
    head: Head,
    children: Vec<Labelled>,
    best: SortedMap<NonterminalId, (u64, Option<usize>)>,
}

struct Contest<'a> {
    set: &'a RuleSet,
    /// The unconditional rules, by what they begin with.
    rules: SortedMap<Head, Vec<usize>>,
    steps_left: usize,
}

impl<'a> Contest<'a> {
    fn new(set: &'a RuleSet) -> Contest<'a> {
        let mut rules: SortedMap<_, Vec<_>> = SortedMap::default();
        for (index, rule) in set.rules.iter().enumerate().filter(|(_, rule)| !rule.is_conditional())
        {
            rules.entry(rule.pattern.head).or_default().push(index);
        }
        Contest { set, rules, steps_left: 0 }
    }

    /// One of the rules that between them always beat `rule`.
    fn rival_of(&mut self, rule: usize, steps_left: &mut usize) -> Option<usize> {
        let granted = STEPS.min(*steps_left);
        self.steps_left = granted;
        let Rule { pattern, cost, .. } = &self.set.rules[rule];
        let rival = self.rival(rule, Shape::of(pattern), u64::from(*cost), EXPANSIONS);
        *steps_left -= granted - self.steps_left;
        rival
    }

    /// A rule that wins wherever `rule`, and rules below it, derive `shape` at `cost`.
    fn rival(
        &mut self,
        rule: usize,
        mut shape: Shape,
        cost: u64,
        expansions: usize,
    ) -> Option<usize> {
        let set = self.set;
        let nonterminal = set.rules[rule].nonterminal;
        let best = self.label(&shape)?.best.get(&nonterminal).copied();
        if let Some((_, rival)) = best.filter(|&best| best < (cost, Some(rule))) {
            return Some(rival.unwrap_or(rule));
        }
        let leaves: Vec<_> = shape.leaves().into_iter().map(|(leaf, _)| leaf).collect();
        leaves.into_iter().enumerate().filter(|_| expansions > 0).find_map(|(index, leaf)| {
            set.nonterminals[leaf].rules.iter().try_fold(rule, |_, &below| {
                let below = &set.rules[below];
                let mut expanded = shape.clone();
                *expanded.leaves()[index].1 = Shape::of(&below.pattern);
                self.rival(rule, expanded, cost + u64::from(below.cost), expansions - 1)
            })
        })
    }

    /// Gives nothing once the steps are used up.
    fn label(&mut self, shape: &Shape) -> Option<Labelled> {
        let children =
            shape.children.iter().map(|child| self.label(child)).collect::<Option<_>>()?;
        let mut node = Labelled { head: shape.head, children, best: SortedMap::default() };
        if let Head::Nonterminal(leaf) = shape.head {
            node.best.insert(leaf, (0, None));
        }
        let mut work = vec![shape.head];
        while let Some(head) = work.pop() {
            let rules = self.rules.get(&head).map_or(&[][..], Vec::as_slice);
            self.steps_left = self.steps_left.checked_sub(1 + rules.len())?;
            for &index in rules {
                let rule = &self.set.rules[index];
                let Some(below) = cost_of(&rule.pattern, &node) else { continue };
                let offer = (below + u64::from(rule.cost), Some(index));
                if node.best.get(&rule.nonterminal).is_none_or(|&best| offer < best) {
                    node.best.insert(rule.nonterminal, offer);
                    work.push(Head::Nonterminal(rule.nonterminal));
                }
            }
        }
        Some(node)
    }
}

fn cost_of(pattern: &Pattern, node: &Labelled) -> Option<u64> {
    match pattern.head {
        Head::Any(_) => Some(0),
        Head::Nonterminal(nonterminal) => node.best.get(&nonterminal).map(|&(cost, _)| cost),
        operator if operator != node.head => None,
        _ => pattern
            .children
            .iter()
            .zip(&node.children)
            .map(|(pattern, child)| cost_of(pattern, child))
            .sum(),
    }
}
