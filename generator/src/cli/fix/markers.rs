//! Writes a `LOOKAHEAD` wherever a conflict is left that was not found to be ambiguous: with the least
//! k, or else with `ANY`. It only adds words to the text, so it serves any grammar, templates too.

use std::collections::{BTreeMap, BTreeSet};

use crate::check::{self, Checked, Model};
use crate::diagnostic::{Code, has_errors};
use crate::explain::{self, Standing};
use crate::grammar::{Branch, StateId};
use crate::source::{SourceFile, Span};
use crate::syntax::{Alternative, Item, ItemKind, Production, Symbol};

/// How many conflicts are tried one by one, if the markers for all of them bring a new fault.
const MOST_TRIES: usize = 32;

/// How far a marker looks. Where instances of a template differ, the greatest is written.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    Tokens(usize),
    Any,
}

/// Markers, by the text that they replace. For a new one that is empty.
type Markers = BTreeMap<Span, Reach>;

/// Gives the grammar with its markers, and the names of the productions that have got one.
pub fn add(checked: Checked) -> (Checked, BTreeSet<String>) {
    let Some(model) = checked.model.as_ref().filter(|_| !has_errors(&checked.diagnostics)) else {
        return (checked, BTreeSet::new());
    };
    let cures = cures(&checked, model);
    if cures.is_empty() {
        return (checked, BTreeSet::new());
    }
    let mut markers = joined(&cures);
    let mut best = improved(&checked, &checked, &markers);
    if best.is_none() {
        markers.clear();
        for cure in cures.iter().take(MOST_TRIES) {
            let unbounded = cure.keys().map(|&span| (span, Reach::Any)).collect();
            for cure in [cure, &unbounded] {
                let more = joined([&markers, cure]);
                if let Some(better) = improved(&checked, best.as_ref().unwrap_or(&checked), &more) {
                    (markers, best) = (more, Some(better));
                    break;
                }
            }
        }
    }
    let is_marked = |it: &&Production| {
        markers.range(Span::new(it.span.start, 0)..Span::new(it.span.end, 0)).next().is_some()
    };
    let names = productions(&checked).filter(is_marked).map(|it| it.name.text.clone()).collect();
    (best.unwrap_or(checked), names)
}

/// The written productions, and then the templates.
pub fn productions(checked: &Checked) -> impl Iterator<Item = &Production> {
    let templates = checked.syntax.templates.iter().map(|template| &template.production);
    checked.syntax.productions.iter().chain(templates)
}

/// The markers for each conflict, and for each `LOOKAHEAD` that is too short.
fn cures(checked: &Checked, Model { grammar, analysis, .. }: &Model) -> Vec<Markers> {
    let written = alternatives(checked);
    let reach = |least_k: Option<usize>| least_k.map_or(Reach::Any, Reach::Tokens);
    let branches =
        |choice: StateId| &grammar[choice].choice().expect("a conflict is at a choice").branches;

    let mut cures = Vec::new();
    for explanation in explain::explain(grammar, analysis) {
        if explanation.standing != Standing::Open || explanation.ambiguity.is_some() {
            continue;
        }
        let marker = |&(branch, least_k): &(usize, Option<usize>)| {
            let branch: &Branch = &branches(explanation.cause.choice)[branch];
            let alternative =
                written.get(&branch.span.written()).filter(|_| branch.guard.is_none())?;
            let at = start(alternative, branch.level > 0);
            Some((Span::new(at, at), reach(least_k)))
        };
        cures.extend(explanation.cause.needs.iter().map(marker).collect::<Option<Markers>>());
    }
    for short in &analysis.lookaheads.too_short {
        let guard = branches(short.choice)[short.branch].guard.iter();
        cures.push(guard.map(|guard| (guard.span.written(), reach(short.least_k))).collect());
    }
    cures
}

/// By their places in the text.
pub fn alternatives(checked: &Checked) -> BTreeMap<Span, &Alternative> {
    let mut all = BTreeMap::new();
    productions(checked).for_each(|it| index(&it.alternatives, &mut all));
    all
}

/// Enters the alternatives, and all within them, under their places in the text.
fn index<'a>(alternatives: &'a [Alternative], all: &mut BTreeMap<Span, &'a Alternative>) {
    for alternative in alternatives {
        all.insert(alternative.span, alternative);
        for item in &alternative.items {
            match &item.kind {
                ItemKind::Group(_, inner) => index(inner, all),
                ItemKind::Use(used) => used.arguments.iter().for_each(|it| index(it, all)),
                _ => {}
            }
        }
    }
}

/// Where a marker goes: after the words that rank an operator, and after its left operand.
pub fn start(alternative: &Alternative, is_operator: bool) -> usize {
    let ranks = |item: &&Item| match &item.kind {
        ItemKind::Symbol { symbol: Symbol::Name(name), .. } => {
            matches!(name.text.as_str(), "RIGHT" | "NONASSOC" | "SAME")
        }
        _ => false,
    };
    let before = alternative.items.iter().take_while(ranks).count() + usize::from(is_operator);
    alternative.items.get(before).map_or(alternative.span.end, |item| item.span.start)
}

fn joined<'a>(cures: impl IntoIterator<Item = &'a Markers>) -> Markers {
    let mut all = Markers::new();
    for (&span, &reach) in cures.into_iter().flatten() {
        all.entry(span).and_modify(|known| *known = reach.max(*known)).or_insert(reach);
    }
    all
}

/// `base` with `markers`, if that has fewer diagnostics than `rival`, and more of no kind.
fn improved(base: &Checked, rival: &Checked, markers: &Markers) -> Option<Checked> {
    let texts = base.sources.files().iter().map(|file| marked(file, markers)).collect();
    let new = check::check_edited(&base.sources, texts);
    let count =
        |of: &Checked, code: Code| of.diagnostics.iter().filter(|it| it.code == code).count();
    let is_better = new.diagnostics.len() < rival.diagnostics.len()
        && Code::ALL.iter().all(|&code| count(&new, code) <= count(rival, code));
    is_better.then_some(new)
}

/// An action or a comment that stands apart on the marker's line keeps its column if it can.
fn marked(file: &SourceFile, markers: &Markers) -> String {
    let mut text = file.text.clone();
    let own = Span::new(file.base, 0)..Span::new(file.base + text.len() + 1, 0);
    for (&span, reach) in markers.range(own).rev() {
        let mut range = file.range(span);
        let mut marker = match reach {
            Reach::Tokens(k) => format!("LOOKAHEAD({k})"),
            Reach::Any => "LOOKAHEAD(ANY)".to_owned(),
        };
        if range.is_empty() {
            let before = text[..range.start].trim_end_matches(' ');
            if text[range.start..].starts_with("(.") && !before.ends_with('\n') {
                range = before.len()..before.len();
            }
            match text[range.start..].starts_with([' ', '\t', '\n', '.']) {
                true => marker.insert(0, ' '),
                false => marker.push(' '),
            }
        }
        let line = crate::read::lexeme::line(&text[range.end..]);
        if let Some(column) = ["  (.", "  //", "  /*"].iter().filter_map(|it| line.find(it)).min() {
            let spare = column - line[..column].trim_end_matches(' ').len();
            let end = range.end + column;
            text.replace_range(end - spare.min(marker.len().saturating_sub(range.len()))..end, "");
        }
        text.replace_range(range, &marker);
    }
    text
}
