//! Division by a constant. Tree rules turn what is left of it into multiplications and shifts; here
//! it shrinks where more is known, and a remainder comes to share the work of its quotient.

use super::algebra::Algebra;
use super::range::divisor_of_remainder;
use crate::ir::Binary::{self, *};
use crate::ir::{Condition, Op, Type, Unary, Value};

impl Algebra<'_> {
    /// `op` is `Divide` or `Remainder`.
    pub fn simpler_division(&mut self, op: Binary, dividend: Value, divisor: i64) -> Option<Value> {
        let ty = self.function.ty(dividend);
        let is_power = divisor.count_ones() == 1;
        let is_natural = self.possible_bits(dividend) >= 0;
        Some(match (op, divisor) {
            (_, 0 | ..=-0x8000_0000) => return None,
            (Divide, 1) => dividend,
            (Remainder, 1) => self.constant(ty, 0),
            (Divide, ..0) => {
                let quotient = self.with_number(Divide, dividend, -divisor);
                self.unary(Unary::Negate, quotient, ty)
            }
            (Remainder, ..0) => self.with_number(Remainder, dividend, -divisor),
            (Divide, _) if is_power && is_natural => {
                self.with_number(ShiftRight, dividend, divisor.ilog2().into())
            }
            (Remainder, _) if is_power && is_natural => {
                self.with_number(And, dividend, divisor - 1)
            }
            (Remainder, _) if !is_power => {
                let quotient = self.with_number(Divide, dividend, divisor);
                let multiple = self.with_number(Multiply, quotient, divisor);
                self.binary(Subtract, dividend, multiple)
            }
            _ => return None,
        })
    }

    /// Compares a remainder with 0 without dividing. A product with the inverse of the divisor's odd
    /// part maps just the multiples to small numbers (Granlund and Montgomery).
    pub fn multiple_test(&mut self, condition: Condition, remainder: Value) -> Option<Value> {
        let Op::Binary(op, dividend, whole) = self.function.op(remainder) else { return None };
        let divisor =
            self.function.integer(divisor_of_remainder(self.function, op, dividend, whole)?)?;
        if self.function.ty(dividend) != Type::Int || divisor < 3 || divisor.count_ones() == 1 {
            return None;
        }
        let twos = divisor.trailing_zeros();
        let odd = divisor >> twos;
        // Each of Newton's steps doubles the three bits that are right at first.
        let inverse =
            (0..4).fold(odd, |x, _| x.wrapping_mul(2i64.wrapping_sub(odd.wrapping_mul(x))));
        let multiples_each_side = i64::from(i32::MAX) / divisor;
        let product = self.with_number(Multiply, dividend, inverse);
        let mut place = self.with_number(Add, product, multiples_each_side << twos);
        if twos > 0 {
            place = self.with_number(RotateRight, place, twos.into());
        }
        let last = self.constant(Type::Int, 2 * multiples_each_side);
        let is_equal = condition == Condition::Equal;
        Some(self.compare(
            if is_equal { Condition::BelowEqual } else { Condition::Above },
            place,
            last,
        ))
    }

    /// For a remainder by a power of two, a cheaper value that is zero just where it is.
    pub fn low_bits(&mut self, remainder: Value) -> Option<Value> {
        let Op::Binary(Remainder, dividend, divisor) = self.function.op(remainder) else {
            return None;
        };
        let power = self.function.integer(divisor).filter(|power| power.count_ones() == 1)?;
        Some(self.with_number(And, dividend, power - 1))
    }
}
