//! Division by a constant as a multiplication, after Granlund and Montgomery.

/// For every 32-bit `x`, `x * factor >> shift` is the quotient, less 1 if `x` is negative.
#[derive(Clone, Copy, Debug)]
pub struct Reciprocal {
    pub factor: u32,
    /// From 32 to 62.
    pub shift: i64,
}

impl Reciprocal {
    /// The one with the least factor, for a divisor from 2 to `i32::MAX`.
    pub fn of(divisor: i64) -> Reciprocal {
        let mut shift = 32;
        loop {
            let factor = (1 << shift) / divisor + 1;
            if factor * divisor - (1 << shift) <= 1 << (shift - 31) {
                return Reciprocal { factor: factor as u32, shift };
            }
            shift += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Reciprocal;

    #[test]
    fn multiplying_gives_the_quotient() {
        let mut random = fastrand::Rng::with_seed(1);
        let (least, most) = (i64::from(i32::MIN), i64::from(i32::MAX));
        let near_powers = (2..=31).flat_map(|k| [(1 << k) - 1, 1 << (k - 1), (1 << (k - 1)) + 1]);
        let large: Vec<_> = (0..2000).map(|_| random.i64(2..=most)).collect();
        for divisor in (2..2000).chain(near_powers).chain(large) {
            let Reciprocal { factor, shift } = Reciprocal::of(divisor);
            // The error is largest next to the outermost multiples.
            let edges = [least, least - least % divisor, 0, most - most % divisor, most];
            let dividends = edges.into_iter().flat_map(|edge| edge - 1..=edge + 1);
            for x in dividends.filter(|x| (least..=most).contains(x)) {
                let quotient = ((x * i64::from(factor)) >> shift) + i64::from(x < 0);
                assert_eq!(quotient, x / divisor, "{x} / {divisor}");
            }
        }
    }
}
