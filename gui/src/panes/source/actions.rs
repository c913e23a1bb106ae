//! What is done to the run from a line of its source.

use std::sync::Arc;

use retrace_debugger::Level;

use super::marks::{InRun, is_at};
use crate::editor::{Document, SourceAction, has_waiting_point, toggle_waiting_point};
use crate::prompt::Prompt;
use crate::shared::{Request, SharedState, Subject, TracePoint};

impl InRun<'_> {
    pub fn perform(&mut self, action: SourceAction, document: &mut Document, row: usize) -> Result<(), String> {
        let standing: Vec<_> = self.points_on(document, row).map(|point| point.id).collect();
        let place = document.line_of(row).map(|line| format!("{}:{line}", document.name));
        let place = place.ok_or_else(|| "This line is new: save it first.".to_owned());
        match action {
            SourceAction::Breakpoint if has_waiting_point(document, row) || place.is_err() && standing.is_empty() => {
                toggle_waiting_point(document, row);
            }
            SourceAction::Breakpoint => self.shared.toggle_breakpoint(place.unwrap_or_default(), standing),
            SourceAction::Condition => self.shared.ask_condition(place?, standing.first().copied()),
            SourceAction::TracePoint => match self.trace_on(document, row) {
                Some(index) => drop(self.shared.traces.remove(index)),
                None => self.shared.prompt = Some(ask_trace(place?, self.level).text(&self.names_on(document, row))),
            },
            SourceAction::RunToCaret(direction) => {
                let place = place?;
                self.shared.travel(async move |engine| engine.session.go_to_place_async(direction, &place).await);
            }
            SourceAction::Why => {
                let at_caret = name_at_caret(document);
                let name = self.suspects().into_iter().next().map(|operand| operand.name).or(at_caret);
                let name = name.ok_or("There is no name at the caret.")?;
                self.shared.requests.push(Request::Why(Subject { name, level: self.level }));
            }
            SourceAction::Present => self.answers.wants_present = true,
            SourceAction::Difference => go_to_difference(self.shared)?,
            _ => {}
        }
        Ok(())
    }

    /// What the user most likely wants to trace on a row.
    fn names_on(&self, document: &Document, row: usize) -> String {
        let values = self.answers.present(self.shared).map(|present| &present.values);
        match values.filter(|values| values.position.as_ref().is_some_and(|at| is_at(document, row, at))) {
            Some(values) => values.used.iter().map(|used| used.name.as_str()).collect::<Vec<_>>().join(", "),
            None => name_at_caret(document).filter(|_| document.buffer.caret.row == row).unwrap_or_default(),
        }
    }
}

fn name_at_caret(document: &Document) -> Option<String> {
    let caret = document.buffer.caret;
    let line = document.coloured(caret.row, usize::MAX);
    let word = line.word_at(caret.byte)?;
    // Only an at sign is ever part of a variable's name; any other mark belongs to the code around it.
    line.names_at(word.start).into_iter().find(|name| name.starts_with('@') || name.len() == word.len())
}

fn ask_trace(place: String, level: Level) -> Prompt<SharedState> {
    let title = format!("Trace at {}", crate::widgets::file_name(&place));
    let prompt = Prompt::new(title, move |shared: &mut SharedState, expressions| {
        shared.requests.push(Request::Trace(TracePoint { place, level, expressions }));
    });
    prompt.note("The values to list at every pass, such as: COUNT, TOTAL * 2")
}

fn go_to_difference(shared: &mut SharedState) -> Result<(), String> {
    let comparison = shared.comparison.as_mut().ok_or("There is no run before this one: save an edit first.")?;
    comparison.is_offered = false;
    let (earlier, found) = (comparison.earlier.clone(), Arc::clone(&comparison.found));
    shared.travel(async move |engine| {
        let Some(divergence) = earlier.compare(engine.session).await? else {
            engine.tell("The run is the same as the one before, as far as that went.".to_owned(), false);
            return Ok(());
        };
        let step = found.get_or_init(|| divergence).sides[0].step;
        engine.session.set_level(engine.session.levels()[0]);
        engine.session.goto_async(step).await.map(drop)
    });
    Ok(())
}
