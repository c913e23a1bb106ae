//! Symbols from files, and how a recording keeps them with the table of jobs.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use retrace_core::{Address, MachineKind};
use retrace_toolchain::debug::{DebugInfo, Source};
use retrace_toolchain::files::Files;
use retrace_toolchain::symbols::{SymbolFile, merge, number};
use retrace_toolchain::text::MAX_TEXT;
use serde::{Deserialize, Serialize};

use super::choice::NO_JOBS;
use super::{Job, JobTable, Space};
use crate::error::refused;
use crate::symbols::Symbols;
use crate::{Moment, Result, Session, SourceId, SourceText, description};

/// The released [`DebugInfo`] can have no new field, so a [`System`] travels as the text of a source with this name.
const SYSTEM_SOURCE: &str = "<system>";
/// The recording's note that holds a [`System`] with the symbols that were loaded while debugging.
const LATER_SYMBOLS: &str = "symbols";

/// What a run's set-up said of its operating system.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct System {
    pub jobs: Option<JobTable>,
    /// What files said, each with the job that it is for, or an empty name for the supervisor.
    pub symbols: Vec<(String, DebugInfo)>,
}

impl System {
    /// Puts it in a program's debug information.
    pub fn attach(&self, debug: &mut DebugInfo) -> Result<()> {
        if self.jobs.is_some() || !self.symbols.is_empty() {
            let text = serde_json::to_string(self).map_err(|error| refused(error.to_string()))?;
            debug.sources.push(Source { name: SYSTEM_SOURCE.to_owned(), text, library: true });
        }
        Ok(())
    }

    /// Takes it out again. Compiled code and languages' processors run only without an operating system.
    pub fn detach(debug: &mut DebugInfo) -> Result<Self> {
        let source = debug.sources.pop_if(|source| source.name == SYSTEM_SOURCE && source.library);
        let source = source.filter(|_| is_assembled(debug));
        source.map_or_else(|| Ok(Self::default()), |source| description::parse(source.text.as_bytes()))
    }
}

/// Whether a program is neither compiled nor a language's processor.
pub(crate) fn is_assembled(debug: &DebugInfo) -> bool {
    debug.protocol.is_none() && debug.frame_rules.is_empty()
}

/// Reads the file of `[JOB=]FILE[@ORIGIN]`, from a folder. `known` gives what is known of a job, or of the supervisor.
pub(crate) fn read_symbol_file<'a>(
    files: &dyn Files,
    (folder, given): (&Path, &str),
    kind: MachineKind,
    known: impl FnOnce(&str) -> Option<&'a DebugInfo>,
) -> std::result::Result<(String, DebugInfo), String> {
    // A file's own name may have either mark in it.
    let exists = |name: &str| files.kind(&folder.join(name)).is_some();
    let is_job = |(job, _): &(&str, &str)| !exists(given) && !job.contains(['.', '\\', ' ']);
    let (job, rest) = given.split_once('=').filter(is_job).unwrap_or(("", given));
    let job = if job.eq_ignore_ascii_case("supervisor") { String::new() } else { job.to_ascii_uppercase() };
    let is_origin = |(name, _): &(&str, &str)| !exists(rest) && exists(name);
    let (name, origin) = rest.rsplit_once('@').filter(is_origin).map_or((rest, None), |(name, it)| (name, Some(it)));
    let (path, known): (PathBuf, _) = (folder.join(name), known(&job));
    let origin =
        origin.map(|text| address(kind, known, text).map_err(|cause| format!("the origin of {name}: {cause}")));

    let (shown, bytes) = (path.display().to_string(), files.read_bytes(&path, MAX_TEXT).map_err(|it| it.to_string())?);
    let read = |name: &str| {
        let path = path.with_file_name(name);
        Some(Source::new(path.display().to_string(), files.is_file(&path).then(|| files.read_source(&path).ok())??))
    };
    let mut file = SymbolFile::new(kind, &shown, &bytes);
    (file.origin, file.known, file.read) = (origin.transpose()?, known, &read);
    Ok((job, file.read().map_err(|errors| errors.to_string())?))
}

