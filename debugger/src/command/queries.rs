//! The commands that say where a value changed and came from, and where two runs part.

use serde_json::json;

use super::report::{completed, export_drawing, list_reason, located, place, redirection};
use super::values::quoted;
use super::{Context, Response};
use crate::error::refused;
use crate::query::{Divergence, Origin, Why};
use crate::{Result, Session};

/// Changes that one response holds.
const MOST_CHANGES: usize = 100_000;
/// Links that `why` follows unless it is told otherwise.
const WHY_DEPTH: usize = 8;

pub(super) async fn history(context: Context<'_>) -> Result<Response> {
    let from = context.argument.rsplit_once(" from ").and_then(|(name, step)| Some((name, step.trim().parse().ok()?)));
    let (name, from) = from.unwrap_or((context.argument, 0));
    let (mut response, mut changes, mut count) = (Response::default(), Vec::new(), 0);
    let mut stream = context.interpreter.stream.as_mut();
    let complete = context
        .session
        .history_async(name, context.session.level, from, |change| {
            let show = |value: &Option<String>| value.as_deref().map_or("not defined".to_owned(), quoted);
            let at = place(change.position.as_ref());
            let part = change.part.as_ref().map(|part| format!("{name}{part}: ")).unwrap_or_default();
            let line = format!("{:>12}  {at}  {part}{} -> {}", change.step, show(&change.before), show(&change.after));
            count += 1;
            if let Some(stream) = &mut stream {
                stream(&format!("{line}\n"));
                return true;
            }
            response.say(line);
            let mut fields =
                json!({"step": change.step, "seen": change.seen, "old": change.before, "value": change.after});
            if let Some(part) = change.part {
                fields["part"] = part.into();
            }
            changes.push(located(change.position.as_ref(), fields));
            count < MOST_CHANGES
        })
        .await?;
    if count == 0 {
        response.say(format!("{name} never changes."));
    }
    Ok(completed(response, complete, list_reason(context.session, changes.len(), MOST_CHANGES))
        .field("changes", changes))
}

pub(super) async fn why(context: Context<'_>) -> Result<Response> {
    let (subject, path) = redirection(&context)?;
    let depth = match context.format {
        "" => Some(WHY_DEPTH),
        "k" | "keys" => None,
        digits => {
            Some(digits.parse().ok().filter(|&depth| depth > 0).ok_or_else(|| refused("write a depth as in why/12"))?)
        }
    };
    let has_terminals = !context.session.moment.machine().terminals().is_empty();
    if depth.is_none() && !has_terminals {
        return Err(refused("this machine has no terminals that give it keys: use `why` with a depth, as in why/50"));
    }
    let Context { session, interpreter, .. } = context;
    let (word, number) =
        subject.split_once(' ').map_or((subject, None), |(word, rest)| (word, rest.trim().parse().ok()));
    let is_variable =
        |session: &mut Session| session.moment.named(subject, crate::Scope::innermost(session.level)).is_ok();
    let why = match (word, number, &interpreter.why) {
        ("", ..) => return Err(refused("give a name, a $register, an *ADDRESS, `output [N]` or `node N`")),
        ("output", None, _) if (has_terminals || subject.contains('"')) && !is_variable(session) => {
            let rest = subject[word.len()..].trim();
            let (terminal, text) = rest.split_once('"').unwrap_or((rest, ""));
            let terminal = Some(terminal.trim()).filter(|name| !name.is_empty());
            match terminal.and_then(|both| both.split_once(' ')).map(|(name, offset)| (name, offset.trim().parse())) {
                Some((name, Ok(offset))) => session.why_shown_at_async(name, offset, depth).await?,
                _ => session.why_shown_async(terminal, text.strip_suffix('"').unwrap_or(text), depth).await?,
            }
        }
        ("output", ..) if has_terminals && !is_variable(session) => {
            return Err(refused(
                "say which terminal, as in `why output TERMINAL N`, or give the text: `why output \"TEXT\"`",
            ));
        }
        ("output", ..) if !is_variable(session) => session.why_output_async(number, depth.unwrap_or(WHY_DEPTH)).await?,
        ("node", Some(node), Some((epoch, why))) if *epoch == session.timeline().epoch() => {
            session.expand_async(why, node, depth.unwrap_or(WHY_DEPTH)).await?
        }
        ("node", Some(_), _) => return Err(refused("there is no graph to expand: ask `why NAME` first")),
        _ if let Some(depth) = depth => session.why_async(subject, session.level, depth).await?,
        _ => session.why_keys_async(subject).await?,
    };
    let response = export_drawing(session, describe_why(&why, depth.is_none()), path, &why.drawing());
    interpreter.why = Some((session.timeline().epoch(), why));
    response
}

