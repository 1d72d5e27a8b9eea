//! Spells `x+`, `x*` and `x?`, which other notations have, as Cocol does.

use crate::source::{Sources, Span};
use crate::syntax::{Grammar, ItemKind, Repetition, walk};

/// In characters. A longer operand is shown as `…`.
const LONGEST: usize = 60;

/// The help for a syntax error at `error`, if that is at such an operator after a part of a production.
pub fn help(error: Span, grammar: &Grammar, sources: &Sources) -> Option<String> {
    let file = sources.file(error);
    let (before, rest) = file.text.split_at(file.range(error).start);
    // The error may instead name what is missing before the operator.
    let operator = rest.trim_start().chars().next().filter(|it| matches!(it, '+' | '*' | '?'))?;
    let end = file.base + before.trim_end().len();

    let templates = grammar.templates.iter().map(|template| &template.production);
    let productions = grammar.productions.iter().chain(templates);
    let near = productions.filter(|it| it.span.start < end && end <= it.span.end);
    let mut items = near.flat_map(|production| walk::items(&production.alternatives));
    let operand = items.find(|item| item.span.end == end)?;

    let whole = spell(operand.span, sources);
    let inner = match &operand.kind {
        ItemKind::Group(Repetition::Once, inner) if operand.field.is_none() => {
            spell(inner[0].span.to(inner[inner.len() - 1].span), sources)
        }
        _ => whole.clone(),
    };
    Some(match operator {
        '+' => format!("one or more is written `{whole} {{ {inner} }}`"),
        '*' => format!("a loop is written `{{ {inner} }}`"),
        _ => format!("an option is written `[ {inner} ]`"),
    })
}

fn spell(span: Span, sources: &Sources) -> String {
    let text = sources.text(span);
    if text.len() > LONGEST || text.contains('\n') { "…".to_owned() } else { text.to_owned() }
}
