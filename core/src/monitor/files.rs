//! The files under attached units, with the run's own changes laid over them.

use std::collections::{BTreeMap, BTreeSet};

use super::{Refusal, SharedRequest, widen};
use crate::{Blob, Change, Correction, Reply, Request, Revision, State, StateError, StateReader};

/// A unit, then the names inside it.
pub(super) type Path = Vec<String>;

const MAX_PATH: usize = 1024;
const MAX_CHANGED_FILES: usize = 100_000;

/// Splits a guest's path. The character that ends the unit's name, `/` or `\n`, also parts the names after it.
pub(super) fn parse_path(text: &[u8]) -> Option<Path> {
    let separator = text.iter().copied().find(|byte| b"/\n".contains(byte)).unwrap_or(b'\n');
    let mut path: Path = text.split(|&byte| byte == separator).map(widen).collect();
    path.first_mut()?.make_ascii_lowercase();
    (text.len() <= MAX_PATH && path.iter().all(|part| !part.is_empty() && !part.contains('\n'))).then_some(path)
}

/// Whether a file that is attached under this name is a tape image, whose bytes pass as they are and not as text.
pub fn is_tape_image(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, ending)| ending.eq_ignore_ascii_case("tap"))
}

/// What the run has made of a path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Entry {
    Text(Blob),
    /// A file that is to reach the host as it is.
    Bytes(Blob),
    Folder,
    Removed,
}

impl Entry {
    fn size(&self) -> usize {
        if let Self::Text(text) | Self::Bytes(text) = self { text.len() } else { 0 }
    }
}

/// What the world said of a file or a folder, kept until the call that asked is tried again.
#[derive(Clone, Debug)]
struct Answer {
    path: Path,
    folder: bool,
    content: Option<Blob>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Files {
    /// Each attached unit, and its name on the host.
    units: BTreeMap<String, String>,
    /// Entries outlive a commit, so that a run whose commits go nowhere, such as a branch, sees its own work.
    overlay: BTreeMap<Path, Entry>,
    uncommitted: BTreeSet<Path>,
    answer: Option<Answer>,
    held: usize,
    /// Whether commits reach files that other runs may change, so that the host knows better than the overlay.
    pub is_shared: bool,
}

impl Files {
    pub fn attach(&mut self, unit: String, name: String) {
        self.units.insert(unit, name);
    }

    pub fn is_attached(&self, unit: &str) -> bool {
        self.units.contains_key(unit)
    }

    fn is_binary(&self, path: &[String]) -> bool {
        matches!(path, [unit] if self.units.get(unit).is_some_and(|name| is_tape_image(name)))
    }

    pub fn held(&self) -> usize {
        self.held
    }

    /// The host's name for each attached file or folder.
    pub fn attached(&self) -> impl Iterator<Item = &str> {
        self.units.values().map(String::as_str)
    }

    /// The name under which the user knows a file.
    pub fn display_name(&self, path: &[String]) -> String {
        let unit = self.units.get(&path[0]).filter(|name| !["", "."].contains(&name.as_str()));
        unit.into_iter().chain(&path[1..]).map(|part| part.trim_end_matches('/')).collect::<Vec<_>>().join("/")
    }

    pub fn supply(&mut self, request: &Request, reply: Reply) {
        if let Some((SharedRequest::Read { .. }, path)) = SharedRequest::decode(request).filter(|_| self.is_shared) {
            let content = self.reconcile(path, reply);
            self.answer = Some(Answer { path: path.to_vec(), folder: false, content });
        } else if let Request::Text(path) | Request::Bytes(path) | Request::Folder(path) = request {
            let content = if let Reply::Data(content) = reply { Some(content) } else { None };
            self.answer = Some(Answer { path: path.clone(), folder: matches!(request, Request::Folder(_)), content });
        }
    }

