//! The types and operations of the intermediate form.

use super::{SlotId, SymbolId, Value};

/// What a value is. A `char` or `bool` is an `Int` from 0 to 255, or from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// 32 bits, wrapping.
    Int,
    /// An address or an offset in bytes: a wrapping integer of the target's pointer size.
    Ptr,
    Float,
    /// [`VECTOR_SIZE`] bytes of lanes. An operation applies to each lane by itself.
    Vector(Lane),
    /// The type of a store, and of a call without a result.
    Void,
}

impl Type {
    pub fn is_vector(self) -> bool {
        matches!(self, Type::Vector(_))
    }
}

pub const VECTOR_SIZE: u32 = 16;

/// One number of a vector. Integers wrap at their own width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Lane {
    Byte,
    Short,
    Int,
    Float,
}

impl Lane {
    pub fn size(self) -> u32 {
        match self {
            Lane::Byte => 1,
            Lane::Short => 2,
            Lane::Int => 4,
            Lane::Float => 8,
        }
    }

    pub fn bits(self) -> i64 {
        i64::from(8 * self.size())
    }

    /// How many of them a vector has.
    pub fn count(self) -> u8 {
        (VECTOR_SIZE / self.size()) as u8
    }
}

/// What a load or store moves. A `Byte` is loaded with zeros above it; storing one drops them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cell {
    Byte,
    Int,
    Ptr,
    Float,
    /// The first so many lanes of a vector: 2, 4, 8 or 16 bytes. The others are loaded as anything.
    Vector(Lane, u8),
}

impl Cell {
    pub fn value_type(self) -> Type {
        match self {
            Cell::Byte | Cell::Int => Type::Int,
            Cell::Ptr => Type::Ptr,
            Cell::Float => Type::Float,
            Cell::Vector(lane, _) => Type::Vector(lane),
        }
    }

    pub fn size(self, pointer_size: u32) -> u32 {
        match self {
            Cell::Byte => 1,
            Cell::Int => 4,
            Cell::Ptr => pointer_size,
            Cell::Float => 8,
            Cell::Vector(lane, count) => lane.size() * u32::from(count),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// An `Int` or `Ptr`, sign-extended, or the bits of a `Float`. A vector has it in each lane.
    Const(i64),
    /// The address of a global.
    Global(SymbolId),
    /// The address of a stack slot.
    Slot(SlotId),
    /// A parameter of a block. Those of the entry block are the function's.
    Param,
    Unary(Unary, Value),
    /// Both operands have the type of the result.
    Binary(Binary, Value, Value),
    /// The `Int` 1 or 0, from two operands of one type. Vectors of integers give a mask, whose lanes
    /// are -1 or 0; they are compared only by `Equal`, `Greater` and `Above`.
    Compare(Condition, Value, Value),
    /// The second operand if the first, an `Int`, is not 0, and else the third. Never a `Float`.
    /// Vectors are chosen lane by lane, by a mask.
    Select(Value, Value, Value),
    Load(Cell, Value),
    /// The address, then the value.
    Store(Cell, Value, Value),
    /// Sets so many bytes at an address to zero. [`expand_clears`](super::expand_clears) makes stores of it.
    Clear(Value, u32),
    Call(SymbolId, Arguments),
}

impl Op {
    /// A leaf stands in no block: it can be used anywhere, and is computed where it is used.
    pub fn is_leaf(self) -> bool {
        matches!(self, Op::Const(_) | Op::Global(_) | Op::Slot(_))
    }

    pub fn is_call(self) -> bool {
        matches!(self, Op::Call(..))
    }

    pub fn has_effect(self) -> bool {
        matches!(self, Op::Store(..) | Op::Clear(..) | Op::Call(..))
    }
}

/// The arguments of a call, which [`Function::arguments`](super::Function::arguments) gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Arguments {
    pub(super) start: u32,
    pub(super) end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    /// The operand itself, of any type. It keeps a leaf in a register.
    Copy,
    /// Of an `Int`, `Ptr` or `Float`.
    Negate,
    /// Flips the bits of an `Int`.
    Complement,
    /// `Int` to `Ptr`, keeping the sign.
    Extend,
    /// `Ptr` to `Int`.
    Truncate,
    IntToFloat,
    /// Toward zero.
    FloatToInt,
    SquareRoot,
    /// Of a `Float`, as is `Floor`.
    Absolute,
    Floor,

    /// A vector with the `Int` or `Float` in each lane.
    Splat(Lane),
    /// A vector of 0, 1, 2, … times a constant `Int`.
    Ramp(Lane),
    /// One lane of a vector of `Int`s.
    Extract(u8),
    /// The first half of the lanes at twice their width, with zeros above.
    Widen,
    /// The lanes at half their width, in the first half. Each must be from 0 to 255.
    Narrow,
    /// A vector of `Int`s that add up to the sum of unsigned bytes or of signed shorts.
    PartialSums,
}

/// The first four apply to every type, the next two only to `Int`,
/// and the rest to `Int` and `Ptr`. A shift counts modulo the width of its type.
///
/// A vector is shifted or divided only by a constant `Int`. One of bytes is not shifted or
/// multiplied, and of integers only shorts are divided, which must not be negative. A
/// shift by more than the width of a lane leaves zeros, or the sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    /// Signed, toward zero.
    Divide,
    Remainder,
    /// By a constant above 2. A negative dividend gives anything.
    DivideNatural,

    And,
    Or,
    Xor,
    ShiftLeft,
    /// Keeps the sign.
    ShiftRight,
    ShiftRightUnsigned,
    RotateRight,

    /// Of floats only: the first if it is less, or greater, than the second, and else the second.
    Minimum,
    Maximum,
}

impl Binary {
    pub fn commutes(self) -> bool {
        use Binary::*;
        matches!(self, Add | Multiply | And | Or | Xor)
    }
}

/// `Less` and its kin are signed; `Below` and its kin are unsigned, and take no `Float`.
/// With a NaN, only `NotEqual` holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Below,
    BelowEqual,
    Above,
    AboveEqual,
}

impl Condition {
    pub fn is_unsigned(self) -> bool {
        use Condition::*;
        matches!(self, Below | BelowEqual | Above | AboveEqual)
    }

    /// The same test with its operands exchanged.
    pub fn swapped(self) -> Self {
        use Condition::*;
        match self {
            Equal | NotEqual => self,
            Less => Greater,
            LessEqual => GreaterEqual,
            Greater => Less,
            GreaterEqual => LessEqual,
            Below => Above,
            BelowEqual => AboveEqual,
            Above => Below,
            AboveEqual => BelowEqual,
        }
    }

    /// The opposite test on integers. A NaN can fail both a test and its opposite.
    pub fn negated(self) -> Self {
        use Condition::*;
        match self {
            Equal => NotEqual,
            NotEqual => Equal,
            Less => GreaterEqual,
            LessEqual => Greater,
            Greater => LessEqual,
            GreaterEqual => Less,
            Below => AboveEqual,
            BelowEqual => Above,
            Above => BelowEqual,
            AboveEqual => Below,
        }
    }
}
