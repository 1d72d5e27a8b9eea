//! Turns the productions of a checked grammar into rules, and notes what stays true of the grammar
//! under every rewrite. The grammar has no errors but for left recursion.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::tree::{self, Alternative, Group, Item, Kind, Leaf, Meaning, Rule, Rules};
use super::{frozen, spacing};
use crate::check::{Checked, Model};
use crate::emit::{Host, Options};
use crate::grammar::Step;
use crate::read::lexeme::lexemes;
use crate::source::{Sources, Span};
use crate::syntax::{self, ItemKind, NodeId, Repetition, Symbol};

pub struct Setting {
    /// By terminal: whether it is a pragma.
    pub pragmas: Vec<bool>,
    /// The start symbol, then the `ENTRY` symbols.
    pub entries: Vec<usize>,
    /// The productions that stay, whether or not anything calls them.
    pub roots: Vec<usize>,
    /// The names that a new production cannot have.
    pub token_names: Vec<String>,
    /// Nothing is known of the code in another language, so that is never moved or added to.
    pub is_rust: bool,
    /// Whether reading a token can run an action.
    pub has_pragma_actions: bool,
    /// The productions that have a conflict. Others may seem to have one, for want of their guards.
    pub contested: BTreeSet<usize>,
    /// Whether left recursion is rewritten and nothing else.
    pub leaves_conflicts: bool,
}

pub fn import(checked: &Checked, model: &Model) -> (Rules, Setting) {
    let (Checked { sources, syntax, .. }, grammar) = (checked, &model.grammar);
    let tokens = grammar.states.iter().filter_map(|state| match state.step {
        Step::Terminal { terminal, weak, .. } => {
            Some((state.node?, Meaning::Token { terminal, is_weak: weak }))
        }
        _ => None,
    });
    let names = syntax.productions.iter().map(|production| production.name.text.as_str());
    let mut importer = Importer {
        sources,
        host: Host::new(sources, Options::default()),
        tokens: tokens.collect(),
        numbers: names.zip(0..).collect(),
    };
    let frozen = frozen::find(sources, syntax, grammar);
    let rule = |index: usize| match frozen.contains(&index) {
        true => frozen::rule(grammar, index),
        false => importer.rule(&syntax.productions[index]),
    };
    let rules: Rules = (0..grammar.productions.len()).map(rule).map(Rc::new).map(Some).collect();
    syntax.items.iter().for_each(|items| drop(importer.host.items(items)));

    let entries: Vec<usize> = grammar.entries.iter().map(|it| it.production.index()).collect();
    let reachable = tree::closure(entries.clone(), |it| tree::rule(&rules, it).callees().collect());
    let reachable = BTreeSet::from_iter(reachable);
    let unreachable = (0..rules.len()).filter(|index| !reachable.contains(index));
    let in_guards = grammar.states.iter().filter(|state| state.is_in_guard);
    let in_guards = in_guards.filter_map(|state| Some(state.callee()?.index()));
    let words = syntax.templates.iter().flat_map(|it| lexemes(sources.text(it.production.span)));
    let in_templates = words.filter_map(|word| importer.numbers.get(word.text).copied());
    let roots = entries.iter().copied().chain(unreachable).chain(in_guards).chain(in_templates);
    let roots = roots.chain(frozen).collect();
    let too_short = model.analysis.lookaheads.too_short.iter().map(|it| it.choice);
    let contested = model.analysis.conflicts.iter().map(|it| it.choice).chain(too_short);
    let terminals = &grammar.lexicon.terminals;
    let aliases = syntax.names.iter().map(|(name, _)| name.text.clone());
    let setting = Setting {
        pragmas: terminals.iter().map(|terminal| terminal.is_pragma).collect(),
        roots,
        entries,
        token_names: terminals.iter().filter_map(|it| it.name.clone()).chain(aliases).collect(),
        is_rust: importer.host.finish().is_ok(),
        has_pragma_actions: terminals.iter().any(|terminal| terminal.action.is_some()),
        contested: contested.filter_map(|choice| Some(grammar[choice].owner?.index())).collect(),
        leaves_conflicts: false,
    };
    (rules, setting)
}

