//! Grammars as people write them: both dialects, other host languages, and files as editors save them.

use crate::support::{Sandbox, expect_file, files, root};

#[test]
fn each_dialect_is_read_and_gives_a_recogniser() {
    let sandbox = Sandbox::new();
    let mut modules = String::new();
    for path in files(&root().join("tests/fixtures/dialects"), "atg") {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let input = std::fs::read_to_string(path.with_extension("txt")).unwrap();
        sandbox.write("g.atg", std::fs::read(&path).unwrap());
        let checked = sandbox.cocors(&[
            "g.atg",
            "--no-actions",
            "--format=short",
            "-o",
            &format!("{name}.rs"),
        ]);
        let tree = sandbox.cocors_on(&["parse", "g.atg", "-"], &input).success();
        expect_file(&path.with_extension("out"), &(checked.failure(0) + &tree));
        modules += &format!("mod {name}; assert_eq!({name}::parse({input:?}), Ok(()));\n")
            .replacen("mod ", &format!("#[path = \"{name}.rs\"] mod "), 1);
    }
    sandbox.write("all.rs", format!("fn main() {{ {modules} }}")).compile("all");
    sandbox.run("all", &[], "").success();
}

#[test]
fn inheritance_that_is_no_soft_keyword_is_named() {
    let grammar =
        "COMPILER G TOKENS s = 'a' { 'a' }. t : s = 'b' { 'b' }. PRODUCTIONS G = t. END G.";
    let run = Sandbox::new().cocors_on(&["check", "-", "--format=json"], grammar);
    assert_eq!(run.codes(), ["unsupported"]);
    assert!(run.stdout.contains("token inheritance"), "{run:?}");
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        marked.into_bytes(),
        // UTF-8 into which one letter was pasted in Windows-1252.
        text.splitn(2, 'é').map(str::as_bytes).collect::<Vec<_>>().join(&0xe9),
        text.chars().map(|it| if it == '€' { 0x80 } else { it as u8 }).collect(),
    ]
}

const PRICES: &str = "// prices\nCOMPILER G\nIGNORE '\\n' + '\\r'\nCOMMENTS FROM '#' TO '\\n'\nPRODUCTIONS\n  G = { 'é' '€' | 'é' }.\nEND G.\n";

#[test]
fn a_grammar_gives_the_same_code_and_warnings_however_it_is_saved() {
    let generate = |bytes: &[u8]| {
        let run = Sandbox::new().write("g.atg", bytes).cocors(&["g.atg", "-o", "-"]);
        (run.status, run.stderr, run.stdout)
    };
    let expected = generate(PRICES.as_bytes());
    assert!(expected.0 == Some(0) && expected.1.contains("g.atg:6:"), "{}", expected.1);
    let endings = [
        PRICES.replace('\n', "\r\n"),
        PRICES.replace('\n', "\r"),
        PRICES.trim_end().to_owned(),
        format!("{PRICES}\x1a"),
    ];
    for variant in encodings(PRICES).into_iter().chain(endings.map(String::into_bytes)) {
        assert!(generate(&variant) == expected, "{variant:?}");
    }
}

#[test]
fn an_input_gives_the_same_errors_however_it_is_saved() {
    let sandbox = Sandbox::new();
    sandbox.build("g", PRICES, &[]);
    let input = "é € # é\né € €\n";
    let endings = [input.to_owned(), input.replace('\n', "\r\n"), input.replace('\n', "\r")];
    for variant in encodings(input).into_iter().chain(endings.map(String::into_bytes)) {
        let expected = "<stdin>:2:5: error: expected `é` or the end of the input, found `€`\n";
        assert_eq!(sandbox.run("g", &["--format", "short"], &variant).failure(1), expected);
        assert_eq!(
            sandbox.cocors_on(&["parse", "g.atg", "-", "--format=short"], &variant).failure(1),
            expected
        );
    }
}

#[test]
fn pasted_characters_in_a_grammar_are_named_and_all_its_errors_come_in_one_run() {
    let grammar =
        "COMPILER G\nPRODUCTIONS\n  G = “a” A.\n  A = ( 'b' | B .\n  B =\u{a0}'c'.\nEND G.";
    let errors = Sandbox::new().cocors_on(&["check", "-", "--format=short"], grammar).failure(1);
    let lines: Vec<&str> = errors.lines().collect();
    let expected = [
        (":3:7:", "curly quote"),
        (":4:17:", "the `(` at 4:7 is not closed"),
        (":5:6:", "no-break space"),
    ];
    assert_eq!(lines.len(), expected.len(), "{errors}");
    assert!(
        lines
            .iter()
            .zip(expected)
            .all(|(line, (place, words))| line.contains(place) && line.contains(words)),
        "{errors}"
    );
}
