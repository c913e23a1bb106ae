//! The commands that show values.

use retrace_core::Address;
use serde_json::{Value, json};

use super::{Context, Display, Response};
use crate::error::refused;
use crate::inspect::number::integer;
use crate::{Moment, Result, Scope, Session, Variable};

/// Words that one `examine` shows.
const MOST_WORDS: Address = 4096;

/// A value on one line, in quotes unless it is plainly a number or an array.
pub(crate) fn quoted(value: &str) -> String {
    let is_plain = value.parse::<f64>().is_ok() && value.ends_with(|last: char| last.is_ascii_digit());
    if is_plain || (value.starts_with('{') && value.ends_with('}')) { value.to_owned() } else { format!("{value:?}") }
}

/// A variable, and below it its marks and its parts. A listing folds runs of equal cells.
pub(super) fn show_tree(variable: &Variable, indent: usize, folds: bool, response: &mut Response) {
    let Variable { name, note, marks, children, .. } = variable;
    let value = if folds { variable.folded_value() } else { variable.value.as_str().into() };
    let note = if note.is_empty() { String::new() } else { format!("  ({note})") };
    let value =
        if value.is_empty() && !children.is_empty() { ":".to_owned() } else { format!(" = {}", quoted(&value)) };
    response.say(format!("{:indent$}{name}{value}{note}", ""));
    for mark in marks {
        let text: String = variable.value.chars().skip(mark.span.start).take(mark.span.len()).collect();
        let span = if mark.span.is_empty() { String::new() } else { format!(": {text:?}") };
        response.say(format!("{:indent$}  ^ {} at {}{span}", "", mark.label, mark.span.start));
    }
    // An array's value already lists its items.
    for run in variable.runs().filter(|_| !variable.value.starts_with('{')) {
        match run {
            [first, .., last] if folds => {
                let name = format!("{} to {}", first.name, last.name);
                show_tree(&Variable { name, ..first.clone() }, indent + 2, folds, response);
            }
            parts => parts.iter().for_each(|part| show_tree(part, indent + 2, folds, response)),
        }
    }
}

pub(super) fn tree_json(variable: &Variable) -> Value {
    let mut tree = json!({"name": variable.name, "value": variable.value});
    if !variable.note.is_empty() {
        tree["note"] = variable.note.clone().into();
    }
    if !variable.marks.is_empty() {
        let marks =
            variable.marks.iter().map(|it| json!({"from": it.span.start, "to": it.span.end, "label": it.label}));
        tree["marks"] = marks.collect();
    }
    if !variable.children.is_empty() {
        tree["children"] = variable.children.iter().map(tree_json).collect();
    }
    tree
}

fn evaluate(moment: &mut Moment, text: &str, format: &str, scope: Scope) -> Result<Variable> {
    let mut variable = moment.evaluate(text, scope)?;
    variable.name = text.to_owned();
    if !format.is_empty() {
        let number = integer(&variable.value).and_then(|number| i64::try_from(number).ok());
        let number = number.ok_or_else(|| refused(format!("{text} is not an integer")))?;
        let word = match variable.register {
            Some(index) if scope.frame == 0 => moment.machine().register(index),
            _ if number < 0 => moment.kind().word(number),
            _ => number as u64,
        };
        variable.value = match format {
            "d" => number.to_string(),
            "x" => format!("{word:#x}"),
            "o" => format!("{word:#o}"),
            "t" => format!("{word:b}"),
            "c" => char::from(word as u8).to_string(),
            "s" => string_at(moment, word).ok_or_else(|| refused(format!("{text} does not point to a string")))?,
            _ => return Err(refused("the forms are /d, /x, /o, /t, /c and /s")),
        };
    }
    Ok(variable)
}

/// The BCPL string at a word address: a length, then characters, four to a word.
fn string_at(moment: &Moment, pointer: u64) -> Option<String> {
    let (kind, bits) = (moment.kind(), moment.kind().word_bits() / 4);
    let byte = |index: u32| {
        let address = Address::try_from(pointer).ok()?.checked_add(index / 4)?.checked_mul(kind.word_size())?;
        Some((moment.word(address)? >> (bits * (3 - index % 4))) as u8)
    };
    (1..=byte(0)?).map(|index| byte(index.into()).map(char::from)).collect()
}

