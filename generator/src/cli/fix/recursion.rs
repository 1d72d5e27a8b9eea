//! Rewrites of recursion and of emptiness: indirect left recursion becomes direct, recursion at
//! either end becomes a loop, and the body of an option or a loop comes to take a token.

use std::collections::{BTreeMap, BTreeSet};

use super::code::{self, Scope};
use super::editor::Editor;
use super::factor::receive;
use super::tree::{self, Alternative, Group, Item, Leaf, Rules};
use crate::syntax::{Actual, Repetition};

/// How many items may be opened in one production.
const MOST_OPENINGS: usize = 200;
/// Each production of a cycle can multiply the size of the next, so together they may grow only by this.
const GROWTH: usize = 2000;

impl Editor<'_> {
    /// The productions that both begin the one at hand and can begin with it; that one first.
    pub fn cycle(&self) -> Vec<usize> {
        let mut cycle = self.left_corners(self.owner);
        let mut callers: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for &caller in &cycle {
            let alternatives = self.rule(caller).body.alternatives.iter();
            let callees = alternatives.flat_map(|it| self.leading_calls(&it.items));
            callees.for_each(|callee| callers.entry(callee).or_default().push(caller));
        }
        let back = tree::closure([self.owner], |it| callers.get(&it).cloned().unwrap_or_default());
        let back = BTreeSet::from_iter(back);
        cycle.retain(|it| back.contains(it));
        cycle
    }

    /// Paull's method: in the order of a cycle, each production loses the calls of earlier ones that
    /// it begins with. The one at hand comes last, so that on a simple cycle only it changes.
    pub fn make_direct(&self) -> Option<Rules> {
        let mut cycle = self.cycle();
        cycle.rotate_left(1);
        let mut rules = self.rules.clone();
        let (mut earlier, mut room) = (BTreeSet::new(), GROWTH);
        for owner in cycle {
            earlier.insert(owner);
            let editor = Editor { rules: &rules, owner, ..*self };
            let body = &editor.rule(owner).body;
            let largest = tree::size(&body.alternatives) + room;
            let alternatives = editor.expose(body.alternatives.clone(), &earlier, largest)?;
            room = largest.checked_sub(tree::size(&alternatives))?;
            if alternatives != body.alternatives {
                tree::rule_mut(&mut rules, owner).body = body.with(alternatives);
            }
        }
        Some(rules)
    }

    /// Opens first items until none of `earlier` can come first, but for a direct left call.
    fn expose(
        &self,
        mut alternatives: Vec<Alternative>,
        earlier: &BTreeSet<usize>,
        largest: usize,
    ) -> Option<Vec<Alternative>> {
        let hides =
            |items: &[Item]| self.leading_calls(items).iter().any(|it| earlier.contains(it));

        for _ in 0..MOST_OPENINGS {
            if tree::size(&alternatives) > largest {
                return None;
            }
            let is_hiding = |it: &Alternative| !it.begins_with(self.owner) && hides(&it.items);
            let Some(place) = alternatives.iter().position(is_hiding) else {
                return self.untangle(alternatives, hides);
            };
            let alternative = &alternatives[place];
            let opened = match alternative.items[alternative.head()?].callee() == Some(self.owner) {
                true => vec![self.delay(alternative)?],
                false => self.open(alternative, hides)?,
            };
            alternatives.splice(place..=place, opened);
        }
        None
    }

    /// Drops an alternative `A = A`. It fails for a production that can be empty, and so begins with
    /// what its operators begin with, if that hides more left recursion.
    fn untangle(
        &self,
        mut alternatives: Vec<Alternative>,
        hides: impl Fn(&[Item]) -> bool,
    ) -> Option<Vec<Alternative>> {
        let is_idle = |it: &Alternative| it.begins_with(self.owner) && it.items.len() == 1;
        if alternatives.iter().any(is_idle) && self.is_inert(self.owner) {
            alternatives.retain(|it| !is_idle(it));
        }
        let is_tangled = |it: &Alternative| it.begins_with(self.owner) && hides(&it.items[1..]);
        let is_nullable = self.sets[self.owner].is_nullable;
        (!is_nullable || !alternatives.iter().any(is_tangled)).then_some(alternatives)
    }

    /// The body of a left-recursive production as its operands, and a loop of its operators.
    pub fn left_loop(&self, index: usize) -> Option<Group> {
        let rule = self.rule(index);
        let (operators, operands): (Vec<_>, Vec<_>) =
            rule.body.alternatives.iter().cloned().partition(|it| it.begins_with(index));
        let is_ranked = !rule.precedence(index).is_empty() && !self.is_inert(index);
        let has_marker = |it: &Alternative| it.items.iter().any(Item::is_marker);
        if operators.is_empty()
            || operands.is_empty()
            || is_ranked
            || operators.iter().any(has_marker)
        {
            return None;
        }
        let mut rounds = Vec::new();
        for operator in operators {
            let (call, rest) = operator.items.split_first()?;
            let outputs = || rule.formals.iter().zip(call.leaf().map_or(&[][..], Leaf::actuals));
            // The outputs so far are in the production's own variables, which this round sets anew.
            let is_clear = outputs().filter(|it| it.0.is_output).all(|(formal, actual)| {
                let names = code::mentions(&actual.code().text);
                let is_own =
                    matches!(actual, Actual::Out(place) if place.text == formal.variable());
                is_own || rule.outputs().all(|output| !names.contains(output))
            });
            let is_kept = rule.outputs().all(|output| !Scope::of(rest).binds.contains(output));
            if !is_clear || !is_kept || code::is_anchored(rest) {
                return None;
            }
            if !self.setting.is_rust && rule.has_code() {
                return None;
            }
            let statements = outputs().filter(|it| it.0.is_output);
            let statements: Vec<_> = statements
                .filter_map(|(formal, actual)| receive(actual, formal.variable()))
                .collect();
            let receiver =
                (!statements.is_empty()).then(|| Leaf::action(statements.join(" ")).into());
            if receiver.is_some() && operator.is_guarded() {
                return None;
            }
            rounds.push(operator.with([receiver.as_slice(), rest].concat()));
        }
        let parts =
            vec![Item::new(Repetition::Once, operands), Item::new(Repetition::Repeated, rounds)];
        Some(rule.body.with(vec![parts.into()]))
    }

    /// `A = x A | y` is `{ x } y`, and `A = x [ y A ]` is `x { y x }`.
    pub fn right_loop(&self, body: &Group) -> Option<Group> {
        let rule = self.rule(self.owner);
        if !rule.formals.is_empty() || rule.locals.is_some() || body.is_guarded() {
            return None;
        }
        let shorten = |it: &Alternative| {
            let (last, start) = it.items.split_last()?;
            let is_round = last.callee() == Some(self.owner) && !it.begins_with(self.owner);
            let is_movable =
                self.can_join(start, std::slice::from_ref(last)) && !code::is_anchored(start);
            (is_round && is_movable && !it.is_guarded()).then(|| it.with(start.to_vec()))
        };
        if let Some(only) = body.only() {
            let (Item::Group(option), start) = only.items.split_last()? else { return None };
            let links: Vec<_> = option.alternatives.iter().map(shorten).collect::<Option<_>>()?;
            let is_apart =
                |it: &Alternative| Scope::of(start).binds.is_disjoint(&Scope::of(&it.items).uses);
            let is_movable = links.iter().all(is_apart) && self.can_join(start, &only.items);
            if option.repetition != Repetition::Optional || !is_movable {
                return None;
            }
            let round = [&[Item::new(Repetition::Once, links)], start].concat();
            let again =
                Group { repetition: Repetition::Repeated, ..option.with(vec![round.into()]) };
            return Some(body.with(vec![[start, &[Item::Group(again)]].concat().into()]));
        }
        let alternatives = body.alternatives.iter();
        let rounds: Vec<_> = alternatives.clone().filter_map(shorten).collect();
        let ends: Vec<_> = alternatives.filter(|it| shorten(it).is_none()).cloned().collect();
        let has_operators = ends.iter().any(|it| it.begins_with(self.owner));
        if rounds.is_empty() || ends.is_empty() || has_operators {
            return None;
        }
        let parts =
            vec![Item::new(Repetition::Repeated, rounds), Item::new(Repetition::Once, ends)];
        Some(body.with(vec![parts.into()]))
    }

    /// The same alternatives, with no operator that can be empty: `A = A [ x ] | y` is `A x | y`.
    pub fn without_empty_operator(&self, group: &Group) -> Option<Group> {
        let mut alternatives = Vec::new();
        for alternative in &group.alternatives {
            match alternative.items.split_first() {
                Some((call, rest))
                    if call.callee() == Some(self.owner) && self.is_nullable(rest) =>
                {
                    if !self.is_plain(&alternative.items) {
                        return None;
                    }
                    // Operators repeat, so they are the alternatives of a loop.
                    let rounds = group.with(vec![rest.to_vec().into()]);
                    let rounds =
                        self.without_empty(&Group { repetition: Repetition::Repeated, ..rounds })?;
                    let rounds = rounds.alternatives.into_iter().filter(|it| !it.items.is_empty());
                    alternatives.extend(
                        rounds.map(|it| alternative.with([vec![call.clone()], it.items].concat())),
                    );
                }
                _ => alternatives.push(alternative.clone()),
            }
        }
        Some(group.with(alternatives))
    }

    /// The same option or loop, with no alternative that can be empty.
    pub fn without_empty(&self, group: &Group) -> Option<Group> {
        let mut alternatives = group.alternatives.clone();
        for _ in 0..MOST_OPENINGS {
            let Some(place) = alternatives.iter().position(|it| self.is_nullable(&it.items)) else {
                return Some(match alternatives.is_empty() {
                    true => Group {
                        repetition: Repetition::Once,
                        ..group.with(vec![Alternative::default()])
                    },
                    false => group.with(alternatives),
                });
            };
            let alternative = &alternatives[place];
            if !self.is_plain(&alternative.items) {
                return None;
            }
            let opened = match &alternative.items[..] {
                [] => Vec::new(),
                // A loop can go round once for each of them.
                [Item::Group(inner)] if group.is_loop() => inner.alternatives.clone(),
                items @ [_, _, ..] if group.is_loop() => {
                    items.iter().map(|item| vec![item.clone()].into()).collect()
                }

                _ => self.open(alternative, |_| false)?,
            };
            alternatives.splice(place..=place, opened);
        }
        None
    }
}
