//! Writes changed productions back into their files. What has stayed in its place keeps the white
//! space around it, what has moved takes its comments along, and no comment is lost or doubled.

use std::collections::{BTreeMap, BTreeSet};

use super::spacing::{self, Piece, comments};
use super::tree::{self, Alternative, Group, Item, Rules};
use crate::check::Checked;
use crate::read::lexeme::line;
use crate::source::{Sources, Span};

/// A new group that would go past this column gets a line for each alternative.
const WIDTH: usize = 100;

/// The new text of each of the grammar's files.
pub fn texts(checked: &Checked, old: &Rules, new: &Rules) -> Vec<String> {
    let Checked { sources, syntax, .. } = checked;
    let pieces = &spacing::pieces(sources, old);
    let mut printer = Printer::new(pieces, new);
    let mut printed: BTreeMap<usize, String> = BTreeMap::new();
    for (index, rule) in tree::each(old).filter(|(_, rule)| !rule.is_frozen) {
        let (span, equals) =
            (syntax.productions[index].span, rule.body.brackets.unwrap_or_default().0);
        let margin = margin(sources, span);
        let is_kept = !tree::is_changed(old, new, index);
        let mut parts = Vec::new();
        if let Some(rule) = new[index].as_ref().filter(|_| !is_kept) {
            let header = sources.text(Span::new(span.start, equals));
            let is_tall = sources.text(Span::new(equals, span.end)).contains('\n');
            parts.push(printer.production(index, &margin, header, &rule.body, is_tall));
        }
        for (_, rule) in tree::each(new).filter(|(_, rule)| rule.parent == Some(index)) {
            parts.push(printer.production(
                index,
                &margin,
                &format!("{} ", rule.name),
                &rule.body,
                false,
            ));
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

/// As wide as `text`, with its tabs.
fn blanks(text: &str) -> String {
    text.chars().map(|it| if it == '\t' { it } else { ' ' }).collect()
}

struct Printer<'a> {
    pieces: &'a BTreeMap<usize, Piece<'a>>,
    rules: &'a Rules,
    dropped: BTreeMap<usize, Vec<usize>>,
    /// The pieces whose comments have been written.
    printed: BTreeSet<usize>,
    rule: usize,
    out: String,
    last: Option<usize>,
    /// The last line ends in a comment that would swallow more.
    must_break: bool,
    /// The last line ends in an action in its column, or in a group of several lines.
    should_break: bool,
}

impl<'a> Printer<'a> {
    fn new(pieces: &'a BTreeMap<usize, Piece<'a>>, rules: &'a Rules) -> Printer<'a> {
        let (printed, rule, out, last, must_break, should_break) = Default::default();
        let dropped = spacing::dropped(pieces, rules);
        Printer { pieces, rules, dropped, printed, rule, out, last, must_break, should_break }
    }

    fn production(
        &mut self,
        rule: usize,
        margin: &str,
        header: &str,
        body: &Group,
        is_tall: bool,
    ) -> String {
        (self.rule, self.out) = (rule, format!("{margin}{header}"));
        let has_grown = !is_tall && body.is_touched && self.is_tall(body);
        let last_line = self.line().trim();
        if has_grown && !last_line.is_empty() && !header.contains(['/', '$']) {
            self.out.truncate(self.out.trim_end().len());
            self.new_line(margin);
        }
        let is_tall = is_tall || has_grown || header.contains('\n');
        let indent = blanks(self.line());
        self.group(body, ("=", "."), body.brackets.is_some(), is_tall, indent);
        self.out.split_off(margin.len())
    }

    /// The opener's place has been made. `indent` leads to its column.
    fn group(
        &mut self,
        group: &Group,
        marks: (&str, &str),
        is_home: bool,
        is_tall: bool,
        indent: String,
    ) {
        let (opener, closer) = group.brackets.unzip();
        let home = opener.filter(|_| is_home);
        let bars =
            group.alternatives.iter().skip(1).filter_map(|it| self.at_home(self.bar(it), home));
        let broken =
            bars.clone().find(|bar| bar.leading.contains('\n')).map(|bar| blanks(bar.margin));
        let is_too_wide = broken.is_none() && group.is_touched && self.is_too_wide(group);
        let is_tall = broken.is_some() || is_too_wide || is_tall && bars.count() == 0;
        let indent = broken.unwrap_or(indent);

        self.write(marks.0, opener);
        for (index, alternative) in group.alternatives.iter().enumerate() {
            let mut mark = home;
            if index > 0 {
                let bar = self.bar(alternative);
                mark = bar.filter(|&bar| self.at_home(Some(bar), home).is_some());
                self.should_break |= is_tall;
                self.space(bar, mark.is_some() && !is_too_wide, &indent);
                self.write("|", bar);
            }
            self.sequence(alternative, home, mark, &format!("{indent}  "));
            self.write_dropped(alternative, &indent);
        }
        let is_home = self.at_home(closer, home).is_some();
        self.should_break = is_tall && group.alternatives.len() > 1 && marks.1 != "."
            || self.should_break && marks.1 != ".";
        let was_tall = self.should_break;
        if is_home || marks.1 != "." || self.must_break {
            self.space(closer, is_home, &indent);
        }
        self.write(marks.1, closer);
        self.should_break = was_tall && !is_home;
    }

    /// `mark` is the bar or the opener before it, if that is in its place.
    fn sequence(
        &mut self,
        alternative: &Alternative,
        home: Option<usize>,
        mark: Option<usize>,
        indent: &str,
    ) {
        let mut indent = indent.to_owned();
        for (at, item) in alternative.items.iter().enumerate() {
            let origin = origin(item);
            let piece = self.at_home(origin, home);
            let is_tall = piece.is_none() && item.group().is_some_and(|group| self.is_tall(group));
            let column = self.column(item);
            let following =
                mark.map(|mark| self.pieces[&mark].following).filter(|it| it.trim().is_empty());
            let is_in_order = piece.is_some_and(|piece| {
                piece.place.is_first == (at == 0) && (at > 0 || piece.previous == self.last)
            });
            let has_comments = origin.is_some_and(|it| !self.pieces[&it].leading.trim().is_empty());
            match (column, following) {
                (Some(column), _) if !self.must_break && !self.should_break => {
                    let gap = column.saturating_sub(self.line().chars().count()).max(1);
                    self.out.push_str(&" ".repeat(gap));
                }
                (Some(column), _) => {
                    // Below an action, it keeps to that one's column.
                    let above =
                        at.checked_sub(1).and_then(|at| self.column(&alternative.items[at]));
                    let is_home = piece.is_some_and(|piece| piece.previous == self.last);
                    self.new_line(&" ".repeat(above.filter(|_| !is_home).unwrap_or(column)));
                }
                (_, Some(gap))
                    if at == 0
                        && !is_in_order
                        && !has_comments
                        && !self.must_break
                        && gap.contains('\n') =>
                {
                    self.out.push_str(gap);
                }
                _ => {
                    let width = item.leaf().map_or(0, |leaf| line(&leaf.text).chars().count());
                    let is_full = self.line().chars().count() + width >= WIDTH && !item.is_action();
                    self.should_break = at > 0 && (self.should_break || is_tall || is_full);
                    self.space(origin, is_in_order, &indent);
                }
            }
            if at == 0 && column.is_none() {
                indent = blanks(self.line());
            }
            match item {
                Item::Leaf(leaf) => {
                    self.write(&leaf.text, origin);
                    self.should_break = column.is_some();
                }
                Item::Group(group) => {
                    let (marks, indent) = (tree::brackets(group.repetition), blanks(self.line()));
                    self.group(group, marks, piece.is_some(), is_tall, indent);
                }
            }
        }
    }

    /// The comments of what the alternative has lost go to its end.
    fn write_dropped(&mut self, alternative: &Alternative, indent: &str) {
        for comment in self.dropped_comments(alternative) {
            match self.must_break {
                true => self.new_line(indent),
                false => self.out.push_str("  "),
            }
            self.out.push_str(comment);
            self.must_break = spacing::ends_line(comment);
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

    /// The `|` that stood before it.
    fn bar(&self, alternative: &Alternative) -> Option<usize> {
        alternative.bar.filter(|bar| self.pieces[bar].place.bar == *bar)
    }

    /// The piece, if it is still in the group where it was written, and this is its first copy.
    fn at_home(&self, origin: Option<usize>, home: Option<usize>) -> Option<&'a Piece<'a>> {
        let piece = &self.pieces[&origin.filter(|it| !self.printed.contains(it))?];
        (Some(piece.place.home) == home).then_some(piece)
    }

    /// For an action that was set off from the syntax on its line, its column.
    fn column(&self, item: &Item) -> Option<usize> {
        let piece = &self.pieces[&origin(item).filter(|_| item.is_action())?];
        (piece.leading.len() > 1 && piece.leading.bytes().all(|it| it == b' '))
            .then(|| piece.margin.chars().count())
    }

    fn is_tall(&self, group: &Group) -> bool {
        let needs_line = |item: &Item| match item {
            Item::Group(inner) => self.is_tall(inner),
            Item::Leaf(leaf) => {
                let trailing = leaf.origin.map_or("", |origin| self.pieces[&origin].trailing);
                self.column(item).is_some()
                    || leaf.text.contains('\n')
                    || spacing::ends_line(trailing)
            }
        };
        let has_comments = |it: &Alternative| {
            let before = self.bar(it).map_or("", |bar| self.pieces[&bar].leading);
            !before.trim().is_empty() || !self.dropped_comments(it).is_empty()
        };
        self.is_too_wide(group)
            || group.alternatives.iter().any(has_comments)
            || group.alternatives.iter().flat_map(|it| &it.items).any(needs_line)
    }

    fn is_too_wide(&self, group: &Group) -> bool {
        self.line().chars().count() + group.spell().chars().count() + "(  ).".len() > WIDTH
    }

    /// Writes what goes before a piece: as it was for one in its place, and else its comments.
    fn space(&mut self, origin: Option<usize>, is_in_place: bool, indent: &str) {
        let piece = origin.filter(|&it| self.owns_comments(it)).map(|it| &self.pieces[&it]);
        let leading = piece.map_or("", |piece| piece.leading);
        let is_next = piece.is_some_and(|piece| piece.previous == self.last);
        let begins_line = leading.trim_start_matches([' ', '\t']).starts_with('\n');
        if is_in_place && (begins_line || !self.must_break) {
            let is_stop =
                self.rules[self.rule].as_ref().and_then(|it| it.body.brackets).map(|it| it.1)
                    == origin;
            self.out.push_str(if leading.is_empty() && !is_next && !is_stop {
                " "
            } else {
                leading
            });
            return;
        }
        for comment in comments(leading) {
            self.new_line(indent);
            self.out.push_str(comment);
            self.must_break = true;
        }
        match self.must_break || self.should_break {
            true => self.new_line(indent),
            false => self.out.push(' '),
        }
    }

    fn write(&mut self, text: &str, origin: Option<usize>) {
        self.out.push_str(text);
        (self.last, self.must_break, self.should_break) = (origin, false, false);
        if let Some(origin) = origin.filter(|&it| self.owns_comments(it)) {
            let trailing = self.pieces[&origin].trailing;
            self.printed.insert(origin);
            self.out.push_str(trailing);
            self.must_break = spacing::ends_line(trailing);
        }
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

    fn new_line(&mut self, indent: &str) {
        self.out.push('\n');
        self.out.push_str(indent);
    }

    fn line(&self) -> &str {
        self.out.rsplit('\n').next().unwrap_or_default()
    }
}

fn origin(item: &Item) -> Option<usize> {
    match item {
        Item::Leaf(leaf) => leaf.origin,
        Item::Group(group) => group.brackets.map(|(opener, _)| opener),
    }
}
