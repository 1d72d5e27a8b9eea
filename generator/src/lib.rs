//! A compiler-compiler in the line of Coco/R. From one attributed grammar it generates a scanner, an
//! LL(1) recursive-descent parser that repairs errors, and a code generator from tree rules. The
//! result is one Rust file that depends on nothing.
//!
//! Add cocors to `[build-dependencies]` with `default-features = false`, and call [`build`] in the
//! `main` of build.rs:
//!
//! ```no_run
//! cocors::build("calc.atg");
//! ```
//!
//! Then include what it wrote:
//!
//! ```ignore
//! mod calc { include!(concat!(env!("OUT_DIR"), "/calc.rs")); }
//! let result: Result<f64, calc::Errors> = calc::parse("1 + 2");
//! ```

#![warn(missing_docs)]

mod analysis;
mod builder;
mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod diagnostic;
mod digraph;
mod emit;
mod explain;
mod files;
mod grammar;
mod read;
mod resolve;
#[allow(clippy::collapsible_if, reason = "edition 2021 has no let chains")]
#[allow(
    dead_code,
    unused_imports,
    reason = "generated parsers use all of it, the interpreter only part"
)]
mod runtime;
mod scanner;
mod selector;
mod shape;
mod sorted;
mod source;
mod syntax;
mod tables;

pub use builder::{Builder, Error, Generated, build};
