//! Writes a checked grammar as Rust.

pub mod printer;
pub mod scanner;
