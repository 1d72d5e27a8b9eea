//! The tree of a text as ranges of bytes, and what an editor shows of it: the outline, the folds,
//! and the steps in which a selection grows.

use std::collections::BTreeMap;
use std::ops::Range;

use lsp_types::{
    DocumentSymbol, FoldingRange, FoldingRangeKind, Position, SelectionRange, SymbolKind,
};

use crate::check::Sound;
use crate::cli::interpret::{self, Outcome};
use crate::cli::lsp::document::Text;
use crate::cli::lsp::symbol;
use crate::grammar::{Lexicon, TerminalId};
use crate::runtime::scan::Scan;
use crate::runtime::token::EOF;
use crate::tables::Tables;

/// Clients bound the nesting of JSON, some at 128.
const DEEPEST_OUTLINE: usize = 40;
const MOST_SELECTIONS: usize = 100;

/// The first row of which a word is in a node's label or production gives its kind.
const KINDS: &[(&[&str], SymbolKind)] = &[
    (&["method"], SymbolKind::METHOD),
    (&["class"], SymbolKind::CLASS),
    (&["struct", "record"], SymbolKind::STRUCT),
    (&["enum"], SymbolKind::ENUM),
    (&["interface", "trait"], SymbolKind::INTERFACE),
    (&["module", "package", "namespace", "program"], SymbolKind::MODULE),
    (&["fun", "proc", "routine"], SymbolKind::FUNCTION),
    (&["const"], SymbolKind::CONSTANT),
    (&["field", "member", "property"], SymbolKind::FIELD),
    (&["var", "let", "param", "local"], SymbolKind::VARIABLE),
];

pub struct Structure<'a> {
    pub text: &'a Text,
    pub lexicon: &'a Lexicon,
    /// Each before its children. A node that holds nothing but white space has an empty range.
    nodes: Vec<Node<'a>>,
    /// Those that stand in the text, in its order, with the ones that a repair dropped.
    pub tokens: Vec<(TerminalId, Range<usize>)>,
}

struct Node<'a> {
    /// Its label, or else its production. `None` for a token.
    title: Option<&'a str>,
    range: Range<usize>,
    parent: Option<usize>,
    is_name: bool,
    /// Of its children that hold text.
    begins_with_token: bool,
    ends_with_token: bool,
}

