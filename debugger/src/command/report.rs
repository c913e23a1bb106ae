//! What the answers about a whole run share: positions, a note that they are incomplete, and export to a file.

use std::path::Path;

use serde_json::{Value, json};

use super::movement::with_position;
use super::{Context, Response};
use crate::error::refused;
use crate::query::Drawing;
use crate::{Position, Result, Session};

const INCOMPLETE: &str = "This covers only a part of the run.";

pub(super) fn located(position: Option<&Position>, fields: Value) -> Value {
    let json = if let Value::Object(json) = fields { json } else { Default::default() };
    json!(with_position(Response { json, ..Response::default() }, position).json)
}

pub(super) fn place(position: Option<&Position>) -> String {
    position.map(|position| format!("{}:{}", position.file, position.line)).unwrap_or_default()
}

/// Says whether an answer covers the whole run, and if not, why: by default because it was interrupted.
pub(super) fn completed(response: Response, complete: bool, reason: Option<String>) -> Response {
    let reason = reason.unwrap_or_else(|| "It was interrupted.".to_owned());
    if complete { response } else { response.line(format!("{INCOMPLETE} {reason}")).field("reason", reason) }
        .field("complete", complete)
}

/// Why a list that may hold `most` rows is incomplete.
pub(super) fn list_reason(session: &Session, rows: usize, most: usize) -> Option<String> {
    (rows >= most).then(|| format!("It holds only the first {most} rows.")).or_else(|| session.obstacle())
}

/// An argument without its last part `> FILE`, and that file.
pub(super) fn redirection<'a>(context: &Context<'a>) -> Result<(&'a str, Option<&'a Path>)> {
    let argument = context.argument;
    match argument.strip_prefix('>').map(|file| ("", file)).or_else(|| argument.rsplit_once(" > ")) {
        Some((rest, file)) => Ok((rest.trim(), Some(context.path(file)?))),
        None => Ok((argument, None)),
    }
}

pub(super) fn export(session: &mut Session, response: Response, path: &Path, content: &str) -> Result<Response> {
    session.export(path, content).map(|()| exported(response, path))
}

/// The response when the answer has gone to a file.
pub(super) fn exported(response: Response, path: &Path) -> Response {
    let name = path.display().to_string();
    Response { text: String::new(), ..response }.line(format!("Wrote {name}.")).field("exported", name)
}

pub(super) fn export_drawing(
    session: &mut Session,
    response: Response,
    path: Option<&Path>,
    drawing: &Drawing,
) -> Result<Response> {
    let Some(path) = path else { return Ok(response) };
    match path.extension().map(|ending| ending.to_ascii_lowercase()) {
        Some(ending) if ending == "svg" => export(session, response, path, &drawing.svg()),
        Some(ending) if ending == "dot" || ending == "gv" => export(session, response, path, &drawing.dot()),
        _ => Err(refused("a graph is written to a file that ends in .svg or .dot")),
    }
}

/// The file to which a command that takes nothing else is to be exported.
pub(super) fn only_file<'a>(context: &Context<'a>) -> Result<Option<&'a Path>> {
    match redirection(context)? {
        ("", path) => Ok(path),
        _ => Err(refused("this takes no argument but `> FILE`")),
    }
}
