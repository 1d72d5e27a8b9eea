//! `cocors fix`. Each grammar in tests/fix has beside it what `--write` makes of it, and what it says.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::support::earley::Recogniser;
use crate::support::random::{self, Alternatives, Grammar, Item};
use crate::support::{Sandbox, expect_file, files, needs_program, root, run};

const FACTORED: [&str; 2] = [
    "COMPILER S // café €\nPRODUCTIONS\n  S\n  = 'é' 'b'\n  | 'é' 'c'\n  | 'd'.\nEND S.",
    "COMPILER S // café €\nPRODUCTIONS\n  S\n  = 'é' ( 'b' | 'c' )\n  | 'd'.\nEND S.",
];

fn example(name: &str) -> String {
    std::fs::read_to_string(root().join("tests/fix").join(name)).unwrap()
}

#[test]
fn examples_are_rewritten_once_and_for_all() {
    for path in files(&root().join("tests/fix"), "atg") {
        let sandbox = Sandbox::new();
        sandbox.write("g.atg", std::fs::read(&path).unwrap());
        let said = sandbox.cocors(&["fix", "g.atg", "--write", "--format", "short"]).failure(0);
        let fixed = sandbox.read("g.atg");
        expect_file(&path.with_extension("fixed"), &format!("{fixed}\n{said}"));
        assert_eq!(sandbox.cocors(&["fix", "g.atg"]).success(), "", "{}", path.display());
    }
}

#[test]
fn without_write_it_prints_a_patch_and_changes_nothing() {
    for line_end in ["\n", "\r\n"] {
        let ([old, new], sandbox) = (FACTORED.map(|it| it.replace('\n', line_end)), Sandbox::new());
        let diff = sandbox.write("g.atg", &old).cocors(&["fix", "g.atg"]).success();
        assert_eq!(sandbox.read("g.atg"), old);
        let json = sandbox.cocors(&["fix", "g.atg", "--format", "json"]).json();
        assert_eq!(
            (&json["diff"], &json["changes"][0]["production"]),
            (&diff[..].into(), &"S".into())
        );
        if needs_program("patch") {
            run(sandbox.command("patch").args(["--binary", "-p0"]), diff).success();
            assert_eq!(sandbox.read("g.atg"), new);
        }
    }
}

#[test]
fn actions_give_the_same_results() {
    // With lookahead in place of a rewrite, the old grammar shows what its author meant.
    let old = example("actions.atg");
    let meant = old
        .replace("= name<let target>", "= LOOKAHEAD(2) name<let target>")
        .replace("| name<let callee>", "| LOOKAHEAD(2) name<let callee>")
        .replace("{ Value<let v>", "{ LOOKAHEAD(4) Value<let v>")
        .replace("= Add<index", "= LOOKAHEAD(4) Add<index");
    let sandbox = Sandbox::new();
    sandbox.write("g.atg", &old).cocors(&["fix", "g.atg", "--write", "--deny-warnings"]).success();
    assert!(!sandbox.read("g.atg").contains("LOOKAHEAD"));
    sandbox.build("meant", &meant, &[]);
    sandbox.build("fixed", &sandbox.read("g.atg"), &[]);

    let input = "a = 11; ab(1, <11>, 111); do 1 + <1>; abb: ; do <11> * 111; a(1);";
    let [meant, fixed] = ["meant", "fixed"].map(|it| sandbox.run(it, &[], input).success());
    assert_eq!(fixed, meant);
    for result in ["a := 2", "ab[1, 20, 3]", "\"13\"", "label 3", "\"60\"", "a[1]"] {
        assert!(fixed.contains(result), "{result} is not in {fixed}");
    }
}

#[test]
fn indirect_recursion_keeps_its_association() {
    let sandbox = Sandbox::new();
    sandbox.write("g.atg", example("indirect-recursion.atg"));
    sandbox.cocors(&["fix", "g.atg", "--write"]).success();
    sandbox.build("fixed", &sandbox.read("g.atg"), &[]);
    assert_eq!(sandbox.run("fixed", &[], "11111 - 11 - 1 + 111").success(), "5\n");
}

