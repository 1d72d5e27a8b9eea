//! Reads a grammar of yacc or Bison. Its parser prefers to shift, and so the order of alternatives
//! means nothing there; `order` finds one in which cocors builds the same trees.

mod escapes;
mod order;

use std::collections::{BTreeMap, BTreeSet};

use super::comments::{Comment, Comments};
use super::model::{self, Grammar, Item, Token};
use super::names::Names;
use super::parse::{Node, Parsed};
use super::pattern::Pattern;
use super::{Findings, open_tokens, write};
use crate::diagnostic::Code;
use crate::source::Text;
use order::{Associativity, Choice, Precedence, Precedences, Rule};

pub fn read(parsed: Parsed, start: Option<&str>, findings: &mut Findings) -> Option<Grammar> {
    let Parsed { root, comments } = parsed;
    let heads: Vec<Text> = root.all("Rule").map(|rule| rule.get("name").to_text()).collect();
    let mut written = Vec::new();
    collect_names(&root, &mut written);
    let mut reader = Reader {
        rules: heads.iter().map(|it| it.text.clone()).collect(),
        names: Names::new(written),
        comments,
        findings,
        tokens: Vec::new(),
        terminals: BTreeMap::from([("YYEOF", Item::Name("EOF".to_owned()))]),
        precedences: Precedences::default(),
        level: 0,
        start: None,
    };
    // A declaration may stand after the rules that it bears on.
    root.all("Declaration").for_each(|declaration| reader.declare(declaration));

    let mut grammar = Grammar::default();
    let rules = reader.rules(&root, &mut grammar);
    let start = match (start, &reader.start, heads.first()) {
        (Some(wanted), ..) => reader.findings.start(wanted, &heads)?,
        (None, Some(declared), _) if reader.rules.contains(&declared.text) => declared,
        (None, Some(Text { text, span }), _) => {
            reader.findings.error(Code::Undefined, *span, format!("there is no rule `{text}`"));
            return None;
        }
        (None, None, Some(first)) => first,
        (None, None, None) => {
            reader.findings.error(Code::Syntax, root.get("%%").span, "no rule follows this `%%`");
            return None;
        }
    };
    grammar.start = reader.names.declared(start);
    let Reader { mut tokens, precedences, mut names, .. } = reader;
    grammar.productions = order::productions(rules, &grammar.start.text, &precedences, &mut names);

    // Names such as UMINUS only carry a precedence.
    let leaves = grammar.productions.iter().flat_map(|it| model::leaves(&it.body));
    let used: BTreeSet<&str> = leaves.filter_map(Item::name).collect();
    for token in tokens.extract_if(.., |token| !used.contains(token.name.text.as_str())) {
        grammar.opening.extend(token.before.into_iter().chain(token.after));
    }
    grammar.modes = vec![open_tokens::mode(tokens, &grammar.productions, findings)];
    Some(grammar)
}

struct Reader<'a, 'f> {
    rules: BTreeSet<String>,
    names: Names,
    comments: Comments,
    findings: &'f mut Findings,
    tokens: Vec<Token>,
    /// What each token's name and each alias stands for.
    terminals: BTreeMap<&'a str, Item>,
    precedences: Precedences,
    /// That of the last `%left` or the like. The later, the tighter.
    level: u32,
    start: Option<Text>,
}

