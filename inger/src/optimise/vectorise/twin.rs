//! Writes the blocks of a loop's twin: the checks before it, its rounds, and the way back into the
//! old loop or past it.

use rustc_hash::FxHashMap;

use super::Plan;
use super::body::{Ending, Shape, Stream};
use super::emit::Emitter;
use super::hazards::Hazard;
use super::lanes::Reduction;
use crate::ir::{
    Binary, BlockId, Condition, Edge, Exit, Function, Lane, Op, Type, Unary, Value, Values,
};

const INTS: Type = Type::Vector(Lane::Int);
/// Fewer rounds do not pay for taking an accumulator's lanes apart.
const LEAST_GATHERED: i64 = 16;

/// The edge out of the loop passes all its results.
pub fn add_twin(function: &mut Function, Plan { body, lanes, hazards }: &Plan) {
    let (preheader, location) = (body.entry.from, function.blocks[body.back.from].exit_location);
    let (old_loop, header) = (function.split_off_exit(preheader), function.add_block());
    let index = function.add_param(header, Type::Ptr);
    let (copies, firsts) = (FxHashMap::default(), body.counters.clone());
    let out = Emitter {
        function,
        body,
        lanes,
        ahead: preheader,
        block: preheader,
        location,
        index,
        copies,
        firsts,
    };
    let mut twin = Twin { out, old_loop };
    let can_finish = twin.can_finish();
    let count = twin.count_rounds(can_finish);
    body.extensions.iter().for_each(|&extension| twin.check_extension(extension, count));
    hazards.iter().for_each(|hazard| twin.check_hazard(hazard, count));
    let totals = twin.write_rounds(header, count);
    twin.leave(count, &totals, can_finish);
}

struct Twin<'a> {
    out: Emitter<'a>,
    /// Enters the old loop at its first round.
    old_loop: BlockId,
}

