//! The commands that play a lesson and write one.

use serde_json::json;

use super::{Context, Response, movement};
use crate::error::refused;
use crate::lesson::{Guide, LessonStop, Prediction, markdown};
use crate::{Result, Session};

/// The columns that a note is filled to.
const WIDTH: usize = 78;

/// What may follow `lesson`.
#[rustfmt::skip]
pub(super) const WORDS: [&str; 14] = [
    "next", "previous", "list",
    "title", "add", "heading", "note", "show", "hide", "predict", "question", "here", "move", "delete",
];

/// The rest of the command's help.
pub(super) const WRITING: &str = r"To write one, and then `save FILE`:
  lesson title TEXT         name the lesson
  lesson add [HEADING]      a new stop here, after the current one
The others change the current stop:
  lesson heading TEXT
  lesson note MARKDOWN      \n begins a line
  lesson show ITEM          an expression, or a command such as `examine LIST 4`
  lesson hide [ITEM]        that item, or all
  lesson predict WHAT       line, output, value EXPRESSION or nothing
  lesson question TEXT      your own wording for it
  lesson here               make it stand at this step and level
  lesson move N             make it stop N
  lesson delete
";

pub(super) fn lesson(context: Context<'_>) -> Result<Response> {
    let (word, rest) = context.argument.split_once(' ').unwrap_or((context.argument, ""));
    let (session, rest) = (&mut *context.session, rest.trim());
    let current = session.guide()?.current;
    match word {
        "" => visit(context, current.unwrap_or(0)),
        "next" | "n" => next(context),
        "previous" | "prev" | "p" => visit(context, current.unwrap_or(0).saturating_sub(1)),
        "list" => list(session),
        "title" => session.edit_lesson(|lesson| rest.clone_into(&mut lesson.title)).and_then(|()| list(session)),
        "move" => session.reorder_stop(index(rest)?).and_then(|()| list(session)),
        "delete" if rest.is_empty() => session.delete_stop().and_then(|()| list(session)),
        "delete" => Err(refused("`lesson delete` deletes the current stop: go to it first with `lesson N`")),
        _ if WORDS.contains(&word) => edit(session, word, rest),
        _ if word.starts_with(|first: char| first.is_ascii_digit()) => visit(context, index(word)?),
        _ => Err(refused(format!("`lesson` takes the number of a stop, or one of: {}", WORDS.join(", ")))),
    }
}

fn index(number: &str) -> Result<usize> {
    let index = number.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
    index.ok_or_else(|| refused("give the number of a stop, counted from 1"))
}

fn next(context: Context<'_>) -> Result<Response> {
    let guide = context.session.guide()?.clone();
    let Some(current) = guide.current else { return visit(context, 0) };
    let verdict = guide.awaits_answer(current).then(|| context.session.predict(current, None));
    let passed = verdict.map(|verdict| verdict.map_or_else(|error| error.to_string(), |it| it.sentence()) + "\n");
    let mut response = match (current + 1 < guide.lesson.stops.len(), guide.score()) {
        (true, _) => visit(context, current + 1)?,
        (false, (right, questions)) => {
            let score = if questions == 0 { String::new() } else { format!(" Predicted: {right} of {questions}.") };
            let response = Response::default().line(format!("That is the end of the lesson.{score}"));
            response.field("finished", true).field("right", right).field("questions", questions)
        }
    };
    response.text.insert_str(0, &passed.unwrap_or_default());
    Ok(response)
}

fn visit(context: Context<'_>, index: usize) -> Result<Response> {
    let Context { session, interpreter, argument, format } = context;
    session.go_to_stop(index)?;
    let guide = session.guide()?.clone();
    let response = Response::default().line(format!("\n== {} ==", banner(&guide, index)?));
    let response = movement::located(Context { session, interpreter, argument, format }, response, false)?;
    describe(session, index, response)
}

fn banner(guide: &Guide, index: usize) -> Result<String> {
    let heading = &guide.stop(index)?.heading;
    let colon = if heading.is_empty() { "" } else { ": " };
    Ok(format!("Stop {} of {}{colon}{heading}", index + 1, guide.lesson.stops.len()))
}

