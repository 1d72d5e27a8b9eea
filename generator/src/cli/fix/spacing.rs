//! The white space and the comments between the pieces of the productions as written. A piece is a
//! leaf, a bar, a bracket, the `=` or the full stop, and goes by its offset.

use std::collections::{BTreeMap, BTreeSet};

use super::tree::{self, Group, Item, Rules};
use crate::read::lexeme::{line, nested_comment};
use crate::source::{Sources, Span};

pub struct Piece<'a> {
    /// All between the piece before, with its `trailing`, and this one.
    pub leading: &'a str,
    /// The comments that begin on the line where it ends, with the blanks before them.
    pub trailing: &'a str,
    pub is_action: bool,
    pub rule: usize,
    pub place: Slot,
    /// What stands before it on its line.
    pub margin: &'a str,
}

impl<'a> Piece<'a> {
    pub fn comments(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        comments(self.leading).chain(comments(self.trailing))
    }
}

#[derive(Clone, Copy, Default)]
pub struct Slot {
    /// The opener of the group that a piece stands in.
    pub home: usize,
    /// The `bar` of its alternative.
    pub bar: usize,
    /// It is the first item of that.
    pub is_first: bool,
}

/// A longer margin is no layout that a person has made.
const WIDEST_MARGIN: usize = 400;

pub fn pieces<'a>(sources: &'a Sources, rules: &Rules) -> BTreeMap<usize, Piece<'a>> {
    let mut pieces = BTreeMap::new();
    for (index, rule) in tree::each(rules) {
        let mut found = Vec::new();
        collect(&rule.body, Slot::default(), &mut found);
        let gap = |at: usize| match found.get(at + 1) {
            Some((next, ..)) => split(sources.text(Span::new(found[at].0.end, next.start))),
            None => ("", ""),
        };
        for (at, &(span, place)) in found.iter().enumerate() {
            let file = sources.file(span);
            let before = &file.text[..file.range(span).start];
            let mut line_starts = before.char_indices().rev().take(WIDEST_MARGIN);
            let margin = line_starts.find(|it| it.1 == '\n').map_or("", |it| &before[it.0 + 1..]);
            let leading = at.checked_sub(1).map_or("", |previous| gap(previous).1);
            let is_action = sources.text(span).starts_with("(.");
            let piece =
                Piece { leading, trailing: gap(at).0, is_action, rule: index, place, margin };
            pieces.insert(span.start, piece);
        }
    }
    pieces
}

fn collect(group: &Group, place: Slot, found: &mut Vec<(Span, Slot)>) {
    let Some((opener, closer)) = group.brackets else { return };
    let mark = |at: usize| Span::new(at, at + 1);
    found.push((mark(opener), place));
    for alternative in &group.alternatives {
        let bar = alternative.bar.unwrap_or(opener);
        let place = |is_first| Slot { home: opener, bar, is_first };
        found.extend((bar != opener).then(|| (mark(bar), place(false))));
        for (at, item) in alternative.items.iter().enumerate() {
            match item {
                Item::Group(inner) => collect(inner, place(at == 0), found),
                Item::Leaf(leaf) => {
                    let span = leaf.origin.map(|start| Span::new(start, start + leaf.text.len()));
                    found.extend(span.map(|span| (span, place(at == 0))));
                }
            }
        }
    }
    let bar = group.alternatives.last().and_then(|it| it.bar).unwrap_or(opener);
    found.push((mark(closer), Slot { home: opener, bar, is_first: false }));
}

/// By the `bar` of their alternative, the pieces that `rules` no longer have.
pub fn dropped(pieces: &BTreeMap<usize, Piece>, rules: &Rules) -> BTreeMap<usize, Vec<usize>> {
    let mut found = Vec::new();
    tree::each(rules).for_each(|(_, rule)| origins(&rule.body, &mut found));
    let kept = BTreeSet::from_iter(found);
    let mut dropped: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (&at, piece) in pieces.iter().filter(|(at, _)| !kept.contains(at)) {
        dropped.entry(piece.place.bar).or_default().push(at);
    }
    dropped
}

fn origins(group: &Group, found: &mut Vec<usize>) {
    found.extend(group.brackets.into_iter().flat_map(<[usize; 2]>::from));
    found.extend(group.alternatives.iter().skip(1).filter_map(|it| it.bar));
    for item in group.alternatives.iter().flat_map(|alternative| &alternative.items) {
        match item {
            Item::Leaf(leaf) => found.extend(leaf.origin),
            Item::Group(inner) => origins(inner, found),
        }
    }
}

/// After the last comment that begins on the first line.
fn split(gap: &str) -> (&str, &str) {
    let mut end = 0;
    loop {
        let rest = gap[end..].trim_start_matches([' ', '\t']);
        match comment(rest) {
            Some(length) => end = gap.len() - rest.len() + length,
            None => return gap.split_at(end),
        }
    }
}

/// The length of the comment, or of Coco/R's option, that `text` begins with.
pub fn comment(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'/', b'/', ..] => Some(line(text).len()),
        [b'/', b'*', ..] => nested_comment(text, "/*", "*/"),
        [b'(', b'*', ..] => nested_comment(text, "(*", "*)"),
        [b'$', ..] => {
            let is_end = |it: char| !it.is_ascii_alphanumeric() && !"$_+-".contains(it);
            let end = text.find(is_end).unwrap_or(text.len());
            Some(if text[end..].starts_with('=') { line(text).len() } else { end })
        }
        _ => None,
    }
}

fn comments(mut gap: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        gap = gap.trim_start();
        let found;
        (found, gap) = gap.split_at(comment(gap)?);
        Some(found)
    })
}

/// Whether what follows `comments` on their last line would become part of them.
pub fn ends_line(comments: &str) -> bool {
    self::comments(comments)
        .last()
        .is_some_and(|last| last.starts_with(['$']) || last.starts_with("//"))
}
