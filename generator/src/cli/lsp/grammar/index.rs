//! Every name in a grammar's files, with what it stands for. It is made from tokens, and from where
//! the parser began declarations, so a syntax error costs at most the names right beside it.

use std::collections::BTreeSet;
use std::ops::Range;

use lsp_types::Position;

use super::project::File;
use crate::cli::lsp::document::Document;
use crate::read::Part;
use crate::read::outline::{Kind, Token};

/// These words steer a production, unless the grammar declares them.
pub const MARKERS: &[&str] = &[
    "ABOVE",
    "AHEAD",
    "EOF",
    "LOOKAHEAD",
    "NEW_LINE",
    "NONASSOC",
    "NOT",
    "NO_SPACE",
    "PREFER",
    "RIGHT",
    "SAME",
    "SAME_LINE",
];

pub struct Index {
    pub files: Vec<File>,
    /// The number of the file that a request is about.
    pub current: usize,
    pub statements: Vec<Statement>,
    /// In the order of the files and their text.
    pub names: Vec<Name>,
}

/// A declaration, or the heading of a section.
pub struct Statement {
    pub file: usize,
    pub part: Part,
    /// The word that begins its section.
    pub section: String,
    /// Without comments.
    pub tokens: Vec<Token>,
}

pub struct Name {
    pub file: usize,
    pub statement: usize,
    pub range: Range<usize>,
    pub key: Key,
    pub is_definition: bool,
}

/// Equal for all that name the same thing.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub space: Space,
    pub text: String,
}

/// Names in different spaces have nothing to do with each other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Space {
    Set,
    Pattern,
    /// Tokens, productions and templates.
    Symbol,
    Mode,
    /// Sorts, operators and the nonterminals of tree rules.
    Tree,
    /// The names after `TREE` and `RULES`.
    Section,
    /// A template's parameter or a token's capture. These three belong to one statement.
    Parameter(usize),
    Field(usize),
    Label(usize),
}

enum Role {
    Defines(Space),
    /// The first of these spaces that has the name.
    Uses(Vec<Space>),
    Keyword,
}

impl Statement {
    pub fn range(&self) -> Range<usize> {
        self.tokens[0].range.start..self.tokens[self.tokens.len() - 1].range.end
    }

    /// The spaces in which its body looks names up. `number` is its own.
    pub fn visible(&self, number: usize) -> Vec<Space> {
        match (self.part, self.section.as_str()) {
            (Part::Set, _) | (_, "IGNORE" | "COMMENTS") => vec![Space::Set],
            (_, "TREE" | "RULES") => vec![Space::Tree],
            (Part::Production, _) => vec![Space::Parameter(number), Space::Symbol],
            (Part::Token, "TOKENS" | "PRAGMAS" | "PATTERNS" | "MACROS") => {
                vec![Space::Parameter(number), Space::Set, Space::Pattern, Space::Symbol]
            }
            _ => vec![Space::Symbol],
        }
    }
}

impl Index {
    /// `document` is one of the files.
    pub fn new(files: Vec<File>, document: &Document) -> Index {
        let current = files.iter().position(|file| file.uri == document.uri).unwrap_or(0);
        let statements: Vec<Statement> =
            files.iter().enumerate().flat_map(|(number, file)| statements(number, file)).collect();
        let mut found = Vec::new();
        for (number, statement) in statements.iter().enumerate() {
            let outline = &files[statement.file].outline;
            let words: Vec<&str> = statement.tokens.iter().map(|it| outline.spelling(it)).collect();
            let equals = words.iter().position(|&word| word == "=").unwrap_or(words.len());
            for (at, token) in statement.tokens.iter().enumerate() {
                if matches!(token.kind, Kind::Name | Kind::Keyword | Kind::Template) {
                    let role = Place { statement, number, words: &words, equals, at }.role();
                    found.push((number, token, words[at].trim_end_matches('!'), role));
                }
            }
        }

        let defined: BTreeSet<(Space, &str)> =
            found
                .iter()
                .filter_map(|(_, _, text, role)| {
                    if let Role::Defines(space) = role { Some((*space, *text)) } else { None }
                })
                .collect();
        let mut names = Vec::new();
        for (statement, token, text, role) in found {
            let space = match &role {
                Role::Keyword => continue,
                Role::Defines(space) => *space,
                Role::Uses(spaces) => {
                    match spaces.iter().find(|&&it| defined.contains(&(it, text))) {
                        Some(space) => *space,
                        None if token.kind == Kind::Keyword || MARKERS.contains(&text) => continue,
                        None => spaces[spaces.len() - 1],
                    }
                }
            };
            names.push(Name {
                file: statements[statement].file,
                statement,
                range: token.range.start..token.range.start + text.len(),
                key: Key { space, text: text.to_owned() },
                is_definition: matches!(role, Role::Defines(_)),
            });
        }
        Index { files, current, statements, names }
    }

    pub fn file(&self) -> &File {
        &self.files[self.current]
    }

    /// The name that the cursor is in or right after.
    pub fn name_at(&self, position: Position) -> Option<&Name> {
        let offset = self.file().text.offset(position);
        let is_there = |it: &&Name| {
            it.file == self.current && it.range.start <= offset && offset <= it.range.end
        };
        self.names.iter().find(is_there)
    }

    pub fn occurrences<'a>(&'a self, key: &'a Key) -> impl Iterator<Item = &'a Name> {
        self.names.iter().filter(move |name| name.key == *key)
    }