struct Importer<'a> {
    sources: &'a Sources,
    /// It is shown all code, to find whether that is Rust.
    host: Host<'a>,
    tokens: BTreeMap<NodeId, Meaning>,
    numbers: BTreeMap<&'a str, usize>,
}

impl Importer<'_> {
    fn rule(&mut self, production: &syntax::Production) -> Rule {
        let syntax::Production { name, formals, display, locals, alternatives, span, .. } =
            production;
        formals.iter().for_each(|formal| drop(self.host.ty(&formal.ty)));
        locals.iter().for_each(|locals| drop(self.host.statements(locals)));
        let types = formals.iter().flat_map(|formal| [&formal.name, &formal.ty]);
        let header = types.chain(display).chain(locals).fold(name.span, |all, it| all.to(it.span));
        let equals = self.find('=', Span::new(header.end, span.end));
        Rule {
            name: name.text.clone(),
            formals: formals.clone(),
            locals: locals.as_ref().map(|it| it.text.clone()).filter(|it| !it.is_empty()),
            body: self.group(Repetition::Once, alternatives, Span::new(equals, span.end)),
            parent: None,
            looks_ahead: production.looks_ahead,
            is_frozen: false,
        }
    }

    fn group(&self, repetition: Repetition, written: &[syntax::Alternative], span: Span) -> Group {
        let (mut alternatives, mut end) = (Vec::new(), None);
        for alternative in written {
            let bar = end.map(|end| self.find('|', Span::new(end, span.end)));
            end = Some(alternative.span.end);
            let items = alternative.items.iter().map(|item| self.item(item)).collect();
            alternatives.push(Alternative { items, bar: bar.or(Some(span.start)) });
        }
        let brackets = Some((span.start, span.end - 1));
        Group { id: 0, repetition, alternatives, brackets, is_touched: false }
    }

    fn item(&self, item: &syntax::Item) -> Item {
        let start = item.span.start;
        let kind = match &item.kind {
            ItemKind::Group(repetition, inner) => {
                return Item::Group(self.group(*repetition, inner, item.span));
            }
            ItemKind::Symbol { symbol, actuals, .. } => {
                let call = match symbol {
                    Symbol::Name(name) => self.numbers.get(name.text.as_str()).copied(),
                    Symbol::Literal(_) => None,
                };
                let name = self.sources.text(Span::new(start, symbol.span().end)).to_owned();
                match call.map(Meaning::Call).or(self.tokens.get(&item.id).copied()) {
                    Some(meaning) => Kind::Symbol { meaning, name, actuals: actuals.clone() },
                    None => Kind::Marker,
                }
            }
            ItemKind::Any => {
                let name = "ANY".to_owned();
                Kind::Symbol { meaning: Meaning::Any(item.id), name, actuals: Vec::new() }
            }
            ItemKind::Sync => Kind::Sync,
            ItemKind::Action(code) => {
                self.host.statements(code);
                Kind::Action(code.text.clone())
            }
            ItemKind::Resolver(condition) => Kind::Resolver(condition.text.clone()),
            ItemKind::Lookahead(k) => Kind::Lookahead(Some(*k)),
            ItemKind::LookaheadAny => Kind::Lookahead(None),
            ItemKind::Gap(_) | ItemKind::Ahead { .. } | ItemKind::Above(_) => Kind::Condition,
            _ => unreachable!("labels rule rewrites out, and a template freezes its user"),
        };
        Leaf { kind, text: self.sources.text(item.span).to_owned(), origin: Some(start) }.into()
    }

    /// The offset of the first `mark` that is in no comment.
    fn find(&self, mark: char, span: Span) -> usize {
        let (text, mut at) = (self.sources.text(span), 0);
        while let Some(next) = text[at..].chars().next().filter(|&next| next != mark) {
            at += spacing::comment(&text[at..]).unwrap_or(next.len_utf8());
        }
        span.start + at
    }
}
