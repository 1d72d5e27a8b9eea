//! A dividend that a loop keeps from being negative needs no rounding toward zero. To mask its sign
//! changes nothing, and says so to the rules of division.

use super::Context;
use super::nest::Nest;
use super::range::{Range, Ranges};
use super::widen::range_of;
use crate::ir::{Binary, BlockId, Function, Inst, Op, Type, Value};

pub fn mark_dividends(function: &mut Function, nest: &Nest, _: Context) -> bool {
    let (mut facts, mut changed) = (None, false);
    for &block in nest.loops.order.iter().filter(|&&block| nest.loops.depth(block) > 0) {
        let mut index = 0;
        while let Some(&inst) = function.blocks[block].insts.get(index) {
            index += 1;
            if let Inst {
                op: Op::Binary(op @ (Binary::Divide | Binary::Remainder), dividend, divisor),
                ty: Type::Int,
                location,
            } = function.values[inst]
                && function.op(dividend) == Op::Param
                && function.integer(divisor).is_some()
                && let (ranges, homes) =
                    facts.get_or_insert_with(|| (Ranges::new(function, nest), function.homes()))
                && is_natural(function, nest, ranges, homes[dividend], dividend)
            {
                let mask = function.constant(Type::Int, Range::ALL.high);
                let masked = function.values.push(Inst {
                    op: Op::Binary(Binary::And, dividend, mask),
                    ty: Type::Int,
                    location,
                });
                function.values[inst].op = Op::Binary(op, masked, divisor);
                function.blocks[block].insts.insert(index - 1, masked);
                changed = true;
            }
        }
    }
    changed
}

/// Whether a parameter is a counter that starts from zero or above, or is tested on both ways in.
fn is_natural(
    function: &Function,
    nest: &Nest,
    ranges: &Ranges,
    header: BlockId,
    param: Value,
) -> bool {
    let [entry, back] = nest.graph.incoming[header] else { return false };
    let counter = nest
        .counters(function, nest.loops.innermost[header])
        .find(|counter| counter.param == param);
    let index = function.blocks[header]
        .params
        .iter()
        .position(|&other| other == param)
        .expect("it is a parameter there");
    counter
        .and_then(|counter| range_of(function, ranges, &counter, None))
        .is_some_and(|range| range.low >= 0)
        || [entry, back].into_iter().all(|way| {
            let argument = function.blocks[way.from].edges[way.edge].arguments[index];
            ranges.on_edge(function, argument, way, None).low >= 0
        })
}
