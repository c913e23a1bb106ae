//! The units behind the channels: their addresses, their speeds, and the records that they give and take.

use std::fmt;
use std::ops::Range;

use super::CHANNELS;
use super::cards::{CARD_WORDS, Punch, Reader};
use super::ctss::Chronolog;
use super::printer::{self, Printer};
use super::tape::Drive;
use crate::i7094::run::MICROSECONDS_A_STEP;
use crate::{
    Address, Blob, Change, Correction, Ending, Output, Revision, STANDARD_ERROR, State, StateError, StateReader, Word,
};

const TAPES_A_CHANNEL: usize = 10;
pub(super) const TAPES: usize = CHANNELS * TAPES_A_CHANNEL;
/// The Chronolog clock is wired as tape A7.
const CHRONOLOG: usize = 6;
/// A program that writes on and on without ending its record has one ended for it, at this many words.
const LONGEST_TAPE_RECORD: usize = 1 << 16;

/// A program that finds nothing on a unit this many times in a row is waiting for its operator.
pub(super) const MAX_RETRIES: u8 = 100;

/// The last three digits of a unit's address. Binary mode adds 20 for a tape and 1 for the printer.
const FIRST_TAPE: Address = 0o201;
const BINARY_TAPE: Address = 0o20;
const READER: Address = 0o321;
const PUNCH: Address = 0o341;
const PRINTER: Address = 0o361;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Unit {
    #[default]
    Reader,
    Punch,
    Printer,
    /// A1 is 0 and B1 is 10.
    Tape(usize),
}

impl Unit {
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Reader, Self::Punch, Self::Printer].into_iter().chain((0..TAPES).map(Self::Tape))
    }

    /// The unit with an address on a channel, and whether the address asks for binary mode.
    pub fn at(channel: usize, address: Address) -> Option<(Self, bool)> {
        let drive = (address & !BINARY_TAPE).wrapping_sub(FIRST_TAPE) as usize;
        match address {
            _ if drive < TAPES_A_CHANNEL => {
                Some((Self::Tape(channel * TAPES_A_CHANNEL + drive), address & BINARY_TAPE != 0))
            }
            _ if channel != 0 => None,
            READER => Some((Self::Reader, false)),
            PUNCH => Some((Self::Punch, false)),
            _ => (PRINTER..=PRINTER + 1).contains(&address).then_some((Self::Printer, address != PRINTER)),
        }
    }

    pub fn channel(self) -> usize {
        if let Self::Tape(number) = self { number / TAPES_A_CHANNEL } else { 0 }
    }

    /// The time from a select, or from the end of a record, to the start of the next.
    pub fn gap_time(self) -> u64 {
        let microseconds = match self {
            Self::Reader => 120_000,
            Self::Punch => 200_000,
            Self::Printer => 230_000,
            Self::Tape(_) => 7_000,
        };
        microseconds / MICROSECONDS_A_STEP
    }

    /// The time that passes after a word, given its place in the record. The two words of a card's row come close
    /// together.
    pub fn word_time(self, position: usize) -> u64 {
        let microseconds = match self {
            Self::Tape(_) => 96,
            _ if position.is_multiple_of(2) => 300,
            Self::Reader => 9_600,
            Self::Punch => 33_000,
            Self::Printer => 13_800,
        };
        microseconds / MICROSECONDS_A_STEP
    }

    /// About the time that some words take to pass.
    pub fn time_of(self, words: Range<usize>) -> u64 {
        (self.word_time(0) + self.word_time(1)) * words.len() as u64 / 2
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Reader => formatter.write_str("reader"),
            Self::Punch => formatter.write_str("punch"),
            Self::Printer => formatter.write_str("printer"),
            Self::Tape(number) => write!(formatter, "{}{}", ['A', 'B'][self.channel()], number % TAPES_A_CHANNEL + 1),
        }
    }
}

/// A unit as RDS or WRS has selected it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Selection {
    pub unit: Unit,
    pub writes: bool,
    pub binary: bool,
}

impl Selection {
    /// Reading the printer prints, and gives back what the print wheels were set to.
    pub fn echoes(self) -> bool {
        !self.writes && self.unit == Unit::Printer
    }

    /// Whether the unit gives a record.
    pub fn reads(self) -> bool {
        !self.writes && !self.echoes()
    }

