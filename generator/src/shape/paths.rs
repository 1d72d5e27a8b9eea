//! Sums up the ways through each production: which label a way ends with, and how often each field
//! and each symbol stands among the children that it reads.
//!
//! `Call = name '(' [ argument:Expr #Unary ] ')' #Plain` has two kinds of way. On that with the label
//! `Unary`, `argument` is certain; on that with `Plain` it is absent. A piece of grammar is summed up
//! from its parts, and a loop or a recursive `INLINE` production by going round until nothing changes.

use std::collections::{BTreeMap, BTreeSet};

use crate::grammar::{
    Alternative, Grammar, Group, Item, NodeRule, ProductionId, Repetition, Step, TerminalId,
};
use crate::source::Text;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Node(ProductionId),
    Token(TerminalId),
    Any,
}

/// A way to pick some of a node's children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slot<'g> {
    Field(&'g str),
    /// Those of one symbol that have no field.
    Symbol(Symbol),
    /// All that have no field.
    Unnamed,
}

/// How often a slot is filled, and by what.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count {
    pub is_certain: bool,
    pub is_repeated: bool,
    pub symbols: BTreeSet<Symbol>,
}

pub type Children<'g> = BTreeMap<Slot<'g>, Count>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Way<'g> {
    pub label: Option<&'g str>,
    pub reads: Reads,
}

/// As much of the children as `COLLAPSE` asks for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reads {
    Nothing,
    OneNode,
    Other,
}

pub type Ways<'g> = BTreeMap<Way<'g>, Children<'g>>;

pub struct Paths<'g> {
    grammar: &'g Grammar,
    /// By production; empty but for those that are `INLINE`.
    inlined: Vec<Ways<'g>>,
}

impl<'g> Paths<'g> {
    pub fn new(grammar: &'g Grammar) -> Paths<'g> {
        let mut paths = Paths { grammar, inlined: vec![Ways::new(); grammar.productions.len()] };
        let is_inline = |id: &ProductionId| grammar[*id].node == NodeRule::Inline;
        let mut callers = vec![BTreeSet::new(); grammar.productions.len()];
        for state in &grammar.states {
            if let (Some(callee), Some(owner)) = (state.callee(), state.owner.filter(is_inline)) {
                callers[callee.index()].insert(owner);
            }
        }
        let mut work: BTreeSet<_> =
            grammar.productions().map(|(id, _)| id).filter(is_inline).collect();
        while let Some(id) = work.pop_last() {
            let ways = paths.production(id);
            if ways != paths.inlined[id.index()] {
                paths.inlined[id.index()] = ways;
                work.extend(&callers[id.index()]);
                work.extend(grammar[id].operators.as_ref().map(|_| id));
            }
        }
        paths
    }

    pub fn production(&self, id: ProductionId) -> Ways<'g> {
        let production = &self.grammar[id];
        let groups = production.operators.iter().chain([&production.body]);
        let alternatives = groups.flat_map(|group| &group.alternatives);
        alternatives.map(|it| self.alternative(id, it)).fold(Ways::new(), either)
    }

    pub fn alternative(&self, owner: ProductionId, alternative: &'g Alternative) -> Ways<'g> {
        let label = alternative.label.as_ref().map(|label| label.name.text.as_str());
        let mut ways = empty(label);
        if let Some(operator) = &alternative.operator {
            ways = then(&ways, &self.child(Symbol::Node(owner), operator.field.as_ref()));
        }
        for item in &alternative.items {
            let next = match item {
                Item::Action(_) | Item::Scope(_) => continue,
                Item::Group(group) => self.group(owner, group),
                Item::Symbol(state, ..) => {
                    let symbol = match self.grammar[*state].step {
                        Step::Call { callee, .. } => Symbol::Node(callee),
                        Step::Terminal { terminal, .. } => Symbol::Token(terminal),
                        _ => Symbol::Any,
                    };
                    self.child(symbol, self.grammar.fields.get(state))
                }
            };
            ways = then(&ways, &next);
        }
        ways
    }

    fn group(&self, owner: ProductionId, group: &'g Group) -> Ways<'g> {
        let alternatives = group.alternatives.iter().map(|it| self.alternative(owner, it));
        let once = alternatives.fold(Ways::new(), either);
        let choice = group.choice.and_then(|state| self.grammar[state].choice());
        match choice.map_or(Repetition::Once, |choice| choice.repetition) {
            Repetition::Once => once,
            Repetition::Optional => either(once, empty(None)),
            Repetition::Repeated => {
                let mut ways = empty(None);
                loop {
                    let longer = either(then(&ways, &once), ways.clone());
                    if longer == ways {
                        return ways;
                    }
                    ways = longer;
                }
            }
        }
    }

    fn child(&self, symbol: Symbol, field: Option<&'g Text>) -> Ways<'g> {
        let once = Count { is_certain: true, is_repeated: false, symbols: [symbol].into() };
        let children = [(Slot::Symbol(symbol), once.clone()), (Slot::Unnamed, once)].into();
        let mut ways = match symbol {
            Symbol::Node(id) if self.grammar[id].node == NodeRule::Inline => {
                self.inlined[id.index()].clone()
            }
            Symbol::Node(_) => [(Way { label: None, reads: Reads::OneNode }, children)].into(),
            _ => [(Way { label: None, reads: Reads::Other }, children)].into(),
        };
        let Some(field) = field else { return ways };
        for children in ways.values_mut() {
            let named = children.remove(&Slot::Unnamed).map(|it| (Slot::Field(&field.text), it));
            children.retain(|slot, _| matches!(slot, Slot::Field(_)));
            add(children, &named.into_iter().collect());
        }
        ways
    }
}

fn empty(label: Option<&str>) -> Ways<'_> {
    [(Way { label, reads: Reads::Nothing }, Children::new())].into()
}

fn then<'g>(first: &Ways<'g>, second: &Ways<'g>) -> Ways<'g> {
    let mut ways = Ways::new();
    for (before, children) in first {
        for (after, more) in second {
            let reads = match (before.reads, after.reads) {
                (Reads::Nothing, reads) | (reads, Reads::Nothing) => reads,
                _ => Reads::Other,
            };
            let mut children = children.clone();
            add(&mut children, more);
            ways = either(
                ways,
                [(Way { label: after.label.or(before.label), reads }, children)].into(),
            );
        }
    }
    ways
}

fn either<'g>(mut ways: Ways<'g>, others: Ways<'g>) -> Ways<'g> {
    for (way, children) in others {
        let children = match ways.remove(&way) {
            Some(known) => one_of(known, children),
            None => children,
        };
        ways.insert(way, children);
    }
    ways
}

/// Adds children that follow the others.
fn add<'g>(children: &mut Children<'g>, more: &Children<'g>) {
    for (slot, count) in more {
        let Some(known) = children.get_mut(slot) else {
            children.insert(*slot, count.clone());
            continue;
        };
        known.is_certain |= count.is_certain;
        known.is_repeated = true;
        known.symbols.extend(&count.symbols);
    }
}

/// What holds for a node that has either of these.
pub fn one_of<'g>(mut children: Children<'g>, others: Children<'g>) -> Children<'g> {
    for (slot, count) in &mut children {
        count.is_certain &= others.get(slot).is_some_and(|other| other.is_certain);
    }
    for (slot, other) in others {
        let absent = Count { is_certain: false, is_repeated: false, symbols: BTreeSet::new() };
        let count = children.entry(slot).or_insert(absent);
        count.is_repeated |= other.is_repeated;
        count.symbols.extend(other.symbols);
    }
    children
}
