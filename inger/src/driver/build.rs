//! Takes the files of a call to assembly, to object files or to an executable. Nothing is written
//! until all of them have been translated.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::arguments::{Options, Products};
use super::failure::Failure;
use super::libraries::is_shared_library;
use super::output;
use super::program::Program;
use super::toolchain::{NO_START, Toolchain};
use crate::check::tree;
use crate::lower::{self, Surroundings};
use crate::{backend, ir, optimise};

pub fn build(options: &Options, products: &Products) -> Result<(), Failure> {
    let outputs = output_paths(options, products)?;
    let build = Build::new(options, products)?;
    for output in &outputs {
        let mut inputs = options.files.iter().chain(&build.program.headers);
        let is_source = output.is_file() && matches!(extension(output), "i" | "ih" | "c");
        if is_source || inputs.any(|input| output::is_same_file(input, output)) {
            return Err(Failure::Call(format!(
                "the output would overwrite the source {}",
                output.display()
            )));
        }
    }

    if !products.wants_files() {
        build.list()
    } else if products.assembly || products.object {
        let files = build.translate_each()?;
        outputs
            .iter()
            .zip(files)
            .try_for_each(|(path, bytes)| output::write(path, &bytes, output::PLAIN))
    } else {
        let toolchain = Toolchain::new(options)?;
        output::write(&outputs[0], &read(&build.link(&toolchain)?)?, output::EXECUTABLE)
    }
}

/// Gives the exit status of the program.
pub fn run(options: &Options) -> Result<u8, Failure> {
    let products = Products::default();
    let (build, toolchain) = (Build::new(options, &products)?, Toolchain::new(options)?);
    let executable = build.link(&toolchain)?;
    let mut child = Command::new(&executable)
        .spawn()
        .map_err(|error| Failure::io("run", &executable, &error))?;
    // The temporary folder goes now, so that Ctrl-C leaves nothing behind.
    drop((build, toolchain));
    let status = child.wait().map_err(|error| Failure::io("wait for", &executable, &error))?;
    let Some(signal) = status.signal() else { return Ok(status.code().unwrap_or_default() as u8) };
    let cause = match signal {
        // Ctrl-C and a closed pipe are the user's own doing.
        2 | 13 => return Ok(128 + signal as u8),
        6 => ": it aborted",
        8 => ": a division by zero, or of the least int by -1",
        11 => ": a bad pointer or index, or a stack overflow",
        _ => "",
    };
    output::report_error(&format!("the program was ended by signal {signal}{cause}"));
    Ok(128 + signal as u8)
}

#[derive(Clone, Copy, PartialEq)]
enum Language {
    Inger,
    C,
    Assembly,
    Object,
}

impl Language {
    fn of(path: &Path) -> Language {
        match extension(path) {
            "c" => Language::C,
            "s" | "S" => Language::Assembly,
            "o" | "a" => Language::Object,
            _ if is_shared_library(path) => Language::Object,
            _ => Language::Inger,
        }
    }
}

fn extension(path: &Path) -> &str {
    path.extension().and_then(OsStr::to_str).unwrap_or_default()
}

/// One path for each input under `-S` and `-c`, and else that of the executable.
fn output_paths(options: &Options, products: &Products) -> Result<Vec<PathBuf>, Failure> {
    let (flag, ending) = match products {
        Products { assembly: true, .. } => ("-S", ".s"),
        Products { object: true, .. } => ("-c", ".o"),
        _ if products.wants_files() => {
            return Ok(vec![products.output.clone().unwrap_or("a.out".into())]);
        }
        _ => return Ok(Vec::new()),
    };
    if products.output.is_some() && options.files.len() > 1 {
        return Err(Failure::Call(format!(
            "`{flag}` writes a file for each input, so with `-o` it takes only one"
        )));
    }
    let mut paths = Vec::new();
    for file in &options.files {
        let language = Language::of(file);
        if language == Language::Object || (language == Language::Assembly && products.assembly) {
            return Err(Failure::Call(format!(
                "`{flag}` has nothing to do for {}",
                file.display()
            )));
        }
        let mut name = file.file_stem().unwrap_or_default().to_owned();
        name.push(ending);
        let default = match file.to_str() {
            Some("-") if products.assembly => "-".into(),
            Some("-") => "a.o".into(),
            _ => PathBuf::from(name),
        };
        let path = products.output.clone().unwrap_or(default);
        if paths.contains(&path) {
            return Err(Failure::Call(format!(
                "two of the files would be compiled to {}",
                path.display()
            )));
        }
        paths.push(path);
    }
    Ok(paths)
}

