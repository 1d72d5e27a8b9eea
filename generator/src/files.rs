//! Writes a file whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

/// A file that holds these bytes already is left alone, so that nothing is rebuilt for it.
pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    static WRITTEN: AtomicUsize = AtomicUsize::new(0);

    let old = fs::metadata(path).ok();
    match &old {
        // A device or a pipe must not be replaced.
        Some(old) if !old.is_file() => return fs::write(path, bytes),
        Some(_) if fs::read(path).is_ok_and(|old| old == bytes) => return Ok(()),
        Some(old) if old.permissions().readonly() => {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        _ => {}
    }

    // A link stays a link.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let number = WRITTEN.fetch_add(1, Ordering::Relaxed);
    let draft = path.with_file_name(format!(".cocors-{}-{number}.tmp", std::process::id()));
    let mut file = fs::File::create_new(&draft)?;
    let written = file.write_all(bytes).and_then(|()| match old {
        // The old content may be the only copy, so the new one is on the disk before that goes.
        Some(old) => file.set_permissions(old.permissions()).and_then(|()| file.sync_data()),
        None => Ok(()),
    });
    drop(file);
    written.and_then(|()| fs::rename(&draft, &path)).inspect_err(|_| drop(fs::remove_file(&draft)))
}

/// The same for all paths to one file, also where that does not exist yet.
pub fn identity(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

/// Whether both paths lead to one file that exists.
pub fn is_same(one: &Path, other: &Path) -> bool {
    matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
}
