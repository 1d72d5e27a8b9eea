//! Takes out the productions that match no input, and the alternatives that need them. ANTLR and
//! Bison let those pass, whereas for cocors they are an error.

use std::collections::{BTreeMap, BTreeSet};

use super::Findings;
use super::comments::Comment;
use super::model::{self, Alternative, Grammar, Item};
use crate::syntax::Repetition;

pub fn prune(grammar: &mut Grammar, findings: &mut Findings) {
    let endless = endless(grammar);
    if endless.contains(&grammar.start.text) {
        return findings.endless_start(&grammar.start);
    }
    let mut orphans = Vec::new();
    for mut production in std::mem::take(&mut grammar.productions) {
        orphans.append(&mut production.before);
        if endless.contains(&production.name.text) {
            let name = &production.name;
            let message = format!("`{}` is left out, since no input is a whole `{0}`", name.text);
            orphans.push(Comment::line(&format!("{message}.")));
            findings.warning(name.span, message, "so are the alternatives that need it");
        } else {
            remove(&mut production.body, &endless);
            production.before = std::mem::take(&mut orphans);
            grammar.productions.push(production);
        }
    }
    grammar.closing.splice(..0, orphans);
    grammar.entries.retain(|entry| !endless.contains(entry));
}

fn endless(grammar: &Grammar) -> BTreeSet<String> {
    let productions = &grammar.productions;
    let mut endless: BTreeSet<String> = productions.iter().map(|it| it.name.text.clone()).collect();
    let mut callers: BTreeMap<&str, BTreeSet<usize>> = BTreeMap::new();
    for (index, production) in productions.iter().enumerate() {
        for callee in model::leaves(&production.body).into_iter().filter_map(Item::name) {
            callers.entry(callee).or_default().insert(index);
        }
    }
    let mut work: Vec<usize> = (0..productions.len()).collect();
    while let Some(index) = work.pop() {
        let name = productions[index].name.text.as_str();
        if endless.contains(name) && productions[index].body.iter().any(|it| ends(it, &endless)) {
            endless.remove(name);
            work.extend(callers.get(name).into_iter().flatten());
        }
    }
    endless
}

fn ends(items: &[Item], endless: &BTreeSet<String>) -> bool {
    items.iter().all(|item| match item.without_field() {
        Item::Name(name) => !endless.contains(name),
        Item::Group(Repetition::Once, inner) => inner.iter().any(|it| ends(it, endless)),
        _ => true,
    })
}

fn remove(alternatives: &mut Vec<Alternative>, endless: &BTreeSet<String>) {
    alternatives.retain(|items| ends(items, endless));
    for items in alternatives {
        items.retain_mut(|item| match item.without_field_mut() {
            Item::Group(_, inner) => {
                remove(inner, endless);
                !inner.is_empty()
            }
            _ => true,
        });
    }
}
