//! Words and characters as messages speak of them.

pub const QUOTES: [char; 3] = ['"', '\'', '`'];

/// Longer texts are cut.
const QUOTED: usize = 32;

/// In backquotes, on one line, and with nothing that a terminal would act on.
pub fn quote(text: &str) -> String {
    let mut quoted = String::from("`");
    for (index, character) in text.chars().enumerate() {
        match character {
            _ if index == QUOTED => return quoted + "…`",
            _ if character.is_control() => quoted.extend(character.escape_debug()),
            _ => quoted.push(character),
        }
    }
    quoted + "`"
}

/// Names a character that cannot be seen, or that a word processor puts in place of another.
pub fn name_character(character: char) -> Option<String> {
    let name = match character {
        '\r' => return Some("a carriage return (the file has Windows line ends)".to_owned()),
        '\n' => return Some("a line end".to_owned()),
        '\t' => return Some("a tab".to_owned()),
        '‘' | '’' | '‚' | '“' | '”' | '„' => format!("a curly quote `{character}`"),
        '‐' | '‑' | '–' | '—' | '−' => format!("a typographic dash `{character}`"),
        '…' => "an ellipsis `…`".to_owned(),
        '\u{a0}' | '\u{2007}' | '\u{202f}' => "a no-break space".to_owned(),
        '\u{feff}' => "a byte-order mark".to_owned(),
        '\u{fffd}' => "bytes that are no text".to_owned(),
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' => {
            "an invisible character".to_owned()
        }
        _ if character.is_whitespace() && !character.is_ascii() => "a special space".to_owned(),
        _ if character.is_control() => "a control character".to_owned(),
        _ => return None,
    };
    Some(format!("{name} (U+{:04X})", u32::from(character)))
}

/// Whether `word` is `meant` but for its case, or for one letter added, lost, changed or swapped.
pub fn is_slip(word: &str, meant: &str) -> bool {
    if word == meant || word.len() > meant.len() + 4 {
        return false;
    }
    let letters = |text: &str| text.chars().flat_map(char::to_lowercase).collect::<Vec<_>>();
    let (word, meant) = (letters(word), letters(meant));
    let head = word.iter().zip(&meant).take_while(|(one, other)| one == other).count();
    let (word_rest, meant_rest) = (&word[head..], &meant[head..]);
    let backwards = word_rest.iter().rev().zip(meant_rest.iter().rev());
    let tail = backwards.take_while(|(one, other)| one == other).count();
    match (&word_rest[..word_rest.len() - tail], &meant_rest[..meant_rest.len() - tail]) {
        ([], []) => true,
        ([a, b], [c, d]) => a == d && b == c,
        // Among short words, one letter makes another word rather than a slip.
        ([_], []) => meant.len() >= 3,
        ([] | [_], [_]) => meant.len() >= 4,
        _ => false,
    }
}
