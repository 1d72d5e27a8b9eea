//! The time from an edit to its diagnostics, as an editor sees it through `cocors lsp`.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use crate::generating::build_cocors;
use crate::measure::{milliseconds, print_head, print_row};
use crate::{in_checkout, is_present};

const ROUNDS: usize = 31;
/// From Debian's `libpython3.11-stdlib`.
const PYTHON_FILE: &str = "/usr/lib/python3.11/_pydecimal.py";
const PYTHON_LINES: usize = 5000;

pub fn compare() -> Result<()> {
    let cocors = build_cocors("release")?;
    print_head(
        "From an edit to its diagnostics, elapsed ms",
        "text and edit",
        &["least", "median"],
    );
    let grammar = in_checkout("grammars/javascript.atg").canonicalize()?;
    let text = std::fs::read_to_string(&grammar)?;
    let line = text.lines().position(|line| line.starts_with("END ")).context("it has no `END`")?;
    let mut editor = Editor::open(Command::new(&cocors).arg("lsp"), &grammar, &text)?;
    editor.time("`javascript.atg`, a comment", line, "// new\n", false)?;
    editor.time("`javascript.atg`, a syntax error", line, "New = ( 'x' .\n", true)?;

    if is_present(Path::new(PYTHON_FILE)) {
        let text = std::fs::read_to_string(PYTHON_FILE)?;
        let mut lines: Vec<&str> = text.split_inclusive('\n').collect();
        let begins_function =
            |line: &&str| line.starts_with("def ") || line.starts_with("    def ");
        let more =
            lines[PYTHON_LINES..].iter().position(begins_function).context("it ends early")?;
        lines.truncate(PYTHON_LINES + more);
        let line = lines[..lines.len() / 2]
            .iter()
            .rposition(|it| it.starts_with("    def "))
            .context("it has no method")?;
        let mut command = Command::new(&cocors);
        command.args(["lsp", "--grammar"]).arg(in_checkout("grammars/python.atg"));
        let mut editor = Editor::open(&mut command, Path::new(PYTHON_FILE), &lines.concat())?;
        let name = format!("{} lines of Python", lines.len());
        editor.time(&format!("{name}, a statement"), line, "    new = 1\n", false)?;
        editor.time(&format!("{name}, a syntax error"), line, "    new = * = 1\n", true)?;
    }
    Ok(())
}

struct Editor {
    server: Child,
    output: BufReader<ChildStdout>,
    uri: String,
    version: usize,
}

impl Editor {
    fn open(command: &mut Command, path: &Path, text: &str) -> Result<Editor> {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let output = BufReader::new(server.stdout.take().context("it has no output")?);
        let mut editor =
            Editor { server, output, uri: format!("file://{}", path.display()), version: 0 };
        editor
            .send(json!({ "id": 0, "method": "initialize", "params": { "capabilities": {} } }))?;
        let document = json!({ "uri": editor.uri, "languageId": "", "version": 0, "text": text });
        editor.send(
            json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }),
        )?;
        ensure!(!editor.has_errors()?, "{} has errors", path.display());
        Ok(editor)
    }

    /// Types `new` as a line of its own and takes it out again, many times.
    fn time(&mut self, name: &str, line: usize, new: &str, is_wrong: bool) -> Result<()> {
        let mut times = Vec::new();
        for _ in 0..ROUNDS {
            let start = Instant::now();
            self.replace(line..line, new)?;
            ensure!(self.has_errors()? == is_wrong, "{name}: the diagnostics are wrong");
            times.push(start.elapsed().as_secs_f64());
            self.replace(line..line + 1, "")?;
            ensure!(!self.has_errors()?, "{name}: an error stays");
        }
        times.sort_by(f64::total_cmp);
        print_row(name, [times[0], times[ROUNDS / 2]].map(milliseconds));
        Ok(())
    }

    fn replace(&mut self, lines: std::ops::Range<usize>, text: &str) -> Result<()> {
        self.version += 1;
        let [start, end] =
            [lines.start, lines.end].map(|line| json!({ "line": line, "character": 0 }));
        let params = json!({
            "textDocument": { "uri": self.uri, "version": self.version },
            "contentChanges": [{ "range": { "start": start, "end": end }, "text": text }],
        });
        self.send(json!({ "method": "textDocument/didChange", "params": params }))
    }

    fn send(&mut self, mut message: Value) -> Result<()> {
        message["jsonrpc"] = json!("2.0");
        let body = message.to_string();
        let input = self.server.stdin.as_mut().context("it has no input")?;
        Ok(input.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?)
    }

    /// Waits for the diagnostics of the last version.
    fn has_errors(&mut self) -> Result<bool> {
        loop {
            let header = (&mut self.output).lines().take(2).collect::<Result<Vec<_>, _>>()?;
            let length = header.first().and_then(|it| it.strip_prefix("Content-Length: "));
            let mut body = vec![0; length.context("the server has ended")?.parse()?];
            self.output.read_exact(&mut body)?;
            let params = serde_json::from_slice::<Value>(&body)?["params"].take();
            if params["version"] == self.version {
                let diagnostics = params["diagnostics"].as_array().context("no diagnostics")?;
                return Ok(diagnostics.iter().any(|it| it["severity"] == 1));
            }
        }
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        // `wait` closes the server's input, which ends it.
        let _ = self.server.wait();
    }
}
