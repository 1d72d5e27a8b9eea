//! Parses a file in another notation, with that notation's grammar and the interpreter. It gives the
//! tree and the comments, or else the syntax errors.

use std::path::Path;

use super::comments::Comments;
use super::notation::{Notation, skip_comments};
use crate::check;
use crate::cli::interpret;
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::token::{self, EOF};
use crate::source::{SourceFile, Span, Text};

pub struct Parsed<'a> {
    pub root: Node<'a>,
    pub comments: Comments,
}

pub struct Node<'a> {
    /// The name of its production or its token, or the text of a literal.
    pub kind: String,
    pub span: Span,
    pub text: &'a str,
    pub children: Vec<Node<'a>>,
}

impl<'a> Node<'a> {
    pub fn all(&self, kind: &'static str) -> impl Iterator<Item = &Node<'a>> {
        self.children.iter().filter(move |child| child.kind == kind)
    }

    pub fn find(&self, kind: &'static str) -> Option<&Node<'a>> {
        self.all(kind).next()
    }

    /// The first child of a kind that the notation's grammar demands.
    pub fn get(&self, kind: &'static str) -> &Node<'a> {
        self.find(kind).unwrap_or_else(|| panic!("each {} has a {kind}", self.kind))
    }

    pub fn to_text(&self) -> Text {
        Text { text: self.text.to_owned(), span: self.span }
    }

    /// Each child, with the offset at which the next begins.
    pub fn children_and_next(&self) -> impl Iterator<Item = (&Node<'a>, usize)> {
        let starts = self.children.iter().skip(1).map(|it| it.span.start).chain([usize::MAX]);
        self.children.iter().zip(starts)
    }
}

pub fn parse(notation: Notation, file: &SourceFile) -> Result<Parsed<'_>, Vec<Diagnostic>> {
    let checked = check::analyse(Path::new(""), &notation.grammar());
    let sound = checked.sound().expect("the grammars of the notations have no errors");
    // Comments may open a file even in a notation that has none.
    let has_none = matches!(notation, Notation::Bnf | Notation::Arrows);
    let rules = if has_none { skip_comments(&file.text) } else { &file.text };
    let text = " ".repeat(file.text.len() - rules.len()) + rules;
    let interpret::Outcome { tree, errors, .. } =
        interpret::run(sound, &interpret::tables(sound), &text);
    let locate = |span: token::Span| Span::new(file.base + span.start, file.base + span.end);
    if !errors.is_empty() {
        let errors = errors.into_iter().map(|error| {
            let mut diagnostic = Diagnostic::new(Code::Syntax, locate(error.span), error.message);
            diagnostic.labels.extend(error.labels.into_iter().map(|it| (locate(it.0), it.1)));
            diagnostic.helps.extend(error.help);
            diagnostic
        });
        return Err(errors.collect());
    }

    // `open` is the path from the root to the last node, and `end` is that of the last token.
    let (mut open, mut comments, mut end) = (Vec::new(), Comments::default(), 0);
    for (depth, _, node) in tree.walk() {
        close(&mut open, depth, file);
        let (kind, span) = match node {
            interpret::Node::Production(name, _) => (name.to_owned(), token::Span::new(end, end)),
            interpret::Node::Token(token) if token.kind == EOF => continue,
            interpret::Node::Token(token) => {
                comments.collect(&file.text, end, token.span.start, file.base);
                end = token.span.end;
                let name = &sound.grammar.lexicon.terminals[usize::from(token.kind)].name;
                (name.as_deref().unwrap_or(&file.text[token.span.range()]).to_owned(), token.span)
            }
        };
        open.push(Node { kind, span: locate(span), text: "", children: Vec::new() });
    }
    comments.collect(&file.text, end, file.text.len(), file.base);
    close(&mut open, 1, file);
    Ok(Parsed { root: open.remove(0), comments })
}

/// Hands nodes to their parents until `depth` are left open.
fn close<'a>(open: &mut Vec<Node<'a>>, depth: usize, file: &'a SourceFile) {
    while open.len() > depth {
        let mut node = open.pop().expect("a node is open");
        node.text = &file.text[file.range(node.span)];
        let parent = open.last_mut().expect("the root stays open");
        if !node.text.is_empty() {
            let is_first = parent.span.start == parent.span.end;
            parent.span = if is_first { node.span } else { parent.span.to(node.span) };
        }
        parent.children.push(node);
    }
}