/// Each pair begins with a nest, which no lookahead sees past.
#[test]
fn code_that_could_tell_is_not_moved() {
    let cases = [
        "(. self.state.n += 1; .) Nest 'a' | Nest 'b'",
        "(. let at = self.la; .) '(' Nest 'a' (. f(at); .) | '(' Nest 'b'",
        "(. let n = next(); .) Nest 'a' (. f(n); .) | Nest 'b'",
        "(. let n = 1; .) Deep<n> 'a' | (. let n = 2; .) Deep<n> 'b'",
        "Deep<next()> 'a' | Deep<other()> 'b'",
        "(. if f() { .) Nest 'a' (. } .) | (. if f() { .) Nest 'b' (. } .)",
        "Early 'a' | Nest 'b'",
        "(. let f = 1; .) ( Calls 'a' | Nest 'b' )",
        "(. let n = 1; .) ( Hides 'a' (. f(n); .) | Nest 'b' )",
        "Holds Nest 'a' | Nest Nest 'b'",
    ];
    let helpers = [
        ("Nest", "Nest = '(' [ Nest ] ')' (. f(self.state.n); .)."),
        ("Deep", "Deep<n: u8> = '(' [ Deep<n> ] ')' (. f(n); .)."),
        ("Early", "Early = Nest (. if f() { return; } .)."),
        ("Calls", "Calls = Nest (. f(); .)."),
        ("Hides", "Hides = Nest (. let n = 2; f(n); .)."),
        ("Holds", "Holds = Nest (. let _guard = lock(); .)."),
    ];
    for case in cases {
        let used = helpers.iter().filter(|it| case.contains(it.0)).map(|it| it.1);
        let used = used.collect::<Vec<_>>().join("\n");
        let grammar = format!("COMPILER S PRODUCTIONS\nS = {case}.\n{used}\nEND S.");
        let sandbox = Sandbox::new();
        sandbox.write("g.atg", &grammar);
        let json = sandbox.cocors(&["fix", "g.atg", "--write", "--format", "json"]).json();
        let fixed = sandbox.read("g.atg");
        assert!(fixed != grammar && fixed.replace("LOOKAHEAD(ANY) ", "") == grammar, "{fixed}");
        assert!(json["advice"][0]["message"].as_str().unwrap().contains("left to you"), "{case}");
    }
}

#[test]
fn files_keep_their_encodings_and_line_ends() {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let windows = |it: char| if it == '€' { 0x80 } else { it as u8 };
    type Encoder<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let encodings: [Encoder; 6] = [
        &|text| text.into(),
        &|text| format!("\u{feff}{text}").into(),
        &|text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        &|text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        &|text| utf16(text, u16::to_le_bytes),
        &|text| text.chars().map(windows).collect(),
    ];
    let layouts: [fn(&str) -> String; 4] = [
        |text| text.to_owned(),
        |text| text.replace('\n', "\r\n") + "\r\n\x1a",
        |text| text.replace('\n', "\r") + "\r",
        |text| text.replacen('\n', "\r\n", 1).replace(".\n", ".\r"),
    ];
    let sandbox = Sandbox::new();
    for (encode, layout) in encodings.iter().flat_map(|it| layouts.map(|layout| (it, layout))) {
        let [old, new] = FACTORED.map(|text| encode(&layout(text)));
        sandbox.write("g.atg", old).cocors(&["fix", "g.atg", "--write"]).success();
        assert_eq!(std::fs::read(sandbox.path("g.atg")).unwrap(), new);
    }
}

#[test]
fn bytes_that_are_no_text_are_not_lost() {
    let [old, new] = FACTORED.map(|text| [b"\xef\xbb\xbf// \xff\n", text.as_bytes()].concat());
    let sandbox = Sandbox::new();
    sandbox.write("g.atg", old).cocors(&["fix", "g.atg", "--write"]).success();
    assert_eq!(std::fs::read(sandbox.path("g.atg")).unwrap(), new);
}

#[test]
fn included_files_change_together_or_not_at_all() {
    let main = "COMPILER S INCLUDE \"parts/t.atg\" PRODUCTIONS S = 'a' T | 'a' 'b'. END S.\n";
    let part = "PRODUCTIONS\r\n  T = 'c' 'd' | 'c'.\r\n";
    let sandbox = Sandbox::new();
    sandbox.write("g.atg", main).write("parts/t.atg", part);
    let writable = std::fs::metadata(sandbox.path("parts/t.atg")).unwrap().permissions();
    let mut read_only = writable.clone();
    read_only.set_readonly(true);

    std::fs::set_permissions(sandbox.path("parts/t.atg"), read_only).unwrap();
    let said = sandbox.cocors(&["fix", "g.atg", "--write"]).failure(2);
    assert!(said.contains("t.atg: the file is read-only"), "{said}");
    assert_eq!([sandbox.read("g.atg"), sandbox.read("parts/t.atg")], [main, part]);

    std::fs::set_permissions(sandbox.path("parts/t.atg"), writable).unwrap();
    sandbox.cocors(&["fix", "g.atg", "--write", "--deny-warnings"]).success();
    assert!(sandbox.read("g.atg").contains("S = 'a' ( T | 'b' ). END"));
    assert_eq!(sandbox.read("parts/t.atg"), "PRODUCTIONS\r\n  T = 'c' [ 'd' ].\r\n");
}

#[test]
fn other_errors_are_reported_and_nothing_is_written() {
    let (grammar, sandbox) = ("COMPILER S PRODUCTIONS S = 'a' T | 'a'. END S.", Sandbox::new());
    let said = sandbox.write("g.atg", grammar).cocors(&["fix", "g.atg", "--write"]).failure(1);
    assert!(said.contains("error[undefined]"), "{said}");
    assert_eq!(sandbox.read("g.atg"), grammar);
    assert!(sandbox.cocors(&["fix", "-", "--write"]).failure(2).contains("needs a file"));
}

