//! What a set of tree rules tells about its machine, beside the instructions that it selects.

use std::ops::{BitAnd, BitOr, Sub};

use crate::ir::{Location, SymbolId, Type};

/// In the templates here, as in [`Code::emit`](super::Code::emit), `{0}` is the first argument.
pub trait Machine {
    /// The registers that can hold a `ty`, the most wanted first. Two types have the same
    /// registers or none in common.
    fn registers(&self, ty: Type) -> &[Register];

    /// The registers that a function must give back as it found them.
    fn callee_saved(&self) -> RegisterSet;

    /// The name of a register that holds a `ty`. The hole `{0:b}` asks for the view `b`.
    fn register_name(&self, register: Register, ty: Type, view: Option<char>) -> &str;

    /// The template that copies `{1}` to `{0}`. It can stand between any two instructions,
    /// so it must change nothing else, not even condition codes.
    fn copy(&self, ty: Type, kind: CopyKind) -> &'static str;

    /// The template of the memory operand at the frame offset `{0}`.
    fn frame_operand(&self) -> &'static str;

    /// The frame offset of the first byte of an area.
    fn frame_offset(&self, frame: &Frame, area: Area) -> i64;

    /// The template that jumps to `{0}`.
    fn jump(&self) -> &'static str;

    /// What begins a label that the linker does not see.
    fn label_prefix(&self) -> &'static str;

    /// The directives that stand before an innermost loop of so many instructions.
    fn loop_alignment(&self, instructions: usize) -> &'static str;

    /// Writes a name, and no end of line. The methods below write whole lines.
    fn write_symbol(&self, text: &mut String, symbol: SymbolId);

    fn write_location(&self, text: &mut String, location: Location);

    /// Whether the prologue of this frame changes no register, so that it can begin any block.
    fn can_open_late(&self, frame: &Frame) -> bool;

    fn write_prologue(&self, text: &mut String, frame: &Frame);

    /// Tells debuggers that the code which follows has another frame than that before it.
    fn describe_frame(&self, text: &mut String, before: &Frame, after: &Frame);

    /// Leaves the function. More of its code may follow.
    fn write_epilogue(&self, text: &mut String, frame: &Frame);

    /// Defines the label `table`, after the instruction that jumps through it.
    fn write_table(&self, text: &mut String, table: &str, targets: &[String]);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CopyKind {
    BetweenRegisters,
    /// From the frame to a register.
    Reload,
    /// From a register to the frame.
    Spill,
}

/// What a function needs of the stack. The default is what it has before its prologue.
#[derive(Clone, Debug, Default)]
pub struct Frame {
    /// The bytes of [`Area::Locals`], a multiple of 8.
    pub locals: u64,
    /// The bytes of arguments that a call passes on the stack, at most.
    pub outgoing: u32,
    pub has_calls: bool,
    /// The callee-saved registers that the function changes.
    pub saved: RegisterSet,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Area {
    /// Stack slots and spilled values.
    Locals,
    /// The arguments that the caller passed on the stack.
    Incoming,
}

/// A register of the machine, by a number below 64.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Register(pub u8);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RegisterSet(u64);

impl RegisterSet {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u64::MAX);

    pub const fn of(mut registers: &[Register]) -> Self {
        let mut bits = 0;
        while let [first, rest @ ..] = registers {
            bits |= 1 << first.0;
            registers = rest;
        }
        Self(bits)
    }

    pub fn contains(self, register: Register) -> bool {
        self.0 >> register.0 & 1 != 0
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The register, if there is exactly one.
    pub fn only(self) -> Option<Register> {
        self.0.is_power_of_two().then(|| Register(self.0.trailing_zeros() as u8))
    }

    /// The registers by ascending number.
    pub fn iter(mut self) -> impl Iterator<Item = Register> {
        std::iter::from_fn(move || {
            let lowest = Register(self.0.trailing_zeros() as u8);
            (self.0 != 0).then(|| self.0 &= self.0 - 1).and(Some(lowest))
        })
    }
}

impl From<Register> for RegisterSet {
    fn from(register: Register) -> Self {
        Self(1 << register.0)
    }
}

impl<Other: Into<RegisterSet>> BitOr<Other> for RegisterSet {
    type Output = Self;
    fn bitor(self, other: Other) -> Self {
        Self(self.0 | other.into().0)
    }
}

impl BitAnd for RegisterSet {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl<Other: Into<RegisterSet>> Sub<Other> for RegisterSet {
    type Output = Self;
    fn sub(self, other: Other) -> Self {
        Self(self.0 & !other.into().0)
    }
}
