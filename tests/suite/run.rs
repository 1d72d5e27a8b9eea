//! `cocors run`: its cache, its flags, and rustc's errors at their places in the grammar.

use std::io::Read;
use std::process::Stdio;

use crate::support::{COCORS, Run, Sandbox, run};

const SUM: &str = r#"COMPILER Sum
CHARACTERS digit = '0'..'9'.
TOKENS number = digit { digit }.
IGNORE '\n'
PRODUCTIONS
  Sum<out sum: u32> = (. sum = 0; .)
  { number<let n> (. sum += n.parse::<u32>().unwrap(); if n == "13" { self.warning("unlucky"); } .)
  | "flood"       (. for line in 0..1_000_000 { println!("{line}"); } .)
  }.
END Sum.
"#;

fn cached(sandbox: &Sandbox) -> Vec<std::path::PathBuf> {
    let entries = std::fs::read_dir(sandbox.path(".cache/cocors/run")).unwrap();
    entries.map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn flags_inputs_and_statuses_reach_the_driver() {
    let sandbox = Sandbox::new();
    sandbox.write("sum.atg", SUM).write("in.txt", "1 13").write("-dash", "4 5");
    let on = |flags: &[&str], input: &str| {
        sandbox.cocors_on(&[&["run", "sum.atg", "-"], flags].concat(), input)
    };
    assert_eq!(on(&[], "1 2 3").success(), "6\n");
    assert_eq!(sandbox.cocors(&["run", "sum.atg", "--", "-dash"]).success(), "9\n");
    assert!(on(&[], "1 ? 3").failure(1).contains("--> <stdin>:1:3"));

    let warned = sandbox.cocors(&["run", "sum.atg", "in.txt", "--format", "short"]);
    assert_eq!(warned.stderr, "in.txt:1:3: warning: unlucky\n");
    assert_eq!(warned.success(), "14\n");
    assert!(on(&["--deny-warnings"], "13").failure(1).contains("unlucky"));

    let json = on(&["--format", "json"], "2\n13").json();
    assert_eq!(json["output"], "15\n");
    let warning = &json["diagnostics"][0];
    assert_eq!((&warning["line"], &warning["message"]), (&2.into(), &"unlucky".into()));

    // The line that a panic names is there to be looked at, and names the grammar's.
    let panic = on(&[], "99999999999").failure(101);
    let mut place = panic.split_once("panicked at ").unwrap().1.split(':');
    let source = std::fs::read_to_string(place.next().unwrap()).unwrap();
    let line = source.lines().nth(place.next().unwrap().parse::<usize>().unwrap() - 1);
    assert!(line.unwrap().ends_with("// sum.atg:7:22"), "{line:?}");

    let mut flood = sandbox.write("flood", "flood").command(COCORS);
    flood.args(["run", "sum.atg", "flood"]).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut flood = flood.spawn().unwrap();
    flood.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = flood.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]));

    assert_eq!(cached(&sandbox).len(), 1);
    assert_eq!(on(&["--no-actions", "--safe"], "1 2").success(), "");
    let sources = cached(&sandbox).into_iter().map(|it| it.join("cocors_driver.rs"));
    let is_safe = |it: &_| !std::fs::read_to_string(it).unwrap().contains("unsafe {");
    assert_eq!(sources.filter(is_safe).count(), 1);
}

/// A compiler that counts its runs, and whose programs print the version and the source's size.
#[cfg(unix)]
fn with_mock_rustc(sandbox: &Sandbox) -> impl Fn(&[(&str, &str)]) -> Run {
    let script = r#"#!/bin/sh
[ "$1" = -vV ] && exec echo "rustc $VERSION"
[ "$VERSION" = broken ] && { echo 'linker `cc` not found' >&2; exit 1; }
echo >> compilations
while [ "$2" != -o ]; do shift; done
printf '#!/bin/sh\necho %s %s\n' "$VERSION" "$(wc -c < "$1")" > "$3"
chmod +x "$3"
"#;
    // Written by another process: a file that this one holds open while it forks cannot be run.
    run(sandbox.command("sh").args(["-c", "cat > rustc && chmod +x rustc"]), script).success();
    sandbox.write("sum.atg", SUM).write("compilations", "");
    |variables| {
        let mut cocors = sandbox.command(COCORS);
        cocors.env("RUSTC", sandbox.path("rustc")).env("VERSION", "1");
        run(cocors.envs(variables.iter().copied()).args(["run", "sum.atg", "-"]), "")
    }
}

