//! A client that speaks to the adapter as an editor does.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

use crate::common::Folder;

/// It is there only to end a hang.
const HANG: Duration = Duration::from_secs(120);

pub const INVOICE: &str = include_str!("../../examples/ttm/invoice.ttm");
/// `ways` is called 17 times. Line 7 counts the calls, and line 18 prints 2, 5 and 10.
pub const STAIRS: &str = include_str!("../time_travel/programs/recursion.b");
pub const ENDLESS: &str = "GET \"libhdr\"\nLET start() BE\n{ LET count = 0\n  writes(\"begun*N\")\n  {\n    count := count + 1\n  } REPEAT\n}\n";
/// It prints each character that it reads, and then how many there were.
pub const COPIER: &str = "GET \"libhdr\"\nLET start() BE\n{ LET count, next = 0, rdch()\n  UNTIL next = endstreamch DO { wrch(next); count := count + 1; next := rdch() }\n  writef(\"%N*N\", count)\n}\n";

pub struct Editor {
    pub folder: Folder,
    pub adapter: Child,
    messages: Receiver<Value>,
    /// What has come and has not been asked for yet, in order.
    pub unread: Vec<Value>,
    last_seq: i64,
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.adapter.kill();
        let _ = self.adapter.wait();
    }
}

fn read_message(stream: &mut impl BufRead) -> Option<Value> {
    let mut lines = stream.by_ref().lines().map_while(Result::ok);
    let length = lines.next()?.strip_prefix("Content-Length: ").unwrap().parse().unwrap();
    assert_eq!(lines.next()?, "");
    serde_json::from_reader(stream.take(length)).ok()
}

