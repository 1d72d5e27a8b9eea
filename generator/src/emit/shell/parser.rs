//! The part of the module `co` that is the same for all grammars. It needs the grammar's `State`,
//! `TokenKind` and `TABLES`, so it is compiled only as part of a parser, such as the reader.

pub use self::diagnostic::Errors;
pub use self::frame::Frame;
use self::offered::{Limits, Parsed, Scanner, Severity, Span, Token};
use self::token::{Numbered, Scan};

/// What a generated file offers under names that the grammar's own items may hide.
pub mod offered {
    pub use super::decode::decode;
    pub use super::diagnostic::{Diagnostic, Parsed, Severity};
    pub use super::limits::Limits;
    pub use super::render::render;
    pub use super::token::Span;
    use super::token::{EOF, Numbered, Scan};
    use super::{Dfa, TokenKind};

    /// A token of this grammar.
    pub type Token = super::token::Token<TokenKind>;

    /// A hand-written scanner.
    pub trait Scanner {
        /// The next token. The last one is `TokenKind::Eof`.
        fn scan(&mut self) -> Token;
    }

    /// The tokens and pragmas of `source`, without white space, comments and the end.
    pub fn tokens(source: &str) -> Tokens<'_> {
        Tokens(Dfa::new(source))
    }

    /// What [`tokens`] gives.
    #[derive(Clone)]
    pub struct Tokens<'src>(Dfa<'src>);

    impl Iterator for Tokens<'_> {
        type Item = Token;

        #[inline]
        fn next(&mut self) -> Option<Token> {
            Some(self.0.scan_in_line()).filter(|token| token.kind.index() != EOF)
        }
    }
}

/// Parses one source. It gives value, state and diagnostics, also for broken input.
pub struct Parser<'src> {
    /// What the actions keep.
    pub state: State<'src>,
    /// The last token that was read.
    pub t: Token,
    /// The next token.
    pub la: Token,
    /// Where `span` starts, which a production says before code that may ask.
    pub(super) co_from: usize,
    co_engine: Engine<'src>,
    co_recorder: Recorder,
    /// The source, while tokens can come straight from the scanner's code; otherwise empty.
    co_open: &'src str,
}

type Engine<'src> = engine::Engine<'src, Dfa<'src>>;

impl<'src> Parser<'src> {
    /// A parser with the default state.
    pub fn new(source: &'src str) -> Self
    where
        for<'co> State<'src>: Default,
    {
        Self::with_state(source, Default::default())
    }

    /// A parser that starts from `state`.
    pub fn with_state(source: &'src str, state: State<'src>) -> Self {
        let start = Token::new(TokenKind::from_index(token::EOF), Span::default());
        let co_engine = Engine::new(&TABLES, source, Dfa::new(source));
        let co_recorder = Recorder::default();
        Parser { state, t: start, la: start, co_from: 0, co_engine, co_recorder, co_open: "" }.co_with_own_scanner()
    }

    /// Sets when the parse gives up.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.co_engine.limits = limits;
        self
    }

    /// Takes the tokens from a hand-written scanner, which is read to its end at once.
    #[must_use]
    pub fn with_scanner(mut self, mut scanner: impl Scanner) -> Self {
        self.co_engine.input.give(self.co_engine.source, || scanner.scan());
        self.co_record_given();
        self
    }

    /// The text of the last token.
    #[inline]
    pub fn text(&self) -> &'src str {
        self.co_engine.text(self.t)
    }

    /// The token `distance` places after the next one.
    pub fn peek(&self, distance: usize) -> Token {
        self.co_engine.input.peek(&TABLES, self.la, distance)
    }

    /// Reports an error at the last token, unless a repair nearby may be its cause.
    pub fn error(&self, message: impl std::fmt::Display) {
        CoActions::error_at(self, self.t.span, message);
    }

    /// Reports a warning at the last token, unless a repair nearby may be its cause.
    pub fn warning(&self, message: impl std::fmt::Display) {
        CoActions::warning_at(self, self.t.span, message);
    }

    /// Whether an error has been reported so far.
    pub fn has_errors(&self) -> bool {
        self.co_engine.has_errors()
    }
}

/// More for actions. As part of a trait, each gives way to a method of the grammar with its name.
pub trait CoActions<'src> {
    fn source(&self) -> &'src str;
    fn text_of(&self, token: Token) -> &'src str;
    fn error_at(&self, span: Span, message: impl std::fmt::Display);
    fn warning_at(&self, span: Span, message: impl std::fmt::Display);
}

impl<'src> CoActions<'src> for Parser<'src> {
    fn source(&self) -> &'src str {
        self.co_engine.source
    }

    fn text_of(&self, token: Token) -> &'src str {
        self.co_engine.text(token)
    }

    fn error_at(&self, span: Span, message: impl std::fmt::Display) {
        self.co_engine.report(Severity::Error, self.la, span, message.to_string());
    }

    fn warning_at(&self, span: Span, message: impl std::fmt::Display) {
        self.co_engine.report(Severity::Warning, self.la, span, message.to_string());
    }
}

/// The steps that productions are made of. A number names a state of `TABLES`.
impl<'src> Parser<'src> {
    pub(super) fn co_start(&mut self, root: &Frame<'_>) {
        self.co_engine.start(root.address());
        self.co_fetch();
    }

