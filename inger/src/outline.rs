//! Prints a tree as indented lines.

use std::fmt::{Arguments, Write};

/// Deeper lines state their depth, or a sum of n terms would print n² spaces.
const DEEPEST_INDENT: usize = 40;

#[derive(Default)]
pub struct Outline {
    pub text: String,
}

impl Outline {
    pub fn line(&mut self, depth: usize, content: Arguments) {
        let indent = 2 * depth.min(DEEPEST_INDENT);
        let written = if depth > DEEPEST_INDENT {
            writeln!(self.text, "{:indent$}[{depth}] {content}", "")
        } else {
            writeln!(self.text, "{:indent$}{content}", "")
        };
        written.expect("a string takes any text");
    }
}
