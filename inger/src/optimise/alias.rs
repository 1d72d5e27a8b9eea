//! Whether two accesses to memory can touch the same bytes. It goes by the variable that an address
//! is derived from, and never by type: a program may look at any object through any pointer.

use rustc_hash::FxHashSet;

use super::Context;
use crate::ir::{Binary, Cell, Definition, Function, IdVec, Op, SlotId, SymbolId, Type, Value};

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
    pub base: Value,
    pub offset: i64,
}

pub struct Aliases<'m> {
    context: Context<'m>,
    /// Whether the address of a slot is used for more than to load and store.
    escapes: IdVec<SlotId, bool>,
    /// The globals that escape here and nowhere else, since a pass has made a pointer to them.
    escaped_globals: FxHashSet<SymbolId>,
}

impl<'m> Aliases<'m> {
    pub fn new(function: &Function, context: Context<'m>) -> Self {
        let mut escapes = IdVec::filled(false, function.slots.len());
        let mut escaped_globals = FxHashSet::default();
        for_each_escape(function, |object| match object {
            Object::Slot(slot) => escapes[slot] = true,
            Object::Global(symbol) if !context.globals.escapes[symbol] => {
                _ = escaped_globals.insert(symbol)
            }
            _ => {}
        });
        Self { context, escapes, escaped_globals }
    }

    pub fn may_overlap(&self, a: Access, b: Access) -> bool {
        match a.distance_to(b) {
            Some(distance) => (1 - self.size(b)..self.size(a)).contains(&distance),
            None => self.may_be_one(a.object, b.object),
        }
    }

    pub fn may_be_one(&self, a: Object, b: Object) -> bool {
        match (a, b) {
            (Object::Unknown, other) | (other, Object::Unknown) => self.is_pointed_to(other),
            (a, b) => a == b,
        }
    }

    /// Whether a call can reach an object.
    pub fn is_shared(&self, object: Object) -> bool {
        !matches!(object, Object::Slot(_)) || self.is_pointed_to(object)
    }

    /// Whether no other thread can reach an object, so that nobody sees when it is stored to.
    pub fn is_own(&self, object: Object) -> bool {
        match object {
            Object::Global(symbol) => self.context.symbols[symbol].is_private,
            other => !self.is_shared(other),
        }
    }

    fn is_pointed_to(&self, object: Object) -> bool {
        match object {
            Object::Slot(slot) => self.escapes.get(slot) != Some(&false),
            Object::Global(symbol) => {
                self.context.globals.escapes[symbol] || self.escaped_globals.contains(&symbol)
            }
            Object::Unknown => true,
        }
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

    pub fn size(&self, access: Access) -> i64 {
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

    /// By how many bytes another access begins after this one, if that is known.
    pub fn distance_to(self, other: Access) -> Option<i64> {
        // Only the low bits of a distance count where pointers are short.
        (self.base == other.base).then(|| (other.offset.wrapping_sub(self.offset) as i32).into())
    }
}

/// Visits the variables whose address is used for more than to load and store.
pub fn for_each_escape(function: &Function, mut visit: impl FnMut(Object)) {
    for block in function.blocks.items() {
        let mut visit = |value| {
            if function.ty(value) == Type::Ptr {
                visit(object(function, value));
            }
        };
        block.insts.iter().for_each(|&inst| for_each_escaping_operand(function, inst, &mut visit));
        block.exit_operands().for_each(visit);
    }
}

/// Visits the operands that an instruction neither accesses, nor derives an address from.
pub fn for_each_escaping_operand(function: &Function, inst: Value, mut visit: impl FnMut(Value)) {
    match function.op(inst) {
        Op::Load(..) | Op::Clear(..) => {}
        Op::Store(_, _, value) => visit(value),
        Op::Binary(_, _, offset)
            if function.ty(inst) != Type::Ptr || object(function, inst) != Object::Unknown =>
        {
            visit(offset)
        }
        _ => function.for_each_operand(inst, visit),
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
