//! Recording a plan's program, and finding its stops in the run.

use std::sync::Arc;

use retrace_debugger::host::{Console, QueuedKeyboard};
use retrace_debugger::launch::SessionError;
use retrace_debugger::model::{Frontier, Limits, Step};
use retrace_debugger::{Direction, Error, Interpreter, Motion, PointKind, Result, Session, SourceText, Stop};

use crate::plan::{Plan, PlannedStop};
use crate::refused;

impl Plan {
    /// Runs the program, changing no file, and gives a session that has the lesson and is ready to be saved. Files are
    /// found from the current folder and recorded under the plan's names for them, so that should be the plan's folder.
    pub fn build(&self) -> std::result::Result<Session, SessionError> {
        let (keyboard, typist) = QueuedKeyboard::new();
        self.content.input.iter().for_each(|input| typist.type_text(input));
        typist.end();
        let mut session = self.launch()?.session(Console::silent(keyboard).changing_nothing())?;
        session.set_limits(Limits { steps: self.most_steps(), ..Limits::default() });
        if session.goto(Step::MAX)? == Stop::End(Frontier::StepLimit) && self.content.max_steps.is_none() {
            let (name, steps) = (self.name(), self.most_steps());
            return Err(refused(format!("{name}: the program has not ended after {steps} steps: set max-steps")).into());
        }
        session.edit_lesson(|lesson| self.content.title.clone_into(&mut lesson.title))?;
        let sources = session.moment().sources();
        session.goto_start()?;
        let mut builder = Builder { session, sources };
        self.for_each_stop(|_, stop| builder.add(stop))?;
        // An answer may depend on the stop that follows.
        self.for_each_stop(|index, stop| builder.check(index, stop))?;
        Ok(builder.session)
    }

    fn for_each_stop(&self, mut work: impl FnMut(usize, &PlannedStop) -> Result<()>) -> Result<()> {
        self.content.stops.iter().enumerate().try_for_each(|(index, stop)| {
            let placed = |error: Error| refused(format!("{}: stop {}: {error}", self.place(stop), index + 1));
            work(index, stop.get_ref()).map_err(placed)
        })
    }
}

struct Builder {
    session: Session,
    /// All that the whole run reads, with the program first.
    sources: Vec<Arc<SourceText>>,
}

impl Builder {
    fn add(&mut self, planned: &PlannedStop) -> Result<()> {
        let level = planned.level.unwrap_or(self.session.level());
        if !self.session.levels().contains(&level) {
            return Err(refused(format!("this program has no {} level", level.name())));
        }
        self.session.set_level(level);
        self.find(planned)?;
        for command in &planned.commands {
            let response = Interpreter::remote().execute(&mut self.session, command);
            if response.failed {
                return Err(refused(format!("`{command}`: {}", response.text.trim_end())));
            }
        }
        self.delete_points()?;
        // A branch that the commands began is recorded to its end, as the run itself was.
        self.session.record_ahead(Step::MAX)?;
        let predict = planned.predict.clone();
        let index = self.session.add_stop()?;
        self.session.edit_stop(index, |stop| {
            (stop.heading, stop.note) = (planned.heading.clone(), planned.note.trim_end().to_owned());
            (stop.show, stop.predict, stop.question) = (planned.show.clone(), predict, planned.question.clone());
        })
    }

    fn delete_points(&mut self) -> Result<()> {
        let ids: Vec<_> = self.session.points().iter().map(|point| point.id).collect();
        ids.into_iter().try_for_each(|id| self.session.delete_point(id))
    }

