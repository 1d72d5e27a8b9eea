//! Sorts the alternatives of a production into operands and left-recursive operators, and gives
//! each operator its level: the earlier, the higher and tighter.

use super::markers::{self, Marker};
use super::names::Names;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Span, Text};
use crate::syntax::{
    Actual, Alternative, Item, ItemKind, NodeId, Production, Repetition, Scope, Symbol,
};

/// An alternative without its markers, and without its first call if that is left-recursive.
#[derive(Clone)]
pub struct Ranked<'a> {
    pub node: NodeId,
    pub items: &'a [Item],
    pub span: Span,
    /// The place of a `PREFER` among its markers.
    pub prefer: Option<Span>,
    /// The attributes and the place of the left-recursive call.
    pub left_call: Option<(&'a [Actual], Span)>,
    pub left_field: Option<&'a Text>,
    pub level: u32,
    /// The level of a recursive call at its end; 0 where precedence has no say.
    pub operand_level: u32,
    pub chains: bool,
}

impl<'a> Ranked<'a> {
    pub fn plain(alternative: &'a Alternative) -> Ranked<'a> {
        let Alternative { id, items, span } = alternative;
        Ranked {
            node: *id,
            items,
            span: *span,
            prefer: None,
            left_call: None,
            left_field: None,
            level: 0,
            operand_level: 0,
            chains: true,
        }
    }
}

pub fn rank<'a>(
    production: &'a Production,
    names: &Names,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Ranked<'a>> {
    let name = production.name.text.as_str();
    let alternatives = unbracketed(&production.alternatives);
    let split = |alternative: &'a Alternative| {
        let is_marker = |item: &&Item| markers::marker(item, names).is_some();
        alternative.items.split_at(alternative.items.iter().take_while(is_marker).count())
    };
    let is_left_recursive =
        |it: &&'a Alternative| split(it).1.first().is_some_and(|it| call(it, name).is_some());
    // With no other alternative there is no loop to make, and the analysis reports the recursion.
    let has_operators =
        (1..alternatives.len()).contains(&alternatives.iter().filter(is_left_recursive).count());

    let (mut level, mut associativity) = (alternatives.len() as u32 + 1, None);
    let mut has_level = false;
    let mut rank = |alternative: &'a Alternative| {
        let (marks, mut items) = split(alternative);
        let (mut left_call, mut left_field) = (None, None);
        if has_operators && is_left_recursive(&alternative) {
            left_call = call(&items[0], name).map(|actuals| (actuals, items[0].span));
            left_field = items[0].field.as_ref();
            items = &items[1..];
        }
        let prefer = marks.iter().find(|item| markers::steers(item, names)).map(|item| item.span);
        let is_open = has_operators && ends_in_call(items, name);
        let is_operator = is_open || left_call.is_some();

        let marks =
            marks.iter().filter_map(|item| Some((markers::marker(item, names)?, item.span)));
        if is_operator && !marks.clone().any(|(marker, _)| marker == Marker::Same) {
            (level, associativity) = (level - 1, None);
        }
        for (marker, span) in marks {
            let problem = match marker {
                Marker::Prefer => continue,
                Marker::Same if is_operator && has_level => continue,
                Marker::Same => "`SAME` gives an operator the level of the one before it",
                _ if is_open && left_call.is_some() => {
                    associativity = Some(marker);
                    continue;
                }
                _ => "only an alternative that recurses at both ends has an associativity",
            };
            diagnostics.push(Diagnostic::new(Code::Misuse, span, problem));
        }
        has_level |= is_operator;
        Ranked {
            node: alternative.id,
            items,
            span: alternative.span,
            prefer,
            left_call,
            left_field,
            level: if left_call.is_some() { level } else { 0 },
            operand_level: if is_open {
                level + u32::from(associativity != Some(Marker::Right))
            } else {
                0
            },
            chains: associativity != Some(Marker::NonAssociative),
        }
    };
    alternatives.iter().map(&mut rank).collect()
}

/// The lowest level that binds tighter than the operator which begins with `symbol`. An infix or
/// postfix operator is meant rather than a prefix one.
pub fn level_above(ranked: &[Ranked], symbol: &Symbol, names: &Names) -> Option<u32> {
    let mut named = ranked.iter().filter(|it| begins_with(it.items, symbol, names));
    let infix = named.clone().find(|it| it.level > 0).map(|it| it.level + 1);
    infix.or_else(|| named.find(|it| it.operand_level > 0).map(|it| it.operand_level))
}

fn begins_with(items: &[Item], wanted: &Symbol, names: &Names) -> bool {
    for item in items.iter().filter(|item| !markers::steers(item, names)) {
        match (&item.kind, wanted) {
            (ItemKind::Symbol { symbol: Symbol::Name(one), .. }, Symbol::Name(other))
            | (ItemKind::Symbol { symbol: Symbol::Literal(one), .. }, Symbol::Literal(other)) => {
                return one.text == other.text;
            }
            (ItemKind::Symbol { .. } | ItemKind::Any, _) => return false,
            (ItemKind::Group(repetition, inner), _) => {
                let is_found = inner.iter().any(|it| begins_with(&it.items, wanted, names));
                if is_found || *repetition == Repetition::Once {
                    return is_found;
                }
            }
            _ => {}
        }
    }
    false
}

/// The place of the last item that reads anything.
pub fn last_symbol(items: &[Item]) -> Option<usize> {
    items.iter().rposition(|it| {
        matches!(it.kind, ItemKind::Symbol { .. } | ItemKind::Group(..) | ItemKind::Any)
    })
}

fn unbracketed(mut alternatives: &[Alternative]) -> &[Alternative] {
    while let [Alternative { items, .. }] = alternatives
        && let [Item { kind: ItemKind::Group(Repetition::Once, inner), field: None, .. }] =
            &items[..]
        // The brackets of a template's instance hold its variables.
        && !inner[0].items.last().is_some_and(|last| is_instance(&last.kind))
    {
        alternatives = inner;
    }
    alternatives
}

fn is_instance(kind: &ItemKind) -> bool {
    matches!(kind, ItemKind::Scope(Scope::Instance(_) | Scope::Argument { .. }))
}

/// The attributes of `item`, if it calls the production `name`.
fn call<'a>(item: &'a Item, name: &str) -> Option<&'a [Actual]> {
    match &item.kind {
        ItemKind::Symbol { symbol: Symbol::Name(callee), actuals, .. } if callee.text == name => {
            Some(actuals)
        }
        _ => None,
    }
}

fn ends_in_call(items: &[Item], name: &str) -> bool {
    last_symbol(items).is_some_and(|last| match &items[last].kind {
        ItemKind::Group(Repetition::Repeated, _) => false,
        ItemKind::Group(_, inner) => inner.iter().any(|it| ends_in_call(&it.items, name)),
        _ => call(&items[last], name).is_some(),
    })
}
