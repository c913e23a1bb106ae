//! Files and recordings in memory, for a host that has no file system.

use std::collections::BTreeMap;
use std::io::{self, Cursor, ErrorKind, Read, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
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
        self.tree().put(path.as_ref(), Node::file(content.into()), &mut Vec::new())
    }

    /// A file's bytes.
    pub fn read(&self, path: impl AsRef<Path>) -> io::Result<Vec<u8>> {
        Ok(self.tree().content(path.as_ref())?.0.to_vec())
    }

    /// Removes a file, if there is one.
    pub fn remove(&self, path: impl AsRef<Path>) {
        let (mut tree, path) = (self.tree(), plain(path.as_ref()));
        if tree.is_file(&path) {
            tree.nodes.remove(&path);
        }
    }

    /// A number that is different each time the file has been written.
    pub fn version(&self, path: impl AsRef<Path>) -> Option<u64> {
        if let Node::File { version, .. } = self.tree().node(path.as_ref())? { Some(*version) } else { None }
    }

    /// Every file, with its [version](Self::version) and its size.
    pub fn versions(&self) -> Vec<(PathBuf, u64, usize)> {
        let file = |(path, node): (&PathBuf, &Node)| match node {
            Node::File { content, version } => Some((path.clone(), *version, content.0.len())),
            Node::Folder => None,
        };
        self.tree().nodes.iter().filter_map(file).collect()
    }

    /// How many times a run has updated its attached files.
    pub fn updates(&self) -> u64 {
        self.tree().updates
    }

    fn tree(&self) -> MutexGuard<'_, Tree> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Debug)]
enum Node {
    File { content: SharedBytes, version: u64 },
    Folder,
}

impl Node {
    fn file(content: Vec<u8>) -> Self {
        Self::File { content: SharedBytes(Arc::new(content)), version: new_version() }
    }
}

fn new_version() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    LAST.fetch_add(1, Ordering::Relaxed)
}

/// Readers share a file's bytes, so that looking at the start of a large recording does not copy it.
#[derive(Clone, Debug)]
struct SharedBytes(Arc<Vec<u8>>);

impl AsRef<[u8]> for SharedBytes {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

/// What was at each path that an update has changed.
type Undo = Vec<(PathBuf, Option<Node>)>;

#[derive(Debug, Default)]
struct Tree {
    /// Everything but the root, by its plain path.
    nodes: BTreeMap<PathBuf, Node>,
    updates: u64,
}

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
        if path.as_os_str().is_empty() { Some(&Node::Folder) } else { self.nodes.get(&path) }
    }

    fn content(&self, path: &Path) -> io::Result<SharedBytes> {
        match self.node(path).ok_or(ErrorKind::NotFound)? {
            Node::File { content, .. } => Ok(content.clone()),
            Node::Folder => Err(ErrorKind::IsADirectory.into()),
        }
    }

    fn names(&self, folder: &Path) -> Vec<String> {
        let folder = plain(folder);
        let below =
            self.nodes.range(folder.clone()..).map(|(path, _)| path).take_while(|path| path.starts_with(&folder));
        let inside = below.filter(|path| path.parent() == Some(&folder));
        inside.filter_map(|path| Some(path.file_name()?.to_str()?.to_owned())).collect()
    }

    fn put(&mut self, path: &Path, node: Node, undo: &mut Undo) -> io::Result<()> {
        let path = plain(path);
        match (self.node(&path), &node) {
            (Some(Node::Folder), Node::Folder) => return Ok(()),
            (Some(Node::Folder), Node::File { .. }) => return Err(ErrorKind::IsADirectory.into()),
            (Some(Node::File { .. }), Node::Folder) => return Err(ErrorKind::NotADirectory.into()),
            _ => path.parent().map_or(Ok(()), |folder| self.put(folder, Node::Folder, undo))?,
        }
        undo.push((path.clone(), self.nodes.insert(path, node)));
        Ok(())
    }

    fn apply(&mut self, Update { path, action, .. }: &Update, undo: &mut Undo) -> io::Result<()> {
        match action {
            Action::Write(content) => return self.put(path, Node::file(content.clone()), undo),
            Action::MakeFolder => return self.put(path, Node::Folder, undo),
            Action::Remove if self.names(path).is_empty() => undo.push((plain(path), self.nodes.remove(&plain(path)))),
            Action::Remove => {}
        }
        Ok(())
    }
}

impl Files for Tree {
    fn kind(&self, path: &Path) -> Option<FileKind> {
        self.node(path).map(|node| match node {
            Node::File { content, .. } => FileKind::File(content.0.len() as u64),
            Node::Folder => FileKind::Folder,
        })
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        Ok(Box::new(Cursor::new(self.content(path)?)))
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
            tree.nodes.remove(&path);
            tree.nodes.extend(old.map(|old| (path, old)));
        }
        tree.updates += u64::from(applied.is_ok() && !updates.is_empty());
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
        match self.files.tree().nodes.get_mut(&self.path) {
            Some(Node::File { content, version }) => {
                *version = new_version();
                Arc::make_mut(&mut content.0).write(bytes)
            }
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
