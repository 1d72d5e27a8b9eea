//! The shape of a grammar's syntax trees, from its labels, fields and marks: the kinds of node, the
//! children of each, and the kinds that each production can give.

mod faults;
mod kinds;
mod paths;

pub use faults::check;
pub use kinds::{Kind, KindId, Shapes};
pub use paths::{Count, Slot, Symbol};
use paths::{Reads, Way};

use crate::grammar::{Grammar, Item, Label, NodeRule, Production};
use crate::source::Text;

/// Whether the grammar has a label, a field, or a production that may make no node.
pub fn is_stated(grammar: &Grammar) -> bool {
    fields(grammar).next().is_some()
        || grammar
            .productions
            .iter()
            .any(|it| it.node != NodeRule::Always || !labels(it).is_empty())
}

fn fields(grammar: &Grammar) -> impl Iterator<Item = &Text> {
    let groups = grammar.productions.iter().flat_map(|it| &it.operators);
    let operators = groups.flat_map(|it| &it.alternatives).flat_map(|it| &it.operator);
    grammar.fields.values().chain(operators.flat_map(|it| &it.field))
}

fn makes_node(production: &Production, way: &Way) -> bool {
    production.node == NodeRule::Always || way.reads != Reads::OneNode
}

/// In the order of the source.
fn labels(production: &Production) -> Vec<&Label> {
    let mut groups: Vec<_> = production.operators.iter().chain([&production.body]).collect();
    let mut labels = Vec::new();
    while let Some(group) = groups.pop() {
        for alternative in &group.alternatives {
            labels.extend(&alternative.label);
            for item in &alternative.items {
                if let Item::Group(inner) = item {
                    groups.push(inner);
                }
            }
        }
    }
    labels.sort_by_cached_key(|label| label.name.span);
    labels
}
