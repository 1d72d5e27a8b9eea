//! What `--tree` costs: `lua.atg` with it and without.

mod plain {
    include!(concat!(env!("OUT_DIR"), "/lua.rs"));
}

mod with_tree {
    include!(concat!(env!("OUT_DIR"), "/lua_tree.rs"));
}

use std::hint::black_box;
use std::path::Path;

use anyhow::Result;

use crate::is_present;
use crate::scanning::LUA_LIBRARIES;

pub fn compare() -> Result<()> {
    let mut files = Vec::new();
    for folder in LUA_LIBRARIES.map(|(_, it)| Path::new(it)).into_iter().filter(|it| is_present(it))
    {
        files.extend(super::read_all(folder, "lua", &|_| false)?);
    }
    super::compare(
        "Lua",
        &files,
        &[
            ("cocors without a tree", &|text, alive| alive(plain::parse(text).is_ok())),
            ("cocors", &|text, alive| alive(black_box(&with_tree::parse(text)).is_ok())),
            ("cocors, and a visit to each node", &|text, alive| {
                let tree = with_tree::parse(text);
                alive(tree.is_ok_and(|tree| tree.root().descendants().map(black_box).count() > 0));
            }),
        ],
    )
}
