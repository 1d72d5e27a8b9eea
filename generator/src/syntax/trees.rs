//! The TREE and RULES sections as written: names are still text.

use super::{Actual, Formal};
use crate::source::{Span, Text};

#[derive(Debug, Default)]
pub struct Trees {
    pub types: Vec<TreeType>,
    pub rule_sets: Vec<RuleSet>,
}

#[derive(Debug)]
pub struct TreeType {
    pub name: Text,
    pub sorts: Vec<Sort>,
}

#[derive(Debug)]
pub struct Sort {
    pub name: Text,
    pub operators: Vec<Operator>,
}

#[derive(Debug, Default)]
pub struct Operator {
    pub name: Text,
    pub payload: Vec<Formal>,
    /// The names of their sorts.
    pub children: Vec<Text>,
}

#[derive(Debug, Default)]
pub struct RuleSet {
    pub name: Text,
    pub parameters: Vec<Formal>,
    pub bases: Vec<Text>,
    pub entries: Vec<Text>,
    pub definitions: Vec<Definition>,
    /// Host code between the definitions.
    pub items: Vec<Text>,
}

/// Rules for one nonterminal, which may have several definitions.
#[derive(Debug, Default)]
pub struct Definition {
    pub name: Text,
    pub formals: Vec<Formal>,
    pub sort: Option<Text>,
    pub rules: Vec<Rule>,
}

#[derive(Debug, Default)]
pub struct Rule {
    pub pattern: Pattern,
    pub cost: Option<Text>,
    pub guard: Option<Text>,
}

#[derive(Debug, Default)]
pub struct Pattern {
    /// An operator, a nonterminal or a sort.
    pub name: Text,
    pub actuals: Vec<Actual>,
    pub children: Vec<Pattern>,
    /// The actions on either side, which `span` leaves out.
    pub before: Vec<Text>,
    pub after: Vec<Text>,
    pub span: Span,
}
