//! Turns byte offsets into lines and columns. LF, CRLF and a lone CR each end one line.

use std::ops::Range;

/// Where each line of a text starts.
pub struct Lines {
    starts: Vec<usize>,
    /// The number of characters before each block, so that a long line is not counted again and again.
    characters: Vec<usize>,
}

const BLOCK: usize = 1024;

impl Lines {
    pub fn new(text: &str) -> Lines {
        let bytes = text.as_bytes();
        let mut starts = vec![byte_order_mark_length(text)];
        for (index, &byte) in bytes.iter().enumerate() {
            if byte == b'\n' || (byte == b'\r' && bytes.get(index + 1) != Some(&b'\n')) {
                starts.push(index + 1);
            }
        }
        let mut characters = vec![0];
        for block in bytes.chunks(BLOCK) {
            characters.push(characters[characters.len() - 1] + count_characters(block));
        }
        Lines { starts, characters }
    }

    /// The line and column of `offset`. Both count from 1, the column in characters.
    pub fn position(&self, text: &str, offset: usize) -> (usize, usize) {
        let line = self.starts.partition_point(|&start| start <= offset).max(1);
        let before = |offset: usize| {
            let block = offset / BLOCK;
            self.characters[block] + count_characters(&text.as_bytes()[block * BLOCK..offset])
        };
        (line, before(offset).saturating_sub(before(self.starts[line - 1])) + 1)
    }

    /// The bytes of a line, without its end.
    pub fn range(&self, text: &str, line: usize) -> Range<usize> {
        let start = self.starts[line - 1];
        let end = self.starts.get(line).copied().unwrap_or(text.len());
        start..start + text[start..end].trim_end_matches(['\r', '\n']).len()
    }
}

/// Where scanning starts: a byte-order mark is no part of the text.
pub fn byte_order_mark_length(text: &str) -> usize {
    if text.starts_with('\u{feff}') { 3 } else { 0 }
}

fn count_characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
}
