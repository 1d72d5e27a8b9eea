//! Chooses the narrowest lanes in which the integers of a loop give the same results, and sees that
//! vectors have all its operations.
//!
//! The low bits of a sum or product depend only on low bits, so `char` arithmetic mostly fits in
//! bytes or shorts. Where the upper bits count, as in a comparison, the operand's range must fit.

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::{Accumulator, Body, Shape};
use crate::ir::{Binary, Cell, Condition, Function, Lane, Op, Type, Unary, Value};
use crate::optimise::range::Range;

pub struct Lanes {
    pub integer: Lane,
    pub count: u8,
    /// The varying values that a store or an accumulator depends on.
    pub needed: FxHashSet<Value>,
    /// For each accumulator of the body.
    pub reductions: Vec<Reduction>,
    ranges: FxHashMap<Value, Range>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Reduction {
    /// Each round contributes what it makes of zero, and this operation gathers that in any order.
    Gather(Binary),
    /// Each round keeps the accumulator or this value, by a comparison of the two.
    Extreme(Value),
}

impl Lanes {
    pub fn new(function: &Function, body: &Body) -> Option<Lanes> {
        let needed = find_needed(function, body);
        let reductions =
            body.accumulators.iter().map(|&it| find_reduction(function, body, &needed, it));
        let reductions = reductions.collect::<Option<Vec<_>>>()?;
        let mut lanes = Lanes {
            integer: Lane::Int,
            count: 0,
            needed,
            reductions,
            ranges: FxHashMap::default(),
        };
        lanes.find_ranges(function, body);

        let has_floats = lanes.needed.iter().any(|&value| {
            function.ty(value) == Type::Float
                || matches!(function.op(value), Op::Store(Cell::Float, ..))
        });
        let choices: &[Lane] =
            if has_floats { &[Lane::Int] } else { &[Lane::Byte, Lane::Short, Lane::Int] };
        let suits = |&lane: &Lane| {
            let sums_fit =
                body.accumulators.iter().zip(&lanes.reductions).all(|(accumulator, &reduction)| {
                    lane == Lane::Int
                        || (reduction == Reduction::Gather(Binary::Add)
                            && lanes.fits(function, accumulator.next, lane))
                });
            sums_fit && lanes.needed.iter().all(|&value| lanes.can_compute(function, value, lane))
        };
        lanes.integer = choices.iter().copied().find(suits).filter(|_| !lanes.needed.is_empty())?;
        lanes.count = if has_floats { Lane::Float } else { lanes.integer }.count();
        Some(lanes)
    }

    pub fn lane_of(&self, function: &Function, value: Value) -> Lane {
        if function.ty(value) == Type::Float { Lane::Float } else { self.integer }
    }

    /// Whether a lane holds all of a value: a byte without sign, and the others with it.
    pub fn fits(&self, function: &Function, value: Value, lane: Lane) -> bool {
        let Range { low, high } = self.range(function, value);
        match lane {
            Lane::Byte => 0 <= low && high <= 255,
            Lane::Short => i64::from(i16::MIN) <= low && high <= i16::MAX.into(),
            Lane::Int | Lane::Float => true,
        }
    }

    pub fn is_natural(&self, function: &Function, value: Value) -> bool {
        self.range(function, value).low >= 0
    }

    fn can_compute(&self, function: &Function, value: Value, lane: Lane) -> bool {
        use Binary::*;
        let fits = |operand| self.fits(function, operand, lane);
        let is_int = |operand| function.ty(operand) == Type::Int;
        match (function.op(value), function.ty(value)) {
            (_, Type::Ptr) => false,
            (Op::Load(cell, _) | Op::Store(cell, ..), _) => cell != Cell::Int || lane == Lane::Int,
            (Op::Unary(Unary::Floor | Unary::Truncate, _), _) => false,
            (Op::Param | Op::Unary(..), _) | (Op::Binary(..), Type::Float) => true,
            (Op::Binary(Add | Subtract | And | Or | Xor, ..), _) => true,
            (Op::Binary(..), _) if lane == Lane::Byte => false,
            (Op::Binary(op, a, b), _) => match (op, function.integer(b)) {
                (Multiply, _) => true,
                (ShiftLeft, Some(0..32)) => true,
                (ShiftRight, Some(0..32)) => fits(a),
                (ShiftRightUnsigned, Some(0..32)) => {
                    lane == Lane::Int || (fits(a) && self.is_natural(function, a))
                }
                (Divide | Remainder, Some(divisor @ 2..)) if divisor.count_ones() == 1 => {
                    fits(a) && fits(b)
                }
                (Divide | DivideNatural, Some(3..)) => {
                    lane == Lane::Short && fits(a) && fits(b) && self.is_natural(function, a)
                }
                _ => false,
            },
            (Op::Compare(condition, a, b), _)
                if is_int(a) && condition.is_unsigned() && lane != Lane::Int =>
            {
                // A negative number must still lie above the other operand when it is cut to the lane.
                let (range, bound, span) =
                    (self.range(function, a), self.range(function, b), 1 << lane.bits());
                bound.low >= 0 && range.high.max(bound.high) < span && range.low + span > bound.high
            }
            (Op::Compare(_, a, b), _) => is_int(a) && fits(a) && fits(b),
            (Op::Select(test, ..), _) => fits(test),
            _ => false,
        }
    }

