//! Builds the syntax tree. During the parse it notes only tokens and the ends of productions; what
//! lies between the tokens is scanned again afterwards, so that no scanner has to keep it.

use super::position::byte_order_mark_length;
use super::syntax::{Entry, Kind, LeafKind, Tree};
use super::tables::{Role, Tables};
use super::token::{Numbered, Span, Token};

pub struct Recorder<N, T> {
    events: Vec<Event<N, T>>,
    /// For each open production, the index of its first event.
    open: Vec<usize>,
    /// All tokens, if a hand-written scanner has made them.
    given: Option<Vec<Token<T>>>,
}

/// A node follows all that it holds, so that an operator can take in its left operand.
enum Event<N, T> {
    Token(Token<T>),
    Node { kind: N, first: usize },
}

/// How to find out what lies between two tokens.
pub struct Lexis<'a, T> {
    pub tables: &'a Tables<'a>,
    pub is_ignored: fn(char) -> bool,
    /// The token at an offset, or else the end of the comment there.
    pub step: fn(&str, usize) -> Result<Token<T>, usize>,
}

impl<N, T> Default for Recorder<N, T> {
    fn default() -> Self {
        Recorder { events: Vec::new(), open: Vec::new(), given: None }
    }
}

impl<N: Copy, T: Numbered> Recorder<N, T> {
    pub fn give(&mut self, tokens: impl Iterator<Item = Token<T>>) {
        self.given = Some(tokens.collect());
    }

    #[inline]
    pub fn token(&mut self, token: Token<T>) {
        self.events.push(Event::Token(token));
    }

    #[inline]
    pub fn open(&mut self) {
        self.open.push(self.events.len());
    }

    /// Makes a node of all that the open production has read, which then goes on.
    #[inline]
    pub fn wrap(&mut self, kind: N) {
        self.events.push(Event::Node { kind, first: self.open.last().copied().unwrap_or(0) });
    }

    #[inline]
    pub fn close(&mut self, kind: N) {
        self.wrap(kind);
        self.open.pop();
    }

    /// The tree, once the entry symbol is closed.
    pub fn finish<'src>(self, source: &'src str, lexis: Lexis<'_, T>) -> Tree<'src, N, T> {
        let (events, given) = (self.events, self.given.as_deref());
        // The nodes that begin at an event form a list, the outermost first.
        let (mut outermost, mut inner) = (vec![None; events.len()], vec![None; events.len()]);
        for (index, event) in events.iter().enumerate() {
            if let Event::Node { kind, first } = *event {
                inner[index] = outermost[first].replace((index, kind));
            }
        }
        let mut tokens = events.iter().enumerate().filter_map(|(index, event)| match event {
            Event::Token(token) => Some((index, token.span.start)),
            Event::Node { .. } => None,
        });

        let entries = Vec::with_capacity(events.len());
        let mut out = Writer { source, lexis, given, entries, parent: 0, offset: 0 };
        let mut next_token = tokens.next();
        for (index, event) in events.iter().enumerate() {
            let mut beginning = outermost[index];
            while let Some((last, kind)) = beginning {
                // What precedes a node's first token stays outside it, unless it is the root.
                match next_token {
                    Some((first, start)) if first < last && last + 1 < events.len() => {
                        out.fill(start);
                    }
                    _ => {}
                }
                out.enter(kind);
                beginning = inner[last];
            }
            match *event {
                Event::Token(token) => {
                    out.token(token);
                    next_token = tokens.next();
                }
                Event::Node { .. } if index + 1 < events.len() => out.leave(),
                Event::Node { .. } => {
                    out.fill(source.len());
                    out.leave();
                }
            }
        }
        Tree { source, entries: out.entries }
    }
}

/// Writes the entries. It never goes back in the source, whatever spans a scanner has given.
struct Writer<'a, N, T> {
    source: &'a str,
    lexis: Lexis<'a, T>,
    /// Those of a hand-written scanner's tokens that are still ahead.
    given: Option<&'a [Token<T>]>,
    entries: Vec<Entry<N, T>>,
    /// The open node.
    parent: usize,
    /// The leaves so far end here.
    offset: usize,
}

impl<N, T: Numbered> Writer<'_, N, T> {
    fn enter(&mut self, kind: N) {
        self.push(Kind::Node(kind), self.offset);
        self.parent = self.entries.len() - 1;
    }

    fn leave(&mut self) {
        let end = self.entries.len();
        let node = &mut self.entries[self.parent];
        (node.end, node.span.end, self.parent) = (end, self.offset, node.parent);
    }

    fn token(&mut self, token: Token<T>) {
        self.fill(token.span.start);
        let kind = if token.is_invented() { LeafKind::Missing } else { LeafKind::Token };
        self.push(Kind::Leaf(kind(token.kind)), token.span.end);
    }

    /// Adds what no production has read, up to `end`.
    fn fill(&mut self, end: usize) {
        while let Some([token, rest @ ..]) = self.given {
            if token.span.start >= end {
                break;
            }
            self.given = Some(rest);
            if token.span.start >= self.offset && token.span.start < token.span.end {
                self.scan(token.span.start);
                self.push(Kind::Leaf(self.unread(token.kind)), token.span.end.min(end));
            }
        }
        self.scan(end);
    }

    fn scan(&mut self, end: usize) {
        let (source, is_given) = (&self.source[..end], self.given.is_some());
        let is_ignored = self.lexis.is_ignored;
        let is_space = |it: char| is_ignored(it) || is_given && it.is_whitespace();
        while self.offset < end {
            let start = self.offset;
            let mark = if start == 0 { byte_order_mark_length(source) } else { 0 };
            let after_space = end - source[start + mark..].trim_start_matches(is_space).len();
            if after_space > start {
                self.space(after_space);
                continue;
            }
            match (self.lexis.step)(source, start) {
                Ok(token) if !is_given => {
                    self.push(Kind::Leaf(self.unread(token.kind)), token.span.end);
                }
                // To the parser, what a hand-written scanner passes over is a comment too.
                Ok(Token { span: Span { end, .. }, .. }) | Err(end) => {
                    let text = source[start..end].trim_end_matches(['\r', '\n']);
                    if !text.is_empty() {
                        self.push(Kind::Leaf(LeafKind::Comment), start + text.len());
                    }
                    self.space(end);
                }
            }
        }
    }

    fn unread(&self, kind: T) -> LeafKind<T> {
        match self.lexis.tables.role(kind.index()) {
            Role::Pragma => LeafKind::Pragma(kind),
            _ => LeafKind::Skipped(kind),
        }
    }

    fn space(&mut self, end: usize) {
        match self.entries.last_mut() {
            _ if end == self.offset => {}
            Some(Entry { kind: Kind::Leaf(LeafKind::Space), span, .. }) => {
                (span.end, self.offset) = (end, end);
            }
            _ => self.push(Kind::Leaf(LeafKind::Space), end),
        }
    }

    fn push(&mut self, kind: Kind<N, T>, end: usize) {
        let span = Span::new(self.offset, end.max(self.offset));
        self.entries.push(Entry { kind, span, parent: self.parent, end: self.entries.len() + 1 });
        self.offset = span.end;
    }
}
