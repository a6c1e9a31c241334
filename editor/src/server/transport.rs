//! Messages as bytes. `lsp_server`'s own reader gives up at the first malformed one, and trusts a stated length.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

const MOST_BYTES: u64 = 256 << 20;
const LONGEST_HEADER: u64 = 1 << 20;
const LENGTH: &str = "content-length:";

/// The error to send back for a message that cannot be understood.
pub struct Malformed(Value);

impl Malformed {
    fn new(id: Option<&Value>, code: ErrorCode, message: &str) -> Self {
        let id = id.filter(|id| id.is_number() || id.is_string());
        Self(json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": message}}))
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let text = self.0.to_string();
        write!(out, "Content-Length: {}\r\n\r\n{text}", text.len()).and_then(|()| out.flush())
    }
}

/// `None` at the end of the input. Whatever stands before a `Content-Length` is passed over.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, Malformed>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match (line.rsplit_once(LENGTH), length) {
            (Some((_, number)), _) => length = Some(number.trim().parse().ok().filter(|&it| it <= MOST_BYTES)),
            (None, Some(Some(length))) if line.trim().is_empty() => {
                let mut body = Vec::new();
                input.take(length).read_to_end(&mut body).ok().filter(|&count| count as u64 == length)?;
                return Some(parse(&body));
            }
            (None, Some(None)) => {
                return Some(Err(Malformed::new(None, ErrorCode::ParseError, "the Content-Length is not usable")));
            }
            _ => {}
        }
    }
}

fn parse(body: &[u8]) -> Result<Message, Malformed> {
    let value: Value = serde_json::from_slice(body)
        .map_err(|error| Malformed::new(None, ErrorCode::ParseError, &error.to_string()))?;
    let (id, is_object) = (value.get("id").cloned(), value.is_object());
    match serde_json::from_value(value) {
        // A request whose id has no usable form would pass for a notification, and get no answer.
        Ok(message) if is_object && (id.is_none() || !matches!(message, Message::Notification(_))) => Ok(message),
        _ => {
            Err(Malformed::new(id.as_ref(), ErrorCode::InvalidRequest, "this is no request, response or notification"))
        }
    }
}
