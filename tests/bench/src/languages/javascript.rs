//! Bundles from npm, read by `javascript.atg`, by oxc's hand-written parser and by tree-sitter.

mod generated {
    include!(concat!(env!("OUT_DIR"), "/javascript.rs"));
}

use std::hint::black_box;
use std::path::PathBuf;

use anyhow::Result;

use crate::is_present;

/// Below the folder `node_modules` that `NODE_PATH` names.
const BUNDLES: [&str; 4] = [
    "lodash/lodash.js",
    "three/build/three.core.js",
    "d3/dist/d3.min.js",
    "typescript/lib/typescript.js",
];

pub fn compare() -> Result<()> {
    let modules = PathBuf::from(std::env::var_os("NODE_PATH").unwrap_or("node_modules".into()));
    for bundle in BUNDLES.into_iter().filter(|bundle| is_present(&modules.join(bundle))) {
        super::compare(
            bundle,
            &[std::fs::read_to_string(modules.join(bundle))?],
            &[
                #[cfg(feature = "peers")]
                ("oxc_parser", &with_oxc),
                ("cocors", &|text, alive| alive(black_box(&generated::parse(text)).is_ok())),
                ("cocors, and a visit to each node", &|text, alive| {
                    let tree = generated::parse(text);
                    alive(tree.is_ok_and(|it| it.root().descendants().map(black_box).count() > 0));
                }),
                #[cfg(feature = "peers")]
                (
                    "tree-sitter",
                    &super::with_tree_sitter(&tree_sitter_javascript::LANGUAGE.into())?,
                ),
            ],
        )?;
    }
    Ok(())
}

#[cfg(feature = "peers")]
fn with_oxc(text: &str, alive: &mut dyn FnMut(bool)) {
    let allocator = oxc_allocator::Allocator::default();
    let script_or_module = oxc_span::SourceType::unambiguous();
    let parsed = oxc_parser::Parser::new(&allocator, text, script_or_module).parse();
    alive(black_box(&parsed).diagnostics.is_empty());
}
