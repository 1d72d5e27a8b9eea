//! An imported grammar in Cocol's terms, between a notation's reader and `write`. Its names are
//! Cocol's already, and each declaration keeps its place in the original for messages.

use super::comments::Comment;
use super::pattern::{Pattern, Set};
use crate::source::Text;
use crate::syntax::Repetition;

#[derive(Default)]
pub struct Grammar {
    /// The comments before `COMPILER`.
    pub opening: Vec<Comment>,
    pub start: Text,
    pub entries: Vec<String>,
    pub case: Case,
    pub sets: Vec<Declaration<Set>>,
    /// The named parts of tokens.
    pub parts: Vec<Declaration<Pattern>>,
    /// The first is the one in which scanning begins.
    pub modes: Vec<Mode>,
    pub productions: Vec<Production>,
    /// The comments before `END`.
    pub closing: Vec<Comment>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Case {
    #[default]
    Matters,
    Ignored,
    IgnoredInLiterals,
}

impl Case {
    /// The same for two literals that are one token.
    pub fn fold(self, literal: &str) -> String {
        if self == Case::Matters { literal.to_owned() } else { literal.to_lowercase() }
    }
}

/// A name with its definition, and the comments around it.
pub struct Declaration<Body> {
    pub before: Vec<Comment>,
    pub name: Text,
    /// What stands between the name and `=`.
    pub options: Vec<String>,
    pub body: Body,
    pub after: Vec<Comment>,
}

impl<Body> Declaration<Body> {
    pub fn new(name: Text, body: Body) -> Declaration<Body> {
        Declaration { before: Vec::new(), name, options: Vec::new(), body, after: Vec::new() }
    }
}

#[derive(Default)]
pub struct Mode {
    pub before: Vec<Comment>,
    pub name: String,
    pub tokens: Vec<Token>,
    /// All its white space; the blank too only if it is named here.
    pub ignored: Vec<Declaration<Set>>,
}

/// The scanner never gives one without a pattern.
pub type Token = Declaration<Option<Pattern>>;

/// With no alternatives, it matches nothing.
pub type Production = Declaration<Vec<Alternative>>;

impl Production {
    /// One that the original lacks, and that therefore makes no node in a tree.
    pub fn helper(name: Text, alternatives: Vec<Alternative>) -> Production {
        Declaration { options: vec!["INLINE".to_owned()], ..Declaration::new(name, alternatives) }
    }
}

pub type Alternative = Vec<Item>;

#[derive(Clone, PartialEq, Eq)]
pub enum Item {
    Name(String),
    Literal(String),
    Group(Repetition, Vec<Alternative>),
    Field(String, Box<Item>),
    Any,
    /// `NOT( a | b )`
    Not(Vec<Alternative>),
    /// `ABOVE(token)`
    Above(Box<Item>),
    /// `RIGHT`, `NONASSOC` or `SAME`
    Marker(&'static str),
    Label(String),
    Comment(Comment),
}

impl Item {
    pub fn without_field(&self) -> &Item {
        match self {
            Item::Field(_, item) => item,
            item => item,
        }
    }

    pub fn without_field_mut(&mut self) -> &mut Item {
        match self {
            Item::Field(_, item) => item,
            item => item,
        }
    }

    pub fn name(&self) -> Option<&str> {
        match self.without_field() {
            Item::Name(name) => Some(name),
            _ => None,
        }
    }

    /// Whether it stands for a part of the input.
    pub fn reads(&self) -> bool {
        use Item::*;
        matches!(self, Name(_) | Literal(_) | Group(..) | Field(..) | Any)
    }
}

/// Those of `items` that stand for a part of the input.
pub fn symbols(items: &[Item]) -> impl DoubleEndedIterator<Item = &Item> {
    items.iter().filter(|item| item.reads())
}

/// All names, literals and `ANY`s, from left to right.
pub fn leaves(alternatives: &[Alternative]) -> Vec<&Item> {
    let items = alternatives.iter().flat_map(|items| symbols(items));
    items
        .flat_map(|item| match item.without_field() {
            Item::Group(_, inner) => leaves(inner),
            leaf => vec![leaf],
        })
        .collect()
}

/// Whether they have a label or a field.
pub fn names_nodes(alternatives: &[Alternative]) -> bool {
    alternatives.iter().flatten().any(|item| match item {
        Item::Group(_, inner) => names_nodes(inner),
        _ => matches!(item, Item::Label(_) | Item::Field(..)),
    })
}

/// Round brackets around `alternatives`, or the items of the only one.
pub fn group(mut alternatives: Vec<Alternative>) -> Vec<Item> {
    match alternatives.len() {
        1 => alternatives.remove(0),
        _ => vec![Item::Group(Repetition::Once, alternatives)],
    }
}
