//! A deck, a tape, a disk or paper, and how it is put on a unit of a bare machine.

use std::path::{Component, Path, PathBuf};

use retrace_core::{Blob, Device, Event, Machine, MachineKind, MediumKind, media};
use retrace_toolchain::text;

use super::alternatives;
use super::set_up_error::SetUpError;
use super::setup_tape::SetupTape;
use crate::host::folder_tape::{DUMP, MAGDMP};
use crate::host::image::Access;
use crate::host::{Console, Content, check_target};

/// A blank tape has no content to tell its format by, so the ending of its file does.
const ENDINGS: [(&str, &str); 3] = [("aws", "aws"), ("p7b", "p7b"), ("txt", media::TEXT)];
const UTF_16_MARKS: [&[u8]; 2] = [b"\xFF\xFE", b"\xFE\xFF"];

/// What the user said about one unit.
#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Medium {
    pub file: Option<PathBuf>,
    pub format: Option<String>,
    /// Whether an existing image may be changed.
    pub write: bool,
    /// Whether the tape or disk starts blank, whatever its file holds.
    pub scratch: bool,
    /// The files and folders within a folder that go on its tape, if not all do.
    pub only: Vec<PathBuf>,
    /// The model to install, where the machine's units are not fixed.
    pub model: Option<String>,
    /// The user of CTSS for whom the file, or each file of the folder, is put on a tape for SETUP.
    pub owner: Option<String>,
    /// Whether those are laid out as printed listings, with sequence numbers after column 80.
    pub listing: bool,
    /// Where to get the file, for the message that says that it is not there.
    #[serde(skip)]
    pub missing: Option<String>,
}

impl Medium {
    /// Mounts it, and returns the event that did so, unless there is nothing to mount.
    pub fn mount(
        &self,
        machine: &mut dyn Machine,
        unit: &str,
        is_booted: bool,
        console: &mut Console,
    ) -> Result<Option<Event>, SetUpError> {
        if self.model.is_some() {
            let install = Event::Install { unit: unit.to_owned(), model: self.model.clone() };
            machine.apply(&install).map_err(|cause| SetUpError::Install { unit: unit.to_owned(), cause })?;
        }
        let unit = device(machine, unit)?.unit;
        let kind = machine.medium_kind(&unit);
        self.check_presence(&unit, console)?;
        if kind == Some(MediumKind::Disk) {
            return self.mount_disk(machine, unit, is_booted, console);
        }
        if kind == Some(MediumKind::MagneticTape)
            && machine.setup().kind == MachineKind::Pdp10
            && let Some((folder, format)) = self.folder(console)
        {
            return self.mount_folder(machine, unit, folder, format, console).map(Some);
        }
        if !self.only.is_empty() {
            return Err(SetUpError::Install {
                unit,
                cause: "`only` is for a folder on a PDP-10's tape drive".to_owned(),
            });
        }
        let is_printing = kind.is_some_and(|kind| !kind.is_readable());
        let may_be_blank = kind == Some(MediumKind::MagneticTape) && !is_booted;
        let image = match &self.file {
            _ if self.scratch && !may_be_blank => return Err(SetUpError::Scratch { unit }),
            None if !self.scratch => return Ok(None),
            Some(path) if let Some(owner) = &self.owner => {
                let tape = match may_be_blank && !self.write && !self.scratch {
                    true => SetupTape::new(owner, self.listing).and_then(|tape| tape.of(path, &unit, console)),
                    false => Err("only a tape that is neither booted nor written can have an `owner`".to_owned()),
                };
                tape.map_err(|cause| SetUpError::Mount { unit: unit.clone(), name: path.display().to_string(), cause })?
            }
            Some(path) if !self.scratch && !is_printing => {
                let image = self.read(path, &unit, may_be_blank, console)?;
                match kind {
                    Some(MediumKind::Deck) => self.as_latin1(path, image, false, console),
                    Some(MediumKind::MagneticTape) => self.as_latin1(path, image, true, console),
                    _ => image,
                }
            }
            _ => Vec::new(),
        };
        let name = self.file.as_ref().map_or("a scratch tape".to_owned(), |path| path.display().to_string());
        if image.is_empty() && is_booted {
            return Err(SetUpError::Boot { unit, cause: format!("{name} is empty") });
        }
        let is_blank = may_be_blank && image.is_empty();
        let format = self.format.clone().or_else(|| self.format_by_ending().filter(|_| is_blank));
        let format = if self.owner.is_some() { Some(media::TEXT.to_owned()) } else { format };
        let writable = self.write || is_blank || is_printing;
        let mount = Event::Mount { unit: unit.clone(), image: Blob::new(image), format, writable };
        match machine.apply(&mount) {
            Ok(()) => Ok(Some(mount)),
            // The host sends the text to the file whether or not the unit takes notice of a mount.
            Err(_) if is_printing && self.format.is_none() => Ok(None),
            Err(cause) => Err(SetUpError::Mount { unit, name, cause }),
        }
    }