impl Editor {
    /// An adapter that has been sent nothing.
    pub fn new(folder: Folder) -> Self {
        let mut adapter = folder.command(&["dap"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut stream, (sender, messages)) = (BufReader::new(adapter.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || std::iter::from_fn(|| read_message(&mut stream)).all(|it| sender.send(it).is_ok()));
        Self { folder, adapter, messages, unread: Vec::new(), last_seq: 0 }
    }

    pub fn initialized(folder: Folder) -> Self {
        let mut editor = Self::new(folder);
        editor.ask("initialize", json!({"adapterID": "retrace", "supportsProgressReporting": true}));
        editor
    }

    /// One that has launched a program with some more attributes, and waits for `configurationDone`.
    pub fn launched(name: &str, program: &str, mut attributes: Value) -> Self {
        let mut editor = Self::initialized(Folder::with(name, program));
        attributes["program"] = json!(editor.folder.path(name));
        editor.ask("launch", attributes);
        editor
    }

    /// One that stands at a program's first step.
    pub fn at_entry(name: &str, program: &str) -> Self {
        let mut editor = Self::launched(name, program, json!({"stopOnEntry": true}));
        assert_eq!(editor.go("configurationDone")["reason"], "entry");
        editor
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.adapter.stdin.as_mut().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    pub fn write_message(&mut self, text: &str) {
        self.write(format!("Content-Length: {}\r\n\r\n{text}", text.len()));
    }

    /// Sends a request, and returns its number.
    pub fn send(&mut self, command: &str, arguments: Value) -> i64 {
        self.last_seq += 1;
        let request = json!({"seq": self.last_seq, "type": "request", "command": command, "arguments": arguments});
        self.write_message(&request.to_string());
        self.last_seq
    }

    /// Takes the first message that passes a test, and waits for it if need be.
    #[track_caller]
    pub fn take(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(place) = self.unread.iter().position(&is_wanted) {
            return self.unread.remove(place);
        }
        loop {
            match self.messages.recv_timeout(HANG) {
                Ok(message) if is_wanted(&message) => return message,
                Ok(message) => self.unread.push(message),
                Err(error) => panic!("{error}, after {}", json!(self.unread)),
            }
        }
    }

    #[track_caller]
    pub fn response(&mut self, seq: i64) -> Value {
        self.take(|message| message["request_seq"] == seq)
    }

    /// The body of the response to a request that succeeds.
    #[track_caller]
    pub fn ask(&mut self, command: &str, arguments: Value) -> Value {
        let seq = self.send(command, arguments);
        let mut response = self.response(seq);
        assert_eq!(response["success"], true, "{response}");
        response["body"].take()
    }

    /// The message of the response to one that fails.
    #[track_caller]
    pub fn refusal(&mut self, command: &str, arguments: Value) -> String {
        let seq = self.send(command, arguments);
        let response = self.response(seq);
        assert_eq!(response["success"], false, "{response}");
        response["message"].as_str().unwrap().to_owned()
    }

    /// The body of the next event with a name.
    #[track_caller]
    pub fn event(&mut self, name: &str) -> Value {
        self.take(|message| message["event"] == name)["body"].take()
    }

    /// Asks for a movement, and returns the body of the `stopped` that ends it.
    #[track_caller]
    pub fn go(&mut self, command: &str) -> Value {
        self.ask(command, json!({"threadId": 1}));
        self.event("stopped")
    }

    /// Takes the text of the `output` events that have come, of the categories that start so.
    pub fn output(&mut self, category: &str) -> String {
        let is_output = |it: &mut Value| it["body"]["category"].as_str().is_some_and(|it| it.starts_with(category));
        self.unread.extract_if(.., is_output).map(|it| it["body"]["output"].as_str().unwrap().to_owned()).collect()
    }

    pub fn source(&self, name: &str) -> Value {
        json!({"path": self.folder.path(name)})
    }

    #[track_caller]
    pub fn set_breakpoints(&mut self, name: &str, breakpoints: Value) -> Value {
        self.ask("setBreakpoints", json!({"source": self.source(name), "breakpoints": breakpoints}))["breakpoints"]
            .take()
    }

    /// The innermost frame.
    #[track_caller]
    pub fn frame(&mut self) -> Value {
        self.ask("stackTrace", json!({"threadId": 1, "levels": 1}))["stackFrames"][0].take()
    }

    #[track_caller]
    pub fn line(&mut self) -> Value {
        self.frame()["line"].take()
    }

    /// The value of a watch.
    #[track_caller]
    pub fn value(&mut self, expression: &str) -> Value {
        self.ask("evaluate", json!({"expression": expression, "context": "watch"}))["result"].take()
    }

    /// What the debug console shows for a line.
    #[track_caller]
    pub fn enter(&mut self, line: &str) -> String {
        self.ask("evaluate", json!({"expression": line, "context": "repl"}))["result"].as_str().unwrap().to_owned()
    }

    /// A command's JSON.
    #[track_caller]
    pub fn command(&mut self, command: &str) -> Value {
        self.ask("retrace/command", json!({"command": command}))["json"].take()
    }

    /// A scope of a frame, by its name.
    #[track_caller]
    pub fn scope(&mut self, frame: u32, name: &str) -> Value {
        named(&self.ask("scopes", json!({"frameId": frame}))["scopes"], name)
    }

    /// The variables of a scope, or the parts of a variable.
    #[track_caller]
    pub fn parts(&mut self, whole: &Value) -> Value {
        self.ask("variables", json!({"variablesReference": whole["variablesReference"]}))["variables"].take()
    }

    /// The recordings in which sessions have been kept.
    pub fn kept(&self) -> Vec<String> {
        let files = std::fs::read_dir(self.folder.path(".data/retrace/recovered")).into_iter().flatten();
        files.map(|file| file.unwrap().path().display().to_string()).filter(|it| it.ends_with(".rtr")).collect()
    }
}

/// The item of a list that has a name.
#[track_caller]
pub fn named(list: &Value, name: &str) -> Value {
    let found = list.as_array().unwrap().iter().find(|item| item["name"] == name);
    found.unwrap_or_else(|| panic!("there is no {name} in {list}")).clone()
}

#[track_caller]
pub fn assert_has(text: impl ToString, part: &str) {
    assert!(text.to_string().contains(part), "{part:?} is not in {}", text.to_string());
}
