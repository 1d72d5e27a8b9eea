//! The intermediate form: typed values in basic blocks, in SSA form with block parameters.
//! Of the machine it knows only the size of a pointer.

mod builder;
mod clear;
mod function;
mod ids;
mod op;
mod print;

pub use builder::Builder;
pub use clear::expand_clears;
pub use function::{
    Block, BlockId, Edge, Edges, Exit, Function, Inst, Location, Slot, SlotId, Value, Values,
};
pub(crate) use ids::id;
pub use ids::{Id, IdVec};
pub use op::{Arguments, Binary, Cell, Condition, Lane, Op, Type, Unary, VECTOR_SIZE};

id!(
    /// A function or global of a [`Module`], whether it is defined there or not.
    SymbolId,
    "symbol"
);

#[derive(Clone, Debug)]
pub struct Module {
    /// The bytes in a [`Type::Ptr`]: 4 or 8.
    pub pointer_size: u32,
    /// The source files that [`Location::file`] counts, from 0.
    pub files: Vec<String>,
    pub symbols: IdVec<SymbolId, Symbol>,
    pub functions: Vec<Function>,
    /// The function where the program starts, if this module has its body.
    pub start: Option<SymbolId>,
}

impl Module {
    pub fn new(pointer_size: u32) -> Self {
        let (files, symbols, functions) = Default::default();
        Self { pointer_size, files, symbols, functions, start: None }
    }
}

#[derive(Clone, Debug)]
pub struct Symbol {
    /// The name for the linker. `None` for what is private to the module, like a string.
    pub name: Option<String>,
    pub definition: Definition,
    pub linkage: Linkage,
    /// Whether this is a function that takes `...`.
    pub is_variadic: bool,
    /// Whether it is defined here, and known to be named by no other part of the program.
    pub is_private: bool,
}

/// Who else sees a symbol that has a name and is defined here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Linkage {
    Exported,
    /// Seen by the program's modules, but not by shared libraries.
    Hidden,
    /// A definition in another module wins, so nothing may be concluded from this one.
    Weak,
}

#[derive(Clone, Debug)]
pub enum Definition {
    /// In another module or a library.
    External,
    /// Known to be the C library's, so that its name tells what it does.
    Library,
    /// One of [`Module::functions`].
    Function,
    Data(Data),
}

#[derive(Clone, Debug)]
pub struct Data {
    pub size: u64,
    pub align: u32,
    /// The first bytes. The rest are zero.
    pub contents: Vec<Datum>,
}

#[derive(Clone, Debug)]
pub enum Datum {
    /// Numbers are little-endian.
    Bytes(Vec<u8>),
    /// A pointer to a symbol, plus an offset in bytes.
    Address(SymbolId, i64),
}