#[cfg(unix)]
#[test]
fn the_cache_follows_the_code_and_the_compiler() {
    let sandbox = Sandbox::new();
    let cocors = with_mock_rustc(&sandbox);
    let compilations = || sandbox.read("compilations").len();
    let first = cocors(&[]).success();
    assert_eq!((cocors(&[]).success(), compilations()), (first.clone(), 1));
    sandbox.write("sum.atg", format!("{SUM}// A remark changes no code.\n"));
    assert_eq!((cocors(&[]).success(), compilations()), (first.clone(), 1));

    std::fs::remove_file(cached(&sandbox)[0].join("parser")).unwrap();
    assert_eq!((cocors(&[]).success(), cocors(&[]).success()), (first.clone(), first.clone()));
    assert_eq!(compilations(), 2);

    assert!(cocors(&[("VERSION", "2")]).success().starts_with("2 "));
    sandbox.write("sum.atg", SUM.replace("sum = 0", "sum = 100"));
    assert_ne!(cocors(&[]).success(), first);
    assert_eq!((compilations(), cached(&sandbox).len()), (4, 3));

    assert!(cocors(&[("VERSION", "broken")]).failure(2).contains("linker `cc` not found"));
    assert_eq!(cached(&sandbox).len(), 3);
}

#[cfg(unix)]
#[test]
fn concurrent_runs_share_one_program() {
    let sandbox = Sandbox::new();
    let cocors = with_mock_rustc(&sandbox);
    let outputs = std::thread::scope(|scope| {
        let runs: [_; 8] = std::array::from_fn(|_| scope.spawn(|| cocors(&[]).success()));
        runs.map(|run| run.join().unwrap())
    });
    assert!(outputs.iter().all(|it| it.starts_with("1 ") && *it == outputs[0]), "{outputs:?}");
    assert_eq!(cached(&sandbox).len(), 1);
}

#[cfg(unix)]
#[test]
fn old_programs_go_and_a_cache_that_cannot_be_written_is_done_without() {
    let sandbox = Sandbox::new();
    let cocors = with_mock_rustc(&sandbox);
    for number in 0..40 {
        let source = format!(".cache/cocors/run/{number}/cocors_driver.rs");
        let file = std::fs::File::open(sandbox.write(&source, "").path(&source)).unwrap();
        file.set_modified(std::time::UNIX_EPOCH + std::time::Duration::from_secs(number)).unwrap();
    }
    cocors(&[]).success();
    assert_eq!(cached(&sandbox).len(), 32);
    assert!(sandbox.path(".cache/cocors/run/9").exists());

    let (file, temporary) = (sandbox.path("sum.atg"), sandbox.path("temporary"));
    let variables =
        [("XDG_CACHE_HOME", file.to_str().unwrap()), ("TMPDIR", temporary.to_str().unwrap())];
    assert!(cocors(&variables).success().starts_with("1 "));
    assert_eq!(std::fs::read_dir(&temporary).unwrap().count(), 0);
}

#[test]
fn the_cache_follows_the_files_and_variables_that_the_code_includes() {
    let sandbox = Sandbox::new();
    let grammar = format!(
        "COMPILER G PRODUCTIONS G = (. print!(\"{{}} {{:?}}\", include_str!({:?}), option_env!(\"GREETING\")); .). END G.",
        sandbox.path("my data.txt")
    );
    sandbox.write("g.atg", grammar).write("my data.txt", "old");
    let output = |variables: &[(&str, &str)]| {
        let mut cocors = sandbox.command(COCORS);
        run(cocors.envs(variables.iter().copied()).args(["run", "g.atg", "-"]), "").success()
    };
    assert_eq!(output(&[]), "old None");
    let programs = cached(&sandbox).into_iter().map(|folder| folder.join("parser"));
    let program = programs.into_iter().find(|it| it.exists()).unwrap();
    let compiled = || program.metadata().unwrap().modified().unwrap();
    let first = compiled();
    assert_eq!((output(&[]).as_str(), compiled(), cached(&sandbox).len()), ("old None", first, 2));
    assert_eq!(output(&[("GREETING", "hi")]), "old Some(\"hi\")");
    sandbox.write("my data.txt", "new");
    assert_eq!(output(&[]), "new None");
}

