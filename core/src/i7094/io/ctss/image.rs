//! The files of disks and drums, as the emulator s709 lays them out.
//!
//! A header of 16 bytes gives the geometry. Then come the tracks, a byte to a character: by module, then by access, then by
//! cylinder. The first track of each cylinder of a 7631's unit is its format track.

use crate::Word;
use crate::codes::bcd::CHARACTERS_PER_WORD;
use crate::peripherals::ImageFormat;

pub(super) const HEADER: u64 = 16;

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Model {
    pub name: &'static str,
    pub modules: u32,
    pub accesses: u32,
    pub cylinders: u32,
    /// Tracks in a cylinder, with any format track.
    pub heads: u32,
    pub track_bytes: usize,
    /// How much longer a field is on the format track than on a data track.
    pub overhead: usize,
}

const fn model(name: &'static str, shape: [u32; 4], track_bytes: usize, overhead: usize) -> Model {
    let [modules, accesses, cylinders, heads] = shape;
    Model { name, modules, accesses, cylinders, heads, track_bytes, overhead }
}

/// The units of a 7631. A saved state names one by its place here.
pub(super) const FILES: [Model; 5] = [
    model("1302-2", [2, 2, 250, 41], 5902, 7),
    model("1302-1", [1, 2, 250, 41], 5902, 7),
    model("1301-2", [2, 1, 250, 41], 2840, 4),
    model("1301-1", [1, 1, 250, 41], 2840, 4),
    model("7320", [1, 1, 1, 401], 2836, 4),
];

/// A 7289's drum has six logical drums of 32K words, each in 16 sectors.
pub(super) const DRUM: Model = model("7289", [1, 1, 6, 16], 2048 * CHARACTERS_PER_WORD, 0);

impl Model {
    pub fn image_format(&self) -> ImageFormat {
        let header = [self.cylinders, self.heads, self.accesses << 16 | self.modules, self.track_bytes as u32];
        let size = self.offset(self.modules * self.accesses * self.cylinders, 0);
        ImageFormat { header: header.into_iter().flat_map(u32::to_be_bytes).collect(), size }
    }

    /// Where a track starts. Cylinders are counted through the whole image.
    pub fn offset(&self, cylinder: u32, head: u32) -> u64 {
        HEADER + u64::from(cylinder * self.heads + head) * self.track_bytes as u64
    }
}

/// The word that up to six characters start.
pub(super) fn pack(characters: &[u8]) -> Word {
    let word = characters.iter().fold(0, |word, character| word << 6 | Word::from(character & 0o77));
    word << (6 * (CHARACTERS_PER_WORD - characters.len()))
}
