//! What may stand in the operation field.

use std::sync::LazyLock;

use retrace_core::s360::later::Later;
use retrace_core::s360::opcodes::{EXTENDED_MNEMONICS, Format, OPCODES, RecordOperation, code};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    Machine(Mnemonic),
    Directive(Directive),
}

/// A machine instruction, with whatever its mnemonic says of its operands.
#[derive(Clone, Copy, Debug)]
pub(super) enum Mnemonic {
    Plain {
        code: u8,
        format: Format,
    },
    /// BC or BCR with its mask.
    Branch {
        code: u8,
        mask: u8,
    },
    Record(&'static RecordOperation),
    /// One of a later machine, with its mask if the mnemonic gives that.
    Later {
        row: &'static Later,
        mask: Option<u8>,
    },
}

impl Mnemonic {
    pub fn code(self) -> u8 {
        match self {
            Self::Plain { code, .. } | Self::Branch { code, .. } => code,
            Self::Later { row, .. } => row.first_byte(),
            Self::Record(_) => code::XIO,
        }
    }
}

/// The assembler's own instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Directive {
    Start,
    Csect,
    Dsect,
    Com,
    Loctr,
    Org,
    Equ,
    Dc,
    Ds,
    Ccw,
    Cnop,
    Ltorg,
    Using,
    Drop,
    Push,
    Pop,
    Entry,
    Extrn,
    Wxtrn,
    End,
    Print,
    /// What the built-in macros tell the loader; see [`Needs`](super::needs::Needs).
    Needs,
    /// Controls of the listing's pages and of the linkage editor, which mean nothing here.
    Ignored,
}

const DIRECTIVES: &[(&str, Directive)] = &[
    ("START", Directive::Start),
    ("CSECT", Directive::Csect),
    ("RSECT", Directive::Csect),
    ("DSECT", Directive::Dsect),
    ("COM", Directive::Com),
    ("LOCTR", Directive::Loctr),
    ("ORG", Directive::Org),
    ("EQU", Directive::Equ),
    ("DC", Directive::Dc),
    ("DS", Directive::Ds),
    ("CCW", Directive::Ccw),
    ("CNOP", Directive::Cnop),
    ("LTORG", Directive::Ltorg),
    ("USING", Directive::Using),
    ("DROP", Directive::Drop),
    ("PUSH", Directive::Push),
    ("POP", Directive::Pop),
    ("ENTRY", Directive::Entry),
    ("END", Directive::End),
    ("PRINT", Directive::Print),
    ("EXTRN", Directive::Extrn),
    ("WXTRN", Directive::Wxtrn),
    ("$$NEEDS", Directive::Needs),
    ("ACONTROL", Directive::Ignored),
    ("CEJECT", Directive::Ignored),
    ("TITLE", Directive::Ignored),
    ("EJECT", Directive::Ignored),
    ("SPACE", Directive::Ignored),
    ("ISEQ", Directive::Ignored),
    ("MNOTE", Directive::Ignored),
    ("PUNCH", Directive::Ignored),
    ("AMODE", Directive::Ignored),
    ("RMODE", Directive::Ignored),
];

static OPERATIONS: LazyLock<FxHashMap<u64, Operation>> = LazyLock::new(|| {
    let mut table = FxHashMap::default();
    let mut add = |name: &str, operation| table.extend(key(name).map(|key| (key, operation)));
    for (name, mnemonic) in super::later::mnemonics() {
        add(&name, Operation::Machine(mnemonic));
    }
    for opcode in OPCODES.iter().filter(|opcode| !matches!(opcode.format, Format::Record | Format::Plain)) {
        add(opcode.mnemonic, Operation::Machine(Mnemonic::Plain { code: opcode.code, format: opcode.format }));
    }
    for extended in EXTENDED_MNEMONICS {
        let branch = |code| Operation::Machine(Mnemonic::Branch { code, mask: extended.mask });
        add(extended.mnemonic, branch(code::BC));
        add(&format!("{}R", extended.mnemonic), branch(code::BCR));
    }
    for record in RecordOperation::ALL {
        add(record.mnemonic, Operation::Machine(Mnemonic::Record(record)));
    }
    for &(name, directive) in DIRECTIVES {
        add(name, Operation::Directive(directive));
    }
    table
});

/// A name of up to eight characters, in upper case, as one number.
fn key(name: &str) -> Option<u64> {
    (name.len() <= 8).then(|| name.bytes().fold(0, |key, byte| key << 8 | u64::from(byte.to_ascii_uppercase())))
}

/// What a later instruction works on, if it is one of those that the machine lacks and programs often use.
pub(super) fn missing_feature(name: &str) -> Option<&'static str> {
    const WIDE: &str = "AG AGF AGHI AGR ALCG ALGR CG CGHI CGR CLGR CVBG CVDG DLG DSG DSGF DSGR LG LGF LGFI LGFR LGHI LGR \
                        LLGF LLGT LMG LPGR LTG LTGR MLG MSG MSGR NGR NIHH SG SGR SLLG SRAG SRLG STG STMG TMHH XGR";
    let name = name.to_ascii_uppercase();
    let has_format = |formats: [&str; 3]| name.len() > 3 && formats.iter().any(|format| name.ends_with(format));
    match () {
        () if WIDE.split(' ').any(|listed| listed == name) => Some("64-bit registers"),
        () if has_format(["EBR", "DBR", "XBR"]) => Some("binary floating point"),
        () if has_format(["DTR", "XTR", "GTR"]) && name.len() <= 5 => Some("decimal floating point"),
        () => None,
    }
}

impl Operation {
    pub fn named(name: &str) -> Option<Self> {
        OPERATIONS.get(&key(name)?).copied()
    }
}
