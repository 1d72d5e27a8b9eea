//! Gives each name of an imported grammar one that Cocol allows. A name that is fine stays as it is.

use std::collections::{BTreeMap, BTreeSet};

use crate::source::Text;

/// Cocol's words. Most could serve as names too, but not before a bracket or at the start of a line.
const WORDS: &str = "\
    ABOVE AHEAD ANY CALLED CASE CHARACTERS CHR COLLAPSE COMMENTS COMPILER CONTEXT COST DEFAULT \
    DESCRIPTION END ENTRY EOF EXCEPT EXTENDS FINISH FROM IF IGNORE IGNORECASE INCLUDE INDENTATION \
    INLINE INVENT KEYWORDS LOOKAHEAD MACROS MODE MORE NAMES NESTED NEW_LINE NONASSOC NOSKIP NOT \
    NO_SPACE OF OUTSIDE PATTERNS POP PRAGMAS PREFER PRODUCTIONS PUSH RIGHT RULES SAME SAME_LINE SET \
    SKIP SOFT SYNC TO TOKENS TREE WEAK";

pub struct Names {
    renamed: BTreeMap<String, String>,
    taken: BTreeSet<String>,
    /// The last number that was put after each stem.
    numbers: BTreeMap<String, usize>,
}

impl Names {
    /// `originals` are all names that may be asked for. Those that are fine choose first.
    pub fn new<'a>(originals: impl IntoIterator<Item = &'a str>) -> Names {
        let originals: Vec<&str> = originals.into_iter().collect();
        let (renamed, taken, numbers) = Default::default();
        let mut names = Names { renamed, taken, numbers };
        let (fine, others): (Vec<&str>, _) = originals.iter().partition(|it| allowed(it) == **it);
        for original in [fine, others].concat() {
            if !names.renamed.contains_key(original) {
                let name = names.fresh(original);
                names.renamed.insert(original.to_owned(), name);
            }
        }
        names
    }

    pub fn get(&self, original: &str) -> String {
        self.renamed.get(original).expect("all names are known from the start").clone()
    }

    pub fn declared(&self, original: &Text) -> Text {
        Text { text: self.get(&original.text), span: original.span }
    }

    /// A name like `wanted` that nothing else has.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let stem = allowed(wanted);
        let mut name = stem.clone();
        while !self.taken.insert(name.clone()) {
            let number = self.numbers.entry(stem.clone()).or_insert(1);
            *number += 1;
            name = format!("{stem}{number}");
        }
        name
    }
}

/// `E'` becomes `E_prime`, `unsigned integer` becomes `unsigned_integer`, and `END` becomes `END_`.
pub fn allowed(original: &str) -> String {
    let mut name = String::new();
    for character in original.chars() {
        match character {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '_' => name.push(character),
            '\'' | '′' | '’' => name += "_prime",
            '″' => name += "_prime_prime",
            _ if character.is_alphanumeric() => name += &format!("u{:04X}", character as u32),
            _ => name.push('_'),
        }
    }
    if !name.starts_with(|it: char| !it.is_ascii_digit()) {
        name.insert(0, '_');
    }
    if name.starts_with(|it: char| it.is_ascii_uppercase()) && is_word(&name) {
        name.push('_');
    }
    name
}

/// A field becomes a method, beside `node`.
pub fn field(original: &str) -> String {
    let name = allowed(original);
    if name.replace('_', "").eq_ignore_ascii_case("node") { format!("{name}_field") } else { name }
}

fn is_word(name: &str) -> bool {
    WORDS.split(' ').any(|word| word == name)
}

#[test]
fn every_word_of_cocol_is_avoided() {
    let cocol = concat!(env!("CARGO_MANIFEST_DIR"), "/../grammars/cocol.atg");
    let cocol = std::fs::read_to_string(cocol).unwrap();
    let is_capitals = |it: &&str| it.len() > 1 && it.bytes().all(|it| it.is_ascii_uppercase());
    let words: Vec<&str> = cocol.split('"').filter(is_capitals).collect();
    assert!(words.contains(&"PRODUCTIONS"));
    assert_eq!(words.into_iter().find(|word| !is_word(word)), None);
}
