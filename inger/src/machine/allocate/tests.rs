//! Allocates random code for small made-up machines, and checks the result by abstract execution:
//! on every path, each argument must find its own virtual register in the place that it was given.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;

use super::{Allocation, Place, Position, allocate};
use crate::flow::{Dominators, Graph};
use crate::ir::*;
use crate::machine::argument::{Role, VirtualId};
use crate::machine::*;

#[test]
fn every_argument_finds_its_value() {
    let (mut spills, mut moves) = (0, 0);
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let (blocks, length) = (rng.usize(1..14), rng.usize(1..12));
        let allocation = check_random(&mut rng, blocks, length, 0);
        spills += allocation.spill_slots;
        moves += allocation.moves.len();
    }
    assert!(spills > 400 && moves > 4000, "the cases are too easy: {spills} spills, {moves} moves");
}

#[test]
fn values_beyond_the_budget_of_liveness_stay_in_memory() {
    let allocation = check_random(&mut Rng::with_seed(1), 100, 2, 150);
    assert!(allocation.spill_slots >= 140);
}

/// `sum` and `count` go round a loop, while more values than there are registers wait outside.
#[test]
fn a_loop_keeps_its_values_in_registers_without_copies() {
    let mut function = Function::new(SymbolId(0), Type::Void, Location::default());
    let (body, done) = (function.add_block(), function.add_block());
    let mut value = |block| function.append(block, Op::Param, Type::Int, Location::default());
    let [first, next] =
        [BlockId::ENTRY, body].map(|block| Values::from_iter([value(block), value(block)]));
    let params = [Type::Int; 2].map(|ty| function.add_param(body, ty));
    function.blocks[BlockId::ENTRY].set_jump(Edge { target: body, arguments: first.clone() });
    function.blocks[body].exit = Exit::Branch(next[0]);
    function.blocks[body].edges =
        [Edge { target: body, arguments: next.clone() }, done.into()].into();
    function.blocks[done].exit = Exit::Return(None);
    let layout = prepare(&mut function);

    let mut code = Code::new(&function);
    let waiting: Vec<_> = (0..10).map(|_| code.define(Type::Int, "", ())).collect();
    for value in first {
        let register = code.define(Type::Int, "", ());
        code.bind(value, register);
    }
    code.jump();
    let [sum, count] = params.map(|param| code.register(param));
    let square = code.define(Type::Int, "", (count, count));
    let (sum, count) = (code.commute(square, "", sum), code.update(count, "", ()));
    code.bind(next[0], sum);
    code.bind(next[1], count);
    code.branch("", "");
    code.jump();
    waiting.iter().for_each(|&register| code.emit("", register));
    code.ret(());

    let allocation = allocate(&mut code, &layout, &Toy::new(4));
    check(&code, &allocation);
    let looping =
        Position::rest(code.blocks[BlockId(1)].start)..Position::rest(code.blocks[BlockId(2)].end);
    assert!(allocation.spill_slots >= 6);
    assert!(!allocation.moves.iter().any(|each| looping.contains(&each.before)));
}

/// Integer registers count from 0, and all but three survive a call. There are three float ones.
struct Toy {
    integers: Vec<Register>,
}

const FLOATS: [Register; 3] = [Register(20), Register(21), Register(22)];
const CALLER_SAVED: RegisterSet =
    RegisterSet::of(&[Register(0), Register(1), Register(2), FLOATS[0], FLOATS[1], FLOATS[2]]);
const NARROW: RegisterSet = RegisterSet::of(&[Register(0), Register(1), Register(3)]);

impl Toy {
    fn new(integers: u8) -> Self {
        Toy { integers: (0..integers).map(Register).collect() }
    }
}

#[rustfmt::skip]
impl Machine for Toy {
    fn registers(&self, ty: Type) -> &[Register] {
        if ty == Type::Float { &FLOATS } else { &self.integers }
    }
    fn callee_saved(&self) -> RegisterSet { RegisterSet::ALL - CALLER_SAVED }
    // Allocation writes no text.
    fn register_name(&self, _: Register, _: Type, _: Option<char>) -> &str { "" }
    fn copy(&self, _: Type, _: CopyKind) -> &'static str { "" }
    fn frame_operand(&self) -> &'static str { "" }
    fn frame_offset(&self, _: &Frame, _: Area) -> i64 { 0 }
    fn jump(&self) -> &'static str { "" }
    fn label_prefix(&self) -> &'static str { "" }
    fn loop_alignment(&self, _: usize) -> &'static str { "" }
    fn write_symbol(&self, _: &mut String, _: SymbolId) {}
    fn write_location(&self, _: &mut String, _: Location) {}
    fn write_prologue(&self, _: &mut String, _: &Frame) {}
    fn can_open_late(&self, _: &Frame) -> bool { true }
    fn describe_frame(&self, _: &mut String, _: &Frame, _: &Frame) {}
    fn write_epilogue(&self, _: &mut String, _: &Frame) {}
    fn write_table(&self, _: &mut String, _: &str, _: &[String]) {}
}

