//! `cocors fmt`: the layout itself, what it must keep of any grammar, and the files that it refuses.

use fastrand::Rng;

use crate::support::random::Grammar;
use crate::support::{Sandbox, expect_file, files, root};

fn without_white_space(text: &str) -> String {
    text.split_whitespace().collect()
}

#[test]
fn an_untidy_grammar_gets_the_house_layout() {
    let path = root().join("tests/fixtures/fmt/untidy.atg");
    let sandbox = Sandbox::new();
    let tidy = sandbox.cocors_on(&["fmt", "-"], std::fs::read(&path).unwrap()).success();
    expect_file(&path.with_extension("out"), &tidy);
    assert_eq!(sandbox.cocors_on(&["fmt", "-"], &tidy).success(), tidy);
}

#[test]
fn a_comment_counts_for_the_room_that_the_next_group_has() {
    let comment = format!("/* {} */", "c".repeat(100));
    let text = format!("PRODUCTIONS\n  S\n  = 'a' {comment} [ 'b' 'c' 'd' ].\n");
    let tidy = Sandbox::new().cocors_on(&["fmt", "-"], &text).success();
    assert_eq!(tidy, text.replace(" [", "\n    ["));
}

/// Pieces that hold white space of their own.
const COMMENTS: &[&str] = &["/*  a */", "(* b\n   (* c *) *)", "// d  e\n", "/// f\n", "$X=g  h\n"];
const ACTIONS: &[&str] = &[
    "(.  one( 1 ) ; .)",
    "(. let s = \"two\n  lines  \"; .)",
    "(. if x {\n\ty\n} .)",
    "(. p;\n                                 q; .)",
];

/// The grammar with random white space, comments and actions between its tokens, and those pieces.
fn scrambled(grammar: &Grammar, rng: &mut Rng) -> (String, Vec<&'static str>) {
    let (mut text, mut pieces, mut is_in_body) = (String::new(), Vec::new(), false);
    let (rarity, long_name) = (rng.u8(4..40), "n".repeat(rng.usize(..30)));
    for word in grammar.atg().split_whitespace() {
        match word.strip_prefix('P').filter(|_| word != "PRODUCTIONS") {
            Some(number) => text += &format!("P{long_name}{number}"),
            None => text += word,
        }
        is_in_body = word == "=" || is_in_body && word != ".";
        loop {
            let gaps = ["\n", "\n\n\n", "\t", "   ", "\n      "];
            text += gaps.get(usize::from(rng.u8(..rarity))).unwrap_or(&" ");
            let piece = match rng.u8(..rarity) {
                0 if text.contains("PRODUCTIONS") => rng.choice(COMMENTS),
                1 if is_in_body => rng.choice(ACTIONS),
                _ => break,
            };
            text += piece.unwrap();
            pieces.push(*piece.unwrap());
        }
    }
    (text, pieces)
}

/// Without its indentation, and without the comments that give places in the grammar.
fn generated(sandbox: &Sandbox, grammar: &str) -> Vec<String> {
    let code = sandbox.write("g.atg", grammar).cocors(&["g.atg", "-o", "-"]).success();
    let without_places = |line: &str| {
        let mut parts = line.split("g.atg:");
        let first = parts.next().unwrap().trim_start().to_owned();
        parts.fold(first, |line, it| line + it.trim_start_matches(|it| matches!(it, '0'..=':')))
    };
    code.lines().map(without_places).collect()
}

#[test]
fn any_grammar_keeps_its_tokens_comments_and_parser_and_comes_to_rest() {
    let (sandbox, mut rng) = (Sandbox::new(), Rng::with_seed(16));
    let grammars: Vec<Grammar> = (0..200).map(|_| Grammar::new(&mut rng, 3, 4)).collect();
    let cases: Vec<_> = grammars.iter().map(|it| scrambled(it, &mut rng)).collect();
    let names: Vec<String> = (0..cases.len()).map(|number| format!("{number}.atg")).collect();
    for (name, (text, _)) in names.iter().zip(&cases) {
        sandbox.write(name, text);
    }
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    sandbox.cocors(&[&["fmt"], &names[..]].concat()).success();
    let tidy: Vec<String> = names.iter().map(|name| sandbox.read(name)).collect();
    sandbox.cocors(&[&["fmt"], &names[..]].concat()).success();

    let mut compared = 0;
    for (number, ((old, pieces), new)) in cases.iter().zip(&tidy).enumerate() {
        assert_ne!(new, old);
        assert_eq!(without_white_space(new), without_white_space(old));
        let again = sandbox.read(names[number]);
        assert!(again == *new, "{old}\nbecame\n{new}\nand then\n{again}");
        let mut rest = new.as_str();
        for piece in pieces {
            rest = rest.split_once(piece).unwrap_or_else(|| panic!("{piece} is lost:\n{new}")).1;
        }
        if grammars[number].is_sound() && compared < 6 {
            assert_eq!(generated(&sandbox, new), generated(&sandbox, old), "{old}");
            compared += 1;
        }
    }
    assert_eq!(compared, 6);
}

