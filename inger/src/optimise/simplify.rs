//! One walk down the dominator tree that folds and propagates constants, numbers values, reuses
//! what was loaded or stored, and decides the branches that it can. What that makes unreachable
//! is dropped at once; values that are no longer used are left to the next pass.

use rustc_hash::FxHashMap;

use super::Context;
use super::algebra::Algebra;
use super::alias::{Access, Aliases, object};
use super::available::Available;
use super::decide::{Test, edges_above};
use super::library::{Purity, purity};
use crate::flow::{Dominators, Graph, Incoming, Visit, sort_blocks};
use crate::ir::{
    Binary, BlockId, Cell, Exit, Function, IdVec, Inst, Op, SymbolId, Type, Value, Values,
};

pub fn simplify(function: &mut Function, context: Context) -> bool {
    let graph = Graph::new(function);
    let dominators = Dominators::new(function, &graph);
    let mut walk = Walk {
        context,
        graph: &graph,
        dominators: &dominators,
        aliases: Aliases::new(function, context),
        replacements: function.values.ids().collect(),
        states: IdVec::filled(State::Waiting, function.blocks.len()),
        tested: FxHashMap::default(),
        calls: FxHashMap::default(),
        algebra: Algebra::new(function, &dominators, context.pointer_size),
    };
    for &visit in &dominators.walk {
        if let Visit::Enter(block) = visit {
            walk.states[block] = walk.block(block);
        }
    }
    let states = walk.states;
    for (id, state) in states.iter() {
        if let State::Done { only_edge: Some(edge), .. } = *state {
            let edge = function.blocks[id].edges.swap_remove(edge);
            function.blocks[id].set_jump(edge);
        }
    }
    sort_blocks(function);
    false
}

#[derive(Clone)]
enum State {
    Waiting,
    Unreachable,
    Done { memory: Available, only_edge: Option<usize> },
}

struct Walk<'a> {
    context: Context<'a>,
    graph: &'a Graph,
    dominators: &'a Dominators,
    aliases: Aliases<'a>,
    algebra: Algebra<'a>,
    /// For each value that the function began with.
    replacements: IdVec<Value, Value>,
    states: IdVec<BlockId, State>,
    /// The outcome of a branch on a value, and the block below which it is known.
    tested: FxHashMap<Value, (bool, BlockId)>,
    /// The calls whose result depends only on their arguments, and where they stand.
    calls: FxHashMap<(SymbolId, Values), (Value, BlockId)>,
}

