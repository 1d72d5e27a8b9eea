//! The command line of `inger`.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};

use crate::backend::{AMD64, I386, Target};

const EXAMPLES: &str = "\
Examples:
  inger run hello.i                    compile a program and run it
  inger main.i stack.i util.c -o calc  link two modules and a C file
  inger -S hello.i -o -                show the assembly
  inger -m32 hello.i -o hello          compile for i386

Programs are assembled and linked by `cc`, or by the command in $CC.

Exit status: 0; 1 for errors in the program; 2 for a wrong call or an I/O failure.
`inger run` ends with the status of the program.";

/// Compiles Inger, a small C-like language, to x86-64 or i386.
#[derive(Parser)]
#[command(name = "inger", version, after_help = EXAMPLES, arg_required_else_help = true)]
#[command(
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    args_override_self = true
)]
#[command(disable_help_subcommand = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub options: Options,
    #[command(flatten)]
    pub products: Products,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a program and run it
    #[command(args_override_self = true, after_help = "Example:\n  inger run hello.i")]
    Run(Options),
    /// Print the script that completes this command in a shell
    #[command(after_help = "Example:\n  source <(inger completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Options {
    /// Inger modules (`-` is standard input), and .c, .s, .o, .a or .so files
    #[arg(required = true, value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Seek headers here too
    #[arg(short = 'I', value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub header_directories: Vec<PathBuf>,
    /// Link with this library
    #[arg(short = 'l', value_name = "NAME", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    pub libraries: Vec<String>,
    /// Seek libraries here too
    #[arg(short = 'L', value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub library_directories: Vec<PathBuf>,
    /// -O0 turns the optimiser off; the other levels are the same
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 1, value_parser = clap::value_parser!(u8).range(..=3))]
    pub level: u8,
    /// -m32 compiles for i386, -m64 for x86-64
    #[arg(short = 'm', value_name = "BITS", default_value = "64")]
    bits: Bits,
    /// How to print errors and warnings
    #[arg(long, default_value = "human")]
    pub format: Format,
    /// Fail if there is a warning
    #[arg(long)]
    pub deny_warnings: bool,
}

impl Options {
    pub fn target(&self) -> &'static Target {
        match self.bits {
            Bits::Narrow => &I386,
            Bits::Wide => &AMD64,
        }
    }
}

#[derive(Args, Default)]
#[command(next_help_heading = "Output")]
pub struct Products {
    /// Write to this file (`-` is standard output) [default: a.out, NAME.s or NAME.o]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// Stop at assembly
    #[arg(short = 'S', conflicts_with = "object")]
    pub assembly: bool,
    /// Stop at object files
    #[arg(short = 'c')]
    pub object: bool,
    /// Print the syntax tree
    #[arg(short, long)]
    pub ast: bool,
    /// Print the scopes, and the names in them
    #[arg(short, long)]
    pub symbols: bool,
    /// Print the intermediate form, as the back end gets it
    #[arg(long)]
    pub ir: bool,
}

impl Products {
    /// A call that asks for a listing gets a file only if it asks for that too.
    pub fn wants_files(&self) -> bool {
        self.output.is_some()
            || self.assembly
            || self.object
            || !(self.ast || self.symbols || self.ir)
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Bits {
    #[value(name = "32")]
    Narrow,
    #[value(name = "64")]
    Wide,
}

// Doc comments here would make `--help` take three lines for each option.
#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Human,
    Short,
}
