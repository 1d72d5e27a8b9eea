//! Lexicons for tests, in a short notation: written examples and random ones.

use fastrand::Rng;
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use crate::grammar::{Change, Comment, Definition, Fate, Lexicon, Mode, Pattern, Precedence};
use crate::grammar::{Regex, Repetition, Rule, Spelling, Terminal, TerminalId};
use crate::scanner::Automaton;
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
    (
        r"c=/\*(?s:.)*?\*/ s=<(a|ab)??b '* '/ 'b n=[0-9]+^^[a-z] o=\?\.^^[0-9] '? '.",
        &[
            ("/* a */ */ /*/ */", "c:/* a */ * / c:/*/ */"),
            ("<abb <b", "s:<ab b s:<b"),
            ("12b 3 ?.1 ?.", "n:1 Invalid:2 b n:3 ? . n:1 o:?."),
        ],
    ),
    (
        r"c=/\*(?s:.)*?\*/ MATCHER x=[a-c]+ PREFER y=[a-z]+ PREFER 'ab PREFER 'bc '/ w=_+ SKIP",
        &[("ab_bc__abz /* é */ / /* a", "x:ab bc y:abz c:/* é */ / Unclosed:/* a")],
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
        ("'< t=<[^>]*> SOFT", "<".repeat(40_000), 40_000),
        ("'( PUSH0 ') POP", "(".repeat(20_000) + &")".repeat(20_000), 40_000),
    ]
}

/// Words, each of them `name=pattern;pattern~context;pattern^^refused` in regular expressions,
/// `'literal`, `COMMENTopener`, `COMMENTopener…closer`, `NESTEDopener…closer`, `IGNORECASE`, `MODE` or
/// `NOSKIP` to begin the next mode; or `FINISH`, `INVENTtext`, `SOFT`, `PREFER`, `SKIP`, `PUSH1`, `SET1`
/// or `POP` for the token before, or `MATCHER` to keep it from the DFA. The blank, CR, LF and U+00A0
/// are ignored.
pub fn lexicon(description: &str) -> Lexicon {
    let built_in =
        |name: &str| Terminal::new(Some(name.to_owned()), Definition::BuiltIn, Span::default());
    let mode = |ignored: &str| Mode {
        name: String::new(),
        rules: Vec::new(),
        comments: Vec::new(),
        ignored: ClassUnicode::new(ignored.chars().map(|one| ClassUnicodeRange::new(one, one))),
        exit: None,
    };
    let ignore_case = description.starts_with("IGNORECASE");
    let mut terminals: Vec<_> = ["Eof", "Invalid", "Unclosed"].map(built_in).into();
    let mut modes = vec![mode(" \r\n\u{a0}")];
    let parse = |text: &str| {
        regex(&ParserBuilder::new().case_insensitive(ignore_case).build().parse(text).unwrap())
    };
    for (index, word) in description.split_whitespace().enumerate() {
        let (span, terminal) = (Span::new(index, index + 1), TerminalId(terminals.len() as u16));
        let rule = |spelling, precedence| Rule {
            terminal,
            spelling,
            precedence,
            changes: Vec::new(),
            span,
        };
        let Mode { rules, comments, .. } = modes.last_mut().unwrap();
        if let Some(text) = word.strip_prefix('\'') {
            terminals.push(Terminal::new(None, Definition::Literal(text.to_owned()), span));
            rules.push(rule(Spelling::Literal(text.to_owned()), Precedence::Literal));
        } else if let Some(delimiters) =
            word.strip_prefix("COMMENT").or(word.strip_prefix("NESTED"))
        {
            let mut parts = delimiters.split('…').map(str::to_owned);
            let (opener, closer) = (parts.next().unwrap(), parts.next());
            comments.push(Comment { opener, closer, nested: word.starts_with('N'), span });
        } else if let Some((name, patterns)) = word.split_once('=') {
            let pattern = |pattern: &str| match (pattern.split_once('~'), pattern.split_once("^^"))
            {
                (Some((text, context)), _) => {
                    Pattern { text: parse(text), context: Some(parse(context)) }
                }
                (_, Some((text, refused))) => Pattern {
                    text: Regex::sequence(vec![parse(text), Regex::unless(parse(refused))]),
                    context: None,
                },
                _ => Pattern { text: parse(pattern), context: None },
            };
            terminals.push(Terminal::new(Some(name.to_owned()), Definition::Class, span));
            rules.push(rule(
                Spelling::Patterns(patterns.split(';').map(pattern).collect()),
                Precedence::Pattern,
            ));
        } else if word == "MODE" || word == "NOSKIP" {
            modes.push(mode(if word == "MODE" { " \n" } else { "" }));
        } else if word != "IGNORECASE" {
            set_option(word, span, terminals.last_mut().unwrap(), rules.last_mut().unwrap());
        }
    }
    let (recursive, ignore_literal_case) = (Vec::new(), ignore_case);
    let mut lexicon = Lexicon {
        terminals,
        modes,
        recursive,
        indentation: None,
        ignore_case,
        ignore_literal_case,
    };
    for mode in &lexicon.modes {
        for Rule { terminal, .. } in &mode.rules {
            let text = lexicon[*terminal].literal().filter(|_| lexicon[*terminal].is_soft);
            lexicon.terminals[terminal.index()].host =
                text.and_then(|text| lexicon.host(mode, text));
        }
    }
    lexicon
}

