//! Addresses that are a sum of fixed values and multiples of a loop's counter.

use super::nest::Counter;
use super::range::scaled;
use crate::ir::{Binary, Function, Op, Type, Value};

/// How many operations may lie between a counter and an address.
pub const LONGEST_SUM: u32 = 5;

/// By how much a value grows when the counter grows by one, if nothing else changes it.
pub fn factor(
    function: &Function,
    value: Value,
    counter: Value,
    is_fixed: &impl Fn(Value) -> bool,
    depth: u32,
) -> Option<i64> {
    let of = |operand| factor(function, operand, counter, is_fixed, depth.checked_sub(1)?);
    match function.op(value) {
        _ if value == counter => Some(1),
        _ if is_fixed(value) => Some(0),
        Op::Binary(Binary::Add, a, b) => of(a)?.checked_add(of(b)?),
        _ => scaled(function, value).and_then(|(other, number)| of(other)?.checked_mul(number)),
    }
}

/// Computes before the loop what a value with a [`factor`] is in the first round.
pub fn first_value(
    function: &mut Function,
    value: Value,
    counter: &Counter,
    is_fixed: &impl Fn(Value) -> bool,
) -> Value {
    match function.op(value) {
        _ if value == counter.param => counter.first,
        Op::Binary(op, a, b) if !is_fixed(value) => {
            let [a, b] = [a, b].map(|operand| first_value(function, operand, counter, is_fixed));
            function.append(
                counter.entry.from,
                Op::Binary(op, a, b),
                Type::Ptr,
                function.values[value].location,
            )
        }
        _ => value,
    }
}
