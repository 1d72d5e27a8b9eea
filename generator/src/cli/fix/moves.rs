//! The rewrites that are worth trying on a fault. Each keeps the language of every production;
//! whether it helps is for the search to find.

use std::rc::Rc;

use super::editor::Editor;
use super::tree::{self, Alternative, Group, Item, Rules};
use super::verdict::Fault;
use crate::grammar::TokenSet;
use crate::syntax::Repetition;

/// What a rewrite does, in the order in which a report names several.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Method {
    DirectRecursion,
    Inlining,
    EmptyBody,
    Factoring,
    List,
    Recursion,
}

impl Method {
    pub fn name(self) -> &'static str {
        match self {
            Method::DirectRecursion => "left recursion made direct",
            Method::Inlining => "a call replaced by its body",
            Method::EmptyBody => "an empty choice removed",
            Method::Factoring => "a common start written once",
            Method::List => "a list restated",
            Method::Recursion => "a loop moved to a recursive production",
        }
    }
}

pub type Move = (Method, Rules);

impl Editor<'_> {
    pub fn moves(&self, fault: &Fault) -> Vec<Move> {
        let (path, mut moves) = (&fault.path[..], Vec::new());
        let group = self.rule(self.owner).body.at(path);
        let mut offer = |method, path: &[(usize, usize)], group: Option<Group>| {
            moves.extend(group.map(|group| (method, self.replace(path, group))));
        };
        let Some(token) = fault.tokens.iter().next() else {
            match group.repetition {
                Repetition::Once => {
                    offer(Method::EmptyBody, path, self.without_empty_operator(group))
                }
                _ => offer(Method::EmptyBody, path, self.without_empty(group)),
            }
            let is_needless = group.repetition == Repetition::Optional
                && !group.is_guarded()
                && group
                    .alternatives
                    .iter()
                    .all(|it| !self.is_nullable(&it.items) || self.is_plain(&it.items));
            let round =
                Group { repetition: Repetition::Once, ..group.with(group.alternatives.clone()) };
            offer(Method::EmptyBody, path, is_needless.then_some(round));
            return moves;
        };
        offer(Method::List, &[], self.left_loop(self.owner));
        offer(Method::List, &[], self.right_loop(&self.rule(self.owner).body));

        let token = &TokenSet::from_iter([token]);
        let factored = self.factor(&group.alternatives, token, fault.is_in_operators);
        offer(Method::Factoring, path, factored.map(|it| group.with(it)));
        let nullable = group.alternatives.iter().filter(|it| self.is_nullable(&it.items)).count();
        let is_operator = |it: &Alternative| path.is_empty() && it.begins_with(self.owner);
        if nullable > 1 && group.is_round() && !group.alternatives.iter().any(is_operator) {
            let option = Group { repetition: Repetition::Optional, ..group.clone() };
            let body = |it| group.with(vec![vec![Item::Group(it)].into()]);
            offer(Method::EmptyBody, path, self.without_empty(&option).map(body));
        }
        if nullable > 0 || !group.is_round() || fault.is_in_operators {
            self.meet_follow(path, token, &mut moves);
        }
        moves
    }

    /// Goes outwards from the group at `path`, to where `token` comes from.
    fn meet_follow(&self, path: &[(usize, usize)], token: &TokenSet, moves: &mut Vec<Move>) {
        let Some((&(place, at), outer)) = path.split_last() else {
            return moves.extend(self.inline_at_callers(token).map(|it| (Method::Inlining, it)));
        };
        let parent = self.rule(self.owner).body.at(outer);
        let (before, items) = parent.alternatives[place].items.split_at(at);
        let rewrite = |items: Vec<Item>| {
            let mut rules = self.rules.clone();
            let parent = tree::rule_mut(&mut rules, self.owner).body.at_mut(outer);
            parent.alternatives[place].items = [before, &items].concat();
            rules
        };
        let ends_here = self.is_nullable(&items[1..]);
        let is_loop_round = |group: &Group| {
            group.is_loop() && group.alternatives.iter().any(|it| self.can_begin(&it.items, token))
        };
        if self.can_begin(&items[1..], token) || items.len() > 1 && ends_here {
            moves.extend(self.absorb(items).map(|it| (Method::Factoring, rewrite(it))));
            for takes_all in [false, true] {
                moves.extend(
                    self.rotate(items, token, takes_all).map(|it| (Method::List, rewrite(it))),
                );
            }
        }
        if let Some((tail, call)) = self.recursive_tail(items)
            && (self.can_begin(&items[1..], token) || items[0].group().is_some_and(is_loop_round))
        {
            let mut rules = rewrite(vec![call]);
            rules.push(Some(Rc::new(tail)));
            moves.push((Method::Recursion, rules));
        }
        if ends_here {
            self.meet_follow(outer, token, moves);
        }
    }

    fn replace(&self, path: &[(usize, usize)], group: Group) -> Rules {
        let mut rules = self.rules.clone();
        *tree::rule_mut(&mut rules, self.owner).body.at_mut(path) = group;
        rules
    }
}
