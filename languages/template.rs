//! The small working programs with which new files start.

use std::path::{Path, PathBuf};

use retrace_core::MachineKind;

use crate::plain::templates;
use crate::{Language, TEMPLATES};

/// What a new file holds.
pub(crate) enum Template {
    Text(&'static str),
    /// A text whose language leaves the machine open, with the machine that it was written for.
    TextFor(MachineKind, &'static str),
    Image(fn() -> Option<Vec<u8>>),
}

/// A program that runs as it is, and prints something.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NewProgram {
    /// Each file's path and content. The first is the one to run; a machine file also needs a program beside it.
    pub files: Vec<(PathBuf, Vec<u8>)>,
    /// The machine that must be named when it is run.
    pub machine: Option<MachineKind>,
}

impl NewProgram {
    /// The program for a file with this path, by its ending.
    ///
    /// # Errors
    /// A message that lists the endings, if this is none of them.
    pub fn at(path: &Path) -> Result<Self, String> {
        Self::for_ending(path).ok_or_else(|| {
            let endings = crate::LANGUAGES.iter().flat_map(|language| language.endings);
            let endings: String = endings.map(|ending| format!(".{ending}, ")).collect();
            format!("{} needs an ending that says what to write: {endings}or .toml", path.display())
        })
    }

    fn for_ending(path: &Path) -> Option<Self> {
        let ending = path.extension()?.to_str()?.to_ascii_lowercase();
        if ending == "toml" {
            return Self::machine_file(path);
        }
        let listed = |ending: &str| TEMPLATES.iter().find(|(listed, _)| *listed == ending);
        let (content, machine) = match listed(&ending).or_else(|| listed(Language::of_file(path)?.endings.first()?))?.1
        {
            Template::Text(text) => (text.into(), None),
            Template::TextFor(machine, text) => (text.into(), Some(machine)),
            Template::Image(make) => (make()?, None),
        };
        Some(Self { files: vec![(path.to_owned(), content)], machine })
    }

    fn machine_file(path: &Path) -> Option<Self> {
        let program = path.with_extension("b");
        let name = program.file_name()?.to_str()?.replace('\\', "\\\\").replace('"', "\\\"");
        let text = templates::MACHINE_FILE.replace("PROGRAM", &format!("\"{name}\""));
        Some(Self { files: vec![(path.to_owned(), text.into()), (program, templates::DIALOGUE.into())], machine: None })
    }
}
