//! Opens the first item of an alternative, to bring out what it begins with: a call gives way to the
//! body of its production, and a group to an alternative for each way through it.

use std::rc::Rc;

use super::code::{self, Names, Scope};
use super::editor::Editor;
use super::tree::{Alternative, Group, Item, Kind, Leaf, Rule};
use crate::read::lexeme::lexemes;
use crate::syntax::{Actual, Formal, Repetition};

impl Editor<'_> {
    /// The alternatives that stand for this one. Those of a group that are neither `wanted` nor
    /// nullable stay together.
    pub fn open(
        &self,
        alternative: &Alternative,
        wanted: impl Fn(&[Item]) -> bool,
    ) -> Option<Vec<Alternative>> {
        let head = alternative.head().filter(|_| !alternative.is_guarded())?;
        let (actions, rest) = (&alternative.items[..head], &alternative.items[head + 1..]);
        let group = match &alternative.items[head] {
            Item::Group(group) => group,
            call => {
                let items = [actions, &self.inline(actions, call, rest)?, rest].concat();
                return Some(vec![alternative.with(items)]);
            }
        };
        if group.is_guarded() || code::is_anchored(&alternative.items) {
            return None;
        }

        let again = group.is_loop().then(|| Item::Group(group.clone()));
        let rest_of_round = [again.as_slice(), rest].concat();
        let is_wanted = |it: &&Alternative| wanted(&it.items) || self.is_nullable(&it.items);
        let (apart, together): (Vec<_>, Vec<_>) = group.alternatives.iter().partition(is_wanted);
        let mut opened = Vec::new();
        for inner in apart {
            if !self.can_join(&inner.items, &rest_of_round) {
                return None;
            }
            opened.push(inner.with([actions, &inner.items, &rest_of_round].concat()));
        }
        if !together.is_empty() {
            let alternatives = together.into_iter().cloned().collect();
            let others = Group { repetition: Repetition::Once, ..group.with(alternatives) };
            opened.push([actions, &[Item::Group(others)], &rest_of_round].concat().into());
        }
        if !group.is_round() {
            opened.push([actions, rest].concat().into());
        }
        opened[0].bar = alternative.bar;
        Some(opened)
    }

    /// Whether `start`, which had a block of its own, can share one with `rest`.
    pub fn can_join(&self, start: &[Item], rest: &[Item]) -> bool {
        let has_actions = start.iter().any(Item::is_action);
        rest.is_empty() || (self.setting.is_rust || !has_actions) && code::can_join(start, rest)
    }

    /// What can stand for a call: declarations, and the body in round brackets. `actions` stand
    /// before it, and may have come from another production.
    pub fn inline(&self, actions: &[Item], call: &Item, rest: &[Item]) -> Option<Vec<Item>> {
        let index = call.callee()?;
        let callee = self.rule(index);
        if callee.is_frozen {
            return None;
        }
        let is_recursive = callee.body.alternatives.iter().any(|it| it.begins_with(index));
        let body = if is_recursive { self.left_loop(index)? } else { callee.body.clone() };
        let mut body = vec![Item::Group(Group { is_touched: true, ..body })];
        if !callee.has_code() {
            return Some(body);
        }
        if let Some(locals) = &callee.locals {
            body.insert(0, Leaf::action(locals.clone()).into());
            body = vec![Item::new(Repetition::Once, vec![body.into()])];
        }

        let actuals = call.leaf()?.actuals();
        let formals: Names = callee.formals.iter().map(Formal::variable).collect();
        let locals = &self.locals() | &Scope::of(actions).binds;
        let is_taken = |name: &&str| {
            locals.contains(name)
                || self.rule(self.owner).formals.iter().any(|it| it.variable() == *name)
        };
        let is_captured = Scope::of(&body).uses.difference(&formals).any(is_taken);
        let places: Names = actuals.iter().map(|actual| actual.code().text.as_str()).collect();
        if !self.setting.is_rust
            || is_captured
            || code::is_anchored(&body)
            || places.len() < actuals.len()
        {
            return None;
        }
        let mut declarations = Vec::new();
        for (formal, actual) in callee.formals.iter().zip(actuals) {
            declarations.extend(self.pass((formal, actual), &mut body, actuals, &locals, rest)?);
        }
        let declarations = declarations.into_iter().map(|code| Leaf::action(code).into());
        Some(declarations.chain(body).collect())
    }

    /// Makes `formal` mean `actual` in `body`, and gives the declaration if that takes one.
    fn pass(
        &self,
        (formal, actual): (&Formal, &Actual),
        body: &mut [Item],
        actuals: &[Actual],
        locals: &Names,
        rest: &[Item],
    ) -> Option<Option<String>> {
        let (name, ty, code) = (formal.variable(), &formal.ty.text, actual.code().text.as_str());
        let others = actuals.iter().filter(|it| !std::ptr::eq(*it, actual));
        let in_others: Names = others.flat_map(|it| code::mentions(&it.code().text)).collect();
        // With the same type, nothing is coerced, and inference finds what it found before.
        let is_own = |own: &Formal| {
            (own.variable(), &own.ty.text, own.is_output) == (code, ty, formal.is_output)
        };
        let is_handed_on = self.rule(self.owner).formals.iter().any(is_own)
            && !locals.contains(code)
            && name == formal.name.text;
        let is_apart = !in_others.contains(code) && !in_others.contains(name);
        match actual {
            Actual::Out(_) | Actual::Expression(_) if is_handed_on && is_apart => {
                rename(body, name, code).map(|()| None)
            }
            Actual::Let(_) if is_apart && code::is_variable(code) && most_uses(body, name) == 1 => {
                rename(body, name, code).map(|()| Some(format!("let {code}: {ty};")))
            }
            Actual::Expression(_) => {
                let is_free = !in_others.contains(name) && !Scope::of(rest).uses.contains(name);
                let is_plain = code::is_pure(code) && !ty.contains("impl ");
                let is_used = Scope::of(body).uses.contains(name);
                (is_free && is_plain && is_used)
                    .then(|| Some(format!("let {}: {ty} = {code};", formal.name.text)))
            }
            _ => None,
        }
    }

    /// The variables that the production at hand binds, anywhere in it.
    fn locals(&self) -> Names<'_> {
        fn collect<'a>(group: &'a Group, names: &mut Names<'a>) {
            for alternative in &group.alternatives {
                names.extend(Scope::of(&alternative.items).binds);
                alternative.items.iter().filter_map(Item::group).for_each(|it| collect(it, names));
            }
        }
        let Rule { locals, body, .. } = self.rule(self.owner);
        let mut names = locals.as_deref().map(code::bound_by).unwrap_or_default();
        collect(body, &mut names);
        names
    }
}

