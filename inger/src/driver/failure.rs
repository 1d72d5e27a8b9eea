//! Why the command stops, and the exit status that tells it.

use std::io;
use std::path::Path;

pub enum Failure {
    /// The program has errors, which have been printed.
    Reported,
    /// The program is wrong, but at no one place.
    Program(String),
    /// A wrong call, or a file or tool that cannot be used.
    Call(String),
}

impl Failure {
    pub fn io(verb: &str, path: &Path, error: &io::Error) -> Failure {
        Failure::Call(format!("cannot {verb} {}: {}", path.display(), reason(error)))
    }

    pub fn message(&self) -> Option<&str> {
        match self {
            Failure::Reported => None,
            Failure::Program(message) | Failure::Call(message) => Some(message),
        }
    }

    pub fn status(&self) -> u8 {
        if let Failure::Call(_) = self { 2 } else { 1 }
    }
}

/// The words of an I/O error, without its number and without what a library has added.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}
