//! What surrounds a bare processor: channels and their units, the interval timer, and the operator.

mod channel;
mod devices;
mod operator;
mod status;
mod timer;
mod unit;
mod waiting;

use super::LATEST_TIME;
use super::cpu::Cpu;
use super::interrupt::{Class, interrupt};
use super::keys::Keys;
use super::memory::Memory;
use super::opcodes::code;
use super::psw::Psw;
use crate::{Address, Device, Ending, Output, Revision, State, StateError, StateReader};
use channel::{Bus, Operation};
use devices::{Attached, LAST_ADDRESS, MAX_RETRIES, Model};
use status::{BOTH_ENDS, CHANNEL_END, PROGRAM_CONTROLLED, UNIT_EXCEPTION};
use timer::Timer;
use unit::{Condition, Subchannel, Unit};

const STANDARD_UNITS: [u16; 9] = [0x00C, 0x00D, 0x00E, 0x01F, 0x180, 0x181, 0x182, 0x183, 0x184];
/// Its units work at the same time. Every other channel is a selector, which serves one at a time.
const MULTIPLEXOR: u16 = 0;

const EXTERNAL_MASK: u8 = 1;
/// The causes of an external interruption, as bits of its code.
const TIMER_SIGNAL: u8 = 0x80;
const KEY_SIGNAL: u8 = 0x40;
/// Where initial program loading leaves the address of its unit.
const LOAD_UNIT: Address = 2;

#[derive(Debug, Default)]
pub(super) struct Hardware {
    revision: Revision,
    /// In order of address, which is also their priority.
    units: Vec<Unit>,
    timer: Timer,
    /// External interruptions that are pending.
    signals: u8,
    /// The unit from which the program is being loaded.
    loading: Option<u16>,
    /// A line that no console has read yet, in EBCDIC.
    typed: Option<Vec<u8>>,
    input_ended: bool,
    /// When the program last started a unit.
    last_start: u64,
    /// The last address at which the program found no unit, and how many times running.
    absent: (u16, u32),
    output: Vec<Output>,
}

impl Hardware {
    pub fn new(revision: Revision) -> Self {
        let unit = |&address: &u16| Some(Unit::new(Attached::new(address, Model::customary(address)?, revision)));
        Self { revision, units: STANDARD_UNITS.iter().filter_map(unit).collect(), ..Self::default() }
    }

    fn place(&self, address: u16) -> Result<usize, usize> {
        self.units.binary_search_by_key(&address, |unit| unit.device.address)
    }

    /// START I/O, TEST I/O, HALT I/O or TEST CHANNEL. Returns the condition code.
    pub fn perform(&mut self, code: u8, operand: Address, memory: &mut Memory<'_>, keys: &Keys, clock: u64) -> u8 {
        let address = operand as u16 & LAST_ADDRESS;
        let on_channel = || self.units.iter().filter(|unit| unit.channel() == address >> 8);
        let selected = on_channel().find(|unit| unit.channel() != MULTIPLEXOR && unit.operation().is_some());
        let condition = match (code, selected.map(|unit| unit.device.address)) {
            (code::HIO, Some(working)) => self.address_unit(code, working, memory, keys, clock),
            (_, Some(_)) => Condition::Busy,
            (code::TCH, None) if on_channel().next().is_none() => Condition::NotOperational,
            (code::TCH, None) if on_channel().any(Unit::has_interruption) => Condition::CswStored,
            (code::TCH, None) => Condition::Available,
            (_, None) => self.address_unit(code, address, memory, keys, clock),
        };
        condition as u8
    }

    fn address_unit(&mut self, code: u8, address: u16, memory: &mut Memory<'_>, keys: &Keys, clock: u64) -> Condition {
        let earlier = std::mem::take(&mut self.absent);
        let Ok(place) = self.place(address) else {
            self.absent = (address, if earlier.0 == address { earlier.1 + 1 } else { 1 });
            return Condition::NotOperational;
        };
        let bus = &mut Bus { memory, keys, output: &mut self.output, typed: &mut self.typed, clock };
        match code {
            code::SIO => {
                self.last_start = clock;
                self.units[place].start(bus)
            }
            code::TIO => self.units[place].test(bus),
            _ => self.units[place].halt(bus),
        }
    }