#[test]
fn check_rust_compiles_a_grammar_outside_any_project_alone() {
    let grammar = "COMPILER G PRODUCTIONS\nG<out n: u8> = 'a'<let a> (. n = 1; .).\nEND G.";
    let sandbox = Sandbox::new();
    let check = |text: &str| {
        sandbox.write("g.atg", text).cocors(&["check", "g.atg", "--rust", "--format=short"])
    };
    let warned = check(grammar);
    assert_eq!(
        (warned.status, &*warned.stderr),
        (Some(0), "g.atg:2:24: warning: unused variable: `a`\n")
    );
    assert!(
        check(&grammar.replace('1', "a"))
            .failure(1)
            .starts_with("g.atg:2:34: error: mismatched types")
    );
}

#[test]
fn what_is_missing_is_named() {
    let sandbox = Sandbox::new();
    let mut cocors = sandbox.write("sum.atg", SUM).command(COCORS);
    cocors.env("PATH", sandbox.path("")).env_remove("RUSTC").args(["run", "sum.atg", "-"]);
    assert!(run(&mut cocors, "").failure(2).contains("`rustc` was not found"));
    assert!(sandbox.cocors(&["run", "sum.atg", "no.txt"]).failure(2).contains("read no.txt"));
    assert!(sandbox.cocors(&["run", "-", "-"]).failure(2).contains("cannot both"));
}

/// Each `§` stands before what rustc is to complain of.
#[track_caller]
fn expect_errors(files: &[(&str, &str)]) -> String {
    let (sandbox, mut expected) = (Sandbox::new(), Vec::new());
    for (name, text) in files {
        sandbox.write(name, text.replace('§', ""));
        for (row, line) in text.lines().enumerate() {
            let marks = line.chars().enumerate().filter(|(_, it)| *it == '§').enumerate();
            expected.extend(marks.map(|(n, (at, _))| format!("{name}:{}:{}", row + 1, at - n + 1)));
        }
    }
    let errors = sandbox.cocors(&["run", files[0].0, "-", "--format=short"]).failure(1);
    let places: Vec<_> = errors.lines().map(|it| it.split(": error: ").next().unwrap()).collect();
    assert_eq!(places, expected, "{errors}");
    sandbox.cocors(&["run", files[0].0, "-"]).failure(1)
}

#[test]
fn rustc_errors_stand_at_their_line_and_column_of_the_grammar() {
    let main = r#"fn double(n: u32) -> u32 {
    n * §two
}
COMPILER G
INCLUDE "parts/more.atg"
PRODUCTIONS
  G<out v: u32>
  = Pair<1, §"é", let a> Pair<a + §nothing, 2, out v>   (. let s = "é→"; v = double(§s);
                                                        println!("{} {}", a, §absent);
                                                        let _ = "two
  lines".§lenght(); .)
    [ IF(§1) "x" ] "x" Name<out §v> More.
  Pair<a: u32, b: u32, out c: u32> = "p" (. c = a + b .).
  Name<out text: String> = "n" (. text = §self.text() .).
END G.
"#;
    let more = "PRODUCTIONS\n\tMore = \"m\" (. self.§missing(); .).\n";
    let shown = expect_errors(&[("g.atg", main), ("parts/more.atg", more)]);
    assert!(shown.contains("--> g.atg:2:9") && shown.contains("expected `u32`, found `&str`"));
    assert!(!shown.contains("co_"), "{shown}");
}

#[test]
fn errors_in_the_code_around_actions_stand_at_their_cause() {
    let unassigned = r#"COMPILER G PRODUCTIONS G<out §v: u32> = "a" (. v = 1; .) | "b". END G."#;
    assert!(expect_errors(&[("g.atg", unassigned)]).contains("`v` is possibly-uninitialized"));
    let traits = r#"COMPILER G
§pub struct State;
§pub struct Value;
PRODUCTIONS G<out v: Value> = "a" (. v = Value; .). END G."#;
    let shown = expect_errors(&[("g.atg", traits)]);
    assert!(shown.contains("derive(Default)") && shown.contains("derive(Debug)"), "{shown}");
}
