//! The disks and drums of a live run: an image that is read on demand, and over it the blocks that the run has written.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use retrace_core::peripherals::{BlockRead, BlockWrite, ImageFormat};
use retrace_core::{Blob, Reply, content_hash};
use retrace_snapshot::{HostError, Progress, Unwritable};
use retrace_toolchain::files::FileKind;
use retrace_toolchain::text;

use super::FileSystem;
use super::image::{Access, Blocks, Image, WholeImage};

/// Each write-back waits for the host's own disk, so a running machine has one no more often than this,
const WRITE_BACK_SPACING: Duration = Duration::from_secs(5);
/// unless it has this many bytes to write.
const MOST_UNWRITTEN: usize = 32 << 20;

/// When the images that may be written are brought up to date.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum WriteBack {
    /// At a checkpoint every few seconds, and when the run stops.
    #[default]
    Checkpoints,
    /// Only when the run ends normally, so that an operating system always finds its disks as it left them in order.
    End,
}

struct Drive {
    unit: String,
    size: u64,
    /// There is none for a scratch disk that is not kept.
    image: Option<(PathBuf, Box<dyn Image>)>,
    is_writable: bool,
    /// What the run has written and the image does not have.
    written: Blocks,
    /// What the image held in the blocks that have been written back. A branch may ask for them.
    originals: Blocks,
}

#[derive(Default)]
pub(crate) struct Drives {
    drives: Vec<Drive>,
    pub write_back: WriteBack,
    /// Whether a block has been written since the images were last brought up to date, or that was tried.
    pub is_ahead: bool,
    /// The time of the last write-back, or of the first checkpoint.
    last_write_back: Option<Duration>,
}

impl Drives {
    /// Puts a blank disk on a unit, which goes when the run ends.
    pub fn mount_scratch(&mut self, unit: &str, format: &ImageFormat) {
        let (written, originals) = Default::default();
        let (unit, size) = (unit.to_owned(), format.size);
        self.drives.push(Drive { unit, size, image: None, is_writable: false, written, originals });
    }

    /// Puts an image on a unit, or says why it cannot be used.
    pub fn mount(
        &mut self,
        files: &Arc<dyn FileSystem>,
        unit: &str,
        path: &Path,
        format: &ImageFormat,
        access: Access,
    ) -> Result<(), String> {
        let has_image = |drive: &&Drive| drive.image.as_ref().is_some_and(|(mounted, _)| mounted == path);
        if let Some(other) = self.drives.iter().find(has_image).filter(|it| it.is_writable || access != Access::Read) {
            return Err(format!("it is on unit {} already", other.unit));
        }
        let is_new = matches!(access, Access::Create(_));
        match files.kind(path) {
            Some(FileKind::File(size)) if size > format.size && !is_new => {
                return Err(format!("it has {size} bytes, and an image for this unit has at most {}", format.size));
            }
            Some(FileKind::File(_)) | None => {}
            Some(_) => return Err("it is not a file".to_owned()),
        }
        let whole = || WholeImage::open(files.clone(), path, access).map(|image| Box::new(image) as _);
        let mut image = files.open_image(path, access).unwrap_or_else(whole).map_err(|cause| cause.to_string())?;
        let (mut written, mut header) = (Blocks::default(), format.header.clone());
        if is_new {
            written.insert(0, if header.is_empty() { &[0] } else { &header });
        } else if image
            .read(0, &mut header)
            .map_err(|error| text::describe(&error))
            .map(|()| header != format.header)?
        {
            return Err("it is not an image for this model of unit: its header differs".to_owned());
        }
        let (unit, image, is_writable) = (unit.to_owned(), Some((path.to_owned(), image)), access != Access::Read);
        self.drives.push(Drive { unit, size: format.size, image, is_writable, written, originals: Blocks::default() });
        Ok(())
    }

    fn drive(&mut self, unit: &str, offset: u64, length: usize) -> Option<&mut Drive> {
        let drive = self.drives.iter_mut().find(|drive| drive.unit.eq_ignore_ascii_case(unit));
        drive.filter(|drive| offset.saturating_add(length as u64) <= drive.size)
    }

