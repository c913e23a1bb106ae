//! The instructions that are translated. Each follows its namesake in [`execute`](crate::i7094::execute).

use retrace_jit::{Condition, Target, Value};

use super::{AC, MQ, OVERFLOW, SI, Translation};
use crate::Word;
use crate::i7094::opcodes::Operation::{self, *};
use crate::i7094::word::{
    AC_MAGNITUDE, AC_P, AC_SIGN, ADDRESS_FIELD, DECREMENT_FIELD, LOGICAL, MAGNITUDE, PREFIX_FIELD, RIGHT_HALF, SIGN,
    TAG_FIELD,
};
use crate::translator::Exits;

fn to_accumulator(word: Value<'_>) -> Value<'_> {
    word >> 35 << 37 | word & MAGNITUDE
}

fn from_accumulator(ac: Value<'_>) -> Value<'_> {
    ac >> 37 << 35 | ac & MAGNITUDE
}

/// A number that orders signed words of this many bits as the comparisons do, with minus zero just below plus zero.
fn rank(word: Value<'_>, bits: u64) -> Value<'_> {
    word & ((1 << (bits - 1)) - 1) ^ -(word >> (bits - 1))
}

impl<'t> Translation<'t> {
    pub(super) fn exits(&self, operation: Operation) -> Option<Exits<'t>> {
        let trace = self.builder.trace;
        let (ac, mq, si) = (|| trace.get(AC), || trace.get(MQ), || trace.get(SI));
        let half_mask = || (self.address | self.bits & TAG_FIELD) << if self.bits & SIGN == 0 { 0 } else { 18 };
        match operation {
            Cla => trace.set(AC, to_accumulator(self.operand())),
            Cls => trace.set(AC, to_accumulator(self.operand() ^ SIGN)),
            Cal => trace.set(AC, self.operand()),
            Add => self.add(self.operand(), 0),
            Sub => self.add(self.operand(), 1),
            Adm => self.add(self.operand() & MAGNITUDE, 0),
            Sbm => self.add(self.operand() & MAGNITUDE, 1),
            Acl => {
                let sum = self.operand() + (ac() & LOGICAL);
                trace.set(AC, ac() & !LOGICAL | (sum + (sum >> 36)) & LOGICAL);
            }
            Als | Ars | Lls | Lrs | Lgl | Lgr | Rql => self.shift(operation)?,
            Mpy => self.multiply(self.operand()),
            Dvh | Dvp => self.divide(self.operand()),

            Ldq => trace.set(MQ, self.operand()),
            Stq => self.change(self.effective(), |_| mq()),
            Sto => self.change(self.effective(), |_| from_accumulator(ac())),
            Slw => self.change(self.effective(), |_| ac() & LOGICAL),
            Sti => self.change(self.effective(), |_| si()),
            Stz => self.change(self.effective(), |_| self.constant(0_u32)),
            Ors => self.change(self.effective(), |old| old() | ac() & LOGICAL),
            Ans => self.change(self.effective(), |old| old() & ac()),
            Slq => self.store_field(self.effective(), LOGICAL ^ RIGHT_HALF, mq()),
            Stp => self.store_field(self.effective(), PREFIX_FIELD, ac()),
            Std => self.store_field(self.effective(), DECREMENT_FIELD, ac()),
            Stt => self.store_field(self.effective(), TAG_FIELD, ac()),
            Sta => self.store_field(self.effective(), ADDRESS_FIELD, ac()),
            Stl => self.store_field(self.effective(), ADDRESS_FIELD, self.constant(self.after(1))),
            Xca => self.set_pair(to_accumulator(mq()), from_accumulator(ac())),
            Xcl => self.set_pair(mq(), ac() & LOGICAL),
            Ora => trace.set(AC, self.operand() | ac()),
            Ana => trace.set(AC, self.operand() & ac()),
            Era => trace.set(AC, self.operand() ^ ac() & LOGICAL),

            Lxa => self.set_index(self.read(self.address)),
            Lac => self.set_index(-self.read(self.address)),
            Lxd => self.set_index(self.read(self.address) >> 18),
            Ldc => self.set_index(-(self.read(self.address) >> 18)),
            Axt => self.set_index(self.address),
            Axc => self.set_index(-self.address),
            Pax => self.set_index(ac()),
            Pac => self.set_index(-ac()),
            Pdx => self.set_index(ac() >> 18),
            Pdc => self.set_index(-(ac() >> 18)),
            // Reading out several registers at once changes them.
            Sxa | Sca | Sxd | Scd | Pxa | Pca | Pxd | Pcd if self.selected().count() <= 1 => {
                let index = if matches!(operation, Sca | Scd | Pca | Pcd) {
                    -self.index() & ADDRESS_FIELD
                } else {
                    self.index()
                };
                let shift = if matches!(operation, Sxd | Scd | Pxd | Pcd) { 18 } else { 0 };
                match operation {
                    Sxa | Sca | Sxd | Scd => self.store_field(self.address, ADDRESS_FIELD << shift, index << shift),
                    _ => trace.set(AC, index << shift),
                }
            }

            Pia => trace.set(AC, si()),
            Pai => trace.set(SI, ac() & LOGICAL),
            Ldi => trace.set(SI, self.operand()),
            Sil | Sir => trace.set(SI, si() | half_mask()),
            Ril | Rir => trace.set(SI, si() & !half_mask()),
            Lnt | Rnt => return Some(self.skip_if(!half_mask().has_any(!si()))),
            Lft | Rft => return Some(self.skip_if(!half_mask().has_any(si()))),
            Zet => return Some(self.skip_if(!self.operand().has_any(MAGNITUDE))),
            Nzt => return Some(self.skip_if(self.operand().has_any(MAGNITUDE))),
            Cas => return Some(self.compare(rank(self.operand(), 36), rank(ac(), 38))),
            Las => return Some(self.compare(self.operand(), ac() & AC_MAGNITUDE)),
            Nop => {}
            Pse | Mse | Sea => return self.sense(operation.sense(self.effective().known()? as u32)),
            Xec => return None,
            _ => return self.transfer(operation),
        }
        Some(self.proceed())
    }

    fn proceed(&self) -> Exits<'t> {
        self.builder.go(self.constant(self.after(1)))
    }

    fn skip_if(&self, condition: Condition<'t>) -> Exits<'t> {
        self.builder.branch(condition, self.constant(self.after(2)), self.after(1))
    }

    fn compare(&self, operand: Value<'t>, ac: Value<'t>) -> Exits<'t> {
        let target = |count| Target { pc: self.constant(self.after(count)), modes: self.builder.modes };
        vec![(ac.is_greater(operand), target(1)), (ac.is(operand), target(2)), (ac.is_less(operand), target(3))]
    }

    fn set_pair(&self, ac: Value<'t>, mq: Value<'t>) {
        self.builder.trace.set(AC, ac);
        self.builder.trace.set(MQ, mq);
    }

    fn store_field(&self, address: Value<'t>, field: Word, value: Value<'t>) {
        self.change(address, |old| old() & !field | value & field);
    }

    /// Adds a word, or with `subtracts` 1 takes it away. An overflow is declined.
    fn add(&self, word: Value<'t>, subtracts: u64) {
        let (trace, ac) = (self.builder.trace, self.builder.trace.get(AC));
        // Each of these is all ones or none.
        let differs = -(ac >> 37 ^ word >> 35 ^ subtracts);
        let sum = (ac & AC_MAGNITUDE) + ((word & MAGNITUDE ^ differs) - differs);
        let flips = sum.signed_shift(63);
        trace.decline_if((((sum ^ ac) & !differs) << 28).is_less(0));
        trace.set(AC, ((sum ^ flips) - flips) | ((ac ^ flips) & AC_SIGN));
    }

    fn multiply(&self, operand: Value<'t>) {
        let mq = self.builder.trace.get(MQ);
        let (one, other, sign) = (mq & MAGNITUDE, operand & MAGNITUDE, (mq ^ operand) & SIGN);
        let low = one * other;
        self.set_pair(one.high_product(other) << 29 | low >> 35 | sign << 2, low & MAGNITUDE | sign);
    }

    /// A dividend of more than 63 bits is declined.
    fn divide(&self, operand: Value<'t>) {
        let (trace, ac) = (self.builder.trace, self.builder.trace.get(AC));
        let (high, divisor) = (ac & AC_MAGNITUDE, operand & MAGNITUDE);
        trace.decline_if(!high.is_below(divisor.is_below(1 << 28).select(divisor, 1 << 28)));
        let (quotient, remainder) = (high << 35 | trace.get(MQ) & MAGNITUDE).divided_by(divisor);
        self.set_pair(remainder | ac & AC_SIGN, quotient | (ac >> 2 ^ operand) & SIGN);
    }

    /// Shifts of more than a word are declined.
    fn shift(&self, operation: Operation) -> Option<()> {
        let (trace, count) = (self.builder.trace, self.effective() & 0o377);
        let width = if matches!(operation, Lls | Lrs) { 35 } else { 36 };
        let is_long = !count.is_below(if operation == Als || operation == Rql { 36 } else { width + 1 });
        (is_long.known() != Some(true)).then(|| trace.decline_if(is_long))?;
        let (rest, field) = (-count + width, (1 << width) - 1);
        if operation == Rql {
            trace.set(MQ, (trace.get(MQ) << count | trace.get(MQ) >> rest) & LOGICAL);
            return Some(());
        }
        let ac = trace.get(AC);
        let signal = |bits: Value<'t>| trace.set(OVERFLOW, trace.get(OVERFLOW) | bits);
        match operation {
            Als => {
                signal((ac & MAGNITUDE) >> (rest - 1));
                trace.set(AC, ac & AC_SIGN | ac << count & AC_MAGNITUDE);
            }
            Ars => trace.set(AC, ac & AC_SIGN | (ac & AC_MAGNITUDE) >> count),
            Lls | Lgl => {
                let mq = trace.get(MQ);
                let (ac_sign, mq_sign) =
                    if operation == Lls { (mq >> 35 << 37, mq & SIGN) } else { (ac & AC_SIGN, self.constant(0_u32)) };
                let entering = (mq & field) >> rest;
                // A count of 36 takes the first bit of the MQ as far as P.
                signal((ac & MAGNITUDE) << 1 >> (-count + 36) | entering & AC_P);
                self.set_pair(ac_sign | (ac << count | entering) & AC_MAGNITUDE, mq_sign | mq << count & field);
            }
            _ => {
                let (magnitude, mq_sign) =
                    (ac & AC_MAGNITUDE, if operation == Lrs { ac >> 37 << 35 } else { self.constant(0_u32) });
                let low = (magnitude << rest | (trace.get(MQ) & field) >> count) & field;
                self.set_pair(ac & AC_SIGN | magnitude >> count, mq_sign | low);
            }
        }
        Some(())
    }

    fn sense(&self, operation: Operation) -> Option<Exits<'t>> {
        let (trace, ac) = (self.builder.trace, || self.builder.trace.get(AC));
        match operation {
            Clm => trace.set(AC, ac() & AC_SIGN),
            Chs => trace.set(AC, ac() ^ AC_SIGN),
            Ssp => trace.set(AC, ac() & AC_MAGNITUDE),
            Ssm => trace.set(AC, ac() | AC_SIGN),
            Com => trace.set(AC, ac() ^ AC_MAGNITUDE),
            Lbt => return Some(self.skip_if(ac().has_any(1))),
            Pbt => return Some(self.skip_if(ac().has_any(AC_P))),
            Sea | Seb if self.has_two_cores && !self.mapping.is_protected() => {
                let mut mapping = self.mapping;
                mapping.change(|settings| settings.operands_in_b = operation == Seb);
                let modes = self.builder.modes ^ self.mapping.bits() ^ mapping.bits();
                return Some(vec![(trace.truth(true), Target { pc: self.constant(self.after(1)), modes })]);
            }
            _ => return None,
        }
        Some(self.proceed())
    }

    fn transfer(&self, operation: Operation) -> Option<Exits<'t>> {
        let (trace, ac) = (self.builder.trace, || self.builder.trace.get(AC));
        let is_indexed = !matches!(operation, Tsx | Txi | Tix | Tnx | Txh | Txl);
        let target = if is_indexed { self.effective() } else { self.address };
        let is_taken = match operation {
            Tra | Ttr => {
                // A supervisor waits for a trap in a TRA to itself.
                (operation == Tra && self.has_two_cores).then(|| trace.decline_if(target.is(u64::from(self.pc))));
                trace.truth(true)
            }
            Tze => !ac().has_any(AC_MAGNITUDE),
            Tnz => ac().has_any(AC_MAGNITUDE),
            Tpl => (ac() >> 37).is(0),
            Tmi => !(ac() >> 37).is(0),
            Tqp => (trace.get(MQ) >> 35).is(0),
            Tlq => rank(trace.get(MQ), 36).is_less(rank(ac(), 38)),
            Tov | Tno => {
                let is_clear = trace.get(OVERFLOW).is(0);
                trace.set(OVERFLOW, 0);
                if operation == Tno { is_clear } else { !is_clear }
            }
            Tsx | Txi => {
                self.set_index(if operation == Tsx { -self.constant(self.pc) } else { self.index() + self.decrement });
                trace.truth(true)
            }
            Tix | Tnx | Txh | Txl if matches!(operation, Txh | Txl) || self.selected().count() <= 1 => {
                let index = self.index();
                let is_high = index.is_greater(self.decrement);
                matches!(operation, Tix | Tnx).then(|| self.set_index(is_high.select(index - self.decrement, index)));
                if matches!(operation, Tix | Txh) { is_high } else { !is_high }
            }
            _ => return None,
        };
        Some(self.builder.branch(is_taken, target, self.after(1)))
    }
}
