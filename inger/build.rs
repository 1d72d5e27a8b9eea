//! Generates the scanner, the parser and the instruction selectors.

fn main() {
    // A link to ../grammars/inger.atg, so that the packaged crate carries its grammar.
    cocors::build("inger.atg");
}
