//! The one owner of the input. Tokens come from the generated scanner, from a hand-written one, or
//! from a repair. A `Cursor` is a checkpoint: whoever looks ahead moves a copy of it.

use std::cell::Cell;
use std::collections::VecDeque;

use super::diagnostic::Diagnostic;
use super::scan::{Scan, Wants};
use super::tables::{Role, Tables};
use super::token::{EOF, Gap, INVALID, Numbered, Origin, Span, Token};

/// A place between two tokens, with all that scanning on from there depends on.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Cursor<Context> {
    /// In bytes; with a hand-written scanner, in tokens.
    pub offset: usize,
    pub context: Context,
}

/// A token that someone looks at.
#[derive(Clone, Copy)]
pub struct Next<Context> {
    pub token: Token<u16>,
    /// Where the token before it ends.
    pub last_end: usize,
    pub after: Cursor<Context>,
}

/// The last token that the parser has read, and the next.
pub type Pair<S> = (Token<<S as Scan>::Kind>, Token<<S as Scan>::Kind>);

/// The place after `la`, a distance from there, and the token at that distance.
type Peeked<Context> = (Cursor<Context>, usize, Next<Context>);

pub struct Stream<'src, S: Scan> {
    pub source: &'src str,
    pub tables: &'src Tables<'src>,
    pub scanner: S,
    /// All tokens of a hand-written scanner.
    pub given: Option<Vec<Token<S::Kind>>>,
    /// What a repair has invented, then the pragmas that it has passed. These come first.
    queue: VecDeque<Token<S::Kind>>,
    /// The context in which `la` stands. With `given`, the offset is that of the token after `la`;
    /// otherwise the parser's own two tokens tell it, and this is only a lower bound.
    here: Cursor<S::Context>,
    /// The source, while tokens can come straight from the scanner's code; otherwise empty.
    direct: &'src str,
    /// Where the last repair has resumed. From then on origins have to be kept up, which the direct way does not.
    resumed: Option<usize>,
    /// So that looking further and further does not start anew each time.
    peeked: Cell<Option<Peeked<S::Context>>>,
    // only with: soft
    /// Each start and kind that the parser has told the scanner it wants.
    pub wanted: Vec<(usize, u16)>,
    // only with: tree
    /// Pragmas, and what repairs have dropped.
    pub unread: Vec<Token<S::Kind>>,
}

impl<'src, S: Scan> Stream<'src, S> {
    pub fn new(tables: &'src Tables<'src>, source: &'src str, scanner: S) -> Self {
        Stream {
            source,
            tables,
            scanner,
            given: None,
            queue: VecDeque::new(),
            here: Cursor::default(),
            direct: "",
            resumed: None,
            peeked: Cell::new(None),
            // only with: soft
            wanted: Vec::new(),
            // only with: tree
            unread: Vec::new(),
        }
    }

    /// Takes all tokens from `next` instead, and gives the errors that come with them. A span that is
    /// not in the source is cut to fit.
    pub fn give(
        &mut self,
        mut next: impl FnMut() -> (Token<S::Kind>, Option<String>),
    ) -> Vec<Diagnostic> {
        let source = self.source;
        let fit = |offset: usize| {
            (0..=offset.min(source.len())).rfind(|&at| source.is_char_boundary(at)).unwrap_or(0)
        };
        let (mut tokens, mut errors) = (Vec::new(), Vec::new());
        loop {
            let (Token { kind, span, .. }, error) = next();
            let span = Span::new(fit(span.start), fit(span.end.max(span.start)));
            let is_explained = kind.index() == INVALID && error.is_some();
            errors.extend(error.map(|message| Diagnostic::error(span, message)));
            if kind.index() == EOF {
                self.given = Some(tokens);
                return errors;
            } else if !is_explained {
                tokens.push(Token::new(kind, span));
            }
        }
    }

