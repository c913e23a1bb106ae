//! The debug console: the terminal's commands, and input for the program.

use retrace_debugger::model::{Frontier, Step, text};
use retrace_debugger::{Direction, Level, Motion, Response, Result, Session, Stop};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::context::{Context, THREAD, refused};
use crate::stops::{self, Cause};
use crate::{breakpoints, frames, movement, variables};

/// What begins a line for the program, and the line that ends its input.
const TYPE: char = '>';
const END_INPUT: &str = ">>";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Line {
    #[serde(alias = "command")]
    expression: String,
    frame_id: Option<usize>,
    /// The list that holds the variable which the command is about.
    variables_reference: Option<usize>,
}

/// `evaluate` in the console. A line that is no command may be an expression.
pub async fn enter(context: &Context, session: &mut Session, line: Line) -> Result<Value> {
    let text = line.expression.trim_start();
    let is_waiting = *session.last_stop() == Stop::End(Frontier::Waiting);
    // While the program waits, there is no later input for `input` to replace.
    if let Some(typed) = text.strip_prefix(TYPE).or(text.strip_prefix("input ").filter(|_| is_waiting)) {
        let typed = (text.trim_end() != END_INPUT).then(|| typed.strip_prefix(' ').unwrap_or(typed));
        return type_line(context, session, typed, is_waiting).await;
    }
    run(context, session, &line, |session, response| match response.failed {
        false => Ok(json!({"result": text::harmless(response.text.trim_end()), "variablesReference": 0})),
        true => {
            let scope = session.scope();
            variables::value(context, session, text, scope, false).map_err(|_| refused(response.text.trim_end()))
        }
    })
    .await
}

/// `retrace/command`: a command's text and JSON, for an extension.
pub async fn command(context: &Context, session: &mut Session, line: Line) -> Result<Value> {
    run(context, session, &line, |_, response| match response.failed {
        false => Ok(json!({"text": text::harmless(&response.text), "json": response.json})),
        true => Err(refused(response.text.trim_end())),
    })
    .await
}

/// All that decides what the editor shows.
fn view(session: &Session) -> (Step, u64, usize, Level) {
    (session.step(), session.timeline().epoch(), session.timeline().branch(), session.level())
}

/// Runs a command, answers with what `answer` makes of its response, and has the editor follow it.
async fn run(
    context: &Context,
    session: &mut Session,
    line: &Line,
    answer: impl FnOnce(&mut Session, &Response) -> Result<Value>,
) -> Result<Value> {
    // `up` and `down` hold until the user selects another frame in the editor.
    let frame = frames::scope_of(session, line.frame_id).frame;
    if line.frame_id.is_some() && std::mem::replace(&mut context.state().console_frame, frame) != frame {
        session.select_frame(frame)?;
    }
    let (before, last_stop, own_level) = (view(session), session.last_stop().clone(), session.level());
    let scope = line.variables_reference.map(|list| context.state().handles.scope(list)).transpose()?;
    let other_level = scope.map(|scope| scope.level).filter(|&level| level != own_level);
    other_level.into_iter().for_each(|level| session.set_level(level));
    let response = execute(context, session, &line.expression).await;
    other_level.into_iter().for_each(|_| session.set_level(own_level));
    context.respond(answer(session, &response));

    let has_moved = session.step() != before.0 || *session.last_stop() != last_stop;
    if has_moved {
        let is_step = matches!(line.expression.split_whitespace().next(), Some("step" | "s" | "next" | "n"));
        context.state().unfinished = Some(if is_step { Motion::Step } else { Motion::Continue });
    }
    if response.quit {
        context.client.event("terminated", json!({}));
    } else if has_moved || view(session) != before || context.state().is_running {
        stops::announce(context, session, if has_moved { Cause::Command } else { Cause::Other }).await?;
    } else {
        breakpoints::update(context, session).await?;
    }
    Ok(Value::Null)
}

/// Runs one of the terminal's commands.
pub async fn execute(context: &Context, session: &mut Session, line: &str) -> Response {
    let mut interpreter = std::mem::take(&mut context.state().interpreter);
    let response = interpreter.execute_async(session, line).await;
    context.state().interpreter = interpreter;
    session.control().resume();
    response
}

/// Gives the program a line, or ends its input. If it is waiting, it goes on.
async fn type_line(context: &Context, session: &mut Session, line: Option<&str>, is_waiting: bool) -> Result<Value> {
    let ended = || refused("the program's input has ended; `input TEXT` gives it another line on a new branch");
    let typist = context.state().typist.clone().ok_or_else(ended)?;
    match line {
        Some(line) if let Some(foreign) = text::foreign(line).next() => return Err(refused(foreign.message())),
        Some(line) => typist.type_text(line),
        None => context.state().typist = None,
    }
    drop(typist);
    let result = if is_waiting { "" } else { "The program will get this when it next waits for input." };
    context.respond(Ok(json!({"result": result, "variablesReference": 0})));
    if !is_waiting {
        return Ok(Value::Null);
    }
    context.client.event("continued", json!({"threadId": THREAD, "allThreadsContinued": true}));
    let motion = context.state().unfinished.unwrap_or(Motion::Continue);
    movement::travel(context, session, Direction::Forward, motion, false).await
}

#[derive(Deserialize)]
pub struct Completions {
    text: String,
    line: Option<u32>,
    column: u32,
}

pub async fn complete(context: &Context, session: &mut Session, arguments: Completions) -> Result<Value> {
    let state = context.state();
    let number = arguments.line.map_or(1, |line| state.dialect.debugger_line(line));
    let line = arguments.text.lines().nth(number.saturating_sub(1) as usize).unwrap_or_default();
    let typed: String = line.chars().take(state.dialect.debugger_column(line, arguments.column) as usize - 1).collect();
    let (start, words) = state.interpreter.complete(session, &typed);
    let (before, word) = typed.split_at(start);
    // `start` is left out. The protocol counts it as a column, but VS Code and nvim-dap count it from 0.
    let kind = if before.trim().is_empty() { "keyword" } else { "variable" };
    let target = |label| json!({"label": label, "type": kind, "length": word.encode_utf16().count()});
    Ok(json!({"targets": words.iter().map(target).collect::<Vec<_>>()}))
}