#[test]
fn random_grammars_lose_their_conflicts_and_keep_language_and_comments() {
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(4));
    let (mut curable, mut cured, mut recursive) = (0, 0, 0);
    while curable < 60 {
        let productions = rng.usize(1..=3);
        let grammar = Grammar::new(rng, productions, 3);
        let text = with_comments(&grammar.atg(), rng);
        let before = sandbox.write("g.atg", &text).cocors(&["check", "g.atg", "--format", "json"]);
        let has = |code: &str| before.codes().iter().any(|it| it == code);
        let is_ambiguous = before.stdout.contains("\"ambiguous\": true");
        let is_curable = has("ll1-conflict") && !is_ambiguous && !has("left-recursion");
        let is_wanted = is_curable || has("left-recursion") && recursive < curable / 3;
        if !is_wanted || has("unproductive") || has("unreachable") {
            continue;
        }
        sandbox.cocors(&["fix", "g.atg", "--write"]);
        let is_cured = sandbox.cocors(&["check", "g.atg", "--format", "json"]).codes().is_empty();
        curable += usize::from(is_curable);
        cured += usize::from(is_curable && is_cured);
        recursive += usize::from(!is_curable);

        let fixed = sandbox.read("g.atg");
        let (new, comments) = read_back(&fixed);
        assert_eq!(comments, read_back(&text).1, "{text}\n{fixed}");
        let [old, new] = [&grammar, &new].map(Recogniser::new);
        let long: BTreeSet<_> =
            (0..8).filter_map(|_| grammar.sentence(rng)).filter(|it| it.len() < 16).collect();
        for sentence in strings(3, 4).iter().chain(&long) {
            assert_eq!(
                old.accepts(sentence),
                new.accepts(sentence),
                "{sentence:?}\n{text}\n{fixed}"
            );
        }
        for sentence in long.iter().filter(|_| is_cured) {
            let parsed = sandbox.cocors_on(&["parse", "g.atg", "-"], random::text(sentence));
            assert_eq!(parsed.status, Some(0), "{sentence:?}\n{fixed}");
        }
    }
    println!("{cured} of {curable} were left with no warning");
    assert!(cured * 4 >= curable * 3, "only {cured} of {curable} were left with no warning");
}

fn strings(terminals: usize, longest: usize) -> Vec<Vec<usize>> {
    let mut all = vec![Vec::new()];
    for index in 0.. {
        if all[index].len() == longest {
            break;
        }
        let longer: Vec<_> = (0..terminals).map(|it| [&all[index][..], &[it]].concat()).collect();
        all.extend(longer);
    }
    all
}

/// Numbered comments of all kinds, and line ends, between the words of the productions.
fn with_comments(text: &str, rng: &mut Rng) -> String {
    let (start, productions) = text.split_once("PRODUCTIONS").unwrap();
    let (productions, end) = productions.split_once("END").unwrap();
    let word = |(number, word)| match rng.u8(..24) {
        0 => format!("{word} /*{number}*/ "),
        1 => format!("{word} //{number}\n    "),
        2 => format!("{word}\n    (*{number}*)\n    "),
        3 => format!("{word}\n    "),
        _ => format!("{word} "),
    };
    let productions: String = productions.split(' ').enumerate().map(word).collect();
    format!("{start}PRODUCTIONS{productions}END{end}")
}

/// The productions of a grammar like those of `Grammar::atg`, and its comments, sorted.
fn read_back(text: &str) -> (Grammar, Vec<String>) {
    let body = text.split_once("PRODUCTIONS").unwrap().1.split_once("END").unwrap().0;
    let body = body.replace('.', " . ");
    let is_comment = |word: &&str| word.starts_with('/') || word.starts_with("(*");
    let words = body.split_whitespace().filter(|word| !word.starts_with("LOOKAHEAD"));
    let (mut comments, words): (Vec<&str>, Vec<&str>) = words.partition(is_comment);
    comments.sort_unstable();
    let names: Vec<&str> = words.windows(2).filter(|it| it[1] == "=").map(|it| it[0]).collect();

    fn alternatives<'a>(words: &mut impl Iterator<Item = &'a str>, names: &[&str]) -> Alternatives {
        let mut all = vec![Vec::new()];
        loop {
            let item = match words.next().unwrap() {
                ")" | "]" | "}" | "." => return all,
                "|" => {
                    all.push(Vec::new());
                    continue;
                }
                "(" => Item::Group(alternatives(words, names)),
                "[" => Item::Option(alternatives(words, names)),
                "{" => Item::Loop(alternatives(words, names)),
                word if word.starts_with('"') => Item::Terminal((word.as_bytes()[1] - b'a').into()),
                word => Item::Call(names.iter().position(|name| *name == word).unwrap()),
            };
            all.last_mut().unwrap().push(item);
        }
    }
    let mut words = words.into_iter();
    let productions = std::iter::from_fn(|| words.nth(1).map(|_| alternatives(&mut words, &names)));
    let grammar = Grammar { terminals: 3, productions: productions.collect() };
    (grammar, comments.into_iter().map(str::to_owned).collect())
}
