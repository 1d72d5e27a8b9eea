//! Replaces calls by the optimised bodies of their functions, where that is likely to pay. Functions are optimised callees
//! first, so a body has its own calls inlined already and one level is enough.

use super::Context;
use super::alias::{Object, object};
use super::calls::callee;
use crate::flow::{Dominators, Graph, Loops};
use crate::ir::{
    Block, BlockId, Edge, Exit, Function, Id, IdVec, Inst, Linkage, Op, SymbolId, Type, Value,
};

/// The size up to which a body is hardly more than its call, and is inlined anywhere.
const TINY: usize = 16;
/// The size up to which a body is inlined in a function that runs often, and in a loop.
const SMALL: usize = 50;
const SMALL_IN_LOOP: usize = 120;
/// What is added to those for an argument that is a constant, and for one that is an array, whose
/// elements may become values or prove to be apart from others.
const FOR_CONSTANT: usize = 10;
const FOR_ARRAY: usize = 40;
/// What is added for the only call of a function.
const FOR_ONLY_CALL: usize = 100;
const LARGEST: usize = 320;
/// The size up to which a function is inlined in itself.
const SMALL_RECURSION: usize = 40;
/// By how much bodies that are not tiny may enlarge a function.
const MOST_GROWTH: usize = 1500;
/// The bytes of stack slots that inlining may add to a frame, and to one that recursion multiplies.
const MOST_SLOT_BYTES: u64 = 1024;
const MOST_RECURSIVE_SLOT_BYTES: u64 = 256;

/// The functions that can be inlined.
pub struct Bodies<'m> {
    context: Context<'m>,
    bodies: IdVec<SymbolId, Option<Box<Body>>>,
}

struct Body {
    function: Function,
    size: usize,
    has_loop: bool,
    slot_bytes: u64,
}

impl<'m> Bodies<'m> {
    pub fn new(context: Context<'m>) -> Self {
        Self { context, bodies: context.symbols.ids().map(|_| None).collect() }
    }

    /// Keeps a copy of an optimised function, if it is worth inlining.
    pub fn offer(&mut self, function: &Function) {
        let (calls, has_loop) = (self.context.calls, function.has_cycle());
        let size = function.blocks.items().map(Block::size).sum();
        let largest = match (calls.is_hot[function.symbol], has_loop) {
            (true, _) => LARGEST,
            (false, true) => {
                FOR_ARRAY
                    * function.params().iter().filter(|&&it| function.ty(it) == Type::Ptr).count()
            }
            (false, false) => 0,
        };
        if size > largest.clamp(TINY, LARGEST)
            || calls.counts[function.symbol] == 0
            || self.context.symbols[function.symbol].linkage == Linkage::Weak
        {
            return;
        }
        // Copied as a call would be, it loses the values and slots that are no longer in use.
        let mut copy = Function::new(function.symbol, function.result, function.location);
        let params = function.params().iter();
        let params: Vec<_> =
            params.map(|&param| copy.add_param(BlockId::ENTRY, function.ty(param))).collect();
        copy_body(&mut copy, BlockId::ENTRY, function, &params, None);
        let slot_bytes = copy.slots.items().map(|slot| slot.size).sum();
        self.bodies[function.symbol] =
            Some(Box::new(Body { function: copy, size, has_loop, slot_bytes }));
    }

    pub fn inline_calls(&self, function: &mut Function) {
        // Where C's `main` only calls the start function, a debugger should find that by its name.
        let is_main = self.context.symbols[function.symbol].name.as_deref() == Some("main");
        if !is_main || function.insts().count() > 1 {
            self.inline(function, |_, _| true);
        }
    }

    pub fn inline_recursion(&self, function: &mut Function) -> bool {
        let own = function.symbol;
        self.inline(function, |callee, body| callee == own && body.size <= SMALL_RECURSION)
    }

    fn inline(&self, function: &mut Function, admits: impl Fn(SymbolId, &Body) -> bool) -> bool {
        let body_of = |function: &Function, inst| {
            let callee = callee(function, inst)?;
            self.bodies[callee].as_deref().filter(|body| admits(callee, body))
        };
        if !function.insts().any(|inst| body_of(function, inst).is_some()) {
            return false;
        }
        let graph = Graph::new(function);
        let loops = Loops::new(&graph, &Dominators::new(function, &graph));
        let mut blocks = graph.order;
        blocks.sort_by_key(|&block| std::cmp::Reverse(loops.depth(block)));
        let most_slot_bytes = match self.context.calls.is_recursive[function.symbol] {
            true => MOST_RECURSIVE_SLOT_BYTES,
            false => MOST_SLOT_BYTES,
        };
        let (mut growth, mut slot_bytes) = (0, 0);
        for block in blocks {
            let mut current = block;
            for inst in std::mem::take(&mut function.blocks[block].insts) {
                let pays = |body: &&Body| {
                    let is_worth_it = || {
                        growth + body.size <= MOST_GROWTH
                            && body.size <= self.worth(function, inst, body, loops.depth(block) > 0)
                    };
                    (body.size <= TINY || is_worth_it())
                        && slot_bytes + body.slot_bytes <= most_slot_bytes
                };
                match body_of(function, inst).filter(pays) {
                    Some(body) => {
                        growth += if body.size <= TINY { 0 } else { body.size };
                        slot_bytes += body.slot_bytes;
                        current = inline_call(function, current, inst, &body.function);
                    }
                    None => function.blocks[current].insts.push(inst),
                }
            }
        }
        true
    }

