//! The 7909 data channel: a small computer with its own program, counter and interrupts, which drives an adapter.

mod state;

use super::command_time;
use crate::i7094::io::Bus;
use crate::i7094::io::command::Command;
use crate::i7094::io::instructions::Effect;
use crate::i7094::mapping::CORE_B;
use crate::i7094::opcodes::Operation;
use crate::i7094::word::{self, ADDRESS};
use crate::{Address, Ending, Output, Word};

/// Channel A's interrupt stores here and obeys the next word. Each further channel has the next two.
const FIRST_INTERRUPT_CELL: Address = 0o42;

/// The conditions that interrupt, as TCM tests them. The bits of SMS that mask the last two are the same.
const SEQUENCE_CHECK: u8 = 0o20;
pub(super) const UNUSUAL_END: u8 = 0o10;
pub(super) const ATTENTION: u8 = 0o04;
const MASKABLE: u8 = UNUSUAL_END | ATTENTION;
/// The bit of TCM's decrement that makes it ask only whether the mask's bits are on.
const ONLY_ONES: Address = 0o100;

/// What the channel's copy commands do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Read,
    Write,
    Sense,
}

/// What comes of copying a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Copied {
    Word,
    /// The adapter must first be given a block of its medium.
    Stalled,
    /// The record has ended, and no word has moved.
    End,
    /// The same, because of an error.
    UnusualEnd,
}

/// The control unit behind a channel. It moves each word itself, since it knows where the data comes from and goes to.
pub(super) trait Adapter {
    /// Takes an order, which may start a transfer. Returns the conditions that it raises.
    fn control(&mut self, order: [Word; 2], direction: Option<Direction>) -> u8;
    /// Moves a word to or from a place in storage.
    fn copy(&mut self, place: Address, bus: &mut Bus<'_>, output: &mut Vec<Output>) -> Copied;
    /// Ends the transfer. Returns the conditions that it raises.
    fn disconnect(&mut self, output: &mut Vec<Output>) -> u8;
    /// The two words that SNS gives.
    fn sense(&self) -> [Word; 2];
}

#[derive(Clone, Debug, Default)]
pub(super) struct Channel7909 {
    number: usize,
    /// When it next does something, unless it is waiting.
    due: Option<u64>,
    pub wants_trap: bool,
    /// The command counter, and the address of the last command. Both are places in storage.
    location: Address,
    address: Address,
    /// The words left of a copy command that is under way, and whether it is to disconnect.
    copying: Option<(Address, bool)>,
    direction: Option<Direction>,
    /// How many words of sense data have been copied.
    sensed: usize,
    assembly: Word,
    counter: u8,
    mode: u8,
    conditions: u8,
    is_interrupted: bool,
}

/// The next place in the same core.
fn after(place: Address) -> Address {
    place & CORE_B | (place + 1) & ADDRESS
}

impl Channel7909 {
    pub fn new(number: usize) -> Self {
        Self { number, ..Self::default() }
    }

    pub fn due(&self) -> Option<u64> {
        self.due
    }

    /// Carries out one of the processor's instructions.
    pub fn execute(&mut self, operation: Operation, address: Address, now: u64, bus: &mut Bus<'_>) -> Effect {
        match operation {
            Operation::Tco | Operation::Tcn => {
                return Effect::Transfer(self.due.is_some() == (operation == Operation::Tco));
            }
            Operation::Rch | Operation::Lch if self.due.is_some() => return Effect::Hold,
            Operation::Rch => {
                (self.conditions, self.is_interrupted, self.direction) = (0, false, None);
                self.start(address, now);
            }
            Operation::Lch => self.start(self.address, now),
            Operation::Sch => bus.store(address, self.registers()),
            Operation::Sdc => bus.store(address, Word::from(self.counter) << 30 | Word::from(self.conditions) << 24),
            Operation::Ric | Operation::Rdc => *self = Self::new(self.number),
            _ => return Effect::Check,
        }
        Effect::Proceed
    }

    fn start(&mut self, location: Address, now: u64) {
        (self.location, self.wants_trap, self.due) = (location, false, Some(now + command_time(0)));
    }

    /// What SCH and an interrupt store.
    fn registers(&self) -> Word {
        Word::from(self.address & ADDRESS) << 18 | Word::from(self.location)
    }

    /// Interrupts a waiting channel for its adapter, if it may be interrupted. The adapter asks until it is heard.
    pub fn offer_attention(&mut self, now: u64) {
        if self.due.is_none() && !self.wants_trap && !self.is_interrupted && self.mode & ATTENTION == 0 {
            self.conditions |= ATTENTION;
            self.due = Some(now + command_time(0));
        }
    }

    fn unmasked(&self) -> u8 {
        if self.is_interrupted { 0 } else { self.conditions & !(self.mode & MASKABLE) }
    }

    fn interrupt_cell(&self) -> Address {
        FIRST_INTERRUPT_CELL + 2 * self.number as Address
    }

    /// Obeys a command or goes on with one, if that is due.
    pub fn advance(
        &mut self,
        now: u64,
        adapter: &mut dyn Adapter,
        bus: &mut Bus<'_>,
        output: &mut Vec<Output>,
    ) -> Result<(), Ending> {
        if self.due.is_none_or(|due| due > now) {
            return Ok(());
        }
        self.due = Some(now + command_time(0));
        if self.copying.is_none() {
            // An error interrupts at once, and attention when the program comes to wait.
            if self.unmasked() & !ATTENTION != 0 || self.unmasked() != 0 && self.is_at_wait(bus) {
                bus.store(self.interrupt_cell(), self.registers());
                (self.location, self.is_interrupted, self.direction) = (self.interrupt_cell() + 1, true, None);
            }
            self.obey(adapter, bus)?;
        }
        if let Some((count, disconnects)) = self.copying {
            self.due = Some(now + command_time(self.copy(count, disconnects, adapter, bus, output)));
        }
        Ok(())
    }

