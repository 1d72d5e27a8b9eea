//! Groups a file's tokens into statements, and gives each token its comments, its role, the space
//! before it, and whether the author began a line with it.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::read::Part;
use crate::read::outline::{Kind, Outline, Token};

/// How wide a tab counts where host code is indented with tabs.
const TAB: usize = 4;
/// These words take arguments, which are written as those of a function are.
const CALLS: &[&str] = &["ABOVE", "CHR", "LOOKAHEAD"];
/// These take a piece of grammar. Each may also be a symbol before a group, so it touches its
/// bracket only if it did.
const GUARDS: &[&str] = &["AHEAD", "NOT"];

pub struct Document<'a> {
    pub statements: Vec<Statement<'a>>,
    pub last_comments: Vec<Comment<'a>>,
}

/// A declaration, or the heading of a section.
pub struct Statement<'a> {
    pub part: Part,
    pub words: Vec<Word<'a>>,
    /// The index of a declaration's `=`.
    pub equals: Option<usize>,
}

pub struct Word<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub role: Role,
    /// Those between the word before and this one.
    pub comments: Vec<Comment<'a>>,
    /// How many line ends stand right before it.
    pub line_ends: usize,
    /// The author's line break before it is one to keep.
    pub begins_line: bool,
    /// How many blanks stand before it within a line.
    pub blanks: usize,
    /// A line may begin with it.
    pub is_breakable: bool,
    /// What stood before it on its line.
    pub margin: &'a str,
}

impl Word<'_> {
    /// Whether it stands to the right of the syntax.
    pub fn is_in_column(&self) -> bool {
        matches!(self.role, Role::Action | Role::Cost | Role::Label)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// The bracket that opens a group, with the index of the one that closes it.
    Opener(usize),
    Closer,
    Bar,
    /// One that stands in the column of actions.
    Action,
    /// The `COST` of a tree rule, which stands just before that column.
    Cost,
    /// The `#` of `#Name`.
    Label,
}

/// Also the host code before the first section.
#[derive(Clone, Copy)]
pub struct Comment<'a> {
    pub text: &'a str,
    pub line_ends: usize,
    pub margin: &'a str,
    pub is_host_code: bool,
}

impl Comment<'_> {
    /// Whether it could swallow what follows it on its line.
    pub fn ends_line(&self) -> bool {
        self.is_host_code
            || self.text.starts_with("//")
            || self.text.starts_with('$') && self.text.contains('=')
    }
}

pub fn width(text: &str) -> usize {
    let mut parts = text.split('\t');
    let first = parts.next().unwrap_or_default().width();
    parts.fold(first, |column, part| (column / TAB + 1) * TAB + part.width())
}

/// A statement that holds one of the `frozen` offsets becomes a single word.
pub fn document<'a>(outline: &'a Outline, frozen: &[usize]) -> Document<'a> {
    let text = outline.text();
    let mut statements: Vec<(Statement, Range<usize>)> = Vec::new();
    let (mut comments, mut end, mut line_start) = (Vec::new(), 0, 0);
    let mut last_start = 0;
    for token @ Token { kind, range, .. } in &outline.tokens {
        let line_ends = text[end..range.start].matches('\n').count();
        if let Some(at) = text[last_start..range.start].rfind('\n') {
            line_start = last_start + at + 1;
        }
        let (spelling, margin) = (outline.spelling(token), &text[line_start..range.start]);
        let blanks = usize::from(end < range.start || !comments.is_empty());
        (last_start, end) = (range.start, range.end);
        if matches!(kind, Kind::Comment | Kind::Host) {
            let is_host_code = *kind == Kind::Host;
            comments.push(Comment { text: spelling, line_ends, margin, is_host_code });
            continue;
        }
        if token.begins.is_some() || statements.is_empty() {
            let part = token.begins.unwrap_or(Part::Section);
            statements.push((Statement { part, words: Vec::new(), equals: None }, range.clone()));
        }
        let (statement, extent) = statements.last_mut().expect("a statement has begun");
        extent.end = range.end;
        statement.words.push(Word {
            kind: *kind,
            text: spelling,
            role: Role::Plain,
            comments: std::mem::take(&mut comments),
            line_ends,
            begins_line: line_ends > 0,
            blanks,
            is_breakable: true,
            margin,
        });
    }

    for (statement, extent) in &mut statements {
        if frozen.iter().any(|offset| extent.contains(offset)) {
            statement.words.truncate(1);
            statement.words[0].text = &text[extent.clone()];
        } else {
            statement.find_equals();
            statement.find_roles_and_spaces();
            statement.settle_line_breaks();
        }
    }
    let statements = statements.into_iter().map(|(statement, _)| statement).collect();
    Document { statements, last_comments: comments }
}

/// A bracket that has not been closed yet.
struct Open {
    index: usize,
    /// It holds arguments or lies within some, so it is never spread over lines.
    is_inline: bool,
    /// No blanks stand inside it.
    is_tight: bool,
    /// Where its own labels are.
    labels: Vec<usize>,
}

