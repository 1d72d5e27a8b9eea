//! Turns ANTLR's parser rules into productions. Both rank operators by their order, so those stay as
//! they are. What Cocol cannot say in place goes into a helper that makes no node, which keeps the trees.

use std::collections::BTreeMap;

use super::first::First;
use super::syntax::{self, Atom, Count, Element, File, Rule};
use super::vocabulary::Vocabulary;
use crate::cli::import::Findings;
use crate::cli::import::comments::Comment;
use crate::cli::import::model::{self, Alternative, Declaration, Item, Production};
use crate::cli::import::names::{self, Names};
use crate::diagnostic::Code;
use crate::source::{Span, Text};
use crate::syntax::Repetition;

/// Cocol writes `a+` as `a { a }`. An `a` of more symbols gets a name.
const LARGEST_COPY: usize = 6;

pub fn convert(
    file: &File,
    vocabulary: &Vocabulary,
    names: &mut Names,
    findings: &mut Findings,
) -> Vec<Production> {
    let rules = file.parser_rules.iter().map(|rule| (rule.name.text.as_str(), rule)).collect();
    let (mut productions, mut any_token) = (Vec::new(), None);
    for rule in &file.parser_rules {
        let mut converter = Converter {
            rule,
            rules: &rules,
            vocabulary,
            names,
            findings,
            any_token: &mut any_token,
            helpers: Vec::new(),
            fields: BTreeMap::new(),
        };
        productions.push(converter.production());
        productions.append(&mut converter.helpers);
    }
    productions.extend(any_token.map(|name| {
        let remark = "Among other alternatives, `ANY` would leave their tokens to them.";
        Declaration {
            before: vec![Comment::line(remark)],
            ..Production::helper(name, vec![vec![Item::Any]])
        }
    }));
    productions
}

struct Converter<'a> {
    rule: &'a Rule,
    rules: &'a BTreeMap<&'a str, &'a Rule>,
    vocabulary: &'a Vocabulary<'a>,
    names: &'a mut Names,
    findings: &'a mut Findings,
    /// The helper for `.`, which all rules share.
    any_token: &'a mut Option<Text>,
    helpers: Vec<Production>,
    /// By the name of its method, the spellings of each field.
    fields: BTreeMap<String, Vec<&'a str>>,
}

impl<'a> Converter<'a> {
    fn production(&mut self) -> Production {
        let Rule { before, name, alternatives, after, .. } = self.rule;
        let is_own = |element: Option<&Element>| {
            element.is_some_and(|it| {
                it.count == Count::One && matches!(&it.atom, Atom::Name(it) if *it == name.text)
            })
        };
        let has_operators = alternatives.iter().any(|it| is_own(it.symbols().next()));
        let labelled = alternatives.iter().filter(|it| it.label.is_some()).count();
        if labelled != 0 && labelled != alternatives.len() {
            let message = format!("only some alternatives of `{}` have a label", name.text);
            self.findings.error(Code::Misuse, name.span, message);
        }

        let (mut body, mut whole) = (Vec::new(), None);
        for alternative in alternatives {
            let mut items = self.sequence(&alternative.elements);
            let is_open = is_own(alternative.symbols().next_back());
            if has_operators && !is_open {
                self.unrank(&mut items, &mut whole);
            }
            if alternative.is_right && is_open && is_own(alternative.symbols().next()) {
                items.insert(0, Item::Marker("RIGHT"));
            }
            if let Some(label) = &alternative.label {
                let end = items.iter().rposition(Item::reads).map_or(0, |last| last + 1);
                items.insert(end, Item::Label(names::allowed(label)));
            }
            body.push(items);
        }
        Declaration {
            before: before.clone(),
            after: after.clone(),
            ..Production::new(self.names.declared(name), body)
        }
    }

    /// For ANTLR only a bare call at the end is an operand. Cocol also ranks one in brackets, as in
    /// `"return" [ expr ]`, so that goes through the helper `whole`.
    fn unrank(&mut self, items: &mut [Item], whole: &mut Option<String>) {
        let own = self.names.get(&self.rule.name.text);
        match items.iter_mut().rfind(|item| item.reads()).map(Item::without_field_mut) {
            Some(Item::Group(Repetition::Once | Repetition::Optional, inner)) => {
                inner.iter_mut().for_each(|items| self.unrank(items, whole));
            }
            Some(Item::Name(name)) if *name == own => {
                let call = vec![vec![Item::Name(own.clone())]];
                name.clone_from(
                    whole.get_or_insert_with(|| self.helper(&format!("whole_{own}"), |_| call)),
                );
            }
            _ => {}
        }
    }

    fn choice(&mut self, alternatives: &'a [syntax::Alternative]) -> Vec<Alternative> {
        alternatives.iter().map(|alternative| self.sequence(&alternative.elements)).collect()
    }

    fn sequence(&mut self, elements: &'a [Element]) -> Alternative {
        (0..elements.len())
            .flat_map(|at| self.element(&elements[at], &elements[at + 1..]))
            .collect()
    }

