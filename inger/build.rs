//! Generates the scanner, the parser and the instruction selectors.

fn main() {
    // The folder holds links into ../grammars, so that the packaged crate carries its grammar.
    cocors::build("grammars/inger.atg");
}
