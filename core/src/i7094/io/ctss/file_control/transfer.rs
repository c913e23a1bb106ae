//! Reading and writing the tracks of a 7631's unit.

use std::collections::VecDeque;
use std::ops::Range;

use super::{FORMAT_CHECK, NO_RECORD_FOUND, UNITS, Unit};
use crate::codes::bcd::{self, CHARACTERS_PER_WORD};
use crate::i7094::io::Bus;
use crate::i7094::io::ctss::channel7909::Copied;
use crate::i7094::io::ctss::image::pack;
use crate::i7094::io::ctss::track::{Field, digit, encode_format, fields};
use crate::peripherals::Port;
use crate::{Address, Blob, Output, State, StateError, StateReader, Word};

/// No format can have more digits than this.
const LONGEST_FORMAT: usize = 1 << 15;

/// What an order prepares to move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    /// The data of the record that has an address.
    Record,
    /// The data of every record of a track.
    Track,
    /// The same, and on through the tracks of the cylinder.
    Cylinder,
    TrackWithAddresses,
    /// All of a track, from its home address on.
    HomeAddress,
    Format,
    /// A write check. The medium makes no errors, so the words are taken and nothing is compared.
    Check,
}

const MODES: [Mode; 7] =
    [Mode::Record, Mode::Track, Mode::Cylinder, Mode::TrackWithAddresses, Mode::HomeAddress, Mode::Format, Mode::Check];

#[derive(Clone, Debug)]
pub(super) struct Transfer {
    pub unit: usize,
    /// The cylinder, counted through the image, and the track in it.
    cylinder: u32,
    head: u32,
    mode: Mode,
    writes: bool,
    address: [u8; 6],
    /// The track, once it is at hand, or the digits of a format so far.
    characters: Vec<u8>,
    /// The parts of the track that have yet to pass.
    extents: VecDeque<Range<usize>>,
    /// Whether the first of those has been begun.
    is_within_field: bool,
}

impl Transfer {
    pub fn new(unit: usize, cylinder: u32, head: u32, mode: Mode, writes: bool, address: [u8; 6]) -> Self {
        let (characters, extents) = Default::default();
        Self { unit, cylinder, head, mode, writes, address, characters, extents, is_within_field: false }
    }

    fn offset(&self, unit: &Unit) -> u64 {
        unit.model().offset(self.cylinder, self.head)
    }

    /// Moves a word. An error is the sense data of an unusual end.
    pub fn copy(
        &mut self,
        unit: &mut Unit,
        place: Address,
        bus: &mut Bus<'_>,
        output: &mut Vec<Output>,
    ) -> Result<Copied, Word> {
        match self.mode {
            Mode::Check => return Ok(Copied::Word),
            Mode::Format if self.characters.len() >= LONGEST_FORMAT => return Err(FORMAT_CHECK),
            Mode::Format => {
                self.characters.extend(bcd::codes(bus.memory.read(place, bus.observer)));
                return Ok(Copied::Word);
            }
            Mode::Cylinder if self.is_open() && self.extents.is_empty() && self.head + 1 < unit.model().heads => {
                self.close(unit, output);
                self.head += 1;
            }
            _ => {}
        }
        if !self.is_open() && !self.open(unit)? {
            return Ok(Copied::Stalled);
        }
        let offset = self.offset(unit);
        let Some(extent) = self.extents.front_mut() else { return Ok(Copied::End) };
        let word = extent.start..extent.end.min(extent.start + CHARACTERS_PER_WORD);
        let port = Port::Disk { unit: UNITS[self.unit], offset: offset + word.start as u64 };
        (extent.start, self.is_within_field) = (word.end, word.end != extent.end);
        if !self.is_within_field {
            self.extents.pop_front();
        }
        let characters = &mut self.characters[word];
        if self.writes {
            let codes = bcd::codes(bus.memory.read(place, bus.observer));
            bus.observer.write_port(port);
            characters.iter_mut().zip(codes).for_each(|(character, code)| *character = code);
        } else {
            bus.observer.read_port(port);
            bus.memory.write(place, pack(characters), bus.observer);
        }
        Ok(Copied::Word)
    }

    fn is_open(&self) -> bool {
        !self.characters.is_empty()
    }

