//! Tests that run `inger`, and the programs that it makes.

mod backend;
mod command;
mod diagnostics;
mod files;
mod limits;
mod optimiser;
mod platform;
mod programs;
mod random;
mod support;
