//! What the operation field can name.

use std::sync::LazyLock;

use retrace_core::Word;
use retrace_core::i7094::opcodes::{Encoding, mnemonics};
use rustc_hash::FxHashMap;

use super::mnemonics::others;

#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    Instruction(Encoding),
    /// `PZE` and its family: a word of data with a prefix, an address, a tag and a decrement.
    Prefix(Word),
    Directive(Directive),
    /// By its place among the definitions.
    Macro(usize),
}

/// The pseudo-operations, by their names in MAP or else in FAP.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Directive {
    Abs,
    Bcd,
    Bci,
    Begin,
    Bes,
    Bool,
    Bss,
    Call,
    ComBes,
    ComBss,
    Common,
    Dec,
    Dup,
    End,
    Endm,
    Endq,
    Entry,
    Equ,
    Even,
    Extern,
    File,
    Ful,
    Head,
    Hed,
    Icc,
    Iff,
    Ift,
    Insert,
    Irp,
    Lit,
    Loc,
    Lorg,
    Mac,
    Macro,
    Max,
    Min,
    Nocrs,
    Null,
    Oct,
    Opd,
    Opsyn,
    Opvfd,
    Org,
    Orgcrs,
    Qual,
    Return,
    Rmt,
    Save,
    Set,
    SetB,
    TapeNo,
    Tcm,
    TwelveBit,
    Use,
    Vfd,
    /// One that only shaped the printed listing or the punched deck.
    Ignored,
}

#[rustfmt::skip]
const DIRECTIVES: &[(&str, Directive)] = {
    use Directive::*;
    &[
        ("BCD", Bcd), ("BCI", Bci), ("BEGIN", Begin), ("BES", Bes), ("BOOL", Bool), ("LBOOL", Bool), ("RBOOL", Bool),
        ("BSS", Bss), ("CALL", Call), ("COMMON", Common), ("DEC", Dec), ("DUP", Dup), ("END", End), ("ENDM", Endm),
        ("ENDQ", Endq), ("ENTRY", Entry), ("EQU", Equ), ("SYN", Equ), ("EVEN", Even), ("FILE", File), ("HEAD", Head),
        ("IFF", Iff), ("IFT", Ift), ("IRP", Irp), ("LIT", Lit), ("LORG", Lorg), ("LITORG", Lorg), ("MACRO", Macro),
        ("MAX", Max), ("MIN", Min), ("NOCRS", Nocrs), ("NULL", Null), ("", Null), ("OCT", Oct), ("OPD", Opd),
        ("OPSYN", Opsyn), ("ORG", Org), ("ORGCRS", Orgcrs), ("QUAL", Qual), ("RETURN", Return), ("SAVE", Save),
        ("SAVEN", Save), ("SET", Set), ("USE", Use), ("VFD", Vfd), ("EXTERN", Extern), ("ABS", Abs), ("FUL", Ful),
    ]
};

/// Those of FAP alone, with CTSS's additions, and `DEFINE` from the assembler of the 709's diagnostic programs.
#[rustfmt::skip]
const FAP_DIRECTIVES: &[(&str, Directive)] = {
    use Directive::*;
    &[
        ("12BIT", TwelveBit), ("COMBES", ComBes), ("COMBSS", ComBss), ("DEFINE", Bool), ("HED", Hed), ("ICC", Icc),
        ("INSERT", Insert), ("LOC", Loc), ("MAC", Mac), ("MACRON", Macro), ("MOP", Macro), ("OPVFD", Opvfd),
        ("RMT", Rmt), ("SETB", SetB), ("TAPENO", TapeNo), ("TCM", Tcm),
    ]
};

const IGNORED: &str = "CONTRL COUNT DETAIL EJECT INDEX KEEP LABEL LBL LIST PCC PCG PMC PUNCH REF REM SPACE SST TITLE TTL \
                       UNLIST UNPNCH 7090";
const FAP_IGNORED: &str = "704 709 9LP ABBREV ACORE BCORE FLAG LINK LSTNG MLEVEL MMACRO NOLNK NOSEQ RESCRS SAVCRS SEQ \
                           SKP SPC SYMREF TCD";

/// FAP's other names for the prefixes. A blank operation is a `PZE`.
#[rustfmt::skip]
const FAP_PREFIXES: [(&str, Word); 12] = [
    ("", 0), ("IOD", 0), ("ONE", 1), ("ION", 1), ("TWO", 2), ("BLK", 2), ("IOP", 2), ("THREE", 3), ("PAR", 3),
    ("FOUR", 4), ("FIVE", 5), ("SEVEN", 7),
];

const PREFIXES: [&[&str]; 8] = [
    &["PZE", "...", "***"],
    &["PON"],
    &["PTW"],
    &["PTH"],
    &["MZE", "FOR"],
    &["MON", "FVE"],
    &["MTW", "SIX"],
    &["MTH", "SVN"],
];

/// Extended mnemonics, each an instruction that is written without its tag.
const SYNONYMS: [(&str, &str); 4] = [("BRA", "TXL"), ("BRN", "TXH"), ("ZSA", "SXA"), ("ZSD", "SXD")];

static OPERATIONS: LazyLock<FxHashMap<String, Operation>> = LazyLock::new(|| {
    let mut all: FxHashMap<_, _> =
        mnemonics().into_iter().map(|(name, encoding)| (name, Operation::Instruction(encoding))).collect();
    for (synonym, name) in SYNONYMS {
        all.insert(synonym.into(), all[name]);
    }
    for (prefix, names) in (0..).zip(PREFIXES) {
        all.extend(names.iter().map(|&name| (name.into(), Operation::Prefix(prefix << 33))));
    }
    let ignored = IGNORED.split_ascii_whitespace().map(|name| (name, Directive::Ignored));
    let directives = DIRECTIVES.iter().copied().chain(ignored);
    all.extend(directives.map(|(name, directive)| (name.into(), Operation::Directive(directive))));
    all
});

static FAP_OPERATIONS: LazyLock<FxHashMap<String, Operation>> = LazyLock::new(|| {
    let instructions = others().into_iter();
    let mut all: FxHashMap<_, _> = instructions.map(|(name, it)| (name, Operation::Instruction(it))).collect();
    all.extend(FAP_PREFIXES.map(|(name, prefix)| (name.into(), Operation::Prefix(prefix << 33))));
    let ignored = FAP_IGNORED.split_ascii_whitespace().map(|name| (name, Directive::Ignored));
    let directives = FAP_DIRECTIVES.iter().copied().chain(ignored);
    all.extend(directives.map(|(name, directive)| (name.into(), Operation::Directive(directive))));
    all
});

impl Operation {
    /// The built-in operation with this name, in capitals.
    pub fn named(name: &str, is_fap: bool) -> Option<Self> {
        is_fap.then(|| FAP_OPERATIONS.get(name)).flatten().or_else(|| OPERATIONS.get(name)).copied()
    }
}
