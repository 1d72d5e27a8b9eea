//! `self.span()`, `push`, `some`, templates and errors in actions.

use crate::support::{Sandbox, root, run};

#[test]
fn generated_parsers_give_the_values_that_their_grammars_say() {
    let (sandbox, fixtures) = (Sandbox::new(), root().join("tests/fixtures/values"));
    let grammars: [(&str, &[&str]); 5] = [
        ("actions.atg", &[]),
        ("collectors.atg", &[]),
        ("templates.atg", &[]),
        ("arena.atg", &["--no-std", "--tree"]),
        ("rules.atg", &["--no-std"]),
    ];
    for (name, flags) in grammars {
        let grammar = fixtures.join(name);
        sandbox
            .cocors(&[&[grammar.to_str().unwrap(), "--deny-warnings", "-o", "."], flags].concat())
            .success();
    }
    for (file, kind) in [("bare.rs", "--crate-type=lib"), ("main.rs", "--test")] {
        std::fs::copy(fixtures.join(file), sandbox.path(file)).unwrap();
        let mut clippy = sandbox.command("clippy-driver");
        clippy.args(["--edition=2021", "-Dwarnings", "-Dunused-qualifications", kind, file]);
        run(clippy.args(["--extern", "bare=libbare.rlib"]), "").success();
    }
    sandbox.run("main", &[], "").success();
}

#[test]
fn the_driver_needs_std_and_a_default_for_each_type_of_the_state() {
    let grammar = root().join("tests/fixtures/values/rules.atg");
    let (sandbox, grammar) = (Sandbox::new(), grammar.to_str().unwrap());
    let said = sandbox.cocors(&[grammar, "--main", "-o", "-", "--format=short"]).failure(1);
    assert!(said.contains(":4:14: error: the driver needs a default for `T`"), "{said}");
    assert!(
        sandbox.cocors(&[grammar, "--main", "--no-std"]).failure(2).contains("cannot be used with")
    );
}

/// Thirteen levels of operators, each a production, in a debug build.
#[test]
fn a_deep_value_fits_a_small_stack_and_is_printed_as_std_would() {
    let level = |n| {
        format!(
            "E{n}<out v: V> = E{}<out v> {{ \"o{n}\" E{0}<let b> (. v = V::Pair(v.into(), vec![b]); .) }}.\n",
            n + 1
        )
    };
    let grammar = format!(
        r#"COMPILER G
        #[derive(Default)] pub struct State<T = u8>(Option<T>);
        #[derive(Debug)] pub enum V {{ Leaf {{ text: (&'static str,), mark: char, none: Vec<()> }}, Pair(Box<V>, Vec<V>) }}
        PRODUCTIONS
        G<out v: V> = Deep<None, out v> (. if self.source().len() < 100 {{ println!("{{v:#?}}"); }} .).
        Deep<_t: Option<T>, out v: V>
        = '!' (. let source = "(".repeat(80) + "x" + &")".repeat(80);
                 v = Parser::<T>::with_state(&source, State(None)).with_limits(Limits::default().stack(640 << 10)).parse().into_result().unwrap(); .)
        | E0<out v>.
        {}
        E13<out v: V>
        = '(' E0<let a> ')' (. v = V::Pair(a.into(), Vec::new()); .)
        | 'x' (. v = V::Leaf {{ text: ("(, \"",), mark: '\'', none: Vec::new() }}; .).
        END G."#,
        (0..13).map(level).collect::<String>()
    );
    let sandbox = Sandbox::new();
    sandbox.build("deep", &grammar, &[]);
    let printed = sandbox.run("deep", &[], "(".repeat(40) + "x o3 x" + &")".repeat(40)).success();
    let (by_std, by_driver) = printed.split_at(printed.len() / 2);
    assert_eq!(by_std, by_driver);
    assert_eq!(sandbox.run("deep", &[], "!").success().matches("Pair(").count(), 2 * 80);
}

