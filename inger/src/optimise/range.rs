//! The values that an `Int` can have: by its operation, and on an edge as far as the tests on the
//! way there tell, and the arrays that it has indexed.

use super::alias::{Object, object};
use super::nest::Nest;
use crate::flow::Incoming;
use crate::ir::{Binary, BlockId, Cell, Condition, Exit, Function, IdVec, Op, Type, Unary, Value};

/// No variable has so many bytes, so no index into one is so large.
pub const BEYOND_INDICES: i64 = (1 << 31) - (1 << 26);
/// How many dominators are asked.
const LONGEST_SEARCH: usize = 24;

/// Both ends belong to it.
#[derive(Clone, Copy, PartialEq)]
pub struct Range {
    pub low: i64,
    pub high: i64,
}

impl Range {
    pub const ALL: Range = Range { low: i32::MIN as i64, high: i32::MAX as i64 };

    /// What an operation can give, by the ranges of its operands.
    pub fn of(function: &Function, value: Value, of: &mut impl FnMut(Value) -> Range) -> Range {
        use Binary::*;
        let (low, high) = match function.op(value) {
            _ if function.ty(value) != Type::Int => return Range::ALL,
            Op::Const(number) => (number, number),
            Op::Load(Cell::Byte, _) => (0, 255),
            Op::Compare(..) => (0, 1),
            Op::Select(_, a, b) => return of(a).with(of(b)),
            Op::Unary(Unary::Negate, a) => (-of(a).high, -of(a).low),
            Op::Binary(op, a, b) => {
                let (op, b) =
                    divisor_of_remainder(function, op, a, b).map_or((op, b), |by| (Remainder, by));
                let (a, number, b) = (of(a), function.integer(b), of(b));
                match (op, number) {
                    (Add, _) => (a.low + b.low, a.high + b.high),
                    (Subtract, _) => (a.low - b.high, a.high - b.low),
                    (Multiply, _) => {
                        let corners =
                            [a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high];
                        (
                            corners.into_iter().fold(i64::MAX, i64::min),
                            corners.into_iter().fold(i64::MIN, i64::max),
                        )
                    }
                    (ShiftLeft, Some(count @ 0..32)) => (a.low << count, a.high << count),
                    (ShiftRight, Some(count @ 0..32)) => (a.low >> count, a.high >> count),
                    (Divide | DivideNatural, Some(divisor @ 1..)) => {
                        (a.low / divisor, a.high / divisor)
                    }
                    (Remainder, Some(divisor @ 1..)) => (a.low.clamp(1 - divisor, 0), divisor - 1),
                    (Remainder, _) if a.low >= 0 => (0, a.high.min(b.high.max(-b.low))),
                    (ShiftRightUnsigned, Some(count @ 1..32)) => (0, 0xffff_ffff >> count),
                    (And, _) if b.low >= 0 => (0, b.high),
                    (And, _) if a.low >= 0 => (0, a.high),
                    (Or | Xor, _) if a.low >= 0 && b.low >= 0 => {
                        (0, ((a.high | b.high) as u64 + 1).next_power_of_two() as i64 - 1)
                    }
                    _ => return Range::ALL,
                }
            }
            _ => return Range::ALL,
        };
        Some(Range { low, high }).filter(|range| range.can_add(0)).unwrap_or(Range::ALL)
    }

    pub fn with(self, other: Range) -> Range {
        Range { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// Those of its values that stand in `condition` to one of `other`, or a few more.
    pub fn compared(self, condition: Condition, other: Range) -> Range {
        use Condition::*;
        match condition {
            Less | LessEqual => self.given(condition, other.high),
            Below | BelowEqual if other.low >= 0 => self.given(condition, other.high),
            Greater | GreaterEqual => self.given(condition, other.low),
            _ => self,
        }
    }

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

/// The divisor, if an operation is `a - a / divisor * divisor`, the form that a remainder is given.
pub fn divisor_of_remainder(function: &Function, op: Binary, a: Value, b: Value) -> Option<Value> {
    let (Binary::Subtract, Op::Binary(Binary::Multiply, quotient, by)) = (op, function.op(b))
    else {
        return None;
    };
    let divisions = [Binary::Divide, Binary::DivideNatural].map(|op| Op::Binary(op, a, by));
    divisions.contains(&function.op(quotient)).then_some(by)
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
            range = range.compared(if edge == 0 { condition } else { condition.negated() }, other);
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
