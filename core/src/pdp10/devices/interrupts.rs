//! The priority interrupt system. Sets of channels have channel 1, the most urgent, at the left of seven bits.

use crate::{State, StateError, StateReader};

// The bits of CONO.
const DISABLE_PARITY_INTERRUPT: u32 = 0o100_000;
const ENABLE_PARITY_INTERRUPT: u32 = 0o040_000;
const MULTIPLEX: u32 = 0o020_000;
const CLEAR_SYSTEM: u32 = 0o010_000;
const REQUEST: u32 = 0o004_000;
const TURN_ON: u32 = 0o002_000;
const TURN_OFF: u32 = 0o001_000;
const DEACTIVATE: u32 = 0o000_400;
const ACTIVATE: u32 = 0o000_200;
const CHANNELS: u32 = 0o000_177;

/// The set that holds one channel. Channel 0 is none.
pub fn channel_set(channel: u32) -> u32 {
    0o200 >> channel & CHANNELS
}

#[derive(Clone, Debug, Default)]
pub struct Interrupts {
    active: bool,
    parity_enabled: bool,
    on: u32,
    in_progress: u32,
    /// The program's own requests, which need no channel to be on.
    requested: u32,
    /// Whether devices on channel 1 have interrupt locations of their own, as they could on ITS's machines.
    pub is_multiplexed: bool,
}

impl Interrupts {
    pub fn conditions(&self) -> u32 {
        u32::from(self.parity_enabled) << 15 | self.in_progress << 8 | u32::from(self.active) << 7 | self.on
    }

    /// The reverse of [`conditions`](Self::conditions).
    pub fn set_conditions(&mut self, bits: u32) {
        (self.parity_enabled, self.active) = (bits >> 15 & 1 != 0, bits >> 7 & 1 != 0);
        (self.in_progress, self.on) = (bits >> 8 & CHANNELS, bits & CHANNELS);
    }

    pub fn is_active(&self) -> bool {
        self.active
    }

    pub fn is_in_progress(&self) -> bool {
        self.in_progress != 0
    }

    pub fn control(&mut self, bits: u32, can_multiplex: bool) {
        let has = |function: u32| bits & function != 0;
        let selected = |function: u32| if has(function) { bits & CHANNELS } else { 0 };
        if has(CLEAR_SYSTEM) {
            *self = Self::default();
        }
        self.is_multiplexed |= can_multiplex && has(MULTIPLEX);
        self.requested |= selected(REQUEST);
        self.on = self.on & !selected(TURN_OFF) | selected(TURN_ON);
        self.active = (self.active || has(ACTIVATE)) && !has(DEACTIVATE);
        self.parity_enabled = (self.parity_enabled || has(ENABLE_PARITY_INTERRUPT)) && !has(DISABLE_PARITY_INTERRUPT);
    }

    /// The channel whose interrupt would start now, if devices made these requests.
    pub fn next(&self, requests: u32) -> Option<u32> {
        let waiting = requests & self.on | self.requested;
        let outranks = waiting.leading_zeros() < self.in_progress.leading_zeros();
        (self.active && outranks).then(|| 7 - waiting.ilog2())
    }

    pub fn withdraw(&mut self, channel: u32) {
        self.requested &= !channel_set(channel);
    }

    pub fn hold(&mut self, channel: u32) {
        self.withdraw(channel);
        self.in_progress |= channel_set(channel);
    }

    /// Ends the most urgent interrupt that is in progress.
    pub fn dismiss(&mut self) {
        if let Some(bit) = self.in_progress.checked_ilog2().filter(|_| self.active) {
            self.in_progress &= !(1 << bit);
        }
    }

    pub fn save(&self, state: &mut State) {
        state.put(self.conditions());
        state.put(self.requested);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let mut interrupts = Self::default();
        interrupts.set_conditions(reader.get()?);
        interrupts.requested = reader.at_most(CHANNELS.into())?;
        Ok(interrupts)
    }
}