    /// The token or pragma after `la`, if the scanner's code alone can find it. `wants` gives
    /// `None` for what it cannot tell at once.
    #[inline(always)]
    pub fn take_directly(
        &mut self,
        la: Token<S::Kind>,
        mut wants: impl FnMut(u16) -> Option<bool>,
    ) -> Option<Token<S::Kind>> {
        let (context, mut is_sure) = (self.scanner.after(self.here.context, la), true);
        // Out of line, the closure would have to be built in memory for every token. An attribute can
        // stand only on one that is an argument.
        let mut ask = std::convert::identity(
            #[inline(always)]
            |kind: u16, start: usize| {
                let answer = wants(kind);
                is_sure &= answer.is_some();
                // only with: soft
                self.wanted.extend((answer == Some(true)).then_some((start, kind)));
                answer == Some(true)
            },
        );
        let token = self.scanner.scan_by_code(self.direct, la.span.end, context, &mut ask);
        let token = token.filter(|_| is_sure)?;
        self.here.context = context;
        Some(token)
    }

    /// Moves past `la`, or past a pragma that `take_directly` has given. Then `take` has to follow.
    pub fn pass(&mut self, token: Token<S::Kind>) {
        self.here = self.after(token);
    }

    /// What a repair has put before the rest of the input.
    pub fn take_queued(&mut self) -> Option<Token<S::Kind>> {
        self.peeked.set(None);
        self.queue.pop_front()
    }

    /// The token or pragma that stands next in the input.
    pub fn scan_next(&self, wants: &mut Wants<'_>) -> Token<S::Kind> {
        self.scan(self.here, wants)
    }

    /// Makes what `scan_next` has given the parser's next token, unless it is a pragma.
    pub fn take(&mut self, token: Token<S::Kind>) {
        self.here.offset += usize::from(self.given.is_some());
        let is_direct = self.given.is_none()
            && self.resumed.is_none()
            && !self.scanner.needs_table(token.span.end);
        self.direct = if is_direct { self.source } else { "" };
        if self.is_pragma(token) {
            self.pass_pragma(token);
        }
    }

    pub fn pass_pragma(&mut self, pragma: Token<S::Kind>) {
        self.pass(pragma);
        // only with: tree
        self.unread.push(pragma);
    }

    /// The place before `la`. If a repair has invented that, it is the place before the input's next.
    pub fn before(&self, (t, la): Pair<S>) -> Cursor<S::Context> {
        let offset = match self.given {
            Some(_) => self.here.offset - usize::from(!la.is_invented()),
            None => self.here.offset.max(t.span.end),
        };
        Cursor { offset, ..self.here }
    }

    /// `la`, for those who look ahead.
    #[inline]
    pub fn la(&self, (t, la): Pair<S>) -> Next<S::Context> {
        Next {
            token: numbered(la),
            last_end: t.span.end.max(self.resumed.unwrap_or(0)),
            after: self.after(la),
        }
    }

    /// The token at `cursor`, pragmas aside.
    #[inline]
    pub fn next(&self, cursor: Cursor<S::Context>, wants: &mut Wants<'_>) -> Next<S::Context> {
        self.next_with_pragmas(cursor, wants, |_| {})
    }

    #[inline]
    pub fn next_with_pragmas(
        &self,
        mut cursor: Cursor<S::Context>,
        wants: &mut Wants<'_>,
        mut on_pragma: impl FnMut(Token<u16>),
    ) -> Next<S::Context> {
        let last_end = self.end_before(cursor);
        loop {
            let token = self.scan(cursor, wants);
            let offset = if self.given.is_some() { cursor.offset + 1 } else { token.span.end };
            cursor = Cursor { offset, context: self.scanner.after(cursor.context, token) };
            if !self.is_pragma(token) {
                return Next { token: numbered(token), last_end, after: cursor };
            }
            on_pragma(numbered(token));
        }
    }

    /// A token that a repair puts in at `cursor`.
    pub fn invent(
        &self,
        cursor: Cursor<S::Context>,
        kind: u16,
        origin: Origin,
    ) -> Next<S::Context> {
        let last_end = self.end_before(cursor);
        let token = Token { kind, span: Span::new(last_end, last_end), origin };
        let context = self.scanner.after(cursor.context, typed(token));
        Next { token, last_end, after: Cursor { context, ..cursor } }
    }