impl Twin<'_> {
    /// Whether the results of the loop can be had without doing its last round the old way.
    fn can_finish(&self) -> bool {
        let Emitter { function, body, .. } = &self.out;
        let results = &function.blocks[body.back.from].edges[1 - body.back.edge].arguments;
        results.iter().all(|&result| {
            matches!(body.shape(result), Shape::Steady(_))
                || body.accumulators.iter().any(|it| it.next == result)
        })
    }

    fn test(&self) -> Value {
        self.out.function.blocks[self.out.body.back.from]
            .exit
            .operand()
            .expect("the loop has a test")
    }

    /// Goes on in a new block if a comparison holds, and else to the old loop.
    fn require(&mut self, condition: Condition, a: Value, b: Value) {
        let (test, next) = (
            self.out.append(Op::Compare(condition, a, b), Type::Int),
            self.out.function.add_block(),
        );
        let block = &mut self.out.function.blocks[self.out.block];
        block.set_branch(test, next.into(), self.old_loop.into());
        block.exit_location = self.out.location;
        (self.out.ahead, self.out.block) = (next, next);
    }

    fn offset(&mut self, number: i64) -> Value {
        self.out.function.constant(Type::Ptr, number)
    }

    /// How many rounds the twin does: a `Ptr`, and a multiple of the lanes.
    fn count_rounds(&mut self, can_finish: bool) -> Value {
        let (lanes, out) = (i64::from(self.out.lanes.count), &mut self.out);
        let Ending { tested, step, bound, includes_bound } =
            out.body.ending(out.function).expect("the body has one");
        let [tested, bound] =
            [tested, bound].map(|value| match (out.first(value), out.function.ty(value)) {
                (first, Type::Int) => out.append(Op::Unary(Unary::Extend, first), Type::Ptr),
                (first, _) => first,
            });
        let (from, to) = if step > 0 { (tested, bound) } else { (bound, tested) };
        let distance = out.binary(Binary::Subtract, to, from);
        let again = out.with_number(Binary::ShiftRight, distance, step.abs().ilog2().into());
        let rounds =
            out.with_number(Binary::Add, again, i64::from(includes_bound) + i64::from(can_finish));
        let is_gathered = !self.out.body.accumulators.is_empty();
        let least = self.offset(if is_gathered { lanes.max(LEAST_GATHERED) } else { lanes });
        self.require(Condition::GreaterEqual, rounds, least);
        // The distance may have wrapped, if the first round is already beyond the bound.
        let (goes_on, zero) =
            (self.out.first(self.test()), self.out.function.constant(Type::Int, 0));
        self.require(
            if self.out.body.back.edge == 0 { Condition::NotEqual } else { Condition::Equal },
            goes_on,
            zero,
        );
        self.out.with_number(Binary::And, rounds, -lanes)
    }

    /// What a steady value is in the last of so many rounds.
    fn last(&mut self, value: Value, count: Value) -> Value {
        let round = self.out.with_number(Binary::Add, count, -1);
        self.out.advanced(value, round, self.out.body.shape(value).step().expect("it is steady"))
    }

    fn check_extension(&mut self, extension: Value, count: Value) {
        let last = self.last(extension, count);
        let low_half = self.out.append(Op::Unary(Unary::Truncate, last), Type::Int);
        let extended = self.out.append(Op::Unary(Unary::Extend, low_half), Type::Ptr);
        self.require(Condition::Equal, extended, last);
    }

    fn check_hazard(&mut self, hazard: &Hazard, count: Value) {
        // Either way a difference must lie outside of a window, which is one comparison without sign.
        let (difference, window) = match *hazard {
            Hazard::Lead { earlier, later, bytes } => {
                let [a, b] = [earlier, later].map(|stream| self.out.first(stream.address));
                let (behind, ahead) = if self.out.body.direction > 0 { (a, b) } else { (b, a) };
                (self.out.binary(Binary::Subtract, ahead, behind), self.offset(bytes))
            }
            Hazard::Overlap(a, b) => {
                let [(start, length), (other_start, other_length)] =
                    [a, b].map(|stream| self.extent(stream, count));
                let end = self.out.binary(Binary::Add, start, length);
                (
                    self.out.binary(Binary::Subtract, end, other_start),
                    self.out.binary(Binary::Add, length, other_length),
                )
            }
        };
        let [difference, window] =
            [difference, window].map(|value| self.out.with_number(Binary::Add, value, -1));
        self.require(Condition::AboveEqual, difference, window);
    }

    /// The lowest address of a stream, and how many bytes it has.
    fn extent(&mut self, stream: Stream, count: Value) -> (Value, Value) {
        match stream.shape.step().expect("a stream has a step") {
            0 => (
                self.out.first(stream.address),
                self.offset(stream.access.cell.size(self.out.body.pointer_size).into()),
            ),
            step @ 1.. => (
                self.out.first(stream.address),
                self.out.with_number(Binary::Multiply, count, step),
            ),
            step => (
                self.last(stream.address, count),
                self.out.with_number(Binary::Multiply, count, -step),
            ),
        }
    }

    /// Gives the vectors that the accumulators have become, and goes on in the block after the twin.
    fn write_rounds(&mut self, header: BlockId, count: Value) -> Values {
        let (body, lanes) = (self.out.body, i64::from(self.out.lanes.count));
        let start = if body.direction > 0 { 0 } else { 1 - lanes };
        let span = self.out.with_number(Binary::Multiply, count, body.direction);
        let end = self.out.with_number(Binary::Add, span, start);
        let (mut arguments, mut totals) = (Values::from_iter([self.offset(start)]), Values::new());
        for (accumulator, reduction) in body.accumulators.iter().zip(&self.out.lanes.reductions) {
            let total = self.out.function.add_param(header, INTS);
            let [first, seen] = match reduction {
                Reduction::Gather(_) => [INTS, Type::Vector(self.out.lanes.integer)]
                    .map(|ty| self.out.function.constant(ty, 0)),
                Reduction::Extreme(_) => [self.out.vector(accumulator.first), total],
            };
            self.out.copies.insert(accumulator.param, seen);
            arguments.push(first);
            totals.push(total);
        }
        self.out.function.blocks[self.out.block].set_jump(Edge { target: header, arguments });
        self.copy_blocks(header);

        let out = &mut self.out;
        for ((accumulator, &reduction), total) in
            body.accumulators.iter().zip(&out.lanes.reductions).zip(&mut totals)
        {
            let mut next = out.vector(accumulator.next);
            if out.lanes.integer != Lane::Int {
                next = out.append(Op::Unary(Unary::PartialSums, next), INTS);
            }
            *total = match reduction {
                Reduction::Gather(op) => out.binary(op, *total, next),
                Reduction::Extreme(_) => next,
            };
        }
        let next = out.with_number(Binary::Add, out.index, lanes * body.direction);
        let more = out.append(Op::Compare(Condition::NotEqual, next, end), Type::Int);
        let again =
            Edge { target: header, arguments: [next].into_iter().chain(totals.clone()).collect() };
        let after = out.function.add_block();
        out.function.blocks[out.block].set_branch(more, again, after.into());
        out.block = after;
        totals
    }

    /// Ends in the copy of the last block, which has no exit yet.
    fn copy_blocks(&mut self, header: BlockId) {
        let (body, out) = (self.out.body, &mut self.out);
        let mut blocks = FxHashMap::from_iter([(body.blocks[0], header)]);
        for &old in &body.blocks[1..] {
            let new = out.function.add_block();
            blocks.insert(old, new);
            for param in out.function.blocks[old].params.clone() {
                let ty = if body.shape(param) == Shape::Varying {
                    Type::Vector(out.lanes.lane_of(out.function, param))
                } else {
                    out.function.ty(param)
                };
                out.copies.insert(param, out.function.add_param(new, ty));
            }
        }
        for &id in body.blocks {
            let mut old = out.function.blocks[id].clone();
            out.block = blocks[&id];
            out.function.blocks[out.block].exit_location = old.exit_location;
            old.insts.iter().for_each(|&inst| out.instruction(inst));
            if id == body.back.from {
                continue;
            }
            if let Exit::Branch(test) | Exit::Switch(test, _) = &mut old.exit {
                *test = out.scalar(*test);
            }
            for edge in &mut old.edges {
                for (argument, param) in
                    edge.arguments.iter_mut().zip(out.function.blocks[edge.target].params.clone())
                {
                    *argument = if body.shape(param) == Shape::Varying {
                        out.vector(*argument)
                    } else {
                        out.scalar(*argument)
                    };
                }
                edge.target = blocks[&edge.target];
            }
            let new = &mut out.function.blocks[out.block];
            (new.exit, new.edges) = (old.exit, old.edges);
        }
        out.block = blocks[&body.back.from];
    }

    /// Ends the twin as the old loop would end its last round so far.
    fn leave(&mut self, count: Value, totals: &[Value], can_finish: bool) {
        let (body, mut lasts) = (self.out.body, FxHashMap::default());
        for (index, &total) in totals.iter().enumerate() {
            lasts.insert(body.accumulators[index].next, self.gather_lanes(index, total));
        }
        let mut edges = self.out.function.blocks[body.back.from].edges.clone();
        let mut last =
            |twin: &mut Self, value| *lasts.entry(value).or_insert_with(|| twin.last(value, count));
        for (index, edge) in edges.iter_mut().enumerate() {
            if can_finish || index == body.back.edge {
                edge.arguments.iter_mut().for_each(|argument| *argument = last(self, *argument));
            }
        }
        if !can_finish {
            return self.out.function.blocks[self.out.block]
                .set_jump(edges.swap_remove(body.back.edge));
        }
        let Op::Compare(condition, a, b) = self.out.function.op(self.test()) else {
            unreachable!("the loop has an ending")
        };
        let test = Op::Compare(condition, last(self, a), last(self, b));
        let test = self.out.append(test, Type::Int);
        let block = &mut self.out.function.blocks[self.out.block];
        (block.exit, block.edges) = (Exit::Branch(test), edges);
    }

    /// What an accumulator is, after the lanes of its vector have been added to its first value.
    fn gather_lanes(&mut self, index: usize, total: Value) -> Value {
        let out = &mut self.out;
        let (accumulator, mut value) =
            (out.body.accumulators[index], out.body.accumulators[index].first);
        for lane in 0..out.lanes.count.min(Lane::Int.count()) {
            let part = out.append(Op::Unary(Unary::Extract(lane), total), Type::Int);
            value = match (out.lanes.reductions[index], out.function.op(accumulator.next)) {
                (Reduction::Gather(op), _) => out.binary(op, value, part),
                (Reduction::Extreme(other), Op::Select(test, a, b)) => {
                    let replace = |operand| if operand == other { part } else { value };
                    let test = out.function.duplicate(test, replace);
                    out.function.blocks[out.block].insts.push(test);
                    out.append(Op::Select(test, replace(a), replace(b)), Type::Int)
                }
                (Reduction::Extreme(_), op) => unreachable!("{op:?} chooses no extreme"),
            };
        }
        value
    }
}
