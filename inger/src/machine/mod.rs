//! From the intermediate form to assembly text, for any machine that tree rules describe.

mod argument;
mod code;
mod description;

pub use argument::{Arg, Args, Virtual};
pub use code::Code;
pub use description::{Area, CopyKind, Frame, Machine, Register, RegisterSet};
