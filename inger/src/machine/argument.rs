//! The arguments of an instruction: what fills its template, and what it asks of the allocator.

use super::{Register, RegisterSet};
use crate::ir::{SlotId, SymbolId, Type, id};

id!(VirtualId, "r");

/// A virtual register. One instruction writes it; as a plain argument, it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Virtual {
    pub(super) id: VirtualId,
    pub ty: Type,
}

impl Virtual {
    /// The same register, seen as a type that is no wider and has the same registers.
    pub fn viewed_as(self, ty: Type) -> Virtual {
        Virtual { ty, ..self }
    }

    /// Read from one register, or from one of a set.
    pub fn within(self, allowed: impl Into<RegisterSet>) -> Arg {
        Arg::Register(self, Role::Read, allowed.into())
    }

    /// Read from a register, or straight from the frame if it is spilled.
    pub fn or_spilled(self) -> Arg {
        Arg::Register(self, Role::ReadAnywhere, RegisterSet::ALL)
    }

    /// Written after all is read, so that it may share a register with what is read.
    pub fn written(self) -> Arg {
        self.written_within(RegisterSet::ALL)
    }

    pub fn written_within(self, allowed: impl Into<RegisterSet>) -> Arg {
        Arg::Register(self, Role::Write, allowed.into())
    }

    /// Written before all is read: an early result, or a temporary.
    pub fn scratch(self) -> Arg {
        self.scratch_within(RegisterSet::ALL)
    }

    pub fn scratch_within(self, allowed: impl Into<RegisterSet>) -> Arg {
        Arg::Register(self, Role::WriteEarly, allowed.into())
    }

    /// Holds a copy of `input` when the instruction begins, and is then written.
    pub fn tied_to(self, input: Virtual) -> Arg {
        Arg::Register(self, Role::Update(input.id), RegisterSet::ALL)
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Arg {
    Register(Virtual, Role, RegisterSet),
    /// Registers that are destroyed after all is read, as by a call. A result may be fixed to one.
    Clobber(RegisterSet),
    /// A register that is destroyed before all is read. A result may be fixed to it.
    ClobberEarly(Register),
    Number(i64),
    Text(&'static str),
    Symbol(SymbolId),
    /// The frame offset of a stack slot, plus some bytes.
    Slot(SlotId, i64),
    /// The frame offset of a byte of [`Area::Incoming`](super::Area::Incoming).
    Incoming(i64),
    /// The label of the table of [`Code::table`](super::Code::table).
    Table,
    /// From [`Code::part`](super::Code::part).
    Part(Part),
}

/// A template with its arguments.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub(super) template: &'static str,
    pub(super) start: u32,
    pub(super) end: u32,
}

impl Part {
    pub(super) fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Read,
    ReadAnywhere,
    Write,
    WriteEarly,
    Update(VirtualId),
    /// An `Update` whose input may change places with the next argument.
    UpdateCommuting(VirtualId),
    /// A block's parameter, which a jump sets to this register.
    Receive(VirtualId),
}

impl Role {
    pub(super) fn writes(self) -> bool {
        !matches!(self, Role::Read | Role::ReadAnywhere)
    }

    /// The register that is copied to this one before the instruction.
    pub(super) fn input(self) -> Option<VirtualId> {
        match self {
            Role::Update(input) | Role::UpdateCommuting(input) | Role::Receive(input) => {
                Some(input)
            }
            _ => None,
        }
    }
}

impl From<Virtual> for Arg {
    fn from(register: Virtual) -> Arg {
        register.within(RegisterSet::ALL)
    }
}

impl From<i64> for Arg {
    fn from(number: i64) -> Arg {
        Arg::Number(number)
    }
}

impl From<i32> for Arg {
    fn from(number: i32) -> Arg {
        Arg::Number(number.into())
    }
}

impl From<&'static str> for Arg {
    fn from(text: &'static str) -> Arg {
        Arg::Text(text)
    }
}

impl From<SymbolId> for Arg {
    fn from(symbol: SymbolId) -> Arg {
        Arg::Symbol(symbol)
    }
}

/// One argument, a tuple of them, or a slice.
pub trait Args {
    fn add_to(self, list: &mut Vec<Arg>);
}

impl<A: Into<Arg>> Args for A {
    fn add_to(self, list: &mut Vec<Arg>) {
        list.push(self.into());
    }
}

impl Args for &[Arg] {
    fn add_to(self, list: &mut Vec<Arg>) {
        list.extend_from_slice(self);
    }
}

impl Args for () {
    fn add_to(self, _: &mut Vec<Arg>) {}
}

macro_rules! tuple_args {
    ($($item:ident $index:tt),+) => {
        impl<$($item: Args),+> Args for ($($item,)+) {
            fn add_to(self, list: &mut Vec<Arg>) {
                $(self.$index.add_to(list);)+
            }
        }
    };
}
tuple_args!(A 0, B 1);
tuple_args!(A 0, B 1, C 2);
tuple_args!(A 0, B 1, C 2, D 3);
tuple_args!(A 0, B 1, C 2, D 3, E 4);
