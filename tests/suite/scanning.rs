//! Soft tokens, modes, indentation and patterns as a parser meets them. The automata themselves are
//! compared with a naive model beside the scanner's code.

use crate::support::{Run, Sandbox, root};

const SCRIPT: &str = "tests/fixtures/scanning/script.atg";

/// Inputs for `SCRIPT`, each with its errors and the tokens that are read.
const CASES: &[(&str, &str)] = &[
    ("IF a / b >> c:\r\n  /x/ # c\r\n", "IF·a·/·b·>>·c·:·\r\n·/x/·\r\n"),
    ("match match:\n\tmatch := (1.2\n) \\\n> -3", "match·match·:·\n·match·:=·(·1·.·2·)·>·-·3"),
    ("f\"a'{f'\"{b:={c}}'}\"", "f\"·a'·{·f'·\"·{·b·:·=·{·c·}·}·'·}·\""),
    ("[=[]]]=] (* (* *) *) / `t` <! \" !>\n", "[=[]]]=]·/·`t`·\n"),
    (
        "a\n  b\n  c\nd\n",
        "2:3: expected a statement or the end of the input, found an indent\na·\n·b·\n·c·\n·d·\n",
    ),
    ("if a:\nb\n  c\nd", "2:1: expected an indent, found `b`\nif·a·:·\n·b·\n·c·\n·d"),
    (
        "if a:\n    b\n   c\n    d",
        "3:4: this line's indentation matches no open block\nif·a·:·\n·b·\n·c·\n·d",
    ),
    (
        "if a:\n\tb\n        c",
        "3:9: this line's indentation depends on the width of a tab\nif·a·:·\n·b·\n·c",
    ),
    ("x := f\"ab\ny", "1:6: unclosed `f\"`: the line ends before its closer\nx·:=·f\"·ab·\n·y"),
    ("f\"{a", "1:3: unclosed `{`: the input ends before its closer\nf\"·{·a"),
    ("a <! b\n", "1:3: unclosed `<!`: the input ends before its closer\na"),
    ("[==[ a ]=]", "1:1: unclosed `[==[`: the input ends before its closer\n"),
];

#[test]
fn a_compiled_parser_scans_as_the_interpreter_does_and_its_tree_keeps_everything() {
    let (sandbox, grammar) = (Sandbox::new(), root().join(SCRIPT));
    let grammar = grammar.to_str().unwrap();
    sandbox.cocors(&[grammar, "--tree", "-o", ".", "--deny-warnings"]).success();
    std::fs::copy(root().join("tests/fixtures/scanning/main.rs"), sandbox.path("main.rs")).unwrap();
    sandbox.compile("main");

    let valid =
        CASES[..4].iter().map(|case| case.0.trim_end().to_owned() + "\n").collect::<String>();
    let mut random = fastrand::Rng::with_seed(12);
    let slip = |_| {
        let mut characters: Vec<char> = valid.chars().collect();
        for _ in 0..random.usize(1..4) {
            let (to, from) = (random.usize(..characters.len()), random.usize(..characters.len()));
            if random.bool() {
                characters[to] = characters[from]
            } else {
                _ = characters.remove(to)
            }
        }
        characters.into_iter().collect::<String>()
    };
    let inputs: Vec<String> =
        CASES.iter().map(|case| case.0.to_owned()).chain((0..150).map(slip)).collect();
    let output = sandbox.run("main", &[], inputs.join("\0") + "\0").success();
    let outputs: Vec<&str> = output.split_terminator('\0').collect();
    assert_eq!(outputs.len(), inputs.len());
    for ((input, expected), output) in CASES.iter().zip(&outputs) {
        assert_eq!(output, expected, "{input:?}");
    }
    for (input, output) in inputs.iter().zip(&outputs).take(CASES.len() + 20) {
        let interpreted = sandbox.cocors_on(&["parse", grammar, "-", "--format=json"], input);
        assert_eq!(outline(&interpreted), *output, "{input:?}");
    }
}

