//! Runs commands in temporary folders, and checks many cases at once.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};
use std::{env, fs, thread};

use tempfile::TempDir;

pub const INGER: &str = env!("CARGO_BIN_EXE_inger");

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(TempDir::with_prefix("inger-test-").unwrap())
    }

    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder::new();
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        files_in(self.0.path())
            .iter()
            .map(|path| path.file_name().unwrap().to_string_lossy().into_owned())
            .collect()
    }

    pub fn inger(&self, arguments: &[&str]) -> Outcome {
        self.run(Command::new(INGER).args(arguments))
    }

    /// In the script, `$0` is the compiler.
    pub fn shell(&self, script: &str) -> Outcome {
        self.run(Command::new("sh").args(["-c", script, INGER]))
    }

    pub fn run(&self, command: &mut Command) -> Outcome {
        command
            .current_dir(&self.0)
            .env_remove("CLICOLOR_FORCE")
            .stdin(Stdio::null())
            .output()
            .unwrap()
            .into()
    }

    pub fn keep(self) -> PathBuf {
        self.0.keep()
    }
}

#[derive(Debug, PartialEq)]
pub struct Outcome {
    /// -1 for a signal.
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Outcome {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Outcome {
            status: output.status.code().unwrap_or(-1),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

impl Outcome {
    #[track_caller]
    pub fn succeeds(self) -> Outcome {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, expected: &str) {
        assert_eq!((self.status, self.stderr.as_str(), self.stdout.as_str()), (0, "", expected));
    }

    #[track_caller]
    pub fn fails(self, status: i32, message: &str) {
        assert!(self.status == status && self.stderr.contains(message), "{self:#?}");
    }
}

/// Says so if a test has to be skipped, which is a failure under CI.
pub fn needs(what: &str, is_there: bool) -> bool {
    if !is_there {
        assert!(env::var_os("CI").is_none(), "this test needs {what}");
        // Not `eprintln!`, which the harness would swallow.
        _ = writeln!(io::stderr(), "skipped: a test that needs {what}");
    }
    is_there
}

/// A path from the root of the workspace, if something is there.
pub fn in_workspace(path: &str) -> Option<PathBuf> {
    let full = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path);
    needs(path, full.exists()).then_some(full)
}

/// A flag for each way to compile.
pub fn modes() -> Vec<&'static str> {
    static LINKS_I386: OnceLock<bool> = OnceLock::new();
    let links_i386 = *LINKS_I386.get_or_init(|| {
        let folder = Folder::with(&[("empty.c", "int main(void) { return 0; }")]);
        needs("the 32-bit C libraries", folder.shell("cc -m32 empty.c && ./a.out").status == 0)
    });
    ["-O1", "-O0"].into_iter().chain(links_i386.then_some("-m32")).collect()
}

/// Tries all cases, on all cores, and then fails with every complaint.
pub fn check_all<Case: Sync>(cases: &[Case], check: impl Fn(&Case) -> Result<(), String> + Sync) {
    assert!(!cases.is_empty());
    let (next, complaints) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some(case) = cases.get(next.fetch_add(1, Ordering::Relaxed)) {
                    let complaint = check(case).err();
                    complaints.lock().unwrap().extend(complaint);
                }
            });
        }
    });
    let complaints = complaints.into_inner().unwrap();
    assert!(
        complaints.is_empty(),
        "{} of {} failed:\n{}",
        complaints.len(),
        cases.len(),
        complaints.join("\n")
    );
}

pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

/// The Inger modules in a folder of the package.
pub fn modules_in(folder: &str) -> Vec<PathBuf> {
    let mut paths = files_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "i"));
    paths
}

/// Compares a text with a file, or under `UPDATE_EXPECT=1` writes it there.
pub fn expect_file(path: &Path, found: &str) -> Result<(), String> {
    if env::var_os("UPDATE_EXPECT").is_some() {
        fs::write(path, found).unwrap();
    }
    let is_same = fs::read_to_string(path).is_ok_and(|expected| expected == found);
    is_same.then_some(()).ok_or_else(|| format!("{} differs from:\n{found}", path.display()))
}
