//! Real programs, from text to a tree and its release, with recovery and limits on. Every file must be
//! accepted before it is timed.

pub mod javascript;
pub mod lua;
pub mod python;

use std::hint::black_box;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::measure::{print_head, print_row, race, ratio};

/// Names the row whose memory a child process is to measure.
const WEIGHED: &str = "COCORS_BENCH_WEIGHED";

/// Parses a text, and shows `alive` whether it is valid while its tree is still there.
type Parse<'a> = &'a dyn Fn(&str, &mut dyn FnMut(bool));

/// Prints each parser's speed on `files`, its ratio to that of the first, and the memory that it
/// takes for the largest file.
fn compare(title: &str, files: &[String], parsers: &[(&str, Parse)]) -> Result<()> {
    let Some(largest) = files.iter().max_by_key(|file| file.len()) else { return Ok(()) };
    let key = |name: &str| format!("{title}: {name}");
    if let Ok(weighed) = std::env::var(WEIGHED) {
        let parser = parsers.iter().find(|(name, _)| key(name) == weighed);
        return parser.map_or(Ok(()), |(_, parse)| print_growth(largest, parse));
    }

    for (name, parse) in parsers {
        let mut refused = 0;
        files
            .iter()
            .for_each(|file| parse(file, &mut |is_valid| refused += usize::from(!is_valid)));
        ensure!(refused == 0, "{name} refuses {refused} files of {title}");
    }
    let all = |parse: Parse| files.iter().for_each(|file| parse(file, &mut |it| _ = black_box(it)));
    let times = race(&Vec::from_iter(parsers.iter().map(|&(_, parse)| move || all(parse))));

    let megabytes = files.iter().map(String::len).sum::<usize>() as f64 / 1e6;
    let memory = format!("peak MB for {:.1} MB of text", largest.len() as f64 / 1e6);
    let heading = format!("{title}: {} files, {megabytes:.1} MB", files.len());
    print_head(&heading, "parser", &["MB/s", "ratio", &memory]);
    for ((name, _), time) in parsers.iter().zip(&times) {
        let mut child = Command::new(std::env::current_exe()?);
        let said = child.args(std::env::args().skip(1)).env(WEIGHED, key(name)).output()?;
        ensure!(said.status.success(), "cannot measure the memory of {name}");
        let memory = String::from_utf8(said.stdout)?.trim().to_owned();
        print_row(name, [format!("{:.0}", megabytes / time), ratio(times[0] / time), memory]);
    }
    Ok(())
}

/// It is asked for no verdict, since its grammars lack a few forms of their languages.
#[cfg(feature = "peers")]
fn with_tree_sitter(
    language: &tree_sitter::Language,
) -> Result<impl Fn(&str, &mut dyn FnMut(bool)) + use<>> {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(language)?;
    let parser = std::cell::RefCell::new(parser);
    Ok(move |text: &str, alive: &mut dyn FnMut(bool)| {
        alive(parser.borrow_mut().parse(text, None).is_some())
    })
}

/// By how many megabytes a parse raises the peak of resident memory. Only Linux tells.
fn print_growth(file: &str, parse: Parse) -> Result<()> {
    let peak = || -> Result<f64> {
        let status = std::fs::read_to_string("/proc/self/status")?;
        let line =
            status.lines().find_map(|line| line.strip_prefix("VmHWM:")).context("no peak")?;
        Ok(line.trim_end_matches("kB").trim().parse::<f64>()? * 1024.0 / 1e6)
    };
    let Ok(before) = peak() else { return Ok(()) };
    parse(file, &mut |_| {});
    println!("{:.1}", peak()? - before);
    Ok(())
}

/// The files in UTF-8 below `folder` with this extension, in the order of their paths.
fn read_all(folder: &Path, extension: &str, skips: &dyn Fn(&Path) -> bool) -> Result<Vec<String>> {
    let entries = folder.read_dir()?.map(|entry| Ok(entry?.path()));
    let (mut paths, mut files) = (entries.collect::<Result<Vec<_>>>()?, Vec::new());
    paths.sort();
    for path in paths.iter().filter(|path| !skips(path) && !path.is_symlink()) {
        if path.is_dir() {
            files.extend(read_all(path, extension, skips)?);
        } else if path.extension().is_some_and(|it| it == extension) {
            files.extend(String::from_utf8(std::fs::read(path)?));
        }
    }
    Ok(files)
}
