//! Finds the shared libraries of a call, so that the program can be told where to load them from.

use std::path::{self, Path, PathBuf};

use super::arguments::Options;

/// Whether a file is named like `libq.so` or `libq.so.1.2`.
pub fn is_shared_library(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let without_version = name.trim_end_matches(|it: char| it.is_ascii_digit() || it == '.');
    without_version.ends_with(".so")
}

/// The absolute folders of those that are named as files, or that `-l` finds through `-L`.
pub fn folders(options: &Options) -> Vec<PathBuf> {
    let mut libraries = options.files.clone();
    for name in &options.libraries {
        // To the linker, `-l:NAME` is the whole name of a file.
        let file = name.strip_prefix(':').map_or(format!("lib{name}.so"), str::to_owned);
        libraries.extend(options.library_directories.iter().map(|folder| folder.join(&file)));
    }
    let mut folders = Vec::new();
    for library in libraries.iter().filter(|path| is_shared_library(path) && path.is_file()) {
        if let Some(folder) = locate(library).parent().map(Path::to_owned)
            && !folders.contains(&folder)
        {
            folders.push(folder);
        }
    }
    folders
}

/// A library that has no name of its own is loaded by the path that the linker was given.
pub fn locate(library: &Path) -> PathBuf {
    path::absolute(library).unwrap_or_else(|_| library.to_owned())
}
