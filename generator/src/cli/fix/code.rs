//! What the rewrites must know of host code to move it: the variables that it uses and binds, and
//! whether it has effects. It goes by words alone, and every doubt counts against a move.

use std::collections::BTreeSet;

use super::tree::{Item, Kind, Leaf, leaves};
use crate::read::lexeme::{self, Lexeme, is_in_word, lexemes};
use crate::syntax::Actual;

/// Words of Rust that name no variable.
const KEYWORDS: &[&str] = &[
    "_", "as", "else", "false", "for", "if", "in", "let", "loop", "match", "move", "mut", "ref",
    "true", "while",
];
/// Words that leave the code around them, or declare what holds for a whole block.
const ANCHORS: &[&str] = &[
    "return",
    "break",
    "continue",
    "goto",
    "static",
    "const",
    "fn",
    "struct",
    "enum",
    "use",
    "type",
    "impl",
    "trait",
    "mod",
    "macro_rules",
    "thread_local",
];
/// Types whose `new` and `default` have no effect.
const PLAIN_TYPES: &[&str] =
    &["Vec", "VecDeque", "String", "HashMap", "HashSet", "BTreeMap", "BTreeSet", "Box"];

pub type Names<'a> = BTreeSet<&'a str>;

/// What a sequence takes from the code before it, and what it leaves to the code after it.
#[derive(Default)]
pub struct Scope<'a> {
    pub uses: Names<'a>,
    pub binds: Names<'a>,
}

impl<'a> Scope<'a> {
    pub fn of(items: &'a [Item]) -> Scope<'a> {
        let mut scope = Scope::default();
        for item in items {
            match item {
                Item::Leaf(leaf) => scope.leaf(leaf),
                Item::Group(group) => {
                    group.alternatives.iter().for_each(|it| scope.take(Scope::of(&it.items).uses));
                }
            }
        }
        scope
    }

    fn take(&mut self, names: impl IntoIterator<Item = &'a str>) {
        self.uses.extend(names.into_iter().filter(|name| !self.binds.contains(name)));
    }

    fn leaf(&mut self, leaf: &'a Leaf) {
        match &leaf.kind {
            Kind::Action(code) => self.statements(code),
            Kind::Resolver(condition) => self.take(mentions(condition)),
            _ => {
                let actuals = leaf.actuals().iter();
                let (lets, others): (Vec<_>, Vec<_>) =
                    actuals.partition(|actual| matches!(actual, Actual::Let(_)));
                others.iter().for_each(|actual| self.take(mentions(&actual.code().text)));
                lets.iter().for_each(|actual| self.bind(&actual.code().text));
            }
        }
    }

    fn bind(&mut self, pattern: &'a str) {
        let variables = mentions(pattern).into_iter();
        self.binds.extend(variables.filter(|name| !name.starts_with(char::is_uppercase)));
    }

    fn statements(&mut self, code: &'a str) {
        // Where the pattern of the `let` at hand starts, and once that is known, the pattern.
        let (mut start, mut pattern): (Option<usize>, Option<&str>) = (None, None);
        let (mut depth, mut last, mut done) = (0, ";", 0);
        for lexeme in lexemes(code).filter(Lexeme::is_code) {
            depth += lexeme.nesting();
            if depth == 0 && lexeme.text == "let" && matches!(last, ";" | "}" | "]") {
                self.take(mentions(&code[done..lexeme.start]));
                (start, done) = (Some(lexeme.end()), lexeme.end());
            } else if depth == 0 && matches!(lexeme.text, "=" | ":" | ";") {
                let is_path = last == ":" || code[lexeme.start..].starts_with("::");
                if let Some(start) = start.take_if(|_| !is_path) {
                    (pattern, done) = (Some(&code[start..lexeme.start]), lexeme.start);
                }
                if let Some(pattern) = pattern.take_if(|_| lexeme.text == ";") {
                    self.take(mentions(&code[done..lexeme.start]));
                    self.bind(pattern);
                    done = lexeme.start;
                }
            }
            last = lexeme.text;
        }
        self.take(mentions(&code[done..]));
        self.bind(pattern.or(start.map(|start| &code[start..])).unwrap_or(""));
    }
}

/// The words that may be variables. Those in strings count, since a format string can name one.
pub fn mentions(code: &str) -> Names<'_> {
    let mut names = Names::new();
    for lexeme in lexemes(code) {
        match lexeme.kind {
            lexeme::Kind::Word if !is_member(code, lexeme) => drop(names.insert(lexeme.text)),
            lexeme::Kind::Quoted if lexeme.text.contains('{') => {
                names.extend(lexeme.text.split(|it| !is_in_word(it)));
            }
            _ => {}
        }
    }
    names.retain(|name| name.starts_with(|it: char| !it.is_numeric()) && !KEYWORDS.contains(name));
    names
}

