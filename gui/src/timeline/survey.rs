//! What the timeline draws, gathered a column at a time while the worker has nothing else to do.

use retrace_debugger::model::Step;
use retrace_debugger::{Level, Result, Session};

const COLUMNS: u64 = 600;

/// Some steps, cut into columns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Grid {
    start: Step,
    end: Step,
    width: Step,
}

impl Grid {
    pub fn new(start: Step, end: Step) -> Self {
        Self { start, end, width: end.saturating_sub(start).div_ceil(COLUMNS).max(1) }
    }

    /// The step at which a column begins.
    pub fn step(&self, column: usize) -> Step {
        (self.start + column as Step * self.width).min(self.end)
    }
}

/// The depth of calls at the start of each column, as a share of the greatest.
pub async fn depths(session: &mut Session, grid: Grid, level: Level) -> Result<(Grid, Vec<f32>)> {
    let mut depths = Vec::new();
    let steps = (0..).map(|column| grid.step(column)).take_while(|&step| step < grid.end);
    session.visit_async(steps, |moment| moment.depth(level).map(|depth| depths.push(depth))).await?;
    // Below the language a depth is the address of a frame, of which only the order tells.
    let mut known = depths.clone();
    known.sort_unstable();
    known.dedup();
    let share = |depth: &i64| (known.partition_point(|it| it < depth) + 1) as f32 / known.len().max(3) as f32;
    Ok((grid, depths.iter().map(share).collect()))
}

/// Steps that printed, and steps that read a line: at most one of each in a column.
pub async fn transfers(session: &mut Session, grid: Grid) -> Result<[Vec<Step>; 2]> {
    let (mut found, mut from) = ([Vec::new(), Vec::new()], grid.start);
    while from < grid.end.min(session.timeline().end()) {
        let until = session.timeline().interval(from).end.min(grid.end);
        let mut note = |lane: usize, step: Step| {
            if found[lane].last().is_none_or(|last| step >= last + grid.width) {
                found[lane].push(step);
            }
        };
        session.output(from + 1..until + 1, |printed| note(0, printed.step - 1))?;
        session.input(from..until, |step, _| note(1, step))?;
        session.yield_now().await?;
        from = until;
    }
    Ok(found)
}

/// Steps at which a breakpoint or watchpoint would stop: at most one in a column.
pub async fn hits(session: &mut Session, grid: Grid) -> Result<Vec<Step>> {
    let mut found = Vec::new();
    session.hits_async(grid.start..grid.end, grid.width, |step| found.push(step)).await?;
    Ok(found)
}
