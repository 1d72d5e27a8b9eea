//! What can be known of a resolved grammar, and what is wrong with it. Each analysis works on the
//! graph of states, without recursion, and ends on any grammar, also one with errors.

mod any;
mod conflicts;
mod decisions;
mod graph;
mod left_recursion;
pub mod lookahead;
pub mod masked;
mod neighbours;
mod resolvers;
mod rivals;
mod sets;
mod shortest;
pub mod stacks;
mod usefulness;

#[cfg(feature = "cli")]
pub use conflicts::nullable_alternative;
pub use conflicts::{Conflict, guards_exit};
pub use decisions::{Arm, Decision, Resolvers, Test, decide};
#[cfg(feature = "cli")]
pub use graph::propagate;
pub use graph::recursive_calls;
pub use lookahead::Lookaheads;
pub use neighbours::Neighbours;
pub use rivals::Rivals;
pub use sets::Sets;
pub use shortest::Shortest;
pub use stacks::Calls;

use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;

pub struct Analysis {
    pub shortest: Shortest,
    pub sets: Sets,
    pub calls: Calls,
    /// Not yet reported: explaining them is a stage of its own.
    pub conflicts: Vec<Conflict>,
    /// Those that `LOOKAHEAD(ANY)` settles, and that only an ambiguity makes worth a warning.
    pub predicted: Vec<Conflict>,
    /// Those that a flag leaves where it holds.
    pub filtered: Vec<Conflict>,
    pub rivals: Rivals,
    pub lookaheads: Lookaheads,
}

pub fn analyse(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) -> Analysis {
    let shortest = Shortest::new(grammar);
    let reachable = usefulness::check(grammar, &shortest, diagnostics);
    let left_recursive = left_recursion::check(grammar, &shortest, diagnostics);
    let any = any::sets(grammar, &shortest, diagnostics);
    let sets = Sets::new(grammar, &shortest, &reachable, any);
    let calls = Calls::new(grammar, &shortest, &reachable, &left_recursive);
    let rivals = Rivals::new(grammar, &sets, &reachable, &calls.callers);
    let conflicts::Conflicts { open: conflicts, predicted, filtered } =
        conflicts::find(grammar, &sets, &rivals, &left_recursive, diagnostics);
    resolvers::check(grammar, &sets, diagnostics);
    let lookaheads = lookahead::compute(grammar, &shortest, &sets, &calls, diagnostics);
    Analysis { shortest, sets, calls, conflicts, predicted, filtered, rivals, lookaheads }
}
