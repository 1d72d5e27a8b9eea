//! The command line, as clap reads it.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::emit::Options;

use crate::diagnostic::Code;

const EXAMPLES: &str = "\
Examples:
  cocors calc.atg                     write calc.rs beside the grammar
  cocors check calc.atg               explain its errors and conflicts
  echo '1 + 2' | cocors parse calc.atg -
                                      print the tree, with no rustc

`-` is standard input. The status is 1 for errors in the input, and 2 for a wrong call or a file
that cannot be read or written.";

/// Generates a scanner, a parser and a code generator in Rust from an attributed grammar
#[derive(Parser)]
#[command(name = "cocors", bin_name = "cocors", version, after_help = EXAMPLES)]
#[command(arg_required_else_help = true, subcommand_negates_reqs = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub generate: Generate,
    /// How to print diagnostics and results
    #[arg(long, global = true, value_enum, default_value_t)]
    pub format: Format,
    /// Exit with status 1 if there is a warning
    #[arg(long, global = true)]
    pub deny_warnings: bool,
}

#[derive(Args)]
pub struct Generate {
    /// The grammar to generate Rust from
    #[arg(required = true, value_name = "G.atg")]
    pub grammar: Option<PathBuf>,
    /// Where to write G.rs, or `-` to print it [default: beside the grammar]
    #[arg(short, long, value_name = "FILE or DIR")]
    pub output: Option<PathBuf>,
    /// Add a `main` that parses a file and prints the result
    #[arg(long)]
    pub main: bool,
    #[command(flatten)]
    pub flags: Flags,
}

#[derive(Args)]
pub struct Run {
    /// The grammar
    #[arg(value_name = "G.atg")]
    pub grammar: PathBuf,
    /// The file to parse, or `-` for standard input
    pub input: PathBuf,
    #[command(flatten)]
    pub flags: Flags,
}

// What shapes the generated code.
#[derive(Args)]
pub struct Flags {
    /// Leave out all host code, which gives a recogniser; resolvers count as true
    #[arg(long)]
    pub no_actions: bool,
    /// Build a lossless syntax tree, which needs no actions
    #[arg(long)]
    pub tree: bool,
    /// Write no `unsafe`: the scanner does without SSE2
    #[arg(long)]
    pub safe: bool,
}

impl Flags {
    pub fn options(&self) -> Options {
        Options {
            drops_actions: self.no_actions,
            is_safe: self.safe,
            has_tree: self.tree,
            ..Options::default()
        }
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Report errors and conflicts, whatever language the actions are in
    Check {
        #[arg(value_name = "G.atg")]
        grammar: PathBuf,
    },
    /// Explain a kind of diagnostic with an example and its cure, or list all kinds
    Explain {
        /// The name in a diagnostic's square brackets, such as `ll1-conflict`
        #[arg(value_parser = PossibleValuesParser::new(Code::ALL.iter().map(|code| code.name())))]
        #[arg(hide_possible_values = true)]
        code: Option<String>,
    },
    /// Print nullable, FIRST and FOLLOW of each production
    Sets {
        #[arg(value_name = "G.atg")]
        grammar: PathBuf,
    },
    /// Print the tokens of an input
    Tokens {
        #[arg(value_name = "G.atg")]
        grammar: PathBuf,
        input: PathBuf,
    },
    /// Print the tree of an input, with no rustc and no actions
    Parse {
        #[arg(value_name = "G.atg")]
        grammar: PathBuf,
        input: PathBuf,
    },
    /// Generate a parser with a `main`, compile it and run it on an input
    Run(Run),
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Annotated source
    #[default]
    Human,
    /// One line for each diagnostic
    Short,
    /// One object on standard output
    Json,
}