    /// The words after which the unit ends a record that it is being given.
    pub fn longest_record(self) -> usize {
        match self.unit {
            Unit::Tape(_) => LONGEST_TAPE_RECORD,
            Unit::Printer if self.echoes() => printer::ECHO_CYCLE,
            Unit::Printer if self.binary => 2,
            _ => CARD_WORDS,
        }
    }

    pub fn save(self, state: &mut State) {
        state.put_size(Unit::all().position(|unit| unit == self.unit).unwrap_or(0));
        state.put(self.writes);
        state.put(self.binary);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(Self {
            unit: Unit::all().nth(reader.get()?).ok_or(StateError)?,
            writes: reader.flag()?,
            binary: reader.flag()?,
        })
    }
}

/// What a unit finds when it reads.
pub(super) enum ReadResult {
    Record { words: Vec<Word>, tape_check: bool },
    EndOfFile,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Units {
    pub revision: Revision,
    pub reader: Reader,
    pub punch: Punch,
    pub printer: Printer,
    pub drives: [Drive; TAPES],
    pub chronolog: Option<Chronolog>,
    pub output: Vec<Output>,
}

/// Ends the run because of a tape.
pub(super) fn tape_failure(unit: Unit, error: &str) -> Ending {
    Ending::Failed(format!("tape {unit} {}", error.replace("UNIT", &unit.to_string())))
}

impl Units {
    /// Whether the Chronolog answers to a drive's address. It gives way to a tape.
    pub fn is_chronolog(&self, drive: usize) -> bool {
        drive == CHRONOLOG && self.chronolog.is_some() && self.drives[drive].tape.is_none()
    }

    pub fn read(&mut self, Selection { unit, binary, .. }: Selection, wanted: bool) -> Result<ReadResult, Ending> {
        match unit {
            Unit::Tape(number)
                if self.is_chronolog(number)
                    && let Some(chronolog) = &mut self.chronolog =>
            {
                Ok(ReadResult::Record { words: chronolog.read().into(), tape_check: false })
            }
            Unit::Tape(number) => self.drives[number].read(binary, wanted).map_err(|error| tape_failure(unit, error)),
            _ => self.reader.read(),
        }
    }

    /// Takes a record, and says whether the end of a tape is near.
    pub fn write(
        &mut self,
        Selection { unit, binary, .. }: Selection,
        words: &[Word],
        now: u64,
    ) -> Result<bool, Ending> {
        match unit {
            Unit::Tape(number) => {
                if binary && self.revision.has(Correction::LossyTapeFormats) && self.drives[number].is_text_in_bcd() {
                    let text = format!(
                        "retrace: tape {unit} is written in binary, which its text file cannot hold; give it --format {unit}=simh\n"
                    );
                    self.output.push(Output::Text { unit: STANDARD_ERROR.to_owned(), text: text.into_bytes() });
                }
                return self.drives[number].write(words, binary).map_err(|error| tape_failure(unit, error));
            }
            Unit::Printer => self.printer.print(words, binary, now, &mut self.output),
            _ => self.punch.punch(words, &mut self.output)?,
        }
        Ok(false)
    }

    /// Gives the host a unit's file anew.
    pub fn commit(&mut self, unit: Unit, image: Option<Blob>) {
        self.output.extend(image.map(|image| Output::Commit(vec![Change::Bytes(vec![unit.to_string()], image)])));
    }

    pub fn flush(&mut self) {
        self.printer.end_line(&mut self.output);
        let deck = self.punch.stacker.take_changed_image();
        self.commit(Unit::Punch, deck);
        for number in 0..TAPES {
            let image = self.drives[number].take_changed_image();
            self.commit(Unit::Tape(number), image);
        }
    }

    pub fn save(&self, state: &mut State) {
        self.reader.save(state);
        self.punch.save(state);
        self.printer.save(state);
        self.drives.iter().for_each(|drive| drive.save(state));
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let mut units = Self {
            revision: reader.revision,
            reader: Reader::restore(reader)?,
            punch: Punch::restore(reader)?,
            printer: Printer::restore(reader)?,
            ..Self::default()
        };
        for drive in &mut units.drives {
            *drive = Drive::restore(reader)?;
        }
        Ok(units)
    }
}
