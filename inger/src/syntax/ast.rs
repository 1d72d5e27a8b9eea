//! The syntax tree of a module, as grammars/inger.atg builds it.
//!
//! Statements nest no deeper than the parser's limit. Expressions have no such bound (`1+1+1+…`), so
//! they lie in one list, each right after its operands, and no walk over them recurses.

pub use crate::source::Location;

/// A module with the globals of its headers in the places of their imports.
pub struct Module {
    pub name: Name,
    pub globals: Vec<Global>,
    pub exprs: Exprs,
    pub names: Names,
    /// Whether a header was not found, so that an unknown name may be none of the author's fault.
    pub lacks_header: bool,
}

/// One module or header.
pub struct File {
    pub name: Option<Name>,
    pub items: Vec<Item>,
}

pub enum Item {
    Import(Import),
    Global(Global),
}

pub struct Import {
    /// `None` where the parser invented it.
    pub path: Option<String>,
    pub at: Location,
}

pub enum Global {
    Function(Function),
    Variables { external: Option<Location>, variables: Vec<Variable> },
}

/// The locations are those of the keywords, where they stand.
pub struct Function {
    pub external: Option<Location>,
    pub start: Option<Location>,
    pub name: Name,
    pub parameters: Vec<Variable>,
    pub ellipsis: Option<Location>,
    pub result: ResultType,
    pub body: Option<Block>,
}

pub struct ResultType {
    /// `None` is `void`.
    pub base: Option<BaseType>,
    pub stars: u32,
    pub at: Location,
}

/// A variable or a parameter.
pub struct Variable {
    pub base: BaseType,
    pub stars: u32,
    pub name: Name,
    pub dimensions: Vec<Dimension>,
    pub value: Option<ExprId>,
}

pub struct Dimension {
    pub size: Option<i32>,
    pub at: Location,
}

#[derive(Clone, Copy)]
pub enum BaseType {
    Bool,
    Char,
    Int,
    Float,
    Untyped,
}

pub struct Block {
    pub statements: Box<[Statement]>,
    /// The closing brace.
    pub end: Location,
}

pub struct Statement {
    pub kind: StatementKind,
    pub at: Location,
}

pub enum StatementKind {
    Empty,
    Block(Block),
    Variables(Vec<Variable>),
    Expr(ExprId),
    If { arms: Vec<Arm>, otherwise: Option<Block> },
    Loop { test: ExprId, body: Block, tests_first: bool },
    Switch { value: ExprId, cases: Vec<Case>, default: Block },
    Break,
    Continue,
    Return(Option<ExprId>),
    Label(Name),
    Goto(Name),
}

/// An `if` or an `else if`.
pub struct Arm {
    pub test: ExprId,
    pub body: Block,
}

pub struct Case {
    pub label: i32,
    pub at: Location,
    pub body: Block,
}

pub struct Expr {
    pub kind: ExprKind,
    /// All of it, with any brackets around it.
    pub at: Location,
}

pub enum ExprKind {
    Bool(bool),
    Char(u8),
    Int(i32),
    Float(f64),
    /// Without the closing zero.
    String(Box<[u8]>),
    Name(Name),
    Unary(UnaryOp, ExprId),
    /// With the location of the operator.
    Binary(BinaryOp, Location, ExprId, ExprId),
    Choice(ExprId, ExprId, ExprId),
    Assign(ExprId, ExprId),
    Index(ExprId, ExprId),
    Call(ExprId, Box<[ExprId]>),
}

impl ExprKind {
    /// The operands, in the order of the text.
    pub fn operands(&self) -> impl DoubleEndedIterator<Item = ExprId> {
        let (fixed, arguments): (_, &[ExprId]) = match *self {
            ExprKind::Unary(_, a) => ([Some(a), None, None], &[]),
            ExprKind::Binary(_, _, a, b) | ExprKind::Assign(a, b) | ExprKind::Index(a, b) => {
                ([Some(a), Some(b), None], &[])
            }
            ExprKind::Choice(test, a, b) => ([Some(test), Some(a), Some(b)], &[]),
            ExprKind::Call(callee, ref arguments) => ([Some(callee), None, None], arguments),
            _ => ([None; 3], &[]),
        };
        fixed.into_iter().flatten().chain(arguments.iter().copied())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ExprId(u32);

#[derive(Default)]
pub struct Exprs(Vec<Expr>);

impl Exprs {
    pub fn push(&mut self, expr: Expr) -> ExprId {
        self.0.push(expr);
        ExprId(self.0.len() as u32 - 1)
    }

    /// All parts of an expression, each after its operands.
    pub fn postfix(&self, root: ExprId) -> &[Expr] {
        let mut first = root;
        while let Some(operand) = self[first].kind.operands().next() {
            first = operand;
        }
        &self.0[first.0 as usize..=root.0 as usize]
    }
}

impl std::ops::Index<ExprId> for Exprs {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.0[id.0 as usize]
    }
}

impl std::ops::IndexMut<ExprId> for Exprs {
    fn index_mut(&mut self, id: ExprId) -> &mut Expr {
        &mut self.0[id.0 as usize]
    }
}

/// Declares operators with their spelling.
macro_rules! operators {
    ($name:ident { $($variant:ident = $text:literal),* $(,)? }) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum $name { $($variant),* }

        impl $name {
            pub fn from_text(text: &str) -> Option<$name> {
                match text { $($text => Some($name::$variant),)* _ => None }
            }

            pub fn text(self) -> &'static str {
                match self { $($name::$variant => $text),* }
            }
        }
    };
}

operators!(UnaryOp { Not = "!", Negate = "-", Plus = "+", Complement = "~", Dereference = "*", Address = "&" });

operators!(BinaryOp {
    Multiply = "*", Divide = "/", Remainder = "%", Add = "+", Subtract = "-", ShiftLeft = "<<", ShiftRight = ">>",
    Less = "<", LessEqual = "<=", Greater = ">", GreaterEqual = ">=", Equal = "==", NotEqual = "!=",
    BitAnd = "&", BitXor = "^", BitOr = "|", And = "&&", Or = "||",
});

impl BinaryOp {
    pub fn is_comparison(self) -> bool {
        use BinaryOp::*;
        matches!(self, Less | LessEqual | Greater | GreaterEqual | Equal | NotEqual)
    }
}

/// A token, as the grammar hands it to the builder.
#[derive(Clone, Copy)]
pub struct Word<'src> {
    pub text: &'src str,
    pub at: Location,
    pub is_invented: bool,
}

/// An identifier where it stands.
#[derive(Clone, Copy)]
pub struct Name {
    pub symbol: Symbol,
    pub at: Location,
}

/// The number of a spelling among the [`Names`] of a module.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

impl Symbol {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Default)]
pub struct Names {
    texts: Vec<Box<str>>,
    symbols: rustc_hash::FxHashMap<Box<str>, Symbol>,
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Symbol {
        if let Some(&symbol) = self.symbols.get(text) {
            return symbol;
        }
        let symbol = Symbol(self.texts.len() as u32);
        self.texts.push(text.into());
        self.symbols.insert(text.into(), symbol);
        symbol
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        &self.texts[symbol.index()]
    }

    pub fn symbols(&self) -> impl ExactSizeIterator<Item = Symbol> + use<> {
        (0..self.texts.len() as u32).map(Symbol)
    }
}
