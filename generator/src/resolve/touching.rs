//! Turns `NOSKIP` on a production into `NO_SPACE` guards between its symbols.
//!
//! A guard stands before a symbol once something has surely been read. Until then it stands after one
//! that more must follow: `[ '-' ] digits { '_' digits }` becomes
//! `[ '-' NO_SPACE ] digits { NO_SPACE '_' NO_SPACE digits }`.

use super::markers;
use super::names::Names;
use crate::grammar::{State, Step, TokenSet};
use crate::syntax::{Alternative, Gap, Item, ItemKind, Production, Repetition};

pub fn with_guards(production: &Production, names: &Names) -> Production {
    let mut production = production.clone();
    for alternative in &mut production.alternatives {
        Guards { names }.add(alternative, false, false);
    }
    production
}

/// The tokens that no other productions read than those marked `NOSKIP`.
pub fn tokens(written: &[&Production], states: &[State]) -> TokenSet {
    let (mut inside, mut outside) = (TokenSet::default(), TokenSet::default());
    for state in states {
        if let Step::Terminal { terminal, .. } = state.step {
            let is_inside = state.owner.is_some_and(|owner| written[owner.index()].skips_nothing);
            if is_inside { inside.insert(terminal) } else { outside.insert(terminal) }
        }
    }
    inside.subtract(&outside);
    inside
}

struct Guards<'a> {
    names: &'a Names<'a>,
}

impl Guards<'_> {
    /// `has_read` and `will_read` say whether the production surely reads before and after `alternative`.
    fn add(&self, alternative: &mut Alternative, mut has_read: bool, will_read: bool) {
        let written = std::mem::take(&mut alternative.items);
        let last_sure = written.iter().rposition(|item| self.must_read(item));
        let items = &mut alternative.items;
        for (index, mut item) in written.into_iter().enumerate() {
            let must_read = self.must_read(&item);
            let more_follows = will_read || last_sure.is_some_and(|last| index < last);
            match &mut item.kind {
                ItemKind::Group(repetition, inner) => {
                    let is_guarded =
                        has_read || *repetition == Repetition::Repeated && !more_follows;
                    let leads = !has_read && !must_read && more_follows;
                    for alternative in inner {
                        self.add(alternative, is_guarded, more_follows);
                        if leads && alternative.items.iter().any(|item| self.must_read(item)) {
                            self.add_last(&mut alternative.items);
                        }
                    }
                    has_read |= !leads;
                }
                _ if must_read && std::mem::replace(&mut has_read, true) => {
                    // Before actions it can open the branch, and so take part in the choice.
                    let goes_with_symbol = |it: &Item| {
                        matches!(it.kind, ItemKind::Above(_) | ItemKind::Sync | ItemKind::Action(_))
                    };
                    let place =
                        items.iter().rposition(|it| !goes_with_symbol(it)).map_or(0, |at| at + 1);
                    items.insert(place, guard(&item));
                }
                _ => {}
            }
            items.push(item);
        }
    }

    fn add_last(&self, items: &mut Vec<Item>) {
        let reads = |item: &Item| self.must_read(item) || matches!(item.kind, ItemKind::Group(..));
        let last = items.iter().rposition(reads).expect("the alternative reads");
        items.insert(last + 1, guard(&items[last]));
    }

    /// A call counts as reading.
    fn must_read(&self, item: &Item) -> bool {
        match &item.kind {
            ItemKind::Symbol { .. } => markers::marker(item, self.names).is_none(),
            ItemKind::Any => true,
            ItemKind::Group(Repetition::Once, inner) => {
                inner.iter().all(|it| it.items.iter().any(|item| self.must_read(item)))
            }
            _ => false,
        }
    }
}

fn guard(beside: &Item) -> Item {
    Item { id: beside.id, kind: ItemKind::Gap(Gap::NoSpace), field: None, span: beside.span }
}
