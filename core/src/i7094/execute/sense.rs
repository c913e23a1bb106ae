//! Operation code 0760, whose effective address says what is to be done.

use super::{Flow, Processor};
use crate::i7094::opcodes::Operation::{self, *};
use crate::i7094::registers::{Flag, KEYS};
use crate::i7094::word::{AC_MAGNITUDE, AC_P, AC_SIGN};
use crate::{Address, Observer, Word};

impl<Watcher: Observer + ?Sized, const MODES: bool, const SIZE: usize> Processor<'_, Watcher, MODES, SIZE> {
    #[inline(always)]
    pub(super) fn sense(&mut self, family: Operation, address: Address) -> Flow {
        // Lights and switches count from 1, in the address's last digit.
        let numbered = (1 << (address & 7) >> 1) as u8;
        match family.sense(address) {
            Clm => self.change_ac(AC_SIGN, 0),
            Chs => self.change_ac(Word::MAX, AC_SIGN),
            Ssp => self.change_ac(AC_MAGNITUDE, 0),
            Ssm => self.change_ac(AC_MAGNITUDE, AC_SIGN),
            Com => self.change_ac(Word::MAX, AC_MAGNITUDE),
            Rnd => self.round(),
            Frn => return self.floating_round(),
            Enk => {
                self.observer.read_register(KEYS);
                self.set_mq(self.registers.keys);
            }
            Lbt => return self.skip_when(|this| this.ac() & 1 != 0),
            Pbt => return self.skip_when(|this| this.ac() & AC_P != 0),
            Dct => return self.skip_when(|this| !this.registers.take_flag(Flag::DivideCheck)),
            Iot if Self::TWO_CORES && self.registers.mapping.is_protected() => return Flow::Refer,
            Iot => return self.skip_when(|this| !this.registers.take_flag(Flag::IoCheck)),
            Slf => self.registers.sense_lights = 0,
            Sln => self.registers.sense_lights |= numbered,
            Slt => {
                let lit = self.registers.sense_lights & numbered;
                self.registers.sense_lights ^= lit;
                return self.skip_if(lit != 0);
            }
            Swt => return self.skip_if(self.registers.sense_switches & numbered != 0),
            _ => return Flow::Refer,
        }
        self.proceed()
    }

    #[inline(always)]
    fn change_ac(&mut self, kept: Word, inverted: Word) {
        let ac = self.ac();
        self.set_ac(ac & kept ^ inverted);
    }
}
