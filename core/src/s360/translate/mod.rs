//! The System/360's instructions as parts of a trace.
//!
//! A general register is held with its sign extended. The condition code is held as a number that is zero for 0, negative
//! for 1, positive for 2, and [`THREE`] for 3, so that most instructions can simply store their result there.

mod fields;

use retrace_jit::{Condition, Layout, Place, Value};

use super::instruction::{Designation, Instruction};
use super::opcodes::code::*;
use super::{ADDRESS_MASK, MONITOR_STORAGE, S360, System};
use crate::Address;
use crate::translator::{Builder, Exits, Native, Translatable, Translator};

const CONDITION: usize = 16;
const THREE: u64 = 1 << 40;
const WORD: u64 = u32::MAX as u64;
/// The table has the storage key of each block of this many bytes.
const BLOCK_BITS: u32 = 11;

impl Translatable for S360 {
    fn translator(&mut self) -> &mut Option<Box<Translator>> {
        &mut self.translator
    }

    fn layout(&self) -> Layout {
        Layout { size: self.storage.size(), has_bytes: true, table: (self.setup.memory >> BLOCK_BITS) as usize }
    }

    #[inline]
    fn has_output(&self) -> bool {
        match &self.system {
            System::Hosted(host) => host.monitor.has_output(),
            System::Bare(hardware) => hardware.has_output(),
        }
    }

    /// The modes are the code for digits, the key and the program mask.
    #[inline]
    fn position(&self) -> Option<(Address, u32, u64)> {
        let psw = &self.cpu.psw;
        let is_ordinary = self.ending.is_none() && !self.cpu.keys.restrict_fetching(psw.key);
        let modes = u32::from(psw.ascii) << 8 | u32::from(psw.key) << 4 | u32::from(psw.program_mask);
        is_ordinary.then(|| (psw.address, modes, self.quiet_steps()))
    }

    fn run_native(&mut self, mut native: Native<'_>) -> u64 {
        let (table, cpu) = (self.layout().table, &mut self.cpu);
        let registers = native.registers();
        registers.iter_mut().zip(cpu.general).for_each(|(held, value)| *held = value as i32 as u64);
        registers[CONDITION] = [0, u64::MAX, 1, THREE][usize::from(cpu.psw.condition_code) % 4];
        let (bytes, marks) = self.storage.parts_mut();
        let (address, _, steps) = native.run(bytes, marks, if cpu.psw.key == 0 { &[] } else { cpu.keys.locks(table) });
        let registers = native.registers();
        cpu.general.iter_mut().zip(*registers).for_each(|(value, held)| *value = held as u32);
        let condition = registers[CONDITION] as i64;
        cpu.psw.condition_code =
            u8::from(condition != 0) + u8::from(condition > 0) + u8::from(condition == THREE as i64);
        (cpu.psw.address, self.clock) = (address, self.clock + steps);
        steps
    }

    fn translate<'t>(&mut self, builder: Builder<'t>) -> Option<Exits<'t>> {
        let (at, bytes) = (self.cpu.psw.address, self.storage.bytes());
        let instruction = Instruction::ordinary(bytes, at).filter(|_| at.is_multiple_of(2))?;
        let next = at + instruction.length();
        builder.begin(at..next, &bytes[at as usize..next as usize], u64::MAX);
        Translation { builder, machine: self, instruction, next }.exits()
    }
}

/// One instruction that is being translated.
struct Translation<'t, 'm> {
    builder: Builder<'t>,
    machine: &'m S360,
    instruction: Instruction,
    next: Address,
}

