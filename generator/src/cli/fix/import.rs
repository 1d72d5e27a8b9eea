//! Turns the productions of a checked grammar into rules, and notes what stays true of the grammar
//! under every rewrite. The grammar has no errors but for left recursion.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::spacing;
use super::tree::{self, Alternative, Group, Item, Kind, Leaf, Meaning, Rule, Rules};
use crate::check::{Checked, Model};
use crate::emit::{Host, Options};
use crate::grammar::Step;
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
    /// Labels and fields state the shape of the tree, which every rewrite but a `LOOKAHEAD` changes.
    pub keeps_tree: bool,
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
    let rules: Rules = syntax.productions.iter().map(|it| Some(importer.rule(it))).collect();
    syntax.items.iter().for_each(|items| drop(importer.host.items(items)));

    let entries: Vec<usize> = grammar.entries.iter().map(|it| it.production.index()).collect();
    let reachable = tree::closure(entries.clone(), |it| tree::rule(&rules, it).callees().collect());
    let reachable = BTreeSet::from_iter(reachable);
    let unreachable = (0..rules.len()).filter(|index| !reachable.contains(index));
    let terminals = &grammar.lexicon.terminals;
    let aliases = syntax.names.iter().map(|(name, _)| name.text.clone());
    let setting = Setting {
        pragmas: terminals.iter().map(|terminal| terminal.is_pragma).collect(),
        roots: entries.iter().copied().chain(unreachable).collect(),
        entries,
        token_names: terminals.iter().filter_map(|it| it.name.clone()).chain(aliases).collect(),
        is_rust: importer.host.finish().is_ok(),
        has_pragma_actions: terminals.iter().any(|terminal| terminal.action.is_some()),
        keeps_tree: crate::shape::is_stated(grammar),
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
    fn rule(&mut self, production: &syntax::Production) -> Rc<Rule> {
        let syntax::Production { name, formals, display, locals, alternatives, span, .. } =
            production;
        formals.iter().for_each(|formal| drop(self.host.ty(&formal.ty)));
        locals.iter().for_each(|locals| drop(self.host.statements(locals)));
        let types = formals.iter().flat_map(|formal| [&formal.name, &formal.ty]);
        let header = types.chain(display).chain(locals).fold(name.span, |all, it| all.to(it.span));
        let equals = self.find('=', Span::new(header.end, span.end));
        Rc::new(Rule {
            name: name.text.clone(),
            formals: formals.clone(),
            locals: locals.as_ref().map(|it| it.text.clone()).filter(|it| !it.is_empty()),
            body: self.group(Repetition::Once, alternatives, Span::new(equals, span.end)),
            parent: None,
        })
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
                let opener = match repetition {
                    Repetition::Once => '(',
                    Repetition::Optional => '[',
                    Repetition::Repeated => '{',
                };
                let span = Span::new(self.find(opener, item.span), item.span.end);
                return Item::Group(self.group(*repetition, inner, span));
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
            ItemKind::Label(_) => Kind::Action(String::new()),
            ItemKind::Use(_) | ItemKind::Scope(_) => unreachable!("the grammar has no templates"),
            ItemKind::Sync => Kind::Sync,
            ItemKind::Action(code) => {
                self.host.statements(code);
                Kind::Action(code.text.clone())
            }
            ItemKind::Resolver(condition) => Kind::Resolver(condition.text.clone()),
            ItemKind::Lookahead(k) => Kind::Lookahead(*k),
            ItemKind::LookaheadAny
            | ItemKind::Gap(_)
            | ItemKind::Ahead { .. }
            | ItemKind::Above(_) => Kind::Marker,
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
