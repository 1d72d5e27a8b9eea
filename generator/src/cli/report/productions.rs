//! The index of the productions, and a card for each: its diagram, its diagnostics, its sets, the
//! productions that use it and its source.

use std::collections::{BTreeMap, BTreeSet};

use super::Page;
use super::diagram::Painter;
use super::html::{badge, escape};
use crate::diagnostic::Severity;
use crate::syntax::{Alternative, Item, ItemKind, NodeRule, Production, Symbol};

/// The symbols of `alternatives`, in the order of the source.
pub fn symbols(alternatives: &[Alternative]) -> Vec<(&Item, &Symbol)> {
    let of = |item| match item {
        item @ &Item { kind: ItemKind::Symbol { ref symbol, .. }, .. } => vec![(item, symbol)],
        Item {
            kind: ItemKind::Group(_, inner) | ItemKind::Ahead { alternatives: inner, .. },
            ..
        } => symbols(inner),
        Item { kind: ItemKind::Use(used), .. } => {
            used.arguments.iter().flat_map(|it| symbols(it)).collect()
        }
        _ => Vec::new(),
    };
    alternatives.iter().flat_map(|alternative| &alternative.items).flat_map(of).collect()
}

/// The names of the templates that `alternatives` use.
fn templates(alternatives: &[Alternative]) -> Vec<&str> {
    let mut names = Vec::new();
    for item in alternatives.iter().flat_map(|alternative| &alternative.items) {
        match &item.kind {
            ItemKind::Group(_, inner) | ItemKind::Ahead { alternatives: inner, .. } => {
                names.extend(templates(inner))
            }
            ItemKind::Use(used) => {
                names.push(used.name.text.as_str());
                names.extend(used.arguments.iter().flat_map(|argument| templates(argument)));
            }
            _ => {}
        }
    }
    names
}

impl Page<'_> {
    pub(super) fn index(&self) -> String {
        let link = |(index, production): (usize, &Production)| {
            let class = self.severity(index).map_or("", Severity::name);
            let (name, words) = (escape(&production.name.text), words(production));
            format!("<a class=\"{class}\" href=\"#p-{name}\" data-words=\"{words}\">{name}</a>\n")
        };
        self.productions.iter().copied().enumerate().map(link).collect()
    }

    pub(super) fn productions(&self) -> String {
        let (productions, painter) = (&self.productions, Painter::new(self));
        let mut users: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for production in productions {
            let names = symbols(&production.alternatives).into_iter().filter_map(|it| match it.1 {
                Symbol::Name(name) if !self.is_parameter(name) => Some(name.text.as_str()),
                _ => None,
            });
            let names = names.chain(templates(&production.alternatives));
            for name in names.collect::<BTreeSet<_>>() {
                users.entry(name).or_default().push(&production.name.text);
            }
        }
        let mut sets = self.sets();

        let card = |(index, production): (usize, &Production)| {
            let Production { name, alternatives, span, .. } = production;
            let is_first = self.numbers[name.text.as_str()] == index;
            let (is_nullable, sets) = sets.remove(name.text.as_str()).unwrap_or_default();
            let users = self.production_list(users.get(name.text.as_str()).map_or(&[], |it| it));
            let diagram = painter.production(&name.text, alternatives);
            let diagnostics: String =
                self.diagnostics[index].iter().map(|&number| self.diagnostic(number)).collect();
            let (badges, words) = (self.badges(production, is_nullable), words(production));
            let (place, name) = (self.place(*span), escape(&name.text));
            let id = if is_first { format!(" id=\"p-{name}\"") } else { String::new() };
            let source = escape(&self.source(production));
            format!(
                "<article{id} data-words=\"{words}\">\n\
                 <h3><a href=\"#p-{name}\">{name}</a>{badges}</h3>\n{diagram}{diagnostics}\
                 <dl>{sets}<dt>Used by</dt><dd>{users}</dd></dl>\n\
                 <details><summary>{place}</summary><pre>{source}</pre></details>\n</article>\n"
            )
        };
        productions.iter().copied().enumerate().map(card).collect()
    }

    /// By name: whether the production is nullable, and its rows for FIRST and FOLLOW.
    fn sets(&self) -> BTreeMap<&str, (bool, String)> {
        let Some(model) = self.model else { return BTreeMap::new() };
        let (grammar, sets) = (&model.grammar, &model.analysis.sets);
        let rows = grammar.productions.iter().zip(sets.textbook_follow(grammar));
        rows.map(|(production, follow)| {
            let first = self.token_list(model, sets.first(production.entry));
            let follow = self.token_list(model, &follow);
            let rows = format!(
                "<dt title=\"The tokens that it can begin with\">FIRST</dt><dd>{first}</dd>\
                 <dt title=\"The tokens that can come after it\">FOLLOW</dt><dd>{follow}</dd>"
            );
            (production.name.text.as_str(), (sets.is_nullable(production.entry), rows))
        })
        .collect()
    }

    fn badges(&self, production: &Production, is_nullable: bool) -> String {
        let (syntax, name) = (&self.checked.syntax, &production.name.text);
        let badges = [
            (syntax.name.text == *name).then_some("start symbol"),
            syntax.entries.iter().any(|entry| entry.text == *name).then_some("entry"),
            syntax
                .templates
                .iter()
                .any(|it| std::ptr::eq(&it.production, production))
                .then_some("template"),
            is_nullable.then_some("can be empty"),
            (production.node == NodeRule::Inline).then_some("makes no node"),
            (production.node == NodeRule::Collapse).then_some("collapses"),
            production.skips_nothing.then_some("skips nothing"),
        ];
        badges.into_iter().flatten().map(|text| badge("", text)).collect()
    }

    /// With the blanks before its first line, so that its columns line up.
    fn source(&self, production: &Production) -> String {
        let file = self.checked.sources.file(production.span);
        let range = file.range(production.span);
        let start = file.text[..range.start].trim_end_matches([' ', '\t']).len();
        file.text[start..range.end].to_owned()
    }

    fn severity(&self, index: usize) -> Option<Severity> {
        self.diagnostics[index]
            .iter()
            .map(|&number| self.checked.diagnostics[number].severity)
            .min()
    }
}

/// What a search finds it by: its name, and its literals.
fn words(production: &Production) -> String {
    let literals = symbols(&production.alternatives).into_iter().filter_map(|it| match it.1 {
        Symbol::Literal(literal) => Some(literal.text.as_str()),
        Symbol::Name(_) => None,
    });
    let words: BTreeSet<&str> = literals.chain([production.name.text.as_str()]).collect();
    escape(&Vec::from_iter(words).join(" "))
}
