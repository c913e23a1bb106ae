//! `--symbols`, and a machine file's `symbols`, `load` and `[jobs]`. See `docs/systems/debugging.md`.

use std::path::Path;

use retrace_core::{Address, Machine};
use retrace_languages::LanguageOption;
use retrace_toolchain::assembler::{Options, assemble};
use retrace_toolchain::debug::{DebugInfo, Source};
use retrace_toolchain::files::Files;
use retrace_toolchain::symbols::merge;
use serde::Deserialize;

use super::Launch;
use super::machine_file::MachineFile;
use crate::spaces::{JobTable, System, address, is_assembled, read_symbol_file};

/// A machine file's `[jobs]`.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Jobs {
    running: Option<Value>,
    stride: Option<Value>,
    count: Option<Value>,
    limit: Option<Value>,
    names: Vec<Value>,
}

/// A number, or a sum of the supervisor's names and of numbers in the machine's radix.
#[derive(Debug, Deserialize)]
#[serde(untagged, expecting = "give a number, or a name or an address in quotes")]
enum Value {
    Number(Address),
    Sum(String),
}

impl Jobs {
    fn table(&self, machine: &dyn Machine, debug: &DebugInfo) -> Result<JobTable, String> {
        if machine.side().is_none() || !is_assembled(debug) {
            return Err("only a bare machine that relocates its users' programs can have jobs".to_owned());
        }
        let value = |key: &str, value: &Value| match value {
            Value::Number(number) => Ok(*number),
            Value::Sum(text) => address(machine.setup().kind, Some(debug), text).map_err(|it| format!("{key}: {it}")),
        };
        let given = |key, given: &Option<Value>| given.as_ref().map(|it| value(key, it)).transpose();
        let (running, stride) = (given("running", &self.running)?, given("stride", &self.stride)?.unwrap_or(1));
        let count = given("count", &self.count)?.unwrap_or(if running.is_some() { 0 } else { 1 });
        let names: Vec<_> = self.names.iter().map(|name| value("names", name)).collect::<Result<_, _>>()?;
        let (limit, size) = (given("limit", &self.limit)?, machine.setup().kind.address_space());
        match () {
            () if !(1..=JobTable::MOST_JOBS).contains(&count) => {
                Err(format!("count: say how many jobs there can be, from 1 to {}", JobTable::MOST_JOBS))
            }
            () if stride == 0 => Err("stride: it must be at least 1".to_owned()),
            () if names.len() > JobTable::MOST_NAMES => Err(format!("names: give at most {}", JobTable::MOST_NAMES)),
            () if running.iter().chain(&limit).chain(&names).any(|&it| it >= size) => {
                Err("an address is outside storage".to_owned())
            }
            () => Ok(JobTable { running, stride, count, limit, names }),
        }
    }
}

/// Assembles the source of `FILE@ADDRESS`, and puts it in storage with its own address 0 there.
fn load(
    files: &dyn Files,
    folder: &Path,
    given: &str,
    machine: &mut dyn Machine,
    debug: &DebugInfo,
) -> Result<(), String> {
    let kind = machine.setup().kind;
    let (name, base) =
        given.rsplit_once('@').ok_or_else(|| format!("load: write `{given}@ADDRESS` to say where it goes"))?;
    let (path, base) = (folder.join(name), address(kind, Some(debug), base).map_err(|cause| format!("load: {cause}"))?);
    let source = Source::new(path.display().to_string(), files.read_source(&path).map_err(|error| error.to_string())?);
    let assembly = assemble(kind, &source, &Options::default()).map_err(|errors| errors.to_string())?;
    let loaded = assembly.segments.iter().try_for_each(|it| machine.storage_mut().load(base + it.address, &it.cells));
    loaded.ok_or_else(|| format!("load: {given} runs past the end of storage"))
}

impl Launch {
    /// The key in [`options`](Self::options) of `--symbols`, whose values have semicolons between them.
    pub const SYMBOLS: &'static str = "symbols";

    pub(super) fn symbol_files(&self) -> impl Iterator<Item = &str> {
        self.options.get(Self::SYMBOLS).into_iter().flat_map(|list| list.split(LanguageOption::SEPARATOR))
    }

    /// Adds the files' symbols to a program's own, with what its machine file says of jobs, and loads their programs.
    pub(super) fn describe_system(
        &self,
        file: Option<&MachineFile>,
        files: &dyn Files,
        machine: &mut dyn Machine,
        debug: &mut DebugInfo,
    ) -> Result<(), String> {
        let folder = self.file.as_deref().unwrap_or(Path::new("")).with_file_name("");
        let listed = file.iter().flat_map(|file| &file.symbols).map(|given| (folder.as_path(), given.as_str()));
        let mut system = System::default();
        for given in listed.chain(self.symbol_files().map(|given| (Path::new(""), given))) {
            let program = |job: &str| system.symbols.iter().position(|(known, _)| known == job);
            let known = |job: &str| if job.is_empty() { Some(&*debug) } else { Some(&system.symbols[program(job)?].1) };
            let (job, more) = read_symbol_file(files, given, machine.setup().kind, known)?;
            match program(&job) {
                _ if job.is_empty() => merge(debug, more),
                Some(place) => merge(&mut system.symbols[place].1, more),
                None => system.symbols.push((job, more)),
            }
        }
        for given in file.iter().flat_map(|file| &file.load) {
            load(files, &folder, given, machine, debug)?;
        }
        let table = file.and_then(|file| file.jobs.as_ref()).map(|jobs| jobs.table(machine, debug));
        system.jobs = table.transpose().map_err(|cause| format!("{}: [jobs]: {cause}", self.name()))?;
        match system.symbols.first().filter(|_| system.jobs.is_none()) {
            Some((job, _)) => Err(format!("symbols are given for job {job}, but no machine file has a [jobs] table")),
            None => system.attach(debug).map_err(|error| error.to_string()),
        }
    }
}
