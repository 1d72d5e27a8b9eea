//! Writes the syntax tree while the parser reads: eight bytes for each token, and eight for each node
//! where it ends. That list is the tree. White space and comments are not in it; see `trivia`.
//!
//! `1 + 2 * 3` is written as `1 Number(1) + 2 Number(1) * 3 Number(1) Product(5) Sum(9)`, where a node
//! has the count of the entries that it holds. So an operator can take in its left operand, and a
//! production that makes no node writes nothing.

use super::token::{Numbered, Span, Token};

/// From the lowest bit up: whether it is a node, whether it is a listed token, 12 bits for its field, and
/// - for a node, 16 bits for its kind and 34 for the count of entries that it holds;
/// - for a token, 10 bits for its kind, 8 for its length and 32 for its start;
/// - for a token that is invented or does not fit, 50 bits for its index in `Record::listed`.
#[derive(Clone, Copy)]
struct Entry(u64);

const IS_NODE: u64 = 1;
const IS_LISTED: u64 = 2;
/// Fields are numbered from 1, and 0 stands for none.
pub const MOST_FIELDS: u16 = 0xfff;

impl Entry {
    #[inline(always)]
    fn node(kind: u16, size: usize) -> Entry {
        Entry(IS_NODE | u64::from(kind) << 14 | (size as u64) << 30)
    }

    #[inline(always)]
    fn token(kind: u16, span: Span) -> Option<Entry> {
        let (start, length) = (span.start as u64, span.end.wrapping_sub(span.start) as u64);
        let fits = kind < 1 << 10 && (start >> 32 | length >> 8) == 0;
        fits.then_some(Entry(u64::from(kind) << 14 | length << 24 | start << 32))
    }

    #[inline(always)]
    fn size(self) -> usize {
        if self.0 & IS_NODE == 0 { 0 } else { (self.0 >> 30) as usize }
    }

    #[inline(always)]
    fn field(self) -> u16 {
        self.0 as u16 >> 2 & MOST_FIELDS
    }

    #[inline(always)]
    fn set_field(&mut self, field: u16) {
        self.0 = self.0 & !(u64::from(MOST_FIELDS) << 2) | u64::from(field) << 2;
    }
}

/// The tokens and nodes of a source. The last entry is the root.
#[derive(Clone)]
pub struct Record<T> {
    entries: Vec<Entry>,
    listed: Vec<Token<T>>,
    /// Tokens that may lie between those of the entries, in the order of the source.
    pub unread: Vec<Token<T>>,
    /// Whether a hand-written scanner has made the tokens.
    pub is_given: bool,
}

impl<T> Default for Record<T> {
    fn default() -> Self {
        Record { entries: Vec::new(), listed: Vec::new(), unread: Vec::new(), is_given: false }
    }
}

/// Writing.
impl<T: Numbered> Record<T> {
    /// Takes all the tokens of a hand-written scanner.
    pub fn give(&mut self, tokens: impl Iterator<Item = Token<T>>) {
        self.is_given = true;
        self.unread.clear();
        tokens.for_each(|token| self.pass(token));
    }

    /// Notes a token that no production reads.
    pub fn pass(&mut self, token: Token<T>) {
        let offset = self.unread.last().map_or(0, |last| last.span.end);
        if offset <= token.span.start && token.span.start < token.span.end {
            self.unread.push(token);
        }
    }

    #[inline(always)]
    pub fn push_token(&mut self, token: Token<T>) {
        let entry = self.entry_for(token);
        self.entries.push(entry);
    }

    /// Makes a node of all entries from `first` on.
    #[inline(always)]
    pub fn push_node(&mut self, kind: u16, first: usize) {
        self.entries.push(Entry::node(kind, self.entries.len() - first));
    }

    /// The same, unless those entries are one node, which then loses its field.
    #[inline(always)]
    pub fn collapse(&mut self, kind: u16, first: usize) {
        let count = self.entries.len() - first;
        match self.entries.last_mut() {
            Some(last) if last.0 & IS_NODE != 0 && last.size() + 1 == count => last.set_field(0),
            _ => self.push_node(kind, first),
        }
    }

    /// Gives a field to the last token or node.
    #[inline(always)]
    pub fn name_last(&mut self, field: u16) {
        if let Some(last) = self.entries.last_mut() {
            last.set_field(field);
        }
    }

