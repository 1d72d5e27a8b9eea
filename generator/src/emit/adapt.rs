//! Adapts the text of the module `co`, which is written once as plain Rust, to a crate without `std`
//! and to a generic `State`. Strings and comments stay as they are.

use proc_macro2::TokenStream;
use quote::quote;

use crate::read::lexeme::{Kind, lexemes};

/// What the prelude of `std` has beyond that of `core`.
const PRELUDE: &str =
    "use alloc::{borrow::ToOwned, boxed::Box, format, string::{String, ToString}, vec, vec::Vec};";

/// The first that fits counts.
const WITHOUT_STD: &[(&str, &str)] = &[
    ("std::sync::OnceLock;", "core::cell::OnceCell as OnceLock;"),
    ("std::borrow", "alloc::borrow"),
    ("std::collections", "alloc::collections"),
    ("std::rc", "alloc::rc"),
    ("std::vec", "alloc::vec"),
    ("std::", "core::"),
];

/// The items that give the grammar's own code that prelude: one beside it, and one in `co`.
pub fn prelude() -> [TokenStream; 2] {
    let import = super::printer::indented_lines(&format!("pub {PRELUDE}"));
    [
        quote!(
            #[allow(unused_imports)]
            use self::co::prelude::*;
        ),
        quote!(pub mod prelude { #import }),
    ]
}

pub fn without_std(shell: &str) -> String {
    let (shell, mut adapted) = (replaced(shell, WITHOUT_STD), String::new());
    // The indentation of the module that has just begun. Its own comment must stay first.
    let mut opened: Option<&str> = None;
    for line in shell.lines() {
        let code = line.trim_start();
        if let Some(indent) = opened.take_if(|_| !code.starts_with("//!")) {
            adapted.extend([indent, "    ", PRELUDE, "\n"]);
        }
        adapted.extend([line, "\n"]);
        let module = code.trim_start_matches("pub ").strip_prefix("mod ");
        // A type of the syntax tree may have one of those names.
        if module.is_some_and(|it| it.ends_with('{') && !matches!(it, "nodes {" | "prelude {")) {
            opened = Some(&line[..line.len() - code.len()]);
        }
    }
    adapted
}

/// Lets the `Parser` take any state. It finds the actions of pragmas through the trait `CoPragmas`.
pub fn with_any_state(shell: &str) -> String {
    let head = "impl<'src, CoState> Parser<'src, CoState> where Self: CoPragmas";
    let replacements = [
        ("impl<'src> Parser<'src>", head),
        ("impl Parser<'_>", head),
        ("impl<'src> CoActions<'src> for", "impl<'src, CoState> CoActions<'src> for"),
        ("Parser<'src>", "Parser<'src, CoState>"),
        ("State<'src>", "CoState"),
        ("State, TABLES", "CoPragmas, TABLES"),
    ];
    replaced(shell, &replacements)
}

/// Replaces only what begins with a word of the code.
fn replaced(code: &str, replacements: &[(&str, &str)]) -> String {
    let (mut result, mut done) = (String::with_capacity(code.len()), 0);
    for word in lexemes(code).filter(|lexeme| lexeme.kind == Kind::Word) {
        let found = replacements.iter().find(|(old, _)| code[word.start..].starts_with(old));
        if let Some((old, new)) = found.filter(|_| word.start >= done) {
            result.extend([&code[done..word.start], new]);
            done = word.start + old.len();
        }
    }
    result + &code[done..]
}
