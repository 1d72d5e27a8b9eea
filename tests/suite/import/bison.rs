//! Random operators with random precedences: the imported grammar builds the trees that Bison's parser does.

use fastrand::Rng;

use super::tree;
use crate::support::{Sandbox, needs_program, run};

const OPERATORS: &[char] = &['+', '-', '*', '/', '<', '=', '!', '~'];

/// Reads a line at a time, and prints its tree.
const PROLOGUE: &str = r#"%{
#define _GNU_SOURCE
#include <stdio.h>
static char *at;
static int yylex(void) { return *at == '\n' ? 0 : *at++; }
static void yyerror(const char *message) { puts("error"); }
%}
%define api.value.type {char *}
"#;
const EPILOGUE: &str =
    "%%\nint main(void) { char line[999]; while ((at = fgets(line, 999, stdin))) yyparse(); }\n";

/// Each form has `e` for an operand.
fn grammar(rng: &mut Rng) -> (String, Vec<String>) {
    let mut operators = OPERATORS.to_vec();
    rng.shuffle(&mut operators);
    let mut text = PROLOGUE.to_owned();
    // The last operator has no precedence.
    for level in operators[..7].chunks(rng.usize(1..=3)) {
        let directive = ["%left", "%left", "%right", "%nonassoc"][rng.usize(..4)];
        let tokens: String = level.iter().map(|it| format!(" '{it}'")).collect();
        text += &format!("{directive}{tokens}\n");
    }
    text +=
        "%%\ns: e YYEOF { printf(\"(s %s)\\n\", $1); YYACCEPT; };\ne: 'n' { $$ = \"(e n)\"; }\n";

    let mut forms = Vec::new();
    for operator in &operators {
        let shapes = [&["e_e"][..], &["e_e"], &["e_e", "_e"], &["_e"], &["e_"]][rng.usize(..5)];
        for form in shapes.iter().map(|shape| shape.replace('_', &operator.to_string())) {
            let (mut symbols, mut format, mut arguments) =
                (String::new(), String::new(), String::new());
            for (index, symbol) in form.chars().enumerate() {
                if symbol == 'e' {
                    symbols += " e";
                    format += " %s";
                    arguments += &format!(", ${}", index + 1);
                } else {
                    symbols += &format!(" '{symbol}'");
                    format += &format!(" {symbol}");
                }
            }
            if rng.u8(..4) == 0 {
                symbols += &format!(" %prec '{}'", operators[rng.usize(..7)]);
            }
            text += &format!("|{symbols} {{ asprintf(&$$, \"(e{format})\"{arguments}); }}\n");
            forms.push(form);
        }
    }
    (text + ";\n" + EPILOGUE, forms)
}

fn sentence(rng: &mut Rng, forms: &[String]) -> String {
    let mut text = "e".to_owned();
    for _ in 0..4 {
        let places: Vec<usize> = text.match_indices('e').map(|(at, _)| at).collect();
        let at = places[rng.usize(..places.len())];
        text.replace_range(at..=at, &forms[rng.usize(..forms.len())]);
    }
    text.replace('e', "n")
}

#[test]
fn operators_group_as_in_bison() {
    if !needs_program("bison") {
        return;
    }
    let (sandbox, mut rng) = (Sandbox::new(), Rng::with_seed(15));
    let mut accepted = 0;
    for _ in 0..6 {
        let (text, forms) = grammar(&mut rng);
        sandbox.write("g.y", &text).cocors(&["import", "g.y", "--force"]).success();
        run(sandbox.command("bison").args(["-Wnone", "g.y", "-o", "g.c"]), "").success();
        run(sandbox.command("cc").args(["-w", "g.c", "-o", "g"]), "").success();

        let inputs: Vec<String> = (0..20).map(|_| sentence(&mut rng, &forms)).collect();
        let trees = sandbox.run("g", &[], inputs.join("\n") + "\n").success();
        assert_eq!(trees.lines().count(), inputs.len());
        for (input, expected) in inputs.iter().zip(trees.lines()) {
            // Where `%nonassoc` meets other kinds of operator, the imported grammar accepts more.
            if expected != "error" {
                assert_eq!(
                    tree(&sandbox, "g.atg", input),
                    expected,
                    "{input} with\n{}",
                    sandbox.read("g.atg")
                );
                accepted += 1;
            }
        }
    }
    assert!(accepted > 60, "{accepted}");
}
