//! The values that an `Int` can have on an edge, as far as the tests on the way there tell, and the
//! arrays that it has indexed.

use super::alias::{Object, object};
use super::nest::Nest;
use crate::flow::Incoming;
use crate::ir::{Binary, BlockId, Condition, Exit, Function, IdVec, Op, Unary, Value};

/// No variable has so many bytes, so no index into one is so large.
pub const BEYOND_INDICES: i64 = (1 << 31) - (1 << 26);
/// How many dominators are asked.
const LONGEST_SEARCH: usize = 24;

/// Both ends belong to it.
#[derive(Clone, Copy)]
pub struct Range {
    pub low: i64,
    pub high: i64,
}

impl Range {
    pub const ALL: Range = Range { low: i32::MIN as i64, high: i32::MAX as i64 };

    /// Those of its values that stand in `condition` to `number`, or a few more.
    pub fn given(self, condition: Condition, number: i64) -> Range {
        let (low, high) = match condition {
            Condition::Equal => (number, number),
            Condition::Less => (self.low, number - 1),
            Condition::LessEqual => (self.low, number),
            Condition::Greater => (number + 1, self.high),
            Condition::GreaterEqual => (number, self.high),
            Condition::Below if number >= 0 => (0, number - 1),
            Condition::BelowEqual if number >= 0 => (0, number),
            _ => return self,
        };
        Range { low: self.low.max(low), high: self.high.min(high) }
    }

    /// Whether adding `number` to any of its values leaves an `Int`, without wrapping.
    pub fn can_add(self, number: i64) -> bool {
        Range::ALL.low <= self.low + number && self.high + number <= Range::ALL.high
    }
}

pub struct Ranges<'n> {
    nest: &'n Nest,
    /// The first block where a value is the index of a load or store within a variable.
    indexes_in: IdVec<Value, Option<BlockId>>,
}

impl<'n> Ranges<'n> {
    pub fn new(function: &Function, nest: &'n Nest) -> Self {
        let mut indexes_in = IdVec::filled(None, function.values.len());
        for &block in nest.graph.order.iter().rev() {
            for &inst in &function.blocks[block].insts {
                let (Op::Load(_, mut address) | Op::Store(_, mut address, _)) = function.op(inst)
                else {
                    continue;
                };
                if object(function, address) != Object::Unknown {
                    while let Op::Binary(Binary::Add, base, offset) = function.op(address) {
                        index_of(function, offset)
                            .inspect(|&(index, _)| indexes_in[index] = Some(block));
                        address = base;
                    }
                }
            }
        }
        Ranges { nest, indexes_in }
    }

    /// `known` is the range of another value, with which this one may have been compared.
    pub fn on_edge(
        &self,
        function: &Function,
        value: Value,
        edge: Incoming,
        known: Option<(Value, Range)>,
    ) -> Range {
        let plain = |value| match (function.integer(value), known) {
            (Some(number), _) => Range { low: number, high: number },
            (_, Some((other, range))) if other == value => range,
            _ => Range::ALL,
        };
        let Nest { graph, dominators, .. } = self.nest;
        let mut range = plain(value);
        if self
            .indexes_in
            .get(value)
            .copied()
            .flatten()
            .is_some_and(|block| dominators.dominates(block, edge.from))
        {
            range = Range { low: -BEYOND_INDICES, high: BEYOND_INDICES };
        }
        let above = std::iter::successors(Some(edge.from), |&block| {
            (block != BlockId::ENTRY).then(|| dominators.parent[block])
        });
        let earlier = above.take(LONGEST_SEARCH).filter_map(|block| match graph.incoming[block] {
            [only] => Some(only),
            _ => None,
        });
        for Incoming { from, edge } in earlier.chain([edge]) {
            let Exit::Branch(test) = function.blocks[from].exit else { continue };
            let (condition, other) = match function.op(test) {
                Op::Compare(condition, a, b) if a == value => (condition, plain(b)),
                Op::Compare(condition, a, b) if b == value => (condition.swapped(), plain(a)),
                _ => continue,
            };
            match if edge == 0 { condition } else { condition.negated() } {
                Condition::Less => range.high = range.high.min(other.high - 1),
                Condition::LessEqual => range.high = range.high.min(other.high),
                Condition::Greater => range.low = range.low.max(other.low + 1),
                Condition::GreaterEqual => range.low = range.low.max(other.low),
                _ => {}
            }
        }
        range
    }
}

/// The `Int` and the size of an element, if an offset is their product.
pub fn index_of(function: &Function, offset: Value) -> Option<(Value, i64)> {
    let (wide, size) = scaled(function, offset).unwrap_or((offset, 1));
    let Op::Unary(Unary::Extend, index) = function.op(wide) else { return None };
    Some((index, size))
}

/// The other factor and the constant, if a value is their product.
pub fn scaled(function: &Function, value: Value) -> Option<(Value, i64)> {
    match function.op(value) {
        Op::Binary(Binary::Multiply, a, b) => Some((a, function.integer(b)?)),
        Op::Binary(Binary::ShiftLeft, a, b) => {
            Some((a, 1 << function.integer(b).filter(|count| (0..31).contains(count))?))
        }
        _ => None,
    }
}
