//! Follows the tutorial and the reference pages as a reader would.
//!
//! A block of code that starts with `// PATH` is saved as that file. In a `console` block each `$`
//! line is run by the shell, and what it prints must be what the page shows.

#![cfg(unix)]

use crate::support::{COCORS, Sandbox, expect_file, root, run};

#[test]
fn reference() {
    follow("docs/reference.md");
}

#[test]
fn coco_r() {
    follow("docs/coco-r.md");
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
            let shown: String = commands.map(|it| format!("$ {it}\n{}", self.shell(it))).collect();
            return format!("console\n{shown}");
        }
        let name = code.lines().next().and_then(|line| line.strip_prefix("// "));
        if let Some(name) = name.filter(|name| !name.contains(' ')) {
            self.sandbox.write(&format!("{}/{name}", self.folder), code);
        }
        block.to_owned()
    }

    fn shell(&mut self, line: &str) -> String {
        self.commands += 1;
        if let Some(folder) = line.strip_prefix("cd ") {
            self.folder = folder.to_owned();
            return String::new();
        }
        let script = format!("PATH=$PWD/bin:$PATH; cd {}; exec 2>&1; {line}", self.folder);
        let printed = run(self.sandbox.command("sh").args(["-c", &script]), "").stdout;
        if printed.is_empty() { printed } else { printed.trim_end().to_owned() + "\n" }
    }
}
