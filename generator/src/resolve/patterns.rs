//! Turns the right-hand sides of tokens into regular expressions, and comment delimiters into text.

use regex_syntax::hir::{self, Class, Hir};

use super::characters::Characters;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Comment, Pattern};
use crate::source::Span;
use crate::syntax::{CommentDeclaration, Repetition, Symbol, TokenFactor, TokenTerm};

pub struct Patterns<'a> {
    pub characters: &'a Characters<'a>,
    pub diagnostics: &'a mut Vec<Diagnostic>,
}

impl Patterns<'_> {
    /// One pattern for each `CONTEXT`, which may stand in brackets at the end, and one for all the rest.
    pub fn token(&mut self, terms: &[TokenTerm]) -> Vec<Pattern> {
        let (mut plain, mut patterns) = (Vec::new(), Vec::new());
        for term in terms {
            match (&term.context, term.factors.split_last()) {
                (Some((_, context)), _) => {
                    let (text, context) = (self.sequence(&term.factors), self.alternation(context));
                    patterns.push(Pattern { text, context: Some(context) });
                }
                (None, Some((TokenFactor::Group(repetition, endings), factors)))
                    if *repetition != Repetition::Repeated && has_context(endings) =>
                {
                    let start = self.sequence(factors);
                    patterns.extend(self.token(endings).into_iter().map(|ending| Pattern {
                        text: Hir::concat(vec![start.clone(), ending.text]),
                        context: ending.context,
                    }));
                    plain.extend((*repetition == Repetition::Optional).then_some(start));
                }
                _ => plain.push(self.sequence(&term.factors)),
            }
        }
        if !plain.is_empty() {
            patterns.push(Pattern { text: Hir::alternation(plain), context: None });
        }
        patterns
    }

    pub fn comment(&mut self, declaration: &CommentDeclaration) -> Option<Comment> {
        let &CommentDeclaration { nested, span, .. } = declaration;
        let known = self.diagnostics.len();
        let closer = self.alternation(&declaration.closer);
        let opener = self.alternation(&declaration.opener);
        if self.diagnostics.len() > known {
            return None;
        }
        let opener = self.delimiter(&declaration.opener, &opener, span)?;
        if is_line_end(&closer) && closer.properties().minimum_len() != Some(0) {
            return Some(Comment { opener, closer: None, nested: false, span });
        }
        let closer = self.delimiter(&declaration.closer, &closer, span)?;
        Some(Comment { opener, closer: Some(closer), nested, span })
    }

    fn delimiter(&mut self, terms: &[TokenTerm], pattern: &Hir, span: Span) -> Option<String> {
        let text = self.only_text(pattern).filter(|text| !text.is_empty() && terms.len() == 1);
        if text.is_none() {
            let message = "a comment's opener and closer are each one fixed text that is not empty";
            let help = "declare a comment for each pair, or describe it under `PRAGMAS`";
            self.diagnostics.push(Diagnostic::new(Code::Misuse, span, message).help(help));
        }
        text
    }

    /// The one text that `pattern` matches, case aside if that is ignored.
    fn only_text(&self, pattern: &Hir) -> Option<String> {
        match pattern.kind() {
            hir::HirKind::Literal(literal) => String::from_utf8(literal.0.to_vec()).ok(),
            hir::HirKind::Concat(parts) => parts.iter().map(|part| self.only_text(part)).collect(),
            hir::HirKind::Class(Class::Unicode(class)) => {
                let first = class.ranges().first()?.start();
                (*class == self.characters.of([first].into_iter())).then(|| first.to_string())
            }
            _ => None,
        }
    }

    fn alternation(&mut self, terms: &[TokenTerm]) -> Hir {
        for (span, _) in terms.iter().filter_map(|term| term.context.as_ref()) {
            let message = "`CONTEXT` can only stand at the end of a token";
            self.diagnostics.push(Diagnostic::new(Code::Misuse, *span, message));
        }
        Hir::alternation(terms.iter().map(|term| self.sequence(&term.factors)).collect())
    }

    fn sequence(&mut self, factors: &[TokenFactor]) -> Hir {
        Hir::concat(factors.iter().map(|factor| self.factor(factor)).collect())
    }

    fn factor(&mut self, factor: &TokenFactor) -> Hir {
        let class = |class| Hir::class(Class::Unicode(class));
        match factor {
            TokenFactor::Symbol(Symbol::Name(name)) => {
                class(self.characters.named(name, self.diagnostics))
            }
            TokenFactor::Symbol(Symbol::Literal(literal)) => {
                let characters = literal.text.chars();
                Hir::concat(
                    characters.map(|it| class(self.characters.of([it].into_iter()))).collect(),
                )
            }
            TokenFactor::Group(Repetition::Once, terms) => self.alternation(terms),
            TokenFactor::Group(repetition, terms) => Hir::repetition(hir::Repetition {
                min: 0,
                max: (*repetition == Repetition::Optional).then_some(1),
                greedy: true,
                sub: Box::new(self.alternation(terms)),
            }),
        }
    }
}

fn has_context(terms: &[TokenTerm]) -> bool {
    terms.iter().any(|term| {
        term.context.is_some()
            || matches!(term.factors.last(), Some(TokenFactor::Group(_, inner)) if has_context(inner))
    })
}

/// Whether it is one line end, however that is spelled.
fn is_line_end(pattern: &Hir) -> bool {
    match pattern.kind() {
        hir::HirKind::Literal(literal) => matches!(&*literal.0, b"\n" | b"\r" | b"\r\n"),
        hir::HirKind::Class(Class::Unicode(class)) => {
            class.iter().all(|range| range.start() == range.end() && "\r\n".contains(range.start()))
        }
        kind => !kind.subs().is_empty() && kind.subs().iter().all(is_line_end),
    }
}
