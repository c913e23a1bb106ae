//! The requests that move.

use retrace_debugger::Direction::{Backward, Forward};
use retrace_debugger::model::{Frontier, Step};
use retrace_debugger::{Direction, Motion, Result, Session, Stop};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::context::{Context, refused};
use crate::sources::{Found, Source};
use crate::stops::{self, Cause};
use crate::{console, frames};

/// Instructions that are recorded ahead, to learn whether the run comes to a line again.
const LOOK_AHEAD: Step = 100_000_000;

/// How a run begins.
pub struct Entry {
    /// It stays at its first step.
    pub stops: bool,
    /// Console commands that come first.
    pub commands: Vec<String>,
}

pub async fn begin(context: &Context, session: &mut Session, entry: Entry) -> Result<Value> {
    let first = session.step();
    for command in &entry.commands {
        let response = console::execute(context, session, command).await;
        if !response.text.is_empty() {
            context.client.say(if response.failed { "stderr" } else { "console" }, &response.text);
        }
    }
    // Commands that have moved have chosen where the user begins.
    if entry.stops || session.step() != first {
        return stops::announce(context, session, Cause::Entry).await;
    }
    travel(context, session, Forward, Motion::Continue, true).await
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Move {
    granularity: Option<String>,
    frame_id: Option<usize>,
}

pub async fn go(
    context: &Context,
    session: &mut Session,
    direction: Direction,
    mut motion: Motion,
    arguments: Move,
) -> Result<Value> {
    let frame = arguments.frame_id.map_or(0, |id| frames::scope_of(session, Some(id)).frame);
    if frame != session.scope().frame {
        session.select_frame(frame)?;
    }
    match (direction, motion) {
        (Forward, Motion::Step | Motion::Next) => context.state().steps_into_calls = motion == Motion::Step,
        (Backward, Motion::Next) if context.state().steps_into_calls => motion = Motion::Step,
        _ => {}
    }
    let is_by_instruction = arguments.granularity.as_deref() == Some("instruction");
    motion = match motion {
        Motion::Step if is_by_instruction => Motion::Instruction,
        Motion::Next if is_by_instruction && direction == Backward => Motion::Instruction,
        Motion::Next if is_by_instruction => Motion::NextInstruction,
        _ => motion,
    };
    let continues = (direction, motion) == (Forward, Motion::Continue);
    context.respond(Ok(if continues { json!({"allThreadsContinued": true}) } else { Value::Null }));
    match session.last_stop() {
        Stop::End(frontier @ Frontier::Ended(_)) if continues => stops::exit(context, frontier),
        _ => return travel(context, session, direction, motion, false).await,
    }
    Ok(Value::Null)
}

/// Makes a movement, and tells the client where it ended. With `is_entry`, a breakpoint where it begins stops it too.
pub async fn travel(
    context: &Context,
    session: &mut Session,
    direction: Direction,
    motion: Motion,
    mut is_entry: bool,
) -> Result<Value> {
    let is_paused = session.control().is_interrupted();
    let stop = loop {
        {
            let mut state = context.state();
            (state.is_running, state.is_continuing) = (true, motion == Motion::Continue && !is_paused);
        }
        let stop = match std::mem::take(&mut is_entry) {
            true => session.start_async().await,
            false => session.go_async(direction, motion).await,
        };
        let mut state = context.state();
        state.is_continuing = false;
        if !(std::mem::take(&mut state.must_resume) && matches!(stop, Ok(Stop::Interrupted))) {
            state.unfinished = Some(motion);
            break stop;
        }
    };
    conclude(context, session, stop, Cause::Movement).await
}

/// The request has been answered already, so even a movement that was refused must end with `stopped`.
async fn conclude(context: &Context, session: &mut Session, stop: Result<Stop>, cause: Cause) -> Result<Value> {
    if let Err(error) = &stop {
        context.client.say("important", &error.to_string());
    }
    stops::announce(context, session, if stop.is_ok() { cause } else { Cause::Other }).await
}

/// Where `goto` can go.
#[derive(Clone)]
pub enum Destination {
    Step(Step),
    /// A place that the run may reach beyond what has been recorded.
    Place(String),
}

#[derive(Deserialize)]
pub struct GotoTargets {
    source: Source,
    line: u32,
}

/// The next pass through a line, and the previous, as far as there are any.
pub async fn goto_targets(context: &Context, session: &mut Session, arguments: GotoTargets) -> Result<Value> {
    let name = match context.state().sources.find(session.moment(), &arguments.source)? {
        Found::Read(source) => source.name.to_string(),
        Found::Unread(name) => name,
    };
    let line = context.state().dialect.debugger_line(arguments.line);
    let place = format!("{name}:{line}");
    session.record_ahead_async(session.step().saturating_add(LOOK_AHEAD)).await?;
    let mut found = Vec::new();
    for (direction, words) in [(Forward, "Forward to the next"), (Backward, "Back to the previous")] {
        let step = session.find_place_async(direction, &place).await?;
        found.extend(step.map(|step| (format!("{words} pass, at step {step}"), Destination::Step(step))));
        if step.is_none() && direction == Forward && session.timeline().is_open() {
            found.push(("Run on until this line is reached".to_owned(), Destination::Place(place.clone())));
        }
    }
    found.sort_by_key(|(_, destination)| matches!(destination, Destination::Place(_)));
    let handles = &mut context.state().handles;
    let target = |(label, to)| json!({"id": handles.add_destination(to), "label": label, "line": arguments.line});
    Ok(json!({"targets": found.into_iter().map(target).collect::<Vec<_>>()}))
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Goto {
    target_id: usize,
}

pub async fn goto(context: &Context, session: &mut Session, arguments: Goto) -> Result<Value> {
    let destination = context.state().handles.destination(arguments.target_id);
    let destination =
        destination.ok_or_else(|| refused("there is no such target: ask for `gotoTargets` at this stop"))?;
    context.respond(Ok(Value::Null));
    context.state().unfinished = Some(Motion::Continue);
    let stop = match destination {
        Destination::Step(step) => session.goto_async(step).await,
        Destination::Place(place) => session.go_to_place_async(Forward, &place).await,
    };
    conclude(context, session, stop, Cause::Goto).await
}
