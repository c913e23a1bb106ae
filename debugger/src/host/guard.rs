//! What may take the place of what: nothing that Retrace writes replaces a program, a recording or an input of
//! another kind.

use std::path::{Path, PathBuf};

use retrace_languages::Language;
use retrace_snapshot::{Unwritable, WriteError};
use retrace_toolchain::files::FileKind;

use super::Folders;
use super::file_system::{holds_recording, names_recording};

/// The kind of thing that is to be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// A recording.
    Recording,
    /// Something to be read and not run: a profile, a graph, a page or a printer's listing.
    Report,
    /// What a program writes or punches, which may itself be a program.
    Data,
}

/// Says why `content` may not replace the file at a path, if it may not. `inputs` are the run's own files.
pub fn check_target(files: &dyn Folders, path: &Path, content: Content, inputs: &[PathBuf]) -> Result<(), WriteError> {
    if !matches!(files.kind(path), Some(FileKind::File(1..))) {
        return Ok(());
    }
    let cause = match () {
        () if content != Content::Recording && holds_recording(files, path) => Unwritable::Recording,
        () if content == Content::Recording && !names_recording(files, path) => Unwritable::NotRecording,
        () if content == Content::Report && is_program(files, path) => Unwritable::Program,
        () if inputs.iter().any(|input| files.is_same_file(input, path)) => Unwritable::Input,
        () if content == Content::Report && is_item(files, path, inputs) => Unwritable::Input,
        () => return Ok(()),
    };
    Err(cause.at(path))
}

/// Whether a file, or the one that it links to, has the ending of a language, a machine file or a lesson's plan.
fn is_program(files: &dyn Folders, path: &Path) -> bool {
    let is_toml = |path: &Path| path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"));
    let has_ending = |path: &Path| Language::of_file(path).is_some() || is_toml(path);
    has_ending(path) || files.canonical(path).is_some_and(|path| has_ending(&path))
}

/// Whether a file may be an item of an account or a library that the run was given, even if the run has not read it.
/// Items have no ending, and lie in the folders below the one that was attached.
fn is_item(files: &dyn Folders, path: &Path, inputs: &[PathBuf]) -> bool {
    let Some(path) = files.canonical(path).filter(|path| path.extension().is_none()) else { return false };
    let attached: Vec<_> = inputs.iter().filter_map(|input| files.canonical(input)).collect();
    path.ancestors().skip(2).any(|folder| attached.iter().any(|it| it == folder))
}
