//! What each kind of diagnostic means, with a small grammar that has it and the same grammar cured.
//! `cocors explain` prints these, and docs/diagnostics.md is made of what it prints.

use super::Code;

struct Article {
    summary: &'static str,
    meaning: &'static str,
    /// The start symbol of the two grammars.
    name: &'static str,
    /// Their sections, after a line end; or else all their text, in another notation.
    faulty: &'static str,
    cure: &'static str,
    cured: &'static str,
}

/// One line for each code.
pub fn index() -> String {
    let line = |&code: &Code| {
        format!("{:<20}{:<9}{}\n", code.name(), code.severity().name(), article(code).summary)
    };
    Code::ALL.iter().map(line).collect()
}

/// A line with the code and its summary, then paragraphs, which are also Markdown.
pub fn explanation(code: Code) -> String {
    let Article { summary, meaning, name, faulty, cure, cured } = article(code);
    let grammar = |sections: &str| {
        let text = match sections.starts_with('\n') {
            true => format!("COMPILER {name}{sections}\nEND {name}."),
            false => sections.to_owned(),
        };
        text.lines().map(|line| format!("    {line}\n")).collect::<String>()
    };
    let (severity, code) = (code.severity().name(), code.name());
    let (faulty, cured) = (grammar(faulty), grammar(cured));
    format!("{severity}[{code}]: {summary}\n\n{meaning}\n\n{faulty}\n{cure}\n\n{cured}")
}

