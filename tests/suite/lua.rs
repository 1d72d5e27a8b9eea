//! Tries grammars/lua.atg on the Lua sources of Debian's packages, with `luac -p` as the judge.
//! `LUA_MUTANTS` sets how many of them are tried again with a seeded error.

use std::path::{Path, PathBuf};

use crate::support::{Sandbox, needs, needs_program, root, run};

const PACKAGES: [&str; 4] = ["lua-check", "lua-ldoc", "lua-penlight", "nmap-common"];
const MUTANTS: usize = 400;

/// One program a line, at the edges of the language. `␤` stands for a line end.
const CORNERS: &str = include_str!("lua/corners.txt");

/// What a seeded error puts in.
const PIECES: &str = "and break do else elseif end for function goto if in local nil not or repeat \
    return then until while x 1 0x 1e . .. ... , ; : :: ( ) [ ] { } [[ ]] [=[ --[[ -- = == ~ < > # ^ \
    ' \" \\ <const> <close> ::x::";

/// Prints the tree of its input, and ends as luac does.
const PROGRAM: &str = r#"
    mod lua;

    fn main() -> std::process::ExitCode {
        let source = std::io::read_to_string(std::io::stdin()).unwrap();
        let parsed = lua::Parser::new(&source).parse();
        print!("{}", parsed.value);
        eprint!("{}", lua::render(&parsed.diagnostics, "input", &source));
        u8::from(parsed.has_errors()).into()
    }"#;

#[test]
fn agrees_with_luac_and_prints_its_input_back() {
    let Some(files) = corpus().filter(|_| needs_program("luac5.4")) else { return };
    let sandbox = Sandbox::new();
    let grammar = root().join("grammars/lua.atg");
    sandbox.cocors(&[grammar.to_str().unwrap(), "--tree", "-o", "lua.rs"]).success();
    sandbox.write("program.rs", PROGRAM).compile("program");

    let sources: Vec<String> =
        files.iter().map(|it| std::fs::read_to_string(it).unwrap()).collect();
    let corners: Vec<String> = CORNERS.lines().map(|it| it.replace('␤', "\n")).collect();
    let count = std::env::var("LUA_MUTANTS").map_or(MUTANTS, |count| count.parse().unwrap());
    let small = sources.iter().filter(|it| it.len() < 8000).cycle().take(count);
    let mut random = fastrand::Rng::with_seed(54);
    let mutants: Vec<String> = small.map(|source| mutate(source, &mut random)).collect();

    for (what, inputs) in [("files", sources), ("corner cases", corners), ("mutants", mutants)] {
        let refused = inputs.iter().filter(|input| !is_valid(&sandbox, input)).count();
        println!("{} {what}, {refused} refused by both", inputs.len());
        assert!(what == "files" || (inputs.len() / 4..inputs.len()).contains(&refused));
    }
}

/// The verdict, which has to be that of both.
fn is_valid(sandbox: &Sandbox, input: &str) -> bool {
    let judge = run(sandbox.command("luac5.4").args(["-p", "-"]), input);
    let ours = sandbox.run("program", &[], input);
    assert!(ours.stdout == input, "the tree differs from\n{input}\n{}", ours.stderr);
    assert_eq!(ours.status, judge.status, "{input}\n{}{}", judge.stderr, ours.stderr);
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
