//! What a stop shows, and the answer to what it asks, both taken from the run.

use retrace_core::{STANDARD_OUTPUT, Step};
use serde_json::Value;

use super::{LessonStop, Prediction};
use crate::error::refused;
use crate::{Interpreter, Level, Position, Response, Result, Session};

/// The commands that a stop may show. A lesson may be a stranger's, so none of them moves or changes anything.
const LOOKS: [&str; 9] = ["print", "examine", "backtrace", "list", "disassemble", "info", "history", "why", "screen"];

/// The run as a stop shows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sight {
    /// Where its level stands.
    pub position: Option<Position>,
    /// One for each item of [`LessonStop::show`].
    pub shown: Vec<Shown>,
}

/// One thing that a stop shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shown {
    /// The command that gave the text; empty if the text names its own subject.
    pub caption: String,
    /// Lines, without a last line end.
    pub text: String,
    /// Whether the text is only the reason that there is nothing to show.
    pub failed: bool,
}

impl Session {
    /// What a stop shows. The session stays where it is.
    pub fn sight(&mut self, index: usize) -> Result<Sight> {
        let stop = self.reachable_stop(index)?;
        self.peek(stop.branch, stop.step, stop.level, |session| {
            let shown = stop.show.iter().map(|item| session.shown(item)).collect::<Result<_>>()?;
            Ok(Sight { position: session.moment.position(session.level)?, shown })
        })
    }

    /// What each item of a stop would show at these steps of its branch. An item that asks about the past, as `history`
    /// does, would cost a replay for each step, so it gets an empty list. The session stays where it is.
    #[doc(hidden)]
    pub fn shown_at(&mut self, index: usize, steps: &[Step]) -> Result<Vec<Vec<Shown>>> {
        let stop = self.reachable_stop(index)?;
        let is_of_past = |item: &str| matches!(item.split([' ', '/']).next(), Some("history" | "why"));
        self.peek(stop.branch, stop.step, stop.level, |session| {
            let mut lists = vec![Vec::new(); stop.show.len()];
            for &step in steps {
                for (item, list) in stop.show.iter().zip(&mut lists).filter(|(item, _)| !is_of_past(item)) {
                    session.moment.seek(step)?;
                    list.push(session.shown(item)?);
                }
            }
            Ok(lists)
        })
    }

    fn shown(&mut self, item: &str) -> Result<Shown> {
        match self.look(item) {
            Ok(response) => {
                let names_itself = !is_command(item) || item.starts_with("print") || item.starts_with("info reg");
                let caption = if names_itself { String::new() } else { item.to_owned() };
                Ok(Shown { caption, text: response.text.trim_end().to_owned(), failed: false })
            }
            Err(error) if error.is_interruption() => Err(error),
            Err(error) => Ok(Shown { caption: item.to_owned(), text: error.to_string(), failed: true }),
        }
    }

    fn look(&mut self, item: &str) -> Result<Response> {
        let command = if is_command(item) { item.to_owned() } else { format!("print {item}") };
        self.block_on(async |session| Interpreter::remote().dispatch(session, command.trim()).await)
    }

    /// The answer to a stop's question, if it asks one. The session stays where it is.
    pub fn answer(&mut self, index: usize) -> Result<Option<String>> {
        let LessonStop { step, branch, level, predict, .. } = self.reachable_stop(index)?;
        let Some(prediction) = predict else { return Ok(None) };
        let next = self.guide()?.lesson.stops.get(index + 1).map(|next| (next.branch, next.step));
        let answer = self.peek(branch, step, level, |session| {
            session.look_ahead()?;
            match &prediction {
                Prediction::Line => session.next_line_number(),
                Prediction::Output => session.next_output(),
                Prediction::Value(item) => {
                    let (branch, step) = next.unwrap_or((branch, session.timeline().end()));
                    session.peek(branch, step, level, |session| session.value(item))
                }
            }
        });
        answer.map(Some)
    }

    fn next_line_number(&mut self) -> Result<String> {
        let (level, mut position) = (self.level, None);
        self.survey(level, self.step() + 1..Step::MAX, |moment| {
            position = moment.position(level)?;
            Ok(false)
        })?;
        position.map(|position| position.line.to_string()).ok_or_else(|| refused("no line comes after this stop"))
    }

    fn next_output(&mut self) -> Result<String> {
        let (steps, mut line, mut is_whole) = (self.step() + 1..self.timeline().end() + 1, String::new(), false);
        self.moment.timeline.output(steps, |printed| {
            for character in printed.text.iter().filter(|_| printed.unit == STANDARD_OUTPUT).copied().map(char::from) {
                is_whole |= character == '\n' && !line.trim().is_empty();
                line.extend((!is_whole).then_some(character));
            }
        })?;
        let line = Some(line.trim().to_owned()).filter(|line| !line.is_empty());
        line.ok_or_else(|| refused("the program prints nothing after this stop"))
    }

    fn value(&mut self, item: &str) -> Result<String> {
        let fields = self.look(item)?.json;
        match (fields.get("values"), fields.get("value")) {
            (Some(Value::Array(words)), _) => Ok(words.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(" ")),
            (_, Some(Value::String(value))) => Ok(value.clone()),
            _ => Err(refused(format!("`{item}` gives no one value: ask about an expression, or `examine ADDRESS`"))),
        }
    }

    /// Lets `look` see the session at another instant and level, and puts it back. Nothing is printed on the way, and
    /// no file changes.
    pub fn peek<T>(
        &mut self,
        branch: usize,
        step: Step,
        level: Level,
        look: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let (origin, scope) = ((self.timeline().branch(), self.step()), self.scope());
        let held = self.moment.timeline.hold_output(true);
        let (space, wanted_level) = (self.moment.spaces.view.clone(), self.wanted_level);
        self.set_level(level);
        let seen =
            self.stand_at(branch, step).and_then(|()| self.view(self.moment.running_space())).and_then(|()| look(self));
        self.wanted_level = wanted_level;
        let returned = self.stand_at(origin.0, origin.1).and_then(|()| self.view(space));
        self.moment.timeline.hold_output(held);
        (self.level, self.frame) = (scope.level, scope.frame);
        returned.and(seen)
    }

    fn stand_at(&mut self, branch: usize, step: Step) -> Result<()> {
        let moment = &mut self.moment;
        if branch != moment.timeline.branch() {
            moment.timeline.switch(branch)?;
        }
        moment.seek(step)
    }
}

fn is_command(item: &str) -> bool {
    item.split([' ', '/']).next().is_some_and(|word| LOOKS.contains(&word))
}
