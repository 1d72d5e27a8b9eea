//! What every rewrite looks up: the sets of a sequence, and the productions that it can begin with.
//! No rewrite changes the language of a production, so the same sets serve a whole chain of them.

use super::import::Setting;
use super::tree::{self, Alternative, Item, Meaning, Rule, Rules};
use super::verdict::Sets;
use crate::grammar::TokenSet;

#[derive(Clone, Copy)]
pub struct Editor<'a> {
    pub rules: &'a Rules,
    pub setting: &'a Setting,
    /// By production.
    pub sets: &'a [Sets],
    /// The production that is being rewritten.
    pub owner: usize,
}

impl<'a> Editor<'a> {
    pub fn rule(&self, index: usize) -> &'a Rule {
        tree::rule(self.rules, index)
    }

    pub fn is_nullable(&self, items: &[Item]) -> bool {
        items.iter().all(|item| match item {
            Item::Group(group) => {
                !group.is_round() || group.alternatives.iter().any(|it| self.is_nullable(&it.items))
            }
            Item::Leaf(leaf) => match leaf.meaning() {
                Some(Meaning::Call(callee)) => self.sets[callee].is_nullable,
                meaning => meaning.is_none(),
            },
        })
    }

    /// The symbols that can read the first token.
    fn leading(&self, items: &[Item], found: &mut Vec<Meaning>) {
        for item in items {
            match item {
                Item::Leaf(leaf) => found.extend(leaf.meaning()),
                Item::Group(group) => {
                    group.alternatives.iter().for_each(|it| self.leading(&it.items, found));
                }
            }
            if !self.is_nullable(std::slice::from_ref(item)) {
                break;
            }
        }
    }

    pub fn first(&self, items: &[Item]) -> TokenSet {
        let (mut symbols, mut first) = (Vec::new(), TokenSet::default());
        self.leading(items, &mut symbols);
        for symbol in symbols {
            match symbol {
                Meaning::Token { terminal, .. } => first.insert(terminal),
                Meaning::Call(callee) => first.unite(&self.sets[callee].first),
                Meaning::Any(_) => {}
            }
        }
        first
    }

    pub fn can_begin(&self, items: &[Item], tokens: &TokenSet) -> bool {
        self.first(items).intersects(tokens)
    }

    /// The productions that `items` call before they have read a token.
    pub fn leading_calls(&self, items: &[Item]) -> Vec<usize> {
        let mut symbols = Vec::new();
        self.leading(items, &mut symbols);
        let callee = |symbol| if let Meaning::Call(callee) = symbol { Some(callee) } else { None };
        symbols.into_iter().filter_map(callee).collect()
    }

    /// The production, and all that it can begin with at any depth, nearest first.
    pub fn left_corners(&self, rule: usize) -> Vec<usize> {
        let calls = |it: &Alternative| self.leading_calls(&it.items);
        tree::closure([rule], |it| self.rule(it).body.alternatives.iter().flat_map(calls).collect())
    }

    /// Whether a call of the production runs no host code at all.
    pub fn is_inert(&self, rule: usize) -> bool {
        let called = tree::closure([rule], |it| self.rule(it).callees().collect());
        called.into_iter().all(|it| !self.rule(it).has_code())
    }

    /// Whether nothing but the tokens can tell one way through `items` from another.
    pub fn is_plain(&self, items: &[Item]) -> bool {
        tree::leaves(items).into_iter().all(|leaf| match leaf.meaning() {
            _ if leaf.has_code() => false,
            Some(Meaning::Call(callee)) => self.is_inert(callee),
            meaning => meaning.is_some(),
        })
    }
}
