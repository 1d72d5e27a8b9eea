//! Gives the value of a pure operation in its simplest form: a constant, an operand, a value that
//! is computed already (value numbering), or else new instructions.
//!
//! In that form a constant stands on the right, and is the last term of an address. The base of an
//! address stays on the left, where alias analysis looks for it. Floats are never regrouped.

use rustc_hash::FxHashMap;

use super::alias::{Object, object};
use super::computed::Computed;
use super::constant::{self, float, wrap};
use super::range::{BEYOND_INDICES, scaled};
use crate::flow::Dominators;
use crate::ir::{
    Binary, BlockId, Cell, Condition, Function, Inst, Location, Op, Type, Unary, Value,
};

/// How far [`Algebra::possible_bits`] looks.
const BITS_DEPTH: u32 = 4;
/// How many rules may apply one inside another.
const RULES_DEPTH: u32 = 16;

pub struct Algebra<'a> {
    pub function: &'a mut Function,
    pub pointer_size: u32,
    /// Where new instructions go. Blocks must be visited in a preorder of the dominator tree.
    pub block: BlockId,
    pub location: Location,
    /// An instruction that is being replaced, whose number the next new one can have.
    pub spare: Option<Value>,
    /// The bits that can be set in a parameter, where that is known.
    pub param_bits: FxHashMap<Value, i64>,
    computed: Computed<'a>,
    depth: u32,
}

impl<'a> Algebra<'a> {
    pub fn new(function: &'a mut Function, dominators: &'a Dominators, pointer_size: u32) -> Self {
        let computed = Computed::new(function, dominators);
        let (block, location) = (BlockId::ENTRY, Location::default());
        Self {
            function,
            pointer_size,
            block,
            location,
            spare: None,
            param_bits: FxHashMap::default(),
            computed,
            depth: 0,
        }
    }

    pub fn value(&mut self, op: Op, ty: Type) -> Value {
        self.depth += 1;
        let simpler = match op {
            _ if self.depth > RULES_DEPTH || ty.is_vector() => None,
            Op::Unary(op, a) => self.simpler_unary(op, a, ty),
            Op::Binary(op, a, b) if ty == Type::Float => self.simpler_float(op, a, b),
            Op::Binary(op, a, b) => self.simpler_binary(op, a, b, ty),
            Op::Compare(condition, a, b) => self.simpler_comparison(condition, a, b),
            Op::Select(test, a, b) => self.simpler_selection(test, a, b),
            _ => None,
        };
        self.depth -= 1;
        simpler.unwrap_or_else(|| self.number(op, ty))
    }

    pub fn unary(&mut self, op: Unary, a: Value, ty: Type) -> Value {
        self.value(Op::Unary(op, a), ty)
    }

