//! How a program was set up to run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use retrace_debugger::launch::Launch;
use retrace_debugger::model::{Address, Attachment, LANGUAGES, MachineKind};
use serde::{Deserialize, Serialize};

use crate::host;

/// The options that are for one run only.
const ONCE: [&str; 2] = [Launch::TERMINALS, Launch::CONTINUE];

/// A [`Launch`] without its file. Leave to change a tape is not kept, since it should be given each time.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct KeptSetUp {
    language: Option<String>,
    machine: Option<String>,
    memory: Option<Address>,
    attachments: Vec<(String, PathBuf)>,
    formats: Vec<(String, String)>,
    boot: Option<String>,
    registers: Vec<(String, u64)>,
    options: BTreeMap<String, String>,
    arguments: Vec<String>,
}

impl KeptSetUp {
    /// Its files are named so that they are found from any folder.
    pub fn of(launch: &Launch) -> Self {
        let absolute = |path: &Path| host::absolute(path).unwrap_or_else(|| path.to_owned());
        let known = || LANGUAGES.iter().flat_map(|language| language.options);
        let option = |(name, value): (&String, &String)| {
            let is_path = known().any(|option| option.name == name && matches!(option.value, Some("FILE" | "DIR")));
            (name.clone(), if is_path { absolute(value.as_ref()).display().to_string() } else { value.clone() })
        };
        Self {
            language: launch.language.clone(),
            machine: launch.machine.map(|machine| machine.name().to_owned()),
            memory: launch.memory,
            attachments: launch.attachments.iter().map(|it| (it.unit.clone(), absolute(&it.path))).collect(),
            formats: launch.formats.clone(),
            boot: launch.boot.clone(),
            registers: launch.registers.clone(),
            options: launch.options.iter().filter(|(name, _)| !ONCE.contains(&name.as_str())).map(option).collect(),
            arguments: launch.arguments.clone(),
        }
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub fn launch(&self, file: Option<PathBuf>) -> Launch {
        let Self { language, machine, memory, attachments, formats, boot, registers, options, arguments } =
            self.clone();
        let machine = machine.and_then(|name| MachineKind::named(&name));
        let attachments = attachments.into_iter().map(|(unit, path)| Attachment { unit, path }).collect();
        let writable = Vec::new();
        Launch { file, language, machine, memory, attachments, formats, writable, boot, registers, options, arguments }
    }
}
