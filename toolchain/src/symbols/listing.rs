//! An assembler's listing, which serves as its own source. Each line has numbers on the left (an address, object code
//! and perhaps a line number) and a statement on the right. Their columns are found from the listing itself.

use retrace_core::{Address, MachineKind};

use super::{names, number};
use crate::debug::{DebugInfo, Line, Routine, Source, Symbol, SymbolKind};
use crate::text::card_image;

/// Operations that make no instruction.
#[rustfmt::skip]
const DATA: [&str; 22] = [
    "PZE", "MZE", "BCI", "BCD", "OCT", "DEC", "BSS", "BES", "VFD", "COMMON", "BLOCK", "EXP", "XWD", "IOWD", "POINT",
    "BYTE", "ASCII", "ASCIZ", "SIXBIT", "DC", "DS", "CCW",
];
/// Operations whose label is a number, which the listing shows.
const EQUATES: [&str; 3] = ["EQU", "BOOL", "SET"];

/// A word of a line, and the column at which it starts.
type Token = (usize, String);

/// A line that shows an address or a value.
struct Row {
    line: u32,
    address: i64,
    column: usize,
    /// The first of the numbers after the address, if they are object code.
    object: Option<String>,
    /// The first few words of its statement.
    statement: Vec<Token>,
}

pub(super) struct Listing {
    kind: MachineKind,
    rows: Vec<Row>,
    address_column: usize,
    operation_column: usize,
}

impl Row {
    fn read(kind: MachineKind, line: u32, text: &str) -> Option<Self> {
        let width = kind.format_address(0).len();
        let mut tokens = tokens(&card_image(text).chars().take(200).collect::<String>());
        // The digit that spaces a printer's paper may touch the address.
        if let Some((column @ 0, word)) = tokens.first_mut().filter(|(_, word)| word.len() == width + 1)
            && word.starts_with(['0', '1'])
            && !word.ends_with('\'')
        {
            (*column, *word) = (1, word[1..].to_owned());
        }
        let value = |word: &str| number(kind, word.trim_end_matches('\''));
        let is_address = |(_, word): &Token| word.trim_end_matches('\'').len() == width && value(word).is_some();
        // An error flag or a line number may come first.
        let first = tokens.iter().take(2).position(is_address)?;
        let numbers = tokens[first + 1..].iter().take_while(|(_, word)| is_numeric(word)).count();
        let (numbers, statement) = tokens[first + 1..].split_at(numbers);
        let digits: usize = numbers.iter().map(|(_, word)| word.matches(char::is_alphanumeric).count()).sum();
        let object = numbers.first().filter(|(column, word)| match kind {
            MachineKind::S360 => *column <= tokens[first].0 + width + 2 && word.len() % 2 == 0,
            _ => digits >= 12,
        });
        Some(Self {
            line,
            address: value(&tokens[first].1)?,
            column: tokens[first].0,
            object: object.map(|(_, word)| word.clone()),
            statement: statement.iter().take(3).cloned().collect(),
        })
    }
}

/// A line's words. The mark of a macro's expansion is parted from a label that it touches.
fn tokens(line: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut column = 0;
    for word in line.split(' ') {
        let mark = word.find('+').filter(|&at| word[..at].chars().all(|digit| digit.is_ascii_digit()));
        let label = mark.map(|at| at + 1).filter(|&at| word[at..].starts_with(char::is_alphabetic)).unwrap_or(0);
        let parts = [(column, &word[..label]), (column + label, &word[label..])];
        tokens.extend(parts.into_iter().filter(|(_, part)| !part.is_empty()).map(|(at, part)| (at, part.to_owned())));
        column += word.chars().count() + 1;
    }
    tokens
}

/// Whether a word is object code, a line number or a mark, and not a label or an operation such as `ADD`.
fn is_numeric(word: &str) -> bool {
    let digits = word.trim_matches(['+', '-', '\'', '*']);
    digits.chars().all(|digit| digit.is_ascii_hexdigit())
        && (digits.len() >= 4 || digits.starts_with(|first: char| first.is_ascii_digit()) || word == "+")
}

/// The commonest of some columns, and of equally common ones the first.
fn commonest(columns: impl Iterator<Item = usize>) -> Option<usize> {
    let mut columns: Vec<_> = columns.collect();
    columns.sort_unstable();
    columns.chunk_by(|one, next| one == next).rev().max_by_key(|same| same.len()).map(|same| same[0])
}

