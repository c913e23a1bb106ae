//! The files of a program that has several: those that are linked with it, and the folders of those that it includes.

use std::path::{Path, PathBuf};

use retrace_toolchain::debug::Source;
use retrace_toolchain::files::Files;
use retrace_toolchain::text::ReadError;

use crate::{Job, Language, LanguageOption, LoadError};

pub(super) const LINK: LanguageOption = LanguageOption {
    name: LanguageOption::LINK,
    value: Some("FILE"),
    help: "Link another file with the program, as naming it after the program does; may be repeated",
};

pub(super) const INCLUDE: LanguageOption = LanguageOption {
    name: "include",
    value: Some("FOLDER"),
    help: "Also look here for the files that the program names; may be repeated",
};

impl LanguageOption {
    /// The name of the option that gives a program's other files.
    #[doc(hidden)]
    pub const LINK: &'static str = "link";

    /// What parts the values of an option that is repeated.
    #[doc(hidden)]
    pub const SEPARATOR: &'static str = ";";

    /// Whether it may be given several times.
    #[doc(hidden)]
    pub fn is_list(&self) -> bool {
        [LINK.name, INCLUDE.name].contains(&self.name)
    }
}

/// Where a program's files are.
pub(super) struct Sources<'a> {
    files: &'a dyn Files,
    /// The job's own source, and then those that are linked with it.
    pub given: Vec<Source>,
    /// Those of the given files, and then those of `--include`.
    folders: Vec<PathBuf>,
}

impl<'a> Sources<'a> {
    pub fn read(job: &Job, files: &'a dyn Files) -> Result<Self, LoadError> {
        let paths = |option: LanguageOption| {
            let list = job.option(option.name).unwrap_or_default().split(LanguageOption::SEPARATOR);
            list.filter(|path| !path.is_empty()).map(Path::new)
        };
        let mut sources = Self { files, given: vec![job.source.clone()], folders: Vec::new() };
        let mut known: Vec<_> = job.path.iter().filter_map(|path| files.canonical(path)).collect();
        for path in paths(LINK) {
            // A pattern such as `main.asm *.asm` names a file twice.
            let canonical = files.canonical(path);
            if canonical.as_ref().is_none_or(|path| !known.contains(path)) {
                sources.given.push(sources.open(path)?);
                known.extend(canonical);
            }
        }
        if let Some(path) = paths(INCLUDE).find(|path| !files.is_folder(path)) {
            return Err(LoadError::Usage(format!("--include takes a folder, and {} is not one", path.display())));
        }
        let beside = [job.path.as_deref().unwrap_or(Path::new(""))].into_iter().chain(paths(LINK));
        for folder in beside.map(|path| path.with_file_name("")).chain(paths(INCLUDE).map(Path::to_owned)) {
            if !sources.folders.contains(&folder) {
                sources.folders.push(folder);
            }
        }
        Ok(sources)
    }

    pub fn open(&self, path: &Path) -> Result<Source, ReadError> {
        Ok(Source::new(path.display().to_string(), self.files.read_source(path)?))
    }

    /// The first of the folders' files that has a name.
    pub fn locate(&self, name: &str) -> Option<PathBuf> {
        self.folders.iter().map(|folder| folder.join(name)).find(|path| self.files.is_file(path))
    }

    /// The text of that file.
    pub fn find(&self, name: &str) -> Option<Source> {
        self.open(&self.locate(name)?).ok()
    }

    /// Refuses a linked file whose ending is that of a language other than these.
    pub fn require(&self, languages: &[&Language]) -> Result<(), LoadError> {
        for source in &self.given[1..] {
            let is_foreign = |own: &&Language| languages.iter().all(|language| language.name != own.name);
            if let Some(own) = Language::of_file(Path::new(&source.name)).filter(is_foreign) {
                let (name, main) = (&source.name, &self.given[0].name);
                let is_bcpl = |language: &Language| language.name == super::bcpl::BCPL.name;
                let advice = match own.default_machine {
                    _ if is_bcpl(own) => ": name the BCPL file first".to_owned(),
                    Some(machine) if own.is_assembler() && languages.iter().any(|it| is_bcpl(it)) => {
                        format!(" on this machine: add --machine {machine}")
                    }
                    _ => String::new(),
                };
                return Err(LoadError::Usage(format!(
                    "{name} is {}, and cannot be linked with {main}{advice}",
                    own.title
                )));
            }
        }
        Ok(())
    }
}
