//! All of a parser but its productions: the input, the diagnostics, the limits and recovery.
//!
//! After `recover`, the next token is one that the parser can go on with at its state. So a
//! production never fails, and its actions see a sentence of the grammar.

use std::cell::{Cell, RefCell};

use super::complaint::{self, Complaint};
use super::diagnostic::{self, Diagnostic, Parsed, Severity};
use super::history::History;
use super::input::{Input, Window, numbered};
use super::limits::Limits;
use super::repair;
use super::tables::{NULLABLE, Tables};
use super::token::{EOF, Numbered, Origin, Scan, Span, Token, UNCLOSED};
use super::trial::Trial;

/// An error within so many tokens after a repair is taken for its echo.
const ECHO: usize = 2;
/// How many repairs, silent ones too, are made for each error that the limit allows.
const REPAIRS_PER_ERROR: usize = 10;

pub struct Engine<'src, S: Scan> {
    pub source: &'src str,
    pub input: Input<S>,
    pub limits: Limits,
    tables: &'src Tables<'src>,
    /// Actions report through `&self`, so that a closure can while the state is borrowed.
    log: RefCell<Log>,
    history: History,
    /// The lowest address that the stack limit allows a frame.
    stack_floor: usize,
    /// Where the last token starts that was found to fit an outer production.
    vetted: usize,
    /// Where the token starts at which the last repair resumed.
    resumed: Option<usize>,
    /// No error is reported before this offset.
    quiet_until: usize,
    repairs: usize,
    /// The token at which a `LOOKAHEAD` test last failed, and the probe that refused it.
    refused: Cell<Option<(Span, u32)>>,
}

#[derive(Default)]
struct Log {
    diagnostics: Vec<Diagnostic>,
    errors: usize,
    /// A limit was reached, and nothing more is reported.
    is_closed: bool,
}

/// The last token and the next one.
pub type Pair<S> = (Token<<S as Scan>::Kind>, Token<<S as Scan>::Kind>);

impl<'src, S: Scan> Engine<'src, S> {
    pub fn new(tables: &'src Tables<'src>, source: &'src str, scanner: S) -> Self {
        Engine {
            source,
            input: Input::new(scanner),
            limits: Limits::default(),
            tables,
            log: RefCell::default(),
            history: History::default(),
            stack_floor: 0,
            vetted: usize::MAX,
            resumed: None,
            quiet_until: 0,
            repairs: 0,
            refused: Cell::new(None),
        }
    }

    pub fn start(&mut self, stack_base: usize) {
        self.stack_floor = stack_base.saturating_sub(self.limits.stack);
    }

    pub fn finish<Value, State>(self, value: Value, state: State) -> Parsed<Value, State> {
        let mut diagnostics = self.log.into_inner().diagnostics;
        diagnostic::locate(&mut diagnostics, self.source);
        Parsed { value, state, diagnostics }
    }

