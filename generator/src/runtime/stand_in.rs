//! What the emitter writes for each grammar, here for one without tokens. With it `parser.rs` and
//! `building.rs` are compiled and linted like the other parts.

use super::parser::Parser;
use super::scan::{Scan, Wants};
use super::tables::{SetId, Tables};
use super::token::{Span, Token};

pub type State<'src> = ();
pub type Recorder = super::recorder::Record<TokenKind>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Eof,
}

pub static KINDS: [TokenKind; 1] = [TokenKind::Eof];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Root,
}

pub static NODE_KINDS: [NodeKind; 1] = [NodeKind::Root];
pub static FIELDS: [&str; 0] = [];

pub fn is_ignored(character: char) -> bool {
    character == ' '
}

pub const TABLES: Tables<'static> = Tables {
    states: &[],
    arms: &[],
    sets: &[],
    set_words: 0,
    probes: &[],
    conditions: &[],
    arguments: &[],
    glances: &[],
    outlooks: &[],
    soft: SetId(0),
    productions: &[],
    terminals: &[],
};

#[derive(Clone)]
pub struct Lexer<'src>(&'src str);

impl<'src> Lexer<'src> {
    pub fn new(source: &'src str) -> Self {
        Lexer(source)
    }

    pub fn step(&self, _: usize) -> Result<Token<TokenKind>, usize> {
        Err(self.0.len())
    }

    pub fn next(
        &self,
        offset: usize,
        (): (),
        wants: &mut impl FnMut(u16, usize) -> bool,
    ) -> Token<TokenKind> {
        self.scan(offset, (), wants)
    }
}

impl Scan for Lexer<'_> {
    type Kind = TokenKind;
    type Context = ();

    fn scan(&self, _: usize, (): (), _: &mut Wants<'_>) -> Token<TokenKind> {
        Token::new(TokenKind::Eof, Span::new(self.0.len(), self.0.len()))
    }

    fn after(&self, (): (), _: Token<TokenKind>) {}
}

impl Parser<'_> {
    pub(super) fn co_with_own_scanner(self) -> Self {
        self
    }

    pub(super) fn co_is_pragma(&self) -> bool {
        false
    }

    pub(super) fn co_run_pragma(&mut self) {}
}
