//! The machine as the space in view sees it.

use retrace_core::{Address, Instruction, Word};

use super::{Space, StorageAddress};
use crate::error::refused;
use crate::{Error, Moment, Result};

impl Moment {
    /// Whether the run has a supervisor and jobs, each with addresses of its own.
    #[inline]
    pub fn has_spaces(&self) -> bool {
        self.spaces.table.is_some()
    }

    /// Whether the next instruction runs in the space that is in view.
    #[inline]
    pub(crate) fn is_running(&self) -> bool {
        self.spaces.is_running(&self.spaces.view, self.cursor.machine())
    }

    /// The address of the next instruction, as the program in view knows it. For one that is not running, it is that
    /// of its last.
    #[inline]
    pub fn pc(&self) -> Address {
        match self.spaces.view {
            Space::Physical => self.machine().pc(),
            _ if self.is_running() => super::own_pc(self.machine()),
            _ => self.last_pc().unwrap_or(0),
        }
    }

    /// How many addresses the program in view has.
    pub fn address_count(&self) -> Address {
        if self.spaces.view == Space::Physical { self.timeline.setup().memory } else { self.kind().address_space() }
    }

    #[inline]
    pub(crate) fn locate(&self, address: Address) -> Option<StorageAddress> {
        self.spaces.locate(&self.spaces.view, self.machine(), address).filter(|_| !self.has_never_run())
    }

    /// The program's address for a place in storage, if it has one.
    pub(crate) fn address_of(&self, place: StorageAddress) -> Option<Address> {
        self.spaces.view.address_of(self.machine(), place)
    }

    /// The word at an address of the program in view, if that is in storage.
    pub fn word(&self, address: Address) -> Option<Word> {
        self.machine().storage().word(self.locate(address)?.0)
    }

    /// The instruction at an address of the program in view.
    pub fn disassemble(&self, address: Address) -> Instruction {
        match self.locate(address) {
            Some(place) => self.machine().disassemble(place.0),
            None => Instruction { length: self.kind().word_size(), text: "(not in storage)".to_owned(), target: None },
        }
    }

    /// The address in storage to which a change of the program's word must go.
    pub fn address_to_change(&self, address: Address) -> Result<Address> {
        if matches!(self.spaces.view, Space::Job(_)) && !self.is_running() {
            return Err(refused(
                "a job's storage can be changed only while it runs: `stepi` goes to when it next does",
            ));
        }
        self.locate(address).map(|place| place.0).ok_or_else(|| self.not_in_storage("that word"))
    }

    /// The error for something that the program in view has, but that is nowhere to be read.
    pub(crate) fn not_in_storage(&self, what: &str) -> Error {
        let job = self.describe_space(&self.spaces.view);
        refused(match self.has_never_run() {
            true => format!("{job} has not run yet, so {what} has no value"),
            false => format!("{what} is not in storage: {job} has no page there, or that page is swapped out"),
        })
    }

    /// Puts a space in view as the machine is now, and returns the one that was.
    pub(crate) fn switch_view(&mut self, space: Space) -> Space {
        if space != self.spaces.view {
            self.symbols = self.spaces.symbols(&space).clone();
        }
        std::mem::replace(&mut self.spaces.view, space)
    }

    /// Does something with a space in view.
    #[inline]
    pub(crate) fn in_space<T>(&mut self, space: &Space, work: impl FnOnce(&mut Self) -> T) -> T {
        if *space == self.spaces.view {
            return work(self);
        }
        let outer = self.switch_view(space.clone());
        let result = work(self);
        self.switch_view(outer);
        result
    }
}
