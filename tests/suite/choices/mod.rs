//! `LOOKAHEAD(ANY)`, flags, guards and ranks, compiled and interpreted alike.

mod model;

use fastrand::Rng;

use crate::support::Sandbox;
use model::Grammar;

/// `CHOICES_SEEDS=500 cargo test choices` tries more.
fn seeds() -> usize {
    std::env::var("CHOICES_SEEDS").map_or(8, |count| count.parse().unwrap())
}

fn interpreted(sandbox: &Sandbox, grammar: &str, input: &str) -> Vec<String> {
    let run = sandbox.cocors_on(&["parse", grammar, "-", "--format=short"], input);
    run.stderr.lines().filter_map(|line| line.strip_prefix("<stdin>:")).map(str::to_owned).collect()
}

#[test]
fn random_grammars_with_flags_guards_and_nonassoc_agree_with_a_model() {
    let sandbox = Sandbox::new();
    let is_accepted = |(grammar, _): &(Grammar, bool)| {
        let run = sandbox.cocors_on(&["check", "-", "--format=short"], grammar.atg("", "", true));
        assert!(matches!(run.status, Some(0 | 1)), "{}{}", grammar.atg("", "", true), run.stderr);
        run.status == Some(0) && !run.stderr.contains("`P1` cannot be reached")
    };
    let candidates = (0..).map(|seed| (Grammar::new(&mut Rng::with_seed(seed)), seed % 4 != 0));
    let grammars: Vec<_> = candidates.filter(is_accepted).take(seeds()).collect();
    let action = " (. self.state += self.text(); .)";
    let texts: Vec<_> = grammars
        .iter()
        .map(|(it, is_exact)| it.atg("pub type State = String;", action, *is_exact))
        .collect();
    sandbox.build_batch("g", &texts);

    let (mut rng, mut accepted) = (Rng::with_seed(1), 0);
    for (index, (grammar, is_exact)) in grammars.iter().enumerate() {
        let inputs: Vec<_> = (0..300).map(|_| grammar.input(&mut rng)).collect();
        let texts: Vec<String> = inputs.iter().map(model::text).collect();
        for (case, (errors, seen)) in sandbox.run_batch("g", index, &texts).into_iter().enumerate()
        {
            let context =
                format!("{}on {:?}: {errors:?}", grammar.atg("", "", *is_exact), texts[case]);
            let is_sentence = grammar.accepts(&inputs[case]);
            assert!(errors.is_empty() == is_sentence || is_sentence && !is_exact, "{context}");
            let has_chain = |text: &str| text.replace([' ', '\n'], "").contains("<a<");
            assert!(
                has_chain(&texts[case]) || !has_chain(&seen),
                "{context}: a repair made {seen}"
            );
            if case < 12 {
                assert_eq!(
                    errors,
                    interpreted(&sandbox, &format!("g{index}.atg"), &texts[case]),
                    "{context}"
                );
            }
            accepted += usize::from(errors.is_empty());
        }
    }
    assert!(accepted > 30 * grammars.len(), "only {accepted} inputs were sentences");
}

const NAMES: &str =
    "COMPILER S CHARACTERS letter = 'a'..'z'. TOKENS name = letter { letter }. IGNORE '\\n'";

