//! Replaces calls of small functions by their optimised bodies. Functions are optimised callees
//! first, so a body has its own calls inlined already and one level is enough.

use super::Context;
use crate::flow::{Dominators, Graph, Loops};
use crate::ir::{
    Block, BlockId, Edge, Exit, Function, Id, IdVec, Inst, Linkage, Module, Op, SymbolId, Type,
    Value,
};

/// The size up to which a body is hardly more than its call, and is inlined anywhere.
const TINY: usize = 16;
/// The size up to which a body is inlined in a loop.
const SMALL: usize = 100;
/// The size up to which a function is inlined in itself.
const SMALL_RECURSION: usize = 40;
/// By how much bodies that are not tiny may enlarge a function.
const MOST_GROWTH: usize = 600;
/// The bytes of stack slots that inlining may add to a frame, which recursion can multiply.
const MOST_SLOT_BYTES: u64 = 256;

/// The indices of a module's functions, each after those that it calls, cycles apart.
pub fn callees_first(module: &Module) -> Vec<usize> {
    let mut unseen = IdVec::filled(None, module.symbols.len());
    for (index, function) in module.functions.iter().enumerate() {
        unseen[function.symbol] = Some(index);
    }
    let (mut order, mut stack) = (Vec::new(), Vec::new());
    for root in &module.functions {
        let mut next = Some(root.symbol);
        loop {
            if let Some(index) = next.and_then(|symbol| unseen[symbol].take()) {
                let function = &module.functions[index];
                stack.push((index, function.insts().filter_map(|inst| callee(function, inst))));
            }
            let Some((index, callees)) = stack.last_mut() else { break };
            next = callees.next();
            if next.is_none() {
                order.push(*index);
                stack.pop();
            }
        }
    }
    order
}

fn callee(function: &Function, inst: Value) -> Option<SymbolId> {
    match function.op(inst) {
        Op::Call(callee, _) => Some(callee),
        _ => None,
    }
}

/// The functions that can be inlined.
pub struct Bodies<'m> {
    context: Context<'m>,
    bodies: IdVec<SymbolId, Option<Box<Body>>>,
}

struct Body {
    function: Function,
    size: usize,
    slot_bytes: u64,
}

impl<'m> Bodies<'m> {
    pub fn new(context: Context<'m>) -> Self {
        Self { context, bodies: context.symbols.ids().map(|_| None).collect() }
    }

    /// Keeps a copy of an optimised function, if it is worth inlining.
    pub fn offer(&mut self, function: &Function) {
        let size = function.blocks.items().map(|block| block.insts.len() + block.edges.len()).sum();
        if size > SMALL || self.context.symbols[function.symbol].linkage == Linkage::Weak {
            return;
        }
        // Copied as a call would be, it loses the values and slots that are no longer in use.
        let mut copy = Function::new(function.symbol, function.result, function.location);
        let params = function.params().iter();
        let params: Vec<_> =
            params.map(|&param| copy.add_param(BlockId::ENTRY, function.ty(param))).collect();
        copy_body(&mut copy, BlockId::ENTRY, function, &params, None);
        let slot_bytes = copy.slots.items().map(|slot| slot.size).sum();
        self.bodies[function.symbol] = Some(Box::new(Body { function: copy, size, slot_bytes }));
    }

    pub fn inline_calls(&self, function: &mut Function) {
        // C's `main` does no more than to call the start function.
        if self.context.symbols[function.symbol].name.as_deref() != Some("main") {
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
        let (mut growth, mut slot_bytes) = (0, 0);
        for block in blocks {
            let mut current = block;
            for inst in std::mem::take(&mut function.blocks[block].insts) {
                let pays = |body: &&Body| {
                    let repeats = loops.depth(block) > 0 || body.function.symbol == function.symbol;
                    let is_hot = repeats && growth + body.size <= MOST_GROWTH;
                    (body.size <= TINY || is_hot) && slot_bytes + body.slot_bytes <= MOST_SLOT_BYTES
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
}

/// Puts `body` between the instructions of `block` and its exit, and gives the block that has the
/// exit now. The call becomes that block's parameter.
fn inline_call(function: &mut Function, block: BlockId, call: Value, body: &Function) -> BlockId {
    let mut arguments = Vec::new();
    function.for_each_operand(call, |argument| arguments.push(argument));
    function.values[call].op = Op::Param;
    let params = (body.result != Type::Void).then_some(call).into_iter().collect();
    let before = &mut function.blocks[block];
    let (exit, edges) = (std::mem::take(&mut before.exit), std::mem::take(&mut before.edges));
    let after =
        Block { params, insts: Vec::new(), exit, edges, exit_location: before.exit_location };
    let after = function.blocks.push(after);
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