fn is_member(code: &str, word: Lexeme) -> bool {
    let before = &code[..word.start];
    before.ends_with('.') && !before.ends_with("..")
}

pub fn bound_by(statements: &str) -> Names<'_> {
    let mut scope = Scope::default();
    scope.statements(statements);
    scope.binds
}

/// All that `items` may name, bound or not, at any depth.
pub fn all_names(items: &[Item]) -> Names<'_> {
    leaves(items).into_iter().flat_map(pieces).flat_map(mentions).collect()
}

pub fn pieces(leaf: &Leaf) -> Vec<&str> {
    match &leaf.kind {
        Kind::Action(code) | Kind::Resolver(code) => vec![code],
        _ => leaf.actuals().iter().map(|actual| actual.code().text.as_str()).collect(),
    }
}

/// Whether the code among `items` works only in the very block that it stands in.
pub fn is_anchored(items: &[Item]) -> bool {
    leaves(items).into_iter().flat_map(pieces).any(|code| {
        !is_balanced(code) || lexemes(code).any(|it| ANCHORS.contains(&it.text) || it.text == "?")
    })
}

pub fn is_balanced(code: &str) -> bool {
    let deepen = |depth: isize, it: Lexeme| Some(depth + it.nesting()).filter(|&depth| depth >= 0);
    lexemes(code).try_fold(0, deepen) == Some(0)
}

/// Whether `rest` can stand in one block with `start`, which had a block of its own.
pub fn can_join(start: &[Item], rest: &[Item]) -> bool {
    // A guard or a borrow would live on through `rest`.
    let may_hold = |item: &Item| match item.leaf().map(|leaf| &leaf.kind) {
        Some(Kind::Action(code)) => {
            !is_pure(code) && !Scope::of(std::slice::from_ref(item)).binds.is_empty()
        }
        _ => false,
    };
    let is_quiet = |leaf: &&Leaf| {
        !leaf.has_code() && !matches!(leaf.meaning(), Some(super::tree::Meaning::Call(_)))
    };
    leaves(rest).iter().all(is_quiet)
        || !start.iter().any(may_hold)
            && !is_anchored(start)
            && Scope::of(start).binds.is_disjoint(&Scope::of(rest).uses)
}

/// Whether it only sets variables to constants, to other variables and to empty collections.
pub fn is_pure(code: &str) -> bool {
    let words: Vec<&str> = lexemes(code).filter(Lexeme::is_code).map(|it| it.text).collect();
    let is_harmless = |at: usize| match (&words[..at], words[at]) {
        (_, "self" | "unsafe" | "*" | "&" | "." | "/" | "%") => false,
        ([.., name], "!") => *name == "vec" || !name.starts_with(is_in_word),
        ([.., ty, ":", ":", "new" | "default"], "(") => PLAIN_TYPES.contains(ty),
        ([.., "let" | "mut"], "(") => true,
        ([.., name], "(") => {
            name.starts_with(char::is_uppercase) || matches!(*name, "=" | "," | "(" | "[" | ":")
        }
        _ => true,
    };
    (0..words.len()).all(is_harmless)
}

/// Whether it can tell which token the parser is at.
pub fn sees_tokens(code: &str) -> bool {
    let words: Vec<&str> = lexemes(code).filter(Lexeme::is_code).map(|it| it.text).collect();
    (0..words.len()).any(|at| words[at] == "self" && !words[at + 1..].starts_with(&[".", "state"]))
}

pub fn is_variable(code: &str) -> bool {
    code.chars().all(is_in_word)
        && !code.starts_with(char::is_uppercase)
        && !mentions(code).is_empty()
}

/// With the variable `old` called `new`; `None` where a use of the word may mean something else.
pub fn rename(code: &str, old: &str, new: &str) -> Option<String> {
    let mut renamed = String::new();
    let (mut open, mut last) = (Vec::new(), "");
    for lexeme in lexemes(code) {
        let is_use = lexeme.text == old && !is_member(code, lexeme);
        let after = code[lexeme.end()..].trim_start();
        let may_be_field = open.last() == Some(&"{") && matches!(last, "{" | ",");
        if is_use
            && (after.starts_with([':', '!', '(']) || may_be_field && after.starts_with([',', '}']))
            || is_use && (code[..lexeme.start].ends_with("::") || matches!(last, "'" | "."))
            || lexeme.kind == lexeme::Kind::Quoted && mentions(lexeme.text).contains(old)
        {
            return None;
        }
        match lexeme.nesting() {
            1 => open.push(lexeme.text),
            -1 => drop(open.pop()),
            _ => {}
        }
        last = if lexeme.is_code() { lexeme.text } else { last };
        renamed.push_str(if is_use { new } else { lexeme.text });
    }
    Some(renamed)
}
