//! The commands that move, and the report of where they stopped.

use retrace_core::{Ending, Step};
use retrace_snapshot::Frontier;

use super::{Context, Response, listing, values};
use crate::error::refused;
use crate::{Direction, Level, Motion, PointKind, Position, Result, Session, Stop, Trigger};

pub(super) async fn go(context: Context<'_>, direction: Direction, motion: Motion) -> Result<Response> {
    let count: u64 = context.number("a count")?.unwrap_or(1);
    let session = &mut *context.session;
    let returns = motion == Motion::Finish && direction == Direction::Forward && session.level() != Level::Language;
    let result = returns.then(|| result_register(session)).flatten();
    let mut replayed = 0;
    for _ in 0..count {
        let stop = session.go_async(direction, motion).await?;
        replayed += session.replayed();
        let passes = motion == Motion::Continue && matches!(stop, Stop::Breakpoint(_) | Stop::Watchpoint(_));
        if stop != Stop::Step && !passes {
            break;
        }
    }
    let returned = result.filter(|_| *session.last_stop() == Stop::Step);
    let returned = returned.map(|index| session.moment.kind().integer(session.moment.machine().register(index)));
    let shows_instruction = matches!(motion, Motion::Instruction | Motion::NextInstruction);
    let response = report(context, shows_instruction)?.field("replayed", replayed);
    Ok(match returned {
        Some(value) => response.line(format!("Value returned: {value}")).field("returned", value.to_string()),
        None => response,
    })
}

/// The register in which the selected frame's routine returns a value.
fn result_register(session: &Session) -> Option<usize> {
    session.moment.symbols.routine(session.moment.activation(session.scope().frame)?.within)?.result
}

pub(super) async fn advance(context: Context<'_>, direction: Direction) -> Result<Response> {
    if context.argument.is_empty() {
        return Err(refused("give a place: LINE, FILE:LINE, NAME or *ADDRESS"));
    }
    context.session.go_to_place_async(direction, context.argument).await?;
    report(context, false)
}

pub(super) async fn goto(context: Context<'_>) -> Result<Response> {
    const WHAT: &str = "a step: give a number, `start` or `end`";
    match context.argument {
        "start" | "begin" => context.session.goto_start_async().await?,
        "end" => context.session.goto_async(Step::MAX).await?,
        _ => {
            let step = context.number(WHAT)?.ok_or_else(|| refused(format!("goto needs {WHAT}")))?;
            context.session.goto_async(step).await?
        }
    };
    report(context, false)
}

pub(super) async fn run(context: Context<'_>) -> Result<Response> {
    context.session.goto_start_async().await?;
    go(Context { argument: "", ..context }, Direction::Forward, Motion::Continue).await
}

pub(super) fn position(context: Context<'_>) -> Result<Response> {
    report(context, false)
}

pub(super) fn level(context: Context<'_>) -> Result<Response> {
    if !context.argument.is_empty() {
        let level =
            Level::named(context.argument).ok_or_else(|| refused("the levels are language, processor and machine"))?;
        context.session.set_level(level);
    }
    let mut response = located(context, Response::default(), false)?;
    response.text.insert_str(0, &format!("Level: {}\n", response.json["level"].as_str().unwrap_or_default()));
    Ok(response)
}

/// Says why the session stopped, and where.
pub(crate) fn report(context: Context<'_>, shows_instruction: bool) -> Result<Response> {
    let caught = context.session.caught_error()?;
    let failure = if matches!(context.session.last_stop(), Stop::End(_)) { context.session.failure()? } else { None };
    let response = match context.session.last_stop() {
        Stop::Step => Response::default(),
        Stop::Breakpoint(id) if let Some(message) = &caught => Response::default()
            .line(format!("Catchpoint {id}: {message}"))
            .field("id", *id)
            .field("message", message.as_str()),
        Stop::Breakpoint(id) => Response::default().line(format!("Breakpoint {id}")).field("id", *id),
        Stop::Watchpoint(trigger) => watchpoint(context.session, trigger),
        Stop::Start => Response::default().line("The start of the run."),
        Stop::End(Frontier::Ended(_)) if let Some(failure) = &failure => {
            let mut response = end(&Frontier::Ended(Ending::Failed(failure.message.clone())));
            response.text += &failure.backtrace();
            response
        }
        Stop::End(frontier) => end(frontier),
        Stop::Interrupted => Response::default().line("Interrupted."),
    };
    located(context, response, shows_instruction)
}

