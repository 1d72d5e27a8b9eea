//! Writes the result of a rewrite as a person would: no needless brackets, and `[ a ]` for `( a | )`.
//! It leaves alone the groups that no rewrite has touched.

use super::editor::Editor;
use super::import::Setting;
use super::tree::{self, Alternative, Group, Item, Rules};
use super::verdict::Sets;
use crate::syntax::Repetition;

/// Tidies what a move has made of `old`, whose `sets` are given, and deletes the productions that it
/// has made needless. Also gives the numbers of the changed ones.
pub fn clean(
    old: &Rules,
    mut rules: Rules,
    setting: &Setting,
    sets: &[Sets],
) -> (Rules, Vec<usize>) {
    let callees = |index| tree::rule(&rules, index).callees().collect();
    let used = tree::closure(setting.roots.iter().copied(), callees);
    let changed: Vec<usize> =
        used.iter().copied().filter(|&it| tree::is_changed(old, &rules, it)).collect();

    let mut sets = sets.to_vec();
    for owner in sets.len()..rules.len() {
        sets.push(Sets::default());
        let editor = Editor { rules: &rules, setting, sets: &sets, owner };
        let mut alternatives = editor.rule(owner).body.alternatives.iter();
        sets[owner].is_nullable = alternatives.any(|it| editor.is_nullable(&it.items));
    }
    for &owner in &changed {
        let editor = Editor { rules: &rules, setting, sets: &sets, owner };
        let mut body = editor.rule(owner).body.clone();
        editor.tidy(&mut body, true);
        // Where factoring has left `A = x [ y A ]`, that is a list.
        if matches!(body.only().map(|only| &only.items[..]), Some([Item::Leaf(_), _])) {
            body = editor.right_loop(&body).unwrap_or(body);
            editor.tidy(&mut body, true);
        }
        tree::rule_mut(&mut rules, owner).body = body;
    }
    let mut kept = vec![None; rules.len()];
    used.into_iter().for_each(|index| kept[index] = rules[index].take());
    (kept, changed)
}

impl Editor<'_> {
    /// `is_body` marks the alternatives of a production, which have no brackets to change.
    fn tidy(&self, group: &mut Group, is_body: bool) {
        for alternative in &mut group.alternatives {
            self.tidy_sequence(&mut alternative.items);
        }
        let (is_loop, count) = (group.is_loop(), group.alternatives.len());
        let mut alternatives: Vec<Alternative> = Vec::new();
        for alternative in std::mem::take(&mut group.alternatives) {
            match &alternative.items[..] {
                [Item::Group(inner)]
                    if inner.is_touched
                        && (inner.is_round()
                            || !is_loop && count > 1 && !inner.is_loop() && !is_body)
                        && (!inner.is_guarded() || count == 1 && group.is_round()) =>
                {
                    let start = alternatives.len();
                    alternatives.extend(inner.alternatives.iter().cloned());
                    alternatives.extend((!inner.is_round()).then(Alternative::default));
                    alternatives[start].bar = alternative.bar;
                    group.id = if count == 1 && group.is_round() { inner.id } else { group.id };
                    group.is_touched = true;
                }
                _ => alternatives.push(alternative),
            }
        }
        if !group.is_touched {
            group.alternatives = alternatives;
            return;
        }
        for alternative in alternatives {
            if !group.alternatives.contains(&alternative) || !self.is_silent(&alternative.items) {
                group.alternatives.push(alternative);
            }
        }
        let empty = group.alternatives.iter().position(|it| it.items.is_empty());
        // In a conflict that was there before, the order of the alternatives says who wins.
        let can_go_last = |&empty: &usize| group.id == 0 || empty + 1 == group.alternatives.len();
        if let Some(empty) = empty.filter(can_go_last)
            && !is_body
            && group.alternatives.len() > 1
            && !group.is_guarded()
        {
            let nullable = group.alternatives.iter().filter(|it| self.is_nullable(&it.items));
            let nullable: Vec<_> = nullable.collect();
            if nullable.len() == 1 && group.is_round() {
                group.repetition = Repetition::Optional;
            } else if !nullable.iter().all(|it| self.is_plain(&it.items)) {
                return;
            }
            group.alternatives.remove(empty);
        }
    }

    /// Whether it cannot matter which of two copies of `items` runs. The same calls have the same effect.
    fn is_silent(&self, items: &[Item]) -> bool {
        tree::leaves(items).iter().all(|leaf| leaf.meaning().is_some() && !leaf.has_code())
    }

    fn tidy_sequence(&self, items: &mut Vec<Item>) {
        for at in (0..items.len()).rev() {
            let (Item::Group(group), rest) = items[at..].split_first_mut().expect("it is in range")
            else {
                continue;
            };
            self.tidy(group, false);
            if !group.is_touched {
                continue;
            }
            if group.alternatives.iter().all(|it| it.items.is_empty()) {
                items.remove(at);
            } else if let Some(only) = group.only()
                && !only.is_guarded()
                && self.can_join(&only.items, rest)
            {
                let inner = only.items.clone();
                items.splice(at..=at, inner);
            } else if let Some(again) = as_loop(group) {
                items[at] = again;
            }
        }
    }
}

/// `[ a { a } ]` is `{ a }`.
fn as_loop(option: &Group) -> Option<Item> {
    let [only] = &option.alternatives[..] else { return None };
    let (last @ Item::Group(again), start) = only.items.split_last()? else { return None };
    let is_round = matches!(&again.alternatives[..], [round] if round.items == start);
    (option.repetition == Repetition::Optional && again.is_loop() && is_round).then(|| last.clone())
}
