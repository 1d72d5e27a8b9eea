//! The examples under each `--help`, and `cocors completions`.

use std::process::ExitCode;

use clap::CommandFactory;
use clap_complete::Shell;

use super::arguments::Arguments;
use super::console::{self, Failure};

const GENERAL: &str = "\
Examples:
  cocors new demo                        start a cargo project
  cocors calc.atg                        write calc.rs beside the grammar
  cocors calc.atg --tree -o src/         write src/calc.rs, which builds a syntax tree
  cocors check calc.atg                  explain its errors and conflicts
  echo '1 + 2' | cocors run calc.atg -   compile the parser and try it

`-` is standard input. The status is 1 for errors in the input, and 2 for a wrong call or a file
that cannot be read or written.";

const EXAMPLES: &[(&str, &[&str])] = &[
    ("new", &["cocors new demo && cd demo && cargo test"]),
    (
        "import",
        &[
            "cocors import JSON.g4",
            "cocors import SqlParser.g4 SqlLexer.g4 --start statement -o sql.atg",
            "cocors import --from bnf exercise.txt -o -",
        ],
    ),
    (
        "check",
        &[
            "cocors check calc.atg",
            "cocors check calc.atg --rust",
            "cocors check calc.atg --deny-warnings --format json",
        ],
    ),
    ("explain", &["cocors explain", "cocors explain ll1-conflict"]),
    ("fix", &["cocors fix calc.atg", "cocors fix calc.atg --write"]),
    ("fmt", &["cocors fmt calc.atg", "cocors fmt --check calc.atg"]),
    ("report", &["cocors report calc.atg -o calc.html"]),
    ("sets", &["cocors sets calc.atg", "cocors sets calc.atg --format json"]),
    (
        "lr",
        &[
            "cocors lr calc.atg",
            "cocors lr calc.atg --items --table",
            "echo '1 + 2' | cocors lr calc.atg -",
        ],
    ),
    ("tokens", &["cocors tokens calc.atg input.txt", "echo '1 + 2' | cocors tokens calc.atg -"]),
    ("parse", &["cocors parse calc.atg input.txt", "echo '1 + 2' | cocors parse calc.atg -"]),
    ("run", &["cocors run calc.atg input.txt", "echo '1 + 2' | cocors run --tree calc.atg -"]),
    ("lsp", &["cocors lsp", "cocors lsp --grammar calc.atg"]),
    ("completions", &["source <(cocors completions bash)", "cocors completions fish | source"]),
];

/// The command line with its examples.
pub fn command() -> clap::Command {
    Arguments::command().after_help(GENERAL).mut_subcommands(|command| {
        let examples = EXAMPLES.iter().filter(|(name, _)| *name == command.get_name());
        let lines: String = examples.flat_map(|it| it.1).map(|it| format!("\n  {it}")).collect();
        command.after_help(format!("Examples:{lines}"))
    })
}

pub fn completions(shell: Shell) -> Result<ExitCode, Failure> {
    // clap_complete would panic on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command(), "cocors", &mut script);
    console::print(|out| out.write_all(&script)).map(|()| ExitCode::SUCCESS)
}
