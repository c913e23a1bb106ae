//! An RP02 or RP03 drive and its pack. An image has the sectors in order, and eight bytes a word, as SIMH's has.

use super::NEVER;
use super::channel::DataChannel;
use super::memory::MemoryBus;
use crate::pdp10::word::WORD;
use crate::peripherals::{BlockBuffer, ImageFormat, Port};
use crate::{Output, State, StateError, StateReader, Word};

pub const UNITS: [&str; 8] = ["dp0", "dp1", "dp2", "dp3", "dp4", "dp5", "dp6", "dp7"];
pub const TRACK_SECTORS: u32 = 10;
pub const SURFACES: u32 = 20;
pub const CYLINDER_SECTORS: u32 = TRACK_SECTORS * SURFACES;
const SECTOR_WORDS: usize = 128;
/// An image is read and written by the eight sectors that hold one of ITS's pages. A cylinder has a whole number of them.
const BLOCK_SECTORS: u32 = 8;
const BLOCK_WORDS: usize = BLOCK_SECTORS as usize * SECTOR_WORDS;
const BLOCK_BYTES: usize = 8 * BLOCK_WORDS;
/// What formatting takes from the channel before each sector's data. An image has no room for it.
const HEADER_WORDS: usize = 36;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Read,
    Write,
    Format,
}

#[derive(Clone, Debug)]
pub struct Drive {
    pub is_rp03: bool,
    pub has_pack: bool,
    pub cylinder: u32,
    /// When the seek ends.
    pub due: u64,
    pub buffer: BlockBuffer,
}

impl Drive {
    pub fn new(model: Option<&str>) -> Result<Self, String> {
        let is_rp03 = match model.map(str::to_ascii_lowercase).as_deref() {
            None | Some("rp03") => true,
            Some("rp02") => false,
            Some(other) => return Err(format!("the RP10 has no drive of model `{other}`: choose rp02 or rp03")),
        };
        Ok(Self { is_rp03, has_pack: false, cylinder: 0, due: NEVER, buffer: BlockBuffer::default() })
    }

    pub fn cylinders(&self) -> u32 {
        if self.is_rp03 { 406 } else { 203 }
    }

    pub fn image_format(&self) -> ImageFormat {
        ImageFormat {
            header: Vec::new(),
            size: u64::from(self.cylinders() * CYLINDER_SECTORS) * 8 * SECTOR_WORDS as u64,
        }
    }

    /// The offset of the block that holds a sector of the present cylinder, and the sector's first word in that block.
    fn block_of(&self, sector: u32) -> (u64, usize) {
        let block = (self.cylinder * CYLINDER_SECTORS + sector) / BLOCK_SECTORS;
        (u64::from(block) * BLOCK_BYTES as u64, (sector % BLOCK_SECTORS) as usize * SECTOR_WORDS)
    }

    /// Reads from a sector to the end of its block, and returns how many sectors that is. It is none if the block must
    /// first be asked for.
    pub fn read(&mut self, unit: &str, sector: u32, channel: &mut DataChannel, memory: &mut MemoryBus<'_>) -> u32 {
        let (start, first) = self.block_of(sector);
        let Some(block) = self.buffer.fetch(start, BLOCK_BYTES) else { return 0 };
        for (&bytes, offset) in block.as_chunks().0.iter().zip((start..).step_by(8)).skip(first) {
            if let Some(place) = channel.next(memory) {
                memory.observer.read_port(Port::Disk { unit, offset });
                memory.write(place, Word::from_le_bytes(bytes) & WORD);
                memory.observer.separate();
            }
        }
        BLOCK_SECTORS - sector % BLOCK_SECTORS
    }

    /// As [`read`](Self::read), for writing, which stops with the sector in which the channel's words end, and fills
    /// that with zeros.
    pub fn write(
        &mut self,
        (unit, sector, direction): (&str, u32, Direction),
        channel: &mut DataChannel,
        memory: &mut MemoryBus<'_>,
        output: &mut Vec<Output>,
    ) -> u32 {
        let ((start, first), formats) = (self.block_of(sector), direction == Direction::Format);
        let is_whole = first == 0 && !formats && channel.remaining(memory) as usize >= BLOCK_WORDS;
        let old = if is_whole {
            Some(&[0; BLOCK_BYTES][..])
        } else {
            self.buffer.fetch(start, BLOCK_BYTES).map(|it| &it[..])
        };
        let Some(mut block) = old.map(<[u8]>::to_vec) else { return 0 };
        let (mut offset, mut sectors) = (start + 8 * first as u64, 0);
        for words in block.as_chunks_mut().0[first..].chunks_mut(SECTOR_WORDS) {
            if channel.remaining(memory) == 0 {
                break;
            }
            for _ in 0..if formats { HEADER_WORDS } else { 0 } {
                channel.next(memory);
            }
            for bytes in words {
                let word = channel.next(memory).and_then(|place| memory.read(place)).unwrap_or(0);
                memory.observer.write_port(Port::Disk { unit, offset });
                memory.observer.separate();
                // The controller loses a bit between a header and its data, and formatting programs allow for it.
                (*bytes, offset) = ((word << u32::from(formats) & WORD).to_le_bytes(), offset + 8);
            }
            sectors += 1;
        }
        output.push(self.buffer.write(unit, start, &block));
        sectors
    }

    pub fn save(&self, state: &mut State) {
        state.put(self.is_rp03);
        state.put(self.has_pack);
        state.put(self.cylinder);
        state.put(self.due);
        self.buffer.save(state);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let (is_rp03, has_pack) = (reader.flag()?, reader.flag()?);
        let (cylinder, due) = (reader.at_most(if is_rp03 { 405 } else { 202 })?, reader.get()?);
        Ok(Self { is_rp03, has_pack, cylinder, due, buffer: BlockBuffer::restore(reader)? })
    }
}
