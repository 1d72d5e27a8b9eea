//! Skips the bytes on which a state of the scanner loops, eight at a time, on any processor.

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

    /// The end of the run at `at`, for a set of too many ranges to test by arithmetic.
    #[inline(always)]
    pub fn bytewise(&self, bytes: &[u8], mut at: usize) -> usize {
        while self.is_at(bytes, at) {
            at += 1;
        }
        at
    }

    /// The end of the run at `at`.
    #[inline(always)]
    pub fn wordwise(&self, bytes: &[u8], mut at: usize) -> usize {
        const ONES: u64 = u64::MAX / 0xff;
        const TOPS: u64 = ONES * 0x80;
        while let Some(word) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
            let word = u64::from_le_bytes(*word);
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
                return at + stops.trailing_zeros() as usize / 8;
            }
            at += 8;
        }
        self.bytewise(bytes, at)
    }
}
