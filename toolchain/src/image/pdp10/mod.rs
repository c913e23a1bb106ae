//! PDP-10 programs as they were saved or punched: `.sav` files, RIM10B tapes and ITS's SBLK files.

pub mod its_tape;
mod saved;
mod symbols;

use retrace_core::pdp10::packing::PACKINGS;
use retrace_core::pdp10::word::{HALF, SIGN, WORD, join, left, right};
use retrace_core::{Address, MachineKind, Mode, Setup, Word};

use crate::debug::DebugInfo;
use crate::{Diagnostic, Diagnostics, Program, Segment};
pub use saved::load_tops10;
pub(crate) use symbols::{ItsSymbol, its_symbols};

/// The word of the job data area that holds a saved program's start address.
const JOBSA: Address = 0o120;
/// The most words that the loader at the head of an SBLK file may have.
const MAX_LOADER: usize = 0o1000;
const JRST: u32 = 0o254_000;
const HALT: u32 = 0o254_200;
const JUMPA: u32 = 0o324_000;

/// All three formats are a series of blocks, each behind a word that holds its negated length and its address, and
/// then an instruction that starts the program.
struct Format {
    name: &'static str,
    /// How many words come before the first block, if the file can be in this format.
    preamble: fn(&[Word]) -> Option<usize>,
    /// What is added to a block's address.
    bias: Address,
    /// Adds a word to a block's checksum.
    checksum: Option<fn(Word, Word) -> Word>,
}

/// Those with a checksum come first, since they cannot be mistaken.
const FORMATS: [Format; 3] = [
    Format {
        name: "sblk",
        preamble: |words| {
            let end_of_loader = words.iter().take(MAX_LOADER).position(|&word| word == join(JRST, 1));
            end_of_loader.map(|at| at + 1).or_else(|| read_in_block(words))
        },
        bias: 0,
        checksum: Some(|sum, word| ((sum << 1 | sum >> 35) + word) & WORD),
    },
    Format { name: "rim10b", preamble: read_in_block, bias: 1, checksum: Some(|sum, word| (sum + word) & WORD) },
    Format { name: "sav", preamble: |_| Some(0), bias: 1, checksum: None },
];

/// The length of the block that a word heads, if it heads one.
fn length(header: Word) -> Option<usize> {
    (header & SIGN != 0).then(|| (HALF + 1 - left(header)) as usize)
}

/// The length of the loader at the head of a paper tape, which READ IN puts in the accumulators.
fn read_in_block(words: &[Word]) -> Option<usize> {
    words.first().filter(|&&first| right(first) == 0).and_then(|&first| Some(1 + length(first)?))
}

/// Why words are not in a format.
struct Mismatch {
    /// How many blocks were whole before it, by which the likeliest format is told.
    blocks: usize,
    cause: String,
}

impl Format {
    /// The blocks, and where among the words the start instruction is.
    fn read(&self, words: &[Word]) -> Result<(Vec<Segment>, usize), Mismatch> {
        let mut segments: Vec<Segment> = Vec::new();
        let mut at = (self.preamble)(words).ok_or(Mismatch { blocks: 0, cause: "it lacks the loader".to_owned() })?;
        loop {
            let mismatch = |cause: &str| Mismatch { blocks: segments.len(), cause: format!("{cause}, at word {at}") };
            let header = *words.get(at).ok_or_else(|| mismatch("it ends with no start instruction"))?;
            let Some(length) = length(header) else {
                if segments.is_empty() || !matches!(left(header), JRST | HALT | JUMPA) && header != 0 {
                    return Err(mismatch("there is neither a block nor a start instruction"));
                }
                return Ok((segments, at));
            };
            let cells = words.get(at + 1..at + 1 + length).ok_or_else(|| mismatch("a block is cut short"))?;
            let address = (right(header) + self.bias) & HALF;
            if address as usize + length > HALF as usize + 1 {
                return Err(mismatch("a block runs past the end of storage"));
            }
            if let Some(add) = self.checksum
                && words.get(at + 1 + length) != Some(&cells.iter().copied().fold(header, add))
            {
                return Err(mismatch("a block's checksum is wrong"));
            }
            at += 1 + length + usize::from(self.checksum.is_some());
            segments.push(Segment { address, cells: cells.to_vec() });
        }
    }
}

/// The rows that a name picks: all of them if there is no name.
fn chosen<'a, T>(rows: &'a [T], name_of: fn(&T) -> &str, what: &str, name: Option<&str>) -> Result<Vec<&'a T>, String> {
    let rows_named: Vec<_> =
        rows.iter().filter(|row| name.is_none_or(|name| name.eq_ignore_ascii_case(name_of(row)))).collect();
    if rows_named.is_empty() {
        let known: Vec<_> = rows.iter().map(name_of).collect();
        return Err(format!("there is no {what} `{}`; there are {}", name.unwrap_or_default(), known.join(", ")));
    }
    Ok(rows_named)
}

fn recognise(image: &[u8], format: Option<&str>, packing: Option<&str>) -> Result<(Vec<Segment>, Address), String> {
    let formats = chosen(&FORMATS, |format| format.name, "image format", format)?;
    let packings = chosen(&PACKINGS, |packing| packing.0, "packing", packing)?;
    let unpacked: Vec<_> = packings.iter().filter_map(|&(name, unpack)| Some((name, unpack(image)?))).collect();
    let mut likeliest = (0, "it is not a .sav, RIM10B or SBLK image in any packing that was tried".to_owned());
    for candidate in formats {
        for (name, words) in &unpacked {
            match candidate.read(words) {
                Ok((segments, start)) if likeliest.0 < segments.len() => return Ok((segments, right(words[start]))),
                Ok(_) => {}
                Err(Mismatch { blocks, cause }) => {
                    let likelihood = blocks + usize::from(format.is_some() && packing.is_some());
                    if likelihood > likeliest.0 {
                        likeliest = (likelihood, format!("read as {} in {name} packing, {cause}", candidate.name));
                    }
                }
            }
        }
    }
    Err(likeliest.1)
}

/// A bare program from an image, whose format and packing are told from its content unless they are named.
pub fn load_pdp10(
    name: &str,
    image: &[u8],
    format: Option<&str>,
    packing: Option<&str>,
) -> Result<Program, Diagnostics> {
    let (segments, start) = recognise(image, format, packing).map_err(|cause| Diagnostic::in_file(name, cause))?;
    let saved_start = || segments.iter().rev().find_map(|it| it.cells.get(JOBSA.checked_sub(it.address)? as usize));
    let start = if start == 0 { saved_start().map_or(0, |&word| right(word)) } else { start };
    Ok(Program {
        setup: Setup::new(MachineKind::Pdp10, Mode::Bare),
        segments,
        registers: vec![("pc", start.into())],
        debug: DebugInfo::default(),
        listing: String::new(),
    })
}
