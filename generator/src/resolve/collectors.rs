//! Declares the lists and options that `push` and `some` fill. An output is marked to start empty,
//! a variable in scope is left alone, and any other name gets a `Scope::Collector` in the innermost
//! sequence that holds all its uses. So here `arguments` is new in each round, and `calls` is not:
//!
//! ```text
//! { name<push calls> '(' { name<push arguments> } ')' (. f(arguments) .) } (. g(calls) .)
//! ```

use crate::read::lexeme::is_in_word;
use crate::read::variables;
use crate::syntax::{Actual, Alternative, Item, ItemKind, Production, Repetition, Scope, walk};

/// Whether it has a `push` or a `some`.
pub fn collects(production: &Production) -> bool {
    let mut actuals = walk::items(&production.alternatives).into_iter().flat_map(Item::actuals);
    actuals.any(|actual| actual.collector().is_some())
}

pub fn declare(production: &mut Production) {
    let actuals = walk::items(&production.alternatives).into_iter().flat_map(Item::actuals);
    let filled: Vec<&str> = actuals.filter_map(Actual::collector).collect();
    for formal in &mut production.formals {
        formal.starts_empty = formal.is_output && filled.contains(&formal.variable());
    }

    let mut in_scope: Vec<&str> = production.formals.iter().map(|it| it.variable()).collect();
    in_scope.extend(production.locals.iter().flat_map(|code| variables::declared(&code.text)));
    let undeclared: Vec<Vec<Actual>> = (production.alternatives.iter())
        .map(|alternative| {
            let mut found = Vec::new();
            find_undeclared(alternative, &mut in_scope, &mut found);
            found
        })
        .collect();

    // Only one alternative is taken, so each can have a variable of its own, and of its own type.
    // One that only reads it, or whose resolver does, needs that of the others.
    let mut shared: Vec<Actual> = Vec::new();
    for collector in undeclared.iter().flatten().filter(|_| !is_left_recursive(production)) {
        let name = &collector.code().text;
        let needs_others = |(alternative, own): (&Alternative, &Vec<Actual>)| {
            guard_mentions(alternative, name) || !has(own, name) && mentions(alternative, name)
        };
        if production.alternatives.iter().zip(&undeclared).any(needs_others) && !has(&shared, name)
        {
            shared.push(collector.clone());
        }
    }
    for (alternative, own) in production.alternatives.iter_mut().zip(undeclared) {
        for collector in own.into_iter().filter(|it| !has(&shared, &it.code().text)) {
            declare_innermost(alternative, collector);
        }
    }
    if !shared.is_empty() {
        let alternatives = std::mem::take(&mut production.alternatives);
        let (id, span) = (alternatives[0].id, production.span);
        let kind = ItemKind::Group(Repetition::Once, alternatives);
        let mut whole = Alternative { id, items: vec![Item { id, kind, field: None, span }], span };
        shared.into_iter().for_each(|collector| whole.add_scope(Scope::Collector(collector)));
        production.alternatives.push(whole);
    }
}

/// Adds the first `push` or `some` of each name that is not in scope.
fn find_undeclared<'a>(
    sequence: &'a Alternative,
    in_scope: &mut Vec<&'a str>,
    found: &mut Vec<Actual>,
) {
    let outer = in_scope.len();
    for item in &sequence.items {
        for inner in item.inner().iter().flatten() {
            find_undeclared(inner, in_scope, found);
        }
        for actual in item.actuals() {
            let name = actual
                .collector()
                .filter(|name| name.trim_start_matches("r#").chars().all(is_in_word));
            if name.is_some_and(|name| !in_scope.contains(&name) && !has(found, name)) {
                found.push(actual.clone());
            }
        }
        in_scope.extend(bound_by(item));
    }
    in_scope.truncate(outer);
}

/// The variables that `item` adds to its sequence.
pub fn bound_by(item: &Item) -> Vec<&str> {
    match &item.kind {
        ItemKind::Action(code) => variables::declared(&code.text),
        ItemKind::Scope(Scope::Collector(collector)) => vec![&collector.code().text],
        _ => {
            let patterns = item.actuals().iter().filter(|it| matches!(it, Actual::Let(_)));
            patterns.flat_map(|pattern| variables::bound(&pattern.code().text)).collect()
        }
    }
}

fn declare_innermost(mut sequence: &mut Alternative, collector: Actual) {
    while let Some(index) = only_holder(sequence, &collector.code().text) {
        let mut inner =
            sequence.items.iter_mut().flat_map(|it| it.inner_mut().iter_mut().flatten());
        sequence = inner.nth(index).expect("it was counted among them");
    }
    sequence.add_scope(Scope::Collector(collector));
}

/// Which of the sequences directly within `sequence` holds all its uses of `name`, if one does.
fn only_holder(sequence: &Alternative, name: &str) -> Option<usize> {
    let inner = sequence.items.iter().flat_map(|item| item.inner().iter().flatten());
    let holders: Vec<_> = inner.enumerate().filter(|(_, inner)| mentions(inner, name)).collect();
    let [(index, holder)] = holders[..] else { return None };
    let is_used_outside =
        guard_mentions(holder, name) || sequence.items.iter().any(|item| item_mentions(item, name));
    (!is_used_outside).then_some(index)
}

fn mentions(sequence: &Alternative, name: &str) -> bool {
    sequence.items.iter().flat_map(Item::all).any(|item| item_mentions(item, name))
}

fn item_mentions(item: &Item, name: &str) -> bool {
    item.code().iter().flat_map(|code| variables::mentioned(&code.text)).any(|it| it == name)
}

/// The resolver that opens an alternative runs before it, in the sequence around it.
pub fn guard_mentions(sequence: &Alternative, name: &str) -> bool {
    sequence.items.first().is_some_and(|first| match &first.kind {
        ItemKind::Resolver(_) => item_mentions(first, name),
        ItemKind::Group(Repetition::Once, inner) => {
            matches!(&inner[..], [only] if guard_mentions(only, name))
        }
        _ => false,
    })
}

/// Its alternatives must stay at the top, where each round of an operator is a call of its own.
fn is_left_recursive(production: &Production) -> bool {
    let is_marker = |name: &str| matches!(name, "PREFER" | "RIGHT" | "NONASSOC" | "SAME");
    production.alternatives.iter().any(|alternative| {
        let mut names = alternative.items.iter().map(|item| match &item.kind {
            ItemKind::Use(used) => &used.name.text,
            _ => item.name().map_or("", |name| &name.text),
        });
        names.find(|name| !is_marker(name)) == Some(&production.name.text)
    })
}

fn has(collectors: &[Actual], name: &str) -> bool {
    collectors.iter().any(|collector| collector.code().text == name)
}
