//! The steps by which a `Parser` writes its syntax tree. It takes the grammar's own `NodeKind` and
//! `FIELDS` from the module around it.

use super::aliases::Tree;
use super::parser::Parser;
use super::parser::offered::{Parsed, Token};
use super::tables::Role;
use super::token::Numbered;
use super::trivia::Language;
use super::{FIELDS, Lexer, NODE_KINDS, NodeKind, Recorder, State, TABLES, TokenKind, is_ignored};

impl<'src> Parser<'src> {
    /// Where the next child will stand.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in super::super) fn co_mark(&self) -> usize {
        self.co_recorder.count()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in super::super) fn co_close(&mut self, kind: NodeKind, first: usize) {
        self.co_recorder.push_node(kind.index(), first);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in super::super) fn co_collapse(&mut self, kind: NodeKind, first: usize) {
        self.co_recorder.collapse(kind.index(), first);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in super::super) fn co_field(&mut self, field: u16) {
        self.co_recorder.name_last(field);
    }

    pub(in super::super) fn co_fields(&mut self, field: u16, first: usize) {
        self.co_recorder.name_all(field, first);
    }

    #[inline(always)]
    pub(super) fn co_record(&mut self, token: Token) {
        self.co_recorder.push_token(token);
    }

    pub(in super::super) fn co_finish_tree<Value, Both>(
        mut self,
        end: u32,
        value: Value,
        join: impl FnOnce(Value, Tree<'src>) -> Both,
    ) -> Parsed<Both, State<'src>> {
        self.co_expect_end(end);
        let language = Language {
            fields: &FIELDS,
            is_pragma: |kind: TokenKind| TABLES.role(kind.index()) == Role::Pragma,
            is_ignored,
            step: |source, start| Lexer::new(source).step(start),
        };
        let mut record: Recorder = std::mem::take(&mut self.co_recorder);
        let stream = &self.co_engine.stream;
        match &stream.given {
            Some(given) => record.give(given.iter().copied()),
            None => stream.unread.iter().for_each(|&token| record.pass(token)),
        }
        let tree = Tree::new(stream.source, record, language);
        self.co_finish(end, join(value, tree))
    }
}

/// Runs the body of a production, so that a `return` in an action still leads to the end of its node.
#[inline(always)]
pub fn run<Value>(body: impl FnOnce() -> Value) -> Value {
    body()
}

impl Numbered for NodeKind {
    #[inline(always)]
    fn index(self) -> u16 {
        self as u16
    }

    #[inline]
    fn from_index(index: u16) -> NodeKind {
        NODE_KINDS[usize::from(index)]
    }
}
