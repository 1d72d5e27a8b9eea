//! Lowers expressions from left to right, and conditions straight to branches. A list of steps
//! stands in for recursion, since a chain like `a + b + …` may have any length.

use super::{Lowering, cell, string, symbol_of, value_type};
use crate::check::tree::{Expr, ExprId, ExprKind, GlobalId, LocalId};
use crate::check::types::Type;
use crate::ir::{self, Binary, BlockId, Cell, Condition, IdVec, Unary, Value};
use crate::source::Location;
use crate::syntax::ast::BinaryOp;

/// Writes the code of one function's expressions.
pub(super) struct Evaluator<'f, 'a> {
    pub context: &'f mut Lowering<'a>,
    pub code: ir::Builder,
    pub slots: IdVec<LocalId, Value>,
    /// What is left to do of the current expression, the next step last.
    steps: Vec<Step>,
    /// The operands that no operator has taken yet.
    values: Vec<Value>,
}

#[derive(Clone, Copy)]
enum Step {
    /// Pushes the value of an expression.
    Evaluate(ExprId),
    /// Replaces the values of its operands with its own.
    Apply(ExprId),
    /// Goes to the first block if the expression is true, and else to the second.
    Test(ExprId, BlockId, BlockId),
    /// The same for the value on top.
    Branch(BlockId, BlockId),
    Push(Value),
    Enter(BlockId),
    /// Ends one way through a choice, with the value on top as its result.
    Leave(Join),
    /// Pushes the result of a choice.
    Join(Join),
}

/// Where the two ways through a choice meet, and the slot that carries the result there.
#[derive(Clone, Copy)]
struct Join {
    block: BlockId,
    slot: Value,
    cell: Cell,
}

impl<'f, 'a> Evaluator<'f, 'a> {
    pub fn new(
        context: &'f mut Lowering<'a>,
        code: ir::Builder,
        slots: IdVec<LocalId, Value>,
    ) -> Self {
        Evaluator { context, code, slots, steps: Vec::new(), values: Vec::new() }
    }

    pub fn value(&mut self, expr: ExprId) -> Value {
        self.run(Step::Evaluate(expr));
        self.pop()
    }

    pub fn test(&mut self, expr: ExprId, yes: BlockId, no: BlockId) {
        self.locate(self.expr(expr).at);
        self.run(Step::Test(expr, yes, no));
    }

    pub fn number(&mut self, number: i32, ty: Type) -> Value {
        match value_type(ty) {
            ir::Type::Ptr => self.code.offset(number.into()),
            ir::Type::Float => self.code.float(number.into()),
            _ => self.code.int(number),
        }
    }

    pub fn locate(&mut self, at: Location) {
        self.code.location = self.context.line(at);
    }

    fn run(&mut self, first: Step) {
        self.steps.push(first);
        while let Some(step) = self.steps.pop() {
            match step {
                Step::Evaluate(expr) => self.plan_value(expr),
                Step::Apply(expr) => {
                    let value = self.apply(self.expr(expr));
                    self.values.push(value);
                }
                Step::Test(expr, yes, no) => self.plan_test(expr, yes, no),
                Step::Branch(yes, no) => {
                    let condition = self.pop();
                    self.code.branch(condition, yes, no);
                }
                Step::Push(value) => self.values.push(value),
                Step::Enter(block) => self.code.enter(block),
                Step::Leave(join) => {
                    let value = self.pop();
                    self.code.store(join.cell, join.slot, value);
                    self.code.jump(join.block);
                }
                Step::Join(join) => {
                    self.code.enter(join.block);
                    self.values.push(self.code.load(join.cell, join.slot));
                }
            }
        }
    }

    fn plan<const N: usize>(&mut self, steps: [Step; N]) {
        self.steps.extend(steps.into_iter().rev());
    }

