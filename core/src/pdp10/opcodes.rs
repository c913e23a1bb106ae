//! The instruction set, in one table for the executor, the disassembler and the assembler.

use super::word::join;
use crate::Word;

/// Declares each family of instructions with its operation codes and their mnemonics.
macro_rules! instruction_set {
    ($($operation:ident { $($code:literal $mnemonic:ident),+ $(,)? })+) => {
        /// A family of instructions. The low bits of the operation code choose the mode or condition.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Operation {
            /// A code without a mnemonic: a UUO, an unassigned code or an in-out instruction.
            Unnamed,
            $($operation),+
        }

        /// The family and mnemonic of each operation code.
        pub(super) static OPCODES: [(Operation, &str); 512] = {
            let mut table = [(Operation::Unnamed, ""); 512];
            $($(table[$code] = (Operation::$operation, stringify!($mnemonic));)+)+
            table
        };

        /// Puts in a table, for each operation code that has a mnemonic, a function specialized to that code; or calls
        /// the function that is specialized to a given code.
        macro_rules! specialize {
            ($table:ident, $function:ident) => {
                $($($table[$code] = Self::$function::<$code>;)+)+
            };
            ($given:expr, $function:ident $arguments:tt, $otherwise:expr) => {
                match $given {
                    $($($code => Self::$function::<$code> $arguments,)+)+
                    _ => $otherwise,
                }
            };
        }
        pub(super) use specialize;
    };
}

