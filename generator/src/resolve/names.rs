//! What the names in productions stand for, and the errors for names that stand for nothing or twice.

use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{ProductionId, TerminalId};
use crate::runtime::spelling::is_slip;
use crate::sorted::SortedMap;
use crate::source::{Span, Text};

/// How many names are compared with an undefined one.
const CANDIDATES: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Terminal(TerminalId),
    Production(ProductionId),
}

/// Tokens and productions share one space of names.
#[derive(Default)]
pub struct Names<'a>(SortedMap<&'a str, (Meaning, Span)>);

impl<'a> Names<'a> {
    /// Gives false, and reports it, if the name is taken.
    pub fn declare(
        &mut self,
        name: &'a Text,
        meaning: Meaning,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> bool {
        let (_, first) = *self.0.entry(&name.text).or_insert((meaning, name.span));
        if first != name.span {
            diagnostics.push(duplicate(name, first));
        }
        first == name.span
    }

    pub fn get(&self, name: &str) -> Option<Meaning> {
        let built_in = (name == "EOF").then_some(Meaning::Terminal(TerminalId::EOF));
        self.0.get(name).map(|&(meaning, _)| meaning).or(built_in)
    }

    pub fn undefined(&self, name: &Text, what: &str) -> Diagnostic {
        undefined(name, what, self.0.keys().copied())
    }
}

pub fn duplicate(name: &Text, first: Span) -> Diagnostic {
    Diagnostic::new(Code::Duplicate, name.span, format!("`{}` is declared twice", name.text))
        .label(first, "first declared here")
}

pub fn undefined<'a>(name: &Text, what: &str, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    let message = format!("there is no {what} `{}`", name.text);
    let diagnostic = Diagnostic::new(Code::Undefined, name.span, message);
    match known.take(CANDIDATES).find(|known| is_slip(&name.text, known)) {
        Some(meant) => diagnostic.help(format!("is `{meant}` meant?")).suggest(
            format!("Write `{meant}`"),
            name.span,
            meant,
        ),
        None => diagnostic,
    }
}