fn article(code: Code) -> Article {
    match code {
        Code::Syntax => Article {
            summary: "the file breaks the rules of the grammar notation",
            meaning: "\
Most often a definition lacks its full stop, or a bracket, a string or an action is not closed.
cocors reads on after such an error, so one run shows several.",
            name: "Pair",
            faulty: r#"
PRODUCTIONS
  Pair = Bit Bit
  Bit  = "0" | "1"."#,
            cure: "End each definition with a full stop:",
            cured: r#"
PRODUCTIONS
  Pair = Bit Bit.
  Bit  = "0" | "1"."#,
        },
        Code::Unsupported => Article {
            summary: "a construct that cocors does not have",
            meaning: "\
Some forks of Coco/R let a token inherit from another, as in `a : name = \"a\".` cocors reads that
as a soft keyword, so the heir must be one literal that the other token matches. `cocors import`
has this error for what another notation can say and Cocol cannot.",
            name: "Command",
            faulty: r#"
TOKENS
  name       = 'a'..'z' { 'a'..'z' }.
  get : name = "get" | "fetch".
PRODUCTIONS
  Command = get name."#,
            cure: "Declare a soft keyword for each text:",
            cured: r#"
TOKENS
  name         = 'a'..'z' { 'a'..'z' }.
  get   : name = "get".
  fetch : name = "fetch".
PRODUCTIONS
  Command = ( get | fetch ) name."#,
        },
        Code::OldDialect => Article {
            summary: "a literal is read as in the older dialect",
            meaning: "\
The older dialect has no escapes. A literal that makes no sense with escapes is read without them,
and this note tells where.",
            name: "Root",
            faulty: r#"
PRODUCTIONS
  Root = "C:" "\"."#,
            cure: "Nothing needs to change. In today's spelling a backslash is doubled:",
            cured: r#"
PRODUCTIONS
  Root = "C:" "\\"."#,
        },
        Code::IgnoredOption => Article {
            summary: "an option of Coco/R has no effect",
            meaning: "\
With `$checkEOF=false`, a parser of Coco/R stops after its start symbol. One of cocors reads its
whole input, and reports what is left over.",
            name: "Header",
            faulty: r#"
$checkEOF=false
PRODUCTIONS
  Header = "version" '1'."#,
            cure: "Say in the grammar that anything may follow:",
            cured: r#"
PRODUCTIONS
  Header = "version" '1' { ANY }."#,
        },
        Code::Include => Article {
            summary: "a file cannot be included",
            meaning: "\
The file that `INCLUDE` names is missing or unreadable, or it includes the file that includes it.
The path is relative to the including file.",
            name: "Flag",
            faulty: r#"
INCLUDE "missing.atg"
PRODUCTIONS
  Flag = "on" | "off"."#,
            cure: "Correct the path, or do without the file:",
            cured: r#"
PRODUCTIONS
  Flag = "on" | "off"."#,
        },
        Code::Undefined => Article {
            summary: "a name is not declared",
            meaning: "\
A production, token, character set or part of a tree is used and never declared. The name after
`COMPILER` counts as a use: it is the start symbol.",
            name: "Block",
            faulty: r#"
PRODUCTIONS
  Block     = "{" Statement { Statment } "}".
  Statement = "skip" ";"."#,
            cure: "Correct the spelling, or declare the name:",
            cured: r#"
PRODUCTIONS
  Block     = "{" Statement { Statement } "}".
  Statement = "skip" ";"."#,
        },
        Code::Duplicate => Article {
            summary: "a name is declared twice",
            meaning: "\
Tokens and productions share their names, and each is declared once. All the alternatives of a
production stand in its one definition.",
            name: "Flag",
            faulty: r#"
PRODUCTIONS
  Flag = "on".
  Flag = "off"."#,
            cure: "Join the definitions, or rename one:",
            cured: r#"
PRODUCTIONS
  Flag = "on" | "off"."#,
        },
        Code::Misuse => Article {
            summary: "a name or a construct stands where it has no meaning",
            meaning: "\
Examples are a range that runs backwards, a pragma in a production, `WEAK` before a production and
`RIGHT` on an alternative that is no operator. The message names the rule.",
            name: "Digit",
            faulty: r#"
CHARACTERS
  digits = '9'..'0'.
TOKENS
  digit = digits.
PRODUCTIONS
  Digit = digit."#,
            cure: "Here the lower bound must come first:",
            cured: r#"
CHARACTERS
  digits = '0'..'9'.
TOKENS
  digit = digits.
PRODUCTIONS
  Digit = digit."#,
        },
        Code::Attributes => Article {
            summary: "the attributes of a use do not fit the declaration",
            meaning: "\
A use has one attribute for each that is declared, in the same order: an expression for an input,
and `out place` or `let pattern` for an output.",
            name: "Pair",
            faulty: r#"
PRODUCTIONS
  Pair<out sum: u8> = Bit<out sum> Bit.
  Bit<out bit: u8>  = "0" (. bit = 0; .) | "1" (. bit = 1; .)."#,
            cure: "Take each output, or drop it with `let _`:",
            cured: r#"
PRODUCTIONS
  Pair<out sum: u8> = Bit<out sum> Bit<let low> (. sum += low; .).
  Bit<out bit: u8>  = "0" (. bit = 0; .) | "1" (. bit = 1; .)."#,
        },
        Code::RustSyntax => Article {
            summary: "an action, attribute or resolver is not Rust",
            meaning: "\
The syntax of host code is checked when a parser is generated; `cocors check` passes over it. Types
and names are left to rustc. For a grammar with actions in another language, `--no-actions` gives a
recogniser.",
            name: "One",
            faulty: r#"
PRODUCTIONS
  One<out n: u8> = "one" (. n := 1; .)."#,
            cure: "Write the code in Rust:",
            cured: r#"
PRODUCTIONS
  One<out n: u8> = "one" (. n = 1; .)."#,
        },
        Code::Template => Article {
            summary: "a template has the wrong arguments, or no end of instances",
            meaning: "\
A use needs one argument for each parameter. A template may use itself, but if it wraps a parameter
in something on the way, each instance needs a larger one.",
            name: "Nested",
            faulty: r#"
PRODUCTIONS
  Nested = Nest!("x").
  Nest!(X) = X | "(" Nest!("-" X) ")"."#,
            cure: "Pass the parameter on as it is:",
            cured: r#"
PRODUCTIONS
  Nested = Nest!("x").
  Nest!(X) = X | "(" "-" Nest!(X) ")"."#,
        },
        Code::EarlyExit => Article {
            summary: "an action would leave tokens unread",
            meaning: "\
A production has to read all of its tokens, also after an error. `?`, `return`, `break` and
`continue` are refused where they would skip some. In a closure or a loop of the action's own they
are fine.",
            name: "Byte",
            faulty: r#"
PRODUCTIONS
  Byte<out n: Option<u8>> = "300" (. n = Some(self.text().parse().ok()?); .) ";"."#,
            cure: "Report the `Err` at its token, and go on:",
            cured: r#"
PRODUCTIONS
  Byte<out n: Option<u8>> = "300" (. n = self.report(self.text().parse()); .) ";"."#,
        },
        Code::Rustc => Article {
            summary: "rustc has found an error in the grammar's Rust",
            meaning: "\
`cocors run` and `cocors check --rust` compile the parser, and show each of rustc's errors at its
place in the grammar. Here a path leaves the output unassigned.",
            name: "Bit",
            faulty: r#"
PRODUCTIONS
  Bit<out n: u8> = "zero" | "one" (. n = 1; .)."#,
            cure: "Mend the code as in any Rust program:",
            cured: r#"
PRODUCTIONS
  Bit<out n: u8> = "zero" (. n = 0; .) | "one" (. n = 1; .)."#,
        },
        Code::Limit => Article {
            summary: "the grammar is beyond a limit of cocors",
            meaning: "\
Whatever could take hours or gigabytes has a limit, which the message states. This token is known
only by the 19th character from its end, so its automaton would need half a million states.",
            name: "Word",
            faulty: r#"
CHARACTERS
  b = "01".
TOKENS
  word = { b } '1' b b b b b b b b b b b b b b b b b b.
PRODUCTIONS
  Word = word."#,
            cure: "Let the token match more, and check the rest in an action:",
            cured: r#"
CHARACTERS
  b = "01".
TOKENS
  word = b { b }.
PRODUCTIONS
  Word = word."#,
        },
        Code::OtherNotation => Article {
            summary: "the grammar is in another notation",
            meaning: "\
The file is a grammar for ANTLR, yacc or Bison, or is in one of the textbooks' notations. Only
`cocors import` reads those.",
            name: "list",
            faulty: r#"list = "a" { "," "a" } ."#,
            cure: "Import it once, and go on with the result:",
            cured: r#"
IGNORE "\t\r\n"
PRODUCTIONS
  list = 'a' { ',' 'a' }."#,
        },
        Code::NotImported => Article {
            summary: "a part of an imported grammar is left to its author",
            meaning: "\
`cocors import` has written the grammar, but without something that the original has: host code,
which stays as a comment, the pattern of a token, or a rule that cannot work.",
            name: "",
            faulty: "\
grammar Count;
count : ( 'x' { total++; } )* ;",
            cure: "Complete the imported grammar, or change the original and import it again:",
            cured: "\
grammar Count;
count : ( marks += 'x' )* ;",
        },
        Code::TokenClash => Article {
            summary: "two tokens match the same text",
            meaning: "\
The longest match wins, and a literal beats a token class. Between two classes nothing decides, so
the message shows a text that both match.",
            name: "Number",
            faulty: r#"
CHARACTERS
  digit = '0'..'9'.
TOKENS
  integer = digit { digit }.
  real    = digit { digit } [ '.' { digit } ].
PRODUCTIONS
  Number = integer | real."#,
            cure: "Take the shared texts out of one of them:",
            cured: r#"
CHARACTERS
  digit = '0'..'9'.
TOKENS
  integer = digit { digit }.
  real    = digit { digit } '.' { digit }.
PRODUCTIONS
  Number = integer | real."#,
        },
        Code::EmptyToken => Article {
            summary: "a token can be empty, or matches no text",
            meaning: "The scanner would find an empty token everywhere, and never move on.",
            name: "Line",
            faulty: r#"
TOKENS
  dashes = { '-' }.
PRODUCTIONS
  Line = dashes ">"."#,
            cure: "Let the token take at least one character, and make its use optional:",
            cured: r#"
TOKENS
  dashes = '-' { '-' }.
PRODUCTIONS
  Line = [ dashes ] ">"."#,
        },
        Code::HiddenToken => Article {
            summary: "a token or a comment can never appear",
            meaning: "\
Each of its texts begins with an ignored character, opens a comment, or is scanned as another
token.",
            name: "Lines",
            faulty: r#"
TOKENS
  newline = '\n'.
IGNORE '\t' + '\n'
PRODUCTIONS
  Lines = { "go" newline }."#,
            cure: "Take away what hides it:",
            cured: r#"
TOKENS
  newline = '\n'.
IGNORE '\t'
PRODUCTIONS
  Lines = { "go" newline }."#,
        },
        Code::InventedText => Article {
            summary: "a token has no fit text for a repair to invent",
            meaning: "\
A parser that repairs an error may invent a token, and actions then see its text. So the text after
`INVENT` must scan as that token, and a token that Rust code finishes must declare one.",
            name: "Use",
            faulty: r#"
CHARACTERS
  letter = 'a'..'z'.
TOKENS
  name INVENT "?" = letter { letter }.
PRODUCTIONS
  Use = "use" name."#,
            cure: "Give a text that the token matches and that is no keyword:",
            cured: r#"
CHARACTERS
  letter = 'a'..'z'.
TOKENS
  name INVENT "missing" = letter { letter }.
PRODUCTIONS
  Use = "use" name."#,
        },
        Code::CommentOverlap => Article {
            summary: "a comment and a token begin alike",
            meaning: "\
A comment's opener beats every token but a longer one that spells the opener out. So `rem` takes
the start of the name `remainder`, and the token `//=` takes the start of a `//` comment.",
            name: "Names",
            faulty: r#"
TOKENS
  name = 'a'..'z' { 'a'..'z' }.
COMMENTS FROM "rem" TO '\n'
PRODUCTIONS
  Names = { name }."#,
            cure: "A token marked `SKIP` is dropped as a comment is, and wins only as the longest match:",
            cured: r#"
TOKENS
  name        = 'a'..'z' { 'a'..'z' }.
  remark SKIP = "rem " { ANY }? '\n'.
PRODUCTIONS
  Names = { name }."#,
        },
        Code::CommentLineEnd => Article {
            summary: "the line end of a comment counts as a token",
            meaning: "\
A line end in a comment counts as the token that matches it, where the parser can take that token.
Only a comment that opens with a backslash continues its line.",
            name: "Lines",
            faulty: r#"
TOKENS
  eol = '\n'.
COMMENTS FROM "..." TO '\n'
PRODUCTIONS
  Lines = { { "word" } eol }."#,
            cure: "A line end in a token marked `SKIP` never counts:",
            cured: r#"
TOKENS
  eol            = '\n'.
  continued SKIP = "..." { ANY }? '\n'.
PRODUCTIONS
  Lines = { { "word" } eol }."#,
        },
        Code::JoinedClosers => Article {
            summary: "two closing brackets in a row spell another token",
            meaning: "\
The scanner takes the longest match, so `list<list<int>>` ends in one `>>` and does not parse.",
            name: "Shift",
            faulty: r#"
PRODUCTIONS
  Shift = Type '=' '1' ">>" '1'.
  Type  = "int" | "list" '<' Type '>'."#,
            cure: "A `SOFT` token is scanned only where the parser can take it:",
            cured: r#"
TOKENS
  ">>" SOFT
PRODUCTIONS
  Shift = Type '=' '1' ">>" '1'.
  Type  = "int" | "list" '<' Type '>'."#,
        },
        Code::Unproductive => Article {
            summary: "a production never ends",
            meaning: "\
Each of its alternatives needs the production itself, or another that never ends, so no input
matches it. The same holds for a sort of trees without a leaf.",
            name: "List",
            faulty: r#"
PRODUCTIONS
  List = "item" "," List."#,
            cure: "Give the recursion a way out:",
            cured: r#"
PRODUCTIONS
  List = "item" [ "," List ]."#,
        },
        Code::LeftRecursion => Article {
            summary: "a production can begin with itself, and not directly",
            meaning: "\
An alternative whose very first item is its own production becomes a loop. Any other left recursion
would never read a token: through other productions, in brackets, or after an action, a resolver or
an optional part. The message shows the cycle.",
            name: "Expr",
            faulty: r#"
PRODUCTIONS
  Expr = Sum | "1".
  Sum  = Expr "+" "1"."#,
            cure: "Make the recursion direct. `cocors fix` can often do that:",
            cured: r#"
PRODUCTIONS
  Expr = Expr "+" "1" | "1"."#,
        },
        Code::Unreachable => Article {
            summary: "no entry symbol leads to a production",
            meaning: "No input can make the parser call it.",
            name: "Program",
            faulty: r#"
PRODUCTIONS
  Program = { "skip" }.
  Block   = "{" Program "}"."#,
            cure: "Use it, delete it, or name it after `ENTRY` to get a function that parses it:",
            cured: r#"
PRODUCTIONS
  Program = { "skip" | Block }.
  Block   = "{" Program "}"."#,
        },
        Code::Conflict => Article {
            summary: "the next token does not decide a choice",
            meaning: "\
Two alternatives can go on with the same token, or a token can both begin an option or a loop and
come after it. The parser then takes the earlier alternative, or enters the option or loop, and may
reject input that the grammar allows. The report shows such input, and what to write instead.
Where the parser looks ahead as far as it must, only a conflict that is shown to be an ambiguity is
reported. One that is left only where a flag holds is a note.",
            name: "Statement",
            faulty: r#"
PRODUCTIONS
  Statement = "x" "=" "1" | "x" "(" ")"."#,
            cure: "\
Write what the choices share once. Or begin the first choice with `LOOKAHEAD(k)` or
`LOOKAHEAD(ANY)`, with a resolver `IF(…)`, or with `PREFER` if it is meant to win:",
            cured: r#"
PRODUCTIONS
  Statement = "x" ( "=" "1" | "(" ")" )."#,
        },
        Code::LrConflict => Article {
            summary: "a cell of an LR table holds two actions",
            meaning: "\
Only `cocors lr` reports it. With the next token in view, a bottom-up parser could both shift and
reduce, or reduce by two rules. It is a note where the canonical LR(1) table is free of it.",
            name: "E",
            faulty: r#"
PRODUCTIONS
  E = E "-" E | "n"."#,
            cure: "Let the rules say how operators group, which `cocors lr` does not take from their order:",
            cured: r#"
PRODUCTIONS
  E = E "-" "n" | "n"."#,
        },
        Code::NullableBody => Article {
            summary: "the body of an option or a loop can be empty",
            meaning: "\
Empty input could then enter the brackets or pass them by. The parser enters them only on a token
that the body can begin with, so an action on the empty way does not run for empty input.",
            name: "Line",
            faulty: r#"
PRODUCTIONS
  Line  = [ Flags ] "run".
  Flags = { "-v" }."#,
            cure: "Drop the brackets, or make the body take at least one token:",
            cured: r#"
PRODUCTIONS
  Line  = Flags "run".
  Flags = { "-v" }."#,
        },
        Code::MisplacedResolver => Article {
            summary: "an `IF`, `LOOKAHEAD` or `PREFER` settles no conflict",
            meaning: "\
It begins no choice, or the next token decides without it, or an earlier alternative has taken its
tokens already.",
            name: "Statement",
            faulty: r#"
PRODUCTIONS
  Statement = "x" "=" "1" | LOOKAHEAD(2) "x" "(" ")"."#,
            cure: "Put it on the first of the alternatives that conflict, or delete it:",
            cured: r#"
PRODUCTIONS
  Statement = LOOKAHEAD(2) "x" "=" "1" | "x" "(" ")"."#,
        },
        Code::ShortLookahead => Article {
            summary: "a `LOOKAHEAD(k)` sees too few tokens",
            meaning: "\
A later choice can go on with the same k tokens, which the message shows. On those the parser always
takes the choice with the `LOOKAHEAD`.",
            name: "Statement",
            faulty: r#"
PRODUCTIONS
  Statement = LOOKAHEAD(2) "x" ":" "int" | "x" ":" "goto"."#,
            cure: "Write the k that the message gives. Where none is enough, rewrite the choices:",
            cured: r#"
PRODUCTIONS
  Statement = LOOKAHEAD(3) "x" ":" "int" | "x" ":" "goto"."#,
        },
        Code::AssumedResolver => Article {
            summary: "`cocors parse` failed after it took an `IF` to be true",
            meaning: "It runs no Rust, so the input, here `one`, may be right all the same.",
            name: "Word",
            faulty: r#"
PRODUCTIONS
  Word = IF(self.peek(1).kind == TokenKind::Colon) "one" ":" | "one"."#,
            cure: "Use `cocors run`, or say in the grammar what decides:",
            cured: r#"
PRODUCTIONS
  Word = LOOKAHEAD(ANY) "one" ":" | "one"."#,
        },
        Code::EmptyAny => Article {
            summary: "an `ANY` matches no token",
            meaning: "\
`ANY` matches each token that nothing else in its production could take in its place. Of two that
compete, the later one gets the tokens.",
            name: "Skip",
            faulty: r#"
PRODUCTIONS
  Skip = { ANY } ANY ";"."#,
            cure: "Put the `ANY`s where they do not compete:",
            cured: r#"
PRODUCTIONS
  Skip = ANY { ANY } ";"."#,
        },
        Code::UncoveredTree => Article {
            summary: "the tree rules cannot cover some tree",
            meaning: "\
The message shows a smallest tree for which no code could be generated. Rules with a guard or a
pattern for the payload do not count, since their conditions may fail.",
            name: "Code",
            faulty: r#"
PRODUCTIONS
  Code = "x".
TREE Tree
  Int = Const | Add(Int, Int).
RULES Machine
  reg = Const | Add(reg, Const)."#,
            cure: "Give each operator one rule that takes any operands:",
            cured: r#"
PRODUCTIONS
  Code = "x".
TREE Tree
  Int = Const | Add(Int, Int).
RULES Machine
  reg = Const | Add(reg, Const) | Add(reg, reg) COST 1."#,
        },
        Code::ChainCycle => Article {
            summary: "chain rules form a cycle that costs nothing",
            meaning: "A cheapest cover could go round such a cycle any number of times.",
            name: "Code",
            faulty: r#"
PRODUCTIONS
  Code = "x".
TREE Tree
  Int = Var | Negate(Int) | Push(Int).
RULES Machine
  reg = mem | Negate(reg) | Push(mem).
  mem = reg | Var."#,
            cure: "Give a rule of the cycle a cost:",
            cured: r#"
PRODUCTIONS
  Code = "x".
TREE Tree
  Int = Var | Negate(Int) | Push(Int).
RULES Machine
  reg = mem COST 1 | Negate(reg) | Push(mem).
  mem = reg COST 1 | Var."#,
        },
        Code::UselessRule => Article {
            summary: "a tree rule is part of no cheapest cover",
            meaning: "No entry leads to it, or rules without a condition always beat it.",
            name: "Code",
            faulty: r#"
PRODUCTIONS
  Code = "x".
TREE Tree
  Int = Const | Add(Int, Int).
RULES Machine
  reg = Const COST 1 | Add(reg, reg) COST 1 | Add(reg, Const) COST 3."#,
            cure: "Correct its cost, or delete it:",
            cured: r#"
PRODUCTIONS
  Code = "x".
TREE Tree
  Int = Const | Add(Int, Int).
RULES Machine
  reg = Const COST 1 | Add(reg, reg) COST 1 | Add(reg, Const) COST 1."#,
        },
    }
}
