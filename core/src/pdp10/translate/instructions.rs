//! The instructions that are translated. Each follows its namesake in [`execute`](crate::pdp10::execute).

use retrace_jit::{Condition, Value};

use super::{Cell, Translation};
use crate::pdp10::flags::{CARRY_0, CARRY_1, OVERFLOW};
use crate::pdp10::opcodes::{IBP, OPCODES, Operation};
use crate::pdp10::word::{self, INDEX, INDIRECT, MAGNITUDE, ONE_IN_EACH_HALF, SIGN, WORD, short_count};
use crate::translator::Exits;

const HALF: u64 = word::HALF as u64;

// The modes, which are the last two bits of most codes.
const IMMEDIATE: u32 = 1;
const MEMORY: u32 = 2;
const BOTH: u32 = 3;

fn swap(word: Value<'_>) -> Value<'_> {
    (word & HALF) << 18 | word >> 18
}

/// Whether the condition in the last three bits of a code holds.
fn holds<'t>(code: u32, word: Value<'t>, standard: Value<'t>, never: Condition<'t>) -> Condition<'t> {
    let condition = match code & 3 {
        0 => never,
        1 => (word << 28).is_less(standard << 28),
        2 => word.is(standard),
        _ => !(word << 28).is_greater(standard << 28),
    };
    if code & 4 == 0 { condition } else { !condition }
}

