//! `retrace export`.

use std::path::{Path, PathBuf};

use retrace_core::Step;
use retrace_debugger::host::{Content, Disk, Folders, check_target};
use retrace_debugger::{Level, Session};
use retrace_lessons::Excerpt;

use crate::outcome::{Failure, Outcome};
use crate::site::{self, Site};
use crate::{lessons, recording, screen};

/// Write a recorded run, with its lesson, as one web page or with the whole debugger as a web site
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("target").required(true))]
pub struct Export {
    /// A recording, a lesson's plan (.toml), or the name of a bundled lesson
    #[arg(value_name = "RUN.rtr")]
    file: PathBuf,
    /// The page to write
    #[arg(long, value_name = "FILE", group = "target")]
    html: Option<PathBuf>,
    /// The folder in which to write the browser's debugger, the recording and a page
    #[arg(long, value_name = "FOLDER", group = "target")]
    site: Option<PathBuf>,
    /// The level by which the page steps, if not the highest
    #[arg(long, value_parser = super::levels())]
    level: Option<Level>,
    /// The first step to keep; a page holds 10,000 steps of its level
    #[arg(long, value_name = "STEP")]
    from: Option<Step>,
    /// The last step to keep
    #[arg(long, value_name = "STEP")]
    to: Option<Step>,
}

impl Export {
    pub fn execute(self) -> Outcome {
        match (&self.html, &self.site) {
            (Some(file), _) => self.write_page(file),
            (None, folder) => folder.iter().try_for_each(|folder| self.write_site(folder)),
        }
    }

    fn session(&self) -> Outcome<Session> {
        lessons::with_recording(&self.file, |path| Ok(Session::new(recording::open(path)?.0)?))
    }

    fn page(&self, session: &mut Session, debugger: Option<String>) -> retrace_debugger::Result<String> {
        let mut excerpt = Excerpt::default();
        excerpt.level = self.level.unwrap_or(excerpt.level);
        excerpt.steps = self.from.unwrap_or(0)..=self.to.unwrap_or(Step::MAX);
        excerpt.debugger = debugger;
        let page = retrace_lessons::page(session, &excerpt);
        recording::show_warnings(session.take_warnings());
        page
    }

    /// A mistake in the name is reported before the work of building a plan or of making the page.
    fn write_page(&self, file: &Path) -> Outcome {
        check_target(&Disk, file, Content::Report, &[])?;
        let mut session = self.session()?;
        session.check_export(file)?;
        let page = self.page(&mut session, None)?;
        Ok(session.export(file, &page)?)
    }

    fn write_site(&self, folder: &Path) -> Outcome {
        let site = Site::installed()?;
        site.check_target(folder)?;
        let stem = self.file.file_stem().unwrap_or_default().to_string_lossy();
        let (run, page_name) = (format!("{stem}.rtr"), format!("{stem}-light.html"));
        let (copy, page_file) = (folder.join(&run), folder.join(page_name));
        let mut session = self.session()?;
        session.check_export(&page_file)?;
        std::fs::create_dir_all(folder).map_err(|error| Failure::unwritable(folder, &error))?;
        if !Disk.is_same_file(&self.file, &copy) {
            session.save(&copy)?;
        }
        site.write(folder, &run)?;
        let address = site::address_of(&run);
        screen::print(&format!("Put {} on a web server. There:\n", folder.display()))?;
        screen::print(&format!(
            "  {address} opens the debugger, as the folder's own address does until the next export\n"
        ))?;
        match self.page(&mut session, Some(address)) {
            Ok(page) => session.export(&page_file, &page)?,
            Err(error @ retrace_debugger::Error::Refused(_)) => {
                screen::warning(&format!("{} was not written, since {error}", page_file.display()));
                return Ok(());
            }
            Err(error) => return Err(error.into()),
        }
        screen::print(&format!("  {stem}-light.html is the page for phones and screen readers\n"))
    }
}
