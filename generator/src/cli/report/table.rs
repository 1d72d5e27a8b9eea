//! The LL(1) table: for each choice in each production, the branches that want each token. A grid
//! that would be too large gives way to a list of the cells that are filled.

use std::collections::BTreeMap;

use super::Page;
use super::html::{escape, shorten};
use crate::analysis::Arm;
use crate::check::Model;
use crate::grammar::{Group, Item, Production, Repetition, StateId, Step, TerminalId, TokenSet};

const MOST_CELLS: usize = 60_000;
const LONGEST_LABEL: usize = 36;

const LEGEND: &str = "<p class=\"legend\">A row is a choice, and a cell says which alternative the \
    next token selects; <b>ε</b> skips an option or leaves a loop. \
    <span class=\"cell conflict\">1/2</span> is a conflict, which the first wins; \
    <span class=\"cell guarded\">1/2</span> is settled by a marker or a guard; \
    <span class=\"cell predicted\">1/2</span> looks ahead at run time.</p>\n";

struct Row<'a> {
    production: &'a Production,
    /// Empty for the production's own alternatives.
    label: String,
    /// The name of each branch, and the tokens that it wants.
    branches: Vec<(String, TokenSet)>,
    conflicts: TokenSet,
    /// The tokens on which the parser looks ahead at run time.
    predicted: TokenSet,
}

impl Page<'_> {
    pub(super) fn table(&self) -> String {
        let Some(model) = self.model.filter(|it| !it.grammar.productions.is_empty()) else {
            return String::new();
        };
        let rows = rows(model, &self.predictions);
        let mut columns = TokenSet::default();
        rows.iter().flat_map(|row| &row.branches).for_each(|(_, tokens)| columns.unite(tokens));
        let is_grid = rows.len() * columns.len() <= MOST_CELLS;

        let heading = |token| format!("<th scope=\"col\">{}", self.token_link(model, token));
        let headings = match is_grid {
            true => columns.iter().map(heading).collect(),
            false => "<th scope=\"col\">Alternatives, with their tokens".to_owned(),
        };
        let row = |row: &Row| {
            let name = escape(&row.production.name.text);
            let (class, label) = match row.label.is_empty() {
                // An instance of a template has no card.
                true if !self.numbers.contains_key(row.production.name.text.as_str()) => {
                    ("own", format!("<code>{name}</code>"))
                }
                true => ("own", format!("<a class=\"name\" href=\"#p-{name}\">{name}</a>")),
                false => ("inner", format!("<code>{}</code>", escape(&row.label))),
            };
            let cells = if is_grid { cells(row, &columns) } else { self.filled_cells(model, row) };
            format!(
                "<tr class=\"{class}\" data-words=\"{name}\"><th scope=\"row\">{label}{cells}\n"
            )
        };
        let (class, body) = (if is_grid { "grid" } else { "list" }, rows.iter().map(row));
        format!(
            "{LEGEND}<div class=\"sheet\" tabindex=\"0\"><table class=\"{class}\">\n\
             <thead><tr><td>{headings}</thead>\n<tbody>\n{}</tbody></table></div>\n",
            body.collect::<String>()
        )
    }

    fn filled_cells(&self, model: &Model, row: &Row) -> String {
        let branch = |(name, tokens): &(String, TokenSet)| {
            let class = match (tokens.intersects(&row.conflicts), tokens.intersects(&row.predicted))
            {
                (true, _) => "cell conflict",
                (_, true) => "cell predicted",
                _ => "cell",
            };
            format!(
                "<div><span class=\"{class}\">{name}</span> {}</div>",
                self.token_list(model, tokens)
            )
        };
        format!("<td>{}", row.branches.iter().map(branch).collect::<String>())
    }
}

