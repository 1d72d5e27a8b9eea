//! How the time and memory of `LOOKAHEAD(ANY)` grow when the input is ten times as large.

use anyhow::{Result, ensure};

use crate::growth::{COLUMNS, peak_heap, print_growth};
use crate::measure::{print_head, race};

mod looks {
    include!(concat!(env!("OUT_DIR"), "/looks.rs"));
}

pub fn compare() -> Result<()> {
    print_head("Looking ahead", "input", &COLUMNS);
    let deep = format!("x = {}a{};", "(".repeat(300), ")".repeat(300));
    for (name, part, count, end) in [
        ("20,000 short looks", "a.b.c = d; a.b();", 10_000, ""),
        ("one look over 200,000 tokens", "a.", 100_000, "a();"),
        ("brackets 300 deep, twice", &deep, 2, ""),
    ] {
        let sources = [count, 10 * count].map(|count| part.repeat(count) + end);
        ensure!(sources.iter().all(|source| looks::parse(source).is_ok()), "{name}: refused");
        let parses = sources.each_ref().map(|source| move || looks::parse(source).is_ok());
        let times = race(&parses);
        print_growth(name, [0, 1].map(|size| (times[size], peak_heap(parses[size]))));
    }
    Ok(())
}
