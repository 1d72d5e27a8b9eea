//! The Inger compiler. The library is no public interface: it serves the `inger` command, its tests and its fuzz target.
#![doc(hidden)]

pub mod flow;
pub mod ir;
pub mod machine;
pub mod optimise;
