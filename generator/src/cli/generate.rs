//! `cocors G.atg`: writes the parser. After an error, an earlier output stays as it was.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::arguments::{Format, Generate};
use super::console::{self, Console, Failure, Input, is_standard};
use super::{inspect, legacy};
use crate::check::check;
use crate::emit::{self, Options};
use crate::files;
use crate::source::Sources;

pub fn generate(
    arguments: &Generate,
    legacy: &legacy::Flags,
    console: &Console,
) -> Result<ExitCode, Failure> {
    let grammar = arguments.grammar.as_deref().unwrap_or(Path::new("-"));
    let input = Input::read(grammar)?;
    let mut checked = check(&input.path, &input.text);
    let output = destination(grammar, arguments.output.as_deref(), &checked.syntax.name.text, "rs");
    if output.is_none() && console.format == Format::Json {
        return Err(Failure(
            "the code and the JSON cannot both be printed; name a file with `-o`".to_owned(),
        ));
    }

    let options = Options {
        has_main: arguments.main,
        lacks_std: arguments.no_std,
        ..arguments.flags.options()
    };
    let code = emit::generate(&mut checked, options);
    let status = console.report(&checked)?;
    let Some(code) = code.filter(|_| !console.refuses(&checked)) else { return Ok(status) };
    let Some(output) = output else {
        return console::print(|out| out.write_all(code.as_bytes())).map(|()| status);
    };

    save(&checked.sources, arguments.output.as_deref(), &output, &code)?;
    if let Some(sound) =
        checked.sound().filter(|_| legacy.traces_sets() && console.format != Format::Json)
    {
        inspect::print_sets(sound.grammar, sound.analysis)?;
    }
    Ok(status)
}

/// Writes `file`, which is the `destination` for the `-o` that was `given`.
pub fn save(
    sources: &Sources,
    given: Option<&Path>,
    file: &Path,
    text: &str,
) -> Result<(), Failure> {
    if sources.files().iter().any(|source| files::is_same(&source.path, file)) {
        return Err(Failure(format!("the output would overwrite the grammar {}", file.display())));
    }
    if let Some(folder) = given.filter(|path| names_folder(path)) {
        std::fs::create_dir_all(folder).map_err(|error| Failure::io("create", folder, &error))?;
    }
    files::write(file, text.as_bytes()).map_err(|error| Failure::io("write", file, &error))
}

/// `None` for standard output.
pub fn destination(
    grammar: &Path,
    output: Option<&Path>,
    start_symbol: &str,
    extension: &str,
) -> Option<PathBuf> {
    let name =
        grammar.file_name().filter(|_| !is_standard(grammar)).unwrap_or(start_symbol.as_ref());
    match output {
        Some(path) if is_standard(path) => None,
        Some(folder) if names_folder(folder) => Some(folder.join(name).with_extension(extension)),
        Some(file) => Some(file.to_owned()),
        None => (!is_standard(grammar)).then(|| grammar.with_extension(extension)),
    }
}

fn names_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
}
