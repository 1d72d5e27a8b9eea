//! Skips the bytes on which a state of the scanner loops, sixteen at a time where there is SSE2.

use super::skip::Run;

impl<const N: usize> Run<N> {
    /// The end of the run at `at`, unless it is too near the end of `bytes` to read a block there.
    #[cfg(not(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2")))]
    #[inline(always)]
    pub fn blockwise(&self, bytes: &[u8], at: usize) -> Option<usize> {
        self.wordwise(bytes, at)
    }

    /// The end of the run at `at`, unless it is too near the end of `bytes` to read a block there.
    #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
    #[inline(always)]
    pub fn blockwise(&self, bytes: &[u8], mut at: usize) -> Option<usize> {
        #[cfg(target_arch = "x86")]
        use std::arch::x86 as arch;
        #[cfg(target_arch = "x86_64")]
        use std::arch::x86_64 as arch;

        if N > super::skip::MOST_RANGES {
            return self.wordwise(bytes, at);
        }
        loop {
            let block = super::skip::chunk::<16>(bytes, at)?;
            // SAFETY: the `cfg` above ensures SSE2. The one access to memory is an unaligned load
            // of 16 bytes, and `block` is a reference to 16 bytes.
            let inside = unsafe {
                let block = arch::_mm_loadu_si128(block.as_ptr().cast());
                let splat = |byte: u8| arch::_mm_set1_epi8(byte as i8);
                let mut inside = arch::_mm_setzero_si128();
                for (first, last) in self.ranges {
                    let in_range = if first == last {
                        arch::_mm_cmpeq_epi8(block, splat(first))
                    } else {
                        // Moves the range to the top of the signed bytes, where one test finds it.
                        let moved = arch::_mm_add_epi8(block, splat(0x7f - last));
                        arch::_mm_cmpgt_epi8(moved, splat(0x7e_u8.wrapping_sub(last - first)))
                    };
                    inside = arch::_mm_or_si128(inside, in_range);
                }
                arch::_mm_movemask_epi8(inside)
            };
            let stops = if self.negated { inside } else { inside ^ 0xffff };
            if stops != 0 {
                return Some(at + stops.trailing_zeros() as usize);
            }
            at += 16;
        }
    }
}