impl Walk<'_> {
    fn block(&mut self, id: BlockId) -> State {
        let Some(mut memory) = self.enter(id) else { return State::Unreachable };
        self.algebra.block = id;
        let insts = &mut self.algebra.function.blocks[id].insts;
        for inst in std::mem::replace(insts, Vec::with_capacity(insts.len())) {
            self.algebra.function.map_operands(inst, |operand| self.replacements[operand]);
            match self.replacement(inst, &mut memory) {
                Some(value) => self.replacements[inst] = value,
                None => self.algebra.function.blocks[id].insts.push(inst),
            }
        }
        self.algebra.function.blocks[id].map_exit_operands(|operand| self.replacements[operand]);
        State::Done { memory, only_edge: self.decide_exit(id) }
    }

    /// Learns what the edges to a block agree on, unless none of them can be taken.
    fn enter(&mut self, id: BlockId) -> Option<Available> {
        if id == BlockId::ENTRY {
            return Some(Available::default());
        }
        if matches!(self.states[self.dominators.parent[id]], State::Unreachable) {
            return None;
        }
        let (function, states) = (&*self.algebra.function, &self.states);
        let entries = self.graph.incoming[id].iter().filter(|entry| match states[entry.from] {
            State::Waiting => true,
            State::Unreachable => false,
            State::Done { only_edge, .. } => only_edge.is_none_or(|edge| edge == entry.edge),
        });
        entries.clone().find(|entry| !self.dominators.dominates(id, entry.from))?;

        let is_done = |entry: &Incoming| matches!(states[entry.from], State::Done { .. });
        for (index, &param) in function.blocks[id].params.iter().enumerate() {
            let argument =
                |entry: &Incoming| function.blocks[entry.from].edges[entry.edge].arguments[index];
            // Of a block that is still waiting, only the leaves are final.
            let is_final =
                |entry: &Incoming| is_done(entry) || function.op(argument(entry)).is_leaf();
            let mut others = entries.clone().filter(|entry| argument(entry) != param);
            if let Some(first) = others.clone().next()
                && others.all(|entry| is_final(entry) && argument(entry) == argument(first))
            {
                self.replacements[param] = argument(first);
            } else if function.ty(param) == Type::Int {
                let bits = entries.clone().try_fold(0, |bits, entry| {
                    let more = if is_final(entry) {
                        self.algebra.possible_bits(argument(entry))
                    } else {
                        -1
                    };
                    (more >= 0).then_some(bits | more)
                });
                self.algebra.param_bits.extend(bits.map(|bits| (param, bits)));
            }
        }
        if let [Incoming { from, edge }] = self.graph.incoming[id]
            && let Exit::Branch(test) = function.blocks[from].exit
            && self.outcome(test, id).is_none()
        {
            self.tested.insert(test, (edge == 0, id));
        }
        let mut memories = entries.map(|entry| match &states[entry.from] {
            State::Done { memory, .. } => Some(memory),
            _ => None,
        });
        let first = memories.next().flatten().cloned().unwrap_or_default();
        let agreed = memories.try_fold(first, |mut memory, other| {
            memory.intersect(other?);
            Some(memory)
        });
        Some(agreed.unwrap_or_default())
    }

    fn outcome(&self, test: Value, block: BlockId) -> Option<bool> {
        let known =
            self.tested.get(&test).filter(|known| self.dominators.dominates(known.1, block));
        known.map(|known| known.0)
    }

    /// The value that takes the place of an instruction, unless that stays as it is.
    fn replacement(&mut self, inst: Value, memory: &mut Available) -> Option<Value> {
        let Inst { op, ty, location } = self.algebra.function.values[inst];
        (self.algebra.location, self.algebra.spare) = (location, None);
        match op {
            Op::Load(cell, address) => {
                if let Op::Global(id) = self.algebra.function.op(address)
                    && let Some(leaf) =
                        self.context.globals.constant(id, &self.context.symbols[id], cell)
                {
                    return Some(self.algebra.function.leaf(leaf, ty));
                }
                let access = Access::new(self.algebra.function, cell, address);
                let known = memory.get(access);
                if known.is_none() {
                    memory.learn(access, inst);
                }
                match known? {
                    byte if cell == Cell::Byte => {
                        Some(self.algebra.with_number(Binary::And, byte, 0xff))
                    }
                    value => Some(value),
                }
            }
            Op::Store(cell, address, mut value) => {
                let function = &mut *self.algebra.function;
                if let (Cell::Byte, Op::Binary(Binary::And, wide, mask)) =
                    (cell, function.op(value))
                    && function.integer(mask) == Some(0xff)
                {
                    value = wide;
                    function.values[inst].op = Op::Store(cell, address, wide);
                }
                let access = Access::new(function, cell, address);
                memory.overwrite(access, &self.aliases);
                memory.learn(access, value);
                None
            }
            Op::Clear(address, _) => {
                memory.overwrite_all_of(object(self.algebra.function, address), &self.aliases);
                None
            }
            Op::Call(callee, arguments) => {
                let result =
                    self.algebra.library_function(&self.context.symbols[callee], arguments, ty);
                let result = result.or_else(|| self.earlier_call(inst));
                if result.is_none() {
                    memory.forget_all();
                }
                result
            }
            _ => {
                self.algebra.spare = Some(inst);
                Some(self.algebra.value(op, ty))
            }
        }
    }

    /// One that has given the result of this call already.
    fn earlier_call(&mut self, call: Value) -> Option<Value> {
        let (function, here) = (&*self.algebra.function, self.algebra.block);
        let Op::Call(callee, arguments) = function.op(call) else { return None };
        purity(function.op(call), self.context).filter(|&purity| purity == Purity::Arguments)?;
        let known = self
            .calls
            .entry((callee, function.arguments(arguments).into()))
            .or_insert((call, here));
        if !self.dominators.dominates(known.1, here) {
            *known = (call, here);
        }
        (known.0 != call && function.ty(known.0) == function.ty(call)).then_some(known.0)
    }

    fn decide_exit(&self, id: BlockId) -> Option<usize> {
        let function = &*self.algebra.function;
        let block = &function.blocks[id];
        let number = match block.exit {
            Exit::Branch(test) => function.integer(test).or_else(|| {
                let way = edges_above(self.graph, self.dominators, id);
                let outcome = self
                    .outcome(test, id)
                    .or_else(|| Test::of(function, test).outcome(function, way));
                outcome.map(i64::from)
            }),
            _ => function.integer(block.exit.operand()?),
        };
        block.edge_for(number?)
    }
}
