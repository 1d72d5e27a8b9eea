//! Sets of terminals, as bits.

use super::TerminalId;

/// It grows as needed, and never ends in an empty word, so that equal sets compare equal.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TokenSet {
    words: Vec<u64>,
}

impl TokenSet {
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn contains(&self, terminal: TerminalId) -> bool {
        let index = terminal.index();
        self.words.get(index / 64).is_some_and(|word| word >> (index % 64) & 1 != 0)
    }

    pub fn insert(&mut self, terminal: TerminalId) {
        let index = terminal.index();
        self.grow(index / 64 + 1);
        self.words[index / 64] |= 1 << (index % 64);
    }

    pub fn remove(&mut self, terminal: TerminalId) {
        self.subtract(&TokenSet::from_iter([terminal]));
    }

    pub fn unite(&mut self, other: &TokenSet) {
        self.grow(other.words.len());
        self.words.iter_mut().zip(&other.words).for_each(|(word, other)| *word |= other);
    }

    pub fn subtract(&mut self, other: &TokenSet) {
        self.words.iter_mut().zip(&other.words).for_each(|(word, other)| *word &= !other);
        self.trim();
    }

    pub fn intersects(&self, other: &TokenSet) -> bool {
        self.words.iter().zip(&other.words).any(|(word, other)| word & other != 0)
    }

    pub fn intersection(&self, other: &TokenSet) -> TokenSet {
        let words = self.words.iter().zip(&other.words).map(|(word, other)| word & other);
        let mut common = TokenSet { words: words.collect() };
        common.trim();
        common
    }

    /// In rising order.
    pub fn iter(&self) -> impl Iterator<Item = TerminalId> + '_ {
        self.words.iter().enumerate().flat_map(|(index, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| TerminalId(index as u16 * 64 + rest.trailing_zeros() as u16))
        })
    }

    fn grow(&mut self, words: usize) {
        if self.words.len() < words {
            self.words.resize(words, 0);
        }
    }

    fn trim(&mut self) {
        while self.words.last() == Some(&0) {
            self.words.pop();
        }
    }
}

impl FromIterator<TerminalId> for TokenSet {
    fn from_iter<I: IntoIterator<Item = TerminalId>>(terminals: I) -> TokenSet {
        let mut set = TokenSet::default();
        terminals.into_iter().for_each(|terminal| set.insert(terminal));
        set
    }
}
