//! Compiles tuned and portable scanners with one call of rustc, and compares them with the interpreter.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::process::Command;

use quote::{format_ident, quote};

use crate::emit::printer::{print, verbatim_lines};
use crate::grammar::Lexicon;
use crate::scanner::tests::lexicons::{self, EXAMPLES, lexicon};
use crate::scanner::tests::{Tokens, automaton, interpret};

/// A lexicon's description, a source, and its tokens.
type Case = (String, String, Tokens);

#[test]
fn compiled_scanners_equal_the_interpreter_at_every_length() {
    let mut cases: Vec<Case> = Vec::new();
    let mut add_prefixes = |description: &str, sources: Vec<String>| {
        let automaton = automaton(&lexicon(description));
        for source in sources {
            for end in (0..=source.len()).filter(|&end| source.is_char_boundary(end)) {
                // The code leaves the last bytes to the table, so each prefix also stands before more.
                for rest in ["", " \n                \n"] {
                    let source = [&source[..end], rest].concat();
                    let tokens = interpret(&automaton, &source);
                    cases.push((description.to_owned(), source, tokens));
                }
            }
        }
    };
    for (description, examples) in EXAMPLES {
        add_prefixes(description, examples.iter().map(|(source, _)| source.repeat(2)).collect());
    }
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (description, ..) = lexicons::random(&mut random);
        add_prefixes(&description, (0..8).map(|_| lexicons::random_source(&mut random)).collect());
    }
    for seed in 0..5 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (description, ..) = lexicons::random_in_context(&mut random);
        add_prefixes(&description, (0..4).map(|_| lexicons::random_source(&mut random)).collect());
    }
    let long_literal = "=-".repeat(40);
    add_prefixes(&format!("'= '{long_literal}"), vec![long_literal.repeat(2)]);
    check(&cases);
}

/// So many keywords share slots of the hash, and the longer ones share keys.
#[test]
fn hashed_keywords_equal_the_interpreter() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut word = |letters: &[char]| -> String {
        let stem = ["", "", "", "kakakaka", "\0\0\0\0\0\0\0\0"][random.usize(..5)];
        let letters = (0..random.usize(1..5)).map(|_| letters[random.usize(..letters.len())]);
        stem.chars().chain(letters).collect()
    };
    let keywords: BTreeSet<_> = (0..400).map(|_| word(&['a', 'k', 'z', '@', '{', 'é'])).collect();
    let literals: String = keywords.iter().map(|keyword| format!(" '{keyword}")).collect();
    let letters = ['a', 'k', 'z', '@', '{', 'é', 'A', 'Z', '`', '[', 'É', '\u{212a}', '\0'];
    let words =
        (0..4000).map(|_| word(&letters)).chain(keywords.iter().map(|it| it.to_uppercase()));
    let source = Vec::from_iter(keywords.iter().cloned().chain(words)).join(" ");
    let case = |mode| {
        let description = format!(r"{mode} word=[^\x20\r\n]+{literals}");
        let tokens = interpret(&automaton(&lexicon(&description)), &source);
        (description, source.clone(), tokens)
    };
    check(&["", "IGNORECASE"].map(case));
}

#[test]
fn long_inputs_take_no_stack_and_no_rescanning() {
    let case = |(description, source, _): (&str, String, usize)| {
        let tokens = interpret(&automaton(&lexicon(description)), &source);
        (description.to_owned(), source, tokens)
    };
    check(&lexicons::long_inputs().into_iter().map(case).collect::<Vec<_>>());
}

#[test]
fn rust_code_finishes_tokens() {
    let case = |source: &str, tokens: &[_]| {
        ("t=<+ FINISH INVENT<> 'a".to_owned(), source.to_owned(), tokens.to_vec())
    };
    check(&[
        case(
            "<<a>é>>a<> <<é a                ",
            &[(3, 0, 8), (4, 8, 9), (3, 9, 11), (3, 12, 16), (4, 17, 18)],
        ),
        case("<<a>é>>a", &[(3, 0, 8), (4, 8, 9)]),
        case("a<<a>", &[(4, 0, 1), (2, 1, 5)]),
        case("<éa", &[(3, 0, 3), (4, 3, 4)]),
        case("<!a", &[(3, 0, 3)]),
    ]);
}

fn check(cases: &[Case]) {
    let groups: Vec<_> = cases.chunk_by(|a, b| a.0 == b.0).collect();
    let mut program = include_str!("driver.rs").to_owned();
    let (mut scanners, mut input) = (String::new(), String::new());
    for (index, group) in groups.iter().enumerate() {
        let lexicon = lexicon(&group[0].0);
        let [tuned, portable] = [false, true].map(|safe| module(&lexicon, safe));
        assert!(!portable.contains("unsafe"));
        writeln!(program, "mod tuned_{index} {{\n{tuned}}}\nmod portable_{index} {{\n{portable}}}")
            .unwrap();
        write!(scanners, "[tuned_{index}::scan, portable_{index}::scan],").unwrap();
        group.iter().for_each(|case| write!(input, "{index} {} {}", case.1.len(), case.1).unwrap());
    }
    writeln!(program, "const SCANNERS: &[[Scanner; 2]] = &[{scanners}];").unwrap();

    let directory = tempfile::tempdir().unwrap();
    let path = |name| directory.path().join(name);
    std::fs::write(path("scanners.rs"), program).unwrap();
    std::fs::write(path("token.rs"), include_str!("../../runtime/token.rs")).unwrap();
    std::fs::write(path("position.rs"), include_str!("../../runtime/position.rs")).unwrap();
    std::fs::write(path("scan.rs"), include_str!("../../runtime/scan.rs")).unwrap();
    std::fs::write(path("spelling.rs"), include_str!("../../runtime/spelling.rs")).unwrap();
    std::fs::write(path("input"), input).unwrap();
    let run = |command: &mut Command| {
        let output = command.current_dir(&directory).output().unwrap();
        assert!(
            output.status.success(),
            "{}: {}",
            output.status,
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    };
    // Clippy's driver is rustc with more lints.
    let has_clippy = Command::new("clippy-driver")
        .arg("-V")
        .output()
        .is_ok_and(|output| output.status.success());
    let compiler = if has_clippy { "clippy-driver" } else { "rustc" };
    run(Command::new(compiler).args(["--edition=2021", "-Dwarnings", "scanners.rs"]));
    let output = run(&mut Command::new(path("scanners")));

    let mut lines = output.lines();
    for (description, source, tokens) in cases {
        for scanner in ["tuned", "portable"] {
            assert_eq!(
                lines.next().unwrap(),
                format!("{tokens:?}"),
                "{scanner} {description} on {source:?}"
            );
        }
    }
}

fn module(lexicon: &Lexicon, safe: bool) -> String {
    let kinds: Vec<_> = lexicon.iter().map(|(id, _)| format_ident!("K{}", id.0)).collect();
    let scanner = super::emit(lexicon, &automaton(lexicon), &kinds, safe);
    let finisher = lexicon.terminals.iter().any(|terminal| terminal.finisher.is_some());
    let finisher = finisher.then(|| verbatim_lines("use crate::finish as co_finish_3;"));
    print(quote! {
        #finisher

        pub fn scan(source: &str) -> crate::Tokens {
            crate::tokens(co::Lexer::new(source))
        }

        mod co {
            #[allow(unused_imports)]
            use crate::{position, scan, spelling, token};

            kinds!(#(#kinds)*);
            #scanner
        }
    })
}
