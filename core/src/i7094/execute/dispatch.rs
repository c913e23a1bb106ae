//! What each operation does, in the order of the manual. The short ones are written here in full.

use super::floating::Mode::{Normalized, Unnormalized};
use super::{Flow, Processor, STORE_AND_TRAP, keep_branch, shift};
use crate::i7094::opcodes::Operation::{self, *};
use crate::i7094::registers::Flag;
use crate::i7094::word::{
    self, AC_MAGNITUDE, AC_SIGN, ADDRESS_FIELD, DECREMENT_FIELD, LOGICAL, MAGNITUDE, PREFIX_FIELD, RIGHT_HALF, SIGN,
    TAG_FIELD, complement, from_accumulator, to_accumulator,
};
use crate::{Observer, Word};

/// The bits of a fixed-point multiplier or quotient.
const FULL_LENGTH: u32 = 35;

/// The count of a variable-length instruction.
fn count(word: Word) -> u32 {
    word::decrement(word) & 0o77
}

/// The mask of an indicator instruction, for the right or the left half.
fn half_mask(word: Word) -> Word {
    (word & RIGHT_HALF) << if word & SIGN == 0 { 0 } else { 18 }
}

impl<Watcher: Observer + ?Sized, const MODES: bool, const SIZE: usize> Processor<'_, Watcher, MODES, SIZE> {
    #[inline(always)]
    pub(super) fn execute(&mut self, operation: Operation, word: Word) -> Flow {
        if self.violates(operation, word) {
            return Flow::Refer;
        }
        self.report_bit_flow(operation, word);
        match operation {
            Cla => self.load_ac(word, |_, operand| to_accumulator(operand)),
            Cls => self.load_ac(word, |_, operand| to_accumulator(operand ^ SIGN)),
            Cal => self.load_ac(word, |_, operand| operand),
            Add => self.add(word, |operand| operand),
            Adm => self.add(word, |operand| operand & MAGNITUDE),
            Sub => self.add(word, |operand| operand ^ SIGN),
            Sbm => self.add(word, |operand| operand | SIGN),
            Acl => self.add_and_carry(word),
            Als => self.shift_ac_left(word),
            Ars => self.shift_ac_right(word),
            Lls => self.shift_pair(word, shift::long_left),
            Lrs => self.shift_pair(word, shift::long_right),
            Lgl => self.shift_pair(word, shift::logical_left),
            Lgr => self.shift_pair(word, shift::logical_right),
            Rql => self.rotate_mq(word),

            Ldq => self.load_mq(word),
            Stq => self.store_word(word, Self::mq),
            Sto => self.store_word(word, |this| from_accumulator(this.ac())),
            Slw => self.store_word(word, Self::logical_ac),
            Stz => self.store_word(word, |_| 0),
            Slq => self.store_field(word, LOGICAL ^ RIGHT_HALF, Self::mq),
            Stp => self.store_field(word, PREFIX_FIELD, Self::ac),
            Std => self.store_field(word, DECREMENT_FIELD, Self::ac),
            Stt => self.store_field(word, TAG_FIELD, Self::ac),
            Sta => self.store_field(word, ADDRESS_FIELD, Self::ac),
            Stl => self.store_field(word, ADDRESS_FIELD, |this| (this.next & this.mask()).into()),
            Xca => self.exchange(to_accumulator(self.registers.mq), from_accumulator(self.ac)),
            Xcl => self.exchange(self.registers.mq, self.ac & LOGICAL),

            Ora => self.load_ac(word, |this, operand| this.ac() | operand),
            Ana => self.load_ac(word, |this, operand| this.ac() & operand),
            Era => self.load_ac(word, |this, operand| this.logical_ac() ^ operand),
            Ors => self.store_word(word, |this| this.logical_ac() | this.operand(word)),
            Ans => self.store_word(word, |this| this.ac() & this.operand(word)),

            Nop => self.proceed(),
            Ttr => Flow::Go(self.effective(word)),
            Tra if self.is_idle_loop(word) => Flow::Refer,
            Tra => self.transfer_if(word, |_| true),
            Tze => self.transfer_if(word, Self::ac_is_zero),
            Tnz => self.transfer_if(word, |this| !this.ac_is_zero()),
            Tpl => self.transfer_if(word, |this| this.ac() & AC_SIGN == 0),
            Tmi => self.transfer_if(word, |this| this.ac() & AC_SIGN != 0),
            Tov => self.transfer_if(word, |this| this.registers.take_flag(Flag::AcOverflow)),
            Tno => self.transfer_if(word, |this| !this.registers.take_flag(Flag::AcOverflow)),
            Tqp => self.transfer_if(word, |this| this.mq() & SIGN == 0),
            // Where spills trap, the MQ has no overflow indicator and TQO does nothing.
            Tqo if self.registers.flag(Flag::FloatTrap) => self.proceed(),
            Tqo => self.transfer_if(word, |this| this.registers.take_flag(Flag::MqOverflow)),
            Tlq => self.transfer_if(word, |this| rank(to_accumulator(this.mq())) < rank(this.ac())),
            Tsx => self.transfer_and_set_index(word),
            Txi => self.transfer_with_index_incremented(word),
            Tix => self.transfer_on_index(word, true, true),
            Tnx => self.transfer_on_index(word, true, false),
            Txh => self.transfer_on_index(word, false, true),
            Txl => self.transfer_on_index(word, false, false),
            Cas => self.compare(word, rank, |operand| rank(to_accumulator(operand))),
            Las => self.compare(word, |ac| (ac & AC_MAGNITUDE) as i64, |operand| operand as i64),
            Zet => self.test(word, |_, operand| operand & MAGNITUDE == 0),
            Nzt => self.test(word, |_, operand| operand & MAGNITUDE != 0),
            Pse | Mse => self.sense(operation, self.effective(word)),

            Lxa => self.load_index(word, |this| word::address(this.read(word::address(word)))),
            Lac => self.load_index(word, |this| complement(word::address(this.read(word::address(word))))),
            Lxd => self.load_index(word, |this| word::decrement(this.read(word::address(word)))),
            Ldc => self.load_index(word, |this| complement(word::decrement(this.read(word::address(word))))),
            Axt => self.load_index(word, |_| word::address(word)),
            Axc => self.load_index(word, |_| complement(word::address(word))),
            Pax => self.load_index(word, |this| word::address(this.ac())),
            Pac => self.load_index(word, |this| complement(word::address(this.ac()))),
            Pdx => self.load_index(word, |this| word::decrement(this.ac())),
            Pdc => self.load_index(word, |this| complement(word::decrement(this.ac()))),
            Sxa => self.store_index(word, 0, false),
            Sca => self.store_index(word, 0, true),
            Sxd => self.store_index(word, 18, false),
            Scd => self.store_index(word, 18, true),
            Pxa => self.place_index(word, 0, false),
            Pca => self.place_index(word, 0, true),
            Pxd => self.place_index(word, 18, false),
            Pcd => self.place_index(word, 18, true),

            Pia => self.place_indicators(),
            Sti => self.store_word(word, Self::indicators),
            Pai => self.load_indicators(Self::logical_ac),
            Ldi => self.load_indicators(|this| this.operand(word)),
            Oai => self.load_indicators(|this| this.indicators() | this.logical_ac()),
            Osi => self.load_indicators(|this| this.indicators() | this.operand(word)),
            Sil | Sir => self.load_indicators(|this| this.indicators() | half_mask(word)),
            Ria => self.load_indicators(|this| this.indicators() & !this.ac()),
            Ris => self.load_indicators(|this| this.indicators() & !this.operand(word)),
            Ril | Rir => self.load_indicators(|this| this.indicators() & !half_mask(word)),
            Iia => self.load_indicators(|this| this.indicators() ^ this.logical_ac()),
            Iis => self.load_indicators(|this| this.indicators() ^ this.operand(word)),
            Iil | Iir => self.load_indicators(|this| this.indicators() ^ half_mask(word)),
            Tio => self.transfer_if(word, |this| this.logical_ac() & !this.indicators() == 0),
            Tif => self.transfer_if(word, |this| this.ac() & this.indicators() == 0),
            Ont => self.test(word, |this, operand| operand & !this.indicators() == 0),
            Oft => self.test(word, |this, operand| operand & this.indicators() == 0),
            Lnt | Rnt => self.skip_when(|this| half_mask(word) & !this.indicators() == 0),
            Lft | Rft => self.skip_when(|this| half_mask(word) & this.indicators() == 0),

            Mpy => self.multiply(word, FULL_LENGTH, false),
            Mpr => self.multiply(word, FULL_LENGTH, true),
            Vlm => self.multiply(self.direct(word), count(word), false),
            Dvh | Dvp => self.divide(word, FULL_LENGTH, operation == Dvh),
            Vdh | Vdp => self.divide(self.direct(word), count(word), operation == Vdh),

            Fad | Fsb | Fam | Fsm => self.floating_add(word, Normalized),
            Ufa | Ufs | Uam | Usm => self.floating_add(word, Unnormalized),
            Fmp => self.floating_multiply(word, Normalized),
            Ufm => self.floating_multiply(word, Unnormalized),
            Fdh | Fdp => self.floating_divide(word, operation == Fdh),
            Dfad | Dfsb | Dfam | Dfsm | Dufa | Dufs | Duam | Dusm | Dfmp | Dufm | Dfdh | Dfdp => {
                self.double_precision(word, operation)
            }

            Dld => self.double_load(word),
            Dst => self.double_store(word),
            Xec => self.execute_subject(word),
            Str => self.trap(None, STORE_AND_TRAP),
            Cvr | Crq | Caq => self.convert(word, operation),
            Sea => self.select_operand_core(word),
            Tia | Tib | Lri | Lpi | Sri | Spi | Sdc => self.refer_directly(word),
            Indirect => self.again(self.direct(word)),
            _ => Flow::Refer,
        }
    }

    /// Gives the accumulator a value made from the operand.
    #[inline(always)]
    fn load_ac(&mut self, word: Word, value: impl FnOnce(&mut Self, Word) -> Word) -> Flow {
        let operand = self.operand(word);
        let value = value(self, operand);
        self.set_ac(value);
        self.proceed()
    }

    #[inline(always)]
    fn load_mq(&mut self, word: Word) -> Flow {
        let operand = self.operand(word);
        self.set_mq(operand);
        self.proceed()
    }

    #[inline(always)]
    fn store_word(&mut self, word: Word, value: impl FnOnce(&mut Self) -> Word) -> Flow {
        let value = value(self);
        self.store(word, value);
        self.proceed()
    }

    #[inline(always)]
    fn store_field(&mut self, word: Word, field: Word, value: impl FnOnce(&mut Self) -> Word) -> Flow {
        let value = value(self);
        self.write_field(self.effective(word), field, value);
        self.proceed()
    }

    /// XCA and XCL.
    #[inline(always)]
    fn exchange(&mut self, ac: Word, mq: Word) -> Flow {
        self.pair();
        self.set_ac(ac);
        self.set_mq(mq);
        self.proceed()
    }

    #[inline(always)]
    fn transfer_if(&mut self, word: Word, condition: impl FnOnce(&mut Self) -> bool) -> Flow {
        let taken = condition(self);
        self.transfer(taken, self.target(word))
    }

    #[inline(always)]
    pub(super) fn skip_when(&mut self, condition: impl FnOnce(&mut Self) -> bool) -> Flow {
        let skip = condition(self);
        self.skip_if(skip)
    }

    /// Skips if the operand passes a test.
    #[inline(always)]
    fn test(&mut self, word: Word, condition: impl FnOnce(&mut Self, Word) -> bool) -> Flow {
        let operand = self.operand(word);
        self.skip_when(|this| condition(this, operand))
    }

    /// CAS and LAS: no skip if the accumulator is the greater, one if they are equal, and two if it is the less.
    #[inline(always)]
    fn compare(&mut self, word: Word, of_ac: impl FnOnce(Word) -> i64, of_operand: impl FnOnce(Word) -> i64) -> Flow {
        let (ac, operand) = (of_ac(self.ac()), of_operand(self.operand(word)));
        if ac < operand {
            keep_branch();
            return Flow::Go(self.next + 2);
        }
        self.skip_if(ac == operand)
    }

    #[inline(always)]
    fn load_indicators(&mut self, value: impl FnOnce(&mut Self) -> Word) -> Flow {
        let value = value(self);
        self.set_indicators(value);
        self.proceed()
    }

    #[inline(always)]
    fn place_indicators(&mut self) -> Flow {
        let indicators = self.indicators();
        self.set_ac(indicators);
        self.proceed()
    }
}

/// A number that orders accumulator values as the comparisons do, with minus zero just below plus zero.
#[inline(always)]
fn rank(ac: Word) -> i64 {
    let magnitude = (ac & AC_MAGNITUDE) as i64;
    if ac & AC_SIGN == 0 { magnitude } else { !magnitude }
}
