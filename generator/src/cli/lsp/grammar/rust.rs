//! Checks the syntax of the Rust in one file, piece by piece as generating would. It needs no
//! model, so other errors do not keep it waiting. A file in another host language gets no errors.

use super::index::statements;
use super::project::File;
use crate::diagnostic::Diagnostic;
use crate::emit::{Host, Options};
use crate::read::outline::{Kind, Token};
use crate::read::{Part, attributes};
use crate::source::{Span, Text};
use crate::syntax::{Actual, Formal};

/// Only host code in other languages begins so.
const FOREIGN_OPENERS: &[&str] = &["#include", "import ", "package ", "using ", "USES ", "FROM "];
/// Fewer errors than this are never taken for a sign of another language.
const FEWEST_FOREIGN_ERRORS: usize = 4;

/// The spans are offsets in the file.
pub fn check(file: &File) -> Vec<Diagnostic> {
    let outline = &file.outline;
    let host = Host::new(outline.sources(), Options::default());
    let whole = |token: &Token| Text {
        text: outline.spelling(token).to_owned(),
        span: Span::new(token.range.start, token.range.end),
    };
    let (mut pieces, mut is_foreign) = (0, false);
    for token in outline.tokens.iter().filter(|token| token.kind == Kind::Host) {
        let code = whole(token);
        is_foreign |=
            code.text.lines().any(|line| FOREIGN_OPENERS.iter().any(|it| line.starts_with(it)));
        host.items(&code);
    }
    for statement in statements(0, file) {
        let mut takes_formals = true;
        for token in &statement.tokens {
            let code = whole(token);
            let inside = |opener: usize, closer: usize| code.part(opener..code.text.len() - closer);
            match token.kind {
                Kind::Action if statement.part == Part::Items => drop(host.items(&inside(2, 2))),
                Kind::Action => drop(host.statements(&inside(2, 2))),
                Kind::Resolver => {
                    drop(host.expression(&inside(code.text.find('(').map_or(0, |at| at + 1), 1)))
                }
                Kind::Attributes if takes_formals => {
                    for formal in attributes::formals(&code) {
                        is_foreign |= is_foreign_formal(&formal);
                        host.ty(&formal.ty);
                    }
                }
                Kind::Attributes => attributes::actuals(&code)
                    .iter()
                    .for_each(|it| check_actual(&host, it, statement.part)),
                _ => {
                    takes_formals &= code.text != "=" || statement.part == Part::Sort;
                    continue;
                }
            }
            pieces += 1;
        }
    }
    let errors = host.take_errors();
    is_foreign |= errors.len() >= FEWEST_FOREIGN_ERRORS && 2 * errors.len() > pieces;
    if is_foreign { Vec::new() } else { errors }
}

/// As in `int n`.
fn is_foreign_formal(formal: &Formal) -> bool {
    formal.ty.text.is_empty() && formal.variable().contains(char::is_whitespace)
}

fn check_actual(host: &Host, actual: &Actual, part: Part) {
    match actual {
        Actual::Let(pattern) => drop(host.pattern(pattern)),
        // For an operator of a tree this is a pattern, and for a nonterminal an expression.
        Actual::Expression(_) if part == Part::Rule => {}
        _ => drop(host.expression(actual.code())),
    }
}
