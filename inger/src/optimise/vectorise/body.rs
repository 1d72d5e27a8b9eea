//! Finds out whether a loop has the form for vectors, and how each of its values differs from one
//! round to the next.

use rustc_hash::FxHashMap;

use crate::flow::{Incoming, LoopId};
use crate::ir::{Binary, BlockId, Cell, Condition, Exit, Function, Op, Type, Unary, Value};
use crate::optimise::Context;
use crate::optimise::alias::Access;
use crate::optimise::nest::Nest;
use crate::optimise::range::scaled;

const MOST_BLOCKS: usize = 12;
const LARGEST_BODY: usize = 200;
/// A value that grows faster is taken to vary freely, so that no product of steps overflows.
const LARGEST_STEP: u64 = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// Can be computed before the loop for the first round, and grows by so much in each.
    Steady(i64),
    /// Differs by so much from round to round, but must be computed where it stands.
    Shared(i64),
    Varying,
}

impl Shape {
    pub fn step(self) -> Option<i64> {
        match self {
            Shape::Steady(step) | Shape::Shared(step) => Some(step),
            Shape::Varying => None,
        }
    }
}

/// A load or store that walks through neighbouring cells, or a load that all rounds share.
#[derive(Clone, Copy)]
pub struct Stream {
    pub access: Access,
    pub address: Value,
    pub shape: Shape,
    pub stores: bool,
}

/// A parameter of the header that is no counter.
#[derive(Clone, Copy)]
pub struct Accumulator {
    pub param: Value,
    pub first: Value,
    pub next: Value,
}

/// The loop goes round again while `tested`, which grows by `step`, has not passed `bound`.
#[derive(Clone, Copy)]
pub struct Ending {
    pub tested: Value,
    pub step: i64,
    pub bound: Value,
    pub includes_bound: bool,
}

pub struct Body<'n> {
    /// The header is the first, and the only way out is the other edge of `back.from`.
    pub blocks: &'n [BlockId],
    pub entry: Incoming,
    pub back: Incoming,
    /// The first value of each counter.
    pub counters: FxHashMap<Value, Value>,
    pub accumulators: Vec<Accumulator>,
    /// In the order of the instructions.
    pub streams: Vec<Stream>,
    /// 1 if the streams walk upward, and -1 if downward.
    pub direction: i64,
    /// The extensions that are steady only as long as their `Int` does not wrap.
    pub extensions: Vec<Value>,
    shapes: FxHashMap<Value, Shape>,
    pub pointer_size: u32,
}

impl<'n> Body<'n> {
    pub fn new(function: &Function, nest: &'n Nest, id: LoopId, context: Context) -> Option<Self> {
        let blocks = Some(nest.loops.blocks(id)).filter(|blocks| blocks.len() <= MOST_BLOCKS)?;
        let counters: Vec<_> = nest.counters(function, id).collect();
        let (entry, back) = counters.first().map(|counter| (counter.entry, counter.back))?;
        let ways_out = |block: BlockId| {
            function.blocks[block]
                .successors()
                .filter(|&next| !nest.loops.contains(id, next))
                .count()
        };
        if blocks.iter().map(|&block| function.blocks[block].size()).sum::<usize>() > LARGEST_BODY
            || blocks.iter().any(|&block| ways_out(block) != usize::from(block == back.from))
        {
            return None;
        }
        let (accumulators, streams, extensions, firsts, shapes) = Default::default();
        let pointer_size = context.pointer_size;
        let mut body = Body {
            blocks,
            entry,
            back,
            counters: firsts,
            accumulators,
            streams,
            direction: 0,
            extensions,
            shapes,
            pointer_size,
        };
        for (index, &param) in function.blocks[blocks[0]].params.iter().enumerate() {
            let [first, next] =
                [entry, back].map(|way| function.blocks[way.from].edges[way.edge].arguments[index]);
            match counters
                .iter()
                .find(|it| it.param == param && it.step.unsigned_abs() <= LARGEST_STEP)
            {
                Some(counter) => {
                    body.counters.insert(param, first);
                    body.shapes.insert(param, Shape::Steady(counter.step));
                }
                None if function.ty(param) == Type::Int => {
                    body.accumulators.push(Accumulator { param, first, next });
                    body.shapes.insert(param, Shape::Varying);
                }
                None => return None,
            }
        }
        // The other parameters are shared until an argument proves them wrong.
        for &block in &blocks[1..] {
            body.shapes.extend(
                function.blocks[block].params.iter().map(|&param| (param, Shape::Shared(0))),
            );
        }
        while body.find_shapes(function)? {}
        body.direction = if body.direction < 0 { -1 } else { 1 };
        body.ending(function).map(|_| body)
    }

    /// What is defined outside of the loop never changes.
    pub fn shape(&self, value: Value) -> Shape {
        self.shapes.get(&value).copied().unwrap_or(Shape::Steady(0))
    }

    pub fn defines(&self, value: Value) -> bool {
        self.shapes.contains_key(&value)
    }

    /// Whether each round runs straight through.
    pub fn is_straight(&self) -> bool {
        self.blocks.len() == 1
    }

