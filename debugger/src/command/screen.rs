//! `screen`.

use super::{Context, Response};
use crate::Result;

pub(super) fn screen(context: Context<'_>) -> Result<Response> {
    let screen = context.session.screen(Some(context.argument).filter(|name| !name.is_empty()))?;
    let mut response = Response::default();
    screen.rows.iter().for_each(|row| response.say(row));
    if screen.rows.is_empty() {
        response.say("Nothing has been printed on it yet.");
    }
    Ok(response.field("rows", screen.rows).field("cursor", [screen.cursor.0, screen.cursor.1]))
}
