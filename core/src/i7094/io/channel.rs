//! A 7607 data channel.

use super::Bus;
use super::command::{Command, Kind};
use super::indicators::{Enabled, Indicators};
use super::printer;
use super::units::{ReadResult, Selection, Unit, Units};
use crate::i7094::run::LATEST_TIME;
use crate::i7094::word::LOGICAL;
use crate::{Address, Blob, Ending, State, StateError, StateReader, Word};

/// The most commands that move no data which a channel gets through at one event. They may go round for ever.
const MAX_IDLE_COMMANDS: usize = 16;

/// Where the selected unit is in its cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Idle,
    /// It is carrying out a select that moves no data.
    Positioning,
    /// It is coming up to a record.
    Gap,
    Record,
    /// It has just passed the end of a record, and will stop unless the channel has more for it.
    PastRecord,
}

/// What the channel is doing about its commands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Progress {
    /// The unit is selected, and RCH has yet to come.
    #[default]
    Unloaded,
    Obeying,
    /// A command has ended that wants an LCH, which has until the next word is due.
    Awaiting,
    /// There are no more commands. The unit finishes its record.
    Disconnecting,
    /// The same, and then there is to be a trap.
    Trapping,
}

const STAGES: [Stage; 5] = [Stage::Idle, Stage::Positioning, Stage::Gap, Stage::Record, Stage::PastRecord];
const PROGRESS: [Progress; 5] =
    [Progress::Unloaded, Progress::Obeying, Progress::Awaiting, Progress::Disconnecting, Progress::Trapping];

#[derive(Clone, Debug, Default)]
pub(super) struct Channel {
    pub indicators: Indicators,
    pub command: Command,
    /// The data register, if it holds a word that the unit has yet to take.
    data: Option<Word>,
    selection: Selection,
    stage: Stage,
    progress: Progress,
    due: u64,
    /// All of the record being read, or as much as has been written.
    record: Vec<Word>,
    /// Words of it that have passed.
    position: usize,
}

impl Channel {
    pub fn is_busy(&self) -> bool {
        self.stage != Stage::Idle
    }

    pub fn due(&self) -> Option<u64> {
        self.is_busy().then_some(self.due)
    }

    fn is_transferring(&self) -> bool {
        !matches!(self.stage, Stage::Idle | Stage::Positioning)
    }

    /// The unit that is selected to move data.
    pub fn selection(&self) -> Option<Selection> {
        self.is_transferring().then_some(self.selection)
    }

    pub fn is_about_to_read_card(&self) -> bool {
        self.stage == Stage::Gap && self.selection.unit == Unit::Reader
    }

    /// Whether the unit is past the point at which a new command could reach it.
    pub fn is_disconnecting(&self) -> bool {
        self.is_transferring() && matches!(self.progress, Progress::Disconnecting | Progress::Trapping)
    }

    pub fn is_obeying(&self) -> bool {
        self.is_transferring() && self.progress == Progress::Obeying
    }

    pub fn is_awaiting(&self) -> bool {
        self.is_transferring() && self.progress == Progress::Awaiting
    }

    /// Starts a unit, which will pass at least one record whatever the commands are. It withdraws a request for a
    /// command trap, unless that trap is enabled.
    pub fn select(&mut self, selection: Selection, enabled: Enabled, now: u64) {
        (self.selection, self.stage, self.progress) = (selection, Stage::Gap, Progress::Unloaded);
        self.due = now + selection.unit.gap_time();
        self.indicators.command_ended &= enabled.commands;
    }

    /// Keeps the channel busy with a select that moves no data.
    pub fn occupy(&mut self, until: u64) {
        (self.stage, self.progress, self.due) = (Stage::Positioning, Progress::Unloaded, until);
    }

    /// Takes a command, and says whether there is a unit for it.
    pub fn load(&mut self, command: Command, bus: &mut Bus<'_>) -> bool {
        (self.command, self.data) = (command, None);
        if self.is_transferring() {
            self.progress = Progress::Obeying;
            self.prepare(bus);
        }
        self.is_transferring()
    }

    fn has_words(&self) -> bool {
        self.command.kind != Kind::Tch && (self.command.count != 0 || self.data.is_some())
    }

    /// What the printer gives back next, if it is being read and does not take a word now.
    fn echo(&self) -> Option<Word> {
        printer::echo(&self.record, self.position).filter(|_| self.selection.echoes())
    }

    /// Ends the commands that have nothing more to move. The channel then fetches the next word to be written, long
    /// before the unit wants it, so a program may change that word at once.
    fn prepare(&mut self, bus: &mut Bus<'_>) {
        for _ in 0..MAX_IDLE_COMMANDS {
            if self.progress != Progress::Obeying || self.has_words() || self.command.kind.finishes_record() {
                break;
            }
            self.end_command(bus);
        }
        let is_sending = self.progress == Progress::Obeying && !self.selection.reads() && self.echo().is_none();
        if is_sending && self.data.is_none() && self.has_words() {
            self.data = Some(self.command.send(bus));
        }
    }

    fn end_command(&mut self, bus: &Bus<'_>) {
        self.data = None;
        match self.command.kind {
            Kind::Iocd => self.progress = Progress::Disconnecting,
            Kind::Tch => self.command = Command::fetch(self.command.target(), bus),
            kind if kind.traps() => self.progress = Progress::Awaiting,
            _ => self.command = Command::fetch(self.command.successor(), bus),
        }
    }