    pub fn ending(&self, function: &Function) -> Option<Ending> {
        use Condition::*;
        let Exit::Branch(test) = function.blocks[self.back.from].exit else { return None };
        let Op::Compare(condition, a, b) = function.op(test) else { return None };
        let condition = if self.back.edge == 0 { condition } else { condition.negated() };
        let (tested, step, condition, bound) = match (self.shape(a), self.shape(b)) {
            (Shape::Steady(step), Shape::Steady(0)) => (a, step, condition, b),
            (Shape::Steady(0), Shape::Steady(step)) => (b, step, condition.swapped(), a),
            _ => return None,
        };
        let includes_bound =
            match (if step > 0 { condition } else { condition.swapped() }, function.ty(a)) {
                (NotEqual, _) | (Less, Type::Int) | (Below, Type::Ptr) => false,
                (LessEqual, Type::Int) | (BelowEqual, Type::Ptr) => true,
                _ => return None,
            };
        step.unsigned_abs().is_power_of_two().then_some(Ending {
            tested,
            step,
            bound,
            includes_bound,
        })
    }

    /// Says whether a parameter was found to vary, so that it must be done again.
    fn find_shapes(&mut self, function: &Function) -> Option<bool> {
        self.streams.clear();
        self.extensions.clear();
        let mut changed = false;
        for &id in self.blocks {
            let block = &function.blocks[id];
            for &inst in &block.insts {
                let shape = self.find_shape(function, inst)?;
                self.shapes.insert(inst, shape);
            }
            if id == self.back.from {
                continue;
            }
            if block.exit.operand().is_some_and(|test| self.shape(test).step() != Some(0)) {
                return None;
            }
            for edge in &block.edges {
                for (&param, &argument) in
                    function.blocks[edge.target].params.iter().zip(&edge.arguments)
                {
                    if self.shape(argument).step() != Some(0) {
                        changed |=
                            self.shapes.insert(param, Shape::Varying) != Some(Shape::Varying);
                    }
                }
            }
        }
        Some(changed)
    }

    fn find_shape(&mut self, function: &Function, inst: Value) -> Option<Shape> {
        let (op, ty) = (function.op(inst), function.ty(inst));
        let (mut is_steady, mut is_uniform, mut is_from_outside) = (true, true, true);
        function.for_each_operand(inst, |operand| {
            is_steady &= matches!(self.shape(operand), Shape::Steady(_));
            is_uniform &= self.shape(operand).step() == Some(0);
            is_from_outside &= !self.defines(operand);
        });
        let can_fault = matches!(op, Op::Load(..))
            || (matches!(op, Op::Binary(Binary::Divide | Binary::Remainder, ..))
                && ty != Type::Float);
        if can_fault {
            // Before the loop it must not fault where the first round would not have.
            is_steady &= self.is_straight()
                && (is_from_outside || !self.streams.iter().any(|stream| stream.stores));
        }
        let step = match op {
            Op::Call(..) | Op::Clear(..) => return None,
            Op::Load(cell, address) => {
                (self.add_stream(function, cell, address, false)? == 0).then_some(0)
            }
            Op::Store(cell, address, _) => {
                self.add_stream(function, cell, address, true).map(|_| None)?
            }
            _ if is_uniform => Some(0),
            _ if ty == Type::Float => None,
            _ => self.linear_step(function, inst),
        };
        let step = step.filter(|step| step.unsigned_abs() <= LARGEST_STEP);
        if matches!(op, Op::Unary(Unary::Extend, _)) && step != Some(0) && self.pointer_size > 4 {
            if !is_steady {
                return Some(Shape::Varying);
            }
            self.extensions.extend(step.map(|_| inst));
        }
        Some(step.map_or(Shape::Varying, if is_steady { Shape::Steady } else { Shape::Shared }))
    }

    fn linear_step(&self, function: &Function, inst: Value) -> Option<i64> {
        let step = |value| self.shape(value).step();
        match function.op(inst) {
            Op::Unary(Unary::Copy | Unary::Extend | Unary::Truncate, a) => step(a),
            Op::Unary(Unary::Negate, a) => Some(-step(a)?),
            Op::Binary(Binary::Add, a, b) => Some(step(a)? + step(b)?),
            Op::Binary(Binary::Subtract, a, b) => Some(step(a)? - step(b)?),
            _ => {
                scaled(function, inst).and_then(|(other, factor)| step(other)?.checked_mul(factor))
            }
        }
    }

    /// Gives its step.
    fn add_stream(
        &mut self,
        function: &Function,
        cell: Cell,
        address: Value,
        stores: bool,
    ) -> Option<i64> {
        let shape = self.shape(address);
        let step = shape.step().filter(|_| !matches!(cell, Cell::Vector(..)))?;
        if step != 0 || stores {
            let walks = step.abs() == cell.size(self.pointer_size).into() && cell != Cell::Ptr;
            // A store that moves within a round could meet itself in another lane.
            let moves = stores && !matches!(shape, Shape::Steady(_));
            if !walks || moves || step * self.direction < 0 {
                return None;
            }
            self.direction = step.signum();
        }
        self.streams.push(Stream {
            access: Access::new(function, cell, address),
            address,
            shape,
            stores,
        });
        Some(step)
    }
}
