//! The `Parser` around the productions, and the steps that they are made of. It takes the grammar's
//! own `State`, `TokenKind`, `Lexer` and `TABLES` from the module around it.

use self::offered::{Limits, Parsed, Scanner, Severity, Span, Token};
use super::frame::Frame;
use super::scan::Scan;
use super::tables::{ArmId, SetId, StateId};
use super::token::{EOF, Numbered};
use super::{KINDS, Lexer, Recorder, State, TABLES, TokenKind};

/// What a generated file offers under names that the grammar's own items may hide.
pub mod offered {
    pub use super::super::decode::decode;
    pub use super::super::diagnostic::{Diagnostic, Parsed, Severity};
    pub use super::super::limits::Limits;
    pub use super::super::render::render;
    pub use super::super::token::Span;
    use super::{EOF, Lexer, Numbered, Scan, TokenKind};

    /// A token of this grammar.
    pub type Token = super::super::token::Token<TokenKind>;

    /// A hand-written scanner.
    pub trait Scanner {
        /// The next token. The last one is `TokenKind::Eof`.
        fn scan(&mut self) -> Token;

        /// What is wrong with the token that `scan` has just given. An `Invalid` one is then dropped.
        fn take_error(&mut self) -> Option<String> {
            None
        }
    }

    /// The tokens and pragmas of `source`, without white space, comments and the end.
    pub fn tokens(source: &str) -> Tokens<'_> {
        tokens_from(source, 0)
    }

    /// Those from `offset` on, or from the next character if that lies inside one.
    pub fn tokens_from(source: &str, offset: usize) -> Tokens<'_> {
        let offset = (offset..source.len()).find(|&at| source.is_char_boundary(at));
        let offset = offset.unwrap_or(source.len());
        Tokens { lexer: Lexer::new(source), offset, context: Default::default() }
    }

    /// What [`tokens`] gives.
    #[derive(Clone)]
    pub struct Tokens<'src> {
        lexer: Lexer<'src>,
        offset: usize,
        context: <Lexer<'src> as Scan>::Context,
    }

    impl Iterator for Tokens<'_> {
        type Item = Token;

        #[inline]
        fn next(&mut self) -> Option<Token> {
            let token = self.lexer.next(self.offset, self.context, &mut |_, _| false);
            (self.offset, self.context) = (token.span.end, self.lexer.after(self.context, token));
            (token.kind.index() != EOF).then_some(token)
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
    // Where `span` starts, which a production says before code that may ask.
    pub(in super::super) co_from: usize,
    pub(super) co_engine: Engine<'src>,
    pub(super) co_recorder: Recorder,
}

type Engine<'src> = super::engine::Engine<'src, Lexer<'src>>;

