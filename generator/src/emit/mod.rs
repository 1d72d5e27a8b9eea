//! Writes a checked grammar as Rust.
