//! The open documents, and the way between byte offsets and the protocol's positions, which count
//! UTF-16 units in lines that end with LF, CRLF or CR. A position outside a text moves into it.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::{Position, TextDocumentContentChangeEvent, TextEdit};

use super::uri;
use crate::files;

/// By URI. A copy is cheap, so each check has its own.
pub type Workspace = BTreeMap<String, Arc<Document>>;

pub struct Document {
    pub uri: String,
    /// The identity of its file, if it has one.
    pub path: Option<PathBuf>,
    pub version: i32,
    pub text: Text,
}

impl Document {
    pub fn new(uri: String, version: i32, text: String) -> Document {
        let path = uri::to_path(&uri).map(|path| files::identity(&path));
        Document { uri, path, version, text: Text::new(text) }
    }

    pub fn edited(&self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) -> Document {
        let mut text = self.text.clone();
        for change in changes {
            let whole = 0..text.as_str().len();
            let range = change.range.map_or(whole, |range| text.offsets(range));
            text.text.replace_range(range, &change.text);
            text = Text::new(text.text);
        }
        Document { uri: self.uri.clone(), path: self.path.clone(), version, text }
    }
}

#[derive(Clone)]
pub struct Text {
    text: String,
    line_starts: Vec<usize>,
    /// The offset after each character beyond ASCII, with the number of UTF-16 units up to there.
    wide: Vec<(usize, usize)>,
}

impl Text {
    pub fn new(text: String) -> Text {
        let (mut line_starts, mut wide, mut units) = (vec![0], Vec::new(), 0);
        for (offset, character) in text.char_indices() {
            units += character.len_utf16();
            match character {
                '\r' if text[offset + 1..].starts_with('\n') => {}
                '\r' | '\n' => line_starts.push(offset + 1),
                '\0'..='\x7f' => {}
                _ => wide.push((offset + character.len_utf8(), units)),
            }
        }
        Text { text, line_starts, wide }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The bytes of a line, without its end.
    pub fn line(&self, line: usize) -> Range<usize> {
        let start = self.line_starts.get(line).copied().unwrap_or(self.text.len());
        let end = self.line_starts.get(line + 1).copied().unwrap_or(self.text.len());
        start..start + self.text[start..end].trim_end_matches(['\r', '\n']).len()
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    fn units_before(&self, offset: usize) -> usize {
        let count = self.wide.partition_point(|&(end, _)| end <= offset);
        let (end, units) = count.checked_sub(1).map_or((0, 0), |last| self.wide[last]);
        units + offset - end
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.line_of(offset);
        let bytes = self.line(line);
        let units = self.units_before(offset.min(bytes.end)) - self.units_before(bytes.start);
        Position::new(line as u32, units as u32)
    }

    pub fn range(&self, offsets: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(offsets.start), self.position(offsets.end))
    }

    pub fn offset(&self, position: Position) -> usize {
        let bytes = self.line(position.line as usize);
        let mut units = 0;
        let is_beyond = |character: char| {
            units += character.len_utf16();
            units > position.character as usize
        };
        self.text[bytes.clone()].find(is_beyond).map_or(bytes.end, |at| bytes.start + at)
    }

    pub fn offsets(&self, range: lsp_types::Range) -> Range<usize> {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }

    /// That of its first line.
    pub fn line_end(&self) -> &str {
        self.line_starts.get(1).map_or("\n", |&next| &self.text[self.line(0).end..next])
    }

    /// One edit, of the lines from the first that differs to the last, that makes it `new`.
    pub fn edit_to(&self, new: &Text) -> Option<TextEdit> {
        let (old_lines, new_lines) = (self.lines_with_ends(), new.lines_with_ends());
        let same = old_lines.iter().zip(&new_lines).take_while(|(old, new)| old == new).count();
        let (old_lines, new_lines) = (&old_lines[same..], &new_lines[same..]);
        let from_end = old_lines.iter().rev().zip(new_lines.iter().rev());
        let kept: usize = from_end.take_while(|(old, new)| old == new).map(|it| it.0.len()).sum();
        let start = self.line(same).start;
        (self.text != new.text).then(|| TextEdit {
            range: self.range(start..self.text.len() - kept),
            new_text: new.text[start..new.text.len() - kept].to_owned(),
        })
    }

    fn lines_with_ends(&self) -> Vec<&str> {
        let ends = self.line_starts[1..].iter().copied().chain([self.text.len()]);
        self.line_starts.iter().zip(ends).map(|(&start, end)| &self.text[start..end]).collect()
    }
}
