//! Runs the test of a `LOOKAHEAD(k)`, which was worked out when generating.

use super::scan::Scan;
use super::stream::{Next, Stream};
use super::tables::TAKE;

/// If the test fails, it gives the start of the last token that it looked at, and the probe that refused it.
#[inline]
pub fn test<S: Scan>(
    stream: &Stream<'_, S>,
    mut probe: u32,
    mut next: Next<S::Context>,
) -> Result<(), (usize, u32)> {
    let follow = |probe: u32, kind: u16| {
        let edges = stream.tables.probes[probe as usize];
        edges.binary_search_by_key(&kind, |edge| edge.0).ok().map(|index| edges[index].1)
    };
    loop {
        probe = follow(probe, next.token.kind).ok_or((next.token.span.start, probe))?;
        if probe == TAKE {
            return Ok(());
        }
        next = stream.next(next.after, &mut |kind, _| follow(probe, kind).is_some());
    }
}