instruction_set! {
    MonitorCall {
        0o040 CALL, 0o041 INIT, 0o047 CALLI, 0o050 OPEN,
        0o051 TTCALL, 0o055 RENAME, 0o056 IN, 0o057 OUT,
        0o060 SETSTS, 0o061 STATO, 0o062 GETSTS, 0o063 STATZ,
        0o064 INBUF, 0o065 OUTBUF, 0o066 INPUT, 0o067 OUTPUT,
        0o070 CLOSE, 0o071 RELEAS, 0o072 MTAPE, 0o073 UGETF,
        0o074 USETI, 0o075 USETO, 0o076 LOOKUP, 0o077 ENTER,
    }
    Later {
        0o104 JSYS, 0o105 ADJSP, 0o114 DADD, 0o115 DSUB, 0o116 DMUL, 0o117 DDIV,
        0o120 DMOVE, 0o121 DMOVN, 0o122 FIX, 0o124 DMOVEM, 0o125 DMOVNM, 0o126 FIXR, 0o127 FLTR,
    }
    UnnormalizedAdd { 0o130 UFA }
    DoubleNegate { 0o131 DFN }
    Scale { 0o132 FSC }
    Byte { 0o133 IBP, 0o134 ILDB, 0o135 LDB, 0o136 IDPB, 0o137 DPB }
    Floating {
        0o140 FAD, 0o141 FADL, 0o142 FADM, 0o143 FADB, 0o144 FADR, 0o145 FADRI, 0o146 FADRM, 0o147 FADRB,
        0o150 FSB, 0o151 FSBL, 0o152 FSBM, 0o153 FSBB, 0o154 FSBR, 0o155 FSBRI, 0o156 FSBRM, 0o157 FSBRB,
        0o160 FMP, 0o161 FMPL, 0o162 FMPM, 0o163 FMPB, 0o164 FMPR, 0o165 FMPRI, 0o166 FMPRM, 0o167 FMPRB,
        0o170 FDV, 0o171 FDVL, 0o172 FDVM, 0o173 FDVB, 0o174 FDVR, 0o175 FDVRI, 0o176 FDVRM, 0o177 FDVRB,
    }
    Move {
        0o200 MOVE, 0o201 MOVEI, 0o202 MOVEM, 0o203 MOVES, 0o204 MOVS, 0o205 MOVSI, 0o206 MOVSM, 0o207 MOVSS,
        0o210 MOVN, 0o211 MOVNI, 0o212 MOVNM, 0o213 MOVNS, 0o214 MOVM, 0o215 MOVMI, 0o216 MOVMM, 0o217 MOVMS,
    }
    Multiply {
        0o220 IMUL, 0o221 IMULI, 0o222 IMULM, 0o223 IMULB, 0o224 MUL, 0o225 MULI, 0o226 MULM, 0o227 MULB,
    }
    IntegerDivide { 0o230 IDIV, 0o231 IDIVI, 0o232 IDIVM, 0o233 IDIVB }
    Divide { 0o234 DIV, 0o235 DIVI, 0o236 DIVM, 0o237 DIVB }
    Shift { 0o240 ASH, 0o241 ROT, 0o242 LSH }
    FindFirstOne { 0o243 JFFO }
    ShiftCombined { 0o244 ASHC, 0o245 ROTC, 0o246 LSHC }
    Exchange { 0o250 EXCH }
    BlockTransfer { 0o251 BLT }
    AddOneToBoth { 0o252 AOBJP, 0o253 AOBJN }
    JumpAndRestore { 0o254 JRST }
    JumpOnFlags { 0o255 JFCL }
    Execute { 0o256 XCT }
    PushAndJump { 0o260 PUSHJ }
    Push { 0o261 PUSH }
    Pop { 0o262 POP }
    PopAndJump { 0o263 POPJ }
    JumpToSubroutine { 0o264 JSR }
    JumpAndSavePc { 0o265 JSP }
    JumpAndSaveAc { 0o266 JSA }
    JumpAndRestoreAc { 0o267 JRA }
    AddOrSubtract {
        0o270 ADD, 0o271 ADDI, 0o272 ADDM, 0o273 ADDB, 0o274 SUB, 0o275 SUBI, 0o276 SUBM, 0o277 SUBB,
    }
    Compare {
        0o300 CAI, 0o301 CAIL, 0o302 CAIE, 0o303 CAILE, 0o304 CAIA, 0o305 CAIGE, 0o306 CAIN, 0o307 CAIG,
        0o310 CAM, 0o311 CAML, 0o312 CAME, 0o313 CAMLE, 0o314 CAMA, 0o315 CAMGE, 0o316 CAMN, 0o317 CAMG,
    }
    Jump {
        0o320 JUMP, 0o321 JUMPL, 0o322 JUMPE, 0o323 JUMPLE,
        0o324 JUMPA, 0o325 JUMPGE, 0o326 JUMPN, 0o327 JUMPG,
        0o340 AOJ, 0o341 AOJL, 0o342 AOJE, 0o343 AOJLE,
        0o344 AOJA, 0o345 AOJGE, 0o346 AOJN, 0o347 AOJG,
        0o360 SOJ, 0o361 SOJL, 0o362 SOJE, 0o363 SOJLE,
        0o364 SOJA, 0o365 SOJGE, 0o366 SOJN, 0o367 SOJG,
    }
    Skip {
        0o330 SKIP, 0o331 SKIPL, 0o332 SKIPE, 0o333 SKIPLE,
        0o334 SKIPA, 0o335 SKIPGE, 0o336 SKIPN, 0o337 SKIPG,
        0o350 AOS, 0o351 AOSL, 0o352 AOSE, 0o353 AOSLE,
        0o354 AOSA, 0o355 AOSGE, 0o356 AOSN, 0o357 AOSG,
        0o370 SOS, 0o371 SOSL, 0o372 SOSE, 0o373 SOSLE,
        0o374 SOSA, 0o375 SOSGE, 0o376 SOSN, 0o377 SOSG,
    }
    Boolean {
        0o400 SETZ, 0o401 SETZI, 0o402 SETZM, 0o403 SETZB,
        0o404 AND, 0o405 ANDI, 0o406 ANDM, 0o407 ANDB,
        0o410 ANDCA, 0o411 ANDCAI, 0o412 ANDCAM, 0o413 ANDCAB,
        0o414 SETM, 0o415 SETMI, 0o416 SETMM, 0o417 SETMB,
        0o420 ANDCM, 0o421 ANDCMI, 0o422 ANDCMM, 0o423 ANDCMB,
        0o424 SETA, 0o425 SETAI, 0o426 SETAM, 0o427 SETAB,
        0o430 XOR, 0o431 XORI, 0o432 XORM, 0o433 XORB,
        0o434 IOR, 0o435 IORI, 0o436 IORM, 0o437 IORB,
        0o440 ANDCB, 0o441 ANDCBI, 0o442 ANDCBM, 0o443 ANDCBB,
        0o444 EQV, 0o445 EQVI, 0o446 EQVM, 0o447 EQVB,
        0o450 SETCA, 0o451 SETCAI, 0o452 SETCAM, 0o453 SETCAB,
        0o454 ORCA, 0o455 ORCAI, 0o456 ORCAM, 0o457 ORCAB,
        0o460 SETCM, 0o461 SETCMI, 0o462 SETCMM, 0o463 SETCMB,
        0o464 ORCM, 0o465 ORCMI, 0o466 ORCMM, 0o467 ORCMB,
        0o470 ORCB, 0o471 ORCBI, 0o472 ORCBM, 0o473 ORCBB,
        0o474 SETO, 0o475 SETOI, 0o476 SETOM, 0o477 SETOB,
    }
    HalfWord {
        0o500 HLL, 0o501 HLLI, 0o502 HLLM, 0o503 HLLS, 0o504 HRL, 0o505 HRLI, 0o506 HRLM, 0o507 HRLS,
        0o510 HLLZ, 0o511 HLLZI, 0o512 HLLZM, 0o513 HLLZS, 0o514 HRLZ, 0o515 HRLZI, 0o516 HRLZM, 0o517 HRLZS,
        0o520 HLLO, 0o521 HLLOI, 0o522 HLLOM, 0o523 HLLOS, 0o524 HRLO, 0o525 HRLOI, 0o526 HRLOM, 0o527 HRLOS,
        0o530 HLLE, 0o531 HLLEI, 0o532 HLLEM, 0o533 HLLES, 0o534 HRLE, 0o535 HRLEI, 0o536 HRLEM, 0o537 HRLES,
        0o540 HRR, 0o541 HRRI, 0o542 HRRM, 0o543 HRRS, 0o544 HLR, 0o545 HLRI, 0o546 HLRM, 0o547 HLRS,
        0o550 HRRZ, 0o551 HRRZI, 0o552 HRRZM, 0o553 HRRZS, 0o554 HLRZ, 0o555 HLRZI, 0o556 HLRZM, 0o557 HLRZS,
        0o560 HRRO, 0o561 HRROI, 0o562 HRROM, 0o563 HRROS, 0o564 HLRO, 0o565 HLROI, 0o566 HLROM, 0o567 HLROS,
        0o570 HRRE, 0o571 HRREI, 0o572 HRREM, 0o573 HRRES, 0o574 HLRE, 0o575 HLREI, 0o576 HLREM, 0o577 HLRES,
    }
    Test {
        0o600 TRN, 0o601 TLN, 0o602 TRNE, 0o603 TLNE, 0o604 TRNA, 0o605 TLNA, 0o606 TRNN, 0o607 TLNN,
        0o610 TDN, 0o611 TSN, 0o612 TDNE, 0o613 TSNE, 0o614 TDNA, 0o615 TSNA, 0o616 TDNN, 0o617 TSNN,
        0o620 TRZ, 0o621 TLZ, 0o622 TRZE, 0o623 TLZE, 0o624 TRZA, 0o625 TLZA, 0o626 TRZN, 0o627 TLZN,
        0o630 TDZ, 0o631 TSZ, 0o632 TDZE, 0o633 TSZE, 0o634 TDZA, 0o635 TSZA, 0o636 TDZN, 0o637 TSZN,
        0o640 TRC, 0o641 TLC, 0o642 TRCE, 0o643 TLCE, 0o644 TRCA, 0o645 TLCA, 0o646 TRCN, 0o647 TLCN,
        0o650 TDC, 0o651 TSC, 0o652 TDCE, 0o653 TSCE, 0o654 TDCA, 0o655 TSCA, 0o656 TDCN, 0o657 TSCN,
        0o660 TRO, 0o661 TLO, 0o662 TROE, 0o663 TLOE, 0o664 TROA, 0o665 TLOA, 0o666 TRON, 0o667 TLON,
        0o670 TDO, 0o671 TSO, 0o672 TDOE, 0o673 TSOE, 0o674 TDOA, 0o675 TSOA, 0o676 TDON, 0o677 TSON,
    }
}

