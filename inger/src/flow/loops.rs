//! The natural loops of a function, and how they nest. A cycle that can be entered in two places
//! is no loop here: it is compiled correctly, as if it ran once.

use super::{Dominators, Graph, Lists};
use crate::ir::{BlockId, Id, IdVec, id};

id!(
    /// Loops are numbered in preorder: those inside a loop follow it at once.
    LoopId,
    "loop"
);

impl LoopId {
    /// The whole function, which counts as the outermost loop.
    pub const ROOT: LoopId = LoopId(0);
}

pub struct Loops {
    pub loops: IdVec<LoopId, Loop>,
    pub innermost: IdVec<BlockId, LoopId>,
    /// The blocks in the order that was given, but with those of each loop together.
    pub order: Vec<BlockId>,
}

pub struct Loop {
    pub header: BlockId,
    pub parent: LoopId,
    pub depth: u32,
    /// Its blocks in [`Loops::order`], the header first, with those of inner loops.
    pub span: std::ops::Range<usize>,
    /// The last loop inside it, or itself.
    last: LoopId,
}

impl Loops {
    pub fn new(graph: &Graph, dominators: &Dominators) -> Self {
        Self::in_order(graph, dominators, &graph.order)
    }

    /// `order` is any reverse postorder.
    pub fn in_order(graph: &Graph, dominators: &Dominators, order: &[BlockId]) -> Self {
        let (owner, is_header) = find_headers(graph, dominators);
        let pairs: Vec<_> = order[1..].iter().map(|&block| (owner[block], block)).collect();
        let members = Lists::new(owner.len(), &pairs);
        let mut result = Loops {
            loops: IdVec::default(),
            innermost: IdVec::filled(LoopId::ROOT, owner.len()),
            order: Vec::with_capacity(order.len()),
        };
        let mut stack = vec![(BlockId::ENTRY, LoopId::ROOT)];
        while let Some((block, mut current)) = stack.pop() {
            if is_header[block] {
                let depth = result.loops.get(current).map_or(0, |parent| parent.depth + 1);
                let (start, last) = (result.order.len(), LoopId::new(result.loops.len()));
                let span = start..start;
                current =
                    result.loops.push(Loop { header: block, parent: current, depth, span, last });
                stack.extend(members[block].iter().rev().map(|&member| (member, current)));
            }
            result.innermost[block] = current;
            result.order.push(block);
            result.loops[current].span.end = result.order.len();
        }
        for inner in result.loops.ids().rev() {
            let (end, last) = (result.loops[inner].span.end, result.loops[inner].last);
            let parent = result.loops[inner].parent;
            let outer = &mut result.loops[parent];
            (outer.span.end, outer.last) = (outer.span.end.max(end), outer.last.max(last));
        }
        result
    }

    /// The loops but for the root, each before those inside it.
    pub fn outermost_first(&self) -> impl DoubleEndedIterator<Item = LoopId> + use<> {
        (1..self.loops.len()).map(LoopId::new)
    }

    pub fn blocks(&self, id: LoopId) -> &[BlockId] {
        &self.order[self.loops[id].span.clone()]
    }

    /// The entry counts as a header of nothing.
    pub fn is_header(&self, block: BlockId) -> bool {
        block != BlockId::ENTRY && self.loops[self.innermost[block]].header == block
    }

    pub fn is_innermost(&self, id: LoopId) -> bool {
        self.loops[id].last == id
    }

    /// Whether `inner` is `outer`, or lies inside it.
    pub fn encloses(&self, outer: LoopId, inner: LoopId) -> bool {
        (outer..=self.loops[outer].last).contains(&inner)
    }

    pub fn contains(&self, id: LoopId, block: BlockId) -> bool {
        self.encloses(id, self.innermost[block])
    }

    pub fn depth(&self, block: BlockId) -> u32 {
        self.loops[self.innermost[block]].depth
    }
}

/// For each block, the header of the innermost other loop around it, and whether it is a header.
fn find_headers(
    graph: &Graph,
    dominators: &Dominators,
) -> (IdVec<BlockId, BlockId>, IdVec<BlockId, bool>) {
    let count = dominators.parent.len();
    let mut owner = IdVec::filled(BlockId::ENTRY, count);
    let mut is_header = IdVec::filled(false, count);
    is_header[BlockId::ENTRY] = true;
    // A union-find forest, whose roots are the headers of the outermost loops found so far.
    let mut outermost: IdVec<BlockId, BlockId> = owner.ids().collect();
    let mut work = Vec::new();
    for &header in graph.order.iter().rev() {
        work.extend(graph.predecessors(header).filter(|&from| dominators.dominates(header, from)));
        is_header[header] |= !work.is_empty();
        while let Some(mut block) = work.pop() {
            while outermost[block] != block {
                outermost[block] = outermost[outermost[block]];
                block = outermost[block];
            }
            if block != header {
                (owner[block], outermost[block]) = (header, header);
                work.extend(graph.predecessors(block));
            }
        }
    }
    (owner, is_header)
}
