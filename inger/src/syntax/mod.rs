//! From the text of a module to its syntax tree, with its headers read and put in place.

pub mod ast;
mod builder;
mod import;
mod literal;
mod print;

use std::mem;
use std::path::PathBuf;

pub use builder::Builder;
pub use import::{Origin, bundled_header_of};
pub use print::print;
use rustc_hash::FxHashMap;

use crate::diagnostic::{self, Diagnostic, Severity};
use crate::grammar::{self, Limits, Parser, State};
use crate::source::{SourceFile, Sources, TooLarge};
use crate::spelling;

/// How many productions may be open at once. It bounds every recursion over the tree.
const DEEPEST_NESTING: usize = 10_000;
const MOST_SYNTAX_ERRORS: usize = 1_000;

pub struct Parsed {
    /// `None` after a lexical or syntax error.
    pub module: Option<ast::Module>,
    pub diagnostics: Vec<Diagnostic>,
    /// The header files that were read.
    pub headers: Vec<PathBuf>,
}

/// Parses a module, and the headers that it imports, adding them all to `sources`.
pub fn parse(
    sources: &mut Sources,
    origin: &Origin,
    text: &[u8],
    directories: &[PathBuf],
) -> Result<Parsed, TooLarge> {
    let mut loader = Loader {
        sources,
        directories,
        builder: Builder::default(),
        globals: Vec::new(),
        progress: FxHashMap::default(),
        headers: Vec::new(),
        import_diagnostics: Vec::new(),
    };
    let name = loader.load(origin, text, Entry::Module)?;

    let Loader {
        builder: Builder { exprs, names, mut diagnostics, .. },
        globals,
        import_diagnostics,
        ..
    } = loader;
    let lacks_header = diagnostic::has_errors(&import_diagnostics);
    let name = name.filter(|_| !diagnostic::has_errors(&diagnostics));
    let module = name.map(|name| ast::Module { name, globals, exprs, names, lacks_header });
    diagnostics.extend(import_diagnostics);
    Ok(Parsed { module, diagnostics, headers: loader.headers })
}

struct Loader<'a> {
    sources: &'a mut Sources,
    directories: &'a [PathBuf],
    builder: Builder,
    globals: Vec<ast::Global>,
    progress: FxHashMap<Origin, Progress>,
    headers: Vec<PathBuf>,
    import_diagnostics: Vec<Diagnostic>,
}

enum Progress {
    Open,
    Done,
}

enum Entry {
    Module,
    Header,
}

impl Loader<'_> {
    fn load(
        &mut self,
        origin: &Origin,
        text: &[u8],
        entry: Entry,
    ) -> Result<Option<ast::Name>, TooLarge> {
        let source = self.sources.add(origin.name(), text)?;
        source.is_bundled = matches!(origin, Origin::Bundled { .. });
        let file = parse_file(source, entry, &mut self.builder);
        let identity = origin.identity();
        self.progress.insert(identity.clone(), Progress::Open);
        for item in file.items {
            match item {
                ast::Item::Global(global) => self.globals.push(global),
                ast::Item::Import(ast::Import { path: Some(path), at }) => {
                    self.import(origin, &path, at)?
                }
                ast::Item::Import(_) => {}
            }
        }
        self.progress.insert(identity, Progress::Done);
        Ok(file.name)
    }

    fn import(&mut self, importer: &Origin, path: &str, at: ast::Location) -> Result<(), TooLarge> {
        let Some(header) = importer.find(path, self.directories) else {
            let order = "a header is sought beside this file, in the `-I` directories, then among the bundled ones";
            let help = spelling::suggest(path, import::bundled_names())
                .unwrap_or_else(|| order.to_owned());
            self.import_diagnostics.push(
                Diagnostic::error(at, format!("cannot find the header \"{path}\"")).help(help),
            );
            return Ok(());
        };
        match self.progress.get(&header.identity()) {
            Some(Progress::Done) => {}
            Some(Progress::Open) => {
                let warning = Diagnostic::warning(
                    at,
                    format!("the circular import of \"{path}\" is skipped"),
                );
                self.import_diagnostics
                    .push(warning.help("that file imports this one, directly or through others"));
            }
            None => match header.read() {
                Ok(text) => {
                    self.load(&header, &text, Entry::Header)?;
                    if let Origin::File(file) = header {
                        self.headers.push(file);
                    }
                }
                Err(error) => {
                    let message = format!("cannot read the header {}: {error}", header.name());
                    self.import_diagnostics.push(Diagnostic::error(at, message));
                }
            },
        }
        Ok(())
    }
}

fn parse_file(source: &SourceFile, entry: Entry, builder: &mut Builder) -> ast::File {
    builder.base = source.base;
    let limits = Limits::default()
        .depth(DEEPEST_NESTING)
        .errors(MOST_SYNTAX_ERRORS)
        .stack(crate::STACK_SIZE / 2);
    let parser =
        Parser::with_state(&source.text, State { tree: mem::take(builder) }).with_limits(limits);
    let parsed = match entry {
        Entry::Module => parser.parse(),
        Entry::Header => parser.parse_header(),
    };
    *builder = parsed.state.tree;
    for found in parsed.diagnostics {
        let is_error = found.severity == grammar::Severity::Error;
        let diagnostic = Diagnostic {
            severity: if is_error { Severity::Error } else { Severity::Warning },
            message: found.message,
            at: builder.locate(found.span.range()),
            labels: found
                .labels
                .into_iter()
                .map(|(span, text)| (builder.locate(span.range()), text))
                .collect(),
            help: found.help,
        };
        builder.diagnostics.push(diagnostic);
    }
    parsed.value
}