    #[inline]
    pub fn text(&self, token: Token<S::Kind>) -> &'src str {
        match token.origin {
            Origin::Source => self.source.get(token.span.range()).unwrap_or(""),
            _ => self.tables.text(token.kind.index()),
        }
    }

    /// Whether `la` can come at `state`. The open `calls` are asked once for each token.
    #[inline(always)]
    pub fn fits(
        &mut self,
        tables: &Tables<'_>,
        state: u32,
        calls: impl Iterator<Item = u32>,
        la: &Token<S::Kind>,
    ) -> bool {
        if tables.starts(state, la.kind.index()) {
            return true;
        }
        let fits = tables.has(state, NULLABLE)
            && (self.vetted == la.span.start || tables.follows(calls, la.kind.index()));
        if fits {
            self.vetted = la.span.start;
        }
        fits
    }

    /// `la`'s kind, or during a completion one that leads every choice to its fallback.
    #[inline(always)]
    pub fn deciding_kind(la: &Token<S::Kind>) -> S::Kind {
        if matches!(la.origin, Origin::Completion) {
            S::Kind::from_index(UNCLOSED)
        } else {
            la.kind
        }
    }

    /// Runs a `LOOKAHEAD` test.
    pub fn looks_ahead(&self, root: u32, la: Token<S::Kind>) -> bool {
        let mut last = la;
        let verdict = self.tables.look_ahead(root, |distance| {
            last = self.input.peek(self.tables, la, distance);
            last.kind.index()
        });
        verdict.inspect_err(|&probe| self.refused.set(Some((last.span, probe)))).is_ok()
    }

    /// Reports that the next token does not fit at `state`, and mends the input. Unless it gives
    /// false, which it does during a completion, the parser must take its next token anew.
    pub fn recover(
        &mut self,
        state: u32,
        calls: &mut dyn Iterator<Item = u32>,
        (t, la): Pair<S>,
    ) -> bool {
        if la.origin == Origin::Completion {
            return false;
        }
        let (tables, source, calls) = (self.tables, self.source, calls.collect::<Vec<_>>());
        self.repairs += 1;
        if self.log.borrow().is_closed || self.repairs / REPAIRS_PER_ERROR > self.limits.errors {
            self.halt(state, &calls, la.span, too_many_errors(self.limits));
            return true;
        }

        self.input.rewind(la);
        let broken = complaint::broken_token(tables, source, self.input.at(0));
        if let Some((_, end)) = broken {
            self.input.extend_first(end);
        }
        let mut fetch = |index| self.input.at(index);
        let window = &mut Window::new(tables, &mut fetch);
        let found = window.token(0);
        let (mut trial, place) = Trial::new(tables, state, &calls);
        let repair =
            repair::choose(&mut trial, place, window, self.resumed == Some(found.span.start));
        let (resumed, echo) =
            (window.token(repair.skipped), window.token(repair.skipped + ECHO - 1));
        let skipped = (0..repair.skipped).map(|index| window.token(index));
        let passed_over = complaint::on_later_lines(tables, source, found, skipped);
        let passed_over: Vec<_> = passed_over.take(self.limits.errors).collect();

        self.history.catch_up(tables, source, self.input.scanner.clone(), found.span.start);
        if let Some((diagnostic, _)) = broken {
            self.record(diagnostic);
        } else if found.span.start >= self.quiet_until {
            let (history, last, calls, repair) = (&self.history, numbered(t), &calls, &repair);
            let refused = self.refused.get().filter(|refused| refused.0 == found.span);
            let missed = refused.map_or(&[][..], |(_, probe)| tables.probes[probe as usize]);
            let complaint =
                Complaint { tables, source, history, state, calls, missed, last, found, repair };
            self.record(complaint.diagnostic());
        }
        passed_over.into_iter().for_each(|diagnostic| self.record(diagnostic));

        let offset = t.span.end.min(found.span.start);
        let span = Span::new(offset, offset);
        let invented = repair.invented.iter().map(|&(kind, origin)| Token { kind, span, origin });
        self.history.resume(tables, invented, resumed.span.start);
        self.input.edit(tables, repair.skipped, &repair.invented, offset);
        self.resumed = Some(resumed.span.start);
        self.quiet_until = echo.span.start + 1;
        true
    }

    /// Whether a frame at this depth and address is past a limit.
    #[inline(always)]
    pub fn is_too_deep(&self, depth: u32, address: usize) -> bool {
        depth as usize > self.limits.depth || address < self.stack_floor
    }

    /// Ends the parse from a call that nests too deeply. It gives what `recover` does.
    pub fn refuse_depth(
        &mut self,
        call: u32,
        calls: &mut dyn Iterator<Item = u32>,
        depth: u32,
        la: Token<S::Kind>,
    ) -> bool {
        if la.origin == Origin::Completion {
            return false;
        }
        let Limits { depth: limit, stack, .. } = self.limits;
        let message = match depth as usize > limit {
            true => format!("nested too deeply: the depth limit is {limit}"),
            false => format!("nested too deeply: the stack limit is {stack} bytes"),
        };
        self.halt(call, &calls.collect::<Vec<_>>(), la.span, message);
        true
    }

    /// Reports a token that the grammar allows but its resolvers all refuse.
    pub fn refuse(&self, la: Token<S::Kind>) {
        let name = complaint::name_token(self.tables, self.source, numbered(la));
        self.report(Severity::Error, la, la.span, format!("{name} is not allowed here"));
    }

    /// Reports a `NONASSOC` operator that follows one of its level.
    pub fn refuse_chain(&self, la: Token<S::Kind>) {
        let name = complaint::name_token(self.tables, self.source, numbered(la));
        let message = format!("{name} cannot be chained with the operator before it; use brackets");
        self.report(Severity::Error, la, la.span, message);
    }

    /// Reports for an action, unless `la` is so near a repair that this may be the cause.
    pub fn report(&self, severity: Severity, la: Token<S::Kind>, span: Span, message: String) {
        if !la.is_invented() && la.span.start >= self.quiet_until {
            self.record(Diagnostic::new(severity, span, message));
        }
    }

    pub fn has_errors(&self) -> bool {
        self.log.borrow().errors > 0
    }

    fn record(&self, mut diagnostic: Diagnostic) {
        let log = &mut *self.log.borrow_mut();
        if log.is_closed {
            return;
        }
        log.errors += usize::from(diagnostic.severity == Severity::Error);
        if log.errors > self.limits.errors {
            diagnostic = Diagnostic::error(diagnostic.span, too_many_errors(self.limits));
            log.is_closed = true;
        }
        log.diagnostics.push(diagnostic);
    }

    /// Gives up the rest of the input, and puts the shortest way to the end in its place.
    fn halt(&mut self, state: u32, calls: &[u32], span: Span, message: String) {
        self.record(Diagnostic::error(span, message));
        self.log.get_mut().is_closed = true;
        let (mut trial, place) = Trial::new(self.tables, state, calls);
        self.input.abandon(self.source);
        let mut completion = repair::complete(&mut trial, place);
        completion.push((EOF, Origin::Completion));
        self.input.edit(self.tables, 0, &completion, span.start);
    }
}

fn too_many_errors(limits: Limits) -> String {
    format!("too many errors: the error limit is {}", limits.errors)
}
