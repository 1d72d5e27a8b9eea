//! Finds labels, fields and marks that give no tree. A production has at most one such error, and a
//! place is reported once, however many instances of a template share it.

use super::paths::{Paths, Slot};
use super::{fields, is_stated, labels, makes_node};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::grammar::{Grammar, NodeRule, ProductionId};
use crate::runtime::recorder::MOST_FIELDS;
use crate::sorted::{SortedMap, SortedSet};

pub fn check(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    // An undefined name stands in as a token, which would mislead.
    let has_errors = diagnostics.iter().any(|it| it.severity == Severity::Error);
    if has_errors || !is_stated(grammar) {
        return;
    }
    let mut names = SortedSet::default();
    if let Some(field) = fields(grammar).filter(|it| names.insert(&it.text)).nth(MOST_FIELDS.into())
    {
        let message = format!("the limit is {MOST_FIELDS} names of fields");
        return diagnostics.push(Diagnostic::new(Code::Limit, field.span, message));
    }
    let (paths, mut reported) = (Paths::new(grammar), SortedSet::default());
    let by_production =
        grammar.productions().filter_map(|(id, production)| match production.node {
            NodeRule::Inline => inline_fault(grammar, id),
            _ => missing_label(grammar, &paths, id).or_else(|| twin_fields(grammar, &paths, id)),
        });
    let reserved = fields(grammar).filter(|field| folded(&field.text) == "node").map(|field| {
        Diagnostic::new(Code::Duplicate, field.span, format!("the name `{}` is taken", field.text))
            .note("each type of a syntax tree has `node`, which gives its plain node")
    });
    diagnostics.extend(by_production.chain(reserved).filter(|it| reported.insert(it.span)));
}

fn inline_fault(grammar: &Grammar, id: ProductionId) -> Option<Diagnostic> {
    let production = &grammar[id];
    let mut operators = production.operators.iter().flat_map(|group| &group.alternatives);
    let (span, lack) = if let Some(label) = labels(production).first() {
        (label.name.span, "to label")
    } else if let Some(field) = operators.find_map(|it| it.operator.as_ref()?.field.as_ref()) {
        (field.span, "to be a left operand")
    } else {
        let entry = grammar.entries.iter().find(|entry| entry.production == id)?;
        (grammar[entry.state].span, "to be the root of a tree")
    };
    let message = format!("`{}` makes no node {lack}", production.name.text);
    let note = "a template and a production marked `INLINE` give their children to the caller";
    Some(Diagnostic::new(Code::Misuse, span, message).note(note))
}

fn missing_label(grammar: &Grammar, paths: &Paths, id: ProductionId) -> Option<Diagnostic> {
    let production = &grammar[id];
    let example = labels(production).first()?.name.span;
    let mut unlabelled = Vec::new();
    for group in production.operators.iter().chain([&production.body]) {
        let choice = group.choice.and_then(|state| grammar[state].choice());
        for (index, alternative) in group.alternatives.iter().enumerate() {
            let ways = paths.alternative(id, alternative);
            if ways.keys().any(|way| way.label.is_none() && makes_node(production, way)) {
                unlabelled.push(
                    choice.map_or(grammar[production.entry].span, |it| it.branches[index].span),
                );
            }
        }
    }
    let message =
        format!("this can be read without a label, but `{}` has labels", production.name.text);
    let help = "end each alternative with `#Name`; in a production marked `COLLAPSE`, one that reads \
                just a node needs none";
    let diagnostic = Diagnostic::new(Code::Misuse, unlabelled.into_iter().min()?, message);
    Some(diagnostic.label(example, "such as this").help(help))
}

/// Two fields of one node whose methods would be called the same.
fn twin_fields(grammar: &Grammar, paths: &Paths, id: ProductionId) -> Option<Diagnostic> {
    let mut seen = SortedMap::default();
    for (way, children) in paths.production(id) {
        for slot in children.keys() {
            let &Slot::Field(name) = slot else { continue };
            let twin = *seen.entry((way.label, folded(name))).or_insert(name);
            if twin == name {
                continue;
            }
            let place = |name: &str| {
                let named = fields(grammar).filter(|field| field.text == name);
                named.min_by_key(|it| (it.span < grammar[id].name.span, it.span))
            };
            let mut both = [place(twin)?, place(name)?];
            both.sort_by_cached_key(|field| field.span);
            let message = format!("the name `{}` is taken", both[1].text);
            let diagnostic = Diagnostic::new(Code::Duplicate, both[1].span, message);
            let note = "fields of one node must differ in more than case and `_`";
            return Some(diagnostic.label(both[0].span, "by this field").note(note));
        }
    }
    None
}

fn folded(name: &str) -> String {
    name.replace('_', "").to_ascii_lowercase()
}