impl<'t> Translation<'t, '_> {
    fn constant(&self, number: impl Into<u64>) -> Value<'t> {
        self.builder.trace.constant(number.into())
    }

    fn get(&self, register: usize) -> Value<'t> {
        self.builder.trace.get(register)
    }

    fn set(&self, register: usize, value: Value<'t>) {
        self.builder.trace.set(register, value);
    }

    /// An address before it is cut to 24 bits.
    fn sum(&self, designation: Designation, index: usize) -> Value<'t> {
        let term = |register| if register == 0 { self.constant(0_u32) } else { self.get(register) };
        term(designation.base) + term(index) + u64::from(designation.displacement)
    }

    /// An operand of `length` bytes on a boundary of `size`.
    fn place(&self, sum: Value<'t>, size: u32, length: u32, reads: bool, writes: bool) -> Place<'t> {
        let (trace, cpu) = (self.builder.trace, &self.machine.cpu);
        trace.decline_if(sum.has_any(u64::from(size - 1)));
        let address = sum & u64::from(ADDRESS_MASK + 1 - size);
        if writes && cpu.hosted {
            trace.decline_if(address.is_below(u64::from(MONITOR_STORAGE)));
        } else if writes && cpu.psw.key != 0 {
            let ends = [Some(address), (length > size).then(|| address + u64::from(length - 1))];
            for end in ends.into_iter().flatten() {
                trace.decline_if(!trace.look_up(end >> u64::from(BLOCK_BITS)).is(u64::from(cpu.psw.key)));
            }
        }
        trace.place(address, length, self.builder.trapped(reads, writes))
    }

    fn fetch(&self, index: usize, size: u32) -> Value<'t> {
        let place = self.place(self.sum(self.instruction.first(), index), size, size, true, false);
        self.builder.trace.load(place, 0, size)
    }

    fn store(&self, index: usize, size: u32, value: Value<'t>) {
        let place = self.place(self.sum(self.instruction.first(), index), size, size, false, true);
        self.builder.trace.store(place, 0, size, value);
        self.builder.trace.mark(place, true);
    }

    fn exits(&self) -> Option<Exits<'t>> {
        let (code, r1, r2) = (self.instruction.code(), self.instruction.r1(), self.instruction.r2());
        let immediate = u64::from(self.instruction.immediate());
        match code {
            BALR | BCTR | BCR | BAL | BCT | BC | BXH | BXLE => return Some(self.branch()),
            SR | XR if r1 == r2 => self.set_tested(r1, self.constant(0_u32)),
            LPR..=SLR if code != LNR => self.operate(code | 0x40, r1, self.get(r2))?,
            LNR => self.set_tested(r1, self.get(r2).is_less(0).select(self.get(r2), -self.get(r2))),
            N..=SL => self.operate(code, r1, self.fetch(r2, 4).extended(32))?,
            LH..=SH => self.operate(code | 0x10, r1, self.fetch(r2, 2).extended(16))?,
            MH => self.set(r1, (self.fetch(r2, 2).extended(16) * self.get(r1)).extended(32)),
            LA => self.set(r1, self.sum(self.instruction.first(), r2) & u64::from(ADDRESS_MASK)),
            IC => self.set(r1, self.fetch(r2, 1) | self.get(r1) & !0xFF),
            ST => self.store(r2, 4, self.get(r1)),
            STH => self.store(r2, 2, self.get(r1)),
            STC => self.store(r2, 1, self.get(r1)),
            SRL..=SLDA => self.shift(code, r1, self.sum(self.instruction.first(), 0) & 63)?,
            LM | STM => self.move_multiple(code == STM, r1, r2),
            MVI => self.store(0, 1, self.constant(immediate)),
            CLI => self.set(CONDITION, self.fetch(0, 1) - immediate),
            TM => {
                let selected = self.fetch(0, 1) & immediate;
                self.set(CONDITION, selected.is(immediate).select(if immediate == 0 { 0 } else { THREE }, -selected));
            }
            NI | OI | XI => {
                let place = self.place(self.sum(self.instruction.first(), 0), 1, 1, true, true);
                let bits = connect(code, self.builder.trace.load(place, 0, 1), self.constant(immediate));
                self.builder.trace.store(place, 0, 1, bits);
                self.builder.trace.mark(place, true);
                self.set(CONDITION, -bits);
            }
            EX => self.execute(r1, r2)?,
            _ => self.fields()?,
        }
        Some(self.builder.go(self.constant(self.next)))
    }

    fn set_tested(&self, r1: usize, result: Value<'t>) {
        self.set(r1, result);
        self.set(CONDITION, result);
    }

    /// The same, for a result that may have overflowed.
    fn set_checked(&self, r1: usize, result: Value<'t>) {
        self.builder.trace.decline_if(!result.extended(32).is(result));
        self.set_tested(r1, result);
    }

    /// The operations whose RR, RX and halfword forms differ only in the high bits of their codes. `code` is the RX form's.
    fn operate(&self, code: u8, r1: usize, operand: Value<'t>) -> Option<()> {
        let trace = self.builder.trace;
        match code {
            L => self.set(r1, operand),
            _ if code == LPR | 0x40 => self.set_checked(r1, operand.is_less(0).select(-operand, operand)),
            _ if code == LTR | 0x40 => self.set_tested(r1, operand),
            _ if code == LCR | 0x40 => self.set_checked(r1, -operand),
            A => self.set_checked(r1, self.get(r1) + operand),
            S => self.set_checked(r1, self.get(r1) - operand),
            C => self.set(CONDITION, self.get(r1) - operand),
            CL => self.set(CONDITION, (self.get(r1) & WORD) - (operand & WORD)),
            N | O | X => {
                let bits = connect(code, self.get(r1), operand);
                self.set(r1, bits);
                self.set(CONDITION, -(bits & WORD));
            }
            AL | SL => {
                let sum = (self.get(r1) & WORD) + if code == AL { operand & WORD } else { (!operand & WORD) + 1 };
                self.set(r1, sum.extended(32));
                self.set(CONDITION, sum.is_below(WORD + 1).select(-sum, sum.is(WORD + 1).select(1, THREE)));
            }
            M if r1.is_multiple_of(2) => self.set_pair(r1, self.get(r1 | 1) * operand),
            D if r1.is_multiple_of(2) => {
                let (quotient, remainder) = self.pair(r1).divided_by(operand);
                trace.decline_if(!quotient.extended(32).is(quotient));
                self.set(r1, remainder);
                self.set(r1 | 1, quotient);
            }
            _ => return None,
        }
        Some(())
    }

    fn pair(&self, r1: usize) -> Value<'t> {
        self.get(r1) << 32 | self.get(r1 | 1) & WORD
    }

    fn set_pair(&self, r1: usize, value: Value<'t>) {
        self.set(r1, value.signed_shift(32));
        self.set(r1 | 1, value.extended(32));
    }

    fn shift(&self, code: u8, r1: usize, amount: Value<'t>) -> Option<()> {
        match code {
            SRL => self.set(r1, ((self.get(r1) & WORD) >> amount).extended(32)),
            SLL => self.set(r1, (self.get(r1) << amount).extended(32)),
            SRA => self.set_tested(r1, self.get(r1).signed_shift(amount)),
            SLA => {
                self.builder.trace.decline_if(!amount.is_below(32));
                self.set_checked(r1, self.get(r1) << amount);
            }
            _ if !r1.is_multiple_of(2) => return None,
            SRDL => self.set_pair(r1, self.pair(r1) >> amount),
            SLDL => self.set_pair(r1, self.pair(r1) << amount),
            SRDA => {
                let result = self.pair(r1).signed_shift(amount);
                self.set_pair(r1, result);
                self.set(CONDITION, result.is_greater(0).select(1, result));
            }
            _ => return None,
        }
        Some(())
    }

    fn move_multiple(&self, stores: bool, r1: usize, r3: usize) {
        let (trace, count) = (self.builder.trace, r3.wrapping_sub(r1) as u32 % 16 + 1);
        let place = self.place(self.sum(self.instruction.first(), 0), 4, 4 * count, !stores, stores);
        for (offset, register) in (0..count).map(|number| (4 * number, (r1 + number as usize) % 16)) {
            match stores {
                true => trace.store(place, offset, 4, self.get(register)),
                false => self.set(register, trace.load(place, offset, 4).extended(32)),
            }
        }
        if stores {
            trace.mark(place, true);
        }
    }

    /// Whether the condition code is one of those in a mask.
    fn meets(&self, mask: usize) -> Condition<'t> {
        let condition = || self.get(CONDITION);
        match mask {
            0 => self.builder.trace.truth(false),
            1 => condition().is(THREE),
            2 => (condition() - 1).is_below(THREE - 1),
            3 => condition().is_greater(0),
            4 => condition().is_less(0),
            5 => !condition().is_below(THREE),
            6 => condition().has_any(!THREE),
            7 => !condition().is(0),
            _ => !self.meets(15 - mask),
        }
    }

    /// Where an RX or RS branch leads. A base register that serves for a program's labels seldom changes, so the trace is
    /// made for its present value. One with a small displacement, or an index beside it, is more likely a return or a switch.
    fn label(&self, index: usize) -> Value<'t> {
        let label @ Designation { base, displacement } = self.instruction.first();
        let is_call_or_return = matches!((self.instruction.code(), self.instruction.r1()), (BAL, _) | (BC, 15));
        if base != 0 && index == 0 && (displacement >= 16 || !is_call_or_return) {
            self.builder.trace.assume(base, self.machine.cpu.general[base] as i32 as u64);
        }
        self.sum(label, index) & u64::from(ADDRESS_MASK)
    }

    fn branch(&self) -> Exits<'t> {
        let (code, r1, r2) = (self.instruction.code(), self.instruction.r1(), self.instruction.r2());
        let target = match code {
            BCR | BC if r1 == 0 => self.constant(self.next),
            BALR | BCTR | BCR if r2 == 0 => self.constant(self.next),
            BALR | BCTR | BCR => self.get(r2) & u64::from(ADDRESS_MASK),
            BXH | BXLE => self.label(0),
            _ => self.label(r2),
        };
        let is_taken = match code {
            BCR | BC => self.meets(r1),
            BCTR | BCT => {
                let count = (self.get(r1) - 1).extended(32);
                self.set(r1, count);
                !count.is(0)
            }
            BXH | BXLE => {
                let (comparand, sum) = (self.get(r2 | 1), (self.get(r1) + self.get(r2)).extended(32));
                self.set(r1, sum);
                if code == BXH { sum.is_greater(comparand) } else { !sum.is_greater(comparand) }
            }
            _ => {
                let psw = super::psw::Psw { condition_code: 0, ..self.machine.cpu.psw };
                let link = |code: u32| (psw.link(self.instruction.length(), self.next) | code << 28) as i32 as u64;
                let (low, high) = (self.meets(4).select(link(1), link(0)), self.meets(1).select(link(3), link(2)));
                self.set(r1, self.meets(3).select(high, low));
                self.builder.trace.truth(true)
            }
        };
        self.builder.branch(is_taken, target, self.next)
    }
}

/// AND, OR or EXCLUSIVE OR, by the low bits of its code.
fn connect<'t>(code: u8, one: Value<'t>, other: Value<'t>) -> Value<'t> {
    match code & 3 {
        0 => one & other,
        2 => one | other,
        _ => one ^ other,
    }
}
