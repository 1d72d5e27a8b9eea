//! Checks the errors and warnings for the modules of `tests/diagnostics`, and all that is printed
//! for those of `tests/listings`.
//!
//! In the first, a line that gets a diagnostic ends in `//! error: words` or `//! warning: words`.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::{self, Folder, INGER, Outcome};

#[test]
fn exactly_the_marked_lines_get_their_diagnostics() {
    support::check_all(&support::modules_in("tests/diagnostics"), |path| {
        let text = fs::read_to_string(path).unwrap();
        let marks = text
            .lines()
            .zip(1..)
            .flat_map(|(line, n)| line.split("//! ").skip(1).map(move |mark| (n, mark)));
        let folder = Folder::new();
        let outcome = folder.inger(&["-S", "--format", "short", path.to_str().unwrap()]);

        let (mut found, mut complaints): (Vec<_>, _) =
            (outcome.stderr.lines().collect(), Vec::new());
        for (number, mark) in marks {
            let (severity, words) = mark.trim_end().split_once(": ").unwrap();
            let (place, severity) =
                (format!("{}:{number}:", path.display()), format!(": {severity}: "));
            match found.iter().position(|line| {
                line.starts_with(&place) && line.contains(&severity) && line.contains(words)
            }) {
                Some(index) => _ = found.remove(index),
                None => complaints.push(format!("missing {place} {mark}")),
            }
        }
        complaints.extend(found.iter().map(|line| format!("unexpected {line}")));
        let is_wrong = text.contains("//! error");
        if (outcome.status, folder.names().is_empty()) != (is_wrong.into(), is_wrong) {
            complaints.push(format!(
                "{}: status {}, and wrote {:?}",
                path.display(),
                outcome.status,
                folder.names()
            ));
        }
        if complaints.is_empty() { Ok(()) } else { Err(complaints.join("\n")) }
    });
}

#[test]
fn trees_and_annotated_source_are_as_expected() {
    support::check_all(&support::modules_in("tests/listings"), |path| {
        let (folder, name) = (path.parent().unwrap(), Path::new(path.file_name().unwrap()));
        let output =
            Command::new(INGER).current_dir(folder).args(["--ast", "--symbols"]).arg(name).output();
        let Outcome { status, stdout, stderr } = output.unwrap().into();
        support::expect_file(
            &path.with_extension("out"),
            if status == 0 { &stdout } else { &stderr },
        )
    });
}