fn watchpoint(session: &Session, Trigger { id, before, after }: &Trigger) -> Response {
    let point = session.points().iter().find(|point| point.id == *id);
    let show = |value: &Option<String>| value.as_deref().map_or("not defined".to_owned(), values::quoted);
    let what = match point {
        Some(point) if point.kind != PointKind::Watch => {
            format!("{} is accessed; it holds {}", point.text, show(after))
        }
        _ => format!("{} changes from {} to {}", point.map_or("it", |point| &point.text), show(before), show(after)),
    };
    let response = Response::default().line(format!("Watchpoint {id}: {what}"));
    response.field("id", *id).field("before", before.clone()).field("after", after.clone())
}

fn end(frontier: &Frontier) -> Response {
    let (name, line) = match frontier {
        Frontier::Ended(Ending::Normal(message)) => ("normal", format!("The end of the run: {message}.")),
        Frontier::Ended(Ending::Failed(message)) => ("failed", format!("The run failed: {message}")),
        Frontier::Waiting => ("waiting", "The program is waiting for input.".to_owned()),
        Frontier::StepLimit => ("limit", "The run has reached its limit of steps.".to_owned()),
        Frontier::SizeLimit => ("limit", "The recording has reached its limit of size.".to_owned()),
        _ => ("unrecorded", "The end of the recording.".to_owned()),
    };
    Response::default().field("ending", name).field("message", line.as_str()).line(line)
}

/// Adds where the session stands, and the displays.
pub(super) fn located(context: Context<'_>, mut response: Response, shows_instruction: bool) -> Result<Response> {
    let Context { session, interpreter, .. } = context;
    let (level, step) = (session.level(), session.step());
    let position = session.moment.position(level)?;
    let pc = session.moment.pc();
    interpreter.listed = None;
    let mut space = String::new();
    if let Some(name) = session.moment.space_name() {
        let (moment, is_running) = (&session.moment, session.moment.is_running());
        let state = match is_running {
            true => "",
            false if moment.has_never_run() => ", which has not run yet",
            false => ", as it last ran",
        };
        let is_named = position.is_none() && moment.symbols.routine(pc).is_some() && !moment.has_never_run();
        let routine = if is_named { format!(" at {}", moment.code_name(pc)) } else { String::new() };
        space = format!(", in {name}{routine}{state}");
        response = response.field("job", moment.spaces.view.word()).field("running", is_running);
    }
    match &position {
        Some(position) => {
            response.say(format!("{}:{}:{}, step {step}{space}", position.file, position.line, position.column));
            listing::show_position(session, position, level == Level::Language, &mut response);
        }
        None => response.say(format!("step {step}{space}")),
    }
    if (shows_instruction || level == Level::Machine || position.is_none()) && !session.moment.has_never_run() {
        response.say(listing::instruction_line(&session.moment, pc).0);
    }
    let response = with_position(response, position.as_ref())
        .field("step", step)
        .field("stop", session.last_stop().name())
        .field("replayed", session.replayed())
        .field("level", level.name())
        .field("pc", session.moment.kind().format_address(pc))
        .field("instruction", session.moment.disassemble(pc).text);
    Ok(values::with_displays(session, &interpreter.displays, response))
}

/// Adds `file`, `line` and `column`, which are null where there is no source.
pub(crate) fn with_position(response: Response, position: Option<&Position>) -> Response {
    response
        .field("file", position.map(|position| &*position.file))
        .field("line", position.map(|position| position.line))
        .field("column", position.map(|position| position.column))
}