/// Productions, and for each input its outline or its errors.
const CASES: &[(&str, &[(&str, &str)])] = &[
    (
        r#"PRODUCTIONS S = E. E = E '+' E | E "between" ABOVE("and") E "and" E | E "and" E | name."#,
        &[("a between b + c and d and e", "((a between (b + c) and d) and e)")],
    ),
    (
        r#"PRODUCTIONS S = E. E = E '*' E | E '&' E | Not | name. Not = '!' ABOVE('&') E."#,
        &[("! a * b & c", "((! (a * b)) & c)")],
    ),
    (
        r#"PRODUCTIONS S = { Statement }.
           Statement = "return" [ SAME_LINE name ] End | "throw" SAME_LINE name End | name End.
           End = ';' | AHEAD( EOF ) | NEW_LINE."#,
        &[
            ("return a\nreturn\nb; c", "((return a) return (b ;) c)"),
            ("a b", "1:3: error: expected `;`, found `b`"),
        ],
    ),
    (r#"PRODUCTIONS S = { name NO_SPACE '(' ')' | '(' ')' }."#, &[("f() ()", "(f ( ) ( ))")]),
    (
        r#"PRODUCTIONS S = { AHEAD( name { '.' name } '=' ) Path '=' name | NOT( name name ) Path ';' }.
           Path = name { '.' name }."#,
        &[("a.b = c d.e;", "((a . b) = c (d . e) ;)")],
    ),
    (
        r#"PRODUCTIONS LOOKAHEAD(ANY) S = Path '=' name | Path '(' ')'. Path = name { '.' name }."#,
        &[("a.b.c )", "1:7: error: expected `.`, `=` or `(`, found `)`")],
    ),
    (
        r#"PRODUCTIONS LOOKAHEAD(ANY) S = name '=' name | name '(' ')'."#,
        &[("a )", "1:3: error: expected `=` or `(`, found `)`")],
    ),
];

/// The nodes with several children, in brackets.
fn outline(nodes: &mut std::iter::Peekable<std::slice::Iter<serde_json::Value>>) -> String {
    let (node, mut children) = (nodes.next().unwrap(), Vec::new());
    while nodes.peek().is_some_and(|next| next["depth"].as_u64() > node["depth"].as_u64()) {
        children.push(outline(nodes));
    }
    children.retain(|child| !child.is_empty());
    match node["token"]["text"].as_str() {
        Some(text) => text.to_owned(),
        None if children.len() > 1 => format!("({})", children.join(" ")),
        None => children.concat(),
    }
}

#[test]
fn ranks_guards_and_messages() {
    let sandbox = Sandbox::new();
    let grammars: Vec<String> =
        CASES.iter().map(|case| format!("{NAMES} {} END S.", case.0)).collect();
    sandbox.build_batch("g", &grammars);
    for (index, (productions, cases)) in CASES.iter().enumerate() {
        let file = format!("g{index}.atg");
        sandbox.cocors(&["check", &file, "--deny-warnings"]).success();
        for &(input, wanted) in *cases {
            let (errors, _) = sandbox.run_batch("g", index, &[input.to_owned()]).remove(0);
            assert_eq!(errors, interpreted(&sandbox, &file, input), "{productions}");
            let json = sandbox.cocors_on(&["parse", &file, "-", "--format=json"], input).json();
            let tree = outline(&mut json["nodes"].as_array().unwrap().iter().peekable());
            assert_eq!(
                if errors.is_empty() { tree } else { errors.join("\n") },
                wanted,
                "{productions}"
            );
        }
    }
}

#[test]
fn the_profile_lists_the_costliest_choice_first() {
    let productions = "PRODUCTIONS LOOKAHEAD(ANY)
        S = { Path '=' Value | Path ';' }.
        Path = name { '.' name }.
        Value = name ':' | name ';'.";
    let sandbox = Sandbox::new();
    sandbox.write("g.atg", format!("{NAMES}\n{productions} END S."));
    let json = sandbox
        .cocors_on(&["parse", "g.atg", "-", "--profile", "--format=json"], "a = b;\na.b.c.d;")
        .json();
    let row = |it: &serde_json::Value| {
        format!(
            "{} {} {} {} {}",
            it["production"],
            it["line"],
            it["looks"],
            it["longest"]["tokens"],
            it["longest"]["line"]
        )
    };
    let rows: Vec<String> = json["choices"].as_array().unwrap().iter().map(row).collect();
    assert_eq!(rows, [r#""S" 3 2 8 2"#, r#""Value" 5 1 2 1"#]);
}

#[test]
fn looking_ahead_ends_once_the_earliest_branch_can_read_all_that_the_others_can() {
    let sandbox = Sandbox::new();
    for (productions, unit) in [
        ("S = { Batch }. Batch = Line { Line }. Line = name '=' name.", "a = b "),
        ("S = { '<' Fewest '>' }. Fewest = | Any Fewest. Any = ANY | name.", "< a > "),
    ] {
        sandbox.write("g.atg", format!("{NAMES} PRODUCTIONS LOOKAHEAD(ANY) {productions} END S."));
        let arguments = ["parse", "g.atg", "-", "--profile", "--format=json"];
        let run = sandbox.cocors_on(&arguments, unit.repeat(200));
        let (json, status) = (run.json(), run.status);
        let choices = json["choices"].as_array().unwrap().iter();
        let longest = choices.map(|it| it["longest"]["tokens"].as_u64().unwrap()).max().unwrap();
        assert!(status == Some(0) && longest <= 4, "{productions}: {json}");
    }
}

#[test]
fn looking_ahead_meets_the_limits() {
    let nested = "PRODUCTIONS LOOKAHEAD(ANY) S = '(' S ')' | '(' S ']' | name.";
    let guarded = "PRODUCTIONS S = AHEAD( '(' S ']' ) '(' S ']' | '(' S ')' | name.";
    let sandbox = Sandbox::new();
    for (productions, input, wanted) in [
        (nested, "(".repeat(100_000), "nested too deeply: the depth limit is 1000"),
        (guarded, "(".repeat(100), "nested too deeply: the limit is 64 guards within each other"),
        (guarded, format!("{}a{}", "(".repeat(60), ")".repeat(60)), ""),
    ] {
        sandbox.write("g.atg", format!("{NAMES} {productions} END S."));
        let errors = interpreted(&sandbox, "g.atg", &input);
        let messages: Vec<&str> =
            errors.iter().map(|it| it.split_once("error: ").unwrap().1).collect();
        assert_eq!(messages.concat(), wanted);
    }
}