pub(super) const CALL: u32 = 0o040;
pub(super) const CALLI: u32 = 0o047;
pub(super) const TTCALL: u32 = 0o051;
pub(super) const JSYS: u32 = 0o104;
pub(super) const IBP: u32 = 0o133;
pub(super) const JRST: u32 = 0o254;
pub(super) const JFCL: u32 = 0o255;
pub(super) const XCT: u32 = 0o256;
/// Every code from this one up is an in-out instruction.
pub(super) const IN_OUT: u32 = 0o700;

/// The in-out instructions, by bits 10 to 12.
pub(super) const IN_OUT_FUNCTIONS: [&str; 8] = ["BLKI", "DATAI", "BLKO", "DATAO", "CONO", "CONI", "CONSZ", "CONSO"];

/// The mnemonics of devices, with their codes as the manual writes them.
pub const DEVICES: [(&str, u32); 6] =
    [("APR", 0), ("PI", 0o4), ("PTP", 0o100), ("PTR", 0o104), ("TTY", 0o120), ("LPT", 0o124)];

/// The mnemonics that stand for an operation code together with an accumulator field.
pub(super) const EXTENDED: [(&str, u32, u32); 22] = [
    ("JRSTF", JRST, 0o2),
    ("HALT", JRST, 0o4),
    ("JEN", JRST, 0o12),
    ("JFOV", JFCL, 0o1),
    ("JCRY1", JFCL, 0o2),
    ("JCRY0", JFCL, 0o4),
    ("JCRY", JFCL, 0o6),
    ("JOV", JFCL, 0o10),
    ("INCHRW", TTCALL, 0o0),
    ("OUTCHR", TTCALL, 0o1),
    ("INCHRS", TTCALL, 0o2),
    ("OUTSTR", TTCALL, 0o3),
    ("INCHWL", TTCALL, 0o4),
    ("INCHSL", TTCALL, 0o5),
    ("GETLCH", TTCALL, 0o6),
    ("SETLCH", TTCALL, 0o7),
    ("RESCAN", TTCALL, 0o10),
    ("CLRBFI", TTCALL, 0o11),
    ("CLRBFO", TTCALL, 0o12),
    ("SKPINC", TTCALL, 0o13),
    ("SKPINL", TTCALL, 0o14),
    ("IONEOU", TTCALL, 0o15),
];

