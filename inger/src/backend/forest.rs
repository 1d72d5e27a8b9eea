//! Turns a prepared function into the trees that the grammar declares: a list of steps, in the
//! order of the blocks. Operands that commute are put in the order that the rules expect.

use super::folding::{Fate, choose_fates};
use crate::grammar::{
    Real, RealId, Step, StepId, Test, TestId, Tree, Vector, VectorId, Word, WordId,
};
use crate::ir::{
    Binary, BlockId, Cell, Condition, Definition, Exit, Function, IdVec, Lane, Linkage, Location,
    Module, Op, SymbolId, Type, Unary, Value,
};
use crate::machine::Layout;

#[derive(Default)]
pub struct Forest {
    pub tree: Tree,
    pub steps: Vec<(StepId, Location)>,
}

impl Forest {
    pub fn new(module: &Module, function: &Function, layout: &Layout) -> Forest {
        let mut forest = Forest::default();
        let mut planter = Planter {
            forest: &mut forest,
            module,
            function,
            fates: choose_fates(function, layout),
        };
        planter.step(Step::Enter, function.location);
        for (id, block) in function.blocks.iter() {
            for &value in &block.insts {
                if planter.fates[value] == Fate::Root {
                    planter.instruction(value);
                }
            }
            planter.exit(id);
        }
        forest
    }
}

struct Planter<'a> {
    forest: &'a mut Forest,
    module: &'a Module,
    function: &'a Function,
    fates: IdVec<Value, Fate>,
}

