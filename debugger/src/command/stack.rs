//! The commands for the call stack.

use serde_json::{Value, json};

use super::movement::with_position;
use super::{Context, Response, listing, values};
use crate::error::refused;
use crate::inspect::evaluation::truncated;
use crate::{Frame, Level, Result};

/// Characters of an argument that a frame's line shows.
const LONGEST_ARGUMENT: usize = 40;

fn describe(number: usize, frame: &Frame) -> String {
    let arguments = frame.arguments.iter().map(|argument| {
        let (cut, more) = truncated(&argument.value, LONGEST_ARGUMENT);
        format!("{}={}{more}", argument.name, values::quoted(cut))
    });
    let arguments = arguments.collect::<Vec<_>>().join(", ");
    let note = if frame.note.is_empty() { String::new() } else { format!(" [{}]", frame.note) };
    let place = frame.position.as_ref().map(|position| format!(" at {}:{}", position.file, position.line));
    format!("#{number:<2} {} ({arguments}){note}{}", frame.name, place.unwrap_or_default())
}

fn frame_json(frame: &Frame) -> Value {
    let arguments: Vec<_> = frame.arguments.iter().map(values::tree_json).collect();
    let fields = Response::default().field("name", frame.name.as_str()).field("arguments", arguments);
    json!(with_position(fields, frame.position.as_ref()).json)
}

pub(super) async fn backtrace(context: Context<'_>) -> Result<Response> {
    let most = context.number("a count")?.unwrap_or(usize::MAX);
    let frames = context.session.inner_frames_async(context.session.level, most.max(1)).await?;
    let mut response = Response::default();
    frames.iter().enumerate().take(most).for_each(|(number, frame)| response.say(describe(number, frame)));
    if frames.is_empty() {
        response.say("The program has not begun.");
    }
    Ok(response.field("frames", frames.iter().take(most).map(frame_json).collect::<Vec<_>>()))
}

pub(super) fn shift(context: Context<'_>, sign: isize) -> Result<Response> {
    let count = context.number::<u32>("a count")?.unwrap_or(1) as isize;
    let frame = context.session.scope().frame.checked_add_signed(sign * count);
    select(context, frame.ok_or_else(|| refused("the innermost frame is 0"))?)
}

pub(super) fn frame(context: Context<'_>) -> Result<Response> {
    let frame = context.number("the number of a frame")?.unwrap_or(context.session.scope().frame);
    select(context, frame)
}

fn select(Context { session, interpreter, .. }: Context<'_>, number: usize) -> Result<Response> {
    session.select_frame(number)?;
    interpreter.listed = None;
    let scope = session.scope();
    let frame = &session.moment.frame(scope)?.ok_or_else(|| refused("the program has not begun"))?;
    let mut response = Response::default().line(describe(number, frame)).field("frame", number);
    if let Some(position) = &frame.position {
        listing::show_position(session, position, session.level == Level::Language, &mut response);
    }
    Ok(with_position(response.field("name", frame.name.as_str()), frame.position.as_ref()))
}
