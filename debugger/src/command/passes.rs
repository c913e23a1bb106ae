//! The commands that list every pass through a place.

use serde_json::json;

use super::report::{completed, list_reason, located, place};
use super::{Context, Response, quoted};
use crate::Result;
use crate::error::refused;
use crate::inspect::evaluation::brief;
use crate::query::Executions;

/// Calls or rows that one response holds.
const MOST_PASSES: usize = 100_000;

/// An argument without its last part `if CONDITION`, and that condition.
fn with_condition(argument: &str) -> Result<(&str, Option<&str>)> {
    if argument.ends_with(" if") {
        return Err(refused("a condition must follow `if`"));
    }
    Ok(argument.split_once(" if ").map_or((argument, None), |(rest, condition)| (rest.trim(), Some(condition))))
}

pub(super) async fn calls(context: Context<'_>) -> Result<Response> {
    let (name, condition) = with_condition(context.argument)?;
    let calls = context.session.calls_async(name, context.session.level, condition, MOST_PASSES).await?;
    let (mut response, mut fields) = (Response::default(), Vec::new());
    for call in calls.list {
        let result = call.result.as_ref().map(|result| format!(" -> {}", brief(result))).unwrap_or_default();
        response.say(format!("{:>12}  {}  {}{result}", call.step, place(call.position.as_ref()), call.text));
        let arguments: Vec<_> = call.arguments.into_iter().map(|argument| argument.value).collect();
        let call_fields =
            json!({"step": call.step, "evaluated": call.text, "arguments": arguments, "result": call.result});
        fields.push(located(call.position.as_ref(), call_fields));
    }
    if fields.is_empty() {
        response.say(never(name, condition, calls.complete));
    }
    context.session.warn_of_passes(name, condition, fields.is_empty(), Executions::binds)?;
    Ok(completed(response, calls.complete, list_reason(context.session, fields.len(), MOST_PASSES))
        .field("calls", fields))
}

pub(super) async fn trace(context: Context<'_>) -> Result<Response> {
    let (argument, condition) = with_condition(context.argument)?;
    let usage = || refused("give a place and what to print there, as in `trace 12 TOTAL, RATE`");
    let (name, list) = argument.split_once(char::is_whitespace).ok_or_else(usage)?;
    let expressions = context.session.split_expressions(list);
    let (mut response, mut rows) = (Response::default(), Vec::new());
    let level = context.session.level;
    let traced = context.session.trace_async(name, level, &expressions, condition, |row| {
        let shown = expressions.iter().zip(&row.values).map(|(text, value)| match value {
            Ok(value) => format!("{text} = {}", quoted(value)),
            Err(cause) => format!("{text}: {cause}"),
        });
        response.say(format!(
            "{:>12}  {}  {}",
            row.step,
            place(row.position.as_ref()),
            shown.collect::<Vec<_>>().join(", ")
        ));
        let values: Vec<_> =
            row.values.into_iter().map(|value| value.unwrap_or_else(|cause| format!("<{cause}>"))).collect();
        rows.push(located(row.position.as_ref(), json!({"step": row.step, "values": values})));
        rows.len() < MOST_PASSES
    });
    let complete = traced.await?;
    if rows.is_empty() {
        response.say(never(name, condition, complete));
    }
    context.session.warn_of_passes(name, condition, rows.is_empty(), |_| false)?;
    Ok(completed(response, complete, list_reason(context.session, rows.len(), MOST_PASSES)).field("rows", rows))
}

fn never(place: &str, condition: Option<&str>, is_complete: bool) -> String {
    let verb = if is_complete { "never comes" } else { "has not yet come" };
    format!("The run {verb} to {place}{}.", condition.map(|it| format!(" with {}", it.trim())).unwrap_or_default())
}
