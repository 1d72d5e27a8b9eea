//! Decodes ANTLR's literals, ranges and sets. Grammars written for UTF-16 name surrogates, which no
//! text holds: sets lose them, and a literal with one matches nothing.

use super::syntax::Atom;
use crate::cli::import::pattern::{Member, Set};

pub enum Fault {
    Syntax(&'static str),
    /// One that cocors does not know.
    Property(String),
}

const NO_RANGE: Fault = Fault::Syntax("a range runs upwards, from one character to another");

pub fn literal(quoted: &str) -> Result<Atom, Fault> {
    let codes = codes(quoted)?;
    if codes.is_empty() {
        return Err(Fault::Syntax("a literal cannot be empty"));
    }
    let text: Option<String> = codes.into_iter().map(char::from_u32).collect();
    Ok(text.map_or_else(|| Atom::Set(Set::default()), Atom::Literal))
}

pub fn range(first: &str, last: &str) -> Result<Atom, Fault> {
    match (&codes(first)?[..], &codes(last)?[..]) {
        (&[first], &[last]) => Ok(Atom::Set(Set::new(members(first, last)?))),
        _ => Err(NO_RANGE),
    }
}

pub fn set(bracketed: &str) -> Result<Atom, Fault> {
    let (mut rest, mut set) = (&bracketed[1..bracketed.len() - 1], Set::default());
    while !rest.is_empty() {
        let property = rest.strip_prefix("\\p{").or(rest.strip_prefix("\\P{"));
        let part = if let Some((name, after)) = property.and_then(|it| it.split_once('}')) {
            let part = with_property(name).ok_or_else(|| Fault::Property(name.to_owned()))?;
            let is_negated = rest.starts_with("\\P");
            rest = after;
            if is_negated { part.complement() } else { part }
        } else {
            let first = code(&mut rest)?;
            // At either end of the set, a hyphen is itself.
            match rest.strip_prefix('-').filter(|after| !after.is_empty()) {
                Some(after) => {
                    rest = after;
                    Set::new(members(first, code(&mut rest)?)?)
                }
                None => Set::new(members(first, first)?),
            }
        };
        set = if set.plus.is_empty() { part } else { set.union(part) };
    }
    Ok(Atom::Set(set))
}

/// `EmojiPresentation` is ANTLR's own, and comes to two properties of Unicode.
fn with_property(name: &str) -> Option<Set> {
    let members = |name| Member::property(name).map(|it| vec![it]);
    Some(match name.to_ascii_lowercase().strip_prefix("emojipresentation=") {
        Some("emojidefault") => Set::new(members("Emoji_Presentation")?),
        Some("textdefault") => {
            Set { plus: members("Emoji")?, minus: members("Emoji_Presentation")? }
        }
        Some("text") => Set::new(members("Emoji")?).complement(),
        _ => Set::new(members(name)?),
    })
}

/// The range, unless it holds only surrogates.
fn members(first: u32, last: u32) -> Result<Vec<Member>, Fault> {
    if first > last {
        return Err(NO_RANGE);
    }
    let first = char::from_u32(first).unwrap_or('\u{e000}');
    let last = char::from_u32(last).unwrap_or('\u{d7ff}');
    Ok(if first <= last { vec![Member::Range(first, last)] } else { Vec::new() })
}

/// A pair of surrogates is one code.
fn codes(quoted: &str) -> Result<Vec<u32>, Fault> {
    let (mut rest, mut codes) = (&quoted[1..quoted.len() - 1], Vec::new());
    while !rest.is_empty() {
        match (codes.last_mut(), code(&mut rest)?) {
            (Some(high @ 0xd800..0xdc00), low @ 0xdc00..0xe000) => {
                *high = 0x10000 + ((*high - 0xd800) << 10) + (low - 0xdc00);
            }
            (_, code) => codes.push(code),
        }
    }
    Ok(codes)
}

/// Takes a character or an escape from the start of `rest`.
fn code(rest: &mut &str) -> Result<u32, Fault> {
    let mut characters = rest.chars();
    let character = match characters.next().expect("there is a character") {
        '\\' => match characters.next().expect("the scanner has paired each backslash") {
            'u' => {
                *rest = characters.as_str();
                let message = "`\\u` takes four hexadecimal digits, or up to 10FFFF in braces";
                return unicode(rest).ok_or(Fault::Syntax(message));
            }
            'b' => '\x08',
            't' => '\t',
            'n' => '\n',
            'f' => '\x0c',
            'r' => '\r',
            sign if !sign.is_alphanumeric() => sign,
            _ => return Err(Fault::Syntax("a backslash here begins no escape")),
        },
        character => character,
    };
    *rest = characters.as_str();
    Ok(character.into())
}

fn unicode(rest: &mut &str) -> Option<u32> {
    let (digits, after) = match rest.strip_prefix('{') {
        Some(inside) => inside.split_once('}')?,
        None => rest.split_at_checked(4)?,
    };
    *rest = after;
    let code = u32::from_str_radix(digits, 16).ok()?;
    (code <= char::MAX.into() && !digits.starts_with('+')).then_some(code)
}
