//! The scanner's sections as written.

use super::{Repetition, Symbol};
use crate::source::{Span, Text};

#[derive(Debug)]
pub struct SetDeclaration {
    pub name: Text,
    pub set: CharacterSet,
}

/// Added and taken away from left to right.
pub type CharacterSet = Vec<(Sign, BasicSet)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Plus,
    Minus,
}

#[derive(Debug)]
pub enum BasicSet {
    Name(Text),
    Characters(Text),
    Range(Text, Text),
    /// `\p{…}`
    Property(Text),
    Any,
}

#[derive(Debug)]
pub struct TokenDeclaration {
    pub symbol: Symbol,
    pub display: Option<Text>,
    pub invented: Option<Text>,
    pub finisher: Option<Text>,
    /// `None` where it has no right-hand side.
    pub terms: Option<Vec<TokenTerm>>,
    pub is_pragma: bool,
    pub action: Option<Text>,
}

impl TokenDeclaration {
    pub fn new(symbol: Symbol, is_pragma: bool) -> TokenDeclaration {
        TokenDeclaration {
            symbol,
            display: None,
            invented: None,
            finisher: None,
            terms: None,
            is_pragma,
            action: None,
        }
    }
}

#[derive(Debug)]
pub struct TokenTerm {
    pub factors: Vec<TokenFactor>,
    pub context: Option<Vec<TokenTerm>>,
}

#[derive(Debug)]
pub enum TokenFactor {
    Symbol(Symbol),
    Group(Repetition, Vec<TokenTerm>),
}

#[derive(Debug)]
pub struct CommentDeclaration {
    pub opener: Vec<TokenTerm>,
    pub closer: Vec<TokenTerm>,
    pub nested: bool,
    pub span: Span,
}
