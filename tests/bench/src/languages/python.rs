//! CPython's library, read by `python.atg`, by ruff's hand-written parser and by tree-sitter.

mod generated {
    include!(concat!(env!("OUT_DIR"), "/python.rs"));
}

use std::hint::black_box;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

pub fn compare() -> Result<()> {
    let python = std::env::var("PYTHON").unwrap_or("python3.13".to_owned());
    let script = "import sysconfig; print(sysconfig.get_path('stdlib'))";
    let said = Command::new(&python).args(["-c", script]).output();
    let Some(said) = said.ok().filter(|said| said.status.success()) else {
        eprintln!("skipped: there is no {python}");
        return Ok(());
    };
    // Some of the tests are wrong on purpose.
    let skips = |path: &Path| path.ends_with("site-packages") || path.ends_with("test");
    let files = super::read_all(Path::new(String::from_utf8(said.stdout)?.trim()), "py", &skips)?;
    super::compare(
        "Python",
        &files,
        &[
            #[cfg(feature = "peers")]
            ("ruff_python_parser", &|text, alive| {
                alive(black_box(&ruff_python_parser::parse_module(text)).is_ok());
            }),
            ("cocors", &|text, alive| alive(black_box(&generated::parse(text)).is_ok())),
            ("cocors, and a visit to each node", &|text, alive| {
                let tree = generated::parse(text);
                alive(tree.is_ok_and(|tree| tree.root().descendants().map(black_box).count() > 0));
            }),
            #[cfg(feature = "peers")]
            ("tree-sitter", &super::with_tree_sitter(&tree_sitter_python::LANGUAGE.into())?),
        ],
    )
}
