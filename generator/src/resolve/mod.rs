//! Resolves the names of a grammar as written, and builds its lexicon and its graph of states.
//! It gives a whole grammar also after errors, so that one run can report them all.

mod attributes;
mod characters;
mod collectors;
mod flags;
mod markers;
mod modes;
mod names;
mod patterns;
mod precedence;
mod states;
mod templates;
mod terminals;
mod touching;

use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Entry, Grammar, ProductionId};
use crate::source::Text;
use crate::syntax::{self, Alternative, ItemKind, Symbol};
use characters::Characters;
use flags::Flags;
use names::{Meaning, Names};
use states::Builder;
use templates::Expanded;
use terminals::Terminals;

/// `None` if the grammar is too large to be checked, or its templates cannot be expanded.
pub fn resolve(syntax: &syntax::Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Grammar> {
    let Expanded { productions, expansions } = templates::expand(syntax, diagnostics)?;
    let characters = Characters::new(syntax, syntax.ignore_case, diagnostics);
    let mut names = Names::default();
    let mut terminals = Terminals::new(syntax, &characters, &mut names, diagnostics);
    let mut written = Vec::new();
    for production in productions.iter() {
        let meaning = Meaning::Production(ProductionId(written.len() as u32));
        if names.declare(&production.name, meaning, diagnostics) {
            written.push(production);
        }
    }

    let with_guards =
        |it: &&syntax::Production| it.skips_nothing.then(|| touching::with_guards(it, &names));
    let guarded: Vec<_> = written.iter().map(with_guards).collect();
    let written: Vec<_> =
        guarded.iter().zip(written).map(|(guarded, it)| guarded.as_ref().unwrap_or(it)).collect();

    // States are built backwards, so whatever depends on the order of the source comes first.
    let mut leaves = vec![Vec::new(); written.len()];
    for (production, leaves) in written.iter().zip(&mut leaves) {
        collect_leaves(&production.alternatives, leaves);
    }
    for leaf in leaves.iter().flatten() {
        if let ItemKind::Symbol { symbol: Symbol::Literal(literal), .. } = &leaf.kind {
            terminals.literal(literal);
        }
    }
    for (name, symbol) in &syntax.names {
        terminals.name(name, symbol, &mut names, diagnostics);
    }

    let flags = Flags::new(syntax, &written, &leaves, &names);
    let mut builder = Builder::new(&written, &names, &flags, &mut terminals, diagnostics);
    let productions =
        (0..written.len() as u32).map(|id| builder.production(ProductionId(id))).collect();
    let entries = entries(syntax, &names, &mut builder);
    let (states, fields) = (builder.states, builder.fields);

    let mut anys = leaves.iter().flatten().filter(|leaf| matches!(leaf.kind, ItemKind::Any));
    if let Some(span) = terminals.overflow.or(anys.nth(terminals::LIMIT).map(|any| any.span)) {
        let message = format!("the limit is {} tokens, and as many `ANY`s", terminals::LIMIT);
        diagnostics.push(Diagnostic::new(Code::Limit, span, message));
        expansions.name_uses(diagnostics);
        return None;
    }
    let (name, items) = (syntax.name.clone(), syntax.items.clone());
    let lexicon = terminals.finish(&names, &touching::tokens(&written, &states), diagnostics);
    let grammar =
        Grammar { name, items, lexicon, productions, states, fields, entries, expansions };
    crate::shape::check(&grammar, diagnostics);
    Some(grammar)
}

fn collect_leaves<'a>(alternatives: &'a [Alternative], leaves: &mut Vec<&'a syntax::Item>) {
    for item in alternatives.iter().flat_map(|alternative| &alternative.items) {
        match &item.kind {
            ItemKind::Group(_, inner) | ItemKind::Ahead { alternatives: inner, .. } => {
                collect_leaves(inner, leaves)
            }
            _ => leaves.push(item),
        }
    }
}

fn entries(syntax: &syntax::Grammar, names: &Names, builder: &mut Builder) -> Vec<Entry> {
    let mut entries: Vec<(&Text, Entry)> = Vec::new();
    for name in [&syntax.name].into_iter().chain(&syntax.entries) {
        let Some(Meaning::Production(production)) = names.get(&name.text) else {
            let mut diagnostic = names.undefined(name, "production");
            if name.span == syntax.name.span {
                diagnostic =
                    diagnostic.note("the name after `COMPILER` is that of the start symbol");
            }
            builder.diagnostics.push(diagnostic);
            continue;
        };
        match entries.iter().find(|(_, entry)| entry.production == production) {
            Some((first, _)) => {
                let message = format!("`{}` is an entry already", name.text);
                let diagnostic = Diagnostic::new(Code::Duplicate, name.span, message);
                builder.diagnostics.push(diagnostic.label(first.span, "since here"));
            }
            None => entries.push((name, builder.entry(production, name.span))),
        }
    }
    let has_start = entries.first().is_some_and(|(name, _)| name.span == syntax.name.span);
    entries.into_iter().map(|(_, entry)| entry).filter(|_| has_start).collect()
}
