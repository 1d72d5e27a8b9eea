//! What any command is expected to do: help, completions, colour and closed pipes.

use std::process::Stdio;

use crate::support::{COCORS, Sandbox, needs_program, root, run};

fn with_calc() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("calc.atg", std::fs::read(root().join("grammars/calc.atg")).unwrap());
    sandbox.write("input.txt", "1 + 2");
    sandbox
}

fn subcommands(help: &str) -> Vec<&str> {
    let lines = help.lines().skip_while(|it| *it != "Commands:").skip(1);
    let names = lines.map_while(|line| line.split_whitespace().next());
    names.filter(|name| *name != "help").collect()
}

#[test]
fn each_subcommand_has_examples_that_work() {
    let sandbox = with_calc();
    sandbox.write("JSON.g4", "grammar JSON; value : 'null' ;");
    sandbox.write("SqlLexer.g4", "lexer grammar SqlLexer; COMMIT : 'commit' ;");
    sandbox.write("SqlParser.g4", "parser grammar SqlParser; statement : COMMIT ;");
    sandbox.write("exercise.txt", "<list> ::= x | <list> x");
    let session = [
        r#"{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}"#,
        r#"{"jsonrpc":"2.0","id":2,"method":"shutdown"}"#,
        r#"{"jsonrpc":"2.0","method":"exit"}"#,
    ];
    let session = session.map(|it| format!("Content-Length: {}\r\n\r\n{it}", it.len())).concat();
    let version = format!("cocors {}\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(sandbox.cocors(&["--version"]).success(), version);
    let general = sandbox.cocors(&["--help"]).success();
    assert!(general.contains("Examples:") && subcommands(&general).contains(&"run"));
    for name in subcommands(&general) {
        let help = sandbox.cocors(&[name, "--help"]).success();
        let examples: Vec<_> = help.split_once("Examples:").unwrap().1.trim().lines().collect();
        assert!(!examples.is_empty(), "{name} has no example");
        for example in examples {
            let call = example.split_once("cocors ").unwrap().1;
            let words: Vec<_> =
                call.split(['|', '&', ')']).next().unwrap().split_whitespace().collect();
            assert_eq!(words[0], name);
            sandbox.cocors_on(&words, if name == "lsp" { &session } else { "1 + 2" }).success();
        }
    }
}

#[test]
fn bash_completes_subcommands_and_flags() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = sandbox.cocors(&["completions", shell]).success();
        assert!(script.contains("no-actions"));
        sandbox.write(shell, script);
    }
    if needs_program("bash") {
        let script = r#"source ./bash
            COMP_WORDS=(cocors ru) COMP_CWORD=1; _cocors cocors ru cocors; echo "${COMPREPLY[@]}"
            COMP_WORDS=(cocors run --tr) COMP_CWORD=2; _cocors cocors --tr run; echo "${COMPREPLY[@]}""#;
        assert_eq!(
            run(sandbox.command("bash").args(["-c", script]), "").success(),
            "run\n--tree\n"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn there_is_colour_only_on_a_terminal_and_never_under_no_color() {
    let sandbox = Sandbox::new();
    sandbox.write("g.atg", "COMPILER G PRODUCTIONS G = H. END G.");
    for arguments in ["check g.atg", "--help", "--wrong"] {
        let piped = sandbox.cocors(&arguments.split(' ').collect::<Vec<_>>());
        assert!(!(piped.stdout + &piped.stderr).contains('\x1b'));
        if !needs_program("script") {
            continue;
        }
        for (no_color, has_colour) in [("", true), ("1", false)] {
            let mut script = sandbox.command("script");
            script.env("TERM", "xterm").env("NO_COLOR", no_color).env("COCORS", COCORS);
            script.args(["-qc", &format!("\"$COCORS\" {arguments}"), "/dev/null"]);
            assert_eq!(run(&mut script, "").stdout.contains('\x1b'), has_colour, "{arguments}");
        }
    }
}

#[test]
fn a_closed_pipe_ends_each_command_quietly() {
    let sandbox = with_calc();
    let calls = [
        "--help",
        "new demo",
        "calc.atg -o -",
        "check calc.atg --format json",
        "explain ll1-conflict",
        "sets calc.atg",
        "tokens calc.atg input.txt",
        "parse calc.atg input.txt --format json",
        "completions bash",
    ];
    for call in calls {
        let (_, writer) = std::io::pipe().unwrap();
        let mut cocors = sandbox.command(COCORS);
        let output = cocors.args(call.split(' ')).stdin(Stdio::null()).stdout(writer).output();
        let output = output.unwrap();
        let complaint = String::from_utf8_lossy(&output.stderr);
        assert_eq!((output.status.code(), &*complaint), (Some(0), ""), "{call}");
    }
}