    fn plan_value(&mut self, id: ExprId) {
        use ExprKind::*;
        let Expr { kind, ty, .. } = self.expr(id);
        match *kind {
            Int(_) | Float(_) | String(_) | Global(_) | Local(_) => self.plan([Step::Apply(id)]),
            Load(a) | Convert(a) | Negate(a) | Complement(a) | Not(a) => {
                self.plan([Step::Evaluate(a), Step::Apply(id)]);
            }
            Store(a, b)
            | Binary(_, a, b)
            | Distance(a, b, _)
            | Advance { pointer: a, count: b, .. } => {
                self.plan([Step::Evaluate(a), Step::Evaluate(b), Step::Apply(id)]);
            }
            Call(_, ref arguments) => {
                self.steps.push(Step::Apply(id));
                self.steps.extend(arguments.iter().rev().map(|&argument| Step::Evaluate(argument)));
            }
            And(..) | Or(..) => {
                let [yes, no] = [1, 0].map(|truth| Step::Push(self.code.int(truth)));
                self.plan_choice(id, yes, no, *ty);
            }
            Choice(test, a, b) => self.plan_choice(test, Step::Evaluate(a), Step::Evaluate(b), *ty),
        }
    }

    fn plan_choice(&mut self, test: ExprId, if_true: Step, if_false: Step, ty: Type) {
        let [yes, no, block] = [(); 3].map(|()| self.code.block());
        let slot = self.code.slot(self.context.size(ty), self.context.alignment(ty));
        let join = Join { block, slot, cell: cell(ty) };
        self.plan([Step::Enter(no), if_false, Step::Leave(join), Step::Join(join)]);
        self.plan([Step::Test(test, yes, no), Step::Enter(yes), if_true, Step::Leave(join)]);
    }

    fn plan_test(&mut self, id: ExprId, yes: BlockId, no: BlockId) {
        match self.expr(id).kind {
            ExprKind::Int(truth) => self.code.jump(if truth != 0 { yes } else { no }),
            ExprKind::Not(a) => self.plan([Step::Test(a, no, yes)]),
            ExprKind::And(a, b) => {
                let next = self.code.block();
                self.plan([Step::Test(a, next, no), Step::Enter(next), Step::Test(b, yes, no)]);
            }
            ExprKind::Or(a, b) => {
                let next = self.code.block();
                self.plan([Step::Test(a, yes, next), Step::Enter(next), Step::Test(b, yes, no)]);
            }
            _ => self.plan([Step::Evaluate(id), Step::Branch(yes, no)]),
        }
    }

    fn apply(&mut self, expr: &Expr) -> Value {
        match expr.kind {
            ExprKind::Int(number) => self.number(number, expr.ty),
            ExprKind::Float(number) => self.code.float(number),
            ExprKind::String(ref bytes) => self.code.global(string(&mut self.context.out, bytes)),
            ExprKind::Global(global) => self.code.global(symbol_of(global)),
            ExprKind::Local(local) => self.slots[local],
            ExprKind::Call(function, ref arguments) => {
                self.call(function, arguments.len(), expr.ty)
            }
            _ => {
                let last = self.pop();
                self.operate(expr, last)
            }
        }
    }

    /// `last` is the only operand, or the right one of two.
    fn operate(&mut self, expr: &Expr, last: Value) -> Value {
        match expr.kind {
            ExprKind::Load(_) => self.code.load(cell(expr.ty), last),
            ExprKind::Convert(_) => self.convert(last, expr.ty),
            ExprKind::Negate(_) => self.code.unary(Unary::Negate, last),
            ExprKind::Complement(_) => self.code.unary(Unary::Complement, last),
            ExprKind::Not(_) => {
                let zero = self.code.int(0);
                self.code.compare(Condition::Equal, last, zero)
            }
            ExprKind::Store(..) => {
                let address = self.pop();
                self.code.store(cell(expr.ty), address, last);
                last
            }
            ExprKind::Binary(op, ..) => {
                let left = self.pop();
                self.binary(op, left, last)
            }
            ExprKind::Advance { element, backwards, .. } => {
                let (pointer, size) = (self.pop(), self.context.size(element) as i64);
                self.code.element(pointer, last, if backwards { -size } else { size })
            }
            ExprKind::Distance(_, _, element) => {
                let left = self.pop();
                self.distance(left, last, self.context.size(element))
            }
            _ => unreachable!("leaves, calls and choices have steps of their own"),
        }
    }