    /// The token `distance` places after `la`. No `SOFT` token is wanted there.
    pub fn peek(&self, la: Token<S::Kind>, distance: usize) -> Token<S::Kind> {
        let (mut reached, mut next) = (0, self.la((la, la)));
        for &queued in self.queue.iter().filter(|it| it.is_invented()).take(distance) {
            let Next { after, .. } = self.invent(next.after, queued.kind.index(), queued.origin);
            (reached, next) = (reached + 1, Next { token: numbered(queued), after, ..next });
        }
        let start = self.after(la);
        match self.peeked.get() {
            Some((from, known, last)) if from == start && (reached..=distance).contains(&known) => {
                (reached, next) = (known, last);
            }
            _ => {}
        }
        while reached < distance && next.token.kind != EOF {
            (reached, next) = (reached + 1, self.next(next.after, &mut |_, _| false));
        }
        self.peeked.set((reached > 0).then_some((start, reached, next)));
        typed(next.token)
    }

    /// Goes on with `invented`, and then from `resume`. Of the tokens that it has `passed` to get
    /// there, only the pragmas still come.
    pub fn edit(
        &mut self,
        invented: &[Token<u16>],
        passed: &[Token<u16>],
        resume: Cursor<S::Context>,
    ) {
        (self.here, self.direct, self.resumed) = (resume, "", Some(self.end_before(resume)));
        // only with: soft
        self.wanted.clear();
        self.queue.retain(|token| !token.is_invented());
        for &token in invented.iter().rev() {
            self.queue.push_front(typed(token));
        }
        for token in passed.iter().map(|&token| typed(token)) {
            self.queue.extend(self.is_pragma(token).then_some(token));
            // only with: tree
            self.unread.push(token);
        }
    }

    /// Gives up all that lies after `la`, and puts `invented` in its place.
    pub fn abandon(&mut self, invented: &[Token<u16>]) {
        let offset = self.given.as_ref().map_or(self.source.len(), |given| given.len() + 1);
        self.queue.clear();
        self.edit(invented, &[], Cursor { offset, ..self.here });
    }

    // only with: soft
    /// A token that the scanner offers for the parser's next, after one that ends at `last_end`.
    pub fn next_candidate(&self, last_end: usize, kind: u16, start: usize) -> Next<S::Context> {
        let last_end = last_end.max(self.resumed.unwrap_or(0));
        Next { last_end, ..self.candidate(self.here, kind, start) }
    }

    // only with: conditions
    /// Whether what lies before `next` is as a guard wants it. An invented token stands anywhere.
    #[inline]
    pub fn has_gap(&self, next: &Next<S::Context>, gap: Gap) -> bool {
        let between = self.source.get(next.last_end..next.token.span.start).unwrap_or("");
        let is_on_new_line = || {
            let is_end = |it: char| matches!(it, '\n' | '\r' | '\u{2028}' | '\u{2029}');
            next.last_end == 0 || between.contains(is_end)
        };
        match gap {
            _ if next.token.is_invented() => true,
            Gap::NoSpace => between.is_empty() && next.last_end > 0,
            Gap::SameLine => !is_on_new_line(),
            Gap::NewLine => is_on_new_line(),
        }
    }

    #[inline]
    fn after(&self, la: Token<S::Kind>) -> Cursor<S::Context> {
        let end = if self.given.is_some() { 0 } else { la.span.end };
        Cursor {
            offset: self.here.offset.max(end),
            context: self.scanner.after(self.here.context, la),
        }
    }

    #[inline]
    fn scan(&self, cursor: Cursor<S::Context>, wants: &mut Wants<'_>) -> Token<S::Kind> {
        let Some(given) = &self.given else {
            return self.scanner.scan(cursor.offset, cursor.context, wants);
        };
        let end =
            Token::new(S::Kind::from_index(EOF), Span::new(self.source.len(), self.source.len()));
        given.get(cursor.offset).copied().unwrap_or(end)
    }

    /// Where the token before `cursor` ends.
    #[inline]
    pub fn end_before(&self, cursor: Cursor<S::Context>) -> usize {
        let Some(given) = &self.given else { return cursor.offset };
        given[..cursor.offset.min(given.len())].last().map_or(0, |last| last.span.end)
    }

    #[inline]
    fn is_pragma(&self, token: Token<S::Kind>) -> bool {
        self.tables.role(token.kind.index()) == Role::Pragma
    }
}

#[inline]
pub fn numbered<Kind: Numbered>(token: Token<Kind>) -> Token<u16> {
    Token { kind: token.kind.index(), span: token.span, origin: token.origin }
}

#[inline]
pub fn typed<Kind: Numbered>(token: Token<u16>) -> Token<Kind> {
    Token { kind: Kind::from_index(token.kind), span: token.span, origin: token.origin }
}
