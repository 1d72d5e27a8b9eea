//! Scans with the automaton as it stands, and gives the tokens that the generated scanner would.

use std::cell::RefCell;
use std::ops::Range;

use super::{Action, Automaton, Delimiters};
use crate::grammar::{Change, TerminalId};
use crate::runtime::delimit;
use crate::runtime::dfa::{DeadEnds, NOTHING, Table};
use crate::runtime::fold::Folding;
use crate::runtime::indents::{Indents, Lines};
use crate::runtime::lexemes::{Lexemes, Role, Vocabulary};
use crate::runtime::modes::{Changes, Modes, Stack};
use crate::runtime::scan::{Fault, Scan, Wants};
use crate::runtime::token::{INVALID, Token, UNCLOSED};

#[derive(Clone)]
pub struct Lexer<'a> {
    automaton: &'a Automaton,
    source: &'a str,
    /// By machine.
    dead_ends: Vec<RefCell<DeadEnds<Vec<u16>>>>,
    modes: Modes,
    indents: Option<Indents<'a, u16>>,
}

/// What a DFA finds at the start of a text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lexeme {
    Token(TerminalId),
    WhiteSpace,
    /// The opener of the comment with this index.
    Opener(usize),
}

impl Automaton {
    /// A kind is a terminal's index. A token that Rust code would finish is only its opener.
    pub fn lexer<'a>(&'a self, source: &'a str) -> Lexer<'a> {
        let slots = self.machines.iter().map(|machine| vec![0; machine.dead_end_slots]);
        let dead_ends = slots.map(|slots| RefCell::new(DeadEnds::new(slots))).collect();
        let indents = self.layout.as_ref();
        let indents = indents.map(|it| Indents::new(source, &it.roles, it.tokens.map(|id| id.0)));
        Lexer { automaton: self, source, dead_ends, modes: Modes::new(), indents }
    }

    /// What the DFA of `machine` finds at the start of `text`, and its length.
    pub(super) fn first_lexeme(&self, machine: usize, text: &str) -> (Lexeme, usize) {
        let (table, dead_ends) = (self.machines[machine].dfa.table(), &mut DeadEnds::new([]));
        let (accept, end) =
            table.longest(text, 0, dead_ends, |it, end| self.accepted(it, text, end));
        match self.action(accept) {
            Some(Action::Skip) => (Lexeme::WhiteSpace, end),
            Some(&Action::Comment(index)) => (Lexeme::Opener(index), end),
            _ => {
                let (kind, length) = self.token(accept, &text[..end]);
                (Lexeme::Token(TerminalId(kind)), length)
            }
        }
    }

    /// The kind and length of the token that a DFA has accepted with the text `matched`.
    pub(super) fn token(&self, accept: u16, matched: &str) -> (u16, usize) {
        match self.action(accept) {
            None if accept == NOTHING => (INVALID, matched.len()),
            None => (accept, matched.len()),
            Some(&Action::Keywords(index)) => {
                let keywords = &self.keywords[index];
                let keyword = if self.case.is_ignored {
                    keywords.words.get(&self.case.fold(matched))
                } else {
                    keywords.words.get(matched)
                };
                (keyword.unwrap_or(&keywords.host).0, matched.len())
            }
            Some(Action::Context(parts)) => {
                let splits = &mut vec![[0; 2]; parts.context.states()];
                let length = parts.text.table().split(&parts.context.table(), matched, splits);
                self.token(parts.accept, &matched[..length])
            }
            Some(_) => unreachable!("it is no token, or still to be tested"),
        }
    }

    fn accepted(&self, mut accept: u16, source: &str, end: usize) -> u16 {
        while let Some(&Action::Unless { context, then, otherwise, .. }) = self.action(accept) {
            let follows = self.matcher.program().longest(context, source, end).is_some();
            accept = if follows { otherwise } else { then };
        }
        accept
    }
}

