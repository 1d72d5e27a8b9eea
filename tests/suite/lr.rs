//! `cocors lr`: the textbooks' cases, and seeded random grammars against Bison and a general recogniser.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::earley::Recogniser;
use crate::support::random::{Grammar, Item, letter, text};
use crate::support::{Run, Sandbox, needs_program, run};

const LALR: &str = r#"S = "a" T "b" | T "c" | "a" "n" "c". T = "n"."#;
const LR1: &str = r#"S = "p" A "x" | "q" B "x" | "p" B "y" | "q" A "y". A = "n". B = "n"."#;

/// `S` is the start symbol. An input goes to standard input.
fn lr(productions: &str, flags: &[&str], input: Option<&str>) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write("g.atg", format!("COMPILER S PRODUCTIONS\n{productions}\nEND S."));
    let arguments = [&["lr", "g.atg"], input.map(|_| "-").as_slice(), flags].concat();
    sandbox.cocors_on(&arguments, input.unwrap_or(""))
}

/// The verdicts and the numbers of states.
fn summary(json: &Value) -> String {
    let states = &json["states"];
    format!("{} {} {} {} {}", json["slr"], json["lalr"], json["lr1"], states["lr0"], states["lr1"])
}

fn actions(json: &Value) -> String {
    let steps = json["steps"].as_array().unwrap().iter();
    let words = steps.map(|step| step["rule"].as_str().or(step["action"].as_str()).unwrap());
    Vec::from_iter(words).join("; ")
}

