//! What the rest of Retrace knows of a language.

use std::path::Path;

use retrace_core::MachineKind;

use crate::{Environment, Job, LANGUAGES, LOADERS, LoadError, Loaded};

/// A front end that needs the host's files or keyboard.
pub(crate) type Loader = fn(&Job, Environment<'_>) -> Result<Loaded, LoadError>;

/// A language, or a format of images, and its front end.
#[derive(Debug)]
pub struct Language {
    /// Its name in lower case, as `--language` takes it.
    pub name: &'static str,
    /// Its name as its manual writes it.
    pub title: &'static str,
    /// The endings of its files, in lower case and without the dot.
    pub endings: &'static [&'static str],
    /// The machines on which it runs.
    pub machines: &'static [MachineKind],
    /// The one that it runs on unless `--machine` is given.
    pub default_machine: Option<MachineKind>,
    /// What its file holds.
    pub form: Form,
    /// Its own command-line options.
    pub options: &'static [LanguageOption],
    /// How to colour it.
    pub syntax: Syntax,
    /// The programs that `retrace examples` writes out.
    pub examples: &'static [Example],
    /// Makes a machine ready to run a job, in [`Environment::DISK`].
    pub load: fn(&Job) -> Result<Loaded, LoadError>,
}

impl Language {
    /// Makes a machine ready to run a job, looking at nothing of the host but `environment`.
    pub fn load_in(&self, job: &Job, environment: Environment<'_>) -> Result<Loaded, LoadError> {
        match LOADERS.iter().find(|(name, _)| *name == self.name) {
            Some((_, load)) => load(job, environment),
            None => (self.load)(job),
        }
    }

    /// The language with this name, or else with this ending, in either case.
    pub fn named(name: &str) -> Option<&'static Self> {
        let by_name = LANGUAGES.iter().copied().find(|language| language.name.eq_ignore_ascii_case(name));
        by_name.or_else(|| Self::with_ending(name))
    }

    /// The language that a file's ending picks.
    pub fn of_file(path: &Path) -> Option<&'static Self> {
        Self::with_ending(path.extension()?.to_str()?)
    }

    fn with_ending(ending: &str) -> Option<&'static Self> {
        let ending = ending.to_ascii_lowercase();
        LANGUAGES.iter().copied().find(|language| language.endings.contains(&ending.as_str()))
    }
}

/// What a language's file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Text, which arrives in [`Job::source`].
    Text,
    /// Text; and with no file at all, the language holds a session at the terminal.
    TextOrSession,
    /// Bytes, which arrive in [`Job::image`].
    Binary,
}

/// A command-line option of one language. Languages may share a name if both take a value, or neither.
#[derive(Clone, Copy, Debug)]
pub struct LanguageOption {
    /// Its name, without the `--`.
    pub name: &'static str,
    /// What its value is called in the help, such as `FILE`; `None` if it takes none.
    pub value: Option<&'static str>,
    /// One line of help.
    pub help: &'static str,
}

/// Enough of a language's syntax to colour a line. Start from [`Syntax::PLAIN`].
#[derive(Clone, Copy, Debug)]
pub struct Syntax {
    /// Reserved words and built-in names, matched in either case.
    pub keywords: &'static [&'static str],
    /// What starts a comment that runs to the end of the line.
    pub line_comments: &'static [&'static str],
    /// What makes a whole line a comment when the line starts with it.
    pub comment_lines: &'static [&'static str],
    /// What opens and closes a comment that may span lines.
    pub block_comment: Option<(&'static str, &'static str)>,
    /// The characters that open and close a string.
    pub quotes: &'static [char],
    /// The character that takes away the meaning of the next.
    pub escape: Option<char>,
    /// Characters besides letters and digits that a name may hold.
    pub name_characters: &'static [char],
    /// Punctuation that deserves to stand out, longest first.
    pub marks: &'static [&'static str],
    /// Whether a line is an assembler's: a label at the margin, then an operation, which is coloured as a keyword.
    pub fields: bool,
    /// Whether a step is one word or mark, and not all that follows it on its line.
    pub word_steps: bool,
    /// The lines of a program, counted from 1, that hold a language step, for reports of coverage. Without it, every
    /// line does that is neither blank nor a comment.
    pub step_lines: Option<fn(&str) -> Vec<u32>>,
}

impl Syntax {
    /// No colouring.
    pub const PLAIN: Self = Self {
        keywords: &[],
        line_comments: &[],
        comment_lines: &[],
        block_comment: None,
        quotes: &[],
        escape: None,
        name_characters: &[],
        marks: &[],
        fields: false,
        word_steps: false,
        step_lines: None,
    };
}

/// The numbers of the lines that pass a test, for [`Syntax::step_lines`].
pub(crate) fn lines_where(text: &str, has_step: impl Fn(&str) -> bool) -> Vec<u32> {
    (1..).zip(text.lines()).filter(|(_, line)| has_step(line)).map(|(number, _)| number).collect()
}

/// A bundled program.
#[derive(Clone, Copy, Debug)]
pub struct Example {
    /// One line that says what it shows.
    pub summary: &'static str,
    /// Each file's path under `examples/`, and its text. The first is the one to run.
    pub files: &'static [(&'static str, &'static str)],
}

/// An [`Example`] from its summary and the paths of its files under `examples/`.
macro_rules! example {
    ($summary:literal, $($path:literal),+ $(,)?) => {
        $crate::Example {
            summary: $summary,
            files: &[$(($path, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/", $path)))),+],
        }
    };
}
pub(crate) use example;