    /// The text of a shared file. What the run committed there is dropped if another has changed it.
    fn reconcile(&mut self, path: &[String], reply: Reply) -> Option<Blob> {
        match (self.overlay.get(path), &reply) {
            (Some(Entry::Text(own)), Reply::Nothing) => return Some(own.clone()),
            _ if self.uncommitted.contains(path) => {}
            (Some(Entry::Text(_)), _) | (_, Reply::Data(_)) => {
                self.held -= self.overlay.remove(path).map_or(0, |old| old.size());
            }
            _ => {}
        }
        if let Reply::Data(content) = reply { Some(content) } else { None }
    }

    /// Puts a request about the run's turn to the host, and says whether the reply was data.
    pub fn ask_about_turn(&mut self, kind: SharedRequest, path: &[String]) -> Result<bool, Request> {
        if !self.is_shared || path.first().is_some_and(|unit| !self.is_attached(unit)) {
            return Ok(false);
        }
        let request = kind.encode(path);
        let answer = self.answer.take_if(|answer| matches!(&request, Request::Text(asked) if *asked == answer.path));
        answer.map(|answer| answer.content.is_some()).ok_or(request)
    }

    pub fn has_changes(&self) -> bool {
        !self.uncommitted.is_empty()
    }

    fn ask(&mut self, path: &Path, folder: bool) -> Result<Option<Blob>, Request> {
        if !self.is_attached(&path[0]) {
            return Ok(None);
        }
        match self.answer.take_if(|answer| answer.folder == folder && answer.path == *path) {
            Some(answer) => Ok(answer.content),
            None if folder => Err(Request::Folder(path.clone())),
            None if self.is_binary(path) => Err(Request::Bytes(path.clone())),
            None => Err(Request::Text(path.clone())),
        }
    }

    /// A file's text. Unless it is read `for_update`, the host does not remember which version the run saw.
    pub fn read(&mut self, path: &Path, for_update: bool) -> Result<Option<Blob>, Request> {
        if self.is_shared && !self.uncommitted.contains(path) && !self.is_binary(path) {
            let has_copy = matches!(self.overlay.get(path), Some(Entry::Text(_)));
            return self.ask(path, false).map_err(|_| SharedRequest::Read { for_update, has_copy }.encode(path));
        }
        match self.overlay.get(path) {
            Some(Entry::Text(text) | Entry::Bytes(text)) => Ok(Some(text.clone())),
            Some(Entry::Folder | Entry::Removed) => Ok(None),
            None => self.ask(path, false),
        }
    }

    /// A file's bytes as they are stored. The run's own copy is trusted, even if the file is shared.
    pub fn read_bytes(&mut self, path: &Path) -> Result<Option<Blob>, Request> {
        match self.overlay.get(path) {
            Some(Entry::Text(bytes) | Entry::Bytes(bytes)) => Ok(Some(bytes.clone())),
            Some(Entry::Folder | Entry::Removed) => Ok(None),
            None => self.ask(path, false).map_err(|_| Request::Bytes(path.clone())),
        }
    }

    /// The names in a folder, each with whether it is a folder itself.
    pub fn list(&mut self, path: &Path) -> Result<Option<BTreeMap<String, bool>>, Request> {
        let stored = self.ask(path, true)?;
        let mut exists = stored.is_some();
        let lines = stored.iter().flat_map(|listing| listing.split(|&byte| byte == b'\n'));
        let mut names: BTreeMap<String, bool> =
            lines.filter_map(<[u8]>::split_first).map(|(&mark, name)| (widen(name), mark == b'/')).collect();
        let changes = self.overlay.range(path.clone()..).take_while(|(inner, _)| inner.starts_with(path));
        for (inner, entry) in changes.filter(|(inner, _)| !self.is_shared || self.uncommitted.contains(*inner)) {
            match (&inner[path.len()..], entry) {
                ([], _) => exists = *entry == Entry::Folder,
                ([name], Entry::Removed) => drop(names.remove(name)),
                (_, Entry::Removed) => {}
                ([name, below @ ..], _) => {
                    exists = true;
                    names.insert(name.clone(), !below.is_empty() || *entry == Entry::Folder);
                }
            }
        }
        Ok(exists.then_some(names))
    }

