//! What a program depends on besides its source: the files and variables that rustc has read for
//! macros such as `include_str!` and `env!`. rustc lists them in the form of a makefile.

use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::time::SystemTime;

use super::cache::SOURCE;

/// Where rustc puts the list for a program named `parser`.
pub const LIST: &str = "parser.d";

pub struct Dependencies {
    files: Vec<String>,
    variables: Vec<String>,
}

impl Dependencies {
    /// None at all if `folder` holds no list.
    pub fn listed_in(folder: &Path) -> Dependencies {
        let list = std::fs::read_to_string(folder.join(LIST)).unwrap_or_default();
        let (mut files, mut variables) = (Vec::new(), Vec::new());
        for line in list.lines() {
            if let Some(variable) = line.strip_prefix("# env-dep:") {
                variables.extend(variable.split('=').next().map(str::to_owned));
            } else if let Some(file) = line.strip_suffix(':').filter(|it| !it.ends_with(SOURCE)) {
                files.push(file.replace("\\ ", " "));
            }
        }
        Dependencies { files, variables }
    }

    /// Comments that change when one of them does. They hold no value, which may be a secret.
    pub fn signature(&self) -> String {
        let files = self.files.iter().map(|file| (file, hash(std::fs::read(file).ok())));
        let variables = self.variables.iter().map(|name| (name, hash(std::env::var_os(name))));
        files.chain(variables).fold(String::new(), |mut lines, (name, hash)| {
            let _ = writeln!(lines, "// {name:?} {hash:016x}");
            lines
        })
    }

    pub fn have_changed_since(&self, time: SystemTime) -> bool {
        let modified = |file: &String| std::fs::metadata(file).and_then(|it| it.modified());
        self.files.iter().any(|file| modified(file).is_ok_and(|modified| modified > time))
    }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
