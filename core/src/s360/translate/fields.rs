//! The SS instructions. Short moves and comparisons are written out in the trace. For the others it checks the fields, and
//! calls the interpreter's own code for the operation.

use std::iter::successors;

use retrace_jit::{Guest, Routine, Value};

use super::{CONDITION, THREE, Translation, WORD, connect};
use crate::Unobserved;
use crate::s360::ADDRESS_MASK;
use crate::s360::cpu::Cpu;
use crate::s360::execute::Execution;
use crate::s360::instruction::Instruction;
use crate::s360::memory::{Area, Memory};
use crate::s360::opcodes::code::*;
use crate::s360::psw::Psw;

/// The longest field whose move or comparison is written out.
const SHORT_FIELD: u32 = 32;
const LONGEST_FIELD: usize = 256;
const LONGEST_NUMBER: usize = 16;

/// The bits that [`operate`] is given above the instruction's first halfword. The program mask follows them.
const HOSTED: u64 = 1 << 16;
const ASCII: u64 = 1 << 17;
const MASK_SHIFT: u32 = 18;
/// What it returns after an exception.
const FAILED: u64 = u64::MAX;

impl<'t> Translation<'t, '_> {
    /// `None` for an instruction that is not one of these.
    pub(super) fn fields(&self) -> Option<()> {
        let (code, length) = (self.instruction.code(), u32::from(self.instruction.immediate()) + 1);
        if !matches!(code, MVC | CLC | NC | OC | XC) || length > SHORT_FIELD {
            return self.call(self.instruction, self.constant(0_u32));
        }
        self.short_fields(code, length);
        Some(())
    }

    /// EXECUTE, whose subject is nearly always an SS instruction that lacks its length.
    pub(super) fn execute(&self, r1: usize, index: usize) -> Option<()> {
        let (trace, cpu, bytes) = (self.builder.trace, &self.machine.cpu, self.machine.storage.bytes());
        let at = cpu.address(self.instruction.first(), index);
        let subject = Instruction::ordinary(bytes, at).filter(|_| at.is_multiple_of(2))?;
        let addresses = at..at + subject.length();
        trace.decline_if(!(self.sum(self.instruction.first(), index) & u64::from(ADDRESS_MASK)).is(u64::from(at)));
        trace.begin(addresses.clone());
        trace.expect_code(at, &bytes[at as usize..addresses.end as usize], u64::MAX);
        self.call(subject, if r1 == 0 { self.constant(0_u32) } else { self.get(r1) & 0xFF })
    }

    /// Calls for an instruction whose second byte has `bits` added. Unless those are known, the fields that are checked
    /// are the longest that there can be.
    fn call(&self, instruction: Instruction, bits: Value<'t>) -> Option<()> {
        let (trace, cpu, code) = (self.builder.trace, &self.machine.cpu, instruction.code());
        let longest = instruction.modified(bits.known().map_or(u8::MAX, |bits| bits as u8));
        let length = u32::from(longest.immediate()) + 1;
        let routine = routine(code)?;
        let lengths = match code {
            TR | TRT => [length, LONGEST_FIELD as u32],
            MVO | PACK | UNPK | ZAP | CP | AP | SP | MP | DP => [longest.r1(), longest.r2()].map(|l| l as u32 + 1),
            _ => [length, length],
        };
        let [first, second] = [instruction.first(), instruction.second()].map(|field| self.sum(field, 0));
        self.place(first, 1, lengths[0], !matches!(code, MVC | PACK | UNPK | ZAP), !matches!(code, CLC | TRT | CP));
        self.place(second, 1, lengths[1], true, false);

        let constants = u64::from(instruction.immediate()) << 8
            | (u64::from(cpu.hosted) * HOSTED)
            | (u64::from(cpu.psw.ascii) * ASCII)
            | u64::from(cpu.psw.program_mask) << MASK_SHIFT;
        let sets_registers = matches!(code, TRT | EDMK);
        let registers =
            if sets_registers { self.get(1) << 32 | (self.get(2) & 0xFF) << 24 } else { self.constant(0_u32) };
        let [first, second] = [first, second].map(|sum| sum & u64::from(ADDRESS_MASK));
        let result = trace.call(routine, [registers | bits << 8 | constants, first, second]);
        trace.decline_if(result.is(FAILED));
        if sets_registers {
            self.set(1, result.signed_shift(32));
            self.set(2, self.get(2) & !0xFF | (result & WORD) >> 24);
        }
        if !matches!(code, MVN | MVC | MVZ | TR | MVO | PACK | UNPK | MP | DP) {
            let code = result & 3;
            self.set(CONDITION, code.is_below(2).select(-code, code.is(2).select(1, THREE)));
        }
        Some(())
    }

    /// MVC, CLC and the connectives, several bytes at a time.
    fn short_fields(&self, code: u8, length: u32) {
        let (trace, stores) = (self.builder.trace, code != CLC);
        let [to, from] = [self.instruction.first(), self.instruction.second()].map(|field| self.sum(field, 0));
        let (first, second) =
            (self.place(to, 1, length, code != MVC, stores), self.place(from, 1, length, true, false));
        // The difference of two wider numbers would not fit.
        let width = |offset: u32| 1 << (length - offset).min(if stores { 8 } else { 4 }).ilog2();
        let offsets = successors(Some(0), |&offset| Some(offset + width(offset)).filter(|&next| next < length));
        let load = |place, offset| trace.load(place, offset, width(offset));
        if !stores {
            let differences = offsets.map(|offset| load(first, offset) - load(second, offset));
            let earliest = differences.reduce(|earlier, later| earlier.is(0).select(later, earlier));
            return earliest.into_iter().for_each(|difference| self.set(CONDITION, difference));
        }
        // A target that starts inside the source repeats the bytes before it.
        trace.decline_if(((to - from - 1) & u64::from(ADDRESS_MASK)).is_below(u64::from(length - 1)));
        let mut all = self.constant(0_u32);
        for offset in offsets {
            let bits = if code == MVC {
                load(second, offset)
            } else {
                connect(code, load(first, offset), load(second, offset))
            };
            trace.store(first, offset, width(offset), bits);
            all = if code == MVC { all } else { all | bits };
        }
        trace.mark(first, false);
        if code != MVC {
            self.set(CONDITION, all.is(0).select(0, u64::MAX));
        }
    }
}

