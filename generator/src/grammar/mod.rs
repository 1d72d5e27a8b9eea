//! The grammar as resolved: names have become ids, and direct left recursion has become a loop.

mod lexicon;

pub use lexicon::{Comment, Definition, Lexicon, Pattern, Terminal, TerminalId};
