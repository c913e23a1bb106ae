//! What a program's text tells the debugger about where it can stop.

use crate::{Language, SURVEYS};

pub(crate) type Surveyor = fn(&str) -> Survey;

/// What can be told from a program's text without running it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Survey {
    /// Each line that only goes on with a statement, and the line on which that statement begins.
    pub continuations: Vec<(u32, u32)>,
    /// Every name that a step can have, if no more can be made as the program runs.
    pub step_names: Option<Vec<String>>,
    /// The words that begin statements, if no step is named for its verb.
    pub verbs: &'static [&'static str],
    /// Whether every variable is there from the first step on.
    pub has_fixed_variables: bool,
    /// Whether the processor works out expressions, so that one can be watched.
    pub has_expressions: bool,
}

impl Survey {
    pub(crate) fn of(continuations: Vec<(u32, u32)>) -> Self {
        Self { continuations, ..Self::default() }
    }
}

impl Language {
    /// Reads a program for the debugger.
    #[doc(hidden)]
    pub fn survey(&self, text: &str) -> Survey {
        let surveyor = SURVEYS.iter().find(|(language, _)| language.name == self.name);
        surveyor.map_or_else(Survey::default, |(_, survey)| survey(text))
    }
}
