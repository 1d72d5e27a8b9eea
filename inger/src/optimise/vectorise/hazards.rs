//! Finds where doing several rounds at once could change what a load sees, or which store is the
//! last. What cannot be settled here is left to a check before the loop.

use super::body::{Body, Shape, Stream};
use crate::optimise::alias::Aliases;

const MOST_HAZARDS: usize = 24;
/// Nearer than so many vectors, a load would wait for the stores that it straddles.
const LEAST_VECTORS_APART: i64 = 4;

pub enum Hazard {
    /// Two streams walk in step. The later instruction must not be ahead of the earlier by fewer
    /// than so many bytes, or it would come too late for a lane of the next round.
    Lead { earlier: Stream, later: Stream, bytes: i64 },
    /// Two streams must not meet at all.
    Overlap(Stream, Stream),
}

/// Fails where rounds depend on each other.
pub fn find(body: &Body, lanes: u8, aliases: &Aliases) -> Option<Vec<Hazard>> {
    let mut hazards = Vec::new();
    for (index, &later) in body.streams.iter().enumerate() {
        for &earlier in &body.streams[..index] {
            if !(earlier.stores || later.stores)
                || !aliases.may_be_one(earlier.access.object, later.access.object)
            {
                continue;
            }
            let (Shape::Steady(a), Shape::Steady(b)) = (earlier.shape, later.shape) else {
                return None;
            };
            let bytes = a.abs() * i64::from(lanes) * LEAST_VECTORS_APART;
            match earlier.access.distance_to(later.access).filter(|_| a == b) {
                Some(0) => {}
                // In a loop of the body, either instruction can be the later one.
                Some(_) if !body.is_straight() => return None,
                Some(distance) if (1..bytes).contains(&(distance * body.direction)) => return None,
                Some(_) => {}
                None if a == b && body.is_straight() => {
                    hazards.push(Hazard::Lead { earlier, later, bytes })
                }
                None => hazards.push(Hazard::Overlap(earlier, later)),
            }
        }
    }
    (hazards.len() + body.extensions.len() <= MOST_HAZARDS).then_some(hazards)
}