    fn find_ranges(&mut self, function: &Function, body: &Body) {
        for (accumulator, reduction) in body.accumulators.iter().zip(&self.reductions) {
            if let Reduction::Gather(_) = reduction {
                self.ranges.insert(accumulator.param, Range { low: 0, high: 0 });
            }
        }
        for &inst in body.blocks.iter().flat_map(|&block| &function.blocks[block].insts) {
            if function.ty(inst) == Type::Int {
                let range = Range::of(function, inst, &mut |operand| self.range(function, operand));
                self.ranges.insert(inst, range);
            }
        }
    }

    /// Of a value from outside the loop, only its own operation tells.
    fn range(&self, function: &Function, value: Value) -> Range {
        let mut plain =
            |value| function.integer(value).map_or(Range::ALL, |n| Range { low: n, high: n });
        self.ranges.get(&value).copied().unwrap_or_else(|| Range::of(function, value, &mut plain))
    }
}

fn find_needed(function: &Function, body: &Body) -> FxHashSet<Value> {
    let blocks = || body.blocks.iter().map(|&block| &function.blocks[block]);
    let stores =
        blocks().flat_map(|block| &block.insts).filter(|&&inst| function.op(inst).has_effect());
    let params = blocks().skip(1).flat_map(|block| &block.params);
    let inner_edges = blocks()
        .flat_map(|block| &block.edges)
        .filter(|edge| body.blocks[1..].contains(&edge.target));
    let mut work: Vec<Value> =
        stores.chain(params).chain(inner_edges.flat_map(|edge| &edge.arguments)).copied().collect();
    work.extend(body.accumulators.iter().map(|accumulator| accumulator.next));
    let mut needed = FxHashSet::default();
    while let Some(value) = work.pop() {
        if body.shape(value) == Shape::Varying && needed.insert(value) {
            function.for_each_operand(value, |operand| work.push(operand));
        }
    }
    needed
}

/// Follows an accumulator through the body. Nothing but its own next value may depend on it.
fn find_reduction(
    function: &Function,
    body: &Body,
    needed: &FxHashSet<Value>,
    accumulator: Accumulator,
) -> Option<Reduction> {
    let Accumulator { param, next, .. } = accumulator;
    let extreme = find_extreme(function, accumulator);
    let (mut chain, mut gather) = (vec![param], None);
    let insts = &function.blocks[body.blocks[0]].insts;
    for &inst in insts.iter().filter(|inst| needed.contains(inst)) {
        let (is_link, mut depends) = (|value| chain.contains(&value), false);
        function.for_each_operand(inst, |operand| depends |= is_link(operand));
        let op = match function.op(inst) {
            _ if !depends => continue,
            _ if extreme.is_some_and(|(test, _)| inst == test || inst == next) => None,
            _ if extreme.is_some() => return None,
            Op::Binary(op @ (Binary::Add | Binary::Xor | Binary::Or), a, b)
                if is_link(a) != is_link(b) =>
            {
                Some(op)
            }
            Op::Binary(Binary::Subtract, _, b) if !is_link(b) => Some(Binary::Add),
            Op::Select(test, a, b) if !is_link(test) && is_link(a) && is_link(b) => None,
            _ => return None,
        };
        if op.is_some_and(|op| *gather.get_or_insert(op) != op) {
            return None;
        }
        chain.push(inst);
    }
    let is_apart = |other: &Accumulator| chain.contains(&other.next) == (other.param == param);
    match extreme {
        _ if !body.is_straight() || !body.accumulators.iter().all(is_apart) => None,
        Some((_, other)) => (!chain.contains(&other)).then_some(Reduction::Extreme(other)),
        None => gather.map(Reduction::Gather),
    }
}

/// The comparison and its other operand, if an accumulator keeps the least or the greatest value.
fn find_extreme(
    function: &Function,
    Accumulator { param, next, .. }: Accumulator,
) -> Option<(Value, Value)> {
    let Op::Select(test, a, b) = function.op(next) else { return None };
    let Op::Compare(condition, x, y) = function.op(test) else { return None };
    let is_choice = ((a, b) == (x, y) || (a, b) == (y, x)) && (a == param || b == param);
    (is_choice && !matches!(condition, Condition::Equal | Condition::NotEqual))
        .then_some((test, if a == param { b } else { a }))
}
