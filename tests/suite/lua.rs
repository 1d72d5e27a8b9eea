//! Tries grammars/lua.atg on the Lua sources of Debian's packages, with `luac -p` as the judge.

use std::path::{Path, PathBuf};

use crate::support::{Sandbox, needs, needs_program, root, run};

const PACKAGES: [&str; 4] = ["lua-check", "lua-ldoc", "lua-penlight", "nmap-common"];
const MUTANTS: usize = 600;

/// One program a line, at the edges of the language. `␤` stands for a line end.
const CORNERS: &str = include_str!("lua/corners.txt");

/// What a seeded error puts in.
const PIECES: &str = "and break do else elseif end for function goto if in local nil not or repeat \
    return then until while x 1 0x 1e . .. ... , ; : :: ( ) [ ] { } [[ ]] [=[ --[[ -- = == ~ < > # ^ \
    ' \" \\ <const> <close> ::x::";

#[test]
fn agrees_with_luac() {
    let Some(files) = corpus().filter(|_| needs_program("luac5.4")) else { return };
    let sandbox = Sandbox::new();
    sandbox.build("lua", &std::fs::read_to_string(root().join("grammars/lua.atg")).unwrap(), &[]);

    let sources: Vec<Vec<u8>> = files.iter().map(|file| std::fs::read(file).unwrap()).collect();
    let corners: Vec<Vec<u8>> = CORNERS.lines().map(|it| it.replace('␤', "\n").into()).collect();
    let (mut random, small) = (fastrand::Rng::with_seed(54), |it: &&Vec<u8>| it.len() < 8000);
    let small: Vec<_> =
        sources.iter().filter(small).map(|it| String::from_utf8_lossy(it)).collect();
    let count = std::env::var("LUA_MUTANTS").map_or(MUTANTS, |count| count.parse().unwrap());
    let mutants: Vec<Vec<u8>> =
        (0..count).map(|index| mutate(&small[index % small.len()], &mut random).into()).collect();

    for (what, inputs) in [("files", sources), ("corner cases", corners), ("mutants", mutants)] {
        let refused = inputs.iter().filter(|input| !is_valid(&sandbox, input)).count();
        println!("{} {what}, {refused} refused by both", inputs.len());
        assert!(what == "files" || (inputs.len() / 4..inputs.len()).contains(&refused));
    }
}

/// The verdict, which has to be that of both.
fn is_valid(sandbox: &Sandbox, input: &[u8]) -> bool {
    let judge = run(sandbox.command("luac5.4").args(["-p", "-"]), input);
    let ours = sandbox.run("lua", &["--format=short"], input);
    let source = String::from_utf8_lossy(input);
    assert_eq!(ours.status, judge.status, "{source}\n{}{}", judge.stderr, ours.stderr);
    judge.status == Some(0)
}

fn corpus() -> Option<Vec<PathBuf>> {
    let listing = std::process::Command::new("dpkg-query").arg("-L").args(PACKAGES).output();
    let listing = String::from_utf8(listing.map(|it| it.stdout).unwrap_or_default()).unwrap();
    let is_lua = |path: &&Path| path.extension().is_some_and(|it| it == "lua" || it == "nse");
    let is_plain = |path: &&Path| path.is_file() && !path.is_symlink();
    let files: Vec<PathBuf> = listing
        .lines()
        .map(Path::new)
        .filter(is_lua)
        .filter(is_plain)
        .map(Path::to_owned)
        .collect();
    needs(&format!("the Debian packages {}", PACKAGES.join(", ")), files.len() >= 200)
        .then_some(files)
}

/// Deletes, doubles or replaces a word or a mark outside line comments, or puts one before it.
fn mutate(source: &str, random: &mut fastrand::Rng) -> String {
    let is_in_word = |it: char| it.is_alphanumeric() || it == '_';
    let (mut places, mut at) = (Vec::new(), 0);
    while let Some(first) = source[at..].chars().next() {
        let rest = &source[at..];
        let length = match first {
            _ if rest.starts_with("--") => rest.find('\n').unwrap_or(rest.len()),
            _ if is_in_word(first) => rest.find(|it| !is_in_word(it)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        if !first.is_whitespace() && !rest.starts_with("--") {
            places.push(at..at + length);
        }
        at += length;
    }
    let place = random.choice(places).unwrap_or_default();
    let old = &source[place.clone()];
    let piece = random.choice(PIECES.split(' ').collect::<Vec<_>>()).unwrap();
    let new = match random.u8(..4) {
        0 => String::new(),
        1 => format!("{old} {old}"),
        2 => piece.to_owned(),
        _ => format!("{piece} {old}"),
    };
    [&source[..place.start], &new, &source[place.end..]].concat()
}