/// `lasting` values are made at the entry and read at the very end.
fn check_random(rng: &mut Rng, blocks: usize, length: usize, lasting: usize) -> Allocation {
    let mut function = random_function(rng, blocks, length, lasting);
    let layout = prepare(&mut function);
    let mut code = Code::new(&function);
    for block in function.blocks.items() {
        for &value in &block.insts {
            let register = select(rng, &mut code, value);
            code.bind(value, register);
        }
        let operand = block.exit.operand().map(|value| code.register(value));
        match (&block.exit, operand) {
            (Exit::Branch(_), _) => code.branch("", ""),
            (Exit::Table(_), Some(index)) => code.table("", index),
            (Exit::Return(_), Some(result)) => code.ret(result.within(Register(0))),
            _ => code.jump(),
        }
    }
    let allocation = allocate(&mut code, &layout, &Toy::new(rng.u8(5..8)));
    check(&code, &allocation);
    allocation
}

/// Any flow, irreducible too. The operations only say which values an instruction reads.
fn random_function(rng: &mut Rng, blocks: usize, length: usize, lasting: usize) -> Function {
    let mut function = Function::new(SymbolId(0), Type::Int, Location::default());
    let any_type = |rng: &mut Rng| if rng.u8(..4) == 0 { Type::Float } else { Type::Int };
    for _ in 0..blocks {
        let block = function.add_block();
        for _ in 0..rng.usize(..5) {
            function.add_param(block, any_type(rng));
        }
    }
    for block in 0..blocks as u32 {
        let others = [0, 0, 1, 1, 1, 3][rng.usize(..6)];
        let targets = (0..others).map(|_| rng.u32(1..=blocks as u32)).chain([block + 1]);
        function.blocks[BlockId(block)].edges =
            targets.map(|target| BlockId(target).into()).collect();
    }
    let graph = Graph::new(&function);
    let dominators = Dominators::new(&function, &graph);
    let mut visible = IdVec::filled(Vec::new(), function.blocks.len());
    let here = Location::default();
    for &block in &graph.order {
        let mut values: Vec<Value> = visible[dominators.parent[block]].clone();
        values.extend(&function.blocks[block].params);
        if block == BlockId::ENTRY {
            let types = [Type::Float].into_iter().chain(vec![Type::Int; lasting + 1]);
            values.extend(types.map(|ty| function.append(block, Op::Param, ty, here)));
        }
        let pick = |rng: &mut Rng, function: &Function, values: &[Value], ty| {
            let fitting: Vec<_> =
                values.iter().filter(|&&value| function.ty(value) == ty).collect();
            *fitting[rng.usize(..fitting.len()).max(rng.usize(..fitting.len()))]
        };
        for _ in 0..rng.usize(..=length) {
            let ty = any_type(rng);
            let [a, b] = [ty; 2].map(|ty| pick(rng, &function, &values, ty));
            values.push(function.append(block, Op::Binary(Binary::Add, a, b), ty, here));
        }
        let mut edges = std::mem::take(&mut function.blocks[block].edges);
        for edge in &mut edges {
            let params = function.blocks[edge.target].params.iter();
            edge.arguments =
                params.map(|&param| pick(rng, &function, &values, function.ty(param))).collect();
        }
        if edges.is_empty() {
            for &value in &values[1..=lasting] {
                function.append(block, Op::Binary(Binary::Add, value, value), Type::Int, here);
            }
        }
        let operand = pick(rng, &function, &values, Type::Int);
        function.blocks[block].exit = match edges.len() {
            0 => Exit::Return(Some(operand)),
            1 => Exit::Jump,
            2 => Exit::Branch(operand),
            _ => Exit::Table(operand),
        };
        function.blocks[block].edges = edges;
        visible[block] = values;
    }
    function
}

