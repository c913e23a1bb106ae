//! The server as gdbstub wants it: a trait for each group of packets.

use std::convert::Infallible;

use gdbstub::common::Signal;
use gdbstub::target::ext::base::BaseOps;
use gdbstub::target::ext::base::reverse_exec::{ReverseCont, ReverseContOps, ReverseStep, ReverseStepOps};
use gdbstub::target::ext::base::singlethread::{
    SingleThreadBase, SingleThreadRangeStepping, SingleThreadRangeSteppingOps, SingleThreadResume,
    SingleThreadResumeOps, SingleThreadSingleStep, SingleThreadSingleStepOps,
};
use gdbstub::target::ext::breakpoints::{
    Breakpoints, BreakpointsOps, HwWatchpoint, HwWatchpointOps, SwBreakpoint, SwBreakpointOps, WatchKind,
};
use gdbstub::target::ext::exec_file::ExecFileOps;
use gdbstub::target::ext::host_io::HostIoOps;
use gdbstub::target::ext::monitor_cmd::{ConsoleOutput, MonitorCmd, MonitorCmdOps};
use gdbstub::target::ext::target_description_xml_override::{
    TargetDescriptionXmlOverride, TargetDescriptionXmlOverrideOps,
};
use gdbstub::target::{TargetError, TargetResult};
use retrace_debugger::Direction::{self, Backward, Forward};

use crate::Server;
use crate::files::Files;
use crate::map::{self, Location};
use crate::motion::{Extent, Request};
use crate::points::Watch;

/// Far more than a user sets, and few enough that no client can fill the host's memory with them.
const MAX_BREAKPOINTS: usize = 100_000;
const MAX_WATCHPOINTS: usize = 1000;

/// The server, for the length of one connection.
pub(crate) struct Target<'a> {
    pub server: &'a mut Server,
    pub files: Files,
    /// The movement that GDB has asked for. It is made once gdbstub has finished with the packet.
    pub request: Option<Request>,
}

impl Target<'_> {
    fn ask(&mut self, direction: Direction, extent: Extent) -> Result<(), Infallible> {
        self.request = Some(Request { direction, extent });
        Ok(())
    }
}

/// Copies as much of the part that was asked for as there is, and as fits.
pub(crate) fn copy_part(whole: &[u8], offset: u64, length: usize, buffer: &mut [u8]) -> usize {
    let rest = usize::try_from(offset).ok().and_then(|offset| whole.get(offset..)).unwrap_or_default();
    let count = rest.len().min(length).min(buffer.len());
    buffer[..count].copy_from_slice(&rest[..count]);
    count
}

fn location<E>(address: u64) -> Result<Location, TargetError<E>> {
    address.try_into().map_err(|_| TargetError::NonFatal)
}

/// Any architecture. What its registers are is said at run time.
pub(crate) enum AnyArch {}

impl gdbstub::arch::Arch for AnyArch {
    type Usize = u64;
    type Registers = Registers;
    type BreakpointKind = usize;
    type RegId = ();
}

/// All the registers, as they are sent.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Registers(Vec<u8>);

impl gdbstub::arch::Registers for Registers {
    type ProgramCounter = u64;

    /// gdbstub asks only for the sake of tracepoints, which are not offered.
    fn pc(&self) -> u64 {
        0
    }

    fn gdb_serialize(&self, write: impl FnMut(Option<u8>)) {
        self.0.iter().copied().map(Some).for_each(write);
    }

    fn gdb_deserialize(&mut self, bytes: &[u8]) -> Result<(), ()> {
        self.0 = bytes.to_vec();
        Ok(())
    }
}

impl gdbstub::target::Target for Target<'_> {
    type Arch = AnyArch;
    type Error = Infallible;

    fn base_ops(&mut self) -> BaseOps<'_, AnyArch, Infallible> {
        BaseOps::SingleThread(self)
    }

    fn support_breakpoints(&mut self) -> Option<BreakpointsOps<'_, Self>> {
        Some(self)
    }

    fn support_monitor_cmd(&mut self) -> Option<MonitorCmdOps<'_, Self>> {
        Some(self)
    }

    fn support_target_description_xml_override(&mut self) -> Option<TargetDescriptionXmlOverrideOps<'_, Self>> {
        if self.server.has_xml { Some(self) } else { None }
    }

    fn support_exec_file(&mut self) -> Option<ExecFileOps<'_, Self>> {
        Some(self)
    }

    fn support_host_io(&mut self) -> Option<HostIoOps<'_, Self>> {
        Some(self)
    }
}

impl TargetDescriptionXmlOverride for Target<'_> {
    fn target_description_xml(&self, _: &[u8], at: u64, length: usize, buffer: &mut [u8]) -> TargetResult<usize, Self> {
        Ok(copy_part(self.server.architecture.describe(&self.server.register_slots).as_bytes(), at, length, buffer))
    }
}

