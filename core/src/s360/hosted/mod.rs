//! What a hosted program finds in place of an operating system: the monitor's portable entry, and the supervisor
//! calls of OS/360 that small programs use.

mod assist;
mod datasets;
mod display;
mod explain;
mod heap;
mod named;
mod personal;
mod records;
mod stack;

pub(super) use explain::{exception_name, explain};

pub use records::{holds_records, records_unit};

use std::ops::Range;

use super::execute::{Break, Checked, Execution};
use super::interrupt::ProgramCheck;
use super::{ADDRESS_MASK, Dialect};
use crate::codes::ebcdic;
use crate::monitor::{GuestMemory, Monitor, Served};
use crate::{Address, Correction, MachineKind, Request, Revision, STANDARD_OUTPUT, State, StateError, StateReader};
use heap::Heap;

const EXIT: u8 = 3;
const GETMAIN_OR_FREEMAIN: u8 = 10;
const TIME: u8 = 11;
const ABEND: u8 = 13;
const OPEN: u8 = 19;
const CLOSE: u8 = 20;
const WTO: u8 = 35;
const SNAP: u8 = 51;
const CTD: u8 = 170;
const PORTABLE_ENTRY: u8 = 240;
/// OS/360 reaches its access methods by a branch, and not by a supervisor call.
const GET: u8 = 241;
const PUT: u8 = 242;
/// What the macros BAKR and PR call.
const STACK: u8 = 243;
const UNSTACK: u8 = 244;

/// The monitor's own cells, in the storage that a program may not change: the files that XGET and XPUT have open,
/// whether XREAD has reported the end of the cards, and the address of BAKR's latest entry.
const NAMED_FILES: Range<Address> = 0x100..0x1F0;
const CARDS_ENDED: Address = 0x1F9;
const LINKAGE_STACK: Address = 0x1FC;

/// A return code has twelve bits. Anything larger in register 15 was merely left there, as the entry address often is.
const LARGEST_RETURN_CODE: u32 = 4095;
/// The length and the flags that stand before the text of a WTO.
const WTO_HEADER: u16 = 4;
/// TIME's timer units, of 26.04 microseconds.
const TIMER_UNITS_A_HUNDREDTH: u32 = 384;

impl From<Request> for Break {
    fn from(request: Request) -> Self {
        Self::Monitor(Served::Request(request))
    }
}

#[derive(Debug)]
pub(super) struct Host {
    pub monitor: Monitor,
    heap: Heap,
    /// How many XDUMPs there have been; each is headed by its number.
    dumps: u32,
}

impl Host {
    pub fn new(storage: Address, revision: Revision) -> Self {
        Self { monitor: Monitor::new(revision), heap: Heap::new(storage), dumps: 0 }
    }

    pub fn supervisor_call(&mut self, execution: &mut Execution<'_>, number: u8, clock: u64) -> Result<(), Break> {
        match number {
            PORTABLE_ENTRY => self.portable_entry(execution, clock),
            EXIT => match execution.register(15) {
                code @ 1..=LARGEST_RETURN_CODE => self.fail(format!("the program ended with return code {code}")),
                _ => Err(Break::Monitor(Served::Ended(self.monitor.exit(0)))),
            },
            GETMAIN_OR_FREEMAIN => self.manage_storage(execution),
            TIME => self.time(execution, clock),
            ABEND => {
                let code = execution.register(1);
                let name = match (code >> 12) & 0xFFF {
                    0 => format!("U{:04}", code & 0xFFF),
                    system => format!("S{system:03X}"),
                };
                self.fail(format!("the program ended itself with ABEND {name}"))
            }
            OPEN => self.open(execution),
            CLOSE => self.close(execution),
            GET => self.get(execution),
            PUT => self.put(execution),
            STACK => self.stack_registers(execution),
            UNSTACK => self.unstack_registers(execution),
            WTO => Ok(self.write_to_operator(execution)?),
            SNAP if self.monitor.revision.has(Correction::LaterInstructions) => Ok(self.snap(execution)?),
            CTD if execution.cpu.has_all_floating(execution.memory.bytes) => self.convert_to_display(execution),
            _ if execution.follows(Dialect::Pc370) && self.personal_call(execution, number, clock)? => Ok(()),
            _ => self.fail(format!(
                "SVC {number} asks for a service of the operating system that the monitor lacks; it has EXIT (3), \
                 GETMAIN and FREEMAIN (10), TIME (11), ABEND (13), OPEN (19), CLOSE (20), WTO (35) and SNAP (51)"
            )),
        }
    }

