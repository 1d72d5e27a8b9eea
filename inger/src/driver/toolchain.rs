//! Assembles and links through the system's C compiler, in a temporary folder, and puts its
//! failures into plain words.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use tempfile::TempDir;

use super::arguments::Options;
use super::failure::{self, Failure};
use super::program::Program;
use super::{libraries, output};
use crate::check::MOST_GLOBAL_BYTES;
use crate::diagnostic;

pub const NO_START: &str =
    "the program has no `start` function; mark one, as in `start main: void -> void { … }`";

/// How linkers say that a program does not fit its addresses.
const TOO_FAR: [&str; 5] = [
    "relocation truncated to fit: R_X86_64_PC32",
    "failed to convert GOTPCREL",
    "R_X86_64_PC32 out of range",
    "wraps around address space",
    "relocation overflow",
];

/// About as many bytes as short pointers reach. Beyond them the linker wraps around in silence.
const SHORT_ADDRESSES: u64 = 4_000_000_000;

pub struct Toolchain<'a> {
    options: &'a Options,
    /// The words of `$CC`.
    command: Vec<String>,
    folder: TempDir,
}

/// What the C compiler printed when it failed.
struct Refusal(String);

impl<'a> Toolchain<'a> {
    pub fn new(options: &'a Options) -> Result<Self, Failure> {
        let command = env::var("CC")
            .ok()
            .filter(|command| !command.trim().is_empty())
            .unwrap_or("cc".to_owned());
        let command = match Path::new(&command).is_file() {
            true => vec![command],
            false => command.split_whitespace().map(str::to_owned).collect(),
        };
        let folder = TempDir::with_prefix("inger-");
        let folder =
            folder.map_err(|error| Failure::io("make a folder in", &env::temp_dir(), &error))?;
        Ok(Toolchain { options, command, folder })
    }

    /// Puts a text into a temporary file.
    pub fn stage(&self, name: &str, text: &str) -> Result<PathBuf, Failure> {
        let path = self.folder.path().join(name);
        fs::write(&path, text).map_err(|error| Failure::io("write", &path, &error))?;
        Ok(path)
    }

    /// Takes one file as far as `flag` says: `-S` or `-c`.
    pub fn translate(&self, flag: &str, file: &Path) -> Result<PathBuf, Failure> {
        self.run(vec![flag.into(), operand(file)])?.map_err(|refusal| self.explain(&refusal))
    }

    pub fn link(
        &self,
        files: &[PathBuf],
        runtime: &Path,
        program: &Program,
    ) -> Result<PathBuf, Failure> {
        if self.options.target().pointer_size == 4
            && let Some(diagnostic) = program.excess_of_globals(SHORT_ADDRESSES)
        {
            output::report(&[diagnostic], &program.sources, self.options.format);
            return Err(Failure::Reported);
        }
        let mut arguments: Vec<_> = files.iter().map(|file| linked(file)).collect();
        for folder in libraries::folders(self.options) {
            arguments.extend([
                "-Xlinker".into(),
                "-rpath".into(),
                "-Xlinker".into(),
                folder.into(),
            ]);
        }
        arguments.extend(
            self.options.library_directories.iter().flat_map(|path| ["-L".into(), operand(path)]),
        );
        arguments.extend(self.options.libraries.iter().map(|name| format!("-l{name}").into()));
        // The runtime comes last, so that a library's own `printint` is found first.
        arguments.extend([operand(runtime), "-lm".into()]);
        arguments.extend(self.options.target().link_flags.iter().map(OsString::from));
        self.run(arguments)?.map_err(|refusal| {
            self.undefined(&refusal, program)
                .or_else(|| self.too_large(&refusal, program))
                .unwrap_or_else(|| self.explain(&refusal))
        })
    }

