//! Rewrites for a group that contends with what follows it. They bring that into the group, or
//! the group to it, and turn lists round: `{ a "," } a` becomes `a { "," a }`.

use super::code::{self, Scope};
use super::editor::Editor;
use super::factor::Split;
use super::tree::{self, Alternative, Group, Item, Leaf, Meaning, Rule, Rules};
use crate::grammar::TokenSet;
use crate::syntax::Repetition;

impl Editor<'_> {
    /// Moves into the group that `items` begin with the next item that reads, or else all the rest.
    pub fn absorb(&self, items: &[Item]) -> Option<Vec<Item>> {
        let (Item::Group(group), rest) = items.split_first()? else { return None };
        let (taken, left) = rest.split_at(self.next_part(rest)?);
        if group.is_loop() || group.is_guarded() || code::is_anchored(items) {
            return None;
        }
        let mut alternatives = Vec::new();
        for alternative in &group.alternatives {
            if !self.can_join(&alternative.items, taken) {
                return None;
            }
            alternatives.push(alternative.with([&alternative.items, taken].concat()));
        }
        alternatives.extend((!group.is_round()).then(|| taken.to_vec().into()));
        let joined = Group { repetition: Repetition::Once, ..group.with(alternatives) };
        Some([&[Item::Group(joined)], left].concat())
    }

    /// How many items can go into a block of their own: up to the first that reads, or else all.
    fn next_part(&self, items: &[Item]) -> Option<usize> {
        let reads = |item: &Item| item.leaf().is_none_or(|leaf| leaf.meaning().is_some());
        let length = items.iter().position(reads)? + 1;
        if Alternative::from(items.to_vec()).is_guarded() {
            return None;
        }
        let is_closed = Scope::of(&items[..length]).binds.is_empty()
            && (self.setting.is_rust || !items[..length].iter().any(Item::is_action));
        Some(if is_closed { length } else { items.len() })
    }

    /// For `items` that begin with a loop: `{ a x | b } ( a y | z )` is
    /// `{ b } ( a { x { b } a } ( y | x { b } z ) | z )`.
    pub fn rotate(&self, items: &[Item], tokens: &TokenSet, takes_all: bool) -> Option<Vec<Item>> {
        let (Item::Group(group), rest) = items.split_first()? else { return None };
        let length = self.next_part(rest)?;
        if takes_all && length == rest.len() {
            return None;
        }
        let (taken, left) = rest.split_at(if takes_all { rest.len() } else { length });
        if !group.is_loop() || group.is_guarded() || code::is_anchored(items) {
            return None;
        }
        let mut lists = [group.alternatives.clone(), vec![taken.to_vec().into()]];
        let Split { start, rests } = self.align(&mut lists, tokens)?;
        let mut parts = [Vec::new(), Vec::new()];
        for ((list, place), rest) in rests.into_iter().rev() {
            lists[list].remove(place);
            // What the start binds no longer reaches the rest of its round.
            if !Scope::of(&start).binds.is_disjoint(&Scope::of(&rest.items).uses) {
                return None;
            }
            parts[list].insert(0, rest);
        }
        let ([b, z], [x, y]) = (lists, parts);
        let has_actions = |it: &Alternative| it.items.iter().any(Item::is_action);
        if !self.setting.is_rust && (start.iter().any(Item::is_action) || y.iter().any(has_actions))
        {
            return None;
        }

        let round = |alternatives| Item::new(Repetition::Once, alternatives);
        let b = Vec::from_iter((!b.is_empty()).then(|| Item::new(Repetition::Repeated, b)));
        let (a, x) = (vec![round(vec![start.into()])], vec![round(x)]);
        let mut ends = y;
        if !z.is_empty() {
            ends.push([&x[..], &b, &[round(z.clone())]].concat().into());
        }
        let again = Item::Group(group.with(vec![[&x[..], &b, &a].concat().into()]));
        let ways = [vec![[&a[..], &[again, round(ends)]].concat().into()], z].concat();
        Some([&b[..], &[round(ways)], left].concat())
    }

    /// Makes a production of `items`, which begin with a loop: `{ a } b` is `Rest = a Rest | b`.
    /// Gives it, and its call.
    pub fn recursive_tail(&self, items: &[Item]) -> Option<(Rule, Item)> {
        let (Item::Group(group), rest) = items.split_first()? else { return None };
        let has_code = tree::leaves(items).iter().any(|leaf| leaf.has_code());
        let is_guarded = group.is_guarded() || Alternative::from(rest.to_vec()).is_guarded();
        if !group.is_loop() || has_code || is_guarded {
            return None;
        }
        let (mut rule, call) = self.new_rule();
        let again = |it: &Alternative| it.with([&it.items, std::slice::from_ref(&call)].concat());
        rule.body.alternatives = group.alternatives.iter().map(again).collect();
        rule.body.alternatives.push(rest.to_vec().into());
        Some((rule, call))
    }

    /// An empty production that is named after the one at hand, and a call of it.
    pub fn new_rule(&self) -> (Rule, Item) {
        let parent = self.rule(self.owner).parent.unwrap_or(self.owner);
        let stem = self.rules[parent].as_ref().map_or(&self.rule(self.owner).name, |it| &it.name);
        let is_free = |name: &String| {
            !self.setting.token_names.contains(name)
                && tree::each(self.rules).all(|(_, rule)| rule.name != *name)
        };
        let numbers = [String::new()].into_iter().chain((2..).map(|it: usize| it.to_string()));
        let name = numbers.map(|number| format!("{stem}Rest{number}")).find(is_free);
        let name = name.expect("there is no end of names");
        let call = Leaf::symbol(Meaning::Call(self.rules.len()), &name, Vec::new()).into();
        let body = Group {
            id: 0,
            repetition: Repetition::Once,
            alternatives: Vec::new(),
            brackets: None,
            is_touched: true,
        };
        let looks_ahead = self.rule(self.owner).looks_ahead;
        (Rule { parent: Some(parent), looks_ahead, ..Rule::new(name, body) }, call)
    }

    /// Inlines the production at hand wherever one of `tokens` can follow its call.
    pub fn inline_at_callers(&self, tokens: &TokenSet) -> Option<Rules> {
        let mut rules = self.rules.clone();
        let is_caller = |&(index, rule): &(usize, &Rule)| {
            index != self.owner && rule.callees().any(|callee| callee == self.owner)
        };
        let mut count = 0;
        for (owner, caller) in tree::each(self.rules).filter(is_caller) {
            let (editor, mut body) = (Editor { owner, ..*self }, caller.body.clone());
            let is_followed = self.sets[owner].follow.intersects(tokens)
                || caller
                    .body
                    .alternatives
                    .iter()
                    .any(|it| it.begins_with(owner) && self.can_begin(&it.items[1..], tokens));
            let inlined = editor.inline_before(self.owner, &mut body, tokens, is_followed)?;
            if inlined > 0 {
                tree::rule_mut(&mut rules, owner).body = body;
            }
            count += inlined;
        }
        (count > 0).then_some(rules)
    }

    /// `is_followed` says whether one of `tokens` can follow the group. Gives the number of calls.
    fn inline_before(
        &self,
        callee: usize,
        group: &mut Group,
        tokens: &TokenSet,
        is_followed: bool,
    ) -> Option<usize> {
        let is_followed = is_followed
            || group.is_loop()
                && group.alternatives.iter().any(|it| self.can_begin(&it.items, tokens));
        let mut count = 0;
        for alternative in &mut group.alternatives {
            for at in (0..alternative.items.len()).rev() {
                let (item, rest) = alternative.items[at..].split_first_mut()?;
                let is_followed =
                    self.can_begin(rest, tokens) || is_followed && self.is_nullable(rest);
                if let Item::Group(inner) = item {
                    count += self.inline_before(callee, inner, tokens, is_followed)?;
                } else if is_followed && item.callee() == Some(callee) {
                    let body = self.inline(&[], item, rest)?;
                    alternative.items.splice(at..=at, body);
                    count += 1;
                }
            }
        }
        Some(count)
    }
}
