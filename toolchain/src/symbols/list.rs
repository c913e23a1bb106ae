//! A plain list: a name and its address on each line, in either order.

use retrace_core::MachineKind;

use super::{Name, NameKind, number};
use crate::Diagnostic;
use crate::debug::Source;

/// What a list's columns may be called.
const HEADINGS: [&str; 8] = ["name", "symbol", "label", "address", "location", "value", "type", "words"];

/// A line's number, and its fields.
type Row<'a> = (u32, Vec<&'a str>);

pub(super) fn read(kind: MachineKind, source: &Source) -> Result<Vec<Name>, Diagnostic> {
    let rows = (1..).zip(source.text.lines().map(fields)).filter(|(_, fields)| !fields.is_empty());
    let rows: Vec<Row<'_>> = rows.collect();
    // Only the columns' headings show that what comes before them is a title, and not a faulty line.
    let is_heading = |field: &&str| HEADINGS.iter().any(|heading| field.eq_ignore_ascii_case(heading));
    let headings = rows.iter().position(|(_, fields)| fields.len() > 1 && fields.iter().all(is_heading));
    let is_title = |(_, fields): &Row<'_>| [true, false].iter().all(|&order| name(kind, fields, order).is_none());
    let rows = &rows[headings.filter(|&at| rows[..at].iter().all(is_title)).map_or(0, |at| at + 1)..];
    let parse = |is_name_first| {
        let names = rows.iter().map(|row| name(kind, &row.1, is_name_first).ok_or(row.0));
        names.collect::<Result<Vec<_>, _>>()
    };
    match [true, false].map(parse) {
        [Ok(one), Ok(other)] if one != other => {
            let message = "either column could hold the addresses: write 0x before them";
            Err(Diagnostic::new(source, rows[0].0, 1, message))
        }
        [Ok(names), _] | [_, Ok(names)] => Ok(names),
        [Err(one), Err(other)] => {
            let radix = if kind.radix() == 8 { "octal" } else { "hexadecimal" };
            let message = format!("a list of symbols has a name and its {radix} address on each line, in one order");
            Err(Diagnostic::new(source, one.max(other), 1, message))
        }
    }
}

fn is_digit(character: char) -> bool {
    character.is_ascii_digit()
}

/// What lies between a line's separators, up to any comment.
fn fields(line: &str) -> Vec<&str> {
    let is_comment = |word: &str| word.starts_with(['#', '*']) || word.starts_with("//");
    // A semicolon parts a spreadsheet's cells, and after a blank it begins an assembler's comment.
    let has_two = |at: usize| line[..at].split(is_separator).filter(|field| !field.is_empty()).count() >= 2;
    let begins_comment = |&at: &usize| {
        let is_spaced = line[..at].ends_with(char::is_whitespace);
        (line[..at].trim().is_empty() || (is_spaced && has_two(at))) && !line[at + 1..].starts_with(';')
    };
    let end = line.find(';').filter(begins_comment).unwrap_or(line.len());
    let fields = line[..end].split(is_separator).filter(|field| !field.is_empty());
    fields.take_while(|field| !is_comment(field)).collect()
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || ",;=:|\"'".contains(character)
}

fn name(kind: MachineKind, fields: &[&str], is_name_first: bool) -> Option<Name> {
    let is_type = |field: &str| field.len() == 1 && field.chars().all(|letter| letter.is_ascii_alphabetic());
    let (name, value, named) = match *fields {
        [name, value] if is_name_first => (name, value, NameKind::Address),
        [name, equ, value] if is_name_first && equ.eq_ignore_ascii_case("equ") => (name, value, NameKind::Constant),
        [name, value, count] if is_name_first => {
            (name, value, NameKind::Words(count.parse().ok().filter(|&it| it > 0)?))
        }
        _ if is_name_first => return None,
        [value, name] => (name, value, NameKind::Address),
        // As `nm` writes them.
        [value, letter, name] if is_type(letter) => (name, value, NameKind::Address),
        _ => return None,
    };
    let is_name =
        !name.chars().all(is_digit) && !name.starts_with("0x") && name.chars().all(|it| it.is_ascii_graphic());
    Some(Name::new(name, number(kind, value).filter(|_| is_name)?, named))
}
