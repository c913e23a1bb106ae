//! Runs the `retrace` binary as a user would, in a scratch folder.

#![allow(dead_code, unused_imports, reason = "each test file is a crate of its own, and uses only some of this")]

mod assembler;
#[cfg(unix)]
mod terminal;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

pub use assembler::Assembler;
#[cfg(unix)]
pub use terminal::Terminal;

/// Long enough for any test on a loaded machine; it is there only to end a hang.
const HANG: Duration = Duration::from_secs(300);

/// Saves a program under a name, whose ending picks the language, and runs it with no input.
pub fn run(name: &str, program: &str) -> Ran {
    Folder::with(name, program).retrace(&["run", name])
}

/// Saves a program under a name, and returns the debugger's JSON answer to each command.
#[track_caller]
pub fn debug(name: &str, program: &str, commands: &[&str]) -> Vec<Value> {
    Folder::with(name, program).debug(&[name], commands)
}

/// One field of each of the objects in a list.
#[track_caller]
pub fn each(list: &Value, field: &str) -> Vec<Value> {
    list.as_array().unwrap_or_else(|| panic!("{list} is no list")).iter().map(|item| item[field].clone()).collect()
}

/// The name and the line of each frame of a backtrace.
#[track_caller]
pub fn frames(backtrace: &Value) -> Vec<(&str, u64)> {
    let frames = backtrace["frames"].as_array().unwrap_or_else(|| panic!("{backtrace} is no backtrace"));
    frames.iter().map(|frame| (frame["name"].as_str().unwrap(), frame["line"].as_u64().unwrap())).collect()
}

/// The full path of a file under `examples/`.
pub fn example(name: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name).display().to_string()
}

/// The full path of a file in the folder that `RETRACE_HISTORIC` names.
pub fn historic(name: &str) -> String {
    let folder = PathBuf::from(std::env::var_os("RETRACE_HISTORIC").expect("RETRACE_HISTORIC is not set"));
    std::path::absolute(folder.join(name)).unwrap().display().to_string()
}

/// A scratch folder, which is the current one for the commands that are run in it.
pub struct Folder(TempDir);

impl Folder {
    /// An empty one.
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// One that holds a file.
    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, content);
        folder
    }

    /// The full path of a name in it.
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Saves a file, and any folders above it.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    /// A file's text.
    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The binary with these arguments, for a test that must handle the process itself.
    pub fn command(&self, arguments: &[&str]) -> std::process::Command {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_retrace"));
        command.args(arguments).current_dir(self.0.path()).env("XDG_DATA_HOME", self.path(".data"));
        command
    }

    /// Runs the binary with no input.
    pub fn retrace(&self, arguments: &[&str]) -> Ran {
        self.retrace_with_input(arguments, "")
    }

    /// Runs the binary with this as its standard input.
    pub fn retrace_with_input(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
        let mut command = assert_cmd::Command::from_std(self.command(arguments));
        command.write_stdin(input.as_ref()).timeout(HANG).output().unwrap().into()
    }

    /// Gives commands to the debugger, and returns the JSON answer to each. `target` is the file and its options.
    #[track_caller]
    pub fn debug(&self, target: &[&str], commands: &[&str]) -> Vec<Value> {
        self.debug_with_input(target, commands, "")
    }

    /// As [`debug`](Self::debug), with input for the program.
    #[track_caller]
    pub fn debug_with_input(&self, target: &[&str], commands: &[&str], input: &str) -> Vec<Value> {
        let mut arguments = vec!["debug", "--batch", "--json"];
        arguments.extend(commands.iter().flat_map(|command| ["-x", command]));
        arguments.extend(target);
        let ran = self.retrace_with_input(&arguments, input);
        let answers = ran.json();
        assert_eq!(answers.len(), commands.len(), "{ran:#?}");
        answers
    }

    /// Checks that going back to the middle of a recording finds the state that going forward did.
    #[track_caller]
    pub fn assert_middle_is_the_same_from_either_side(&self, recording: &str) {
        let steps = self.retrace(&["info", recording, "--json"]).json()[0]["steps"].as_u64().unwrap();
        let (middle, after) = (format!("goto {}", steps / 2), format!("goto {}", steps / 2 + 1));
        let answers = self.debug(&[recording], &[&middle, "digest", "goto end", &after, "reverse-stepi", "digest"]);
        assert_eq!(answers[1], answers[5]);
    }
}

/// What a command did.
#[derive(Debug, PartialEq, Eq)]
pub struct Ran {
    /// Its exit status, or -1 if a signal ended it.
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Self {
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self { status: output.status.code().unwrap_or(-1), stdout, stderr }
    }
}

impl Ran {
    /// Standard output, once the status is seen to be 0.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, 0, "\n{}\n{}", self.stdout, self.stderr);
        self.stdout
    }

    /// Standard error, once the status is seen to be this one.
    #[track_caller]
    pub fn failure(self, status: i32) -> String {
        assert_eq!(self.status, status, "\n{}\n{}", self.stdout, self.stderr);
        self.stderr
    }

    /// Each line of standard output as JSON.
    #[track_caller]
    pub fn json(&self) -> Vec<Value> {
        let parse = |line| serde_json::from_str(line).unwrap_or_else(|error| panic!("{error} in {self:#?}"));
        self.stdout.lines().map(parse).collect()
    }
}
