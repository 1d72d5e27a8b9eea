//! Reads the protocol's messages. Unlike the reader of `lsp-server`, it goes on after one that is
//! malformed, and says what response that deserves.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message, ResponseError};
use serde_json::{Value, json};

use super::{error, uri};

const LONGEST_MESSAGE: u64 = 1 << 30;

pub struct Malformed {
    /// That of the request, or null.
    id: Value,
    error: Box<ResponseError>,
}

impl Malformed {
    fn new(id: Value, code: ErrorCode, message: impl ToString) -> Malformed {
        Malformed { id, error: Box::new(error(code, message)) }
    }

    pub fn respond(&self, out: &mut dyn Write) -> io::Result<()> {
        let body = json!({ "jsonrpc": "2.0", "id": self.id, "error": self.error }).to_string();
        write!(out, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        out.flush()
    }
}

/// `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, Malformed>> {
    let Some(length) = read_header(input)? else {
        let message = "a message needs a `Content-Length` of at most 1 GiB";
        return Some(Err(Malformed::new(Value::Null, ErrorCode::ParseError, message)));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    Some(parse(&String::from_utf8_lossy(&body)))
}

/// The length of the body, if the header gives one.
fn read_header(input: &mut impl BufRead) -> Option<Option<u64>> {
    let (mut length, mut has_begun) = (None, false);
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if line.is_empty() && has_begun {
            return Some(length);
        }
        has_begun |= !line.is_empty();
        // The rest of a message that was longer than it said may stand before this.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok().filter(|&it| it <= LONGEST_MESSAGE);
        }
    }
}

fn parse(body: &str) -> Result<Message, Malformed> {
    let value = serde_json::from_str(body)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(body)));
    let mut value: Value =
        value.map_err(|why| Malformed::new(Value::Null, ErrorCode::ParseError, why))?;
    if let Some(Value::String(uri)) = value.pointer_mut("/params/textDocument/uri") {
        *uri = uri::made_legal(uri);
    }
    let id = value.get("id").cloned();
    let is_response = value.get("method").is_none()
        && ["result", "error"].iter().any(|it| value.get(it).is_some());
    let message = match &id {
        _ if is_response => serde_json::from_value(value).map(Message::Response),
        Some(_) => serde_json::from_value(value).map(Message::Request),
        None => serde_json::from_value(value).map(Message::Notification),
    };
    let id = id.filter(|id| !is_response && (id.is_number() || id.is_string())).unwrap_or_default();
    message.map_err(|why| Malformed::new(id, ErrorCode::InvalidRequest, why))
}

/// An editor that holds its text in UTF-16 may send half of a pair. U+FFFD is as wide.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('\\') {
        mended += &rest[..at];
        rest = &rest[at..];
        let (kept, length) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (&rest[..12], 12),
            (Some(0xd800..0xe000), _) => ("\\ufffd", 6),
            _ if rest.starts_with("\\\\") => ("\\\\", 2),
            _ => ("\\", 1),
        };
        mended += kept;
        rest = &rest[length..];
    }
    mended + rest
}