    /// The size up to which a body is worth a copy in the place of a call.
    fn worth(&self, function: &Function, call: Value, body: &Body, is_in_loop: bool) -> usize {
        let (calls, callee) = (self.context.calls, body.function.symbol);
        let (mut constants, mut arrays) = (0, 0);
        function.for_each_operand(call, |argument| {
            constants += usize::from(matches!(function.op(argument), Op::Const(_)));
            arrays += usize::from(object(function, argument) != Object::Unknown);
        });
        let plain = match is_in_loop {
            true => SMALL_IN_LOOP,
            false if calls.is_hot[function.symbol] => SMALL,
            // Only loops gain from knowing their arrays.
            false => return if body.has_loop { FOR_ARRAY * arrays } else { 0 },
        };
        match calls.is_recursive[callee] {
            true => plain,
            false => {
                plain
                    + FOR_CONSTANT * constants
                    + FOR_ARRAY * arrays
                    + FOR_ONLY_CALL * usize::from(calls.counts[callee] == 1)
            }
        }
    }
}

/// Puts `body` between the instructions of `block` and its exit, and gives the block that has the
/// exit now. The call becomes that block's parameter.
fn inline_call(function: &mut Function, block: BlockId, call: Value, body: &Function) -> BlockId {
    let mut arguments = Vec::new();
    function.for_each_operand(call, |argument| arguments.push(argument));
    function.values[call].op = Op::Param;
    let params = (body.result != Type::Void).then_some(call).into_iter().collect();
    let after = function.split_off_exit(block);
    function.blocks[after].params = params;
    copy_body(function, block, body, &arguments, Some(after));
    after
}

/// Continues `entry` with a copy of `body`, whose blocks are in reverse postorder. Its returns
/// become jumps to `after`, if there is one.
fn copy_body(
    function: &mut Function,
    entry: BlockId,
    body: &Function,
    arguments: &[Value],
    after: Option<BlockId>,
) {
    let first = function.blocks.len();
    let new_block = |old: BlockId| {
        if old == BlockId::ENTRY { entry } else { BlockId::new(first + old.index() - 1) }
    };
    let mut copier = Copier { function, body, values: IdVec::filled(None, body.values.len()) };
    for (&param, &argument) in body.params().iter().zip(arguments) {
        copier.values[param] = Some(argument);
    }
    for (id, block) in body.blocks.iter() {
        if id != BlockId::ENTRY {
            let params = block.params.iter().map(|&param| copier.value(param)).collect();
            copier.function.blocks.push(Block { params, ..Block::default() });
        }
        let insts: Vec<_> = block.insts.iter().map(|&inst| copier.value(inst)).collect();
        let mut copy = std::mem::take(&mut copier.function.blocks[new_block(id)]);
        copy.insts.extend(insts);
        (copy.exit, copy.edges, copy.exit_location) =
            (block.exit.clone(), block.edges.clone(), block.exit_location);
        copy.map_exit_operands(|operand| copier.value(operand));
        copy.edges.iter_mut().for_each(|edge| edge.target = new_block(edge.target));
        if let (&Exit::Return(result), Some(target)) = (&copy.exit, after) {
            copy.set_jump(Edge { target, arguments: result.into_iter().collect() });
        }
        copier.function.blocks[new_block(id)] = copy;
    }
}

struct Copier<'a> {
    function: &'a mut Function,
    body: &'a Function,
    values: IdVec<Value, Option<Value>>,
}

impl Copier<'_> {
    /// Copies a value at its first mention. Those of its operands that are no leaves came earlier.
    fn value(&mut self, old: Value) -> Value {
        if let Some(new) = self.values[old] {
            return new;
        }
        let (body, inst) = (self.body, self.body.values[old]);
        let new = match inst.op {
            Op::Slot(slot) => {
                let slot = self.function.slots.push(body.slots[slot]);
                self.function.leaf(Op::Slot(slot), inst.ty)
            }
            Op::Const(_) | Op::Global(_) => self.function.leaf(inst.op, inst.ty),
            Op::Call(callee, arguments) => {
                let arguments: Vec<_> =
                    body.arguments(arguments).iter().map(|&old| self.value(old)).collect();
                let op = Op::Call(callee, self.function.add_arguments(arguments));
                self.function.values.push(Inst { op, ..inst })
            }
            _ => {
                body.for_each_operand(old, |operand| _ = self.value(operand));
                let new = self.function.values.push(inst);
                self.function
                    .map_operands(new, |operand| self.values[operand].expect("just copied"));
                new
            }
        };
        self.values[old] = Some(new);
        new
    }
}
