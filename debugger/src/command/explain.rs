//! The commands that say what the present step does, and go into it.

use serde_json::json;

use super::report::{completed, located, place};
use super::{Context, Response, movement};
use crate::error::refused;
use crate::inspect::evaluation::{brief, truncated};
use crate::query::Explanation;
use crate::{InstructionMeaning, Result};

/// Lines of the tree that the text has; the JSON has them all.
const MOST_ROUTINES: usize = 24;
/// Characters of a changed value that the text has.
const LONGEST_VALUE: usize = 200;

pub(super) async fn into(context: Context<'_>) -> Result<Response> {
    if !context.argument.is_empty() {
        return Err(refused("`into` takes no argument: it goes into the present step"));
    }
    context.session.go_into_async().await?;
    movement::report(context, false)
}

pub(super) async fn explain(context: Context<'_>) -> Result<Response> {
    if !context.argument.is_empty() {
        return Err(refused("`explain` takes no argument: it explains the present step"));
    }
    let session = context.session;
    let explanation = session.explain_async(session.level).await?;
    let Explanation { step, position, evaluation, result, instruction, routine, instructions, .. } = &explanation;
    let line = position.as_ref().and_then(|position| session.moment.excerpt(position));
    let written = evaluation.as_ref().and_then(|evaluation| session.moment.written(evaluation)).or(line);
    let written = written.or(instruction.as_ref().map(|it| it.text.clone())).unwrap_or_default();
    let mut response = Response::default().line(format!("{}  {written}", place(position.as_ref())).trim_start());
    if let Some(evaluation) = evaluation {
        let result = result.as_ref().map(|result| format!(" -> {}", brief(result))).unwrap_or_default();
        response.say(format!("Evaluated: {}{result}", evaluation.text));
        let arguments: Vec<_> = evaluation.arguments.iter().map(|argument| argument.value.as_str()).collect();
        response = response.field("evaluated", evaluation.text.as_str()).field("arguments", arguments);
    }
    if let Some(instruction) = instruction {
        response = describe_instruction(instruction, response);
    } else if let Some(routine) = routine {
        let cost = format!("{instructions} instruction{}", if *instructions == 1 { "" } else { "s" });
        response.say(format!("Performed by {} at {}, in {cost}.", routine.name, place(routine.position.as_ref())));
    }
    let routine = routine.as_ref().map(|it| located(it.position.as_ref(), json!({"name": it.name, "step": it.step})));
    let response = movement::with_position(response, position.as_ref())
        .field("step", *step)
        .field("text", written)
        .field("result", result.clone())
        .field("routine", routine)
        .field("instructions", *instructions);
    let response = describe_effects(&explanation, describe_code(&explanation, response));
    Ok(completed(response, explanation.complete, session.obstacle()))
}

fn describe_instruction(instruction: &InstructionMeaning, mut response: Response) -> Response {
    let InstructionMeaning { text, name, sentence, operands } = instruction;
    response.say(format!("{text}: {name}. {sentence}"));
    for operand in operands {
        let equals = if operand.name.is_empty() { "" } else { " = " };
        let note = if operand.note.is_empty() { String::new() } else { format!("  ({})", operand.note) };
        response.say(format!("  {}{equals}{}{note}", operand.name, shown(Some(&operand.value))));
    }
    let operands: Vec<_> = operands.iter().map(|it| json!({"name": it.name, "value": it.value})).collect();
    response.field("instruction", json!({"text": text, "name": name, "sentence": sentence, "operands": operands}))
}

fn describe_code(Explanation { generated, tree, .. }: &Explanation, mut response: Response) -> Response {
    if !generated.is_empty() {
        response.say("Compiled to:");
        generated.iter().for_each(|(position, text)| response.say(format!("{:>6}  {text}", position.line)));
    }
    // The text keeps as many levels of the tree as fit.
    let count = |depth: usize| tree.iter().filter(|run| run.depth <= depth).count();
    let deepest = (2..MOST_ROUTINES).take_while(|&depth| count(depth) <= MOST_ROUTINES).last().unwrap_or(1);
    if !tree.is_empty() {
        response.say("Runs, with instructions:");
    }
    for run in tree.iter().filter(|run| run.depth <= deepest) {
        let calls = if run.calls > 1 { format!(" ({} calls)", run.calls) } else { String::new() };
        response.say(format!("{:>8}  {:indent$}{}{calls}", run.instructions, "", run.name, indent = 2 * run.depth));
    }
    let generated = generated.iter().map(|(position, text)| located(Some(position), json!({"text": text})));
    let tree = tree.iter().map(|run| {
        json!({"name": run.name, "depth": run.depth, "calls": run.calls, "instructions": run.instructions, "step": run.step})
    });
    response.field("generated", generated.collect::<Vec<_>>()).field("tree", tree.collect::<Vec<_>>())
}

fn describe_effects(Explanation { changes, output, .. }: &Explanation, mut response: Response) -> Response {
    for change in changes {
        let [before, after] = [&change.before, &change.after].map(|value| shown(value.as_ref()));
        response.say(format!("Changes {} from {before} to {after}", change.name));
    }
    output.iter().for_each(|(unit, text)| response.say(format!("Writes {} to {unit}", shown(Some(text)))));
    if changes.is_empty() && output.is_empty() {
        response.say("It changes no variable, and writes nothing.");
    }
    let changes = changes.iter().map(|it| json!({"name": it.name, "old": it.before, "value": it.after}));
    let written = output.iter().map(|(unit, text)| json!({"unit": unit, "text": text}));
    response.field("changes", changes.collect::<Vec<_>>()).field("writes", written.collect::<Vec<_>>())
}

fn shown(value: Option<&String>) -> String {
    let Some(value) = value else { return "not defined".to_owned() };
    let (cut, more) = truncated(value, LONGEST_VALUE);
    let is_hexadecimal = cut.starts_with("X'") && cut.chars().all(|it| it.is_ascii_hexdigit() || "X'".contains(it));
    if is_hexadecimal { cut.to_owned() + more } else { super::quoted(cut) + more }
}
