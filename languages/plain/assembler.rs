//! Programs in a machine's own assembler language.

use retrace_core::s360::Dialect;
use retrace_core::{Address, MachineKind};
use retrace_toolchain::assembler::{Options, S360Environment, assemble, continuations};
use retrace_toolchain::debug::Source;
use retrace_toolchain::text;

use super::jcl::Deck;
use crate::{Environment, Form, Job, Language, LanguageOption, LoadError, Loaded, Survey, Syntax, example};

/// Cards on which a star in column 1 makes a comment.
const CARDS: Syntax = Syntax { comment_lines: &["*"], fields: true, ..Syntax::PLAIN };

const DIALECT: &str = "dialect";
/// It ends below F4F4F4, so that a pointer that was never set is caught.
const ASSIST_STORAGE: Address = 15 << 20;

pub static MAP: Language = Language {
    name: "map",
    title: "MAP",
    endings: &["map", "fap"],
    machines: &[MachineKind::I7094],
    default_machine: Some(MachineKind::I7094),
    form: Form::Text,
    options: &[],
    syntax: Syntax { name_characters: &['.', '_', '$'], ..CARDS },
    examples: &[example!("Primes by the sieve, with a macro and a subroutine in a second deck", "map/primes.map")],
    load: load_map,
};

pub static BAL: Language = Language {
    name: "bal",
    title: "System/360 assembler",
    endings: &["bal", "asm", "mlc", "jcl"],
    machines: &[MachineKind::S360],
    default_machine: Some(MachineKind::S360),
    form: Form::Text,
    options: &[LanguageOption {
        name: DIALECT,
        value: Some("SYSTEM"),
        help: "The system that the program was written for: os, assist or z390",
    }],
    syntax: Syntax { quotes: &['\''], name_characters: &['@', '#', '$', '_', '&'], ..CARDS },
    examples: &[example!("A sales report from data cards, with a macro, packed decimal and its JCL", "bal/sales.jcl")],
    load: |job| load_bal(job, Environment::DISK),
};

pub static MACRO_10: Language = Language {
    name: "macro10",
    title: "MACRO-10",
    endings: &["mac"],
    machines: &[MachineKind::Pdp10],
    default_machine: Some(MachineKind::Pdp10),
    form: Form::Text,
    options: &[],
    syntax: Syntax {
        line_comments: &[";"],
        quotes: &['"'],
        name_characters: &['.', '$', '%'],
        marks: &["[", "]", "<", ">", "@"],
        fields: true,
        ..Syntax::PLAIN
    },
    examples: &[example!(
        "Counts letters, with byte pointers, a macro and a recursive subroutine",
        "macro10/words.mac"
    )],
    load: |job| load(job, MACRO_10.name),
};

pub fn survey_map(text: &str) -> Survey {
    Survey::of(continuations(MachineKind::I7094, text))
}

pub fn survey_bal(text: &str) -> Survey {
    Survey::of(continuations(MachineKind::S360, text))
}

pub fn survey_macro_10(text: &str) -> Survey {
    Survey::of(continuations(MachineKind::Pdp10, text))
}

fn load(job: &Job, language: &str) -> Result<Loaded, LoadError> {
    let assembly = assemble(job.machine, &job.source, &Options { listing: job.listing, ..Options::default() })?;
    Loaded::new(assembly.into_program(job.source.clone(), language)?, job)
}

pub(crate) fn load_bal(job: &Job, environment: Environment<'_>) -> Result<Loaded, LoadError> {
    let deck = Deck::read(&job.source)?;
    let parameter = if job.arguments.is_empty() { deck.parameter } else { job.arguments.join(" ") };
    let read = |name: &str| job.read_neighbour(environment.files, name).ok().map(|member| member.text);
    let dialect = match job.option(DIALECT).map(str::to_ascii_lowercase).as_deref() {
        None => deck.dialect,
        Some("os") => Dialect::Os,
        Some("assist") => Dialect::Assist,
        Some("z390") => Dialect::Z390,
        Some(other) => return Err(LoadError::Usage(format!("--dialect takes os, assist or z390, not `{other}`"))),
    };
    let environment = S360Environment { read: &read, parameter: &text::to_latin1_lossy(&parameter), dialect };
    let options = Options { listing: job.listing, ..Options::default() };
    let assembly = environment.assemble(&Source::new(&job.source.name, deck.program), &options)?;
    let mut program = assembly.into_program(job.source.clone(), BAL.name)?;
    if dialect == Dialect::Assist {
        program.setup.memory = ASSIST_STORAGE;
    }
    let mut loaded = Loaded::new(program, job)?;
    for (unit, cards) in deck.data {
        match unit {
            None => loaded.provide_input(cards),
            Some(unit) if job.attachments.iter().any(|given| given.unit.eq_ignore_ascii_case(&unit)) => {}
            Some(unit) => loaded.provide(&unit, &unit, cards),
        }
    }
    Ok(loaded)
}

/// The cards after `$DATA` or an end-of-file card are the program's input, up to the next such card.
fn load_map(job: &Job) -> Result<Loaded, LoadError> {
    let is_separator = |card: &&str| {
        let name = card.split_ascii_whitespace().next().filter(|name| card.starts_with(name)).unwrap_or_default();
        ["$DATA", "$EOF", "~"].iter().any(|separator| separator.eq_ignore_ascii_case(name))
    };
    let cards = job.source.text.split_inclusive('\n').skip_while(|card| !is_separator(card));
    let data: String = cards.skip_while(is_separator).take_while(|card| !is_separator(card)).collect();
    let mut loaded = load(job, MAP.name)?;
    if !data.is_empty() {
        loaded.provide_input(text::to_latin1_lossy(&data));
    }
    Ok(loaded)
}