    pub fn change(&mut self, path: Path, entry: Entry) -> Result<(), Refusal> {
        if self.overlay.len() >= MAX_CHANGED_FILES && !self.overlay.contains_key(&path) {
            return Err(Refusal::Fault(format!("the program has changed more than {MAX_CHANGED_FILES} files")));
        }
        self.held += entry.size();
        self.held -= self.overlay.insert(path.clone(), entry).map_or(0, |old| old.size());
        self.uncommitted.insert(path);
        Ok(())
    }

    /// The changes since the last commit: removals from the inside out, then the rest from the outside in.
    pub fn commit(&mut self) -> Vec<Change> {
        let (mut changes, mut additions) = (Vec::new(), Vec::new());
        for path in std::mem::take(&mut self.uncommitted) {
            match &self.overlay[&path] {
                Entry::Text(bytes) if self.is_binary(&path) => additions.push(Change::Bytes(path, bytes.clone())),
                Entry::Text(text) => additions.push(Change::Text(path, text.clone())),
                Entry::Bytes(bytes) => additions.push(Change::Bytes(path, bytes.clone())),
                Entry::Folder => additions.push(Change::Folder(path)),
                Entry::Removed => changes.push(Change::Remove(path)),
            }
        }
        changes.reverse();
        changes.append(&mut additions);
        changes
    }

    /// Forgets the changes since the last commit, so that those paths are the host's again.
    pub fn discard(&mut self) {
        for path in std::mem::take(&mut self.uncommitted) {
            self.held -= self.overlay.remove(&path).map_or(0, |entry| entry.size());
        }
    }

    pub fn save(&self, state: &mut State, revision: Revision) {
        if revision.has(Correction::SharedFiles) {
            state.put(self.is_shared);
        }
        state.put_list(&self.units, |(unit, name), state| {
            state.put_bytes(unit);
            state.put_bytes(name);
        });
        state.put_list(&self.overlay, |(path, entry), state| {
            save_path(path, state);
            state.put(self.uncommitted.contains(path));
            match entry {
                Entry::Removed => state.put(0u8),
                Entry::Folder => state.put(1u8),
                Entry::Text(text) => {
                    state.put(2u8);
                    state.put_blob(text);
                }
                Entry::Bytes(bytes) => {
                    state.put(3u8);
                    state.put_blob(bytes);
                }
            }
        });
        state.put_option(self.answer.as_ref(), |Answer { path, folder, content }, state| {
            save_path(path, state);
            state.put(*folder);
            state.put_option(content.as_ref(), |content, state| state.put_blob(content));
        });
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let is_shared = reader.revision.has(Correction::SharedFiles) && reader.flag()?;
        let units = reader.list(|reader| Ok((reader.string()?, reader.string()?)))?;
        let mut files = Self { units, is_shared, ..Self::default() };
        for _ in 0..reader.count()? {
            let path = restore_path(reader)?;
            if reader.flag()? {
                files.uncommitted.insert(path.clone());
            }
            let entry = match reader.at_most::<u8>(3)? {
                0 => Entry::Removed,
                1 => Entry::Folder,
                2 => Entry::Text(reader.blob()?),
                _ => Entry::Bytes(reader.blob()?),
            };
            files.held += entry.size();
            files.overlay.insert(path, entry);
        }
        files.answer = reader.option(|reader| {
            Ok(Answer {
                path: restore_path(reader)?,
                folder: reader.flag()?,
                content: reader.option(StateReader::blob)?,
            })
        })?;
        Ok(files)
    }
}

pub(super) fn save_path(path: &Path, state: &mut State) {
    state.put_list(path, |part, state| state.put_bytes(part));
}

pub(super) fn restore_path(reader: &mut StateReader<'_>) -> Result<Path, StateError> {
    let path: Path = reader.list(StateReader::string)?;
    if path.is_empty() { Err(StateError) } else { Ok(path) }
}