    /// Gives a field to those children from `first` on that have none.
    pub fn name_all(&mut self, field: u16, first: usize) {
        let mut end = self.entries.len();
        while end > first {
            let child = &mut self.entries[end - 1];
            if child.field() == 0 {
                child.set_field(field);
            }
            end -= child.size() + 1;
        }
    }

    /// Ends the writing. No token then begins before the end of the one before it, whatever spans a
    /// repair or a hand-written scanner has given.
    pub fn finish(&mut self) {
        if !self.is_given && !self.listed.iter().any(Token::is_invented) {
            return;
        }
        let mut offset = 0;
        for index in 0..self.entries.len() {
            let Some(mut token) = self.token(index) else { continue };
            if token.span.start < offset {
                token.span = Span::new(offset, token.span.end.max(offset));
                let mut entry = self.entry_for(token);
                entry.set_field(self.field(index));
                self.entries[index] = entry;
            }
            offset = token.span.end;
        }
    }

    #[inline(always)]
    fn entry_for(&mut self, token: Token<T>) -> Entry {
        match Entry::token(token.kind.index(), token.span) {
            Some(entry) if !token.is_invented() => entry,
            _ => self.list(token),
        }
    }

    #[cold]
    #[inline(never)]
    fn list(&mut self, token: Token<T>) -> Entry {
        self.listed.push(token);
        Entry(IS_LISTED | (self.listed.len() as u64 - 1) << 14)
    }
}

/// Reading.
impl<T: Numbered> Record<T> {
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn token(&self, index: usize) -> Option<Token<T>> {
        let Entry(bits) = self.entries[index];
        if bits & IS_NODE != 0 {
            None
        } else if bits & IS_LISTED != 0 {
            Some(self.listed[(bits >> 14) as usize])
        } else {
            let (start, length) = ((bits >> 32) as usize, usize::from((bits >> 24) as u8));
            let kind = T::from_index((bits >> 14) as u16 & 0x3ff);
            Some(Token::new(kind, Span::new(start, start + length)))
        }
    }

    #[inline]
    pub fn node_kind(&self, index: usize) -> Option<u16> {
        let Entry(bits) = self.entries[index];
        (bits & IS_NODE != 0).then_some((bits >> 14) as u16)
    }

    #[inline]
    pub fn field(&self, index: usize) -> u16 {
        self.entries[index].field()
    }

    /// The first entry that a node holds; for a token or an empty node, itself.
    #[inline]
    pub fn first(&self, index: usize) -> usize {
        index - self.entries[index].size()
    }

    /// From the last to the first.
    #[inline]
    pub fn children(&self, index: usize) -> impl Iterator<Item = usize> + '_ {
        let (first, mut end) = (self.first(index), index);
        std::iter::from_fn(move || {
            let child = end.checked_sub(1).filter(|&child| child >= first)?;
            end = self.first(child);
            Some(child)
        })
    }

    /// The index and the start of the first token at or below `index`.
    #[inline]
    pub fn first_token(&self, index: usize) -> Option<(usize, usize)> {
        (self.first(index)..=index).find_map(|at| Some((at, self.token(at)?.span.start)))
    }

    /// Where the last token before `index` ends.
    #[inline]
    pub fn end_before(&self, index: usize) -> usize {
        (0..index).rev().find_map(|at| self.token(at)).map_or(0, |token| token.span.end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tokens_of_any_size_come_back() {
        let far = usize::MAX - 300;
        let tokens = [(3, 0, 255), (1023, 255, 511), (1024, 511, 512), (3, far, far + 1)]
            .map(|(kind, start, end)| Token::new(kind, Span::new(start, end)));
        let mut record = Record::<u16>::default();
        for token in tokens {
            record.push_token(token);
            record.name_last(MOST_FIELDS);
        }
        record.push_node(u16::MAX, 0);
        assert_eq!([0, 1, 2, 3].map(|index| record.token(index)), tokens.map(Some));
        assert!(record.children(4).map(|child| record.field(child)).eq([MOST_FIELDS; 4]));
        assert_eq!((record.node_kind(4), record.field(4)), (Some(u16::MAX), 0));
    }
}
