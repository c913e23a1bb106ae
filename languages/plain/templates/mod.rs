//! The programs with which a new assembler, BCPL or image file starts.

use retrace_core::codes::ascii;
use retrace_core::pdp10::word::{HALF, WORD, join};
use retrace_core::{MachineKind, Word};
use retrace_toolchain::assembler::{Options, assemble};
use retrace_toolchain::debug::Source;
use retrace_toolchain::image::load_simh;

pub(crate) const BCPL: &str = include_str!("program.b");
pub(crate) const MAP: &str = include_str!("program.map");
pub(crate) const BAL: &str = include_str!("program.bal");
pub(crate) const JOB: &str = include_str!("job.jcl");
pub(crate) const MACRO_10: &str = include_str!("program.mac");
pub(crate) const SIMH: &str = include_str!("script.simh");
/// A machine file, in which `PROGRAM` stands for the name of a file that holds [`DIALOGUE`].
pub(crate) const MACHINE_FILE: &str = include_str!("machine.toml");
pub(crate) const DIALOGUE: &str = include_str!("dialogue.b");

const JRST: u32 = 0o254_000;

/// The System/360's storage, with `core.bal` assembled in it.
pub(crate) fn core() -> Option<Vec<u8>> {
    let source = Source::new("core.bal", include_str!("core.bal"));
    let assembly = assemble(MachineKind::S360, &source, &Options::default()).ok()?;
    let mut image = Vec::new();
    for segment in assembly.into_program(source, "bal").ok()?.segments {
        image.resize(segment.address as usize, 0);
        image.extend(segment.cells.iter().map(|&cell| cell as u8));
    }
    Some(image)
}

pub(crate) fn sav() -> Option<Vec<u8>> {
    pdp10(&[], 1, None)
}

/// The tape's loader is a single word, since Retrace reads the blocks itself.
pub(crate) fn rim10b() -> Option<Vec<u8>> {
    pdp10(&[join(HALF, 0), 0], 1, Some(|sum, word| (sum + word) & WORD))
}

pub(crate) fn sblk() -> Option<Vec<u8>> {
    pdp10(&[join(JRST, 1)], 0, Some(|sum, word| ((sum << 1 | sum >> 35) + word) & WORD))
}

/// The words of [`SIMH`] as one block, whose header holds its address less `bias`, in eight bytes to a word.
fn pdp10(loader: &[Word], bias: u32, checksum: Option<fn(Word, Word) -> Word>) -> Option<Vec<u8>> {
    let block = load_simh(MachineKind::Pdp10, &Source::new("script.simh", SIMH)).ok()?.segments.pop()?;
    let header = join(HALF + 1 - block.cells.len() as u32, block.address - bias);
    let mut words = [loader, &[header], &block.cells].concat();
    words.extend(checksum.map(|add| block.cells.iter().copied().fold(header, add)));
    words.push(join(JRST, block.address));
    Some(words.iter().flat_map(|word| word.to_le_bytes()).collect())
}

/// A high segment at 400000: the head that stands for the job data area, and a program that types a line.
fn greeting() -> Vec<Word> {
    const OUTSTR: u32 = 0o051_140;
    const EXIT: Word = 0o047_000_000_012;
    let text = ascii::pack(b"Hello from TOPS-10\r\n\0");
    let head = [join(0o140, 0o400_010), 0, 0, join(0o12 + text.len() as u32, 0), 0, 0, 0, 0];
    [&head[..], &[join(OUTSTR, 0o400_012), EXIT], &text].concat()
}

pub(crate) fn high_segment() -> Option<Vec<u8>> {
    Some(greeting().iter().flat_map(|word| word.to_le_bytes()).collect())
}

/// A page of directory, a page for the low segment, and one for the high.
pub(crate) fn exe() -> Option<Vec<u8>> {
    const PAGE: usize = 0o1000;
    let (mut words, high) = (vec![0; 3 * PAGE], greeting());
    words[..6].copy_from_slice(&[join(0o1776, 5), 1, 0, join(0o400_000, 2), 0o400, join(0o1777, 1)]);
    words[PAGE + 0o120] = high[0];
    words[2 * PAGE..][..high.len()].copy_from_slice(&high);
    Some(words.iter().flat_map(|word| word.to_le_bytes()).collect())
}