    fn convert(&mut self, value: Value, ty: Type) -> Value {
        let value = match (self.code.ty(value), value_type(ty)) {
            (ir::Type::Int, ir::Type::Float) => self.code.unary(Unary::IntToFloat, value),
            (ir::Type::Float, ir::Type::Int) => self.code.unary(Unary::FloatToInt, value),
            _ => value,
        };
        if ty == Type::CHAR { self.low_byte(value) } else { value }
    }

    fn low_byte(&mut self, value: Value) -> Value {
        let mask = self.code.int(0xff);
        self.code.binary(Binary::And, value, mask)
    }

    fn binary(&mut self, op: BinaryOp, left: Value, right: Value) -> Value {
        let is_pointer = self.code.ty(left) == ir::Type::Ptr;
        let mut compare = |signed, unsigned| {
            self.code.compare(if is_pointer { unsigned } else { signed }, left, right)
        };
        let op = match op {
            BinaryOp::Equal => return compare(Condition::Equal, Condition::Equal),
            BinaryOp::NotEqual => return compare(Condition::NotEqual, Condition::NotEqual),
            BinaryOp::Less => return compare(Condition::Less, Condition::Below),
            BinaryOp::LessEqual => return compare(Condition::LessEqual, Condition::BelowEqual),
            BinaryOp::Greater => return compare(Condition::Greater, Condition::Above),
            BinaryOp::GreaterEqual => {
                return compare(Condition::GreaterEqual, Condition::AboveEqual);
            }
            BinaryOp::Multiply => Binary::Multiply,
            BinaryOp::Divide => Binary::Divide,
            BinaryOp::Remainder => Binary::Remainder,
            BinaryOp::Add => Binary::Add,
            BinaryOp::Subtract => Binary::Subtract,
            BinaryOp::ShiftLeft => Binary::ShiftLeft,
            BinaryOp::ShiftRight => Binary::ShiftRight,
            BinaryOp::BitAnd => Binary::And,
            BinaryOp::BitXor => Binary::Xor,
            BinaryOp::BitOr => Binary::Or,
            BinaryOp::And | BinaryOp::Or => unreachable!("`&&` and `||` have nodes of their own"),
        };
        self.code.binary(op, left, right)
    }

    fn distance(&mut self, left: Value, right: Value, size: u64) -> Value {
        let mut distance = self.code.binary(Binary::Subtract, left, right);
        if size > 1 {
            // No remainder is left, so a shift rounds rightly.
            let (op, by) = if size.is_power_of_two() {
                (Binary::ShiftRight, size.ilog2().into())
            } else {
                (Binary::Divide, size)
            };
            let by = self.code.offset(by as i64);
            distance = self.code.binary(op, distance, by);
        }
        self.code.unary(Unary::Truncate, distance)
    }

    fn call(&mut self, function: GlobalId, count: usize, result: Type) -> Value {
        let arguments = self.values.split_off(self.values.len() - count);
        let may_be_c = self.context.module.globals[function].definition.is_none();
        let value = self.code.call(symbol_of(function), &arguments, value_type(result));
        // C leaves anything above a result of one byte.
        if may_be_c && matches!(result, Type::BOOL | Type::CHAR) {
            self.low_byte(value)
        } else {
            value
        }
    }

    fn expr(&self, id: ExprId) -> &'a Expr {
        &self.context.module.exprs[id]
    }

    fn pop(&mut self) -> Value {
        self.values.pop().expect("each operand has pushed its value")
    }
}
