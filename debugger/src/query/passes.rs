//! Every pass through a place, and `trace`: a print statement that is added after the fact.

use std::ops::Range;

use retrace_core::{Address, Step};

use crate::error::refused;
use crate::index::{BackgroundSurvey, Breakpoint, Survey};
use crate::inspect::expression::Expression;
use crate::points::Place;
use crate::search::Conditions;
use crate::spaces::{ProgramTraps, Space};
use crate::{Error, Level, Moment, Position, Result, Scope, Session};

/// The values at one pass through a place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// Where a breakpoint on the place would stop.
    pub step: Step,
    /// Where that is in the source.
    pub position: Option<Position>,
    /// What `print` gives for each expression, or why it gives nothing.
    pub values: Vec<std::result::Result<String, String>>,
}

/// A replay of the recorded run that pauses at a place.
pub(super) struct Passes {
    pub place: Place,
    /// Where the place's names are looked up.
    pub scope: Scope,
    space: Space,
    pub traps: ProgramTraps,
    addresses: Vec<Address>,
    /// Of the interval that is being replayed, if that began at its start.
    survey: Option<Survey>,
    /// Whether that interval may have reached the place.
    was_reached: bool,
    /// The last step that was found not to be at the place.
    missed: Option<Step>,
    /// The end of the interval that is being replayed.
    interval_end: Step,
    /// A routine's entry, which may lie in the interval before its first line and must not be passed over.
    pub entry: Option<Address>,
    /// Whether a survey ruled out the last interval. One will probably rule out the next, so a second core makes it.
    is_far: bool,
    background: Option<BackgroundSurvey>,
}

impl Passes {
    pub fn new(session: &mut Session, place: &str, level: Level) -> Result<Self> {
        if place.trim().is_empty() {
            return Err(refused("give a place: NAME, LINE, FILE:LINE or *ADDRESS"));
        }
        let scope = session.scope_at(level);
        let (place, _) = session.moment.place(place.trim(), scope)?;
        let level = if matches!(place, Place::Addresses(_)) { level.min(Level::Processor) } else { Level::Language };
        let addresses = place.addresses(&session.moment);
        let (traps, scope) = (session.moment.program_traps(&addresses), Scope::innermost(level));
        Ok(Self {
            traps,
            place,
            space: session.moment.spaces.view.clone(),
            scope,
            addresses,
            survey: None,
            was_reached: false,
            missed: None,
            interval_end: 0,
            entry: None,
            is_far: false,
            background: None,
        })
    }

    pub fn finish(mut self, moment: &mut Moment) {
        self.end_interval(moment);
        moment.return_traps(self.traps.storage);
    }

    pub fn is_here(&mut self, moment: &mut Moment) -> Result<bool> {
        let is_here = self.place.is_reached(moment)?;
        self.missed = (!is_here).then(|| moment.step());
        Ok(is_here)
    }

    /// Tells the index what ran in the interval, if all of it has been replayed.
    fn end_interval(&mut self, moment: &mut Moment) {
        let visited = self.traps.storage.take_visited();
        let is_whole = |survey: &Survey| survey.steps().end == moment.step() && survey.is_current(moment);
        if let Some(mut survey) = self.survey.take().filter(is_whole) {
            if !self.was_reached {
                moment.note_miss(Breakpoint::always(&self.place, &self.space), survey.steps().clone());
            }
            survey.add(visited);
            let steps = survey.steps().clone();
            survey.finish(moment);
            self.is_far = !moment.may_have_reached(&self.place, &steps);
        }
    }

    /// The start of the first interval, from that of the present step, that is to be replayed.
    fn next_start(&self, moment: &mut Moment) -> Step {
        let is_clear = |moment: &mut Moment, steps: Range<Step>| {
            steps.is_empty() || moment.clear_from(Breakpoint::always(&self.place, &self.space), &steps) == steps.start
        };
        let mut interval = moment.timeline.interval(moment.step());
        while interval.start < interval.end && is_clear(moment, interval.start..interval.end) {
            let next = moment.timeline.interval(interval.end);
            if next == interval {
                return interval.end;
            } else if moment.may_have_run(self.entry.as_slice(), &(interval.start..interval.end))
                && !is_clear(moment, next.start..next.end)
            {
                break;
            }
            interval = next;
        }
        interval.start
    }

    /// Runs to the next trap, and says whether there is any more of the run. Unless a call `is_open`, it passes over the
    /// intervals that are known not to reach the place.
    pub async fn advance(&mut self, session: &mut Session, is_open: bool) -> Result<bool> {
        session.yield_if_due().await?;
        let (end, files) = (session.timeline().end(), &session.files);
        let moment = &mut *session.moment;
        if moment.step() >= self.interval_end {
            self.end_interval(moment);
            self.background.take().into_iter().for_each(|background| background.finish(moment));
            let start = if is_open { 0 } else { self.next_start(moment) };
            if start >= end {
                return Ok(false);
            } else if start > moment.step() {
                return moment.seek(start).map(|()| true);
            }
            let interval = moment.timeline.interval(moment.step());
            let sees_language = moment.symbols.debug.protocol.is_some_and(|it| self.addresses.contains(&it.step));
            let mut survey = Survey::new(moment, interval.start..interval.end, sees_language);
            survey.add([moment.machine().pc()]);
            self.survey = (moment.step() == interval.start).then_some(survey);
            if self.is_far && !is_open && interval.end < end && files.allows_threads() {
                let next = moment.timeline.interval(interval.end);
                self.background = BackgroundSurvey::start(moment, next, sees_language)?;
            }
            (self.interval_end, self.was_reached) = (interval.end, false);
        }
        self.was_reached |= self.missed != Some(moment.step()) && self.addresses.contains(&moment.pc());
        self.survey.iter_mut().for_each(|survey| survey.look(moment));
        if session.step() < end {
            session.moment.advance_trapped(end, &mut self.traps)?;
        }
        Ok(session.step() < end)
    }