    pub(super) fn co_finish<Value>(mut self, end: u32, value: Value) -> Parsed<Value, State<'src>> {
        if self.la.kind.index() != token::EOF {
            self.co_recover(end, None);
        }
        self.co_engine.finish(value, self.state)
    }

    #[inline(always)]
    pub(super) fn co_kind(&self) -> TokenKind {
        self.la.kind
    }

    /// The kind of the next token, which is made to fit at `state`.
    #[inline(always)]
    pub(super) fn co_look(&mut self, state: u32, frame: &Frame<'_>) -> TokenKind {
        if !self.co_engine.fits(&TABLES, state, frame.calls(), &self.la) {
            self.co_recover(state, Some(frame));
        }
        self.la.kind
    }

    /// The same, for a choice that the kind alone does not settle.
    #[inline]
    pub(super) fn co_decide(&mut self, state: u32, frame: &Frame<'_>) -> TokenKind {
        self.co_look(state, frame);
        Engine::deciding_kind(&self.la)
    }

    #[inline]
    pub(super) fn co_expect(&mut self, state: u32, frame: &Frame<'_>) {
        if !TABLES.starts(state, self.la.kind.index()) {
            self.co_recover(state, Some(frame));
        }
        self.co_advance();
    }

    /// For most tokens of a valid source this is all that runs. It leaves their origins alone, since
    /// none is invented before an error.
    #[inline(never)]
    pub(super) fn co_advance(&mut self) {
        // The fence is no instruction. It keeps the two halves of the span from being copied by one
        // load, which would have to wait until the two stores that wrote them have reached the cache.
        let (kind, end) = (self.la.kind, self.la.span.end);
        (self.t.kind, self.t.span.end) = (kind, end);
        std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
        let start = self.la.span.start;
        self.t.span.start = start;

        let Some(token) = scan_by_code(self.co_open, end) else { return self.co_advance_slowly() };
        self.co_record(Token::new(kind, Span::new(start, end)));
        (self.la.kind, self.la.span) = (token.kind, token.span);
        if self.co_takes_pragma() {
            self.co_engine.input.catch_up(self.la);
            self.co_fetch();
        }
    }

    #[cold]
    #[inline(never)]
    fn co_advance_slowly(&mut self) {
        self.t.origin = self.la.origin;
        self.co_record(self.t);
        self.co_engine.input.catch_up(self.la);
        self.co_fetch();
    }

    #[inline]
    pub(super) fn co_descend(&mut self, call: u32, frame: &Frame<'_>) {
        if self.co_engine.is_too_deep(frame.depth + 1, frame.address()) {
            self.co_refuse_depth(call, frame);
        }
    }

    pub(super) fn co_looks_ahead(&self, test: u32) -> bool {
        self.co_engine.looks_ahead(test, self.la)
    }

    /// Whether a loop has read anything since it last came round.
    pub(super) fn co_has_moved(&self, mark: &mut Option<(Token, Token)>) -> bool {
        mark.replace((self.t, self.la)) != Some((self.t, self.la))
    }

    pub(super) fn co_unchained(&self, last_level: &mut u32, level: u32) {
        if std::mem::replace(last_level, level) == level {
            self.co_engine.refuse_chain(self.la);
        }
    }

    pub(super) fn co_refuse(&self) {
        self.co_engine.refuse(self.la);
    }

    #[inline(never)]
    fn co_fetch(&mut self) {
        loop {
            self.la = self.co_engine.input.take();
            if !self.co_takes_pragma() {
                break;
            }
        }
        let input = &self.co_engine.input;
        let is_open =
            input.goes_on_after(self.la) && !input.scanner.needs_table() && !self.has_errors();
        self.co_open = if is_open { self.co_engine.source } else { "" };
    }

    fn co_run_pragma(&mut self, action: fn(&mut Self)) -> bool {
        let last = std::mem::replace(&mut self.t, self.la);
        action(self);
        self.t = last;
        true
    }

    #[cold]
    #[inline(never)]
    fn co_recover(&mut self, state: u32, frame: Option<&Frame<'_>>) {
        self.co_engine.input.catch_up(self.la);
        let mut calls = frame.into_iter().flat_map(Frame::calls);
        if self.co_engine.recover(state, &mut calls, (self.t, self.la)) {
            self.co_fetch();
        }
    }

    #[cold]
    #[inline(never)]
    fn co_refuse_depth(&mut self, call: u32, frame: &Frame<'_>) {
        if self.co_engine.refuse_depth(call, &mut frame.calls(), frame.depth + 1, self.la) {
            self.co_fetch();
        }
    }
}

#[inline(always)]
pub fn is_in(set: u32, kind: TokenKind) -> bool {
    TABLES.contains(set, kind.index())
}

impl Numbered for TokenKind {
    #[inline(always)]
    fn index(self) -> u16 {
        self as u16
    }

    #[inline]
    fn from_index(index: u16) -> TokenKind {
        KINDS[usize::from(index)]
    }
}

impl std::fmt::Display for TokenKind {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(TABLES.name(self.index()))
    }
}

/// For the reducers of tree rules.
pub fn depth_limit(limits: &Limits) -> usize {
    limits.depth
}

pub fn stack_limit(limits: &Limits) -> usize {
    limits.stack
}
