//! Expressions. Throughout, `free` is the first scratch accumulator that holds nothing; those after it are free too.

use retrace_core::Word;
use retrace_core::pdp10::word::{HALF, WORD, join, left, right, signed};

use super::code::{Base, Operand, Suffix};
use super::{ARGUMENTS, Generator, RESULT, SCRATCH, STACK};
use crate::bcpl::backend::bytes::{BYTE_BITS, BYTES_A_WORD, locate_byte};
use crate::bcpl::backend::{Home, Register};
use crate::bcpl::ir::{Binary, Call, Expr, Relation, Unary};

/// The run-time layer's tables of byte pointers, one for each scratch accumulator that can hold a word's address.
const BYTE_TABLES: [&str; 3] = ["BYTE.6", "BYTE.7", "BYTE.8"];

/// How an instruction gets a value.
pub(super) enum Source {
    /// It is the effective address itself.
    Immediate(Operand),
    Memory(Operand),
}

impl Source {
    pub fn parts(self) -> (Suffix, Operand) {
        match self {
            Self::Immediate(operand) => (Suffix::Mode("I"), operand),
            Self::Memory(operand) => (Suffix::Mode(""), operand),
        }
    }
}

/// The mnemonic of an operator that has the four usual modes.
pub(super) fn stem(operator: Binary) -> Option<&'static str> {
    Some(match operator {
        Binary::Add => "ADD",
        Binary::Subtract => "SUB",
        Binary::Multiply => "IMUL",
        Binary::And => "AND",
        Binary::Or => "IOR",
        Binary::Xor => "XOR",
        Binary::Eqv => "EQV",
        _ => return None,
    })
}

/// A word, a size and a shift, if an expression takes a run of bits from a word.
fn field(expr: &Expr) -> Option<(&Expr, u32, u32)> {
    let (shifted, size) = match expr {
        Expr::Binary(Binary::And, shifted, mask) => match **mask {
            Expr::Constant(mask @ 1..) if (mask + 1).is_power_of_two() => (&**shifted, mask.count_ones()),
            _ => return None,
        },
        Expr::Binary(Binary::ShiftRight, ..) => (expr, 36),
        _ => return None,
    };
    match shifted {
        Expr::Binary(Binary::ShiftRight, word, shift) => match **shift {
            Expr::Constant(shift @ 1..36) => Some((word, size.min(36 - shift as u32), shift as u32)),
            _ => None,
        },
        word => Some((word, size, 0)),
    }
}