const EXIT: u32 = 0o12;

/// The functions of CALLI, from 0 on, whether or not the monitor performs them, with blanks between.
#[doc(hidden)]
pub const CALLI_NAMES: &str = "\
    RESET DDTIN SETDDT DDTOUT DEVCHR DDTGT GETCHR DDTRL WAIT CORE EXIT UTPCLR DATE LOGIN APRENB LOGOUT SWITCH REASSI \
    TIMER MSTIME GETPPN TRPSET TRPJEN RUNTIM PJOB SLEEP SETPOV PEEK GETLIN RUN SETUWP REMAP GETSEG GETTAB SPY SETNAM \
    TMPCOR DSKCHR SYSSTR JOBSTR STRUUO SYSPHY FRECHN DEVTYP DEVSTS DEVPPN SEEK RTTRP LOCK JOBSTS LOCATE WHERE DEVNAM \
    CTLJOB GOBSTR ACTIVA DEACTI HPQ HIBER WAKE CHGPPN SETUUO DEVGEN OTHUSR CHKACC DEVSIZ DAEMON JOBPEK ATTACH DAEFIN \
    FRCUUO DEVLNM PATH. METER. MTCHR. JBSET. POKE. TRMNO. TRMOP. RESDV. UNLOK. DISK. DVRST. DVURS. XTTSK. CAL11. \
    MTAID. IONDX. CNECT. MVHDR. ERLST. SENSE. CLRST. PIINI. PISYS. DEBRK. PISAV. PIRST. IPCFR. IPCFS. IPCFQ. PAGE. \
    SUSET. COMPT. SCHED. ENQ. DEQ. ENQC. TAPOP. FILOP. CAL78. NODE. ERRPT. ALLOC. PERF. DIAG. DVPHY. GTNTN. GTXTN. \
    ACCT. DTE. DEVOP. SPPRM. MERGE. UTRP. PIJBI. SNOOP. TSK. KDP. QUEUE. RECON. PITMR. ACCLG. NSP. NTMAN. DNET. \
    SAVE. CMAND. PIBLK. SCS. SEBLK. CTX. PIFLG. IPCFM. LLMOP. LATOP. KNIBT. CHTRN. ETHNT. ENTVC. NETOP. DDP. SEGOP.";

