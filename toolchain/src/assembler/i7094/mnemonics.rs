//! The instructions that FAP knew besides those of the 7094 that is emulated: the 704's, those of special features and
//! of CTSS's machine, and the commands of the 7909 channel.

use retrace_core::Word;
use retrace_core::i7094::opcodes::{Encoding, Form};

const MINUS: Word = 0o4000;

/// Name, bits S to 11 and address.
#[rustfmt::skip]
const INSTRUCTIONS: &[(&str, Word, Word)] = &[
    // Extended precision, and the 704.
    ("EAD", 0o671, 0), ("ESB", MINUS | 0o671, 0), ("EDP", 0o672, 0), ("EUA", MINUS | 0o672, 0), ("ELD", 0o670, 0),
    ("EMP", 0o673, 0), ("EST", MINUS | 0o673, 0), ("ECA", 0o561, 0), ("ECQ", MINUS | 0o561, 0), ("XIT", 0o21, 0),
    ("CFF", 0o760, 0o30), ("CFFA", 0o760, 0o1030), ("ETT", MINUS | 0o760, 0o11), ("RTT", MINUS | 0o760, 0o12),
    ("BTT", 0o760, 0), ("SPU", 0o760, 0o340), ("SPR", 0o760, 0o360), ("SPT", 0o760, 0o360), ("RDC", 0o760, 0o352),
    ("RDR", 0o762, 0o300), ("WDR", 0o766, 0o300), ("WTS", 0o766, 0o320), ("WTV", 0o766, 0o30), ("WTVA", 0o766, 0o1030),
    ("DRS", 0o775, 0), ("TRS", MINUS | 0o775, 0), ("EAXM", 0o760, 0o16), ("LAXM", MINUS | 0o760, 0o16),
    // Two banks of storage, relocation and protection.
    ("TIA", 0o101, 0), ("TIB", MINUS | 0o101, 0), ("LRI", 0o562, 0), ("LPI", MINUS | 0o564, 0),
    ("SRI", MINUS | 0o601, 0), ("SPI", MINUS | 0o604, 0), ("SEA", MINUS | 0o761, 0o41), ("SEB", MINUS | 0o761, 0o42),
    ("EFT", MINUS | 0o761, 0o44), ("ESM", MINUS | 0o761, 0o140), ("TSM", MINUS | 0o761, 0o141), ("EFA", 0o761, 0),
];

/// CTSS's test of the bank from which instructions come, which has the name of one of MAP's conditions.
pub(super) const BANK_TEST: Encoding = Encoding { word: (MINUS | 0o761) << 24 | 0o43, form: Form::Fixed };

/// Those that take a channel's letter, and the code for channel A. B's has a minus, C's is one more, and so on.
const PAIRED: [(&str, Word); 5] = [("RSC", 0o540), ("STC", 0o544), ("SCD", 0o644), ("SSL", 0o660), ("PSL", 0o664)];

/// Selects, with the address of their kind of unit. They take a channel's letter, except on the 704.
#[rustfmt::skip]
const SELECTS: [(&str, Word, Word); 21] = [
    ("RCD", 0o762, 0o321), ("RPR", 0o762, 0o361), ("RTD", 0o762, 0o200), ("RTB", 0o762, 0o220), ("RDD", 0o762, 0o240),
    ("WPU", 0o766, 0o341), ("WPR", 0o766, 0o361), ("WPD", 0o766, 0o361), ("WPB", 0o766, 0o362), ("WTD", 0o766, 0o200),
    ("WTB", 0o766, 0o220), ("WDD", 0o766, 0o240), ("BST", 0o764, 0o200), ("BSR", 0o764, 0o200), ("WEF", 0o770, 0o200),
    ("REW", 0o772, 0o200), ("SDL", 0o776, 0o200), ("SDH", 0o776, 0o220), ("DRS", 0o775, 0o200),
    ("TRS", MINUS | 0o775, 0o200), ("BSF", MINUS | 0o764, 0o200),
];

/// The 7909's commands: bits S to 5, and bit 19.
#[rustfmt::skip]
const COMMANDS: [(&str, Word, Word); 19] = [
    ("WTR", 0o00, 0), ("XMT", 0o00, 1), ("LIPT", 0o10, 1), ("CTL", 0o20, 0), ("CTLR", 0o20, 1), ("CTLN", 0o22, 0),
    ("CTLRN", 0o22, 1), ("CTLW", 0o24, 0), ("SNS", 0o24, 1), ("CTLWN", 0o26, 0), ("LAR", 0o30, 0), ("SAR", 0o30, 1),
    ("TWT", 0o34, 0), ("CPYP", 0o40, 0), ("CPYD", 0o50, 0), ("LIP", 0o60, 1), ("TDC", 0o64, 0), ("LCC", 0o64, 1),
    ("SMS", 0o70, 0),
];

/// All of them. In FAP, `REW` and its like include the address of a tape, where MAP's have none.
pub(super) fn others() -> Vec<(String, Encoding)> {
    let mut all = Vec::new();
    let mut add = |name: String, word, form| all.push((name, Encoding { word, form }));
    for &(name, code, address) in INSTRUCTIONS {
        let form = match name {
            "CFF" | "CFFA" | "ETT" | "RTT" | "SPT" | "EAXM" | "LAXM" | "SEA" | "SEB" | "EFT" => Form::Fixed,
            _ if address != 0 => Form::Unit,
            _ => Form::Indirectable,
        };
        add(name.into(), code << 24 | address, form);
    }
    for (channel, letter) in (0..).zip('A'..='H') {
        for (name, code) in PAIRED {
            add(format!("{name}{letter}"), (channel % 2 * MINUS + code + channel / 2) << 24, Form::Indirectable);
        }
        for (name, code, unit) in SELECTS {
            add(format!("{name}{letter}"), code << 24 | (channel + 1) << 9 | unit, Form::Unit);
        }
    }
    for (name, code, unit) in SELECTS {
        add(name.into(), code << 24 | unit, Form::Unit);
    }
    for (name, code, bit_19) in COMMANDS {
        add(name.into(), code << 30 | bit_19 << 16, Form::Command);
    }
    add("NTR".into(), 1 << 33, Form::Decrement);
    all
}
