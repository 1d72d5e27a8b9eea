//! Rewrites a grammar so that it has fewer conflicts, and no left recursion that is an error. Every
//! production keeps its language, and every sentence runs the same code on the same values.
//!
//! `import` makes a `tree` of the productions. `search` tries `moves` on it, made by `open`, `factor`,
//! `follow` and `recursion` as far as `code` allows, and keeps those that get a better `verdict`
//! on their `shape`. `layout` writes the result into the source, which is then read and checked again.
//! Last, `markers` lets the parser look ahead where conflicts are left.

mod code;
pub mod command;
mod editor;
mod factor;
mod follow;
mod frozen;
mod import;
mod layout;
pub mod markers;
mod moves;
mod open;
mod recursion;
mod search;
mod shape;
mod spacing;
mod tidy;
mod tree;
mod verdict;

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::check::{self, Checked};
use crate::cli::fmt;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::source::{SourceFile, Span};
use crate::syntax::Production;
use import::Setting;
use moves::Method;
use search::{Draft, Search};
use tree::{Item, Kind, Leaf, Rule, Rules};

pub struct Outcome {
    /// The grammar as rewritten, or as it was. Its files are those of the old one, in their order.
    pub checked: Checked,
    pub changes: Vec<Remark>,
    /// Rewrites that would help, but that host code stands in the way of.
    pub advice: Vec<Remark>,
}

pub struct Remark {
    /// The production's name, in the grammar as it was.
    pub span: Span,
    pub production: String,
    pub message: String,
}

pub fn fix(checked: &Checked) -> Outcome {
    // Labels and fields state the shape of the tree, which every rewrite changes.
    let is_stated = checked.model.as_ref().is_some_and(|it| crate::shape::is_stated(&it.grammar));
    let rewritten = if is_stated { None } else { rewrite(checked, |setting| setting) };
    let (grammar, draft, advice) = match rewritten {
        Some(Rewritten { grammar, draft, advice }) => (grammar, Some(draft), advice),
        None => {
            let texts = checked.sources.files().iter().map(|file| file.text.clone()).collect();
            (check::check_edited(&checked.sources, texts), None, Vec::new())
        }
    };
    let (fixed, marked) = markers::add(grammar);
    let changes = changes(checked, draft.as_ref(), &marked);
    Outcome { checked: kept_tidy(checked, fixed), changes, advice }
}

/// A file that `fmt` would have left as it was is such a file afterwards too.
fn kept_tidy(old: &Checked, new: Checked) -> Checked {
    let text = |(old, new): (&SourceFile, &SourceFile)| {
        let was_tidy =
            old.text != new.text && fmt::format(&old.text).is_some_and(|it| it == old.text);
        was_tidy.then(|| fmt::format(&new.text)).flatten().unwrap_or_else(|| new.text.clone())
    };
    let texts: Vec<String> =
        old.sources.files().iter().zip(new.sources.files()).map(text).collect();
    let is_same = new.sources.files().iter().map(|file| &file.text).eq(&texts);
    if is_same { new } else { check::check_edited(&new.sources, texts) }
}

/// Rewrites the left recursion that is an error, and leaves conflicts alone. The grammar has neither
/// labels nor fields.
pub fn make_recursion_direct(checked: &Checked) -> Option<Checked> {
    let adjust = |setting| Setting { leaves_conflicts: true, ..setting };
    rewrite(checked, adjust).map(|rewritten| rewritten.grammar)
}

struct Rewritten {
    grammar: Checked,
    draft: Draft,
    advice: Vec<Remark>,
}

fn rewrite(checked: &Checked, adjust: fn(Setting) -> Setting) -> Option<Rewritten> {
    let model = checked.model.as_ref()?;
    if has_other_errors(checked) {
        return None;
    }
    let (rules, setting) = import::import(checked, model);
    let setting = adjust(setting);
    let (start, draft) = Search::new(&setting).run(rules)?;
    let grammar =
        check::check_edited(&checked.sources, layout::texts(checked, &start.rules, &draft.rules));
    // The search does not see limits, such as that on the depth of brackets, nor into guards.
    if has_other_errors(&grammar) {
        let is_syntax = |it: &Diagnostic| matches!(it.code, Code::Syntax | Code::Undefined);
        assert!(
            !grammar.diagnostics.iter().any(is_syntax),
            "a rewrite is no grammar: {:?}",
            grammar.diagnostics
        );
        return None;
    }
    let model = grammar.model.as_ref().expect("a grammar without syntax errors has a model");
    let (read, _) = import::import(&grammar, model);
    assert_eq!(spell(&read), spell(&draft.rules), "the new text differs from the rewritten rules");
    Some(Rewritten { grammar, advice: advice(checked, &draft, &setting), draft })
}

