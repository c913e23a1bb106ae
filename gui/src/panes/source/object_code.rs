//! What each line of assembler has in storage: its address, and its first instruction or word.

use std::collections::BTreeMap;
use std::ops::Range;

use retrace_debugger::model::{Address, MachineKind, SymbolKind};
use retrace_debugger::{Moment, SourceId, SourceText};

/// The bytes of the longest instruction, on a machine that addresses bytes.
const MOST_BYTES: Address = 6;

pub fn columns(kind: MachineKind) -> usize {
    let code = if kind.word_size() == 1 { kind.format_word(0).len() } else { 2 * MOST_BYTES as usize };
    kind.format_address(0).len() + 1 + code + 1
}

pub fn of(moment: &Moment, source: &SourceText, lines: Range<u32>) -> BTreeMap<u32, String> {
    let SourceId::Compiled(index) = source.id else { return BTreeMap::new() };
    let (debug, mut code) = (moment.debug_info(), BTreeMap::new());
    for row in debug.lines.iter().filter(|row| row.source as usize == index && lines.contains(&row.line)) {
        let first = moment.disassemble(row.start).length;
        code.entry(row.line).or_insert_with(|| shown(moment, row.start, first, row.end - row.start));
    }
    // Data has no rows, but its label gives its place.
    let symbols = debug.symbols.iter().filter(|symbol| symbol.source as usize == index);
    let data: BTreeMap<_, _> = symbols
        .filter_map(|it| match it.kind {
            SymbolKind::Data { length, count: count @ 1.., .. } => {
                Some((it.name.to_uppercase(), (Address::try_from(it.value).ok()?, length.saturating_mul(count))))
            }
            _ => None,
        })
        .collect();
    for (number, line) in lines.filter_map(|number| Some((number, source.line(number)?))) {
        let label = line.split([' ', '\t', ':']).next().unwrap_or_default().to_uppercase();
        if let Some(&(address, length)) = data.get(&label) {
            code.entry(number).or_insert_with(|| shown(moment, address, length, length));
        }
    }
    code
}

/// A plus sign stands for the rest of a line that has more than is shown.
fn shown(moment: &Moment, address: Address, first: Address, whole: Address) -> String {
    let (kind, storage) = (moment.kind(), moment.machine().storage());
    let (length, digits) = if kind.word_size() == 1 {
        (1, moment.word(address).map(|word| kind.format_word(word)).unwrap_or_default())
    } else {
        let bytes = storage.bytes().iter().skip(address as usize).take(first.min(MOST_BYTES) as usize);
        (first.min(MOST_BYTES), bytes.map(|byte| format!("{byte:02X}")).collect())
    };
    format!("{} {digits}{}", kind.format_address(address), if length < whole { "+" } else { "" })
}
