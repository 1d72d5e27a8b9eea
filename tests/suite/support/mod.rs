//! What the tests share: a folder to work in, the tools to run there, and independent oracles.

#![allow(dead_code, reason = "not every test needs every helper")]

mod batch;
pub mod earley;
pub mod random;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const COCORS: &str = env!("CARGO_BIN_EXE_cocors-under-test");

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// Gives `is_there`. A test that lacks something says that it is skipped, and fails in CI.
pub fn needs(what: &str, is_there: bool) -> bool {
    if !is_there {
        assert!(std::env::var_os("CI").is_none(), "this test needs {what}");
        // Not `eprintln!`, which the harness would swallow.
        let test = std::thread::current().name().unwrap_or_default().to_owned();
        let _ = writeln!(std::io::stderr(), "skipped: {test} needs {what}");
    }
    is_there
}

/// Whether a program is on the path.
pub fn needs_program(name: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    needs(name, std::env::split_paths(&path).any(|folder| folder.join(name).is_file()))
}

/// A path in the folder of test data beside the checkout.
pub fn shared(path: &str) -> Option<PathBuf> {
    let full = root().join("../shared").join(path);
    needs(&format!("../shared/{path}"), full.exists()).then_some(full)
}

/// The files of a folder that have this extension, sorted. There is at least one.
pub fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = paths
        .filter(|it| it.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension)))
        .collect();
    paths.sort();
    assert!(!paths.is_empty(), "no .{extension} in {}", folder.display());
    paths
}

/// The blocks of code in a Markdown page that are marked as in this language.
pub fn fenced<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let blocks = page.split("```").skip(1).step_by(2);
    blocks.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

#[track_caller]
pub fn expect_file(path: &Path, actual: &str) {
    let expected = std::fs::read_to_string(path).unwrap_or_default();
    if expected == actual {
        return;
    }
    if std::env::var_os("UPDATE_EXPECT").is_some() {
        return std::fs::write(path, actual).unwrap();
    }
    let line = expected.lines().zip(actual.lines()).take_while(|(one, other)| one == other).count();
    let from = |text: &str| text.lines().skip(line).take(12).collect::<Vec<_>>().join("\n");
    let (path, expected, actual) = (path.display(), from(&expected), from(actual));
    panic!(
        "{path}:{} differs (UPDATE_EXPECT=1 rewrites it)\n--- expected\n{expected}\n--- found\n{actual}",
        line + 1
    );
}

/// A temporary folder, in which commands run.
pub struct Sandbox(tempfile::TempDir);

#[derive(Debug)]
pub struct Run {
    /// `None` after a signal.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Sandbox {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("XDG_CACHE_HOME", self.path(".cache"));
        command
    }

    pub fn cocors(&self, arguments: &[&str]) -> Run {
        self.cocors_on(arguments, "")
    }

    pub fn cocors_on(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
        run(self.command(COCORS).args(arguments), input)
    }

    /// Compiles `NAME.rs` to the program `NAME`, as a debug build without warnings.
    #[track_caller]
    pub fn compile(&self, name: &str) {
        run(
            self.command("rustc").args(["--edition=2021", "-Dwarnings", &format!("{name}.rs")]),
            "",
        )
        .success();
    }

    /// Generates a driver from `grammar` with these flags, and compiles it to the program `name`.
    #[track_caller]
    pub fn build(&self, name: &str, grammar: &str, flags: &[&str]) {
        let file = format!("{name}.atg");
        self.write(&file, grammar).cocors(&[&[&file, "--main"], flags].concat()).success();
        self.compile(name);
    }

    /// Runs a program that was compiled here.
    pub fn run(&self, name: &str, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
        run(self.command(self.path(name)).args(arguments), input)
    }
}

/// All cargo projects share one target folder, so that cocors is compiled once, and so each needs a
/// name of its own.
pub fn with_cargo_settings(command: &mut Command) -> &mut Command {
    command.env("CARGO_TARGET_DIR", concat!(env!("CARGO_TARGET_TMPDIR"), "/projects"));
    command.env("CARGO_NET_OFFLINE", "true");
    command.env("CARGO_TERM_COLOR", "never").env("CARGO_INCREMENTAL", "0")
}

pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    let output = std::thread::scope(|scope| {
        // A program need not read all of its input.
        scope.spawn(move || drop(stdin.write_all(input)));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Run { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
}

impl Run {
    /// The standard output of a run that has to succeed.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, Some(0), "{}\n{}", self.stderr, self.stdout);
        self.stdout
    }

    /// The standard error of a run that has to end with `status`.
    #[track_caller]
    pub fn failure(self, status: i32) -> String {
        assert_eq!(self.status, Some(status), "{}", self.stderr);
        self.stderr
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// The codes of the diagnostics, under `--format json`.
    #[track_caller]
    pub fn codes(&self) -> Vec<String> {
        let json = self.json();
        json["diagnostics"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["code"].as_str().unwrap().to_owned())
            .collect()
    }
}
