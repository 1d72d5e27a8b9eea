//! The comments of an imported file. A reader takes them in the order of the source as it comes by,
//! so that each is kept once. What cannot be imported becomes a comment as well.

use std::collections::VecDeque;

use crate::source::Span;

#[derive(Clone, PartialEq, Eq)]
pub struct Comment {
    /// Without its delimiters and its margin.
    pub lines: Vec<String>,
    /// Whether nothing stands before it on its line.
    pub begins_line: bool,
    /// Whether more follows on its line.
    pub is_inline: bool,
    pub precedes_blank_line: bool,
}

impl Comment {
    /// On lines of its own.
    pub fn line(text: &str) -> Comment {
        Comment {
            lines: unindented(text),
            begins_line: true,
            is_inline: false,
            precedes_blank_line: false,
        }
    }

    /// Among the symbols, if it is short enough.
    pub fn inline(text: &str) -> Comment {
        let is_inline = !text.contains('\n');
        Comment { begins_line: !is_inline, is_inline, ..Comment::line(text) }
    }

    pub fn on_own_line(self) -> Comment {
        Comment { begins_line: true, is_inline: false, ..self }
    }
}

#[derive(Default)]
pub struct Comments(VecDeque<(Span, Comment)>);

impl Comments {
    /// Adds those in `text[start..end]`, which lies between two tokens. Spans count from `base`.
    pub fn collect(&mut self, text: &str, mut start: usize, end: usize, base: usize) {
        while let Some(offset) = text[start..end].find(['/', '(']) {
            let opener = start + offset;
            let rest = &text[opener + 2..end];
            let closer = match &text[opener..opener + 2] {
                "/*" => "*/",
                "(*" => "*)",
                _ => "\n",
            };
            let length = rest.find(closer).unwrap_or(rest.len());
            let is_block = closer != "\n";
            start = end.min(opener + 2 + length + if is_block { 2 } else { 0 });

            let blanks = |it: char| it != '\n' && it.is_whitespace();
            let before = text[..opener].trim_end_matches(blanks);
            let next_line = text[start..].trim_start_matches(blanks).strip_prefix('\n');
            let comment = Comment {
                lines: if is_block { block(&rest[..length]) } else { line(&rest[..length]) },
                begins_line: before.is_empty() || before.ends_with('\n'),
                is_inline: is_block && next_line.is_none(),
                precedes_blank_line: next_line
                    .is_some_and(|it| it.trim_start_matches(blanks).starts_with('\n')),
            };
            self.0.push_back((Span::new(base + opener, base + start), comment));
        }
    }

    /// Takes those that begin before `offset`.
    pub fn before(&mut self, offset: usize) -> Vec<Comment> {
        let count = self.0.partition_point(|(span, _)| span.start < offset);
        self.0.drain(..count).map(|(_, comment)| comment).collect()
    }

    /// Takes those before `end`, and those that go on with its line before `next`.
    pub fn trailing(&mut self, end: usize, next: usize) -> Vec<Comment> {
        let trails = |(span, comment): &&(Span, Comment)| {
            span.start < end || span.start < next && !comment.begins_line
        };
        let count = self.0.iter().take_while(trails).count();
        self.0.drain(..count).map(|(_, comment)| comment).collect()
    }

    /// Takes those before `span`, and drops those in it, whose text is kept as a whole.
    pub fn up_to(&mut self, span: Span) -> Vec<Comment> {
        let comments = self.before(span.start);
        self.before(span.end);
        comments
    }

    pub fn rest(&mut self) -> Vec<Comment> {
        self.before(usize::MAX)
    }
}

fn line(text: &str) -> Vec<String> {
    let words = [" ", "/ "].iter().find_map(|margin| text.strip_prefix(margin));
    vec![words.unwrap_or(text).trim_end().to_owned()]
}

/// Without the stars that frame it.
fn block(text: &str) -> Vec<String> {
    let text = text.trim_matches('*');
    let is_starred = |line: &str| line.trim().is_empty() || line.trim_start().starts_with('*');
    if !text.lines().skip(1).all(is_starred) {
        return unindented(text);
    }
    let lines: Vec<&str> = text.lines().map(|it| it.trim_start().trim_start_matches('*')).collect();
    unindented(&lines.join("\n"))
}

/// The lines without their common margin. The first has lost its own.
fn unindented(text: &str) -> Vec<String> {
    let margin = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let lines: Vec<&str> = text.trim_end().lines().map(str::trim_end).collect();
    let Some((first, later)) = lines.split_first() else { return vec![String::new()] };
    let least = later.iter().filter(|it| !it.is_empty()).map(|it| margin(it)).min().unwrap_or(0);
    let later = later.iter().map(|line| line.get(least..).unwrap_or(""));
    let lines = [first.trim_start()].into_iter().chain(later);
    lines.skip_while(|it| it.is_empty()).map(str::to_owned).collect()
}
