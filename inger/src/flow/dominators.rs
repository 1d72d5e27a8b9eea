//! The dominator tree, by the Semi-NCA algorithm (Georgiadis, Tarjan and Werneck). The simpler
//! iterative algorithm takes quadratic time on a long chain of `else if`.

use super::{Graph, Lists};
use crate::ir::{BlockId, Function, IdVec};

pub struct Dominators {
    /// The immediate dominator. That of the entry is the entry.
    pub parent: IdVec<BlockId, BlockId>,
    /// A walk of the tree, with siblings in the order of the graph.
    pub walk: Vec<Visit>,
    /// Where in the walk each block is entered and left.
    spans: IdVec<BlockId, (u32, u32)>,
}

#[derive(Clone, Copy)]
pub enum Visit {
    Enter(BlockId),
    Leave,
}

impl Dominators {
    pub fn new(function: &Function, graph: &Graph) -> Self {
        let parent = immediate_dominators(function, graph);
        let pairs: Vec<_> = graph.order[1..].iter().map(|&block| (parent[block], block)).collect();
        let children = Lists::new(parent.len(), &pairs);
        let mut walk = Vec::with_capacity(2 * graph.order.len());
        let mut spans = IdVec::filled((u32::MAX, 0), parent.len());
        let mut stack = Vec::with_capacity(graph.order.len());
        stack.push((BlockId::ENTRY, true));
        while let Some((block, entering)) = stack.pop() {
            if entering {
                spans[block].0 = walk.len() as u32;
                walk.push(Visit::Enter(block));
                stack.push((block, false));
                stack.extend(children[block].iter().rev().map(|&child| (child, true)));
            } else {
                spans[block].1 = walk.len() as u32;
                walk.push(Visit::Leave);
            }
        }
        Self { parent, walk, spans }
    }

    /// Whether every path to `block` leads through `dominator`, which may be `block` itself.
    pub fn dominates(&self, dominator: BlockId, block: BlockId) -> bool {
        let (enter, leave) = self.spans[dominator];
        (enter..leave).contains(&self.spans[block].0)
    }

    /// For each block, those where its dominance ends, unless there are more than `most` in all.
    pub fn frontiers(&self, graph: &Graph, most: usize) -> Option<Lists<BlockId, BlockId>> {
        let mut pairs = Vec::new();
        let mut latest = IdVec::filled(None, self.parent.len());
        for &join in &graph.order {
            for mut block in graph.predecessors(join) {
                while block != self.parent[join] && latest[block].replace(join) != Some(join) {
                    pairs.push((block, join));
                    block = self.parent[block];
                }
            }
            if pairs.len() > most {
                return None;
            }
        }
        Some(Lists::new(self.parent.len(), &pairs))
    }
}

/// Works on the blocks' numbers in a depth-first preorder.
fn immediate_dominators(function: &Function, graph: &Graph) -> IdVec<BlockId, BlockId> {
    let count = graph.order.len();
    let mut numbers = IdVec::filled(usize::MAX, function.blocks.len());
    let (mut blocks, mut dominator) = (Vec::with_capacity(count), Vec::with_capacity(count));
    let mut stack = Vec::with_capacity(count);
    stack.push((BlockId::ENTRY, 0));
    while let Some((block, parent)) = stack.pop() {
        if numbers[block] == usize::MAX {
            numbers[block] = blocks.len();
            stack.extend(function.blocks[block].successors().map(|next| (next, blocks.len())));
            blocks.push(block);
            dominator.push(parent);
        }
    }

    let mut semi: Vec<usize> = (0..blocks.len()).collect();
    // The least semidominator on the way from a block up to its `ancestor`, which is left out.
    let mut least = semi.clone();
    let mut ancestor = dominator.clone();
    let mut path = Vec::new();
    for current in (1..blocks.len()).rev() {
        for predecessor in graph.predecessors(blocks[current]) {
            let mut top = numbers[predecessor];
            while ancestor[top] > current {
                path.push(top);
                top = ancestor[top];
            }
            while let Some(below) = path.pop() {
                least[below] = least[below].min(least[top]);
                ancestor[below] = ancestor[top];
                top = below;
            }
            semi[current] = semi[current].min(least[top]);
        }
        least[current] = semi[current];
    }

    let mut result = IdVec::filled(BlockId::ENTRY, function.blocks.len());
    for current in 1..blocks.len() {
        while dominator[current] > semi[current] {
            dominator[current] = dominator[dominator[current]];
        }
        result[blocks[current]] = blocks[dominator[current]];
    }
    result
}
