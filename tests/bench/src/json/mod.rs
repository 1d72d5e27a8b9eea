//! JSON, recognised and turned into a tree. Before they are timed, all parsers must agree on the
//! files, and refuse the same faults.

mod with_logos;
mod with_peg;
mod with_pest;
mod with_winnow;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    with_lalrpop,
    "/with_lalrpop.rs"
);
lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    with_lalrpop_and_logos,
    "/with_lalrpop_and_logos.rs"
);

pub mod recogniser {
    include!(concat!(env!("OUT_DIR"), "/recogniser.rs"));
}

mod safe_recogniser {
    include!(concat!(env!("OUT_DIR"), "/safe_recogniser.rs"));
}

mod tree {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));

    /// The peers decode strings with the grammar's own function.
    pub fn string(token: &str) -> Cow<'_, str> {
        unquote(token)
    }
}

use std::sync::LazyLock;

use anyhow::{Result, ensure};
use logos::Logos;

use crate::measure::{geometric_mean, print_head, print_row, race, ratio, speed};
use tree::{Value, string};

const FILES: [&str; 3] = ["canada.json", "citm_catalog.json", "twitter.json"];
const FAULTS: [&str; 10] =
    ["", "[1,]", "[1 2]", "{\"a\"}", "{1:2}", "01", "1.", "\"\\x\"", "\"\t\"", "[] []"];

pub fn recognise() -> Result<()> {
    let Some(files) = files()? else { return Ok(()) };
    let recognisers: [fn(&str) -> bool; 3] = [
        with_logos::recognise,
        |source| recogniser::parse(source).is_ok(),
        |source| safe_recogniser::parse(source).is_ok(),
    ];
    let columns = ["logos", "cocors", "ratio", "cocors `--safe`", "ratio"];
    print_head("Recognising JSON, MB/s", "file", &columns);
    let (mut tuned_ratios, mut safe_ratios) = (Vec::new(), Vec::new());
    for (name, source) in FILES.iter().zip(&files) {
        for accepts in recognisers {
            ensure!(accepts(source) && !FAULTS.into_iter().any(accepts), "a verdict is wrong");
        }
        let times = race(&recognisers.map(|recogniser| move || recogniser(source)));
        let beside_logos = |time: f64| [speed(source, time), ratio(times[0] / time)];
        let cells = times[1..].iter().copied().flat_map(beside_logos);
        print_row(name, [speed(source, times[0])].into_iter().chain(cells));
        tuned_ratios.push(times[0] / times[1]);
        safe_ratios.push(times[0] / times[2]);
    }
    let [tuned, safe] = [tuned_ratios, safe_ratios].map(|ratios| ratio(geometric_mean(&ratios)));
    print_row("geometric mean", [String::new(), String::new(), tuned, String::new(), safe]);
    Ok(())
}

/// What a parser builds.
#[derive(PartialEq)]
enum Tree<'src> {
    Common(Value<'src>),
    Serde(serde_json::Value),
}

type Builder = fn(&str) -> Option<Tree<'_>>;

/// It compiles its lexer when it is made, so it is made once.
static LALRPOP: LazyLock<with_lalrpop::ValueParser> = LazyLock::new(with_lalrpop::ValueParser::new);

const BUILDERS: [(&str, Builder); 7] = [
    ("cocors", |source| tree::parse(source).ok().map(Tree::Common)),
    ("winnow", |source| with_winnow::parse(source).map(Tree::Common)),
    ("peg", |source| with_peg::json::document(source).ok().map(Tree::Common)),
    ("LALRPOP on logos", |source| lalrpop_on_logos(source).map(Tree::Common)),
    ("LALRPOP", |source| LALRPOP.parse(source).ok().map(Tree::Common)),
    ("pest", |source| with_pest::parse(source).map(Tree::Common)),
    ("serde_json", |source| serde_json::from_str(source).ok().map(Tree::Serde)),
];

pub fn build_trees() -> Result<()> {
    let Some(files) = files()? else { return Ok(()) };
    let mut times = Vec::new();
    for source in &files {
        let expected = Tree::Common(tree::parse(source)?);
        for (name, build) in BUILDERS {
            let agrees = |tree| tree == expected || matches!(tree, Tree::Serde(_));
            ensure!(build(source).is_some_and(agrees), "{name} builds another tree");
            ensure!(FAULTS.iter().all(|fault| build(fault).is_none()), "{name} takes a fault");
        }
        times.push(race(&BUILDERS.map(|(_, build)| move || build(source))));
    }
    let columns = [&FILES[..], &["cocors is faster by"]].concat();
    print_head("JSON to a tree, MB/s", "parser", &columns);
    for (index, (name, _)) in BUILDERS.iter().enumerate() {
        let speeds = files.iter().zip(&times).map(|(source, times)| speed(source, times[index]));
        let ratios: Vec<f64> = times.iter().map(|times| times[index] / times[0]).collect();
        print_row(name, speeds.chain([ratio(geometric_mean(&ratios))]));
    }
    Ok(())
}

fn lalrpop_on_logos(source: &str) -> Option<Value<'_>> {
    let tokens = with_logos::Token::lexer(source).spanned();
    let tokens = tokens.map(|(token, span)| Ok((span.start, token?, span.end)));
    with_lalrpop_and_logos::ValueParser::new().parse(source, tokens).ok()
}

fn files() -> Result<Option<Vec<String>>> {
    let folder = crate::in_checkout("../shared/json");
    let read = || FILES.iter().map(|name| std::fs::read_to_string(folder.join(name))).collect();
    Ok(crate::is_present(&folder).then(read).map(|files: std::io::Result<_>| files).transpose()?)
}
