//! `retrace new`.

use std::path::PathBuf;

use retrace_debugger::host::create_file;
use retrace_languages::NewProgram;

use crate::outcome::{Failure, Outcome};
use crate::screen;

/// Write a small working program to start from, in the language that the file's ending names
#[derive(clap::Args)]
pub struct New {
    /// The file to make, such as hello.ttm; an existing file is never replaced
    file: PathBuf,
}

impl New {
    pub fn execute(self) -> Outcome {
        let program = NewProgram::at(&self.file).map_err(Failure::Usage)?;
        let exists =
            |path: &PathBuf| Failure::Usage(format!("{} already exists, and is left as it is", path.display()));
        if let Some((path, _)) = program.files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
            return Err(exists(path));
        }
        for (path, content) in &program.files {
            if !create_file(path, content)? {
                return Err(exists(path));
            }
        }
        let machine = program.machine.map(|machine| format!("--machine {} ", machine.name())).unwrap_or_default();
        let file = self.file.display();
        screen::note(&format!("wrote {file}; run it with `retrace run {machine}{file}`"));
        Ok(())
    }
}
