//! What the actions of the grammar call: it collects names and expressions, and reads literals.

use std::ops::Range;

use super::ast::{
    BinaryOp, Expr, ExprId, ExprKind, Exprs, Import, Location, Name, Names, UnaryOp, Word,
};
use super::literal::{self, Fault};
use crate::diagnostic::Diagnostic;

/// One builder serves a module and all its headers.
#[derive(Default)]
pub struct Builder {
    /// Where the file that is being parsed starts among the sources.
    pub(super) base: u32,
    pub(super) exprs: Exprs,
    pub(super) names: Names,
    pub(super) diagnostics: Vec<Diagnostic>,
}

impl Builder {
    pub fn locate(&self, range: Range<usize>) -> Location {
        Location { start: self.base + range.start as u32, end: self.base + range.end as u32 }
    }

    fn at(&self, expr: ExprId) -> Location {
        self.exprs[expr].at
    }

    pub fn expr(&mut self, at: Location, kind: ExprKind) -> ExprId {
        self.exprs.push(Expr { kind, at })
    }

    pub fn unary(&mut self, operator: Word, operand: ExprId) -> ExprId {
        let op =
            UnaryOp::from_text(operator.text).expect("the grammar has only these prefix operators");
        self.expr(operator.at.to(self.at(operand)), ExprKind::Unary(op, operand))
    }

    pub fn binary(&mut self, left: ExprId, operator: Word, right: ExprId) -> ExprId {
        let op =
            BinaryOp::from_text(operator.text).expect("the grammar has only these infix operators");
        self.expr(self.at(left).to(self.at(right)), ExprKind::Binary(op, operator.at, left, right))
    }

    /// Brackets leave no node, only a wider location.
    pub fn bracket(&mut self, inner: ExprId, at: Location) -> ExprId {
        self.exprs[inner].at = at;
        inner
    }

    pub fn name(&mut self, word: Word) -> Name {
        Name { symbol: self.names.intern(word.text), at: word.at }
    }

    /// `before` is the text of the file up to the keyword.
    pub fn import(&mut self, before: &str, keyword: Word, path: Word) -> Import {
        if keyword.is_invented || path.is_invented {
            return Import { path: None, at: keyword.at };
        }
        if before.trim_end_matches([' ', '\t']).chars().next_back().is_some_and(|last| last != '\n')
        {
            self.diagnostics.push(Diagnostic::error(keyword.at, "`#import` must start a line"));
        }
        Import { path: Some(literal::unquoted(path.text).to_owned()), at: path.at }
    }

    pub fn integer(&mut self, word: Word) -> i32 {
        let value = self.read(word, literal::integer);
        u32::try_from(value).map(u32::cast_signed).unwrap_or_else(|_| {
            let warning =
                Diagnostic::warning(word.at, "this integer is too large, and counts as 0");
            self.diagnostics.push(warning.help("the largest is 4294967295, or 0xffffffff"));
            0
        })
    }

    pub fn float(&mut self, word: Word) -> f64 {
        self.read(word, literal::float)
    }

    pub fn character(&mut self, word: Word) -> u8 {
        self.read(word, literal::character)
    }

    pub fn string(&mut self, word: Word) -> Box<[u8]> {
        self.read(word, literal::string).into()
    }

    fn read<T: Default>(&mut self, word: Word, reader: fn(&str) -> Result<T, Fault>) -> T {
        if word.is_invented {
            return T::default();
        }
        reader(word.text).unwrap_or_else(|Fault { range, message, help }| {
            let at = Location {
                start: word.at.start + range.start as u32,
                end: word.at.start + range.end as u32,
            };
            self.diagnostics.push(Diagnostic::error(at, message).help(help));
            T::default()
        })
    }
}
