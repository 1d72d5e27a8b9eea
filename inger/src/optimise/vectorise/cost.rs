//! Guesses whether the twin of a loop would be faster, by counting instructions. With few lanes it
//! is not, if it must spread many values over them, or multiply ints.

use rustc_hash::FxHashSet;

use super::body::{Body, Shape};
use super::lanes::Lanes;
use crate::ir::{Binary, Cell, Function, Lane, Op};

/// To step the counter and to branch.
const OVERHEAD: usize = 2;

pub fn pays(function: &Function, body: &Body, lanes: &Lanes) -> bool {
    let (mut scalar, mut vector, mut spread) = (OVERHEAD, OVERHEAD, FxHashSet::default());
    let changes_of_width = lanes.integer.size().ilog2() as usize;
    for &value in &lanes.needed {
        let op = function.op(value);
        let (alone, together) = match op {
            Op::Load(Cell::Byte, _) | Op::Store(Cell::Byte, ..) => (1, 1 + changes_of_width),
            Op::Binary(Binary::Multiply, ..) if lanes.lane_of(function, value) == Lane::Int => {
                (1, 7)
            }
            Op::Binary(Binary::Divide | Binary::Remainder | Binary::DivideNatural, ..) => (4, 5),
            Op::Compare(..) | Op::Select(..) => (1, 3),
            _ => (1, 1),
        };
        (scalar, vector) = (scalar + alone, vector + together);
        let mut is_address = matches!(op, Op::Load(..) | Op::Store(..));
        function.for_each_operand(value, |operand| {
            let changes = !matches!(body.shape(operand), Shape::Varying | Shape::Steady(0));
            if !std::mem::take(&mut is_address) && changes && spread.insert(operand) {
                (scalar, vector) = (
                    scalar + 1,
                    vector + if body.shape(operand) == Shape::Shared(0) { 2 } else { 5 },
                );
            }
        });
    }
    // It must gain a fifth, to be worth its checks.
    5 * vector <= 4 * scalar * usize::from(lanes.count)
}
