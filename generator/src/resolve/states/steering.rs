//! Turns the items that steer a choice into the marker and the conditions of a branch.

use super::Builder;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{
    Alternative, Branch, Choice, Condition, Group, Guard, GuardKind, Repetition, StateId, Step,
    TokenSet,
};
use crate::resolve::markers;
use crate::resolve::precedence::Ranked;
use crate::source::Span;
use crate::syntax::{self, Item, ItemKind};

impl Builder<'_, '_> {
    /// The marker and the conditions that open an alternative. `prefer` stood before all of `items`.
    pub(super) fn head(
        &mut self,
        items: &[Item],
        mut prefer: Option<Span>,
        span: Span,
    ) -> (Option<Guard>, Vec<Condition>) {
        let (mut guard, mut ahead, mut conditions) = (None, None, Vec::new());
        for item in markers::head(items, self.names) {
            match (self.condition(item), self.marker(item, prefer.is_some())) {
                (Some(condition), _) => {
                    if let ItemKind::Ahead { is_negated: false, .. } = item.kind {
                        ahead = Some(Guard { kind: GuardKind::Ahead, span: item.span });
                    }
                    conditions.push(condition);
                }
                (None, Some(GuardKind::Prefer)) if guard.is_none() => prefer = Some(item.span),
                (None, Some(kind)) if guard.is_none() => {
                    guard = Some(Guard { kind, span: item.span })
                }
                _ => continue,
            }
            self.placed.insert((item.id, item.span.expansion));
        }
        let prefer = prefer.map(|span| Guard { kind: GuardKind::Prefer, span });
        // A guard asks whether any way through its piece fits, so no choice in it commits.
        let any_way = Guard { kind: GuardKind::Predict { prefers: true }, span };
        (guard.or(prefer).or(ahead).or(self.is_in_guard.then_some(any_way)), conditions)
    }

    /// The condition that `item` is, unless it opens a branch. A marker there is reported.
    pub(super) fn in_mid_sequence(&mut self, item: &Item) -> Option<Condition> {
        if self.placed.contains(&(item.id, item.span.expansion)) {
            return None;
        } else if let Some(condition) = self.condition(item) {
            return Some(condition);
        }
        self.diagnostics.push(match self.marker(item, false) {
            Some(marker) => {
                let message = format!("this {} begins no choice, and is ignored", marker.name());
                let help = "put it first in one of several alternatives, in an option or in a loop";
                Diagnostic::new(Code::MisplacedResolver, item.span, message).help(help)
            }
            None => {
                let message =
                    "this marker belongs at the start of an operator, in a left-recursive production";
                Diagnostic::new(Code::Misuse, item.span, message)
            }
        });
        None
    }

    /// A choice whose one empty branch has `condition`.
    pub(super) fn filter(
        &mut self,
        condition: Condition,
        item: &Item,
        next: StateId,
    ) -> (StateId, Group) {
        let (node, span) = (item.id, item.span);
        let branches = vec![Branch { conditions: vec![condition], ..Branch::plain(next, span) }];
        let choice = Choice { repetition: Repetition::Once, branches, looks_ahead: false };
        let state = self.add(Step::Choice(choice), span);
        (
            state,
            Group {
                choice: Some(state),
                alternatives: vec![Alternative {
                    node,
                    operator: None,
                    label: None,
                    items: Vec::new(),
                }],
            },
        )
    }

    fn marker(&self, item: &Item, prefers: bool) -> Option<GuardKind> {
        match &item.kind {
            ItemKind::Resolver(condition) => Some(GuardKind::Resolver(condition.clone())),
            ItemKind::Lookahead(tokens) => Some(GuardKind::Lookahead(*tokens)),
            ItemKind::LookaheadAny => Some(GuardKind::Predict { prefers }),
            _ => markers::steers(item, self.names).then_some(GuardKind::Prefer),
        }
    }

    fn condition(&mut self, item: &Item) -> Option<Condition> {
        match &item.kind {
            ItemKind::Resolver(code) => {
                let (index, value) = self.flags.test(self.owner?, code)?;
                Some(Condition::Flag { index, value, code: code.clone() })
            }
            ItemKind::Gap(gap) => Some(Condition::Gap(*gap)),
            ItemKind::Ahead { is_negated, alternatives } => {
                Some(self.ahead(alternatives, *is_negated, item.span))
            }
            _ => None,
        }
    }

    fn ahead(&mut self, piece: &[syntax::Alternative], is_negated: bool, span: Span) -> Condition {
        let was_in_guard = std::mem::replace(&mut self.is_in_guard, true);
        let end = self.add(Step::Return, span);
        let (start, _) =
            self.group(Repetition::Once, piece.iter().map(Ranked::plain).collect(), span, end);
        self.is_in_guard = was_in_guard;
        match self.single_tokens(start, end) {
            Some(tokens) => {
                self.states.truncate(end.index());
                self.fields.retain(|&state, _| state < end);
                Condition::Next { tokens, is_negated }
            }
            None => Condition::Ahead { start, is_negated },
        }
    }

    /// The tokens between `start` and `end`, if each way reads just one.
    fn single_tokens(&self, start: StateId, end: StateId) -> Option<TokenSet> {
        let (mut tokens, mut work) = (TokenSet::default(), vec![start]);
        while let Some(state) = work.pop() {
            match &self.states[state.index()].step {
                Step::Terminal { terminal, next, .. } if *next == end => tokens.insert(*terminal),
                Step::Choice(Choice { repetition: Repetition::Once, branches, .. })
                    if branches.iter().all(|branch| branch.conditions.is_empty()) =>
                {
                    work.extend(branches.iter().map(|branch| branch.target));
                }
                _ => return None,
            }
        }
        Some(tokens)
    }
}
