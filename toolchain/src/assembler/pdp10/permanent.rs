//! The names that need no SEARCH, beyond those of the machine's own table of instructions.

use std::sync::LazyLock;

use retrace_core::Word;
use retrace_core::pdp10::{CALLI_NAMES, DEVICES, mnemonics};
use rustc_hash::FxHashMap;

use super::conditional::Condition;
use super::data::Text;
use super::directive::Directive;
use crate::assembler::symbols::in_upper_case;

/// Each directive with its names, cut to six characters.
pub(super) static DIRECTIVES: &[(&str, Directive)] = &[
    ("TITLE UNIVER", Directive::Title),
    (".HWFRM .MFRMT XPUNGE PASS2 TAPE", Directive::Ignored),
    ("SUBTTL REMARK PRINTX", Directive::Ignored),
    ("PAGE LIST XLIST LALL SALL XALL NOSYM .CREF .XCREF .DIREC", Directive::Listing),
    ("SUPPRE ASUPPR .NODDT .PSECT .ENDPS MLON MLOFF", Directive::Ignored),
    ("COMMEN", Directive::Comment),
    ("ASCII", Directive::Text(Text::Ascii)),
    ("ASCIZ", Directive::Text(Text::Asciz)),
    ("SIXBIT", Directive::Text(Text::Sixbit)),
    ("EXP", Directive::Words(None)),
    ("DEC", Directive::Words(Some(10))),
    ("OCT", Directive::Words(Some(8))),
    ("Z", Directive::Zero),
    ("XWD", Directive::Halves),
    ("IOWD", Directive::BlockPointer),
    ("POINT", Directive::BytePointer),
    ("BYTE", Directive::Bytes),
    ("RADIX5 SQUOZE", Directive::Radix50),
    ("BLOCK", Directive::Block),
    ("RADIX", Directive::Radix),
    ("LOC", Directive::Location),
    ("RELOC", Directive::Relocate),
    (".ORG", Directive::Origin),
    ("TWOSEG", Directive::TwoSegments),
    ("HISEG", Directive::HighSegment),
    ("PHASE", Directive::Phase),
    ("DEPHAS", Directive::Dephase),
    ("LIT", Directive::Literals),
    ("VAR", Directive::Variables),
    ("INTEGE ARRAY", Directive::Declare),
    ("ENTRY INTERN", Directive::Export),
    ("EXTERN", Directive::Import),
    (".COMMO", Directive::Common),
    (".REQUI", Directive::Require),
    (".REQUE", Directive::Request),
    (".TEXT", Directive::LinkCommands),
    ("SEARCH", Directive::Search),
    ("RIM RIM10 RIM10B", Directive::ReadIn),
    ("END", Directive::End),
    ("PRGEND", Directive::EndModule),
    ("OPDEF", Directive::DefineOperator),
    ("SYN", Directive::Synonym),
    ("PURGE", Directive::Purge),
    ("DEFINE", Directive::Define),
    ("REPEAT", Directive::Repeat),
    ("IRP IRPC", Directive::Iterate),
    ("STOPI", Directive::StopIterating),
    ("IFE", Directive::If(Condition::Sign([false, true, false]))),
    ("IFN", Directive::If(Condition::Sign([true, false, true]))),
    ("IFL", Directive::If(Condition::Sign([true, false, false]))),
    ("IFLE", Directive::If(Condition::Sign([true, true, false]))),
    ("IFG", Directive::If(Condition::Sign([false, false, true]))),
    ("IFGE", Directive::If(Condition::Sign([false, true, true]))),
    ("IF1", Directive::If(Condition::FirstPass(true))),
    ("IF2", Directive::If(Condition::FirstPass(false))),
    ("IFDEF", Directive::If(Condition::Defined(true))),
    ("IFNDEF", Directive::If(Condition::Defined(false))),
    (".IF", Directive::If(Condition::Attribute(true))),
    (".IFN", Directive::If(Condition::Attribute(false))),
    ("IFB", Directive::If(Condition::Blank(true))),
    ("IFNB", Directive::If(Condition::Blank(false))),
    ("IFIDN", Directive::If(Condition::Identical(true))),
    ("IFDIF", Directive::If(Condition::Identical(false))),
];

/// The words of the job data area, and the places in that of the high segment. Each name follows `.JB`, or in older
/// programs `JOB`.
#[rustfmt::skip]
const JOB_DATA: &[(&str, u32)] = &[
    ("UUO", 0o40), ("41", 0o41), ("ERR", 0o42), ("REL", 0o44), ("BLT", 0o45), ("DDT", 0o74), ("PFI", 0o74),
    ("HSO", 0o75), ("BPT", 0o76), ("CN6", 0o106), ("EDV", 0o112), ("HRL", 0o115), ("SYM", 0o116), ("USY", 0o117),
    ("SA", 0o120), ("FF", 0o121), ("PFH", 0o123), ("REN", 0o124), ("APR", 0o125), ("CNI", 0o126), ("TPC", 0o127),
    ("OPC", 0o130), ("CHN", 0o131), ("OVL", 0o131), ("COR", 0o133), ("INT", 0o134), ("OPS", 0o135), ("CST", 0o136),
    ("VER", 0o137), ("DA", 0o140), ("HGH", 0o400_000), ("HSA", 0), ("H41", 1), ("HCR", 2), ("HRN", 3), ("HVR", 4),
    ("HNM", 5), ("HSM", 6), ("HGA", 7), ("HDA", 0o10),
];

