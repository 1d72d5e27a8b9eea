//! Compiled drivers, each with its source in a folder that is named for the source's hash.
//!
//! A folder is filled under another name and then renamed, so concurrent runs see all of it or none
//! and need no lock. Where the cache cannot be written, a temporary folder serves for one run.
//!
//! A program that includes files or variables is kept under its source together with their hashes.
//! The folder for the source alone then has no program, and only lists what they are.

use std::fs;
use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use tempfile::TempDir;

use super::dependencies::{Dependencies, LIST};
use crate::cli::console::Failure;

pub const SOURCE: &str = "cocors_driver.rs";
/// So many of the programs that were used last are kept.
const KEPT: usize = 32;
/// A folder that was used this recently may be about to run, and stays too.
const IN_USE: Duration = Duration::from_secs(600);

/// The folder of all programs, if the user has one for caches.
pub struct Cache(Option<PathBuf>);

pub enum Program {
    Kept(PathBuf),
    /// It is removed when dropped.
    Draft(TempDir),
}

pub fn program_in(folder: &Path) -> PathBuf {
    folder.join("parser").with_extension(std::env::consts::EXE_EXTENSION)
}

impl Program {
    pub fn folder(&self) -> &Path {
        match self {
            Program::Kept(folder) => folder,
            Program::Draft(folder) => folder.path(),
        }
    }

    pub fn path(&self) -> PathBuf {
        program_in(self.folder())
    }
}

impl Cache {
    pub fn of_user() -> Cache {
        let folder = |name| std::env::var_os(name).map(PathBuf::from).filter(|it| it.is_absolute());
        let caches = folder("XDG_CACHE_HOME").or_else(|| match std::env::consts::OS {
            "windows" => folder("LOCALAPPDATA"),
            "macos" => Some(folder("HOME")?.join("Library/Caches")),
            _ => Some(folder("HOME")?.join(".cache")),
        });
        Cache(caches.map(|caches| caches.join("cocors").join("run")))
    }

    pub fn folder_for(&self, source: &str) -> PathBuf {
        let mut hasher = DefaultHasher::new();
        hasher.write(source.as_bytes());
        self.0.clone().unwrap_or_default().join(format!("{:016x}", hasher.finish()))
    }

    /// The whole source is compared, so a clash of hashes is only a miss.
    fn find(&self, source: &str) -> Option<Program> {
        let folder = self.0.is_some().then(|| self.folder_for(source))?;
        let is_whole = fs::read(folder.join(SOURCE)).is_ok_and(|kept| kept == source.as_bytes())
            && program_in(&folder).metadata().is_ok_and(|program| program.len() > 0);
        is_whole.then(|| {
            let file = fs::File::options().append(true).open(folder.join(SOURCE));
            let _ = file.and_then(|file| file.set_modified(SystemTime::now()));
            Program::Kept(folder)
        })
    }

    /// The program for `source` and for what it includes, as that is now.
    pub fn find_fresh(&self, source: &str) -> Option<Program> {
        let folder = self.0.is_some().then(|| self.folder_for(source))?;
        self.find(&(source.to_owned() + &Dependencies::listed_in(&folder).signature()))
    }

    /// Takes in a draft that was compiled after `start`, unless what it includes has changed since.
    pub fn keep_fresh(&self, draft: Program, source: &str, start: SystemTime) -> Program {
        let dependencies = Dependencies::listed_in(draft.folder());
        let signature = dependencies.signature();
        if signature.is_empty() {
            return self.keep(draft, source);
        }
        let signed = source.to_owned() + &signature;
        let Ok(list) = self.draft(source) else { return draft };
        let is_ready = !dependencies.have_changed_since(start)
            && fs::write(draft.folder().join(SOURCE), &signed).is_ok()
            && fs::copy(draft.folder().join(LIST), list.folder().join(LIST)).is_ok();
        if !is_ready {
            return draft;
        }
        self.keep(list, source);
        self.keep(draft, &signed)
    }

    /// A new folder that holds the source.
    pub fn draft(&self, source: &str) -> Result<Program, Failure> {
        let create = |parent: &Path| {
            fs::create_dir_all(parent)?;
            let mut builder = tempfile::Builder::new();
            #[cfg(unix)]
            builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
            let draft = builder.prefix("cocors-draft-").tempdir_in(parent)?;
            fs::write(draft.path().join(SOURCE), source).map(|()| Program::Draft(draft))
        };
        let temporary = std::env::temp_dir();
        match self.0.as_deref().map(create) {
            Some(Ok(draft)) => Ok(draft),
            _ => create(&temporary).map_err(|error| Failure::io("write in", &temporary, &error)),
        }
    }

    /// Takes in a draft that has been compiled. If that fails, the draft itself can still run.
    fn keep(&self, draft: Program, source: &str) -> Program {
        let Some(cache) = self.0.as_ref().filter(|it| draft.folder().starts_with(it)) else {
            return draft;
        };
        let folder = self.folder_for(source);
        // What a concurrent run has put there is whole; anything else is damaged.
        if folder.exists() && self.find(source).is_none() {
            let _ = fs::remove_dir_all(&folder);
        }
        let is_kept = fs::rename(draft.folder(), &folder).is_ok();
        prune(cache);
        if is_kept { Program::Kept(folder) } else { draft }
    }
}

/// Removes the programs that were used longest ago, and with them the drafts of runs that were killed.
fn prune(cache: &Path) {
    let with_age = |entry: fs::DirEntry| {
        let metadata = entry.path().join(SOURCE).metadata().or_else(|_| entry.metadata()).ok()?;
        Some((metadata.modified().ok()?.elapsed().unwrap_or_default(), entry.path()))
    };
    let entries = fs::read_dir(cache).into_iter().flatten().flatten();
    let mut folders: Vec<(Duration, PathBuf)> = entries.filter_map(with_age).collect();
    folders.sort();
    for (_, folder) in folders.into_iter().skip(KEPT).filter(|(age, _)| *age > IN_USE) {
        let _ = fs::remove_dir_all(folder);
    }
}
