//! The commands for breakpoints and watchpoints.

use serde_json::json;

use super::movement::with_position;
use super::{Context, Response};
use crate::error::refused;
use crate::spaces::Space;
use crate::{Level, Point, PointKind, Result, Session};

pub(super) fn add(context: Context<'_>, kind: PointKind, temporary: bool) -> Result<Response> {
    let argument = format!(" {}", context.argument);
    let (text, condition) =
        argument.split_once(" if ").map_or((argument.as_str(), None), |(text, it)| (text, Some(it)));
    let session = context.session;
    let text = if text.trim().is_empty() && kind == PointKind::Break { here(session)? } else { text.to_owned() };
    let id = session.add_point_in_view(kind, &text, condition)?;
    let point = session.point_mut(id)?;
    point.temporary = temporary;
    let response = with_position(Response::default().line(describe(point)), point.position.as_ref());
    checked(session, id, response)
}

/// Says which point a response is about, and warns of its faults.
fn checked(session: &mut Session, id: u32, response: Response) -> Result<Response> {
    let check = session.check_point(id)?;
    session.moment.timeline.warn(check.warnings);
    Ok(response.field("id", id).field("verified", check.is_verified))
}

fn here(session: &mut Session) -> Result<String> {
    Ok(match session.moment.position(session.level)?.filter(|_| session.level != Level::Machine) {
        Some(position) => format!("{}:{}", position.file, position.line),
        None => format!("*0{}", session.moment.kind().format_address(session.moment.pc())),
    })
}

fn kind_name(point: &Point) -> &'static str {
    match point.kind {
        PointKind::Break => "Breakpoint",
        PointKind::Watch => "Watchpoint",
        PointKind::Read => "Read watchpoint",
        PointKind::Access => "Access watchpoint",
        PointKind::Catch => "Catchpoint",
    }
}

fn describe(point: &Point) -> String {
    let is_line = point.text.rsplit(':').next().is_some_and(|line| line.parse::<u32>().is_ok());
    let place = match &point.position {
        Some(position) if is_line => format!("{}:{}", position.file, position.line),
        Some(position) => format!("{} at {}:{}", point.text, position.file, position.line),
        None if is_line && point.kind == PointKind::Break => {
            format!("{}, a file that has not been read yet", point.text)
        }
        None => point.text.clone(),
    };
    let condition = point.condition().map(|condition| format!(" if {condition}")).unwrap_or_default();
    let state = [(point.temporary, " (once)"), (!point.enabled, " (disabled)")];
    let state: String = state.into_iter().filter_map(|(holds, words)| holds.then_some(words)).collect();
    let job = if let Space::Job(_) = point.space { format!(" job {}", point.space.word()) } else { String::new() };
    format!("{} {}: {place}{job}{condition}{state}", kind_name(point), point.id)
}

pub(super) fn list(session: &Session) -> Response {
    let mut response = Response::default();
    session.points().iter().for_each(|point| response.say(describe(point)));
    if session.points().is_empty() {
        response.say("No breakpoints or watchpoints.");
    }
    let points = session.points().iter().map(|point| {
        let kind = kind_name(point).to_lowercase();
        let mut fields = json!({"id": point.id, "kind": kind, "what": point.text, "condition": point.condition(), "enabled": point.enabled});
        if session.moment.has_spaces() {
            fields["job"] = point.space.word().into();
        }
        fields
    });
    response.field("breakpoints", points.collect::<Vec<_>>())
}

fn id(word: &str) -> Result<u32> {
    word.parse().map_err(|_| refused(format!("`{word}` is not the number of a breakpoint or watchpoint")))
}

/// Does something to the points that are named, or to all of them, if every one exists.
fn for_each(context: Context<'_>, action: impl Fn(&mut Session, u32) -> Result<()>) -> Result<Response> {
    let named: Vec<_> = context.argument.split_whitespace().map(id).collect::<Result<_>>()?;
    named.iter().try_for_each(|&id| context.session.point_mut(id).map(drop))?;
    let ids =
        if named.is_empty() { context.session.points().iter().map(|point| point.id).collect() } else { named.clone() };
    ids.iter().try_for_each(|&id| action(context.session, id))?;
    Ok(Response::default().field("id", named.first().copied()).field("ids", ids))
}

pub(super) fn delete(context: Context<'_>) -> Result<Response> {
    for_each(context, Session::delete_point)
}

pub(super) fn enable(context: Context<'_>, enabled: bool) -> Result<Response> {
    for_each(context, |session, id| session.point_mut(id).map(|point| point.enabled = enabled))
}

pub(super) fn condition(context: Context<'_>) -> Result<Response> {
    let (word, condition) =
        context.argument.split_once(' ').map_or((context.argument, None), |(id, it)| (id, Some(it)));
    let id = id(word)?;
    context.session.set_condition(id, condition)?;
    let response = Response::default().line(describe(context.session.point_mut(id)?));
    checked(context.session, id, response)
}
