//! Brings a function into the shape that selection and allocation count on:
//! - there is no `Switch` or `Clear`, and no block that cannot be reached;
//! - only a jump passes arguments, and none of them is a leaf;
//! - an edge that is not a jump leads to a block that no other block leads to;
//! - blocks are numbered as they will be written: after their dominators, each loop in one run.

use rustc_hash::FxHashMap;

use super::framing::separate_quick_paths;
use super::switch::lower_switches;
use crate::flow::{Dominators, Graph, Loops, reverse_postorder};
use crate::ir::{BlockId, Edge, Exit, Function, Id, IdVec, Op, Unary, Value, expand_clears};

/// How often a loop is taken to go round.
const ROUNDS: f32 = 8.0;

/// The flow of a prepared function.
pub struct Layout {
    pub(super) graph: Graph,
    pub(super) loops: Loops,
    /// A guess at how often each block runs in one call.
    pub(super) frequency: IdVec<BlockId, f32>,
    /// How many loops begin at a block or before it.
    pub(super) headers_so_far: IdVec<BlockId, u32>,
    /// The parameters that are there to change registers where the frame opens.
    pub(super) renamed: Vec<Value>,
}

impl Layout {
    pub fn begins_loop(&self, block: BlockId) -> bool {
        self.loops.is_header(block)
    }
}

pub fn prepare(function: &mut Function) -> Layout {
    expand_clears(function);
    lower_switches(function);
    split_edges(function);
    let renamed = separate_quick_paths(function);
    compute_leaf_arguments(function);
    let order = choose_order(function);
    function.keep_blocks(&order);

    let graph = Graph::new(function);
    let order: Vec<BlockId> = function.blocks.ids().collect();
    let loops = Loops::in_order(&graph, &Dominators::new(function, &graph), &order);
    let mut count = 0;
    let headers_so_far = order.iter().map(|&block| {
        count += u32::from(loops.is_header(block));
        count
    });
    let headers_so_far = headers_so_far.collect();
    Layout { frequency: guess_frequencies(function, &loops), graph, loops, headers_so_far, renamed }
}

/// Most of the new blocks stay empty, and are not written.
fn split_edges(function: &mut Function) {
    let graph = Graph::new(function);
    let mut detours: FxHashMap<Edge, BlockId> = FxHashMap::default();
    for &block in &graph.order {
        if function.blocks[block].exit == Exit::Jump {
            continue;
        }
        let mut edges = std::mem::take(&mut function.blocks[block].edges);
        let is_table = edges.len() > 2;
        for edge in &mut edges {
            if graph.incoming[edge.target].len() == 1 && edge.arguments.is_empty() {
                continue;
            }
            let known = detours.get(edge).copied();
            let detour = known.unwrap_or_else(|| function.add_block());
            let onward = std::mem::replace(edge, detour.into());
            if known.is_none() {
                if is_table {
                    detours.insert(onward.clone(), detour);
                }
                function.blocks[detour].set_jump(onward);
            }
        }
        function.blocks[block].edges = edges;
        if is_table {
            detours = FxHashMap::default();
        }
    }
}

fn compute_leaf_arguments(function: &mut Function) {
    for block in function.blocks.ids() {
        let mut edges = std::mem::take(&mut function.blocks[block].edges);
        for argument in edges.iter_mut().flat_map(|edge| &mut edge.arguments) {
            if function.op(*argument).is_leaf() {
                let (ty, location) = (function.ty(*argument), function.blocks[block].exit_location);
                *argument = function.append(block, Op::Unary(Unary::Copy, *argument), ty, location);
            }
        }
        function.blocks[block].edges = edges;
    }
}

/// Keeps the order of the source, but that the way out of a loop comes after the way on.
fn choose_order(function: &Function) -> Vec<BlockId> {
    let graph = Graph::new(function);
    let dominators = Dominators::new(function, &graph);
    let loops = Loops::new(&graph, &dominators);
    let leaves_first = |block| {
        let first = function.blocks[block].edges[0].target;
        !loops.contains(loops.innermost[block], first)
    };
    Loops::in_order(&graph, &dominators, &reverse_postorder(function, leaves_first)).order
}

/// A block shares its frequency evenly among its edges, but gives less to one that leaves a loop.
fn guess_frequencies(function: &Function, loops: &Loops) -> IdVec<BlockId, f32> {
    let mut frequency = IdVec::filled(0f32, function.blocks.len());
    frequency[BlockId::ENTRY] = 1.0;
    for (id, block) in function.blocks.iter() {
        let here = loops.innermost[id];
        if loops.is_header(id) {
            frequency[id] *= ROUNDS;
        }
        // Long chains of branches must not round to nothing, nor deep nests overflow.
        let most = ROUNDS.powi(loops.depth(id).min(12) as i32);
        frequency[id] = frequency[id].clamp(most / 64.0, most);
        let share = |target| if loops.contains(here, target) { ROUNDS - 1.0 } else { 1.0 };
        let unit = frequency[id] / block.successors().map(share).sum::<f32>();
        for target in block.successors().filter(|target| target.index() > id.index()) {
            frequency[target] += unit * share(target);
        }
    }
    frequency
}
