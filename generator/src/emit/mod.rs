//! Writes a checked grammar as Rust.

mod printer;
