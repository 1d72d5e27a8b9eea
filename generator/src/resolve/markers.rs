//! The words and guards that open an alternative. A marker is a name that the grammar does not declare.

use super::names::Names;
use crate::grammar::{Guard, GuardKind};
use crate::syntax::{Item, ItemKind, Repetition, Symbol};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Marker {
    Prefer,
    Right,
    NonAssociative,
    Same,
}

pub fn marker(item: &Item, names: &Names) -> Option<Marker> {
    let ItemKind::Symbol { symbol: Symbol::Name(name), actuals, weak: false } = &item.kind else {
        return None;
    };
    let marker = match name.text.as_str() {
        "PREFER" => Marker::Prefer,
        "RIGHT" => Marker::Right,
        "NONASSOC" => Marker::NonAssociative,
        "SAME" => Marker::Same,
        _ => return None,
    };
    (actuals.is_empty() && names.get(&name.text).is_none()).then_some(marker)
}

pub fn guard(item: &Item, names: &Names) -> Option<Guard> {
    let kind = match &item.kind {
        ItemKind::Resolver(condition) => GuardKind::Resolver(condition.clone()),
        &ItemKind::Lookahead(tokens) => GuardKind::Lookahead(tokens),
        _ if marker(item, names) == Some(Marker::Prefer) => GuardKind::Prefer,
        _ => return None,
    };
    Some(Guard { kind, span: item.span })
}

/// The guard that `items` begin with, be it inside round brackets that hold no choice.
pub fn leading_guard(items: &[Item], names: &Names) -> Option<Guard> {
    match &items.first()?.kind {
        ItemKind::Group(Repetition::Once, inner) if inner.len() == 1 => {
            leading_guard(&inner[0].items, names)
        }
        _ => guard(&items[0], names),
    }
}