impl<'t> Translation<'t, '_> {
    pub(super) fn exits(&self) -> Option<Exits<'t>> {
        let (code, trace) = (self.code, self.builder.trace);
        let (never, zero) = (trace.truth(false), self.constant(0_u32));
        match OPCODES[code as usize].0 {
            Operation::Move | Operation::HalfWord => self.transmit()?,
            Operation::Boolean | Operation::AddOrSubtract | Operation::Multiply | Operation::IntegerDivide => {
                self.combine()?
            }
            Operation::Shift => self.shift()?,
            Operation::Byte => self.byte()?,
            Operation::Exchange => {
                let cell = self.cell(self.address, true)?;
                let (word, own) = (self.read(cell), self.own());
                self.write(cell, own);
                trace.set(self.accumulator, word);
            }
            Operation::Push => self.push(self.read(self.cell(self.address, false)?))?,
            Operation::Pop if self.address.known() != Some(self.accumulator as u64) => {
                let ((word, pointer), cell) = (self.top()?, self.cell(self.address, true)?);
                self.write(cell, word);
                trace.set(self.accumulator, pointer);
            }
            Operation::Compare => return Some(self.skip_if(holds(code, self.own(), self.mask_or_standard()?, never))),
            Operation::Test => return self.test(),
            Operation::Jump => {
                let word = self.count(self.own());
                (code & 0o40 != 0).then(|| trace.set(self.accumulator, word));
                return Some(self.jump_if(holds(code, word, zero, never), self.address));
            }
            Operation::Skip => {
                let cell = self.cell(self.address, code & 0o40 != 0)?;
                let word = self.count(self.read(cell));
                (code & 0o40 != 0).then(|| self.write(cell, word));
                (self.accumulator != 0).then(|| trace.set(self.accumulator, word));
                return Some(self.skip_if(holds(code, word, zero, never)));
            }
            Operation::AddOneToBoth => {
                let word = (self.own() + ONE_IN_EACH_HALF) & WORD;
                trace.set(self.accumulator, word);
                let is_negative = (word << 28).is_less(0);
                return Some(self.jump_if(if code & 1 == 0 { !is_negative } else { is_negative }, self.address));
            }
            Operation::JumpOnFlags if self.flags & (self.accumulator as u32) << 14 == 0 => {}
            _ => return self.transfer().map(|target| self.jump_if(!never, target)),
        }
        Some(self.builder.go(self.constant(self.after(1))))
    }

    /// The accumulator that the instruction names.
    fn own(&self) -> Value<'t> {
        self.builder.trace.get(self.accumulator)
    }

    /// The instructions that always jump, and where to.
    fn transfer(&self) -> Option<Value<'t>> {
        let (trace, pc_word) = (self.builder.trace, self.constant(word::join(self.flags, self.after(1))));
        match OPCODES[self.code as usize].0 {
            Operation::JumpAndRestore if self.accumulator == 0 => {}
            Operation::PushAndJump => self.push(pc_word)?,
            Operation::JumpAndSavePc => trace.set(self.accumulator, pc_word),
            Operation::JumpToSubroutine => {
                self.write(self.cell(self.address, true)?, pc_word);
                return Some((self.address + 1) & HALF);
            }
            Operation::PopAndJump => {
                let (word, pointer) = self.top()?;
                trace.set(self.accumulator, pointer);
                return Some(word & HALF);
            }
            _ => return None,
        }
        Some(self.address)
    }

    /// A sum, which is declined if it would set a flag that is not set.
    fn add(&self, augend: Value<'t>, addend: Value<'t>, carry: u64) -> Value<'t> {
        let (trace, sum) = (self.builder.trace, augend + (addend + carry));
        if self.flags & (CARRY_0 | CARRY_1) != CARRY_0 | CARRY_1 {
            trace.decline_if((augend ^ addend ^ sum).has_any(3 << 35));
        } else if self.flags & OVERFLOW == 0 {
            let overflows = match addend.known() {
                Some(number) if number & SIGN == 0 => (sum & !augend) << 28,
                Some(_) => (augend & !sum) << 28,
                None => ((augend ^ sum) & (addend ^ sum)) << 28,
            };
            trace.decline_if(overflows.is_less(0));
        }
        sum & WORD
    }

    fn count(&self, word: Value<'t>) -> Value<'t> {
        match self.code & 0o60 {
            0o40 => self.add(word, self.constant(1_u32), 0),
            0o60 => self.add(word, self.constant(WORD), 0),
            _ => word,
        }
    }

    /// The full-word and half-word moves.
    fn transmit(&self) -> Option<()> {
        let (code, mode, trace) = (self.code, self.code & 3, self.builder.trace);
        let cell = if mode == IMMEDIATE { None } else { Some(self.cell(self.address, mode >= MEMORY)?) };
        let source = if mode == MEMORY { self.own() } else { cell.map_or(self.address, |cell| self.read(cell)) };
        let negated = || self.add(self.constant(0_u32), source ^ WORD, 1);
        let result = match code >> 2 {
            0o40 => source,
            0o41 => swap(source),
            0o42 => negated(),
            0o43 => {
                // Negating a negative number sets no flag, unless it is the least.
                trace.decline_if(source.is(SIGN));
                source.is_below(SIGN).select(source, -source & WORD)
            }
            _ => {
                let (to_right, crossed) = (code & 0o40 != 0, code & 0o4 != 0);
                let moved = if to_right == crossed { source >> 18 } else { source & HALF };
                let other = match (code >> 3 & 3, cell.filter(|_| mode >= MEMORY)) {
                    (0, cell) => cell.map_or_else(|| self.own(), |cell| self.read(cell)),
                    (1, _) => self.constant(0_u32),
                    (2, _) => self.constant(WORD),
                    _ => -(moved >> 17),
                };
                if to_right { other & HALF << 18 | moved } else { moved << 18 | other & HALF }
            }
        };
        cell.filter(|_| mode >= MEMORY).inspect(|&cell| self.write(cell, result));
        (mode < MEMORY || mode == BOTH && self.accumulator != 0).then(|| trace.set(self.accumulator, result));
        Some(())
    }

    /// The Boolean and fixed-point instructions.
    fn combine(&self) -> Option<()> {
        let (code, mode, trace) = (self.code, self.code & 3, self.builder.trace);
        let table = code >> 2 & 0o17;
        let uses_storage = mode >= MEMORY || mode != IMMEDIATE && (code < 0o400 || table >> 2 != table & 3);
        let cell = if uses_storage { Some(self.cell(self.address, mode >= MEMORY)?) } else { None };
        let (operand, own) = (cell.map_or(self.address, |cell| self.read(cell)), self.own());
        let (result, second) = match code >> 2 {
            0o56 => (self.add(own, operand, 0), None),
            0o57 => (self.add(own, operand ^ WORD, 1), None),
            0o44 | 0o45 => self.multiply(own, operand, code & 4 == 0),
            0o46 => {
                trace.decline_if(own.is(SIGN));
                let (quotient, remainder) = own.extended(36).divided_by(operand.extended(36));
                (quotient & WORD, Some(remainder & WORD))
            }
            _ => {
                // The second eight functions are the complements of the first eight, in reverse order.
                let bits = match if table < 8 { table } else { 15 - table } {
                    0 => self.constant(0_u32),
                    1 => own & operand,
                    2 => !own & operand,
                    3 => operand,
                    4 => own & !operand,
                    5 => own,
                    6 => own ^ operand,
                    _ => own | operand,
                };
                (if table < 8 { bits } else { bits ^ WORD }, None)
            }
        };
        cell.filter(|_| mode >= MEMORY).inspect(|&cell| self.write(cell, result));
        if mode != MEMORY {
            trace.set(self.accumulator, result);
            second.inspect(|&second| trace.set((self.accumulator + 1) % 16, second));
        }
        Some(())
    }

    fn multiply(&self, own: Value<'t>, operand: Value<'t>, is_single: bool) -> (Value<'t>, Option<Value<'t>>) {
        let (trace, one, other) = (self.builder.trace, own.extended(36), operand.extended(36));
        trace.decline_if(own.is(SIGN));
        let product = one * other;
        let high = (one.high_product(other) << 29 | product >> 35) & WORD;
        let low = high & SIGN | product & MAGNITUDE;
        if is_single && self.flags & OVERFLOW == 0 {
            trace.decline_if(!((high + 1) & WORD).is_below(2));
        }
        if is_single { (low, None) } else { (high, Some(low)) }
    }

    fn shift(&self) -> Option<()> {
        let (trace, word) = (self.builder.trace, self.own());
        let result = match (self.code & 3, self.address.known().map(|address| short_count(address as u32))) {
            (0, Some(count @ ..0)) => word.extended(36).signed_shift(u64::from(count.unsigned_abs().min(36))) & WORD,
            (0, Some(count @ ..28)) => {
                let shifted = word.extended(36) << count as u64;
                (self.flags & OVERFLOW == 0).then(|| trace.decline_if(!shifted.extended(36).is(shifted)));
                word & SIGN | shifted & MAGNITUDE
            }
            (1, Some(count)) => {
                (word << count.rem_euclid(36) as u64 | word >> (36 - count.rem_euclid(36)) as u64) & WORD
            }
            (2, _) => {
                let is_left = self.address.is_below(1 << 17);
                let distance = is_left.select(self.address & 0o377, -(self.address & 0o377) + 0o400);
                distance.is_below(36).select(is_left.select(word << distance & WORD, word >> distance), 0)
            }
            _ => return None,
        };
        trace.set(self.accumulator, result);
        Some(())
    }

    fn mask_or_standard(&self) -> Option<Value<'t>> {
        if self.code & 0o10 == 0 { Some(self.address) } else { Some(self.read(self.cell(self.address, false)?)) }
    }

    fn test(&self) -> Option<Exits<'t>> {
        let (code, trace, mask) = (self.code, self.builder.trace, self.mask_or_standard()?);
        let (mask, word) = (if code & 1 == 0 { mask } else { swap(mask) }, self.own());
        match code >> 4 & 3 {
            0 => {}
            1 => trace.set(self.accumulator, word & !mask),
            2 => trace.set(self.accumulator, word ^ mask),
            _ => trace.set(self.accumulator, word | mask),
        }
        let condition = if code & 2 == 0 { trace.truth(false) } else { !word.has_any(mask) };
        Some(self.skip_if(if code & 4 == 0 { condition } else { !condition }))
    }

    fn push(&self, word: Value<'t>) -> Option<()> {
        let pointer = self.own() + ONE_IN_EACH_HALF;
        self.builder.trace.decline_if(!(pointer >> 36).is(0));
        self.write(self.cell(pointer & HALF, true)?, word);
        self.builder.trace.set(self.accumulator, pointer);
        Some(())
    }

    /// The last word of the pushdown list, and the pointer without it.
    fn top(&self) -> Option<(Value<'t>, Value<'t>)> {
        let pointer = self.own();
        self.builder.trace.decline_if(pointer.is_below(ONE_IN_EACH_HALF));
        Some((self.read(self.cell(pointer & HALF, false)?), pointer - ONE_IN_EACH_HALF))
    }

    /// The trace is made for the index register that the pointer names now.
    fn byte(&self) -> Option<()> {
        let (trace, increments) = (self.builder.trace, self.code == IBP || self.code & 1 == 0);
        let (holder, deposits) = (self.cell(self.address, increments)?, self.code & 2 != 0);
        let old = self.read(holder);
        let (size, position) = (old >> 24 & 0o77, old >> 30);
        let pointer = match increments {
            true => {
                let in_next_word = ((-size + 36) & 0o77) << 30 | (old + 1) & ((1 << 30) - 1);
                position.is_below(size).select(in_next_word, old - (size << 30))
            }
            false => old,
        };
        if self.code == IBP {
            return (self.accumulator == 0).then(|| self.write(holder, pointer));
        }
        let index = self.index_of_pointer?;
        trace.decline_if(!(pointer & (INDIRECT | INDEX)).is((index as u64) << 18));
        let is_own_index = increments && matches!(holder, Cell::Accumulator(number) if number == index);
        let base = if index == 0 {
            self.constant(0_u32)
        } else if is_own_index {
            pointer
        } else {
            trace.get(index)
        };
        let cell = self.cell((pointer + base) & HALF, deposits).filter(|cell| matches!(cell, Cell::Storage(_)))?;
        increments.then(|| self.write(holder, pointer));
        let (word, position, mask) = (self.read(cell), pointer >> 30, (self.constant(1_u32) << size) - 1);
        match deposits {
            true => self.write(cell, word ^ (word ^ self.own() << position) & (mask << position & WORD)),
            false => trace.set(self.accumulator, word >> position & mask),
        }
        Some(())
    }
}
