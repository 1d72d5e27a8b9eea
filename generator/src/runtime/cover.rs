//! Finds that a prediction is over although its runners have not met: whatever a later branch can
//! still read, the earliest can too, since it has a runner with an equal stack.
//!
//! With `S = { B }` and `B = "x" { "x" }`, a second `x` may go on with the open `B` or begin another.
//! Both runners then stand in a `B` that returns to the loop of `S`, but each in a node of its own.
//! Were their stacks not compared, they would read to the end of the input, and so at each `x`.

use super::graph::{Graph, Label, Runner};
use super::map::Map;
use super::tables::{Step, Tables};

/// Whether each stack of `runners` is also one that `winner` stands for. It gives up after `budget`
/// steps. The runners that agree so far go down the graph together, a call at a time.
pub fn covers(
    (tables, graph, seen): (&Tables<'_>, &Graph, &mut Map),
    winner: Label,
    runners: Vec<Runner>,
    mut budget: u64,
) -> bool {
    let returned = |caller: Runner| Runner { state: tables.after(caller.state), ..caller };
    let place = |it: &Runner| (it.state.0, graph[it.link].level, graph[it.link].flags);
    let mut work = vec![runners];
    while let Some(mut open) = work.pop() {
        // A production that has nothing left to read makes no difference to a stack.
        let mut runners = Vec::new();
        seen.clear();
        while let Some(runner) = open.pop() {
            if !seen.entry([runner.state.0, runner.link.0, runner.label, 0], 0).1 {
                continue;
            }
            let Some(left) = budget.checked_sub(1) else { return false };
            budget = left;
            if matches!(tables.step(runner.state), Step::Return) && graph.has_callers(runner.link) {
                open.extend(graph.callers(runner).map(returned));
            } else {
                runners.push(runner);
            }
        }

        // Of those that have met, only the earliest counts.
        runners.sort_unstable_by_key(|it| (place(it), it.link.0, it.label));
        runners.dedup_by_key(|it| (it.state.0, it.link.0));
        for alike in runners.chunk_by(|one, other| place(one) == place(other)) {
            let mut rivals = alike.iter().filter(|&&it| graph.labels(it).1 != winner).peekable();
            if rivals.peek().is_none() {
                continue;
            }
            let has_winner = alike.iter().any(|&it| graph.labels(it).0 == winner);
            if !has_winner || !rivals.all(|it| graph.has_callers(it.link)) {
                return false;
            }
            let callees = alike.iter().filter(|it| graph.has_callers(it.link));
            work.push(callees.flat_map(|&it| graph.callers(it)).map(returned).collect());
        }
    }
    true
}
