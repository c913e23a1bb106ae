//! Lessons: annotated stops in a run, which its recording keeps. `docs/teaching.md` has the stored form.

mod guide;
pub mod markdown;
mod prediction;
mod sight;

use retrace_core::Step;
use serde::{Deserialize, Serialize};

use crate::error::refused;
use crate::{Level, Result};
pub use guide::{Guide, Verdict};
pub use sight::{Shown, Sight};

/// The recording's note that holds the lesson.
const NOTE: &str = "lesson";
/// Fields may be added within a version, since a reader passes over those that it does not know.
const VERSION: u32 = 1;

/// A title, and stops in the order in which a student meets them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Lesson {
    /// One line.
    pub title: String,
    /// Their steps may be in any order.
    pub stops: Vec<LessonStop>,
}

/// An instant of the run, and what the student is told, shown and asked there.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LessonStop {
    /// The instructions done.
    pub step: Step,
    /// The branch of history.
    #[serde(default)]
    pub branch: usize,
    /// The level at which it is seen.
    pub level: Level,
    /// One line.
    #[serde(default)]
    pub heading: String,
    /// In Markdown.
    #[serde(default)]
    pub note: String,
    /// Expressions, and commands that only look.
    #[serde(default)]
    pub show: Vec<String>,
    /// What the student is asked to predict.
    #[serde(default)]
    pub predict: Option<Prediction>,
    /// The wording of that question, unless it is the usual one.
    #[serde(default)]
    pub question: String,
}

/// Something that the run is about to do. No answer is stored: the run gives it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Prediction {
    /// The line of the level's next step.
    Line,
    /// The next line of output that is not blank.
    Output,
    /// What an expression or `examine` gives at the next stop, or after the last stop at the end of the run.
    Value(String),
}

impl Prediction {
    /// Reads `line`, `output` or `value EXPRESSION`.
    pub fn parse(text: &str) -> Result<Self> {
        match text.trim().split_once(' ').unwrap_or((text.trim(), "")) {
            ("line", "") => Ok(Self::Line),
            ("output", "") => Ok(Self::Output),
            ("value", item) if !item.is_empty() => Ok(Self::Value(item.trim().to_owned())),
            _ => Err(refused("a student can predict `line`, `output` or `value EXPRESSION`")),
        }
    }
}

impl LessonStop {
    /// The question that it puts, if any, supposing that a stop follows it; see [`Lesson::wording`].
    pub fn wording(&self) -> Option<String> {
        Some(match self.predict.as_ref()? {
            _ if !self.question.trim().is_empty() => self.question.trim().to_owned(),
            Prediction::Line => "What is the number of the line that comes next?".to_owned(),
            Prediction::Output => "What is the next line that the program prints?".to_owned(),
            Prediction::Value(item) => format!("What will `{item}` give at the next stop?"),
        })
    }
}

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    version: u32,
    #[serde(flatten)]
    content: T,
}

impl Lesson {
    /// The question that a stop puts, if any. The last stop has no next one, so it asks about the end of the run.
    pub fn wording(&self, index: usize) -> Option<String> {
        match self.stops.get(index)? {
            LessonStop { predict: Some(Prediction::Value(item)), question, .. }
                if index + 1 == self.stops.len() && question.trim().is_empty() =>
            {
                Some(format!("What will `{item}` give at the end of the run?"))
            }
            stop => stop.wording(),
        }
    }

    fn decode(bytes: &[u8]) -> Result<Self> {
        let damaged = |error| refused(format!("the recording's lesson is damaged: {error}"));
        match serde_json::from_slice::<Versioned<()>>(bytes).map_err(damaged)?.version {
            VERSION => serde_json::from_slice(bytes).map_err(damaged),
            other => Err(refused(format!("the lesson has format version {other}, and needs a newer Retrace"))),
        }
    }

    fn encode(&self) -> Result<Vec<u8>> {
        serde_json::to_vec(&Versioned { version: VERSION, content: self }).map_err(|error| refused(error.to_string()))
    }
}
