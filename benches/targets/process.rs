//! Running the binary, and learning what that cost.

use std::path::Path;
use std::process::{Command, Stdio};

use nix::sys::resource::{UsageWho, getrusage};
use serde_json::Value;

/// The first argument with which this program only runs `retrace` and reports on it. A peak of memory can be had only
/// for all of a process's children together, so each run needs a parent of its own.
pub const AS_PARENT: &str = "--as-parent";

/// Rounds for a question, which takes several times as long as a recording.
pub const FEW_ROUNDS: usize = 3;

/// What a command cost, and what it printed.
pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
    pub answers: Vec<Value>,
}

pub fn act_as_parent(arguments: &[String]) {
    let ran = Command::new(env!("CARGO_BIN_EXE_retrace")).args(arguments).stderr(Stdio::piped()).spawn();
    let ran = ran.and_then(|child| child.wait_with_output()).expect("retrace runs");
    assert!(matches!(ran.status.code(), Some(0 | 3)), "{arguments:?}: {}", String::from_utf8_lossy(&ran.stderr));
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN).expect("the system reports usage");
    let time = usage.user_time() + usage.system_time();
    let kilobytes = usage.max_rss() as f64 / if cfg!(target_os = "macos") { 1024.0 } else { 1.0 };
    println!("\n[{}, {}]", time.tv_sec() as f64 + time.tv_usec() as f64 / 1e6, kilobytes / 1024.0);
}

pub fn retrace(folder: &Path, arguments: &[&str]) -> Cost {
    let mut parent = Command::new(std::env::current_exe().expect("this program has a path"));
    let ran = parent.arg(AS_PARENT).args(arguments).current_dir(folder).stdin(Stdio::null()).stderr(Stdio::inherit());
    let ran = ran.output().expect("this program runs");
    assert!(ran.status.success());
    let text = String::from_utf8_lossy(&ran.stdout);
    let mut answers: Vec<Value> = text.lines().filter_map(|line| serde_json::from_str(line).ok()).collect();
    let [seconds, megabytes] = serde_json::from_value(answers.pop().unwrap_or_default()).expect("the parent reports");
    assert!(answers.iter().all(|answer| answer.get("error").is_none()), "{arguments:?}: {answers:?}");
    Cost { seconds, megabytes, answers }
}

/// Gives commands to the debugger. `target` is the file and its options.
pub fn debug(folder: &Path, target: &[&str], commands: &[impl AsRef<str>]) -> Cost {
    let commands = commands.iter().flat_map(|command| ["-x", command.as_ref()]);
    retrace(
        folder,
        &["debug", "--batch", "--json"].into_iter().chain(commands).chain(target.iter().copied()).collect::<Vec<_>>(),
    )
}

impl Cost {
    /// The instructions that each command replayed, from the command at `first` on.
    pub fn replayed(&self, first: usize) -> impl Iterator<Item = u64> {
        self.answers[first..].iter().filter_map(|answer| answer["replayed"].as_u64())
    }
}

/// The seconds that some commands took, each time that they were run in turn.
pub struct Rounds<const N: usize>(Vec<[f64; N]>);

impl<const N: usize> Rounds<N> {
    pub fn of(commands: [&dyn Fn() -> Cost; N]) -> Self {
        Self::repeated(11, commands)
    }

    pub fn repeated(rounds: usize, commands: [&dyn Fn() -> Cost; N]) -> Self {
        Self((0..rounds).map(|_| commands.map(|command| command().seconds)).collect())
    }

    /// The median of a figure. It is worked out within each round, since a shared computer's speed drifts.
    pub fn median(&self, figure: impl Fn([f64; N]) -> f64) -> f64 {
        let mut figures: Vec<_> = self.0.iter().copied().map(figure).collect();
        figures.sort_by(f64::total_cmp);
        figures[figures.len() / 2]
    }
}
