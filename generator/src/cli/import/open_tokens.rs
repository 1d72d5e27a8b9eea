//! The scanner for a notation that has none. Literals stand for themselves, named tokens are left for
//! the author to fill in, and white space that begins no literal is ignored.

use super::Findings;
use super::comments::Comment;
use super::model::{self, Declaration, Item, Mode, Production, Token};
use super::pattern::Set;
use crate::source::Text;

/// How many tokens a message names.
const MOST_NAMED: usize = 12;

pub fn mode(mut tokens: Vec<Token>, productions: &[Production], findings: &mut Findings) -> Mode {
    let leaves = productions.iter().flat_map(|production| model::leaves(&production.body));
    let mut white_space = vec![' ', '\t', '\r', '\n', '\x0c', '\x0b'];
    for leaf in leaves {
        if let Item::Literal(text) = leaf {
            white_space.retain(|&character| !text.starts_with(character));
        }
    }

    tokens.sort_by_key(|token| token.body.is_none());
    let filled = tokens.partition_point(|token| token.body.is_some());
    if let open @ [_, ..] = &mut tokens[filled..] {
        let mut names: Vec<String> = open.iter().map(|it| format!("`{}`", it.name.text)).collect();
        if names.len() > MOST_NAMED {
            names.splice(MOST_NAMED.., [format!("and {} more", open.len() - MOST_NAMED)]);
        }
        let message = format!("these tokens still need a pattern: {}", names.join(", "));
        let help = "they are listed under `TOKENS`; until then the scanner never gives them";
        findings.warning(open[0].name.span, message, help);
        let reminder = "To be filled in, as in `name = letter { letter | digit }.`";
        open[0].before.insert(0, Comment::line(reminder));
    }
    let ignored = vec![Declaration::new(Text::default(), Set::of(white_space))];
    Mode { before: Vec::new(), name: "DEFAULT".to_owned(), tokens, ignored }
}
