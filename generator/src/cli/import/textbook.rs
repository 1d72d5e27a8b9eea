//! Reads the five notations of the textbooks, whose grammars give their trees one shape. The first
//! rule is the start, rules with one name are alternatives, and a name without a rule is a literal.

use std::collections::{BTreeMap, BTreeSet};

use super::comments::Comments;
use super::model::{self, Alternative, Declaration, Grammar, Item, Production};
use super::names::Names;
use super::parse::{Node, Parsed};
use super::{Findings, open_tokens};
use crate::diagnostic::Code;
use crate::source::{Span, Text};
use crate::syntax::Repetition;

/// A range has a literal for each of its characters, and `3 * a` has three copies.
const MOST_COPIES: usize = 1000;

pub fn read(parsed: Parsed, start: Option<&str>, findings: &mut Findings) -> Option<Grammar> {
    let Parsed { root, comments } = parsed;
    let heads: Vec<Text> = root.all("Rule").map(|rule| name(rule.get("name"))).collect();
    let start = match start {
        None => &heads[0],
        Some(wanted) => findings.start(wanted.trim_matches(['<', '>']), &heads)?,
    };
    let names = Names::new(heads.iter().map(|it| it.text.as_str()));
    let mut grammar = Grammar { start: names.declared(start), ..Grammar::default() };
    let mut reader = Reader {
        rules: heads.iter().map(|it| it.text.clone()).collect(),
        has_bare_terminals: matches!(root.kind.as_str(), "Bnf" | "Arrows"),
        classes: Vec::new(),
        names,
        comments,
        findings,
    };

    let mut places = BTreeMap::new();
    for ((rule, next), head) in root.children_and_next().zip(&heads) {
        let before = reader.comments.before(rule.span.start);
        let mut alternatives = reader.choice(rule);
        let after = reader.comments.trailing(rule.span.end, next);
        let place = *places.entry(&head.text).or_insert(grammar.productions.len());
        if let Some(known) = grammar.productions.get_mut(place) {
            let between = std::mem::replace(&mut known.after, after).into_iter().chain(before);
            known.body.last_mut().expect("an alternative").extend(between.map(Item::Comment));
            known.body.append(&mut alternatives);
        } else {
            let production = Production::new(reader.names.declared(head), alternatives);
            grammar.productions.push(Declaration { before, after, ..production });
        }
    }
    grammar.closing = reader.comments.rest();
    let tokens = reader.classes.into_iter().map(|(_, name)| Declaration::new(name, None));
    grammar.modes = vec![open_tokens::mode(tokens.collect(), &grammar.productions, findings)];
    Some(grammar)
}

struct Reader<'a> {
    rules: BTreeSet<String>,
    has_bare_terminals: bool,
    /// The Inger book's token classes, as written and as declared.
    classes: Vec<(String, Text)>,
    names: Names,
    comments: Comments,
    findings: &'a mut Findings,
}

