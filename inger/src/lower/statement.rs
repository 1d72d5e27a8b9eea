//! Lowers the body of a function. Every variable becomes a stack slot.

use rustc_hash::FxHashMap;

use super::expression::Step;
use super::{Lowering, cell, value_type};
use crate::check::tree::{Body, ExprId, LocalId, Statement, StatementKind};
use crate::check::types::Type;
use crate::ir::{self, BlockId, Cell, IdVec, Value};
use crate::source::Location;
use crate::syntax::ast::Symbol;

pub(super) fn function(
    context: &mut Lowering,
    mut code: ir::Builder,
    parameters: &[Type],
    result: Type,
    body: &Body,
) -> ir::Function {
    let slots = body
        .locals
        .items()
        .map(|local| code.slot(context.size(local.ty), context.alignment(local.ty)));
    let slots: IdVec<LocalId, Value> = slots.collect();
    for (&ty, &slot) in parameters.iter().zip(slots.items()) {
        let parameter = code.param(value_type(ty));
        code.store(cell(ty), slot, parameter);
    }

    let (labels, loops, steps, values) = Default::default();
    let mut function =
        Function { context, body, result, code, slots, labels, loops, steps, values };
    function.statements(&body.statements);
    function.locate(body.end);
    function.code.finish()
}

pub(super) struct Function<'f, 'a> {
    pub context: &'f mut Lowering<'a>,
    body: &'f Body,
    result: Type,
    pub code: ir::Builder,
    pub slots: IdVec<LocalId, Value>,
    labels: FxHashMap<Symbol, BlockId>,
    loops: Vec<Loop>,
    /// What is left to do of the current expression, the next step last.
    pub steps: Vec<Step>,
    /// The operands that no operator has taken yet.
    pub values: Vec<Value>,
}

struct Loop {
    test: BlockId,
    end: BlockId,
}

impl Function<'_, '_> {
    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.locate(statement.at);
            self.statement(&statement.kind);
        }
    }

    fn statement(&mut self, statement: &StatementKind) {
        match statement {
            StatementKind::Evaluate(expr) => _ = self.value(*expr),
            StatementKind::Clear(local, bytes) => self.clear(*local, bytes),
            StatementKind::If { arms, otherwise } => self.conditional(arms, otherwise),
            StatementKind::Loop { test, body, tests_first } => {
                self.repetition(*test, body, *tests_first)
            }
            StatementKind::Switch { value, cases, default } => self.switch(*value, cases, default),
            StatementKind::Break => self.code.jump(self.loops.last().expect("a loop is open").end),
            StatementKind::Continue => {
                self.code.jump(self.loops.last().expect("a loop is open").test)
            }
            // C's `main` has a result, also where the start function has none.
            StatementKind::Return(None) if self.result == Type::INT => {
                let zero = self.code.int(0);
                self.code.ret(Some(zero));
            }
            StatementKind::Return(value) => {
                let value = value.map(|value| self.value(value));
                self.code.ret(value);
            }
            StatementKind::Label(name) => {
                let block = self.label(*name);
                self.code.enter(block);
            }
            StatementKind::Goto(name) => {
                let block = self.label(*name);
                self.code.jump(block);
            }
        }
    }

    fn conditional(&mut self, arms: &[(ExprId, Vec<Statement>)], otherwise: &[Statement]) {
        let end = self.code.block();
        for (index, (test, body)) in arms.iter().enumerate() {
            let is_last = index + 1 == arms.len() && otherwise.is_empty();
            let (yes, no) = (self.code.block(), if is_last { end } else { self.code.block() });
            self.test(*test, yes, no);
            self.code.enter(yes);
            self.statements(body);
            if !is_last {
                self.code.jump(end);
                self.code.enter(no);
            }
        }
        self.statements(otherwise);
        self.code.enter(end);
    }

    fn repetition(&mut self, condition: ExprId, body: &[Statement], tests_first: bool) {
        let [test, top, end] = [(); 3].map(|()| self.code.block());
        if tests_first {
            self.code.enter(test);
            self.test(condition, top, end);
        }
        self.code.enter(top);
        self.loops.push(Loop { test, end });
        self.statements(body);
        self.loops.pop();
        if tests_first {
            self.code.jump(test);
        } else {
            self.code.enter(test);
            self.test(condition, top, end);
        }
        self.code.enter(end);
    }

    fn switch(&mut self, value: ExprId, cases: &[(i32, Vec<Statement>)], default: &[Statement]) {
        let value = self.value(value);
        let targets: Vec<_> = cases.iter().map(|(label, _)| (*label, self.code.block())).collect();
        let (otherwise, end) = (self.code.block(), self.code.block());
        self.code.switch(value, targets.clone(), otherwise);
        for ((_, body), (_, block)) in cases.iter().zip(targets) {
            self.code.enter(block);
            self.statements(body);
            self.code.jump(end);
        }
        self.code.enter(otherwise);
        self.statements(default);
        self.code.enter(end);
    }

    fn clear(&mut self, local: LocalId, bytes: &[u8]) {
        let (slot, ty) = (self.slots[local], self.body.locals[local].ty);
        if self.context.module.types.element(ty).is_none() {
            let zero = self.number(0, ty);
            return self.code.store(cell(ty), slot, zero);
        }
        self.code.clear(slot, self.context.size(ty));
        let (words, rest) = bytes.as_chunks();
        let words = words.iter().map(|&word| (Cell::Int, i32::from_le_bytes(word)));
        let mut offset = 0;
        for (cell, number) in words.chain(rest.iter().map(|&byte| (Cell::Byte, byte.into()))) {
            let (index, value) = (self.code.int(offset), self.code.int(number));
            let address = self.code.element(slot, index, 1);
            self.code.store(cell, address, value);
            offset += cell.size(self.context.out.pointer_size) as i32;
        }
    }

    pub fn number(&mut self, number: i32, ty: Type) -> Value {
        match value_type(ty) {
            ir::Type::Ptr => self.code.offset(number.into()),
            ir::Type::Float => self.code.float(number.into()),
            _ => self.code.int(number),
        }
    }

    fn label(&mut self, name: Symbol) -> BlockId {
        *self.labels.entry(name).or_insert_with(|| self.code.block())
    }

    pub fn locate(&mut self, at: Location) {
        self.code.location = self.context.line(at);
    }
}
