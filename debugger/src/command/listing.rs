//! The commands that show source and instructions.

use retrace_core::Address;
use serde_json::json;

use super::{Context, Response, values};
use crate::error::refused;
use crate::{Moment, Position, Result, Session};

/// Lines or instructions that are shown unless the user says otherwise.
const SHOWN: u32 = 10;

/// A source line, with a caret under the column if that is wanted and says anything.
pub(super) fn show_position(session: &mut Session, position: &Position, points: bool, response: &mut Response) {
    let Some(source) = session.moment.source(position.source) else { return };
    let Some(line) = source.line(position.line) else { return };
    response.say(format!("{:>6}  {line}", position.line));
    let before = || line.chars().take(position.column.saturating_sub(1) as usize);
    if points && before().any(|character| !character.is_whitespace()) {
        let blanks: String = before().map(|character| if character == '\t' { '\t' } else { ' ' }).collect();
        response.say(format!("{:8}{blanks}^", ""));
    }
}

pub(super) fn list(context: Context<'_>) -> Result<Response> {
    let Context { session, interpreter, argument, .. } = context;
    let (scope, moment) = (session.scope(), &mut session.moment);
    let here = match scope.frame {
        0 => moment.position(scope.level)?,
        _ => moment.frame(scope)?.and_then(|frame| frame.position),
    };
    let range =
        argument.rsplit_once(',').and_then(|(place, last)| Some((place, Some(last.trim().parse::<u32>().ok()?))));
    let (place, last) = range.unwrap_or((argument, None));
    let around = |position: Position| (position.source, position.line.saturating_sub(SHOWN / 2).max(1));
    let start = match (place, interpreter.listed) {
        ("", Some(listed)) => Some(listed),
        ("", None) => here.clone().map(around),
        _ => {
            let position = moment.place(place, scope)?.1.or_else(|| moment.evaluate(place, scope).ok()?.position);
            position.map(|position| if last.is_some() { (position.source, position.line) } else { around(position) })
        }
    };
    let found = start.and_then(|(id, first)| Some((moment.source(id)?, first)));
    let (source, first) = found.ok_or_else(|| refused("there is no source for that; try `disassemble`"))?;
    if first > source.line_count() {
        return Err(refused(format!("{} has only {} lines", source.name, source.line_count())));
    }
    let last = last.unwrap_or(first + SHOWN - 1).min(source.line_count());
    interpreter.listed = Some((source.id, last + 1));
    let mut response = Response::default().field("file", &*source.name);
    let mut lines = Vec::new();
    for (number, text) in (first..=last).filter_map(|number| Some((number, source.line(number)?))) {
        let is_here = here.as_ref().is_some_and(|here| here.source == source.id && here.line == number);
        response.say(format!("{}{number:>4}  {text}", if is_here { "=>" } else { "  " }));
        lines.push(json!({"line": number, "text": text}));
    }
    Ok(response.field("lines", lines))
}

/// The line for an instruction, and its length.
pub(super) fn instruction_line(moment: &Moment, address: Address) -> (String, Address) {
    let instruction = moment.disassemble(address);
    let arrow = if address == moment.pc() { "=>" } else { "  " };
    let target = instruction.target.and_then(|target| moment.label(target)).map(|label| format!("  <{label}>"));
    let line = format!(
        "{arrow} {}  {}{}",
        moment.kind().format_address(address),
        instruction.text,
        target.unwrap_or_default()
    );
    (line, instruction.length.max(1))
}

pub(super) fn disassemble(mut context: Context<'_>) -> Result<Response> {
    let (mut address, count) = match context.argument {
        "" => (near_start(&context.session.moment), None),
        _ => values::address_and_count(&mut context)?,
    };
    let moment = &mut context.session.moment;
    let mut response = Response::default();
    let (mut instructions, mut last_line) = (Vec::new(), None);
    for _ in 0..count.unwrap_or(SHOWN) {
        if address >= moment.address_count() {
            break;
        }
        if let Some(label) = moment.label(address) {
            response.say(format!("{label}:"));
        }
        let line = moment.line_at(address).map(|position| (position.source, position.line));
        if let Some((id, number)) = line.filter(|_| line != last_line) {
            let source = moment.source(id);
            response.say(format!(
                "{number:>6}  {}",
                source.as_ref().and_then(|it| it.line(number)).unwrap_or_default().trim()
            ));
        }
        let (text, length) = instruction_line(moment, address);
        response.say(text);
        let text = moment.disassemble(address).text;
        instructions.push(json!({"address": moment.kind().format_address(address), "text": text}));
        (address, last_line) = (address + length, line);
    }
    Ok(response.field("instructions", instructions))
}

/// An instruction a little before the next one. Lengths may vary, so it is found from the start of the line.
fn near_start(moment: &Moment) -> Address {
    let pc = moment.pc();
    let first = moment.symbols.line(pc).map_or(pc, |row| row.start);
    let after = |&address: &Address| Some(address + moment.disassemble(address).length.max(1)).filter(|&it| it <= pc);
    let starts: Vec<_> = std::iter::successors(Some(first), after).collect();
    starts[starts.len().saturating_sub(SHOWN as usize / 2)]
}
