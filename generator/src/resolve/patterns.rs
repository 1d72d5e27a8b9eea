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
    /// One pattern for each `CONTEXT` at which the token can end, and one for all the rest.
    pub fn token(&mut self, terms: &[TokenTerm]) -> Vec<Pattern> {
        let (plain, mut patterns) = self.endings(terms);
        patterns.extend(plain.map(|text| Pattern { text, context: None }));
        patterns
    }

    /// What `terms` match without a context, if anything, and with each.
    fn endings(&mut self, terms: &[TokenTerm]) -> (Option<Hir>, Vec<Pattern>) {
        let (mut plain, mut patterns) = (Vec::new(), Vec::new());
        for term in terms {
            if let Some(context) = &term.context {
                let (text, context) = (self.sequence(&term.factors), self.alternation(context));
                patterns.push(Pattern { text, context: Some(context) });
                continue;
            }
            let Some((at, repetition, inner)) = last_brackets_with_context(&term.factors) else {
                plain.push(self.sequence(&term.factors));
                continue;
            };
            let start = self.sequence(&term.factors[..at]);
            let (middle, with_context) = self.endings(inner);
            let rest = self.sequence(&term.factors[at + 1..]);
            patterns.extend(with_context.into_iter().map(|ending| Pattern {
                text: Hir::concat(vec![start.clone(), ending.text]),
                context: ending.context,
            }));
            let middles =
                middle.into_iter().chain((repetition == Repetition::Optional).then(Hir::empty));
            let middles: Vec<Hir> = middles.collect();
            if !middles.is_empty() {
                plain.push(Hir::concat(vec![start, Hir::alternation(middles), rest]));
            }
        }
        ((!plain.is_empty()).then(|| Hir::alternation(plain)), patterns)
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

    /// As in Coco/R, a context that the token goes on after is part of it.
    fn alternation(&mut self, terms: &[TokenTerm]) -> Hir {
        let term = |term: &TokenTerm| {
            let text = self.sequence(&term.factors);
            Hir::concat(
                [text]
                    .into_iter()
                    .chain(term.context.as_ref().map(|it| self.alternation(it)))
                    .collect(),
            )
        };
        Hir::alternation(terms.iter().map(term).collect())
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
            TokenFactor::Set(set, _) => class(self.characters.evaluate(set, self.diagnostics)),
            TokenFactor::Capture(_, inner) => self.factor(inner),
            TokenFactor::Group(Repetition::Once, terms) => self.alternation(terms),
            TokenFactor::Group(repetition, terms) | TokenFactor::Lazy(repetition, terms) => {
                Hir::repetition(hir::Repetition {
                    min: 0,
                    max: (*repetition == Repetition::Optional).then_some(1),
                    greedy: true,
                    sub: Box::new(self.alternation(terms)),
                })
            }
        }
    }
}

/// Brackets that hold a `CONTEXT`, and after which only options and loops stand.
fn last_brackets_with_context(
    factors: &[TokenFactor],
) -> Option<(usize, Repetition, &[TokenTerm])> {
    for (at, factor) in factors.iter().enumerate().rev() {
        let TokenFactor::Group(repetition, inner) = factor else { break };
        let has_context = |term: &TokenTerm| {
            term.context.is_some() || last_brackets_with_context(&term.factors).is_some()
        };
        match repetition {
            Repetition::Repeated => {}
            _ if inner.iter().any(has_context) => return Some((at, *repetition, inner)),
            Repetition::Optional => {}
            Repetition::Once => break,
        }
    }
    None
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
