//! Programs that TOPS-10 saved, with their high segments and the loader's symbols.

use std::path::{Path, PathBuf};

use retrace_core::pdp10::SavedProgram;
use retrace_core::pdp10::packing::PACKINGS;
use retrace_core::pdp10::word::{HALF, signed};
use retrace_core::{Address, MachineKind, Mode, Setup, Word};
use rustc_hash::FxHashSet;

use super::chosen;
use crate::debug::{DebugInfo, Format, Symbol, SymbolKind};
use crate::files::Files;
use crate::{Diagnostic, Diagnostics, Program, Segment};

const HIGH_ENDINGS: [&str; 2] = ["shr", "hgh"];
/// More bytes than a segment has in any packing.
const MAX_SEGMENT: usize = 4 << 20;
/// How long a `.sav` file is run to see whether it calls a monitor. An old FORTRAN program first reads all of itself.
const TRIAL_STEPS: usize = 500_000;
const USER_MODE: u64 = 0o010_000;
/// The first address after the job data area.
const JOB_DATA_END: Word = 0o140;

/// A hosted program, if the image is one that TOPS-10 saved. The other segment of a pair is found beside it. A `.sav`
/// file may also be for a bare machine, and is left alone unless it `is_hosted` or starts by calling the monitor.
pub fn load_tops10(
    path: &Path,
    image: &[u8],
    files: &dyn Files,
    format: Option<&str>,
    packing: Option<&str>,
    is_hosted: bool,
) -> Result<Option<Program>, Diagnostics> {
    let blame = |path: &Path, cause: String| Diagnostic::in_file(&path.display().to_string(), cause);
    chosen(&PACKINGS, |row| row.0, "packing", packing).map_err(|cause| blame(path, cause))?;
    let ending = path.extension().unwrap_or_default().to_string_lossy();
    let kind = format.unwrap_or(&ending).to_ascii_lowercase();
    let read = |path: &Path| files.read_bytes(path, MAX_SEGMENT).map_err(|error| blame(path, error.cause.to_string()));
    let high_segment =
        |path: &Path, image: &[u8]| SavedProgram::from_high_segment(image, packing).map_err(|it| blame(path, it));
    let missing = |segment: &str, ending: &str| {
        blame(path, format!("its {segment} segment, {}, is missing", path.with_extension(ending).display()))
    };
    let mut saved = match SavedProgram::from_exe(image, packing).filter(|_| format.is_none() || kind == "exe") {
        Some(saved) => saved.map_err(|cause| blame(path, cause))?,
        None if HIGH_ENDINGS.contains(&kind.as_str()) => match high_segment(path, image)? {
            high if high.needs_low_segment() => {
                let low = beside(files, path, &["low"]).ok_or_else(|| missing("low", "low"))?;
                high.with_low_segment(&read(&low)?, packing).map_err(|cause| blame(&low, cause))?
            }
            high => high,
        },
        None if format.is_some() && kind != "sav" && kind != "exe" => return Ok(None),
        None => match SavedProgram::default().with_low_segment(image, packing) {
            Ok(_)
                if kind == "low"
                    && let Some(high) = beside(files, path, &HIGH_ENDINGS) =>
            {
                let high = high_segment(&high, &read(&high)?)?;
                high.with_low_segment(image, packing).map_err(|cause| blame(path, cause))?
            }
            Ok(low) if kind == "low" && low.needs_high_segment() => return Err(missing("high", "shr").into()),
            Ok(low) if is_hosted || low.has_job_data() && calls_monitor_first(&low) => low,
            Err(_) if kind == "exe" => {
                return Err(blame(path, "it is not a PDP-10 .exe file in any packing that was tried".to_owned()).into());
            }
            _ => return Ok(None),
        },
    };
    if saved.start() == 0 {
        return Err(blame(path, "it has no start address, so it is only a part of some program".to_owned()).into());
    }
    saved.prepare("SYS", &path.file_stem().unwrap_or_default().to_string_lossy());
    let debug = DebugInfo { symbols: symbols(&saved), ..DebugInfo::default() };
    Ok(Some(Program { debug, ..program(&saved, Mode::Hosted) }))
}