/// An instruction with some kind of constraint.
fn select(rng: &mut Rng, code: &mut Code, value: Value) -> Virtual {
    let ty = code.function.ty(value);
    let Op::Binary(_, a, b) = code.function.op(value) else { return code.define(ty, "", ()) };
    let (a, b, result) = (code.register(a), code.register(b), code.fresh(ty));
    let fixed = |number| if ty == Type::Float { FLOATS[number] } else { Register(number as u8) };
    match rng.u8(..if ty == Type::Float { 6 } else { 10 }) {
        0 => return code.update(a, "", b.or_spilled()),
        1 => return code.commute(a, "", b),
        2 => return a,
        3 => code.emit("", (result.written(), a, b.or_spilled())),
        4 => code.emit("", (result.scratch(), a, b)),
        5 => {
            let arguments = (a.within(fixed(1)), b.within(fixed(0)), a.within(fixed(2)));
            code.emit("", (result.written_within(fixed(0)), arguments, Arg::Clobber(CALLER_SAVED)));
        }
        6 => {
            let high = Arg::ClobberEarly(fixed(2));
            code.emit(
                "",
                (result.written_within(fixed(rng.usize(..2) * 2)), a.within(fixed(0)), b, high),
            );
        }
        7 => return code.update(a, "", b.within(fixed(1))),
        8 => code.emit("", (result.written_within(NARROW), a.within(NARROW), b)),
        _ => {
            let address = code.part("", (a, b));
            code.emit("", (result.written(), address));
        }
    }
    result
}

/// The virtual registers whose value each place surely has.
type State = HashMap<Place, BTreeSet<VirtualId>>;

fn check(code: &Code, allocation: &Allocation) {
    let mut entries: IdVec<BlockId, Option<State>> = IdVec::filled(None, code.blocks.len());
    entries[BlockId::ENTRY] = Some(State::new());
    let mut work = BTreeSet::from([BlockId::ENTRY]);
    // What is known only shrinks, so a read that fails on the way fails in the end as well.
    while let Some(block) = work.pop_first() {
        let mut state = entries[block].clone().unwrap();
        for instruction in code.blocks[block].start..code.blocks[block].end {
            execute(code, allocation, instruction, &mut state);
        }
        for successor in code.function.blocks[block].successors() {
            let mut merged = entries[successor].clone().unwrap_or_else(|| state.clone());
            merged.retain(|place, known| {
                known.retain(|id| state.get(place).is_some_and(|other| other.contains(id)));
                !known.is_empty()
            });
            if entries[successor].as_ref() != Some(&merged) {
                entries[successor] = Some(merged);
                work.insert(successor);
            }
        }
    }
}

fn execute(code: &Code, allocation: &Allocation, instruction: u32, state: &mut State) {
    let first = allocation.moves.partition_point(|each| each.before.instruction() < instruction);
    for each in
        allocation.moves[first..].iter().take_while(|each| each.before.instruction() == instruction)
    {
        assert!(matches!((each.from, each.to), (Place::Register(_), _) | (_, Place::Register(_))));
        let mut known = state.get(&each.from).cloned().unwrap_or_default();
        known.retain(|&id| (code.types[id] == Type::Float) == (each.ty == Type::Float));
        state.insert(each.to, known);
    }
    let range = code.instructions[instruction as usize].text.range();
    let args = || {
        code.args[range.clone()]
            .iter()
            .copied()
            .zip(allocation.places[range.clone()].iter().copied())
    };
    let (mut received, mut written) = (Vec::new(), Vec::new());
    for (arg, place) in args() {
        match arg {
            Arg::ClobberEarly(register) => _ = state.remove(&Place::Register(register)),
            Arg::Register(_, Role::WriteEarly, _) => _ = state.remove(&place),
            _ => {}
        }
    }
    for (arg, place) in args() {
        let Arg::Register(register, role, allowed) = arg else { continue };
        if let Role::Receive(input) = role {
            // Moves on the edge follow those of the jump, so a parameter is wherever its input is.
            let places = state.iter().filter(|(_, known)| known.contains(&input));
            received.push((register.id, places.map(|(&place, _)| place).collect()));
            continue;
        }
        match place {
            Place::Register(given) => {
                assert!(allowed.contains(given) && allocation.changed.contains(given));
                assert_eq!(FLOATS.contains(&given), register.ty == Type::Float);
            }
            Place::Spilled(slot) => {
                assert!(role == Role::ReadAnywhere && slot < allocation.spill_slots)
            }
        }
        if let Some(read) = role.input().or((!role.writes()).then_some(register.id)) {
            let found = state.get(&place).is_some_and(|known| known.contains(&read));
            assert!(found, "instruction {instruction} does not find {read:?} in {place:?}");
        }
        if role.writes() {
            written.push((register.id, vec![place]));
        }
    }
    for (arg, _) in args() {
        if let Arg::Clobber(registers) = arg {
            registers.iter().for_each(|register| _ = state.remove(&Place::Register(register)));
        }
    }
    written.iter().for_each(|(_, places)| _ = state.remove(&places[0]));
    written.append(&mut received);
    for known in state.values_mut() {
        written.iter().for_each(|(id, _)| _ = known.remove(id));
    }
    for (id, places) in written {
        places.into_iter().for_each(|place| _ = state.entry(place).or_default().insert(id));
    }
}