impl Planter<'_> {
    fn step(&mut self, step: Step, location: Location) {
        let step = self.forest.tree.push(step);
        self.forest.steps.push((step, location));
    }

    fn instruction(&mut self, value: Value) {
        let inst = self.function.values[value];
        let step = match inst.op {
            Op::Store(Cell::Byte, at, stored) => Step::StoreByte(self.word(at), self.word(stored)),
            Op::Store(Cell::Float, at, stored) => Step::StoreReal(self.word(at), self.real(stored)),
            Op::Store(Cell::Vector(lane, count), at, stored) => Step::StoreVector(
                lane.size() * u32::from(count),
                self.word(at),
                self.vector(stored),
            ),
            Op::Store(cell, at, stored) => {
                Step::Store(cell.value_type(), at, self.word(at), self.word(stored))
            }
            Op::Call(callee, arguments) => {
                for &argument in self.function.arguments(arguments) {
                    let pass = self.pass(callee, argument);
                    self.step(pass, inst.location);
                }
                if inst.ty == Type::Float {
                    Step::CallReal(callee, value)
                } else {
                    Step::Call(callee, value)
                }
            }
            _ if inst.ty == Type::Float => Step::LetReal(value, self.compute_real(value)),
            _ if inst.ty.is_vector() => Step::LetVector(value, self.compute_vector(value)),
            _ => Step::Let(value, self.compute_word(value)),
        };
        self.step(step, inst.location);
    }

    /// An `Int` that may reach C is widened, so that it serves for a `size_t`.
    fn pass(&mut self, callee: SymbolId, argument: Value) -> Step {
        let symbol = &self.module.symbols[callee];
        let is_ours =
            matches!(symbol.definition, Definition::Function) && symbol.linkage != Linkage::Weak;
        match self.function.ty(argument) {
            Type::Float => Step::PassReal(callee, self.real(argument)),
            Type::Int if !is_ours => {
                let widened = self.extend(argument);
                Step::Pass(callee, self.forest.tree.push(widened))
            }
            _ => Step::Pass(callee, self.word(argument)),
        }
    }

    fn exit(&mut self, id: BlockId) {
        let block = &self.function.blocks[id];
        let step = match block.exit {
            Exit::Jump => Step::Jump,
            Exit::Branch(condition) => Step::Branch(self.test(condition)),
            Exit::Table(index) => Step::Table(self.word(index)),
            Exit::Return(Some(result)) if self.function.ty(result) == Type::Float => {
                Step::ReturnReal(self.real(result))
            }
            Exit::Return(Some(result)) => Step::Return(self.word(result)),
            Exit::Return(None) | Exit::Unreachable => Step::Leave,
            Exit::Switch(..) => unreachable!("a prepared function has no switch"),
        };
        self.step(step, block.exit_location);
    }

    /// The operation of a value that is computed where it is used.
    fn inner(&self, value: Value) -> Option<Op> {
        let op = self.function.op(value);
        (op.is_leaf() || self.fates[value] == Fate::Inner).then_some(op)
    }

    /// Of two operands that may change places, the one of higher rank goes on the right.
    fn rank(&self, value: Value) -> u8 {
        match self.inner(value) {
            Some(Op::Global(_) | Op::Slot(_)) => 0,
            Some(Op::Load(cell, _)) if cell != Cell::Byte => 2,
            Some(Op::Const(_)) => 3,
            _ => 1,
        }
    }

    /// The result of a selection takes the register of one operand. A loop needs no move if that is
    /// the one that goes round it: most likely a parameter, and never a constant.
    fn persistence(&self, value: Value) -> u8 {
        match self.function.op(value) {
            Op::Param => 2,
            op => u8::from(!op.is_leaf()),
        }
    }

    fn ordered(&self, op: Binary, a: Value, b: Value) -> (Value, Value) {
        if op.commutes() && self.rank(a) > self.rank(b) { (b, a) } else { (a, b) }
    }

    fn word(&mut self, value: Value) -> WordId {
        if self.inner(value).is_some() {
            return self.compute_word(value);
        }
        self.forest.tree.push(Word::Temp(value))
    }

    fn compute_word(&mut self, value: Value) -> WordId {
        let ty = self.function.ty(value);
        let word = match self.function.op(value) {
            Op::Const(number) => Word::Const(ty, number),
            Op::Global(symbol) => Word::Global(symbol),
            Op::Slot(slot) => Word::Slot(slot),
            Op::Load(Cell::Byte, at) => Word::LoadByte(self.word(at)),
            Op::Load(_, at) => Word::Load(ty, at, self.word(at)),
            Op::Unary(Unary::Copy, a) => return self.word(a),
            Op::Unary(Unary::Negate, a) => Word::Negate(self.word(a)),
            Op::Unary(Unary::Complement, a) => Word::Complement(self.word(a)),
            Op::Unary(Unary::Extend, a) => self.extend(a),
            Op::Unary(Unary::Truncate, a) => Word::Truncate(self.word(a)),
            Op::Unary(Unary::FloatToInt, a) => Word::FromReal(self.real(a)),
            Op::Unary(Unary::Extract(index), a) => Word::Extract(index, self.vector(a)),
            Op::Binary(op, a, b) => {
                let (a, b) = self.ordered(op, a, b);
                let (is_natural, a, b) = (self.is_natural(a), self.word(a), self.word(b));
                match op {
                    Binary::Add => Word::Add(a, b),
                    Binary::Subtract => Word::Subtract(a, b),
                    Binary::Multiply => Word::Multiply(a, b),
                    Binary::Divide | Binary::Remainder => Word::Divide(op, is_natural, a, b),
                    Binary::DivideNatural => Word::Divide(Binary::Divide, true, a, b),
                    Binary::And | Binary::Or | Binary::Xor => Word::Logic(op, a, b),
                    Binary::ShiftLeft
                    | Binary::ShiftRight
                    | Binary::ShiftRightUnsigned
                    | Binary::RotateRight => Word::Shift(op, a, b),
                    Binary::Minimum | Binary::Maximum => unreachable!("{op:?} takes floats"),
                }
            }
            Op::Compare(condition, a, b) => Word::Truth(self.compare(condition, a, b)),
            Op::Select(condition, a, b) => {
                let unless = self.persistence(a) > self.persistence(b);
                let (a, b) = if unless { (b, a) } else { (a, b) };
                Word::Select(unless, self.word(a), self.word(b), self.test(condition))
            }
            op => unreachable!("{op:?} computes no word"),
        };
        self.forest.tree.push(word)
    }

    /// Whether its operation shows that a value is not negative.
    fn is_natural(&self, value: Value) -> bool {
        let number = |value| self.function.integer(value);
        match self.function.op(value) {
            Op::Load(Cell::Byte, _) => true,
            Op::Binary(Binary::And, _, mask) => number(mask).is_some_and(|mask| mask >= 0),
            Op::Binary(Binary::ShiftRightUnsigned, _, count) => {
                matches!(number(count), Some(1..32))
            }
            _ => false,
        }
    }

    fn extend(&mut self, value: Value) -> Word {
        match self.function.integer(value) {
            Some(number) => Word::Const(Type::Ptr, number),
            None => Word::Extend(self.word(value)),
        }
    }

    fn real(&mut self, value: Value) -> RealId {
        match self.inner(value) {
            Some(_) => self.compute_real(value),
            None => self.forest.tree.push(Real::Temp(value)),
        }
    }

    fn compute_real(&mut self, value: Value) -> RealId {
        let real = match self.function.op(value) {
            Op::Const(bits) => Real::Const(bits),
            Op::Load(_, at) => Real::Load(self.word(at)),
            Op::Unary(Unary::Copy, a) => return self.real(a),
            Op::Unary(Unary::Negate, a) => Real::Negate(self.real(a)),
            Op::Unary(Unary::SquareRoot, a) => Real::SquareRoot(self.real(a)),
            Op::Unary(Unary::Absolute, a) => Real::Absolute(self.real(a)),
            Op::Unary(Unary::Floor, a) => Real::Floor(self.real(a)),
            Op::Unary(Unary::IntToFloat, a) => Real::FromWord(self.word(a)),
            Op::Binary(op, a, b) => {
                let (a, b) = self.ordered(op, a, b);
                Real::Arithmetic(op, self.real(a), self.real(b))
            }
            op => unreachable!("{op:?} computes no float"),
        };
        self.forest.tree.push(real)
    }

    fn vector(&mut self, value: Value) -> VectorId {
        match self.inner(value) {
            Some(_) => self.compute_vector(value),
            None => self.forest.tree.push(Vector::Temp(value)),
        }
    }

    fn compute_vector(&mut self, value: Value) -> VectorId {
        let function = self.function;
        let Type::Vector(lane) = function.ty(value) else { unreachable!("{value:?} is no vector") };
        let vector = match function.op(value) {
            Op::Const(bits) => Vector::Const(lane, bits, 0),
            Op::Load(Cell::Vector(_, count), at) => {
                Vector::Load(lane, lane.size() * u32::from(count), self.word(at))
            }
            Op::Unary(Unary::Copy, a) => return self.vector(a),
            Op::Unary(Unary::Ramp(_), step) => {
                Vector::Const(lane, 0, function.integer(step).expect("a ramp has a constant step"))
            }
            Op::Unary(Unary::Splat(Lane::Float), a) => Vector::SplatReal(self.real(a)),
            Op::Unary(Unary::Splat(_), a) => Vector::Splat(lane, self.word(a)),
            Op::Unary(op, a) => Vector::Change(op, lane, self.vector(a)),
            Op::Binary(op, a, b) => match function.integer(b) {
                Some(number) => Vector::Scale(op, lane, number, self.vector(a)),
                None => {
                    let (a, b) = self.ordered(op, a, b);
                    Vector::Combine(op, lane, self.vector(a), self.vector(b))
                }
            },
            Op::Compare(condition, a, b) => {
                Vector::Mask(condition, lane, self.vector(a), self.vector(b))
            }
            Op::Select(mask, a, b) => {
                Vector::Blend(self.vector(mask), self.vector(a), self.vector(b))
            }
            op => unreachable!("{op:?} computes no vector"),
        };
        self.forest.tree.push(vector)
    }

    /// Whether an `Int` is not 0.
    fn test(&mut self, value: Value) -> TestId {
        if let Some(Op::Compare(condition, a, b)) = self.inner(value) {
            return self.compare(condition, a, b);
        }
        let (word, zero) = (self.word(value), self.forest.tree.push(Word::Const(Type::Int, 0)));
        self.forest.tree.push(Test::Compare(Type::Int, Condition::NotEqual, word, zero))
    }

    fn compare(&mut self, condition: Condition, a: Value, b: Value) -> TestId {
        let ty = self.function.ty(a);
        let swaps = match condition {
            Condition::Less | Condition::LessEqual if ty == Type::Float => true,
            Condition::Greater | Condition::GreaterEqual if ty == Type::Float => false,
            _ => self.rank(a) > self.rank(b),
        };
        let (condition, a, b) = if swaps { (condition.swapped(), b, a) } else { (condition, a, b) };
        let test = match condition {
            _ if ty != Type::Float => Test::Compare(ty, condition, self.word(a), self.word(b)),
            Condition::Equal | Condition::NotEqual => {
                Test::Equals(condition == Condition::Equal, self.real(a), self.real(b))
            }
            _ => Test::Exceeds(condition == Condition::GreaterEqual, self.real(a), self.real(b)),
        };
        self.forest.tree.push(test)
    }
}
