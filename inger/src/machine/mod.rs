//! From the intermediate form to assembly text, for any machine that tree rules describe:
//! [`prepare`] a function, select its [`Code`], and [`write_function`].

mod allocate;
mod argument;
mod bases;
mod code;
mod description;
mod framing;
mod prepare;
mod route;
mod switch;
mod write;

pub use argument::{Arg, Args, Virtual};
pub use bases::keep_bases_in_registers;
pub use code::Code;
pub use description::{Area, CopyKind, Frame, Machine, Register, RegisterSet};
pub use prepare::{Layout, prepare};
pub use write::write_function;
