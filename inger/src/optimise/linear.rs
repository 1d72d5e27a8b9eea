//! Addresses and indices that are a sum of fixed values and multiples of a loop's counter.

use super::nest::Counter;
use super::range::scaled;
use crate::ir::{Binary, Function, Op, Unary, Value};

/// How many operations may lie between a counter and an address.
const LONGEST_SUM: u32 = 7;

/// By how much a value grows when the counter grows by one.
#[derive(Clone, Copy, PartialEq)]
pub enum Factor {
    Number(i64),
    /// The same in each round, but not known before the program runs.
    Fixed,
}

pub struct Sums<'a> {
    pub counter: &'a Counter,
    /// Whether a value comes from outside the loop.
    pub is_fixed: &'a dyn Fn(Value) -> bool,
}

impl Sums<'_> {
    /// There is one if nothing but the counter changes the value. `never_wraps` says so of the
    /// `Int`s that it extends.
    pub fn factor(&self, function: &Function, value: Value, never_wraps: bool) -> Option<Factor> {
        self.factor_within(function, value, never_wraps, LONGEST_SUM)
    }

    fn factor_within(
        &self,
        function: &Function,
        value: Value,
        never_wraps: bool,
        depth: u32,
    ) -> Option<Factor> {
        use Factor::*;
        let of = |operand, never_wraps| {
            self.factor_within(function, operand, never_wraps, depth.checked_sub(1)?)
        };
        match function.op(value) {
            _ if value == self.counter.param => Some(Number(1)),
            op if op.is_leaf() || (self.is_fixed)(value) => Some(Number(0)),
            Op::Unary(Unary::Extend, index) if never_wraps => of(index, false),
            Op::Unary(Unary::Truncate, wide) => of(wide, false),
            Op::Binary(op, a, b) => {
                let number = scaled(function, value).map(|product| product.1);
                match (op, of(a, never_wraps)?, of(b, never_wraps)?) {
                    (Binary::Add, Number(a), Number(b)) => a.checked_add(b).map(Number),
                    (Binary::Subtract, Number(a), Number(b)) => a.checked_sub(b).map(Number),
                    (Binary::Add | Binary::Subtract, ..) => Some(Fixed),
                    (_, Number(a), _) if number.is_some() => a.checked_mul(number?).map(Number),
                    _ if number.is_some() => Some(Fixed),
                    (Binary::Multiply, Number(0), _) | (Binary::Multiply, _, Number(0)) => {
                        Some(Fixed)
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// Computes before the loop what a value with a factor is where the counter is `count`.
    pub fn value_at(&self, function: &mut Function, value: Value, count: Value) -> Value {
        let inst = function.values[value];
        let mut at = |operand| self.value_at(function, operand, count);
        let op = match inst.op {
            _ if value == self.counter.param => return count,
            Op::Binary(op, a, b) if !(self.is_fixed)(value) => Op::Binary(op, at(a), at(b)),
            Op::Unary(op, a) if !(self.is_fixed)(value) => Op::Unary(op, at(a)),
            _ => return value,
        };
        function.append(self.counter.entry.from, op, inst.ty, inst.location)
    }
}
