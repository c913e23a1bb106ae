//! Writing a report about a run to a file, without losing any file of the run's.

use std::path::{Path, PathBuf};

use crate::host::{Content, check_target, names_recording};
use crate::{Result, Session};

impl Session {
    /// Writes a profile, a graph, a page or the like. A recording, a program or an input of the run is never replaced.
    pub fn export(&mut self, path: &Path, report: &str) -> Result<()> {
        let inputs = self.inputs();
        let written = check_target(&*self.files, path, Content::Report, &inputs)
            .and_then(|()| self.files.replace(path, report.as_bytes()));
        Ok(written.map_err(retrace_snapshot::Error::Write)?)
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
