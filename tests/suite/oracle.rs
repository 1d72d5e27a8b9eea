//! Sets, conflicts and verdicts against Coco/R itself.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use fastrand::Rng;
use serde_json::Value;

use crate::support::random::Grammar;
use crate::support::{Sandbox, files, needs, needs_program, run};

type Tokens = BTreeSet<String>;

/// What either tool makes of a grammar that it accepts, by production.
#[derive(Debug, Default, PartialEq)]
struct Facts {
    nullable: BTreeSet<String>,
    first: BTreeMap<String, Tokens>,
    follow: BTreeMap<String, Tokens>,
    conflicts: BTreeMap<String, Tokens>,
}

/// The facts, or else what Coco/R said.
fn coco(sandbox: &Sandbox) -> Result<Facts, String> {
    let arguments = ["g.atg", "-frames", "/usr/share/coco-cpp", "-trace", "F"];
    let said = run(sandbox.command("cococpp").args(arguments), "").stdout;
    if !said.lines().any(|line| line == "0 errors detected") {
        return Err(said);
    }
    let mut facts = Facts::default();
    for line in said.lines().map(str::trim) {
        if let Some(name) = line.strip_suffix(" deletable").filter(|name| !name.contains(' ')) {
            facts.nullable.insert(name.to_owned());
        } else if let Some((name, rest)) =
            line.strip_prefix("LL1 warning in ").and_then(|it| it.split_once(": "))
            && let Some((token, _)) = rest.split_once(" is ")
            && token != "???"
        {
            facts.conflicts.entry(name.to_owned()).or_default().insert(token.to_owned());
        }
    }
    let trace =
        String::from_utf8_lossy(&std::fs::read(sandbox.path("trace.txt")).unwrap()).into_owned();
    for entry in trace.split("\n\n") {
        if let Some((name, sets)) = entry.split_once("first:") {
            let name = name.split_whitespace().last().unwrap();
            let tokens = |text: &str| {
                let words = text
                    .split_whitespace()
                    .filter(|it| !["--", "empty", "set", "???"].contains(it));
                words.map(str::to_owned).collect()
            };
            let (first, follow) = sets.split_once("follow:").unwrap();
            facts.first.insert(name.to_owned(), tokens(first));
            facts.follow.insert(name.to_owned(), tokens(follow));
        }
    }
    Ok(facts)
}

fn cocors(sandbox: &Sandbox) -> Option<Facts> {
    let checked = sandbox.cocors(&["check", "g.atg", "--format=json"]);
    if checked.status == Some(1) {
        return None;
    }
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let tokens = |value: &Value| value.as_array().unwrap().iter().map(text).collect::<Tokens>();
    let mut facts = Facts::default();
    for conflict in checked.json()["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|it| it["code"] == "ll1-conflict")
    {
        facts
            .conflicts
            .entry(text(&conflict["production"]))
            .or_default()
            .extend(tokens(&conflict["tokens"]));
    }
    for production in sandbox.cocors(&["sets", "g.atg", "--format=json"]).json()["productions"]
        .as_array()
        .unwrap()
    {
        let name = text(&production["name"]);
        facts.nullable.extend((production["nullable"] == true).then(|| name.clone()));
        facts.first.insert(name.clone(), tokens(&production["first"]));
        facts.follow.insert(name, tokens(&production["follow"]));
    }
    Some(facts)
}

#[test]
fn random_grammars_have_the_sets_and_conflicts_of_coco() {
    if !needs_program("cococpp") {
        return;
    }
    let (sandbox, mut compared) = (Sandbox::new(), 0);
    for seed in 0.. {
        let mut rng = Rng::with_seed(seed);
        let (productions, terminals) = (rng.usize(1..6), rng.usize(2..9));
        let grammar = Grammar::new(&mut rng, productions, terminals);
        if !grammar.is_sound() {
            continue;
        }
        sandbox.write("g.atg", grammar.atg());
        assert_eq!(cocors(&sandbox), Some(coco(&sandbox).unwrap()), "{}", grammar.atg());
        compared += 1;
        if compared == 300 {
            break;
        }
    }
}

#[test]
fn the_test_grammars_of_coco_get_its_verdicts() {
    let examples = Path::new("/usr/share/doc/coco-doc/examples");
    if !needs_program("cococpp") || !needs("coco-doc", examples.exists()) {
        return;
    }
    for path in files(examples, "atg") {
        let sandbox = Sandbox::new();
        sandbox.write("g.atg", std::fs::read(&path).unwrap());
        match (coco(&sandbox), cocors(&sandbox)) {
            (Ok(theirs), ours) => assert_eq!(ours, Some(theirs), "{}", path.display()),
            (Err(said), Some(_)) => {
                assert!(
                    said.contains("cannot be reached") || said.contains("empty token not allowed"),
                    "{}: {said}",
                    path.display()
                );
            }
            (Err(_), None) => {}
        }
    }
}