/// Devices that the machine does not have.
#[rustfmt::skip]
const OTHER_DEVICES: &[(&str, u32)] = &[
    ("PAG", 0o10), ("CCA", 0o14), ("TIM", 0o20), ("MTR", 0o24), ("DTC", 0o320), ("DTS", 0o324), ("TMC", 0o340),
    ("TMS", 0o344),
];

/// Other operations: a name, an operation code, an accumulator and an address.
#[rustfmt::skip]
const OTHERS: &[(&str, Word, Word, Word)] = &[
    ("LIGHTS", 0o47, 0, 0o777_777), ("MTWAT.", 0o72, 0, 0), ("MTREW.", 0o72, 0, 1), ("MTEOF.", 0o72, 0, 3),
    ("MTSKR.", 0o72, 0, 6), ("MTBSR.", 0o72, 0, 7), ("MTEOT.", 0o72, 0, 0o10), ("MTUNL.", 0o72, 0, 0o11),
    ("MTBLK.", 0o72, 0, 0o13), ("MTSKF.", 0o72, 0, 0o16), ("MTBSF.", 0o72, 0, 0o17), ("MTDEC.", 0o72, 0, 0o100),
    ("MTIND.", 0o72, 0, 0o101), ("MTLTH.", 0o72, 0, 0o200), ("UJEN", 0o100, 0, 0), ("EXTEND", 0o123, 0, 0),
    ("GFAD", 0o102, 0, 0), ("GFSB", 0o103, 0, 0), ("GFMP", 0o106, 0, 0), ("GFDV", 0o107, 0, 0), ("DFAD", 0o110, 0, 0),
    ("RSW", 0o700, 1, 0), ("STATUS", 0o62, 0, 0), ("DFSB", 0o111, 0, 0), ("DFMP", 0o112, 0, 0), ("DFDV", 0o113, 0, 0),
    ("PORTAL", 0o254, 1, 0), ("XJRSTF", 0o254, 5, 0), ("XJEN", 0o254, 6, 0), ("XPCW", 0o254, 7, 0),
    ("SFM", 0o254, 0o14, 0), ("XSFM", 0o254, 0o14, 0), ("XJRST", 0o254, 0o15, 0), ("MAP", 0o257, 0, 0),
    ("XMOVEI", 0o415, 0, 0), ("XHLLI", 0o501, 0, 0), ("CMPSL", 1, 0, 0), ("CMPSE", 2, 0, 0), ("CMPSLE", 3, 0, 0),
    ("CMPSGE", 5, 0, 0), ("CMPSN", 6, 0, 0), ("CMPSG", 7, 0, 0), ("CVTDBO", 0o10, 0, 0), ("CVTDBT", 0o11, 0, 0),
    ("CVTBDO", 0o12, 0, 0), ("CVTBDT", 0o13, 0, 0), ("MOVSO", 0o14, 0, 0), ("MOVST", 0o15, 0, 0),
    ("MOVSLJ", 0o16, 0, 0), ("MOVSRJ", 0o17, 0, 0), ("XBLT", 0o20, 0, 0),
];

static OPERATIONS: LazyLock<FxHashMap<&str, Word>> = LazyLock::new(|| {
    let calls = CALLI_NAMES.split(' ').zip(0..).map(|(name, function)| (name, 0o47, 0, function));
    let all = calls.chain(OTHERS.iter().copied());
    let named: FxHashMap<_, _> = mnemonics().collect();
    let all = all.filter(|row| !named.contains_key(row.0));
    all.map(|(name, code, accumulator, address)| (name, code << 27 | accumulator << 23 | address)).collect()
});

/// The word of a monitor call or a later processor's instruction. Standing alone, a symbol of that name hides it.
pub(super) fn operation(name: &str) -> Option<Word> {
    in_upper_case(name, |name| OPERATIONS.get(name).copied())
}

/// The value of a name, in upper case, of a device or of job data.
pub(super) fn value(name: &str) -> Option<Word> {
    let in_job_data = name.strip_prefix(".JB").or_else(|| name.strip_prefix("JOB"));
    let row = match in_job_data {
        Some(rest) => JOB_DATA.iter().find(|row| row.0 == rest),
        // The kind of processor: 1 for the PDP-6, 2 for the KA10, and so on.
        None if name == ".CPU." => return Some(2),
        None => DEVICES.iter().chain(OTHER_DEVICES).find(|row| row.0 == name),
    };
    row.map(|row| row.1.into())
}
