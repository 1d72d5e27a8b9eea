//! The automaton against examples of known faults, and against a naive longest match.

pub mod lexicons;
mod naive;

use super::{Automaton, Usage};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Lexicon, TerminalId, TokenSet};
use crate::runtime::scan::Scan;
use crate::runtime::token::EOF;
use lexicons::{EXAMPLES, lexicon};

/// Each token's kind, start and end.
pub type Tokens = Vec<(u16, usize, usize)>;

/// A parser's wishes after the token that ends at `offset`, at random. The program that runs compiled scanners has the same.
fn wants(kind: u16, offset: usize) -> bool {
    (usize::from(kind) * 7 + offset) % 5 < 3
}

pub fn interpret(automaton: &Automaton, source: &str) -> Tokens {
    let (lexer, mut tokens) = (automaton.lexer(source), Tokens::new());
    let (mut offset, mut context) = (0, Default::default());
    loop {
        let token = lexer.scan(offset, context, &mut |kind, _| wants(kind, offset));
        if token.kind == EOF {
            return tokens;
        }
        tokens.push((token.kind, token.span.start, token.span.end));
        (offset, context) = (token.span.end, lexer.after(context, token));
    }
}

/// For a parser that may want any token anywhere.
pub fn build(lexicon: &Lexicon, diagnostics: &mut Vec<Diagnostic>) -> Option<Automaton> {
    let company = &|_| lexicon.iter().map(|(id, _)| id).collect();
    let automaton =
        super::build(lexicon, &Usage { company, followers: &|_| TokenSet::default() }, diagnostics);
    diagnostics.retain(|diagnostic| diagnostic.severity != crate::diagnostic::Severity::Note);
    automaton
}

pub fn automaton(lexicon: &Lexicon) -> Automaton {
    let mut diagnostics = Vec::new();
    build(lexicon, &mut diagnostics).unwrap_or_else(|| panic!("{diagnostics:#?}"))
}

#[test]
fn examples_scan_as_expected() {
    for (description, cases) in EXAMPLES {
        let lexicon = lexicon(description);
        let automaton = automaton(&lexicon);
        for (source, expected) in *cases {
            let show = |(kind, start, end)| match &lexicon[TerminalId(kind)].name {
                Some(name) => format!("{name}:{}", &source[start..end]),
                None => source[start..end].to_owned(),
            };
            let tokens: Vec<_> = interpret(&automaton, source).into_iter().map(show).collect();
            assert_eq!(tokens.join(" "), *expected, "{description}");
        }
    }
}

#[test]
fn equals_a_naive_longest_match() {
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (description, lexicon, automaton) = lexicons::random(&mut random);
        for _ in 0..8 {
            let source = lexicons::random_source(&mut random);
            assert_eq!(
                interpret(&automaton, &source),
                naive::tokens(&lexicon, &source),
                "{description} on {source:?}"
            );
        }
    }
}

#[test]
fn soft_tokens_and_modes_equal_a_naive_model() {
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (description, lexicon, automaton) = lexicons::random_in_context(&mut random);
        for _ in 0..8 {
            let source = lexicons::random_source(&mut random);
            let (tokens, expected) =
                (interpret(&automaton, &source), naive::tokens(&lexicon, &source));
            assert_eq!(tokens, expected, "{description} on {source:?}");
        }
    }
}

#[test]
fn the_matcher_and_a_dfa_stop_a_lazy_match_alike() {
    let mut matches = 0;
    for seed in 0..150 {
        let mut random = fastrand::Rng::with_seed(seed);
        let description = lexicons::random_lazy(&mut random);
        let [regular, irregular] =
            ["", "MATCHER"].map(|it| automaton(&lexicon(&format!("{description} {it}"))));
        let source = lexicons::random_source(&mut random);
        for (start, _) in source.char_indices().take(40) {
            let first = |automaton: &Automaton| {
                let token =
                    automaton.lexer(&source[start..]).scan(0, Default::default(), &mut wants);
                Some(token.span).filter(|span| token.kind == 3 && span.start == 0)
            };
            assert_eq!(
                first(&regular),
                first(&irregular),
                "{description} on {:?}",
                &source[start..]
            );
            matches += usize::from(first(&regular).is_some());
        }
    }
    assert!(matches > 300, "{matches}");
}

