//! The editor: what it understands, and the stream by which it is sent messages.

use std::io::Write;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use retrace_debugger::model::text::harmless;
use serde::Deserialize;
use serde_json::{Value, json};

/// Bytes of the program's output that are gathered into one event.
const OUTPUT_CHUNK: usize = 64 << 10;

/// What the client has said of itself in `initialize`.
#[derive(Clone, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Dialect {
    lines_start_at1: bool,
    columns_start_at1: bool,
    pub path_format: String,
    pub supports_progress_reporting: bool,
    pub supports_invalidated_event: bool,
}

impl Default for Dialect {
    fn default() -> Self {
        Self {
            lines_start_at1: true,
            columns_start_at1: true,
            path_format: String::new(),
            supports_progress_reporting: false,
            supports_invalidated_event: false,
        }
    }
}

impl Dialect {
    /// The client's number for a line.
    pub fn client_line(&self, line: u32) -> u32 {
        line.saturating_sub(u32::from(!self.lines_start_at1))
    }

    /// The debugger's number for a client's line.
    pub fn debugger_line(&self, line: u32) -> u32 {
        line.saturating_add(u32::from(!self.lines_start_at1))
    }

    /// The client's number for a column of a line. It counts UTF-16 code units, and the debugger counts characters.
    pub fn client_column(&self, text: &str, column: u32) -> u32 {
        let before = column.saturating_sub(1);
        let wide = text.chars().take(before as usize).filter(|character| character.len_utf16() > 1).count();
        before.saturating_add(wide as u32 + u32::from(self.columns_start_at1))
    }

    /// The debugger's number for a client's column of a line.
    pub fn debugger_column(&self, text: &str, column: u32) -> u32 {
        let before = column.saturating_sub(u32::from(self.columns_start_at1));
        let wide = text.encode_utf16().take(before as usize).filter(|unit| (0xDC00..0xE000).contains(unit)).count();
        (before - wide as u32).saturating_add(1)
    }
}

struct Stream {
    output: Box<dyn Write + Send>,
    last_seq: u64,
    /// Output of the program that has not been sent yet, and its category.
    printed: (String, &'static str),
    /// The program has begun a line and not ended it.
    is_line_open: bool,
    is_closed: bool,
}

impl Stream {
    fn send(&mut self, mut message: Value) {
        self.last_seq += 1;
        message["seq"] = self.last_seq.into();
        drop_nulls(&mut message);
        let text = message.to_string();
        let framed = format!("Content-Length: {}\r\n\r\n{text}", text.len());
        self.is_closed |= self.output.write_all(framed.as_bytes()).and_then(|()| self.output.flush()).is_err();
    }

    fn send_printed(&mut self) {
        let (text, category) = std::mem::take(&mut self.printed);
        if !text.is_empty() {
            self.send(json!({"type": "event", "event": "output", "body": {"category": category, "output": text}}));
        }
    }
}

/// Removes the fields that are null, since the protocol leaves out what is absent. `dataId` is the one exception.
pub fn drop_nulls(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(drop_nulls),
        Value::Object(fields) => {
            fields.retain(|name, value| !value.is_null() || name == "dataId");
            fields.values_mut().for_each(drop_nulls);
        }
        _ => {}
    }
}

/// Adds the fields of one object to another.
pub fn merged(mut object: Value, more: Value) -> Value {
    if let (Value::Object(fields), Value::Object(more)) = (&mut object, more) {
        fields.extend(more);
    }
    object
}

/// Sends messages to the editor. Clones share the stream.
#[derive(Clone)]
pub struct Client(Arc<Mutex<Stream>>);

impl Client {
    pub fn new(output: impl Write + Send + 'static) -> Self {
        let (output, printed) = (Box::new(output), Default::default());
        Self(Arc::new(Mutex::new(Stream { output, last_seq: 0, printed, is_line_open: false, is_closed: false })))
    }

    fn stream(&self) -> MutexGuard<'_, Stream> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn send(&self, message: Value) {
        let mut stream = self.stream();
        stream.send_printed();
        stream.send(message);
    }

    /// Answers a request with a body, or with the reason for its failure.
    pub fn respond(&self, seq: i64, command: &str, outcome: Result<Value, String>) {
        let response = json!({"type": "response", "request_seq": seq, "command": command, "success": outcome.is_ok()});
        let content = match outcome.map_err(|cause| harmless(&cause)) {
            Ok(body) => json!({"body": body}),
            Err(cause) => json!({"message": cause, "body": {"error": {"id": 1, "format": cause}}}),
        };
        self.send(merged(response, content));
    }

    pub fn event(&self, name: &str, body: Value) {
        self.send(json!({"type": "event", "event": name, "body": body}));
    }

    /// Shows what the program has printed. It is sent before the next message, or at [`flush`](Self::flush).
    pub fn print(&self, category: &'static str, text: &str) {
        let mut stream = self.stream();
        if stream.printed.1 != category || stream.printed.0.len() >= OUTPUT_CHUNK {
            stream.send_printed();
        }
        stream.printed.0 += &harmless(text);
        (stream.printed.1, stream.is_line_open) = (category, !text.ends_with('\n'));
    }

    /// Shows a message of Retrace's own, on lines of its own.
    pub fn say(&self, category: &str, text: &str) {
        self.say_at(category, text, Value::Null);
    }

    /// The same, with more fields for the event, such as a place in a source.
    pub fn say_at(&self, category: &str, text: &str, fields: Value) {
        if std::mem::take(&mut self.stream().is_line_open) {
            self.event("output", json!({"category": "console", "output": "\n"}));
        }
        let output = harmless(text.trim_end_matches('\n')) + "\n";
        self.event("output", merged(json!({"category": category, "output": output}), fields));
    }

    pub fn warn(&self, warning: &str) {
        self.say("console", &format!("warning: {warning}"));
    }

    pub fn flush(&self) {
        self.stream().send_printed();
    }

    /// Whether the editor has stopped reading.
    pub fn is_closed(&self) -> bool {
        self.stream().is_closed
    }
}
