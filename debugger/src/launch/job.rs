//! Choosing the language and the machine, and handing the file to the front end.

use std::path::Path;

use retrace_core::{MachineKind, Mode, Setup};
use retrace_languages::{Environment, Form, Job, LANGUAGES, Language, LanguageOption, LoadError, Loaded};
use retrace_toolchain::debug::{DebugInfo, Source};
use retrace_toolchain::files::Files;
use retrace_toolchain::text::{ReadError, Unreadable};
use retrace_toolchain::{Diagnostic, PlacementError, Program};

use super::{Launch, alternatives};
use crate::host::MAX_IMAGE;

impl Launch {
    pub(super) fn load(&self, environment: Environment<'_>, listing: bool) -> Result<Loaded, LoadError> {
        let files = environment.files;
        if let Some(path) = self.recording(files) {
            let advice = "use `retrace replay` or `retrace debug`";
            return Err(LoadError::Usage(format!("{} is a recording, not a program: {advice}", path.display())));
        }
        let language = self.choose_language(files)?;
        self.check_options(language)?;
        let mut job = Job {
            path: self.file.clone(),
            memory: self.memory,
            arguments: self.arguments.clone(),
            options: self.options.clone(),
            attachments: self.attachments.clone(),
            listing,
            ..Job::new(Source::default(), self.choose_machine(language)?)
        };
        let Some(language) = language else { return Loaded::new(empty_machine(job.machine), &job) };
        job.source.name = self.file.as_ref().map_or(language.name.to_owned(), |path| path.display().to_string());
        match (&self.file, language.form) {
            (Some(path), Form::Binary) => job.image = files.read_bytes(path, MAX_IMAGE)?,
            (Some(path), _) => job.source.text = files.read_source(path)?,
            (None, Form::TextOrSession) => {}
            (None, _) => return Err(LoadError::Usage(format!("give the {} file to open", language.title))),
        }
        let mut loaded = language.load_in(&job, environment).map_err(|error| match error {
            LoadError::Placement(PlacementError::Setup(error)) => LoadError::Usage(error.to_string()),
            LoadError::Source(errors) => {
                let own = Language::of_text(&job.source.text)
                    .filter(|own| language.is_assembler() && own.name != language.name);
                LoadError::Source(match own {
                    Some(own) => Diagnostic::in_file(
                        &job.source.name,
                        format!("this is not {}: {}", language.title, advice(own)),
                    )
                    .into(),
                    None => errors.blaming_typography(),
                })
            }
            error => error,
        })?;
        language.name.clone_into(&mut loaded.debug.language);
        Ok(loaded)
    }

    /// There is no language when an empty machine is booted.
    fn choose_language(&self, files: &dyn Files) -> Result<Option<&'static Language>, LoadError> {
        let names = || alternatives(LANGUAGES.iter().map(|language| language.name));
        let complaint = match (&self.language, &self.file) {
            (Some(name), _) => match Language::named(name) {
                None => format!("there is no language {name}: choose {}", names()),
                known => return Ok(known),
            },
            // Job decks of every machine have this ending.
            (None, Some(path))
                if is_deck(path)
                    && let Some(own) = resembles(files, path) =>
            {
                return Ok(Some(own));
            }
            (None, Some(path)) => match Language::of_file(path)
                .map_or_else(|| self.image_format(files, path), |by| Ok(Some(by)))?
            {
                None if let Some(own) = resembles(files, path) => {
                    format!("the ending of {} names no language: {}", path.display(), advice(own))
                }
                None => format!("the ending of {} names no language: add --language with {}", path.display(), names()),
                known => return Ok(known),
            },
            (None, None) if self.boot.is_some() => return Ok(None),
            (None, None) if let Some(language) = self.session_of_options() => return Ok(Some(language)),
            (None, None) => "there is nothing to run: give a file, or --boot with a unit".to_owned(),
        };
        Err(LoadError::Usage(complaint))
    }

    /// With no file, an option of a language that can hold a session is enough to choose it.
    fn session_of_options(&self) -> Option<&'static Language> {
        let is_meant = |language: &&Language| language.options.iter().any(|it| self.options.contains_key(it.name));
        LANGUAGES.iter().copied().filter(|language| language.form == Form::TextOrSession).find(is_meant)
    }

    /// Images were given all sorts of names, so a binary file is taken for one of the chosen machine's.
    fn image_format(&self, files: &dyn Files, path: &Path) -> Result<Option<&'static Language>, ReadError> {
        let loads_images = |language: &&Language| {
            language.form == Form::Binary && self.machine.is_some_and(|kind| language.machines.contains(&kind))
        };
        match files.read_text(path) {
            // A paper tape has no zero byte, but is full of control characters.
            Ok(text) if !text.contains(|it: char| it.is_control() && !it.is_whitespace()) => Ok(None),
            Err(error @ ReadError { cause: Unreadable::Host(_), .. }) => Err(error),
            _ => Ok(LANGUAGES.iter().copied().find(loads_images)),
        }
    }

    fn choose_machine(&self, language: Option<&Language>) -> Result<MachineKind, LoadError> {
        let machines = language.map_or(&MachineKind::ALL[..], |language| language.machines);
        let (title, choice) = (language.map_or("--boot", |language| language.title), alternatives(machines));
        match self.machine.or(language.and_then(|language| language.default_machine)) {
            Some(kind) if machines.contains(&kind) => Ok(kind),
            Some(kind) => Err(LoadError::Usage(format!("{title} runs on the {choice}, not the {kind}"))),
            None => Err(LoadError::Usage(format!("{title} needs a machine: add --machine with {choice}"))),
        }
    }

    fn check_options(&self, language: Option<&Language>) -> Result<(), LoadError> {
        let takes = |language: &Language, name: &str| language.options.iter().any(|option| option.name == name);
        let Some(name) = self
            .options
            .keys()
            .filter(|name| !Self::SYSTEM_OPTIONS.contains(&name.as_str()))
            .find(|name| !language.is_some_and(|it| takes(it, name)))
        else {
            return Ok(());
        };
        if name == LanguageOption::LINK {
            let advice = "only assembler and BCPL files are linked, and words for the program go after --";
            let second = self.options[name].split(LanguageOption::SEPARATOR).next().unwrap_or_default();
            return Err(LoadError::Usage(format!("{second} is one file too many: {advice}")));
        }
        let owners = LANGUAGES.iter().filter(|language| takes(language, name)).map(|language| language.title);
        Err(LoadError::Usage(format!("--{name} is an option only for {}", alternatives(owners))))
    }
}

fn is_deck(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("job"))
}

/// The assembler language that a file is plainly in. A pipe cannot be looked at, since it is read only once.
fn resembles(files: &dyn Files, path: &Path) -> Option<&'static Language> {
    Language::of_text(&files.is_file(path).then(|| files.read_source(path).ok())??)
}

fn advice(language: &Language) -> String {
    format!("it looks like {}, so add --language {}", language.title, language.name)
}

fn empty_machine(kind: MachineKind) -> Program {
    Program {
        setup: Setup::new(kind, Mode::Bare),
        segments: Vec::new(),
        registers: Vec::new(),
        debug: DebugInfo::default(),
        listing: String::new(),
    }
}
