//! Generates the parsers that are measured, from the project's own grammars.

use cocors::Builder;

fn main() {
    let grammar = |name: &str| Builder::new(format!("../../grammars/{name}.atg"));
    grammar("json").build();
    grammar("json").actions(false).output("recogniser.rs").build();
    grammar("json").actions(false).safe(true).output("safe_recogniser.rs").build();
    grammar("inger").actions(false).build();
    grammar("lua").build();
    cocors::build("src/looks.atg");
    for name in ["plain", "soft", "text", "modes", "lines", "layout"] {
        cocors::build(format!("src/context/{name}.atg"));
    }
    grammar("lua").tree(true).output("lua_tree.rs").build();
    grammar("python").tree(true).build();
    grammar("javascript").tree(true).build();
    lalrpop::Configuration::new().emit_rerun_directives(true).process_dir("src/json").unwrap();
}