impl SingleThreadBase for Target<'_> {
    fn read_registers(&mut self, registers: &mut Registers) -> TargetResult<(), Self> {
        if self.server.is_stale {
            self.server.show_session();
        }
        registers.0 = self.server.registers();
        Ok(())
    }

    fn write_registers(&mut self, registers: &Registers) -> TargetResult<(), Self> {
        self.server.write_registers(&registers.0).ok_or(TargetError::NonFatal)
    }

    fn read_addrs(&mut self, address: u64, buffer: &mut [u8]) -> TargetResult<usize, Self> {
        Some(self.server.read_for_gdb(location(address)?, buffer))
            .filter(|&count| count > 0)
            .ok_or(TargetError::NonFatal)
    }

    fn write_addrs(&mut self, address: u64, bytes: &[u8]) -> TargetResult<(), Self> {
        self.server.write(location(address)?, bytes).ok_or(TargetError::NonFatal)
    }

    fn support_resume(&mut self) -> Option<SingleThreadResumeOps<'_, Self>> {
        Some(self)
    }
}

impl SingleThreadResume for Target<'_> {
    fn resume(&mut self, _: Option<Signal>) -> Result<(), Infallible> {
        self.ask(Forward, Extent::Run)
    }

    fn support_single_step(&mut self) -> Option<SingleThreadSingleStepOps<'_, Self>> {
        Some(self)
    }

    fn support_range_step(&mut self) -> Option<SingleThreadRangeSteppingOps<'_, Self>> {
        Some(self)
    }

    fn support_reverse_step(&mut self) -> Option<ReverseStepOps<'_, (), Self>> {
        Some(self)
    }

    fn support_reverse_cont(&mut self) -> Option<ReverseContOps<'_, (), Self>> {
        Some(self)
    }
}

impl SingleThreadSingleStep for Target<'_> {
    fn step(&mut self, _: Option<Signal>) -> Result<(), Infallible> {
        self.ask(Forward, Extent::Instruction)
    }
}

impl SingleThreadRangeStepping for Target<'_> {
    fn resume_range_step(&mut self, _: u64, _: u64) -> Result<(), Infallible> {
        self.ask(Forward, Extent::Line)
    }
}

impl ReverseStep<()> for Target<'_> {
    fn reverse_step(&mut self, (): ()) -> Result<(), Infallible> {
        self.ask(Backward, Extent::Instruction)
    }
}

impl ReverseCont<()> for Target<'_> {
    fn reverse_cont(&mut self) -> Result<(), Infallible> {
        self.ask(Backward, Extent::Run)
    }
}

impl Breakpoints for Target<'_> {
    fn support_sw_breakpoint(&mut self) -> Option<SwBreakpointOps<'_, Self>> {
        Some(self)
    }

    fn support_hw_watchpoint(&mut self) -> Option<HwWatchpointOps<'_, Self>> {
        Some(self)
    }
}

impl SwBreakpoint for Target<'_> {
    fn add_sw_breakpoint(&mut self, address: u64, _: usize) -> TargetResult<bool, Self> {
        let (location, breaks) = (location(address)?, &mut self.server.points.breaks);
        if location == map::UNWIND_HOOK {
            self.server.points.has_unwind_hook = true;
            return Ok(true);
        }
        Ok((breaks.len() < MAX_BREAKPOINTS).then(|| breaks.insert(location)).is_some())
    }

    fn remove_sw_breakpoint(&mut self, address: u64, _: usize) -> TargetResult<bool, Self> {
        self.server.points.has_unwind_hook &= location(address)? != map::UNWIND_HOOK;
        self.server.points.breaks.remove(&location(address)?);
        Ok(true)
    }
}

impl HwWatchpoint for Target<'_> {
    fn add_hw_watchpoint(&mut self, address: u64, length: u64, kind: WatchKind) -> TargetResult<bool, Self> {
        let watch = Watch { location: location(address)?, length: location(length)?, kind };
        let is_possible = self.server.can_watch(watch) && self.server.points.watches.len() < MAX_WATCHPOINTS;
        self.server.points.watches.extend(is_possible.then_some(watch));
        Ok(is_possible)
    }

    fn remove_hw_watchpoint(&mut self, address: u64, length: u64, kind: WatchKind) -> TargetResult<bool, Self> {
        let watch = Watch { location: location(address)?, length: location(length)?, kind };
        self.server.points.watches.retain(|known| *known != watch);
        Ok(true)
    }
}

impl MonitorCmd for Target<'_> {
    fn handle_monitor_cmd(&mut self, command: &[u8], _: ConsoleOutput<'_>) -> Result<(), Infallible> {
        self.server.monitor(&String::from_utf8_lossy(command));
        Ok(())
    }
}
