//! A folder on a PDP-10's tape drive. Its files are put on one of ITS's tapes, and those of a tape that is written go back.

use std::path::{Path, PathBuf};

use retrace_core::{Blob, Change};
use retrace_toolchain::image::its_tape::{self, Content, File};

use super::{Console, Inputs};

/// The format of a folder for which none is named.
pub(crate) const DUMP: &str = "dump";
pub(crate) const MAGDMP: &str = "magdmp";
/// More than any reel holds, so that a folder that is far too large is not read to its end.
const MOST_BYTES: usize = 64 << 20;

/// The name of the ITS directory that a folder stands for.
fn directory(inputs: &Inputs, folder: &Path) -> String {
    let full = inputs.files.canonical(folder).unwrap_or_else(|| folder.to_owned());
    full.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

impl Console {
    /// The image of a tape that holds a folder's files, or `only` some files and folders within it.
    pub(crate) fn read_folder_tape(
        &mut self,
        unit: &str,
        root: &Path,
        only: &[PathBuf],
        format: &str,
    ) -> Result<Vec<u8>, String> {
        let mut waiting: Vec<_> = only.iter().rev().map(|part| root.join(part)).collect();
        if only.is_empty() {
            waiting = self.list_backward(root)?;
        }
        let (mut files, mut size) = (Vec::new(), 0);
        while let Some(path) = waiting.pop() {
            // A link is never followed: the repository's links name files of ITS, and not of the host.
            let content = match self.inputs.files.link_target(&path) {
                Some(target) => Content::Link(target.to_string_lossy().replace('\\', "/")),
                None if self.inputs.files.is_folder(&path) => {
                    waiting.extend(self.list_backward(&path)?);
                    continue;
                }
                None if !self.inputs.files.is_file(&path) => {
                    return Err(format!("there is no file {}", path.display()));
                }
                None => {
                    let bytes = self.inputs.read_medium(unit, &path).map_err(|error| error.to_string())?;
                    size += bytes.len();
                    if str::from_utf8(&bytes).is_ok_and(|text| !text.is_ascii() || text.contains("\r\n")) {
                        self.warn(&format!(
                            "{}: ITS reads text properly only in ASCII, with LF line ends",
                            path.display()
                        ));
                    }
                    Content::Bytes(bytes)
                }
            };
            if size > MOST_BYTES {
                return Err(its_tape::TOO_LONG.to_owned());
            }
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let name = super::names::guest_name(&name).unwrap_or_else(|| name.into_owned());
            files.push(File { folder: directory(&self.inputs, path.parent().unwrap_or(root)), name, content });
        }
        if format == MAGDMP { its_tape::write_magdmp(&files) } else { its_tape::write_dump(&files) }
    }

    /// What a folder holds that is not hidden, with the first name last.
    fn list_backward(&self, folder: &Path) -> Result<Vec<PathBuf>, String> {
        let mut names = self.inputs.files.list(folder).map_err(|cause| format!("{}: {cause}", folder.display()))?;
        names.sort_unstable();
        Ok(names.iter().rev().filter(|name| !name.starts_with('.')).map(|name| folder.join(name)).collect())
    }
}

/// The changes that put the files of a DUMP tape in a unit's folder, each directory in a folder of its own unless it is
/// the one that the unit's folder stands for. Nothing is removed, and links are left out.
pub(super) fn changes(inputs: &Inputs, unit: &str, root: &Path, image: &Blob) -> Result<Vec<Change>, String> {
    let (own, mut contents) = (directory(inputs, root).to_ascii_lowercase(), std::collections::BTreeMap::new());
    for File { folder, name, content } in its_tape::read_dump(image)? {
        if let Content::Bytes(bytes) = content {
            let folder = Some(folder).filter(|folder| !own.chars().take(6).eq(folder.chars()));
            contents.insert([unit.to_owned()].into_iter().chain(folder).chain([name]).collect(), bytes);
        }
    }
    Ok(contents.into_iter().map(|(names, bytes)| Change::Bytes(names, Blob::new(bytes))).collect())
}
