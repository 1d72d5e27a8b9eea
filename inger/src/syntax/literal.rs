//! Turns the text of a literal token into its value, or says what is wrong with it.

use std::ops::Range;

pub struct Fault {
    /// The wrong part of the token.
    pub range: Range<usize>,
    pub message: String,
    pub help: String,
}

impl Fault {
    fn new(range: Range<usize>, message: impl Into<String>, help: impl Into<String>) -> Fault {
        Fault { range, message: message.into(), help: help.into() }
    }
}

/// The value saturates.
pub fn integer(text: &str) -> Result<u64, Fault> {
    let (digits, radix) = match (text.strip_prefix("0x"), text.strip_suffix(['b', 'B'])) {
        (Some(digits), _) => (digits, 16),
        (None, Some(digits)) => (digits, 2),
        (None, None) => (text, 10),
    };
    if !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix)) {
        return Ok(u64::from_str_radix(digits, radix).unwrap_or(u64::MAX));
    }
    let is_decimal = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let help = match text.split_once(['e', 'E']) {
        Some((whole, exponent)) if is_decimal(whole) && is_decimal(exponent) => {
            format!("a float has a point before its exponent: `{whole}.0e…`")
        }
        _ => "an integer is written `46`, `0x2e` or `101110b`".to_owned(),
    };
    Err(Fault::new(0..text.len(), format!("`{text}` is not a number"), help))
}

pub fn float(text: &str) -> Result<f64, Fault> {
    let has_fraction = text
        .split_once('.')
        .is_some_and(|(_, rest)| rest.starts_with(|c: char| c.is_ascii_digit()));
    text.parse().ok().filter(|_| has_fraction).ok_or_else(|| {
        let help = format!("write `{}`", text.replacen('.', ".0", 1));
        Fault::new(0..text.len(), "a float needs a digit after its point", help)
    })
}

pub fn character(text: &str) -> Result<u8, Fault> {
    match string(text)?[..] {
        [byte] => Ok(byte),
        [] => Err(Fault::new(
            0..2,
            "no character between the apostrophes",
            r"the zero byte is `'\0'`",
        )),
        _ if unquoted(text).chars().count() == 1 => {
            let help = "a `char` is one byte; a string holds other characters, as UTF-8";
            Err(Fault::new(0..text.len(), format!("{text} is not an ASCII character"), help))
        }
        _ => {
            let help = "a string stands between double quotes";
            Err(Fault::new(0..text.len(), "more than one character between apostrophes", help))
        }
    }
}

pub fn string(text: &str) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::with_capacity(text.len());
    let mut rest = unquoted(text);
    while let Some((plain, after)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        let (byte, length) = escape(after).map_err(|fault| {
            let backslash = text.len() - after.len() - 2;
            Fault { range: backslash..backslash + 1 + fault.range.end, ..fault }
        })?;
        bytes.push(byte);
        rest = &after[length..];
    }
    bytes.extend(rest.bytes());
    Ok(bytes)
}

pub fn unquoted(text: &str) -> &str {
    &text[1..text.len() - 1]
}

/// The value and the length of the escape that `text`, which follows a backslash, starts with.
fn escape(text: &str) -> Result<(u8, usize), Fault> {
    let letter = text.chars().next().unwrap_or(' ');
    let byte = match letter {
        '"' | '\'' | '\\' => letter as u8,
        '0' => 0,
        'a' => 0x07,
        'b' => 0x08,
        't' => b'\t',
        'n' => b'\n',
        'v' => 0x0b,
        'f' => 0x0c,
        'r' => b'\r',
        'B' => return numeric_escape(text, 8, 2, "binary"),
        'o' => return numeric_escape(text, 3, 8, "octal"),
        'x' => return numeric_escape(text, 2, 16, "hexadecimal"),
        _ => {
            let help =
                r#"the escapes are \" \' \\ \0 \a \b \f \n \r \t \v, \x41, \o101 and \B01000001"#;
            return Err(Fault::new(
                0..letter.len_utf8().min(text.len()),
                format!("unknown escape `\\{letter}`"),
                help,
            ));
        }
    };
    Ok((byte, 1))
}

fn numeric_escape(
    text: &str,
    count: usize,
    radix: u32,
    system: &str,
) -> Result<(u8, usize), Fault> {
    let length =
        1 + text[1..].chars().take(count).take_while(|digit| digit.is_digit(radix)).count();
    if length <= count {
        let message = format!("`\\{}` takes {count} {system} digits", &text[..1]);
        return Err(Fault::new(0..length, message, "fill up with zeros in front"));
    }
    let byte = u8::from_str_radix(&text[1..length], radix).map_err(|_| {
        Fault::new(
            0..length,
            format!("`\\{}` does not fit a byte", &text[..length]),
            "the largest is `\\o377`",
        )
    })?;
    Ok((byte, length))
}