#[test]
fn an_empty_token_leaves_its_mode_in_a_compiled_parser_too() {
    let grammar = r#"COMPILER S
        TOKENS  word SET(After) = 'a'..'z' { 'a'..'z' }.  '+'  open SKIP PUSH(Remark) = '#'.
        IGNORE '\n'
        MODE After  TOKENS  stop SET(DEFAULT) = '\n'.  other SKIP SET(DEFAULT) = "".
        MODE Remark TOKENS  close SKIP POP = ';'.  end SKIP POP = EOF.
        PRODUCTIONS S = { word { '+' word } [ stop ] }.
        END S."#;
    let sandbox = Sandbox::new();
    sandbox.write("script.atg", grammar);
    sandbox.cocors(&["script.atg", "--tree", "--deny-warnings"]).success();
    std::fs::copy(root().join("tests/fixtures/scanning/main.rs"), sandbox.path("main.rs")).unwrap();
    sandbox.compile("main");
    for (input, expected) in [
        ("a +\nb \nc#;d#", "a·+·b·\n·c·d"),
        ("a ? b", "1:3: expected `+`, a line end, a word or the end of the input, found `?`\na·b"),
        ("a #?", "1:4: expected `+`, a line end, a word or the end of the input, found `?`\na"),
        ("a + + b", "1:5: expected a word, found `+`\na·+·+·b"),
    ] {
        let compiled = sandbox.run("main", &[], format!("{input}\0")).success();
        assert_eq!(compiled.trim_end_matches('\0'), expected);
        let interpreted = sandbox.cocors_on(&["parse", "script.atg", "-", "--format=json"], input);
        assert_eq!(outline(&interpreted), expected);
    }
}

/// What `main.rs` prints, from the answer of `cocors parse`.
fn outline(run: &Run) -> String {
    let (json, mut text) = (run.json(), String::new());
    for error in json["diagnostics"].as_array().unwrap() {
        text += &format!(
            "{}:{}: {}\n",
            error["line"],
            error["column"],
            error["message"].as_str().unwrap()
        );
    }
    let tokens = json["nodes"].as_array().unwrap().iter().map(|node| &node["token"]);
    let tokens = tokens.filter_map(|token| token["text"].as_str().filter(|text| !text.is_empty()));
    text + &tokens.collect::<Vec<_>>().join("·")
}

#[test]
fn each_piece_of_notation_scans_as_it_says() {
    let deep = "(".repeat(1100);
    let cases = [
        ("TOKENS plus SOFT = \"soft\". PRODUCTIONS S = [ plus ] SOFT.", "soft", "soft"),
        (
            "TOKENS SET = 's'. SKIP PREFER = 'k'. MODE = 'm'. PRODUCTIONS S = SET SKIP MODE.",
            "s k m",
            "s·k·m",
        ),
        (
            "MACROS l = 'a'..'z'. TOKENS id DESCRIPTION \"a word\" = l { l }. g : id = \"get\". PRODUCTIONS S = g id id.",
            "get get",
            "1:8: expected a word, found the end of the input\nget·get",
        ),
        (
            "TOKENS k IGNORECASE = \"if\". w = 'a'..'z' { 'a'..'z' }. PRODUCTIONS S = k \"if\" w.",
            "IF if ifs",
            "IF·if·ifs",
        ),
        ("TOKENS c = '#' { ANY }? ( '\\n' | EOF ). PRODUCTIONS S = c c.", "#a\n#b", "#a\n·#b"),
        (
            "TOKENS f = ANY - ',' { ANY - ',' }. PRODUCTIONS S NOSKIP = [ f ] { ',' [ f ] }.",
            " a , b,",
            " a ·,· b·,",
        ),
        ("PRODUCTIONS S = { N }. N NOSKIP = [ '-' ] '1' [ '%' ].", " -1% 1 -1", "-·1·%·1·-·1"),
        (
            "TOKENS e = '\\n'. COMMENTS FROM \"/*\" TO \"*/\" PRODUCTIONS S = 'a' e 'b' e.",
            "a /*\n*/ b /* */\n",
            "a·b·\n",
        ),
        (
            "TOKENS e = '\\n'. COMMENTS FROM '\\\\' TO '\\n' PRODUCTIONS S = 'a' [ 'b' ] e.",
            "a \\\nb\n",
            "a·b·\n",
        ),
        (
            "TOKENS '(' PUSH(DEFAULT) ')' POP PRODUCTIONS S = { '(' | ')' }.",
            "())",
            "1:3: `)` closes nothing\n(·)·)",
        ),
        (
            "TOKENS '(' PUSH(DEFAULT) PRODUCTIONS S = { '(' }.",
            &deep,
            &format!("1:1001: nested too deeply: the depth limit is 1000\n{}(", "(·".repeat(999)),
        ),
    ];
    let sandbox = Sandbox::new();
    for (sections, input, expected) in cases {
        sandbox.write("g.atg", format!("COMPILER S {sections} END S."));
        let run = sandbox.cocors_on(&["parse", "g.atg", "-", "--format=json"], input);
        assert_eq!(outline(&run), expected, "{sections}");
    }
    sandbox.write("g.atg", "COMPILER S PRODUCTIONS S NOSKIP = [ '-' ] '1' '%'. END S.");
    for (input, place) in [("- 1%", ":1:3: error"), ("1 %", ":1:3: error")] {
        let message =
            sandbox.cocors_on(&["parse", "g.atg", "-", "--format=short"], input).failure(1);
        assert!(message.contains(place), "{message}");
    }
}

