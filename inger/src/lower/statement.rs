//! Lowers the body of a function. Every variable becomes a stack slot.

use rustc_hash::FxHashMap;

use super::expression::Evaluator;
use super::{Lowering, cell, value_type};
use crate::check::tree::{Body, ExprId, LocalId, Statement, StatementKind};
use crate::check::types::Type;
use crate::ir::{self, BlockId, Cell, IdVec, Value};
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

    let out = Evaluator::new(context, code, slots);
    let mut function =
        Function { out, body, result, labels: FxHashMap::default(), loops: Vec::new() };
    function.statements(&body.statements);
    function.out.locate(body.end);
    function.out.code.finish()
}

struct Function<'f, 'a> {
    out: Evaluator<'f, 'a>,
    body: &'f Body,
    result: Type,
    labels: FxHashMap<Symbol, BlockId>,
    loops: Vec<Loop>,
}

struct Loop {
    test: BlockId,
    end: BlockId,
}

impl Function<'_, '_> {
    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.out.locate(statement.at);
            self.statement(&statement.kind);
        }
    }

    fn statement(&mut self, statement: &StatementKind) {
        match statement {
            StatementKind::Evaluate(expr) => _ = self.out.value(*expr),
            StatementKind::Clear(local, bytes) => self.clear(*local, bytes),
            StatementKind::If { arms, otherwise } => self.conditional(arms, otherwise),
            StatementKind::Loop { test, body, tests_first } => {
                self.repetition(*test, body, *tests_first)
            }
            StatementKind::Switch { value, cases, default } => self.switch(*value, cases, default),
            StatementKind::Break => {
                self.out.code.jump(self.loops.last().expect("a loop is open").end)
            }
            StatementKind::Continue => {
                self.out.code.jump(self.loops.last().expect("a loop is open").test)
            }
            // C's `main` has a result, also where the start function has none.
            StatementKind::Return(None) if self.result == Type::INT => {
                let zero = self.out.code.int(0);
                self.out.code.ret(Some(zero));
            }
            StatementKind::Return(value) => {
                let value = value.map(|value| self.out.value(value));
                self.out.code.ret(value);
            }
            StatementKind::Label(name) => {
                let block = self.label(*name);
                self.out.code.enter(block);
            }
            StatementKind::Goto(name) => {
                let block = self.label(*name);
                self.out.code.jump(block);
            }
        }
    }

    fn conditional(&mut self, arms: &[(ExprId, Vec<Statement>)], otherwise: &[Statement]) {
        let end = self.out.code.block();
        for (index, (test, body)) in arms.iter().enumerate() {
            let is_last = index + 1 == arms.len() && otherwise.is_empty();
            let (yes, no) =
                (self.out.code.block(), if is_last { end } else { self.out.code.block() });
            self.out.test(*test, yes, no);
            self.out.code.enter(yes);
            self.statements(body);
            if !is_last {
                self.out.code.jump(end);
                self.out.code.enter(no);
            }
        }
        self.statements(otherwise);
        self.out.code.enter(end);
    }

    fn repetition(&mut self, condition: ExprId, body: &[Statement], tests_first: bool) {
        let [test, top, end] = [(); 3].map(|()| self.out.code.block());
        if tests_first {
            self.out.code.enter(test);
            self.out.test(condition, top, end);
        }
        self.out.code.enter(top);
        self.loops.push(Loop { test, end });
        self.statements(body);
        self.loops.pop();
        if tests_first {
            self.out.code.jump(test);
        } else {
            self.out.code.enter(test);
            self.out.test(condition, top, end);
        }
        self.out.code.enter(end);
    }

    fn switch(&mut self, value: ExprId, cases: &[(i32, Vec<Statement>)], default: &[Statement]) {
        let value = self.out.value(value);
        let targets: Vec<_> =
            cases.iter().map(|(label, _)| (*label, self.out.code.block())).collect();
        let (otherwise, end) = (self.out.code.block(), self.out.code.block());
        self.out.code.switch(value, targets.clone(), otherwise);
        for ((_, body), (_, block)) in cases.iter().zip(targets) {
            self.out.code.enter(block);
            self.statements(body);
            self.out.code.jump(end);
        }
        self.out.code.enter(otherwise);
        self.statements(default);
        self.out.code.enter(end);
    }

    fn clear(&mut self, local: LocalId, bytes: &[u8]) {
        let (slot, ty) = (self.out.slots[local], self.body.locals[local].ty);
        if self.out.context.module.types.element(ty).is_none() {
            let zero = self.out.number(0, ty);
            return self.out.code.store(cell(ty), slot, zero);
        }
        self.out.code.clear(slot, self.out.context.size(ty));
        let (words, rest) = bytes.as_chunks();
        let words = words.iter().map(|&word| (Cell::Int, i32::from_le_bytes(word)));
        let mut offset = 0;
        for (cell, number) in words.chain(rest.iter().map(|&byte| (Cell::Byte, byte.into()))) {
            let (index, value) = (self.out.code.int(offset), self.out.code.int(number));
            let address = self.out.code.element(slot, index, 1);
            self.out.code.store(cell, address, value);
            offset += cell.size(self.out.context.out.pointer_size) as i32;
        }
    }

    fn label(&mut self, name: Symbol) -> BlockId {
        *self.labels.entry(name).or_insert_with(|| self.out.code.block())
    }
}
