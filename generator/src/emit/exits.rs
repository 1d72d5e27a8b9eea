//! Finds each `?`, `return`, `break` and `continue` in host code that would skip a part of its
//! production that reads tokens. The parser would go on as if they had been read.

use std::ops::Range;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, Group, Item, Repetition};
use crate::source::{Span, Text};
use crate::syntax::{Actual, Scope};

/// Their arguments are expressions. What another macro makes of a `?` is unknown.
const PLAIN_MACROS: &[&str] = &[
    "assert",
    "assert_eq",
    "assert_ne",
    "dbg",
    "eprint",
    "eprintln",
    "format",
    "matches",
    "print",
    "println",
    "vec",
    "write",
    "writeln",
];

pub fn check(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut checker = Checker { grammar, errors: Vec::new() };
    for production in &grammar.productions {
        let mut rest = Rest::default();
        for group in production.operators.iter().chain([&production.body]) {
            rest = checker.group(group, rest);
        }
        production.locals.iter().for_each(|code| checker.code(code, rest));
    }
    checker.errors
}

/// What lies after a place in a production.
#[derive(Clone, Copy, Default)]
struct Rest {
    /// The production may read more.
    reads: bool,
    /// It is in a loop, and the round reads no more.
    ends_round: bool,
    /// It is in a copy of a template, whose `return` would be that of the caller.
    is_in_template: bool,
}

struct Checker<'a> {
    grammar: &'a Grammar,
    errors: Vec<Diagnostic>,
}

/// Each walks backwards: it takes what follows its part, and gives what follows the part's start.
impl Checker<'_> {
    fn group(&mut self, group: &Group, after: Rest) -> Rest {
        let choice = group.choice.and_then(|state| self.grammar[state].choice());
        let is_loop = choice.is_some_and(|choice| choice.repetition == Repetition::Repeated);
        let at_end = if is_loop { Rest { reads: true, ends_round: true, ..after } } else { after };
        let mut before = after;
        for alternative in &group.alternatives {
            let start = self.sequence(&alternative.items, at_end);
            before.reads |= start.reads;
            before.ends_round &= start.ends_round && !is_loop;
        }
        let resolvers = choice.iter().flat_map(|it| &it.branches).filter_map(|it| it.resolver());
        resolvers.for_each(|condition| self.code(condition, before));
        before
    }

    fn sequence(&mut self, items: &[Item], after: Rest) -> Rest {
        let instance = match items.last() {
            Some(Item::Scope(Scope::Instance(instance))) => Some(instance),
            _ => None,
        };
        let mut rest = after;
        if instance.is_some() {
            rest = Rest { reads: false, ends_round: false, is_in_template: true };
        }
        for item in items.iter().rev() {
            match item {
                Item::Action(code) => self.code(code, rest),
                Item::Group(group) => rest = self.group(group, rest),
                Item::Symbol(_, actuals) => rest = self.symbol(actuals, rest),
                Item::Scope(_) => {}
            }
        }
        let Some(instance) = instance else { return rest };
        instance.locals.iter().for_each(|code| self.code(code, rest));
        self.symbol(&instance.actuals, after)
    }

    fn symbol(&mut self, actuals: &[Actual], after: Rest) -> Rest {
        let before = Rest { reads: true, ends_round: false, ..after };
        for actual in actuals.iter().filter(|actual| !matches!(actual, Actual::Let(_))) {
            self.code(actual.code(), if actual.is_output() { after } else { before });
        }
        before
    }

    fn code(&mut self, code: &Text, rest: Rest) {
        for range in exits(&code.text) {
            let word = &code.text[range.clone()];
            let is_harmless = match word {
                "break" => false,
                "continue" => rest.ends_round,
                _ => !rest.reads && !rest.is_in_template,
            };
            if is_harmless {
                continue;
            }
            let message = match word {
                _ if rest.reads => format!("this `{word}` would leave tokens unread"),
                "break" | "continue" => format!("this `{word}` is in no loop of its action"),
                _ => format!("this `{word}` would leave the production that uses the template"),
            };
            let help = match word {
                "?" => {
                    "`self.report(result)` reports an `Err` at the last token, and gives an `Option`"
                }
                "return" => "report with `self.error(message)`, and go on with any value",
                _ => "to end a loop early, begin its body with `IF(condition)`",
            };
            let [start, end] =
                [range.start, range.end].map(|at| code.span.end.min(code.span.start + at));
            let span = Span { start, end, ..code.span };
            self.errors.push(Diagnostic::new(Code::EarlyExit, span, message).help(help));
        }
    }
}

