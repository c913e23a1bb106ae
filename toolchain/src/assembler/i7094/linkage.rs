//! `CALL`, `SAVE` and `RETURN`, which stand for statements as macros do.

use super::card::{Card, items, parenthesised, subfields};
use super::macros::CreatedSymbols;
use crate::assembler::cursor::{Parsed, fault};

/// A statement's label, operation and operands.
pub(super) type Generated = (String, &'static str, String);

fn unlabelled(operation: &'static str, operands: impl Into<String>) -> Generated {
    (String::new(), operation, operands.into())
}

/// The subroutine that a `CALL` names, and whether the call has FAP's form.
pub(super) fn callee<'c>(card: &'c Card) -> (&'c str, bool) {
    let field = card.operands();
    let is_fap = card.style.dialect.is_fap();
    let end = field.find(if is_fap && field.starts_with('(') { &[','][..] } else { &['(', ',', '\''] });
    let (name, rest) = field.split_at(end.unwrap_or(field.len()));
    (name, rest.starts_with(',') || is_fap && rest.is_empty())
}

/// MAP's `CALL name(arguments)error returns'number'`, or FAP's `CALL name,arguments`.
pub(super) fn call(card: &Card) -> Parsed<Vec<Generated>> {
    let (name, has_fap_form) = callee(card);
    let rest = &card.operands()[name.len()..];
    if name.is_empty() {
        return fault(0, "expected the name of a subroutine");
    }
    let mut statements = vec![unlabelled("TSX", format!("{name},4"))];
    if has_fap_form {
        let split = if card.style.dialect.is_fap() { subfields } else { items };
        let arguments = rest.strip_prefix(',').map(split).unwrap_or_default();
        statements.extend(arguments.into_iter().map(|argument| unlabelled("TSX", argument)));
        return Ok(statements);
    }
    let (arguments, rest) = match parenthesised(rest) {
        Some(parts) => parts,
        None if rest.starts_with('(') => return fault(name.len(), "this parenthesis is not closed"),
        None => ("", rest),
    };
    let (errors, number) = rest.split_once('\'').unwrap_or((rest, ""));
    let number = Some(number.trim_end_matches('\'').to_owned()).filter(|number| !number.is_empty());
    let (arguments, errors) = (items(arguments), items(errors.trim_start_matches(',')));
    statements.push(unlabelled("TXI", format!("*+{},,{}", 2 + arguments.len() + errors.len(), arguments.len())));
    statements.push(unlabelled("PZE", number.unwrap_or_else(|| (card.line % (1 << 15)).to_string())));
    statements.extend(arguments.into_iter().map(|argument| unlabelled("PZE", argument)));
    statements.extend(errors.into_iter().rev().map(|error| unlabelled("TRA", error)));
    Ok(statements)
}

/// `SAVE (registers)options`. Its first word jumps over the way out, which is where `RETURN` goes, to the way in.
pub(super) fn save(card: &Card, created: &mut CreatedSymbols) -> Parsed<Vec<Generated>> {
    let field = card.optional_operands().to_ascii_uppercase();
    if let Some(at) = field.find(|character| !"1234567IED(),".contains(character)) {
        return fault(at, "expected an index register from 1 to 7, or one of the options I, E and D");
    }
    let registers = ('1'..='7').filter(|&register| register == '4' || field.contains(register));
    let registers: Vec<(char, String)> = registers.map(|register| (register, created.next())).collect();
    let [way_in, way_out, cells] = [(); 3].map(|()| created.next());
    let (indicators, errors) = (field.contains('I'), field.contains('E'));
    let mut statements = vec![unlabelled("TXI", format!("{way_in},,0"))];
    if errors {
        let caller = registers.iter().find(|(register, _)| *register == '4').map_or("", |(_, cell)| cell);
        statements.extend(error_return(caller, &way_out, &cells));
    }
    statements.extend(registers.iter().map(|(register, cell)| (cell.clone(), "AXT", format!("**,{register}"))));
    statements.extend(indicators.then(|| unlabelled("LDI", &cells)));
    statements.push((way_out, "TRA", if errors { "**" } else { "1,4" }.into()));
    statements.extend((indicators || errors).then(|| (cells.clone(), "BSS", if errors { "3" } else { "1" }.into())));
    statements.push((way_in, "NULL", String::new()));
    statements.extend(indicators.then(|| unlabelled("STI", cells)));
    statements.extend(registers.iter().map(|(register, cell)| unlabelled("SXA", format!("{cell},{register}"))));
    Ok(statements)
}

/// Aims the way out at the caller's nth error return, which lies n words before the end of its `CALL`. `RETURN`
/// has left n in the decrement of the word before these.
fn error_return(caller: &str, way_out: &str, cells: &str) -> [Generated; 11] {
    [
        unlabelled("LXD", "*-1,4"),
        unlabelled("ZSD", "*-2"),
        unlabelled("SXD", "*+7,4"),
        unlabelled("LXA", format!("{caller},4")),
        unlabelled("STQ", format!("{cells}+1")),
        unlabelled("LDQ", "1,4"),
        unlabelled("STQ", format!("{cells}+2")),
        unlabelled("LDQ", format!("{cells}+1")),
        unlabelled("LXA", format!("{cells}+2,4")),
        unlabelled("TIX", "*+1,4,**"),
        unlabelled("SXA", format!("{way_out},4")),
    ]
}

/// `RETURN name` or `RETURN name,error`, where `name` labels a `SAVE`.
pub(super) fn return_from(card: &Card) -> Parsed<Vec<Generated>> {
    match items(card.operands())[..] {
        [name] => Ok(vec![unlabelled("TRA", format!("{name}+1"))]),
        [name, error] => Ok(vec![
            unlabelled("AXT", format!("{error},4")),
            unlabelled("SXD", format!("{name},4")),
            unlabelled("TRA", format!("{name}+1")),
        ]),
        _ => fault(0, "expected the name of a SAVE, and perhaps the number of an error return"),
    }
}
