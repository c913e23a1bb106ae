//! The operators on constants, as each machine would work them out.

use retrace_core::{MachineKind, Word};

use crate::bcpl::ir::{Binary, Relation, Unary};

/// The word of ones, which is `TRUE`.
pub(super) fn ones(kind: MachineKind) -> Word {
    (1 << kind.word_bits()) - 1
}

pub(super) fn unary(kind: MachineKind, operator: Unary, operand: Word) -> Word {
    match operator {
        Unary::Negate => kind.word(-kind.integer(operand)),
        Unary::Abs => kind.word(kind.integer(operand).abs()),
        Unary::Not => operand ^ ones(kind),
    }
}

/// `None` if a shift by this count leaves nothing.
pub(super) fn shift_count(kind: MachineKind, count: Word) -> Option<u32> {
    u32::try_from(kind.integer(count)).ok().filter(|&count| count < kind.word_bits())
}

/// `None` for a division by zero.
pub(super) fn binary(kind: MachineKind, operator: Binary, left: Word, right: Word) -> Option<Word> {
    let (first, second) = (kind.integer(left), kind.integer(right));
    let count = shift_count(kind, right);
    Some(match operator {
        Binary::Add => kind.word(first + second),
        Binary::Subtract => kind.word(first - second),
        // The remainder keeps the sign and the low bits, which suits both ways of writing negative numbers.
        Binary::Multiply => kind.word((i128::from(first) * i128::from(second) % (1 << kind.word_bits())) as i64),
        Binary::Divide => kind.word(first.checked_div(second)?),
        Binary::Remainder => kind.word(first.checked_rem(second)?),
        Binary::ShiftLeft => count.map_or(0, |count| (left << count) & ones(kind)),
        Binary::ShiftRight => count.map_or(0, |count| left >> count),
        Binary::And => left & right,
        Binary::Or => left | right,
        Binary::Xor => left ^ right,
        Binary::Eqv => left ^ right ^ ones(kind),
    })
}

pub(super) fn holds(kind: MachineKind, relation: Relation, left: Word, right: Word) -> bool {
    let order = kind.integer(left).cmp(&kind.integer(right));
    match relation {
        Relation::Equal => order.is_eq(),
        Relation::NotEqual => order.is_ne(),
        Relation::Less => order.is_lt(),
        Relation::LessOrEqual => order.is_le(),
        Relation::Greater => order.is_gt(),
        Relation::GreaterOrEqual => order.is_ge(),
    }
}
