//! All of a parser but its productions: the input, the diagnostics, the limits and recovery. Generated
//! code and the interpreter both drive it.
//!
//! After `recover`, the next token is one that the parser can go on with at its state. So a
//! production never fails, and its actions see a sentence of the grammar.

use std::cell::RefCell;

use super::complaint;
use super::diagnostic::{self, Diagnostic, Parsed, Severity};
use super::frame::{Call, Calls};
use super::limits::Limits;
use super::log::Log;
use super::recovery::{Missed, REPAIRS_PER_ERROR, Recovery, STEPS};
use super::repair::Spot;
use super::scan::Scan;
use super::stepper::{Room, Stepper};
use super::stream::{Pair, Stream, numbered};
use super::tables::{NULLABLE, StateId, Tables};
use super::token::{EOF, Numbered, Origin, Span, Token, UNCLOSED};

pub struct Engine<'src, S: Scan> {
    pub stream: Stream<'src, S>,
    pub limits: Limits,
    /// Actions report through `&self`, so that a closure can while the state is borrowed.
    pub log: RefCell<Log>,
    entry: StateId,
    /// The lowest address that the stack limit allows a frame.
    stack_floor: usize,
    /// The last token that was found to fit an outer production: its start and its kind.
    checked: (usize, u16),
    /// It keeps runners from one error to the next, so it has a room of its own.
    recovery: Option<Box<(Recovery<S::Context>, Room)>>,
    repairs: usize,
    pub missed: Missed,
    // only with: looking
    pub looking: super::looking::Looking,
}

impl<'src, S: Scan> Engine<'src, S> {
    pub fn new(tables: &'src Tables<'src>, source: &'src str, scanner: S) -> Self {
        Engine {
            stream: Stream::new(tables, source, scanner),
            limits: Limits::default(),
            log: RefCell::default(),
            entry: StateId(0),
            stack_floor: 0,
            checked: (usize::MAX, EOF),
            recovery: None,
            repairs: 0,
            missed: Missed::default(),
            // only with: looking
            looking: Default::default(),
        }
    }

    pub fn start(&mut self, entry: StateId, stack_base: usize) {
        (self.entry, self.stack_floor) = (entry, stack_base.saturating_sub(self.limits.stack));
        let log = self.log.get_mut();
        log.limit = self.limits.errors;
        // Those of a hand-written scanner, which came before the limit was known.
        std::mem::take(&mut log.diagnostics).into_iter().for_each(|error| log.record(error));
        self.stream.scanner.limit_depth(self.limits.depth);
    }

    pub fn finish<Value, State>(self, value: Value, state: State) -> Parsed<Value, State> {
        let mut diagnostics = self.log.into_inner().diagnostics;
        diagnostic::locate(&mut diagnostics, self.stream.source);
        Parsed { value, state, diagnostics }
    }

