//! Large and deep programs compile, or are refused with the limit that they break, within 2 GiB of
//! address space. Wrong programs of any kind get a message, and no panic.

use std::fs;

use crate::support::{self, Folder, Outcome};

fn run_body(body: &str) -> Outcome {
    let text = format!(
        "module big;\n#import \"stdio.ih\"\nint one = 1;\nstart main: void -> void {{\n{body}\n}}\n"
    );
    Folder::with(&[("big.i", &text)]).shell("ulimit -v 2097152 && \"$0\" run big.i --format short")
}

#[test]
fn deep_nesting_works() {
    run_body(&format!("printint({}one{});", "(one + ".repeat(2_000), ")".repeat(2_000)))
        .prints("2001\n");
    run_body(&format!("{}printint(7);{}", "if (one > 0) {".repeat(2_000), "}".repeat(2_000)))
        .prints("7\n");
    run_body(&format!("printint({}one);", "- ".repeat(2_001))).prints("-1\n");
}

#[test]
fn long_chains_work() {
    run_body(&format!("printint(one{});", " + one".repeat(19_999))).prints("20000\n");
    run_body(&format!("if (true{}) {{ printint(1); }}", " && one > 0".repeat(12_000)))
        .prints("1\n");
    let arms: String = (2..12_000).map(|n| format!("if (one == {n}) {{ }} else ")).collect();
    run_body(&format!("{arms} {{ printint(2); }}")).prints("2\n");
}

#[test]
fn a_long_function_works() {
    let statements: String =
        (0..10_000).map(|n| format!("if (one < {n}) {{ sum = sum + 1; }}\n")).collect();
    run_body(&format!("int sum;\n{statements}printint(sum);")).prints("9998\n");
}

#[test]
fn nesting_has_a_limit() {
    run_body(&("{".repeat(1_000_000) + &"}".repeat(1_000_000))).fails(1, "10000");
    run_body(&("(".repeat(100_000) + "1;")).fails(1, "10000");
}

#[test]
fn arrays_have_a_limit() {
    run_body("int a[2147483647][2147483647][2147483647];")
        .fails(1, "the limit is 2000000000 bytes");
    run_body("char a[4294967295];").fails(1, "the limit is 2000000000 bytes");
    run_body("char a[1000000000], b[1000000000];").fails(1, "the limit is 1073741824 bytes");
}

/// Most of these have errors. What has none must assemble.
#[test]
fn programs_with_exchanged_words_never_break_the_compiler() {
    let paths = support::modules_in("tests/programs");
    support::check_all(&paths, |path| {
        let text = fs::read_to_string(path).unwrap();
        let code = text
            .lines()
            .map(|line| line.split("//").next().unwrap().to_owned() + "\n")
            .collect::<String>();
        let words: Vec<_> = code.split_inclusive([' ', '\n', '(', '[']).collect();
        let mut random = fastrand::Rng::with_seed(words.len() as u64);
        for _ in 0..10 {
            let mut changed = words.clone();
            changed[random.usize(..words.len())] = words[random.usize(..words.len())];
            let target = if random.bool() { &inger::backend::AMD64 } else { &inger::backend::I386 };
            match inger::compile(changed.concat().as_bytes(), target, true) {
                Ok(assembly) if target.pointer_size == 8 => {
                    Folder::with(&[("changed.s", &assembly)]).shell("cc -c changed.s").prints("");
                }
                Ok(assembly) => assert!(assembly.contains(".text")),
                Err(messages) => assert!(messages.contains("error")),
            }
        }
        Ok(())
    });
}
