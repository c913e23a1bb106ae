//! The maps that loaders and linkers print, each known by its heading.

use retrace_core::MachineKind;

use super::{Name, NameKind, number};

/// Takes the words of one line.
type LineReader = fn(MachineKind, &[&str], &mut Vec<Name>);

/// Each map's machine, the words with which its heading starts, and those with which anything after it does.
const MAPS: [(MachineKind, &[&str], &[&str], LineReader); 5] = [
    (MachineKind::I7094, &["NAME", "T.V."], &["PRELOAD"], preload_line),
    (MachineKind::I7094, &["NAME", "ORIGIN", "ENTRY"], &["EXECUTION."], loader_line),
    (MachineKind::I7094, &["ORIGIN", "NAME", "ENTRY"], &["~"], supervisor_line),
    (MachineKind::Pdp10, &["LINK", "symbol", "map"], &["Index", "to"], link_line),
    (MachineKind::S360, &["NAME", "ORIGIN", "LENGTH"], &["LOCATION", "REFERS"], linkage_editor_line),
];

/// The names in a map, or `None` if the text is no map of this machine.
pub(super) fn read(kind: MachineKind, text: &str) -> Option<Vec<Name>> {
    let starts_with = |words: &[&str], first: &[&str]| {
        words.len() >= first.len() && words.iter().zip(first).all(|(word, other)| word.eq_ignore_ascii_case(other))
    };
    MAPS.iter().filter(|map| map.0 == kind).find_map(|&(_, heading, end, read_line)| {
        let mut lines = text.lines().map(words).skip_while(|words| !starts_with(words, heading));
        lines.next()?;
        let mut names = Vec::new();
        lines.take_while(|words| !starts_with(words, end)).for_each(|words| read_line(kind, &words, &mut names));
        Some(names)
    })
}

/// A line's words, without the digit that spaces a printer's paper.
fn words(line: &str) -> Vec<&str> {
    let text = line.strip_prefix(['0', '1', '-', '+']).filter(|rest| rest.starts_with(char::is_whitespace));
    text.unwrap_or(line).split_whitespace().collect()
}

/// An address as the 7094's loaders print it.
fn five_digits(kind: MachineKind, word: &str) -> Option<i64> {
    number(kind, word).filter(|_| word.len() == 5)
}

/// CTSS's STOMAP: a line for each file, then its transfer vector, whose lines have the address last, then its entries.
fn preload_line(kind: MachineKind, words: &[&str], names: &mut Vec<Name>) {
    let (name, address, named) = match *words {
        ["FILE", name, origin, _, ..] if five_digits(kind, name).is_none() => (name, origin, NameKind::Module),
        [name, address, ..] => (name, address, NameKind::Address),
        _ => return,
    };
    names.extend(five_digits(kind, address).map(|address| Name::new(main_or(name), address, named)));
}

/// The storage map of CTSS's and FMS's loaders: a name, its module's origin and its entry, three times to a line.
fn loader_line(kind: MachineKind, words: &[&str], names: &mut Vec<Name>) {
    for &[name, origin, entry] in words.as_chunks().0 {
        let Some((origin, entry)) = five_digits(kind, origin).zip(five_digits(kind, entry)) else { return };
        if names.iter().rfind(|it| it.kind == NameKind::Module).is_none_or(|module| module.value != origin) {
            names.push(Name::new(main_or(name), origin, NameKind::Module));
        }
        names.push(Name::new(main_or(name), entry, NameKind::Address));
    }
}

/// The map of CTSS's own supervisor: a name and its entry, behind the origin if they are a module's first.
fn supervisor_line(kind: MachineKind, words: &[&str], names: &mut Vec<Name>) {
    let (origin, name, entry) = match *words {
        [origin, name, entry] => (number(kind, origin), name, entry),
        [name, entry] => (None, name, entry),
        _ => return,
    };
    let Some(entry) = five_digits(kind, entry) else { return };
    names.extend(origin.map(|origin| Name::new(main_or(name), origin, NameKind::Module)));
    names.push(Name::new(main_or(name), entry, NameKind::Address));
}

/// A main program has no name of its own.
fn main_or(name: &str) -> &str {
    if matches!(name, "000000" | "(MAIN)") { "MAIN" } else { name }
}

/// LINK-10: a name, its value, its scope and whether it was relocated. A suppressed name is no address.
fn link_line(kind: MachineKind, words: &[&str], names: &mut Vec<Name>) {
    for (at, window) in words.windows(4).enumerate() {
        if let [name, value, "Global" | "Entry" | "Local" | "Common", _] = *window {
            let named = if words.get(at + 4) == Some(&"Suppressed") { NameKind::Constant } else { NameKind::Address };
            names.extend(number(kind, value).map(|value| Name::new(name, value, named)));
        }
    }
}

/// OS/360's linkage editor: a control section with its origin and length, or pairs of an entry and its address. A star
/// marks a section that came from a library.
fn linkage_editor_line(kind: MachineKind, words: &[&str], names: &mut Vec<Name>) {
    let words: Vec<_> = words.iter().map(|word| word.trim_end_matches('*')).filter(|word| !word.is_empty()).collect();
    let (section, entries) = words.split_at(if words.len() % 2 == 1 { words.len().min(3) } else { 0 });
    let values = section.iter().skip(1).chain(entries.iter().skip(1).step_by(2));
    if section.len() == 1 || values.into_iter().any(|value| number(kind, value).is_none()) {
        return;
    }
    let name = |pair: &[&str], named| Some(Name::new(pair.first()?, number(kind, pair.get(1)?)?, named));
    names.extend([NameKind::Module, NameKind::Address].into_iter().filter_map(|named| name(section, named)));
    names.extend(entries.chunks(2).filter_map(|pair| name(pair, NameKind::Address)));
}
