//! From a syntax tree to a typed one, with every error and warning about names, types and control flow.
//!
//! A part that is wrong yields `None` or [`Type::BROKEN`], and what is built on it stays silent, so
//! one mistake gets one message.

mod constant;
mod conversion;
mod declarator;
mod expression;
mod flow;
mod global;
mod operator;
mod print;
mod scope;
mod statement;
pub mod tree;
pub mod types;

pub use declarator::{MOST_GLOBAL_BYTES, WIDEST_POINTER, too_large};
pub use print::print;
use rustc_hash::FxHashSet;

use self::scope::Scopes;
use self::tree::{ExprId, GlobalId, LocalId};
use self::types::{Type, Types};
use crate::diagnostic::{self, Diagnostic};
use crate::ir::IdVec;
use crate::source::Location;
use crate::syntax::ast;

/// Gives the typed module, unless it adds errors to `diagnostics`.
pub fn check(module: ast::Module, diagnostics: &mut Vec<Diagnostic>) -> Option<tree::Module> {
    let mut checker = Checker {
        syntax: &module,
        diagnostics: Vec::new(),
        types: Types::default(),
        scopes: Scopes::new(module.names.symbols().len()),
        globals: IdVec::default(),
        global_bytes: 0,
        exprs: IdVec::default(),
        operands: Vec::new(),
        start: None,
        labels: flow::Labels::default(),
        function: Function::new(module.name, Type::VOID),
    };
    // Functions are visible in the whole module, so all globals are declared before any is looked into.
    for declared in checker.declare_globals() {
        checker.define_global(declared);
    }

    let Checker { diagnostics: found, types, globals, exprs, start, .. } = checker;
    let is_right = !diagnostic::has_errors(&found) && !module.lacks_header;
    diagnostics.extend(found);
    is_right.then_some(tree::Module {
        name: module.name,
        names: module.names,
        types,
        globals,
        exprs,
        start,
    })
}

/// This and the next are found within a module, and between the modules of a program.
pub fn second_start(at: Location, first: Location) -> Diagnostic {
    Diagnostic::error(at, "a second `start` function: a program has only one")
        .label(first, "the first is here")
}

pub fn second_definition(name: &str, at: Location, first: Location) -> Diagnostic {
    Diagnostic::error(at, format!("`{name}` is defined twice"))
        .label(first, "the first definition is here")
}

struct Checker<'a> {
    syntax: &'a ast::Module,
    diagnostics: Vec<Diagnostic>,
    types: Types,
    scopes: Scopes,
    globals: IdVec<GlobalId, tree::Global>,
    global_bytes: u64,
    exprs: IdVec<ExprId, tree::Expr>,
    /// The checked parts of the current expression that no operator has taken yet.
    operands: Vec<Option<expression::Operand>>,
    start: Option<tree::Start>,
    labels: flow::Labels,
    function: Function,
}

/// The function that is being checked.
struct Function {
    name: ast::Name,
    result: Type,
    locals: IdVec<LocalId, tree::Local>,
    local_bytes: u64,
    parents: Vec<Option<usize>>,
    block: usize,
    /// The conditions of loops that are `true`, or that are wrong and may have meant it.
    endless: FxHashSet<ast::ExprId>,
}

impl Function {
    fn new(name: ast::Name, result: Type) -> Function {
        let (locals, local_bytes, block, endless) = Default::default();
        Function { name, result, locals, local_bytes, parents: vec![None], block, endless }
    }
}

impl<'a> Checker<'a> {
    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// Reports an error, and gives up on the part that has it.
    fn fail<T>(&mut self, diagnostic: Diagnostic) -> Option<T> {
        self.report(diagnostic);
        None
    }

    /// Seeking a similar name looks at all names, so only the first errors get one.
    fn wants_suggestions(&self) -> bool {
        self.diagnostics.len() < 100
    }

    fn text(&self, name: ast::Name) -> &'a str {
        self.syntax.names.text(name.symbol)
    }

    fn node(&mut self, kind: tree::ExprKind, ty: Type, at: Location) -> ExprId {
        self.exprs.push(tree::Expr { kind, ty, at })
    }
}
