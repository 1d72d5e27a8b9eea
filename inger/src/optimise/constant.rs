//! What an operation gives on constants, exactly as it would at run time. There is no answer where
//! the language has none, or where machines differ, as they do in the bits of a NaN.

use crate::ir::{Binary, Condition, Type, Unary};

/// Cuts a number to `bits` bits, keeping the sign.
pub fn wrap(number: i64, bits: u32) -> i64 {
    number << (64 - bits) >> (64 - bits)
}

pub fn float(bits: i64) -> f64 {
    f64::from_bits(bits as u64)
}

pub fn float_bits(number: f64) -> Option<i64> {
    (!number.is_nan()).then_some(number.to_bits() as i64)
}

/// `ty` is the type of the operand. An integer result is yet to be wrapped.
pub fn unary(op: Unary, ty: Type, a: i64) -> Option<i64> {
    match op {
        Unary::Copy | Unary::Extend | Unary::Truncate => Some(a),
        Unary::Negate if ty == Type::Float => Some(a ^ i64::MIN),
        Unary::Negate => Some(a.wrapping_neg()),
        Unary::Complement => Some(!a),
        Unary::IntToFloat => float_bits(a as f64),
        Unary::FloatToInt => (float(a).abs() < 2f64.powi(31)).then_some(float(a) as i64),
        Unary::SquareRoot => float_bits(float(a).sqrt()),
        Unary::Absolute => Some(a & i64::MAX),
        Unary::Floor => float_bits(float(a).floor()),
        // Vectors are not folded.
        _ => None,
    }
}

pub fn float_binary(op: Binary, a: i64, b: i64) -> Option<i64> {
    float_bits(match op {
        Binary::Add => float(a) + float(b),
        Binary::Subtract => float(a) - float(b),
        Binary::Multiply => float(a) * float(b),
        Binary::Divide => float(a) / float(b),
        Binary::Minimum => float(if float(a) < float(b) { a } else { b }),
        Binary::Maximum => float(if float(a) > float(b) { a } else { b }),
        _ => return None,
    })
}

pub fn integer_binary(op: Binary, bits: u32, a: i64, b: i64) -> Option<i64> {
    let count = b as u32 % bits;
    let result = match op {
        Binary::Add => a.wrapping_add(b),
        Binary::Subtract => a.wrapping_sub(b),
        Binary::Multiply => a.wrapping_mul(b),
        Binary::Divide => a.checked_div(b)?,
        Binary::Remainder => a.checked_rem(b)?,
        Binary::DivideNatural => a.checked_div_euclid(b)?,

        Binary::And => a & b,
        Binary::Or => a | b,
        Binary::Xor => a ^ b,
        Binary::ShiftLeft => a << count,
        Binary::ShiftRight => a >> count,
        Binary::ShiftRightUnsigned => ((a as u64 & u64::MAX >> (64 - bits)) >> count) as i64,
        Binary::RotateRight if bits == 32 => (a as i32).rotate_right(count).into(),
        Binary::RotateRight => a.rotate_right(count),
        Binary::Minimum | Binary::Maximum => return None,
    };
    Some(wrap(result, bits))
}

pub fn compare(condition: Condition, ty: Type, a: i64, b: i64) -> bool {
    use Condition::*;
    // Extending the sign keeps the unsigned order too.
    let order = match condition {
        _ if ty == Type::Float => float(a).partial_cmp(&float(b)),
        Below | BelowEqual | Above | AboveEqual => Some((a as u64).cmp(&(b as u64))),
        _ => Some(a.cmp(&b)),
    };
    order.map_or(condition == NotEqual, |order| match condition {
        Equal => order.is_eq(),
        NotEqual => order.is_ne(),
        Less | Below => order.is_lt(),
        LessEqual | BelowEqual => order.is_le(),
        Greater | Above => order.is_gt(),
        GreaterEqual | AboveEqual => order.is_ge(),
    })
}
