//! The texts of one run of the compiler. They lie end to end in one range of offsets,
//! so a small [`Location`] names a place in any of them.

use std::fmt;
use std::ops::Range;

/// A range of bytes among all [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location {
    pub start: u32,
    pub end: u32,
}

impl Location {
    /// The smallest location that holds both.
    pub fn to(self, other: Location) -> Location {
        Location { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

#[derive(Default)]
pub struct Sources {
    files: Vec<SourceFile>,
}

/// The sources have outgrown the offsets of a [`Location`].
pub struct TooLarge;

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the sources are too large: the limit is 4 GiB")
    }
}

impl Sources {
    /// Adds a file in any encoding that [`crate::grammar::decode`] knows, and with any line ends.
    pub fn add(&mut self, name: String, bytes: &[u8]) -> Result<&mut SourceFile, TooLarge> {
        let text = normalise(&crate::grammar::decode(bytes));
        // The gap of one keeps the end of a file apart from the start of the next.
        let base = self.files.last().map_or(0, |last| last.base as usize + last.text.len() + 1);
        u32::try_from(base + text.len() + 1).map_err(|_| TooLarge)?;
        let line_ends = text.match_indices('\n').map(|(index, _)| index as u32 + 1);
        let line_starts = std::iter::once(0).chain(line_ends).collect();
        let index = self.files.len();
        self.files.push(SourceFile {
            name,
            base: base as u32,
            is_bundled: false,
            is_ascii: text.is_ascii(),
            text,
            line_starts,
        });
        Ok(&mut self.files[index])
    }

    pub fn file(&self, at: Location) -> &SourceFile {
        &self.files[self.files.partition_point(|file| file.base <= at.start) - 1]
    }

    /// `FILE:LINE:COLUMN`.
    pub fn describe(&self, at: Location) -> String {
        let file = self.file(at);
        format!("{}:{}:{}", file.name, file.line(at), file.column(at))
    }
}

pub struct SourceFile {
    pub name: String,
    /// Every line ends in `\n`, but perhaps the last.
    pub text: String,
    /// The offset of the first byte among all sources.
    pub base: u32,
    /// Whether it is one of the headers inside the compiler.
    pub is_bundled: bool,
    line_starts: Vec<u32>,
    is_ascii: bool,
}

impl SourceFile {
    /// The location as an index into the text.
    pub fn range(&self, at: Location) -> Range<usize> {
        (at.start - self.base) as usize..(at.end - self.base) as usize
    }

    /// The line that the location starts on, from 1.
    pub fn line(&self, at: Location) -> usize {
        self.line_starts.partition_point(|&start| start <= at.start - self.base)
    }

    /// The column that the location starts in, from 1 and in characters.
    pub fn column(&self, at: Location) -> usize {
        let before = &self.text[self.line_range(self.line(at)).start..self.range(at).start];
        1 + if self.is_ascii { before.len() } else { before.chars().count() }
    }

    /// The bytes of a line, without its end.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let end = self.line_starts.get(line).map_or(self.text.len(), |&next| next as usize - 1);
        self.line_starts[line - 1] as usize..end
    }
}

/// Drops a byte-order mark and the Ctrl-Z that DOS editors close a file with, and ends lines with `\n`.
fn normalise(text: &str) -> String {
    let mut text = text.strip_prefix('\u{feff}').unwrap_or(text);
    if text.trim_end().ends_with('\u{1a}') {
        text = text.trim_end().trim_end_matches('\u{1a}');
    }
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    }
}