    fn find(&mut self, planned: &PlannedStop) -> Result<()> {
        let Some(place) = self.place(planned)? else {
            let qualifies = planned.time.is_some() || planned.condition.is_some() || planned.file.is_some();
            return if qualifies { Err(refused("`time`, `if` and `file` need `at` or `text`")) } else { Ok(()) };
        };
        let session = &mut self.session;
        if !planned.onward && session.timeline().branch() != 0 {
            session.switch_branch(0)?;
        }
        match place.as_str() {
            "start" => return session.goto_start().map(drop),
            "end" => return session.goto(Step::MAX).map(drop),
            _ if planned.onward => {}
            _ => drop(session.goto(0)?),
        }
        let id = session.add_point(PointKind::Break, &place, planned.condition.as_deref())?;
        let wanted = planned.time.map_or(1, u32::from);
        let mut arrivals = u32::from(!planned.onward && self.starts_at(id, planned)?);
        while arrivals < wanted {
            if self.session.go(Direction::Forward, Motion::Continue)? != Stop::Breakpoint(id) {
                let reached = match arrivals {
                    0 => "never reached".to_owned(),
                    _ => format!("reached only {arrivals} of {wanted} times"),
                };
                let since = if planned.onward { " after the stop before" } else { "" };
                return Err(refused(format!("{place} is {reached}{since}")));
            }
            arrivals += 1;
        }
        self.delete_points()
    }

    /// A breakpoint stops only a movement, and none leads to the run's first instruction.
    fn starts_at(&mut self, id: u32, planned: &PlannedStop) -> Result<bool> {
        let (pc, scope) = (self.session.moment().pc(), self.session.scope());
        let is_here = self.session.point_mut(id)?.addresses().contains(&pc);
        let holds = |condition| self.session.moment().evaluate(condition, scope).is_ok_and(|it| it.value != "0");
        Ok(is_here && planned.condition.as_deref().is_none_or(holds))
    }

    /// The stop's place, as `break` takes it.
    fn place(&self, planned: &PlannedStop) -> Result<Option<String>> {
        let is_meant = |source: &&Arc<SourceText>| {
            planned
                .file
                .as_ref()
                .is_none_or(|file| *source.name == **file || source.name.ends_with(&format!("/{file}")))
        };
        let unknown = || refused(format!("the run has no source {}", planned.file.as_deref().unwrap_or("text")));
        let source = self.sources.iter().find(is_meant).ok_or_else(unknown);
        match (planned.at.as_ref().map(|at| at.text()), &planned.text) {
            (Some(_), Some(_)) => Err(refused("give `at` or `text`, but not both")),
            (Some(line), _) if line.parse::<i64>().is_ok() => Ok(Some(format!("{}:{line}", source?.name))),
            (None, Some(text)) => line_holding(text, source?).map(Some),
            (place, _) => Ok(place),
        }
    }

    fn check(&mut self, index: usize, planned: &PlannedStop) -> Result<()> {
        let shown = self.session.sight(index)?.shown;
        if let Some(failure) = shown.iter().find(|shown| shown.failed) {
            return Err(refused(format!("cannot show `{}`: {}", failure.caption, failure.text)));
        }
        let shown: String = shown.iter().map(|shown| format!("\n{}", shown.text)).collect();
        if let Some(missing) = planned.expect.iter().find(|expected| !shown.contains(expected.as_str())) {
            return Err(refused(format!("`{missing}` is expected, but the stop shows:{shown}")));
        }
        let expected = planned.answer.as_ref().map(|answer| answer.text());
        if planned.predict.is_none() {
            let is_stray = expected.is_some() || !planned.question.is_empty();
            return if is_stray { Err(refused("`question` and `answer` need `predict`")) } else { Ok(()) };
        }
        let verdict = self.session.predict(index, expected.as_deref())?;
        match expected.filter(|_| verdict.is_right == Some(false)) {
            Some(expected) => Err(refused(format!("the run's answer is `{}`, and not `{expected}`", verdict.answer))),
            None => Ok(()),
        }
    }
}

/// `FILE:LINE` for the one line that holds a text.
fn line_holding(text: &str, source: &SourceText) -> Result<String> {
    let (name, lines) = (&source.name, (1u32..).zip(source.text.lines()));
    let numbers: Vec<_> = lines.filter(|(_, line)| line.contains(text)).map(|(number, _)| number.to_string()).collect();
    match numbers.as_slice() {
        [number] => Ok(format!("{name}:{number}")),
        [] => Err(refused(format!("no line of {name} holds `{text}`"))),
        _ => Err(refused(format!("lines {} of {name} all hold `{text}`: quote more", numbers.join(", ")))),
    }
}