/// How often a way through `items` can name the variable. A loop counts twice.
fn most_uses(items: &[Item], name: &str) -> usize {
    let count = |code: &str| lexemes(code).filter(|it| it.text == name).count();
    let uses = |item: &Item| match item {
        Item::Group(group) => {
            let most = group.alternatives.iter().map(|it| most_uses(&it.items, name)).max();
            most.unwrap_or(0) << usize::from(group.is_loop())
        }
        Item::Leaf(leaf) => code::pieces(leaf).into_iter().map(count).sum(),
    };
    items.iter().map(uses).sum::<usize>().min(2)
}

fn rename(items: &mut [Item], old: &str, new: &str) -> Option<()> {
    if old == new {
        return Some(());
    }
    if code::all_names(items).contains(new) {
        return None;
    }
    rename_within(items, old, new)
}

fn rename_within(items: &mut [Item], old: &str, new: &str) -> Option<()> {
    for item in items {
        match item {
            Item::Group(group) => {
                let mut alternatives = group.alternatives.iter_mut();
                alternatives.try_for_each(|it| rename_within(&mut it.items, old, new))?;
            }
            Item::Leaf(leaf) if code::pieces(leaf).iter().any(|it| it.contains(old)) => {
                let renamed = match &leaf.kind {
                    Kind::Action(code) => {
                        let renamed = code::rename(code, old, new)?;
                        let text = format!("(.{}", leaf.text[2..].replacen(code, &renamed, 1));
                        Leaf { text, ..Leaf::action(renamed) }
                    }
                    Kind::Symbol { meaning, name, actuals } => {
                        let mut actuals = actuals.clone();
                        for actual in &mut actuals {
                            let it = actual.code_mut();
                            it.text = code::rename(&it.text, old, new)?;
                        }
                        Leaf::symbol(*meaning, name, actuals)
                    }
                    _ => return None,
                };
                *leaf = Rc::new(Leaf { origin: leaf.origin, ..renamed });
            }
            Item::Leaf(_) => {}
        }
    }
    Some(())
}