impl<'a> Reader<'a, '_> {
    fn declare(&mut self, declaration: &Node<'a>) {
        let associativity = match declaration.children[0].text {
            "%start" => {
                self.start = declaration.find("Symbol").map(Node::to_text);
                return;
            }
            "%token" | "%term" => None,
            "%left" => Some(Associativity::Left),
            // Bison shifts where `%precedence` leaves a conflict.
            "%right" | "%precedence" => Some(Associativity::Right),
            "%nonassoc" | "%binary" => Some(Associativity::None),
            _ => return,
        };
        self.level += 1;
        let parts = declaration.children.iter().filter(|it| it.text != "_");
        let parts: Vec<&Node> =
            parts.filter(|it| matches!(&*it.kind, "Symbol" | "number")).collect();
        for (index, &symbol) in parts.iter().enumerate().filter(|it| it.1.kind == "Symbol") {
            if symbol.find("name").is_some() {
                // `%token LESS_EQUAL 300 "<="`
                let mut rest = parts[index + 1..].iter().copied().peekable();
                let number = rest.next_if(|it| it.kind == "number");
                let alias =
                    rest.next_if(|it| it.find("string").is_some() && associativity.is_none());
                self.token(symbol, number.is_some_and(|it| it.text == "0"), alias);
            }
            if let Some(associativity) = associativity {
                let token = self.symbol(symbol);
                self.precedences.set(&token, Precedence { level: self.level, associativity });
            }
        }
    }

    fn token(&mut self, name: &Node<'a>, is_end: bool, alias: Option<&Node<'a>>) {
        if self.rules.contains(name.text) {
            let message = format!("`{}` is a token, and has a rule too", name.text);
            return self.findings.error(Code::Duplicate, name.span, message);
        }
        let declared = self.names.declared(&name.to_text());
        let item = Item::Name(if is_end { "EOF".to_owned() } else { declared.text.clone() });
        if !self.terminals.contains_key(name.text) {
            self.terminals.insert(name.text, item);
            self.tokens.push(Token::new(declared.clone(), None));
        }
        let Some(alias) = alias else { return };
        self.terminals.insert(alias.text, self.terminals[name.text].clone());
        let text = escapes::decode(alias, self.findings);
        // "<=" is surely the token's text, whereas "number" may as well describe it.
        let is_text = !text.is_empty() && text.chars().all(|it| it.is_ascii_punctuation());
        match self.tokens.iter_mut().rfind(|token| token.name.text == declared.text) {
            Some(token) if is_text => token.body = Some(Pattern::Text(text)),
            Some(token) => token.options = vec![format!("CALLED {}", write::literal(&text))],
            None => {}
        }
    }

    /// Walks the file in order, for the sake of its comments and its host code.
    fn rules(&mut self, root: &Node<'a>, grammar: &mut Grammar) -> Vec<Rule> {
        let (mut rules, mut places) = (Vec::<Rule>::new(), BTreeMap::new());
        grammar.opening = self.comments.before(root.span.start);
        for (node, next) in root.children_and_next() {
            match node.kind.as_str() {
                "Rule" => {
                    let name = self.names.declared(&node.get("name").to_text());
                    let place = *places.entry(name.text.clone()).or_insert(rules.len());
                    if place == rules.len() {
                        rules.push(Rule::new(name, Vec::new()));
                    }
                    self.rule(node, next, &mut rules[place]);
                }
                "Declaration" if node.find("Code").is_none() => {
                    self.attach_comments(node, next, &mut grammar.opening);
                }
                "prologue" | "Declaration" => grammar.opening.extend(self.host_code(node, "part")),
                "Epilogue" if !node.text.is_empty() => {
                    grammar.closing.extend(self.host_code(node, "epilogue"));
                }
                _ => {}
            }
        }
        grammar.closing.extend(self.comments.rest());
        rules
    }

    /// Gives the comments around a declaration to its tokens, or else to `others`.
    fn attach_comments(&mut self, declaration: &Node, end: usize, others: &mut Vec<Comment>) {
        for (symbol, next) in declaration.children_and_next() {
            if let Some(token) = self.tokens.iter_mut().find(|it| it.name.span == symbol.span) {
                token.before = self.comments.before(symbol.span.start);
                token.after = self.comments.trailing(symbol.span.end, next.min(end));
            }
        }
        others.extend(self.comments.trailing(declaration.span.end, end));
    }

    fn host_code(&mut self, node: &Node, what: &str) -> Vec<Comment> {
        let mut comments = self.comments.up_to(node.span);
        comments.push(self.findings.host_code(node, what).on_own_line());
        comments
    }

    fn rule(&mut self, node: &Node<'a>, end: usize, rule: &mut Rule) {
        rule.before.extend(self.comments.before(node.span.start));
        for (alternative, next) in node.children_and_next().filter(|it| it.0.kind == "Alternative")
        {
            let mut elements = alternative.all("Element");
            if let Some(error) = elements.find(|it| it.get("Symbol").text == "error") {
                let message = "an alternative with `error` is kept only as a comment";
                self.findings.warning(error.span, message, "cocors repairs errors by itself");
                rule.after.extend(self.comments.up_to(alternative.span));
                rule.after.push(Comment::line(&format!("| {}", alternative.text)));
                continue;
            }
            let mut choice = self.alternative(alternative);
            let comments = match next {
                usize::MAX => self.comments.trailing(alternative.span.end, end),
                _ => self.comments.before(next),
            };
            choice.items.extend(comments.into_iter().map(Item::Comment));
            rule.body.push(choice);
        }
        rule.after.extend(self.comments.trailing(node.span.end, end));
    }

    fn alternative(&mut self, node: &Node<'a>) -> Choice {
        let (mut items, mut last_token, mut stated) = (Vec::new(), None, None);
        for part in &node.children {
            items.extend(self.comments.before(part.span.start).into_iter().map(Item::Comment));
            match part.kind.as_str() {
                "Element" => {
                    let symbol = part.get("Symbol");
                    let item = self.symbol(symbol);
                    if !self.rules.contains(symbol.text) {
                        last_token = Some(item.clone());
                    }
                    items.push(item);
                }
                "Precedence" => {
                    // Bison takes a name that stands only here for a token.
                    let symbol = part.get("Symbol");
                    if symbol.find("name").is_some() {
                        self.token(symbol, false, None);
                    }
                    stated = Some(self.symbol(symbol));
                }
                "Action" => {
                    let what = if part.find("%?").is_some() { "predicate" } else { "action" };
                    self.comments.up_to(part.span);
                    items.push(Item::Comment(self.findings.host_code(part, what)));
                }
                "Hint" if !part.text.starts_with("%expect") => {
                    let message = format!("`{}` is kept only as a comment", part.children[0].text);
                    self.findings.warning(part.span, message, "of two readings the earlier wins");
                    items.push(Item::Comment(Comment::inline(part.text)));
                }
                _ => {}
            }
        }
        let precedence = stated.or(last_token).and_then(|token| self.precedences.get(&token));
        Choice { items, precedence }
    }

    fn symbol(&mut self, symbol: &Node<'a>) -> Item {
        if let Some(terminal) = self.terminals.get(symbol.text) {
            return terminal.clone();
        }
        if symbol.find("name").is_none() {
            let text = escapes::decode(symbol, self.findings);
            if text.is_empty() {
                self.findings.error(Code::EmptyToken, symbol.span, "a token cannot be empty");
            }
            return Item::Literal(text);
        }
        if !self.rules.contains(symbol.text) {
            let message = format!("`{}` has no rule, and is not declared as a token", symbol.text);
            self.findings.error(Code::Undefined, symbol.span, message);
        }
        Item::Name(self.names.get(symbol.text))
    }
}

fn collect_names<'a>(node: &Node<'a>, names: &mut Vec<&'a str>) {
    match node.kind.as_str() {
        "name" => names.push(node.text),
        "Code" | "Tag" | "Epilogue" => {}
        _ => node.children.iter().for_each(|child| collect_names(child, names)),
    }
}
