//! Files for GDB's `list`, which reads them from its own computer.
//!
//! The names in a recording may be a stranger's. They are only ever boiled down to a plain file name in a folder of
//! ours, so neither Retrace nor GDB is led to any other file.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use retrace_core::content_hash;
use retrace_debugger::SourceText;
use retrace_toolchain::text;

use crate::Error;

/// In bytes. File systems allow more, and a number may have to be added.
const LONGEST_NAME: usize = 100;

/// A source as GDB is told of it.
#[derive(Clone, Debug)]
pub(crate) struct SourceFile {
    pub folder: PathBuf,
    pub name: String,
}

pub(crate) struct Sources {
    cache: PathBuf,
    /// Whether the run is of the user's own files, which GDB may then be sent to.
    is_own: bool,
    /// The file name that each source has been given.
    names: HashMap<String, String>,
    taken: HashSet<String>,
    /// Why a source could not be written, until the user has been told.
    pub error: Option<Error>,
}

impl Sources {
    pub fn new(cache: PathBuf, is_own: bool) -> Self {
        Self { cache, is_own, names: HashMap::new(), taken: HashSet::new(), error: None }
    }

    /// The user's own file if it holds this very text, so that an editor knows it, or else a copy in the cache.
    pub fn file(&mut self, source: &SourceText) -> SourceFile {
        let (name, content) = (self.name(&source.name), text::harmless(&source.text));
        let own = std::path::absolute(&*source.name).ok().filter(|path| self.is_own && path.ends_with(&name));
        match own.filter(|path| holds(path, &content)).as_deref().and_then(Path::parent) {
            Some(folder) => SourceFile { folder: folder.to_owned(), name },
            None => self.cached(name, &content),
        }
    }

    /// A file in the cache, whose folders are named for their content.
    pub fn cached(&mut self, name: String, content: &str) -> SourceFile {
        let folder = self.cache.join(format!("{:032x}", content_hash(content.as_bytes())));
        if !holds(&folder.join(&name), content) {
            self.error = write(&folder, &name, content, true).err().or(self.error.take());
        }
        SourceFile { folder, name }
    }

    /// Writes a source in a folder, replacing nothing, and returns its path.
    pub fn export(&mut self, source: &SourceText, folder: &Path) -> Result<PathBuf, Error> {
        let (name, content) = (self.name(&source.name), text::harmless(&source.text));
        if !holds(&folder.join(&name), &content) {
            write(folder, &name, &content, false)?;
        }
        Ok(folder.join(name))
    }

    fn name(&mut self, full: &str) -> String {
        let fresh = || {
            let plain = plain_name(full);
            let numbered = (self.taken.len() + 1..).map(|number| format!("{number}-{plain}"));
            let mut names = [plain.clone()].into_iter().chain(numbered);
            names.find(|name| self.taken.insert(name.to_lowercase())).unwrap_or_default()
        };
        self.names.entry(full.to_owned()).or_insert_with(fresh).clone()
    }
}

/// The last part of a path, with nothing in it that means anything to GDB, a shell or a file system.
fn plain_name(full: &str) -> String {
    let last = full.rsplit(['/', '\\']).next().unwrap_or_default().trim_matches(['.', '-', ' ']);
    let plain = last.chars().map(|it| if it.is_alphanumeric() || ".-_ ".contains(it) { it } else { '_' });
    let name: String = plain.collect();
    if name.is_empty() { "source".to_owned() } else { name[..name.floor_char_boundary(LONGEST_NAME)].to_owned() }
}

fn holds(path: &Path, content: &str) -> bool {
    let bytes = path.is_file().then(|| text::read_bytes(path, text::MAX_TEXT).ok()).flatten();
    bytes.and_then(|bytes| String::from_utf8(bytes).ok()).is_some_and(|it| it.lines().eq(content.lines()))
}

/// Writes a file whole or not at all.
fn write(folder: &Path, name: &str, content: &str, replaces: bool) -> Result<(), Error> {
    let path = folder.join(name);
    let attempt = || -> io::Result<()> {
        std::fs::create_dir_all(folder)?;
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        file.write_all(content.as_bytes())?;
        Ok(if replaces { file.persist(&path) } else { file.persist_noclobber(&path) }.map(drop)?)
    };
    attempt().map_err(|error| Error::Unwritable(path.clone(), text::describe(&error)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_becomes_a_plain_file_name() {
        let names = ["../../.gdbinit", "/etc/..", "C:\\x\\a b.ttm", "a\nshell id;$(x)\x1B", "-x", "née.b"];
        assert_eq!(names.map(plain_name), ["gdbinit", "source", "a b.ttm", "a_shell id___x__", "x", "née.b"]);
    }

    #[test]
    fn sources_with_one_file_name_are_kept_apart() {
        let mut sources = Sources::new(PathBuf::new(), false);
        let names = ["one/main.b", "two/MAIN.b", "one/main.b"].map(|name| sources.name(name));
        assert_eq!(names, ["main.b", "2-MAIN.b", "main.b"]);
    }
}
