//! The files and folders that a run was given, and the only way to reach them.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use retrace_languages::Attachment;
use retrace_toolchain::files::FileKind;

use super::{FileSystem, names};

/// The attached units.
pub(super) struct Units {
    files: Arc<dyn FileSystem>,
    /// The file or folder behind each unit, by its name in lower case.
    roots: BTreeMap<String, PathBuf>,
}

impl Units {
    pub fn new(files: Arc<dyn FileSystem>, attachments: &[Attachment]) -> Self {
        let roots = attachments.iter().map(|Attachment { unit, path }| (unit.to_ascii_lowercase(), path.clone()));
        Self { files, roots: roots.collect() }
    }

    /// Each unit, with what is behind it.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Path)> {
        self.roots.iter().map(|(unit, path)| (unit.as_str(), path.as_path()))
    }

    pub fn reattach(&mut self, unit: &str, path: Option<PathBuf>) {
        let unit = unit.to_ascii_lowercase();
        self.roots.remove(&unit);
        self.roots.extend(path.map(|path| (unit, path)));
    }

    /// The file or folder behind a unit.
    pub fn root(&self, unit: &str) -> Option<&Path> {
        self.roots.get(&unit.to_ascii_lowercase()).map(PathBuf::as_path)
    }

    /// Where a guest's path lies on the host, whether or not anything is there yet. `None` if its unit is not
    /// attached, or it passes through a link that leads out of the unit, or it names a device or a pipe.
    pub fn locate(&self, path: &[String]) -> Option<PathBuf> {
        let (unit, names) = path.split_first()?;
        let root = self.root(unit)?;
        names.iter().try_fold(root.to_owned(), |folder, name| {
            let mut place = folder.join(names::escape(name));
            if !self.is_present(&place) && names::is_safe_as_it_stands(name) && self.is_present(&folder.join(name)) {
                place = folder.join(name);
            }
            (!name.is_empty() && self.is_allowed(root, &place)).then_some(place)
        })
    }

    /// A folder's names in the form of [`Request::Folder`](retrace_core::Request::Folder), if there is such a folder.
    pub fn list(&self, path: &[String]) -> io::Result<Option<String>> {
        let Some(folder) = self.locate(path).filter(|place| self.files.is_folder(place)) else { return Ok(None) };
        let root = self.root(&path[0]).unwrap_or(&folder);
        let mut marks = BTreeMap::new();
        for spelled in self.files.list(&folder)? {
            let (name, place) = (names::guest_name(&spelled), folder.join(spelled));
            if let Some(name) = name.filter(|_| self.is_allowed(root, &place)) {
                marks.insert(name, if self.files.is_folder(&place) { '/' } else { ' ' });
            }
        }
        Ok(Some(marks.iter().map(|(name, mark)| format!("{mark}{name}\n")).collect()))
    }

    /// Whether there is anything at a path, if only a link that leads nowhere.
    fn is_present(&self, place: &Path) -> bool {
        self.files.kind(place).is_some() || self.files.is_link(place)
    }

    fn is_allowed(&self, root: &Path, place: &Path) -> bool {
        let stays_inside = || Some(self.files.canonical(place)?.starts_with(self.files.canonical(root)?));
        (!self.files.is_link(place) || stays_inside() == Some(true)) && self.files.kind(place) != Some(FileKind::Stream)
    }
}
