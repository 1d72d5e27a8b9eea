//! Writes changed productions back into their files. A part takes its comments along, none is lost
//! or doubled, and a part that has stayed in its place keeps its line break. `fmt` does the rest.

use std::collections::{BTreeMap, BTreeSet};

use super::spacing::{self, Piece};
use super::tree::{self, Alternative, Group, Item, Rules};
use crate::check::Checked;
use crate::cli::fmt::{self, Style};
use crate::read::lexeme::line;
use crate::source::{Sources, Span};

/// The new text of each of the grammar's files.
pub fn texts(checked: &Checked, old: &Rules, new: &Rules) -> Vec<String> {
    let Checked { sources, syntax, .. } = checked;
    let pieces = &spacing::pieces(sources, old);
    let action_column = action_column(pieces);
    let mut printer = Printer::new(pieces, new);
    let mut printed: BTreeMap<usize, String> = BTreeMap::new();
    for (index, rule) in tree::each(old).filter(|(_, rule)| !rule.is_frozen) {
        let (span, equals) =
            (syntax.productions[index].span, rule.body.brackets.unwrap_or_default().0);
        let margin = margin(sources, span);
        let style = Style { indent: fmt::width(&margin), action_column };
        let is_kept = !tree::is_changed(old, new, index);
        let mut parts = Vec::new();
        if let Some(rule) = new[index].as_ref().filter(|_| !is_kept) {
            let header = sources.text(Span::new(span.start, equals));
            parts.push(printer.production(index, header, &rule.body, style));
        }
        for (_, rule) in tree::each(new).filter(|(_, rule)| rule.parent == Some(index)) {
            parts.push(printer.production(index, &rule.name, &rule.body, style));
        }
        if is_kept && !parts.is_empty() {
            parts.insert(0, sources.text(span).to_owned());
        }
        if !is_kept || !parts.is_empty() {
            printed.insert(index, parts.join(&format!("\n{margin}")));
        }
    }

    let mut edits = Vec::new();
    for (index, text) in printed {
        let span = syntax.productions[index].span;
        let mut lines = Vec::new();
        if new[index].is_none() {
            let equals = tree::rule(old, index).body.brackets.unwrap_or_default().0;
            lines.extend(comments_in(sources.text(Span::new(span.start, equals))));
        }
        if !text.starts_with(sources.text(span)) {
            lines.extend(printer.unprinted(span));
        }
        edits.push(edit(sources, span, &lines, text));
    }
    edits.sort_by_key(|(span, _)| *span);
    let edit_file = |file: &crate::source::SourceFile| {
        let (mut text, mut done) = (String::new(), 0);
        for (span, replacement) in
            edits.iter().filter(|(span, _)| sources.file(*span).base == file.base)
        {
            let range = file.range(*span);
            text.push_str(&file.text[done..range.start.max(done)]);
            text.push_str(replacement);
            done = range.end;
        }
        text + &file.text[done..]
    };
    sources.files().iter().map(edit_file).collect()
}

/// Puts `text` in the place of a production, below the comments that have found no other place.
fn edit(sources: &Sources, span: Span, comments: &[&str], text: String) -> (Span, String) {
    let file = sources.file(span);
    let range = file.range(span);
    let (before, after) = (&file.text[..range.start], &file.text[range.end..]);
    let (margin, rest) = (before.trim_end_matches([' ', '\t']), line(after));
    let is_alone = margin.ends_with('\n') && rest.trim().is_empty() && rest.len() < after.len();
    if text.is_empty() && comments.is_empty() && is_alone {
        // Its lines go with it, and so does one of the blank lines around it.
        let next = line(&after[rest.len() + 1..]);
        let is_apart = margin.ends_with("\n\n") && next.is_empty() && rest.len() + 1 < after.len();
        let start = span.start - (before.len() - margin.len());
        return (Span::new(start, span.end + rest.len() + 1 + usize::from(is_apart)), text);
    }
    let text = (!text.is_empty() || !is_alone).then_some(text.as_str());
    let lines: Vec<&str> = comments.iter().copied().chain(text).collect();
    (span, lines.join(&format!("\n{}", self::margin(sources, span))))
}

/// The blanks at the start of the line on which `span` starts.
fn margin(sources: &Sources, span: Span) -> String {
    let file = sources.file(span);
    let line = file.text[..file.range(span).start].rsplit('\n').next().unwrap_or_default();
    line.chars().take_while(|it| matches!(it, ' ' | '\t')).collect()
}

fn comments_in(header: &str) -> Vec<&str> {
    let (mut found, mut at) = (Vec::new(), 0);
    while let Some(lexeme) = crate::read::lexeme::lexeme_at(header, at) {
        let length = spacing::comment(&header[at..]);
        found.extend(length.map(|length| &header[at..at + length]));
        at += length.unwrap_or(lexeme.text.len());
    }
    found
}

/// The most common among the actions that are set off from the syntax on their line.
fn action_column(pieces: &BTreeMap<usize, Piece>) -> Option<usize> {
    let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
    for piece in pieces.values().filter(|it| it.is_action && it.leading.starts_with("  ")) {
        *counts.entry(fmt::width(piece.margin)).or_default() += 1;
    }
    counts.into_iter().rev().max_by_key(|&(_, count)| count).map(|(column, _)| column)
}

