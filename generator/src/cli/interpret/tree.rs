//! The interpreter's parse tree. It is flat, so that no depth can overflow the stack.

use crate::grammar::ProductionId;
use crate::runtime::token::Token;

#[derive(Clone, Copy)]
pub enum Node {
    Token(Token<u16>),
    Production(ProductionId),
}

/// Each node follows its descendants, and has the index of the first of them.
#[derive(Default)]
pub struct Tree(Vec<(Node, usize)>);

impl Tree {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn token(&mut self, token: Token<u16>) {
        self.0.push((Node::Token(token), self.0.len()));
    }

    /// Makes all nodes from `first` on the descendants of a new one.
    pub(super) fn close(&mut self, production: ProductionId, first: usize) {
        self.0.push((Node::Production(production), first));
    }

    /// Each node before its children, with its depth.
    pub fn walk(&self) -> impl Iterator<Item = (usize, Node)> {
        let mut work = Vec::from_iter(self.0.len().checked_sub(1).map(|root| (0, root)));
        std::iter::from_fn(move || {
            let (depth, index) = work.pop()?;
            let (node, first) = self.0[index];
            let mut end = index;
            while end > first {
                work.push((depth + 1, end - 1));
                end = self.0[end - 1].1;
            }
            Some((depth, node))
        })
    }
}
