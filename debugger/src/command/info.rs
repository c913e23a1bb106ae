//! `info`.

use serde_json::{Map, json};

use super::{Context, Response, points, spaces, values};
use crate::error::refused;
use crate::{Level, Moment, Result, Session, Variable};

/// In the order in which they win an abbreviation.
pub(super) const TOPICS: [&str; 10] =
    ["registers", "variables", "locals", "args", "breakpoints", "watchpoints", "sources", "display", "devices", "jobs"];

pub(super) fn info(context: Context<'_>) -> Result<Response> {
    let (word, rest) = context.argument.split_once(' ').unwrap_or((context.argument, ""));
    let topic = TOPICS.into_iter().find(|topic| !word.is_empty() && topic.starts_with(word));
    let (session, rest) = (context.session, rest.trim());
    let scope = session.scope();
    match topic {
        Some("registers") => registers(&session.moment, rest),
        Some("variables") => {
            let own = session.moment.variables(scope)?;
            match scope.level {
                Level::Language => variables(session, Vec::new(), own, rest),
                _ => {
                    let globals = session.moment.globals();
                    variables(session, own, globals, rest)
                }
            }
        }
        Some("locals") => match session.moment.variables(scope)? {
            all if scope.level == Level::Language => variables(session, Vec::new(), all, rest),
            locals => variables(session, locals, Vec::new(), rest),
        },
        Some("args") => {
            let frame = session.moment.frame(scope)?;
            variables(session, frame.map(|frame| frame.arguments).unwrap_or_default(), Vec::new(), rest)
        }
        Some("breakpoints" | "watchpoints") => Ok(points::list(session)),
        Some("sources") => Ok(sources(session)),
        Some("display") => Ok(values::with_displays(session, &context.interpreter.displays, Response::default())),
        Some("jobs") => spaces::list(&session.moment),
        Some(_) => Ok(devices(&session.moment)),
        None => Err(refused(format!("the topics are {}", TOPICS.join(", ")))),
    }
}

fn registers(moment: &Moment, name: &str) -> Result<Response> {
    let (kind, machine) = (moment.kind(), moment.machine());
    let digits = |value: u64, bits: u32| match kind.radix() {
        8 => format!("{value:0width$o}", width = bits.div_ceil(3) as usize),
        _ => format!("{value:0width$X}", width = bits.div_ceil(4) as usize),
    };
    let wanted = moment.register_after_dollar(name.trim_start_matches('$'));
    let (mut response, mut all, mut accumulators) = (Response::default(), Map::new(), Map::new());
    let registers = if name.is_empty() { machine.usable_registers() } else { machine.registers() }.iter().enumerate();
    for (index, register) in registers.filter(|&(index, _)| name.is_empty() || wanted == Some(index)) {
        let value = machine.register(index);
        let fields = register.fields.iter().map(|field| {
            format!("{}={} ", field.name, digits(value >> field.shift & (u64::MAX >> (64 - field.bits)), field.bits))
        });
        let mut meaning: String = match register.bits == kind.word_bits() {
            true => kind.integer(value).to_string(),
            false => fields.collect(),
        };
        if let Some(number) = moment.accumulator_number(index) {
            meaning = format!("{meaning:<14}(accumulator {number})");
            accumulators.insert(number, digits(value, register.bits).into());
        }
        response.say(format!("{:<16}{:<18}{meaning}", register.name, digits(value, register.bits)).trim_end());
        all.insert(register.name.to_owned(), digits(value, register.bits).into());
    }
    if all.is_empty() {
        return Err(refused(format!("there is no register {name}")));
    }
    let response = response.field("registers", all);
    Ok(if accumulators.is_empty() { response } else { response.field("accumulators", accumulators) })
}

/// The variables whose names hold `pattern`. The text has the locals as they were declared, and then the most
/// wanted of the others.
fn variables(
    session: &mut Session,
    mut locals: Vec<Variable>,
    mut others: Vec<Variable>,
    pattern: &str,
) -> Result<Response> {
    for all in [&mut locals, &mut others] {
        all.retain(|variable| variable.name.to_lowercase().contains(&pattern.to_lowercase()));
    }
    let trees: Vec<_> = locals.iter().chain(&others).map(values::tree_json).collect();
    if others.len() > 1 {
        session.order_listing(&mut others)?;
    }
    let mut response = Response::default();
    locals.iter().chain(&others).for_each(|variable| values::show_tree(variable, 0, true, &mut response));
    if trees.is_empty() {
        response.say("None.");
    }
    Ok(response.field("variables", trees))
}

fn sources(session: &mut Session) -> Response {
    let names: Vec<_> = session.moment.sources().iter().map(|source| source.name.to_string()).collect();
    Response::default()
        .line(if names.is_empty() { "None.".to_owned() } else { names.join("\n") })
        .field("sources", names)
}

fn devices(moment: &Moment) -> Response {
    let (mut response, mut all) = (Response::default(), Vec::new());
    for device in moment.cursor.machine().devices() {
        let position = device.position.map(|(passed, held)| format!(", at {passed} of {held}")).unwrap_or_default();
        response.say(format!("{:<8} {:<19} {}{position}", device.unit, device.model, device.status));
        all.push(
            json!({"unit": device.unit, "model": device.model, "status": device.status, "position": device.position}),
        );
    }
    if all.is_empty() {
        response.say("A hosted machine has no devices.");
    }
    response.field("devices", all)
}
