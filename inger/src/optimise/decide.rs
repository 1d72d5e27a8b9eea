//! Whether the branches on the way to a test have decided it: `a < b` decides `b >= a`, and
//! `n > 9` decides `n != 0`.

use super::range::Range;
use crate::flow::{Dominators, Graph, Incoming};
use crate::ir::{BlockId, Condition, Exit, Function, Op, Type, Value};

/// How many dominators are asked.
const LONGEST_SEARCH: usize = 10;

// How two operands can stand to each other, as bits of a set.
const LESS: u8 = 1;
const EQUAL: u8 = 2;
const GREATER: u8 = 4;
const UNORDERED: u8 = 8;

#[derive(Clone, Copy)]
pub struct Test {
    pub condition: Condition,
    pub left: Value,
    pub right: Operand,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operand {
    Number(i64),
    Value(Value),
}

/// The edges that every way to a block takes, the nearest first.
pub fn edges_above(
    graph: &Graph,
    dominators: &Dominators,
    block: BlockId,
) -> impl Iterator<Item = Incoming> {
    let above = std::iter::successors(Some(block), |&block| {
        (block != BlockId::ENTRY).then(|| dominators.parent[block])
    });
    above.take(LONGEST_SEARCH).filter_map(|block| match graph.incoming[block] {
        [only] => Some(only),
        _ => None,
    })
}

impl Test {
    /// What a branch on a value asks.
    pub fn of(function: &Function, value: Value) -> Test {
        match function.op(value) {
            Op::Compare(condition, left, right) => Test::new(function, condition, left, right),
            _ => Test { condition: Condition::NotEqual, left: value, right: Operand::Number(0) },
        }
    }

    pub fn new(function: &Function, condition: Condition, left: Value, right: Value) -> Test {
        match (function.integer(left), function.integer(right)) {
            (_, Some(number)) => Test { condition, left, right: Operand::Number(number) },
            (Some(number), _) => {
                Test { condition: condition.swapped(), left: right, right: Operand::Number(number) }
            }
            _ => Test { condition, left, right: Operand::Value(right) },
        }
    }

    /// Whether the test holds after all these edges were taken, if they tell.
    pub fn outcome(self, function: &Function, way: impl Iterator<Item = Incoming>) -> Option<bool> {
        let ty = function.ty(self.left);
        let mut possible = LESS | EQUAL | GREATER | if ty == Type::Float { UNORDERED } else { 0 };
        let mut range = Range::ALL;
        for Incoming { from, edge } in way {
            let Exit::Branch(value) = function.blocks[from].exit else { continue };
            let Some(known) = Test::of(function, value).turned_to(self.left) else { continue };
            if known.right == self.right && orders_alike(known.condition, self.condition) {
                possible &= if edge == 0 {
                    relations(known.condition)
                } else {
                    !relations(known.condition)
                };
            }
            if let (Operand::Number(number), Type::Int) = (known.right, ty) {
                range = range.given(
                    if edge == 0 { known.condition } else { known.condition.negated() },
                    number,
                );
            }
        }
        if let (Operand::Number(number), Type::Int) = (self.right, ty)
            && (!self.condition.is_unsigned() || (range.low >= 0 && number >= 0))
        {
            let allows = |relation, can_be: bool| if can_be { relation } else { 0 };
            possible &= allows(LESS, range.low < number)
                | allows(EQUAL, (range.low..=range.high).contains(&number))
                | allows(GREATER, range.high > number);
        }
        match possible & relations(self.condition) {
            0 => Some(false),
            holding => (holding == possible).then_some(true),
        }
    }

    /// The same test with `left` on its left, if that is one of its operands.
    fn turned_to(self, left: Value) -> Option<Test> {
        if self.right == Operand::Value(left) {
            return Some(Test {
                condition: self.condition.swapped(),
                left,
                right: Operand::Value(self.left),
            });
        }
        (self.left == left).then_some(self)
    }
}

/// Those in which a condition holds.
fn relations(condition: Condition) -> u8 {
    use Condition::*;
    match condition {
        Equal => EQUAL,
        NotEqual => LESS | GREATER | UNORDERED,
        Less | Below => LESS,
        LessEqual | BelowEqual => LESS | EQUAL,
        Greater | Above => GREATER,
        GreaterEqual | AboveEqual => GREATER | EQUAL,
    }
}

/// A signed and an unsigned order agree only on what is equal.
fn orders_alike(a: Condition, b: Condition) -> bool {
    let is_equality = |condition| matches!(condition, Condition::Equal | Condition::NotEqual);
    is_equality(a) || is_equality(b) || a.is_unsigned() == b.is_unsigned()
}
