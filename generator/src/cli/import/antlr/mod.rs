//! Imports a grammar of ANTLR 4, so that it parses the same input to the same tree.
//!
//! `read` gives the `syntax` of each file, and `gather` joins the files. From that `tokens` makes the
//! scanner, with `patterns`, `commands`, `ties` and `stack`, and `productions` makes the parser.

mod commands;
mod first;
mod gather;
mod literals;
mod overlap;
mod patterns;
mod productions;
mod read;
mod stack;
mod syntax;
mod ties;
mod tokens;
mod vocabulary;

use std::collections::BTreeSet;

use super::Findings;
use super::model::{Grammar, Item, Production};
use super::names::Names;
use crate::diagnostic::has_errors;
use crate::source::{Sources, Text};
use crate::syntax::Repetition;
use syntax::{File, Rule};
use vocabulary::Vocabulary;

pub fn read(
    sources: &mut Sources,
    start: Option<&str>,
    findings: &mut Findings,
) -> Option<Grammar> {
    let file = gather::gather(sources, findings)?;
    if has_errors(&findings.diagnostics) {
        return None;
    }
    let mut names = names(&file);
    let mut grammar = Grammar {
        opening: file.opening.clone(),
        closing: file.closing.clone(),
        ..Grammar::default()
    };
    let mut vocabulary = Vocabulary::new(&file);
    tokens::declare(&file, &vocabulary, &mut grammar, &mut names, findings);
    vocabulary.find_misleading(&grammar, &names);
    vocabulary.declare_missing(&file, &mut grammar, &names, findings);
    grammar.productions = productions::convert(&file, &vocabulary, &mut names, findings);

    let heads: Vec<Text> = file.parser_rules.iter().map(|rule| rule.name.clone()).collect();
    let roots = roots(&file.parser_rules);
    let start = match start {
        Some(wanted) => Some(findings.start(wanted, &heads)?),
        None => roots.first().copied().or(heads.first()),
    };
    grammar.start = match start {
        Some(start) => names.declared(start),
        None => {
            // A lexer by itself: any tokens will do.
            let name = Text { text: names.fresh(&file.name.text), span: file.name.span };
            let tokens = Item::Group(Repetition::Repeated, vec![vec![Item::Any]]);
            grammar.productions.push(Production::new(name.clone(), vec![vec![tokens]]));
            name
        }
    };
    let others = roots.into_iter().filter(|&root| Some(root) != start);
    grammar.entries = others.map(|root| names.get(&root.text)).collect();
    Some(grammar)
}

fn names(file: &File) -> Names {
    let rules = || file.parser_rules.iter().chain(&file.lexer_rules);
    let declared = rules().map(|rule| &rule.name).chain(file.modes.iter().map(|(_, name)| name));
    let arguments = rules().flat_map(Rule::commands).filter_map(|it| it.argument.as_ref());
    let used = rules().flat_map(Rule::names).map(|(name, _)| name);
    Names::new(declared.chain(arguments).map(|name| name.text.as_str()).chain(used))
}

/// The rules that are meant for a whole input: they read `EOF`, and no other rule uses them.
fn roots(rules: &[Rule]) -> Vec<&Text> {
    let callees = rules.iter().flat_map(|rule| rule.names().filter(|it| it.0 != rule.name.text));
    let used: BTreeSet<&str> = callees.map(|(name, _)| name).collect();
    let is_root = |rule: &&Rule| {
        !used.contains(rule.name.text.as_str()) && rule.names().any(|(name, _)| name == "EOF")
    };
    rules.iter().filter(is_root).map(|rule| &rule.name).collect()
}
