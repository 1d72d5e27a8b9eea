//! A dividend that cannot be negative needs no rounding toward zero, so a loop divides it by a
//! constant in fewer steps.

use super::Context;
use super::intervals::ranges_at;
use super::nest::Nest;
use super::range::Ranges;
use super::widen::range_of;
use crate::ir::{Binary, Function, Op, Type, Value};

pub fn divide_naturals(function: &mut Function, nest: &Nest, _: Context) -> bool {
    let (mut divisions, mut dividends) = (Vec::new(), Vec::new());
    for &block in nest.loops.order.iter().filter(|&&block| nest.loops.depth(block) > 0) {
        for &inst in &function.blocks[block].insts {
            if let Op::Binary(op @ (Binary::Divide | Binary::Remainder), a, b) = function.op(inst)
                && let (Type::Int, Some(divisor @ 2..)) = (function.ty(inst), function.integer(b))
            {
                divisions.push((inst, op, divisor));
                dividends.push((a, block));
            }
        }
    }
    if divisions.is_empty() {
        return false;
    }
    let (homes, mut of_indices) = (function.homes(), None);
    let as_counter = |value: Value| {
        let id = nest.loops.innermost[homes[value]];
        if function.op(value) != Op::Param || !nest.loops.is_header(homes[value]) {
            return None;
        }
        let counter = nest.counters(function, id).find(|counter| counter.param == value)?;
        let of_indices = of_indices.get_or_insert_with(|| Ranges::new(function, nest));
        range_of(function, nest, id, of_indices, &homes, &counter).filter(|range| range.low >= 0)
    };
    let ranges = ranges_at(function, nest, &homes, &dividends, as_counter);

    let mut changed = false;
    for (((inst, op, divisor), (dividend, _)), range) in
        divisions.into_iter().zip(dividends).zip(ranges)
    {
        let (op, number) = match (op, divisor.count_ones()) {
            _ if range.low < 0 => continue,
            (Binary::Divide, 1) => (Binary::ShiftRight, divisor.ilog2().into()),
            (Binary::Divide, _) => (Binary::DivideNatural, divisor),
            (_, 1) => (Binary::And, divisor - 1),
            _ => continue,
        };
        function.values[inst].op = Op::Binary(op, dividend, function.constant(Type::Int, number));
        changed = true;
    }
    changed
}
