//! Loading from a disk. The 7094 had no button for that, and its operators used a card.
//!
//! CTSS keeps its loader in the first cylinder of a module, behind a label of seven words. The first four are commands that
//! read the rest and stop the channel. Then come a checksum, and two instructions that enter what was read.

use crate::i7094::io::Bus;
use crate::{Address, Word};

const ORIGIN: Address = 0o100;
const LABEL: Word = 0o113;
const LABEL_WORDS: Word = 7;
/// Where channel C goes on an error.
const INTERRUPT: Address = 0o47;

/// Puts in storage a program that loads from a module, to be started at 1. It halts at 120 if there is no loader there.
pub(in crate::i7094::io) fn bootstrap(module: usize, bus: &mut Bus<'_>) {
    let module = if module == 0 { 0o12 } else { module as Word };
    let program = [
        0o054100_000107,                             // 100  RSCC  107
        0o006200_000101,                             // 101  TCOC  *
        0o002000_000120,                             // 102  TRA   120        the label's instructions
        0o101212_001212 | module << 12,              // 103  seek track 0
        0o121200_000000,                             //
        0o100512_001212 | module << 12,              // 105  read the cylinder, whose home address is XX
        0o121267_670000,                             //
        0o700000_000004,                             // 107  SMS   4          attention does not interrupt
        0o200000_000103,                             // 110  CTL   103
        0o200000_200105,                             // 111  CTLR  105
        0o400000_000000 | LABEL_WORDS << 18 | LABEL, // 112  CPYP  113,,7   and go on into the label
    ];
    let label = [0, 0, 0, 0, 0, 0o120, 0];
    (ORIGIN..).zip(program.into_iter().chain(label)).for_each(|(place, word)| bus.store(place, word));
    bus.store(1, 0o002000_000000 | Word::from(ORIGIN));
    bus.store(INTERRUPT, 0);
}
