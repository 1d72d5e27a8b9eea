//! The command line, as clap reads it.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand, ValueEnum};

use super::import::command::Import;
use super::lr::command::Lr;
use crate::diagnostic::Code;
use crate::emit::Options;

/// Generates a scanner, a parser and a code generator in Rust from an attributed grammar
#[derive(Parser)]
#[command(name = "cocors", bin_name = "cocors", version)]
#[command(override_usage = "cocors [OPTIONS] <G.atg>\n       cocors [OPTIONS] <COMMAND>")]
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
    /// Need only `core` and `alloc`; the crate has to say `extern crate alloc`
    #[arg(long, conflicts_with = "main")]
    pub no_std: bool,
    #[command(flatten)]
    pub flags: Flags,
}

#[derive(Args)]
pub struct New {
    /// The project's folder, which gives the package its name. No file in it is overwritten
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
    /// The source of cocors for the project to depend on [default: where this cocors was built]
    #[arg(long, value_name = "DIR")]
    pub cocors: Option<PathBuf>,
}

#[derive(Args)]
pub struct Run {
    /// The grammar
    #[arg(value_name = "G.atg")]
    pub grammar: PathBuf,
    /// The file to read, or `-` for standard input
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
    /// Create a cargo project with a small grammar, a `main` and tests
    New(New),
    /// Write a grammar in Cocol from one for ANTLR, yacc or Bison, or from a textbook's
    Import(Import),
    /// Report errors and conflicts, whatever language the actions are in
    Check {
        /// The grammar
        #[arg(value_name = "G.atg")]
        grammar: PathBuf,
        /// Also show what rustc finds in the grammar's Rust, by `cargo check` if a project builds it
        #[arg(long)]
        rust: bool,
    },
    /// Explain a kind of diagnostic with an example and its cure, or list all kinds
    Explain {
        /// The name in a diagnostic's square brackets, such as `ll1-conflict`
        #[arg(value_parser = PossibleValuesParser::new(Code::ALL.iter().map(|code| code.name())))]
        #[arg(hide_possible_values = true)]
        code: Option<String>,
    },
    /// Print a diff that removes conflicts and left recursion, and keeps the language
    Fix {
        #[arg(value_name = "G.atg")]
        grammar: PathBuf,
        /// Apply it to the grammar's files
        #[arg(long)]
        write: bool,
    },
    /// Lay grammars out, with syntax on the left and actions in a column
    Fmt {
        /// The files to change in place, or `-` to print standard input laid out
        #[arg(required = true, value_name = "G.atg")]
        grammars: Vec<PathBuf>,
        /// Write nothing, and exit with status 1 if a file would change
        #[arg(long)]
        check: bool,
    },
    /// Write an HTML page with diagrams, conflicts, sets, the LL(1) table and the tokens
    Report {
        #[arg(value_name = "G.atg")]
        grammar: PathBuf,
        /// Where to write G.html, or `-` to print it [default: beside the grammar]
        #[arg(short, long, value_name = "FILE or DIR")]
        output: Option<PathBuf>,
    },
    /// Print nullable, FIRST and FOLLOW of each production
    Sets {
        /// The grammar
        #[arg(value_name = "G.atg")]
        grammar: PathBuf,
    },
    /// Tell whether the grammar is SLR(1), LALR(1) or LR(1), or run its LR table on an input
    Lr(Lr),
    /// Print the tokens of an input
    Tokens {
        /// The grammar
        #[arg(value_name = "G.atg")]
        grammar: PathBuf,
        /// The file to read, or `-` for standard input
        input: PathBuf,
    },
    /// Print the tree of an input, with no rustc and no actions
    Parse {
        /// The grammar
        #[arg(value_name = "G.atg")]
        grammar: PathBuf,
        /// The file to read, or `-` for standard input
        input: PathBuf,
        /// In place of the tree, list the choices that looked ahead, the costliest first
        #[arg(long)]
        profile: bool,
    },
    /// Generate a parser with a `main`, compile it and run it on an input
    ///
    /// The program is kept in the user's cache folder, so that a second run starts at once.
    /// `RUSTC` names another compiler than `rustc`.
    Run(Run),
    /// Serve an editor as a language server, on standard input and output
    Lsp {
        /// Serve the language of this grammar, in place of `.atg` files
        #[arg(long, value_name = "G.atg")]
        grammar: Option<PathBuf>,
        /// Some editors pass this to every server
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a script that completes cocors's arguments in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Annotated source
    #[default]
    Human,
    /// One line for each diagnostic
    Short,
    /// The whole source with line numbers, and each diagnostic under its line
    Listing,
    /// One object on standard output
    Json,
}
