//! ANTLR never checks its stack of modes, whereas cocors wants pushes and pops to match. This keeps
//! a lexer that relies on the former working.

use std::collections::BTreeSet;

use crate::cli::import::Findings;
use crate::cli::import::comments::Comment;
use crate::cli::import::model::{Grammar, Token};
use crate::cli::import::names::Names;
use crate::cli::import::pattern::Pattern;
use crate::source::Text;

/// Where nothing pushes a mode, ANTLR's lexer fails at a `popMode`, and cocors at the grammar.
pub fn drop_idle_pops(grammar: &mut Grammar, findings: &mut Findings) {
    let tokens: Vec<_> = grammar.modes.iter_mut().flat_map(|mode| &mut mode.tokens).collect();
    if tokens.iter().flat_map(|token| &token.options).any(|it| it.starts_with("PUSH(")) {
        return;
    }
    for token in tokens {
        if token.options.extract_if(.., |option| option == "POP").count() > 0 {
            let message = "this rule's `popMode` is left out, since no rule pushes a mode";
            findings.warning(token.name.span, message, "`SET(DEFAULT)` leaves a mode that was set");
        }
    }
}

/// Lets the input end while a mode that a skipped token has pushed is open, as PHP's does after
/// `<?php`. For cocors that mode would be unclosed.
pub fn pop_at_end(grammar: &mut Grammar, names: &mut Names) {
    let tokens = grammar.modes.iter().flat_map(|mode| &mode.tokens);
    let skipped = tokens.filter(|token| token.options.iter().any(|it| it == "SKIP"));
    let mut work: Vec<&str> = skipped.flat_map(|token| targets(token, "PUSH(")).collect();
    let mut open = BTreeSet::new();
    while let Some(name) = work.pop() {
        if open.insert(name.to_owned()) {
            let tokens =
                grammar.modes.iter().filter(|it| it.name == name).flat_map(|it| &it.tokens);
            work.extend(tokens.flat_map(|it| targets(it, "PUSH(").chain(targets(it, "SET("))));
        }
    }

    let is_empty = |token: &Token| token.body == Some(Pattern::Text(String::new()));
    let modes = grammar.modes.iter_mut().filter(|mode| open.contains(&mode.name));
    let mut name = None;
    for mode in modes.filter(|mode| !mode.tokens.iter().any(is_empty)) {
        let remark = "Without this, input that ends in a mode that was pushed is an error.";
        let before = Vec::from_iter(name.is_none().then(|| Comment::line(remark)));
        let text = name.get_or_insert_with(|| names.fresh("end_of_input")).clone();
        let token = Token::new(Text { text, ..Text::default() }, Some(Pattern::EndOfInput));
        mode.tokens.push(Token {
            before,
            options: ["SKIP", "POP"].map(String::from).into(),
            ..token
        });
    }
}

/// The modes in those of its options that begin with `change`.
fn targets<'a>(token: &'a Token, change: &'a str) -> impl Iterator<Item = &'a str> {
    token.options.iter().filter_map(move |option| option.strip_prefix(change)?.strip_suffix(')'))
}
