//! The command line as a user meets it.

#[path = "../common/mod.rs"]
mod common;
#[cfg(unix)]
mod leaving;
mod new;
mod recordings;
mod running;
mod site;
mod terminal_debugger;
mod tools;

/// Copies its input to its output.
const ECHO: &str = r#"GET "libhdr"
LET start() BE
{ LET character = rdch()
  UNTIL character = endstreamch DO
  { wrch(character)
    character := rdch()
  }
}
"#;

/// Prints the numbers from 1, a line each, for ever.
const COUNT: &str = r#"GET "libhdr"
LET start() BE
{ LET count = 0
  { count := count + 1
    writef("%N*N", count)
  } REPEAT
}
"#;

/// A program whose `start` is these commands.
fn program(commands: &str) -> String {
    format!("GET \"libhdr\"\nLET start() BE\n{{ {commands}\n}}\n")
}

#[track_caller]
fn assert_says(message: &str, expected: &str) {
    assert!(message.contains(expected), "{expected:?} is not in {message:?}");
}

#[cfg(unix)]
fn signal(child: &std::process::Child, name: &str) {
    let kill = format!("kill -{name} {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}
