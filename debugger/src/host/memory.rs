//! Files and recordings in memory, for a host that has no file system.

use std::collections::BTreeMap;
use std::io::{self, Cursor, ErrorKind, Read, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use retrace_core::Machine;
use retrace_snapshot::{Error, Host, Subject, Timeline, Unwritable, WriteError};
use retrace_toolchain::files::{FileKind, Files};

use super::file_system::names_recording;
use super::{Action, Folders, Recordings, Update, UpdateError};

/// A tree of files in memory. Clones share it. Its root is also the current folder.
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles(Arc<Mutex<Tree>>);

impl MemoryFiles {
    /// An empty tree.
    pub fn new() -> Self {
        Self::default()
    }

    /// Creates or replaces a file, and any folders above it.
    pub fn write(&self, path: impl AsRef<Path>, content: impl Into<Vec<u8>>) -> io::Result<()> {
        self.tree().put(path.as_ref(), Node::File(content.into()), &mut Vec::new())
    }

    /// A file's bytes.
    pub fn read(&self, path: impl AsRef<Path>) -> io::Result<Vec<u8>> {
        self.tree().read(path.as_ref())
    }

    fn tree(&self) -> MutexGuard<'_, Tree> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Debug)]
enum Node {
    File(Vec<u8>),
    Folder,
}

/// What was at each path that an update has changed.
type Undo = Vec<(PathBuf, Option<Node>)>;

/// Everything but the root, by its plain path.
#[derive(Debug, Default)]
struct Tree(BTreeMap<PathBuf, Node>);

/// A path from the root, with no `.` or `..`.
fn plain(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::Normal(name) => plain.push(name),
            Component::ParentDir => drop(plain.pop()),
            _ => {}
        }
    }
    plain
}

impl Tree {
    fn node(&self, path: &Path) -> Option<&Node> {
        let path = plain(path);
        if path.as_os_str().is_empty() { Some(&Node::Folder) } else { self.0.get(&path) }
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.node(path).ok_or(ErrorKind::NotFound)? {
            Node::File(content) => Ok(content.clone()),
            Node::Folder => Err(ErrorKind::IsADirectory.into()),
        }
    }

    fn names(&self, folder: &Path) -> Vec<String> {
        let folder = plain(folder);
        let below = self.0.range(folder.clone()..).map(|(path, _)| path).take_while(|path| path.starts_with(&folder));
        let inside = below.filter(|path| path.parent() == Some(&folder));
        inside.filter_map(|path| Some(path.file_name()?.to_str()?.to_owned())).collect()
    }

    fn put(&mut self, path: &Path, node: Node, undo: &mut Undo) -> io::Result<()> {
        let path = plain(path);
        match (self.node(&path), &node) {
            (Some(Node::Folder), Node::Folder) => return Ok(()),
            (Some(Node::Folder), Node::File(_)) => return Err(ErrorKind::IsADirectory.into()),
            (Some(Node::File(_)), Node::Folder) => return Err(ErrorKind::NotADirectory.into()),
            _ => path.parent().map_or(Ok(()), |folder| self.put(folder, Node::Folder, undo))?,
        }
        undo.push((path.clone(), self.0.insert(path, node)));
        Ok(())
    }

    fn apply(&mut self, Update { path, action, .. }: &Update, undo: &mut Undo) -> io::Result<()> {
        match action {
            Action::Write(content) => return self.put(path, Node::File(content.clone()), undo),
            Action::MakeFolder => return self.put(path, Node::Folder, undo),
            Action::Remove if self.names(path).is_empty() => undo.push((plain(path), self.0.remove(&plain(path)))),
            Action::Remove => {}
        }
        Ok(())
    }
}

impl Files for Tree {
    fn kind(&self, path: &Path) -> Option<FileKind> {
        self.node(path).map(|node| match node {
            Node::File(content) => FileKind::File(content.len() as u64),
            Node::Folder => FileKind::Folder,
        })
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        Ok(Box::new(Cursor::new(self.read(path)?)))
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.node(path).map(|_| plain(path))
    }
}

impl Files for MemoryFiles {
    fn kind(&self, path: &Path) -> Option<FileKind> {
        self.tree().kind(path)
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        self.tree().open(path)
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.tree().canonical(path)
    }
}

impl Folders for MemoryFiles {
    fn list(&self, folder: &Path) -> io::Result<Vec<String>> {
        Ok(self.tree().names(folder))
    }

    fn update(&self, updates: &[Update]) -> Result<(), UpdateError> {
        let (tree, mut undo) = (&mut *self.tree(), Vec::new());
        updates.iter().try_for_each(|update| update.check_version(tree))?;
        let applied = updates.iter().try_for_each(|update| {
            tree.apply(update, &mut undo).map_err(|error| Unwritable::Host(error).at(&update.path))
        });
        for (path, old) in undo.into_iter().rev().filter(|_| applied.is_err()) {
            tree.0.remove(&path);
            tree.0.extend(old.map(|old| (path, old)));
        }
        Ok(applied?)
    }

    fn replace(&self, path: &Path, content: &[u8]) -> Result<(), WriteError> {
        self.write(path, content).map_err(|error| Unwritable::Host(error).at(path))
    }

    fn create(&self, path: &Path) -> Result<Box<dyn Write + Send>, WriteError> {
        self.replace(path, &[])?;
        Ok(Box::new(GrowingFile { files: self.clone(), path: plain(path) }))
    }
}

struct GrowingFile {
    files: MemoryFiles,
    path: PathBuf,
}

impl Write for GrowingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.files.tree().0.get_mut(&self.path) {
            Some(Node::File(content)) => content.write(bytes),
            _ => Err(ErrorKind::NotFound.into()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Recordings for MemoryFiles {
    fn record(&self, machine: Box<dyn Machine>, subject: Subject<'_>, host: Box<dyn Host>) -> Result<Timeline, Error> {
        Timeline::record_in("the recording", Box::new(Cursor::new(Vec::new())), machine, subject, host)
    }

    fn open_recording(&self, path: &Path) -> Result<Timeline, Error> {
        let name = path.display().to_string();
        let bytes = self.read(path).map_err(|source| Error::Io { file: name.clone(), source })?;
        Timeline::open_in(&name, Box::new(Cursor::new(bytes)))
    }

    fn save_recording(&self, timeline: &mut Timeline, path: &Path) -> Result<(), Error> {
        if matches!(self.kind(path), Some(FileKind::File(1..))) && !names_recording(self, path) {
            return Err(Error::Write(Unwritable::NotRecording.at(path)));
        }
        let mut bytes = Vec::new();
        timeline.write_to(&mut bytes)?;
        self.write(path, bytes).map_err(|source| Error::Io { file: path.display().to_string(), source })
    }
}
