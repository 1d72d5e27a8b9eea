//! Names what a grammar says and its LR tables leave aside. All of it only ever takes trees away,
//! so a proof that the rules are unambiguous holds with it too.

use std::collections::BTreeSet;

use super::Automata;
use crate::explain::list;
use crate::grammar::{Condition, GuardKind, Step};

impl Automata<'_> {
    /// A sentence, unless the rules are all that there is.
    pub fn left_aside(&self) -> Option<String> {
        let grammar = self.bnf.grammar;
        let reached = BTreeSet::from_iter(&self.bnf.productions);
        let mut found = BTreeSet::new();
        for state in &grammar.states {
            if state.owner.is_none_or(|owner| !reached.contains(&owner)) {
                continue;
            }
            if matches!(state.step, Step::Call { level: 1.., .. }) {
                found.insert("the ranks of operators");
            }
            if state.choice().is_some_and(|choice| choice.looks_ahead) {
                found.insert("`LOOKAHEAD`");
            }
            for branch in state.choice().iter().flat_map(|choice| &choice.branches) {
                found.extend(branch.guard.as_ref().map(|guard| match guard.kind {
                    GuardKind::Resolver(_) => "resolvers",
                    GuardKind::Lookahead(_) | GuardKind::Predict { .. } => "`LOOKAHEAD`",
                    GuardKind::Prefer => "`PREFER`",
                    GuardKind::Ahead => "guards",
                }));
                found.extend(branch.conditions.iter().map(|condition| match condition {
                    Condition::Flag { .. } => "flags",
                    _ => "guards",
                }));
            }
        }
        let mut found: Vec<String> = found.into_iter().rev().map(str::to_owned).collect();
        if reached.len() < grammar.productions.len() {
            let start = &grammar[self.bnf.productions[0]].name.text;
            found.push(format!("the productions that `{start}` does not reach"));
        }
        (!found.is_empty()).then(|| format!("Left aside: {}.", list(found, "and")))
    }
}
