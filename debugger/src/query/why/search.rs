//! Choosing the stretches of a run that a [`Slice`] has to read.
//!
//! A trace costs many times a replay, so only the stretch before each wanted write is traced. The writes are found from
//! the intervals' marks and by traps.

use std::ops::Range;

use retrace_core::{Step, Trap};
use retrace_snapshot::Watcher;

use super::ports::may_be_written;
use super::rewriting::LONGEST_REWRITE;
use super::slice::Slice;
use super::trace::{self, Location, Trace, is_port, is_register};
use crate::search::{RegisterWrites, Windows};
use crate::{Level, Moment, Result, Session};

/// Steps traced at once: the widest spacing of the timeline's snapshots. No trap can be set on a register, so one that
/// has not been written for this long is taken to be left alone for as long as it has the same value.
const WIDEST: Step = 1 << 17;

/// A trace of fewer steps costs less than finding out whether the wanted registers hold locals that are left alone.
const SHORT_TRACE: Step = 1 << 11;

/// Explains all that a slice wants at a step. A search for keys is given the steps at which they were typed.
pub(super) async fn follow(
    session: &mut Session,
    slice: &mut Slice<'_>,
    from: Step,
    typing_steps: Option<&[Step]>,
) -> Result<()> {
    let floor = typing_steps.map_or(0, |steps| steps.first().copied().unwrap_or(from));
    let mut windows = Windows::new(floor..from);
    // The steps that have been read since one of them last explained anything.
    let mut idle = 0;
    let mut register_writes = RegisterWrites::default();
    while slice.is_busy() {
        session.yield_if_due().await?;
        let moment = &mut *session.moment;
        slice.pass_edit(moment, windows.left.end)?;
        let Some(mut window) = windows.next(&moment.timeline) else { break };
        // Setting the traps costs in proportion to their number, so it must have been earned.
        let is_quiet = !slice.is_within_cause()
            && idle > slice.wanted_count() as Step
            && (idle >= WIDEST || !slice.wanted().any(is_register));
        if is_quiet {
            let (registers, storage): (Vec<_>, Vec<_>) = slice.wanted().partition(|&location| is_register(location));
            if !are_unchanged(moment, &registers, window.clone())? {
                idle = if window.end - window.start > WIDEST { idle } else { 0 };
                windows = Windows::new(floor..window.end);
                continue;
            }
            slice.skip();
            if let Some(end) = end_of_last_write(moment, &storage, slice.level(), window)? {
                slice.resume_at(moment, end)?;
                (windows, idle) = (Windows::new(floor..end), 0);
            }
            continue;
        }
        let is_long = window.end - window.start >= SHORT_TRACE.max(slice.wanted_count() as Step);
        if is_long && slice.level() != Level::Language && !slice.is_within_cause() && !slice.wanted().any(is_port) {
            let registers = slice.wanted().filter_map(trace::register_at);
            let storage = slice.wanted().filter(|&location| !is_register(location));
            let end = register_writes.unchanged_from(session, registers, storage, window.end).await?;
            if end < window.start {
                slice.skip();
                (windows, idle) = (Windows::new(floor..end), 0);
                continue;
            }
        }
        let moment = &mut *session.moment;
        window.start = window.start.max(window.end.saturating_sub(WIDEST));
        // A rewriting of a word may have begun before the window, but not before an edit.
        let earliest = window.start.saturating_sub(LONGEST_REWRITE);
        let earliest = if moment.timeline.edit_at(window.start).is_some() { window.start } else { earliest };
        let trace = Trace::record_with(moment, earliest..window.end, typing_steps)?;
        window.start = window.start.max(trace.start);
        windows.left.end = window.start;
        idle = if slice.read_backward(moment, &trace.events, window.clone()) {
            0
        } else {
            idle + window.end - window.start
        };
    }
    Ok(())
}

fn are_unchanged(moment: &mut Moment, registers: &[Location], steps: Range<Step>) -> Result<bool> {
    let mut values_at = |step| -> Result<Vec<_>> {
        moment.seek(step)?;
        Ok(registers.iter().map(|&location| trace::contents(moment, location)).collect())
    };
    Ok(registers.is_empty() || values_at(steps.start)? == values_at(steps.end)?)
}

/// Among some steps of one interval, the end of the last step of a level that wrote any of these addresses.
fn end_of_last_write(
    moment: &mut Moment,
    addresses: &[Location],
    level: Level,
    steps: Range<Step>,
) -> Result<Option<Step>> {
    let (ports, addresses): (Vec<_>, Vec<_>) = addresses.iter().partition(|&&location| is_port(location));
    let cells: Vec<_> = addresses.into_iter().map(|address| address..address + 1).collect();
    let may_write =
        (ports.is_empty() || !cells.is_empty()) && moment.may_write(moment.timeline.interval(steps.start), &cells)?;
    if !may_write && !may_be_written(moment, &ports, &steps)? {
        return Ok(None);
    }
    let (mut traps, mut last) = (moment.traps_at(&[]), None);
    cells.into_iter().for_each(|cells| traps.arm(Trap::Write, cells));
    ports.into_iter().filter_map(|port| moment.ports.place(port)).for_each(|(_, offset)| traps.arm_port(offset));
    moment.seek(steps.start)?;
    while moment.step() < steps.end {
        moment.advance(steps.end, Watcher::Traps(&mut traps))?;
        last = traps.take(Trap::Write).then(|| moment.step()).or(last);
    }
    moment.return_traps(traps);
    let Some(after) = last else { return Ok(None) };
    let mut traps = moment.traps_for(level);
    moment.seek(after)?;
    while moment.step() < steps.end && !moment.begins_step(level) {
        moment.advance(steps.end, Watcher::Traps(&mut traps))?;
    }
    moment.return_traps(traps);
    Ok(Some(moment.step()))
}
