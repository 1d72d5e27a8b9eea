//! Turns paths into `file:` URIs and back.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, percent_encode};

/// What no URI may hold, though some editors leave it in.
const ILLEGAL: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');
const NOT_IN_PATHS: &AsciiSet = &ILLEGAL.add(b'%').add(b'#').add(b'?');

pub fn made_legal(uri: &str) -> String {
    percent_encode(uri.as_bytes(), ILLEGAL).to_string()
}

/// `uri` is that of an open document, or comes from `of_path`.
pub fn typed(uri: &str) -> Uri {
    uri.parse().expect("the URI was parsed or made here")
}

/// `path` is absolute.
pub fn of_path(path: &Path) -> String {
    if cfg!(windows) {
        let path = path.to_string_lossy().trim_start_matches(r"\\?\").replace('\\', "/");
        return format!("file:///{}", percent_encode(path.as_bytes(), NOT_IN_PATHS));
    }
    format!("file://{}", percent_encode(path.as_os_str().as_encoded_bytes(), NOT_IN_PATHS))
}

/// `None` for a document that is no file on this computer, such as one that has no name yet.
pub fn to_path(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file:")?;
    let path = match rest.strip_prefix("//") {
        Some(rest) => rest.strip_prefix("localhost").unwrap_or(rest),
        None => rest,
    };
    let path = if cfg!(windows) { path.strip_prefix('/')? } else { path };
    Some(PathBuf::from(&*percent_decode_str(path).decode_utf8().ok()?))
        .filter(|it| it.is_absolute())
}