impl Reader<'_> {
    fn choice(&mut self, node: &Node) -> Vec<Alternative> {
        let sequences: Vec<_> =
            node.children_and_next().filter(|it| it.0.kind == "Sequence").collect();
        let mut alternatives: Vec<Alternative> = Vec::new();
        for (index, &(sequence, next)) in sequences.iter().enumerate() {
            let neighbour = |index: usize| self.character(&symbols(sequences.get(index)?.0));
            let range = match symbols(sequence)[..] {
                // `"A" | ... | "Z"`
                [dots] if dots.kind == "Ellipsis" => {
                    let ends = neighbour(index.wrapping_sub(1)).zip(neighbour(index + 1));
                    ends.and_then(|(first, last)| {
                        Some((first..last).skip(1)).filter(|_| first < last)
                    })
                    .map(Iterator::collect::<Vec<char>>)
                }
                // `"A" ... "Z"`
                [first, dots, last] if dots.kind == "Ellipsis" && !self.has_bare_terminals => {
                    let ends = self.character(&[first]).zip(self.character(&[last]));
                    ends.filter(|(first, last)| first < last).map(|it| (it.0..=it.1).collect())
                }
                _ => None,
            };
            match range {
                Some(range) if range.len() > MOST_COPIES => self.too_many(sequence.span),
                Some(range) => {
                    alternatives.extend(range.into_iter().map(|it| vec![Item::Literal(it.into())]))
                }
                None => alternatives.push(self.sequence(sequence)),
            }
            // Without an end mark, what follows the last alternative is the next rule's.
            if let Some(last) = alternatives.last_mut().filter(|_| next < usize::MAX) {
                last.extend(self.comments.before(next).into_iter().map(Item::Comment));
            }
        }
        if alternatives.is_empty() { vec![Vec::new()] } else { alternatives }
    }

    /// The character, if `symbols` are one terminal of one character.
    fn character(&self, symbols: &[&Node]) -> Option<char> {
        match symbols {
            [only] if only.kind == "literal" => unquoted(only.text).parse().ok(),
            [only] if !self.rules.contains(only.text) => only.text.parse().ok(),
            _ => None,
        }
    }

    fn sequence(&mut self, node: &Node) -> Alternative {
        if let [only] = symbols(node)[..] {
            self.warn_of_empty(name(only));
        }
        let mut items = Vec::new();
        for child in &node.children {
            items.extend(self.comments.before(child.span.start).into_iter().map(Item::Comment));
            items.extend(self.factor(child));
        }
        items
    }

    /// Other books write these for the empty alternative, but they may as well be terminals.
    fn warn_of_empty(&mut self, Text { text, span }: Text) {
        let words = ["λ", "Λ", "empty", "eps", "epsilon", "lambda"];
        if words.contains(&text.as_str()) && !self.rules.contains(&text) {
            let message = format!("`{text}` has no rule, and is read as a terminal");
            self.findings.warning(span, message, "write `ε`, or nothing, for an empty alternative");
        }
    }

    fn factor(&mut self, node: &Node) -> Vec<Item> {
        let literal = |text: &str| vec![Item::Literal(text.to_owned())];
        match node.kind.as_str() {
            "name" => self.symbol(node),
            "class" => vec![Item::Name(self.class(name(node)))],
            "literal" if !unquoted(node.text).is_empty() => literal(unquoted(node.text)),
            "word" | "signs" | "->" | "-->" => literal(node.text),
            "Ellipsis" if self.has_bare_terminals => literal(node.text),
            "Group" => model::group(self.choice(node)),
            "Option" => vec![Item::Group(Repetition::Optional, self.choice(node))],
            "Loop" => vec![Item::Group(Repetition::Repeated, self.choice(node))],
            "Factor" => self.repeated(node),
            "Ellipsis" => {
                let message = "a range runs upwards between two characters: `\"A\" | ... | \"Z\"`";
                self.findings.error(Code::Syntax, node.span, message);
                Vec::new()
            }
            "special" => {
                self.findings.no_counterpart(node.span, "a special sequence", "write it as a rule");
                Vec::new()
            }
            "Exception" => {
                self.findings.no_counterpart(node.span, "an exception", "list what remains");
                Vec::new()
            }
            _ => Vec::new(),
        }
    }

    /// The BSI's `3 * a`.
    fn repeated(&mut self, factor: &Node) -> Vec<Item> {
        let items = self.factor(factor.children.last().expect("a factor has a symbol"));
        let count = factor.find("number").map_or(1, |it| it.text.parse().unwrap_or(usize::MAX));
        let size = model::leaves(std::slice::from_ref(&items)).len().max(1);
        if count > 1 && count.saturating_mul(size) > MOST_COPIES {
            self.too_many(factor.span);
            return items;
        }
        vec![items; count].concat()
    }

    fn symbol(&mut self, node: &Node) -> Vec<Item> {
        let Text { text, span } = name(node);
        let item = |text: &str| match self.rules.contains(text) {
            true => Item::Name(self.names.get(text)),
            false => Item::Literal(text.to_owned()),
        };
        if self.rules.contains(&text) || !self.has_bare_terminals || node.text.starts_with('<') {
            return vec![item(&text)];
        }
        // `E-T` is no name, unless it has a rule.
        if text.split('-').any(|part| self.rules.contains(part)) {
            let parts = text.split('-').flat_map(|it| [Item::Literal("-".to_owned()), item(it)]);
            return parts.skip(1).collect();
        }
        let items = vec![item(&text)];
        if text.chars().any(|it| it.is_uppercase() && self.rules.contains(&it.to_string()))
            && (text.chars().count() < 5 || !text.chars().all(char::is_uppercase))
        {
            let message =
                format!("`{text}` is read as one terminal, though it holds a rule's name");
            self.findings.warning(span, message, "put blanks between the symbols");
        }
        items
    }

    fn class(&mut self, written: Text) -> String {
        if let Some((_, name)) = self.classes.iter().find(|it| it.0 == written.text) {
            return name.text.clone();
        }
        let name = self.names.fresh(&written.text);
        self.classes.push((written.text, Text { text: name.clone(), span: written.span }));
        name
    }

    fn too_many(&mut self, span: Span) {
        let message =
            format!("this stands for more than {MOST_COPIES} symbols, which is the limit");
        self.findings.error(Code::Limit, span, message);
    }
}

/// The symbols of a sequence, which in the BSI's notation stand in factors.
fn symbols<'n, 'a>(sequence: &'n Node<'a>) -> Vec<&'n Node<'a>> {
    let children = sequence.children.iter().filter(|it| it.kind != ",");
    children
        .map(|child| match &child.children[..] {
            [only] if child.kind == "Factor" => only,
            _ => child,
        })
        .collect()
}

/// Without angle brackets, and with one blank between its words.
fn name(node: &Node) -> Text {
    let words: Vec<&str> = node.text.trim_matches(['<', '>']).split_whitespace().collect();
    Text { text: words.join(" "), span: node.span }
}

fn unquoted(literal: &str) -> &str {
    if literal == "\"\"\"\"" {
        return "\"";
    }
    let mut characters = literal.chars();
    characters.next();
    characters.next_back();
    characters.as_str()
}
