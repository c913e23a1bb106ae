//! APRENB, by which a program handles its own overflows.

use super::{Job, User, load, store};
use crate::pdp10::saved::job_data::{JBAPR, JBCNI, JBTPC};
use crate::pdp10::word::{join, right};

// The conditions have the same bits here as in the processor's CONI.
const REPEATEDLY: u32 = 0o400_000;
const PUSHDOWN_OVERFLOW: u32 = 0o200_000;
const FLOATING_OVERFLOW: u32 = 0o100;
const OVERFLOW: u32 = 0o10;
const ARITHMETIC: u32 = FLOATING_OVERFLOW | OVERFLOW;
/// The bit of CONO that clears pushdown overflow.
const CLEAR_PUSHDOWN_OVERFLOW: u32 = 0o400_000;
/// The processor is given a channel, so that it asks for the monitor's attention.
const CHANNEL: u32 = 1;

impl Job {
    /// An overflow that has already happened is forgotten.
    pub(super) fn enable_traps(&mut self, conditions: u32, user: User<'_, '_>) {
        self.tops10.traps = conditions;
        // CONO enables a condition with the bit to the left of its flag, and disables it with the next.
        let (enabled, disabled) = (conditions & ARITHMETIC, !conditions & ARITHMETIC);
        let channel = if enabled == 0 { 0 } else { CHANNEL };
        user.bus.devices.processor.control(enabled << 1 | disabled << 2 | enabled | channel, &mut user.flags);
    }

    /// Goes to the program's handler, if the last instruction has raised a condition that it enabled.
    pub fn take_trap(&mut self, user: User<'_, '_>) {
        let conditions = user.bus.devices.processor.conditions(user.flags);
        let raised = conditions & self.tops10.traps & (PUSHDOWN_OVERFLOW | ARITHMETIC);
        if raised == 0 {
            return;
        }
        let Ok(handler) = load(user, JBAPR) else { return };
        let place = join(user.flags, user.pc);
        if store(user, JBTPC, place).and_then(|()| store(user, JBCNI, conditions.into())).is_ok() {
            user.bus.devices.processor.control(CLEAR_PUSHDOWN_OVERFLOW | ARITHMETIC, &mut user.flags);
            let traps = self.tops10.traps;
            self.enable_traps(if traps & REPEATEDLY == 0 { 0 } else { traps }, user);
            user.pc = right(handler);
        }
    }
}
