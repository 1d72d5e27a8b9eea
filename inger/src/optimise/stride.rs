//! Strength reduction: where an innermost loop multiplies a counter to find an address, as it does
//! to walk down a column, a pointer of its own takes strides instead.

use super::Context;
use super::constant::wrap;
use super::linear::{LONGEST_SUM, factor, first_value};
use super::nest::{Counter, Nest};
use crate::ir::{Binary, BlockId, Function, Op, Type, Unary, Value};

/// Each pointer takes a register.
const MOST_POINTERS: usize = 4;
/// Up to here, an address scales an index by a power of two at no cost.
const LARGEST_SCALE: i64 = 8;

pub fn stride_addresses(function: &mut Function, nest: &Nest, context: Context) -> bool {
    let (homes, mut changed) = (function.homes(), false);
    for id in nest.loops.outermost_first().filter(|&id| nest.loops.is_innermost(id)) {
        let counters =
            nest.counters(function, id).filter(|counter| function.ty(counter.param) == Type::Ptr);
        let counters: Vec<_> = counters.take(MOST_POINTERS).collect();
        let is_fixed = |value| homes.get(value).is_some_and(|&home| !nest.loops.contains(id, home));
        let mut strides: Vec<(Value, &Counter, i64)> = Vec::new();
        for address in addresses(function, nest.loops.blocks(id)) {
            for counter in &counters {
                if strides.len() < MOST_POINTERS
                    && strides.iter().all(|stride| stride.0 != address)
                    && let Some(factor) =
                        factor(function, address, counter.param, &is_fixed, LONGEST_SUM)
                    && factor != 0
                    && (factor > LARGEST_SCALE || factor.count_ones() != 1)
                {
                    strides.push((address, counter, factor));
                }
            }
        }
        changed |= !strides.is_empty();
        let firsts: Vec<_> = strides
            .iter()
            .map(|&(address, counter, _)| first_value(function, address, counter, &is_fixed))
            .collect();
        for ((address, counter, factor), first) in strides.into_iter().zip(firsts) {
            let step = wrap(factor.wrapping_mul(counter.step), 8 * context.pointer_size);
            function.values[address].op =
                Op::Unary(Unary::Copy, counter.add_companion(function, first, step));
        }
    }
    changed
}

/// Of loads and stores, without a constant offset.
fn addresses(function: &Function, blocks: &[BlockId]) -> impl Iterator<Item = Value> {
    blocks.iter().flat_map(|&block| &function.blocks[block].insts).filter_map(|&inst| {
        let (Op::Load(_, address) | Op::Store(_, address, _)) = function.op(inst) else {
            return None;
        };
        Some(function.with_number(Binary::Add, address).map_or(address, |sum| sum.0))
    })
}
