//! Answering a run's requests for the files and folders behind its units.

use std::path::Path;

use retrace_core::monitor::SharedRequest;
use retrace_core::{Blob, Reply};
use retrace_snapshot::HostError;
use retrace_toolchain::files::FileKind;
use retrace_toolchain::text::{self, ReadError};

use super::{LiveHost, MAX_IMAGE, Version};

/// How a file is to be read.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub as_text: bool,
    /// See [`SharedRequest::Read`].
    pub for_update: bool,
    pub has_copy: bool,
}

impl LiveHost {
    pub(super) fn file(&mut self, path: &[String], reading: Reading) -> Result<Reply, HostError> {
        let Some(place) = self.units.locate(path) else { return Ok(Reply::End) };
        self.read(&place, reading).map_err(|error| HostError(error.to_string()))
    }

    fn read(&mut self, place: &Path, Reading { as_text, for_update, has_copy }: Reading) -> Result<Reply, ReadError> {
        let files = &self.console.inputs.files;
        let content = match files.kind(place) {
            None | Some(FileKind::Folder) => None,
            // What was sent to a pipe or a device cannot be read back from it.
            Some(FileKind::Stream) if has_copy => return Ok(Reply::Nothing),
            Some(_) => Some(files.read_bytes(place, if as_text { text::MAX_TEXT } else { MAX_IMAGE })?),
        };
        let version = Version::of(content.as_deref());
        if for_update {
            self.console.inputs.versions.insert(place.to_owned(), version);
        }
        let Some(content) = content else { return Ok(Reply::End) };
        self.read_files.insert(place.to_owned());
        if has_copy && self.committed.get(place) == Some(&version) {
            Ok(Reply::Nothing)
        } else if as_text {
            let content = text::decode(&content).map_err(|cause| ReadError { path: place.to_owned(), cause })?;
            Ok(self.narrow(&content, &place.display().to_string(), 0))
        } else {
            Ok(Reply::Data(Blob::new(content)))
        }
    }

    pub(super) fn folder(&self, path: &[String]) -> Result<Reply, HostError> {
        let explain = |error| HostError(format!("cannot list {}: {}", path.join("/"), text::describe(&error)));
        let names = self.units.list(path).map_err(explain)?;
        Ok(names.map_or(Reply::End, |names| Reply::Data(Blob::new(text::to_latin1_lossy(&names)))))
    }

    pub(super) fn shared(&mut self, request: SharedRequest, path: &[String]) -> Result<Option<Reply>, HostError> {
        match request {
            SharedRequest::Read { for_update, has_copy } => {
                return self.file(path, Reading { as_text: true, for_update, has_copy }).map(Some);
            }
            SharedRequest::Reserve => return Ok(self.reserve(path)),
            SharedRequest::Forget => self.console.inputs.versions.clear(),
            _ => {}
        }
        self.end_turn();
        Ok(Some(Reply::End))
    }

    /// There is no reply while the run must wait. A debugger may be paused at any step, so it takes its turn only
    /// when it commits.
    fn reserve(&mut self, path: &[String]) -> Option<Reply> {
        let inputs = &self.console.inputs;
        if let Some(root) = path.first().and_then(|unit| self.units.root(unit)) {
            if self.console.is_debugged() {
                self.reserved.insert(root.to_owned());
            } else if !self.turns.take(&*inputs.files, root) {
                return None;
            }
        }
        let is_stale =
            |place: &Path| inputs.versions.get(place).is_some_and(|it| !it.is_current(&*inputs.files, place));
        let has_changed = self.units.locate(path).is_some_and(|place| is_stale(&place));
        Some(if has_changed { Reply::Data(Blob::default()) } else { Reply::End })
    }

    pub(super) fn end_turn(&mut self) {
        self.turns.release();
        self.reserved.clear();
    }
}
