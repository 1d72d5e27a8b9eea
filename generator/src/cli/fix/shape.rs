//! Writes rules as a grammar without host code, for the analysis to judge, and leads from the ids of
//! that grammar back to the places in the rules. Its spans point nowhere.

use std::collections::BTreeMap;

use super::import::Setting;
use super::tree::{self, Group, Item, Kind, Leaf, Meaning, Path, Rules};
use crate::grammar::TerminalId;
use crate::source::{Span, Text};
use crate::syntax::{self, ItemKind, NodeId, Symbol};

#[derive(Default)]
pub struct Shape {
    /// Each group, as its rule and the path to it.
    groups: Vec<(usize, Path)>,
    /// For each alternative, an index in `groups`.
    alternatives: BTreeMap<NodeId, usize>,
    /// For each `ANY`, the id that it has in the grammar as written.
    pub anys: BTreeMap<NodeId, NodeId>,
    nodes: u32,
}

impl Shape {
    pub fn grammar(&mut self, rules: &Rules, setting: &Setting) -> syntax::Grammar {
        let mut entries = setting.entries.iter().map(|&entry| production_name(entry));
        let declared = setting.pragmas.iter().enumerate().skip(TerminalId::UNCLOSED.index() + 1);
        let tokens = declared.map(|(index, &is_pragma)| {
            syntax::TokenDeclaration::new(Symbol::Name(token_name(index)), is_pragma)
        });
        let productions = tree::each(rules).map(|(index, rule)| syntax::Production {
            looks_ahead: rule.looks_ahead,
            name: production_name(index),
            formals: Vec::new(),
            display: None,
            skips_nothing: false,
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

    /// The rule that an alternative stands in, and the path to its group.
    pub fn group_of(&self, alternative: NodeId) -> &(usize, Path) {
        &self.groups[self.alternatives[&alternative]]
    }

    fn group(&mut self, group: &Group, rule: usize, path: Path) -> Vec<syntax::Alternative> {
        let (number, span) = (self.groups.len(), Span::default());
        self.groups.push((rule, path.clone()));
        let mut alternatives = Vec::new();
        for (index, alternative) in group.alternatives.iter().enumerate() {
            let id = self.new_id();
            self.alternatives.insert(id, number);
            let mut items = Vec::new();
            for (at, item) in alternative.items.iter().enumerate() {
                let id = self.new_id();
                let kind = match item {
                    Item::Leaf(leaf) => self.leaf(leaf, id),
                    Item::Group(inner) => {
                        let path = [&path[..], &[(index, at)]].concat();
                        ItemKind::Group(inner.repetition, self.group(inner, rule, path))
                    }
                };
                items.push(syntax::Item { id, kind, field: None, span });
            }
            alternatives.push(syntax::Alternative { id, items, span });
        }
        alternatives
    }

    fn leaf(&mut self, leaf: &Leaf, id: NodeId) -> ItemKind {
        let symbol =
            |name, weak| ItemKind::Symbol { symbol: Symbol::Name(name), actuals: vec![], weak };
        match leaf.kind {
            Kind::Symbol { meaning, .. } => match meaning {
                Meaning::Token { terminal, is_weak } => {
                    symbol(token_name(terminal.index()), is_weak)
                }
                Meaning::Call(callee) => symbol(production_name(callee), false),
                Meaning::Any(written) => {
                    self.anys.insert(id, written);
                    ItemKind::Any
                }
            },
            Kind::Action(_) | Kind::Condition => ItemKind::Action(Text::default()),
            Kind::Resolver(_) => ItemKind::Resolver(Text::default()),
            Kind::Lookahead(k) => k.map_or(ItemKind::LookaheadAny, ItemKind::Lookahead),
            Kind::Marker => symbol(name(leaf.text.clone()), false),
            Kind::Sync => ItemKind::Sync,
        }
    }

    fn new_id(&mut self) -> NodeId {
        self.nodes += 1;
        NodeId(self.nodes)
    }
}

fn production_name(index: usize) -> Text {
    name(format!("P{index}"))
}

fn token_name(index: usize) -> Text {
    let built_in = ["EOF", "INVALID", "UNCLOSED"].get(index).map(|&name| name.to_owned());
    name(built_in.unwrap_or_else(|| format!("t{index}")))
}

fn name(text: String) -> Text {
    Text { text, span: Span::default() }
}
