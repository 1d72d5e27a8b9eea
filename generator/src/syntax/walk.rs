//! What an item holds, whatever its kind: further alternatives, attributes and host code.

use super::{Actual, Alternative, Item, ItemKind, Symbol};
use crate::source::Text;

/// The items at any depth, also those in the arguments of templates, in the order of the source.
pub fn items(alternatives: &[Alternative]) -> Vec<&Item> {
    alternatives.iter().flat_map(|alternative| &alternative.items).flat_map(Item::all).collect()
}

impl Item {
    /// This item and all within it, in the order of the source.
    pub fn all(&self) -> Vec<&Item> {
        let (mut all, mut work) = (Vec::new(), vec![self]);
        while let Some(item) = work.pop() {
            all.push(item);
            work.extend(item.inner().iter().flatten().flat_map(|it| &it.items).rev());
        }
        all
    }

    /// The alternatives of a group or a guard, or those of each argument.
    pub fn inner(&self) -> &[Vec<Alternative>] {
        match &self.kind {
            ItemKind::Group(_, alternatives) | ItemKind::Ahead { alternatives, .. } => {
                std::slice::from_ref(alternatives)
            }
            ItemKind::Use(used) => &used.arguments,
            _ => &[],
        }
    }

    pub fn inner_mut(&mut self) -> &mut [Vec<Alternative>] {
        match &mut self.kind {
            ItemKind::Group(_, alternatives) | ItemKind::Ahead { alternatives, .. } => {
                std::slice::from_mut(alternatives)
            }
            ItemKind::Use(used) => &mut used.arguments,
            _ => &mut [],
        }
    }

    /// That of a token, a production, a marker or a parameter.
    pub fn name(&self) -> Option<&Text> {
        match &self.kind {
            ItemKind::Symbol { symbol: Symbol::Name(name), .. } => Some(name),
            _ => None,
        }
    }

    pub fn actuals(&self) -> &[Actual] {
        match &self.kind {
            ItemKind::Symbol { actuals, .. } => actuals,
            ItemKind::Use(used) => &used.actuals,
            _ => &[],
        }
    }

    /// Its own host code, without that of the items within it.
    pub fn code(&self) -> Vec<&Text> {
        match &self.kind {
            ItemKind::Action(code) | ItemKind::Resolver(code) => vec![code],
            _ => self.actuals().iter().map(Actual::code).collect(),
        }
    }
}