/// A sandbox with `g.atg`, whose productions start in line 2.
fn grammar(productions: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("g.atg", format!("COMPILER S PRODUCTIONS\n{productions}\nEND S.\n"));
    sandbox
}

/// Each is the productions of a grammar, and the one diagnostic that generating gives.
const FAULTS: &[(&str, &str)] = &[
    ("S = L!('a') L!('b', 'c').\nL!(X) = X.", "2:13: error: `L!(X)` takes 1 argument, but gets 2"),
    ("S = L.\nL!(X) = X.", "2:5: error: `L` is a template, so it needs arguments"),
    ("S = A!('a').\nA = 'a'.", "2:5: error: there is no template `A`"),
    ("S = L!('a').\nL!(X) = X!(X).", "3:9: error: `X` is a parameter, so it takes no arguments"),
    ("S = L!('a', 'b').\nL!(X, X) = X.", "3:7: error: `X` is declared twice"),
    ("S = L!('a').\nL!(X) = X.\nL = 'a'.", "4:1: error: `L` is declared twice"),
    ("S = 'a'.\nL!(X) = X.", "3:1: warning: the template `L` is never used"),
    ("S = L!('a', 'b').\nL!(X, Y) = X.", "3:7: warning: the parameter `Y` is never used"),
    (
        "S = A!('a') A!('b').\nA!(X) = X | '(' B!(X X) | '[' B!([ X ]).\nB!(Y) = A!(Y).",
        "3:20: error: `A!` grows for ever: each instance needs another with a larger `X`",
    ),
    (
        "S = L!('a') L!('b').\nL!(X) = X Absent.",
        "3:11: error: there is no token or production `Absent` (in `L!(\"a\")`)",
    ),
    ("S = L!(Absent).\nL!(X) = X X X.", "2:8: error: there is no token or production `Absent`"),
    ("S = L!('a')<1>.\nL!(X) = X.", "2:5: error: `L` takes 0 attributes, but gets 1"),
    ("S = L!(A).\nA<n: u8> = 'a'.\nL!(X) = X X.", "2:8: error: `A` takes 1 attribute, but gets 0"),
    (
        "S = 'a'<let a> R!(A<a>).\nA<a: &str> = 'a'.\nR!(X) = X | '(' R!(X) ')'.",
        "2:21: error: `R!` becomes a function, so its arguments cannot use the variable `a`",
    ),
    (
        "S = L!('a') L!('b').\nL!(X) = X (. 1 + .).",
        "3:17: error: this is not a list of Rust statements",
    ),
    (
        "S = G!('a')<1> | 'a' 'b'.\nG!(X)<n: u8> = IF(n > 0) X.",
        "3:16: error: this resolver would run before the template has its `n`",
    ),
    ("S = 'a' (. f()?; .) 'b'.", "2:15: error: this `?` would leave tokens unread"),
    (
        "S = ( 'a' (. return; .) | 'c' ) [ 'b' ].",
        "2:14: error: this `return` would leave tokens unread",
    ),
    ("S = { 'a' (. break; .) }.", "2:14: error: this `break` would leave tokens unread"),
    ("S = { 'a' (. continue; .) 'b' }.", "2:14: error: this `continue` would leave tokens unread"),
    ("S = S '+' | 'a' (. return; .).", "2:20: error: this `return` would leave tokens unread"),
    ("S = A<f()?>.\nA<n: u8> = 'a'.", "2:10: error: this `?` would leave tokens unread"),
    (
        "S = L!('a') L!('b').\nL!(X) = X (. return; .).",
        "3:14: error: this `return` would leave the production that uses the template",
    ),
];

#[test]
fn a_fault_is_reported_once_at_its_place() {
    for (productions, expected) in FAULTS {
        let arguments = ["g.atg", "--format=short", "--deny-warnings"];
        let said = grammar(productions).cocors(&arguments).failure(1);
        let located: Vec<&str> =
            said.lines().filter_map(|line| line.strip_prefix("g.atg:")).collect();
        assert!(
            matches!(located[..], [only] if only.starts_with(expected)),
            "{productions}\n{said}"
        );
    }
}

