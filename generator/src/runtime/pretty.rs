//! Prints a value as `{:#?}` does, also a deep one. std passes each blank of an indentation through
//! all the levels around it, which takes cubic time. So a deep value is printed with `{:?}`, and
//! that text is laid out.

use std::fmt::{self, Debug, Write as _};
use std::io::{self, Write};

const INDENT: &str = "    ";
/// std is quick up to this many levels.
const DEEPEST: usize = 32;
/// So many bytes are held back, to be dropped if the value turns out to be deep.
const HELD: usize = 16 << 20;

pub fn print(value: &dyn Debug, out: &mut dyn Write) -> io::Result<()> {
    let mut gauge = Gauge { out, held: Some(String::new()), levels: 0, result: Ok(()) };
    let is_whole = write!(gauge, "{value:#?}").is_ok();
    gauge.result?;
    match gauge.held {
        Some(text) if is_whole => out.write_all(text.as_bytes()),
        Some(_) => match format!("{value:?}") {
            // It holds something that lays itself out.
            compact if compact.contains('\n') => write!(out, "{value:#?}"),
            compact => lay_out(&compact, out),
        },
        None => Ok(()),
    }
}

/// Takes what std prints, and fails where that gets too deep.
struct Gauge<'a> {
    out: &'a mut dyn Write,
    /// `None` once it has grown too long, and is passed on.
    held: Option<String>,
    /// How many indents have just been written.
    levels: usize,
    result: io::Result<()>,
}

impl fmt::Write for Gauge<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.levels = if text == INDENT { self.levels + 1 } else { 0 };
        match &mut self.held {
            Some(_) if self.levels > DEEPEST => return Err(fmt::Error),
            Some(held) if held.len() < HELD => held.push_str(text),
            held => {
                let earlier = held.take().unwrap_or_default();
                self.result = self.out.write_all((earlier + text).as_bytes());
            }
        }
        if self.result.is_ok() { Ok(()) } else { Err(fmt::Error) }
    }
}

/// Gives each element between brackets a line of its own, and a comma.
fn lay_out(mut compact: &str, out: &mut dyn Write) -> io::Result<()> {
    let (mut indent, mut last) = (String::new(), "");
    while !compact.is_empty() {
        let part;
        (part, compact) = compact.split_at(part_length(compact));
        match part {
            "(" | "[" | "{" | "{ " => {
                indent += INDENT;
                write!(out, "{}\n{indent}", &part[..1])?;
            }
            ")" | ",)" | "]" | "}" | " }" => {
                indent.truncate(indent.len().saturating_sub(INDENT.len()));
                let comma = if last == ".." { "" } else { "," };
                write!(out, "{comma}\n{indent}{}", &part[part.len() - 1..])?;
            }
            ", " => write!(out, ",\n{indent}")?,
            _ => out.write_all(part.as_bytes())?,
        }
        last = part;
    }
    Ok(())
}

/// That of the string, the character, the mark or the one other character that `text` starts with.
fn part_length(text: &str) -> usize {
    let marks = ["()", "[]", "{}", "{ .. }", "{ ", " }", ",)", ", ", ".."];
    if let Some(mark) = marks.iter().find(|mark| text.starts_with(**mark)) {
        return mark.len();
    }
    let mut characters = text.char_indices();
    let Some((_, first)) = characters.next() else { return 0 };
    if first == '"' || first == '\'' {
        while let Some((at, character)) = characters.next() {
            match character {
                '\\' => drop(characters.next()),
                _ if character == first => return at + 1,
                _ => {}
            }
        }
    }
    first.len_utf8()
}
