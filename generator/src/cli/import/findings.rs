//! What an import has to say about the original, in the same words for all notations.

use super::comments::Comment;
use super::parse::Node;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Span, Text};

#[derive(Default)]
pub struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    /// What is wrong with the call rather than with the grammar.
    pub wrong_call: Option<String>,
}

impl Findings {
    pub fn error(&mut self, code: Code, span: Span, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::new(code, span, message));
    }

    /// The imported grammar does less than the original here, or the author has to complete it.
    pub fn warning(&mut self, span: Span, message: impl Into<String>, help: &str) {
        self.diagnostics.push(Diagnostic::new(Code::NotImported, span, message).help(help));
    }

    pub fn no_counterpart(&mut self, span: Span, construct: &str, help: &str) {
        let message = format!("{construct} has no counterpart in cocors");
        self.diagnostics.push(Diagnostic::new(Code::Unsupported, span, message).help(help));
    }

    /// Warns of an action or the like, and gives the comment that keeps it.
    pub fn host_code(&mut self, node: &Node, what: &str) -> Comment {
        let message = format!("this {what} is host code, and is kept only as a comment");
        let help = match what {
            "predicate" => "it now counts as true; say it with a guard, or in Rust with `IF`",
            _ => "write it again in Rust, or work on the tree that `--tree` builds",
        };
        self.warning(node.span, message, help);
        Comment::inline(node.text)
    }

    /// The rule that `--start` names.
    pub fn start<'a>(&mut self, wanted: &str, rules: &'a [Text]) -> Option<&'a Text> {
        let found = rules.iter().find(|rule| rule.text == wanted);
        if found.is_none() {
            self.wrong_call =
                Some(format!("`--start` names `{wanted}`, but there is no such rule"));
        }
        found
    }

    pub fn endless_start(&mut self, start: &Text) {
        let message = format!("`{}` never ends: no input is a whole `{0}`", start.text);
        self.error(Code::Unproductive, start.span, message);
    }
}