#[test]
fn grammars_of_every_dialect_keep_their_meaning() {
    let sandbox = Sandbox::new();
    for path in files(&root().join("tests/fixtures/dialects"), "atg") {
        let old = std::fs::read_to_string(&path).unwrap();
        let recogniser = || sandbox.cocors(&["g.atg", "--no-actions", "-o", "-"]).success();
        sandbox.write("g.atg", &old);
        let before = recogniser();
        sandbox.cocors(&["fmt", "g.atg"]).success();
        sandbox.cocors(&["fmt", "--check", "g.atg"]).success();
        assert_eq!(without_white_space(&sandbox.read("g.atg")), without_white_space(&old));
        assert!(recogniser() == before, "{}", path.display());
    }
}

#[test]
fn a_production_whose_tokens_depend_on_its_lines_stays_as_it_is() {
    // On one line, `"\" (. "` would be one literal.
    let fragile = "G =  \"\\\"\n  (. \" .) | 'b'.";
    let grammar = format!("COMPILER G PRODUCTIONS\n{fragile}\nH  = 'h'. END G.");
    let tidy = Sandbox::new().cocors_on(&["fmt", "-"], grammar).success();
    assert_eq!(tidy, format!("COMPILER G\nPRODUCTIONS\n  {fragile}\n  H = 'h'.\nEND G.\n"));
}

#[test]
fn a_file_keeps_its_encoding_and_line_ends() {
    let untidy = "COMPILER G\nPRODUCTIONS G='é' '€'  (. a\n b .). // é\nEND G.\n";
    let sandbox = Sandbox::new();
    let tidy = sandbox.cocors_on(&["fmt", "-"], untidy).success();
    assert_ne!(tidy, untidy);
    let savings: [fn(&str) -> Vec<u8>; 7] = [
        |text| text.replace('\n', "\r\n").into_bytes(),
        |text| text.replace('\n', "\r").into_bytes(),
        |text| format!("\u{feff}{text}\x1a").into_bytes(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|it| if it == '€' { 0x80 } else { it as u8 }).collect(),
        |text| text.splitn(2, 'é').map(str::as_bytes).collect::<Vec<_>>().join(&0xe9),
    ];
    for save in savings {
        sandbox.write("g.atg", save(untidy)).cocors(&["fmt", "g.atg"]).success();
        assert_eq!(std::fs::read(sandbox.path("g.atg")).unwrap(), save(&tidy));
    }
}

#[test]
fn a_broken_or_missing_file_is_reported_and_the_others_are_laid_out() {
    let (broken, part) = ("COMPILER G PRODUCTIONS G = ( 'a' . END G.", "PRODUCTIONS A='a'.");
    let sandbox = Sandbox::new();
    sandbox.write("broken.atg", broken).write("part.atg", part);

    let errors = sandbox.cocors(&["fmt", "--check", "part.atg"]).failure(1);
    assert_eq!(errors, "part.atg:1: `cocors fmt` would change this file\n");
    let run = sandbox.cocors(&["fmt", "--check", "--format=json", "part.atg", "broken.atg"]);
    assert_eq!(run.json()["changed"], serde_json::json!(["part.atg"]));
    assert_eq!(run.codes(), ["syntax"]);
    assert_eq!(sandbox.read("part.atg"), part);

    let errors = sandbox.cocors(&["fmt", "--format=short", "broken.atg", "part.atg"]).failure(1);
    assert!(errors.starts_with("broken.atg:1:34: error"), "{errors}");
    assert!(errors.ends_with("broken.atg: left as it is, since it has a syntax error\n"));
    assert_eq!(sandbox.read("broken.atg"), broken);
    assert_eq!(sandbox.read("part.atg"), "PRODUCTIONS\n  A = 'a'.\n");

    let filtered = sandbox.cocors_on(&["fmt", "-"], broken);
    assert_eq!((filtered.status, filtered.stdout.as_str()), (Some(1), broken));
    assert!(sandbox.cocors(&["fmt", "none.atg"]).failure(2).contains("cannot read none.atg"));
}
