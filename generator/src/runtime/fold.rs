//! Compares the source with keywords and comment delimiters under `IGNORECASE`.

/// Pairs, in order, of a non-ASCII character and the one that stands for all its cases. It holds
/// only those that the grammar's literals need. ASCII folds to lower case.
#[derive(Clone, Copy)]
pub struct Folding<'a>(pub &'a [(char, char)]);

impl Folding<'_> {
    #[inline]
    pub fn character(self, character: char) -> char {
        if character.is_ascii() {
            return character.to_ascii_lowercase();
        }
        let index = self.0.binary_search_by_key(&character, |pair| pair.0);
        index.map_or(character, |index| self.0[index].1)
    }

    /// `text` folded, or nothing if that is too long for `buffer`.
    #[inline]
    pub fn text<'b>(self, text: &str, buffer: &'b mut [u8]) -> &'b [u8] {
        let mut length = 0;
        for character in text.chars().map(|character| self.character(character)) {
            let Some(slot) = buffer.get_mut(length..length + character.len_utf8()) else {
                return &[];
            };
            length += character.encode_utf8(slot).len();
        }
        &buffer[..length]
    }

    /// The end of the folded `delimiter`, if it stands at `at` in any case.
    pub fn after(self, source: &str, at: usize, delimiter: &str) -> Option<usize> {
        let mut rest = source.get(at..)?.chars();
        let mut folded = rest.by_ref().map(|character| self.character(character));
        let stands = delimiter.chars().all(|character| folded.next() == Some(character));
        stands.then(|| source.len() - rest.as_str().len())
    }
}