/// Adds a stop's note, what it shows and what it asks.
fn describe(session: &mut Session, index: usize, mut response: Response) -> Result<Response> {
    let (guide, shown) = (session.guide()?.clone(), session.sight(index)?.shown);
    let stop = guide.stop(index)?;
    let indented = |text: &str, indent| text.lines().map(|line| format!("{:indent$}{line}\n", "")).collect::<String>();
    let values = shown.iter().map(|it| match it.caption.as_str() {
        "" => indented(&it.text, 2),
        caption => format!("  {caption}:\n{}", indented(&it.text, 4)),
    });
    let question = guide
        .lesson
        .wording(index)
        .map(|wording| markdown::plain_text(&wording, WIDTH) + "Type `answer` and your prediction.\n");
    for part in [markdown::plain_text(&stop.note, WIDTH), values.collect(), question.unwrap_or_default()] {
        if !part.is_empty() {
            response.text.push_str(&format!("\n{part}"));
        }
    }
    let shown =
        stop.show.iter().zip(shown).map(|(item, it)| json!({"item": item, "text": it.text, "failed": it.failed}));
    let fields = json!({
        "title": guide.lesson.title, "number": index + 1, "stops": guide.lesson.stops.len(), "heading": stop.heading,
        "note": stop.note, "shown": shown.collect::<Vec<_>>(), "question": guide.lesson.wording(index),
    });
    Ok(response.field("lesson", fields))
}

/// Changes the current stop, or a new one, and shows it as a student will see it.
fn edit(session: &mut Session, word: &str, text: &str) -> Result<Response> {
    let index = if word == "add" { session.add_stop()? } else { session.current_stop()? };
    let (mut stop, text) = (session.guide()?.stop(index)?.clone(), text.to_owned());
    match word {
        "add" | "heading" => stop.heading = text,
        "note" => stop.note = text.replace("\\n", "\n"),
        "question" => stop.question = text,
        "predict" if text == "nothing" => stop.predict = None,
        "predict" => stop.predict = Some(Prediction::parse(&text)?),
        "show" if text.is_empty() => return Err(refused("say what to show: an expression, or a command that looks")),
        "show" => stop.show.push(text),
        "hide" if text.is_empty() => stop.show.clear(),
        "hide" if !stop.show.contains(&text) => return Err(refused(format!("this stop does not show `{text}`"))),
        "hide" => stop.show.retain(|item| *item != text),
        _ => {}
    }
    session.edit_stop(index, |old| *old = stop)?;
    if word == "here" {
        session.bring_stop_here(index)?;
    }
    let response = Response::default().line(format!("== {} ==", banner(session.guide()?, index)?));
    describe(session, index, response)
}

fn list(session: &mut Session) -> Result<Response> {
    let guide = session.guide()?;
    let (mut response, mut stops) = (Response::default(), Vec::new());
    response.say(if guide.lesson.title.is_empty() { "The lesson has no title." } else { &guide.lesson.title });
    for (index, LessonStop { step, branch, level, heading, .. }) in guide.lesson.stops.iter().enumerate() {
        let (mark, level) = (if guide.current == Some(index) { '*' } else { ' ' }, level.name());
        let elsewhere = if *branch == 0 { String::new() } else { format!(" (branch {branch})") };
        response.say(format!("{mark}{:>3}  step {step:<10} {level:<10} {heading}{elsewhere}", index + 1));
        stops.push(json!({"step": step, "branch": branch, "level": level, "heading": heading}));
    }
    Ok(response.field("title", guide.lesson.title.as_str()).field("stops", stops))
}

pub(super) fn answer(Context { session, argument, .. }: Context<'_>) -> Result<Response> {
    let index = session.current_stop()?;
    let verdict = session.predict(index, Some(argument).filter(|given| !given.is_empty()))?;
    Ok(Response::default().line(verdict.sentence()).field("right", verdict.is_right).field("answer", verdict.answer))
}

/// Leaves, unless that would lose changes to the lesson and the user has not yet been told so.
pub(super) fn quit(Context { session, interpreter, .. }: Context<'_>) -> Result<Response> {
    let unsaved = session.guide.as_ref().filter(|guide| guide.is_unsaved).map(|guide| guide.lesson.clone());
    if unsaved.is_some() && interpreter.warned_of != unsaved {
        interpreter.warned_of = unsaved;
        return Err(refused("the lesson has changed: `save FILE` keeps it, and a second `quit` drops it"));
    }
    Ok(Response { quit: true, ..Response::default() })
}