    /// Takes the track and finds the parts that the mode moves, unless a block must be asked for.
    fn open(&mut self, unit: &mut Unit) -> Result<bool, Word> {
        let (model, offset) = (unit.model(), self.offset(unit));
        let Some(format) = unit.format.fetch(model.offset(self.cylinder, 0), model.track_bytes) else {
            return Ok(false);
        };
        let fields = fields(format);
        let end = fields.last().ok_or(NO_RECORD_FOUND)?.1.end;
        self.characters = if self.writes && self.mode == Mode::HomeAddress {
            vec![0; model.track_bytes]
        } else {
            let Some(track) = unit.track.fetch(offset, model.track_bytes) else { return Ok(false) };
            track.to_vec()
        };
        let ranges = |wanted: fn(Field) -> bool| {
            fields.iter().filter(|(field, _)| wanted(*field)).map(|(_, range)| range.clone()).collect()
        };
        self.extents = match self.mode {
            Mode::Record => {
                let has_address = |(field, range): &(Field, Range<usize>)| {
                    let digits = self.characters[range.clone()].iter().copied().map(digit);
                    *field == Field::RecordAddress && digits.take(self.address.len()).eq(self.address)
                };
                let data = fields.windows(2).find(|pair| has_address(&pair[0])).ok_or(NO_RECORD_FOUND)?;
                [data[1].1.clone()].into()
            }
            Mode::Track | Mode::Cylinder => ranges(|field| field == Field::Data),
            Mode::TrackWithAddresses => ranges(|field| field != Field::HomeAddress),
            _ => std::iter::once(0..end).collect(),
        };
        if self.extents.is_empty() { Err(NO_RECORD_FOUND) } else { Ok(true) }
    }

    /// Leaves the track, and puts it out if it was being written.
    fn close(&mut self, unit: &mut Unit, output: &mut Vec<Output>) {
        if self.writes && self.is_open() {
            output.push(unit.track.write(UNITS[self.unit], self.offset(unit), &self.characters));
        }
        self.characters.clear();
    }

    /// Ends the transfer. A record that has been written in part is filled with zeros.
    pub fn finish(mut self, unit: &mut Unit, output: &mut Vec<Output>) -> Result<(), Word> {
        if self.mode == Mode::Format {
            let format = encode_format(&self.characters, unit.model()).ok_or(FORMAT_CHECK)?;
            output.push(unit.format.write(UNITS[self.unit], unit.model().offset(self.cylinder, 0), &format));
            return Ok(());
        }
        if let Some(rest) = self.extents.pop_front().filter(|_| self.is_within_field) {
            self.characters[rest].fill(0);
        }
        self.close(unit, output);
        Ok(())
    }

    pub fn save(&self, state: &mut State) {
        state.put_size(self.unit);
        state.put(self.cylinder);
        state.put(self.head);
        state.put(self.mode as u8);
        state.put(self.writes);
        state.put_bytes(self.address);
        state.put_blob(&Blob::new(&self.characters[..]));
        state.put_list(&self.extents, |extent, state| {
            state.put_size(extent.start);
            state.put_size(extent.len());
        });
        state.put(self.is_within_field);
    }

    pub fn restore(reader: &mut StateReader<'_>, units: &[Unit]) -> Result<Self, StateError> {
        let unit = reader.get()?;
        let model = units.get::<usize>(unit).ok_or(StateError)?.model();
        let transfer = Self {
            unit,
            cylinder: reader.at_most((model.modules * model.accesses * model.cylinders - 1).into())?,
            head: reader.at_most((model.heads - 1).into())?,
            mode: *MODES.get(reader.get::<usize>()?).ok_or(StateError)?,
            writes: reader.flag()?,
            address: reader.bytes()?.try_into().map_err(|_| StateError)?,
            characters: reader.blob()?.to_vec(),
            extents: reader.list(|reader| {
                let (start, length) = (usize::from(reader.get::<u16>()?), usize::from(reader.get::<u16>()?));
                Ok(start..start + length)
            })?,
            is_within_field: reader.flag()?,
        };
        let length = transfer.characters.len();
        let is_whole = transfer.mode == Mode::Format || [0, model.track_bytes].contains(&length);
        (is_whole && transfer.extents.iter().all(|extent| extent.end <= length)).then_some(transfer).ok_or(StateError)
    }
}