fn set_option(word: &str, span: Span, terminal: &mut Terminal, rule: &mut Rule) {
    let mode = || word[word.len() - 1..].parse().unwrap();
    match (word, &mut rule.spelling) {
        ("FINISH", _) => terminal.finisher = Some(Text::default()),
        ("SOFT", _) => terminal.is_soft = true,
        ("PREFER", _) => rule.precedence = Precedence::Preferred(span.start),
        ("SKIP", _) => (terminal.fate, terminal.is_pragma) = (Fate::Skipped, true),
        ("POP", _) => rule.changes.push(Change::Pop),
        ("MATCHER", Spelling::Patterns(patterns)) => {
            patterns[0].text = Regex::Capture(Box::new(patterns[0].text.clone()));
        }
        _ if word.starts_with("PUSH") => rule.changes.push(Change::Push(mode())),
        _ if word.starts_with("SET") => rule.changes.push(Change::Set(mode())),
        _ => {
            let text = word.strip_prefix("INVENT").unwrap().to_owned();
            terminal.invented = Some(Text { text, span });
        }
    }
}

fn regex(hir: &Hir) -> Regex {
    let all = |parts: &[Hir]| parts.iter().map(regex).collect();
    let only = |one| Regex::set(ClassUnicode::new([ClassUnicodeRange::new(one, one)]));
    match hir.kind() {
        HirKind::Empty => Regex::sequence(Vec::new()),
        HirKind::Literal(literal) => {
            Regex::sequence(str::from_utf8(&literal.0).unwrap().chars().map(only).collect())
        }
        HirKind::Class(Class::Unicode(class)) => Regex::set(class.clone()),
        HirKind::Class(Class::Bytes(_)) => Regex::set(ClassUnicode::empty()),
        HirKind::Capture(capture) => regex(&capture.sub),
        HirKind::Concat(parts) => Regex::sequence(all(parts)),
        HirKind::Alternation(parts) => Regex::choice(all(parts)),
        HirKind::Repetition(counts) => {
            let mut parts = vec![regex(&counts.sub); counts.min as usize];
            let repetition =
                if counts.max.is_none() { Repetition::Repeated } else { Repetition::Optional };
            let (is_lazy, inner) = (!counts.greedy, Box::new(regex(&counts.sub)));
            parts.extend((counts.max != Some(counts.min)).then_some(Regex::Repeat {
                repetition,
                is_lazy,
                inner,
            }));
            Regex::sequence(parts)
        }
        HirKind::Look(look) => unreachable!("{look:?}"),
    }
}

/// A lexicon without errors, with its description.
pub fn random(random: &mut Rng) -> (String, Lexicon, Automaton) {
    let mut description = if random.u8(..4) == 0 { "IGNORECASE" } else { "" }.to_owned();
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
        add_if_sound(&mut description, &word, "");
    }
    built(description)
}

/// The same, with soft tokens, three modes, preferences and contexts that must not follow.
pub fn random_in_context(random: &mut Rng) -> (String, Lexicon, Automaton) {
    let mut description = String::new();
    for (mode, rest) in [" MODE MODE", " MODE", ""].into_iter().enumerate() {
        description += ["", " MODE", " NOSKIP"][mode];
        for index in 0..random.usize(3..8) {
            let name = format!("t{mode}{index}");
            let word = match random.u8(..12) {
                0..4 => format!("{name}={}{}", set(random), pattern(random, 2)),
                4 => format!("{name}={}+", set(random)),
                5 => format!(
                    "{name}={}{}^^{}{}",
                    set(random),
                    pattern(random, 1),
                    set(random),
                    pattern(random, 1)
                ),
                6..10 => format!("'{}", text(random)),
                10 => format!("{name}=\\n"),
                _ => {
                    let closer = pick(random, &["", "…/", "…b"]);
                    add_if_sound(
                        &mut description,
                        &format!("COMMENT{}{closer}", text(random)),
                        rest,
                    );
                    continue;
                }
            };
            let flags = pick(random, &["", "", "SOFT", "SOFT", "SOFT PREFER", "PREFER", "SKIP"]);
            let changes = pick(
                random,
                &["", "", "", "PUSH0", "PUSH1", "PUSH2", "POP", "POP", "SET1", "POP PUSH2"],
            );
            let changes = if flags == "SKIP" { "" } else { changes };
            add_if_sound(&mut description, &format!("{word} {flags} {changes}"), rest);
        }
    }
    built(description)
}

/// A token with lazy brackets.
pub fn random_lazy(random: &mut Rng) -> String {
    let (opener, inner) = (set(random), pattern(random, 1));
    let (lazy, closer) = (pick(random, &["*?", "*?", "+?", "??"]), pattern(random, 2));
    format!("t={opener}({inner}){lazy}{closer}")
}

fn add_if_sound(description: &mut String, word: &str, rest: &str) {
    if super::build(&lexicon(&format!("{description} {word}{rest}")), &mut Vec::new()).is_some() {
        *description += &format!(" {word}");
    }
}

fn built(description: String) -> (String, Lexicon, Automaton) {
    let lexicon = lexicon(&description);
    let automaton = super::automaton(&lexicon);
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
