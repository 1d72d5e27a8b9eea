//! The lexical half of a resolved grammar: its terminals, and the modes in which they are spelt.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::{Change, Regex, contains};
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
    /// `DEFAULT` comes first.
    pub modes: Vec<Mode>,
    /// The patterns that use themselves.
    pub recursive: Vec<Regex>,
    pub indentation: Option<Indentation>,
    /// Patterns and white space are folded already; literals and comment delimiters stand as written.
    pub ignore_case: bool,
    /// Literals and comment delimiters match in any case, whether or not patterns do.
    pub ignore_literal_case: bool,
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
    /// Any but `Fate::Token` makes it a pragma.
    pub fate: Fate,
}

/// What becomes of a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Token,
    /// `SKIP`
    Skipped,
    /// `MORE`: it is the start of the next token.
    Joined,
}

#[derive(Debug)]
pub enum Definition {
    BuiltIn,
    Literal(String),
    Class,
    /// `INDENTATION` makes it.
    Layout,
    /// Only a hand-written scanner makes it.
    External,
}

#[derive(Debug)]
pub struct Mode {
    pub name: String,
    /// In the order of their terminals, and then of the source.
    pub rules: Vec<Rule>,
    pub comments: Vec<Comment>,
    /// Skipped before each token.
    pub ignored: ClassUnicode,
    pub exit: Option<Exit>,
}

/// A `SKIP` token that is empty, and leaves its mode where no other token matches.
#[derive(Clone, Copy, Debug)]
pub struct Exit {
    pub terminal: TerminalId,
    /// `POP` or `SET`
    pub change: Change,
    /// It is declared as `EOF`, and not as `""`.
    pub is_only_at_end: bool,
    pub span: Span,
}

/// One declaration of a terminal.
#[derive(Clone, Debug)]
pub struct Rule {
    pub terminal: TerminalId,
    pub spelling: Spelling,
    pub precedence: Precedence,
    pub changes: Vec<Change>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Spelling {
    Literal(String),
    Patterns(Vec<Pattern>),
}

/// Of the rules that match one text, the least wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Literal,
    /// `PREFER`, on the declaration with this index.
    Preferred(usize),
    Pattern,
}

#[derive(Debug)]
pub struct Indentation {
    /// A line's end, an indent and a dedent.
    pub tokens: [TerminalId; 3],
    /// Each opener with its closer.
    pub brackets: Vec<[TerminalId; 2]>,
}

/// One way to spell a token class.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    pub text: Regex,
    /// What must follow. It counts for the longest match, and is no part of the token.
    pub context: Option<Regex>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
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
            || self.modes.iter().any(|mode| !self.line_ends(mode).is_empty())
    }

    /// The tokens that a line end in one of the mode's comments can count as.
    pub fn line_ends(&self, mode: &Mode) -> Vec<TerminalId> {
        if mode.comments.iter().all(Comment::continues_line) {
            return Vec::new();
        }
        let matching = || mode.rules.iter().filter(|rule| rule.matches("\n"));
        let plain = matching().filter(|rule| !self[rule.terminal].is_soft && !mode.skips("\n"));
        let soft = matching().filter(|rule| self[rule.terminal].is_soft);
        let rules = soft.chain(plain.min_by_key(|rule| rule.precedence));
        rules.map(|rule| rule.terminal).filter(|&id| !self[id].is_pragma).collect()
    }

    /// The pattern that would make a token of a soft literal's `text` in `mode`.
    pub fn host(&self, mode: &Mode, text: &str) -> Option<TerminalId> {
        let is_host = |rule: &&Rule| {
            let terminal = &self[rule.terminal];
            !terminal.is_soft && terminal.literal().is_none() && rule.matches(text)
        };
        let host = mode.rules.iter().filter(is_host).min_by_key(|rule| rule.precedence)?.terminal;
        (!self[host].is_pragma && self[host].finisher.is_none() && !mode.skips(text))
            .then_some(host)
    }

    /// The characters that a syntax tree takes for white space between tokens.
    pub fn ignored(&self) -> ClassUnicode {
        let mut ignored = ClassUnicode::empty();
        self.modes.iter().for_each(|mode| ignored.union(&mode.ignored));
        if ignored.ranges().is_empty() || self.terminals.iter().any(|it| it.fate == Fate::Skipped) {
            let ranges = [(' ', ' '), ('\t', '\r')];
            ignored.union(&ClassUnicode::new(ranges.map(|it| ClassUnicodeRange::new(it.0, it.1))));
        }
        ignored
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.modes.iter().flat_map(|mode| &mode.rules)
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

impl Mode {
    /// Whether a text of `rule` can begin as white space or a comment does.
    pub fn may_skip(&self, rule: &Rule) -> bool {
        let firsts = self.comments.iter().filter_map(|comment| comment.opener.chars().next());
        let mut skipped = ClassUnicode::new(firsts.map(|it| ClassUnicodeRange::new(it, it)));
        skipped.union(&self.ignored);
        rule.literal().is_some_and(|text| self.skips(text))
            || rule.patterns().iter().any(|pattern| pattern.text.can_begin_in(&skipped))
    }

    /// Whether `text` begins with white space or the opener of a comment.
    fn skips(&self, text: &str) -> bool {
        text.starts_with(|first| contains(&self.ignored, first))
            || self.comments.iter().any(|comment| text.starts_with(&comment.opener))
    }
}

impl Rule {
    pub fn patterns(&self) -> &[Pattern] {
        match &self.spelling {
            Spelling::Literal(_) => &[],
            Spelling::Patterns(patterns) => patterns,
        }
    }

    pub fn literal(&self) -> Option<&str> {
        match &self.spelling {
            Spelling::Literal(text) => Some(text),
            Spelling::Patterns(_) => None,
        }
    }

    /// Whether it matches `text` when nothing follows.
    fn matches(&self, text: &str) -> bool {
        self.literal() == Some(text)
            || self.patterns().iter().any(|it| it.context.is_none() && it.text.matches(text))
    }
}

impl Pattern {
    pub fn is_regular(&self) -> bool {
        let tests = |part: &Regex| part.has(&|it| matches!(it, Regex::Unless(_)));
        let mut parts = [&self.text].into_iter().chain(&self.context);
        parts.all(|part| part.is_regular() && (self.context.is_none() || !tests(part)))
    }
}

impl Comment {
    /// Whether its line end never counts as a token.
    pub fn continues_line(&self) -> bool {
        self.opener.starts_with('\\')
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
            fate: Fate::Token,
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