struct Build<'a> {
    options: &'a Options,
    products: &'a Products,
    program: Program,
}

impl<'a> Build<'a> {
    fn new(options: &'a Options, products: &'a Products) -> Result<Self, Failure> {
        let mut modules = Vec::new();
        for file in &options.files {
            if extension(file) == "ih" {
                let message =
                    format!("{} is a header; compile a module that imports it", file.display());
                return Err(Failure::Call(message));
            } else if file == Path::new("run") && !file.is_file() {
                return Err(Failure::Call(
                    "`run` comes first, and the options after it".to_owned(),
                ));
            } else if Language::of(file) == Language::Inger {
                modules.push(file.as_path());
            } else {
                fs::File::open(file).map_err(|error| Failure::io("read", file, &error))?;
            }
        }
        Ok(Build { options, products, program: Program::load(&modules, options, products)? })
    }

    fn list(&self) -> Result<(), Failure> {
        let around = self.surroundings();
        let mut modules = self.program.modules.iter().filter(|_| self.products.ir);
        modules.try_for_each(|module| self.intermediate(module, &around).map(drop))
    }

    fn translate_each(&self) -> Result<Vec<Vec<u8>>, Failure> {
        let (around, mut modules) = (self.surroundings(), self.program.modules.iter());
        let flag = if self.products.assembly { "-S" } else { "-c" };
        let translate = |file: &PathBuf| {
            let Some(module) =
                (Language::of(file) == Language::Inger).then(|| modules.next()).flatten()
            else {
                return read(&Toolchain::new(self.options)?.translate(flag, file)?);
            };
            let assembly = self.assembly(module, &around)?;
            if self.products.assembly {
                return Ok(assembly.into_bytes());
            }
            let toolchain = Toolchain::new(self.options)?;
            read(&toolchain.translate(flag, &toolchain.stage("module.s", &assembly)?)?)
        };
        self.options.files.iter().map(translate).collect()
    }

    fn link(&self, toolchain: &Toolchain) -> Result<PathBuf, Failure> {
        let around = Surroundings { links_runtime: true, ..self.surroundings() };
        if !around.has_foreign_parts
            && self.program.modules.iter().all(|module| module.start.is_none())
        {
            return Err(Failure::Program(NO_START.to_owned()));
        }
        let mut files = self.options.files.clone();
        let inger_files = files.iter_mut().filter(|file| Language::of(file) == Language::Inger);
        for (index, (file, module)) in inger_files.zip(&self.program.modules).enumerate() {
            *file =
                toolchain.stage(&format!("module{index}.s"), &self.assembly(module, &around)?)?;
        }
        let target = self.options.target();
        let runtime = backend::assemble(lower::runtime(target.pointer_size, &around), target);
        toolchain.link(&files, &toolchain.stage("runtime.s", &runtime)?, &self.program)
    }

    fn surroundings(&self) -> Surroundings<'_> {
        let has_foreign_parts = self.options.files.len() > self.program.modules.len()
            || self.options.libraries.iter().any(|name| name != "m" && name != "c");
        Surroundings {
            defined: self.program.defined_names().collect(),
            imported: self.program.modules.iter().flat_map(tree::Module::imported_names).collect(),
            has_foreign_parts,
            links_runtime: false,
        }
    }

    fn assembly(&self, module: &tree::Module, around: &Surroundings) -> Result<String, Failure> {
        Ok(backend::assemble(self.intermediate(module, around)?, self.options.target()))
    }

    fn intermediate(
        &self,
        module: &tree::Module,
        around: &Surroundings,
    ) -> Result<ir::Module, Failure> {
        let mut code =
            lower::lower(module, &self.program.sources, self.options.target().pointer_size, around);
        if self.options.level > 0 {
            optimise::optimise(&mut code);
        }
        if self.products.ir {
            output::print(code.to_string().as_bytes())?;
        }
        Ok(code)
    }
}

fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    fs::read(path).map_err(|error| Failure::io("read", path, &error))
}
