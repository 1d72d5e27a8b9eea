//! Finds the choices that one token cannot decide. The verdicts are Coco/R's.

use super::Sets;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Branch, Choice, Grammar, Repetition, StateId, Step, TokenSet};

/// Two branches of one choice that share tokens. The parser takes the `earlier`.
#[derive(Clone, Debug)]
pub struct Conflict {
    pub choice: StateId,
    pub earlier: usize,
    pub later: usize,
    pub tokens: TokenSet,
}

/// Gives the conflicts in the order of the source, and reports options and loops with a nullable
/// body. It passes over left-recursive productions, whose conflicts only repeat that error.
pub fn find(
    grammar: &Grammar,
    sets: &Sets,
    left_recursive: &[bool],
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Conflict> {
    let mut conflicts = Vec::new();
    for (id, choice) in grammar.choices() {
        if grammar[id].owner.is_some_and(|owner| left_recursive[owner.index()]) {
            continue;
        }
        let expected = |branch: &Branch| sets.expected(grammar, branch.target);
        let mut claims = Claims { choice: id, owners: Vec::new(), all: TokenSet::default() };
        for (index, branch) in choice.alternatives().iter().enumerate() {
            if branch.guard.is_none() {
                let tokens = expected(branch);
                claims.contest(index, &tokens, &mut conflicts);
                claims.add(index, tokens);
            }
        }
        let Some(exit) = choice.exit() else { continue };
        if let Some(branch) = nullable_alternative(grammar, sets, id, choice) {
            diagnostics.push(nullable_body(grammar, id, choice, branch));
            continue;
        }
        for (index, branch) in choice.alternatives().iter().enumerate() {
            if branch.guard.is_some() && !guards_exit(choice, branch) {
                claims.add(index, expected(branch));
            }
        }
        claims.contest(exit, &expected(&choice.branches[exit]), &mut conflicts);
    }
    conflicts.sort_by_key(|it| (grammar[it.choice].span, it.choice, it.earlier, it.later));
    conflicts
}

/// Whether the branch's guard also settles a conflict with leaving its option or loop. Coco/R
/// grants that to a resolver only where it stands before the whole body.
pub(super) fn guards_exit(choice: &Choice, branch: &Branch) -> bool {
    branch.resolver().is_none() || choice.alternatives().len() == 1 || branch.level > 0
}

/// Which branch was the first to want each token.
struct Claims {
    choice: StateId,
    owners: Vec<(usize, TokenSet)>,
    all: TokenSet,
}

impl Claims {
    fn add(&mut self, branch: usize, mut tokens: TokenSet) {
        tokens.subtract(&self.all);
        self.all.unite(&tokens);
        if !tokens.is_empty() {
            self.owners.push((branch, tokens));
        }
    }

    fn contest(&self, later: usize, wanted: &TokenSet, conflicts: &mut Vec<Conflict>) {
        if self.all.intersects(wanted) {
            let rivals = self.owners.iter().filter(|(_, owned)| owned.intersects(wanted));
            conflicts.extend(rivals.map(|(earlier, owned)| Conflict {
                choice: self.choice,
                earlier: *earlier,
                later,
                tokens: owned.intersection(wanted),
            }));
        }
    }
}

/// An alternative of an option or a loop that can be passed without reading a token.
pub fn nullable_alternative<'g>(
    grammar: &Grammar,
    sets: &Sets,
    id: StateId,
    choice: &'g Choice,
) -> Option<&'g Branch> {
    let end = match choice.repetition {
        Repetition::Repeated => id,
        _ => choice.branches[choice.exit()?].target,
    };
    let mut seen = std::collections::BTreeSet::new();
    choice.alternatives().iter().find(|branch| {
        let mut work = vec![branch.target];
        while let Some(state) = work.pop() {
            match &grammar[state].step {
                _ if state == end => return true,
                _ if !seen.insert(state) => {}
                Step::Call { callee, next, .. } if sets.is_nullable(grammar[*callee].entry) => {
                    work.push(*next);
                }
                Step::Choice(inner) => work.extend(inner.branches.iter().map(|it| it.target)),
                _ => {}
            }
        }
        false
    })
}

fn nullable_body(grammar: &Grammar, id: StateId, choice: &Choice, branch: &Branch) -> Diagnostic {
    let name = grammar[id].owner.map_or("", |owner| &grammar[owner].name.text);
    if branch.level > 0 {
        let message = format!("`{name}` is left-recursive and can derive itself: {name} → {name}");
        return Diagnostic::new(Code::LeftRecursion, branch.span, message)
            .label(branch.span, format!("all that follows `{name}` here can be empty"));
    }
    let (what, help) = match choice.repetition {
        Repetition::Repeated => ("loop", "make the body take at least one token"),
        _ => ("option", "drop the square brackets, or make the body take at least one token"),
    };
    let message = format!("the body of this {what} in `{name}` can be empty");
    Diagnostic::new(Code::NullableBody, grammar[id].span, message)
        .label(branch.span, "this can match no token at all")
        .note(format!("the parser enters the {what} only on a token that its body can begin with"))
        .help(help)
}
