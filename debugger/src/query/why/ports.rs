//! The words of disks and the characters on terminals, as locations that data can be followed through.

use std::ops::Range;

use retrace_core::Step;
use retrace_core::peripherals::Port;
use rustc_hash::FxHashMap;

use super::trace::{FIRST_PORT, FIRST_REGISTER, Location};
use crate::{Moment, Result};

/// A unit's offsets are given locations this many at a time, as they are met.
const CHUNK: u64 = 1 << 16;

/// What data goes to, and for a disk comes back from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Unit {
    Disk(String),
    /// By its place among the machine's terminals.
    Screen(usize),
}

#[derive(Default)]
pub(crate) struct Ports {
    chunks: Vec<(Unit, u64)>,
    numbers: FxHashMap<(Unit, u64), usize>,
    /// The chunk that was last asked for.
    last: usize,
}

impl Ports {
    /// The location of a disk's word or a printed character, unless there are no more locations.
    pub(super) fn location(&mut self, port: Port<'_>) -> Option<Location> {
        match port {
            Port::Disk { unit, offset } => match self.chunks.get(self.last) {
                Some((Unit::Disk(last), chunk)) if last == unit && *chunk == offset / CHUNK => self.within_last(offset),
                _ => self.locate(Unit::Disk(unit.to_owned()), offset),
            },
            Port::Screen { line, number } => self.locate(Unit::Screen(line), number),
            _ => None,
        }
    }

    pub(super) fn locate(&mut self, unit: Unit, offset: u64) -> Option<Location> {
        self.last = *self.numbers.entry((unit, offset / CHUNK)).or_insert_with_key(|chunk| {
            self.chunks.push(chunk.clone());
            self.chunks.len() - 1
        });
        self.within_last(offset)
    }

    fn within_last(&self, offset: u64) -> Option<Location> {
        let location = u64::from(FIRST_PORT) + self.last as u64 * CHUNK + offset % CHUNK;
        Location::try_from(location).ok().filter(|&location| location < FIRST_REGISTER)
    }

    /// The reverse of [`locate`](Self::locate).
    pub(super) fn place(&self, location: Location) -> Option<(&Unit, u64)> {
        let number = u64::from(location.checked_sub(FIRST_PORT).filter(|_| location < FIRST_REGISTER)?);
        self.chunks.get((number / CHUNK) as usize).map(|(unit, chunk)| (unit, chunk * CHUNK + number % CHUNK))
    }
}

/// Whether some steps of one interval may have sent data to any of these locations.
pub(super) fn may_be_written(moment: &mut Moment, locations: &[Location], steps: &Range<Step>) -> Result<bool> {
    let Moment { ports, timeline, .. } = moment;
    let places: Vec<_> = locations.iter().filter_map(|&location| ports.place(location)).collect();
    let mut is_written = places.iter().any(|(unit, _)| matches!(unit, Unit::Screen(_)));
    if !is_written && !places.is_empty() {
        // A block is put out when its last word has been sent, which may be in the next interval.
        let end = timeline.interval(timeline.interval(steps.start).end).end;
        timeline.blocks(steps.start..end + 1, |block| {
            let is_in_block = |(unit, offset): &(&Unit, u64)| {
                block.place.contains(offset) && matches!(unit, Unit::Disk(name) if *name == block.unit)
            };
            is_written |= block.is_write && places.iter().any(is_in_block);
        })?;
    }
    Ok(is_written)
}
