//! Division by a constant, as shifts or as a multiplication by its reciprocal (Granlund and
//! Montgomery). The result is exact for every dividend.

use super::algebra::Algebra;
use crate::ir::Binary::{self, *};
use crate::ir::{Op, Type, Unary, Value};

impl Algebra<'_> {
    /// `op` is `Divide` or `Remainder`.
    pub fn divide(&mut self, op: Binary, dividend: Value, divisor: i64) -> Option<Value> {
        let ty = self.function.ty(dividend);
        let magnitude =
            divisor.checked_abs().filter(|magnitude| (1..1 << 31).contains(magnitude))?;
        let is_power = magnitude.count_ones() == 1;
        if op == Remainder {
            if is_power && self.possible_bits(dividend) >= 0 {
                return Some(self.with_number(And, dividend, magnitude - 1));
            }
            let multiple = if is_power {
                let biased = self.biased(dividend, magnitude);
                self.with_number(And, biased, -magnitude)
            } else {
                let quotient = self.by_reciprocal(dividend, magnitude);
                self.with_number(Multiply, quotient, magnitude)
            };
            return Some(self.binary(Subtract, dividend, multiple));
        }
        let quotient = if is_power {
            let biased = self.biased(dividend, magnitude);
            self.with_number(ShiftRight, biased, magnitude.trailing_zeros().into())
        } else if ty == Type::Int {
            self.by_reciprocal(dividend, magnitude)
        } else {
            return None;
        };
        Some(if divisor < 0 { self.unary(Unary::Negate, quotient, ty) } else { quotient })
    }

    /// If `multiple` is `dividend` rounded toward zero by a power of two, as in a remainder, gives
    /// the bits of `dividend` that are all zero just where the two are equal.
    pub fn multiple_of_power(&mut self, dividend: Value, multiple: Value) -> Option<Value> {
        let Op::Binary(And, biased, mask) = self.function.op(multiple) else { return None };
        let power = self
            .function
            .integer(mask)?
            .checked_neg()
            .filter(|power| (2..1 << 31).contains(power))?;
        let is_remainder = power.count_ones() == 1 && self.biased(dividend, power) == biased;
        is_remainder.then(|| self.with_number(And, dividend, power - 1))
    }

    /// Adds `power - 1` to a negative number, so that a shift rounds it toward zero.
    fn biased(&mut self, dividend: Value, power: i64) -> Value {
        if power == 1 || self.possible_bits(dividend) >= 0 {
            return dividend;
        }
        let bits = i64::from(self.bits(self.function.ty(dividend)));
        let signs =
            if power == 2 { dividend } else { self.with_number(ShiftRight, dividend, bits - 1) };
        let bias =
            self.with_number(ShiftRightUnsigned, signs, bits - i64::from(power.trailing_zeros()));
        self.binary(Add, dividend, bias)
    }

    fn by_reciprocal(&mut self, dividend: Value, divisor: i64) -> Value {
        let (multiplier, shift) = reciprocal(divisor);
        let floor = if self.pointer_size == 8 {
            let wide = self.unary(Unary::Extend, dividend, Type::Ptr);
            let product = self.with_number(Multiply, wide, multiplier);
            let shifted = self.with_number(ShiftRight, product, shift);
            self.unary(Unary::Truncate, shifted, Type::Int)
        } else {
            let mut high = self.with_number(MultiplyHigh, dividend, multiplier);
            if multiplier > i32::MAX.into() {
                // As an `Int`, the multiplier was 2³² too small.
                high = self.binary(Add, high, dividend);
            }
            self.with_number(ShiftRight, high, shift - 32)
        };
        if self.possible_bits(dividend) >= 0 {
            return floor;
        }
        let sign = self.with_number(ShiftRight, dividend, 31);
        self.binary(Subtract, floor, sign)
    }
}

/// The least shift of 32 or more, with its multiplier below 2³², that errs by less than one part in
/// `divisor` on every `Int`. The divisor is above 2, and no power of two.
fn reciprocal(divisor: i64) -> (i64, i64) {
    let mut shift = 32;
    loop {
        let multiplier = (1 << shift) / divisor + 1;
        if multiplier * divisor - (1 << shift) <= 1 << (shift - 31) {
            return (multiplier, shift);
        }
        shift += 1;
    }
}