    fn is_at_wait(&self, bus: &Bus<'_>) -> bool {
        matches!(code(bus.memory.fetch(self.location)), 0o00 | 0o02 | 0o16)
    }

    fn obey(&mut self, adapter: &mut dyn Adapter, bus: &mut Bus<'_>) -> Result<(), Ending> {
        let (here, command) = (self.location, bus.memory.fetch(self.location));
        let (address, count) = (Command::address_in(command, bus), word::decrement(command));
        (self.location, self.address) = (after(here), address);
        match code(command) {
            // WTR and TWT
            code @ (0o00 | 0o02 | 0o16) => (self.location, self.due, self.wants_trap) = (here, None, code == 0o16),
            // XMT
            0o01 | 0o03 => {
                for _ in 0..count {
                    bus.observer.separate();
                    let word = bus.memory.read(self.location, bus.observer);
                    bus.memory.write(self.address, word, bus.observer);
                    (self.location, self.address) = (after(self.location), after(self.address));
                }
            }
            // TCH
            0o04 | 0o06 => self.location = address,
            // LIPT and LIP
            0o05 | 0o07 => self.leave_interrupt(address),
            0o31 => self.leave_interrupt(bus.memory.fetch(self.interrupt_cell()) as Address & (CORE_B | ADDRESS)),
            // CTL, CTLR and CTLW
            code @ 0o10..=0o12 => {
                self.direction = [None, Some(Direction::Read), Some(Direction::Write)][usize::from(code - 0o10)];
                let order = [address, after(address)].map(|place| bus.memory.fetch(place));
                self.conditions |= adapter.control(order, self.direction);
            }
            // SNS
            0o13 => (self.direction, self.sensed) = (Some(Direction::Sense), 0),
            // LAR and SAR
            0o14 => self.assembly = bus.memory.fetch(address),
            0o15 => bus.store(address, self.assembly),
            // CPYP and CPYD
            0o20 | 0o22 => self.copying = Some((count, false)),
            0o24 | 0o26 => self.copying = Some((count, true)),
            // TCM
            0o25 | 0o27 => {
                let (mask, tested) = (count as u8 & 0o77, self.tested(count >> 12));
                if mask == if count & ONLY_ONES != 0 { tested & mask } else { tested } {
                    self.location = address;
                }
            }
            // TDC and LCC
            0o32 if self.counter == 0 => {}
            0o32 => (self.counter, self.location) = (self.counter - 1, address),
            0o33 => self.counter = address as u8 & 0o77,
            // SMS
            0o34 => self.mode = address as u8 & 0o177,
            // ICC
            0o35 | 0o37 => match count >> 12 {
                0 => self.assembly = self.assembly & !0o177 | Word::from(self.mode),
                7 => {}
                place => {
                    let shift = 6 * (6 - place);
                    self.assembly = self.assembly & !(0o77 << shift) | Word::from(self.counter) << shift;
                }
            },
            _ => {
                (self.location, self.due) = (here, None);
                let channel = char::from(b'A' + self.number as u8);
                let message = format!("the word {command:012o} at {here:05o} is not a command of channel {channel}");
                return Err(Ending::Failed(message));
            }
        }
        Ok(())
    }

    /// What TCM looks at: the conditions, or a character of the assembly register.
    fn tested(&self, place: Address) -> u8 {
        match place {
            0 => self.conditions,
            1..=6 => (self.assembly >> (6 * (6 - place))) as u8 & 0o77,
            _ => 0,
        }
    }

    fn leave_interrupt(&mut self, location: Address) {
        (self.location, self.conditions, self.is_interrupted) = (location, 0, false);
    }

    /// Copies as many words as can be, and returns how many.
    fn copy(
        &mut self,
        count: Address,
        disconnects: bool,
        adapter: &mut dyn Adapter,
        bus: &mut Bus<'_>,
        output: &mut Vec<Output>,
    ) -> Address {
        self.copying = None;
        let Some(direction) = self.direction else {
            self.conditions |= SEQUENCE_CHECK;
            return 0;
        };
        let mut moved = 0;
        while moved < count {
            bus.observer.separate();
            match if direction == Direction::Sense {
                self.sense(adapter, bus)
            } else {
                adapter.copy(self.address, bus, output)
            } {
                Copied::Word => (moved, self.address) = (moved + 1, after(self.address)),
                Copied::Stalled => {
                    self.copying = Some((count - moved, disconnects));
                    return moved;
                }
                Copied::End => break,
                Copied::UnusualEnd => {
                    self.conditions |= UNUSUAL_END;
                    break;
                }
            }
        }
        bus.observer.separate();
        if disconnects && self.direction.take() != Some(Direction::Sense) {
            self.conditions |= adapter.disconnect(output);
        }
        moved
    }

    fn sense(&mut self, adapter: &dyn Adapter, bus: &mut Bus<'_>) -> Copied {
        let Some(&word) = adapter.sense().get(self.sensed) else { return Copied::End };
        bus.store(self.address, word);
        self.sensed += 1;
        Copied::Word
    }
}

/// A command's bits S to 3 and its bit 19. Bit 3 may also be part of a count.
fn code(command: Word) -> u8 {
    ((command >> 32) << 1 | command >> 16 & 1) as u8
}
