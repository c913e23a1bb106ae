//! The units that only the machine of CTSS has: disks on channel C, terminals on channel E, drums on channel G, and clocks.
//!
//! These channels move all the words of a command at one event, and are then busy for a time that is far shorter than the
//! real units took. A supervisor waits for them in a loop, and real speeds would only make that loop longer.

mod bootstrap;
mod channel7909;
mod clocks;
mod communications;
mod drum;
mod file_control;
mod image;
mod operator;
mod track;

use super::Bus;
use super::instructions::Effect;
use super::units::Units;
use crate::i7094::opcodes::Operation::{self, *};
use crate::i7094::run::MICROSECONDS_A_STEP;
use crate::peripherals::{BlockRead, TerminalPoll};
use crate::{Address, Ending, Reply, Request, State, StateError, StateReader};
pub(super) use bootstrap::bootstrap;
use channel7909::Channel7909;
pub(super) use clocks::Chronolog;
use clocks::Timer;
use communications::Communications;
pub(in crate::i7094) use communications::terminal_names;
use drum::Drums;
use file_control::FileControl;
pub(super) use operator::Pack;

/// The channels, counting A as 0.
const DISK_CHANNEL: usize = 2;
const TERMINAL_CHANNEL: usize = 4;
const DRUM_CHANNEL: usize = 6;

/// The steps for which a command that moves this many words keeps its channel busy.
fn command_time(words: Address) -> u64 {
    2 + u64::from(words) / 8
}

#[derive(Clone, Debug)]
pub(super) struct Ctss {
    pub timer: Timer,
    disk_channel: Channel7909,
    disks: FileControl,
    terminal_channel: Channel7909,
    lines: Communications,
    drums: Drums,
}

impl Default for Ctss {
    fn default() -> Self {
        Self {
            timer: Timer::default(),
            disk_channel: Channel7909::new(DISK_CHANNEL),
            disks: FileControl::default(),
            terminal_channel: Channel7909::new(TERMINAL_CHANNEL),
            lines: Communications::default(),
            drums: Drums::default(),
        }
    }
}

impl Ctss {
    fn channel_events(&self) -> [Option<u64>; 3] {
        [self.disk_channel.due(), self.terminal_channel.due(), self.drums.due()]
    }

    /// When something next happens. The timer never stops.
    pub fn due(&self) -> u64 {
        let soonest = if self.lines.has_news() { 0 } else { self.timer.due() };
        self.channel_events().into_iter().flatten().fold(soonest, u64::min)
    }

    pub fn is_busy(&self) -> bool {
        self.channel_events().iter().any(Option::is_some)
    }

    pub fn note_idle(&mut self, steps: u64) {
        self.timer.note_idle(steps);
    }

    /// Does what is due.
    pub fn advance(&mut self, now: u64, speed: u16, units: &mut Units, bus: &mut Bus<'_>) -> Result<(), Ending> {
        let (speed, has_ticked) = (u64::from(speed.max(1)), self.timer.due() <= now);
        if has_ticked {
            let (idle, busy) = self.timer.tick(now, speed, bus);
            let terminals = &mut self.lines.terminals;
            terminals.skip(idle * MICROSECONDS_A_STEP / speed);
            terminals.tick(busy);
            units.chronolog.iter_mut().for_each(|chronolog| chronolog.tick(terminals.time_of_day()));
        }
        if has_ticked || self.lines.has_news() {
            self.lines.scan(&mut units.output)?;
        }
        self.disk_channel.advance(now, &mut self.disks, bus, &mut units.output)?;
        self.terminal_channel.advance(now, &mut self.lines, bus, &mut units.output)?;
        if self.lines.has_message() {
            self.terminal_channel.offer_attention(now);
        }
        self.drums.advance(now, bus, &mut units.output)
    }

    /// The first channel that wants to trap and is enabled.
    pub fn trapping(&self, is_enabled: impl Fn(usize) -> bool) -> Option<usize> {
        [
            (DISK_CHANNEL, self.disk_channel.wants_trap),
            (TERMINAL_CHANNEL, self.terminal_channel.wants_trap),
            (DRUM_CHANNEL, self.drums.wants_trap),
        ]
        .into_iter()
        .find_map(|(number, wants_trap)| (wants_trap && is_enabled(number)).then_some(number))
    }

    /// Notes that a channel has trapped.
    pub fn acknowledge(&mut self, channel: usize) {
        match channel {
            DISK_CHANNEL => self.disk_channel.wants_trap = false,
            TERMINAL_CHANNEL => self.terminal_channel.wants_trap = false,
            _ => self.drums.wants_trap = false,
        }
    }

    /// Carries out an instruction, if it is for one of these channels.
    pub fn execute(
        &mut self,
        operation: Operation,
        channel: usize,
        address: Address,
        now: u64,
        bus: &mut Bus<'_>,
    ) -> Option<Result<Effect, Ending>> {
        Some(match (channel, operation) {
            (_, Trc | Tef | Btt | Ett | Spr | Spu | Spt) => return None,
            (DISK_CHANNEL, _) => {
                if matches!(operation, Ric | Rdc) {
                    self.disks.reset();
                }
                Ok(self.disk_channel.execute(operation, address, now, bus))
            }
            (TERMINAL_CHANNEL, _) => Ok(self.terminal_channel.execute(operation, address, now, bus)),
            (DRUM_CHANNEL, _) => self.drums.execute(operation, address, now, bus),
            _ => return None,
        })
    }

    /// What must be answered before the next step.
    pub fn request(&self) -> Option<Request> {
        self.lines.terminals.request().or_else(|| self.disks.request()).or_else(|| self.drums.request())
    }

    pub fn supply(&mut self, request: &Request, reply: Reply, units: &mut Units) {
        if TerminalPoll::decode(request).is_some() {
            self.lines.supply(&reply);
            units.chronolog.iter_mut().for_each(|chronolog| chronolog.set(self.lines.terminals.time_of_day()));
        } else if BlockRead::decode(request).is_some() {
            if self.disks.request().is_some() { self.disks.supply(reply) } else { self.drums.supply(reply) }
        }
    }

    /// The reset key. Packs stay mounted, and people stay on their lines.
    pub fn reset(&mut self) {
        self.timer.reset();
        (self.disk_channel, self.terminal_channel) =
            (Channel7909::new(DISK_CHANNEL), Channel7909::new(TERMINAL_CHANNEL));
        self.disks.reset();
        self.lines.reset();
        self.drums.reset();
    }

    pub fn save(&self, state: &mut State) {
        state.put_section("timer", |state| self.timer.save(state));
        state.put_section("C", |state| self.disk_channel.save(state));
        state.put_section("7631", |state| self.disks.save(state));
        state.put_section("E", |state| self.terminal_channel.save(state));
        state.put_section("7750", |state| self.lines.save(state));
        state.put_section("7289", |state| self.drums.save(state));
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(Self {
            timer: Timer::restore(&mut section(reader, "timer")?)?,
            disk_channel: Channel7909::restore(DISK_CHANNEL, &mut section(reader, "C")?)?,
            disks: FileControl::restore(&mut section(reader, "7631")?)?,
            terminal_channel: Channel7909::restore(TERMINAL_CHANNEL, &mut section(reader, "E")?)?,
            lines: Communications::restore(&mut section(reader, "7750")?)?,
            drums: Drums::restore(&mut section(reader, "7289")?)?,
        })
    }
}

/// A section of the saved state that this machine always has.
pub(super) fn section<'a>(reader: &mut StateReader<'a>, tag: &str) -> Result<StateReader<'a>, StateError> {
    reader.section(tag)?.ok_or(StateError)
}
