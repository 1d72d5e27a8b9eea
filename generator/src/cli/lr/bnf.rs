//! Turns the productions that a start symbol reaches into plain rules, which keep their places.
//!
//! Direct left recursion is undone from its loop, and brackets become helpers that are numbered
//! within their production: `L = "x" { "," "x" } [ ";" ].` gives
//!
//! ```text
//! L = "x" L.1 L.2      L.1 = ε | L.1 "," "x"      L.2 = ε | ";"
//! ```

use std::collections::BTreeMap;
use std::ops::Range;

use crate::analysis::Analysis;
use crate::grammar::{
    Alternative, Grammar, Group, Item, ProductionId, Repetition, StateId, Step, TerminalId,
};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NonterminalId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(pub usize);

impl RuleId {
    /// `S' = S`, by which the parser accepts.
    pub const START: RuleId = RuleId(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Terminal(TerminalId),
    Nonterminal(NonterminalId),
}

pub struct Nonterminal {
    pub name: String,
    /// The production that it is, or is a helper of.
    pub owner: ProductionId,
    pub rules: Range<usize>,
}

pub struct Rule {
    pub left: NonterminalId,
    pub right: Vec<Symbol>,
    /// The place of each of `right`.
    pub places: Vec<Span>,
    pub span: Span,
}

pub struct Bnf<'a> {
    pub grammar: &'a Grammar,
    pub nonterminals: Vec<Nonterminal>,
    pub rules: Vec<Rule>,
    /// The start symbol, then the other productions that it reaches.
    pub productions: Vec<ProductionId>,
}

impl<'a> Bnf<'a> {
    pub fn new(grammar: &'a Grammar, analysis: &'a Analysis, start: ProductionId) -> Bnf<'a> {
        let (nonterminals, rules, productions) = Default::default();
        let (origins, known, helpers) = Default::default();
        let bnf = Bnf { grammar, nonterminals, rules, productions };
        let mut builder = Builder { bnf, analysis, origins, known, helpers };
        builder.declare(format!("{}'", grammar[start].name.text), start, Origin::Start);
        // Defining one nonterminal declares those that it uses.
        let mut next = 0;
        while next < builder.origins.len() {
            builder.define(NonterminalId(next));
            next += 1;
        }
        builder.bnf
    }

    pub fn rules_of(&self, nonterminal: NonterminalId) -> impl Iterator<Item = RuleId> + use<> {
        self.nonterminals[nonterminal.0].rules.clone().map(RuleId)
    }

    pub fn name(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Terminal(terminal) => self.grammar.lexicon[terminal].spelling(),
            Symbol::Nonterminal(nonterminal) => self.nonterminals[nonterminal.0].name.clone(),
        }
    }

    /// Such as `L = L • "," "x"`, or without a dot.
    pub fn spell(&self, rule: RuleId, dot: Option<usize>) -> String {
        let Rule { left, right, .. } = &self[rule];
        let mut words: Vec<String> = right.iter().map(|&symbol| self.name(symbol)).collect();
        match dot {
            Some(dot) => words.insert(dot, "•".to_owned()),
            None if words.is_empty() => words.push("ε".to_owned()),
            None => {}
        }
        format!("{} = {}", self.nonterminals[left.0].name, words.join(" "))
    }
}

impl std::ops::Index<RuleId> for Bnf<'_> {
    type Output = Rule;

    fn index(&self, id: RuleId) -> &Rule {
        &self.rules[id.0]
    }
}

/// What a nonterminal stands for.
#[derive(Clone, Copy)]
enum Origin<'a> {
    Start,
    Production,
    Brackets(&'a Group, StateId),
    Any(StateId),
    /// A token class where it is read, which also takes the soft keywords that it matches.
    Host(TerminalId),
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Shared {
    Production(ProductionId),
    Host(TerminalId),
}

struct Builder<'a> {
    bnf: Bnf<'a>,
    analysis: &'a Analysis,
    /// By nonterminal.
    origins: Vec<Origin<'a>>,
    known: BTreeMap<Shared, NonterminalId>,
    /// How many helpers each production has.
    helpers: BTreeMap<ProductionId, usize>,
}

/// The right side of a rule, as far as it is built.
type Side = Vec<(Symbol, Span)>;

impl<'a> Builder<'a> {
    fn declare(&mut self, name: String, owner: ProductionId, origin: Origin<'a>) -> NonterminalId {
        self.bnf.nonterminals.push(Nonterminal { name, owner, rules: 0..0 });
        self.origins.push(origin);
        NonterminalId(self.origins.len() - 1)
    }