impl Generator<'_> {
    /// The accumulator of a variable that lives in one.
    pub(super) fn register_of(&self, expr: &Expr) -> Option<Register> {
        let Expr::Variable(variable) = *expr else { return None };
        match self.allocation.homes[variable] {
            _ if !self.has_frame => ARGUMENTS.get(variable).copied(),
            Home::Register(register) => Some(register),
            Home::Slot(_) => None,
        }
    }

    pub(super) fn copy(&mut self, to: Register, from: Register) {
        if to != from {
            self.code.put("MOVE", to, Operand::number(from));
        }
    }

    /// Whether an expression is a word of storage or a variable's accumulator.
    pub(super) fn is_stored(expr: &Expr) -> bool {
        matches!(expr, Expr::Variable(_) | Expr::Static(_) | Expr::Word(..))
    }

    /// The address that an expression yields, if it takes no instruction to form.
    fn known_address(&self, expr: &Expr) -> Option<Operand> {
        match expr {
            Expr::Address(symbol) => Some(Operand::at(Base::Symbol(symbol.clone()))),
            Expr::Vector(word) => Some(self.frame.vector(*word)),
            Expr::VariableAddress(variable) if let Home::Slot(slot) = self.allocation.homes[*variable] => {
                Some(self.frame.slot(slot))
            }
            _ => None,
        }
    }

    /// An accumulator that holds a value, and is not to be changed: a variable's own, or else `work`.
    pub(super) fn hold(&mut self, expr: &Expr, work: Register, free: Register) -> Register {
        self.register_of(expr).unwrap_or_else(|| {
            // No variable is kept in the result's accumulator over a call, so the value can be finished there.
            let work = if expr.has_call() { RESULT } else { work };
            self.evaluate(expr, work, free);
            work
        })
    }

    /// The word `pointer!offset`.
    pub(super) fn word_at(&mut self, pointer: &Expr, offset: i64, work: Register, free: Register) -> Operand {
        if let Some(known) = self.known_address(pointer) {
            return Operand { offset: known.offset + offset, ..known };
        }
        match pointer {
            Expr::Binary(Binary::Add, base, extra) if let Expr::Constant(extra) = **extra => {
                return self.word_at(base, (offset + signed(extra)) % (i64::from(HALF) + 1), work, free);
            }
            _ if let Some((table, index)) = pointer.table_element() => {
                let index = self.hold(index, work, free);
                return Operand { base: Base::Symbol(table.clone()), ..Operand::indexed(offset, index) };
            }
            Expr::Variable(_) | Expr::Static(_) if offset == 0 && self.register_of(pointer).is_none() => {
                return Operand { indirect: true, ..self.memory(pointer, work, free) };
            }
            _ => {}
        }
        Operand::indexed(offset, self.hold(pointer, work, free))
    }

    /// A value as a word of storage, which may be an accumulator or a literal.
    pub(super) fn memory(&mut self, expr: &Expr, work: Register, free: Register) -> Operand {
        match expr {
            _ if let Some(register) = self.register_of(expr) => Operand::number(register),
            Expr::Constant(word) => Operand::at(Base::Literal(*word)),
            Expr::Static(symbol) => Operand::at(Base::Symbol(symbol.clone())),
            Expr::Variable(variable) if let Home::Slot(slot) = self.allocation.homes[*variable] => {
                self.frame.slot(slot)
            }
            Expr::Word(pointer, offset) => self.word_at(pointer, (*offset).into(), work, free),
            _ => Operand::number(self.hold(expr, work, free)),
        }
    }

    pub(super) fn source(&mut self, expr: &Expr, work: Register, free: Register) -> Source {
        match *expr {
            Expr::Constant(word) if word <= HALF.into() => Source::Immediate(Operand::number(right(word))),
            _ => self
                .known_address(expr)
                .map_or_else(|| Source::Memory(self.memory(expr, work, free)), Source::Immediate),
        }
    }

    /// Performs an instruction that has an immediate mode.
    fn apply(&mut self, stem: &'static str, to: Register, operand: &Expr, free: Register) {
        let (mode, operand) = self.source(operand, free, free + 1).parts();
        self.code.put_with(stem, mode, to, operand);
    }

    fn constant(&mut self, word: Word, to: Register) {
        let (stem, operand) = match (left(word), right(word)) {
            (0, low) => ("MOVEI", Operand::number(low)),
            (HALF, 1..) => ("MOVNI", Operand::number(-signed(word))),
            (high, 0) => ("MOVSI", Operand::number(high)),
            _ => ("MOVE", Operand::at(Base::Literal(word))),
        };
        self.code.put(stem, to, operand);
    }

    /// Leaves a value in `to`. If that holds a variable, only the leftmost leaf may be that variable.
    pub(super) fn evaluate(&mut self, expr: &Expr, to: Register, free: Register) {
        if let Some((word, size, shift)) = field(expr).filter(|&(word, size, shift)| {
            // In place, one shift or mask does as well as a byte instruction, and is quicker.
            let is_direct = Self::is_stored(word) && self.register_of(word) != Some(to);
            is_direct || shift != 0 && size + shift != 36
        }) {
            let word = self.memory(word, to, free);
            return match (size, shift) {
                (18, 0) => self.code.put("HRRZ", to, word),
                (18, 18) => self.code.put("HLRZ", to, word),
                _ => self.code.put("LDB", to, Operand::byte(size, shift, word)),
            };
        }
        match expr {
            Expr::Constant(word) => self.constant(*word, to),
            Expr::Call(call) => {
                self.call(call);
                self.copy(to, RESULT);
            }
            Expr::Byte(vector, index) => {
                let pointer = self.byte_pointer(vector, index, to, free);
                self.code.put("LDB", to, pointer);
            }
            Expr::Unary(operator, operand) => {
                let operand = self.memory(operand, to, free);
                let stem = match operator {
                    Unary::Negate => "MOVN",
                    Unary::Abs => "MOVM",
                    Unary::Not => "SETCM",
                };
                self.code.put(stem, to, operand);
            }
            Expr::Binary(operator, first, second) => self.binary(*operator, first, second, to, free),
            _ if self.register_of(expr) == Some(to) => {}
            _ => {
                let (mode, operand) = self.source(expr, to, free).parts();
                self.code.put_with("MOVE", mode, to, operand);
            }
        }
    }

    fn binary<'e>(
        &mut self,
        operator: Binary,
        mut first: &'e Expr,
        mut second: &'e Expr,
        to: Register,
        free: Register,
    ) {
        let Some(stem) = stem(operator) else {
            return match operator {
                Binary::Divide | Binary::Remainder => {
                    self.divide(operator == Binary::Remainder, first, second, to, free)
                }
                _ => self.shift(operator == Binary::ShiftLeft, first, second, to, free),
            };
        };
        let is_operand = |expr: &Expr| expr.is_leaf() || Self::is_stored(expr);
        if operator.commutes() && first.is_leaf() && !is_operand(second) && self.register_of(first) != Some(to) {
            (first, second) = (second, first);
        }
        self.evaluate(first, to, free);
        let negative = if let Expr::Constant(word) = *second { (left(word) == HALF).then_some(word) } else { None };
        match (operator, negative) {
            (Binary::Add, Some(word)) if right(word) != 0 => {
                self.apply("SUB", to, &Expr::Constant(word.wrapping_neg() & WORD), free)
            }
            (Binary::And, Some(word)) => self.apply("ANDCM", to, &Expr::Constant(join(0, !right(word))), free),
            _ => self.apply(stem, to, second, free),
        }
    }

    fn shift(&mut self, leftward: bool, word: &Expr, count: &Expr, to: Register, free: Register) {
        self.evaluate(word, to, free);
        let count = match *count {
            Expr::Constant(count) => Operand::number(if leftward { signed(count) } else { -signed(count) }),
            _ if leftward => Operand::indexed(0, self.hold(count, free, free + 1)),
            _ => {
                let count = self.memory(count, free, free + 1);
                self.code.put("MOVN", free, count);
                Operand::indexed(0, free)
            }
        };
        self.code.put("LSH", to, count);
    }

    /// IDIV takes two accumulators in a row. It would pass over a zero divisor, so that is tested first.
    fn divide(&mut self, remainder: bool, dividend: &Expr, divisor: &Expr, to: Register, free: Register) {
        let pair = pair_for(to, free);
        self.evaluate(dividend, pair, pair + 1);
        let (mode, operand) = self.source(divisor, pair + 1, pair + 2).parts();
        if !matches!(divisor, Expr::Constant(1..)) && mode == Suffix::Mode("") {
            let past_failure = Operand { offset: 3, ..Operand::at(Base::Name(".")) };
            if let Some(register) = self.register_of(divisor) {
                self.code.put_with("JUMP", Suffix::Jump(Relation::NotEqual), register, past_failure);
            } else {
                self.code.put_with("SKIP", Suffix::Skip(Relation::Equal), None, operand.clone());
                self.code.put("JRST", None, past_failure);
            }
            self.fail_for_zero();
        } else if *divisor == Expr::Constant(0) {
            self.fail_for_zero();
        }
        self.code.put_with("IDIV", mode, pair, operand);
        self.copy(to, pair + Register::from(remainder));
    }

    /// Ends the run in two instructions. They make no call, so it ends on the line that divides, with its variables whole.
    fn fail_for_zero(&mut self) {
        self.code.put("MOVEI", SCRATCH, Operand::at(Base::Name("BZERO")));
        self.code.put("CALLI", SCRATCH, Operand::number(-1));
    }

    /// The byte pointer for `vector%index`. For an index that varies, its remainder picks a pointer from a table.
    pub(super) fn byte_pointer(&mut self, vector: &Expr, index: &Expr, work: Register, free: Register) -> Operand {
        if let Expr::Constant(index) = *index {
            let (word, shift) = locate_byte(signed(index));
            let word = self.word_at(vector, word % (i64::from(HALF) + 1), work, free);
            return Operand::byte(BYTE_BITS, shift, word);
        }
        let pair = pair_for(work, free);
        if vector.is_leaf() || self.known_address(vector).is_some() {
            self.evaluate(index, pair, pair + 1);
            self.code.put("IDIVI", pair, Operand::number(BYTES_A_WORD));
            self.apply("ADD", pair, vector, pair + 2);
        } else {
            self.evaluate(vector, pair, pair + 1);
            self.code.put("LSH", pair, Operand::number(BYTES_A_WORD.ilog2()));
            self.apply("ADD", pair, index, pair + 1);
            self.code.put("IDIVI", pair, Operand::number(BYTES_A_WORD));
        }
        Operand { base: Base::Name(BYTE_TABLES[usize::from(pair - SCRATCH)]), ..Operand::indexed(0, pair + 1) }
    }

    /// Arguments after those in accumulators go where the routine's slots will be.
    pub(super) fn call(&mut self, call: &Call) {
        for (number, argument) in call.arguments.iter().enumerate() {
            if let Some(&register) = ARGUMENTS.get(number) {
                self.evaluate(argument, register, SCRATCH);
            } else {
                let value = self.hold(argument, SCRATCH, SCRATCH + 1);
                self.code.put("MOVEM", value, Operand::indexed(number as i64 + 2, STACK));
            }
        }
        let entry = self.word_at(&call.callee, 0, SCRATCH, SCRATCH + 1);
        self.code.put("PUSHJ", STACK, entry);
    }
}

/// The first of two scratch accumulators in a row that may be changed on the way to a value in `to`.
fn pair_for(to: Register, free: Register) -> Register {
    if to >= SCRATCH && to + 1 == free { to } else { free }
}
