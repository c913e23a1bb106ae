//! Running `gdb -batch` in each of the ways that it can be attached.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, ChildStderr, Command, Stdio};

use crate::common::Folder;

/// Printed before each command, to tell their answers apart.
const MARK: &str = "<next command>";
/// Seconds. It is there only to end a hang.
const HANG: &str = "300";

/// What GDB says at an end of history. The rest of the sentence depends on its version.
pub const END_OF_HISTORY: &str = " history";

/// The GDB to test.
pub fn program() -> String {
    std::env::var("RETRACE_GDB").unwrap_or_else(|_| "gdb".to_owned())
}

/// Whether that GDB can read a target description, and so has names for the machine's registers.
pub fn has_xml() -> bool {
    says("show configuration").contains("--with-expat")
}

/// Whether that GDB lets the script disassemble, as it does from version 13.
pub fn has_disassembler_api() -> bool {
    says("python import gdb.disassembler; print('yes')").contains("yes")
}

fn says(command: &str) -> String {
    let output = Command::new(program()).args(["-nx", "-batch", "-ex", command]).output().unwrap();
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// `retrace gdb`, with its cache in the folder.
pub fn retrace(folder: &Folder, arguments: &[&str]) -> Command {
    let mut command = folder.command(&[&["gdb"], arguments].concat());
    command.env("XDG_CACHE_HOME", folder.path("cache")).stdin(Stdio::null());
    command
}

/// What each command printed, in a GDB that is given `target remote | retrace gdb … --stdio`.
pub fn piped(folder: &Folder, arguments: &[&str], commands: &[&str]) -> Vec<String> {
    attached(&program(), folder, &pipe(arguments), commands)
}

pub fn pipe(arguments: &[&str]) -> String {
    format!("| '{}' gdb {} --stdio", env!("CARGO_BIN_EXE_retrace"), arguments.join(" "))
}

/// The same, for any GDB and any `target remote`.
pub fn attached(program: &str, folder: &Folder, target: &str, commands: &[&str]) -> Vec<String> {
    let mut gdb = Command::new("timeout");
    // On a busy computer, a server behind a pipe may not even have started within GDB's usual two seconds.
    gdb.args([HANG, program, "-nx", "-batch", "-ex", &format!("set remotetimeout {HANG}")]);
    gdb.args(["-ex", &format!("target remote {target}")]);
    gdb.current_dir(folder.path("")).env("XDG_CACHE_HOME", folder.path("cache"));
    answers(gdb, "-ex", commands)
}

/// The same, in the GDB that `retrace gdb` starts.
pub fn launched(folder: &Folder, arguments: &[&str], commands: &[&str]) -> Vec<String> {
    answers(
        retrace(folder, &[arguments, &["--batch", "--gdb-option=-nx", "--gdb", &program()]].concat()),
        "-x",
        commands,
    )
}

fn answers(mut gdb: Command, option: &str, commands: &[&str]) -> Vec<String> {
    let mark = format!("echo {MARK}\\n");
    gdb.args(commands.iter().flat_map(|command| [option, &mark, option, command])).args([option, &mark]);
    // One pipe keeps errors and the program's output in their place among the answers.
    let (mut reader, writer) = std::io::pipe().unwrap();
    let mut child = gdb.stdin(Stdio::null()).stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
    drop(gdb);
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    child.wait().unwrap();
    let all = String::from_utf8_lossy(&bytes);
    let answers: Vec<_> = all.split(&format!("{MARK}\n")).skip(1).map(str::to_owned).collect();
    assert_eq!(answers.len(), commands.len() + 1, "{all}");
    answers[..commands.len()].to_vec()
}

/// A `retrace gdb --listen` on a free loopback port, which ends with the test.
pub struct Listener {
    pub child: Child,
    pub address: String,
    /// It is kept open for the server's warnings.
    pub stderr: BufReader<ChildStderr>,
}

impl Listener {
    pub fn start(folder: &Folder, arguments: &[&str]) -> Self {
        let mut child =
            retrace(folder, &[arguments, &["--listen", "0"]].concat()).stderr(Stdio::piped()).spawn().unwrap();
        let (mut stderr, mut line) = (BufReader::new(child.stderr.take().unwrap()), String::new());
        stderr.read_line(&mut line).unwrap();
        let address = line.split(['`', ' ']).find(|word| word.starts_with("127.0.0.1:") && !word.ends_with(';'));
        Self { address: address.unwrap_or_else(|| panic!("{line}")).to_owned(), child, stderr }
    }

    pub fn gdb(&self, folder: &Folder, commands: &[&str]) -> Vec<String> {
        attached(&program(), folder, &self.address, commands)
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// Runs commands, and checks that each prints all the pieces that go with it, which `…` separates, in order.
#[track_caller]
pub fn expect(run: impl FnOnce(&[&str]) -> Vec<String>, dialogue: &[(&str, &str)]) -> Vec<String> {
    let answers = run(&dialogue.iter().map(|&(command, _)| command).collect::<Vec<_>>());
    for (&(command, expected), answer) in dialogue.iter().zip(&answers) {
        let found = expected.split('…').try_fold(answer.as_str(), |rest, piece| Some(rest.split_once(piece)?.1));
        assert!(found.is_some(), "`{command}` should print {expected:?}, and printed {answer:?}\n{answers:#?}");
    }
    answers
}

/// The number of the source line that GDB showed last.
pub fn line_shown(answer: &str) -> Option<u64> {
    answer.lines().rev().find_map(|line| line.split('\t').rev().skip(1).find_map(|field| field.parse().ok()))
}
