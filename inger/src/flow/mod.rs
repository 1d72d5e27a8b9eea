//! What can be known from a function's edges alone. Each analysis takes near-linear time,
//! ignores the blocks that cannot be reached, and holds until an edge changes.

mod dominators;
mod graph;
mod lists;
mod loops;

pub use dominators::{Dominators, Visit};
pub use graph::{Graph, Incoming, reverse_postorder, sort_blocks};
pub use lists::Lists;
pub use loops::{LoopId, Loops};
