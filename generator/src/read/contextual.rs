//! Finds the words that steer a choice, such as `AHEAD` and `SAME_LINE`. The reader takes them for
//! names, and they stay names in a grammar that declares them.

use crate::sorted::SortedSet;
use crate::syntax::{Alternative, Gap, Grammar, Item, ItemKind, Repetition, Symbol};

pub fn recognise(grammar: &mut Grammar) {
    let tokens = grammar.tokens.iter().filter_map(|token| match &token.symbol {
        Symbol::Name(name) => Some(name),
        Symbol::Literal(_) => None,
    });
    let declared: SortedSet<String> = tokens
        .chain(grammar.names.iter().map(|(name, _)| name))
        .chain(grammar.productions.iter().map(|production| &production.name))
        .map(|name| name.text.clone())
        .collect();
    for template in &mut grammar.templates {
        let mut declared = declared.clone();
        declared.extend(template.parameters.iter().map(|name| name.text.clone()));
        recognise_in(&mut template.production.alternatives, &declared);
    }
    for production in &mut grammar.productions {
        recognise_in(&mut production.alternatives, &declared);
    }
}

fn recognise_in(alternatives: &mut [Alternative], declared: &SortedSet<String>) {
    for alternative in alternatives {
        for mut item in std::mem::take(&mut alternative.items) {
            if let Some(gap) = free_word(&item, declared).and_then(Gap::named) {
                item.kind = ItemKind::Gap(gap);
            }
            if let ItemKind::Use(template) = &mut item.kind {
                template.arguments.iter_mut().for_each(|piece| recognise_in(piece, declared));
            }
            if let ItemKind::Group(repetition, inner) = &mut item.kind {
                recognise_in(inner, declared);
                if *repetition == Repetition::Once
                    && let Some(last) = alternative.items.last_mut()
                    && let Some(kind) = free_word(last, declared).and_then(|it| applied(it, inner))
                {
                    (last.kind, last.span) = (kind, last.span.to(item.span));
                    continue;
                }
            }
            alternative.items.push(item);
        }
    }
}

/// What `word` means before round brackets that hold `inner`.
fn applied(word: &str, inner: &[Alternative]) -> Option<ItemKind> {
    let only = match inner {
        [Alternative { items, .. }] if items.len() == 1 => Some(&items[0].kind),
        _ => None,
    };
    match (word, only) {
        ("LOOKAHEAD", Some(ItemKind::Any)) => Some(ItemKind::LookaheadAny),
        ("ABOVE", Some(ItemKind::Symbol { symbol, .. })) => Some(ItemKind::Above(symbol.clone())),
        ("AHEAD" | "NOT", _) => {
            Some(ItemKind::Ahead { is_negated: word == "NOT", alternatives: inner.to_vec() })
        }
        _ => None,
    }
}

fn free_word<'a>(item: &'a Item, declared: &SortedSet<String>) -> Option<&'a str> {
    match &item.kind {
        ItemKind::Symbol { symbol: Symbol::Name(name), actuals, weak: false }
            if actuals.is_empty() && !declared.contains(&name.text) =>
        {
            Some(&name.text)
        }
        _ => None,
    }
}