/// The file of the same name with one of some endings, in either case.
fn beside(files: &dyn Files, path: &Path, endings: &[&str]) -> Option<PathBuf> {
    let spellings = endings.iter().flat_map(|ending| [(*ending).to_owned(), ending.to_ascii_uppercase()]);
    spellings.map(|ending| path.with_extension(ending)).find(|other| files.is_file(other))
}

fn program(saved: &SavedProgram, mode: Mode) -> Program {
    let segments = [(0, &saved.low), (saved.origin, &saved.high)].into_iter().filter(|(_, cells)| !cells.is_empty());
    Program {
        setup: Setup::new(MachineKind::Pdp10, mode),
        segments: segments.map(|(address, cells)| Segment { address, cells: cells.clone() }).collect(),
        registers: vec![("pc", saved.start().into())],
        debug: DebugInfo::default(),
        listing: String::new(),
    }
}

/// Whether a program, tried on a bare machine, comes to a monitor call before any in-out instruction.
fn calls_monitor_first(saved: &SavedProgram) -> bool {
    let Ok(mut machine) = program(saved, Mode::Bare).load() else { return false };
    let flags = machine.registers().iter().position(|register| register.name == "flags").unwrap_or(0);
    for _ in 0..TRIAL_STEPS {
        // PORTAL, with which many routines begin, would put a bare KA10 in user mode.
        machine.set_register(flags, machine.register(flags) & !USER_MODE);
        match machine.storage().word(machine.pc()).unwrap_or(0) >> 27 {
            0o040..=0o077 | 0o104 => return true,
            0o700.. => break,
            _ => drop(machine.run(1)),
        }
    }
    false
}

/// A name of up to six characters in DEC's radix 50.
pub(super) fn radix_50(word: Word) -> String {
    const CHARACTERS: &[u8; 40] = b" 0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ.$%";
    let digits = (0..6).rev().map(|place| (word & 0xFFFF_FFFF) / 40u64.pow(place) % 40);
    digits.filter(|&digit| digit != 0).map(|digit| char::from(CHARACTERS[digit as usize])).collect()
}

/// The symbols of every module. Where two have one name, a global one is taken, or else that of the first module
/// loaded, which is the last in the table.
fn symbols(saved: &SavedProgram) -> Vec<Symbol> {
    // The four bits before a name. With neither of the first two, or both, it names a module or a block.
    const GLOBAL: Word = 1;
    const LOCAL: Word = 2;
    const NOT_AN_ADDRESS: Word = 0o10;
    let places = saved.symbol_tables().flat_map(|table| table.step_by(2));
    let mut entries: Vec<_> = places.map(|place| (saved.word(place), saved.word(place + 1))).collect();
    entries.retain(|(name, _)| matches!(name >> 32 & 3, GLOBAL | LOCAL));
    entries.reverse();
    entries.sort_by_key(|(name, _)| name >> 32 & 3);
    let symbol = |(name, value): (Word, Word)| {
        let is_address = name >> 32 & NOT_AN_ADDRESS == 0 && (JOB_DATA_END..=HALF.into()).contains(&value);
        // The table does not say which labels are of instructions, so the word that is there must.
        let kind = match saved.word(value as Address) >> 27 {
            _ if !is_address => SymbolKind::Constant,
            0o001..0o700 => SymbolKind::Code,
            _ => SymbolKind::Data { format: Format::Integer, length: 1, count: 1 },
        };
        Symbol { name: radix_50(name), value: signed(value), kind, source: 0 }
    };
    let mut names = FxHashSet::default();
    entries.into_iter().map(symbol).filter(|it| !it.name.is_empty() && names.insert(it.name.clone())).collect()
}
