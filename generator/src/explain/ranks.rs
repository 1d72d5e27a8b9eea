//! Finds an operand that has no rank although an operator of its own production can follow it. It
//! takes every operator, so that `a like b and c` becomes `a like (b and c)`; `PREFER` would only
//! silence that.

use rustc_hash::FxHashSet;

use super::Cause;
use crate::analysis::Analysis;
use crate::grammar::{Grammar, Item, StateId, Step};

pub struct LostRank {
    /// The call of the operand.
    pub operand: StateId,
    pub reason: Reason,
    /// The operator that an `ABOVE` before it should name, as a branch of the conflict's choice.
    pub operator: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    /// As the second `E` in `E = E "like" E [ "escape" name ]`.
    NotLast,
    /// As in `E = Not | E '&' E.  Not = '!' E.`
    OtherProduction,
}

/// `suspect` is looked at first.
pub fn find(
    grammar: &Grammar,
    analysis: &Analysis,
    cause: &Cause,
    suspect: Option<StateId>,
) -> Option<LostRank> {
    let (choice, owner) = (grammar[cause.choice].choice()?, grammar[cause.choice].owner?);
    let operators =
        grammar[owner].operators.as_ref().filter(|it| it.choice == Some(cause.choice))?;
    if cause.branches.last().copied() != choice.exit() {
        return None;
    }
    let mut seen = FxHashSet::default();
    let mut callers = suspect.iter().chain(&analysis.calls.callers[owner.index()]).copied();
    let operand = callers.find(|&call| match grammar[call].step {
        Step::Call { callee, level: 0, next } if callee == owner => {
            leads_to(grammar, analysis, [next, cause.choice], &mut seen)
        }
        _ => false,
    })?;
    if grammar[operand].owner != Some(owner) {
        let (reason, operator) = (Reason::OtherProduction, cause.branches[0]);
        return Some(LostRank { operand, reason, operator });
    }

    // Its own operator, or for a prefix the first that is written after it.
    let mut alternatives = operators.alternatives.iter().chain(&grammar[owner].body.alternatives);
    let own = alternatives.find(|it| Item::states(&it.items).contains(&operand))?;
    let operator = operators.alternatives.partition_point(|it| it.node < own.node);
    let operator = operator.min(operators.alternatives.len() - 1);
    Some(LostRank { operand, reason: Reason::NotLast, operator })
}

/// Whether a parser can get from `start` to `goal` without reading. It avoids what it has `seen`.
fn leads_to(
    grammar: &Grammar,
    analysis: &Analysis,
    [start, goal]: [StateId; 2],
    seen: &mut FxHashSet<StateId>,
) -> bool {
    let mut work = vec![start];
    while let Some(state) = work.pop() {
        match (&grammar[state].step, grammar[state].owner) {
            _ if state == goal => return true,
            _ if !seen.insert(state) => {}
            (Step::Return, Some(owner)) => {
                work.extend(
                    analysis.calls.callers[owner.index()]
                        .iter()
                        .filter_map(|&it| grammar[it].next()),
                );
            }
            _ => work.extend(analysis.shortest.skips(grammar, state)),
        }
    }
    false
}
