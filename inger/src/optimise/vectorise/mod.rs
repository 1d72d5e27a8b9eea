//! Gives a counted loop a twin that does several rounds at once, each in a lane of a vector. Every
//! lane computes just what its round did, so all results stay the same, also those of floats.
//!
//! ```text
//! count = the rounds that are sure to come, rounded down to whole vectors
//! if (count > 0 and no store meets what another lane reads or writes)
//!     for (i = 0; i != count; i += lanes) { the body, on vectors }
//! the loop as it was, for the rounds that are left
//! ```
//!
//! The body may hold loops and branches, if all lanes take them alike. That is how the sum of a
//! product of matrices, whose terms must not be regrouped, is found for two columns at once.
//!
//! `body` finds how each value differs from lane to lane, `lanes` how narrow those can be, `cost`
//! whether that pays, and `hazards` what must be checked.
//! `twin` writes the new loop, with the operations of `emit`.

mod body;
mod cost;
mod emit;
mod hazards;
mod lanes;
mod twin;

use rustc_hash::FxHashMap;

use super::Context;
use super::alias::Aliases;
use super::nest::Nest;
use crate::flow::LoopId;
use crate::ir::{BlockId, Function, IdVec, Value};
use body::Body;
use hazards::Hazard;
use lanes::Lanes;

struct Plan<'n> {
    body: Body<'n>,
    lanes: Lanes,
    hazards: Vec<Hazard>,
}

pub fn vectorise_loops(function: &mut Function, nest: &Nest, context: Context) -> bool {
    let (loops, mut aliases) = (&nest.loops, None);
    let mut plans: IdVec<LoopId, Option<Plan>> = loops.loops.ids().map(|_| None).collect();
    let mut holds_plan = IdVec::filled(false, plans.len());
    for id in loops.outermost_first().rev() {
        if !holds_plan[id] {
            plans[id] = Body::new(function, nest, id, context).and_then(|body| {
                let lanes = Lanes::new(function, &body)
                    .filter(|lanes| cost::pays(function, &body, lanes))?;
                let aliases = aliases.get_or_insert_with(|| Aliases::new(function, context));
                Some(Plan { hazards: hazards::find(&body, lanes.count, aliases)?, body, lanes })
            });
        }
        holds_plan[loops.loops[id].parent] |= holds_plan[id] || plans[id].is_some();
    }
    if !holds_plan[LoopId::ROOT] {
        return false;
    }

    // Both twins leave through one new block, whose parameters are the results of the loop.
    let mut owners = IdVec::filled(None, function.blocks.len());
    let mut results = FxHashMap::default();
    for (id, Plan { body, .. }) in plans.iter().filter_map(|(id, plan)| Some((id, plan.as_ref()?)))
    {
        body.blocks.iter().for_each(|&block| owners[block] = Some(id));
        function.split_edge(body.back.from, 1 - body.back.edge);
    }
    let owner = |block: BlockId| owners.get(block).copied().flatten();
    let homes = function.homes();
    let is_result = |value: Value, user: BlockId| {
        homes.get(value).and_then(|&home| owner(home)).filter(|&id| Some(id) != owner(user))
    };
    for user in function.blocks.ids() {
        let block = &function.blocks[user];
        let mut operands: Vec<Value> = block.exit_operands().collect();
        block
            .insts
            .iter()
            .for_each(|&inst| function.for_each_operand(inst, |it| operands.push(it)));
        for value in operands {
            if let Some(plan) = is_result(value, user).and_then(|id| plans[id].as_ref()) {
                results.entry(value).or_insert_with(|| add_result(function, &plan.body, value));
            }
        }
    }
    plans.items().flatten().for_each(|plan| twin::add_twin(function, plan));
    for user in function.blocks.ids() {
        let rename = |value| if is_result(value, user).is_some() { results[&value] } else { value };
        let mut block = std::mem::take(&mut function.blocks[user]);
        block.insts.iter().for_each(|&inst| function.map_operands(inst, rename));
        block.map_exit_operands(rename);
        function.blocks[user] = block;
    }
    true
}

/// Passes a value out of its loop, and gives the parameter that receives it.
fn add_result(function: &mut Function, body: &Body, value: Value) -> Value {
    let way_out = &mut function.blocks[body.back.from].edges[1 - body.back.edge];
    way_out.arguments.push(value);
    let after = way_out.target;
    function.add_param(after, function.ty(value))
}