    fn define(&mut self, left: NonterminalId) {
        let (grammar, owner) = (self.bnf.grammar, self.bnf.nonterminals[left.0].owner);
        let (production, first_rule) = (&grammar[owner], self.bnf.rules.len());
        match self.origins[left.0] {
            Origin::Start => {
                let span = production.name.span;
                let start = self.production(owner);
                self.add(left, vec![(start, span)], span);
            }
            Origin::Production => {
                let groups = [&production.body].into_iter().chain(&production.operators);
                let mut written: Vec<_> = groups.flat_map(|it| placed(grammar, it)).collect();
                written.sort_by_key(|(alternative, _)| alternative.node);
                for (alternative, span) in written {
                    self.add_alternative(left, alternative, alternative.operator.is_some(), span);
                }
            }
            Origin::Brackets(group, choice) => {
                let repetition = repetition(grammar, choice);
                if repetition != Repetition::Once {
                    self.add(left, Vec::new(), grammar[choice].span);
                }
                for (alternative, span) in placed(grammar, group) {
                    let is_recursive = repetition == Repetition::Repeated;
                    self.add_alternative(left, alternative, is_recursive, span);
                }
            }
            Origin::Any(state) => {
                self.add_each(left, self.analysis.sets.first(state).iter(), grammar[state].span);
            }
            Origin::Host(host) => {
                let keywords = grammar.lexicon.iter().filter(|(_, it)| it.host == Some(host));
                let terminals = [host].into_iter().chain(keywords.map(|(id, _)| id));
                self.add_each(left, terminals, grammar.lexicon[host].span);
            }
        }
        self.bnf.nonterminals[left.0].rules = first_rule..self.bnf.rules.len();
    }

    fn add(&mut self, left: NonterminalId, side: Side, span: Span) {
        let (right, places) = side.into_iter().unzip();
        self.bnf.rules.push(Rule { left, right, places, span });
    }

    fn add_each(&mut self, left: NonterminalId, all: impl Iterator<Item = TerminalId>, span: Span) {
        all.for_each(|terminal| self.add(left, vec![(Symbol::Terminal(terminal), span)], span));
    }

    fn add_alternative(
        &mut self,
        left: NonterminalId,
        alternative: &'a Alternative,
        is_left_recursive: bool,
        span: Option<Span>,
    ) {
        let owner = self.bnf.nonterminals[left.0].owner;
        let mut side = Side::new();
        self.extend(&mut side, &alternative.items, owner);
        // A production's only operand is no branch, and has no place but that of its symbols.
        let span = span.or(side.last().map(|last| last.1));
        let span = span.unwrap_or(self.bnf.grammar[owner].name.span);
        if is_left_recursive {
            side.insert(0, (Symbol::Nonterminal(left), span));
        }
        self.add(left, side, span);
    }

    fn extend(&mut self, side: &mut Side, items: &'a [Item], owner: ProductionId) {
        let grammar = self.bnf.grammar;
        for item in items {
            if let &Item::Symbol(state, _) = item {
                let symbol = match grammar[state].step {
                    Step::Terminal { terminal, .. } => self.terminal(terminal, owner),
                    Step::Call { callee, .. } => self.production(callee),
                    _ => self.helper(owner, Origin::Any(state)),
                };
                side.push((symbol, grammar[state].span));
            } else if let Item::Group(group) = item {
                let is_choice = |&choice: &StateId| {
                    group.alternatives.len() > 1 || repetition(grammar, choice) != Repetition::Once
                };
                match group.choice.filter(is_choice) {
                    Some(choice) => {
                        let helper = self.helper(owner, Origin::Brackets(group, choice));
                        side.push((helper, grammar[choice].span));
                    }
                    None => self.extend(side, &group.alternatives[0].items, owner),
                }
            }
        }
    }

    fn production(&mut self, id: ProductionId) -> Symbol {
        if !self.known.contains_key(&Shared::Production(id)) {
            let name = self.bnf.grammar[id].name.text.clone();
            let nonterminal = self.declare(name, id, Origin::Production);
            self.known.insert(Shared::Production(id), nonterminal);
            self.bnf.productions.push(id);
        }
        Symbol::Nonterminal(self.known[&Shared::Production(id)])
    }

    fn terminal(&mut self, id: TerminalId, owner: ProductionId) -> Symbol {
        let lexicon = &self.bnf.grammar.lexicon;
        if lexicon[id].literal().is_some() || lexicon.iter().all(|(_, it)| it.host != Some(id)) {
            return Symbol::Terminal(id);
        }
        if !self.known.contains_key(&Shared::Host(id)) {
            let name = format!("{}.1", lexicon[id].spelling());
            let nonterminal = self.declare(name, owner, Origin::Host(id));
            self.known.insert(Shared::Host(id), nonterminal);
        }
        Symbol::Nonterminal(self.known[&Shared::Host(id)])
    }

    fn helper(&mut self, owner: ProductionId, origin: Origin<'a>) -> Symbol {
        let count = self.helpers.entry(owner).or_default();
        *count += 1;
        let name = format!("{}.{count}", self.bnf.grammar[owner].name.text);
        Symbol::Nonterminal(self.declare(name, owner, origin))
    }
}

fn repetition(grammar: &Grammar, choice: StateId) -> Repetition {
    grammar[choice].choice().expect("a group's state is a choice").repetition
}

/// The alternatives of a group, each with its place if it is a branch.
fn placed<'a>(
    grammar: &'a Grammar,
    group: &'a Group,
) -> impl Iterator<Item = (&'a Alternative, Option<Span>)> {
    let choice = group.choice.and_then(|choice| grammar[choice].choice());
    let alternatives = group.alternatives.iter().enumerate();
    alternatives.map(move |(index, it)| (it, choice.map(|choice| choice.branches[index].span)))
}
