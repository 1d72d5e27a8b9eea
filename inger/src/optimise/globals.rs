//! What a whole module does with the globals that no other part of the program names. One that
//! nothing writes is a constant, and one whose address goes nowhere is out of reach of pointers.

use super::alias::{Object, for_each_escape, object};
use crate::ir::{Cell, Datum, Definition, IdVec, Module, Op, Symbol, SymbolId};

pub struct Globals {
    pub escapes: IdVec<SymbolId, bool>,
    is_written: IdVec<SymbolId, bool>,
}

impl Globals {
    pub fn new(module: &Module) -> Self {
        let mut escapes: IdVec<SymbolId, bool> =
            module.symbols.items().map(|it| !it.is_private).collect();
        let mut is_written = IdVec::filled(false, escapes.len());
        if escapes.items().all(|&escapes| escapes) {
            return Globals { escapes, is_written };
        }
        for symbol in module.symbols.items() {
            let Definition::Data(data) = &symbol.definition else { continue };
            for datum in &data.contents {
                if let Datum::Address(target, _) = *datum {
                    escapes[target] = true;
                }
            }
        }
        for function in &module.functions {
            for_each_escape(function, |object| {
                if let Object::Global(symbol) = object {
                    escapes[symbol] = true;
                }
            });
            for inst in function.insts() {
                if let Op::Store(_, address, _) | Op::Clear(address, _) = function.op(inst)
                    && let Object::Global(symbol) = object(function, address)
                {
                    is_written[symbol] = true;
                }
            }
        }
        Globals { escapes, is_written }
    }

    /// The leaf that a load from the first bytes of a global gives, if it is always the same.
    pub fn constant(&self, id: SymbolId, symbol: &Symbol, cell: Cell) -> Option<Op> {
        let Definition::Data(data) = &symbol.definition else { return None };
        if self.escapes[id] || self.is_written[id] {
            return None;
        }
        let bits = match (&data.contents[..], cell) {
            ([], _) => 0,
            ([Datum::Address(target, 0)], Cell::Ptr) => return Some(Op::Global(*target)),
            ([Datum::Bytes(bytes)], Cell::Byte) => (*bytes.first()?).into(),
            ([Datum::Bytes(bytes)], Cell::Int) => i32::from_le_bytes(*bytes.first_chunk()?).into(),
            ([Datum::Bytes(bytes)], Cell::Float) => i64::from_le_bytes(*bytes.first_chunk()?),
            _ => return None,
        };
        Some(Op::Const(bits))
    }
}
