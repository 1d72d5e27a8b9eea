//! The cold debug build of a crate that parses JSON, on cocors and on LALRPOP. The sources of their
//! dependencies are on disk already, in the versions that this benchmark has locked.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::in_checkout;
use crate::measure::{Cost, print_head, print_row, ratio, run};

const ROUNDS: usize = 2;

/// The files of a crate, beside its manifest's dependencies.
struct Crate {
    dependencies: String,
    files: Vec<(&'static str, String)>,
}

pub fn compare() -> Result<()> {
    let json = fs::read_to_string(in_checkout("grammars/json.atg"))?;
    let crates = [on_lalrpop(&json)?, on_cocors(json)];
    let mut best = [[f64::INFINITY; 2]; 2];
    for _ in 0..ROUNDS {
        for (subject, best) in crates.iter().zip(&mut best) {
            let cost = subject.build(tempfile::tempdir()?.path())?;
            *best = [best[0].min(cost.seconds), best[1].min(cost.elapsed_seconds)];
        }
    }
    print_head("A cold debug build of a JSON parser, s", "time", &["LALRPOP", "cocors", "ratio"]);
    for (index, name) in ["CPU", "elapsed"].into_iter().enumerate() {
        let [lalrpop, cocors] = best.map(|times| times[index]);
        print_row(name, [format!("{lalrpop:.1}"), format!("{cocors:.1}"), ratio(cocors / lalrpop)]);
    }
    Ok(())
}

fn on_cocors(grammar: String) -> Crate {
    let main = r#"
        mod json { include!(concat!(env!("OUT_DIR"), "/json.rs")); }
        fn main() { println!("{:?}", json::parse("[1]")); }"#;
    // Cargo compiles a published crate, unlike one from a path, without incremental state.
    Crate {
        dependencies: format!(
            "build-dependencies.cocors = {{ path = {:?}, default-features = false }}
             profile.dev.package.cocors.incremental = false",
            in_checkout("generator")
        ),
        files: vec![
            ("build.rs", r#"fn main() { cocors::build("json.atg"); }"#.to_owned()),
            ("json.atg", grammar),
            ("src/main.rs", main.to_owned()),
        ],
    }
}

/// It takes the tree's type and the decoding of strings from the Rust in cocors's grammar.
fn on_lalrpop(json: &str) -> Result<Crate> {
    let items = json.split_once("COMPILER Json").and_then(|(_, it)| it.split_once("CHARACTERS"));
    let (items, _) = items.context("json.atg has no Rust items")?;
    let main = r#"
        use std::borrow::Cow;
        use unquote as string;
        lalrpop_util::lalrpop_mod!(json);
        fn main() { println!("{:?}", json::ValueParser::new().parse("[1]")); }"#;
    Ok(Crate {
        dependencies: r#"
            dependencies.lalrpop-util = { version = "*", features = ["lexer", "unicode"] }
            build-dependencies.lalrpop = "*""#
            .to_owned(),
        files: vec![
            ("build.rs", "fn main() { lalrpop::process_src().unwrap(); }".to_owned()),
            ("src/json.lalrpop", include_str!("json/with_lalrpop.lalrpop").to_owned()),
            ("src/main.rs", format!("{main}{items}")),
        ],
    })
}

impl Crate {
    fn build(&self, folder: &Path) -> Result<Cost> {
        let package = "[package]\nname = \"json\"\nedition = \"2024\"";
        fs::create_dir(folder.join("src"))?;
        fs::write(folder.join("Cargo.toml"), format!("{}\n{package}", self.dependencies))?;
        fs::write(folder.join("Cargo.lock"), include_str!("../Cargo.lock"))?;
        for (name, text) in &self.files {
            fs::write(folder.join(name), text)?;
        }
        let mut cargo = Command::new(env!("CARGO"));
        run(cargo.args(["build", "--offline", "--target-dir", "target"]).current_dir(folder))
    }
}
