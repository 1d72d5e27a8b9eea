//! The lexical half of a resolved grammar: tokens, comments and white space.

use regex_syntax::hir::{ClassUnicode, Hir};

use crate::runtime::token;
use crate::source::{Span, Text};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TerminalId(pub u16);

impl TerminalId {
    pub const EOF: TerminalId = TerminalId(token::EOF);
    pub const INVALID: TerminalId = TerminalId(token::INVALID);
    pub const UNCLOSED: TerminalId = TerminalId(token::UNCLOSED);

    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

#[derive(Debug)]
pub struct Lexicon {
    /// The three built-in terminals, the declared ones, then literals in the order of their first use.
    pub terminals: Vec<Terminal>,
    pub comments: Vec<Comment>,
    /// Skipped before each token. It always holds the blank.
    pub ignored: ClassUnicode,
    /// Patterns and `ignored` are folded already; literals and comment delimiters stand as written.
    pub ignore_case: bool,
}

#[derive(Debug)]
pub struct Terminal {
    pub name: Option<String>,
    pub definition: Definition,
    /// The declared name, or a literal's first use.
    pub span: Span,
    /// `CALLED`: what messages call it.
    pub display: Option<String>,
    /// `INVENT`: its text when a repair makes one up.
    pub invented: Option<Text>,
    /// `FINISH`: the path of a `fn(opener: &str, rest: &str) -> Result<usize, usize>`, which
    /// gives how much of `rest` belongs to the token, in `Err` if the token lacks its end.
    pub finisher: Option<Text>,
    pub is_pragma: bool,
    /// What runs when a pragma is read.
    pub action: Option<Text>,
    /// `SOFT`: it is scanned only where the parser can take it.
    pub is_soft: bool,
    /// For a soft keyword, the pattern that matches it too.
    pub host: Option<TerminalId>,
}

#[derive(Debug)]
pub enum Definition {
    BuiltIn,
    Literal(String),
    Class(Vec<Pattern>),
    /// Only a hand-written scanner makes it.
    External,
}

/// One way to spell a token class.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub text: Hir,
    /// What must follow. It counts for the longest match, and is no part of the token.
    pub context: Option<Hir>,
}

#[derive(Debug)]
pub struct Comment {
    pub opener: String,
    /// `None` where the comment ends with its line: at LF, CRLF, CR or the end of the input.
    pub closer: Option<String>,
    pub nested: bool,
    pub span: Span,
}

impl Lexicon {
    /// Whether what is scanned may depend on what the parser can take.
    pub fn asks_parser(&self) -> bool {
        self.terminals.iter().any(|terminal| terminal.is_soft)
    }

    pub fn iter(&self) -> impl Iterator<Item = (TerminalId, &Terminal)> {
        (0..).map(TerminalId).zip(&self.terminals)
    }
}

impl std::ops::Index<TerminalId> for Lexicon {
    type Output = Terminal;

    fn index(&self, id: TerminalId) -> &Terminal {
        &self.terminals[id.index()]
    }
}

impl Terminal {
    pub fn new(name: Option<String>, definition: Definition, span: Span) -> Terminal {
        Terminal {
            name,
            definition,
            span,
            display: None,
            invented: None,
            finisher: None,
            is_pragma: false,
            action: None,
            is_soft: false,
            host: None,
        }
    }

    pub fn literal(&self) -> Option<&str> {
        match &self.definition {
            Definition::Literal(text) => Some(text),
            _ => None,
        }
    }

    /// Its name in JSON output: the declared one, or else its own characters in double quotes.
    pub fn json_name(&self) -> String {
        self.name.clone().unwrap_or_else(|| format!("\"{}\"", self.literal().unwrap_or_default()))
    }

    /// As an author would write it in a production.
    pub fn spelling(&self) -> String {
        self.name.clone().unwrap_or_else(|| format!("{:?}", self.literal().unwrap_or_default()))
    }
}
