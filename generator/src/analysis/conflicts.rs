//! Finds the choices that one token cannot decide. The verdicts are Coco/R's.

use super::{Rivals, Sets};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{
    Branch, Choice, Grammar, Guard, GuardKind, Repetition, StateId, Step, TokenSet,
};
use crate::sorted::SortedSet;

/// Two branches of one choice that share tokens. The parser takes the `earlier`.
#[derive(Clone, Debug)]
pub struct Conflict {
    pub choice: StateId,
    pub earlier: usize,
    pub later: usize,
    pub tokens: TokenSet,
}

/// Each list is in the order of the source.
#[derive(Default)]
pub struct Conflicts {
    pub open: Vec<Conflict>,
    pub predicted: Vec<Conflict>,
    pub filtered: Vec<Conflict>,
}

/// Also reports options and loops with a nullable body. It passes over left-recursive productions,
/// whose conflicts only repeat that error.
pub fn find(
    grammar: &Grammar,
    sets: &Sets,
    rivals: &Rivals,
    left_recursive: &[bool],
    diagnostics: &mut Vec<Diagnostic>,
) -> Conflicts {
    let mut all = Conflicts::default();
    for (id, choice) in grammar.choices() {
        if grammar[id].is_in_guard || grammar[id].owner.is_some_and(|it| left_recursive[it.index()])
        {
            continue;
        }
        let nullable = nullable_alternative(grammar, sets, id, choice);
        diagnostics.extend(nullable.map(|branch| nullable_body(grammar, id, choice, branch)));
        let count =
            if nullable.is_some() { choice.alternatives().len() } else { choice.branches.len() };
        for mut conflict in contests(grammar, sets, id, choice, count) {
            let (earlier, later) =
                (&choice.branches[conflict.earlier], &choice.branches[conflict.later]);
            if rivals.are_narrowed(grammar, id, earlier) {
                conflict.tokens =
                    conflict.tokens.intersection(&rivals.wanted(grammar, sets, earlier, later));
            }
            if conflict.tokens.is_empty() {
                continue;
            } else if choice.predicts(earlier) {
                all.predicted.push(conflict);
            } else if earlier.has_flag() {
                all.filtered.push(conflict);
            } else {
                all.open.push(conflict);
            }
        }
    }
    for conflicts in [&mut all.open, &mut all.predicted, &mut all.filtered] {
        conflicts.sort_by_key(|it| (grammar[it.choice].span, it.choice, it.earlier, it.later));
    }
    all
}

/// The pairs among the first `count` branches that share tokens, unless a marker names the winner.
fn contests(
    grammar: &Grammar,
    sets: &Sets,
    id: StateId,
    choice: &Choice,
    count: usize,
) -> Vec<Conflict> {
    let mut conflicts = Vec::new();
    let mut claims = Claims {
        choice: id,
        owners: Vec::new(),
        all: TokenSet::default(),
        taken: TokenSet::default(),
    };
    for (index, branch) in choice.branches[..count].iter().enumerate() {
        if Some(index) == choice.exit() {
            for (index, branch) in choice.alternatives().iter().enumerate() {
                if !guards_exit(choice, branch) {
                    claims.add(index, branch, sets.wanted(grammar, branch));
                }
            }
        }
        let (tokens, marker) =
            (sets.wanted(grammar, branch), branch.guard.as_ref().map(|it| &it.kind));
        // A marker that an earlier branch forestalls is reported as misplaced.
        let is_unmarked = matches!(marker, None | Some(GuardKind::Ahead));
        let is_reported =
            |earlier: usize| is_unmarked || choice.predicts(&choice.branches[earlier]);
        conflicts.extend(claims.contest(index, &tokens).filter(|it| is_reported(it.earlier)));
        if matches!(marker, None | Some(GuardKind::Predict { prefers: false })) {
            claims.add(index, branch, tokens);
        }
    }
    conflicts
}

/// Whether the branch's guard also settles a conflict with leaving its option or loop. Coco/R
/// grants that to a resolver only where it stands before the whole body.
pub fn guards_exit(choice: &Choice, branch: &Branch) -> bool {
    branch.resolver().is_none() || choice.alternatives().len() == 1 || branch.level > 0
}

/// Which branch was the first to want each token.
struct Claims {
    choice: StateId,
    owners: Vec<(usize, TokenSet)>,
    all: TokenSet,
    /// Those that a branch without flags, guards and `LOOKAHEAD(ANY)` wants.
    taken: TokenSet,
}

impl Claims {
    fn add(&mut self, index: usize, branch: &Branch, mut tokens: TokenSet) {
        tokens.subtract(&self.taken);
        self.all.unite(&tokens);
        let looks_ahead =
            matches!(branch.guard, Some(Guard { kind: GuardKind::Predict { .. }, .. }));
        if !branch.is_filtered() && !looks_ahead {
            self.taken.unite(&tokens);
        }
        if !tokens.is_empty() {
            self.owners.push((index, tokens));
        }
    }

    fn contest(&self, later: usize, wanted: &TokenSet) -> impl Iterator<Item = Conflict> {
        let owners = if self.all.intersects(wanted) { &self.owners[..] } else { &[] };
        owners.iter().filter(|(_, owned)| owned.intersects(wanted)).map(move |(earlier, owned)| {
            let tokens = owned.intersection(wanted);
            Conflict { choice: self.choice, earlier: *earlier, later, tokens }
        })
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
    let mut seen = SortedSet::default();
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
