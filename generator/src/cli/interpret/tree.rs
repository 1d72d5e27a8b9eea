//! The interpreter's parse tree, built from the steps that it takes, with the labels, fields and
//! nodes that a generated parser's tree has. It is flat, so that no depth can overflow the stack.

use crate::grammar::{Alternative, Grammar, Group, Item, NodeRule, Production, StateId};
use crate::runtime::token::Token;

#[derive(Clone, Copy)]
pub enum Node<'g> {
    Token(Token<u16>),
    /// Its name and its label.
    Production(&'g str, Option<&'g str>),
}

/// Each node follows its descendants.
pub struct Tree<'g>(Vec<Entry<'g>>);

struct Entry<'g> {
    node: Node<'g>,
    field: Option<&'g str>,
    /// The index of its first descendant, or its own.
    first: usize,
}

impl<'g> Tree<'g> {
    /// Each node before its children, with its depth and its field.
    pub fn walk(&self) -> impl Iterator<Item = (usize, Option<&'g str>, Node<'g>)> {
        let mut work = Vec::from_iter(self.0.len().checked_sub(1).map(|root| (0, root)));
        std::iter::from_fn(move || {
            let (depth, index) = work.pop()?;
            let Entry { node, field, first } = self.0[index];
            let mut end = index;
            while end > first {
                work.push((depth + 1, end - 1));
                end = self.0[end - 1].first;
            }
            Some((depth, field, node))
        })
    }
}

pub struct Builder<'g> {
    grammar: &'g Grammar,
    /// By state: the alternatives of its choice.
    alternatives: Vec<&'g [Alternative]>,
    entries: Vec<Entry<'g>>,
    open: Vec<Open<'g>>,
}

#[derive(Clone, Copy)]
struct Open<'g> {
    call: StateId,
    production: &'g Production,
    label: Option<&'g str>,
    first: usize,
}

impl<'g> Builder<'g> {
    pub fn new(grammar: &'g Grammar) -> Builder<'g> {
        let mut alternatives = vec![&[][..]; grammar.states.len()];
        let productions = grammar.productions.iter();
        let mut groups: Vec<&Group> =
            productions.flat_map(|it| it.operators.iter().chain([&it.body])).collect();
        while let Some(group) = groups.pop() {
            if let Some(choice) = group.choice {
                alternatives[choice.index()] = &group.alternatives[..];
            }
            for item in group.alternatives.iter().flat_map(|it| &it.items) {
                if let Item::Group(inner) = item {
                    groups.push(inner);
                }
            }
        }
        Builder { grammar, alternatives, entries: Vec::new(), open: Vec::new() }
    }

    /// The terminal or `ANY` at `state` has read a token.
    pub fn token(&mut self, state: StateId, token: Token<u16>) {
        let (field, first) = (self.field(state), self.entries.len());
        self.entries.push(Entry { node: Node::Token(token), field, first });
    }

    pub fn enter(&mut self, call: StateId) {
        let production = &self.grammar[self.grammar[call].callee().expect("it is a call")];
        let label = match production.body.choice {
            None => label(&production.body.alternatives[0]),
            Some(_) => None,
        };
        self.open.push(Open { call, production, label, first: self.entries.len() });
    }

    /// The choice at `state` has taken a branch.
    pub fn branch(&mut self, state: StateId, branch: usize) {
        let Some(alternative) = self.alternatives[state.index()].get(branch) else { return };
        let top = self.open.len() - 1;
        if let Some(operator) = &alternative.operator {
            self.close(self.open[top], operator.field.as_ref().map(|it| it.text.as_str()));
            self.open[top].label = None;
        }
        self.open[top].label = label(alternative).or(self.open[top].label);
    }

    pub fn leave(&mut self) {
        let open = self.open.pop().expect("a production is open");
        self.close(open, self.field(open.call));
    }

    pub fn finish(self) -> Tree<'g> {
        Tree(self.entries)
    }

    /// Makes a node of what a production has read, if it is to have one.
    fn close(&mut self, open: Open<'g>, field: Option<&'g str>) {
        let Open { production, label, first, .. } = open;
        let mut end = self.entries.len();
        match (production.node, &mut self.entries[first..]) {
            (NodeRule::Inline, _) => {
                while end > first && field.is_some() {
                    let child = &mut self.entries[end - 1];
                    (child.field, end) = (child.field.or(field), child.first);
                }
            }
            (NodeRule::Collapse, [.., only @ Entry { node: Node::Production(..), .. }])
                if only.first == first =>
            {
                only.field = field;
            }
            _ => {
                let node = Node::Production(&production.name.text, label);
                self.entries.push(Entry { node, field, first });
            }
        }
    }

    fn field(&self, state: StateId) -> Option<&'g str> {
        self.grammar.fields.get(&state).map(|field| field.text.as_str())
    }
}

fn label(alternative: &Alternative) -> Option<&str> {
    alternative.label.as_ref().map(|label| label.name.text.as_str())
}