    pub fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        self.value(Op::Binary(op, a, b), self.function.ty(a))
    }

    pub fn with_number(&mut self, op: Binary, a: Value, number: i64) -> Value {
        let b = self.constant(self.function.ty(a), number);
        self.binary(op, a, b)
    }

    pub fn compare(&mut self, condition: Condition, a: Value, b: Value) -> Value {
        self.value(Op::Compare(condition, a, b), Type::Int)
    }

    pub fn constant(&mut self, ty: Type, number: i64) -> Value {
        self.function.constant(ty, wrap(number, self.bits(ty)))
    }

    pub fn bits(&self, ty: Type) -> u32 {
        match ty {
            Type::Int => 32,
            Type::Ptr => 8 * self.pointer_size,
            Type::Float | Type::Vector(_) | Type::Void => 64,
        }
    }

    /// The bits that can be set in an integer, extended by its sign.
    pub fn possible_bits(&self, value: Value) -> i64 {
        self.possible_bits_within(value, BITS_DEPTH)
    }

    fn possible_bits_within(&self, value: Value, depth: u32) -> i64 {
        let of =
            |operand| if depth == 0 { -1 } else { self.possible_bits_within(operand, depth - 1) };
        let bits = self.bits(self.function.ty(value));
        match self.function.op(value) {
            Op::Const(number) => number,
            Op::Param => self.param_bits.get(&value).copied().unwrap_or(-1),
            Op::Compare(..) => 1,
            Op::Load(Cell::Byte, _) => 0xff,
            Op::Unary(Unary::Extend, a) => of(a),
            Op::Binary(Binary::And, a, b) => of(a) & of(b),
            Op::Binary(Binary::Or | Binary::Xor, a, b) | Op::Select(_, a, b) => of(a) | of(b),
            Op::Binary(
                op @ (Binary::ShiftLeft | Binary::ShiftRight | Binary::ShiftRightUnsigned),
                a,
                b,
            ) => {
                let count = self.function.integer(b);
                count
                    .and_then(|count| constant::integer_binary(op, bits, of(a), count))
                    .unwrap_or(-1)
            }
            _ => -1,
        }
    }

    fn number(&mut self, op: Op, ty: Type) -> Value {
        if let Some(value) = self.computed.find(self.function, op, self.block) {
            return value;
        }
        let inst = Inst { op, ty, location: self.location };
        let value = self.spare.take().unwrap_or_else(|| self.function.values.push(inst));
        self.function.values[value] = inst;
        self.function.blocks[self.block].insts.push(value);
        self.computed.add(self.function, value, self.block);
        value
    }

    fn simpler_unary(&mut self, op: Unary, a: Value, ty: Type) -> Option<Value> {
        use Unary::*;
        match (op, self.function.op(a)) {
            (Copy, _) => Some(a),
            (_, Op::Const(number)) => {
                let result = constant::unary(op, self.function.ty(a), number)?;
                Some(self.constant(ty, result))
            }
            (Negate, Op::Unary(Negate, inner))
            | (Complement, Op::Unary(Complement, inner))
            | (Truncate, Op::Unary(Extend, inner))
            | (FloatToInt, Op::Unary(IntToFloat, inner)) => Some(inner),
            _ => None,
        }
    }

    fn simpler_float(&mut self, op: Binary, a: Value, b: Value) -> Option<Value> {
        const FRACTION: i64 = (1 << 52) - 1;
        match (op, self.function.op(a), self.function.op(b)) {
            (_, Op::Const(a), Op::Const(b)) => {
                Some(self.constant(Type::Float, constant::float_binary(op, a, b)?))
            }
            (Binary::Add | Binary::Multiply, Op::Const(_), _) => Some(self.binary(op, b, a)),
            (Binary::Multiply, _, Op::Const(bits)) if float(bits) == 1.0 => Some(a),
            (Binary::Multiply, _, Op::Const(bits)) if float(bits) == 2.0 => {
                Some(self.binary(Binary::Add, a, a))
            }
            // The reciprocal of a power of two is exact.
            (Binary::Divide, _, Op::Const(bits))
                if bits & FRACTION == 0 && float(bits).is_normal() =>
            {
                Some(self.with_number(
                    Binary::Multiply,
                    a,
                    constant::float_bits(float(bits).recip())?,
                ))
            }
            _ => None,
        }
    }

    fn simpler_binary(&mut self, op: Binary, a: Value, b: Value, ty: Type) -> Option<Value> {
        use Binary::*;
        match (self.function.integer(a), self.function.integer(b)) {
            (Some(a), Some(b)) => {
                return Some(self.constant(ty, constant::integer_binary(op, self.bits(ty), a, b)?));
            }
            (_, Some(number)) => return self.simpler_with_number(op, a, number, ty),
            (Some(_), _) if op.commutes() => return Some(self.binary(op, b, a)),
            (Some(0), _) if op == Subtract => return Some(self.unary(Unary::Negate, b, ty)),
            _ => {}
        }
        if op == Add
            && ty == Type::Ptr
            && let Some((a, b, number)) = self.split_address(a, b)
        {
            let sum = self.binary(Add, a, b);
            return Some(self.with_number(Add, sum, number));
        }
        match (op, self.function.op(a), self.function.op(b)) {
            (Subtract | Xor, ..) if a == b => Some(self.constant(ty, 0)),
            (And | Or, ..) if a == b => Some(a),
            (Or | Xor | Add, ..) if self.rotation(a, b).or(self.rotation(b, a)).is_some() => {
                let (rotated, count) = self.rotation(a, b).or(self.rotation(b, a))?;
                Some(self.with_number(RotateRight, rotated, count))
            }
            (Add, _, Op::Unary(Unary::Negate, b)) => Some(self.binary(Subtract, a, b)),
            (Subtract, _, Op::Unary(Unary::Negate, b)) => Some(self.binary(Add, a, b)),
            (Subtract, Op::Binary(Add, x, y), _) if x == b || y == b => {
                Some(if x == b { y } else { x })
            }
            _ => None,
        }
    }

    /// The value and the count, if two values are the halves of its rotation.
    fn rotation(&self, low: Value, high: Value) -> Option<(Value, i64)> {
        let (value, count) = self.function.with_number(Binary::ShiftRightUnsigned, low)?;
        let rest = i64::from(self.bits(self.function.ty(value))) - count;
        (self.function.with_number(Binary::ShiftLeft, high)? == (value, rest))
            .then_some((value, count))
    }

    /// Takes a constant out of a base or an offset, so that `a[i]` and `a[i + 1]` share the rest.
    fn split_address(&mut self, base: Value, offset: Value) -> Option<(Value, Value, i64)> {
        use Binary::*;
        if let Some((base, number)) = self.function.with_number(Add, base) {
            return Some((base, offset, number));
        }
        let (index, size) = scaled(self.function, offset).unwrap_or((offset, 1));
        let (index, number) = match self.function.op(index) {
            Op::Unary(Unary::Extend, narrow) => {
                let (narrow, number) = self.function.with_number(Add, narrow)?;
                // A sum that wraps is too far from zero to be an index into a variable.
                let is_small = number.abs() < i64::from(i32::MAX) - BEYOND_INDICES;
                if self.pointer_size > 4
                    && !(is_small && object(self.function, base) != Object::Unknown)
                {
                    return None;
                }
                (self.unary(Unary::Extend, narrow, Type::Ptr), number)
            }
            _ => self.function.with_number(Add, index)?,
        };
        Some((base, self.with_number(Multiply, index, size), number.wrapping_mul(size)))
    }

    fn simpler_with_number(
        &mut self,
        op: Binary,
        a: Value,
        number: i64,
        ty: Type,
    ) -> Option<Value> {
        use Binary::*;
        let bits = self.bits(ty);
        let is_shift = matches!(op, ShiftLeft | ShiftRight | ShiftRightUnsigned);
        if let Some((inner, first)) = self.function.with_number(op, a) {
            if matches!(op, Add | Multiply | And | Or | Xor) {
                return Some(self.with_number(
                    op,
                    inner,
                    constant::integer_binary(op, bits, first, number)?,
                ));
            }
            if is_shift && first >= 0 && number >= 0 && first.saturating_add(number) < bits.into() {
                return Some(self.with_number(op, inner, first + number));
            }
        }
        Some(match (op, number) {
            _ if is_shift && !(0..bits.into()).contains(&number) => {
                self.with_number(op, a, number & i64::from(bits - 1))
            }
            (Add | Or | Xor | ShiftLeft | ShiftRight | ShiftRightUnsigned, 0) | (Multiply, 1) => a,
            (Subtract, _) => self.with_number(Add, a, number.wrapping_neg()),
            (Multiply, 0) | (Or, -1) => self.constant(ty, number),
            (Multiply, -1) => self.unary(Unary::Negate, a, ty),
            (Multiply, _) if number.count_ones() == 1 => {
                self.with_number(ShiftLeft, a, number.trailing_zeros().into())
            }
            (Divide | Remainder, _) => self.simpler_division(op, a, number)?,
            (And, _) if self.possible_bits(a) & !number == 0 => a,
            (And, _) if self.possible_bits(a) & number == 0 => self.constant(ty, 0),
            (And, _) => {
                // That is how a language without unsigned numbers spells their shift.
                let (shifted, count) = self.function.with_number(ShiftRight, a)?;
                let kept = constant::integer_binary(ShiftRightUnsigned, bits, -1, count);
                (kept == Some(number))
                    .then(|| self.with_number(ShiftRightUnsigned, shifted, count))?
            }
            // The low half of a sum can come from the sum, which a widened counter computes anyway.
            (Add, _) => {
                let Op::Unary(Unary::Truncate, wide) = self.function.op(a) else { return None };
                let sum = (self.function.op(wide) == Op::Param)
                    .then(|| self.with_number(Add, wide, number))?;
                self.unary(Unary::Truncate, sum, ty)
            }
            (Xor, 1) => self.opposite(a)?,
            _ => return None,
        })
    }

    /// The negation of a comparison, where a comparison can say it.
    fn opposite(&mut self, value: Value) -> Option<Value> {
        let Op::Compare(condition, a, b) = self.function.op(value) else { return None };
        let is_exact = self.function.ty(a) != Type::Float
            || matches!(condition, Condition::Equal | Condition::NotEqual);
        is_exact.then(|| self.compare(condition.negated(), a, b))
    }

    fn simpler_comparison(&mut self, condition: Condition, a: Value, b: Value) -> Option<Value> {
        use Condition::*;
        let ty = self.function.ty(a);
        match (self.function.op(a), self.function.op(b)) {
            (Op::Const(a), Op::Const(b)) => {
                Some(self.constant(Type::Int, constant::compare(condition, ty, a, b).into()))
            }
            (Op::Const(_), _) => Some(self.compare(condition.swapped(), b, a)),
            _ if ty == Type::Float => None,
            _ if a == b => {
                Some(self.constant(Type::Int, constant::compare(condition, ty, 0, 0).into()))
            }
            (Op::Compare(..), Op::Const(number @ (0 | 1)))
                if matches!(condition, Equal | NotEqual) =>
            {
                if (condition == Equal) == (number == 1) { Some(a) } else { self.opposite(a) }
            }
            (Op::Select(test, x, y), Op::Const(_))
                if self.function.integer(x).is_some() && self.function.integer(y).is_some() =>
            {
                let (x, y) = (self.compare(condition, x, b), self.compare(condition, y, b));
                Some(self.value(Op::Select(test, x, y), Type::Int))
            }
            (_, Op::Const(0))
                if condition == NotEqual
                    && self.possible_bits(a) == 1
                    && ty == Type::Int
                    && self.function.op(a) == Op::Param =>
            {
                Some(a)
            }
            (Op::Binary(Binary::Subtract, x, y), Op::Const(0))
                if matches!(condition, Equal | NotEqual) =>
            {
                let is_multiple = self.multiple_test(condition, a);
                Some(is_multiple.unwrap_or_else(|| self.compare(condition, x, y)))
            }
            (_, Op::Const(0)) if matches!(condition, Equal | NotEqual) => {
                let low_bits = self.low_bits(a)?;
                Some(self.compare(condition, low_bits, b))
            }
            _ => None,
        }
    }

    fn simpler_selection(&mut self, test: Value, a: Value, b: Value) -> Option<Value> {
        let number = |value| self.function.integer(value);
        let is_flag = self.function.ty(a) == Type::Int && self.possible_bits(test) == 1;
        match (number(test), number(a), number(b)) {
            (Some(test), ..) => Some(if test != 0 { a } else { b }),
            _ if a == b => Some(a),
            (_, Some(1), Some(0)) if is_flag => Some(test),
            (_, Some(0), Some(1)) if is_flag => Some(self.with_number(Binary::Xor, test, 1)),
            _ if is_flag && self.function.with_number(Binary::Add, a) == Some((b, 1)) => {
                Some(self.binary(Binary::Add, b, test))
            }
            _ => None,
        }
    }
}
