//! The words and guards that open an alternative. A marker is a name that the grammar does not declare.

use super::names::Names;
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

/// Whether `item` steers a choice and reads nothing.
pub fn steers(item: &Item, names: &Names) -> bool {
    match item.kind {
        ItemKind::Resolver(_)
        | ItemKind::Lookahead(_)
        | ItemKind::LookaheadAny
        | ItemKind::Gap(_)
        | ItemKind::Ahead { .. } => true,
        _ => marker(item, names) == Some(Marker::Prefer),
    }
}

/// The items that open `items` and steer, be they inside round brackets that hold no choice.
pub fn head<'a>(items: &'a [Item], names: &Names) -> Vec<&'a Item> {
    let mut head: Vec<&Item> = items.iter().take_while(|item| steers(item, names)).collect();
    if let Some(ItemKind::Group(Repetition::Once, inner)) = items.get(head.len()).map(|it| &it.kind)
        && let [only] = &inner[..]
    {
        head.extend(self::head(&only.items, names));
    }
    head
}
