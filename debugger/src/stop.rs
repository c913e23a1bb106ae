//! The words for movements, and for how they end.

use retrace_snapshot::Frontier;

/// One of the three views of an instant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    /// A step is an instruction.
    Machine,
    /// A step is a line of BCPL or assembler.
    Processor,
    /// A step is whatever the language processor says it is.
    Language,
}

impl Level {
    /// Every level, highest first.
    pub const ALL: [Self; 3] = [Self::Language, Self::Processor, Self::Machine];

    /// The name that the `level` command takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Machine => "machine",
            Self::Processor => "processor",
            Self::Language => "language",
        }
    }

    /// The level whose name starts with this text.
    pub fn named(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|level| !text.is_empty() && level.name().starts_with(&text.to_ascii_lowercase()))
    }
}

/// Which way to move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Toward the end of the run.
    Forward,
    /// Toward its start.
    Backward,
}

/// How far to move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Motion {
    /// One step of the current level.
    Step,
    /// One step, passing over calls.
    Next,
    /// Out of the selected frame.
    Finish,
    /// To a breakpoint, a watchpoint or an end of history.
    Continue,
    /// One instruction.
    Instruction,
    /// One instruction, passing over calls.
    NextInstruction,
}

/// Why a movement ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// It went as far as it was asked to.
    Step,
    /// It reached the breakpoint with this id.
    Breakpoint(u32),
    /// A watchpoint fired.
    Watchpoint(Trigger),
    /// It reached the start of history.
    Start,
    /// It reached the end of history.
    End(Frontier),
    /// The user interrupted it.
    Interrupted,
}

impl Stop {
    /// The id of the breakpoint or watchpoint that caused it.
    pub fn point(&self) -> Option<u32> {
        match self {
            Self::Breakpoint(id) | Self::Watchpoint(Trigger { id, .. }) => Some(*id),
            _ => None,
        }
    }

    /// The word for it in JSON.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Step => "step",
            Self::Breakpoint(_) => "breakpoint",
            Self::Watchpoint(_) => "watchpoint",
            Self::Start => "start",
            Self::End(_) => "end",
            Self::Interrupted => "interrupt",
        }
    }
}

/// What a watchpoint saw. The values are in the order of the run, whichever way the user was going, and `None` is
/// "not defined".
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trigger {
    /// The watchpoint's id.
    pub id: u32,
    /// The value before the change.
    pub before: Option<String>,
    /// The value after it.
    pub after: Option<String>,
}
