//! The commands that change the past, and the one that keeps it.

use serde_json::json;

use super::{Context, Response, movement};
use crate::Result;
use crate::error::refused;
use crate::inspect::expression::literal;

pub(super) fn set(context: Context<'_>) -> Result<Response> {
    let argument = context.argument;
    let assignment = ["var ", "variable "].iter().find_map(|word| argument.strip_prefix(word)).unwrap_or(argument);
    let parts = assignment.split_once(" = ").or_else(|| assignment.split_once('='));
    let (name, value) =
        parts.filter(|(name, _)| !name.trim().is_empty()).ok_or_else(|| refused("write `set NAME = VALUE`"))?;
    context.session.assign(name, value)?;
    on_branch(context)
}

pub(super) fn input(context: Context<'_>) -> Result<Response> {
    let text = literal(context.argument).filter(|_| context.argument.starts_with(['"', '\'']));
    context.session.replace_next_input(&text.as_deref().unwrap_or(context.argument).replace("\\n", "\n"))?;
    on_branch(context)
}

fn on_branch(context: Context<'_>) -> Result<Response> {
    let branch = context.session.timeline().branch();
    movement::located(context, Response::default().line(format!("On branch {branch}.")).field("branch", branch), false)
}

pub(super) fn branches(context: Context<'_>) -> Result<Response> {
    if let Some(branch) = context.number("the number of a branch")? {
        context.session.switch_branch(branch)?;
        return on_branch(context);
    }
    let timeline = context.session.timeline();
    let (mut response, mut all) = (Response::default(), Vec::new());
    for branch in timeline.branches() {
        let is_current = branch.id == timeline.branch();
        let origin = branch.parent.map(|parent| format!("from branch {parent}: {}", branch.change));
        let origin = origin.unwrap_or_else(|| "the run as it happened".to_owned());
        let mark = if is_current { '*' } else { ' ' };
        response.say(format!("{mark} {}  steps {} to {}, {origin}", branch.id, branch.start, branch.end));
        all.push(json!({
            "id": branch.id, "parent": branch.parent, "start": branch.start, "end": branch.end,
            "change": branch.change, "current": is_current,
        }));
    }
    Ok(response.field("branch", timeline.branch()).field("branches", all))
}

pub(super) fn save(context: Context<'_>) -> Result<Response> {
    let path = context.path(context.argument)?;
    context.session.save(path)?;
    let (name, steps) = (path.display().to_string(), context.session.timeline().end());
    Ok(Response::default().line(format!("Saved {steps} steps in {name}.")).field("file", name).field("steps", steps))
}
