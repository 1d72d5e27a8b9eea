//! Writes all that is known of a grammar as one HTML page that needs no other file. The grammar may
//! have errors: the page then holds what could be read. Its size is linear in that of the grammar.

mod automaton;
pub mod command;
mod diagram;
mod html;
mod lr;
mod productions;
mod table;
mod tokens;

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::{Arm, Resolvers, Test, decide};
use crate::check::{Checked, Model};
use crate::diagnostic::{Diagnostic, Severity, render};
use crate::grammar::{StateId, Step, TerminalId, TokenSet};
use crate::source::{Span, Text};
use crate::syntax::{Production, Symbol};
use html::{escape, plural};

/// How many tokens and names all lists together may hold; a longer list ends in a count.
const LISTED: usize = 150_000;
/// How many diagnostics are shown in full.
const MOST_DIAGNOSTICS: usize = 500;

/// Nothing is fetched, and the only script is this, which hides what does not hold the words.
const SEARCH: &str = "for (const it of document.querySelectorAll('[data-words]')) \
    it.hidden = !it.dataset.words.toLowerCase().includes(value.trim().toLowerCase())";

/// What the sections share.
struct Page<'a> {
    checked: &'a Checked,
    model: Option<&'a Model>,
    /// The productions and the templates, in the order of the source.
    productions: Vec<&'a Production>,
    /// The first of those of each name.
    numbers: BTreeMap<&'a str, usize>,
    /// The terminal of each name, and of each literal.
    terminals: [BTreeMap<&'a str, TerminalId>; 2],
    /// The arms that look ahead at run time, with their choices.
    predictions: Vec<(StateId, Arm)>,
    /// By production: the numbers of the diagnostics in it.
    diagnostics: Vec<Vec<usize>>,
    longest_list: usize,
}

pub fn page(checked: &Checked) -> String {
    let page = Page::new(checked);
    let sections = [
        ("diagnostics", "Diagnostics", page.diagnostics()),
        ("productions", "Productions", page.productions()),
        ("table", "LL(1) table", page.table()),
        ("lr", "LR verdicts", lr::verdicts(checked)),
        ("tokens", "Tokens", page.tokens()),
        ("scanner", "Scanner", page.automaton()),
    ];
    let sections = || sections.iter().filter(|(_, _, body)| !body.is_empty());
    let links: String =
        sections().map(|(id, title, _)| format!("<a href=\"#{id}\">{title}</a>")).collect();
    let bodies: String = sections()
        .map(|(id, title, body)| {
            format!("<section id=\"{id}\">\n<h2>{title}</h2>\n{body}</section>\n")
        })
        .collect();
    let path = &checked.sources.files()[0].path;
    let file = escape(&path.file_name().unwrap_or_default().to_string_lossy());
    let name = escape(&checked.syntax.name.text);
    let (style, index, summary) = (include_str!("page.css"), page.index(), page.summary());
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<meta name="generator" content="cocors">
<title>{name} · {file}</title>
<style>
{style}</style>
</head>
<body>
<nav>
<div class="tools">
<input id="search" type="search" placeholder="Search" aria-label="Search productions and tokens" oninput="{SEARCH}">
<label title="Light or dark"><input id="theme" type="checkbox" aria-label="Swap light and dark"></label>
</div>
<div class="sections">{links}</div>
<div class="index">
{index}</div>
</nav>
<main>
<header><h1>{name} <small>{file}</small></h1><p>{summary}</p></header>
{bodies}</main>
</body>
</html>
"#
    )
}

