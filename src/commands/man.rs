//! `retrace man`.

use std::path::{Path, PathBuf};

use clap::{Command, CommandFactory};
use clap_mangen::Man as Page;
use retrace_debugger::host::{Content, Disk, check_target, replace_file};

use crate::outcome::{Failure, Outcome};
use crate::{Retrace, screen};

/// Print the man page, or write it and one for each command into a folder
#[derive(clap::Args)]
pub struct Man {
    /// Where to put them, such as ~/.local/share/man/man1
    folder: Option<PathBuf>,
}

impl Man {
    pub fn execute(self) -> Outcome {
        let mut command = Retrace::command().disable_help_subcommand(true);
        let Some(folder) = self.folder else { return screen::write(&render(&Page::new(command))?) };
        std::fs::create_dir_all(&folder).map_err(|error| Failure::unwritable(&folder, &error))?;
        command.build();
        write_pages(&command, &folder)
    }
}

fn write_pages(command: &Command, folder: &Path) -> Outcome {
    command.get_subcommands().filter(|it| !it.is_hide_set()).try_for_each(|it| write_pages(it, folder))?;
    let page = Page::new(command.clone());
    let path = folder.join(page.get_filename());
    check_target(&Disk, &path, Content::Report, &[])?;
    Ok(replace_file(&path, &render(&page)?)?)
}

fn render(page: &Page) -> Outcome<Vec<u8>> {
    let mut text = Vec::new();
    page.render(&mut text).map_err(|error| Failure::Usage(error.to_string()))?;
    Ok(text)
}
