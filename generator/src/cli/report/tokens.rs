//! The tokens: a card with a diagram for each class, a list of the literals, and the character sets.

use std::collections::BTreeMap;

use super::html::{badge, escape, shorten};
use super::productions::symbols;
use super::{Page, diagram};
use crate::check::Model;
use crate::grammar::{Terminal, TerminalId};
use crate::syntax::{BasicSet, SetDeclaration, Sign};

const LONGEST_SAMPLE: usize = 60;

/// All but the built-in ones.
pub fn declared(model: &Model) -> impl Iterator<Item = (TerminalId, &Terminal)> {
    model.grammar.lexicon.iter().filter(|(id, _)| *id > TerminalId::UNCLOSED)
}

impl Page<'_> {
    pub(super) fn tokens(&self) -> String {
        let Some(model) = self.model else { return String::new() };
        let syntax = &self.checked.syntax;
        let mut users: BTreeMap<TerminalId, Vec<&str>> = BTreeMap::new();
        for production in &self.productions {
            let items = symbols(&production.alternatives).into_iter();
            for terminal in items.filter_map(|(_, symbol)| self.terminal(symbol)) {
                let users = users.entry(terminal).or_default();
                users.pop_if(|last| *last == production.name.text);
                users.push(&production.name.text);
            }
        }
        let terms =
            syntax.tokens.iter().filter_map(|it| Some((it.symbol.span(), it.terms.as_ref()?)));
        let terms: BTreeMap<_, _> = terms.collect();

        let (mut classes, mut literals) = (String::new(), String::new());
        for (id, terminal) in declared(model) {
            let users = self.production_list(users.get(&id).map_or(&[], |it| it));
            let (number, name) = (id.0, escape(&terminal.spelling()));
            if let Some(text) = terminal.literal() {
                let text = if terminal.name.is_some() {
                    escape(&format!("{text:?}"))
                } else {
                    String::new()
                };
                literals += &format!(
                    "<div id=\"t-{number}\" data-words=\"{name} {text}\">\
                     <span class=\"token\">{name}</span><span><code>{text}</code> {users}</span></div>\n"
                );
                continue;
            }
            let picture =
                terms.get(&terminal.span).map(|it| diagram::token(&terminal.spelling(), it));
            let badges = [
                terminal.is_pragma.then_some("pragma"),
                terminal.finisher.is_some().then_some("finished by Rust code"),
                picture.is_none().then_some("no definition"),
            ];
            let badges: String = badges.into_iter().flatten().map(|text| badge("", text)).collect();
            let sample = model.automaton.as_ref().and_then(|it| it.shortest_text(id));
            let sample = sample.map_or(String::new(), |text| {
                format!(
                    "<dt>Example</dt><dd><code>{}</code></dd>",
                    escape(&shorten(text, LONGEST_SAMPLE))
                )
            });
            classes += &format!(
                "<article id=\"t-{number}\" data-words=\"{name}\">\n\
                 <h3><a href=\"#t-{number}\">{name}</a>{badges}</h3>\n{}\
                 <dl>{sample}<dt>Used by</dt><dd>{users}</dd></dl>\n</article>\n",
                picture.unwrap_or_default(),
            );
        }
        let sets: String = syntax.sets.iter().map(|set| self.character_set(set)).collect();
        let list = |title: &str, rows: String| match rows.is_empty() {
            true => rows,
            false => format!("<h4>{title}</h4>\n<div class=\"rows\">\n{rows}</div>\n"),
        };
        classes
            + &list("Literals, and where they are used", literals)
            + &list("Character sets", sets)
    }

    fn character_set(&self, SetDeclaration { name, set }: &SetDeclaration) -> String {
        let written = |span| self.checked.sources.text(span);
        let part = |(index, (sign, set)): (usize, &(Sign, BasicSet))| {
            let sign = [" + ", " - "][usize::from(*sign == Sign::Minus)];
            let set = match set {
                BasicSet::Name(text) | BasicSet::Characters(text) => written(text.span).to_owned(),
                BasicSet::Range(first, last) => {
                    format!("{}..{}", written(first.span), written(last.span))
                }
                BasicSet::Property(name) => format!("\\p{{{}}}", name.text),
                BasicSet::Any => "ANY".to_owned(),
            };
            format!("{}{set}", if index > 0 { sign } else { "" })
        };
        let (name, set) =
            (escape(&name.text), set.iter().enumerate().map(part).collect::<String>());
        format!("<div data-words=\"{name}\"><b>{name}</b><code>{}</code></div>\n", escape(&set))
    }
}
