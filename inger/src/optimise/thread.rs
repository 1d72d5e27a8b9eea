//! Jump threading: where the way into a short block decides its branch, that way gets a copy of the
//! block with a plain jump.
//!
//! ```text
//! if (a) { n = 0; } else { n = f(); }        if (a) { m = 1; } else { n = f(); m = n + 1;
//! m = n + 1;                           =>                             if (n > 0) { g(); } }
//! if (n > 0) { g(); }
//! ```

use rustc_hash::FxHashMap;

use super::decide::{Test, edges_above};
use super::detach::detach;
use super::jumps::seen_from;
use super::{Context, constant};
use crate::flow::{Dominators, Graph, Incoming};
use crate::ir::{BlockId, Edge, Exit, Function, IdVec, Op, Type, Value};

/// The most instructions and parameters of a block that is copied, and the most ways into it.
const LARGEST_BLOCK: usize = 8;
const MOST_PARAMS: usize = 16;
const MOST_ENTRIES: usize = 12;
/// Through how many operations a constant is followed.
const DEEPEST: usize = 3;
const MOST_COPIES: usize = 256;

/// Blocks are in reverse postorder. Leaves slots to be promoted.
pub fn thread_jumps(function: &mut Function, context: Context) -> bool {
    let entries = function.entry_counts();
    let can_copy = |&id: &BlockId| {
        let block = &function.blocks[id];
        matches!(block.exit, Exit::Branch(_) | Exit::Switch(..))
            && (2..=MOST_ENTRIES).contains(&(entries[id] as usize))
            && block.insts.len() <= LARGEST_BLOCK
            && block.params.len() <= MOST_PARAMS
            && block.edges.len() <= MOST_COPIES
            && !function.has_call_in(id)
    };
    let candidates: Vec<_> = function.blocks.ids().filter(can_copy).collect();
    if candidates.is_empty() {
        return false;
    }
    let graph = Graph::new(function);
    let dominators = Dominators::new(function, &graph);
    let mut threads = Vec::new();
    // To thread through a header, or to one, would give its loop another entry or another way back.
    for id in candidates.into_iter().filter(|&id| graph.predecessors(id).all(|from| from < id)) {
        let block = &function.blocks[id];
        for &entry in &graph.incoming[id] {
            let way = Way { function, graph: &graph, dominators: &dominators, entry };
            let operand = block.exit.operand().expect("a branch has an operand");
            let taken = way.taken_edge();
            let pays = match taken {
                Some(edge) => block.edges[edge].target > id,
                // The copy can branch on the comparison, and need not make a number of it.
                None => way.passes_comparison(operand) && block.successors().all(|next| next > id),
            };
            if pays {
                threads.push((id, entry, taken));
            }
        }
    }
    threads.truncate(MOST_COPIES);
    if threads.is_empty() {
        return false;
    }
    let mut regions = IdVec::filled(None, function.blocks.len());
    threads.iter().for_each(|&(id, ..)| regions[id] = Some(id));
    detach(function, &regions, context);
    // The last come first, so that a copy has the edges that were turned to other copies.
    for (id, Incoming { from, edge }, taken) in threads.into_iter().rev() {
        let copy = function.duplicate_block(id, &mut FxHashMap::default());
        function.blocks[from].edges[edge].target = copy;
        if let Some(taken) = taken {
            let onward = function.blocks[copy].edges.swap_remove(taken);
            function.blocks[copy].set_jump(onward);
        }
    }
    true
}

/// One way into a block.
struct Way<'a> {
    function: &'a Function,
    graph: &'a Graph,
    dominators: &'a Dominators,
    entry: Incoming,
}

impl Way<'_> {
    fn edge(&self) -> &Edge {
        &self.function.blocks[self.entry.from].edges[self.entry.edge]
    }

    fn taken_edge(&self) -> Option<usize> {
        let block = &self.function.blocks[self.edge().target];
        let operand = block.exit.operand()?;
        let passed = seen_from(self.function, self.edge(), operand);
        let number = match (&block.exit, self.function.op(passed)) {
            // An earlier branch on the same `bool` tells whether it is 0, which is enough for this one.
            (Exit::Branch(_), Op::Param | Op::Load(..) | Op::Call(..)) => {
                self.outcome(Test::of(self.function, passed))
            }
            _ => self.number(operand, DEEPEST),
        };
        block.edge_for(number?)
    }

    fn passes_comparison(&self, operand: Value) -> bool {
        let passed = seen_from(self.function, self.edge(), operand);
        passed != operand
            && self.function.blocks[self.entry.from].exit == Exit::Jump
            && matches!(self.function.op(passed), Op::Compare(..))
    }

    /// What a value is for one who comes this way, if that can be told.
    fn number(&self, value: Value, depth: usize) -> Option<i64> {
        let function = self.function;
        let seen = |value| seen_from(function, self.edge(), value);
        let of = |operand| self.number(operand, depth.checked_sub(1)?);
        match function.op(seen(value)) {
            Op::Const(number) => Some(number),
            Op::Binary(op, a, b) if function.ty(a) == Type::Int => {
                constant::integer_binary(op, 32, of(a)?, of(b)?)
            }
            Op::Compare(condition, a, b) => match of(a).and_then(|a| Some((a, of(b)?))) {
                Some((x, y)) => Some(constant::compare(condition, function.ty(a), x, y).into()),
                None => self.outcome(Test::new(function, condition, seen(a), seen(b))),
            },
            _ => None,
        }
    }

    fn outcome(&self, test: Test) -> Option<i64> {
        let earlier = edges_above(self.graph, self.dominators, self.entry.from);
        test.outcome(self.function, earlier.chain([self.entry])).map(i64::from)
    }
}
