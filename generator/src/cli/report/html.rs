//! Puts text into HTML. Whatever comes from a grammar passes through `escape`, and so stays text.

use crate::diagnostic::render::one_line;

/// For an element or an attribute in double quotes. Control characters are spelt out.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\n' | '\t' => escaped.push(character),
            _ if character.is_control() => escaped.extend(character.escape_debug()),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// A message, with what stands between backticks as code.
pub fn prose(text: &str) -> String {
    if text.matches('`').count() % 2 == 1 {
        return escape(text);
    }
    let part = |(index, part): (usize, &str)| match index % 2 {
        0 => escape(part),
        _ => format!("<code>{}</code>", escape(part)),
    };
    text.split('`').enumerate().map(part).collect()
}

/// Text with a terminal's colours, which become classes.
pub fn styled(text: &str) -> String {
    let mut parts = text.split("\x1b[");
    let (mut html, mut class) = (escape(parts.next().unwrap_or_default()), None);
    for part in parts {
        let (code, text) = part.split_once('m').unwrap_or(("0", part));
        class = match code {
            "0" => None,
            "1" => class.or(Some("strong")),
            "31" | "91" | "33" | "93" => Some("main"),
            _ => Some("aside"),
        };
        html += &match class.filter(|_| !text.is_empty()) {
            Some(class) => format!("<b class=\"{class}\">{}</b>", escape(text)),
            None => escape(text),
        };
    }
    html
}

pub fn badge(class: &str, text: &str) -> String {
    format!("<span class=\"badge {class}\">{}</span>", escape(text))
}

pub fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// On one line of at most `longest` characters, and not yet escaped.
pub fn shorten(text: &str, longest: usize) -> String {
    let start: String = text.chars().take(8 * longest).collect();
    let is_cut = start.len() < text.len();
    let line = one_line(&start.lines().map(str::trim).collect::<Vec<_>>().join(" "));
    match is_cut || line.chars().count() > longest {
        true => line.chars().take(longest - 1).chain(['…']).collect(),
        false => line,
    }
}
