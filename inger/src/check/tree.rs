//! A module that has passed its checks: names are resolved, every conversion and memory access is
//! a node, and the initial values of globals are computed. It is the same for every target.

use super::types::{Signature, Type, Types};
use crate::ir::{IdVec, id};
use crate::source::Location;
use crate::syntax::ast::{BinaryOp, Name, Names, Symbol};

id!(GlobalId, "global");
id!(LocalId, "local");
id!(ExprId, "expr");

pub struct Module {
    pub name: Name,
    pub names: Names,
    pub types: Types,
    pub globals: IdVec<GlobalId, Global>,
    /// Each stands after its operands.
    pub exprs: IdVec<ExprId, Expr>,
    pub start: Option<Start>,
}

impl Module {
    pub fn name_of(&self, global: GlobalId) -> &str {
        self.names.text(self.globals[global].name.symbol)
    }

    /// The globals that have their body or their storage here.
    pub fn definitions(&self) -> impl Iterator<Item = (&str, Location)> {
        self.globals.iter().filter_map(|(id, global)| Some((self.name_of(id), global.definition?)))
    }

    /// The globals that are declared here, and defined elsewhere.
    pub fn imported_names(&self) -> impl Iterator<Item = &str> {
        self.globals
            .ids()
            .filter(|&id| self.globals[id].definition.is_none())
            .map(|id| self.name_of(id))
    }

    pub fn defined_names(&self) -> impl Iterator<Item = &str> {
        self.definitions().map(|(name, _)| name)
    }
}

#[derive(Clone, Copy)]
pub struct Start {
    pub function: GlobalId,
    /// The keyword.
    pub at: Location,
}

pub struct Global {
    /// At its first declaration.
    pub name: Name,
    /// Where it has its body or its storage, if in this module.
    pub definition: Option<Location>,
    pub first_use: Option<Location>,
    pub kind: GlobalKind,
}

pub enum GlobalKind {
    /// Without a value, it is zero.
    Variable {
        ty: Type,
        value: Option<Constant>,
    },
    Function {
        signature: Signature,
        body: Option<Body>,
    },
}

pub enum Constant {
    /// Also a `bool`, a `char`, or the null pointer.
    Int(i32),
    Float(f64),
    Address(GlobalId),
    /// A pointer to the byte of a string with this index.
    String(Box<[u8]>, i32),
    /// The first bytes of a `char` array.
    Text(Box<[u8]>),
}

pub struct Body {
    /// The parameters come first.
    pub locals: IdVec<LocalId, Local>,
    /// For each block, the one around it. The first is the body itself.
    pub parents: Vec<Option<usize>>,
    pub statements: Vec<Statement>,
    /// The closing brace.
    pub end: Location,
}

pub struct Local {
    pub name: Name,
    pub ty: Type,
    /// An index into [`Body::parents`].
    pub block: usize,
}

pub struct Statement {
    pub kind: StatementKind,
    pub at: Location,
}

pub enum StatementKind {
    Evaluate(ExprId),
    /// Zeroes a variable, and then stores the bytes at its start.
    Clear(LocalId, Box<[u8]>),
    If {
        arms: Vec<(ExprId, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
    Loop {
        test: ExprId,
        body: Vec<Statement>,
        tests_first: bool,
    },
    Switch {
        value: ExprId,
        cases: Vec<(i32, Vec<Statement>)>,
        default: Vec<Statement>,
    },
    Break,
    Continue,
    Return(Option<ExprId>),
    Label(Symbol),
    Goto(Symbol),
}

pub struct Expr {
    pub kind: ExprKind,
    /// Conversions between pointers leave no node.
    pub ty: Type,
    pub at: Location,
}

pub enum ExprKind {
    /// Also a `bool`, a `char`, or the null pointer.
    Int(i32),
    Float(f64),
    /// Without the closing zero.
    String(Box<[u8]>),
    Global(GlobalId),
    Local(LocalId),
    /// The value at an address. [`ExprKind::Global`] and [`ExprKind::Local`] are addresses.
    Load(ExprId),
    /// The address, then the value.
    Store(ExprId, ExprId),
    /// Between `char`, `int` and `float`.
    Convert(ExprId),
    Negate(ExprId),
    Complement(ExprId),
    Not(ExprId),
    /// On two operands of one type. It is neither `&&` nor `||`, and takes pointers only to compare them.
    Binary(BinaryOp, ExprId, ExprId),
    And(ExprId, ExprId),
    Or(ExprId, ExprId),
    /// A pointer, moved by an `int` number of such elements.
    Advance {
        pointer: ExprId,
        count: ExprId,
        element: Type,
        backwards: bool,
    },
    /// The number of such elements between two pointers.
    Distance(ExprId, ExprId, Type),
    Choice(ExprId, ExprId, ExprId),
    Call(GlobalId, Box<[ExprId]>),
}
