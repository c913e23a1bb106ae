//! The mnemonics by which an assembler knows the instructions and the channel commands.

use super::{Channels, Form, OPCODES, Operation};
use crate::Word;

/// Names for a select instruction together with a kind of unit. Each takes a channel letter.
pub(in crate::i7094) const SELECTS: [(&str, Operation, u16); 16] = [
    ("RCD", Operation::Rds, 0o321),
    ("RPR", Operation::Rds, 0o361),
    ("WPU", Operation::Wrs, 0o341),
    ("WPR", Operation::Wrs, 0o361),
    ("WPB", Operation::Wrs, 0o362),
    ("RTD", Operation::Rds, 0o200),
    ("RTB", Operation::Rds, 0o220),
    ("WTD", Operation::Wrs, 0o200),
    ("WTB", Operation::Wrs, 0o220),
    ("BSR", Operation::Bsr, 0o200),
    ("BSF", Operation::Bsf, 0o200),
    ("WEF", Operation::Wef, 0o200),
    ("REW", Operation::Rew, 0o200),
    ("RUN", Operation::Run, 0o200),
    ("SDL", Operation::Sdn, 0o200),
    ("SDH", Operation::Sdn, 0o220),
];

/// The channel commands, by prefix. With an `N` after the name, bit 19 is set and nothing is stored.
const COMMANDS: [&str; 8] = ["IOCD", "TCH", "IORP", "IORT", "IOCP", "IOCT", "IOSP", "IOST"];

/// The 7909's own commands, by bits S to 3 and bit 19. It shares TCH with the 7607.
const COMMANDS_OF_THE_7909: [(&str, Word); 18] = [
    ("WTR", 0o00),
    ("XMT", 0o01),
    ("LIPT", 0o05),
    ("CTL", 0o10),
    ("CTLR", 0o11),
    ("CTLW", 0o12),
    ("SNS", 0o13),
    ("LAR", 0o14),
    ("SAR", 0o15),
    ("TWT", 0o16),
    ("CPYP", 0o20),
    ("CPYD", 0o24),
    ("TCM", 0o25),
    ("LIP", 0o31),
    ("TDC", 0o32),
    ("LCC", 0o33),
    ("SMS", 0o34),
    ("ICC", 0o35),
];

/// What an assembler needs to know of a mnemonic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    /// The instruction with all its fields zero. The fields are added to it.
    pub word: Word,
    /// The fields that it takes.
    pub form: Form,
}

/// Every mnemonic of an instruction or a channel command, in capitals, with its encoding.
pub fn mnemonics() -> Vec<(String, Encoding)> {
    let mut all = Vec::new();
    let mut add = |mnemonic: String, word, form| all.push((mnemonic, Encoding { word, form }));
    let channels = || (0..8).zip('A'..='H');
    for opcode in OPCODES {
        if opcode.channels == Channels::None {
            add(opcode.mnemonic.into(), opcode.word(0), opcode.form);
        } else {
            for (channel, letter) in channels() {
                add(format!("{}{letter}", opcode.mnemonic), opcode.word(channel), opcode.form);
            }
        }
    }
    for (name, operation, unit) in SELECTS {
        for (channel, letter) in channels() {
            let address = (channel + 1) << 9 | unit;
            add(format!("{name}{letter}"), OPCODES[operation as usize].word(0) | Word::from(address), Form::Unit);
        }
    }
    for (prefix, name) in (0..).zip(COMMANDS) {
        add(name.into(), prefix << 33, Form::Command);
        if name != "TCH" {
            add(format!("{name}N"), prefix << 33 | 1 << 16, Form::Command);
        }
    }
    for (name, code) in COMMANDS_OF_THE_7909 {
        add(name.into(), code >> 1 << 32 | (code & 1) << 16, Form::Command);
    }
    // To a 7909, these two mean "reset and start" and "start".
    for (name, operation) in [("RSC", Operation::Rch), ("STC", Operation::Lch)] {
        for (channel, letter) in channels() {
            add(format!("{name}{letter}"), OPCODES[operation as usize].word(channel), Form::Indirectable);
        }
    }
    add("ZAC".into(), OPCODES[Operation::Pxd as usize].word(0), Form::Bare);
    all
}