    pub fn definition<'a>(&'a self, key: &'a Key) -> Option<&'a Name> {
        self.occurrences(key).find(|name| name.is_definition)
    }
}

pub fn statements(number: usize, file: &File) -> Vec<Statement> {
    let outline = &file.outline;
    let mut statements: Vec<Statement> = Vec::new();
    let mut has_equals = false;
    for token in outline.tokens.iter().filter(|it| !matches!(it.kind, Kind::Comment | Kind::Host)) {
        let (word, last) = (outline.spelling(token), statements.last_mut());
        let part = token.begins.or(last.is_none().then_some(Part::Section));
        match (part, last) {
            // A second `=`: the declaration before this one lacks its full stop.
            (None, Some(last)) if word == "=" && has_equals => {
                let line = |token: &Token| file.text.line_of(token.range.start);
                let is_name = |token: &Token| matches!(token.kind, Kind::Name | Kind::Template);
                let begins_line =
                    |at: &usize| line(&last.tokens[*at - 1]) < line(&last.tokens[*at]);
                let mut names =
                    (1..last.tokens.len()).rev().filter(|&at| is_name(&last.tokens[at]));
                let start = names.clone().take(2).find(begins_line).or(names.next());
                let mut tokens = last.tokens.split_off(start.unwrap_or(last.tokens.len()));
                tokens.push(token.clone());
                let (part, section) = (last.part, last.section.clone());
                statements.push(Statement { file: number, part, section, tokens });
            }
            (None, Some(last)) => last.tokens.push(token.clone()),
            (part, last) => {
                let part = part.unwrap_or(Part::Section);
                let section = last
                    .filter(|_| part != Part::Section)
                    .map_or(word, |it| &it.section)
                    .to_owned();
                statements.push(Statement {
                    file: number,
                    part,
                    section,
                    tokens: vec![token.clone()],
                });
                has_equals = false;
            }
        }
        has_equals |= word == "=";
    }
    statements
}

/// A word of a statement.
struct Place<'a> {
    statement: &'a Statement,
    number: usize,
    words: &'a [&'a str],
    equals: usize,
    at: usize,
}

impl Place<'_> {
    fn role(&self) -> Role {
        match self.statement.part {
            Part::Section => self.in_heading(),
            _ if self.at < self.equals => self.before_equals(),
            _ => self.in_body(),
        }
    }

    /// The word at this distance, or "".
    fn word(&self, distance: isize) -> &str {
        self.at.checked_add_signed(distance).and_then(|at| self.words.get(at)).map_or("", |it| it)
    }

    fn follows(&self, word: &str) -> bool {
        self.words[..self.at].contains(&word)
    }

    fn in_heading(&self) -> Role {
        match (self.words[0], self.at) {
            (_, 0) | ("PRODUCTIONS" | "IGNORECASE", _) => Role::Keyword,
            ("MODE", 1) if self.word(0) != "DEFAULT" => Role::Defines(Space::Mode),
            ("MODE", _) if !self.follows("EXCEPT") => self.mode(),
            ("INDENTATION", 1..=3) => Role::Defines(Space::Symbol),
            ("TREE" | "RULES", 1) => Role::Defines(Space::Section),
            ("RULES", _) if !self.follows("ENTRY") => Role::Uses(vec![Space::Section]),
            _ => Role::Uses(self.statement.visible(self.number)),
        }
    }

    fn mode(&self) -> Role {
        if self.word(0) == "DEFAULT" { Role::Keyword } else { Role::Uses(vec![Space::Mode]) }
    }

    fn before_equals(&self) -> Role {
        let is_in_brackets = matches!(self.word(-1), "(" | ",");
        match (self.statement.part, self.at) {
            (Part::Set, 0) => Role::Defines(Space::Set),
            (Part::Sort | Part::Rule, 0) => Role::Defines(Space::Tree),
            (_, 0) if matches!(&*self.statement.section, "PATTERNS" | "MACROS") => {
                Role::Defines(Space::Pattern)
            }
            (_, 0) => Role::Defines(Space::Symbol),
            (Part::Production, _) if is_in_brackets => Role::Defines(Space::Parameter(self.number)),
            (Part::Token, _) if is_in_brackets && matches!(self.word(-2), "PUSH" | "SET") => {
                self.mode()
            }
            (Part::Token, _) if self.word(-1) == ":" => Role::Uses(vec![Space::Symbol]),
            (Part::Rule, _) if self.word(-1) == "OF" => Role::Uses(vec![Space::Tree]),
            _ => Role::Keyword,
        }
    }

    fn in_body(&self) -> Role {
        let is_before_number = self.word(1).starts_with(|first: char| first.is_ascii_digit());
        match (self.statement.part, self.word(-1), self.word(1)) {
            (Part::Production, "#", _) => Role::Defines(Space::Label(self.number)),
            (Part::Production, _, ":") => Role::Defines(Space::Field(self.number)),
            (Part::Token, _, ":") => Role::Defines(Space::Parameter(self.number)),
            (Part::Token, _, "CONTEXT") if self.word(0) == "NOT" => Role::Keyword,
            (Part::Sort, "=" | "|", _) => Role::Defines(Space::Tree),
            (Part::Rule, ..) if is_before_number => Role::Keyword,
            _ => Role::Uses(self.statement.visible(self.number)),
        }
    }
}
