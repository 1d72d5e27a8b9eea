//! The blocks that can be reached, in order, with the edges that lead to each.

use super::Lists;
use crate::ir::{BlockId, Function, IdVec};

pub struct Graph {
    /// Reverse postorder: only the edges that close a cycle lead backward.
    pub order: Vec<BlockId>,
    pub incoming: Lists<BlockId, Incoming>,
}

/// An edge, as its target sees it.
#[derive(Clone, Copy, Debug)]
pub struct Incoming {
    pub from: BlockId,
    /// Which of the edges of `from` it is.
    pub edge: usize,
}

impl Graph {
    pub fn new(function: &Function) -> Self {
        let order = reverse_postorder(function, |_| false);
        let mut edges = Vec::with_capacity(2 * order.len());
        for &from in &order {
            let targets = function.blocks[from].successors().enumerate();
            edges.extend(targets.map(|(edge, target)| (target, Incoming { from, edge })));
        }
        Self { order, incoming: Lists::new(function.blocks.len(), &edges) }
    }

    pub fn predecessors(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        self.incoming[block].iter().map(|incoming| incoming.from)
    }

    pub fn reaches(&self, block: BlockId) -> bool {
        block == BlockId::ENTRY || !self.incoming[block].is_empty()
    }
}

/// Drops the blocks that cannot be reached, and numbers the others in reverse postorder.
pub fn sort_blocks(function: &mut Function) {
    function.keep_blocks(&reverse_postorder(function, |_| false));
}

/// Where there is a choice, a block's first successor comes first, unless it `prefers_last`.
pub fn reverse_postorder(
    function: &Function,
    prefers_last: impl Fn(BlockId) -> bool,
) -> Vec<BlockId> {
    let mut order = Vec::with_capacity(function.blocks.len());
    let mut seen = IdVec::filled(false, function.blocks.len());
    let mut stack = Vec::with_capacity(function.blocks.len());
    stack.push((BlockId::ENTRY, 0));
    while let Some((block, done)) = stack.pop() {
        let edges = &function.blocks[block].edges;
        if done == edges.len() {
            order.push(block);
            continue;
        }
        stack.push((block, done + 1));
        let target = edges[if prefers_last(block) { done } else { edges.len() - 1 - done }].target;
        if !std::mem::replace(&mut seen[target], true) {
            stack.push((target, 0));
        }
    }
    order.reverse();
    order
}