    /// Carries out the event that is due.
    pub fn advance(&mut self, now: u64, enabled: Enabled, units: &mut Units, bus: &mut Bus<'_>) -> Result<(), Ending> {
        self.progress = match self.progress {
            Progress::Unloaded => Progress::Disconnecting,
            Progress::Awaiting => Progress::Trapping,
            progress => progress,
        };
        let unit = self.selection.unit;
        self.due = now + unit.word_time(self.position);
        let result = match self.stage {
            Stage::Gap => self.begin_record(enabled, units),
            Stage::Record => self.move_word(now, units, bus),
            Stage::PastRecord if self.progress == Progress::Obeying => {
                (self.stage, self.due) = (Stage::Gap, now + unit.gap_time());
                Ok(())
            }
            Stage::PastRecord | Stage::Idle | Stage::Positioning => {
                self.disconnect();
                Ok(())
            }
        };
        self.prepare(bus);
        result.inspect_err(|_| self.disconnect())
    }

    fn disconnect(&mut self) {
        self.indicators.command_ended |= self.progress == Progress::Trapping;
        (self.stage, self.progress, self.position, self.data) = (Stage::Idle, Progress::Unloaded, 0, None);
        self.record.clear();
    }

    /// A tape check whose trap is enabled stops the transfer.
    fn begin_record(&mut self, enabled: Enabled, units: &mut Units) -> Result<(), Ending> {
        self.stage = Stage::Record;
        if self.selection.reads() {
            match units.read(self.selection, self.progress == Progress::Obeying)? {
                ReadResult::Record { words, tape_check } => {
                    self.record = words;
                    self.indicators.tape_check |= tape_check;
                    if tape_check && enabled.checks {
                        self.progress = Progress::Disconnecting;
                    }
                }
                ReadResult::EndOfFile => {
                    self.indicators.end_of_file = true;
                    self.disconnect();
                }
            }
        }
        Ok(())
    }

    fn move_word(&mut self, now: u64, units: &mut Units, bus: &mut Bus<'_>) -> Result<(), Ending> {
        let selection = self.selection;
        let length = if selection.reads() { self.record.len() } else { selection.longest_record() };
        let is_obeying = self.progress == Progress::Obeying;
        if self.position >= length {
            return self.end_record(now, units, bus);
        } else if is_obeying && self.has_words() {
            match selection.reads().then(|| self.record[self.position]).or_else(|| self.echo()) {
                Some(word) => self.command.receive(word, bus),
                None => self.record.push(self.data.take().unwrap_or_else(|| self.command.send(bus))),
            }
            self.position += 1;
        } else if is_obeying && !self.command.kind.finishes_record() {
            // The commands are still going round without moving data.
        } else if selection.writes && matches!(selection.unit, Unit::Tape(_)) {
            return self.end_record(now, units, bus);
        } else {
            // The rest of the record goes by unused.
            self.due = now + selection.unit.time_of(self.position..length);
            self.position = length;
        }
        Ok(())
    }

    fn end_record(&mut self, now: u64, units: &mut Units, bus: &Bus<'_>) -> Result<(), Ending> {
        if !self.selection.reads() {
            self.indicators.end_of_tape |= units.write(self.selection, &self.record, now)?;
        }
        (self.stage, self.position) = (Stage::PastRecord, 0);
        self.record.clear();
        if self.progress == Progress::Obeying && self.command.kind.ends_with_record(self.selection.reads()) {
            self.end_command(bus);
        }
        Ok(())
    }

    /// RDC. A unit that is in motion finishes its record.
    pub fn reset(&mut self) {
        (self.command, self.data, self.progress) = (Command::default(), None, Progress::Disconnecting);
        (self.indicators.command_ended, self.indicators.tape_check) = (false, false);
    }

    /// Why the channel would trap. For a tape check, it waits until the record has passed.
    pub fn trap_reasons(&self, enabled: Enabled) -> Word {
        self.indicators.trap_reasons(Enabled { checks: enabled.checks && !self.is_transferring(), ..enabled })
    }

    /// Words moved so far in the present record, and the address of the next.
    pub fn transfer(&self) -> (usize, Address) {
        (self.position, self.command.address)
    }

    pub fn save(&self, state: &mut State) {
        self.indicators.save(state);
        self.command.save(state);
        state.put_option(self.data, |word, state| state.put(word & LOGICAL));
        self.selection.save(state);
        state.put(self.stage as u8);
        state.put(self.progress as u8);
        state.put(self.due);
        state.put_blob(&Blob::new(self.record.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>()));
        state.put_size(self.position);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(Self {
            indicators: Indicators::restore(reader)?,
            command: Command::restore(reader)?,
            data: reader.option(|reader| reader.at_most(LOGICAL))?,
            selection: Selection::restore(reader)?,
            stage: *STAGES.get(reader.get::<usize>()?).ok_or(StateError)?,
            progress: *PROGRESS.get(reader.get::<usize>()?).ok_or(StateError)?,
            due: reader.at_most(LATEST_TIME)?,
            record: reader.blob()?.as_chunks().0.iter().copied().map(Word::from_le_bytes).collect(),
            position: reader.at_most(u32::MAX.into())?,
        })
    }
}
