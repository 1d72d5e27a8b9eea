//! The productions that no rewrite may touch or inline, since more than their language is at stake.
//! Each becomes a rule that only says what it reads, which is all that the rewrites of others need.

use std::collections::BTreeSet;

use super::tree::{Alternative, Group, Item, Leaf, Meaning, Rule};
use crate::grammar::{self, Grammar, ProductionId, Step};
use crate::source::Sources;
use crate::syntax::{self, Actual, ItemKind, Repetition};

/// Their numbers. An instance of a template is one, and so is a production that uses a template, has
/// a flag, is an operand after `ABOVE`, skips nothing, or has code that depends on its sequences.
pub fn find(sources: &Sources, syntax: &syntax::Grammar, grammar: &Grammar) -> BTreeSet<usize> {
    let mut frozen: BTreeSet<usize> =
        (syntax.productions.len()..grammar.productions.len()).collect();
    for (index, production) in syntax.productions.iter().enumerate() {
        let asks_span = sources.text(production.span).contains(".span()");
        if production.skips_nothing || asks_span || depends_on_sequences(&production.alternatives) {
            frozen.insert(index);
        }
    }
    for state in &grammar.states {
        let tests_flag =
            state.choice().is_some_and(|it| it.branches.iter().any(|it| it.has_flag()));
        if tests_flag || !state.flags.copied.is_empty() {
            frozen.extend(state.owner.map(ProductionId::index));
        }
        if let Step::Call { callee, level: 1.., .. } = state.step
            && !state.is_last_operand
        {
            frozen.insert(callee.index());
        }
    }
    frozen
}

fn depends_on_sequences(alternatives: &[syntax::Alternative]) -> bool {
    alternatives.iter().flat_map(|alternative| &alternative.items).any(|item| match &item.kind {
        ItemKind::Use(_) => true,
        ItemKind::Group(_, inner) | ItemKind::Ahead { alternatives: inner, .. } => {
            depends_on_sequences(inner)
        }
        ItemKind::Symbol { actuals, .. } => {
            actuals.iter().any(|actual| matches!(actual, Actual::Push(_) | Actual::Some(_)))
        }
        _ => false,
    })
}

pub fn rule(grammar: &Grammar, index: usize) -> Rule {
    let production = &grammar.productions[index];
    let mut body = group(grammar, &production.body);
    if let Some(operators) = &production.operators {
        for mut operator in group(grammar, operators).alternatives {
            let call = Leaf::symbol(Meaning::Call(index), &production.name.text, Vec::new());
            operator.items.insert(0, call.into());
            body.alternatives.push(operator);
        }
    }
    Rule { is_frozen: true, ..Rule::new(production.name.text.clone(), body) }
}

fn group(grammar: &Grammar, resolved: &grammar::Group) -> Group {
    let item = |item: &grammar::Item| match item {
        grammar::Item::Group(inner) => Some(Item::Group(group(grammar, inner))),
        &grammar::Item::Symbol(state, ..) => {
            let (meaning, name) = match grammar[state].step {
                Step::Call { callee, .. } => {
                    (Meaning::Call(callee.index()), grammar[callee].name.text.clone())
                }
                Step::Terminal { terminal, weak, .. } => (
                    Meaning::Token { terminal, is_weak: weak },
                    grammar.lexicon[terminal].spelling(),
                ),
                _ => (Meaning::Any(grammar[state].node?), "ANY".to_owned()),
            };
            Some(Leaf::symbol(meaning, &name, Vec::new()).into())
        }
        _ => None,
    };
    let alternative = |it: &grammar::Alternative| {
        Alternative::from(it.items.iter().filter_map(item).collect::<Vec<_>>())
    };
    let choice = resolved.choice.and_then(|choice| grammar[choice].choice());
    Group {
        id: 0,
        repetition: choice.map_or(Repetition::Once, |choice| choice.repetition),
        alternatives: resolved.alternatives.iter().map(alternative).collect(),
        brackets: None,
        is_touched: false,
    }
}
