//! From a checked module to the intermediate form. Nothing can go wrong here: every fault of the
//! program has been reported before.

mod expression;
mod linking;
mod runtime;
mod statement;

pub use linking::{Surroundings, link_name};
pub use runtime::runtime;
use rustc_hash::FxHashMap;

use crate::check::tree::{self, Constant, GlobalId, GlobalKind};
use crate::check::types::{Signature, Type};
use crate::ir::{self, Cell, Data, Datum, Definition, Id, Linkage, Symbol, SymbolId};
use crate::source::{Location, Sources};

/// The C conventions promise this alignment for a global array of at least this size.
const ARRAY_ALIGNMENT: u32 = 16;

pub fn lower(
    module: &tree::Module,
    sources: &Sources,
    pointer_size: u32,
    around: &Surroundings,
) -> ir::Module {
    let mut lowering = Lowering {
        module,
        sources,
        out: ir::Module::new(pointer_size),
        files: FxHashMap::default(),
    };
    // The module's own file gets the first number.
    lowering.line(module.name.at);
    for id in module.globals.ids() {
        lowering.out.symbols.push(linking::symbol(module, id, sources, around));
    }
    for (id, global) in module.globals.iter() {
        match (&global.kind, global.definition) {
            (GlobalKind::Variable { ty, value }, Some(_)) => {
                lowering.variable(id, *ty, value.as_ref())
            }
            (GlobalKind::Function { signature, body: Some(body) }, Some(at)) => {
                lowering.function(id, signature, body, at);
            }
            (GlobalKind::Function { .. }, None)
                if global.first_use.is_some() && !around.links_runtime =>
            {
                runtime::supply(&mut lowering.out, symbol_of(id), around);
            }
            _ => {}
        }
    }
    if let Some(start) = module.start.filter(|start| !lowering.serves_as_main(start.function)) {
        lowering.entry_point(start);
    }
    lowering.out
}

struct Lowering<'a> {
    module: &'a tree::Module,
    sources: &'a Sources,
    out: ir::Module,
    /// The number in [`ir::Module::files`] of the source file with each base.
    files: FxHashMap<u32, u32>,
}

impl<'a> Lowering<'a> {
    fn variable(&mut self, id: GlobalId, ty: Type, value: Option<&Constant>) {
        let size = self.size(ty);
        let contents = match value {
            None | Some(Constant::Int(0)) => None,
            Some(Constant::Int(number)) => {
                Some(Datum::Bytes(number.to_le_bytes()[..size as usize].to_vec()))
            }
            Some(Constant::Float(number)) => Some(Datum::Bytes(number.to_le_bytes().to_vec())),
            Some(Constant::Address(global)) => Some(Datum::Address(symbol_of(*global), 0)),
            Some(Constant::String(bytes, index)) => {
                Some(Datum::Address(string(&mut self.out, bytes), (*index).into()))
            }
            Some(Constant::Text(bytes)) => {
                (!bytes.is_empty()).then(|| Datum::Bytes(bytes.to_vec()))
            }
        };
        let align =
            if size >= ARRAY_ALIGNMENT.into() { ARRAY_ALIGNMENT } else { self.alignment(ty) };
        let data = Data { size, align, contents: contents.into_iter().collect() };
        self.out.symbols[symbol_of(id)].definition = Definition::Data(data);
    }

    fn function(&mut self, id: GlobalId, signature: &Signature, body: &tree::Body, at: Location) {
        let (mut symbol, mut result) = (symbol_of(id), signature.result);
        if self.serves_as_main(id) {
            let main = self.out.symbols.push(external("main"));
            self.forward((symbol, result), (main, Type::INT), at);
            (symbol, result) = (main, Type::INT);
        }
        let code =
            ir::Builder::new(self.out.pointer_size, symbol, value_type(result), self.line(at));
        let function = statement::function(self, code, &signature.parameters, result, body);
        define(&mut self.out, function);
    }

    /// Whether C's `main` gets the body of this function, so that a debugger's `break main` stops in it.
    fn serves_as_main(&self, id: GlobalId) -> bool {
        self.module.start.is_some_and(|start| start.function == id)
            && self.module.name_of(id) == "main"
            && self.module.globals[id].definition.is_some()
            && matches!(self.signature(id).result, Type::VOID | Type::INT)
    }

    /// Adds C's `main`, which calls the start function.
    fn entry_point(&mut self, start: tree::Start) {
        // Several modules may mark a function whose body stands in another.
        let has_body = self.module.globals[start.function].definition.is_some();
        let linkage = if has_body { Linkage::Exported } else { Linkage::Weak };
        let main = self.out.symbols.push(Symbol { linkage, ..external("main") });
        let result = self.signature(start.function).result;
        self.forward((main, Type::INT), (symbol_of(start.function), result), start.at);
    }

    /// Defines one function as a call of another. Each comes with its result, and only an `int` is passed on.
    fn forward(&mut self, caller: (SymbolId, Type), callee: (SymbolId, Type), at: Location) {
        let mut code =
            ir::Builder::new(self.out.pointer_size, caller.0, value_type(caller.1), self.line(at));
        let status = code.call(callee.0, &[], value_type(callee.1));
        if (caller.1, callee.1) == (Type::INT, Type::INT) {
            code.ret(Some(status));
        }
        define(&mut self.out, code.finish());
    }

    fn signature(&self, function: GlobalId) -> &'a Signature {
        match &self.module.globals[function].kind {
            GlobalKind::Function { signature, .. } => signature,
            GlobalKind::Variable { .. } => unreachable!("the checks let only functions be called"),
        }
    }

    fn line(&mut self, at: Location) -> ir::Location {
        let source = self.sources.file(at);
        let file = *self.files.entry(source.base).or_insert_with(|| {
            self.out.files.push(source.name.clone());
            self.out.files.len() as u32 - 1
        });
        ir::Location { file, line: source.line(at) as u32 }
    }

    fn size(&self, ty: Type) -> u64 {
        self.module.types.size(ty, self.out.pointer_size)
    }

    fn alignment(&self, ty: Type) -> u32 {
        self.module.types.alignment(ty, self.out.pointer_size)
    }
}

/// The globals are the first symbols, in their order.
fn symbol_of(global: GlobalId) -> SymbolId {
    SymbolId::new(global.index())
}

fn external(name: &str) -> Symbol {
    let name = Some(name.to_owned());
    Symbol {
        name,
        definition: Definition::External,
        linkage: Linkage::Exported,
        is_variadic: false,
        is_private: false,
    }
}

fn define(out: &mut ir::Module, function: ir::Function) {
    out.symbols[function.symbol].definition = Definition::Function;
    out.functions.push(function);
}

/// Each literal gets bytes of its own, since a program may write to them.
fn string(out: &mut ir::Module, bytes: &[u8]) -> SymbolId {
    let contents = vec![Datum::Bytes([bytes, &[0]].concat())];
    let definition = Definition::Data(Data { size: bytes.len() as u64 + 1, align: 1, contents });
    out.symbols.push(Symbol {
        name: None,
        definition,
        linkage: Linkage::Hidden,
        is_variadic: false,
        is_private: false,
    })
}

/// How memory holds a type that is no array.
fn cell(ty: Type) -> Cell {
    match ty {
        Type::BOOL | Type::CHAR => Cell::Byte,
        Type::INT => Cell::Int,
        Type::FLOAT => Cell::Float,
        _ => Cell::Ptr,
    }
}

fn value_type(ty: Type) -> ir::Type {
    if ty == Type::VOID { ir::Type::Void } else { cell(ty).value_type() }
}
