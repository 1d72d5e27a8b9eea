//! Shrink-wrapping: a function makes its frame only on the paths that need one.
//!
//! ```text
//! sort: if (high - low < 2) { return; }    runs without a frame, in the registers of the arguments
//!       sort(…); sort(…);                  the prologue stands here, and then they move to saved ones
//! ```
//!
//! Before allocation, [`separate_quick_paths`] gives values new names where the calls begin, so that
//! they can have other registers up to there. After it, [`Framing`] says where the prologues stand.

use rustc_hash::FxHashMap;

use crate::flow::{Dominators, Graph};
use crate::ir::{BlockId, Edge, Exit, Function, IdVec, Inst, Op, Value};

/// How many blocks are searched for a way to return without a call.
const LONGEST_SEARCH: usize = 16;
/// The most instructions of a returning block that is copied, and the most copies.
const LONGEST_RETURN: usize = 6;
const MOST_COPIES: usize = 16;

/// Which blocks run within the frame. All blocks that lead to a join agree with it.
pub(super) struct Framing {
    pub is_framed: IdVec<BlockId, bool>,
    /// The framed blocks that begin with a prologue.
    pub opens: IdVec<BlockId, bool>,
}

impl Framing {
    pub fn new(function: &Function, graph: &Graph, needs_frame: impl Fn(BlockId) -> bool) -> Self {
        let mut is_framed = IdVec::filled(false, function.blocks.len());
        let mut work: Vec<_> = graph.order.iter().copied().filter(|&id| needs_frame(id)).collect();
        while let Some(block) = work.pop() {
            if !std::mem::replace(&mut is_framed[block], true) {
                work.extend(function.blocks[block].successors());
                let mut sources = graph.predecessors(block);
                if sources.next().is_some_and(|first| sources.any(|other| other != first)) {
                    work.extend(graph.predecessors(block));
                }
                // To wait gains nothing where every way on needs the frame.
                work.extend(graph.predecessors(block).filter(|&from| {
                    let edges = &function.blocks[from].edges;
                    edges.len() <= 2 && edges.iter().all(|edge| is_framed[edge.target])
                }));
            }
        }
        let opens = |id| is_framed[id] && graph.predecessors(id).all(|from| !is_framed[from]);
        Framing { opens: function.blocks.ids().map(opens).collect(), is_framed }
    }
}

/// Gives the new names, which are parameters. Only jumps pass arguments, before and after.
pub(super) fn separate_quick_paths(function: &mut Function) -> Vec<Value> {
    if !function.blocks.ids().any(|id| function.has_call_in(id)) || !copy_quick_returns(function) {
        return Vec::new();
    }
    let graph = Graph::new(function);
    let framing = Framing::new(function, &graph, |id| function.has_call_in(id));
    if framing.is_framed[BlockId::ENTRY] {
        return Vec::new();
    }
    let (dominators, homes) = (Dominators::new(function, &graph), function.homes());
    // For each block, the one above it where the frame opens.
    let mut gates = IdVec::filled(None, function.blocks.len());
    let (mut names, mut renamed) = (FxHashMap::default(), Vec::new());
    for &id in &graph.order {
        gates[id] = if framing.opens[id] { Some(id) } else { gates[dominators.parent[id]] };
        let Some(gate) = gates[id] else { continue };
        let mut block = std::mem::take(&mut function.blocks[id]);
        let mut operands: Vec<Value> = block.exit_operands().collect();
        block
            .insts
            .iter()
            .for_each(|&inst| function.for_each_operand(inst, |it| operands.push(it)));
        for old in operands {
            let comes_from_outside = !framing.is_framed[homes[old]]
                || (homes[old] == gate && function.op(old) == Op::Param);
            if comes_from_outside && !function.op(old).is_leaf() {
                names.entry((gate, old)).or_insert_with(|| {
                    let new = function.values.push(Inst { op: Op::Param, ..function.values[old] });
                    renamed.push((gate, old, new));
                    new
                });
            }
        }
        let rename = |old| *names.get(&(gate, old)).unwrap_or(&old);
        block.insts.iter().for_each(|&inst| function.map_operands(inst, rename));
        block.map_exit_operands(rename);
        function.blocks[id] = block;
    }
    renamed.sort();
    for group in renamed.chunk_by(|a, b| a.0 == b.0) {
        let gate = group[0].0;
        let rest = function.split_off_exit(gate);
        function.blocks[rest].insts = std::mem::take(&mut function.blocks[gate].insts);
        function.blocks[rest].params = group.iter().map(|each| each.2).collect();
        let arguments = group.iter().map(|each| each.1).collect();
        function.blocks[gate].set_jump(Edge { target: rest, arguments });
    }
    renamed.into_iter().map(|each| each.2).collect()
}

/// Gives each way to a short return that needs no call a copy of it, since other ways there may
/// have a frame. Says whether there is such a way.
fn copy_quick_returns(function: &mut Function) -> bool {
    let (mut reached, mut returns) = (vec![BlockId::ENTRY], Vec::new());
    let mut next = 0;
    while let Some(&block) = reached.get(next).filter(|_| next < LONGEST_SEARCH) {
        next += 1;
        if function.has_call_in(block) {
            continue;
        }
        if matches!(function.blocks[block].exit, Exit::Return(_)) {
            returns.push(block);
        }
        for target in function.blocks[block].successors().take(LONGEST_SEARCH) {
            if !reached.contains(&target) {
                reached.push(target);
            }
        }
    }
    if returns.is_empty() {
        return false;
    }
    let entries = function.entry_counts();
    returns.retain(|&block| {
        function.blocks[block].insts.len() <= LONGEST_RETURN
            && (2..=MOST_COPIES).contains(&(entries[block] as usize))
    });
    for from in function.blocks.ids() {
        let block = &function.blocks[from];
        if block.exit == Exit::Jump && returns.contains(&block.edges[0].target) {
            let copy = function.duplicate_block(block.edges[0].target, &mut FxHashMap::default());
            function.blocks[from].edges[0].target = copy;
        }
    }
    true
}