#[test]
fn a_fault_in_the_notation_is_named_at_its_place() {
    let cases = [
        ("TOKENS a PUSH(X) = 'a'.", "2:15: error: there is no mode `X`"),
        ("TOKENS a POP = 'a'.", "2:8: error: this token pops the last mode"),
        ("TOKENS a = 'a'. MODE X TOKENS 'x'", "2:22: warning: the tokens of `X` can never appear"),
        (
            "TOKENS a = 'a'. c SKIP PUSH(DEFAULT) = \"\".",
            "2:17: error: the token `c` can match the empty",
        ),
        ("TOKENS a = 'a'. c SKIP SET(DEFAULT) = \"\".", "2:17: error: this empty token leads back"),
        (
            "TOKENS a = 'a'. c SKIP POP = \"\". d SKIP POP = EOF.",
            "2:34: error: a mode can have only one",
        ),
        (
            "TOKENS a PUSH(DEFAULT) = 'a'. c SKIP POP = 'c'. c SKIP POP = EOF.",
            "2:49: error: an empty token cannot have a pattern too",
        ),
        ("TOKENS a SOFT = 'b' { 'a' }.", ""),
        (
            "TOKENS a SOFT = 'c' { 'a' }. c SOFT = 'c' { 'c' }. PRODUCTIONS T = a | c. ENTRY T.",
            "2:30: error: the tokens `a` and `c` cannot",
        ),
        ("TOKENS a SOFT = 'c' { 'a' }. c SOFT = 'c' { 'c' }. PRODUCTIONS T = a c. ENTRY T.", ""),
        ("TOKENS a = 'a'. c SKIP SOFT = 'c'.", "2:24: error: the parser never takes"),
        ("TOKENS a = 'a'. a = 'c'.", "2:17: error: `a` is declared twice"),
        (
            "PATTERNS p = p 'a' | 'c'. TOKENS a = p.",
            "2:10: error: the pattern `p` begins with itself",
        ),
        ("PATTERNS p = 'a' p. TOKENS a = p.", "2:28: error: the token `a` matches no text"),
        ("TOKENS a = x:'a' y:'c' y.", "2:18: error: a token has one capture"),
        (
            "TOKENS a = 'a'. INDENTATION n i d OUTSIDE 'b' 'b'.",
            "2:43: error: a token cannot both open and close",
        ),
    ];
    for (sections, expected) in cases {
        let grammar = format!("COMPILER S\n{sections}\nPRODUCTIONS S = a 'b'. END S.");
        let said = Sandbox::new().cocors_on(&["check", "-", "--format=short"], grammar).stderr;
        assert_eq!(said.lines().count(), usize::from(!expected.is_empty()), "{sections}: {said}");
        assert!(said.contains(expected), "{sections}: {said}");
    }
}

#[test]
fn a_hand_written_scanner_words_its_errors_and_resumes_the_generated_one() {
    let grammar = r#"
        COMPILER S
          /// Takes a quote and what follows up to the next as one token.
          struct Quotes<'src> { source: &'src str, at: usize, error: Option<String> }

          impl Scanner for Quotes<'_> {
              fn scan(&mut self) -> Token {
                  let end = Token::new(TokenKind::Eof, Span::default());
                  let mut token = tokens_from(self.source, self.at).next().unwrap_or(end);
                  if self.source[token.span.range()] == *"'" {
                      match self.source[token.span.end..].find('\'') {
                          Some(length) => token = Token::new(TokenKind::Quoted, Span::new(token.span.start, token.span.end + length + 1)),
                          None => self.error = Some("a lone quote".to_owned()),
                      }
                  }
                  self.at = token.span.end;
                  token
              }

              fn take_error(&mut self) -> Option<String> {
                  self.error.take()
              }
          }

          fn scanner(source: &str) -> impl Scanner + '_ {
              Quotes { source, at: 0, error: None }
          }
        TOKENS quoted
        PRODUCTIONS S = { ( 'a' | quoted ) (. print!("[{}]", self.text()); .) }.
        END S."#;
    let sandbox = Sandbox::new();
    sandbox.build("quotes", grammar, &[]);
    let run = sandbox.run("quotes", &["--format=short"], "a 'b ?' a ' a");
    assert_eq!(
        (&*run.stdout, &*run.stderr),
        ("[a]['b ?'][a][a]", "<stdin>:1:11: error: a lone quote\n")
    );
}
