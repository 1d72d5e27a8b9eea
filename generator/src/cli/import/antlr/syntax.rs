//! A file of ANTLR as written, with its literals and sets decoded and its host code as comments.

use crate::cli::import::comments::Comment;
use crate::cli::import::pattern::Set;
use crate::source::{Span, Text};

pub const DEFAULT_MODE: &str = "DEFAULT_MODE";

#[derive(Default)]
pub struct File {
    pub opening: Vec<Comment>,
    pub name: Text,
    pub is_lexer: bool,
    pub is_parser: bool,
    pub ignores_case: bool,
    /// `tokenVocab`
    pub vocabulary: Option<Text>,
    pub imports: Vec<Text>,
    /// `tokens { … }`
    pub declared_tokens: Vec<Text>,
    pub parser_rules: Vec<Rule>,
    pub lexer_rules: Vec<Rule>,
    /// Each with the comments before it.
    pub modes: Vec<(Vec<Comment>, Text)>,
    pub closing: Vec<Comment>,
}

pub struct Rule {
    pub before: Vec<Comment>,
    pub name: Text,
    pub is_fragment: bool,
    /// Its own `caseInsensitive`.
    pub ignores_case: Option<bool>,
    pub mode: String,
    pub alternatives: Vec<Alternative>,
    pub after: Vec<Comment>,
}

#[derive(Default)]
pub struct Alternative {
    /// `<assoc=right>`
    pub is_right: bool,
    pub elements: Vec<Element>,
    pub label: Option<String>,
    pub commands: Vec<Command>,
}

/// After `->`.
pub struct Command {
    pub name: Text,
    pub argument: Option<Text>,
}

pub struct Element {
    pub field: Option<String>,
    pub atom: Atom,
    pub count: Count,
    pub is_lazy: bool,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Count {
    One,
    Optional,
    Any,
    AtLeastOne,
}

pub enum Atom {
    Name(String),
    Literal(String),
    Set(Set),
    Wildcard,
    Not(Box<Element>),
    Block(Vec<Alternative>),
    Comment(Comment),
}

impl Element {
    pub fn new(atom: Atom, span: Span) -> Element {
        Element { field: None, atom, count: Count::One, is_lazy: false, span }
    }

    pub fn is_comment(&self) -> bool {
        matches!(self.atom, Atom::Comment(_))
    }
}

impl Alternative {
    /// Its elements without the comments.
    pub fn symbols(&self) -> impl DoubleEndedIterator<Item = &Element> {
        self.elements.iter().filter(|element| !element.is_comment())
    }
}

impl Rule {
    /// All its elements, each before those inside it.
    pub fn elements(&self) -> Vec<&Element> {
        fn add<'a>(element: &'a Element, all: &mut Vec<&'a Element>) {
            all.push(element);
            match &element.atom {
                Atom::Not(inner) => add(inner, all),
                Atom::Block(inner) => {
                    inner.iter().flat_map(|it| &it.elements).for_each(|it| add(it, all));
                }
                _ => {}
            }
        }
        let mut all = Vec::new();
        self.alternatives.iter().flat_map(|it| &it.elements).for_each(|it| add(it, &mut all));
        all
    }

    /// The rules and tokens that it uses.
    pub fn names(&self) -> impl Iterator<Item = (&str, Span)> {
        self.elements().into_iter().filter_map(|element| match &element.atom {
            Atom::Name(name) => Some((name.as_str(), element.span)),
            _ => None,
        })
    }

    pub fn commands(&self) -> impl Iterator<Item = &Command> {
        self.alternatives.iter().flat_map(|alternative| &alternative.commands)
    }
}
