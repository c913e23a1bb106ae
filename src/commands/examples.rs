//! `retrace examples`.

use std::fs;
use std::path::{Path, PathBuf};

use retrace_debugger::host::create_file;
use retrace_languages::LANGUAGES;
use retrace_lessons::BUNDLED;

use crate::outcome::Outcome;
use crate::screen;
use crate::systems::SYSTEMS;

/// Write out the bundled examples, lessons and operating systems' machine files, leaving alone any file that is already there
#[derive(clap::Args)]
pub struct Examples {
    /// Where to put them
    #[arg(default_value = "examples")]
    folder: PathBuf,
    /// Only list them
    #[arg(long)]
    list: bool,
}

impl Examples {
    pub fn execute(self) -> Outcome {
        let examples = || LANGUAGES.iter().flat_map(|language| language.examples);
        let lessons = self.folder.join("lessons");
        let systems = self.folder.join("systems");
        if !self.list {
            let programs = examples().flat_map(|example| example.files);
            let programs = programs.map(|(name, content)| (self.folder.join(name), content.as_bytes()));
            let traces = BUNDLED.iter().flat_map(|lesson| lesson.files);
            let traces = traces.map(|&(name, content)| (lessons.join(name), content));
            let set_ups = SYSTEMS.iter().flat_map(|system| system.files);
            let set_ups = set_ups.map(|(name, content)| (systems.join(name), content.as_bytes()));
            for (path, content) in programs.chain(traces).chain(set_ups) {
                write_new(&path, content)?;
            }
        }
        let rows = examples().filter_map(|example| Some((self.folder.join(example.files.first()?.0), example.summary)));
        let rows = rows.map(|(path, summary)| (path, summary.to_owned()));
        let rows = rows.chain(BUNDLED.iter().map(|lesson| (lessons.join(lesson.recording().0), lesson.title())));
        let rows =
            rows.chain(SYSTEMS.iter().map(|system| (systems.join(system.files[0].0), system.summary.to_owned())));
        let rows: Vec<_> = rows.map(|(path, summary)| (path.display().to_string(), summary)).collect();
        let width = rows.iter().map(|(path, _)| path.chars().count()).max().unwrap_or_default();
        rows.iter().try_for_each(|(path, summary)| screen::print(&format!("{path:width$}  {summary}\n")))
    }
}

fn write_new(path: &Path, content: &[u8]) -> Outcome {
    if !create_file(path, content)? && !fs::read(path).is_ok_and(|old| old == content) {
        screen::warning(&format!("{} differs from the bundled one, and is left as it is", path.display()));
    }
    Ok(())
}
