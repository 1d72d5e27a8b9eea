//! The stream of tokens: a scanner, and before it a queue that repairs fill and edit.

use std::cell::Cell;
use std::collections::VecDeque;

use super::tables::{Role, Tables};
use super::token::{EOF, Numbered, Origin, Scan, Span, Token};

pub struct Input<S: Scan> {
    pub scanner: S,
    queue: VecDeque<Token<S::Kind>>,
    /// All tokens came from a hand-written scanner, and none can be scanned again.
    is_given: bool,
    /// The end of `la`, the distance and the result of the last look past the queue, so that
    /// looking further and further does not start anew each time.
    peeked: Cell<Option<Peeked<S::Kind>>>,
}

type Peeked<Kind> = (usize, usize, Token<Kind>);

impl<S: Scan> Input<S> {
    pub fn new(scanner: S) -> Self {
        Input { scanner, queue: VecDeque::new(), is_given: false, peeked: Cell::new(None) }
    }

    /// Takes all tokens from `next` instead. A span that is not in the source is cut to fit.
    pub fn give(&mut self, source: &str, mut next: impl FnMut() -> Token<S::Kind>) {
        let fit = |offset: usize| {
            (0..=offset.min(source.len())).rfind(|&at| source.is_char_boundary(at)).unwrap_or(0)
        };
        self.queue.clear();
        self.scanner.seek(source.len());
        self.is_given = true;
        loop {
            let Token { kind, span, .. } = next();
            if kind.index() == EOF {
                break;
            }
            let span = Span::new(fit(span.start), fit(span.end.max(span.start)));
            self.queue.push_back(Token::new(kind, span));
        }
    }

    pub fn queued(&self) -> impl Iterator<Item = Token<S::Kind>> + '_ {
        self.queue.iter().copied()
    }

    /// Whether the next token is what the scanner finds after `la`.
    pub fn goes_on_after(&self, la: Token<S::Kind>) -> bool {
        self.queue.is_empty() && self.scanner.offset() == la.span.end
    }

    /// Moves the scanner past `la`. It lags behind where a parser has scanned without it.
    pub fn catch_up(&mut self, la: Token<S::Kind>) {
        self.scanner.seek(self.scanner.offset().max(la.span.end));
    }

    /// The next token or pragma.
    #[inline(always)]
    pub fn take(&mut self) -> Token<S::Kind> {
        if self.queue.is_empty() { self.scanner.scan() } else { self.take_queued() }
    }

    #[cold]
    #[inline(never)]
    fn take_queued(&mut self) -> Token<S::Kind> {
        self.peeked.set(None);
        self.queue.pop_front().unwrap_or_else(|| self.scanner.scan())
    }

    /// The token `distance` places after `la`, pragmas aside.
    pub fn peek(&self, tables: &Tables<'_>, la: Token<S::Kind>, distance: usize) -> Token<S::Kind> {
        let counts = |token: &Token<S::Kind>| tables.role(token.kind.index()) != Role::Pragma;
        let (mut reached, mut token) = (0, la);
        for &queued in self.queue.iter().filter(|token| counts(token)).take(distance) {
            (reached, token) = (reached + 1, queued);
        }
        if reached == distance {
            return token;
        }
        let mut scanner = self.scanner.clone();
        scanner.seek(scanner.offset().max(la.span.end));
        match self.peeked.get() {
            Some((from, known, last)) if from == la.span.end && known <= distance => {
                (reached, token) = (known, last);
                scanner.seek(last.span.end);
            }
            _ => {}
        }
        while reached < distance && token.kind.index() != EOF {
            token = scanner.scan();
            reached += usize::from(counts(&token));
        }
        self.peeked.set(Some((la.span.end, reached, token)));
        token
    }

    /// Puts `la` back, and forgets what an earlier repair invented and the parser has not read.
    pub fn rewind(&mut self, la: Token<S::Kind>) {
        self.queue.push_front(la);
        while self.queue.front().is_some_and(Token::is_invented) {
            self.queue.pop_front();
        }
    }

    /// The token or pragma at `index` in the queue, which grows to hold it.
    pub fn at(&mut self, index: usize) -> Token<u16> {
        while self.queue.len() <= index {
            self.queue.push_back(self.scanner.scan());
        }
        numbered(self.queue[index])
    }

    /// Makes the first token reach to `end`, and scans anew from there.
    pub fn extend_first(&mut self, end: usize) {
        if !self.is_given {
            self.queue.truncate(1);
            self.queue[0].span.end = end;
            self.scanner.seek(end);
        }
    }

    /// Drops the first `skipped` tokens, but no pragma, and puts `invented` at `offset` in their place.
    pub fn edit(
        &mut self,
        tables: &Tables<'_>,
        mut skipped: usize,
        invented: &[(u16, Origin)],
        offset: usize,
    ) {
        let mut pragmas = Vec::new();
        while skipped > 0 {
            let token = self.take();
            match tables.role(token.kind.index()) {
                Role::Pragma => pragmas.push(token),
                _ => skipped -= 1,
            }
        }
        pragmas.into_iter().rev().for_each(|pragma| self.queue.push_front(pragma));
        for &(kind, origin) in invented.iter().rev() {
            let (kind, span) = (S::Kind::from_index(kind), Span::new(offset, offset));
            self.queue.push_front(Token { kind, span, origin });
        }
    }

    /// Gives up all that is not read yet.
    pub fn abandon(&mut self, source: &str) {
        self.queue.clear();
        self.scanner.seek(source.len());
    }
}

pub fn numbered<Kind: Numbered>(token: Token<Kind>) -> Token<u16> {
    Token { kind: token.kind.index(), span: token.span, origin: token.origin }
}

/// The tokens from an error on, without pragmas, fetched as a repair asks for them.
pub struct Window<'a> {
    tables: &'a Tables<'a>,
    fetch: &'a mut dyn FnMut(usize) -> Token<u16>,
    fetched: usize,
    tokens: Vec<Token<u16>>,
}

impl<'a> Window<'a> {
    pub fn new(tables: &'a Tables<'a>, fetch: &'a mut dyn FnMut(usize) -> Token<u16>) -> Self {
        Window { tables, fetch, fetched: 0, tokens: Vec::new() }
    }

    /// Past the end, it gives `EOF`.
    pub fn token(&mut self, index: usize) -> Token<u16> {
        while self.tokens.len() <= index {
            if let Some(&end) = self.tokens.last().filter(|last| last.kind == EOF) {
                return end;
            }
            let token = (self.fetch)(self.fetched);
            self.fetched += 1;
            if self.tables.role(token.kind) != Role::Pragma {
                self.tokens.push(token);
            }
        }
        self.tokens[index]
    }

    pub fn kind(&mut self, index: usize) -> u16 {
        self.token(index).kind
    }
}
