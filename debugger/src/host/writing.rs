//! Passing a run's printing and its changes on to the files behind its units.

use std::collections::HashMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use retrace_core::{Change, STANDARD_ERROR, STANDARD_OUTPUT};
use retrace_snapshot::{HostError, Unwritable, WriteError};
use retrace_toolchain::files::Files;
use retrace_toolchain::text;

use super::{Action, Content, LiveHost, Update, UpdateError, Version, check_target, folder_tape, print_standard};

/// The units whose text may be a program, and so may replace one.
const PUNCHES: [&str; 2] = ["punch", "ptp"];
/// The units of a hosted machine that are never read.
const OUTPUT_UNITS: [&str; 4] = ["punch", "lister", STANDARD_OUTPUT, STANDARD_ERROR];
/// The bytes of standard output that may wait to be written together.
const MOST_HELD: usize = 32 << 10;

impl LiveHost {
    pub(super) fn print(&mut self, unit: &str, content: &str) -> Result<(), HostError> {
        match self.units.root(unit).map(Path::to_owned) {
            Some(path) => self.append(unit, &path, content).map_err(|error| HostError(error.to_string())),
            None if !self.console.prints => Ok(()),
            None if unit == STANDARD_OUTPUT && self.held.len() < MOST_HELD && self.console.keyboard.has_line() => {
                self.held.push_str(content);
                Ok(())
            }
            None => self.print_held().and_then(|()| print_standard(unit, content)),
        }
    }

    pub(super) fn print_held(&mut self) -> Result<(), HostError> {
        let printed = if self.held.is_empty() { Ok(()) } else { print_standard(STANDARD_OUTPUT, &self.held) };
        self.held.clear();
        printed
    }

    fn append(&mut self, unit: &str, path: &Path, content: &str) -> Result<(), WriteError> {
        if !self.printers.contains_key(path) {
            let is_punch = PUNCHES.iter().any(|punch| punch.eq_ignore_ascii_case(unit));
            let mut inputs = self.files_read();
            let others = self.units.iter().filter(|(other, _)| self.is_hosted && !OUTPUT_UNITS.contains(other));
            inputs.extend(others.map(|(_, path)| path.to_owned()));
            let files = &*self.console.inputs.files;
            check_target(files, path, if is_punch { Content::Data } else { Content::Report }, &inputs)?;
            self.printers.insert(path.to_owned(), files.create(path)?);
        }
        let written = self.printers.get_mut(path).map_or(Ok(()), |file| file.write_all(content.as_bytes()));
        written.map_err(|error| Unwritable::Host(error).at(path))
    }

    /// Makes the changes, or says why none was made.
    pub(super) fn commit(&mut self, changes: &[Change]) -> Result<(), HostError> {
        if let [Change::Bytes(names, image)] = changes
            && let [unit] = &names[..]
            && let Some(root) = self.units.root(unit).filter(|root| self.console.inputs.tape_folders.contains(*root))
        {
            let changes = folder_tape::changes(&self.console.inputs, unit, root, image);
            let changes = changes.map_err(|cause| HostError(format!("cannot update {}: {cause}", root.display())))?;
            return if changes.is_empty() { Ok(()) } else { self.commit(&changes) };
        }
        let updates = changes.iter().map(|change| self.plan(change)).collect::<Result<Vec<_>, _>>()?;
        let files = self.console.inputs.files.clone();
        for root in std::mem::take(&mut self.reserved) {
            while !self.turns.take(&*files, &root) {}
        }
        let updated = files.update(&updates);
        self.end_turn();
        updated.map_err(|error| HostError(error.to_string()))?;
        for Update { path, action, .. } in updates {
            let version = Version::of(if let Action::Write(content) = &action { Some(content) } else { None });
            self.console.inputs.versions.entry(path.clone()).and_modify(|known| *known = version);
            self.committed.insert(path, version);
        }
        Ok(())
    }

    fn plan(&self, change: &Change) -> Result<Update, HostError> {
        let (Change::Text(names, _) | Change::Bytes(names, _) | Change::Folder(names) | Change::Remove(names)) = change;
        let root = names.first().and_then(|unit| self.units.root(unit));
        let (Some(path), Some(root)) = (self.units.locate(names), root.map(Path::to_owned)) else {
            let name = names.join("/");
            return Err(HostError(format!("cannot update {name}: it is not a file inside an attached unit")));
        };
        let files = &*self.console.inputs.files;
        check_target(files, &path, Content::Data, &self.kept_from(names, &path))
            .map_err(|error| HostError(UpdateError::Refused(error).to_string()))?;
        let action = match change {
            Change::Text(_, content) => Action::Write(encode(files, content, &path).into_bytes()),
            Change::Bytes(_, content) => Action::Write(content.to_vec()),
            Change::Folder(_) => Action::MakeFolder,
            Change::Remove(_) => Action::Remove,
        };
        Ok(Update { expected: self.console.inputs.versions.get(&path).copied(), root, path, action })
    }

    /// The files that a change to a guest's path must not turn out to replace. A run may edit what it has itself
    /// written, a tape that is on the same unit, and a file that it has read in a folder, even its own program.
    fn kept_from(&self, names: &[String], path: &Path) -> Vec<PathBuf> {
        let inputs = &self.console.inputs;
        let is_mounted = inputs.media.iter().any(|(unit, it)| unit.eq_ignore_ascii_case(&names[0]) && it == path);
        if self.committed.contains_key(path) || (names.len() > 1 && self.read_files.contains(path)) {
            return Vec::new();
        }
        let media = inputs.media.iter().filter(|_| !is_mounted).map(|(_, path)| path.clone());
        inputs.sources().into_iter().chain(media).collect()
    }
}

/// A guest's text as it is to be stored. A line that the guest left alone gets back any characters that the machine
/// could not hold, so that changing one line of a file does not spoil another.
fn encode(files: &dyn Files, content: &[u8], place: &Path) -> String {
    let lossy = content.contains(&text::SUBSTITUTE) && files.is_file(place);
    let old = lossy.then(|| files.read_text(place).ok()).flatten().unwrap_or_default();
    let originals: HashMap<_, _> = old.split_inclusive('\n').map(|line| (text::to_latin1_lossy(line), line)).collect();
    let restore = |line| originals.get(line).map_or_else(|| text::from_latin1(line), ToString::to_string);
    content.split_inclusive(|&byte| byte == b'\n').map(restore).collect()
}
