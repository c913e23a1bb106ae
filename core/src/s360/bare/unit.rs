//! A device with its subchannel: how it answers the I/O instructions, and what it has to tell the processor.

use super::channel::{Bus, Operation};
use super::devices::Attached;
use super::status::{BUSY, Csw};
use crate::{Address, State, StateError, StateReader};

const CAW: Address = 72;

/// The condition code of an I/O instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Condition {
    Available,
    /// For TEST CHANNEL, that an interruption is pending.
    CswStored,
    Busy,
    NotOperational,
}

#[derive(Debug)]
pub(super) enum Subchannel {
    Available,
    Working(Operation),
    /// The operation has ended, and the program has yet to hear of it.
    Pending(Csw),
}

#[derive(Debug)]
pub(super) struct Unit {
    pub device: Attached,
    pub subchannel: Subchannel,
}

impl Unit {
    pub fn new(device: Attached) -> Self {
        Self { device, subchannel: Subchannel::Available }
    }

    pub fn channel(&self) -> u16 {
        self.device.address >> 8
    }

    /// The bit of the system mask that lets it interrupt. Channels from 6 up share one.
    pub fn mask(&self) -> u8 {
        0x80 >> self.channel().min(6)
    }

    pub fn operation(&self) -> Option<&Operation> {
        if let Subchannel::Working(operation) = &self.subchannel { Some(operation) } else { None }
    }

    pub fn start(&mut self, bus: &mut Bus<'_, '_>) -> Condition {
        let refusal = match self.subchannel {
            Subchannel::Working(_) | Subchannel::Pending(_) => return Condition::Busy,
            _ if self.device.status != 0 || self.device.moving.is_some() => {
                Csw::of_unit(BUSY | self.device.take_status())
            }
            Subchannel::Available => {
                let caw = bus.memory.get(CAW).map_or(0, u32::from_be_bytes);
                match Operation::start(caw, &mut self.device, bus) {
                    Ok(operation) => {
                        self.subchannel = Subchannel::Working(operation);
                        return Condition::Available;
                    }
                    Err(csw) => csw,
                }
            }
        };
        refusal.store_status(bus.memory);
        Condition::CswStored
    }

    pub fn test(&mut self, bus: &mut Bus<'_, '_>) -> Condition {
        let csw = match self.subchannel {
            Subchannel::Working(_) => return Condition::Busy,
            _ if self.has_interruption() => self.take_interruption(),
            _ => match self.device.test(bus.output) {
                0 => return Condition::Available,
                status => Csw::of_unit(status),
            },
        };
        csw.store(bus.memory);
        Condition::CswStored
    }

    pub fn halt(&mut self, bus: &mut Bus<'_, '_>) -> Condition {
        match &mut self.subchannel {
            Subchannel::Pending(_) => return Condition::Available,
            Subchannel::Working(operation) => {
                self.subchannel = Subchannel::Pending(operation.halt(&mut self.device, bus));
                if self.channel() != super::MULTIPLEXOR {
                    return Condition::Busy;
                }
            }
            Subchannel::Available => {}
        }
        Csw::default().store_status(bus.memory);
        Condition::CswStored
    }

    pub fn has_interruption(&self) -> bool {
        match &self.subchannel {
            Subchannel::Available => self.device.status != 0,
            Subchannel::Working(operation) => operation.wants_interruption(),
            Subchannel::Pending(_) => true,
        }
    }

    pub fn take_interruption(&mut self) -> Csw {
        match &mut self.subchannel {
            Subchannel::Available => Csw::of_unit(self.device.take_status()),
            Subchannel::Working(operation) => operation.take_interruption(),
            &mut Subchannel::Pending(csw) => {
                self.subchannel = Subchannel::Available;
                csw
            }
        }
    }

    /// When it next has something to do.
    pub fn due(&self) -> Option<u64> {
        self.operation().map(|operation| operation.due).or(self.device.moving.map(|(until, _)| until))
    }

    pub fn advance(&mut self, bus: &mut Bus<'_, '_>) {
        if self.due().is_none_or(|due| due > bus.clock) {
            return;
        }
        if let Some((_, status)) = self.device.moving.take() {
            self.device.status |= status;
        } else if let Subchannel::Working(operation) = &mut self.subchannel
            && let Err(csw) = operation.advance(&mut self.device, bus)
        {
            self.subchannel = Subchannel::Pending(csw);
        }
    }

    /// System reset.
    pub fn reset(&mut self) {
        self.subchannel = Subchannel::Available;
        self.device.reset();
    }

    /// What the operator would see.
    pub fn describe(&self) -> crate::Device {
        let activity = match &self.subchannel {
            Subchannel::Working(operation) if operation.awaits_line() => Some("waiting for a line"),
            _ if self.due().is_some() => Some("busy"),
            _ if self.has_interruption() => Some("interruption pending"),
            _ => None,
        };
        self.device.describe(activity)
    }

    pub fn save(&self, state: &mut State) {
        self.device.save(state);
        match &self.subchannel {
            Subchannel::Available => state.put(0u8),
            Subchannel::Working(operation) => {
                state.put(1u8);
                operation.save(state);
            }
            Subchannel::Pending(csw) => {
                state.put(2u8);
                csw.save(state);
            }
        }
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let device = Attached::restore(reader)?;
        let subchannel = match reader.at_most(2)? {
            0u8 => Subchannel::Available,
            1 => Subchannel::Working(Operation::restore(reader)?),
            _ => Subchannel::Pending(Csw::restore(reader)?),
        };
        Ok(Self { device, subchannel })
    }
}
