//! Parses with a grammar as it stands, without rustc and without actions. Resolvers count as true.
//! It decides and repairs as generated code does, but keeps its open productions on the heap.

mod tree;

use tree::Builder;
pub use tree::{Node, Tree};

use crate::analysis::{Resolvers, Test};
use crate::check::Sound;
use crate::grammar::{Choice, Grammar, Production, StateId, Step};
use crate::runtime::complaint;
use crate::runtime::diagnostic::{self, Diagnostic};
use crate::runtime::engine::Engine;
use crate::runtime::tables::{self as rt, Role};
use crate::runtime::token::{EOF, INVALID, Scan, Span, Token, UNCLOSED};
use crate::tables::Tables;

/// How many places without a token are reported.
const MOST_ERRORS: usize = 100;

/// The tree of `source`, repaired where it is broken, and its errors.
pub fn parse<'a>(sound: Sound<'a>, source: &str) -> (Tree<'a>, Vec<Diagnostic>) {
    let Sound { grammar, analysis, automaton, .. } = sound;
    let decided = Tables::new(grammar, analysis, automaton, Resolvers::CountAsTrue);
    decided.with(|tables| {
        let engine = Engine::new(tables, source, automaton.scanner(source));
        let start = Token::new(EOF, Span::default());
        let (frames, marks, tree) = (Vec::new(), Vec::new(), Builder::new(grammar));
        let mut interpreter = Interpreter {
            grammar,
            decided: &decided,
            tables,
            engine,
            t: start,
            la: start,
            frames,
            marks,
            tree,
        };
        interpreter.run(grammar.entries[0].state);
        let parsed = interpreter.engine.finish(interpreter.tree.finish(), ());
        (parsed.value, parsed.diagnostics)
    })
}

/// The tokens and pragmas of `source`, and errors for what is none.
pub fn tokens(sound: Sound, source: &str) -> (Vec<Token<u16>>, Vec<Diagnostic>) {
    let mut scanner = sound.automaton.scanner(source);
    let tokens: Vec<_> =
        std::iter::repeat_with(|| scanner.scan()).take_while(|it| it.kind != EOF).collect();
    let tables =
        Tables::new(sound.grammar, sound.analysis, sound.automaton, Resolvers::CountAsTrue);
    let mut errors: Vec<Diagnostic> = tables.with(|tables| {
        let broken = tokens.iter().filter(|token| matches!(token.kind, INVALID | UNCLOSED));
        broken.take(MOST_ERRORS).map(|&token| complaint::no_token(tables, source, token)).collect()
    });
    diagnostic::locate(&mut errors, source);
    (tokens, errors)
}

struct Interpreter<'a, 'g, S: Scan> {
    grammar: &'a Grammar,
    decided: &'a Tables,
    tables: &'a rt::Tables<'a>,
    engine: Engine<'a, S>,
    t: Token<u16>,
    la: Token<u16>,
    frames: Vec<Frame>,
    /// For each open loop that may stall: its frame and state, and the tokens when it last came round.
    marks: Vec<(usize, StateId, Token<u16>, Token<u16>)>,
    tree: Builder<'g>,
}

struct Frame {
    call: StateId,
    depth: u32,
    /// The lowest level of operator that it may take, and that of the last one it took.
    level: u32,
    last_level: u32,
}

impl<S: Scan<Kind = u16>> Interpreter<'_, '_, S> {
    fn run(&mut self, mut state: StateId) {
        self.fetch();
        loop {
            state = match &self.grammar[state].step {
                Step::Terminal { next, .. } | Step::Any { next } => {
                    self.look(state);
                    if self.frames.is_empty() {
                        return;
                    }
                    self.tree.token(state, self.la);
                    self.t = self.la;
                    self.fetch();
                    *next
                }
                &Step::Call { callee, level, .. } => {
                    self.descend(state, level);
                    self.grammar[callee].entry
                }
                Step::Choice(choice) => {
                    let branch = self.choose(state, choice);
                    self.tree.branch(state, branch);
                    choice.branches[branch].target
                }
                Step::Return => {
                    let Some(frame) = self.frames.pop() else { return };
                    self.tree.leave();
                    StateId(self.tables.after(frame.call.0))
                }
            };
        }
    }

    fn descend(&mut self, call: StateId, level: u32) {
        let nests = self.tables.has(call.0, rt::NESTS);
        let depth = self.frames.last().map_or(0, |frame| frame.depth) + u32::from(nests);
        if nests
            && self.engine.is_too_deep(depth, 0)
            && self.engine.refuse_depth(call.0, &mut calls(&self.frames), depth, self.la)
        {
            self.fetch();
        }
        self.frames.push(Frame { call, depth, level, last_level: 0 });
        self.tree.enter(call);
    }

    /// The branch to take.
    fn choose(&mut self, state: StateId, choice: &Choice) -> usize {
        let decision = self.decided.decision(state);
        let top = self.frames.len() - 1;
        let mark = self.marks.pop_if(|mark| (mark.0, mark.1) == (top, state));
        let here = (top, state, self.t, self.la);
        if mark == Some(here) {
            return decision.fallback;
        }

        self.look(state);
        let kind =
            if decision.is_contested { Engine::<S>::deciding_kind(&self.la) } else { self.la.kind };
        let arm = decision.arms.iter().find(|arm| {
            let level = choice.branches[arm.branch].level;
            arm.tokens.contains(crate::grammar::TerminalId(kind))
                && (level == 0 || level >= self.frames[top].level)
                && !matches!(arm.test, Test::Lookahead(root) if !self.engine.looks_ahead(root as u32, self.la))
        });
        let Some(arm) = arm else { return decision.fallback };
        self.marks.extend(decision.may_stall.then_some(here));

        let level = choice.branches[arm.branch].level;
        if let Some(owner) = self.grammar[state].owner.filter(|_| level > 0) {
            let frame = &mut self.frames[top];
            if std::mem::replace(&mut frame.last_level, level) == level
                && !chains(&self.grammar[owner], arm.branch)
            {
                self.engine.refuse_chain(self.la);
            }
        }
        arm.branch
    }

    fn look(&mut self, state: StateId) {
        if !self.engine.fits(self.tables, state.0, calls(&self.frames), &self.la)
            && self.engine.recover(state.0, &mut calls(&self.frames), (self.t, self.la))
        {
            self.fetch();
        }
    }

    fn fetch(&mut self) {
        self.la = self.engine.input.take();
        while self.tables.role(self.la.kind) == Role::Pragma {
            self.la = self.engine.input.take();
        }
    }
}

fn calls(frames: &[Frame]) -> impl Iterator<Item = u32> {
    frames.iter().rev().map(|frame| frame.call.0)
}

fn chains(production: &Production, branch: usize) -> bool {
    let operator =
        production.operators.as_ref().and_then(|it| it.alternatives[branch].operator.as_ref());
    operator.is_none_or(|operator| operator.chains)
}
