//! Finding how long a compiled routine has left its locals in their registers, without tracing the calls that it made.
//!
//! Every call saves and restores those registers, so a trace sees them written all the time. Only the routine's own
//! instructions can really change them, and those can be trapped.

use std::ops::Range;

use retrace_core::{Address, Observer, Step, Trap, Traps};
use retrace_snapshot::Watcher;
use retrace_toolchain::debug::{Home, Routine};
use rustc_hash::FxHashMap;

use super::Windows;
use crate::moment::arm;
use crate::{Moment, Result, Session};

/// A bit for each register, by its place in the machine's list.
type Registers = u64;

/// The registers that each instruction has been seen to write.
#[derive(Default)]
pub(crate) struct RegisterWrites(FxHashMap<Address, Registers>);

/// What one instruction writes.
struct Written<'a> {
    traps: &'a mut Traps,
    accumulators: Address,
    registers: Registers,
}

impl Observer for Written<'_> {
    fn write(&mut self, address: Address, length: Address, bytes: &[u8]) {
        self.traps.write(address, length, bytes);
        if address < self.accumulators {
            self.write_register(address as usize);
        }
    }

    fn write_register(&mut self, index: usize) {
        self.registers |= bit(index);
    }
}

fn bit(index: usize) -> Registers {
    Registers::unbounded_shl(1, index as u32)
}

/// The registers that hold locals of the innermost call, and that its callees preserve as it does for its own caller.
fn preserved(moment: &Moment) -> Registers {
    let call = moment.innermost();
    let saved = moment.symbols.frame_rule(call.within).into_iter().flat_map(|rule| &rule.caller_registers);
    let homes = moment.locals(&call).map(|local| if let Home::Register(index) = local.home { bit(index) } else { 0 });
    homes.fold(0, |all, home| all | home) & saved.fold(0, |all, &(index, _)| all | bit(index))
}

struct Search<'a> {
    known: &'a mut FxHashMap<Address, Registers>,
    routine: &'a Routine,
    registers: Registers,
    cells: Vec<Range<Address>>,
    /// The routine's prologue, and those of its other addresses that are not known to leave the registers alone.
    suspects: Vec<Address>,
    traps: Traps,
}

impl RegisterWrites {
    /// An earlier step from which some registers and addresses are not changed until `end`, and at which the same call
    /// is running. That is `end` itself unless the registers hold locals of the call. The machine is left anywhere.
    pub async fn unchanged_from(
        &mut self,
        session: &mut Session,
        registers: impl Iterator<Item = usize>,
        addresses: impl Iterator<Item = Address>,
        end: Step,
    ) -> Result<Step> {
        let moment = &mut *session.moment;
        let (low, addresses): (Vec<_>, Vec<_>) = addresses.partition(|&address| address < moment.accumulators());
        let registers = registers.chain(low.into_iter().map(|it| it as usize)).fold(0, |all, index| all | bit(index));
        if registers == 0 || !moment.symbols.has_frame_rules() {
            return Ok(end);
        }
        moment.seek(end)?;
        let (symbols, call) = (moment.symbols.clone(), moment.innermost());
        let routine = symbols.routine(call.pc).filter(|it| call.pc >= it.body && registers & !preserved(moment) == 0);
        let Some(routine) = routine else { return Ok(end) };

        let is_suspect = |at: &Address| *at < routine.body || self.0.get(at).is_none_or(|it| it & registers != 0);
        let suspects: Vec<_> =
            (routine.start..routine.end.min(moment.timeline.setup().memory)).filter(is_suspect).collect();
        let cells: Vec<_> = addresses.into_iter().map(|address| address..address + 1).collect();
        let mut traps = moment.traps_at(&suspects);
        cells.iter().for_each(|cells| traps.arm(Trap::Write, cells.clone()));
        let mut search = Search { known: &mut self.0, routine, registers, cells, suspects, traps };
        let found = search.run(session, call.frame, end).await;
        session.moment.return_traps(search.traps);
        found
    }
}

impl Search<'_> {
    async fn run(&mut self, session: &mut Session, frame: i64, end: Step) -> Result<Step> {
        let (mut windows, mut changed) = (Windows::new(0..end), None);
        while changed.is_none()
            && let Some(window) = windows.next(session.timeline())
        {
            session.yield_if_due().await?;
            let edit = session.timeline().edit_at(window.start).map(|_| window.start);
            changed = self.last_change(&mut session.moment, window)?.or(edit);
        }
        // A callee may have been running then, with the registers put away in its frame.
        let body = self.routine.body..self.routine.end;
        [Trap::Execute, Trap::Write].into_iter().for_each(|trap| self.traps.disarm(trap));
        self.traps.arm(Trap::Execute, body.clone());
        session.moment.seek(changed.unwrap_or(0))?;
        let is_running = |moment: &Moment| body.contains(&moment.machine().pc()) && moment.innermost().frame == frame;
        while session.step() < end && !is_running(&session.moment) {
            session.yield_if_due().await?;
            session.moment.advance(end, Watcher::Traps(&mut self.traps))?;
        }
        Ok(session.step())
    }

    /// The step after the last instruction in a window that may have changed anything.
    fn last_change(&mut self, moment: &mut Moment, window: Range<Step>) -> Result<Option<Step>> {
        let interval = moment.timeline.interval(window.start);
        if !moment.may_have_run(&self.suspects, &window) && !moment.may_write(interval, &self.cells)? {
            return Ok(None);
        }
        let mut last = None;
        moment.seek(window.start)?;
        while moment.step() < window.end {
            let (step, pc) = (moment.step(), moment.machine().pc());
            let is_suspect = self.traps.is_armed(Trap::Execute, pc);
            if is_suspect && pc >= self.routine.body && !self.known.contains_key(&pc) {
                last = self.learn(moment)?.then_some(step + 1).or(last);
            } else {
                last = is_suspect.then_some(step + 1).or(last);
                moment.advance(window.end, Watcher::Traps(&mut self.traps))?;
            }
            last = self.traps.take(Trap::Write).then(|| moment.step()).or(last);
        }
        Ok(last)
    }

    /// Runs one instruction, and says whether it wrote any of the registers. If not, it is no longer trapped.
    fn learn(&mut self, moment: &mut Moment) -> Result<bool> {
        let pc = moment.machine().pc();
        let mut written = Written { traps: &mut self.traps, accumulators: moment.accumulators(), registers: 0 };
        moment.advance(moment.step() + 1, Watcher::Observer(&mut written))?;
        self.known.insert(pc, written.registers);
        let has_written = written.registers & self.registers != 0;
        if !has_written {
            self.suspects.retain(|&address| address != pc);
            self.traps.disarm(Trap::Execute);
            arm(&mut self.traps, &self.suspects);
        }
        Ok(has_written)
    }
}