impl<'a> Structure<'a> {
    pub fn new(sound: Sound<'a>, tables: &Tables, text: &'a Text) -> Structure<'a> {
        let source = text.as_str();
        let Outcome { tree, errors, .. } = interpret::run(sound, tables, source);
        let (mut nodes, mut tokens, mut open) = (Vec::new(), Vec::new(), Vec::new());
        for (depth, field, node) in tree.walk() {
            open.truncate(depth);
            let (title, range) = match node {
                interpret::Node::Production(name, label) => (Some(label.unwrap_or(name)), 0..0),
                interpret::Node::Token(token)
                    if token.is_invented() || source[token.span.range()].trim().is_empty() =>
                {
                    continue;
                }
                interpret::Node::Token(token) => {
                    tokens.push((TerminalId(token.kind), token.span.range()));
                    (None, token.span.range())
                }
            };
            let (parent, is_name) = (open.last().copied(), field == Some("name"));
            open.push(nodes.len());
            nodes.push(Node {
                title,
                range,
                parent,
                is_name,
                begins_with_token: false,
                ends_with_token: false,
            });
        }
        for index in (0..nodes.len()).rev() {
            let Node { title, ref range, parent: Some(parent), .. } = nodes[index] else {
                continue;
            };
            let (range, parent) = (range.clone(), &mut nodes[parent]);
            if !range.is_empty() {
                if parent.range.is_empty() {
                    (parent.range.end, parent.ends_with_token) = (range.end, title.is_none());
                }
                (parent.range.start, parent.begins_with_token) = (range.start, title.is_none());
            }
        }
        if !errors.is_empty() {
            tokens.extend(dropped(sound, source, &tokens));
            tokens.sort_by_key(|(_, range)| range.start);
        }
        Structure { text, lexicon: &sound.grammar.lexicon, nodes, tokens }
    }

    /// Each line's part of what the scanner skips and is no white space.
    pub fn comments(&self) -> Vec<Range<usize>> {
        let source = self.text.as_str();
        let mut comments = Vec::new();
        for Range { start: mut at, end } in gaps(source, &self.tokens) {
            for line in source[at..end].split_inclusive(['\n', '\r']) {
                let comment =
                    line.trim_start_matches(|it: char| it.is_whitespace() || it == '\u{feff}');
                at += line.len();
                let start = at - comment.len();
                comments
                    .extend((!comment.is_empty()).then(|| start..start + comment.trim_end().len()));
            }
        }
        comments
    }

    /// The nodes that have a field `name`, nested as in the tree.
    pub fn outline(&self) -> Vec<DocumentSymbol> {
        let mut names = BTreeMap::new();
        for node in self.nodes.iter().filter(|node| node.is_name && !node.range.is_empty()) {
            names.entry(node.parent.unwrap_or(0)).or_insert(node.range.clone());
        }
        let mut symbols: Vec<DocumentSymbol> = Vec::new();
        for (index, name) in names {
            let Node { title, range, .. } = &self.nodes[index];
            let title = title.unwrap_or_default();
            let lower = title.to_lowercase();
            let kind =
                KINDS.iter().find(|(words, _)| words.iter().any(|word| lower.contains(word)));
            let text =
                self.text.as_str()[name.clone()].trim_start().lines().next().unwrap_or_default();
            let (whole, own) = (self.text.range(range.clone()), self.text.range(name));
            let mut siblings = &mut symbols;
            for _ in 0..DEEPEST_OUTLINE {
                if siblings.last().is_none_or(|last| last.range.end < whole.end) {
                    break;
                }
                siblings =
                    siblings.last_mut().expect("there is one").children.get_or_insert_default();
            }
            siblings.push(symbol(
                text,
                title,
                kind.map_or(SymbolKind::OBJECT, |it| it.1),
                whole,
                own,
            ));
        }
        symbols
    }

    /// For each line, the innermost node that begins there and goes on below. A mere list of
    /// statements has no fold: a node must go on with a deeper indent, or have a token at each end.
    pub fn folds(&self) -> Vec<FoldingRange> {
        let (text, mut folds) = (self.text, BTreeMap::new());
        let indents: Vec<Option<usize>> = (0..=text.line_of(text.as_str().len()))
            .map(|line| text.as_str()[text.line(line)].find(|it: char| !it.is_whitespace()))
            .collect();
        let begins_line = |offset: usize| {
            let line = text.line_of(offset);
            indents[line] == Some(offset - text.line(line).start)
        };
        for node in self.nodes.iter().filter(|node| !node.range.is_empty()) {
            let (first, last) = (text.line_of(node.range.start), text.line_of(node.range.end - 1));
            if first == last {
                continue;
            }
            let second = indents[first + 1..=last].iter().flatten().next().copied();
            if node.title.is_none()
                || second > indents[first]
                || node.begins_with_token && node.ends_with_token
            {
                // A closing bracket on a line of its own stays in sight.
                let closer = self.tokens.partition_point(|(_, range)| range.end < node.range.end);
                let closer = self.tokens[closer].1.start;
                let is_closed =
                    node.ends_with_token && text.line_of(closer) == last && begins_line(closer);
                folds.insert(first, (last - usize::from(is_closed), None));
            }
        }
        let lines: Vec<usize> = self
            .comments()
            .iter()
            .filter(|it| begins_line(it.start))
            .map(|it| text.line_of(it.start))
            .collect();
        for run in lines.chunk_by(|above, below| above + 1 == *below) {
            folds.entry(run[0]).or_insert((run[run.len() - 1], Some(FoldingRangeKind::Comment)));
        }
        let fold = |(first, (last, kind)): (usize, (usize, _))| {
            let (start_line, end_line) = (first as u32, last as u32);
            (first < last).then(|| FoldingRange {
                start_line,
                end_line,
                kind,
                ..FoldingRange::default()
            })
        };
        folds.into_iter().filter_map(fold).collect()
    }

    /// The token at the cursor, and each larger node around it.
    pub fn selection(&self, position: Position) -> SelectionRange {
        let offset = self.text.offset(position);
        let is_around = |node: &Node| {
            !node.range.is_empty() && node.range.start <= offset && offset <= node.range.end
        };
        let innermost = self.nodes.iter().rposition(is_around);
        let around = std::iter::successors(innermost, |&index| self.nodes[index].parent);
        let mut ranges: Vec<Range<usize>> =
            around.map(|index| self.nodes[index].range.clone()).collect();
        ranges.dedup();
        ranges.truncate(MOST_SELECTIONS);
        let whole = 0..self.text.as_str().len();
        ranges.pop_if(|last| *last == whole);
        let outermost = SelectionRange { range: self.text.range(whole), parent: None };
        ranges.into_iter().rfold(outermost, |parent, range| SelectionRange {
            range: self.text.range(range),
            parent: Some(Box::new(parent)),
        })
    }
}

/// What stands around the tokens, unless that is white space alone.
fn gaps(source: &str, tokens: &[(TerminalId, Range<usize>)]) -> Vec<Range<usize>> {
    let starts = [0].into_iter().chain(tokens.iter().map(|(_, range)| range.end));
    let ends = tokens.iter().map(|(_, range)| range.start).chain([source.len()]);
    let gaps = starts.zip(ends).map(|(start, end)| start..end);
    gaps.filter(|gap| source.get(gap.clone()).is_some_and(|gap| !gap.trim().is_empty())).collect()
}

/// The tokens that repairs have dropped. The tree lacks them, and they are no comments.
fn dropped(
    sound: Sound,
    source: &str,
    kept: &[(TerminalId, Range<usize>)],
) -> Vec<(TerminalId, Range<usize>)> {
    let mut dropped = Vec::new();
    for gap in gaps(source, kept) {
        let lexer = sound.automaton.lexer(&source[gap.clone()]);
        let (mut offset, mut context) = (0, Default::default());
        loop {
            let token = lexer.scan(offset, context, &mut |_, _| false);
            if token.kind == EOF {
                break;
            }
            let (kind, range) =
                (TerminalId(token.kind), gap.start + token.span.start..gap.start + token.span.end);
            if !range.is_empty() && !sound.grammar.lexicon[kind].is_pragma {
                dropped.push((kind, range));
            }
            (offset, context) = (token.span.end, lexer.after(context, token));
        }
    }
    dropped
}
