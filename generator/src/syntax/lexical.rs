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
    /// An index in the grammar's `modes`, unless it stands before them all.
    pub mode: Option<usize>,
    /// Each with the place of its word.
    pub flags: Vec<(TokenFlag, Span)>,
    pub changes: Vec<ModeChange>,
    /// `: name`, with which forks of Coco/R declare a soft keyword.
    pub host: Option<Symbol>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenFlag {
    Soft,
    Prefer,
    IgnoreCase,
    Skip,
    More,
}

#[derive(Debug)]
pub enum ModeChange {
    Push(Text),
    Pop,
    Set(Text),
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
            mode: None,
            flags: Vec::new(),
            changes: Vec::new(),
            host: None,
        }
    }

    /// Where it has `flag`, if it does.
    pub fn flag(&self, flag: TokenFlag) -> Option<Span> {
        self.flags.iter().find(|(written, _)| *written == flag).map(|&(_, span)| span)
    }
}

/// A named part of tokens.
#[derive(Debug)]
pub struct PatternDeclaration {
    pub name: Text,
    pub terms: Vec<TokenTerm>,
}

#[derive(Debug, Default)]
pub struct TokenTerm {
    pub factors: Vec<TokenFactor>,
    pub context: Option<Vec<TokenTerm>>,
    /// `NOT CONTEXT`
    pub is_context_negated: bool,
}

#[derive(Debug)]
pub enum TokenFactor {
    Symbol(Symbol),
    /// Any set but a lone name or string, and how it is written.
    Set(CharacterSet, Text),
    Group(Repetition, Vec<TokenTerm>),
    /// `[ a ]?` or `{ a }?`
    Lazy(Repetition, Vec<TokenTerm>),
    /// `name:factor`
    Capture(Text, Box<TokenFactor>),
}

#[derive(Debug)]
pub struct CommentDeclaration {
    pub opener: Vec<TokenTerm>,
    pub closer: Vec<TokenTerm>,
    pub nested: bool,
    pub span: Span,
    /// As that of a token.
    pub mode: Option<usize>,
}

#[derive(Debug, Default)]
pub struct ModeDeclaration {
    pub name: Text,
    /// `NOSKIP`
    pub skips_nothing: bool,
    /// `EXTENDS`
    pub base: Option<Text>,
    /// `EXCEPT`
    pub exceptions: Vec<Symbol>,
    pub ignored: Vec<CharacterSet>,
}

#[derive(Debug)]
pub struct IndentationDeclaration {
    /// The names for a line's end, an indent and a dedent.
    pub tokens: [Text; 3],
    /// `OUTSIDE`: each opener with its closer.
    pub brackets: Vec<[Symbol; 2]>,
    pub span: Span,
}
