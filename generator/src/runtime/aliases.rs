//! The types of a syntax tree with the grammar's own kinds, and what its accessors are made of.

use super::syntax::{self, Typed};
use super::{NodeKind, TokenKind};

/// The syntax tree of a source. It displays as that source, and its `Debug` form is an outline.
pub type Tree<'src> = syntax::Tree<'src, NodeKind, TokenKind>;
/// What a production has read.
pub type Node<'t> = syntax::Node<'t, NodeKind, TokenKind>;
/// A token, a comment or white space.
pub type Leaf<'t> = syntax::Leaf<'t, NodeKind, TokenKind>;
/// What a leaf is to the parser.
pub type LeafKind = super::trivia::LeafKind<TokenKind>;
/// A child of a node.
pub type Element<'t> = syntax::Element<'t, NodeKind, TokenKind>;
/// A step of a walk through the tree.
pub type Step<'t> = syntax::Step<'t, NodeKind, TokenKind>;

pub fn typed<'t, Type: Typed<'t, NodeKind, TokenKind>>(child: Element<'t>) -> Option<Type> {
    child.node()?.cast()
}

pub fn token(child: Element<'_>, kind: TokenKind) -> Option<Leaf<'_>> {
    child.leaf().filter(|leaf| leaf.token_kind() == Some(kind))
}

#[inline]
pub fn certain<Child>(child: Option<Child>) -> Child {
    child.expect("a repair invents what is missing")
}
