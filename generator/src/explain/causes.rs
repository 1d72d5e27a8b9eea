//! Joins the conflicts of a choice that have a branch in common, and finds how many tokens of
//! lookahead settle them all.

use crate::analysis::lookahead::{Overlap, overlap_on};
use crate::analysis::stacks::Stacks;
use crate::analysis::{Conflict, guards_exit};
use crate::digraph;
use crate::grammar::{Choice, Grammar, GuardKind, StateId, TokenSet};
use crate::sorted::{SortedMap, SortedSet};

/// How many tops of stacks all the searches for a least k may visit together.
const WORK_FOR_ALL: usize = 20_000_000;

/// Branches of one choice that contend for tokens, directly or through each other.
pub struct Contest {
    pub choice: StateId,
    /// In rising order; at least two.
    pub branches: Vec<usize>,
    pub tokens: TokenSet,
}

/// A contest, with what lookahead can do for it.
pub struct Cause {
    pub choice: StateId,
    pub branches: Vec<usize>,
    pub tokens: TokenSet,
    /// The two branches that are the hardest to tell apart.
    pub hardest: [usize; 2],
    /// Theirs, so its least k settles all the branches. It holds at least one token.
    pub overlap: Overlap,
    /// The branches that need a guard, each with the least k for a `LOOKAHEAD` on it.
    pub needs: Vec<(usize, Option<usize>)>,
}

/// The later ones of `branches` that are in conflict with `branch` wherever they share a token.
pub fn rivals<'a>(
    choice: &'a Choice,
    branches: &'a [usize],
    branch: usize,
) -> impl Iterator<Item = usize> + 'a {
    let marker = |index: usize| choice.branches[index].guard.as_ref().map(|it| &it.kind);
    let is_open = matches!(marker(branch), None | Some(GuardKind::Predict { prefers: false }));
    let predicts = choice.predicts(&choice.branches[branch]);
    let later = branches.iter().copied().filter(move |&rival| rival > branch);
    later.filter(move |&rival| match marker(rival) {
        _ if Some(rival) == choice.exit() => {
            is_open || !guards_exit(choice, &choice.branches[branch])
        }
        None | Some(GuardKind::Ahead) => is_open,
        Some(_) => is_open && predicts,
    })
}

/// Joins `conflicts`, which are sorted by their choices.
pub fn contests(grammar: &Grammar, conflicts: &[Conflict]) -> Vec<Contest> {
    let mut contests = Vec::new();
    for conflicts in conflicts.chunk_by(|one, other| one.choice == other.choice) {
        let choice = conflicts[0].choice;
        let count = grammar[choice].choice().expect("a conflict is at a choice").branches.len();
        let joined = digraph::joined(count, conflicts.iter().map(|it| (it.earlier, it.later)));
        let mut groups: SortedMap<usize, (SortedSet<usize>, TokenSet)> = SortedMap::default();
        for conflict in conflicts {
            let (branches, tokens) = groups.entry(joined[conflict.earlier]).or_default();
            branches.extend([conflict.earlier, conflict.later]);
            tokens.unite(&conflict.tokens);
        }
        for (branches, tokens) in groups.into_values() {
            contests.push(Contest { choice, branches: Vec::from_iter(branches), tokens });
        }
    }
    contests
}

/// Finds how many tokens settle a contest.
pub fn cause(grammar: &Grammar, contest: Contest, stacks: &mut Stacks) -> Cause {
    let Contest { choice: id, branches, tokens } = contest;
    let choice = grammar[id].choice().expect("a conflict is at a choice");
    let target = |branch: usize| choice.branches[branch].target;
    let hardness = |it: &Overlap| (it.least_k.is_none(), it.tokens.len());
    let mut needs = Vec::new();
    let mut worst: Option<(usize, Overlap)> = None;
    for &branch in &branches {
        let own = stacks.at([target(branch)]);
        let others = stacks.at(rivals(choice, &branches, branch).map(target));
        let found = overlap_on(stacks, &tokens, [own, others], WORK_FOR_ALL);
        if !found.tokens.is_empty() {
            needs.push((branch, found.least_k));
            if worst.as_ref().is_none_or(|(_, worst)| hardness(&found) > hardness(worst)) {
                worst = Some((branch, found));
            }
        }
    }
    let (branch, overlap) = worst.expect("branches in conflict share a token");
    let rival = rivals(choice, &branches, branch)
        .find(|&rival| stacks.can_read(target(rival), &overlap.tokens))
        .expect("the tokens are those of a rival");
    Cause { choice: id, branches, tokens, hardest: [branch, rival], overlap, needs }
}
