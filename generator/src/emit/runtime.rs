//! The one list of the runtime's parts, and which of them a parser needs.
//!
//! Within a part, the line `// only with: lookahead` ties the item, field, statement or arm after it
//! to a feature. Comments stay behind too, but for those that document what users see.

mod compact;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::printer::verbatim_lines;

macro_rules! parts {
    ($($feature:literal: $($name:ident)*;)*) => {
        &[$($((stringify!($name), $feature, include_str!(concat!("../runtime/", stringify!($name), ".rs"))),)*)*]
    };
}

/// Each with the feature that needs it, and its text.
const PARTS: &[(&str, &str, &str)] = parts! {
    "parser": parser engine stream frame tables token scan limits;
    "parser": stepper graph map recovery repair lead_in echo history;
    "parser": complaint expected spelling log diagnostic position render decode;
    "probes": probe;
    "lookahead": predict memo cover;
    "conditions": guards;
    "soft": soft;
    "questions": questions;
    "looking": looking;
    "tree": recorder building syntax trivia aliases;
    "main": driver listing pretty;
    "scanner": dfa delimit skip;
    "unsafe": skip_sse2;
    "folding": fold;
    "keywords": keywords;
    "lexemes": lexemes;
    "matcher": matcher;
    "modes": modes;
    "indents": indents;
    "links": links;
};

/// The parts whose types and methods are offered to users.
const DOCUMENTED: &[&str] =
    &["parser", "token", "limits", "diagnostic", "render", "decode", "syntax", "trivia", "aliases"];

const MARK: &str = "// only with: ";

/// A module for each part that one of `features` needs.
pub fn modules(features: &[&str]) -> TokenStream {
    let needed = PARTS.iter().filter(|(_, feature, _)| features.contains(feature));
    let module = |&(name, _, text): &(&str, &str, &str)| {
        let text =
            verbatim_lines(&compact::compact(&trimmed(text, features, DOCUMENTED.contains(&name))));
        let name = format_ident!("{name}");
        quote!(#[allow(dead_code)] pub mod #name { #text })
    };
    needed.map(module).collect()
}

/// It relies on rustfmt's layout: an element ends with the first line that is not indented further
/// and that ends in `;`, `,` or `}`.
fn trimmed(text: &str, features: &[&str], keeps_documentation: bool) -> String {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let (mut kept, mut lines) = (String::new(), text.lines());
    while let Some(line) = lines.next() {
        let code = line.trim_start();
        if code.strip_prefix(MARK).is_some_and(|feature| !features.contains(&feature)) {
            let is_last = |it: &&str| {
                indent(it) == indent(line)
                    && it.ends_with([';', ',', '}'])
                    && !it.trim_start().starts_with("//")
            };
            lines.find(is_last).expect("a mark stands before an element");
            continue;
        }
        let is_wanted = match code {
            _ if code.starts_with("///") => keeps_documentation,
            _ if code.starts_with("//!") => true,
            // A safety argument is kept whole.
            _ if code.starts_with("//") => text.contains("// SAFETY:"),
            _ => true,
        };
        if is_wanted {
            kept.extend([line, "\n"]);
        }
    }
    kept.truncate(kept.trim_end().len());
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_file_of_the_runtime_is_a_part() {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/src/runtime");
        for file in std::fs::read_dir(folder).unwrap() {
            let path = file.unwrap().path();
            let name = path.file_stem().unwrap().to_str().unwrap();
            let is_listed = PARTS.iter().any(|part| part.0 == name);
            assert_eq!(is_listed, !["mod", "stand_in"].contains(&name), "{name}");
        }
    }

    #[test]
    fn a_marked_element_goes_with_its_feature() {
        let text =
            "a();\n// only with: soft\n/// B.\nif b {\n    c();\n}\n// only with: tree\nd,\n";
        assert_eq!(trimmed(text, &["tree"], false), "a();\nd,");
        assert_eq!(trimmed(text, &["soft"], true), "a();\n/// B.\nif b {\n    c();\n}");
    }
}
