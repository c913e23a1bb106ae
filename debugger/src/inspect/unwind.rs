//! Finding the frames of compiled code, by the rules in its debug information.

use std::ops::Range;

use retrace_core::i7094::entries::MONITOR_AREA;
use retrace_core::{Address, Machine, MachineKind, Word};
use retrace_toolchain::debug::{DebugInfo, Formula, FrameRule, Home, Line, Local};

use crate::Moment;
use crate::symbols::Symbols;

/// A compiled routine may return this many words past its call.
const WORDS_SKIPPED: Address = 4;

/// One call of a compiled routine.
#[derive(Clone, Debug)]
pub(crate) struct Activation {
    /// The address of its next instruction.
    pub pc: Address,
    /// An address in the instruction that it is at: for a caller, the call.
    pub within: Address,
    /// The address of its frame, which is greater than its caller's; 0 if it has none.
    pub frame: i64,
    /// Where its registers differ from the machine's, the latest last.
    registers: Vec<(usize, u64)>,
}

impl Activation {
    pub fn register(&self, machine: &dyn Machine, index: usize) -> u64 {
        let saved = self.registers.iter().rfind(|(known, _)| *known == index);
        saved.map_or_else(|| machine.register(index), |&(_, value)| value)
    }

    fn work_out(&self, machine: &dyn Machine, formula: &Formula) -> Option<u64> {
        Some(match formula {
            Formula::Register(index) => self.register(machine, *index),
            Formula::Word(address) => machine.storage().word(self.work_out(machine, address)?.try_into().ok()?)?,
            Formula::Linear { value, times, plus } => {
                self.work_out(machine, value)?.wrapping_mul(*times as u64).wrapping_add(*plus as u64)
            }
            Formula::Field { value, shift, bits } => {
                self.work_out(machine, value)?.checked_shr(*shift)? & !u64::MAX.checked_shl(*bits).unwrap_or(0)
            }
        })
    }

    fn with_frame(mut self, machine: &dyn Machine, rule: Option<&FrameRule>) -> Self {
        self.frame = rule.and_then(|rule| self.work_out(machine, &rule.frame)).unwrap_or(0) as i64;
        self
    }

    /// The address of a local that lives in the frame.
    pub fn address(&self, local: &Local) -> Option<Address> {
        let Home::Frame(offset) = local.home else { return None };
        self.frame.wrapping_add(offset.into()).try_into().ok()
    }

    pub fn value(&self, machine: &dyn Machine, local: &Local) -> Option<Word> {
        match local.home {
            Home::Register(index) => Some(self.register(machine, index)),
            Home::Frame(_) => machine.storage().word(self.address(local)?),
        }
    }
}

impl Symbols {
    pub(crate) fn innermost(&self, machine: &dyn Machine) -> Activation {
        let pc = machine.pc();
        Activation { pc, within: pc, frame: 0, registers: Vec::new() }.with_frame(machine, self.frame_rule(pc))
    }

    fn caller(&self, machine: &dyn Machine, callee: &Activation) -> Option<Activation> {
        let rule = self.frame_rule(callee.within)?;
        let pc: Address = callee.work_out(machine, &rule.return_address)?.try_into().ok()?;
        let mut registers = callee.registers.clone();
        for (index, formula) in &rule.caller_registers {
            registers.retain(|(known, _)| known != index);
            registers.push((*index, callee.work_out(machine, formula)?));
        }
        let within = pc.checked_sub(1)?;
        let caller = Activation { pc, within, frame: 0, registers }.with_frame(machine, self.frame_rule(within));
        // Frames that do not shrink would never end.
        (caller.frame < callee.frame).then_some(caller)
    }

    /// As [`own_line`].
    pub(super) fn line_in_program(&self, machine: &dyn Machine) -> Option<Line> {
        let mut lines = self.activations(machine).filter_map(|call| self.line(call.within));
        lines.find(|row| !self.is_library(row.source)).copied()
    }

    fn activations(&self, machine: &dyn Machine) -> impl Iterator<Item = Activation> {
        let mut innermost = self.innermost(machine);
        // The 7094's monitor has addresses but no code. The library's entry has jumped there, and is still the frame.
        if machine.setup().kind == MachineKind::I7094
            && innermost.pc >= MONITOR_AREA
            && let Some(entry) = self.routine_named("BMONIT")
        {
            innermost =
                Activation { within: entry.start, ..innermost }.with_frame(machine, self.frame_rule(entry.start));
        }
        std::iter::successors(Some(innermost), |callee| self.caller(machine, callee))
    }
}

/// The line of the user's own code at which a machine stands, or from which it has called the library.
pub fn own_line(machine: &dyn Machine, debug: &DebugInfo) -> Option<Line> {
    Symbols::new(debug.clone()).line_in_program(machine)
}

impl Moment {
    pub(crate) fn innermost(&self) -> Activation {
        match self.has_spaces() {
            true => Activation { pc: self.pc(), within: self.pc(), frame: 0, registers: Vec::new() },
            false => self.symbols.innermost(self.machine()),
        }
    }

    /// Every call in progress, innermost first. The last may be start-up code, which has no frame.
    pub(crate) fn activations(&self) -> impl Iterator<Item = Activation> {
        let assembled = self.has_spaces().then(|| self.innermost());
        let compiled = assembled.is_none().then(|| self.symbols.activations(self.machine()));
        assembled.into_iter().chain(compiled.into_iter().flatten())
    }

    /// At most this many of the calls in progress that the user would recognise.
    pub(crate) fn unwind(&self, most: usize) -> Vec<Activation> {
        let is_own = |address| self.symbols.line(address).is_some_and(|row| !self.symbols.is_library(row.source));
        let shown = |(index, call): &(usize, Activation)| *index == 0 || call.frame != 0 || is_own(call.within);
        self.activations().enumerate().filter(shown).map(|(_, call)| call).take(most).collect()
    }

    /// Where a call that is waiting for another may go on.
    pub(crate) fn return_addresses(&self, call: &Activation) -> Range<Address> {
        call.pc..call.pc.saturating_add(WORDS_SKIPPED * self.kind().word_size())
    }

    /// The locals that are in scope in a call, with an inner one after any that it hides.
    pub(crate) fn locals(&self, call: &Activation) -> impl DoubleEndedIterator<Item = &Local> + use<'_> {
        let within = call.within;
        let locals = self.symbols.routine(within).into_iter().flat_map(|routine| &routine.locals);
        locals.filter(move |local| (local.start..local.end).contains(&within))
    }
}