    fn element(&mut self, element: &'a Element, rest: &'a [Element]) -> Vec<Item> {
        let mut body = self.atom(element);
        if let Some(field) = &element.field {
            let named = match &body[..] {
                [only] if matches!(only[..], [Item::Name(_) | Item::Literal(_)]) => only[0].clone(),
                _ => Item::Group(Repetition::Once, body),
            };
            body = vec![vec![Item::Field(self.field(field), Box::new(named))]];
        }
        let stem = self.rule.name.text.as_str();
        let mut items = Vec::new();
        if element.count == Count::AtLeastOne {
            if model::leaves(&body).len() > LARGEST_COPY {
                body = vec![vec![Item::Name(self.helper(&format!("{stem}_item"), |_| body))]];
            }
            items = model::group(body.clone());
            remove_comments(&mut body);
        }

        // Where the next token shows its end, a non-greedy loop is like any other.
        let first = || First::new(self.rules, self.vocabulary);
        let is_lazy = element.is_lazy && !first().are_apart(&element.atom, rest);
        match (element.count, is_lazy) {
            (Count::One, _) => items.extend(model::group(body)),
            // ANTLR always enters an option that can be empty, and so builds its nodes.
            (Count::Optional, false) if first().can_be_empty(&element.atom) => {
                items.extend(model::group(body));
            }
            (Count::Optional, false) => items.push(Item::Group(Repetition::Optional, body)),
            (Count::Any | Count::AtLeastOne, false) => {
                items.push(Item::Group(Repetition::Repeated, body))
            }
            // Of two ways that fit the earlier is taken, so here the empty one comes first.
            (Count::Optional, true) => {
                items.push(Item::Group(Repetition::Once, [vec![vec![]], body].concat()))
            }
            (Count::Any | Count::AtLeastOne, true) => {
                let rounds = |name: &str| {
                    vec![vec![], [model::group(body), vec![Item::Name(name.to_owned())]].concat()]
                };
                items.push(Item::Name(self.helper(&format!("{stem}_fewest"), rounds)));
            }
        }
        items
    }

    fn atom(&mut self, element: &'a Element) -> Vec<Alternative> {
        let item = match &element.atom {
            Atom::Name(name) if name == "EOF" => Item::Name(name.clone()),
            Atom::Name(name) => {
                if !name.starts_with(char::is_uppercase) && !self.rules.contains_key(name.as_str())
                {
                    self.findings.error(
                        Code::Undefined,
                        element.span,
                        format!("there is no rule `{name}`"),
                    );
                }
                Item::Name(self.names.get(name))
            }
            Atom::Literal(text) => self.vocabulary.literal(text, self.names),
            // What is left of a literal with a surrogate: a choice that has no alternative.
            Atom::Set(_) => Item::Group(Repetition::Once, Vec::new()),
            Atom::Wildcard => self.any_token(element.span),
            Atom::Not(inner) => {
                let excluded = self.atom(inner);
                let is_token = |item: &Item| match item {
                    Item::Name(name) => name.starts_with(char::is_uppercase),
                    _ => matches!(item, Item::Literal(_)),
                };
                if !excluded.iter().all(|it| matches!(model::symbols(it).collect::<Vec<_>>()[..], [only] if is_token(only))) {
                    self.findings.error(Code::Misuse, element.span, "`~` takes single tokens");
                }
                return vec![vec![Item::Not(excluded), self.any_token(element.span)]];
            }
            Atom::Block(alternatives) => return self.choice(alternatives),
            Atom::Comment(comment) => Item::Comment(comment.clone()),
        };
        vec![vec![item]]
    }

    fn any_token(&mut self, span: Span) -> Item {
        let name = self
            .any_token
            .get_or_insert_with(|| Text { text: self.names.fresh("any_token"), span });
        Item::Name(name.text.clone())
    }

    /// `body` gets the helper's own name.
    fn helper(&mut self, wanted: &str, body: impl FnOnce(&str) -> Vec<Alternative>) -> String {
        let name = self.names.fresh(wanted);
        self.helpers.push(Production::helper(
            Text { text: name.clone(), span: self.rule.name.span },
            body(&name),
        ));
        name
    }

    /// `fooBar` and `foo_bar` would be one method, so the later gets a number.
    fn field(&mut self, original: &'a str) -> String {
        let name = names::field(original);
        let spellings = self.fields.entry(name.replace('_', "").to_lowercase()).or_default();
        if !spellings.contains(&original) {
            spellings.push(original);
        }
        match spellings.iter().position(|it| *it == original) {
            Some(later @ 1..) => format!("{name}_{}", later + 1),
            _ => name,
        }
    }
}

fn remove_comments(alternatives: &mut [Alternative]) {
    for items in alternatives {
        items.retain(|item| !matches!(item, Item::Comment(_)));
        for item in items {
            if let Item::Group(_, inner) | Item::Not(inner) = item.without_field_mut() {
                remove_comments(inner);
            }
        }
    }
}
