//! Lexicons for tests, in a short notation: written examples and random ones.

use fastrand::Rng;
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::grammar::{Comment, Definition, Lexicon, Pattern, Terminal};
use crate::scanner::{Automaton, build};
use crate::source::{Span, Text};

/// Lexicons, each with sources and their tokens.
pub const EXAMPLES: &[(&str, &[(&str, &str)])] = &[
    (
        "id=[a-z]+ '< '<? '<?php 'a 'in 'int 'interpolated 'interpolatedstring",
        &[
            ("<?p <?php<?ph", "<? id:p <?php <? id:ph"),
            ("a ab i in int ints", "a id:ab id:i in int id:ints"),
            (
                "interpolated interpolates interpolatedstring interpolatedstrings",
                "interpolated id:interpolates interpolatedstring id:interpolatedstrings",
            ),
            ("\u{feff}a\u{feff}\0 é", "a Invalid:\u{feff} Invalid:\0 Invalid:é"),
        ],
    ),
    (
        r"int=[0-9]+;[0-9]+~\.\. real=[0-9]+\.[0-9]* call=[a-z]+~\x20*\( id=[a-z]+ '.. '( '0",
        &[("1..2 1. 0..1", "int:1 .. int:2 real:1. 0 .. int:1"), ("f  (g h", "call:f ( id:g id:h")],
    ),
    ("t=[ab]+~b+c u=[bc]", &[("abbbc", "t:abb u:b u:c")]),
    (
        "IGNORECASE id=[a-zà-ÿ]+ 'où 'ask '#if COMMENTrem…end",
        &[
            ("OÙ Ask a\u{17f}\u{212a} Àÿ #IF", "OÙ Ask a\u{17f}\u{212a} id:Àÿ #IF"),
            ("x Remark é eNd y", "id:x id:y"),
        ],
    ),
    (
        "id=[a-z]+ op=[+/*]+ doc=///[a-z]+ '( '(*) COMMENT// COMMENT/*…*/ NESTED(*…*) COMMENT<!--…-->",
        &[
            ("a/**/b/***/c/*/ */d/* a *// e", "id:a id:b id:c id:d op:/ id:e"),
            ("a /*+*/ +/* //+ x\rb //\r\n///c //", "id:a op:+/* id:b doc:///c"),
            ("(* (* *) *) ( (*) /* /* */ a", "( (*) id:a"),
            ("a <!-- \0\u{ffff}\u{10000}\u{10ffff} --->b <!-", "id:a id:b Invalid:<!-"),
            ("a (* (* *) b", "id:a Unclosed:(* (* *) b"),
        ],
    ),
    (
        r#"id=\p{XID_Start}\p{XID_Continue}* text="([^"\\\n]|\\[n"])*" char='[^']' 'größe"#,
        &[
            ("größe größer 变量1 a€b", "größe id:größer id:变量1 id:a Invalid:€ id:b"),
            (
                "\"\0\u{10ffff}\\\"\" 'é' \"é \n'éé",
                "text:\"\0\u{10ffff}\\\"\" char:'é' Invalid:\"é  Invalid:'é id:é",
            ),
        ],
    ),
    (
        "t=(x(ab)*|yb(ab)*)c u=(p*q?)*r",
        &[("xababc ybabc yc pqqppr", "t:xababc t:ybabc Invalid:y Invalid:c u:pqqppr")],
    ),
];

/// Lexicons with a source that would overflow a recursive scanner or stall a quadratic one, and
/// the number of its tokens.
pub fn long_inputs() -> Vec<(&'static str, String, usize)> {
    vec![
        ("t=a+", "a".repeat(10 << 20), 1),
        ("'a COMMENT/*…*/ COMMENT#", "/**/#\n".repeat(500_000) + "a", 1),
        ("'a NESTED/*…*/", "/* ".repeat(200_000), 1),
        ("t=<[^>]*>", "<a".repeat(200_000), 1),
        ("'a t=a*b", "a".repeat(200_000), 200_000),
        ("'a t=(aaa)*b", "a".repeat(100_000), 100_000),
        ("'< 'é t=<[^>]*> COMMENT#", "<é #\n".repeat(50_000), 100_000),
    ]
}

