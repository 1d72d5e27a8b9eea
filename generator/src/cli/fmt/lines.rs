//! Breaks one statement into lines. The author's line breaks stay. A group that holds one, holds an
//! action, or does not fit, is spread out, with its bars and its closing bracket under its opener:
//!
//! ```text
//! Sum = Term { '+' Term (. add(); .) | '-' Term }.      Sum
//!                                                       = Term
//!                                                         { '+' Term      (. add(); .)
//!                                                         | '-' Term
//!                                                         }.
//! ```

use std::ops::Range;

use super::words::{Comment, Role, Statement, Word, width};
use crate::read::Part;

pub const WIDTH: usize = 120;
/// What a body may take of a line, however wide its name and options are.
const NARROWEST_BODY: usize = 80;
/// Syntax that is wider does not push the column of actions further right.
pub const WIDEST_BEFORE_ACTION: usize = 58;
pub const INDENT: usize = 2;

#[derive(Default)]
pub struct Line {
    pub follows_blank: bool,
    /// With its indentation.
    pub syntax: String,
    /// `#Name`, with what follows it.
    pub label: String,
    /// `COST n`, with what follows it.
    pub cost: String,
    /// The action, with what follows it.
    pub action: String,
    /// The column that an action of several lines must keep, to stay in line with its own rest.
    pub pin: Option<usize>,
    /// A comment to the end of the line.
    pub remark: String,
}

impl Line {
    pub fn is_syntax_only(&self) -> bool {
        self.label.is_empty() && self.cost.is_empty() && self.action.is_empty()
    }

    fn last_cell(&mut self) -> &mut String {
        let cells = [&mut self.action, &mut self.cost, &mut self.label];
        cells.into_iter().find(|cell| !cell.is_empty()).unwrap_or(&mut self.syntax)
    }
}

/// The lines of a statement.
pub struct Block {
    pub lines: Vec<Line>,
    /// The index of the line of its first word. The comments before that word come first.
    pub first: usize,
}

pub struct Printer<'a> {
    words: &'a [Word<'a>],
    lines: Vec<Line>,
    /// Nothing more may stand on the last line.
    is_closed: bool,
    /// The column that syntax should not pass.
    limit: usize,
}

/// `before` is the last line so far, which gets the comments that begin on it.
pub fn block(statement: &Statement, indent: usize, before: Option<&mut Line>) -> Block {
    let Statement { part, words, equals } = statement;
    let indent = if *part == Part::Section { 0 } else { indent };
    let mut printer = Printer::after(words, &words[0].comments, indent, before);
    let first = printer.lines.len();
    let is_pinned = *part == Part::Items && words[0].text.contains('\n');
    printer.new_line(if is_pinned { width(words[0].margin) } else { indent }, words[0].line_ends);
    printer.write(0, 0);
    match *equals {
        Some(equals) => printer.definition(equals, indent, matches!(part, Part::Set | Part::Token)),
        None => printer.sequence(1..words.len(), indent + INDENT, false),
    }
    Block { lines: printer.lines, first }
}

/// The comments at the end of a file.
pub fn last_comments(comments: &[Comment], before: Option<&mut Line>) -> Vec<Line> {
    Printer::after(&[], comments, 0, before).lines
}

