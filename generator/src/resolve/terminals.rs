//! Numbers the terminals: the built-in ones, the declared ones, then literals as productions use them.

use std::collections::BTreeMap;

use super::characters::Characters;
use super::names::{Meaning, Names};
use super::patterns::Patterns;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Definition, Lexicon, Terminal, TerminalId};
use crate::source::{Span, Text};
use crate::syntax::{self, Symbol, TokenDeclaration, TokenFactor, TokenTerm};

/// How many terminals a grammar may have.
pub const LIMIT: usize = 10_000;

pub struct Terminals<'a> {
    pub lexicon: Lexicon,
    characters: &'a Characters<'a>,
    /// By their text, folded if case is ignored.
    literals: BTreeMap<String, TerminalId>,
    /// Where the first terminal past the limit stands.
    pub overflow: Option<Span>,
}

impl<'a> Terminals<'a> {
    pub fn new(
        syntax: &'a syntax::Grammar,
        characters: &'a Characters<'a>,
        names: &mut Names<'a>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Terminals<'a> {
        let built_in = |name: &str| {
            Terminal::new(Some(name.to_owned()), Definition::BuiltIn, syntax.name.span)
        };
        let mut ignored = characters.of([' '].into_iter());
        syntax.ignored.iter().for_each(|set| ignored.union(&characters.evaluate(set, diagnostics)));
        let mut patterns = Patterns { characters, diagnostics };
        let lexicon = Lexicon {
            terminals: ["EOF", "INVALID", "UNCLOSED"].map(built_in).into(),
            comments: syntax.comments.iter().filter_map(|it| patterns.comment(it)).collect(),
            ignored,
            ignore_case: syntax.ignore_case,
        };
        let mut terminals =
            Terminals { lexicon, characters, literals: BTreeMap::new(), overflow: None };
        for declaration in &syntax.tokens {
            terminals.declare(declaration, names, diagnostics);
        }
        terminals
    }

    /// The terminal of a literal, which its first use declares.
    pub fn literal(&mut self, literal: &Text) -> TerminalId {
        let key = self.key(&literal.text);
        if let Some(&id) = self.literals.get(&key) {
            return id;
        }
        let id =
            self.add(Terminal::new(None, Definition::Literal(literal.text.clone()), literal.span));
        self.literals.insert(key, id);
        id
    }

    /// A terminal that no scanner makes, in place of an undefined name.
    pub fn stand_in(&mut self, name: &Text) -> TerminalId {
        self.add(Terminal::new(Some(name.text.clone()), Definition::External, name.span))
    }

    /// `NAMES`. The older dialect keeps these apart from other names, so one that is taken is passed over.
    pub fn name(
        &mut self,
        name: &'a Text,
        symbol: &Symbol,
        names: &mut Names<'a>,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let id = match symbol {
            Symbol::Literal(literal) => self.literal(literal),
            Symbol::Name(token) => match names.get(&token.text) {
                Some(Meaning::Terminal(id)) => id,
                _ => return diagnostics.push(names.undefined(token, "token")),
            },
        };
        if names.get(&name.text).is_none() {
            names.declare(name, Meaning::Terminal(id), diagnostics);
            self.lexicon.terminals[id.index()].name.get_or_insert_with(|| name.text.clone());
        }
    }

    fn declare(
        &mut self,
        declaration: &'a TokenDeclaration,
        names: &mut Names<'a>,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let span = declaration.symbol.span();
        let (name, definition) = match (&declaration.symbol, &declaration.terms) {
            (Symbol::Literal(literal), None) if declaration.finisher.is_none() => {
                if let Some(&first) = self.literals.get(&self.key(&literal.text)) {
                    let message = format!("{:?} is declared twice", literal.text);
                    let diagnostic = Diagnostic::new(Code::Duplicate, span, message);
                    return diagnostics
                        .push(diagnostic.label(self.lexicon[first].span, "first declared here"));
                }
                (None, Definition::Literal(literal.text.clone()))
            }
            (Symbol::Literal(_), _) => {
                let message = "a literal stands for itself; a token with a definition needs a name";
                return diagnostics.push(Diagnostic::new(Code::Misuse, span, message));
            }
            (Symbol::Name(name), None) => (Some(name), Definition::External),
            (Symbol::Name(name), Some(terms)) => match only_literal(terms) {
                Some(text) if declaration.finisher.is_none() => {
                    (Some(name), Definition::Literal(text.to_owned()))
                }
                _ if declaration.host.is_some() => (Some(name), Definition::External),
                _ => {
                    let mut patterns = Patterns { characters: self.characters, diagnostics };
                    (Some(name), Definition::Class(patterns.token(terms)))
                }
            },
        };
        check_options(declaration, diagnostics);

        let id = TerminalId(self.lexicon.terminals.len().min(LIMIT - 1) as u16);
        if name.is_some_and(|name| !names.declare(name, Meaning::Terminal(id), diagnostics)) {
            return;
        }
        if let Definition::Literal(text) = &definition {
            self.literals.entry(self.key(text)).or_insert(id);
        }
        self.add(Terminal {
            display: declaration.display.as_ref().map(|it| it.text.clone()),
            invented: declaration.invented.clone(),
            finisher: declaration.finisher.clone(),
            is_pragma: declaration.is_pragma,
            is_soft: declaration.flag(syntax::TokenFlag::Soft).is_some(),
            action: declaration.action.clone(),
            ..Terminal::new(name.map(|it| it.text.clone()), definition, span)
        });
    }

    fn add(&mut self, terminal: Terminal) -> TerminalId {
        if self.lexicon.terminals.len() < LIMIT {
            self.lexicon.terminals.push(terminal);
        } else {
            self.overflow.get_or_insert(terminal.span);
        }
        TerminalId(self.lexicon.terminals.len() as u16 - 1)
    }

    fn key(&self, text: &str) -> String {
        if !self.lexicon.ignore_case {
            return text.to_owned();
        }
        text.chars().map(|it| self.characters.of([it].into_iter()).ranges()[0].start()).collect()
    }
}

fn check_options(declaration: &TokenDeclaration, diagnostics: &mut Vec<Diagnostic>) {
    if let Some(action) = declaration.action.as_ref().filter(|_| !declaration.is_pragma) {
        let message = "only a pragma has an action; that of a token stands in a production";
        diagnostics.push(Diagnostic::new(Code::Misuse, action.span, message));
    }
    let is_literal = declaration.terms.as_deref().and_then(only_literal).is_some();
    if let Some(host) = declaration.host.as_ref().filter(|_| !is_literal) {
        let message = "token inheritance is supported only for a soft keyword";
        let help = "write one literal that the other token matches, or mark this token `SOFT`";
        diagnostics.push(Diagnostic::new(Code::Unsupported, host.span(), message).help(help));
    }
    if let Some(finisher) = declaration.finisher.as_ref().filter(|_| declaration.terms.is_none()) {
        let message = "a token that Rust code finishes needs its opener after `=`";
        diagnostics.push(Diagnostic::new(Code::Misuse, finisher.span, message));
    }
}

fn only_literal(terms: &[TokenTerm]) -> Option<&str> {
    let [TokenTerm { factors, context: None, .. }] = terms else { return None };
    let [TokenFactor::Symbol(Symbol::Literal(literal))] = &factors[..] else { return None };
    Some(&literal.text)
}
