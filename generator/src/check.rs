//! Runs the stages that every command shares, from a grammar's text to all that is known of it.

use std::path::Path;

use crate::analysis::{self, Analysis};
use crate::diagnostic::{Diagnostic, has_errors};
use crate::grammar::Grammar;
use crate::scanner::{self, Automaton};
use crate::selector::{self, Selector};
use crate::source::Sources;
use crate::{explain, read, resolve, syntax};

/// Brackets in a grammar and the Rust in its actions are walked by recursion, within limits.
pub const STACK: usize = 256 << 20;

pub struct Checked {
    pub sources: Sources,
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command reads it"))]
    pub syntax: syntax::Grammar,
    /// In the order of the source.
    pub diagnostics: Vec<Diagnostic>,
    /// `None` if the grammar could not be read.
    pub model: Option<Model>,
}

/// What the stages make of a grammar, which may have errors.
pub struct Model {
    pub grammar: Grammar,
    pub analysis: Analysis,
    /// `None` if the tokens have errors.
    pub automaton: Option<Automaton>,
    pub selector: Selector,
}

/// The model of a grammar without errors.
#[derive(Clone, Copy)]
pub struct Sound<'a> {
    pub sources: &'a Sources,
    pub grammar: &'a Grammar,
    pub analysis: &'a Analysis,
    pub automaton: &'a Automaton,
    pub selector: &'a Selector,
}

/// All checks. `text` is that of the file `path`.
pub fn check(path: &Path, text: &str) -> Checked {
    explained(analyse(path, text))
}

/// All checks of a grammar that was read before, with `texts` for those of its files.
#[cfg(feature = "cli")]
pub fn check_edited(old: &Sources, texts: Vec<String>) -> Checked {
    let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
    let syntax = read::read_edited(old, texts, &mut sources, &mut diagnostics);
    explained(analysed(sources, syntax, diagnostics))
}

/// Adds the reports of conflicts to a grammar that has been analysed.
pub fn explained(mut checked: Checked) -> Checked {
    if let Some(Model { grammar, analysis, automaton, .. }) = &checked.model {
        explain::report(
            &checked.sources,
            grammar,
            analysis,
            automaton.as_ref(),
            &mut checked.diagnostics,
        );
        grammar.expansions.name_uses(&mut checked.diagnostics);
        checked.diagnostics.sort_by_cached_key(|diagnostic| diagnostic.span.start);
    }
    checked
}

/// Like `check`, but conflicts stay in the analysis, neither explained nor reported.
pub fn analyse(path: &Path, text: &str) -> Checked {
    let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
    let syntax = read::read(path, text, &mut sources, &mut diagnostics);
    analysed(sources, syntax, diagnostics)
}

/// A grammar as the reader has repaired it.
#[cfg(feature = "cli")]
pub struct Repaired {
    /// It has a model, and lacks the reader's diagnostics.
    pub checked: Checked,
    pub of_reader: Vec<Diagnostic>,
}

/// Like `analyse`, but it goes on after syntax errors. `unsaved` is what `read_unsaved` takes.
#[cfg(feature = "cli")]
pub fn analyse_repaired(
    path: &Path,
    text: &str,
    unsaved: Vec<(std::path::PathBuf, String)>,
) -> Repaired {
    let (mut sources, mut of_reader) = (Sources::default(), Vec::new());
    let syntax = read::read_unsaved(path, text, unsaved, &mut sources, &mut of_reader);
    Repaired { checked: analysed(sources, syntax, Vec::new()), of_reader }
}

fn analysed(
    sources: Sources,
    syntax: syntax::Grammar,
    mut diagnostics: Vec<Diagnostic>,
) -> Checked {
    // What a repair guessed would only lead to errors that the author has not made.
    let grammar =
        if has_errors(&diagnostics) { None } else { resolve::resolve(&syntax, &mut diagnostics) };
    let model = grammar.map(|grammar| {
        let analysis = analysis::analyse(&grammar, &mut diagnostics);
        let neighbours = analysis::Neighbours::new(&grammar, &analysis.sets);
        let usage = scanner::Usage {
            company: &|token| neighbours.company(token),
            followers: &|token| neighbours.followers(token),
        };
        let automaton = scanner::build(&grammar.lexicon, &usage, &mut diagnostics);
        let selector = selector::build(&syntax.trees, &mut diagnostics);
        Model { grammar, analysis, automaton, selector }
    });
    model.iter().for_each(|model| model.grammar.expansions.name_uses(&mut diagnostics));
    diagnostics.sort_by_cached_key(|diagnostic| diagnostic.span.start);
    Checked { sources, syntax, diagnostics, model }
}

impl Checked {
    pub fn sound(&self) -> Option<Sound<'_>> {
        let Model { grammar, analysis, automaton, selector } = self.model.as_ref()?;
        let sound = Sound {
            sources: &self.sources,
            grammar,
            analysis,
            automaton: automaton.as_ref()?,
            selector,
        };
        (!has_errors(&self.diagnostics)).then_some(sound)
    }
}

/// Runs `work` on a stack that is large enough for any grammar, or else on this one.
pub fn on_large_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, &work) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => work(),
        }
    })
}
