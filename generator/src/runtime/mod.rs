//! The code that generated parsers share. The interpreter runs it as it stands here, and the emitter
//! copies the parts that a grammar needs into its output (`emit/runtime.rs`). So it uses only `std`,
//! `super::` paths and edition 2021.
//!
//! Every user compiles it, so it avoids what rustc must copy at length for each use: it has no B-tree,
//! and sorts with `sort_by_cached_key` on a `usize`, where all uses share one sort.

// What the generator itself uses.
pub mod decode;
pub mod delimit;
pub mod dfa;
pub mod diagnostic;
pub mod fold;
pub mod indents;
pub mod keywords;
pub mod lexemes;
pub mod links;
pub mod listing;
pub mod matcher;
pub mod modes;
pub mod position;
pub mod recorder;
pub mod render;
pub mod scan;
pub mod spelling;
pub mod tables;
pub mod token;

// What only the interpreter runs.
#[cfg(any(test, feature = "cli"))]
pub mod complaint;
#[cfg(any(test, feature = "cli"))]
pub mod cover;
#[cfg(any(test, feature = "cli"))]
pub mod echo;
#[cfg(any(test, feature = "cli"))]
pub mod engine;
#[cfg(any(test, feature = "cli"))]
pub mod expected;
#[cfg(any(test, feature = "cli"))]
pub mod frame;
#[cfg(any(test, feature = "cli"))]
pub mod graph;
#[cfg(any(test, feature = "cli"))]
pub mod guards;
#[cfg(any(test, feature = "cli"))]
pub mod history;
#[cfg(any(test, feature = "cli"))]
pub mod lead_in;
#[cfg(any(test, feature = "cli"))]
pub mod limits;
#[cfg(any(test, feature = "cli"))]
pub mod log;
#[cfg(any(test, feature = "cli"))]
pub mod looking;
#[cfg(any(test, feature = "cli"))]
pub mod map;
#[cfg(any(test, feature = "cli"))]
pub mod memo;
#[cfg(any(test, feature = "cli"))]
pub mod predict;
#[cfg(any(test, feature = "cli"))]
pub mod probe;
#[cfg(any(test, feature = "cli"))]
pub mod questions;
#[cfg(any(test, feature = "cli"))]
pub mod recovery;
#[cfg(any(test, feature = "cli"))]
pub mod repair;
#[cfg(any(test, feature = "cli"))]
pub mod soft;
#[cfg(any(test, feature = "cli"))]
pub mod stepper;
#[cfg(any(test, feature = "cli"))]
pub mod stream;

// What only generated parsers run.
#[cfg(test)]
pub mod aliases;
#[cfg(test)]
pub mod building;
#[cfg(test)]
pub mod driver;
#[cfg(test)]
#[allow(clippy::unit_arg, reason = "the stand-ins for the state and the context are `()`")]
pub mod parser;
#[cfg(test)]
pub mod pretty;
#[cfg(test)]
pub mod skip;
#[cfg(test)]
pub mod skip_sse2;
#[cfg(test)]
pub mod stand_in;
#[cfg(test)]
pub mod syntax;
#[cfg(test)]
pub mod trivia;
#[cfg(test)]
use stand_in::{
    FIELDS, KINDS, Lexer, NODE_KINDS, NodeKind, Recorder, State, TABLES, TokenKind, is_ignored,
};