fn has_other_errors(checked: &Checked) -> bool {
    let mut errors = checked.diagnostics.iter().filter(|it| it.severity == Severity::Error);
    errors.any(|error| error.code != Code::LeftRecursion)
}

fn spell(rules: &Rules) -> BTreeSet<String> {
    tree::each(rules).map(|(_, rule)| definition(rule)).collect()
}

fn definition(rule: &Rule) -> String {
    format!("{} = {}.", rule.name, rule.body.spell())
}

fn remark(production: &Production, message: String) -> Remark {
    Remark { span: production.name.span, production: production.name.text.clone(), message }
}

/// `marked` are the names of the productions that have got a `LOOKAHEAD`.
fn changes(checked: &Checked, draft: Option<&Draft>, marked: &BTreeSet<String>) -> Vec<Remark> {
    let describe = |(index, production): (usize, &Production)| {
        let name = &production.name.text;
        let (mut methods, mut is_marked) = (Vec::new(), marked.contains(name));
        if let Some(draft) = draft.filter(|_| index < checked.syntax.productions.len()) {
            if draft.rules[index].is_none() {
                let message =
                    format!("`{name}` is deleted: its body now stands where it was called");
                return Some(remark(production, message));
            }
            let own =
                draft.methods.range((index, Method::DirectRecursion)..=(index, Method::Recursion));
            methods.extend(own.map(|(_, method)| method.name()));
            let mut parts = tree::each(&draft.rules).filter(|(_, rule)| rule.parent == Some(index));
            is_marked |= parts.any(|(_, rule)| marked.contains(&rule.name));
        }
        methods.extend(is_marked.then_some("`LOOKAHEAD` added"));
        let message = format!("`{name}` is rewritten: {}", methods.join(", "));
        (!methods.is_empty()).then(|| remark(production, message))
    };
    markers::productions(checked).enumerate().filter_map(describe).collect()
}

/// What the search makes of the productions that still have faults, once they are rid of code.
fn advice(checked: &Checked, draft: &Draft, setting: &Setting) -> Vec<Remark> {
    let faults = draft.verdict.faults.iter();
    let (short, unbounded): (Vec<_>, Vec<_>) = faults.partition(|fault| fault.guards.is_some());
    let faulty =
        unbounded.iter().map(|fault| fault.rule).chain(draft.verdict.recursive.iter().copied());
    let faulty: BTreeSet<usize> = faulty.collect();
    if faulty.is_empty() || !tree::each(&draft.rules).any(|(_, rule)| rule.has_code()) {
        return Vec::new();
    }
    let bare = draft.rules.iter().map(|rule| rule.as_deref().map(without_code).map(Rc::new));
    let Some((start, cured)) = Search::new(setting).run(bare.collect()) else { return Vec::new() };
    let written = checked.syntax.productions.len();
    let advise = |(index, rule): (usize, &Rule)| {
        let is_same = start.rules.get(index)?.as_ref()?.body.alternatives == rule.body.alternatives;
        let needs_only_k = !faulty.contains(&index) && short.iter().any(|it| it.rule == index);
        if index >= written || is_same || needs_only_k {
            return None;
        }
        let parts =
            tree::each(&cured.rules).filter(|it| it.0 == index || it.1.parent == Some(index));
        let parts: Vec<String> = parts.map(|(_, rule)| definition(rule)).collect();
        let message = format!(
            "`{}` is left to you, since moving its actions or attributes could change their \
             meaning; without them it would be `{}`",
            rule.name,
            parts.join(" ")
        );
        Some(remark(&checked.syntax.productions[index], message))
    };
    tree::each(&cured.rules).filter_map(advise).collect()
}

fn without_code(rule: &Rule) -> Rule {
    let mut body = rule.body.clone();
    body.for_each(&mut |group| {
        for alternative in &mut group.alternatives {
            alternative.items.retain(|item| !item.is_action());
            for item in &mut alternative.items {
                if let Some(Kind::Symbol { meaning, name, .. }) = item.leaf().map(|leaf| &leaf.kind)
                {
                    *item = Item::from(Leaf::symbol(*meaning, name, Vec::new()));
                }
            }
        }
    });
    Rule { formals: Vec::new(), locals: None, body, ..rule.clone() }
}
