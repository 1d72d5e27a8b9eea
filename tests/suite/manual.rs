//! Follows the tutorial and the reference pages as a reader would.
//!
//! A block of code that starts with `// PATH` is saved as that file. In a `console` block each `$`
//! line is run by the shell, and what it prints must be what the page shows. The lines of an `sh`
//! block only have to succeed.

#![cfg(unix)]

use crate::support::{COCORS, Run, Sandbox, expect_file, root, run, with_cargo_settings};

#[test]
fn readme() {
    follow("README.md");
}

#[test]
fn tutorial() {
    follow("docs/tutorial.md");
}

#[test]
fn reference() {
    follow("docs/reference.md");
}

#[test]
fn lr() {
    follow("docs/lr.md");
}

#[test]
fn recipes() {
    follow("docs/recipes.md");
}

#[test]
fn editors() {
    follow("docs/editors.md");
}

#[test]
fn values() {
    follow("docs/values.md");
}

#[test]
fn coco_r() {
    follow("docs/coco-r.md");
}

#[test]
fn import() {
    follow("docs/import.md");
}

fn follow(page: &str) {
    let (path, sandbox) = (root().join(page), Sandbox::new());
    std::fs::create_dir(sandbox.path("bin")).unwrap();
    std::os::unix::fs::symlink(COCORS, sandbox.path("bin/cocors")).unwrap();
    let mut reader = Reader { sandbox, folder: ".".to_owned(), commands: 0 };

    let text = std::fs::read_to_string(&path).unwrap();
    let parts = text.split("```").enumerate();
    let parts = parts.map(|(at, part)| if at % 2 == 1 { reader.block(part) } else { part.into() });
    expect_file(&path, &parts.collect::<Vec<String>>().join("```"));
    assert!(reader.commands > 0);
}

struct Reader {
    sandbox: Sandbox,
    folder: String,
    commands: usize,
}

impl Reader {
    /// Gives the block as it should stand in the page.
    fn block(&mut self, block: &str) -> String {
        let (language, code) = block.split_once('\n').unwrap();
        if language == "console" {
            let commands = code.lines().filter_map(|line| line.strip_prefix("$ "));
            let shown: String = commands.map(|it| format!("$ {it}\n{}", self.output(it))).collect();
            return format!("console\n{shown}");
        }
        for line in code.lines().filter(|_| language == "sh") {
            match line.strip_prefix("cd ") {
                Some(project) => self.enter(project),
                None => drop(self.shell(line).success()),
            }
        }
        let name = code.lines().next().and_then(|line| line.strip_prefix("// "));
        if let Some(name) = name.filter(|name| !name.contains(' ')) {
            self.sandbox.write(&format!("{}/{name}", self.folder), code);
        }
        block.to_owned()
    }

    /// With the workspace's versions of all crates, cargo needs no network.
    fn enter(&mut self, project: &str) {
        self.folder = project.to_owned();
        let lock = self.sandbox.path(project).join("Cargo.lock");
        std::fs::copy(root().join("Cargo.lock"), lock).unwrap();
    }

    fn output(&mut self, line: &str) -> String {
        let printed = self.shell(line).stdout;
        if printed.is_empty() { printed } else { printed.trim_end().to_owned() + "\n" }
    }

    fn shell(&mut self, line: &str) -> Run {
        self.commands += 1;
        let script = format!("PATH=$PWD/bin:$PATH; cd {}; exec 2>&1; {line}", self.folder);
        run(with_cargo_settings(&mut self.sandbox.command("sh")).args(["-c", &script]), "")
    }
}