impl Statement<'_> {
    fn find_equals(&mut self) {
        if self.part != Part::Section {
            self.equals = self.words.iter().position(|word| word.text == "=");
        }
    }

    fn find_roles_and_spaces(&mut self) {
        let mut open: Vec<Open> = Vec::new();
        for index in 0..self.words.len() {
            let is_inline = open.last().is_some_and(|it| it.is_inline);
            let mut blanks = self.blanks_before(index);
            let mut role = Role::Plain;
            if open.last().is_some_and(|it| it.is_tight && it.index + 1 == index) {
                blanks = 0;
            }
            match self.words[index].text {
                "(" | "[" | "{" => {
                    let is_tight = self.opens_arguments(index);
                    blanks = if is_tight { 0 } else { blanks };
                    let is_inline = is_inline || is_tight || !self.is_in_body(index);
                    open.push(Open { index, is_inline, is_tight, labels: Vec::new() });
                }
                ")" | "]" | "}" => match open.pop() {
                    Some(Open { is_tight: true, .. }) => blanks = 0,
                    Some(Open { is_inline: false, index: opener, labels, .. }) => {
                        if self.has_labels_in_column(opener..index) {
                            labels.into_iter().for_each(|it| self.words[it].role = Role::Label);
                        }
                        self.words[opener].role = Role::Opener(index);
                        role = Role::Closer;
                    }
                    _ => {}
                },
                _ if is_inline => {}
                "|" if self.is_in_body(index) => role = Role::Bar,
                "#" => match open.last_mut() {
                    Some(group) => group.labels.push(index),
                    None => role = Role::Label,
                },
                "COST" if self.is_last_cost(index) => role = Role::Cost,
                _ if self.words[index].kind == Kind::Action && self.part != Part::Items => {
                    role = Role::Action;
                }
                _ => {}
            }
            let before = index.checked_sub(1).map(|before| &self.words[before]);
            let is_operand = before.is_some_and(|it| matches!(it.text, "+" | "-" | "COST"));
            // At the start of a line, some options of a token would be read as the next token.
            let is_option = self.part == Part::Token && !self.is_in_body(index + 1);
            let word = &mut self.words[index];
            let stays = is_option && !word.begins_line && role != Role::Action;
            word.is_breakable = blanks > 0 && !is_operand && !stays && word.text != ".";
            (word.role, word.blanks) = (role, blanks);
        }
    }

    /// The one label of a plain option, as in `[ ',' Item #Tuple ]`, need not end its line.
    fn has_labels_in_column(&self, group: std::ops::Range<usize>) -> bool {
        let is_tall = |word: &Word| matches!(word.role, Role::Bar | Role::Action);
        self.words[group.start].text == "(" || self.words[group].iter().any(is_tall)
    }

    fn is_in_body(&self, index: usize) -> bool {
        self.equals.is_some_and(|equals| index > equals)
    }

    fn opens_arguments(&self, index: usize) -> bool {
        let Some(before) = index.checked_sub(1).map(|before| &self.words[before]) else {
            return false;
        };
        let is_call = before.kind == Kind::Template || CALLS.contains(&before.text);
        let is_name = matches!(before.kind, Kind::Name | Kind::Keyword | Kind::Attributes);
        let takes_children = matches!(self.part, Part::Sort | Part::Rule);
        let is_option = self.part != Part::Section && !self.is_in_body(index);
        self.words[index].text == "(" && (is_call || is_name && (takes_children || is_option))
    }

    /// Whether no guard follows this `COST n`.
    fn is_last_cost(&self, index: usize) -> bool {
        let kind = |index: usize| self.words.get(index).map(|word| word.kind);
        kind(index + 1) == Some(Kind::Number) && kind(index + 2) != Some(Kind::Resolver)
    }

    /// Leaving aside the brackets of arguments.
    fn blanks_before(&self, index: usize) -> usize {
        let word = &self.words[index];
        let Some(before) = index.checked_sub(1).map(|before| &self.words[before]) else { return 0 };
        let is_usual = |word: &Word| word.kind != Kind::Mark || "=|()[]{}+-,?".contains(word.text);
        let is_production = self.part == Part::Production;
        match (before.text, word.text) {
            ("=" | "|", _) => 1,
            (_, "." | "," | "?" | ".." | "::") | (".." | "::" | "#", _) => 0,
            (_, ":") | (":", _) => usize::from(!is_production && !self.is_in_body(index)),
            (_, "#" | "=" | "|") | (",", _) => 1,
            _ if word.kind == Kind::Attributes => 0,
            _ if word.kind == Kind::Resolver && self.part == Part::Rule => 2,
            (guard, "(") if GUARDS.contains(&guard) => word.blanks,
            _ if is_usual(before) && is_usual(word) => 1,
            ("(" | "[" | "{", _) | (_, ")" | "]" | "}") => 1,
            _ => word.blanks,
        }
    }

    /// A line break after a bar or the `=` moves before it. Those that the layout decides go.
    fn settle_line_breaks(&mut self) {
        for index in 1..self.words.len() {
            let (earlier, later) = self.words.split_at_mut(index);
            let (before, word) = (&mut earlier[index - 1], &mut later[0]);
            if word.is_in_column() || !word.is_breakable {
                word.begins_line = false;
            } else if matches!(word.role, Role::Bar | Role::Closer) {
                continue;
            } else if before.role == Role::Bar || self.equals == Some(index - 1) {
                before.begins_line |= std::mem::take(&mut word.begins_line);
            } else if matches!(before.role, Role::Opener(_)) {
                word.begins_line = false;
            }
        }
    }
}
