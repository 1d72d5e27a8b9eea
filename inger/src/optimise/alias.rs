//! Whether two accesses to memory can touch the same bytes. It goes by the variable that an address
//! is derived from, and never by type: a program may look at any object through any pointer.

use super::Context;
use crate::ir::{Binary, Cell, Definition, Function, IdVec, Op, SlotId, SymbolId, Value};

/// How many additions may lie between an address and its variable.
const LONGEST_DERIVATION: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Object {
    Global(SymbolId),
    Slot(SlotId),
    Unknown,
}

/// The bytes of one load or store.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Access {
    pub cell: Cell,
    pub object: Object,
    base: Value,
    offset: i64,
}

pub struct Aliases<'m> {
    context: Context<'m>,
    /// Whether the address of a slot is used for more than to load and store.
    escapes: IdVec<SlotId, bool>,
}

impl<'m> Aliases<'m> {
    pub fn new(function: &Function, context: Context<'m>) -> Self {
        let mut escapes = IdVec::filled(false, function.slots.len());
        let mut escape = |value| {
            if let Object::Slot(slot) = object(function, value) {
                escapes[slot] = true;
            }
        };
        for block in function.blocks.items() {
            for &inst in &block.insts {
                match function.op(inst) {
                    Op::Load(..) => {}
                    Op::Store(_, _, value) => escape(value),
                    Op::Binary(_, _, offset) if object(function, inst) != Object::Unknown => {
                        escape(offset)
                    }
                    _ => function.for_each_operand(inst, &mut escape),
                }
            }
            block.exit_operands().for_each(&mut escape);
        }
        Self { context, escapes }
    }

    pub fn may_overlap(&self, a: Access, b: Access) -> bool {
        if a.base == b.base {
            let distance = b.offset.wrapping_sub(a.offset);
            // Only the low bits of a distance count where pointers are short.
            return (1 - self.size(b)..self.size(a)).contains(&(distance as i32).into());
        }
        match (a.object, b.object) {
            (Object::Unknown, other) | (other, Object::Unknown) => self.is_shared(other),
            (a, b) => a == b,
        }
    }

    /// Whether a call, or a pointer from elsewhere, can reach an object.
    pub fn is_shared(&self, object: Object) -> bool {
        !matches!(object, Object::Slot(slot) if self.escapes.get(slot) == Some(&false))
    }

    /// Whether an access is sure to lie within a variable, so that it cannot fault.
    pub fn is_in_bounds(&self, function: &Function, access: Access) -> bool {
        let size = match function.op(access.base) {
            Op::Slot(slot) => function.slots[slot].size,
            Op::Global(symbol) => match &self.context.symbols[symbol].definition {
                Definition::Data(data) => data.size,
                _ => 0,
            },
            _ => 0,
        };
        (0..=size as i64 - self.size(access)).contains(&access.offset)
    }

    fn size(&self, access: Access) -> i64 {
        access.cell.size(self.context.pointer_size).into()
    }
}

impl Access {
    pub fn new(function: &Function, cell: Cell, address: Value) -> Self {
        let (base, offset) = match function.op(address) {
            Op::Binary(Binary::Add, base, term) => {
                function.integer(term).map_or((address, 0), |offset| (base, offset))
            }
            _ => (address, 0),
        };
        Access { cell, object: object(function, address), base, offset }
    }
}

/// The variable that an address is derived from.
pub fn object(function: &Function, mut address: Value) -> Object {
    for _ in 0..=LONGEST_DERIVATION {
        match function.op(address) {
            Op::Global(symbol) => return Object::Global(symbol),
            Op::Slot(slot) => return Object::Slot(slot),
            Op::Binary(Binary::Add | Binary::Subtract, base, _) => address = base,
            _ => break,
        }
    }
    Object::Unknown
}
