//! A lesson's source: a program, its input, and stops that are named by places in the program.

use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use retrace_debugger::launch::{Launch, parse_toml};
use retrace_debugger::lesson::Prediction;
use retrace_debugger::model::{Attachment, MachineKind, Step, text};
use retrace_debugger::{Level, Result};
use serde::{Deserialize, Deserializer, de};
use toml::Spanned;

use crate::refused;

/// A run that is longer than this has probably gone astray, so the plan must ask for it.
const USUAL_STEPS: Step = 100_000_000;

/// A lesson's TOML file. `docs/teaching.md` describes its keys.
#[derive(Debug)]
pub struct Plan {
    name: String,
    text: String,
    pub(crate) content: Content,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct Content {
    pub title: String,
    program: PathBuf,
    language: Option<String>,
    machine: Option<Spanned<String>>,
    #[serde(default)]
    arguments: Vec<String>,
    #[serde(default)]
    options: BTreeMap<String, String>,
    #[serde(default)]
    attach: BTreeMap<String, PathBuf>,
    pub input: Option<String>,
    pub max_steps: Option<Step>,
    #[serde(rename = "stop")]
    pub stops: Vec<Spanned<PlannedStop>>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct PlannedStop {
    pub level: Option<Level>,
    pub at: Option<Word>,
    pub text: Option<String>,
    pub file: Option<String>,
    #[serde(rename = "if")]
    pub condition: Option<String>,
    pub time: Option<NonZeroU32>,
    pub onward: bool,
    #[serde(rename = "do")]
    pub commands: Vec<String>,
    pub heading: String,
    pub note: String,
    pub show: Vec<String>,
    #[serde(deserialize_with = "prediction")]
    pub predict: Option<Prediction>,
    pub question: String,
    pub expect: Vec<String>,
    pub answer: Option<Word>,
}

/// A prediction is read with the file, so that a mistake in it is reported at its own line.
fn prediction<'de, D: Deserializer<'de>>(text: D) -> std::result::Result<Option<Prediction>, D::Error> {
    Prediction::parse(&String::deserialize(text)?).map(Some).map_err(de::Error::custom)
}

/// A value that may be written without quotes if it is a number.
#[derive(Debug, Deserialize)]
#[serde(untagged, expecting = "give a string or a whole number")]
pub(crate) enum Word {
    Number(i64),
    Text(String),
}

impl Word {
    pub fn text(&self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Text(text) => text.clone(),
        }
    }
}

impl Plan {
    /// Reads one.
    pub fn read(path: &Path) -> Result<Self> {
        let text = text::read_source(path).map_err(|error| refused(error.to_string()))?;
        Self::parse(&path.display().to_string(), text)
    }

    pub(crate) fn parse(name: &str, text: String) -> Result<Self> {
        let content = parse_toml(name, &text).map_err(refused)?;
        Ok(Self { name: name.to_owned(), text, content })
    }

    /// `FILE:LINE` for a part of the plan.
    pub(crate) fn place<T>(&self, part: &Spanned<T>) -> String {
        format!("{}:{}", self.name, line_at(&self.text, part.span().start))
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn most_steps(&self) -> Step {
        self.content.max_steps.unwrap_or(USUAL_STEPS)
    }

    pub(crate) fn launch(&self) -> Result<Launch> {
        let Content { program, language, machine, arguments, options, attach, .. } = &self.content;
        let machine = machine.as_ref().map(|name| {
            let names = MachineKind::ALL.map(MachineKind::name).join(", ");
            MachineKind::named(name.get_ref())
                .ok_or_else(|| refused(format!("{}: the machines are {names}", self.place(name))))
        });
        let attachment = |(unit, path): (&String, &PathBuf)| Attachment { unit: unit.clone(), path: path.clone() };
        Ok(Launch {
            language: language.clone(),
            machine: machine.transpose()?,
            arguments: arguments.clone(),
            options: options.clone(),
            attachments: attach.iter().map(attachment).collect(),
            ..Launch::of_file(program)
        })
    }
}

fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
}