    pub fn position(&self, moment: &mut Moment) -> Result<Option<Position>> {
        match self.scope.level {
            Level::Language => moment.position(Level::Language),
            _ => Ok(moment.line_at(moment.pc())),
        }
    }
}

impl Session {
    /// Cuts a list at the commas that stand outside quotes and brackets, and are not part of a name such as `@WS2,0`.
    #[doc(hidden)]
    pub fn split_expressions<'a>(&mut self, list: &'a str) -> Vec<&'a str> {
        let (mut pieces, mut start, mut depth, mut quote) = (Vec::new(), 0, 0, None);
        for (at, character) in list.char_indices() {
            match character {
                _ if quote.is_some() => quote = quote.filter(|&quote| quote != character),
                '"' | '\'' => quote = Some(character),
                '(' | '[' => depth += 1,
                ')' | ']' => depth -= 1,
                ',' if depth == 0 => {
                    let first = list[start..at].rfind(' ').map_or(start, |blank| start + blank + 1);
                    let word = list[first..].split(' ').next().unwrap_or_default().trim_end_matches(',');
                    let scope = self.scope();
                    if first + word.len() <= at || self.moment.named(word, scope).is_err() {
                        pieces.push(list[start..at].trim());
                        start = at + 1;
                    }
                }
                _ => {}
            }
        }
        pieces.push(list[start..].trim());
        pieces
    }

    /// Counts the recorded passes through a place, up to a step or until there have been `most`. Gives their number and
    /// the step of the last, if there is one.
    #[doc(hidden)]
    pub async fn count_passes_async(
        &mut self,
        place: &str,
        level: Level,
        until: Step,
        most: u64,
    ) -> Result<Option<(u64, Step)>> {
        let mut passes = Passes::new(self, place, level)?;
        self.excursion(async |session| {
            let (mut count, mut last) = (0, None);
            let counted = async {
                session.moment.seek(0)?;
                while session.step() <= until {
                    if passes.is_here(&mut session.moment)? {
                        (count, last) = (count + 1, Some(session.step()));
                    }
                    if count == most || session.step() == until || !passes.advance(session, false).await? {
                        break;
                    }
                }
                Ok(last.map(|step| (count, step)))
            }
            .await;
            passes.finish(&mut session.moment);
            counted
        })
        .await
    }

    /// Gives `visit` the values of some expressions at each pass through a place where a condition holds, oldest first,
    /// until it returns false. The place is given as for a breakpoint. Returns whether that was all of the run's.
    pub async fn trace_async(
        &mut self,
        place: &str,
        level: Level,
        expressions: &[&str],
        condition: Option<&str>,
        mut visit: impl FnMut(Row) -> bool,
    ) -> Result<bool> {
        let mut passes = Passes::new(self, place, level)?;
        let scope = passes.scope;
        expressions.iter().try_for_each(|text| Expression::parse(text, scope.level).map(drop))?;
        let condition = condition.map(|text| self.moment.expression(text, scope.level)).transpose()?;
        self.excursion(async |session| {
            let mut is_whole = session.explore().await?;
            let traced = async {
                session.moment.seek(0)?;
                let mut conditions = Conditions::default();
                let mut holds = |moment: &mut Moment| match &condition {
                    Some(it) => conditions.test(0, it, scope, moment).map_or_else(|| moment.holds(it, scope), Ok),
                    None => Ok(true),
                };
                loop {
                    let moment = &mut *session.moment;
                    if passes.is_here(moment)? && holds(moment)? {
                        let values =
                            expressions.iter().map(|text| moment.traced(text, scope)).collect::<Result<_>>()?;
                        if !visit(Row { step: moment.step(), position: passes.position(moment)?, values }) {
                            is_whole = false;
                            return Ok(());
                        }
                    }
                    if !passes.advance(session, false).await? {
                        return Ok(());
                    }
                }
            }
            .await;
            passes.finish(&mut session.moment);
            Ok(session.moment.finished(traced)? && is_whole)
        })
        .await
    }
}

impl Moment {
    fn traced(&mut self, text: &str, scope: Scope) -> Result<std::result::Result<String, String>> {
        // This seldom has to run the processor.
        if scope.level == Level::Language
            && let Ok(value) = self.named_text(text, scope)
        {
            return Ok(Ok(value));
        }
        match self.evaluate(text, scope) {
            Ok(variable) => Ok(Ok(variable.value)),
            Err(Error::Undefined(_)) => Ok(Err("not defined".to_owned())),
            Err(Error::Refused(cause)) => Ok(Err(cause)),
            Err(error) => Err(error),
        }
    }
}