/// Words, each of them `name=pattern;pattern~context` in regular expressions, `'literal`,
/// `COMMENTopener`, `COMMENTopener…closer`, `NESTEDopener…closer` or `IGNORECASE`; or `FINISH`
/// or `INVENTtext` for the token before. The blank, CR, LF and U+00A0 are ignored.
pub fn lexicon(description: &str) -> Lexicon {
    let built_in =
        |name: &str| Terminal::new(Some(name.to_owned()), Definition::BuiltIn, Span::default());
    let mut lexicon = Lexicon {
        terminals: ["Eof", "Invalid", "Unclosed"].map(built_in).into(),
        comments: Vec::new(),
        ignored: ClassUnicode::new(
            [' ', '\r', '\n', '\u{a0}'].map(|one| ClassUnicodeRange::new(one, one)),
        ),
        ignore_case: description.starts_with("IGNORECASE"),
    };
    let parse = |text: &str| {
        ParserBuilder::new().case_insensitive(lexicon.ignore_case).build().parse(text).unwrap()
    };
    for (index, word) in description.split_whitespace().enumerate() {
        let span = Span::new(index, index + 1);
        let last = lexicon.terminals.last_mut().unwrap();
        if let Some(text) = word.strip_prefix('\'') {
            lexicon.terminals.push(Terminal::new(None, Definition::Literal(text.to_owned()), span));
        } else if let Some(text) = word.strip_prefix("INVENT") {
            last.invented = Some(Text { text: text.to_owned(), span });
        } else if word == "FINISH" {
            last.finisher = Some(Text::default());
        } else if let Some(delimiters) =
            word.strip_prefix("COMMENT").or(word.strip_prefix("NESTED"))
        {
            let mut parts = delimiters.split('…').map(str::to_owned);
            let (opener, closer) = (parts.next().unwrap(), parts.next());
            lexicon.comments.push(Comment { opener, closer, nested: word.starts_with('N'), span });
        } else if let Some((name, patterns)) = word.split_once('=') {
            let pattern = |pattern: &str| {
                let mut parts = pattern.split('~').map(parse);
                Pattern { text: parts.next().unwrap(), context: parts.next() }
            };
            let definition = Definition::Class(patterns.split(';').map(pattern).collect());
            lexicon.terminals.push(Terminal::new(Some(name.to_owned()), definition, span));
        }
    }
    lexicon
}

/// A lexicon without errors, with its description.
pub fn random(random: &mut Rng) -> (String, Lexicon, Automaton) {
    let mut description = if random.u8(..4) == 0 { "IGNORECASE" } else { "" }.to_owned();
    let mut automaton = None;
    for index in 0..random.usize(3..9) {
        let word = match random.u8(..12) {
            0..5 => format!("t{index}={}{}", set(random), pattern(random, 3)),
            5 => format!("t{index}={}{}~{}", set(random), pattern(random, 1), pattern(random, 2)),
            6 => format!("t{index}={0}+;{0}+~{1}", set(random), pattern(random, 1)),
            7..10 => format!("'{}", text(random)),
            10 => format!("COMMENT{}{}", text(random), text(random)),
            _ => {
                format!("{}{}…{}", pick(random, &["COMMENT", "NESTED"]), text(random), text(random))
            }
        };
        let longer = format!("{description} {word}");
        if let Some(built) = build(&lexicon(&longer), &mut Vec::new()) {
            (description, automaton) = (longer, Some(built));
        }
    }
    let lexicon = lexicon(&description);
    let automaton = automaton.unwrap_or_else(|| super::automaton(&lexicon));
    (description, lexicon, automaton)
}

/// Short pieces, and runs that are longer than a block of the skipping code or a remembered retreat.
pub fn random_source(random: &mut Rng) -> String {
    let piece = |_| match random.u8(..16) {
        0 => text(random).repeat(random.usize(5..24)),
        1..4 => pick(random, &[" ", "\n", "\r\n", "\u{a0}", "\0", "\u{7f}", "\u{212a}", "É", "𝄞"])
            .to_owned(),
        _ => text(random),
    };
    (0..12).map(piece).collect()
}

fn pattern(random: &mut Rng, depth: u8) -> String {
    match if depth == 0 { 0 } else { random.u8(..8) } {
        0 => set(random).to_owned(),
        1 => text(random),
        2 => format!("{}*", set(random)),
        3 | 4 => pattern(random, depth - 1) + &pattern(random, depth - 1),
        5 => format!("({}|{})", pattern(random, depth - 1), pattern(random, depth - 1)),
        _ => format!("({}){}", pattern(random, depth - 1), pick(random, &["*", "?", "+"])),
    }
}

fn set(random: &mut Rng) -> &'static str {
    pick(
        random,
        &[
            "a",
            "b",
            "k",
            "/",
            "é",
            "[ab]",
            "[a-k]",
            "[^a]",
            r"[^/\n]",
            "[aé-ü]",
            "[/acegikA]",
            r"[\x00-a]",
        ],
    )
}

fn text(random: &mut Rng) -> String {
    (0..random.usize(1..4))
        .map(|_| pick(random, &["a", "a", "a", "b", "b", "k", "A", "/", "é"]))
        .collect()
}

fn pick(random: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[random.usize(..choices.len())]
}
