//! Gathers what each scanner mode has: its own tokens, comments and white space, and those that it
//! takes over with `EXTENDS`.

use regex_syntax::hir::ClassUnicode;

use super::characters::Characters;
use super::names;
use super::patterns::Patterns;
use crate::diagnostic::{Code, Diagnostic, has_errors};
use crate::grammar::{Change, Exit, Mode, Rule, TerminalId};
use crate::source::{Span, Text};
use crate::syntax::{self, ModeChange, Symbol};

const FIRST: &str = "DEFAULT";
/// Each mode may have a DFA of its own.
const LIMIT: usize = 250;

pub struct Modes<'a> {
    /// Until `finish`, each holds only what it declares itself.
    drafts: Vec<Draft<'a>>,
    /// The mode of each declaration. `DEFAULT` may have several.
    declared: Vec<usize>,
}

struct Draft<'a> {
    mode: Mode,
    span: Span,
    skips_nothing: bool,
    base: Option<usize>,
    exceptions: &'a [Symbol],
}

impl<'a> Modes<'a> {
    pub fn new(
        syntax: &'a syntax::Grammar,
        characters: &Characters,
        patterns: &mut Patterns<'a>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Modes<'a> {
        let mut modes =
            Modes { drafts: vec![Draft::new(FIRST, syntax.name.span)], declared: Vec::new() };
        for declaration in &syntax.modes {
            modes.declare(declaration, diagnostics);
        }
        let ignored =
            syntax.modes.iter().zip(&modes.declared).map(|(it, &mode)| (mode, &it.ignored));
        for (mode, sets) in ignored.chain([(0, &syntax.ignored)]) {
            for set in sets {
                modes.drafts[mode].mode.ignored.union(&characters.evaluate(set, diagnostics));
            }
        }
        for draft in modes.drafts.iter_mut().filter(|draft| !draft.skips_nothing) {
            draft.mode.ignored.union(&characters.of(" ".chars()));
        }
        if !syntax.indentations.is_empty() {
            modes.drafts[0].mode.ignored.union(&characters.of(" \t\x0c\r\n".chars()));
        }
        for declaration in &syntax.comments {
            let mode = modes.of(declaration.mode);
            modes.drafts[mode].mode.comments.extend(patterns.comment(declaration));
        }
        modes
    }

    /// The mode of what stands after this declaration.
    pub fn of(&self, declaration: Option<usize>) -> usize {
        declaration.map_or(0, |index| self.declared[index])
    }

    pub fn add(&mut self, mode: usize, rule: Rule) {
        self.drafts[mode].mode.rules.push(rule);
    }

    pub fn add_exit(&mut self, mode: usize, exit: Exit, diagnostics: &mut Vec<Diagnostic>) {
        if let Some(first) = self.drafts[mode].mode.exit.replace(exit) {
            let message = "a mode can have only one empty token";
            let diagnostic = Diagnostic::new(Code::Duplicate, exit.span, message);
            diagnostics.push(diagnostic.label(first.span, "the other one"));
        }
    }

    /// Whether the mode takes over the tokens of `DEFAULT`.
    pub fn extends_first(&self, mode: usize) -> bool {
        std::iter::successors(self.drafts[mode].base, |&base| self.drafts[base].base)
            .any(|it| it == 0)
    }

    pub fn change(&self, change: &ModeChange, diagnostics: &mut Vec<Diagnostic>) -> Option<Change> {
        match change {
            ModeChange::Pop => Some(Change::Pop),
            ModeChange::Push(name) => Some(Change::Push(self.named(name, diagnostics)? as u16)),
            ModeChange::Set(name) => Some(Change::Set(self.named(name, diagnostics)? as u16)),
        }
    }

    /// The modes with all that they have, and in each the rules in the order of their terminals.
    pub fn finish(
        self,
        mut terminal: impl FnMut(&Symbol, &mut Vec<Diagnostic>) -> Option<TerminalId>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<Mode> {
        self.check_used(diagnostics);
        let mut modes: Vec<Mode> = Vec::new();
        for Draft { mut mode, skips_nothing, base, exceptions, .. } in self.drafts {
            if let Some(base) = base.map(|base| &modes[base]) {
                let mut left_out: Vec<_> = mode.rules.iter().map(|rule| rule.terminal).collect();
                left_out.extend(exceptions.iter().filter_map(|it| terminal(it, diagnostics)));
                let inherited = base.rules.iter().filter(|rule| !left_out.contains(&rule.terminal));
                mode.rules.extend(inherited.cloned());
                mode.exit = mode.exit.or(base.exit.filter(|it| !left_out.contains(&it.terminal)));
                if !skips_nothing {
                    mode.ignored.union(&base.ignored);
                    mode.comments.extend(base.comments.iter().cloned());
                }
            }
            mode.rules.sort_by_cached_key(|rule| rule.terminal.index());
            modes.push(mode);
        }
        check_pops(&modes, diagnostics);
        check_exits(&modes, diagnostics);
        modes
    }

    fn declare(
        &mut self,
        declaration: &'a syntax::ModeDeclaration,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let name = &declaration.name;
        let base = declaration.base.as_ref().and_then(|base| self.named(base, diagnostics));
        let index = match self.drafts.iter().position(|draft| draft.mode.name == name.text) {
            Some(0) if base.is_some() => {
                let message = format!("`{FIRST}` is the first mode, and extends none");
                diagnostics.push(Diagnostic::new(Code::Misuse, name.span, message));
                0
            }
            Some(0) => 0,
            Some(index) => {
                diagnostics.push(names::duplicate(name, self.drafts[index].span));
                index
            }
            None if self.drafts.len() == LIMIT => {
                let message = format!("the limit is {LIMIT} modes");
                diagnostics.push(Diagnostic::new(Code::Limit, name.span, message));
                LIMIT - 1
            }
            None => {
                let exceptions = &declaration.exceptions;
                self.drafts.push(Draft { base, exceptions, ..Draft::new(&name.text, name.span) });
                self.drafts.len() - 1
            }
        };
        self.drafts[index].skips_nothing |= declaration.skips_nothing;
        self.declared.push(index);
    }

    fn check_used(&self, diagnostics: &mut Vec<Diagnostic>) {
        let rules = self.drafts.iter().flat_map(|draft| &draft.mode.rules);
        let mut used: Vec<usize> = self.drafts.iter().filter_map(|draft| draft.base).collect();
        let exits = self.drafts.iter().flat_map(|draft| &draft.mode.exit);
        for change in rules.flat_map(|rule| &rule.changes).chain(exits.map(|it| &it.change)) {
            if let Change::Push(mode) | Change::Set(mode) = *change {
                used.push(mode.into());
            }
        }
        for (_, draft) in self.drafts.iter().enumerate().skip(1).filter(|it| !used.contains(&it.0))
        {
            let name = &draft.mode.name;
            let message =
                format!("the tokens of `{name}` can never appear: nothing enters this mode");
            let help = format!(
                "write `PUSH({name})` on a token, or `MODE {FIRST}` to go on with the first mode"
            );
            diagnostics.push(Diagnostic::new(Code::HiddenToken, draft.span, message).help(help));
        }
    }

    fn named(&self, name: &Text, diagnostics: &mut Vec<Diagnostic>) -> Option<usize> {
        let known = || self.drafts.iter().map(|draft| draft.mode.name.as_str());
        let index = known().position(|known| known == name.text);
        if index.is_none() {
            let note =
                format!("the first mode is `{FIRST}`, and a mode extends only an earlier one");
            diagnostics.push(names::undefined(name, "mode", known()).note(note));
        }
        index
    }
}

impl Draft<'_> {
    fn new(name: &str, span: Span) -> Self {
        let (name, ignored) = (name.to_owned(), ClassUnicode::empty());
        let mode = Mode { name, rules: Vec::new(), comments: Vec::new(), ignored, exit: None };
        Draft { mode, span, skips_nothing: false, base: None, exceptions: &[] }
    }
}

/// Reports a `POP` that can only pop the last mode.
fn check_pops(modes: &[Mode], diagnostics: &mut Vec<Diagnostic>) {
    let rules = || modes.iter().flat_map(|mode| &mode.rules);
    let pushes = |rule: &Rule| rule.changes.iter().any(|it| matches!(it, Change::Push(_)));
    let pops = rules().find(|rule| rule.changes.contains(&Change::Pop));
    if let Some(rule) = pops.filter(|_| !rules().any(pushes) && !has_errors(diagnostics)) {
        let message = "this token pops the last mode, since no token pushes one";
        let help =
            "write `PUSH(Mode)` on the token that enters the mode, or leave it with `SET(DEFAULT)`";
        diagnostics.push(Diagnostic::new(Code::Misuse, rule.span, message).help(help));
    }
}

/// An empty token reads nothing, so scanning must not come round to it again.
fn check_exits(modes: &[Mode], diagnostics: &mut Vec<Diagnostic>) {
    let next = |&index: &usize| match modes[index].exit?.change {
        Change::Set(mode) => Some(usize::from(mode)),
        _ => None,
    };
    for (index, mode) in modes.iter().enumerate() {
        let Some(exit) = mode.exit else { continue };
        if let Some(rule) = mode.rules.iter().find(|rule| rule.terminal == exit.terminal) {
            let message = "an empty token cannot have a pattern too in the same mode";
            let diagnostic = Diagnostic::new(Code::Duplicate, exit.span, message);
            diagnostics.push(diagnostic.label(rule.span, "it has one here"));
        }
        if std::iter::successors(next(&index), next).take(modes.len()).any(|it| it == index) {
            let message = format!("this empty token leads back to `{}` for ever", mode.name);
            diagnostics.push(Diagnostic::new(Code::EmptyToken, exit.span, message));
        }
    }
}
