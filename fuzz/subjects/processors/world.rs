//! Files in memory, so that no input reaches the disk.

use std::collections::{BTreeMap, BTreeSet};

use retrace_core::{Blob, Change, Output, Reply, Request};
use retrace_languages::Language;

/// Each file by its path. A folder is there while it holds one.
pub struct World(BTreeMap<Vec<String>, Blob>);

impl World {
    /// A world in which the unit `account` holds a language's examples.
    pub fn new(language: &Language) -> Self {
        let path = |name: &str| ["account"].into_iter().chain(name.split('/').skip(1)).map(str::to_owned).collect();
        let files = language.examples.iter().flat_map(|example| example.files);
        Self(files.map(|(name, text)| (path(name), Blob::new(text.as_bytes()))).collect())
    }

    pub fn answer(&self, request: &Request) -> Reply {
        match request {
            Request::Text(path) | Request::Bytes(path) => self.0.get(path).cloned().map_or(Reply::End, Reply::Data),
            Request::Folder(path) => self.list(path),
            Request::Clock => Reply::Data(Blob::new(0_u64.to_le_bytes())),
            Request::Line | Request::Poll => Reply::End,
        }
    }

    pub fn take(&mut self, output: Output) {
        let Output::Commit(changes) = output else { return };
        for change in changes {
            match change {
                Change::Text(path, text) | Change::Bytes(path, text) => self.0.insert(path, text),
                Change::Remove(path) => self.0.remove(&path),
                Change::Folder(_) => None,
            };
        }
    }

    fn list(&self, folder: &[String]) -> Reply {
        let inside = self.0.keys().filter_map(|path| path.strip_prefix(folder)?.split_first());
        let names: BTreeSet<_> = inside.map(|(name, rest)| (name, if rest.is_empty() { ' ' } else { '/' })).collect();
        if names.is_empty() && folder.len() > 1 {
            return Reply::End;
        }
        let lines: String = names.into_iter().map(|(name, mark)| format!("{mark}{name}\n")).collect();
        Reply::Data(Blob::new(retrace_toolchain::text::to_latin1_lossy(&lines)))
    }
}
