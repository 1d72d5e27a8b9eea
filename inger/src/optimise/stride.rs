//! Strength reduction: where an innermost loop multiplies a counter to find an address, as it does
//! to walk down a column, a pointer of its own takes strides instead.
//!
//! An index like `k * n + j` is an `Int`, which wraps where a pointer would go on. A pointer stands in
//! for it only if each round uses it within a variable. Otherwise the index itself takes the strides.

use super::Context;
use super::alias::{Object, object};
use super::constant::wrap;
use super::linear::{Factor, Sums};
use super::nest::{Counter, Nest};
use super::range::index_of;
use crate::flow::LoopId;
use crate::ir::{Binary, BlockId, Function, Inst, Op, Type, Unary, Value};

/// Each takes a register.
const MOST_STRIDES: usize = 4;
/// Up to here, an address scales an index by a power of two at no cost.
const LARGEST_SCALE: i64 = 8;
/// An index that grows faster might wrap from one end of a variable to the other.
const LONGEST_STEP: u64 = 1 << 24;

pub fn stride_addresses(function: &mut Function, nest: &Nest, context: Context) -> bool {
    let (homes, mut changed) = (function.homes(), false);
    for id in nest.loops.outermost_first().filter(|&id| nest.loops.is_innermost(id)) {
        let counters: Vec<_> = nest.counters(function, id).take(MOST_STRIDES).collect();
        let is_fixed = |value| homes.get(value).is_some_and(|&home| !nest.loops.contains(id, home));
        let sums: Vec<_> =
            counters.iter().map(|counter| Sums { counter, is_fixed: &is_fixed }).collect();
        let mut starts = Vec::new();
        for (value, sums, factor) in choose(function, nest, id, &sums) {
            starts.push((value, sums.counter, start(function, value, sums, factor, context)));
        }
        for (value, counter, [first, step]) in starts {
            let companion = counter.add_companion(function, first, step);
            function.values[value].op = Op::Unary(Unary::Copy, companion);
            changed = true;
        }
    }
    changed
}

/// The addresses and indices that are to take strides.
fn choose<'s>(
    function: &Function,
    nest: &Nest,
    id: LoopId,
    sums: &'s [Sums<'s>],
) -> Vec<(Value, &'s Sums<'s>, Factor)> {
    let (blocks, mut strides) = (nest.loops.blocks(id), Vec::<(Value, &Sums, Factor)>::new());
    let leaves = |&&block: &&BlockId| {
        function.blocks[block].successors().any(|next| !nest.loops.contains(id, next))
    };
    // A search tends to end before it has paid for setting up its pointers.
    let is_search = blocks.iter().filter(leaves).count() > 1;
    for &block in blocks {
        for address in addresses(function, block) {
            let found = sums.iter().find_map(|sums| {
                let is_bounded = object(function, address) != Object::Unknown
                    && nest.dominators.dominates(block, sums.counter.back.from);
                let (value, factor) = stride_for(function, address, sums, is_search, is_bounded)?;
                Some((value, sums, factor))
            });
            strides.extend(found.filter(|new| strides.iter().all(|old| old.0 != new.0)));
            if strides.len() == MOST_STRIDES {
                return strides;
            }
        }
    }
    strides
}

fn stride_for(
    function: &Function,
    address: Value,
    sums: &Sums,
    is_search: bool,
    is_bounded: bool,
) -> Option<(Value, Factor)> {
    if let Some(factor) = sums.factor(function, address, false) {
        let is_free =
            matches!(factor, Factor::Number(n @ 0..=LARGEST_SCALE) if n.count_ones() <= 1);
        return (!is_free).then_some((address, factor));
    }
    match sums.factor(function, address, true).filter(|_| !is_search)? {
        Factor::Number(number) => {
            let step = number.saturating_mul(sums.counter.step).unsigned_abs();
            (is_bounded && (1..LONGEST_STEP).contains(&step))
                .then_some((address, Factor::Number(number)))
        }
        Factor::Fixed if is_bounded => Some((address, Factor::Fixed)),
        Factor::Fixed => {
            let Op::Binary(Binary::Add, _, offset) = function.op(address) else { return None };
            let (index, _) = index_of(function, offset)?;
            let is_product = sums.factor(function, index, false)? == Factor::Fixed;
            is_product.then_some((index, Factor::Fixed))
        }
    }
}

/// Computes before the loop a value's first, and its step.
fn start(
    function: &mut Function,
    value: Value,
    sums: &Sums,
    factor: Factor,
    context: Context,
) -> [Value; 2] {
    let (&Counter { first: count, step, entry, .. }, Inst { ty, location, .. }) =
        (sums.counter, function.values[value]);
    let first = sums.value_at(function, value, count);
    if let Factor::Number(number) = factor {
        let step = wrap(number.wrapping_mul(step), 8 * context.pointer_size);
        return [first, function.constant(Type::Ptr, step)];
    }
    let count_type = function.ty(count);
    let next_count = Op::Binary(Binary::Add, count, function.constant(count_type, step));
    let next_count = function.append(entry.from, next_count, count_type, location);
    let second = sums.value_at(function, value, next_count);
    [first, function.append(entry.from, Op::Binary(Binary::Subtract, second, first), ty, location)]
}

/// Of loads and stores, without a constant offset.
fn addresses(function: &Function, block: BlockId) -> impl Iterator<Item = Value> {
    function.blocks[block].insts.iter().filter_map(|&inst| {
        let (Op::Load(_, address) | Op::Store(_, address, _)) = function.op(inst) else {
            return None;
        };
        Some(function.with_number(Binary::Add, address).map_or(address, |sum| sum.0))
    })
}
