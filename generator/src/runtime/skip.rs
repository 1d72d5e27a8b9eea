//! Skips the bytes on which a state of the scanner loops, eight at a time, on any processor.

/// With more ranges than this, arithmetic on many bytes loses to a look-up for each.
pub const MOST_RANGES: usize = 6;

/// A set of bytes that holds all the non-ASCII ones or none.
pub struct Run<const N: usize> {
    /// ASCII bytes, from and to: the members, or if `negated` all that are not.
    pub ranges: [(u8, u8); N],
    pub negated: bool,
    members: [bool; 256],
}

impl<const N: usize> Run<N> {
    pub const fn of(ranges: [(u8, u8); N]) -> Self {
        Self::new(ranges, false)
    }

    pub const fn until(ranges: [(u8, u8); N]) -> Self {
        Self::new(ranges, true)
    }

    const fn new(ranges: [(u8, u8); N], negated: bool) -> Self {
        let mut members = [negated; 256];
        let mut index = 0;
        while index < N {
            let (mut byte, last) = ranges[index];
            while byte <= last {
                members[byte as usize] = !negated;
                byte += 1;
            }
            index += 1;
        }
        Run { ranges, negated, members }
    }

    /// Whether a member stands at `at`.
    #[inline(always)]
    pub fn is_at(&self, bytes: &[u8], at: usize) -> bool {
        at < bytes.len() && self.members[usize::from(bytes[at])]
    }

    /// The end of the run at `at`.
    #[inline(always)]
    pub fn bytewise(&self, bytes: &[u8], mut at: usize) -> usize {
        while self.is_at(bytes, at) {
            at += 1;
        }
        at
    }

    /// The end of white space. Most of a long run is indentation, and spaces take only one test.
    #[inline(always)]
    pub fn blanks(&self, bytes: &[u8], mut at: usize) -> Option<usize> {
        while self.is_at(bytes, at) {
            at += 1;
            while self.members[usize::from(b' ')] {
                let others = u64::from_le_bytes(*chunk(bytes, at)?) ^ u64::from_le_bytes([b' '; 8]);
                if others != 0 {
                    at += others.trailing_zeros() as usize / 8;
                    break;
                }
                at += 8;
            }
        }
        Some(at)
    }

    /// The end of a run that is likely to have under two bytes. `skip` finds that of a longer one.
    #[inline(always)]
    pub fn briefly(
        &self,
        bytes: &[u8],
        at: usize,
        skip: impl Fn(usize) -> Option<usize>,
    ) -> Option<usize> {
        (at..at + 2).find(|&at| !self.is_at(bytes, at)).or_else(|| skip(at + 2))
    }

    /// The end of the run at `at`, unless it is too near the end of `bytes` to read a word there.
    #[inline(always)]
    pub fn wordwise(&self, bytes: &[u8], mut at: usize) -> Option<usize> {
        const ONES: u64 = u64::MAX / 0xff;
        const TOPS: u64 = ONES * 0x80;
        if N > MOST_RANGES {
            return Some(self.bytewise(bytes, at));
        }
        loop {
            let word = u64::from_le_bytes(*chunk(bytes, at)?);
            // Without their top bits, the bytes can be added to with no carry between them.
            let low = word & !TOPS;
            let mut inside = 0;
            for (first, last) in self.ranges {
                let from_first = low + ONES * u64::from(0x80 - first);
                let past_last = low + ONES * u64::from(0x7f - last);
                inside |= from_first ^ past_last;
            }
            inside &= !word;
            let stops = TOPS & if self.negated { inside } else { !inside };
            if stops != 0 {
                return Some(at + stops.trailing_zeros() as usize / 8);
            }
            at += 8;
        }
    }
}

/// The end of `text`, if it stands at `at`.
#[inline(always)]
pub fn text<const N: usize>(bytes: &[u8], at: usize, text: &[u8; N]) -> Option<usize> {
    (chunk(bytes, at)? == text).then_some(at + N)
}

#[inline(always)]
pub fn chunk<const N: usize>(bytes: &[u8], at: usize) -> Option<&[u8; N]> {
    bytes.get(at..at.wrapping_add(N))?.try_into().ok()
}

/// The pairs as a table.
pub const fn by_byte<T: Copy>(mut pairs: &[(u8, T)]) -> [Option<T>; 256] {
    let mut table = [None; 256];
    while let [(byte, value), others @ ..] = pairs {
        table[*byte as usize] = Some(*value);
        pairs = others;
    }
    table
}