#[test]
fn long_inputs_take_no_stack_and_no_rescanning() {
    for (description, source, count) in lexicons::long_inputs() {
        assert_eq!(
            interpret(&automaton(&lexicon(description)), &source).len(),
            count,
            "{description}"
        );
    }
}

#[test]
fn faults_are_reported() {
    let cases: &[(&str, &[(Code, &str)])] = &[
        (
            "a=[a-z]+ b=[a-z][0-9]*[a-z] c=[0-9]+ d=1[0-9]",
            &[
                (Code::TokenClash, "`a` and `b` cannot be told apart: both match \"aa\""),
                (Code::TokenClash, "`c` and `d` cannot be told apart: both match \"11\""),
            ],
        ),
        ("a=[a-z]+ SOFT b=[a-c]+ SOFT", &[(Code::TokenClash, "both match \"a\"")]),
        ("a=[a-z]+ SOFT b=x[a-c]+", &[(Code::TokenClash, "both match \"xa\"")]),
        ("a=x+~y b=xx+y", &[(Code::TokenClash, "both match \"xxy\"")]),
        (r"a=\+\+ '++", &[(Code::TokenClash, "both match \"++\"")]),
        ("IGNORECASE a=if 'IF", &[(Code::TokenClash, "both match \"if\"")]),
        ("IGNORECASE 'é 'É", &[(Code::TokenClash, "both match \"É\"")]),
        (
            "a=x* b=y?",
            &[(Code::EmptyToken, "`a` can match the empty"), (Code::EmptyToken, "`b` can")],
        ),
        ("a=x?~y", &[(Code::EmptyToken, "`a` can match the empty text")]),
        ("a=x[a&&b]", &[(Code::EmptyToken, "`a` matches no text at all")]),
        (r"a=\nx+", &[(Code::HiddenToken, "\"\\nx\" starts with an ignored character")]),
        ("'# COMMENT#", &[(Code::HiddenToken, "\"#\" starts a comment")]),
        ("a=[#%]x '% '%x COMMENT#", &[(Code::HiddenToken, "`a` can never appear")]),
        ("a=x|y 'x 'y", &[(Code::HiddenToken, "`a` can never appear")]),
        ("COMMENT# COMMENT#…!", &[(Code::HiddenToken, "this comment can never appear")]),
        ("a=[0-9]+ b=[ab]*a[ab]{20}", &[(Code::Limit, "the token `b` needs too many states")]),
        ("a=[a-z]+ INVENTif 'if", &[(Code::InventedText, "\"if\", does not scan as `a`")]),
        ("a=[a-z]+ INVENTx1", &[(Code::InventedText, "\"x1\", does not scan as `a`")]),
        ("a=<+ FINISH", &[(Code::InventedText, "must declare a text to invent")]),
    ];
    for (description, expected) in cases {
        let mut diagnostics = Vec::new();
        let automaton = build(&lexicon(description), &mut diagnostics);
        assert_eq!(automaton.is_some(), expected[0].0 == Code::HiddenToken, "{description}");
        assert_eq!(diagnostics.len(), expected.len(), "{description}: {diagnostics:#?}");
        for (diagnostic, (code, text)) in diagnostics.iter().zip(*expected) {
            assert!(
                diagnostic.code == *code && diagnostic.message.contains(text),
                "{description}: {diagnostic:#?}"
            );
        }
    }
}

#[test]
fn shortest_texts_are_readable_and_no_keywords() {
    let cases = [
        ("t=[A-Za-z_]+", "a"),
        ("t=[a-z]+ 'a 'b 'cd", "c"),
        ("t=[ab]+ 'a 'b 'aa", "ab"),
        ("IGNORECASE t=[ab]+ 'A 'B 'aA", "ab"),
        ("t=[0-9]+", "1"),
        ("t='[^']'", "'a'"),
        (r"t=\p{Greek}+", "Ͱ"),
        ("t=[a-z]~_*[+]", "a"),
        ("t=[a-z]~_*[+] INVENTz", "z"),
        ("t=<+ FINISH INVENT<<>>", "<<>>"),
        ("t=[#x]y COMMENT#", "xy"),
    ];
    for (description, expected) in cases {
        let automaton = automaton(&lexicon(description));
        assert_eq!(automaton.shortest_text(TerminalId(3)), Some(expected), "{description}");
    }
}
