//! Finds the ends that no DFA finds: those of comments, and of tokens that Rust code finishes.

/// The offset after the line end, if any, that stands at `at`.
#[inline]
pub fn line_end(bytes: &[u8], at: usize) -> usize {
    match bytes.get(at..) {
        Some([b'\r', b'\n', ..]) => at + 2,
        Some([_, ..]) => at + 1,
        _ => at,
    }
}

/// The end of the comment whose opener ends at `at`, unless it is unclosed. `skip` goes on to where
/// a delimiter might stand; `closer` and `opener` give the end of one that does.
#[inline]
pub fn block_end(
    length: usize,
    mut at: usize,
    skip: impl Fn(usize) -> usize,
    closer: impl Fn(usize) -> Option<usize>,
    opener: impl Fn(usize) -> Option<usize>,
) -> Option<usize> {
    let mut depth = 1_usize;
    while depth > 0 {
        at = skip(at);
        if at >= length {
            return None;
        } else if let Some(end) = closer(at) {
            (at, depth) = (end, depth - 1);
        } else if let Some(end) = opener(at) {
            (at, depth) = (end, depth + 1);
        } else {
            at += 1;
        }
    }
    Some(at)
}

/// The end of `delimiter`, if it stands at `at`.
#[inline(always)]
pub fn after(source: &str, at: usize, delimiter: &str) -> Option<usize> {
    source.as_bytes()[at..].starts_with(delimiter.as_bytes()).then_some(at + delimiter.len())
}

/// The character boundary that lies `length` bytes after `at`, or else the next one in the source.
#[inline]
pub fn boundary(source: &str, at: usize, length: usize) -> usize {
    let end = at.saturating_add(length);
    (end..source.len()).find(|&end| source.is_char_boundary(end)).unwrap_or(source.len())
}
