//! What stands for the translator in a build without the feature `jit`.

use crate::machine::Interpreter;
use crate::{Run, Traps};

#[inline]
pub(crate) fn run(machine: &mut impl Interpreter, limit: u64, traps: Option<&mut Traps>) -> Run {
    machine.interpret(limit, traps)
}

/// Makes every machine of this process run with its interpreter alone, as all do in this build.
pub fn disable_translation() {}