impl<'a> Printer<'a> {
    /// Begins with the comments between two statements.
    fn after(
        words: &'a [Word<'a>],
        comments: &[Comment],
        indent: usize,
        mut before: Option<&mut Line>,
    ) -> Printer<'a> {
        let lines = before.as_deref_mut().map(std::mem::take).into_iter().collect();
        let mut printer = Printer { words, lines, is_closed: before.is_none(), limit: WIDTH };
        for comment in comments {
            // Before a section, a comment may as well belong to the end of the last one.
            let is_indented = comment.margin.starts_with([' ', '\t']);
            printer.comment(comment, if is_indented && indent == 0 { INDENT } else { indent });
        }
        if let Some(before) = before {
            *before = printer.lines.remove(0);
        }
        printer
    }

    /// The body of a set or a token `hangs` from its `=`, which stays on the line of its name.
    fn definition(&mut self, equals: usize, indent: usize, hangs: bool) {
        let words = self.words;
        let stop = words.iter().rposition(|word| word.text == ".").unwrap_or(words.len());
        let body = equals + 1..stop.max(equals + 1);
        self.sequence(1..equals, indent + INDENT, false);

        // What ends the only alternative does not spread the body out.
        let has_bar = self.alternatives(body.clone()).len() > 1;
        let is_placed = |&it: &usize| words[it].is_in_column();
        let tail = body.clone().find(is_placed).filter(|&first| {
            let is_plain =
                |it: usize| matches!(words[it].role, Role::Plain) && !words[it].is_breakable;
            !has_bar && (first..body.end).all(|it| is_placed(&it) || is_plain(it))
        });
        let syntax = body.start..tail.unwrap_or(body.end);
        let has_action = tail.is_some_and(|tail| words[tail].role != Role::Label);
        let limit = if has_action { WIDEST_BEFORE_ACTION } else { WIDTH };
        let is_line = self.lines.last().is_some_and(Line::is_syntax_only);
        let stays = match hangs {
            true => !words[equals].begins_line,
            false => self.fits(equals..syntax.end, limit) && !words[equals].begins_line,
        };
        self.put(equals, !(stays && is_line && !words[1..equals].iter().any(breaks)), indent);
        let column = self.column() - 1;
        self.limit = WIDTH.max(column + NARROWEST_BODY);
        let is_spread = !self.fits(syntax, self.limit);
        self.choice(body.clone(), column, is_spread);
        self.sequence(body.end..words.len(), column, false);
    }

    /// The alternatives after an opener or `=` in `column`.
    fn choice(&mut self, range: Range<usize>, column: usize, is_spread: bool) {
        let alternatives = self.alternatives(range);
        // Alternatives share lines in a list of single symbols, and where the author arranged them.
        let is_list = alternatives.iter().all(|it| it.len() == 1);
        let is_arranged = alternatives[1..].iter().any(|it| self.words[it.start - 1].begins_line);
        let mut has_room = false;
        for (number, alternative) in alternatives.into_iter().enumerate() {
            if number > 0 {
                let bar = alternative.start - 1;
                let goes_on = has_room && self.fits(bar..alternative.end, self.limit);
                self.put(bar, is_spread && !goes_on, column);
            }
            let first_line = self.lines.len();
            self.sequence(alternative, column + INDENT, true);
            has_room = (is_list || is_arranged) && self.lines.len() == first_line;
        }
    }

    fn sequence(&mut self, range: Range<usize>, indent: usize, follows_mark: bool) {
        let mut index = range.start;
        while index < range.end {
            let word = &self.words[index];
            let may_break = word.is_breakable && !(follows_mark && index == range.start);
            let is_syntax = !word.is_in_column();
            let is_below = may_break
                && is_syntax
                && !self.fits(index..self.end_of_item(index, range.end), self.limit);
            let is_spread = |printer: &Printer, closer: usize| {
                let inside = printer.flat_width(index..closer + 1);
                inside.is_none_or(|width| printer.column() - 1 + width > printer.limit)
            };
            self.put(index, is_below, indent);
            if let Role::Opener(closer) = word.role {
                let (column, is_spread) = (self.column() - 1, is_spread(self, closer));
                self.choice(index + 1..closer, column, is_spread);
                self.put(closer, is_spread, column);
                index = closer;
            }
            index += 1;
        }
    }

    /// The index after a word or a group.
    fn after_word(&self, index: usize) -> usize {
        match self.words[index].role {
            Role::Opener(closer) => closer + 1,
            _ => index + 1,
        }
    }

    /// The index after all that must stay on one line with the word at `index`.
    fn end_of_item(&self, index: usize, limit: usize) -> usize {
        let mut end = self.after_word(index);
        while end < limit && !self.words[end].is_breakable {
            end = self.after_word(end);
        }
        end
    }

    fn alternatives(&self, range: Range<usize>) -> Vec<Range<usize>> {
        let (mut alternatives, mut start, mut index) = (Vec::new(), range.start, range.start);
        while index < range.end {
            if self.words[index].role == Role::Bar {
                alternatives.push(start..index);
                start = index + 1;
            }
            index = self.after_word(index);
        }
        alternatives.push(start..range.end);
        alternatives
    }

    /// `None` if the words cannot share a line. What stands before the first is left aside.
    fn flat_width(&self, range: Range<usize>) -> Option<usize> {
        let mut total = 0;
        for (offset, word) in self.words[range].iter().enumerate() {
            if word.is_in_column()
                || word.text.contains('\n')
                || offset > 0 && breaks(word)
                || total > WIDTH
            {
                return None;
            }
            if offset > 0 {
                total += word.comments.iter().map(|it| width(it.text) + 1).sum::<usize>();
                total += word.blanks;
            }
            total += width(word.text);
        }
        Some(total)
    }

    /// Whether the words can follow on the current line.
    fn fits(&self, range: Range<usize>, limit: usize) -> bool {
        let first = self.words[range.clone()].first();
        let begins_below = first.is_some_and(|it| it.begins_line);
        let comments = first.into_iter().flat_map(|it| &it.comments);
        let inline = comments.take_while(|it| it.line_ends == 0 && !it.ends_line());
        let start = self.column() + 1 + inline.map(|it| width(it.text) + 1).sum::<usize>();
        !begins_below && self.flat_width(range).is_some_and(|it| start + it <= limit)
    }

    fn column(&self) -> usize {
        let syntax = self.lines.last().map_or("", |line| &line.syntax);
        width(syntax.rsplit('\n').next().unwrap_or_default())
    }

    /// Writes a word with its comments, on a new line at `indent` if it `is_below` or has to be.
    fn put(&mut self, index: usize, is_below: bool, indent: usize) {
        let word = &self.words[index];
        for comment in &word.comments {
            self.comment(comment, indent);
        }
        let line = self.lines.last().expect("a statement begins a line");
        let is_taken = match word.role {
            Role::Action => !line.action.is_empty(),
            Role::Cost => !line.cost.is_empty() || !line.action.is_empty(),
            Role::Label => false,
            _ => word.is_breakable && !line.is_syntax_only(),
        };
        let follows_comment = word.comments.last().is_some_and(|it| it.line_ends > 0);
        if is_below || is_taken || self.is_closed || follows_comment && word.line_ends > 0 {
            self.new_line(indent, word.line_ends);
            self.write(index, 0);
        } else {
            self.write(index, word.blanks.max(usize::from(!word.comments.is_empty())));
        }
    }

    fn write(&mut self, index: usize, blanks: usize) {
        let word = &self.words[index];
        let line = self.lines.last_mut().expect("a statement begins a line");
        match word.role {
            Role::Action => (line.action, line.pin) = (word.text.to_owned(), pin(word)),
            Role::Cost => line.cost = word.text.to_owned(),
            Role::Label if line.is_syntax_only() => line.label = word.text.to_owned(),
            _ => line.last_cell().extend([&" ".repeat(blanks), word.text]),
        }
    }

    fn comment(&mut self, comment: &Comment, indent: usize) {
        if comment.line_ends > 0 || self.is_closed {
            self.new_line(indent, comment.line_ends);
            let line = self.lines.last_mut().expect("a line has begun");
            // Its later lines cannot move, so its first does not either.
            if (comment.is_host_code || comment.text.contains('\n'))
                && comment.margin.trim().is_empty()
            {
                line.syntax = comment.margin.to_owned();
            }
            line.syntax += comment.text;
        } else {
            let line = self.lines.last_mut().expect("an open line");
            match comment.text.starts_with("//") && !comment.text.contains('\n') {
                true => line.remark = comment.text.to_owned(),
                false => line.last_cell().extend([" ", comment.text]),
            }
        }
        self.is_closed = comment.ends_line();
    }

    fn new_line(&mut self, indent: usize, line_ends: usize) {
        let (syntax, follows_blank) = (" ".repeat(indent), line_ends > 1);
        self.lines.push(Line { syntax, follows_blank, ..Line::default() });
        self.is_closed = false;
    }
}

/// Whether a line must end between the word before and this one.
fn breaks(word: &Word) -> bool {
    let breaks = |it: &Comment| it.line_ends > 0 || it.ends_line() || it.text.contains('\n');
    word.begins_line || word.comments.iter().any(breaks)
}

/// The column of an action whose later lines are indented to stand under it.
fn pin(action: &Word) -> Option<usize> {
    let later = action.text.lines().skip(1).filter(|line| !line.trim().is_empty());
    let least = later.map(|line| width(&line[..line.len() - line.trim_start().len()])).min()?;
    Some(width(action.margin)).filter(|&column| column <= least)
}
