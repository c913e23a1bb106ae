//! Unsaved edits that outlive the process. Each is kept under its file's whole path, inside one folder.

use std::path::{Component, Path, PathBuf};

use crate::host;

#[derive(Clone, Default)]
pub struct Drafts(pub Option<PathBuf>);

impl Drafts {
    fn place_for(&self, file: &Path) -> Option<PathBuf> {
        let file = host::files().canonical(file).or_else(|| host::absolute(file))?;
        let parts = file.components().filter(|part| matches!(part, Component::Normal(_)));
        Some(self.0.as_ref()?.join(parts.collect::<PathBuf>()))
    }

    pub fn keep(&self, file: &Path, text: &str) -> Result<(), String> {
        let place = self.place_for(file).ok_or("there is no folder for it")?;
        if !host::create_file(&place, text.as_bytes()).map_err(|error| error.to_string())? {
            host::files().replace(&place, text.as_bytes()).map_err(|error| error.to_string())?;
        }
        Ok(())
    }

    pub fn read(&self, file: &Path) -> Option<String> {
        host::files().read_text(&self.place_for(file)?).ok()
    }

    pub fn discard(&self, file: &Path) {
        self.place_for(file).iter().for_each(|place| host::remove_file(place));
    }
}