    /// Fails if the file is not there and the machine file says where to get it. A file that the run makes need not be.
    pub fn check_presence(&self, unit: &str, console: &Console) -> Result<(), SetUpError> {
        match (&self.file, &self.missing) {
            (Some(path), Some(advice)) if !self.scratch && console.inputs.files.kind(path).is_none() => {
                let (unit, name) = (unit.to_owned(), path.display().to_string());
                Err(SetUpError::Missing { unit, name, advice: advice.clone() })
            }
            _ => Ok(()),
        }
    }

    /// The folder that is to be made into a tape, if the file is one, and the tape's format.
    fn folder(&self, console: &Console) -> Option<(&Path, &'static str)> {
        let path = self.file.as_deref()?;
        let format = match &self.format {
            Some(named) => [DUMP, MAGDMP].into_iter().find(|format| format.eq_ignore_ascii_case(named))?,
            None => console.inputs.files.is_folder(path).then_some(DUMP)?,
        };
        Some((path, format))
    }

    fn mount_folder(
        &self,
        machine: &mut dyn Machine,
        unit: String,
        folder: &Path,
        format: &str,
        console: &mut Console,
    ) -> Result<Event, SetUpError> {
        let refusal =
            |cause: String| SetUpError::Mount { unit: unit.clone(), name: folder.display().to_string(), cause };
        let is_within = |part: &PathBuf| part.components().all(|part| matches!(part, Component::Normal(_)));
        let writable = self.write || self.scratch;
        let image = match self.only.iter().find(|part| !is_within(part)) {
            Some(part) => Err(format!("{} is not a path within it", part.display())),
            None if !console.inputs.files.is_folder(folder) => Err(format!("the format `{format}` needs a folder")),
            None if format == MAGDMP && writable => Err("a MAGDMP tape cannot be written".to_owned()),
            None if self.scratch && !self.write => Err("a blank tape needs `write`, to change the folder".to_owned()),
            None if self.scratch => Ok(Vec::new()),
            None => console.read_folder_tape(&unit, folder, &self.only, format),
        };
        let image = Blob::new(image.map_err(refusal)?);
        console.inputs.tape_folders.insert(folder.to_owned());
        let mount = Event::Mount { unit: unit.clone(), image, format: Some("simh".to_owned()), writable };
        machine.apply(&mount).map(|()| mount).map_err(refusal)
    }

