//! The line, card or record that an instruction read, and where that came from.

use retrace_core::codes::Packing;
use retrace_core::{Device, Machine, MachineKind, MediumKind, Step};
use retrace_toolchain::text::from_latin1;

use super::InputSource;
use super::trace::{self, Event, Location, Trace, is_register};
use crate::{Moment, Result};

/// Instructions, on each side of one that stores a part of a record, in which the rest of it is looked for.
const TRANSFER_STEPS: Step = 1 << 13;
/// Characters of a record that are shown: a printer's line.
const LONGEST_RECORD: usize = 132;

/// What the instruction at a step read, if that is text, and where it came from.
pub(super) fn read_at(moment: &mut Moment, step: Step) -> Result<(Option<String>, Option<InputSource>)> {
    let text = |line: &[u8]| from_latin1(line).trim_end().to_owned();
    moment.seek(step)?;
    let before = moment.machine().monitor().map(|monitor| monitor.read_positions());
    moment.seek(step + 1)?;
    if let Some(line) = moment.machine().monitor().zip(before).and_then(|(it, before)| it.line_read_since(&before)) {
        return Ok((Some(text(&line.text)), Some(InputSource { name: line.source, line: line.number, noun: "line" })));
    }
    let mut typed = None;
    moment.timeline.input(step..step + 1, |_, line| typed = Some(text(line)))?;
    match record_at(moment, step)?.filter(|_| typed.is_none()) {
        Some(record) => Ok((record_text(moment, step, &record)?, Some(record))),
        None => Ok((typed, None)),
    }
}

/// The card, record or frame that a bare machine is reading at a step, if only one of its units can be the source.
fn record_at(moment: &mut Moment, step: Step) -> Result<Option<InputSource>> {
    moment.seek(step)?;
    let before = moment.machine().devices();
    moment.seek(step + 1)?;
    let machine = moment.machine();
    let mut sources = before.iter().zip(machine.devices()).filter(|(before, after)| may_give(machine, before, after));
    let (Some((before, after)), None) = (sources.next(), sources.next()) else { return Ok(None) };
    // A unit passes a card or a record before it gives the data, and a frame before that is asked for.
    let (noun, position) = match machine.medium_kind(&after.unit) {
        Some(MediumKind::Deck) => ("card", after.position),
        Some(MediumKind::MagneticTape) => ("record", after.position),
        Some(MediumKind::PaperTape) => ("frame", before.position),
        _ => return Ok(None),
    };
    Ok(position.map(|(passed, _)| InputSource { name: format!("unit {}", after.unit), line: passed as u32, noun }))
}

/// Whether a unit may have given data in a step that took it from one state to another.
fn may_give(machine: &dyn Machine, before: &Device, after: &Device) -> bool {
    let is_working = |it: &Device| ["reading", "busy", "waiting"].iter().any(|word| it.status.starts_with(word));
    match machine.medium_kind(&after.unit) {
        Some(MediumKind::Paper | MediumKind::BlankCards) => false,
        // Taking a frame starts the reader on the next.
        Some(MediumKind::PaperTape) => before.status != after.status && !is_working(before),
        _ if machine.setup().kind == MachineKind::Pdp10 => false,
        _ => is_working(before) || is_working(after) || before.position != after.position,
    }
}

/// The characters that were stored from a record, unless it is binary.
fn record_text(moment: &mut Moment, step: Step, record: &InputSource) -> Result<Option<String>> {
    let packing = match (moment.kind(), record.noun) {
        // The 7094 reads a card by rows.
        (kind @ MachineKind::S360, _) | (kind @ MachineKind::I7094, "record") => Packing::of(kind)[1],
        _ => return Ok(None),
    };
    let steps = step.saturating_sub(TRANSFER_STEPS)..(step + TRANSFER_STEPS).min(moment.timeline.end());
    let mut text = Vec::new();
    for (step, cells) in stores_from_input(&Trace::record(moment, steps)?) {
        if text.len() < LONGEST_RECORD && record_at(moment, step)?.as_ref() == Some(record) {
            let contents = cells.into_iter().map(|cell| trace::contents(moment, cell));
            text.extend(contents.flat_map(|cell| packing.fields().map(move |field| packing.character(cell, field))));
        }
    }
    text.truncate(LONGEST_RECORD);
    let text = from_latin1(&text).trim_end().to_owned();
    Ok(Some(text).filter(|text| !text.is_empty() && !text.contains(char::is_control)))
}

/// Each step of a trace that stores input, and where it does.
fn stores_from_input(trace: &Trace) -> Vec<(Step, Vec<Location>)> {
    let instructions = trace.events.split(|event| matches!(event, Event::Begin(_))).skip(1);
    let stored = |events: &[Event]| {
        let writes = events.windows(2).filter_map(|pair| match pair {
            [Event::Input, Event::Write(cells, _)] if !is_register(cells.start) => Some(cells.clone()),
            _ => None,
        });
        writes.flatten().collect::<Vec<_>>()
    };
    (trace.start..).zip(instructions.map(stored)).filter(|(_, cells)| !cells.is_empty()).collect()
}