fn cells(row: &Row, columns: &TokenSet) -> String {
    let mut wanting: BTreeMap<TerminalId, Vec<&str>> = BTreeMap::new();
    for (name, tokens) in &row.branches {
        tokens.iter().for_each(|token| wanting.entry(token).or_default().push(name));
    }
    let cell = |token| match wanting.get(&token).map_or(&[][..], |it| it) {
        [] => "<td>".to_owned(),
        ["ε"] => "<td class=\"exit\">ε".to_owned(),
        [only] => format!("<td class=\"taken\">{only}"),
        several => {
            let class = match (row.conflicts.contains(token), row.predicted.contains(token)) {
                (true, _) => "conflict",
                (_, true) => "predicted",
                _ => "guarded",
            };
            format!("<td class=\"{class}\">{}", several.join("/"))
        }
    };
    columns.iter().map(cell).collect()
}

fn rows<'a>(model: &'a Model, predictions: &[(StateId, Arm)]) -> Vec<Row<'a>> {
    let Model { grammar, analysis, .. } = model;
    let mut conflicts: BTreeMap<StateId, TokenSet> = BTreeMap::new();
    for conflict in &analysis.conflicts {
        conflicts.entry(conflict.choice).or_default().unite(&conflict.tokens);
    }
    let mut predicted: BTreeMap<StateId, TokenSet> = BTreeMap::new();
    for (choice, arm) in predictions {
        predicted.entry(*choice).or_default().unite(&arm.contested);
    }
    let expected = |state| analysis.sets.expected(grammar, state);
    let mut rows = Vec::new();
    for production in &grammar.productions {
        let number =
            |group: &Group, index: usize| (production.position(group, index) + 1).to_string();
        if production.body.choice.is_none() {
            let branches = vec![(number(&production.body, 0), expected(production.entry))];
            rows.push(Row {
                production,
                label: String::new(),
                branches,
                conflicts: TokenSet::default(),
                predicted: TokenSet::default(),
            });
        }
        for group in production.groups() {
            let mut own = production.operators.iter().chain([&production.body]);
            let is_own = own.any(|it| std::ptr::eq(it, group));
            let Some((id, choice)) = group.choice.and_then(|id| Some((id, grammar[id].choice()?)))
            else {
                continue;
            };
            // A guard in mid-sequence chooses nothing.
            if choice.branches.len() == 1 {
                continue;
            }
            let branches = choice.branches.iter().enumerate().map(|(index, branch)| {
                let name = if Some(index) == choice.exit() {
                    "ε".to_owned()
                } else {
                    number(group, index)
                };
                (name, analysis.sets.wanted(grammar, branch))
            });
            let label = match (is_own, choice.exit()) {
                (true, None) => String::new(),
                (true, Some(_)) => format!("after {}", production.name.text),
                (false, _) => shorten(&spell(model, group, true), LONGEST_LABEL),
            };
            let conflicts = conflicts.remove(&id).unwrap_or_default();
            let predicted = predicted.remove(&id).unwrap_or_default();
            rows.push(Row {
                production,
                label,
                branches: branches.collect(),
                conflicts,
                predicted,
            });
        }
    }
    rows
}

/// Without code, and with only the brackets of the groups within it.
fn spell(model: &Model, group: &Group, is_outer: bool) -> String {
    let grammar = &model.grammar;
    let item = |item: &Item| match item {
        Item::Symbol(state, _) => Some(match grammar[*state].step {
            Step::Terminal { terminal, .. } => grammar.lexicon[terminal].spelling(),
            Step::Call { callee, .. } => grammar[callee].name.text.clone(),
            _ => "ANY".to_owned(),
        }),
        Item::Group(inner) => Some(spell(model, inner, false)),
        Item::Action(_) | Item::Scope(_) => None,
    };
    let alternatives = group.alternatives.iter().filter(|_| is_outer).take(LONGEST_LABEL);
    let alternatives =
        alternatives.map(|it| it.items.iter().filter_map(item).collect::<Vec<_>>().join(" "));
    let body =
        if is_outer { alternatives.collect::<Vec<_>>().join(" | ") } else { "…".to_owned() };
    match group.choice.and_then(|id| grammar[id].choice()).map(|choice| choice.repetition) {
        Some(Repetition::Optional) => format!("[ {body} ]"),
        Some(Repetition::Repeated) => format!("{{ {body} }}"),
        _ => format!("( {body} )"),
    }
}
