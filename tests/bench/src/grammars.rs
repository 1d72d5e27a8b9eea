//! Grammars of a given size, shaped like those of programming languages, that Coco/R reads too.

use std::fmt::Write;

/// The productions and tokens that `CORE` has.
const CORE_SIZE: (usize, usize) = (12, 30);

const LEXICON: &str = r#"
CHARACTERS
  letter = LETTERS + '_'.
  digit  = '0'..'9'.
  plain  = ANY - '"' - '\\' - '\r' - '\n'.
TOKENS
  name   = letter { FOLLOWERS }.
  number = digit { digit } [ '.' digit { digit } ] [ 'e' [ '+' | '-' ] digit { digit } ].
  string = '"' { plain | '\\' ( plain | '"' | '\\' ) } '"'.
COMMENTS FROM "/*" TO "*/" NESTED
COMMENTS FROM "//" TO '\n'
IGNORE '\t' + '\r' + '\n'
"#;

const CORE: &str = r#"
  Large       = { Statement }.
  Block       = '{' { Statement } '}'.
  Expression  = Conjunction { "||" Conjunction }.
  Conjunction = Comparison { "&&" Comparison }.
  Comparison  = Sum [ ( "==" | "!=" | '<' | "<=" | '>' | ">=" ) Sum ].
  Sum         = Product { ( '+' | '-' ) Product }.
  Product     = Factor { ( '*' | '/' | '%' ) Factor }.
  Factor      = ( '-' | '!' ) Factor | number | string | Path | '(' Expression ')'.
  Path        = name { '.' name | '[' Expression ']' | Arguments }.
  Arguments   = '(' [ Expression { ',' Expression } ] ')'.
  Type        = name [ '<' Type { ',' Type } '>' ] | '[' Type ']' | "->" Type.
"#;

/// What follows the keyword of a statement. `@` is a clause, and `#` a keyword.
const STATEMENTS: [&str; 4] = [
    "name [ ':' Type ] @ ';'",
    "'(' Expression ')' Block { # @ ';' }",
    "name '{' { @ ';' } '}'",
    "[ # ] '=' @ { ';' # Path } ':' Block",
];

const CLAUSES: [&str; 3] = [
    "# Expression | '=' Path [ Block ]",
    "# name { ',' name } | '(' Type ')' [ # string ]",
    "'[' { # Type ';' } ']' | number [ \"->\" Path ]",
];

/// Conflicts that one more token settles, that none does, and that are ambiguities.
const CONFLICTS: [&str; 5] = [
    "# ( name '=' Expression | name Arguments ) ';'",
    "# '(' Expression ')' Statement [ ':' Statement ]",
    "# '[' Path { ',' Path } [ ',' ] ']'",
    "# ( Type name | Path '=' Expression ) ';'",
    "# [ name ':' ] Expression ';'",
];

#[derive(Clone, Copy)]
pub struct Shape {
    pub productions: usize,
    pub tokens: usize,
    /// Each is in a production of its own.
    pub conflicts: usize,
    /// Whether names are Unicode identifiers, which Coco/R cannot spell.
    pub is_unicode: bool,
}

impl Shape {
    pub const PLAIN: Shape =
        Shape { productions: 200, tokens: 150, conflicts: 0, is_unicode: false };

    /// Every keyword starts a statement. The productions that are left over are clauses of those.
    pub fn grammar(self) -> String {
        let statements = self.tokens - CORE_SIZE.1;
        let clauses = self.productions - CORE_SIZE.0 - statements;
        let (letters, followers) = match self.is_unicode {
            true => (r"\p{XID_Start}", "letter | follower"),
            false => ("'a'..'z' + 'A'..'Z'", "letter | digit"),
        };
        let mut lexicon = LEXICON.replace("LETTERS", letters).replace("FOLLOWERS", followers);
        if self.is_unicode {
            lexicon = lexicon.replace("TOKENS", "  follower = \\p{XID_Continue}.\nTOKENS");
        }
        let mut text = format!("COMPILER Large\n{lexicon}PRODUCTIONS{CORE}  Statement = Block");
        (0..statements).for_each(|index| write!(text, "\n    | Statement{index}").unwrap());
        text += ".\n";

        // The first keyword starts no statement, so a loop at the end of one can start with it.
        let inner = keyword(0);
        for index in 0..statements {
            let clause = format!("Clause{}", index % clauses);
            let body = match statements - index <= self.conflicts {
                true => CONFLICTS[index % CONFLICTS.len()].replace('#', &keyword(index)),
                false if index == 0 => format!("'?' {inner} {clause} ';'"),
                false => format!("{} {}", keyword(index), STATEMENTS[index % STATEMENTS.len()]),
            };
            let body = body.replace('@', &clause).replace('#', &inner);
            writeln!(text, "  Statement{index} = {body}.").unwrap();
        }
        for index in 0..clauses {
            let body = CLAUSES[index % CLAUSES.len()].replace('#', &keyword(1 + index));
            writeln!(text, "  Clause{index} = {body}.").unwrap();
        }
        text + "END Large.\n"
    }
}

/// A word of two to eight letters, another for each index.
fn keyword(index: usize) -> String {
    const STEMS: [&str; 13] =
        ["a", "be", "con", "de", "ex", "for", "glob", "im", "lo", "mod", "proc", "re", "st"];
    const ENDINGS: [&str; 13] =
        ["l", "gin", "st", "f", "tern", "ach", "al", "port", "op", "ule", "ed", "turn", "ruct"];
    let word = [STEMS[index % 13], ENDINGS[index / 13 % 13]].concat();
    match index / (13 * 13) {
        0 => format!("\"{word}\""),
        round => format!("\"{word}{round}\""),
    }
}
