//! The machine file: a set-up and an operator's dialogue, in TOML. See `docs/machine-files.md`.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use retrace_core::{Address, MachineKind};
use retrace_languages::{Attachment, LoadError};
use retrace_toolchain::files::Files;
use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::medium::Medium;
use super::{Launch, alternatives, parse_toml};
use crate::host::WriteBack;

/// Media by the names of their units.
pub(super) type Media = BTreeMap<String, Medium>;

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct MachineFile {
    #[serde(deserialize_with = "machine")]
    machine: Option<MachineKind>,
    #[serde(deserialize_with = "memory")]
    memory: Option<Address>,
    program: Option<PathBuf>,
    #[serde(deserialize_with = "unit")]
    boot: Option<String>,
    switches: BTreeMap<String, u64>,
    #[serde(deserialize_with = "media")]
    pub units: Media,
    pub dialogue: Vec<Exchange>,
    /// Whether the keyboard is the user's once the dialogue is over.
    pub interactive: bool,
    /// What the operator does when input ends.
    pub shutdown: Vec<Exchange>,
    /// The line that standard input and output are on.
    #[serde(deserialize_with = "unit")]
    pub terminal: Option<String>,
    /// For how long an idle system must have been quiet before a piped line is typed.
    #[serde(deserialize_with = "seconds")]
    pub ready_after: Option<Duration>,
    pub write_back: WriteBack,
    /// Where to get a file that is not there, by the start of its name.
    missing: BTreeMap<PathBuf, String>,
    /// Sources to be assembled and put in storage, each as `FILE@ADDRESS`.
    pub load: Vec<String>,
    /// As `--symbols`.
    pub symbols: Vec<String>,
    pub jobs: Option<super::symbols::Jobs>,
}

/// One turn of the dialogue. Its parts are done in this order.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Exchange {
    #[serde(deserialize_with = "unit")]
    pub terminal: Option<String>,
    pub expect: Option<String>,
    #[serde(deserialize_with = "seconds")]
    pub wait: Option<Duration>,
    #[serde(deserialize_with = "media")]
    pub mount: Media,
    pub switches: BTreeMap<String, u64>,
    #[serde(deserialize_with = "unit")]
    pub boot: Option<String>,
    pub press: Option<String>,
    pub keys: Option<String>,
    pub send: Option<String>,
}

impl MachineFile {
    /// Reads one. The files that it names are found from its own folder.
    pub fn read(files: &dyn Files, path: &Path) -> Result<Self, LoadError> {
        let source = files.read_source(path)?;
        let mut file: Self = parse_toml(&path.display().to_string(), &source).map_err(LoadError::Usage)?;
        let steps = file.dialogue.iter_mut().chain(&mut file.shutdown);
        for medium in file.units.values_mut().chain(steps.flat_map(|exchange| exchange.mount.values_mut())) {
            let Some(named) = &mut medium.file else { continue };
            let advice = file.missing.iter().rfind(|(start, _)| named.starts_with(start)).map(|(_, advice)| advice);
            medium.missing = advice.cloned();
            *named = path.with_file_name("").join(&named);
        }
        file.program = file.program.map(|named| path.with_file_name("").join(named));
        Ok(file)
    }

    /// The launch that it describes, with whatever else the user said taking precedence.
    pub fn launch(&self, given: &Launch) -> Result<Launch, LoadError> {
        let mut launch = Launch {
            file: self.program.clone(),
            machine: given.machine.or(self.machine),
            memory: given.memory.or(self.memory),
            boot: given.boot.clone().or_else(|| self.boot.clone()),
            registers: self.switches.clone().into_iter().chain(given.registers.clone()).collect(),
            ..given.clone()
        };
        for (unit, medium) in &self.units {
            let is_given = given.attachments.iter().any(|it| it.unit.eq_ignore_ascii_case(unit));
            let file = medium.file.clone().filter(|_| !is_given);
            launch.attachments.extend(file.map(|path| Attachment { unit: unit.clone(), path }));
        }
        let lack = match (&launch.file, &launch.boot, launch.machine) {
            (None, None, _) => "has nothing to run: add `boot` with a unit, or `program` with a file".to_owned(),
            (None, _, None) => format!("names no machine: add `machine` with {}", alternatives(MachineKind::ALL)),
            _ => return Ok(launch),
        };
        Err(LoadError::Usage(format!("{} {lack}", given.name())))
    }
}

/// A string, or a number that stands for its digits.
fn spelling<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    match toml::Value::deserialize(deserializer)? {
        toml::Value::String(text) => Ok(text),
        toml::Value::Integer(number) => Ok(number.to_string()),
        other => Err(Error::custom(format!("give a string or a whole number, not this {}", other.type_str()))),
    }
}

fn unit<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    spelling(deserializer).map(Some)
}

fn seconds<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Duration>, D::Error> {
    const DAY: f64 = 86_400.0;
    let seconds = Some(f64::deserialize(deserializer)?).filter(|seconds| (0.0..=DAY).contains(seconds));
    seconds.map(|seconds| Some(Duration::from_secs_f64(seconds))).ok_or(Error::custom("give 0 to 86400 seconds"))
}

fn machine<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<MachineKind>, D::Error> {
    let name = spelling(deserializer)?;
    let unknown = || Error::custom(format!("there is no machine {name}: choose {}", alternatives(MachineKind::ALL)));
    MachineKind::named(&name).map(Some).ok_or_else(unknown)
}

fn memory<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Address>, D::Error> {
    super::memory(&spelling(deserializer)?).map(Some).map_err(Error::custom)
}

fn media<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Media, D::Error> {
    let entries = BTreeMap::<String, Entry>::deserialize(deserializer)?;
    Ok(entries.into_iter().map(|(unit, entry)| (unit, entry.0)).collect())
}

/// A medium, written as a table or as just the name of its file.
struct Entry(Medium);

impl<'de> Deserialize<'de> for Entry {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(EntryVisitor).map(Self)
    }
}

struct EntryVisitor;

impl<'de> Visitor<'de> for EntryVisitor {
    type Value = Medium;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("the name of a file, or a table")
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<Medium, E> {
        Ok(Medium { file: Some(name.into()), ..Medium::default() })
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Medium, A::Error> {
        Medium::deserialize(MapAccessDeserializer::new(map))
    }
}
