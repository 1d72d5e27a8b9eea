//! The library's face: generating a parser from a build script.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::check::{check, on_large_stack};
use crate::diagnostic::{Severity, render};
use crate::emit::{self, Options};
use crate::files;
use crate::runtime::decode::decode;

/// Generates `$OUT_DIR/NAME.rs` from the grammar `NAME.atg`, for a build script.
///
/// It tells cargo when to run the script again, and passes warnings on. On an error it prints the
/// diagnostics and fails the build. [`Builder`] has the options.
///
/// ```no_run
/// cocors::build("calc.atg");
/// ```
pub fn build(grammar: impl AsRef<Path>) {
    Builder::new(grammar).build();
}

/// Generates a parser with options.
///
/// ```no_run
/// cocors::Builder::new("calc.atg").safe(true).deny_warnings(true).build();
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    grammar: PathBuf,
    output: Option<PathBuf>,
    options: Options,
    denies_warnings: bool,
}

/// Why no parser was generated. It displays as the diagnostics with their source.
pub struct Error(String);

/// A parser's source code, and what was said of its grammar.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generated {
    /// One Rust file.
    pub code: String,
    /// One line each, as `FILE:LINE:COLUMN: warning: text`.
    pub warnings: Vec<String>,
    /// The grammar, and the files that it includes.
    pub files: Vec<PathBuf>,
}

impl Builder {
    /// For the grammar at this path. A build script runs in its package's folder.
    pub fn new(grammar: impl AsRef<Path>) -> Builder {
        Builder {
            grammar: grammar.as_ref().to_owned(),
            output: None,
            options: Options::default(),
            denies_warnings: false,
        }
    }

    /// The file that [`build`](Builder::build) writes. A relative path starts at `$OUT_DIR`.
    /// Of two grammars with one file name, one needs it.
    pub fn output(mut self, path: impl AsRef<Path>) -> Builder {
        self.output = Some(path.as_ref().to_owned());
        self
    }

    /// Whether to do without `unsafe`, and so without the SSE2 scanner.
    pub fn safe(mut self, is_safe: bool) -> Builder {
        self.options.is_safe = is_safe;
        self
    }

    /// Whether to keep the grammar's Rust code, as is the default. Without it the parser is a
    /// recogniser whose resolvers count as true.
    pub fn actions(mut self, has_actions: bool) -> Builder {
        self.options.drops_actions = !has_actions;
        self
    }

    /// Whether the parser builds a lossless syntax tree. `parse` then gives a `syntax::Tree`, or
    /// `(outputs, tree)` if the start symbol has outputs.
    pub fn tree(mut self, has_tree: bool) -> Builder {
        self.options.has_tree = has_tree;
        self
    }

    /// Whether the code needs only `core` and `alloc`. The crate has to say `extern crate alloc`.
    /// It cannot go with [`main`](Builder::main).
    pub fn no_std(mut self, lacks_std: bool) -> Builder {
        self.options.lacks_std = lacks_std;
        self
    }

    /// Whether to add a `main` that parses a file and prints the result.
    pub fn main(mut self, has_main: bool) -> Builder {
        self.options.has_main = has_main;
        self
    }

    /// Whether a warning, such as a conflict, is an error.
    pub fn deny_warnings(mut self, denies_warnings: bool) -> Builder {
        self.denies_warnings = denies_warnings;
        self
    }

    /// Does what [`build`] does, with these options.
    pub fn build(self) {
        if let Err(error) = self.try_build() {
            eprintln!("{error}");
            std::process::exit(1);
        }
    }

    /// Gives the code, and neither writes nor prints anything.
    ///
    /// # Errors
    ///
    /// If the grammar cannot be read or has errors, or two options do not go together.
    pub fn generate(&self) -> Result<Generated, Error> {
        if self.options.has_main && self.options.lacks_std {
            return Err(Error("error: `main` needs std, so it cannot go with `no_std`".to_owned()));
        }
        let bytes = std::fs::read(&self.grammar)
            .map_err(|error| Error::io("read", &self.grammar, &error))?;
        on_large_stack(|| {
            let mut checked = check(&self.grammar, &decode(&bytes));
            let code = emit::generate(&mut checked, self.options);
            let (sources, diagnostics) = (&checked.sources, &checked.diagnostics);
            let warnings = diagnostics.iter().filter(|it| it.severity == Severity::Warning);
            let warnings: Vec<String> = warnings.map(|it| render::short(it, sources)).collect();
            let Some(code) = code.filter(|_| warnings.is_empty() || !self.denies_warnings) else {
                let shown = diagnostics.iter().map(|it| render::annotated(it, sources, false));
                return Err(Error(shown.collect::<Vec<_>>().join("\n")));
            };
            let files = sources.files().iter().map(|file| file.path.clone()).collect();
            Ok(Generated { code, warnings, files })
        })
    }

    fn try_build(&self) -> Result<(), Error> {
        let folder = std::env::var_os("OUT_DIR").ok_or_else(|| {
            Error(
                "error: OUT_DIR is not set; outside a build script, use `Builder::generate`"
                    .to_owned(),
            )
        })?;
        let generated = self.generate()?;
        for file in &generated.files {
            println!("cargo:rerun-if-changed={}", render::one_line(&file.to_string_lossy()));
        }
        for warning in &generated.warnings {
            println!("cargo:warning={warning}");
        }
        let name = || Path::new(self.grammar.file_name().unwrap_or_default()).with_extension("rs");
        let path = Path::new(&folder).join(self.output.clone().unwrap_or_else(name));
        if generated.files.iter().any(|file| files::is_same(file, &path)) {
            return Err(Error(format!(
                "error: the output would overwrite the grammar {}",
                path.display()
            )));
        }
        self.write(&path, &generated.code)
    }

    /// Refuses to replace what this build script has generated from another grammar.
    fn write(&self, path: &Path, code: &str) -> Result<(), Error> {
        /// Each output, with its grammar.
        static WRITTEN: Mutex<Vec<(PathBuf, PathBuf)>> = Mutex::new(Vec::new());

        let mut written = WRITTEN.lock().unwrap_or_else(PoisonError::into_inner);
        let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all);
        folder.map_err(|error| Error::io("write", path, &error))?;
        let is_rival = |(output, grammar): &&(PathBuf, PathBuf)| {
            files::is_same(output, path) && !files::is_same(grammar, &self.grammar)
        };
        if let Some((_, rival)) = written.iter().find(is_rival) {
            return Err(Error(render::one_line(&format!(
                "error: {} and {} would both be written to {}; give one another name with `Builder::output`",
                rival.display(),
                self.grammar.display(),
                path.file_name().unwrap_or_default().display(),
            ))));
        }
        files::write(path, code.as_bytes()).map_err(|error| Error::io("write", path, &error))?;
        written.push((path.to_owned(), self.grammar.clone()));
        Ok(())
    }
}

impl Error {
    fn io(verb: &str, path: &Path, error: &std::io::Error) -> Error {
        Error(format!("error: cannot {verb} {}: {error}", path.display()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// As it displays, so that `unwrap` and `?` in `main` show it readably.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "\n{self}")
    }
}

impl std::error::Error for Error {}