    fn mount_disk(
        &self,
        machine: &mut dyn Machine,
        unit: String,
        is_booted: bool,
        console: &mut Console,
    ) -> Result<Option<Event>, SetUpError> {
        let name = self.file.as_ref().map_or("a scratch disk".to_owned(), |path| path.display().to_string());
        let refusal = |cause: String| SetUpError::Mount { unit: unit.clone(), name: name.clone(), cause };
        let format = machine.image_format(&unit).ok_or_else(|| refusal("the unit has no model".to_owned()))?;
        let files = console.inputs.files.clone();
        match &self.file {
            None if !self.scratch => return Ok(None),
            None => console.drives.mount_scratch(&unit, &format),
            Some(_) if self.scratch && !console.writes => console.drives.mount_scratch(&unit, &format),
            Some(path) => {
                let (is_there, writes) = (files.kind(path).is_some(), self.write && console.writes);
                let access = match (is_there, self.scratch) {
                    (true, true) if !writes => {
                        return Err(refusal(
                            "it is there already: remove it first, if it is to be made anew".to_owned(),
                        ));
                    }
                    (true, false) if writes => Access::Write,
                    (true, false) => Access::Read,
                    (false, false) if !writes || is_booted => return Err(refusal("there is no such file".to_owned())),
                    _ => Access::Create(format.size),
                };
                if access != Access::Read {
                    let guarded = check_target(&*files, path, Content::Data, &console.inputs.sources());
                    guarded.map_err(|error| refusal(error.cause.to_string()))?;
                }
                console.drives.mount(&files, &unit, path, &format, access).map_err(refusal)?;
                console.inputs.note_medium(&unit, path);
            }
        }
        let mount = Event::Mount { unit: unit.clone(), image: Blob::default(), format: None, writable: true };
        machine.apply(&mount).map(|()| Some(mount)).map_err(refusal)
    }

    fn read(&self, path: &Path, unit: &str, may_be_blank: bool, console: &mut Console) -> Result<Vec<u8>, SetUpError> {
        if may_be_blank && console.inputs.files.kind(path).is_none() {
            if !self.write {
                console.warn(&format!("unit {unit}: there is no file {}, so the tape is blank", path.display()));
            }
            return Ok(Vec::new());
        }
        console.inputs.read_medium(unit, path).map_err(|source| SetUpError::Read { unit: unit.to_owned(), source })
    }

    /// An image that is text, as a machine takes it; any other as it is. Only a card reader knows EBCDIC decks itself.
    fn as_latin1(&self, path: &Path, image: Vec<u8>, is_tape: bool, console: &mut Console) -> Vec<u8> {
        let is_deck = || is_tape && image.len().is_multiple_of(media::COLUMNS) && text::needs_whole_file(&image);
        let is_text = match &self.format {
            Some(format) => format.eq_ignore_ascii_case(media::TEXT),
            None => media::is_text(&image) || UTF_16_MARKS.iter().any(|mark| image.starts_with(mark)) || is_deck(),
        };
        let Some(lines) = is_text.then(|| text::decode(&image).ok()).flatten() else { return image };
        if let Some(found) = text::foreign(&lines).next() {
            console.warn(&format!("{}:{}:{}: {}", path.display(), found.line, found.column, found.message()));
        }
        text::to_latin1_lossy(&lines)
    }

    fn format_by_ending(&self) -> Option<String> {
        let ending = self.file.as_ref()?.extension()?;
        ENDINGS.iter().find(|(known, _)| ending.eq_ignore_ascii_case(known)).map(|&(_, format)| format.to_owned())
    }
}

/// The unit with a name. If the machine lacks it but can tell from the name what it would be, it is installed.
pub(super) fn device(machine: &mut dyn Machine, unit: &str) -> Result<Device, SetUpError> {
    let find = |machine: &dyn Machine| machine.devices().into_iter().find(|it| it.unit.eq_ignore_ascii_case(unit));
    let install = Event::Install { unit: unit.to_owned(), model: None };
    let choices = alternatives(machine.devices().iter().map(|device| &device.unit));
    find(machine)
        .or_else(|| machine.apply(&install).ok().and_then(|()| find(machine)))
        .ok_or_else(|| SetUpError::NoSuchUnit { machine: machine.setup().kind, unit: unit.to_owned(), choices })
}