    /// Gives the file that the C compiler has made.
    fn run(&self, arguments: Vec<OsString>) -> Result<Result<PathBuf, Refusal>, Failure> {
        let product = self.folder.path().join("program");
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]).args(self.options.target().compile_flags);
        command.args(
            self.options.header_directories.iter().flat_map(|path| ["-I".into(), operand(path)]),
        );
        // Its messages are read below, so they must be in English.
        command.args(arguments).arg("-o").arg(&product).env("LC_ALL", "C").stdin(Stdio::null());
        let outcome = command.output().map_err(|error| {
            let (name, reason) = (&self.command[0], failure::reason(&error));
            Failure::Call(format!(
                "cannot run `{name}` to assemble and link: {reason}; install a C compiler such as gcc, or name one in $CC"
            ))
        })?;
        let messages = String::from_utf8_lossy(&outcome.stderr).into_owned();
        if !outcome.status.success() {
            return Ok(Err(Refusal(messages)));
        }
        output::complain(&messages);
        Ok(Ok(product))
    }

    /// Reports the symbols that the linker misses, if there are any.
    fn undefined(&self, refusal: &Refusal, program: &Program) -> Option<Failure> {
        let mut symbols: Vec<_> = refusal
            .after("undefined reference to ")
            .chain(refusal.after("undefined symbol: "))
            .collect();
        symbols.sort_unstable();
        symbols.dedup();
        let mut diagnostics = Vec::new();
        for &symbol in &symbols {
            match program.undefined(symbol) {
                Some(diagnostic) => diagnostics.push(diagnostic),
                None if symbol == "main" => output::report_error(NO_START),
                None => output::report_error(&format!(
                    "`{symbol}` is used, but no file or library defines it"
                )),
            }
        }
        diagnostic::tidy(&mut diagnostics, &program.sources);
        output::report(&diagnostics, &program.sources, self.options.format);
        (!symbols.is_empty()).then_some(Failure::Reported)
    }

    /// Reports globals that lie too far apart for the instructions that name them.
    fn too_large(&self, refusal: &Refusal, program: &Program) -> Option<Failure> {
        if !TOO_FAR.iter().any(|phrase| refusal.0.contains(phrase)) {
            return None;
        }
        let Some(diagnostic) = program.excess_of_globals(MOST_GLOBAL_BYTES) else {
            return Some(Failure::Program(format!(
                "the globals of the program are too large: the limit is {MOST_GLOBAL_BYTES} bytes"
            )));
        };
        output::report(&[diagnostic], &program.sources, self.options.format);
        Some(Failure::Reported)
    }

    fn explain(&self, refusal: &Refusal) -> Failure {
        let works = self.links_a_trivial_program();
        if !works && self.options.target().pointer_size == 4 {
            let message = "`-m32` needs the 32-bit C libraries, which are missing; on Debian, install `gcc-multilib`";
            return Failure::Call(message.to_owned());
        }
        if !works {
            output::complain(&refusal.0);
            return Failure::Call(format!(
                "`{}` cannot build even an empty C program",
                self.command[0]
            ));
        }
        if let Some(name) = refusal.after("cannot find -l").next() {
            return Failure::Call(format!(
                "cannot find the library `{name}`; give its folder with `-L`"
            ));
        }
        output::complain(&refusal.0);
        match refusal.after("multiple definition of ").next() {
            Some("main") => Failure::Program(
                "the program starts twice: it takes one `start` function or C's `main`".into(),
            ),
            Some(symbol) => Failure::Program(format!("`{symbol}` is defined twice")),
            None => Failure::Program(format!("`{}` failed", self.command[0])),
        }
    }

    fn links_a_trivial_program(&self) -> bool {
        let source = self.stage("trivial.c", "#include <errno.h>\nint main(void) { return 0; }\n");
        matches!(source.and_then(|source| self.run(vec![source.into()])), Ok(Ok(_)))
    }
}

impl Refusal {
    /// The name that follows each occurrence of a phrase.
    fn after(&self, phrase: &'static str) -> impl Iterator<Item = &str> {
        let rests = self.0.split(phrase).skip(1);
        rests
            .filter_map(|rest| rest.trim_start_matches(['`', '\'']).split(['\'', ':', '\n']).next())
    }
}

fn linked(file: &Path) -> OsString {
    if libraries::is_shared_library(file) { libraries::locate(file).into() } else { operand(file) }
}

/// A path that cannot be taken for an option, or for a file of options.
fn operand(path: &Path) -> OsString {
    let is_plain = !matches!(path.as_os_str().as_encoded_bytes(), [b'-' | b'@', ..]);
    if is_plain { path.into() } else { Path::new(".").join(path).into() }
}
