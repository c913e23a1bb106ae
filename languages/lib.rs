//! The language processors and their front ends.
//!
//! A front end turns a [`Job`] into a [`Loaded`] machine. Each is one [`Language`], listed in [`LANGUAGES`].
//!
//! Load a TTM program, with its processor, into a System/360:
//!
//! ```
//! use retrace_core::MachineKind;
//! use retrace_languages::{Job, LANGUAGES};
//! use retrace_toolchain::debug::Source;
//!
//! let ttm = LANGUAGES.iter().find(|language| language.name == "ttm").unwrap();
//! let job = Job::new(Source::new("sum.ttm", "#<PS;#<AD;2;3>>\n"), MachineKind::S360);
//! let mut loaded = (ttm.load)(&job)?;
//! assert_eq!(loaded.machine.run(10).steps, 10);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod isis;
mod job;
mod language;
mod plain;
mod porc;
mod protocol;
mod survey;
mod tbltrn;
mod temac;
mod ttm;

pub use job::{Attachment, Environment, Job, LoadError, Loaded};
use language::example;
pub use language::{Example, Form, Language, LanguageOption, Syntax};
#[doc(hidden)]
pub use survey::Survey;

/// Every language, in the order in which they are shown to the user.
pub static LANGUAGES: &[&Language] = &[
    // Languages with a processor of their own.
    &ttm::TTM,
    &temac::TEMAC,
    &porc::PORC,
    &tbltrn::TBLTRN,
    &isis::ISIS,
    // Languages that compile to the machine.
    &plain::assembler::MACRO_10,
    &plain::bcpl::BCPL,
    &plain::assembler::MAP,
    &plain::assembler::BAL,
    // Images.
    &plain::image::CORE,
    &plain::image::PDP_10,
    &plain::image::SIMH,
];

/// The front ends that look beyond their job, by their languages' names. See [`Language::load_in`].
static LOADERS: &[(&str, language::Loader)] = &[
    (porc::PORC.name, porc::load),
    (isis::ISIS.name, isis::load),
    (plain::bcpl::BCPL.name, plain::bcpl::load),
    (plain::assembler::BAL.name, plain::assembler::load_bal),
];

/// The languages whose texts tell the debugger more than their [`Syntax`] does.
static SURVEYS: &[(&Language, survey::Surveyor)] = &[
    (&ttm::TTM, ttm::survey),
    (&temac::TEMAC, temac::survey),
    (&porc::PORC, porc::survey),
    (&isis::ISIS, isis::survey),
    (&plain::assembler::MACRO_10, plain::assembler::survey_macro_10),
    (&plain::assembler::MAP, plain::assembler::survey_map),
    (&plain::assembler::BAL, plain::assembler::survey_bal),
];
