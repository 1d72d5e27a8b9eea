//! Checks the names and types in the statements of a function.

use rustc_hash::FxHashMap;

use super::Checker;
use super::declarator::MOST_LOCAL_BYTES;
use super::scope::Meaning;
use super::tree::{ExprId, ExprKind, Local, LocalId, Statement, StatementKind};
use super::types::Type;
use crate::diagnostic::Diagnostic;
use crate::source::Location;
use crate::syntax::ast;

pub enum Initialiser {
    Value(ExprId),
    /// The string of a `char` array.
    Text(Box<[u8]>),
}

impl Checker<'_> {
    /// Checks the statements of a block whose scope is open, and adds them to `out`.
    pub(super) fn statements(&mut self, block: &ast::Block, out: &mut Vec<Statement>) {
        for statement in &block.statements {
            let kind = self.statement(statement, out);
            out.extend(kind.map(|kind| Statement { kind, at: statement.at }));
        }
    }

    fn nested(&mut self, block: &ast::Block, out: &mut Vec<Statement>) {
        let parent = std::mem::replace(&mut self.function.block, self.function.parents.len());
        self.function.parents.push(Some(parent));
        self.scopes.open();
        self.statements(block, out);
        self.scopes.close();
        self.function.block = parent;
    }

    fn body(&mut self, block: &ast::Block) -> Vec<Statement> {
        let mut statements = Vec::with_capacity(block.statements.len());
        self.nested(block, &mut statements);
        statements
    }

    /// Gives `None` for what is wrong, and for what has put its parts into `out` itself.
    fn statement(
        &mut self,
        statement: &ast::Statement,
        out: &mut Vec<Statement>,
    ) -> Option<StatementKind> {
        Some(match &statement.kind {
            ast::StatementKind::Empty => return None,
            ast::StatementKind::Block(block) => {
                self.nested(block, out);
                return None;
            }
            ast::StatementKind::Variables(variables) => {
                out.extend(variables.iter().filter_map(|variable| self.local(variable)));
                return None;
            }
            ast::StatementKind::Expr(expr) => StatementKind::Evaluate(self.effect(*expr)?),
            ast::StatementKind::If { arms, otherwise } => {
                let arms = arms
                    .iter()
                    .filter_map(|arm| self.condition(arm.test).zip(Some(self.body(&arm.body))));
                let arms = arms.collect();
                StatementKind::If {
                    arms,
                    otherwise: otherwise.as_ref().map_or(Vec::new(), |block| self.body(block)),
                }
            }
            ast::StatementKind::Loop { test, body, tests_first } => {
                let (checked, body) = (self.condition(*test), self.body(body));
                if checked.is_none()
                    || matches!(self.syntax.exprs[*test].kind, ast::ExprKind::Bool(true))
                {
                    self.function.endless.insert(*test);
                }
                StatementKind::Loop { test: checked?, body, tests_first: *tests_first }
            }
            ast::StatementKind::Switch { value, cases, default } => {
                self.switch(*value, cases, default)?
            }
            ast::StatementKind::Break => StatementKind::Break,
            ast::StatementKind::Continue => StatementKind::Continue,
            ast::StatementKind::Return(value) => self.return_statement(*value, statement.at)?,
            ast::StatementKind::Label(name) => StatementKind::Label(name.symbol),
            ast::StatementKind::Goto(name) => StatementKind::Goto(name.symbol),
        })
    }

    fn condition(&mut self, test: ast::ExprId) -> Option<ExprId> {
        let value = self.value_of(test)?;
        self.truth(value, "a condition")
    }

    fn switch(
        &mut self,
        value: ast::ExprId,
        cases: &[ast::Case],
        default: &ast::Block,
    ) -> Option<StatementKind> {
        let value =
            self.value_of(value).and_then(|value| self.integer(value, "the value of a `switch`"));
        let mut seen = FxHashMap::default();
        for case in cases {
            let first = *seen.entry(case.label).or_insert(case.at);
            if first != case.at {
                let warning = Diagnostic::warning(
                    case.at,
                    format!("the case {} is repeated, and never taken", case.label),
                );
                self.report(warning.label(first, "this one wins"));
            }
        }
        let cases = cases.iter().map(|case| (case.label, self.body(&case.body))).collect();
        let default = self.body(default);
        Some(StatementKind::Switch { value: value?, cases, default })
    }

    fn return_statement(
        &mut self,
        value: Option<ast::ExprId>,
        at: Location,
    ) -> Option<StatementKind> {
        let (function, result) = (self.function.name, self.function.result);
        let name = self.text(function);
        let message = match (value, result) {
            (None, Type::VOID | Type::BROKEN) => return Some(StatementKind::Return(None)),
            (None, _) => {
                format!("`return` needs a value: `{name}` returns `{}`", self.types.name(result))
            }
            (Some(value), Type::VOID) => {
                self.effect(value);
                format!("`return` takes no value: `{name}` returns `void`")
            }
            (Some(value), _) => {
                let value = self.value_of(value)?;
                return Some(StatementKind::Return(Some(self.assignable(value, result)?)));
            }
        };
        self.fail(
            Diagnostic::error(at, message).label(function.at, "the function is declared here"),
        )
    }

    fn local(&mut self, variable: &ast::Variable) -> Option<Statement> {
        let (name, ty) = (variable.name, self.variable_type(variable));
        let initialiser = variable.value.map(|value| self.initialiser(value, ty));
        let id = self.declare_local(name, ty);
        let kind = match initialiser {
            None => StatementKind::Clear(id, Box::default()),
            Some(initialiser) => match initialiser? {
                Initialiser::Text(bytes) => StatementKind::Clear(id, bytes),
                Initialiser::Value(value) => {
                    let address = self.address_node(ExprKind::Local(id), name.at);
                    StatementKind::Evaluate(self.node(ExprKind::Store(address, value), ty, name.at))
                }
            },
        };
        Some(Statement { kind, at: name.at })
    }

    pub(super) fn declare_local(&mut self, name: ast::Name, ty: Type) -> LocalId {
        let id = self.function.locals.push(Local { name, ty, block: self.function.block });
        self.function.local_bytes = self.reserve(
            self.function.local_bytes,
            MOST_LOCAL_BYTES,
            "variables of this function",
            name,
            ty,
        );
        let Some(earlier) = self.scopes.get_innermost(name.symbol) else {
            self.scopes.bind(name, Meaning::Local(id));
            return id;
        };
        let error = Diagnostic::error(
            name.at,
            format!("`{}` is declared twice in one block", self.text(name)),
        );
        self.report(error.label(earlier.at, "the first declaration is here"));
        if !matches!(earlier.meaning, Meaning::Local(first) if self.function.locals[first].ty == ty)
        {
            self.scopes.rebind(name.symbol, Meaning::ClashingLocal);
        }
        id
    }

    pub(super) fn initialiser(&mut self, expr: ast::ExprId, ty: Type) -> Option<Initialiser> {
        let Some(element) = self.types.element(ty) else {
            let value = self.value_of(expr)?;
            return self.assignable(value, ty).map(Initialiser::Value);
        };
        let ast::Expr { kind, at } = &self.syntax.exprs[expr];
        match kind {
            ast::ExprKind::String(bytes) if element == Type::CHAR => {
                let (needed, room) = (bytes.len() as u64 + 1, self.size(ty));
                if needed <= room {
                    return Some(Initialiser::Text(bytes.clone()));
                }
                let message = format!(
                    "this string takes {needed} bytes with its closing zero, but the array has {room}"
                );
                self.fail(Diagnostic::error(*at, message))
            }
            _ => {
                let message = format!(
                    "an array of type `{}` cannot have this initialiser",
                    self.types.name(ty)
                );
                let help = "arrays start as zeros; the only array initialiser is a string for a `char` array";
                self.fail(Diagnostic::error(*at, message).help(help))
            }
        }
    }
}
