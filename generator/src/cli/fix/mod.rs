//! Rewrites a grammar so that it has fewer conflicts, and no left recursion that is an error. Every
//! production keeps its language, and every sentence runs the same code on the same values.
//!
//! `import` makes a `tree` of the productions. `search` tries `moves` on it, made by `open`, `factor`,
//! `follow` and `recursion` as far as `code` allows, and keeps those that get a better `verdict`
//! on their `shape`. `layout` writes the result into the source, which is then read and checked again.

mod code;
pub mod command;
mod editor;
mod encoding;
mod factor;
mod follow;
mod import;
mod layout;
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

pub use encoding::encode_like;

use crate::check::{self, Checked};
use crate::diagnostic::{Code, Severity};
use crate::source::Span;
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
    let texts = || checked.sources.files().iter().map(|file| file.text.clone()).collect();
    rewrite(checked).unwrap_or_else(|| Outcome {
        checked: check::check_edited(&checked.sources, texts()),
        changes: Vec::new(),
        advice: Vec::new(),
    })
}

fn rewrite(checked: &Checked) -> Option<Outcome> {
    if has_other_errors(checked) || !checked.syntax.templates.is_empty() {
        return None;
    }
    let (rules, setting) = import::import(checked, checked.model.as_ref()?);
    let (start, draft) = Search::new(&setting).run(rules)?;
    let fixed =
        check::check_edited(&checked.sources, layout::texts(checked, &start.rules, &draft.rules));
    // The text must say what the search has judged. Only a limit, such as that on the depth of
    // brackets, may stand in the way.
    let mut errors = fixed.diagnostics.iter().filter(|it| it.severity == Severity::Error);
    if errors.any(|error| error.code == Code::Limit) {
        return None;
    }
    assert!(!has_other_errors(&fixed), "a rewrite has brought an error: {:?}", fixed.diagnostics);
    let model = fixed.model.as_ref().expect("a grammar without syntax errors has a model");
    let (read, _) = import::import(&fixed, model);
    assert_eq!(spell(&read), spell(&draft.rules), "the new text differs from the rewritten rules");

    Some(Outcome {
        checked: fixed,
        changes: changes(checked, &draft),
        advice: advice(checked, &draft, &setting),
    })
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

fn remark(checked: &Checked, index: usize, message: String) -> Remark {
    let name = &checked.syntax.productions[index].name;
    Remark { span: name.span, production: name.text.clone(), message }
}

fn changes(checked: &Checked, draft: &Draft) -> Vec<Remark> {
    let describe = |index: usize| {
        let name = &checked.syntax.productions[index].name.text;
        let methods =
            draft.methods.range((index, Method::DirectRecursion)..=(index, Method::Lookahead));
        let methods: Vec<&str> = methods.map(|(_, method)| method.name()).collect();
        let message = match draft.rules[index] {
            None => format!("`{name}` is deleted: its body now stands where it was called"),
            Some(_) if methods.is_empty() => return None,
            Some(_) => format!("`{name}` is rewritten: {}", methods.join(", ")),
        };
        Some(remark(checked, index, message))
    };
    (0..checked.syntax.productions.len()).filter_map(describe).collect()
}

/// What the search makes of the productions that still have faults, once they are rid of code.
fn advice(checked: &Checked, draft: &Draft, setting: &Setting) -> Vec<Remark> {
    let faulty = |draft: &Draft| -> BTreeSet<usize> {
        let faults = draft.verdict.faults.iter().map(|fault| fault.rule);
        faults.chain(draft.verdict.recursive.iter().copied()).collect()
    };
    if faulty(draft).is_empty() || !tree::each(&draft.rules).any(|(_, rule)| rule.has_code()) {
        return Vec::new();
    }
    let bare = draft.rules.iter().map(|rule| rule.as_deref().map(without_code).map(Rc::new));
    let Some((start, cured)) = Search::new(setting).run(bare.collect()) else { return Vec::new() };
    let written = checked.syntax.productions.len();
    let advise = |(index, rule): (usize, &Rule)| {
        let is_same = start.rules.get(index)?.as_ref()?.body.alternatives == rule.body.alternatives;
        if index >= written || is_same {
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
        Some(remark(checked, index, message))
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
    Rule { name: rule.name.clone(), formals: Vec::new(), locals: None, body, parent: rule.parent }
}