    /// Does what has fallen due, and takes the interruptions that the PSW allows. Says so if that ends the run.
    pub fn end_step(&mut self, cpu: &mut Cpu, memory: &mut Memory<'_>, clock: u64) -> Option<Ending> {
        if self.timer.advance(memory, clock, self.loading.is_none()) {
            self.signals |= TIMER_SIGNAL;
        }
        let bus = &mut Bus { memory, keys: &cpu.keys, output: &mut self.output, typed: &mut self.typed, clock };
        self.units.iter_mut().for_each(|unit| unit.advance(bus));
        if let Some(address) = self.loading
            && let Err(cause) = self.continue_loading(address, cpu, memory, clock)
        {
            return Some(Ending::Failed(format!("initial program loading from {address:03X} failed: {cause}")));
        }
        while self.loading.is_none() && self.take_interruption(&mut cpu.psw, memory) {}
        if self.absent.1 >= MAX_RETRIES {
            let address = std::mem::take(&mut self.absent).0;
            return Some(Ending::Failed(format!("the program keeps trying unit {address:03X}, but there is none")));
        }
        self.conclude_if_stalled(&cpu.psw, memory.bytes)
    }

    fn interrupting_unit(&self, psw: &Psw) -> Option<usize> {
        self.units.iter().position(|unit| unit.has_interruption() && psw.system_mask & unit.mask() != 0)
    }

    fn is_signalled(&self, psw: &Psw) -> bool {
        self.signals != 0 && psw.system_mask & EXTERNAL_MASK != 0
    }

    fn take_interruption(&mut self, psw: &mut Psw, memory: &mut Memory<'_>) -> bool {
        let (class, code) = if self.is_signalled(psw) {
            (Class::External, std::mem::take(&mut self.signals).into())
        } else if let Some(place) = self.interrupting_unit(psw) {
            self.units[place].take_interruption().store(memory);
            (Class::InputOutput, self.units[place].device.address)
        } else {
            return false;
        };
        interrupt(psw, memory, class, code, 0);
        true
    }

    /// Starts the channel program that loads, or if it has ended, starts the processor from the PSW that it read.
    fn continue_loading(
        &mut self,
        address: u16,
        cpu: &mut Cpu,
        memory: &mut Memory<'_>,
        clock: u64,
    ) -> Result<(), String> {
        let place = self.place(address).or(Err("there is no such unit"))?;
        let unit = &mut self.units[place];
        let csw = match unit.subchannel {
            Subchannel::Working(_) => return Ok(()),
            Subchannel::Pending(_) => unit.take_interruption(),
            Subchannel::Available => {
                let bus = &mut Bus { memory, keys: &cpu.keys, output: &mut self.output, typed: &mut self.typed, clock };
                let started = Operation::load(&mut unit.device, bus);
                unit.subchannel = started.map_or_else(Subchannel::Pending, Subchannel::Working);
                return Ok(());
            }
        };
        self.loading = None;
        match (csw.unit, csw.channel & !PROGRAM_CONTROLLED) {
            (CHANNEL_END | BOTH_ENDS, 0) => {}
            (status, _) if status & UNIT_EXCEPTION != 0 => return Err("it met the end of the file".to_owned()),
            _ => return Err(format!("its channel program ended with the CSW {:016X}", csw.bits())),
        }
        memory.write_input(LOAD_UNIT, &address.to_be_bytes());
        cpu.psw = Psw::initial(memory.bytes);
        Ok(())
    }

    pub fn has_output(&self) -> bool {
        !self.output.is_empty()
    }

    pub fn take_output(&mut self) -> Vec<Output> {
        std::mem::take(&mut self.output)
    }

    pub fn devices(&self) -> Vec<Device> {
        self.units.iter().map(Unit::describe).collect()
    }

    pub fn save(&self, state: &mut State) {
        state.put_list(&self.units, Unit::save);
        self.timer.save(state);
        state.put(self.signals);
        state.put_option(self.loading, |address, state| state.put(address));
        state.put_option(self.typed.as_ref(), |line, state| state.put_bytes(line));
        state.put(self.input_ended);
        state.put(self.last_start);
        state.put(self.absent.0);
        state.put(self.absent.1);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let units: Vec<Unit> = reader.list(Unit::restore)?;
        if !units.is_sorted_by(|earlier, later| earlier.device.address < later.device.address) {
            return Err(StateError);
        }
        Ok(Self {
            revision: reader.revision,
            units,
            timer: Timer::restore(reader)?,
            signals: reader.get()?,
            loading: reader.option(StateReader::get)?,
            typed: reader.option(StateReader::bytes)?.map(Vec::from),
            input_ended: reader.flag()?,
            last_start: reader.at_most(LATEST_TIME)?,
            absent: (reader.get()?, reader.at_most(MAX_RETRIES.into())?),
            output: Vec::new(),
        })
    }
}
