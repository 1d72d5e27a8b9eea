//! What the operations on floats and on vectors give, for the interpreter.

use crate::ir::*;

/// Integers are extended by their sign, and floats are their bits.
pub type Lanes = [i64; 16];

/// What a lane holds where the form promises nothing.
const ANYTHING: i64 = 0x55;

/// All NaNs are one.
pub fn bits(number: f64) -> i64 {
    if number.is_nan() { f64::NAN } else { number }.to_bits() as i64
}

fn float(bits: i64) -> f64 {
    f64::from_bits(bits as u64)
}

pub fn float_binary(op: Binary, a: i64, b: i64) -> i64 {
    match op {
        Binary::Add => bits(float(a) + float(b)),
        Binary::Subtract => bits(float(a) - float(b)),
        Binary::Multiply => bits(float(a) * float(b)),
        Binary::Divide => bits(float(a) / float(b)),
        Binary::Minimum if float(a) < float(b) => a,
        Binary::Maximum if float(a) > float(b) => a,
        Binary::Minimum | Binary::Maximum => b,
        _ => panic!("{op:?} takes no floats"),
    }
}

fn signed(lane: Lane, number: i64) -> i64 {
    number << (64 - lane.bits()) >> (64 - lane.bits())
}

fn unsigned(lane: Lane, number: i64) -> i64 {
    number & ((1 << lane.bits()) - 1)
}

pub fn from_bytes(lane: Lane, bytes: &[u8]) -> Lanes {
    let mut lanes = [ANYTHING; 16];
    for (number, bytes) in lanes.iter_mut().zip(bytes.chunks(lane.size() as usize)) {
        *number =
            signed(lane, bytes.iter().rev().fold(0, |number, &byte| number << 8 | i64::from(byte)));
    }
    lanes
}

pub fn compute(
    function: &Function,
    inst: Value,
    lane: Lane,
    lanes: impl Fn(Value) -> Lanes,
) -> Lanes {
    let lane_of = |value| match function.ty(value) {
        Type::Vector(lane) => lane,
        _ => lane,
    };
    std::array::from_fn(|index| {
        let get = |value| signed(lane_of(value), lanes(value)[index]);
        let number = match function.op(inst) {
            Op::Unary(Unary::Copy | Unary::Splat(_) | Unary::Narrow, a) => get(a),
            Op::Unary(Unary::Ramp(_), step) => get(step) * index as i64,
            Op::Unary(Unary::Widen, a) => unsigned(lane_of(a), get(a)),
            Op::Unary(Unary::PartialSums, _) if index != 3 => 0,
            Op::Unary(Unary::PartialSums, a) => match lane_of(a) {
                Lane::Byte => lanes(a).iter().map(|&byte| unsigned(Lane::Byte, byte)).sum(),
                _ => lanes(a)[..8].iter().map(|&short| signed(Lane::Short, short)).sum(),
            },
            Op::Unary(Unary::Negate, a) => bits(-float(get(a))),
            Op::Unary(Unary::SquareRoot, a) => bits(float(get(a)).sqrt()),
            Op::Unary(Unary::IntToFloat, a) => bits(get(a) as f64),
            Op::Unary(Unary::FloatToInt, a) => (float(get(a)) as i32).into(),
            Op::Binary(op, a, b) if lane == Lane::Float => float_binary(op, get(a), get(b)),
            Op::Binary(op, a, b) => match op {
                Binary::Add => get(a) + get(b),
                Binary::Subtract => get(a) - get(b),
                Binary::Multiply => get(a) * get(b),
                Binary::Divide => get(a) / get(b),
                Binary::And => get(a) & get(b),
                Binary::Or => get(a) | get(b),
                Binary::Xor => get(a) ^ get(b),
                Binary::ShiftLeft => get(a) << get(b),
                Binary::ShiftRight => get(a) >> get(b),
                Binary::ShiftRightUnsigned => unsigned(lane, get(a)) >> get(b),
                _ => panic!("{op:?} takes no vectors"),
            },
            Op::Compare(Condition::Equal, a, b) => -i64::from(get(a) == get(b)),
            Op::Compare(Condition::Greater, a, b) => -i64::from(get(a) > get(b)),
            Op::Compare(Condition::Above, a, b) => {
                -i64::from(unsigned(lane, get(a)) > unsigned(lane, get(b)))
            }
            Op::Select(mask, a, b) => get(mask) & get(a) | !get(mask) & get(b),
            op => panic!("{op:?} gives no vector"),
        };
        signed(lane, number)
    })
}