    fn fail<T>(&mut self, message: String) -> Result<T, Break> {
        Err(Break::Monitor(Served::Ended(self.monitor.fail(message))))
    }

    fn portable_entry(&mut self, execution: &mut Execution<'_>, clock: u64) -> Result<(), Break> {
        let block = execution.cpu.general[1] & ADDRESS_MASK;
        if !block.is_multiple_of(4) {
            return self.fail(format!("the block for SVC 240, at {block:06X}, is not on a fullword boundary"));
        }
        let memory = &mut execution.memory;
        let mut storage = GuestMemory {
            kind: MachineKind::S360,
            bytes: memory.bytes,
            marks: memory.marks,
            observer: memory.observer,
        };
        Err(Break::Monitor(self.monitor.call(&mut storage, block / 4, clock)))
    }

    /// The register forms: the length is in register 0, and register 1 is negative to get or an address to free.
    fn manage_storage(&mut self, execution: &mut Execution<'_>) -> Result<(), Break> {
        let (length, request) = (execution.register(0) & ADDRESS_MASK, execution.register(1));
        if (request as i32) < 0 {
            let Some(address) = self.heap.get(length) else {
                return self.fail(format!("ABEND S80A: GETMAIN asks for {length} bytes, and so many are not free"));
            };
            execution.set_register(1, address);
        } else if self.heap.free(request & ADDRESS_MASK, length).is_none() {
            return self.fail(format!(
                "ABEND SA0A: FREEMAIN gives back {length} bytes at {request:06X}, which the program does not hold"
            ));
        }
        execution.set_register(15, 0);
        Ok(())
    }

    /// Register 1 chooses timer units, hundredths or `HHMMSSth` for register 0, and gets the date as `0CYYDDDF`.
    fn time(&mut self, execution: &mut Execution<'_>, clock: u64) -> Result<(), Break> {
        let now = self.monitor.time_of_day(clock)?;
        let digits = |number: u32| (0..8).fold(0, |all, place| all | (number / 10u32.pow(place) % 10) << (4 * place));
        let time = match execution.register(1) & 15 {
            0 => now.hundredths * TIMER_UNITS_A_HUNDREDTH,
            1 => now.hundredths,
            _ => digits(now.time().iter().fold(0, |all, part| all * 100 + part) * 100 + now.hundredths % 100),
        };
        let date = digits((now.year - 1900) % 1000 * 1000 + now.day_of_year) << 4 | 0xF;
        execution.memory.observer.input();
        execution.set_register(0, time);
        execution.set_register(1, date);
        Ok(())
    }

    fn write_to_operator(&mut self, execution: &mut Execution<'_>) -> Checked {
        let list = execution.cpu.general[1] & ADDRESS_MASK;
        let mut length = [0; 2];
        execution.fetch_field(list, &mut length)?;
        let length = u16::from_be_bytes(length).checked_sub(WTO_HEADER).ok_or(ProgramCheck::Specification)?;
        let mut text = vec![0; length.into()];
        execution.fetch_field((list + Address::from(WTO_HEADER)) & ADDRESS_MASK, &mut text)?;
        self.monitor.print(STANDARD_OUTPUT, &ebcdic::printed_line(&text));
        execution.set_register(15, 0);
        Ok(())
    }

    pub fn save(&self, state: &mut State) {
        self.monitor.save(state);
        self.heap.save(state);
        state.put(self.dumps);
    }

    pub fn restore(reader: &mut StateReader<'_>, storage: Address) -> Result<Self, StateError> {
        Ok(Self { monitor: Monitor::restore(reader)?, heap: Heap::restore(reader, storage)?, dumps: reader.get()? })
    }
}
