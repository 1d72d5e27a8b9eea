//! Finds the header that an `#import` names: beside the importing file, in the `-I` directories,
//! or among the bundled ones.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::{fs, io};

const BUNDLED: [(&str, &str); 5] = [
    ("math.ih", include_str!("../../headers/math.ih")),
    ("printint.ih", include_str!("../../headers/printint.ih")),
    ("stdio.ih", include_str!("../../headers/stdio.ih")),
    ("stdlib.ih", include_str!("../../headers/stdlib.ih")),
    ("string.ih", include_str!("../../headers/string.ih")),
];

/// Where a text comes from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Origin {
    File(PathBuf),
    /// Its headers are sought in the current directory.
    StandardInput,
    Bundled {
        name: &'static str,
        text: &'static str,
    },
}

impl Origin {
    /// The header that `#import "path"` means in this text.
    pub(super) fn find(&self, path: &str, directories: &[PathBuf]) -> Option<Origin> {
        let bundled = BUNDLED
            .iter()
            .find(|(name, _)| *name == path)
            .map(|&(name, text)| Origin::Bundled { name, text });
        let beside = match self {
            Origin::File(file) => file.parent(),
            Origin::StandardInput => Some(Path::new("")),
            Origin::Bundled { .. } => return bundled,
        };
        let mut candidates = beside
            .into_iter()
            .chain(directories.iter().map(PathBuf::as_path))
            .map(|d| d.join(path));
        candidates.find(|candidate| candidate.is_file()).map(Origin::File).or(bundled)
    }

    /// Equal for all paths to one file.
    pub(super) fn identity(&self) -> Origin {
        match self {
            Origin::File(path) => {
                Origin::File(fs::canonicalize(path).unwrap_or_else(|_| path.clone()))
            }
            other => other.clone(),
        }
    }

    pub fn name(&self) -> String {
        match self {
            Origin::File(path) => path.display().to_string(),
            Origin::StandardInput => "<stdin>".to_owned(),
            Origin::Bundled { name, .. } => format!("<bundled>/{name}"),
        }
    }

    pub fn read(&self) -> io::Result<Cow<'static, [u8]>> {
        match self {
            Origin::File(path) => fs::read(path).map(Cow::Owned),
            Origin::StandardInput => {
                let mut bytes = Vec::new();
                io::Read::read_to_end(&mut io::stdin(), &mut bytes).map(|_| bytes.into())
            }
            Origin::Bundled { text, .. } => Ok(text.as_bytes().into()),
        }
    }
}

pub(super) fn bundled_names() -> impl Iterator<Item = &'static str> {
    BUNDLED.iter().map(|(name, _)| *name)
}

/// The bundled header that declares a function.
pub fn bundled_header_of(function: &str) -> Option<&'static str> {
    let declaration = format!("extern {function}:");
    BUNDLED.iter().find(|(_, text)| text.contains(&declaration)).map(|(name, _)| *name)
}