/// The exits that no closure, function or loop in `code` catches.
fn exits(code: &str) -> Vec<Range<usize>> {
    let may_exit = ["?", "return", "break", "continue"].iter().any(|word| code.contains(word));
    let Some(Ok(tokens)) = may_exit.then(|| code.parse::<TokenStream>()) else { return Vec::new() };
    let (mut exits, mut work) = (Vec::new(), vec![(tokens, false)]);
    while let Some((stream, is_in_loop)) = work.pop() {
        let trees: Vec<TokenTree> = stream.into_iter().collect();
        let words: Vec<String> = trees.iter().map(word).collect();
        let (mut at, mut loop_end) = (0, 0);
        while at < trees.len() {
            let is_in_loop = is_in_loop || at < loop_end;
            let next = words.get(at + 1).map_or("", String::as_str);
            match (&trees[at], words[at].as_str()) {
                (TokenTree::Group(group), _) => work.push((group.stream(), is_in_loop)),
                (_, "return") => exits.push(trees[at].span().byte_range()),
                (_, "?") if follows_operand(&words, at) => {
                    exits.push(trees[at].span().byte_range())
                }
                // A label is one of the action's own, since generated loops have none.
                (_, "break" | "continue") if !is_in_loop && next != "'" => {
                    exits.push(trees[at].span().byte_range());
                }
                (_, "loop" | "while" | "for") if next != "<" => {
                    loop_end = loop_end.max(body(&words, at) + 1);
                }
                (_, "fn") if next == "()" => {}
                (_, "async") if next == "|" || words.get(at + 2).is_some_and(|it| it == "|") => {}
                (_, "fn" | "async" | "macro_rules") => at = body(&words, at),
                (_, "|") if follows_operand(&words, at) => at += usize::from(next == "|"),
                (_, "|") => at = closure_end(&words, at),
                (TokenTree::Ident(_), name) if next == "!" && is_operand(name) => {
                    let has_arguments = matches!(trees.get(at + 2), Some(TokenTree::Group(_)));
                    at += if has_arguments && !PLAIN_MACROS.contains(&name) { 2 } else { 0 };
                }
                _ => {}
            }
            at += 1;
        }
    }
    exits.sort_by_cached_key(|range| range.start);
    exits
}

/// A group is given as its two brackets.
fn word(tree: &TokenTree) -> String {
    match tree {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => "{}".to_owned(),
        TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket => "[]".to_owned(),
        TokenTree::Group(_) => "()".to_owned(),
        _ => tree.to_string(),
    }
}

/// That tells the operators `?` and `|` from `?Sized` and from the start of a closure.
fn follows_operand(words: &[String], at: usize) -> bool {
    at > 0 && is_operand(&words[at - 1])
}

/// Whether an operand can end with `word`.
fn is_operand(word: &str) -> bool {
    let keywords =
        ["async", "break", "else", "if", "in", "match", "move", "mut", "return", "while"];
    let is_mark =
        word.len() == 1 && !word.starts_with(|it: char| it.is_alphanumeric() || it == '_');
    !keywords.contains(&word) && (!is_mark || word == "?")
}

/// Where the braces are that belong to the keyword at `start`: not those of a pattern or a condition.
fn body(words: &[String], start: usize) -> usize {
    let is_body = |&at: &usize| {
        let next = words.get(at + 1).map_or("", String::as_str);
        words[at] == ";" || words[at] == "{}" && !matches!(next, "=" | "in" | "{}" | "else")
    };
    (start..words.len()).find(is_body).unwrap_or(words.len())
}

/// Where the closure ends whose first `|` is at `start`.
fn closure_end(words: &[String], start: usize) -> usize {
    let last_bar = (start + 1..words.len()).find(|&at| words[at] == "|").unwrap_or(words.len());
    if words.get(last_bar + 1..last_bar + 3).is_some_and(|arrow| arrow == ["-", ">"]) {
        return body(words, last_bar);
    }
    // The commas of `f::<A, B>` and of an inner closure's parameters do not end it.
    let (mut at, mut angles) = (last_bar + 1, 0);
    while let Some(word) = words.get(at) {
        match word.as_str() {
            "<" if angles > 0 || words[at - 1] == ":" => angles += 1,
            ">" if angles > 0 => angles -= 1,
            "|" if follows_operand(words, at) => {
                at += usize::from(words.get(at + 1).is_some_and(|it| it == "|"))
            }
            "|" => return closure_end(words, at),
            "," | ";" if angles == 0 => break,
            _ => {}
        }
        at += 1;
    }
    at
}

#[cfg(test)]
mod tests {
    use super::exits;

    /// In each, `§` stands before an exit that leaves the action.
    const CASES: &[&str] = &[
        "let a = f()§?.g()§?; if a | b || c { §return; } else { §break }",
        "let f = || a?; let g = move |a, b| h::<A, B>(a)?.b?; f()§?",
        "f(|a| a?, b§?, |a| |b, c| c?); let g = |a| -> Result<A, B> { return a? }; g()§?",
        "for P { a } in b { break; continue; c§? } §continue",
        "while let P { a } = b { if a { break } } loop { §return } 'a: { break 'a } §break",
        "fn f<T: ?Sized>() -> Option<A> { return a? } let g: fn() = f; async { a? }; a§?",
        "macro_rules! m { ($(a)?) => { return } } m!(a?); println!(\"?\", a§?); if !(a§?) {}",
        "match a { A | B => §return, _ => {} } // return?",
    ];

    #[test]
    fn only_exits_that_nothing_catches_are_found() {
        for case in CASES {
            let code = case.replace('§', "");
            let mut marked = code.clone();
            exits(&code).iter().rev().for_each(|exit| marked.insert(exit.start, '§'));
            assert_eq!(marked, *case);
        }
    }
}
