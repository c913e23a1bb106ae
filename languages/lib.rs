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
mod reference;
mod survey;
mod tbltrn;
mod temac;
mod template;
mod ttm;

pub use job::{Attachment, Environment, Job, LoadError, Loaded};
use language::example;
pub use language::{Example, Form, Language, LanguageOption, Syntax};
pub use reference::{CardLayout, WordHelp};
#[doc(hidden)]
pub use survey::Survey;
pub use template::NewProgram;
use template::Template;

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
    (plain::assembler::BAL.name, plain::bal::load),
    (plain::assembler::MAP.name, plain::assembler::load_map),
    (plain::assembler::MACRO_10.name, plain::assembler::load_macro_10),
    (plain::image::PDP_10.name, plain::image::load_pdp_10),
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

/// What a new file holds, by its ending. An ending that is not listed takes the template of its language's first.
static TEMPLATES: &[(&str, Template)] = &[
    ("ttm", Template::Text(include_str!("ttm/template.ttm"))),
    ("temac", Template::Text(include_str!("temac/template.temac"))),
    ("porc", Template::Text(include_str!("porc/template.porc"))),
    ("tbl", Template::Text(include_str!("tbltrn/template.tbl"))),
    ("ipl", Template::Text(include_str!("isis/template.ipl"))),
    ("mac", Template::Text(plain::templates::MACRO_10)),
    ("b", Template::Text(plain::templates::BCPL)),
    ("map", Template::Text(plain::templates::MAP)),
    ("bal", Template::Text(plain::templates::BAL)),
    ("jcl", Template::Text(plain::templates::JOB)),
    ("core", Template::Image(plain::templates::core)),
    ("sav", Template::Image(plain::templates::sav)),
    ("rim", Template::Image(plain::templates::rim10b)),
    ("sblk", Template::Image(plain::templates::sblk)),
    ("exe", Template::Image(plain::templates::exe)),
    ("shr", Template::Image(plain::templates::high_segment)),
    ("hgh", Template::Image(plain::templates::high_segment)),
    ("simh", Template::TextFor(retrace_core::MachineKind::Pdp10, plain::templates::SIMH)),
];

/// What an editor is told of each language, by its name.
static REFERENCES: &[(&str, &reference::Reference)] = &[
    (ttm::TTM.name, &ttm::reference::REFERENCE),
    (temac::TEMAC.name, &temac::reference::REFERENCE),
    (porc::PORC.name, &porc::reference::REFERENCE),
    (tbltrn::TBLTRN.name, &tbltrn::reference::REFERENCE),
    (isis::ISIS.name, &isis::reference::REFERENCE),
    (plain::assembler::MACRO_10.name, &plain::reference::MACRO_10),
    (plain::bcpl::BCPL.name, &plain::reference::BCPL),
    (plain::assembler::MAP.name, &plain::reference::MAP),
    (plain::assembler::BAL.name, &plain::reference::BAL),
];
