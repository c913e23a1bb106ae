//! Images of a machine's storage.

use std::path::Path;

use retrace_core::{MachineKind, Mode};
use retrace_toolchain::debug::Source;
use retrace_toolchain::image::{load_core, load_pdp10, load_simh, load_tops10};

use crate::{Attachment, Environment, Form, Job, Language, LanguageOption, LoadError, Loaded, Syntax};

pub static CORE: Language = Language {
    name: "core",
    title: "System/360 storage image",
    endings: &["core"],
    machines: &[MachineKind::S360],
    default_machine: Some(MachineKind::S360),
    form: Form::Binary,
    options: &[],
    syntax: Syntax::PLAIN,
    examples: &[],
    load: |job| Loaded::new(load_core(&job.source.name, &job.image)?, job),
};

pub static PDP_10: Language = Language {
    name: "sav",
    title: "PDP-10 image",
    endings: &["sav", "rim", "sblk", "exe", "shr", "hgh", "low"],
    machines: &[MachineKind::Pdp10],
    default_machine: Some(MachineKind::Pdp10),
    form: Form::Binary,
    options: &[
        LanguageOption {
            name: "image",
            value: Some("FORMAT"),
            help: "The image's format: sav, rim10b, sblk, exe or shr",
        },
        LanguageOption {
            name: "packing",
            value: Some("NAME"),
            help: "How the image holds words: data8, tape, core, sixbit, ascii, its or dense",
        },
        LanguageOption { name: "hosted", value: None, help: "Run the image as a user's job, under the monitor" },
    ],
    syntax: Syntax::PLAIN,
    examples: &[],
    load: |job| load_pdp_10(job, Environment::DISK),
};

/// A program that TOPS-10 saved runs hosted. Its folder is `SYS`, and also `DSK` unless another is attached.
pub(crate) fn load_pdp_10(job: &Job, environment: Environment<'_>) -> Result<Loaded, LoadError> {
    let path = job.path.as_deref().unwrap_or(Path::new(&job.source.name));
    let (format, packing, is_hosted) = (job.option("image"), job.option("packing"), job.option("hosted").is_some());
    let Some(program) = load_tops10(path, &job.image, environment.files, format, packing, is_hosted)? else {
        let mut program = load_pdp10(&job.source.name, &job.image, format, packing)?;
        if is_hosted {
            program.setup.mode = Mode::Hosted;
        }
        return Loaded::new(program, job);
    };
    let mut loaded = Loaded::new(program, job)?;
    loaded.provide_title(&Source::new(path.file_stem().unwrap_or_default().to_string_lossy(), ""));
    let is_given = |unit: &str| job.attachments.iter().any(|it| it.unit.eq_ignore_ascii_case(unit));
    // One folder is not given two names, since what is written under one would not be seen under the other.
    let is_own = |it: &Attachment| environment.files.canonical(&it.path) == environment.files.canonical(job.folder());
    if !is_given("dsk") {
        loaded.attach("dsk", job.folder());
    } else if !is_given("sys") && !job.attachments.iter().any(is_own) {
        loaded.attach("sys", job.folder());
    }
    Ok(loaded)
}

pub static SIMH: Language = Language {
    name: "simh",
    title: "SIMH script",
    endings: &["simh"],
    machines: &MachineKind::ALL,
    default_machine: None,
    form: Form::Text,
    options: &[],
    syntax: Syntax { keywords: &["d", "e", "go", "quit"], line_comments: &[";"], ..Syntax::PLAIN },
    examples: &[],
    load: |job| Loaded::new(load_simh(job.machine, &job.source)?, job),
};