pub(super) fn print(context: Context<'_>) -> Result<Response> {
    if context.argument.is_empty() {
        return Err(refused("say what to print"));
    }
    let scope = context.session.scope();
    let variable = evaluate(&mut context.session.moment, context.argument, context.format, scope)?;
    context.session.note_use(context.argument);
    let mut response = Response::default();
    show_tree(&variable, 0, false, &mut response);
    if let Value::Object(fields) = tree_json(&variable) {
        response.json = fields;
    }
    Ok(response)
}

pub(super) fn display(context: Context<'_>) -> Result<Response> {
    let Context { session, interpreter, argument, format } = context;
    if argument.is_empty() {
        return Ok(with_displays(session, &interpreter.displays, Response::default()));
    }
    session.note_use(argument);
    interpreter.last_display += 1;
    let id = interpreter.last_display;
    let (level, space) = (session.level(), session.moment.spaces.view.clone());
    let display = Display { id, text: argument.to_owned(), format: format.to_owned(), level, space };
    interpreter.displays.push(display.clone());
    Ok(with_displays(session, &[display], Response::default().field("id", id)))
}

pub(super) fn undisplay(context: Context<'_>) -> Result<Response> {
    let id: Option<u32> = context.number("the number of a display")?;
    let displays = &mut context.interpreter.displays;
    match id {
        Some(id) if !displays.iter().any(|display| display.id == id) => {
            Err(refused(format!("there is no display {id}")))
        }
        _ => {
            displays.retain(|display| id.is_some_and(|id| display.id != id));
            Ok(Response::default().field("id", id))
        }
    }
}

pub(super) fn with_displays(session: &mut Session, displays: &[Display], mut response: Response) -> Response {
    let mut shown = Vec::new();
    for Display { id, text, format, level, space } in displays {
        let value = session.moment.in_space(space, |moment| {
            moment.find_absent()?;
            evaluate(moment, text, format, Scope::innermost(*level)).map(|variable| variable.value)
        });
        let value = session.moment.find_absent().and(value);
        response.say(
            value.as_ref().map_or_else(|error| format!("{id}: {error}"), |it| format!("{id}: {text} = {}", quoted(it))),
        );
        shown.push(json!({"id": id, "name": text, "value": value.ok()}));
    }
    if shown.is_empty() { response } else { response.field("displays", shown) }
}

/// An address and a count, which may follow it or the command's `/`.
pub(super) fn address_and_count(context: &mut Context<'_>) -> Result<(Address, Option<Address>)> {
    let last =
        context.argument.rsplit_once([' ', ',']).filter(|(address, _)| !address.trim_end().ends_with(['+', '-']));
    let (address, count) = last.unwrap_or((context.argument, context.format.trim_end_matches(char::is_alphabetic)));
    let wrong = || refused(format!("the count must be a number from 1 to {MOST_WORDS}"));
    let count =
        (!count.is_empty()).then(|| count.parse().ok().filter(|it| (1..=MOST_WORDS).contains(it)).ok_or_else(wrong));
    let scope = context.session.scope();
    Ok((context.session.moment.address(address.trim_end_matches(','), scope)?, count.transpose()?))
}

pub(super) fn examine(mut context: Context<'_>) -> Result<Response> {
    if context.format.ends_with('i') {
        return super::listing::disassemble(context);
    }
    let (start, count) = address_and_count(&mut context)?;
    let moment = &context.session.moment;
    let (kind, machine) = (moment.kind(), moment.machine());
    let mut response = Response::default();
    let mut words = Vec::new();
    for address in (start..).step_by(kind.word_size() as usize).take(count.unwrap_or(1) as usize) {
        let Some(word) = moment.word(address) else { break };
        let (place, digits) = (kind.format_address(address), kind.format_word(word));
        response.say(format!("{place}  {digits}  {}  {}", machine.characters(word), kind.integer(word)));
        words.push(digits);
    }
    let first = words.first().cloned().ok_or_else(|| {
        if moment.has_spaces() {
            moment.not_in_storage("that word")
        } else {
            refused("that word runs past the end of storage")
        }
    })?;
    Ok(response.field("address", kind.format_address(start)).field("value", first).field("values", words))
}

pub(super) fn digest(context: Context<'_>) -> Result<Response> {
    let digest = format!("{:032x}", context.session.moment.digest());
    Ok(Response::default().line(&digest).field("digest", digest))
}