/// The copy of [`operate`] that is compiled for an operation code.
fn routine(code: u8) -> Option<Routine> {
    macro_rules! among {
        ($($code:ident)*) => {
            match code {
                $($code => Some(operate::<$code>),)*
                _ => None,
            }
        };
    }
    among!(MVN MVC MVZ NC CLC OC XC TR TRT ED EDMK MVO PACK UNPK ZAP CP AP SP MP DP)
}

/// Performs an SS instruction on fields whose keys and traps have been checked. The `request` has the instruction's
/// second byte and the modes, and above them the last byte of register 2 and all of register 1. The result has those
/// registers in the same places, and the condition code. After an exception, storage is as it was.
extern "C" fn operate<const CODE: u8>(guest: &mut Guest<'_>, request: u64, first: u64, second: u64) -> u64 {
    let psw = Psw { ascii: request & ASCII != 0, program_mask: (request >> MASK_SHIFT) as u8 & 15, ..Psw::default() };
    let mut cpu = Cpu { psw, hosted: request & HOSTED != 0, ..Cpu::default() };
    (cpu.general[1], cpu.general[2]) = ((request >> 32) as u32, (request as u32) >> 24);
    let instruction = Instruction::from_halfword(request as u16 & 0xFF00 | u16::from(CODE));
    let [first, second] =
        [first, second].map(|address| Area { address: address as u32, length: u32::from(instruction.immediate()) + 1 });
    let memory = Memory { bytes: guest.bytes, marks: guest.marks, observer: &mut Unobserved };
    let mut execution = Execution::new(&mut cpu, memory);
    let operate = |execution: &mut Execution<'_, _>| execution.execute_on_fields(instruction, first, second).is_ok();
    // Only these can meet an exception after they have stored.
    let is_done = match CODE {
        ZAP | AP | SP => {
            or_undo::<LONGEST_NUMBER>(&mut execution, Area { length: instruction.r1() as u32 + 1, ..first }, operate)
        }
        ED | EDMK => or_undo::<LONGEST_FIELD>(&mut execution, first, operate),
        _ => operate(&mut execution),
    };
    let registers = u64::from(cpu.general[1]) << 32 | u64::from(cpu.general[2]) << 24;
    if is_done { registers | u64::from(cpu.psw.condition_code) } else { FAILED }
}

/// Puts back a field of at most `N` bytes, if an operation fails.
#[inline(always)]
fn or_undo<const N: usize>(
    execution: &mut Execution<'_, Unobserved>,
    field: Area,
    operate: impl FnOnce(&mut Execution<'_, Unobserved>) -> bool,
) -> bool {
    let Some(&saved) = execution.memory.bytes[field.address as usize..].first_chunk::<N>() else { return false };
    let is_done = operate(execution);
    if !is_done {
        execution.memory.bytes[field.range()].copy_from_slice(&saved[..field.length as usize]);
    }
    is_done
}