fn describe_why(why: &Why, seeks_keys: bool) -> Response {
    let mut response = Response::default().line(&why.title);
    let mut nodes = Vec::new();
    why.keys_in_words().iter().for_each(|keys| response.say(format!("It comes from {keys}.")));
    for (id, cause) in why.causes.iter().enumerate() {
        let from: Vec<_> = why.links.iter().filter(|&&(_, to)| to == id).map(|(from, _)| format!("#{from}")).collect();
        let mut sources: Vec<_> = (!from.is_empty()).then(|| from.join(" ")).into_iter().collect();
        let input = cause.input_in_words().map_or("input".to_owned(), |input| format!("the input {input}"));
        sources.extend((cause.origin == Origin::Input).then_some(input));
        sources.extend(cause.is_expandable().then(|| format!("more: `why node {id}`")));
        let sources = if sources.is_empty() { String::new() } else { format!("  <- {}", sources.join(", ")) };
        let evaluated = if cause.evaluated.is_empty() || cause.evaluated == cause.text {
            String::new()
        } else {
            format!("  => {}", cause.evaluated)
        };
        let space =
            cause.space.as_ref().map(|space| format!("[{}] ", space.trim_start_matches("the "))).unwrap_or_default();
        response.say(format!(
            "#{id:<2} step {:<10} {space}{}  {}{evaluated}{sources}",
            cause.step,
            place(cause.position.as_ref()),
            cause.text
        ));
        let mut fields = json!({
            "id": id, "step": cause.step, "text": cause.text, "depth": cause.depth, "expandable": cause.is_expandable(),
            "reads_input": cause.origin == Origin::Input, "input": cause.input,
            "input_file": cause.input_source.as_ref().map(|source| &source.name),
            "input_line": cause.input_source.as_ref().map(|source| source.line),
            "evaluated": cause.evaluated, "value": cause.value,
        });
        if let Some(space) = &cause.space {
            fields["space"] = space.as_str().into();
        }
        nodes.push(located(cause.position.as_ref(), fields));
    }
    if nodes.is_empty() {
        response.say(if seeks_keys {
            "No key led to it."
        } else {
            "No step stored it: it has been so from the start."
        });
    }
    if !why.keys.is_empty() {
        let keys = why
            .keys
            .iter()
            .map(|it| json!({"terminal": it.terminal, "number": it.number, "key": it.character, "step": it.step}));
        response = response.field("keys", keys.collect::<Vec<_>>());
    }
    let edges: Vec<_> = why.links.iter().map(|(from, to)| json!({"from": from, "to": to})).collect();
    completed(
        response,
        why.complete,
        seeks_keys.then(|| "The search was interrupted, or met too many causes.".to_owned()),
    )
    .field("nodes", nodes)
    .field("edges", edges)
}

pub(super) async fn diff(context: Context<'_>) -> Result<Response> {
    let mut other = Session::new(context.session.files.open_recording(context.path(context.argument)?)?)?;
    other.set_control(context.session.control());
    let divergence = context.session.diff_async(&mut other).await?;
    context.session.moment.timeline.warn(other.take_warnings());
    Ok(divergence
        .map_or_else(|| Response::default().line("The two runs never part.").field("same", true), describe_divergence))
}

fn describe_divergence(Divergence { sides, differences }: Divergence) -> Response {
    let heading = if differences.is_empty() { "The runs go different ways:" } else { "The runs part in this step:" };
    let mut response = Response::default().line(heading).field("same", false);
    for (name, side) in ["a", "b"].into_iter().zip(&sides) {
        response.say(format!(
            "  {}: step {:<10} {}  {}",
            name.to_uppercase(),
            side.step,
            place(side.position.as_ref()),
            side.text
        ));
        response = response.field(name, located(side.position.as_ref(), json!({"step": side.step, "text": side.text})));
    }
    for difference in &differences {
        let [one, other] =
            difference.values.each_ref().map(|it| it.as_deref().map_or("not defined".to_owned(), quoted));
        response.say(format!("{}: {one} in A, {other} in B", difference.name));
    }
    let differences = differences.iter().map(|it| json!({"name": it.name, "a": it.values[0], "b": it.values[1]}));
    response.field("differences", differences.collect::<Vec<_>>())
}