    /// Reads a block as the run has it, or with `is_original` as it was before the run.
    pub fn read(&mut self, read: BlockRead<'_>, is_original: bool) -> Result<Reply, HostError> {
        let is_replay = self.drives.is_empty();
        let Some(drive) = self.drive(read.unit, read.offset, read.length) else {
            let advice = "to have its images, give its machine file and --continue with the recording";
            let lack = format!("the recording does not hold the block at byte {} of unit {}", read.offset, read.unit);
            return if is_replay && is_original { Err(HostError(format!("{lack}: {advice}"))) } else { Ok(Reply::End) };
        };
        let known = if is_original { &drive.originals } else { &drive.written }.get(read.offset);
        let mut block = known.clone().unwrap_or_default();
        block.resize(read.length, 0);
        if let (None, Some((path, image))) = (known, &mut drive.image) {
            let unreadable = |error| HostError(format!("cannot read {}: {}", path.display(), text::describe(&error)));
            image.read(read.offset, &mut block).map_err(unreadable)?;
        }
        Ok(Reply::Data(Blob::new(block)))
    }

    pub fn write(&mut self, write: BlockWrite<'_>) {
        if let Some(drive) = self.drive(write.unit, write.offset, write.bytes.len()) {
            drive.written.insert(write.offset, write.bytes);
            self.is_ahead = true;
        }
    }

    /// Brings the images up to date if that is due: all of them, or none.
    pub fn sync(&mut self, progress: Progress, now: Duration, keeps_originals: bool) -> Result<(), HostError> {
        let mut changed: Vec<_> = self.drives.iter_mut().filter(|it| it.is_writable && it.written.size() > 0).collect();
        let last = *self.last_write_back.get_or_insert(now);
        let is_due = match (self.write_back, progress) {
            (_, Progress::Finished) | (WriteBack::Checkpoints, Progress::Stopped) => true,
            (WriteBack::Checkpoints, _) => {
                now.abs_diff(last) >= WRITE_BACK_SPACING
                    || changed.iter().map(|drive| drive.written.size()).sum::<usize>() > MOST_UNWRITTEN
            }
            (WriteBack::End, _) => false,
        };
        if !is_due || changed.is_empty() {
            return Ok(());
        }
        (self.last_write_back, self.is_ahead) = (Some(now), false);
        let paths: Vec<_> = changed.iter().map(|drive| drive.image.as_ref().map(|(path, _)| path)).collect();
        let update = content_hash(format!("{now:?} {paths:?}").as_bytes());
        let written = changed
            .iter_mut()
            .try_for_each(|drive| drive.write_back(update, keeps_originals))
            .and_then(|()| changed.iter_mut().try_for_each(|drive| drive.with_image(|image, _| image.commit())));
        let mut images: Vec<_> = changed.iter_mut().filter_map(|drive| drive.image.as_mut()).collect();
        if written.is_err() {
            images.iter_mut().for_each(|(_, image)| image.roll_back());
            return written;
        }
        for is_last in [false, true] {
            images.iter_mut().for_each(|(_, image)| image.finish(is_last));
        }
        changed.into_iter().for_each(|drive| drive.written = Blocks::default());
        Ok(())
    }
}

impl Drive {
    fn with_image(
        &mut self,
        work: impl FnOnce(&mut dyn Image, &Blocks) -> std::io::Result<()>,
    ) -> Result<(), HostError> {
        let Some((path, image)) = &mut self.image else { return Ok(()) };
        work(image.as_mut(), &self.written).map_err(|error| {
            HostError(format!("{}; it is left as it was at an earlier checkpoint", Unwritable::Host(error).at(path)))
        })
    }

    fn write_back(&mut self, update: u128, keeps_originals: bool) -> Result<(), HostError> {
        let mut originals = std::mem::take(&mut self.originals);
        let written = self.with_image(|image, blocks| {
            for (offset, mut block) in keeps_originals.then(|| blocks.iter()).into_iter().flatten() {
                if originals.get(offset).is_none() {
                    image.read(offset, &mut block)?;
                    originals.insert(offset, &block);
                }
            }
            image.write(update, blocks)
        });
        self.originals = originals;
        written
    }
}