impl Listing {
    /// The listing in a text, if at least two of its lines have an address, object code and a statement.
    pub fn read(kind: MachineKind, text: &str) -> Option<Self> {
        let rows: Vec<_> = (1..).zip(text.lines()).filter_map(|(line, text)| Row::read(kind, line, text)).collect();
        let assembled = || rows.iter().filter(|row| row.object.is_some() && !row.statement.is_empty());
        assembled().nth(1)?;
        let address_column = commonest(assembled().map(|row| row.column))?;
        let operation_column = commonest(assembled().flat_map(|row| row.statement.iter().take(2).map(|it| it.0)))?;
        Some(Self { kind, rows, address_column, operation_column })
    }

    /// A statement's label and operation.
    fn parts<'a>(&self, row: &'a Row) -> (Option<&'a str>, String) {
        let mut words = row.statement.iter().peekable();
        let label = words.next_if(|(column, word)| match self.kind {
            MachineKind::Pdp10 => word.contains(':') && !word.starts_with(';'),
            _ => *column < self.operation_column && !word.starts_with(['*', '=']),
        });
        let operation = words.next().map(|(_, word)| word.to_ascii_uppercase()).unwrap_or_default();
        (label.and_then(|(_, word)| word.split(':').next()), operation)
    }

    /// The addresses that an instruction takes, if a row has one.
    fn instruction_length(&self, row: &Row, operation: &str) -> Option<Address> {
        let object = row.object.as_ref().filter(|_| !DATA.contains(&operation))?;
        let is_operation = operation.starts_with(char::is_alphabetic);
        match self.kind {
            MachineKind::S360 => Some([2, 4, 4, 6][object.chars().next()?.to_digit(16)? as usize / 4]),
            _ => Some(1),
        }
        .filter(|_| is_operation)
    }

    /// Its lines and labels, with `origin` added to their addresses.
    pub fn describe(&self, source: &Source, origin: Address) -> DebugInfo {
        let mut debug = DebugInfo { sources: vec![source.clone()], ..DebugInfo::default() };
        for row in &self.rows {
            let (label, operation) = self.parts(row);
            let is_placed = row.column == self.address_column && !EQUATES.contains(&operation.as_str());
            let start = origin.saturating_add(row.address as Address);
            let length = self.instruction_length(row, &operation).filter(|_| is_placed);
            let end = length.map(|length| start.saturating_add(length));
            debug.lines.extend(end.map(|end| Line { start, end, source: 0, line: row.line, column: 1, step: true }));
            let (value, kind) = match operation.as_str() {
                "COMMON" => (row.address, names::words(self.kind, 1)),
                operation if EQUATES.contains(&operation) => (row.address, SymbolKind::Constant),
                operation if is_placed && DATA.contains(&operation) => (start.into(), names::words(self.kind, 1)),
                "SYN" if row.statement.last().is_some_and(|(_, operand)| operand == "*") => {
                    (start.into(), SymbolKind::Code)
                }
                _ if is_placed && (length.is_some() || row.object.is_none()) => (start.into(), SymbolKind::Code),
                _ if is_placed => (start.into(), names::words(self.kind, 1)),
                _ => continue,
            };
            debug.symbols.extend(label.map(|name| Symbol { name: name.to_ascii_uppercase(), value, kind, source: 0 }));
        }
        debug.lines.sort_by_key(|row| row.start);
        debug.lines.dedup_by(|next, kept| next.start < kept.end);
        debug.routines = routines(&debug);
        debug
    }
}

/// A listing does not say which labels are called, so each label of an instruction begins a routine.
fn routines(debug: &DebugInfo) -> Vec<Routine> {
    let labels = debug.symbols.iter().filter(|symbol| symbol.kind == SymbolKind::Code);
    let mut starts: Vec<_> = labels.map(|symbol| (symbol.value as Address, &symbol.name)).collect();
    starts.sort_by_key(|&(start, _)| start);
    starts.dedup_by_key(|&mut (start, _)| start);
    let limits = starts.iter().skip(1).map(|&(start, _)| start).chain(debug.lines.last().map(|row| row.end));
    let routine = |(&(start, name), end): (&(Address, &String), Address)| {
        (start < end).then(|| Routine { name: name.clone(), start, body: start, end, locals: Vec::new(), result: None })
    };
    starts.iter().zip(limits).filter_map(routine).collect()
}
