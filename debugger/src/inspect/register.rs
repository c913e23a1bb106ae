//! The number that a register holds.

use retrace_core::{Machine, MachineKind};

/// The sign of the 7094's AC, which has two more bits of magnitude than a word.
fn own_sign(machine: &dyn Machine, index: usize) -> Option<u64> {
    let (kind, bits) = (machine.setup().kind, machine.registers()[index].bits);
    (kind == MachineKind::I7094 && bits > kind.word_bits()).then(|| 1 << (bits - 1))
}

/// It is signed if the register can hold a word of data.
pub(crate) fn number(machine: &dyn Machine, index: usize) -> i128 {
    let (kind, bits) = (machine.setup().kind, machine.register(index));
    match own_sign(machine, index) {
        _ if machine.registers()[index].bits == kind.word_bits() => kind.integer(bits).into(),
        Some(sign) if bits & sign != 0 => -i128::from(bits ^ sign),
        _ => bits.into(),
    }
}

/// The bits for a number, if it fits. One that is not negative gives all of the bits, the sign among them.
pub(crate) fn bits(machine: &dyn Machine, index: usize, number: i64) -> Option<u64> {
    let (kind, magnitude) = (machine.setup().kind, number.unsigned_abs());
    match own_sign(machine, index) {
        _ if number >= 0 => (magnitude.unbounded_shr(machine.registers()[index].bits) == 0).then_some(magnitude),
        Some(sign) => (magnitude < sign).then_some(sign | magnitude),
        None => Some(kind.word(number)).filter(|&word| kind.integer(word) == number),
    }
}
