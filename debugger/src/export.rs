//! Writing a report about a run to a file, without losing any file of the run's.

use std::path::{Path, PathBuf};

use retrace_snapshot::disk::is_stream;

use crate::error::refused;
use crate::host::{Action, Content, Update, check_target, names_recording};
use crate::query::Coverage;
use crate::{Result, Session, SourceText};

impl Session {
    /// Writes a profile, a graph, a page or the like. A recording, a program or an input of the run is never replaced.
    pub fn export(&mut self, path: &Path, report: &str) -> Result<()> {
        self.check_export(path)?;
        Ok(self.files.replace(path, report.as_bytes()).map_err(retrace_snapshot::Error::Write)?)
    }

    /// Fails if [`export`](Self::export) would refuse this file, so that the report need not be made first.
    #[doc(hidden)]
    pub fn check_export(&self, path: &Path) -> Result<()> {
        Ok(check_target(&*self.files, path, Content::Report, &self.inputs()).map_err(retrace_snapshot::Error::Write)?)
    }

    /// Writes an LCOV tracefile. `genhtml` reads every source that it names, so those that are no files here, such as a
    /// processor's, are copied into the folder `PATH.sources`.
    pub fn export_coverage(&mut self, path: &Path, coverage: &Coverage) -> Result<()> {
        if is_stream(path) {
            return self.export(path, &coverage.lcov());
        }
        self.check_export(path)?;
        let (folder, mut names) = (path.with_added_extension("sources"), Vec::new());
        for (number, file) in (1..).zip(&coverage.files) {
            let is_here = self.files.is_file(Path::new(&*file.source.name));
            names.push(if is_here {
                file.source.name.to_string()
            } else {
                self.copy_source(&folder, number, &file.source)?
            });
        }
        self.export(path, &coverage.tracefile(names.into_iter()))
    }

    /// Returns the copy's full name.
    fn copy_source(&self, folder: &Path, number: usize, source: &SourceText) -> Result<String> {
        // A recording may be a stranger's, so its names must not lead out of the folder.
        let name = source.name.replace(|it: char| !it.is_alphanumeric() && it != '.', "_");
        let path = folder.join(format!("{number}-{name}"));
        check_target(&*self.files, &path, Content::Data, &self.inputs()).map_err(retrace_snapshot::Error::Write)?;
        let action = Action::Write(source.text.as_bytes().to_vec());
        let update = Update { root: folder.to_owned(), path: path.clone(), action, expected: None };
        self.files.update(&[update]).map_err(|error| refused(error.to_string()))?;
        Ok(self.files.canonical(&path).unwrap_or(path).display().to_string())
    }

    /// Writes the recording as it stands, in the place of nothing but an older one.
    pub(crate) fn save_timeline(&mut self, path: &Path) -> Result<()> {
        // Each file system refuses what is not a recording, in the way that `Timeline::save` does.
        if names_recording(&*self.files, path) {
            check_target(&*self.files, path, Content::Recording, &self.timeline().inputs())
                .map_err(retrace_snapshot::Error::Write)?;
        }
        Ok(self.files.save_recording(&mut self.moment.timeline, path)?)
    }

    /// The run's files. A recording knows them only by the names that they had when it was made.
    fn inputs(&self) -> Vec<PathBuf> {
        let sources = self.moment.debug_info().sources.iter().map(|source| source.name.as_str());
        let attached = self.moment.machine().monitor().into_iter().flat_map(|monitor| monitor.attached_files());
        let names = sources.chain(attached).chain([self.timeline().program()]);
        names.map(PathBuf::from).chain(self.timeline().inputs()).collect()
    }
}
