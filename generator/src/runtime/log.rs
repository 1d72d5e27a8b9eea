//! The diagnostics of a parse, up to the limit on errors.

use super::diagnostic::{Diagnostic, Severity};
use super::token::Span;

#[derive(Default)]
pub struct Log {
    pub diagnostics: Vec<Diagnostic>,
    pub errors: usize,
    pub limit: usize,
    /// A limit was reached, and nothing more is reported.
    pub is_closed: bool,
    // only with: interpreter
    /// For each syntax error its span, what its repair drops, and the kinds that it invents.
    pub repairs: Vec<(Span, Span, Vec<u16>)>,
}

impl Log {
    pub fn record(&mut self, diagnostic: Diagnostic) {
        let is_error = diagnostic.severity == Severity::Error;
        if is_error && self.errors >= self.limit {
            self.close(diagnostic.span, self.too_many_errors());
        } else if !self.is_closed {
            self.errors += usize::from(is_error);
            self.diagnostics.push(diagnostic);
        }
    }

    /// Reports that a limit is reached.
    pub fn close(&mut self, span: Span, message: String) {
        if !std::mem::replace(&mut self.is_closed, true) {
            self.errors += 1;
            self.diagnostics
                .push(Diagnostic { is_limit: true, ..Diagnostic::error(span, message) });
        }
    }

    pub fn too_many_errors(&self) -> String {
        format!("too many errors: the error limit is {}", self.limit)
    }
}