#[test]
fn the_textbooks_grammars_get_their_verdicts() {
    for (productions, expected) in [
        (r#"S = S "," "x" | "x"."#, "true true true 5 5"),
        (LALR, "false true true 10 10"),
        (LR1, "false false true 13 14"),
        (r#"S = S "-" S | "n"."#, "false false false 5 5"),
        (r#"S = S "+" T | T. T = T "*" F | F. F = "(" S ")" | "n"."#, "true true true 12 22"),
        (r#"S = C C. C = "c" C | "d"."#, "true true true 7 10"),
        (r#"S = L "=" R | R. L = "*" R | "n". R = L."#, "false true true 10 14"),
        // FOLLOW(T) has no "b" from a production that is not reached.
        (r#"S = T "a" | "n" "b". T = "n". U = T "b"."#, "true true true 6 6"),
        (r#"S = A "a" | "b". A = S "c"."#, "true true true 6 6"),
    ] {
        let ended = lr(productions, &["--format=json"], None);
        assert_eq!((ended.status, &*summary(&ended.json())), (Some(0), expected), "{productions}");
    }
}

#[test]
fn a_conflict_has_its_place_its_methods_and_an_input() {
    let found = |productions| {
        let json = lr(productions, &["--format=json"], None).json();
        let [conflict] = &json["diagnostics"].as_array().unwrap()[..] else { panic!("{json}") };
        let fields = ["severity", "column", "kind", "tokens", "methods", "example"];
        Value::from_iter(fields.map(|field| conflict[field].clone()))
    };
    let example = json!({ "prefix": ["\"a\"", "\"n\""], "token": "\"c\"" });
    assert_eq!(found(LALR), json!(["note", 42, "shift/reduce", ["\"c\""], ["slr"], example]));
    let (example, tokens) =
        (json!({ "prefix": ["\"p\"", "\"n\""], "token": "\"x\"" }), ["\"x\"", "\"y\""]);
    assert_eq!(found(LR1), json!(["note", 56, "reduce/reduce", tokens, ["slr", "lalr"], example]));
    assert_eq!(found(r#"S = "n" | S "-" S."#)[1], 11);

    lr(LR1, &["--deny-warnings"], None).success();
    let errors = lr(r#"S = { "a" } "b" | { "a" } "c"."#, &["--deny-warnings"], None).failure(1);
    assert!(errors.contains(r#"reduce/reduce conflict in `S` on "a""#), "{errors}");
}

#[test]
fn the_limit_leaves_the_verdicts_that_are_reached() {
    for (productions, limit, expected, severity, status) in [
        (r#"S = C C. C = "c" C | "d"."#, "7", "true true true 7 null", "note", 0),
        (r#"S = S "-" S | "(" S ")" | "n"."#, "8", "false false false 8 null", "note", 0),
        (LR1, "13", "false false null 13 null", "warning", 0),
        (LR1, "12", "null null null null null", "error", 1),
    ] {
        let ended = lr(productions, &["--format=json", "--max-states", limit], None);
        let json = ended.json();
        let last = json["diagnostics"].as_array().unwrap().last().unwrap();
        assert_eq!((&*summary(&json), ended.status), (expected, Some(status)));
        assert_eq!((&last["code"], &last["severity"]), (&json!("limit"), &json!(severity)));
    }
    let errors = lr(LR1, &["--max-states=13", "--method=lr1"], Some("p n x")).failure(1);
    assert!(errors.contains("the limit is 13 states"), "{errors}");
}

#[test]
fn a_run_shows_its_steps_and_stops_at_an_error() {
    let steps =
        |productions, input| actions(&lr(productions, &["--format=json"], Some(input)).json());
    assert_eq!(
        steps(r#"S = { "a" } [ "b" ] EOF."#, "a"),
        r#"S.1 = ε; shift; S.1 = S.1 "a"; S.2 = ε; shift; S = S.1 S.2 EOF; accept"#
    );
    assert_eq!(
        steps(r#"S = ANY "b" | "a"."#, "? b"),
        r#"shift; S.1 = INVALID; shift; S = S.1 "b"; accept"#
    );
    assert_eq!(steps(LR1, "q n x"), r#"shift; shift; B = "n"; shift; S = "q" B "x"; accept"#);

    let error = |productions, flags: &[&str], input| {
        lr(productions, &[flags, &["--format=short"]].concat(), Some(input)).failure(1)
    };
    assert_eq!(
        error(LR1, &["--method=lalr"], "q n x"),
        "<stdin>:1:5: error: expected \"y\", found \"x\"\n"
    );
    assert_eq!(
        error(LALR, &[], "a"),
        "<stdin>:1:2: error: expected \"n\", found the end of the input\n"
    );
    for cyclic in [
        r#"S = A T. A = A | "a". T = ."#,
        r#"S = E S "b" | F "a". E = . F = ."#,
        r#"S = "a" { EOF }."#,
    ] {
        assert!(error(cyclic, &[], "a").contains("round in a circle"), "{cyclic}");
    }
}

#[test]
fn what_is_left_aside_is_named_and_errors_give_no_verdict() {
    let productions =
        r#"S = S "+" S | "r" [ SAME_LINE "x" ] | LOOKAHEAD(2) "a" "b" | "a". U = "u"."#;
    assert!(lr(productions, &[], None).success().ends_with(
        "Left aside: the ranks of operators, guards, `LOOKAHEAD` and the productions that `S` does not reach.\n"
    ));
    assert!(lr(productions, &["--start=U"], None).success().contains("proves it unambiguous"));
    assert_eq!(
        lr(productions, &["--start=V"], None).failure(2),
        "error: there is no production `V`\n"
    );
    let faulty = lr(r#"S = A missing. A = S | "a"."#, &["--format=json"], None);
    assert_eq!((faulty.status, faulty.codes()), (Some(1), vec!["undefined".to_owned()]));
}

#[test]
fn new_notation_is_expanded_and_soft_keywords_are_names_too() {
    let listed = r#"S = items:List!("a" | "b") #All. List!(X) = X { "," X }."#;
    assert!(lr(listed, &[], Some("a , b")).success().ends_with("accept\n"));

    let tokens = "TOKENS name = 'a'..'z' { 'a'..'z' }.\n\"get\" SOFT";
    let soft = format!("S = \"get\" name | name. {tokens}");
    for input in ["get", "get get", "getter"] {
        assert!(lr(&soft, &[], Some(input)).success().ends_with("accept\n"), "{input}");
    }
    let ambiguous = format!("S = \"get\" | name. {tokens}");
    assert_eq!(lr(&ambiguous, &["--format=json"], None).json()["lr1"], false);
}

#[test]
fn check_points_to_the_proof_and_the_page_gives_it() {
    let sandbox = Sandbox::new();
    let run = |productions: &str, arguments: &[&str]| {
        sandbox
            .write("g.atg", format!("COMPILER S PRODUCTIONS {productions} END S."))
            .cocors(arguments)
    };
    let unbounded = r#"S = N "!" | N "?". N = "(" N ")" | "n"."#;
    let (ambiguous, bounded) = (r#"S = "i" S [ "e" S ] | "s"."#, r#"S = "a" "b" | "a" "c"."#);
    for (productions, points, verdict) in [
        (unbounded, true, "proves it unambiguous"),
        (ambiguous, false, "is not LR(1)"),
        (bounded, false, "proves it unambiguous"),
    ] {
        let ended = run(productions, &["report", "g.atg", "-o", "-"]);
        assert_eq!(ended.stderr.contains("`cocors lr`"), points, "{}", ended.stderr);
        assert!(ended.success().contains(verdict), "{productions}");
    }
}

/// Plain BNF in which each production is reached and has a sentence.
fn random_grammar(rng: &mut Rng) -> Grammar {
    let (count, terminals) = (rng.usize(1..=5), rng.usize(2..=5));
    let productions = (0..count).map(|own| {
        let mut alternatives: Vec<Vec<Item>> = Vec::new();
        for index in 0..rng.usize(1..=3) {
            // The first alternative calls only later productions, so it ends.
            let callees = if index == 0 { own + 1 } else { 0 }..count;
            let items =
                (0..rng.usize(0..=3)).map(|_| match callees.is_empty() || rng.u8(..5) < 3 {
                    true => Item::Terminal(rng.usize(..terminals)),
                    false => Item::Call(rng.usize(callees.clone())),
                });
            alternatives.push(items.collect());
        }
        if own + 1 < count {
            let alternative = rng.usize(..alternatives.len());
            let at = rng.usize(..=alternatives[alternative].len());
            alternatives[alternative].insert(at, Item::Call(own + 1));
        }
        alternatives
    });
    Grammar { terminals, productions: productions.collect() }
}

/// Few random grammars are LR(1) without being LALR(1), so some are variations of one that is.
fn random_crossing(rng: &mut Rng) -> Grammar {
    let mut crossing = |[before, callee, after]: [usize; 3]| {
        let after = if rng.u8(..6) == 0 { rng.usize(..5) } else { after };
        vec![Item::Terminal(before), Item::Call(callee), Item::Terminal(after)]
    };
    let start = [[0, 1, 2], [1, 2, 2], [0, 2, 3], [1, 1, 3]].map(&mut crossing).to_vec();
    let mut inner = || {
        let other = [Item::Call(rng.usize(..3)), Item::Terminal(rng.usize(..5))];
        vec![vec![Item::Terminal(4)], other[rng.usize(..2)..].to_vec()]
    };
    Grammar { terminals: 5, productions: vec![start, inner(), inner()] }
}

/// Runs Bison, and gives its warnings.
fn bison(sandbox: &Sandbox, grammar: &Grammar, kind: &str, flag: &str) -> String {
    let mut rules = format!("%define lr.type {kind}\n%%\n");
    for (left, alternatives) in grammar.productions.iter().enumerate() {
        for items in alternatives {
            let right = items.iter().map(|item| match item {
                Item::Terminal(terminal) => format!(" '{}'", letter(*terminal)),
                Item::Call(callee) => format!(" p{callee}"),
                _ => unreachable!("the grammar is plain BNF"),
            });
            rules += &format!("p{left}:{};\n", String::from_iter(right));
        }
    }
    sandbox.write("g.y", rules);
    run(sandbox.command("bison").args([flag, "g.y"]).env("LC_ALL", "C"), "").failure(0)
}

/// Without the one for reading the end.
fn bisons_states(sandbox: &Sandbox, grammar: &Grammar, kind: &str) -> usize {
    bison(sandbox, grammar, kind, "--report=state");
    let report = sandbox.read("g.output");
    report.lines().filter_map(|line| line.strip_prefix("State ")?.parse::<usize>().ok()).count() - 1
}

#[test]
fn random_grammars_get_bisons_verdicts_and_accept_their_languages() {
    let count = std::env::var("LR_GRAMMARS").map_or(200, |it| it.parse().unwrap());
    let (sandbox, has_bison) = (Sandbox::new(), needs_program("bison"));
    let mut classes = std::collections::BTreeSet::new();
    for seed in 0..count {
        let rng = &mut Rng::with_seed(seed);
        let grammar = if seed % 8 == 0 { random_crossing(rng) } else { random_grammar(rng) };
        let json =
            sandbox.write("g.atg", grammar.atg()).cocors(&["lr", "g.atg", "--format=json"]).json();
        let [slr, lalr, lr1] = ["slr", "lalr", "lr1"].map(|method| json[method].as_bool().unwrap());
        classes.insert([slr, lalr, lr1]);
        let tables = [("lalr", lalr, "lr0"), ("canonical-lr", lr1, "lr1")];
        for (kind, verdict, states) in tables.into_iter().filter(|_| has_bison) {
            let warnings = bison(&sandbox, &grammar, kind, "-fsyntax-only");
            assert_eq!(verdict, !warnings.contains("conflict"), "{kind} {}", grammar.atg());
            // Bison writes a report only with a parser, which takes it ten times as long.
            if seed % 20 == 0 {
                let expected = bisons_states(&sandbox, &grammar, kind);
                assert_eq!(json["states"][states], expected, "{kind} {}", grammar.atg());
            }
        }
        compare_languages(&sandbox, &grammar, lr1, rng);
    }
    assert_eq!(classes.len(), 4, "{classes:?}");
}

#[test]
fn helpers_for_brackets_keep_the_language() {
    let (sandbox, mut deterministic) = (Sandbox::new(), 0);
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let grammar = Grammar::new(rng, 2, 8);
        if grammar.is_sound() {
            let json = sandbox
                .write("g.atg", grammar.atg())
                .cocors(&["lr", "g.atg", "--format=json"])
                .json();
            deterministic += usize::from(json["lr1"] == true);
            compare_languages(&sandbox, &grammar, json["lr1"] == true, rng);
        }
    }
    assert!(deterministic >= 10, "{deterministic}");
}

/// A table with conflicts has to end too, and may accept only sentences.
fn compare_languages(sandbox: &Sandbox, grammar: &Grammar, is_exact: bool, rng: &mut Rng) {
    let sentences = (0..4).filter_map(|_| grammar.sentence(rng)).filter(|it| it.len() <= 12);
    let Some(sentence) = sentences.max_by_key(Vec::len) else { return };
    let mut inputs = vec![grammar.mistype(rng, &sentence)];
    inputs.extend(is_exact.then_some(sentence));
    for input in inputs {
        let status = sandbox.cocors_on(&["lr", "g.atg", "-"], text(&input)).status;
        let is_sentence = Recogniser::new(grammar).accepts(&input);
        let is_right = status == Some((!is_sentence).into()) || (!is_exact && status == Some(1));
        assert!(is_right, "{status:?} for `{}` in {}", text(&input), grammar.atg());
    }
}
