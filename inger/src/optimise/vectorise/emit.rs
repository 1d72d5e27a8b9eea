//! Writes the values of a loop's twin: those of the first round before it, and in it a scalar for
//! the first lane, or a vector for all.

use rustc_hash::FxHashMap;

use super::body::{Body, Shape};
use super::lanes::Lanes;
use crate::ir::{
    Binary, BlockId, Cell, Condition, Function, Lane, Location, Op, Type, Unary, Value,
};

pub struct Emitter<'a> {
    pub function: &'a mut Function,
    pub body: &'a Body<'a>,
    pub lanes: &'a Lanes,
    /// The last block before the twin, and the block that is being written.
    pub ahead: BlockId,
    pub block: BlockId,
    pub location: Location,
    /// The round of the first lane, times the direction: a `Ptr`. Lanes lie as in memory.
    pub index: Value,
    /// What stands in the twin for a shared or a varying value.
    pub copies: FxHashMap<Value, Value>,
    pub firsts: FxHashMap<Value, Value>,
}

impl Emitter<'_> {
    pub fn append(&mut self, op: Op, ty: Type) -> Value {
        self.function.append(self.block, op, ty, self.location)
    }

    pub fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        self.append(Op::Binary(op, a, b), self.function.ty(a))
    }

    pub fn with_number(&mut self, op: Binary, a: Value, number: i64) -> Value {
        let b = self.function.constant(self.function.ty(a), number);
        self.binary(op, a, b)
    }

    /// Shifts or divides a vector.
    fn scale(&mut self, op: Binary, a: Value, number: i64) -> Value {
        let b = self.function.constant(Type::Int, number);
        self.binary(op, a, b)
    }

    /// What a steady value, or a comparison of such, is in the first round.
    pub fn first(&mut self, value: Value) -> Value {
        if let Some(&first) = self.firsts.get(&value) {
            return first;
        } else if !self.body.defines(value) {
            return value;
        }
        let mut operands = Vec::new();
        self.function.for_each_operand(value, |operand| operands.push(operand));
        operands.into_iter().for_each(|operand| _ = self.first(operand));
        let first = self
            .function
            .duplicate(value, |operand| *self.firsts.get(&operand).unwrap_or(&operand));
        self.function.blocks[self.ahead].insts.push(first);
        self.firsts.insert(value, first);
        first
    }

    /// A steady value, plus `factor` times a `Ptr`.
    pub fn advanced(&mut self, value: Value, mut by: Value, factor: i64) -> Value {
        let first = self.first(value);
        if factor == 0 {
            return first;
        } else if self.function.ty(value) == Type::Int {
            by = self.append(Op::Unary(Unary::Truncate, by), Type::Int);
        }
        let growth = self.with_number(Binary::Multiply, by, factor);
        self.binary(Binary::Add, first, growth)
    }

    /// What a value that does not vary freely is in the first lane.
    pub fn scalar(&mut self, value: Value) -> Value {
        match self.body.shape(value) {
            Shape::Steady(step) => self.advanced(value, self.index, step * self.body.direction),
            _ => self.copies[&value],
        }
    }

    pub fn vector(&mut self, value: Value) -> Value {
        let lane = self.lanes.lane_of(self.function, value);
        let ty = Type::Vector(lane);
        match (self.function.op(value), self.body.shape(value).step()) {
            (Op::Const(bits), _) => self.function.constant(ty, bits),
            (Op::Compare(..), None) => match self.mask(value) {
                (mask, true) => self.with_number(Binary::And, mask, 1),
                (mask, false) => self.with_number(Binary::Add, mask, 1),
            },
            (_, None) => self.copies[&value],
            (_, Some(step)) => {
                let scalar = self.scalar(value);
                let splat = self.append(Op::Unary(Unary::Splat(lane), scalar), ty);
                if step == 0 {
                    return splat;
                }
                let step = self.function.constant(Type::Int, step * self.body.direction);
                let ramp = self.append(Op::Unary(Unary::Ramp(lane), step), ty);
                self.binary(Binary::Add, splat, ramp)
            }
        }
    }

    /// A mask, and whether its lanes are set where an `Int` is not 0, or where it is.
    fn mask(&mut self, test: Value) -> (Value, bool) {
        use Condition::*;
        let ty = Type::Vector(self.lanes.integer);
        let (condition, a, b) = match (self.function.op(test), self.body.shape(test)) {
            (Op::Compare(condition, a, b), Shape::Varying) => {
                (condition, self.vector(a), self.vector(b))
            }
            _ => (NotEqual, self.vector(test), self.function.constant(ty, 0)),
        };
        let order = if condition.is_unsigned() || self.lanes.integer == Lane::Byte {
            Above
        } else {
            Greater
        };
        let (comparison, is_direct) = match condition {
            Equal | NotEqual => (Op::Compare(Equal, a, b), condition == Equal),
            Greater | Above => (Op::Compare(order, a, b), true),
            LessEqual | BelowEqual => (Op::Compare(order, a, b), false),
            Less | Below => (Op::Compare(order, b, a), true),
            GreaterEqual | AboveEqual => (Op::Compare(order, b, a), false),
        };
        (self.append(comparison, ty), is_direct)
    }

    /// Writes what the twin has in the place of an instruction.
    pub fn instruction(&mut self, inst: Value) {
        self.location = self.function.values[inst].location;
        let copy = match self.body.shape(inst) {
            Shape::Shared(_) => {
                let mut operands = Vec::new();
                self.function.for_each_operand(inst, |operand| operands.push(operand));
                let scalars: FxHashMap<_, _> =
                    operands.into_iter().map(|it| (it, self.scalar(it))).collect();
                let copy = self.function.duplicate(inst, |operand| scalars[&operand]);
                self.function.blocks[self.block].insts.push(copy);
                copy
            }
            // A comparison is made where it is used, as a mask or as a number.
            _ if matches!(self.function.op(inst), Op::Compare(..)) => return,
            Shape::Varying if self.lanes.needed.contains(&inst) => self.varying(inst),
            _ => return,
        };
        self.copies.insert(inst, copy);
    }

    fn varying(&mut self, inst: Value) -> Value {
        let ty = Type::Vector(self.lanes.lane_of(self.function, inst));
        match self.function.op(inst) {
            Op::Load(cell, address) => self.load(cell, address),
            Op::Store(cell, address, value) => self.store(cell, address, value),
            Op::Unary(op, a) => match (op, self.vector(a)) {
                (Unary::Complement, a) => self.with_number(Binary::Xor, a, -1),
                (Unary::Negate, a) if self.function.ty(inst) == Type::Int => {
                    let zero = self.function.constant(ty, 0);
                    self.binary(Binary::Subtract, zero, a)
                }
                (_, a) => self.append(Op::Unary(op, a), ty),
            },
            Op::Binary(op, a, b) => self.arithmetic(op, a, b),
            Op::Select(test, a, b) => {
                let ((mask, is_direct), a, b) = (self.mask(test), self.vector(a), self.vector(b));
                self.append(
                    if is_direct { Op::Select(mask, a, b) } else { Op::Select(mask, b, a) },
                    ty,
                )
            }
            op => unreachable!("{op:?} does not vary"),
        }
    }

    fn arithmetic(&mut self, op: Binary, a: Value, b: Value) -> Value {
        use Binary::*;
        let vector = self.vector(a);
        match (op, self.function.integer(b)) {
            (ShiftLeft | ShiftRight | ShiftRightUnsigned, Some(count)) => {
                self.scale(op, vector, count)
            }
            (Divide | DivideNatural, Some(divisor)) if divisor.count_ones() > 1 => {
                self.scale(Divide, vector, divisor)
            }
            (Divide | Remainder, Some(divisor)) => {
                let (count, bits) = (i64::from(divisor.ilog2()), self.lanes.integer.bits());
                let mut raised = vector;
                if !self.lanes.is_natural(self.function, a) {
                    // A negative dividend is raised by the divisor less 1, so that the shift rounds toward zero.
                    let sign = self.scale(ShiftRight, vector, bits - 1);
                    let bias = self.scale(ShiftRightUnsigned, sign, bits - count);
                    raised = self.binary(Add, vector, bias);
                }
                if op == Divide {
                    return self.scale(ShiftRight, raised, count);
                }
                let multiple = self.with_number(And, raised, -divisor);
                self.binary(Subtract, vector, multiple)
            }
            _ => {
                let other = self.vector(b);
                let is_zero =
                    |it| self.function.op(it) == Op::Const(0) && self.function.ty(a) == Type::Int;
                match op {
                    Add | Or | Xor if is_zero(vector) => other,
                    Add | Or | Xor if is_zero(other) => vector,
                    _ => self.binary(op, vector, other),
                }
            }
        }
    }

    fn load(&mut self, cell: Cell, address: Value) -> Value {
        let (address, lane) = (self.scalar(address), lane_in(cell));
        let mut vector = self
            .append(Op::Load(Cell::Vector(lane, self.lanes.count), address), Type::Vector(lane));
        for wider in [Lane::Short, Lane::Int] {
            if lane < wider && wider <= self.lanes.integer {
                vector = self.append(Op::Unary(Unary::Widen, vector), Type::Vector(wider));
            }
        }
        vector
    }

    fn store(&mut self, cell: Cell, address: Value, value: Value) -> Value {
        let (address, lane, mut vector) = (self.scalar(address), lane_in(cell), self.vector(value));
        if lane < self.lanes.integer && !self.lanes.fits(self.function, value, Lane::Byte) {
            vector = self.with_number(Binary::And, vector, 0xff);
        }
        for narrower in [Lane::Short, Lane::Byte] {
            if lane <= narrower && narrower < self.lanes.integer {
                vector = self.append(Op::Unary(Unary::Narrow, vector), Type::Vector(narrower));
            }
        }
        self.append(Op::Store(Cell::Vector(lane, self.lanes.count), address, vector), Type::Void)
    }
}

fn lane_in(cell: Cell) -> Lane {
    match cell {
        Cell::Byte => Lane::Byte,
        Cell::Int => Lane::Int,
        Cell::Float => Lane::Float,
        Cell::Ptr | Cell::Vector(..) => unreachable!("no stream has cells of {cell:?}"),
    }
}
