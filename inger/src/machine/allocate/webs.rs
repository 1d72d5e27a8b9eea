//! Coalescing: virtual registers that a copy joins, and that are never live together, become one
//! web. The copies that run most often are tried first.

use super::liveness::{Life, position};
use super::positions::{Map, Position, Range, Ranges, clip, covers, normalise};
use crate::flow::Lists;
use crate::ir::{IdVec, Type};
use crate::machine::argument::{Role, VirtualId};
use crate::machine::{Arg, Code, Register, RegisterSet};

/// A web with more ranges grows no further, which bounds the cost of a merge.
const MOST_RANGES: usize = 4096;

/// A web goes by the name of one of its registers.
pub type WebId = VirtualId;

pub struct Webs {
    pub web_of: IdVec<VirtualId, WebId>,
    pub lives: IdVec<WebId, Life>,
    /// The widest type among its registers.
    pub types: IdVec<WebId, Type>,
    /// By ascending position.
    pub uses: Lists<WebId, Use>,
}

#[derive(Clone, Copy)]
pub struct Use {
    pub at: Position,
    /// The registers of which it needs one, or none if memory will do.
    pub needs: RegisterSet,
    pub writes: bool,
    pub hint: Hint,
}

/// The other end of a copy, which costs nothing if both ends get one register.
#[derive(Clone, Copy)]
pub enum Hint {
    None,
    Register(Register),
    Web(WebId),
}

pub fn coalesce(code: &mut Code, map: &Map, mut lives: IdVec<VirtualId, Life>) -> Webs {
    choose_inputs(code, &mut lives);
    let mut stays_apart = IdVec::filled(false, lives.len());
    map.layout.renamed.iter().for_each(|&param| stays_apart[code.register(param).id] = true);
    let mut copies = find_copies(code, map);
    copies.retain(|&(_, to, _)| !stays_apart[to]);
    copies.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut web_of: IdVec<VirtualId, WebId> = lives.ids().collect();
    let mut types = code.types.clone();
    for (_, to, from) in copies {
        let (mut large, mut small) = (find(&mut web_of, from), find(&mut web_of, to));
        if lives[large].ranges.len() < lives[small].ranges.len() {
            (large, small) = (small, large);
        }
        if large != small && can_merge(&lives[large], &lives[small]) {
            let added = std::mem::take(&mut lives[small].ranges);
            merge(&mut lives[large].ranges, &added);
            web_of[small] = large;
            if types[small] == Type::Ptr {
                types[large] = Type::Ptr;
            }
        }
    }
    for id in web_of.ids() {
        web_of[id] = find(&mut web_of, id);
    }
    let uses = find_uses(code, &web_of, &stays_apart);
    Webs { web_of, lives, types, uses }
}

/// Where an instruction commutes, copies the operand that dies there, and of two that do, the
/// one whose place the result takes in a loop.
fn choose_inputs(code: &mut Code, lives: &mut IdVec<VirtualId, Life>) {
    let mut receiver = IdVec::filled(None, lives.len());
    for &arg in &code.args {
        if let Arg::Register(param, Role::Receive(input), _) = arg {
            receiver[input] = Some(param.id);
        }
    }
    for (index, instruction) in (0..).zip(&code.instructions) {
        let [
            Arg::Register(result, Role::UpdateCommuting(input), _),
            Arg::Register(other, Role::Read | Role::ReadAnywhere, RegisterSet::ALL),
        ] = &mut code.args[instruction.text.range()]
        else {
            continue;
        };
        let merit = |id: VirtualId| {
            let dies =
                !lives[id].stays_in_memory && !covers(&lives[id].ranges, Position::write(index));
            (dies, dies && receiver[result.id] == Some(id))
        };
        if merit(other.id) > merit(*input) {
            std::mem::swap(input, &mut other.id);
            let read = Position::read(index);
            for (id, end) in [(*input, read), (other.id, read.next())] {
                let ranges = &mut lives[id].ranges;
                let last = ranges.partition_point(|range| range.start < read) - 1;
                if ranges[last].end <= read.next() {
                    ranges[last].end = end;
                }
            }
        }
    }
}

/// The frequency, destination and source of each copy.
fn find_copies(code: &Code, map: &Map) -> Vec<(f32, VirtualId, VirtualId)> {
    let mut copies = Vec::new();
    for instruction in 0..code.instructions.len() as u32 {
        for &arg in code.args_of(instruction) {
            if let Arg::Register(result, role, _) = arg {
                let frequency = map.frequency(instruction);
                copies.extend(role.input().map(|input| (frequency, result.id, input)));
            }
        }
    }
    copies
}

fn find(web_of: &mut IdVec<VirtualId, WebId>, mut id: VirtualId) -> WebId {
    while web_of[id] != id {
        web_of[id] = web_of[web_of[id]];
        id = web_of[id];
    }
    id
}

fn can_merge(large: &Life, small: &Life) -> bool {
    !large.stays_in_memory
        && !small.stays_in_memory
        && large.ranges.len() < MOST_RANGES
        && small.ranges.iter().all(|&range| clip(&large.ranges, range).next().is_none())
}

fn merge(ranges: &mut Ranges, added: &[Range]) {
    if added.len() > 8 {
        ranges.extend_from_slice(added);
        return normalise(ranges);
    }
    for &range in added {
        let index = ranges.partition_point(|other| other.start < range.start);
        let joins_previous = index > 0 && ranges[index - 1].end == range.start;
        let joins_next = ranges.get(index).is_some_and(|next| next.start == range.end);
        match (joins_previous, joins_next) {
            (true, true) => ranges[index - 1].end = ranges.remove(index).end,
            (true, false) => ranges[index - 1].end = range.end,
            (false, true) => ranges[index].start = range.start,
            (false, false) => ranges.insert(index, range),
        }
    }
}

fn find_uses(
    code: &Code,
    web_of: &IdVec<VirtualId, WebId>,
    stays_apart: &IdVec<VirtualId, bool>,
) -> Lists<WebId, Use> {
    let mut uses = Vec::with_capacity(code.args.len());
    for instruction in 0..code.instructions.len() as u32 {
        let first = uses.len();
        for &arg in code.args_of(instruction) {
            let Arg::Register(register, role, allowed) = arg else { continue };
            let web = web_of[register.id];
            let mut hint = allowed.only().map_or(Hint::None, Hint::Register);
            match role.input().map(|input| web_of[input]) {
                Some(input) if input != web => {
                    hint = Hint::Web(input);
                    let at = Position::rest(instruction);
                    let hint = if stays_apart[register.id] { Hint::None } else { Hint::Web(web) };
                    uses.push((input, Use { at, needs: RegisterSet::NONE, writes: false, hint }));
                }
                Some(_) if matches!(role, Role::Receive(_)) => continue,
                _ => {}
            }
            let anywhere =
                allowed.only().is_some() || matches!(role, Role::ReadAnywhere | Role::Receive(_));
            let needs = if anywhere { RegisterSet::NONE } else { allowed };
            let at = position(instruction, role, allowed);
            uses.push((web, Use { at, needs, writes: role.writes(), hint }));
        }
        uses[first..].sort_by_key(|(_, each)| each.at);
    }
    Lists::new(web_of.len(), &uses)
}