/// The functions of CALLI that revision 1 performed, by their addresses.
pub(super) const CALLI_FUNCTIONS: [(&str, u32); 17] = [
    ("RESET", 0o0),
    ("DDTOUT", 0o3),
    ("DEVCHR", 0o4),
    ("WAIT", 0o10),
    ("CORE", 0o11),
    ("EXIT", EXIT),
    ("DATE", 0o14),
    ("LOGOUT", 0o17),
    ("SWITCH", 0o20),
    ("TIMER", 0o22),
    ("MSTIME", 0o23),
    ("GETPPN", 0o24),
    ("RUNTIM", 0o27),
    ("PJOB", 0o30),
    ("SLEEP", 0o31),
    ("GETTAB", 0o41),
    ("HIBER", 0o72),
];

/// The functions of JSYS that the monitor performs, by their addresses.
#[rustfmt::skip]
pub const JSYS_FUNCTIONS: &[(&str, u32)] = &[
    ("ERSTR", 0o11), ("GETER", 0o12), ("TIME", 0o14), ("RUNTM", 0o15), ("GTJFN", 0o20), ("OPENF", 0o21),
    ("CLOSF", 0o22), ("RLJFN", 0o23), ("GTSTS", 0o24), ("JFNS", 0o30), ("BKJFN", 0o42), ("BIN", 0o50),
    ("BOUT", 0o51), ("SIN", 0o52), ("SOUT", 0o53), ("PBIN", 0o73), ("PBOUT", 0o74), ("PSOUT", 0o76),
    ("CFIBF", 0o100), ("CFOBF", 0o101), ("SIBE", 0o102), ("DOBE", 0o104), ("RFMOD", 0o107), ("SFMOD", 0o110),
    ("RFCOC", 0o112), ("SFCOC", 0o113), ("RESET", 0o147), ("DISMS", 0o167), ("HALTF", 0o170), ("STPAR", 0o217),
    ("ODTIM", 0o220), ("ODCNV", 0o222), ("IDCNV", 0o223), ("NOUT", 0o224), ("NIN", 0o225), ("GTAD", 0o227),
    ("FLIN", 0o232), ("FLOUT", 0o233), ("ESOUT", 0o313), ("RSCAN", 0o500), ("RDTTY", 0o523),
];

/// Other names that MACRO-10 has for operation codes.
const SYNONYMS: [(&str, u32); 11] = [
    ("ADJBP", IBP),
    ("XMOVEI", 0o415),
    ("XHLLI", 0o501),
    ("CLEAR", 0o400),
    ("CLEARI", 0o401),
    ("CLEARM", 0o402),
    ("CLEARB", 0o403),
    ("OR", 0o434),
    ("ORI", 0o435),
    ("ORM", 0o436),
    ("ORB", 0o437),
];

/// Every mnemonic, with the word that it stands for.
pub fn mnemonics() -> impl Iterator<Item = (&'static str, Word)> {
    let word = |code: u32, accumulator: u32, address: u32| join(code << 9 | accumulator << 5, address);
    let basic = OPCODES.iter().zip(0..).map(|(&(_, name), code)| (name, code)).filter(|(name, _)| !name.is_empty());
    (basic.chain(SYNONYMS).map(move |(name, code)| (name, word(code, 0, 0))))
        .chain(IN_OUT_FUNCTIONS.into_iter().zip(0..).map(move |(name, function)| (name, word(IN_OUT, function, 0))))
        .chain(EXTENDED.map(|(name, code, accumulator)| (name, word(code, accumulator, 0))))
        .chain([("MONRT.", word(CALLI, 1, EXIT))])
        .chain(CALLI_FUNCTIONS.map(|(name, function)| (name, word(CALLI, 0, function))))
}
