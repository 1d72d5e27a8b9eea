//! Reads and checks the Inger modules of a call: each by itself, and then against each other.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::arguments::{Options, Products};
use super::failure::Failure;
use super::output;
use crate::check::{self, tree};
use crate::diagnostic::{self, Diagnostic};
use crate::source::Sources;
use crate::syntax::{self, Origin};
use crate::{lower, spelling};

/// Modules that have no errors.
#[derive(Default)]
pub struct Program {
    pub sources: Sources,
    pub modules: Vec<tree::Module>,
    /// The header files that were read.
    pub headers: Vec<PathBuf>,
}

impl Program {
    /// Prints all diagnostics, and the trees that the call asks for.
    pub fn load(
        paths: &[&Path],
        options: &Options,
        products: &Products,
    ) -> Result<Program, Failure> {
        let (mut program, mut diagnostics) = (Program::default(), Vec::new());
        for path in paths {
            program.add(path, options, products, &mut diagnostics)?;
        }
        if !products.assembly && !products.object && products.wants_files() {
            program.find_clashes(&mut diagnostics);
        }
        diagnostic::tidy(&mut diagnostics, &program.sources);
        if paths.len() > 1 {
            // Each module that imports a header finds its faults.
            let mut seen = FxHashSet::default();
            diagnostics.retain(|diagnostic| seen.insert(diagnostic.short(&program.sources)));
        }
        output::report(&diagnostics, &program.sources, options.format);
        if diagnostic::has_errors(&diagnostics)
            || (options.deny_warnings && !diagnostics.is_empty())
        {
            return Err(Failure::Reported);
        }
        Ok(program)
    }

    fn add(
        &mut self,
        path: &Path,
        options: &Options,
        products: &Products,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<(), Failure> {
        let origin = if path == Path::new("-") {
            Origin::StandardInput
        } else {
            Origin::File(path.to_owned())
        };
        let text = origin.read().map_err(|error| Failure::io("read", path, &error))?;
        let parsed = syntax::parse(&mut self.sources, &origin, &text, &options.header_directories)
            .map_err(|error| Failure::Program(format!("with {}, {error}", origin.name())))?;
        diagnostics.extend(parsed.diagnostics);
        self.headers.extend(parsed.headers);

        let Some(module) = parsed.module else { return Ok(()) };
        if products.ast {
            output::print(syntax::print(&module).as_bytes())?;
        }
        let Some(module) = check::check(module, diagnostics) else { return Ok(()) };
        if products.symbols {
            output::print(check::print(&module, &self.sources).as_bytes())?;
        }
        self.modules.push(module);
        Ok(())
    }

    fn find_clashes(&self, diagnostics: &mut Vec<Diagnostic>) {
        let (mut definitions, mut first_start) = (FxHashMap::default(), None);
        for module in &self.modules {
            for (name, at) in module.definitions() {
                let first = *definitions.entry(name).or_insert(at);
                if first != at {
                    let help = "a module that shares a global of another declares it `extern`";
                    diagnostics.push(check::second_definition(name, at, first).help(help));
                }
            }
            if let Some(start) = module.start {
                let name = module.name_of(start.function);
                let (first_name, first) = *first_start.get_or_insert((name, start.at));
                if first_name != name {
                    diagnostics.push(check::second_start(start.at, first));
                }
            }
        }
    }

    pub fn defined_names(&self) -> impl Iterator<Item = &str> {
        self.modules.iter().flat_map(tree::Module::defined_names)
    }

    /// The error for the global that takes those of all modules over their limit, if together they
    /// have more than `tolerated` bytes.
    pub fn excess_of_globals(&self, tolerated: u64) -> Option<Diagnostic> {
        let (mut total, mut excess) = (0, None);
        for module in &self.modules {
            for (id, global) in module.globals.iter() {
                if let (tree::GlobalKind::Variable { ty, .. }, Some(at)) =
                    (&global.kind, global.definition)
                {
                    total += module.types.size(*ty, check::WIDEST_POINTER);
                    if total > check::MOST_GLOBAL_BYTES && excess.is_none() {
                        excess = Some((module.name_of(id), at));
                    }
                }
            }
        }
        let (name, at) = excess.filter(|_| total > tolerated)?;
        Some(check::too_large(name, at, "globals of the program", check::MOST_GLOBAL_BYTES))
    }

    /// The error for a symbol that the linker misses, if an Inger module needs it.
    pub fn undefined(&self, symbol: &str) -> Option<Diagnostic> {
        self.modules.iter().find_map(|module| {
            let id =
                module.globals.ids().find(|&id| lower::link_name(module.name_of(id)) == symbol)?;
            let (name, global) = (module.name_of(id), &module.globals[id]);
            let at = global
                .first_use
                .or(module.start.filter(|start| start.function == id).map(|start| start.at))?;
            let help = spelling::suggest(name, self.defined_names()).unwrap_or_else(|| {
                "add the file that defines it to the command, or its library with `-l`".to_owned()
            });
            let error = Diagnostic::error(
                at,
                format!("`{name}` is declared, but no file or library defines it"),
            );
            Some(error.label(global.name.at, "it is declared here").help(help))
        })
    }
}
