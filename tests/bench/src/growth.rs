//! How time and memory grow when a grammar, or the input of a parser, is ten times as large.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use anyhow::{Result, ensure};

use crate::generating::{build_cocors, check, generate, write};
use crate::grammars::Shape;
use crate::json::recogniser::{Limits, Parser};
use crate::measure::{milliseconds, print_head, print_row, race, race_commands, ratio};

pub const COLUMNS: [&str; 6] = ["ms", "ms at ten times", "ratio", "kB", "kB at ten times", "ratio"];

pub fn compare() -> Result<()> {
    let (cocors, scratch) = (build_cocors("release")?, tempfile::tempdir()?);
    print_head("Growth", "work", &COLUMNS);

    // Commands go first: a child's peak memory is never below what this process had when it began.
    let small = write(scratch.path(), Shape::PLAIN)?;
    let large = write(scratch.path(), Shape { productions: 2000, tokens: 1500, ..Shape::PLAIN })?;
    let grammars = [&small, &large];
    for (name, mut commands) in [
        ("checking 200 productions", grammars.map(|it| check(&cocors, it))),
        ("generating from them", grammars.map(|it| generate(&cocors, it, scratch.path()))),
    ] {
        let costs = race_commands(&mut commands, 10)?;
        print_growth(name, [0, 1].map(|size| (costs[size].seconds, costs[size].bytes as usize)));
    }

    let record = r#"{"name": "x", "sizes": [1, 2.5, true]}, "#;
    let broken = r#"{"name" "x", "sizes": [1 2.5, tru, 3]}, "#;
    for (name, part, end) in [
        ("recognising 200 kB of JSON", record, "0]"),
        ("the same with errors in every record", broken, "0]"),
        ("200 kB of junk", ": } @ , \"\\q\n", ""),
    ] {
        let sources =
            [200_000, 2_000_000].map(|size| format!("[{}{end}", part.repeat(size / part.len())));
        let [few, many] = sources.each_ref().map(|source| count_errors(source));
        ensure!((few == 0) == (part == record), "the verdict is wrong");
        ensure!(many >= 9 * few, "the parser gives up after {many} errors");
        let times = race(&sources.each_ref().map(|source| move || count_errors(source)));
        print_growth(
            name,
            [0, 1].map(|size| (times[size], peak_heap(|| count_errors(&sources[size])))),
        );
    }
    Ok(())
}

fn count_errors(source: &str) -> usize {
    Parser::new(source).with_limits(Limits::default().errors(usize::MAX)).parse().diagnostics.len()
}

/// Takes the seconds and the bytes at each size.
pub fn print_growth(name: &str, [small, large]: [(f64, usize); 2]) {
    let times = [milliseconds(small.0), milliseconds(large.0), ratio(large.0 / small.0)];
    let kilobytes = [small.1, large.1].map(|bytes| bytes.div_ceil(1000).to_string());
    let growth = if small.1 == 0 { String::new() } else { ratio(large.1 as f64 / small.1 as f64) };
    print_row(name, times.into_iter().chain(kilobytes).chain([growth]));
}

pub fn peak_heap<Output>(work: impl Fn() -> Output) -> usize {
    HEAP.set(Some((0, 0)));
    work();
    HEAP.take().map_or(0, |(_, peak)| peak)
}

thread_local! {
    /// The bytes in use and their peak, while they are counted.
    static HEAP: Cell<Option<(usize, usize)>> = const { Cell::new(None) };
}

fn count(freed: usize, taken: usize) {
    if let Some((used, peak)) = HEAP.get() {
        let used = used + taken - freed;
        HEAP.set(Some((used, peak.max(used))));
    }
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: each call goes unchanged to the system's allocator, and counting allocates nothing.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        // SAFETY: the caller keeps the same contract.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(layout.size(), size);
        // SAFETY: the caller keeps the same contract.
        unsafe { System.realloc(block, layout, size) }
    }
}
