//! The stack of scanner modes: how tokens change it, how `MORE` joins pieces into one token, and the
//! errors for a mode that is never left, left too often or nested too deeply.

use super::lexemes::{self, Lexeme, Lexemes, Role};
use super::links::{EMPTY, Links};
use super::scan::{Fault, Wants};
use super::token::{EOF, INVALID, Origin, Span, Token, UNCLOSED};

/// What the tokens of a grammar do to the modes.
pub trait Changes: Lexemes {
    fn changes(&self, mode: u16, token: Token<u16>) -> &[Change];
    fn is_pragma(&self, kind: u16) -> bool;

    /// Whether the mode has a `MORE`.
    fn joins(&self, _mode: u16) -> bool {
        false
    }

    /// The empty token that leaves the mode where no other matches.
    fn exit(&self, _mode: u16, _is_at_end: bool) -> Option<u16> {
        None
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Push(u16),
    Pop,
    Set(u16),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Stack {
    pub mode: u16,
    below: u32,
}

/// A mode that is to be returned to.
#[derive(Clone, Copy, Default, PartialEq)]
struct Suspended {
    mode: u16,
    /// A pragma left it, so no production will miss the way back.
    is_unseen: bool,
}

#[derive(Clone)]
pub struct Modes {
    links: Links<Suspended>,
    pub limit: usize,
}

enum Trouble {
    PopsTheLast,
    TooDeep,
}

impl Stack {
    /// Whether it is as at the start of the source.
    #[inline(always)]
    pub fn is_initial(self) -> bool {
        self == Stack::default()
    }
}

impl Modes {
    pub fn new() -> Modes {
        Modes { links: Links::default(), limit: usize::MAX }
    }

    /// The next token. One whose changes cannot be made is `INVALID`.
    pub fn token(
        &self,
        lexer: &impl Changes,
        stack: Stack,
        offset: usize,
        newline: Option<u16>,
        wants: &mut Wants<'_>,
    ) -> Token<u16> {
        let first = lexemes::token(lexer, stack.mode, offset, newline, wants);
        if let (EOF | INVALID, Some(kind)) = (first.kind, lexer.exit(stack.mode, first.kind == EOF))
        {
            let exit = Token::new(kind, Span::new(first.span.start, first.span.start));
            if self.change(lexer, stack, exit).is_ok() {
                return exit;
            }
        }
        if first.kind == EOF && self.has_pushed(stack, |_, below| below.is_unseen) {
            return Token::new(UNCLOSED, first.span);
        }
        match self.join(lexer, stack, first) {
            (token, Ok(_)) => token,
            (token, Err(_)) => Token::new(INVALID, token.span),
        }
    }

    /// Whether the changes of a token can be made. It comes in parts, which stay in registers.
    #[inline(never)]
    pub fn allows(&self, lexer: &impl Changes, stack: Stack, kind: u16, span: Span) -> bool {
        let token = Token::new(kind, span);
        match lexer.changes(stack.mode, token) {
            [] | [Change::Set(_)] => true,
            [Change::Pop] => stack.below != EMPTY,
            [Change::Push(_)] => (self.links.get(stack.below).depth as usize) < self.limit,
            _ => self.join(lexer, stack, token).1.is_ok(),
        }
    }

    #[inline(always)]
    pub fn after(&self, lexer: &impl Changes, stack: Stack, token: Token<u16>) -> Stack {
        self.after_parts(lexer, stack, (token.kind, token.origin), token.span)
    }

    #[inline(never)]
    fn after_parts(
        &self,
        lexer: &impl Changes,
        stack: Stack,
        (kind, origin): (u16, Origin),
        span: Span,
    ) -> Stack {
        let token = Token { kind, span, origin };
        if token.kind == UNCLOSED {
            return self.after_dropped(lexer, stack, token);
        }
        if lexer.joins(stack.mode) && !token.is_invented() {
            if let Some((again, Ok(after))) = self.rescan(lexer, stack, token.span.start, false) {
                if again == token {
                    return after;
                }
            }
        }
        self.change(lexer, stack, token).unwrap_or(stack)
    }

    /// What is unclosed at the end of the source is reported once.
    pub fn after_dropped(&self, lexer: &impl Changes, stack: Stack, token: Token<u16>) -> Stack {
        let is_last = token.kind == UNCLOSED && token.span.end == lexer.source().len();
        let is_unseen = || self.has_pushed(stack, |_, below| below.is_unseen);
        if is_last && is_unseen() { Stack::default() } else { stack }
    }

    pub fn fault(&self, lexer: &impl Changes, stack: Stack, token: Token<u16>) -> Option<Fault> {
        let text = |span: Span| super::spelling::quote(&lexer.source()[span.range()]);
        let is_empty = token.span.start == token.span.end;
        let rest = &lexer.source()[token.span.start..];
        let place = match token.kind {
            EOF | UNCLOSED if is_empty => "input",
            INVALID if is_empty => return None,
            INVALID if rest.starts_with(['\n', '\r']) => "line",
            INVALID => {
                let rescan =
                    |is_wanted| self.rescan(lexer, stack, token.span.start, is_wanted)?.1.err();
                let trouble = rescan(false).or_else(|| rescan(true))?;
                let message = match trouble {
                    Trouble::PopsTheLast => format!("{} closes nothing", text(token.span)),
                    Trouble::TooDeep => {
                        format!("nested too deeply: the depth limit is {}", self.limit)
                    }
                };
                let is_limit = matches!(trouble, Trouble::TooDeep);
                return Some(Fault { span: token.span, message, is_limit });
            }
            _ => return None,
        };
        // Where only the first mode is pushed again, the parser knows better what is missing.
        if !self.has_pushed(stack, |mode, below| mode != 0 || below.is_unseen) {
            return None;
        }
        let opener = self.links.get(stack.below).opener;
        let message = format!("unclosed {}: the {place} ends before its closer", text(opener));
        (opener.start < opener.end).then_some(Fault { span: opener, message, is_limit: false })
    }

    /// Whether `counts` picks one of the modes that have been pushed.
    fn has_pushed(&self, mut stack: Stack, counts: impl Fn(u16, Suspended) -> bool) -> bool {
        while stack.below != EMPTY {
            let link = self.links.get(stack.below);
            if counts(stack.mode, link.top) {
                return true;
            }
            stack = Stack { mode: link.top.mode, below: link.below };
        }
        false
    }

    fn rescan(
        &self,
        lexer: &impl Changes,
        stack: Stack,
        start: usize,
        is_wanted: bool,
    ) -> Option<(Token<u16>, Result<Stack, Trouble>)> {
        match lexemes::lexeme(lexer, stack.mode, start, &mut |_, _| is_wanted) {
            (Lexeme::Token(kind), end) => {
                Some(self.join(lexer, stack, Token::new(kind, Span::new(start, end))))
            }
            _ => None,
        }
    }

    /// The token that begins with `piece`, and the modes after it.
    fn join(
        &self,
        lexer: &impl Changes,
        mut stack: Stack,
        mut piece: Token<u16>,
    ) -> (Token<u16>, Result<Stack, Trouble>) {
        let (start, before) = (piece.span.start, stack);
        let whole = |kind, end| Token::new(kind, Span::new(start, end));
        loop {
            match self.change(lexer, stack, piece) {
                Ok(after) if lexer.role(piece.kind) == Role::Joined => stack = after,
                after => return (whole(piece.kind, piece.span.end), after),
            }
            let mut at = piece.span.end;
            piece = loop {
                let is_at_line_end = lexer.source()[at..].starts_with(['\n', '\r']);
                match lexemes::lexeme(lexer, stack.mode, at, &mut |_, _| false) {
                    (Lexeme::Token(EOF), _) => return (whole(UNCLOSED, at), Ok(before)),
                    (Lexeme::Token(INVALID), _) if is_at_line_end => {
                        return (whole(UNCLOSED, at), Ok(before));
                    }
                    (Lexeme::Token(kind @ (INVALID | UNCLOSED)), end) => {
                        return (whole(kind, end), Ok(before));
                    }
                    (Lexeme::Token(kind), end) => break Token::new(kind, Span::new(at, end)),
                    (_, end) => at = end,
                }
            };
        }
    }

    #[inline(always)]
    fn change(
        &self,
        lexer: &impl Changes,
        mut stack: Stack,
        token: Token<u16>,
    ) -> Result<Stack, Trouble> {
        for &change in lexer.changes(stack.mode, token) {
            let link = self.links.get(stack.below);
            stack = match change {
                Change::Set(mode) => Stack { mode, ..stack },
                Change::Pop if stack.below == EMPTY => return Err(Trouble::PopsTheLast),
                Change::Pop => Stack { mode: link.top.mode, below: link.below },
                Change::Push(_) if link.depth as usize >= self.limit => {
                    return Err(Trouble::TooDeep);
                }
                Change::Push(mode) => {
                    let is_unseen = lexer.is_pragma(token.kind);
                    let suspended = Suspended { mode: stack.mode, is_unseen };
                    Stack { mode, below: self.links.push(stack.below, suspended, token.span) }
                }
            };
        }
        Ok(stack)
    }
}
