//! A compiler-compiler in the line of Coco/R.

mod analysis;
mod diagnostic;
mod emit;
mod explain;
mod grammar;
mod runtime;
mod scanner;
mod selector;
mod source;
mod syntax;
