//! Turns the tree of a `.g4` file into its syntax, and warns of its host code.

use super::literals;
use super::syntax::{Alternative, Atom, Command, Count, DEFAULT_MODE, Element, File, Rule};
use crate::cli::import::Findings;
use crate::cli::import::comments::{Comment, Comments};
use crate::cli::import::parse::{Node, Parsed};
use crate::diagnostic::Code;
use crate::source::Text;

pub fn read(parsed: Parsed, findings: &mut Findings) -> File {
    let mut reader = Reader { comments: parsed.comments, findings };
    let (mut file, mut mode) = (File::default(), DEFAULT_MODE);
    for (node, next) in parsed.root.children_and_next() {
        match node.kind.as_str() {
            "ParserRule" => file.parser_rules.push(reader.rule(node, next, mode)),
            "LexerRule" => file.lexer_rules.push(reader.rule(node, next, mode)),
            "Mode" => {
                mode = node.get("Name").text;
                file.modes
                    .push((reader.comments.before(node.span.end), node.get("Name").to_text()));
            }
            _ => reader.prequel(node, next, &mut file),
        }
    }
    file.closing = reader.comments.rest();
    file
}

struct Reader<'a> {
    comments: Comments,
    findings: &'a mut Findings,
}

impl Reader<'_> {
    /// What stands before the rules.
    fn prequel(&mut self, node: &Node, next: usize, file: &mut File) {
        match node.kind.as_str() {
            "Heading" => {
                file.name = node.get("Name").to_text();
                file.is_lexer = node.find("lexer").is_some();
                file.is_parser = node.find("parser").is_some();
            }
            "Options" => {
                file.ignores_case = ignores_case(node).unwrap_or(file.ignores_case);
                file.vocabulary = option(node, "tokenVocab").or(file.vocabulary.take());
                for option in node.all("Option").filter(|it| it.get("Name").text == "superClass") {
                    file.opening.extend(self.host_code(option, "superclass"));
                }
            }
            "Imports" => {
                let names = node.all("Import").filter_map(|import| import.children.last());
                file.imports.extend(names.map(Node::to_text));
            }
            "Tokens" => file.declared_tokens.extend(node.all("Name").map(Node::to_text)),
            "NamedAction" => file.opening.extend(self.host_code(node, "action")),
            _ => {}
        }
        let comments = self.comments.trailing(node.span.end, next).into_iter();
        file.opening.extend(comments.map(Comment::on_own_line));
    }

    fn rule(&mut self, node: &Node, next: usize, mode: &str) -> Rule {
        let name = node.find("ruleName").unwrap_or_else(|| node.get("tokenName")).to_text();
        let mut before = self.comments.before(name.span.start);
        for part in node.children.iter().take_while(|part| part.kind != ":") {
            match part.kind.as_str() {
                "NamedAction" => before.extend(self.host_code(part, "action")),
                "Arguments" | "Returns" | "Throws" | "Locals" => {
                    before.extend(self.host_code(part, "declaration"));
                }
                _ => {}
            }
        }
        before.extend(self.comments.before(node.get(":").span.start));
        let alternatives = self.alternatives(node);
        let mut after = Vec::new();
        node.all("Handler").for_each(|it| after.extend(self.host_code(it, "handler")));
        after.extend(self.comments.trailing(node.span.end, next));
        Rule {
            before: before.into_iter().map(Comment::on_own_line).collect(),
            name,
            is_fragment: node.find("fragment").is_some(),
            ignores_case: node.all("Options").find_map(ignores_case),
            mode: mode.to_owned(),
            alternatives,
            after,
        }
    }

    fn alternatives(&mut self, node: &Node) -> Vec<Alternative> {
        let parts = node.children_and_next().filter(|(it, _)| it.kind.ends_with("Alternative"));
        parts.map(|(alternative, next)| self.alternative(alternative, next)).collect()
    }

    fn alternative(&mut self, node: &Node, next: usize) -> Alternative {
        let mut alternative = Alternative::default();
        let remark = |comment| Element::new(Atom::Comment(comment), node.span);
        for part in &node.children {
            alternative
                .elements
                .extend(self.comments.before(part.span.start).into_iter().map(remark));
            match part.kind.as_str() {
                "Settings" => {
                    alternative.is_right =
                        option(part, "assoc").is_some_and(|it| it.text == "right");
                }
                "Element" | "LexerElement" => {
                    alternative.elements.push(self.element(part));
                    if let Some(arguments) = part.find("Arguments") {
                        let comment = self.findings.host_code(arguments, "list of arguments");
                        alternative.elements.push(remark(comment));
                    }
                }
                "Action" => {
                    let what = if part.find("?").is_some() { "predicate" } else { "action" };
                    self.comments.up_to(part.span);
                    alternative.elements.push(remark(self.findings.host_code(part, what)));
                }
                "Name" => alternative.label = Some(part.text.to_owned()),
                "Command" => alternative.commands.push(Command {
                    name: command_name(&part.children[0]),
                    argument: part.children.get(2).map(Node::to_text),
                }),
                _ => {}
            }
        }
        alternative.elements.extend(self.comments.before(next).into_iter().map(remark));
        alternative
    }

    fn element(&mut self, node: &Node) -> Element {
        let field = node.find("Name").map(|name| name.text.to_owned());
        let atom = self.atom(&node.children[if field.is_some() { 2 } else { 0 }..]);
        let suffix = node.find("Suffix").map_or(&[][..], |suffix| &suffix.children);
        let count = match suffix.first().map(|it| it.text) {
            None => Count::One,
            Some("?") => Count::Optional,
            Some("*") => Count::Any,
            Some(_) => Count::AtLeastOne,
        };
        Element { field, count, is_lazy: suffix.len() == 2, ..atom }
    }

    /// The atom that `nodes` begin with.
    fn atom(&mut self, nodes: &[Node]) -> Element {
        let (node, mut span) = (&nodes[0], nodes[0].span);
        let atom = match (node.kind.as_str(), &nodes[1..]) {
            ("literal", [dots, last, ..]) if dots.kind == ".." => {
                span = span.to(last.span);
                literals::range(node.text, last.text)
            }
            ("literal", _) => literals::literal(node.text),
            ("set", _) => literals::set(node.text),
            (".", _) => Ok(Atom::Wildcard),
            ("Not" | "LexerNot", _) => Ok(Atom::Not(Box::new(self.atom(&node.children[1..])))),
            ("Block" | "LexerBlock", _) => {
                let code = node.all("NamedAction").flat_map(|it| self.host_code(it, "action"));
                let code: Vec<_> = code.map(|it| Element::new(Atom::Comment(it), span)).collect();
                let mut alternatives = self.alternatives(node);
                alternatives[0].elements.splice(..0, code);
                Ok(Atom::Block(alternatives))
            }
            _ => Ok(Atom::Name(node.text.to_owned())),
        };
        let atom = atom.unwrap_or_else(|fault| {
            match fault {
                literals::Fault::Syntax(message) => {
                    self.findings.error(Code::Syntax, span, message)
                }
                literals::Fault::Property(name) => {
                    let construct = format!("the Unicode property `{name}`");
                    self.findings.no_counterpart(span, &construct, "write its ranges");
                }
            }
            Atom::Wildcard
        });
        Element::new(atom, span)
    }

    /// The code as a comment on lines of its own, after the comments before it.
    fn host_code(&mut self, node: &Node, what: &str) -> Vec<Comment> {
        let mut comments = self.comments.up_to(node.span);
        comments.push(self.findings.host_code(node, what).on_own_line());
        comments
    }
}

/// ANTLR takes `Skip` for `skip`.
fn command_name(node: &Node) -> Text {
    let mut name = node.to_text();
    name.text.get_mut(..1).into_iter().for_each(str::make_ascii_lowercase);
    name
}

fn option(options: &Node, name: &str) -> Option<Text> {
    let option = options.all("Option").find(|option| option.get("Name").text == name)?;
    let value = option.children.get(2..)?.last()?;
    Some(Text { text: value.text.trim_matches(['\'', '"']).to_owned(), span: value.span })
}

fn ignores_case(options: &Node) -> Option<bool> {
    option(options, "caseInsensitive").map(|value| value.text == "true")
}
