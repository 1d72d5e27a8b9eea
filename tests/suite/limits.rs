//! Input of great size or depth works, or is refused with the limit's name. Each run gets 2 GiB of
//! address space, and a bound on processor time that only a hang or quadratic work can reach.

use crate::support::{COCORS, Run, Sandbox, files, root, run, shared};

const MILLION: usize = 1_000_000;

fn confined(sandbox: &Sandbox, program: &str, arguments: &[&str], input: &str) -> Run {
    let script = "ulimit -v 2097152; ulimit -t 120; exec \"$@\"";
    run(
        sandbox
            .command("sh")
            .args(["-c", script, "sh", program])
            .args(arguments)
            .arg("--format=short"),
        input,
    )
}

fn check(grammar: &str) -> Run {
    confined(&Sandbox::new(), COCORS, &["check", "-"], grammar)
}

#[test]
fn json_works_within_the_limits_and_is_refused_beyond_them() {
    let sandbox = Sandbox::new();
    sandbox.build("json", &std::fs::read_to_string(root().join("grammars/json.atg")).unwrap(), &[]);
    let both = |input: &str| {
        [
            confined(&sandbox, "./json", &[], input),
            confined(&sandbox, COCORS, &["parse", "json.atg", "-"], input),
        ]
    };
    for input in [
        "[{\"a\":".repeat(250) + "1" + &"}]".repeat(250),
        format!("\"{}\"", "é".repeat(5 * MILLION)),
    ] {
        both(&input).into_iter().for_each(|run| drop(run.success()));
    }
    for (input, words) in [
        ("[".repeat(MILLION) + &"]".repeat(MILLION), "the depth limit is 1000"),
        ("{\"a\":".repeat(MILLION), "the depth limit is 1000"),
        (format!("[{}1]", "1, 2 3, ".repeat(MILLION)), "the error limit is 100"),
        ("\"open\n".repeat(MILLION), "the error limit is 100"),
        ("\"\\\"".to_owned() + &"\\\"".repeat(MILLION), "unclosed string"),
        ("@".repeat(MILLION), "found `@`"),
    ] {
        for run in both(&input) {
            let errors = run.failure(1);
            assert!(errors.contains(words) && errors.lines().count() <= 101, "{errors}");
        }
    }

    let Some(suite) = shared("json/suite") else { return };
    for path in files(&suite, "json") {
        let is_valid = path.file_name().unwrap().to_string_lossy().starts_with("y_");
        let status = sandbox.run("json", &[path.to_str().unwrap()], "").status;
        assert_eq!(status, Some(i32::from(!is_valid)), "{}", path.display());
    }
}

#[test]
fn many_comments_and_long_sums_need_no_stack_and_no_rescanning() {
    let sandbox = Sandbox::new();
    sandbox.build("calc", &std::fs::read_to_string(root().join("grammars/calc.atg")).unwrap(), &[]);
    assert_eq!(
        confined(&sandbox, "./calc", &[], &("/**/".repeat(MILLION) + "1")).success(),
        "1.0\n"
    );
    assert_eq!(
        confined(&sandbox, "./calc", &[], &("1+".repeat(MILLION) + "1")).success(),
        "1000001.0\n"
    );
    assert!(
        confined(&sandbox, "./calc", &[], &"1 /* ".repeat(MILLION))
            .failure(1)
            .contains("unclosed `/*`")
    );
    let tree =
        confined(&sandbox, COCORS, &["parse", "calc.atg", "-"], &("1+".repeat(100_000) + "1"))
            .success();
    assert!(tree.contains("[100002] number"));
}

#[test]
fn limits_can_be_set() {
    let sandbox = Sandbox::new();
    sandbox
        .write("g.atg", "COMPILER G PRODUCTIONS G = '(' { G ';' } ')'. END G.")
        .cocors(&["g.atg"])
        .success();
    let main = r#"mod g;
        fn main() {
            let show = |source: &str, limits| println!("{}", g::Parser::new(source).with_limits(limits).parse().diagnostics.last().unwrap().message);
            let limits = g::Limits::default();
            show("(((();););)", limits.depth(2));
            show("( () () () () )", limits.errors(1));
            show(&"(".repeat(1_000_000), limits.depth(usize::MAX).stack(100_000));
        }"#;
    sandbox.write("main.rs", main).compile("main");
    let expected = "nested too deeply: the depth limit is 2\ntoo many errors: the error limit is 1\nnested too deeply: the stack limit is 100000 bytes\n";
    assert_eq!(sandbox.run("main", &[], "").success(), expected);
}

#[test]
fn a_chain_of_5000_productions_works() {
    let chain: String = (0..5000).map(|n| format!("P{n} = P{}.\n", n + 1)).collect();
    let sandbox = Sandbox::new();
    sandbox.build("g", &format!("COMPILER P0 PRODUCTIONS {chain} P5000 = 'a'. END P0."), &[]);
    confined(&sandbox, "./g", &[], "a").success();
    assert!(confined(&sandbox, COCORS, &["parse", "g.atg", "-"], "a").success().contains("P5000"));
}

#[test]
fn a_grammar_that_nests_too_deeply_is_refused() {
    let nested = "(".repeat(100_000) + "'a'" + &")".repeat(100_000);
    for rest in
        [format!("PRODUCTIONS G = {nested}."), format!("TOKENS t = {nested}. PRODUCTIONS G = t.")]
    {
        assert!(
            check(&format!("COMPILER G {rest} END G."))
                .failure(1)
                .contains("the depth limit is 200")
        );
    }
    let grammar = format!(
        "COMPILER G PRODUCTIONS G = 'a' (. let _ = {nested}; let _ = {}true; .). END G.",
        "!".repeat(100_000)
    );
    confined(&Sandbox::new(), COCORS, &["-", "-o", "g.rs"], &grammar).success();
}

#[test]
fn a_token_that_blows_up_is_named() {
    let grammar = |token: &str| {
        format!(
            "COMPILER G CHARACTERS ab = \"ab\". TOKENS big = {token}. PRODUCTIONS G = big. END G."
        )
    };
    check(&grammar("'z' { { 'x' } [ 'y' ] }")).success();
    let errors = check(&grammar(&format!("{{ ab }} 'a' {}", "ab ".repeat(20)))).failure(1);
    assert!(errors.contains("`big`") && errors.contains("limit"), "{errors}");
}
