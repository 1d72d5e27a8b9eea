//! `cocors new DIR`: writes a cargo project with a working front end, whole or not at all. It never
//! overwrites a file.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::arguments::New;
use super::console::{self, Failure};
use crate::diagnostic::render::one_line;

const FILES: &[(&str, &str)] = &[
    ("Cargo.toml", include_str!("template/Cargo.toml.in")),
    ("@PACKAGE@.atg", include_str!("template/grammar.atg.in")),
    ("build.rs", include_str!("template/build.rs.in")),
    ("example.txt", include_str!("template/example.txt")),
    ("src/lib.rs", include_str!("template/lib.rs.in")),
    ("src/main.rs", include_str!("template/main.rs.in")),
    ("tests/language.rs", include_str!("template/language.rs.in")),
];

/// Beside keywords, what cargo or rustc refuses as a package's name, or would confuse with another.
const RESERVED: &[&str] = &[
    "alloc",
    "build",
    "cocors",
    "core",
    "deps",
    "examples",
    "gen",
    "incremental",
    "proc_macro",
    "std",
    "test",
];

pub fn new(New { folder, cocors }: &New) -> Result<ExitCode, Failure> {
    let absolute = folder.canonicalize().or_else(|_| std::path::absolute(folder));
    let absolute = absolute.map_err(|error| Failure::io("create", folder, &error))?;
    let (package, source) = (package_name(&absolute), source_of_cocors(cocors.as_deref())?);
    let dependency = toml_string(source.as_deref().unwrap_or("/path/to/cocors/generator"));
    let fill = |text: &str| {
        let text = text.replace("@PACKAGE@", &package);
        text.replace("@CRATE@", &package.replace('-', "_")).replace("@COCORS@", &dependency)
    };
    let mut files: Vec<(PathBuf, String)> =
        FILES.iter().map(|(name, text)| (folder.join(fill(name)), fill(text))).collect();
    if absolute.ancestors().skip(1).any(is_workspace) {
        files[0].1 += "\n# Remove this to make the package a member of the workspace around it.\n";
        files[0].1 += "[workspace]\n";
    }

    let exists = |path: &Path| path.symlink_metadata().is_ok();
    if let Some((path, _)) = files.iter().find(|(path, _)| exists(path)) {
        return Err(Failure(format!("{} exists already; nothing was written", path.display())));
    }
    let ignore = folder.join(".gitignore");
    files.extend((!exists(&ignore)).then(|| (ignore, "/target\n".to_owned())));
    write_all(&files)?;

    if source.is_none() {
        console::complain(&format!(
            "warning: the source that this cocors was built from is gone; in {}, set the `path` of \
             cocors to the folder `generator` of a copy of that source\n",
            one_line(&files[0].0.to_string_lossy())
        ));
    }
    let folder = one_line(&folder.to_string_lossy());
    console::print(|out| {
        writeln!(
            out,
            "Created the package `{package}` in {folder}. Its grammar is {package}.atg."
        )?;
        writeln!(out, "There, try `cargo test` and `cargo run example.txt`.")
    })?;
    Ok(ExitCode::SUCCESS)
}

/// The folder's name, as far as cargo and rustc take it.
fn package_name(folder: &Path) -> String {
    let name = folder.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let words = name.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    let name = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-");
    let identifier = name.replace('-', "_");
    match syn::parse_str::<syn::Ident>(&identifier) {
        Ok(_) if !RESERVED.contains(&identifier.as_str()) => name,
        _ if name.trim_matches('_').is_empty() => "language".to_owned(),
        _ => format!("lang-{name}"),
    }
}

/// The package `cocors` in the folder that was given, or else where this program was built.
fn source_of_cocors(given: Option<&Path>) -> Result<Option<String>, Failure> {
    let holds_package = |folder: &PathBuf| {
        fs::read_to_string(folder.join("Cargo.toml"))
            .is_ok_and(|manifest| manifest.lines().any(|line| line == r#"name = "cocors""#))
    };
    let folder = given.unwrap_or(Path::new(env!("CARGO_MANIFEST_DIR")));
    let found = [folder.to_owned(), folder.join("generator")].into_iter().find(holds_package);
    let found = found.and_then(|it| std::path::absolute(it).ok()?.to_str().map(str::to_owned));
    match given {
        Some(given) if found.is_none() => {
            Err(Failure(format!("{} does not hold the source of cocors", given.display())))
        }
        _ => Ok(found),
    }
}

/// Each escape of JSON is one of TOML too.
fn toml_string(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\x7f', "\\u007f")
}

fn is_workspace(folder: &Path) -> bool {
    let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default();
    manifest.lines().any(|line| line.trim_start().starts_with("[workspace"))
}

/// After a failure, it takes back the files and folders that it has made.
fn write_all(files: &[(PathBuf, String)]) -> Result<(), Failure> {
    let mut made = Vec::new();
    let written = files.iter().try_for_each(|(path, text)| {
        write_new(path, text, &mut made).map_err(|error| Failure::io("write", path, &error))
    });
    for path in made.iter().rev().filter(|_| written.is_err()) {
        let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
    }
    written
}

fn write_new<'a>(path: &'a Path, text: &str, made: &mut Vec<&'a Path>) -> io::Result<()> {
    let folders: Vec<&Path> = path.ancestors().skip(1).collect();
    for folder in folders.into_iter().rev() {
        if !folder.as_os_str().is_empty() && !folder.exists() {
            fs::create_dir(folder)?;
            made.push(folder);
        }
    }
    let mut file = fs::File::create_new(path)?;
    made.push(path);
    file.write_all(text.as_bytes())
}
