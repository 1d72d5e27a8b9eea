//! Tree rules: takes the TREE and RULES sections as written, resolves their names, and checks each rule set.
//! Where no error is reported, every well-formed tree of an entry's sort has a cover, whatever the guards say.

mod chains;
mod coverage;
mod names;
mod resolve;
mod tree;
mod useless;

use crate::diagnostic::Diagnostic;
use crate::sorted::SortedSet;
use crate::source::{Span, Text};
use crate::syntax::{self, Actual, Formal};

pub use tree::{OperatorId, SortId, TreeType};

pub fn build(trees: &syntax::Trees, diagnostics: &mut Vec<Diagnostic>) -> Selector {
    let mut found = Vec::new();
    let tree = tree::resolve(trees, &mut found);
    let mut rule_sets = Vec::new();
    if let Some(tree) = tree.as_ref().filter(|_| found.is_empty()) {
        rule_sets = resolve::rule_sets(tree, &trees.rule_sets, &mut found);
        rule_sets.iter().for_each(|set| chains::report_free_cycles(set, &mut found));
        let all_have_winners = found.is_empty();
        names::check(tree, &rule_sets, &mut found);
        rule_sets.iter().for_each(|set| coverage::prove(tree, set, &mut found));
        // A shared rule is useless only if no set has a use for it, which takes all the sets to tell.
        if all_have_winners {
            useless::report(tree, &rule_sets, &mut found);
        }
    }
    // A fault in shared rules is found once for each set that shares them.
    let mut seen = SortedSet::default();
    diagnostics
        .extend(found.into_iter().filter(|found| seen.insert((found.span, found.message.clone()))));
    let items = trees.rule_sets.iter().flat_map(|set| set.items.clone()).collect();
    Selector { tree, rule_sets, items }
}

#[derive(Debug, Default)]
pub struct Selector {
    pub tree: Option<TreeType>,
    /// The sets to generate, each with the rules of the sets that it extends.
    pub rule_sets: Vec<RuleSet>,
    /// The Rust items that stand among the rules.
    pub items: Vec<Text>,
}

pub type NonterminalId = usize;

#[derive(Debug)]
pub struct RuleSet {
    pub name: Text,
    /// What every guard and action of the set can use.
    pub parameters: Vec<Formal>,
    pub nonterminals: Vec<Nonterminal>,
    /// Of two rules that cost the same, the earlier wins.
    pub rules: Vec<Rule>,
    /// Each with the place that makes it an entry.
    pub entries: Vec<(NonterminalId, Span)>,
}

#[derive(Debug)]
pub struct Nonterminal {
    pub name: Text,
    pub formals: Vec<Formal>,
    pub sort: SortId,
    /// Indices into `RuleSet::rules`.
    pub rules: Vec<usize>,
}

#[derive(Debug)]
pub struct Rule {
    pub nonterminal: NonterminalId,
    pub pattern: Pattern,
    pub cost: u16,
    pub guard: Option<Text>,
}

#[derive(Debug)]
pub struct Pattern {
    pub head: Head,
    pub children: Vec<Pattern>,
    /// On an operator, an expression among these is a Rust pattern that the payload must match.
    pub actuals: Vec<Actual>,
    pub before: Vec<Text>,
    pub after: Vec<Text>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Head {
    Operator(OperatorId),
    Nonterminal(NonterminalId),
    /// Any tree of the sort, at no cost and with no actions run.
    Any(SortId),
}

impl RuleSet {
    /// Which nonterminals the entries lead to, through the rules that `usable` accepts by their index.
    pub fn reachable(&self, usable: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut reached = vec![false; self.nonterminals.len()];
        let mut work: Vec<_> = self.entries.iter().map(|&(entry, _)| entry).collect();
        while let Some(nonterminal) = work.pop() {
            if !std::mem::replace(&mut reached[nonterminal], true) {
                let rules =
                    self.nonterminals[nonterminal].rules.iter().filter(|&&rule| usable(rule));
                work.extend(rules.flat_map(|&rule| self.rules[rule].pattern.nonterminals()));
            }
        }
        reached
    }

    /// The rule without its host code, as in `reg = Add(reg, Const)`.
    pub fn describe(&self, tree: &TreeType, rule: &Rule) -> String {
        let name = &self.nonterminals[rule.nonterminal].name.text;
        format!("{name} = {}", self.describe_pattern(tree, &rule.pattern))
    }

    fn describe_pattern(&self, tree: &TreeType, pattern: &Pattern) -> String {
        let name = match pattern.head {
            Head::Operator(operator) => &tree.operators[operator].name,
            Head::Nonterminal(nonterminal) => &self.nonterminals[nonterminal].name,
            Head::Any(sort) => &tree.sorts[sort].name,
        };
        let children: Vec<_> =
            pattern.children.iter().map(|child| self.describe_pattern(tree, child)).collect();
        if children.is_empty() {
            name.text.clone()
        } else {
            format!("{}({})", name.text, children.join(", "))
        }
    }
}

impl Rule {
    /// Whether it takes more than the shape of a tree for the rule to apply.
    pub fn is_conditional(&self) -> bool {
        let tests_payload = |pattern: &&Pattern| {
            matches!(pattern.head, Head::Operator(_))
                && pattern.actuals.iter().any(
                    |actual| matches!(actual, Actual::Expression(test) if test.text.trim() != "_"),
                )
        };
        self.guard.is_some() || self.pattern.parts().iter().any(tests_payload)
    }

    /// The right-hand side, if it is a lone nonterminal.
    pub fn chained(&self) -> Option<NonterminalId> {
        match self.pattern.head {
            Head::Nonterminal(from) => Some(from),
            _ => None,
        }
    }
}

impl Pattern {
    /// The pattern and all that is nested in it, in the order of the text.
    pub fn parts(&self) -> Vec<&Pattern> {
        let (mut parts, mut work) = (Vec::new(), vec![self]);
        while let Some(part) = work.pop() {
            parts.push(part);
            work.extend(part.children.iter().rev());
        }
        parts
    }

    pub fn nonterminals(&self) -> impl Iterator<Item = NonterminalId> {
        self.parts().into_iter().filter_map(|part| match part.head {
            Head::Nonterminal(nonterminal) => Some(nonterminal),
            _ => None,
        })
    }
}

/// "1 child", "2 children".
fn count(n: usize, one: &str, many: &str) -> String {
    format!("{n} {}", if n == 1 { one } else { many })
}

fn declared_twice(what: &str, first: &Text, second: &Text) -> Diagnostic {
    let message = format!("{what} `{}` is declared twice", second.text);
    Diagnostic::new(crate::diagnostic::Code::Duplicate, second.span, message)
        .label(first.span, "first declared here")
}
