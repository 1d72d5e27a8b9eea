//! The command line: its products, its exit statuses, and its messages when a file or a tool fails it.

use std::process::{Command, Stdio};

use crate::support::{Folder, INGER};

const HELLO: &str =
    "module hello;\n#import \"stdio.ih\"\nstart main: void -> void { printint(42); }\n";
const USER: &str = "module user;\n#import \"stdio.ih\"\nextern f: void -> int;\nstart go: void -> void { printint(f()); }";
const SEVEN: &str = "module seven;\nf: void -> int { return 7; }\n";

fn folder() -> Folder {
    Folder::with(&[
        ("hello.i", HELLO),
        ("user.i", USER),
        ("seven.i", SEVEN),
        ("wrong.i", "module wrong; int a = b;"),
    ])
}

#[test]
fn each_product_has_a_default_name_and_links_with_plain_cc() {
    folder().shell("\"$0\" hello.i && ./a.out").prints("42\n");
    folder().shell("\"$0\" -S user.i seven.i && cc user.s seven.s && ./a.out").prints("7\n");
    folder().shell("\"$0\" -c user.i seven.i && cc user.o seven.o && ./a.out").prints("7\n");
}

#[test]
fn modules_link_with_assembly_objects_and_libraries() {
    folder().shell("\"$0\" run user.i seven.i").prints("7\n");
    folder()
        .shell("\"$0\" -S user.i && \"$0\" -c seven.i && \"$0\" run user.s seven.o")
        .prints("7\n");
    let folder = folder();
    folder.write("own.c", "#include <stdio.h>\nint f(void) { return 8; }\nvoid printint(int n) { printf(\"<%d>\", n); }");
    let library = "\"$0\" -c own.c && mkdir lib && ar rc lib/libown.a own.o";
    folder.shell(&format!("{library} && \"$0\" run hello.i -L lib -lown")).prints("<42>");
}

#[test]
fn a_dash_is_standard_input_or_output() {
    folder().shell("\"$0\" run - < hello.i").prints("42\n");
    folder().shell("\"$0\" -S hello.i -o - > piped.s && \"$0\" run piped.s").prints("42\n");
    folder().shell("\"$0\" - --format short < wrong.i").fails(1, "<stdin>:1:23: error:");
}

#[test]
fn odd_file_names_stay_names() {
    let folder = Folder::with(&[("a \"b\"\\\n.i", USER), ("-f.c", "int f(void) { return 3; }")]);
    folder.inger(&["run", "--", "a \"b\"\\\n.i", "-f.c"]).prints("3\n");
}

#[test]
fn run_passes_on_input_and_status() {
    let echo = "module m;\n#import \"stdio.ih\"\nstart m: void -> int { return getchar(); }";
    assert_eq!(Folder::with(&[("m.i", echo)]).shell("echo A | \"$0\" run m.i").status, 65);
    let crash = "module m; int *p; start m: void -> int { return *p; }";
    Folder::with(&[("m.i", crash)]).inger(&["run", "m.i"]).fails(139, "signal 11");
}

#[test]
fn only_an_int_result_is_the_status() {
    Folder::with(&[("m.i", "module m; start m: void -> char { return 'a'; }")])
        .inger(&["run", "m.i"])
        .prints("");
}

#[test]
fn other_modules_can_call_a_start_function_named_main() {
    let main = "module m; extern again: void -> void; int calls;
        start main: void -> int { calls = calls + 1; if (calls < 3) { again(); } return calls; }";
    let other = "module o; extern main: void -> int; extern int calls; again: void -> void { calls = main() * 2; }";
    assert_eq!(
        Folder::with(&[("m.i", main), ("o.i", other)]).inger(&["run", "m.i", "o.i"]).status,
        12
    );
}

#[test]
fn a_failure_leaves_files_as_they_were() {
    let folder = folder();
    folder.write("out", "earlier");
    let before = folder.names();
    folder.inger(&["wrong.i", "-o", "out"]).fails(1, "`b` is not declared");
    folder.inger(&["-S", "hello.i", "wrong.i"]).fails(1, "`b` is not declared");
    folder
        .inger(&["user.i", "-o", "out"])
        .fails(1, "`f` is declared, but no file or library defines it");
    folder.inger(&["hello.i", "-o", "./hello.i"]).fails(2, "would overwrite");
    folder.inger(&["-o", "seven.i", "hello.i"]).fails(2, "would overwrite");
    assert_eq!((folder.names(), folder.read("out")), (before, "earlier".to_owned()));
}

