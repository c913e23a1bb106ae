//! Nothing that Retrace writes loses another run's update, or takes the place of a file of another kind.

#[path = "../common/mod.rs"]
mod common;
mod outputs;
mod sharing;

use std::io::{Read, Write};
use std::process::{Child, Stdio};

use common::{Folder, Ran};

/// A run that is kept open, to be typed at.
struct Open(Child);

impl Open {
    fn start(folder: &Folder, arguments: &[&str]) -> Self {
        let mut command = folder.command(arguments);
        Self(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap())
    }

    /// Types some lines, and waits until the run has printed a text.
    #[track_caller]
    fn type_until(&mut self, lines: &str, awaited: &str) -> &mut Self {
        self.0.stdin.as_mut().unwrap().write_all(lines.as_bytes()).unwrap();
        let (mut printed, mut byte) = (Vec::new(), [0]);
        while !printed.ends_with(awaited.as_bytes()) {
            let count = self.0.stdout.as_mut().unwrap().read(&mut byte).unwrap();
            assert_eq!(count, 1, "no {awaited} in {}", String::from_utf8_lossy(&printed));
            printed.extend(byte);
        }
        self
    }

    /// Types the last lines, and returns all that the run did since it was last waited for.
    fn finish(mut self, lines: &str) -> Ran {
        self.type_until(lines, "");
        self.0.wait_with_output().unwrap().into()
    }
}

/// The names in a folder that Retrace makes for the length of a write.
fn hidden_names(folder: &Folder) -> Vec<String> {
    let names = std::fs::read_dir(folder.path("")).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap());
    names.filter(|name| name.starts_with(".retrace-")).collect()
}
