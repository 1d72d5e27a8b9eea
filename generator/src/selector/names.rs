//! Checks the names that generated code offers as they are written: each is fit for Rust, and no two clash.

use super::{RuleSet, TreeType};
use crate::diagnostic::{Code, Diagnostic};
use crate::sorted::SortedMap;
use crate::source::Text;

/// The types and traits that a generated file declares, or uses from Rust's prelude.
const TAKEN_TYPES: &str = "Self Box Clone Copy Debug Default Drop Eq Fn FnMut FnOnce From Into IntoIterator Iterator \
    Option Ord PartialEq PartialOrd Result Send Sized String Sync ToString Vec \
    Diagnostic Errors Limits Parsed Parser Severity Span State Token TokenKind";
const TAKEN_METHODS: &str = "new with_limits self Self super crate _";

pub fn check(tree: &TreeType, sets: &[RuleSet], diagnostics: &mut Vec<Diagnostic>) {
    let sorts = tree.sorts.iter().flat_map(|sort| [(&sort.name, ""), (&sort.name, "Id")]);
    let types = [(&tree.name, ""), (&tree.name, "Error")].into_iter().chain(sorts);
    let mut declared: SortedMap<String, &Text> = SortedMap::default();
    for (name, suffix) in types.chain(sets.iter().map(|set| (&set.name, ""))) {
        let rust = format!("{}{suffix}", name.text);
        let is_internal =
            rust.strip_prefix("Co").is_some_and(is_capitalised) || rust.starts_with("CO_");
        if !is_capitalised(&rust) {
            diagnostics.push(needs_capital(name));
        } else if is_internal || TAKEN_TYPES.split(' ').any(|taken| taken == rust) {
            diagnostics.push(taken(name));
        } else if let Some(first) = declared.insert(rust.clone(), name) {
            let clash = Diagnostic::new(
                Code::Duplicate,
                name.span,
                format!("two generated types would be named `{rust}`"),
            );
            diagnostics.push(clash.label(first.span, "this gives the other"));
        }
    }
    for name in tree.operators.iter().map(|operator| &operator.name) {
        diagnostics.extend((!is_capitalised(&name.text)).then(|| needs_capital(name)));
        diagnostics.extend((name.text == "Self").then(|| taken(name)));
    }
    for name in sets
        .iter()
        .flat_map(|set| set.entries.iter().map(|&(entry, _)| &set.nonterminals[entry].name))
    {
        let has_prefix = ["co_", "cost_of_"].iter().any(|prefix| name.text.starts_with(prefix));
        diagnostics.extend(
            (has_prefix || TAKEN_METHODS.split(' ').any(|taken| taken == name.text))
                .then(|| taken(name)),
        );
    }
}

fn is_capitalised(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

fn needs_capital(name: &Text) -> Diagnostic {
    let message = format!(
        "`{}` must begin with a capital letter, since it names a Rust type or variant",
        name.text
    );
    Diagnostic::new(Code::Misuse, name.span, message)
}

fn taken(name: &Text) -> Diagnostic {
    let message = format!("the name `{}` has another meaning in generated code", name.text);
    Diagnostic::new(Code::Duplicate, name.span, message).help("choose another name")
}
