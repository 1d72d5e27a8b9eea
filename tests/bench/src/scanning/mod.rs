//! Programs cut into tokens, by a generated scanner and by logos. Both must cut them alike.

mod inger;
mod lua;

mod generated_inger {
    include!(concat!(env!("OUT_DIR"), "/inger.rs"));
}

mod generated_lua {
    include!(concat!(env!("OUT_DIR"), "/lua.rs"));
}

use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use logos::Logos;

use crate::measure::{print_head, print_row, race, ratio, speed};
use crate::{in_checkout, is_present};

/// A text is repeated until it has this many bytes.
const LARGE: usize = 1 << 20;

const INGER_FOLDERS: [&str; 4] =
    ["../shared/inger/run", "../shared/inger/bench", "inger/examples", "tests/bench/inger/kernels"];

/// From Debian's `lua-penlight` and `nmap-common`.
pub const LUA_LIBRARIES: [(&str, &str); 2] =
    [("Lua: Penlight", "/usr/share/lua/5.1/pl"), ("Lua: Nmap's library", "/usr/share/nmap/nselib")];

/// The number of a token's kind, and its place.
type Token = (usize, Range<usize>);

pub fn compare() -> Result<()> {
    print_head("Scanning programs, MB/s", "text", &["logos", "cocors", "ratio"]);
    let text = concatenate("i", &INGER_FOLDERS.map(in_checkout))?;
    compare_on("Inger", &large(&text), by_logos::<inger::Token>, |source| {
        generated_inger::tokens(source).map(|token| (token.kind as usize, token.span.range()))
    })?;
    for (name, folder) in LUA_LIBRARIES {
        let text = concatenate("lua", &[folder.into()])?;
        compare_on(name, &large(&text), by_logos::<lua::Token>, |source| {
            generated_lua::tokens(source).map(|token| (token.kind as usize, token.span.range()))
        })?;
    }
    Ok(())
}

fn compare_on<'src, L: Iterator<Item = Token>, C: Iterator<Item = Token>>(
    name: &str,
    source: &'src str,
    logos: impl Fn(&'src str) -> L,
    cocors: impl Fn(&'src str) -> C,
) -> Result<()> {
    if source.is_empty() {
        return Ok(());
    }
    let spans = cocors(source).map(|token| token.1);
    ensure!(spans.eq(logos(source).map(|token| token.1)), "the scanners differ on {name}");
    let scanners: [&dyn Fn(&'src str) -> usize; 2] =
        [&|source| checksum(logos(source)), &|source| checksum(cocors(source))];
    let times = race(&scanners.map(|scanner| move || scanner(source)));
    let speeds = times.iter().map(|&time| speed(source, time));
    print_row(name, speeds.chain([ratio(times[0] / times[1])]));
    Ok(())
}

fn by_logos<'src, Kind>(source: &'src str) -> impl Iterator<Item = Token>
where
    Kind: Logos<'src, Source = str, Extras = ()> + Into<usize>,
{
    Kind::lexer(source).spanned().map(|(kind, span)| (kind.map_or(usize::MAX, Kind::into), span))
}

fn large(text: &str) -> String {
    text.repeat(LARGE.div_ceil(text.len().max(1)))
}

/// Uses all of each token, so that the optimiser can drop none of the work.
fn checksum(tokens: impl Iterator<Item = Token>) -> usize {
    tokens.fold(0, |sum, (kind, span)| sum.wrapping_add(kind ^ span.start ^ span.end << 1))
}

fn concatenate(extension: &str, folders: &[PathBuf]) -> Result<String> {
    let mut text = String::new();
    for folder in folders.iter().filter(|folder| is_present(folder)) {
        let entries = folder.read_dir()?.map(|entry| Ok(entry?.path()));
        let mut paths = entries.collect::<Result<Vec<_>>>()?;
        paths.sort();
        for path in paths.iter().filter(|path| path.extension().is_some_and(|it| it == extension)) {
            text += &String::from_utf8_lossy(&std::fs::read(path)?);
        }
    }
    Ok(text)
}
