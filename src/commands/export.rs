//! `retrace export`.

use std::path::PathBuf;

use retrace_core::Step;
use retrace_debugger::host::{Content, Disk, check_target};
use retrace_debugger::{Level, Session};
use retrace_lessons::Excerpt;

use crate::outcome::Outcome;
use crate::{lessons, recording};

/// Write a recorded run, with its lesson, as one web page
#[derive(clap::Args)]
pub struct Export {
    /// A recording, a lesson's plan (.toml), or the name of a bundled lesson
    #[arg(value_name = "RUN.rtr")]
    file: PathBuf,
    /// The page to write
    #[arg(long, value_name = "FILE")]
    html: PathBuf,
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
        // A mistake in the name is reported before the work of making the page.
        check_target(&Disk, &self.html, Content::Report, &[])?;
        let mut session = lessons::with_recording(&self.file, |path| Ok(Session::new(recording::open(path)?.0)?))?;
        let mut excerpt = Excerpt::default();
        excerpt.level = self.level.unwrap_or(excerpt.level);
        excerpt.steps = self.from.unwrap_or(0)..=self.to.unwrap_or(Step::MAX);
        let page = retrace_lessons::page(&mut session, &excerpt)?;
        recording::show_warnings(session.take_warnings());
        Ok(session.export(&self.html, &page)?)
    }
}