#[test]
fn a_conflict_in_a_template_shows_its_text_and_names_each_use() {
    let productions = "S = A ';' L!('b').\nA = L!('a').\nL!(X) = X { ',' X } [ ',' ].";
    let said = grammar(productions).cocors(&["check", "g.atg"]).stderr;
    assert_eq!(said.matches("warning[ll1-conflict]").count(), 1, "{said}");
    for part in ["g.atg:4:", "(in `L!(\"b\")`)", "in this use", "and in this one"] {
        assert!(said.contains(part), "{part}: {said}");
    }
}

#[test]
fn templates_that_double_at_each_level_meet_a_limit() {
    let nested = |name: &str| format!("{}'a'{}", format!("{name}!(").repeat(60), ")".repeat(60));
    for (template, limit) in [
        ("T!(X) = X X.", "more than 200000 symbols"),
        ("T!(X)<out x: (X, X)> = X.", "more than 10000 characters"),
    ] {
        let sandbox = grammar(&format!("S = {}.\n{template}", nested("T")));
        let said = sandbox.cocors(&["check", "g.atg", "--format=short"]).failure(1);
        assert!(said.lines().count() == 1 && said.contains(limit), "{said}");
    }
}

/// The tree of `input` in brackets, with labels and fields.
fn tree(sandbox: &Sandbox, input: &str) -> String {
    let run = sandbox.cocors_on(&["parse", "g.atg", "-", "--format=json"], input);
    assert_eq!(run.codes(), [""; 0], "{input}");
    let (mut tree, mut open) = (String::new(), 0);
    for node in run.json()["nodes"].as_array().unwrap() {
        let depth = node["depth"].as_u64().unwrap() as usize;
        tree += &")".repeat(open - depth);
        tree += &node["field"].as_str().map_or(" ".to_owned(), |field| format!(" {field}:"));
        let name = node["label"].as_str().or(node["production"].as_str());
        tree += &name.map_or_else(
            || node["token"]["text"].as_str().unwrap().to_owned(),
            |it| format!("({it}"),
        );
        open = depth + usize::from(name.is_some());
    }
    tree.trim().to_owned() + &")".repeat(open)
}

#[test]
fn a_template_makes_no_node_and_passes_on_fields_labels_and_ranks() {
    let sandbox = grammar(
        "S = Infix!(S, '*') | Infix!(S, '+' | '-') | '[' List!(items:S) ']' #List | all:Nest!('x') #Leaf.
         Infix!(E, Operator) = left:E op:Operator right:E #Binary.
         List!(X) = [ X { ',' X } ].
         Nest!(X) = X | '<' Nest!(X) '>'.",
    );
    let expected = "(Binary left:(Leaf all:x) op:- right:(Binary left:(List [ items:(Leaf all:x) , \
                    items:(Leaf all:x) ]) op:* right:(Leaf all:< all:x all:>)))";
    assert_eq!(tree(&sandbox, "x - [x, x] * <x>"), expected);
}

#[test]
fn a_lone_lifetime_a_raw_name_and_a_flag_beside_an_inner_binding_keep_their_meaning() {
    let grammar = r#"COMPILER S
        #[derive(Default)] pub struct State<'a, T: Default = u8> { seen: Vec<&'a str>, _unit: Option<T> }
        TOKENS name = 'x'..'z'.
        PRODUCTIONS
        S<out unit: T> = { name<push r#type> } Tail<false>
            (. unit = T::default(); self.state.seen.extend(r#type); println!("{:?}", self.state.seen); .).
        Tail<is_short: bool> = (. { let is_short = 1; assert_eq!(is_short, 1); } .) ( IF(is_short) '!' | '!' '?' ).
        END S."#;
    let sandbox = Sandbox::new();
    sandbox.build("g", grammar, &[]);
    assert_eq!(sandbox.run("g", &[], "x y ! ?").success(), "[\"x\", \"y\"]\n0\n");
    sandbox.cocors_on(&["parse", "g.atg", "-"], "x y ! ?").success();
}