impl Scan for Lexer<'_> {
    type Kind = u16;
    type Context = (Stack, Lines);

    fn scan(
        &self,
        offset: usize,
        (stack, lines): (Stack, Lines),
        wants: &mut Wants<'_>,
    ) -> Token<u16> {
        let mut scan = |newline| self.modes.token(self, stack, offset, newline, wants);
        let Some((indents, layout)) = self.indents.as_ref().zip(self.automaton.layout.as_ref())
        else {
            return scan(None);
        };
        let scan = |ends_line: bool| Some(scan(ends_line.then_some(layout.tokens[0].0)));
        indents.token(lines, stack.is_initial(), scan).expect("the tables find every token")
    }

    fn after(&self, (before, lines): (Stack, Lines), token: Token<u16>) -> (Stack, Lines) {
        let stack = self.modes.after(self, before, token);
        let counts = before.is_initial() && stack.is_initial();
        let Some((indents, layout)) = self.indents.as_ref().zip(self.automaton.layout.as_ref())
        else {
            return (stack, lines);
        };
        (stack, indents.after(lines, counts, layout.roles[usize::from(token.kind)], token))
    }

    fn after_dropped(&self, (stack, lines): (Stack, Lines), token: Token<u16>) -> (Stack, Lines) {
        let lines = self.indents.as_ref().map_or(lines, |it| it.after_dropped(lines, token));
        (self.modes.after_dropped(self, stack, token), lines)
    }

    fn fault(&self, (stack, lines): (Stack, Lines), token: Token<u16>) -> Option<Fault> {
        self.modes.fault(self, stack, token).or_else(|| self.indents.as_ref()?.fault(lines, token))
    }

    fn limit_depth(&mut self, depth: usize) {
        self.modes.limit = depth;
        self.indents.iter_mut().for_each(|indents| indents.limit = depth);
    }
}

impl Lexemes for Lexer<'_> {
    type Slots = Vec<u16>;

    fn source(&self) -> &str {
        self.source
    }

    fn vocabulary(&self, mode: u16) -> Vocabulary<'_> {
        self.automaton.vocabularies[self.automaton.modes[usize::from(mode)].vocabulary].borrowed()
    }

    fn machine(&self, machine: usize) -> (Table<'_>, &RefCell<DeadEnds<Vec<u16>>>) {
        (self.automaton.machines[machine].dfa.table(), &self.dead_ends[machine])
    }

    fn skipped_accepts(&self) -> Range<u16> {
        let first = self.automaton.first_action;
        first..first + 1 + self.automaton.comments.len() as u16
    }

    fn settle(&self, accept: u16, start: usize, end: usize) -> Result<(u16, usize), usize> {
        match self.automaton.action(accept) {
            Some(Action::Skip) => Err(end),
            Some(&Action::Comment(index)) => {
                match self.comment_end(&self.automaton.comments[index], end) {
                    Some(end) => Err(end),
                    None => Ok((UNCLOSED, self.source.len())),
                }
            }
            _ => {
                let (kind, length) = self.automaton.token(accept, &self.source[start..end]);
                Ok((kind, start + length))
            }
        }
    }

    fn accepted(&self, accept: u16, end: usize) -> u16 {
        self.automaton.accepted(accept, self.source, end)
    }

    fn irregular(&self, machine: usize, start: usize) -> Option<(u16, usize)> {
        let tokens = &self.automaton.machines[machine].irregular;
        self.automaton.matcher.program().token(tokens, self.source, start)
    }

    fn role(&self, kind: u16) -> Role {
        self.automaton.kinds[usize::from(kind)].role
    }

    fn rank(&self, kind: u16) -> u16 {
        self.automaton.kinds[usize::from(kind)].rank
    }
}

impl Changes for Lexer<'_> {
    fn changes(&self, mode: u16, token: Token<u16>) -> &[Change] {
        let effects = self.automaton.modes[usize::from(mode)].changes.get(&TerminalId(token.kind));
        let is_spelt = |first| self.automaton.matcher.program().spells(first, self.source, token);
        let effect = effects.into_iter().flatten().find(|effect| effect.test.is_none_or(is_spelt));
        effect.map_or(&[], |effect| &effect.changes)
    }

    fn is_pragma(&self, kind: u16) -> bool {
        self.automaton.kinds[usize::from(kind)].is_pragma
    }

    fn joins(&self, mode: u16) -> bool {
        self.automaton.modes[usize::from(mode)].joins
    }

    fn exit(&self, mode: u16, is_at_end: bool) -> Option<u16> {
        let exit = self.automaton.modes[usize::from(mode)].exit?;
        (is_at_end || !exit.is_only_at_end).then_some(exit.terminal.0)
    }
}

impl Lexer<'_> {
    fn comment_end(&self, comment: &Delimiters, at: usize) -> Option<usize> {
        let (source, case) = (self.source, &self.automaton.case);
        let Some(closer) = &comment.closer else {
            let line = source[at..].find(['\n', '\r']).map_or(source.len(), |length| at + length);
            return Some(delimit::line_end(source.as_bytes(), line));
        };
        let after = |at, delimiter| {
            if case.is_ignored {
                Folding(&case.pairs).after(source, at, delimiter)
            } else {
                delimit::after(source, at, delimiter)
            }
        };
        let opener = |at| if comment.nested { after(at, &comment.opener) } else { None };
        delimit::block_end(source.len(), at, |at| at, |at| after(at, closer), opener)
    }
}