    #[inline]
    pub fn text(&self, token: Token<S::Kind>) -> &'src str {
        match token.origin {
            Origin::Source => self.stream.source.get(token.span.range()).unwrap_or(""),
            _ => self.stream.tables.text(token.kind.index()),
        }
    }

    /// The next token or pragma, for a parser that stands at `state` after a token that ends at `last_end`.
    pub fn take(
        &mut self,
        state: StateId,
        calls: &mut Calls<'_>,
        last_end: usize,
    ) -> Token<S::Kind> {
        if let Some(token) = self.stream.take_queued() {
            return token;
        }
        // only with: soft
        if self.stream.given.is_none() {
            return self.take_wanted(state, calls, last_end);
        }
        let token = self.stream.scan_next(&mut |_, _| false);
        self.stream.take(token);
        token
    }

    /// Whether `la` may come at `state`. The open `calls` are asked once for each token.
    #[inline(always)]
    pub fn fits(
        &mut self,
        tables: &Tables<'_>,
        state: StateId,
        calls: impl Iterator<Item = Call>,
        la: &Token<S::Kind>,
    ) -> bool {
        let kind = la.kind.index();
        if tables.starts(state, kind) {
            return true;
        }
        let fits = tables.has(state, NULLABLE)
            && (self.checked == (la.span.start, kind)
                || tables.follows(calls.map(|call| call.state), kind));
        if fits {
            self.checked = (la.span.start, kind);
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

    // only with: probes
    /// Runs a `LOOKAHEAD(k)` test.
    pub fn looks_ahead(&mut self, root: u32, pair: Pair<S>) -> bool {
        let Err((start, probe)) = super::probe::test(&self.stream, root, self.stream.la(pair))
        else {
            return true;
        };
        if self.missed.reach(start) {
            self.missed.probe = Some(probe);
        }
        false
    }

    /// Reports that the next token does not fit at `state`, and mends the input. Unless it gives
    /// false, which it does during a completion, the parser must take its next token anew.
    pub fn recover(&mut self, state: StateId, calls: &mut Calls<'_>, (t, la): Pair<S>) -> bool {
        if la.origin == Origin::Completion {
            return false;
        }
        self.repairs += 1;
        let log = self.log.get_mut();
        if log.is_closed || self.repairs / REPAIRS_PER_ERROR > self.limits.errors {
            // Echoes are no errors of the input, however many they are.
            log.is_closed |= self.recovery.as_ref().is_some_and(|it| it.0.is_relieved);
            let message = log.too_many_errors();
            self.halt(state, calls, la.span, message);
            return true;
        }

        let (recovery, room) = &mut **self.recovery.get_or_insert_with(|| {
            Box::new((Recovery::new(self.entry), Room::new(self.limits.depth)))
        });
        if recovery.is_relieved {
            room.graph.clear(0, 0);
        }
        room.graph.fetched.clear();
        room.allowance = room.steps + STEPS;
        let (stream, cursor, calls) = (&self.stream, self.stream.before((t, la)), &mut &mut *calls);
        let stepper = &mut Stepper::new(stream, room, calls);
        let (runner, mut found, mut pragmas) =
            (stepper.parser(state), stream.la((t, la)), Vec::new());
        if la.is_invented() {
            found = stepper.next_for(runner, cursor, &mut pragmas);
        }
        let spot = Spot { runners: vec![runner], cursor, last: numbered(t), found, pragmas };
        let repair = recovery.mend(stepper, log, spot, &self.missed);
        self.stream.edit(&repair.invented, &repair.passed, repair.resume);
        self.checked.0 = usize::MAX;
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
        call: StateId,
        calls: &mut Calls<'_>,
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
        self.halt(call, calls, la.span, message);
        true
    }

    /// Reports a token that the grammar allows but its resolvers all refuse.
    pub fn refuse(&self, la: Token<S::Kind>) {
        let name = complaint::name_token(self.stream.tables, self.stream.source, numbered(la));
        self.report(Severity::Error, la, la.span, format!("{name} is not allowed here"));
    }

    /// Reports a `NONASSOC` operator that follows one of its level.
    pub fn refuse_chain(&self, la: Token<S::Kind>) {
        let name = complaint::name_token(self.stream.tables, self.stream.source, numbered(la));
        let message = format!("{name} cannot be chained with the operator before it; use brackets");
        self.report(Severity::Error, la, la.span, message);
    }

    /// Reports for an action, unless `la` is so near a repair that this may be the cause.
    pub fn report(&self, severity: Severity, la: Token<S::Kind>, span: Span, message: String) {
        let hushed_until = self.recovery.as_ref().map_or(0, |it| it.0.hushed_until);
        if !la.is_invented() && la.span.start >= hushed_until {
            self.log.borrow_mut().record(Diagnostic::new(severity, span, message));
        }
    }

    pub fn has_errors(&self) -> bool {
        self.log.borrow().errors > 0
    }

    /// Gives up the rest of the input, and puts the shortest way to the end in its place.
    fn halt(&mut self, state: StateId, calls: &mut Calls<'_>, span: Span, message: String) {
        self.log.get_mut().close(span, message);
        let (room, calls) = (&mut Room::new(0), &mut &mut *calls);
        let mut stepper = Stepper::new(&self.stream, room, calls);
        let parser = stepper.parser(state);
        let kinds = stepper.completion(parser).into_iter().map(|step| step.1).chain([EOF]);
        let (span, origin) = (Span::new(span.start, span.start), Origin::Completion);
        let completion: Vec<_> = kinds.map(|kind| Token { kind, span, origin }).collect();
        self.stream.abandon(&completion);
    }
}
