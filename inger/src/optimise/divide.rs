//! Division by a constant. Tree rules turn what is left of it into multiplications and shifts; here
//! it shrinks where more is known, and a remainder comes to share the work of its quotient.

use super::algebra::Algebra;
use crate::ir::Binary::{self, *};
use crate::ir::{Op, Unary, Value};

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

    /// For a remainder by a power of two, a cheaper value that is zero just where it is.
    pub fn low_bits(&mut self, remainder: Value) -> Option<Value> {
        let Op::Binary(Remainder, dividend, divisor) = self.function.op(remainder) else {
            return None;
        };
        let power = self.function.integer(divisor).filter(|power| power.count_ones() == 1)?;
        Some(self.with_number(And, dividend, power - 1))
    }
}