/// The value of a sum of numbers in the machine's radix and of a program's names.
pub(crate) fn address(
    kind: MachineKind,
    known: Option<&DebugInfo>,
    text: &str,
) -> std::result::Result<Address, String> {
    let (mut sum, mut sign) = (0i64, 1);
    for written in text.split_inclusive(['+', '-']) {
        let term = written.trim_end_matches(['+', '-']).trim();
        let symbol = known.and_then(|debug| debug.symbols.iter().find(|symbol| symbol.name.eq_ignore_ascii_case(term)));
        let value = symbol.map(|symbol| symbol.value).or_else(|| number(kind, term)).ok_or_else(|| {
            let radix = if kind.radix() == 8 { "an octal" } else { "a hexadecimal" };
            format!("`{term}` is neither {radix} number nor a name in the symbols that were given before it")
        })?;
        (sum, sign) = (sum.saturating_add(value.saturating_mul(sign)), if written.ends_with('-') { -1 } else { 1 });
    }
    let address = Address::try_from(sum).ok().filter(|&it| it < kind.address_space() && !text.trim().is_empty());
    address.ok_or_else(|| format!("`{text}` is not an address of the {kind}"))
}

impl Moment {
    /// Takes the symbols of the run's set-up, and then those that its recording has gained since.
    pub(crate) fn add_recorded_symbols(&mut self, system: System) -> Result<()> {
        let files = system.symbols.into_iter().chain(self.later_symbols()?.symbols);
        files.for_each(|(job, debug)| self.add_symbols(&job, debug));
        Ok(())
    }

    fn later_symbols(&mut self) -> Result<System> {
        self.timeline.note(LATER_SYMBOLS)?.map_or_else(|| Ok(System::default()), |note| description::parse(&note))
    }

    /// The place among the programs of the symbols that have been given for a job.
    fn program_of(&self, job: &str) -> Option<usize> {
        let Job { number, name, .. } = Job::called(job);
        self.spaces.programs.iter().position(|(known, _)| (known.number, &known.name) == (number, &name))
    }

    fn given_symbols(&self, job: &str) -> Option<&DebugInfo> {
        Some(if job.is_empty() {
            &self.spaces.main.debug
        } else {
            &self.spaces.programs[self.program_of(job)?].1.debug
        })
    }

    /// Sources are numbered through all the spaces, so that a number means one text. Each has blanks for the others'.
    fn add_symbols(&mut self, job: &str, more: DebugInfo) {
        let mut debug = self.given_symbols(job).cloned().unwrap_or_default();
        debug.sources.resize(self.compiled.len(), Source { library: true, ..Source::default() });
        for Source { name, text, library } in &more.sources {
            let id = SourceId::Compiled(self.compiled.len());
            self.compiled.push(Arc::new(SourceText::new(id, name, text.clone(), *library)));
        }
        merge(&mut debug, more);
        let (symbols, next) = (Arc::new(Symbols::new(debug)), self.spaces.programs.len());
        match self.program_of(job) {
            _ if job.is_empty() => self.spaces.main = symbols,
            Some(place) => self.spaces.programs[place].1 = symbols,
            None => self.spaces.programs.push((Job { program: Some(next), ..Job::called(job) }, symbols)),
        }
        self.symbols = self.spaces.symbols(&self.spaces.view).clone();
        self.index = Default::default();
    }

    /// How many names a space has, and the files of its lines.
    pub(crate) fn symbols_of(&self, space: &Space) -> (usize, Vec<&str>) {
        let debug = &self.spaces.symbols(space).debug;
        (debug.symbols.len(), debug.sources.iter().filter(|it| !it.library).map(|it| it.name.as_str()).collect())
    }
}

impl Session {
    /// Adds the names and lines of `[JOB=]FILE[@ORIGIN]` to the session and its recording. Returns how many of each.
    pub fn load_symbols(&mut self, given: &str) -> Result<(usize, usize)> {
        let moment = &mut *self.moment;
        let known = |job: &str| moment.given_symbols(job);
        let (job, debug) =
            read_symbol_file(&*self.files, ("".as_ref(), given), moment.kind(), known).map_err(refused)?;
        if !job.is_empty() && !moment.has_spaces() {
            return Err(refused(NO_JOBS));
        }
        let (counts, mut later) = ((debug.symbols.len(), debug.lines.len()), moment.later_symbols()?);
        later.symbols.push((job.clone(), debug.clone()));
        moment.timeline.set_note(LATER_SYMBOLS, &description::to_json(&later)?)?;
        moment.add_symbols(&job, debug);
        self.starts.clear();
        let view = match &self.moment.spaces.view {
            space @ Space::Job(_) => self.moment.space_called(&space.word()).unwrap_or_else(|_| space.clone()),
            space => space.clone(),
        };
        self.view(view).map(|()| counts)
    }
}
