//! What the timeline's lanes show, gathered a column at a time while the worker has nothing else to do.

use retrace_debugger::model::Step;
use retrace_debugger::{Moment, Result, Session};

const COLUMNS: u64 = 600;
/// Characters of a card that are kept for its tooltip.
const LONGEST_CARD: usize = 80;

/// Some steps, cut into columns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Grid {
    pub start: Step,
    pub end: Step,
    pub width: Step,
}

impl Grid {
    pub fn new(start: Step, end: Step) -> Self {
        Self { start, end, width: end.saturating_sub(start).div_ceil(COLUMNS).max(1) }
    }

    /// The steps at which the columns begin.
    pub fn steps(self) -> impl Iterator<Item = Step> {
        (0..).map(move |column| self.start + column * self.width).take_while(move |&step| step < self.end)
    }
}

/// A step in a lane, and what happened there.
pub type Mark = (Step, String);

fn excerpt(text: &[u8]) -> String {
    let text: String = text.iter().take(LONGEST_CARD).map(|&byte| char::from(byte)).collect();
    text.trim_end().chars().map(crate::widgets::visible).collect()
}

/// Steps that printed, and steps that read a typed line: at most one of each in a column.
pub async fn transfers(session: &mut Session, grid: Grid) -> Result<[Vec<Mark>; 2]> {
    let (mut found, mut from): ([Vec<Mark>; 2], _) = (Default::default(), grid.start);
    while from < grid.end.min(session.timeline().end()) {
        let until = session.timeline().interval(from).end.min(grid.end);
        let mut note = |lane: usize, step: Step, text: &[u8]| {
            if found[lane].last().is_none_or(|(last, _)| step >= last + grid.width) {
                found[lane].push((step, format!("{} “{}”", ["prints", "reads"][lane], excerpt(text))));
            }
        };
        session.output(from + 1..until + 1, |printed| note(0, printed.step - 1, printed.text))?;
        session.input(from..until, |step, line| note(1, step, line))?;
        session.yield_now().await?;
        from = until;
    }
    Ok(found)
}

/// Notices the cards and lines that are read from files, units and a job's own data, which no one typed.
/// It is shown the run once a column, and gives the first that was read since the last time.
pub fn card_reader() -> impl FnMut(&Moment) -> Option<String> {
    let (mut streams, mut last_line, mut passed) = (None, None, Vec::new());
    move |moment| {
        let machine = moment.machine();
        let Some(monitor) = machine.monitor() else {
            let units = machine
                .devices()
                .into_iter()
                .filter(|it| machine.medium_kind(&it.unit).is_some_and(|it| it.is_readable()));
            let now: Vec<_> = units.filter_map(|device| Some((device.unit, device.position?.0))).collect();
            let before = std::mem::replace(&mut passed, now);
            let has_moved = |(unit, now): &&(String, usize)| before.iter().any(|(it, then)| it == unit && then < now);
            return passed.iter().find(has_moved).map(|(unit, now)| format!("unit {unit} passes record {now}"));
        };
        let line = monitor.line_read_since(&streams.replace(monitor.read_positions())?)?;
        // A line that is read a character at a time is seen in several columns.
        let is_new = last_line.replace((line.source.clone(), line.number)) != last_line;
        let name = crate::widgets::file_name(&line.source);
        is_new.then(|| format!("reads line {} of {name}: “{}”", line.number, excerpt(&line.text)))
    }
}

/// Steps at which a breakpoint or watchpoint would stop: at most one in a column.
pub async fn hits(session: &mut Session, grid: Grid) -> Result<Vec<Mark>> {
    let mut found = Vec::new();
    session
        .hits_async(grid.start..grid.end, grid.width, |step| found.push((step, "a point stops the run".to_owned())))
        .await?;
    Ok(found)
}
