//! Loop rotation: a loop that tests at its top is entered through a copy of that test, so that the
//! original stands at the bottom and each round takes one jump. It runs while variables are still
//! in memory: no value of the test is used elsewhere then, and a copy needs no repairs.

use rustc_hash::FxHashMap;

use super::Context;
use crate::flow::{Dominators, Graph, LoopId, Loops};
use crate::ir::{BlockId, Exit, Function};

/// The most instructions of a test that is copied, loads of variables included.
const LARGEST_TEST: usize = 32;

/// Blocks are in reverse postorder.
pub fn rotate_loops(function: &mut Function, _: Context) -> bool {
    if !function.has_cycle() {
        return false;
    }
    let graph = Graph::new(function);
    let loops = Loops::new(&graph, &Dominators::new(function, &graph));
    let exports = function.exporting_blocks();
    let mut guards = FxHashMap::default();
    for id in loops.outermost_first() {
        let header = loops.loops[id].header;
        let leaves = |block: BlockId| {
            function.blocks[block].successors().any(|next| !loops.contains(id, next))
        };
        let tests_at_bottom =
            graph.predecessors(header).all(|from| !loops.contains(id, from) || leaves(from));
        let test = &function.blocks[header];
        let can_copy = matches!(test.exit, Exit::Branch(_))
            && test.insts.len() <= LARGEST_TEST
            && !exports[header];
        if can_copy && leaves(header) && !tests_at_bottom {
            guards
                .insert(header, (id, function.duplicate_block(header, &mut FxHashMap::default())));
        }
    }
    // The edges of a guard enter the loops that those of its header do.
    let mut places = loops.innermost.clone();
    places.grow(LoopId::ROOT, function.blocks.len());
    for &(id, guard) in guards.values() {
        places[guard] = id;
    }
    for block in function.blocks.ids() {
        for edge in &mut function.blocks[block].edges {
            if let Some(&(id, guard)) = guards.get(&edge.target)
                && !loops.encloses(id, places[block])
            {
                edge.target = guard;
            }
        }
    }
    !guards.is_empty()
}