struct Printer<'a> {
    pieces: &'a BTreeMap<usize, Piece<'a>>,
    rules: &'a Rules,
    dropped: BTreeMap<usize, Vec<usize>>,
    /// The pieces whose comments have been written.
    printed: BTreeSet<usize>,
    rule: usize,
    /// With the right line breaks, but no layout.
    draft: String,
    /// The draft ends in a comment that would swallow more.
    must_break: bool,
}

impl<'a> Printer<'a> {
    fn new(pieces: &'a BTreeMap<usize, Piece<'a>>, rules: &'a Rules) -> Printer<'a> {
        let dropped = spacing::dropped(pieces, rules);
        let (printed, rule, draft, must_break) = Default::default();
        Printer { pieces, rules, dropped, printed, rule, draft, must_break }
    }

    fn production(&mut self, rule: usize, header: &str, body: &Group, style: Style) -> String {
        (self.rule, self.draft) = (rule, header.to_owned());
        self.group(body, ("=", "."), true);
        // Brackets that nest too deeply are reported when the file is read again.
        let text =
            fmt::format_productions(&self.draft, style).unwrap_or_else(|| self.draft.clone());
        // The `=` may be aligned with those of its neighbours.
        match text.strip_prefix(&format!("{} =", header.trim_end())) {
            Some(body) if header.ends_with("  ") && !body.contains("(.") => {
                format!("{header}={body}")
            }
            _ => text,
        }
    }

    fn group(&mut self, group: &Group, marks: (&str, &str), is_in_place: bool) {
        let (opener, closer) = group.brackets.unzip();
        let pieces = self.pieces;
        let is_home =
            |origin: Option<usize>| origin.is_some_and(|it| Some(pieces[&it].place.home) == opener);
        self.write(marks.0, opener, is_in_place);
        for (index, alternative) in group.alternatives.iter().enumerate() {
            if index > 0 {
                let bar = alternative.bar.filter(|bar| pieces[bar].place.bar == *bar);
                self.write("|", bar, is_home(bar));
            }
            for item in &alternative.items {
                let origin = origin(item);
                let is_in_place =
                    is_home(origin) && origin.is_some_and(|it| !pieces[&it].place.is_first);
                match item {
                    Item::Leaf(leaf) => self.write(&leaf.text, origin, is_in_place),
                    Item::Group(inner) => {
                        self.group(inner, tree::brackets(inner.repetition), is_in_place)
                    }
                }
            }
            self.write_dropped(alternative);
        }
        self.write(marks.1, closer, true);
    }

    fn write(&mut self, text: &str, origin: Option<usize>, is_in_place: bool) {
        let piece = origin.map(|origin| &self.pieces[&origin]);
        let owner = piece.filter(|_| origin.is_some_and(|it| self.owns_comments(it)));
        let leading = owner.map_or("", |piece| piece.leading);
        let leading = if is_in_place || !leading.trim().is_empty() { leading } else { "" };
        self.end_line(leading);
        self.draft += leading.trim_end_matches([' ', '\t']);
        match piece {
            // The later lines of an action do not move, so `fmt` must see where its first stood.
            Some(piece) if piece.is_action && text.contains('\n') => {
                self.must_break = !self.draft.ends_with('\n');
                self.end_line("");
                self.draft += &" ".repeat(fmt::width(piece.margin));
            }
            _ => self.draft.push(' '),
        }
        self.draft += text;
        if let Some(piece) = owner {
            self.printed.extend(origin);
            self.write_comments(piece.trailing);
        }
    }

    /// The comments of what the alternative has lost go to its end.
    fn write_dropped(&mut self, alternative: &Alternative) {
        for comment in self.dropped_comments(alternative) {
            self.end_line("");
            self.draft.push(' ');
            self.write_comments(comment);
        }
        let dropped = alternative.bar.and_then(|bar| self.dropped.get(&bar)).into_iter().flatten();
        let written: Vec<usize> = dropped.copied().filter(|&it| self.owns_comments(it)).collect();
        self.printed.extend(written);
    }

    fn dropped_comments(&self, alternative: &Alternative) -> Vec<&'a str> {
        let dropped = alternative.bar.and_then(|bar| self.dropped.get(&bar)).into_iter().flatten();
        dropped
            .filter(|&&it| self.owns_comments(it))
            .flat_map(|it| self.pieces[it].comments())
            .collect()
    }

    /// The comments of a production that stays are not copied with its parts.
    fn owns_comments(&self, origin: usize) -> bool {
        let rule = self.pieces[&origin].rule;
        !self.printed.contains(&origin) && (rule == self.rule || self.rules[rule].is_none())
    }

    /// The comments of the pieces in `span` that have not been written.
    fn unprinted(&self, span: Span) -> Vec<&'a str> {
        let pieces =
            self.pieces.range(span.start..span.end).filter(|(at, _)| !self.printed.contains(at));
        pieces.flat_map(|(_, piece)| piece.comments()).collect()
    }

    fn write_comments(&mut self, comments: &str) {
        self.draft += comments;
        self.must_break |= spacing::ends_line(comments);
    }

    /// Begins a new line if `must_break`, unless `next` does that itself.
    fn end_line(&mut self, next: &str) {
        if std::mem::take(&mut self.must_break)
            && !next.trim_start_matches([' ', '\t']).starts_with('\n')
        {
            self.draft.push('\n');
        }
    }
}

fn origin(item: &Item) -> Option<usize> {
    match item {
        Item::Leaf(leaf) => leaf.origin,
        Item::Group(group) => group.brackets.map(|(opener, _)| opener),
    }
}