/// Keeps a prediction for the later arms of its choice.
pub type Winner = Option<ArmId>;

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
        let start = Token::new(TokenKind::from_index(EOF), Span::default());
        let co_engine = Engine::new(&TABLES, source, Lexer::new(source));
        Parser {
            state,
            t: start,
            la: start,
            co_from: 0,
            co_engine,
            co_recorder: Default::default(),
        }
        .co_with_own_scanner()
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
        let errors = self.co_engine.stream.give(|| (scanner.scan(), scanner.take_error()));
        self.co_engine.log.get_mut().diagnostics = errors;
        self
    }

    /// The text of the last token.
    #[inline]
    pub fn text(&self) -> &'src str {
        self.co_engine.text(self.t)
    }

    /// The token `distance` places after the next one.
    pub fn peek(&self, distance: usize) -> Token {
        self.co_engine.stream.peek(self.la, distance)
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
        self.co_engine.stream.source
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

/// Where a parser stands: a state, and its production unless that is the entry's caller.
type Place<'a> = (u32, Option<&'a Frame<'a>>);

/// Stands for the place where the scanner never asks for it.
const ANYWHERE: Place<'static> = (0, None);

// The steps that productions are made of. A number names a state of `TABLES`.
impl<'src> Parser<'src> {
    pub(in super::super) fn co_start(&mut self, entry: u32, root: &Frame<'_>) {
        self.co_engine.start(StateId(entry), root.address());
        self.co_fetch((entry, None));
    }

    pub(in super::super) fn co_finish<Value>(
        mut self,
        end: u32,
        value: Value,
    ) -> Parsed<Value, State<'src>> {
        self.co_expect_end(end);
        self.co_engine.finish(value, self.state)
    }

    pub(super) fn co_expect_end(&mut self, end: u32) {
        if self.la.kind.index() != EOF {
            self.co_recover((end, None));
        }
    }

    #[inline(always)]
    pub(in super::super) fn co_kind(&self) -> TokenKind {
        self.la.kind
    }

    // The kind of the next token, which is made to fit at `state`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in super::super) fn co_look(&mut self, state: u32, frame: &Frame<'_>) -> TokenKind {
        if !self.co_engine.fits(&TABLES, StateId(state), frame.calls(), &self.la) {
            self.co_recover((state, Some(frame)));
        }
        self.la.kind
    }

    // The same, for a choice that the kind alone does not settle.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in super::super) fn co_decide(&mut self, state: u32, frame: &Frame<'_>) -> TokenKind {
        self.co_look(state, frame);
        Engine::deciding_kind(&self.la)
    }

    // For a choice none of whose arms is open. It gives false during a completion.
    pub(in super::super) fn co_mends(&mut self, state: u32, frame: &Frame<'_>) -> bool {
        self.co_recover((state, Some(frame)))
    }

    #[inline]
    pub(in super::super) fn co_expect(&mut self, kind: TokenKind, state: u32, frame: &Frame<'_>) {
        if self.la.kind != kind {
            self.co_recover((state, Some(frame)));
        }
        // only with: soft
        if !TABLES.outlooks.is_empty() {
            return self.co_advance_to(TABLES.after(StateId(state)).0, frame);
        }
        self.co_advance();
    }

    #[inline(never)]
    pub(in super::super) fn co_advance(&mut self) {
        self.co_step(ANYWHERE, |_| Some(false));
    }

    // only with: soft
    // The same, where the scanner may ask what can come at `state`.
    #[inline(never)]
    pub(in super::super) fn co_advance_to(&mut self, state: u32, frame: &Frame<'_>) {
        self.co_step(
            (state, Some(frame)),
            #[inline(always)]
            move |kind| super::soft::wants_at_once(&TABLES, StateId(state), frame.calls(), kind),
        );
    }

    // For most tokens of a valid source this is all that runs. It leaves their origins alone, since
    // none is invented before an error.
    #[inline(always)]
    fn co_step(&mut self, place: Place<'_>, wants: impl FnMut(u16) -> Option<bool>) {
        // The fence is no instruction. It keeps the two halves of the span from being copied by one
        // load, which would have to wait until the two stores that wrote them have reached the cache.
        let (kind, end) = (self.la.kind, self.la.span.end);
        (self.t.kind, self.t.span.end) = (kind, end);
        std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
        let start = self.la.span.start;
        self.t.span.start = start;

        let last = Token::new(kind, Span::new(start, end));
        let Some(token) = self.co_engine.stream.take_directly(last, wants) else {
            return self.co_step_slowly(place);
        };
        self.co_record(last);
        (self.la.kind, self.la.span) = (token.kind, token.span);
        if self.co_is_pragma() {
            self.co_engine.stream.pass_pragma(self.la);
            self.co_run_pragma();
            self.co_fetch(place);
        }
    }

    #[cold]
    #[inline(never)]
    fn co_step_slowly(&mut self, place: Place<'_>) {
        self.t.origin = self.la.origin;
        self.co_record(self.t);
        self.co_engine.stream.pass(self.t);
        self.co_fetch(place);
    }

    #[inline]
    pub(in super::super) fn co_descend(&mut self, call: u32, frame: &Frame<'_>) {
        if self.co_engine.is_too_deep(frame.depth + 1, frame.address()) {
            self.co_refuse_depth(call, frame);
        }
    }

    // only with: probes
    pub(in super::super) fn co_looks_ahead(&mut self, test: u32) -> bool {
        self.co_engine.looks_ahead(test, (self.t, self.la))
    }

    // only with: lookahead
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in super::super) fn co_predicts(
        &mut self,
        state: u32,
        arm: u32,
        frame: &Frame<'_>,
        winner: &mut Winner,
    ) -> bool {
        self.co_engine.predicts(
            &TABLES,
            (StateId(state), ArmId(arm)),
            frame.calls(),
            (self.t, self.la),
            winner,
        )
    }

    // only with: lookahead
    pub(in super::super) fn co_begin_round(&mut self, state: u32) {
        self.co_engine.begin_round(StateId(state), self.la);
    }

    // only with: conditions
    #[inline]
    pub(in super::super) fn co_has_gap(&self, gap: super::token::Gap) -> bool {
        let stream = &self.co_engine.stream;
        stream.has_gap(&stream.la((self.t, self.la)), gap)
    }

    // only with: conditions
    #[inline]
    pub(in super::super) fn co_is_ahead(&mut self, piece: u32, frame: &Frame<'_>) -> bool {
        let start = StateId(piece);
        if !TABLES.starts(start, self.la.kind.index())
            && !TABLES.has(start, super::tables::NULLABLE)
        {
            return false;
        }
        frame
            .calls()
            .next()
            .is_some_and(|call| self.co_engine.is_ahead(start, call, (self.t, self.la)))
    }

    // Whether a loop has read anything since it last came round.
    pub(in super::super) fn co_has_moved(&self, mark: &mut Option<(Token, Token)>) -> bool {
        mark.replace((self.t, self.la)) != Some((self.t, self.la))
    }

    pub(in super::super) fn co_unchained(&self, last_level: &mut u32, level: u32) {
        if std::mem::replace(last_level, level) == level {
            self.co_engine.refuse_chain(self.la);
        }
    }

    pub(in super::super) fn co_refuse(&self) {
        self.co_engine.refuse(self.la);
    }

    #[inline(never)]
    fn co_fetch(&mut self, (state, frame): Place<'_>) {
        loop {
            let calls = &mut frame.into_iter().flat_map(Frame::calls);
            self.la = self.co_engine.take(StateId(state), calls, self.t.span.end);
            if !self.co_is_pragma() {
                break;
            }
            self.co_run_pragma();
        }
    }

    // Runs the action of a pragma, for which the pragma is the last token.
    pub(super) fn co_as_last(&mut self, action: fn(&mut Self)) {
        let last = std::mem::replace(&mut self.t, self.la);
        action(self);
        self.t = last;
    }

    #[cold]
    #[inline(never)]
    fn co_recover(&mut self, (state, frame): Place<'_>) -> bool {
        let calls = &mut frame.into_iter().flat_map(Frame::calls);
        let is_mended = self.co_engine.recover(StateId(state), calls, (self.t, self.la));
        if is_mended {
            self.co_fetch((state, frame));
        }
        is_mended
    }

    #[cold]
    #[inline(never)]
    fn co_refuse_depth(&mut self, call: u32, frame: &Frame<'_>) {
        if self.co_engine.refuse_depth(StateId(call), &mut frame.calls(), frame.depth + 1, self.la)
        {
            self.co_fetch((call, Some(frame)));
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_in(set: u32, kind: TokenKind) -> bool {
    TABLES.contains(SetId(set), kind.index())
}

// only with: conditions
// A frame with the flags that its call passes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn with_flags(frame: Frame<'_>) -> Frame<'_> {
    frame.with_flags(&TABLES)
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
