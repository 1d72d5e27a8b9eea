//! `parse --profile`: the choices that have looked ahead on an input, the costliest first.

use std::cmp::Reverse;
use std::process::ExitCode;

use serde_json::json;

use super::arguments::Format;
use super::console::{self, Console, Failure, Input};
use super::interpret::{Cost, Outcome};
use crate::check::Sound;
use crate::grammar::StateId;
use crate::runtime::position::Lines;

/// What a token that is scanned once more costs, in steps of a runner.
const STEPS_PER_TOKEN: u64 = 2;

struct Row<'a> {
    production: &'a str,
    file: String,
    position: (usize, usize),
    cost: Cost,
    /// Where in the input the longest look began.
    longest_at: (usize, usize),
}

pub fn report(
    sound: Sound,
    input: &Input,
    outcome: &Outcome,
    console: &Console,
) -> Result<ExitCode, Failure> {
    let lines = Lines::new(&input.text);
    let row = |(&choice, &cost): (&StateId, &Cost)| {
        let state = &sound.grammar[choice];
        let file = sound.sources.file(state.span);
        Row {
            production: state.owner.map_or("", |owner| &sound.grammar[owner].name.text),
            file: file.path.display().to_string(),
            position: file.position(state.span),
            cost,
            longest_at: lines.position(&input.text, cost.longest.1.start),
        }
    };
    let mut rows: Vec<Row> = outcome.costs.iter().map(row).collect();
    rows.sort_by_key(|row| Reverse(total(&row.cost)));
    if console.format != Format::Json {
        print(&rows)?;
    }
    let choices = rows.iter().map(|Row { production, file, position, cost, longest_at }| {
        json!({
            "production": production, "file": file, "line": position.0, "column": position.1,
            "cost": total(cost), "looks": cost.looks, "tokens": cost.tokens,
            "longest": { "tokens": cost.longest.0, "line": longest_at.0, "column": longest_at.1 },
        })
    });
    console.report_input(input, &outcome.errors, ("choices", choices))
}

fn total(cost: &Cost) -> u64 {
    cost.steps + STEPS_PER_TOKEN * cost.tokens as u64
}

fn print(rows: &[Row]) -> Result<(), Failure> {
    console::print(|out| {
        if rows.is_empty() {
            return writeln!(out, "no choice has looked ahead");
        }
        writeln!(
            out,
            "{:>10} {:>8} {:>8}  {:<20} choice",
            "cost", "looks", "tokens", "longest look"
        )?;
        rows.iter().try_for_each(
            |Row { production, file, position: (line, column), cost, longest_at }| {
                let longest = format!("{} at {}:{}", cost.longest.0, longest_at.0, longest_at.1);
                write!(
                    out,
                    "{:>10} {:>8} {:>8}  {longest:<20} ",
                    total(cost),
                    cost.looks,
                    cost.tokens
                )?;
                writeln!(out, "{file}:{line}:{column} in {production}")
            },
        )
    })
}