impl<'a> Page<'a> {
    fn new(checked: &'a Checked) -> Page<'a> {
        let model = checked.model.as_ref();
        let templates = checked.syntax.templates.iter().map(|template| &template.production);
        let mut productions: Vec<&Production> = checked.syntax.productions.iter().collect();
        if templates.len() > 0 {
            productions.extend(templates);
            productions.sort_by_key(|production| production.span);
        }
        let names = productions.iter().enumerate().rev();

        let starts: BTreeMap<usize, usize> =
            productions.iter().enumerate().map(|(index, it)| (it.span.start, index)).collect();
        let mut diagnostics = vec![Vec::new(); productions.len()];
        for (number, diagnostic) in checked.diagnostics.iter().enumerate().take(MOST_DIAGNOSTICS) {
            if let Some((_, &index)) = starts.range(..=diagnostic.span.start).next_back()
                && diagnostic.span.start < productions[index].span.end
            {
                diagnostics[index].push(number);
            }
        }
        Page {
            checked,
            model,
            numbers: names.map(|(index, it)| (it.name.text.as_str(), index)).collect(),
            terminals: model.map(|model| terminals(&productions, model)).unwrap_or_default(),
            predictions: model.map(predictions).unwrap_or_default(),
            diagnostics,
            longest_list: (LISTED / (3 * productions.len()).max(1)).max(8),
            productions,
        }
    }

    fn terminal(&self, symbol: &Symbol) -> Option<TerminalId> {
        let (Symbol::Name(text) | Symbol::Literal(text)) = symbol;
        let terminals = &self.terminals[usize::from(matches!(symbol, Symbol::Literal(_)))];
        terminals.get(text.text.as_str()).copied()
    }

    /// Whether `name` stands in a template that has a parameter of that name.
    fn is_parameter(&self, name: &Text) -> bool {
        self.checked.syntax.templates.iter().any(|template| {
            (template.production.span.start..template.production.span.end)
                .contains(&name.span.start)
                && template.parameters.iter().any(|parameter| parameter.text == name.text)
        })
    }

    fn summary(&self) -> String {
        let count =
            |severity| self.checked.diagnostics.iter().filter(|it| it.severity == severity).count();
        let mut badges = vec![("", plural(self.checked.syntax.productions.len(), "production"))];
        badges
            .extend(self.model.map(|model| ("", plural(tokens::declared(model).count(), "token"))));
        for severity in [Severity::Error, Severity::Warning].into_iter().filter(|&it| count(it) > 0)
        {
            badges.push((severity.name(), plural(count(severity), severity.name())));
        }
        let looking: BTreeSet<StateId> =
            self.predictions.iter().map(|(choice, _)| *choice).collect();
        if !looking.is_empty() {
            badges.push(("note", format!("lookahead at {}", plural(looking.len(), "choice"))));
        }
        if count(Severity::Error) + count(Severity::Warning) == 0 {
            badges.push(("good", "no conflicts".to_owned()));
        }
        badges.iter().map(|(class, text)| html::badge(class, text)).collect()
    }

    /// One that lies in a production is shown there, and has only a line here.
    fn diagnostics(&self) -> String {
        let mut is_placed = vec![false; MOST_DIAGNOSTICS];
        self.diagnostics.iter().flatten().for_each(|&number| is_placed[number] = true);
        let all = &self.checked.diagnostics;
        let line = |(number, diagnostic): (usize, &Diagnostic)| match is_placed[number] {
            false => self.diagnostic(number),
            true => format!(
                "<a class=\"brief\" href=\"#d-{number}\">{}<span>{}</span><small>{}</small></a>\n",
                html::badge(diagnostic.severity.name(), diagnostic.code.name()),
                html::prose(&diagnostic.message),
                self.place(diagnostic.span),
            ),
        };
        let mut lines: String = all.iter().enumerate().take(MOST_DIAGNOSTICS).map(line).collect();
        if all.len() > MOST_DIAGNOSTICS {
            let more = all.len() - MOST_DIAGNOSTICS;
            lines += &format!("<p>And {more} more, which <code>cocors check</code> prints.</p>\n");
        }
        lines
    }

    /// As the terminal shows it.
    fn diagnostic(&self, number: usize) -> String {
        let diagnostic = &self.checked.diagnostics[number];
        let text = render::annotated(diagnostic, &self.checked.sources, true);
        let (class, text) = (diagnostic.severity.name(), html::styled(text.trim_end()));
        format!("<pre id=\"d-{number}\" class=\"diagnostic {class}\">{text}</pre>\n")
    }

    fn place(&self, span: Span) -> String {
        let file = self.checked.sources.file(span);
        let name = file.path.file_name().unwrap_or_default().to_string_lossy();
        format!("{}:{}", escape(&name), file.position(span).0)
    }

    fn token_link(&self, model: &Model, terminal: TerminalId) -> String {
        let spelling = escape(&model.grammar.lexicon[terminal].spelling());
        match terminal > TerminalId::UNCLOSED {
            true => format!("<a class=\"token\" href=\"#t-{}\">{spelling}</a>", terminal.0),
            false => format!("<span class=\"token\">{spelling}</span>"),
        }
    }

    fn token_list(&self, model: &Model, tokens: &TokenSet) -> String {
        self.list(tokens.len(), tokens.iter().map(|token| self.token_link(model, token)))
    }

    fn production_list(&self, names: &[&str]) -> String {
        let link = |name: &&str| format!("<a class=\"name\" href=\"#p-{0}\">{0}</a>", escape(name));
        self.list(names.len(), names.iter().map(link))
    }

    fn list(&self, length: usize, elements: impl Iterator<Item = String>) -> String {
        let mut shown: Vec<String> = elements.take(self.longest_list).collect();
        if length > shown.len() {
            shown.push(format!("<small>and {} more</small>", length - shown.len()));
        }
        if shown.is_empty() { "<small>nothing</small>".to_owned() } else { shown.join(" ") }
    }
}

/// A guard of single tokens has no states, so what the symbols with states mean is completed from the
/// lexicon.
fn terminals<'a>(
    productions: &[&'a Production],
    model: &'a Model,
) -> [BTreeMap<&'a str, TerminalId>; 2] {
    let (mut names, mut literals) = (BTreeMap::new(), BTreeMap::new());
    for (id, terminal) in model.grammar.lexicon.iter() {
        names.extend(terminal.name.as_deref().map(|name| (name, id)));
        literals.extend(terminal.literal().map(|literal| (literal, id)));
    }
    let by_node = model.grammar.states.iter().filter_map(|state| match state.step {
        Step::Terminal { terminal, .. } => Some((state.node?, terminal)),
        _ => None,
    });
    let by_node: BTreeMap<_, _> = by_node.collect();
    for (item, symbol) in productions.iter().flat_map(|it| productions::symbols(&it.alternatives)) {
        match (symbol, by_node.get(&item.id)) {
            (Symbol::Name(name), Some(&id)) => names.insert(name.text.as_str(), id),
            (Symbol::Literal(literal), Some(&id)) => literals.insert(literal.text.as_str(), id),
            _ => None,
        };
    }
    [names, literals]
}

fn predictions(Model { grammar, analysis, .. }: &Model) -> Vec<(StateId, Arm)> {
    let mut predictions = Vec::new();
    for ((id, state), decision) in
        grammar.states().zip(decide(grammar, analysis, Resolvers::Called))
    {
        let arms = decision.into_iter().flat_map(|decision| decision.arms);
        let arms = arms.filter(|arm| arm.test == Test::Predict && !state.is_in_guard);
        predictions.extend(arms.map(|arm| (id, arm)));
    }
    predictions
}
