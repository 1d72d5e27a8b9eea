//! Joins the conflicts of a choice that have a branch in common, and finds how many tokens of
//! lookahead settle them all.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use crate::analysis::Conflict;
use crate::analysis::lookahead::{Overlap, overlap};
use crate::analysis::stacks::Stacks;
use crate::grammar::{Choice, Grammar, StateId, TokenSet};

/// How many tops of stacks all the searches for a least k may visit together.
const WORK_FOR_ALL: usize = 20_000_000;

/// Branches of one choice that contend for tokens, directly or through each other.
pub struct Cause {
    pub choice: StateId,
    /// In rising order; at least two.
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
    let is_open = |index: usize| choice.branches[index].guard.is_none();
    branches.iter().copied().filter(move |&rival| {
        rival > branch && (Some(rival) == choice.exit() || is_open(branch) && is_open(rival))
    })
}

pub fn find(grammar: &Grammar, conflicts: &[Conflict], stacks: &mut Stacks) -> Vec<Cause> {
    let mut causes = Vec::new();
    for conflicts in conflicts.chunk_by(|one, other| one.choice == other.choice) {
        let choice = grammar[conflicts[0].choice].choice().expect("a conflict is at a choice");
        let mut joined = UnionFind::new(choice.branches.len());
        for conflict in conflicts {
            joined.union(conflict.earlier, conflict.later);
        }
        let mut groups: BTreeMap<usize, Vec<&Conflict>> = BTreeMap::new();
        for conflict in conflicts {
            groups.entry(joined.find_mut(conflict.earlier)).or_default().push(conflict);
        }
        let start = causes.len();
        causes.extend(groups.values().map(|group| cause(choice, group, stacks)));
        causes[start..].sort_by_key(|cause| cause.branches[0]);
    }
    causes
}

fn cause(choice: &Choice, conflicts: &[&Conflict], stacks: &mut Stacks) -> Cause {
    let mut branches: Vec<usize> = conflicts.iter().flat_map(|it| [it.earlier, it.later]).collect();
    branches.sort_unstable();
    branches.dedup();
    let mut tokens = TokenSet::default();
    conflicts.iter().for_each(|conflict| tokens.unite(&conflict.tokens));

    let target = |branch: usize| choice.branches[branch].target;
    let hardness = |it: &Overlap| (it.least_k.is_none(), it.tokens.len());
    let mut needs = Vec::new();
    let mut worst: Option<(usize, Overlap)> = None;
    for &branch in &branches {
        let own = stacks.at([target(branch)]);
        let others = stacks.at(rivals(choice, &branches, branch).map(target));
        let found = overlap(stacks, own, others, WORK_FOR_ALL);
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
    Cause {
        choice: conflicts[0].choice,
        branches,
        tokens,
        hardest: [branch, rival],
        overlap,
        needs,
    }
}
