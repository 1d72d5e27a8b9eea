//! Prints a syntax tree for `--ast`.

use super::ast::{
    BaseType, Block, ExprId, ExprKind, Function, Global, Module, Name, StatementKind, Variable,
};
use crate::outline::Outline;

pub fn print(module: &Module) -> String {
    let mut printer = Printer { module, out: Outline::default() };
    printer.out.line(0, format_args!("module {}", printer.name(module.name)));
    for global in &module.globals {
        match global {
            Global::Function(function) => printer.function(function),
            Global::Variables { external, variables } => {
                let role = if external.is_some() { "extern variable" } else { "variable" };
                variables.iter().for_each(|variable| printer.variable(1, role, variable));
            }
        }
    }
    printer.out.text
}

struct Printer<'a> {
    module: &'a Module,
    out: Outline,
}

impl<'a> Printer<'a> {
    fn function(&mut self, function: &Function) {
        let external = if function.external.is_some() { "extern " } else { "" };
        let start = if function.start.is_some() { "start " } else { "" };
        let result = function
            .result
            .base
            .map_or("void".to_owned(), |base| type_text(base, function.result.stars));
        self.out.line(
            1,
            format_args!("{external}{start}function {} -> {result}", self.name(function.name)),
        );
        for parameter in &function.parameters {
            self.variable(2, "parameter", parameter);
        }
        if function.ellipsis.is_some() {
            self.out.line(2, format_args!("..."));
        }
        if let Some(body) = &function.body {
            self.block(2, "body", body);
        }
    }

    fn variable(&mut self, depth: usize, role: &str, variable: &Variable) {
        let mut ty = type_text(variable.base, variable.stars);
        for dimension in &variable.dimensions {
            ty += &dimension.size.map_or("[]".to_owned(), |size| format!("[{size}]"));
        }
        self.out.line(depth, format_args!("{role} {}: {ty}", self.name(variable.name)));
        if let Some(value) = variable.value {
            self.expr(depth + 1, value);
        }
    }

    fn block(&mut self, depth: usize, title: &str, block: &Block) {
        self.out.line(depth, format_args!("{title}"));
        for statement in &block.statements {
            self.statement(depth + 1, &statement.kind);
        }
    }

    fn statement(&mut self, depth: usize, statement: &StatementKind) {
        match statement {
            StatementKind::Empty => self.out.line(depth, format_args!("empty")),
            StatementKind::Block(block) => self.block(depth, "block", block),
            StatementKind::Variables(variables) => {
                variables.iter().for_each(|v| self.variable(depth, "variable", v))
            }
            StatementKind::Expr(expr) => self.expr(depth, *expr),
            StatementKind::If { arms, otherwise } => {
                for (index, arm) in arms.iter().enumerate() {
                    self.headed(depth, if index == 0 { "if" } else { "else if" }, arm.test);
                    self.block(depth + 1, "then", &arm.body);
                }
                if let Some(block) = otherwise {
                    self.block(depth, "else", block);
                }
            }
            StatementKind::Loop { test, body, tests_first } => {
                self.headed(depth, if *tests_first { "while" } else { "do while" }, *test);
                self.block(depth + 1, "body", body);
            }
            StatementKind::Switch { value, cases, default } => {
                self.headed(depth, "switch", *value);
                for case in cases {
                    self.block(depth + 1, &format!("case {}", case.label), &case.body);
                }
                self.block(depth + 1, "default", default);
            }
            StatementKind::Break => self.out.line(depth, format_args!("break")),
            StatementKind::Continue => self.out.line(depth, format_args!("continue")),
            StatementKind::Return(None) => self.out.line(depth, format_args!("return")),
            StatementKind::Return(Some(value)) => self.headed(depth, "return", *value),
            StatementKind::Label(name) => {
                self.out.line(depth, format_args!("label {}", self.name(*name)))
            }
            StatementKind::Goto(name) => {
                self.out.line(depth, format_args!("goto {}", self.name(*name)))
            }
        }
    }

    fn headed(&mut self, depth: usize, title: &str, expr: ExprId) {
        self.out.line(depth, format_args!("{title}"));
        self.expr(depth + 1, expr);
    }

    fn expr(&mut self, depth: usize, root: ExprId) {
        let mut pending = vec![(depth, root)];
        while let Some((depth, id)) = pending.pop() {
            let kind = &self.module.exprs[id].kind;
            let text = match kind {
                ExprKind::Bool(value) => value.to_string(),
                ExprKind::Char(value) => format!("'{}'", value.escape_ascii()),
                ExprKind::Int(value) => value.to_string(),
                ExprKind::Float(value) => format!("{value:?}"),
                ExprKind::String(bytes) => format!("\"{}\"", bytes.escape_ascii()),
                ExprKind::Name(name) => self.name(*name).to_owned(),
                ExprKind::Unary(op, _) => format!("prefix {}", op.text()),
                ExprKind::Binary(op, ..) => op.text().to_owned(),
                ExprKind::Choice(..) => "?:".to_owned(),
                ExprKind::Assign(..) => "=".to_owned(),
                ExprKind::Index(..) => "[]".to_owned(),
                ExprKind::Call(..) => "call ()".to_owned(),
            };
            self.out.line(depth, format_args!("{text}"));
            pending.extend(kind.operands().rev().map(|operand| (depth + 1, operand)));
        }
    }

    fn name(&self, name: Name) -> &'a str {
        self.module.names.text(name.symbol)
    }
}

fn type_text(base: BaseType, stars: u32) -> String {
    let base = match base {
        BaseType::Bool => "bool",
        BaseType::Char => "char",
        BaseType::Int => "int",
        BaseType::Float => "float",
        BaseType::Untyped => "untyped",
    };
    if stars == 0 { base.to_owned() } else { format!("{base} {}", "*".repeat(stars as usize)) }
}