#[test]
fn faults_of_the_whole_program_get_plain_messages() {
    let folder = folder();
    folder.inger(&["seven.i"]).fails(1, "no `start` function");
    folder.shell("\"$0\" -c seven.i && \"$0\" seven.o").fails(1, "no `start` function");
    folder
        .inger(&["user.i", "--format", "short"])
        .fails(1, "user.i:4:35: error: `f` is declared, but");
    folder.inger(&["hello.i", "user.i", "seven.i"]).fails(1, "a second `start`");
    folder.inger(&["user.i", "seven.i", "./seven.i"]).fails(1, "`f` is defined twice");
    folder.inger(&["user.i", "seven.i", "seven.o"]).fails(1, "`f` is defined twice");
}

#[test]
fn wrong_calls_and_missing_files_give_status_2() {
    let folder = folder();
    folder.inger(&[]).fails(2, "Usage");
    folder.inger(&["-m16", "hello.i"]).fails(2, "16");
    folder.inger(&["-O0", "run", "hello.i"]).fails(2, "`run` comes first");
    folder.inger(&["absent.i"]).fails(2, "cannot read absent.i: No such file");
    folder.inger(&["hello.i", "absent.c"]).fails(2, "cannot read absent.c");
    folder.inger(&["hello.i", "-o", "absent/out"]).fails(2, "cannot write absent/out");
    folder.inger(&["hello.i", "-labsent"]).fails(2, "cannot find the library `absent`");
    folder.inger(&["-S", "hello.i", "seven.i", "-o", "out.s"]).fails(2, "only one");
    folder.inger(&["-S", "hello.i", "-o", "/dev/full"]).fails(2, "No space left");
}

#[test]
fn missing_tools_are_named() {
    let folder = folder();
    folder.shell("CC=absent-cc \"$0\" hello.i").fails(2, "cannot run `absent-cc`");
    folder.shell("CC=false \"$0\" hello.i").fails(2, "`false` cannot build");
    folder.shell("CC=absent-cc \"$0\" -S hello.i").prints("");
    folder.write(
        "cc64",
        "case \"$*\" in *-m32*) echo 'ld: cannot find crt1.o' >&2; exit 1;; esac; exec cc \"$@\"",
    );
    folder.shell("CC='sh cc64' \"$0\" run hello.i").prints("42\n");
    folder.shell("CC='sh cc64' \"$0\" -m32 hello.i").fails(2, "gcc-multilib");
}

#[test]
fn warnings_fail_only_when_denied() {
    let folder = Folder::with(&[("m.i", "module m; int a = 1.5;")]);
    folder.inger(&["-S", "m.i", "--deny-warnings"]).fails(1, "narrowed");
    assert_eq!(folder.names(), ["m.i"]);
    folder.inger(&["-S", "m.i"]).fails(0, "narrowed");
}

#[test]
fn the_intermediate_form_shows_what_the_optimiser_did() {
    let folder =
        Folder::with(&[("m.i", "module m; f: void -> int { int a = 600; return a * 7; }")]);
    assert!(folder.inger(&["--ir", "m.i"]).succeeds().stdout.contains("4200"));
    assert!(folder.inger(&["--ir", "-O0", "m.i"]).succeeds().stdout.contains("600"));
    assert_eq!(folder.names(), ["m.i"]);
}

#[test]
fn assembly_names_its_source_lines() {
    let assembly = folder().inger(&["-S", "hello.i", "-o", "-"]).succeeds().stdout;
    let words = assembly.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(words.contains(".file 1 \"hello.i\"") && words.contains(".loc 1 3"), "{assembly}");
}

#[test]
fn help_version_and_completions() {
    let folder = Folder::new();
    assert!(folder.inger(&["--help"]).succeeds().stdout.contains("inger run hello.i"));
    folder.inger(&["--version"]).prints(concat!("inger ", env!("CARGO_PKG_VERSION"), "\n"));
    assert!(folder.inger(&["completions", "bash"]).succeeds().stdout.contains("--symbols"));
}

#[test]
fn colour_needs_a_terminal_and_yields_to_no_color() {
    let is_coloured = |variables| {
        folder().shell(&format!("env {variables} \"$0\" wrong.i")).stderr.contains('\u{1b}')
    };
    assert!(!is_coloured(""));
    assert!(is_coloured("-u NO_COLOR CLICOLOR_FORCE=1"));
    assert!(!is_coloured("CLICOLOR_FORCE=1 NO_COLOR=1"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = folder();
    for arguments in [
        &["--ast", "hello.i"][..],
        &["-S", "hello.i", "-o", "-"],
        &["completions", "zsh"],
        &["--help"],
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        folder.run(Command::new(INGER).args(arguments).stdout(Stdio::from(writer))).prints("");
    }
}
