//! Parses with a grammar as it stands, without rustc and without actions. Resolvers count as true.

mod tree;
mod walk;

pub use tree::Node;
pub use walk::{Cost, Outcome};

use crate::analysis::Resolvers;
use crate::check::Sound;
use crate::runtime::complaint;
use crate::runtime::diagnostic::{self, Diagnostic};
use crate::runtime::scan::{Fault, Scan};
use crate::runtime::token::{EOF, INVALID, Token, UNCLOSED};
use crate::tables::Tables;

/// How many places without a token are reported.
const MOST_ERRORS: usize = 100;

/// The tables that `run` takes. They serve any number of sources.
pub fn tables(sound: Sound) -> Tables {
    Tables::new(sound.grammar, sound.analysis, sound.automaton, Resolvers::CountAsTrue)
}

/// The tree of `source`, repaired where it is broken, its errors, and all else that a parse finds out.
pub fn run<'a>(sound: Sound<'a>, tables: &Tables, source: &str) -> Outcome<'a> {
    tables.with(|runtime| {
        walk::walk(sound.grammar, tables, runtime, source, sound.automaton.lexer(source), None)
    })
}

/// The kinds of token that can follow `start`. There are none if that ends within a comment.
pub fn expected_after(sound: Sound, tables: &Tables, start: &str) -> Vec<u16> {
    // Unlike the end of the input, a character that is no token ends no line and closes no indent.
    let source = &format!("{start}\u{1}");
    let (lexer, cursor) = (sound.automaton.lexer(source), Some(start.len()));
    tables
        .with(|runtime| walk::walk(sound.grammar, tables, runtime, source, lexer, cursor).expected)
}

/// The tokens and pragmas of `source`, and errors for what is none. No `SOFT` token is wanted.
pub fn tokens(sound: Sound, source: &str) -> (Vec<Token<u16>>, Vec<Diagnostic>) {
    let (lexer, mut tokens) = (sound.automaton.lexer(source), Vec::new());
    let (mut context, mut broken) = (Default::default(), Vec::new());
    let mut token = lexer.scan(0, context, &mut |_, _| false);
    while token.kind != EOF {
        tokens.push(token);
        if matches!(token.kind, INVALID | UNCLOSED) && broken.len() < MOST_ERRORS {
            broken.push((token, lexer.fault(context, token)));
        }
        context = lexer.after(context, token);
        token = lexer.scan(token.span.end, context, &mut |_, _| false);
    }
    let mut errors: Vec<Diagnostic> = tables(sound).with(|tables| {
        let error = |(token, fault): (_, Option<Fault>)| {
            let mut error = complaint::no_token(tables, source, token);
            if let Some(fault) = fault {
                (error.span, error.message) = (fault.span, fault.message);
            }
            error
        };
        broken.into_iter().map(error).collect()
    });
    diagnostic::locate(&mut errors, source);
    (tokens, errors)
}
