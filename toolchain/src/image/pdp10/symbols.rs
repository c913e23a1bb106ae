//! DDT's symbol table, which follows the program in ITS's SBLK and PDUMP files.

use retrace_core::Word;
use retrace_core::codes::sixbit;
use retrace_core::pdp10::packing::PACKINGS;
use retrace_core::pdp10::word::{left, right};

use super::saved::radix_50;
use super::{FORMATS, length};

const PAGE: usize = 1024;
/// The bits of a word of a PDUMP file's page map that say that the page exists, and that it is not in the file.
const ACCESS: u32 = 0o600_000;
const ELSEWHERE: u32 = 0o500_000;

// What the address of a block after the start instruction says that it holds.
const SYMBOLS: u32 = 0;
const POINTER_TO_FILE: u32 = 2;

// The flags in the top four bits of a name. A name with none is that of a block of the program.
const KILLED: Word = 0o20 << 30;
const HALF_KILLED: Word = 0o40 << 30;
const FLAGS: Word = 0o74 << 30;

pub(crate) struct ItsSymbol {
    pub name: String,
    pub value: Word,
    /// Whether DDT would never show an address by it, as is so of those that `==` defines.
    pub is_half_killed: bool,
}

/// Where the start instruction of a PDUMP file is.
fn end_of_pages(words: &[Word]) -> Option<usize> {
    let [0, map @ ..] = words.get(..=0o400)? else { return None };
    let pages = map.iter().filter(|&&entry| right(entry) & ACCESS != 0 && left(entry) & ELSEWHERE == 0).count();
    let is_map = map.iter().all(|&entry| left(entry) & 0o77_777 == 0);
    Some(PAGE * (1 + pages)).filter(|&end| is_map && pages != 0 && end < words.len())
}

/// Reads the blocks that follow a start instruction.
fn table(mut rest: &[Word]) -> Result<Vec<ItsSymbol>, String> {
    let mut words = Vec::new();
    while let Some((header, length)) = rest.first().and_then(|&header| Some((header, length(header)?))) {
        let block = rest.split_off(..length + 2).ok_or("its table of symbols is cut short")?;
        let (data, checksum) = (&block[1..=length], block[length + 1]);
        let is_damaged = FORMATS[0].checksum.is_some_and(|add| data.iter().copied().fold(header, add) != checksum);
        match (right(header), data) {
            (SYMBOLS, _) if is_damaged => {
                return Err("a block of its table of symbols has the wrong checksum".to_owned());
            }
            (SYMBOLS, _) => words.extend(data),
            (POINTER_TO_FILE, &[_, first, second, directory]) if words.is_empty() => {
                let text = |word| String::from_utf8_lossy(sixbit::unpack(word).trim_ascii_end()).into_owned();
                return Err(format!("its symbols are kept in {}; {} {}", text(directory), text(first), text(second)));
            }
            _ => {}
        }
    }
    let pairs = words.as_chunks().0.iter().filter(|[name, _]: &&[Word; 2]| name & FLAGS != 0 && name & KILLED == 0);
    let symbols =
        pairs.map(|&[name, value]| ItsSymbol { name: radix_50(name), value, is_half_killed: name & HALF_KILLED != 0 });
    Ok(symbols.filter(|symbol| !symbol.name.is_empty()).collect())
}

/// The symbols of an SBLK or PDUMP file in any packing, or `None` if it is neither.
pub(crate) fn its_symbols(image: &[u8]) -> Option<Result<Vec<ItsSymbol>, String>> {
    PACKINGS.iter().find_map(|(_, unpack)| {
        let words = unpack(image)?;
        let start = end_of_pages(&words).or_else(|| Some(FORMATS[0].read(&words).ok()?.1))?;
        Some(table(&words[start + 1..]))
    })
}
