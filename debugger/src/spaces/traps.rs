//! Traps on programs' addresses. The machine's own traps are on storage, so they are set again whenever a map changes.

use std::ops::Range;

use retrace_core::{Address, Machine, Step, Trap, Traps};
use retrace_snapshot::{Advance, Watcher};

use super::{BLOCK, Space, Spaces, StorageAddress};
use crate::{Moment, Result};

pub(crate) struct ProgramTraps {
    pub storage: Traps,
    /// `None` if the run has only the physical space, whose traps are set directly.
    spaces: Option<Vec<SpaceTraps>>,
    /// Whether traps have been added or removed since those on storage were set.
    is_stale: bool,
}

struct SpaceTraps {
    space: Space,
    /// Each lies within one block.
    wanted: Vec<(Trap, Range<Address>)>,
    /// The blocks of those, in rising order, each with where it was when the traps were set.
    blocks: Vec<(Address, Option<StorageAddress>)>,
}

/// The first of a block's addresses may be accumulators, which no map moves. Its last shows where it is.
fn block_place(space: &Space, machine: &dyn Machine, block: Address) -> Option<StorageAddress> {
    let last = space.translate(machine, block * BLOCK + (BLOCK - 1))?;
    last.0.checked_sub(BLOCK - 1).map(StorageAddress)
}

/// Some addresses, cut at the ends of blocks and after the accumulators.
fn pieces(addresses: Range<Address>, accumulators: Address) -> impl Iterator<Item = Range<Address>> {
    let end = move |start: Address| {
        let limit = if start < accumulators { accumulators } else { (start / BLOCK + 1).saturating_mul(BLOCK) };
        limit.min(addresses.end)
    };
    let first = Some(addresses.start..end(addresses.start));
    std::iter::successors(first, move |last| Some(last.end..end(last.end))).take_while(|piece| !piece.is_empty())
}

impl ProgramTraps {
    pub fn arm(&mut self, moment: &Moment, space: &Space, trap: Trap, addresses: Range<Address>) {
        let Some(spaces) = &mut self.spaces else { return self.storage.arm(trap, addresses) };
        let place = spaces.iter().position(|known| known.space == *space).unwrap_or(spaces.len());
        if place == spaces.len() {
            spaces.push(SpaceTraps { space: space.clone(), wanted: Vec::new(), blocks: Vec::new() });
        }
        let limit = moment.kind().address_space().max(moment.timeline.setup().memory);
        let addresses = addresses.start.min(limit)..addresses.end.min(limit);
        spaces[place].wanted.extend(pieces(addresses, moment.accumulators()).map(|piece| (trap, piece)));
        self.is_stale = true;
    }

    /// Sets traps on arriving at these addresses.
    pub fn arm_arrivals(&mut self, moment: &Moment, space: &Space, addresses: &[Address]) {
        addresses.iter().for_each(|&at| self.arm(moment, space, Trap::Execute, at..at.saturating_add(1)));
    }

    pub fn disarm(&mut self, trap: Trap) {
        self.storage.disarm(trap);
        self.spaces.iter_mut().flatten().for_each(|space| space.wanted.retain(|(kind, _)| *kind != trap));
        self.is_stale = true;
    }

    /// Puts the traps where a machine now has their addresses. A job has traps only while it runs.
    #[inline]
    pub fn follow(&mut self, spaces: &Spaces, machine: &dyn Machine) {
        if self.spaces.is_some() {
            self.follow_maps(spaces, machine);
        }
    }

    fn follow_maps(&mut self, spaces: &Spaces, machine: &dyn Machine) {
        let Some(all) = &mut self.spaces else { return };
        let is_stale = std::mem::take(&mut self.is_stale);
        let mut has_moved = is_stale;
        for SpaceTraps { space, wanted, blocks } in all.iter_mut() {
            if is_stale {
                *blocks = wanted.iter().map(|(_, piece)| (piece.start / BLOCK, None)).collect();
                blocks.sort_by_key(|&(block, _)| block);
                blocks.dedup();
            }
            let is_present = *space == Space::Supervisor || spaces.is_running(space, machine);
            for (block, place) in blocks {
                let now = is_present.then(|| block_place(space, machine, *block)).flatten();
                has_moved |= std::mem::replace(place, now) != now;
            }
        }
        if !has_moved {
            return;
        }
        [Trap::Execute, Trap::Read, Trap::Write].into_iter().for_each(|trap| self.storage.disarm(trap));
        for SpaceTraps { space, wanted, .. } in all.iter().filter(|it| it.blocks.iter().any(|it| it.1.is_some())) {
            for (trap, piece) in wanted {
                if let Some(StorageAddress(start)) = space.translate(machine, piece.start) {
                    self.storage.arm(*trap, start..start + piece.len() as Address);
                }
            }
        }
    }

    /// Whether an access to storage in the last run was to any of these addresses, which have traps.
    pub fn is_access_to(&self, moment: &Moment, space: &Space, cells: Range<Address>, access: &Range<Address>) -> bool {
        let overlaps = |cells: Range<Address>| access.start < cells.end && cells.start < access.end;
        let Some(spaces) = &self.spaces else { return overlaps(cells) };
        let blocks = spaces.iter().find(|known| known.space == *space).map_or(&[][..], |known| &known.blocks);
        pieces(cells, moment.accumulators()).any(|piece| {
            let block = blocks.iter().find(|(block, _)| *block == piece.start / BLOCK).and_then(|(_, place)| *place);
            block.is_some_and(|StorageAddress(base)| {
                let start = if piece.start < moment.accumulators() { piece.start } else { base + piece.start % BLOCK };
                overlaps(start..start + piece.len() as Address)
            })
        })
    }

    /// Whether the last run ended with a change of side or of map. Until this is asked, every step pauses.
    #[inline]
    pub fn take_remapping(&mut self) -> bool {
        self.storage.take_remapping()
    }
}

impl Moment {
    /// Traps on arriving at these addresses of the space in view, to be given back afterward. In a run that has spaces
    /// they also pause the machine whenever another begins to run.
    pub(crate) fn program_traps(&mut self, addresses: &[Address]) -> ProgramTraps {
        let mut storage = self.traps_at(&[]);
        storage.catch_remapping(self.has_spaces());
        let mut traps = ProgramTraps { storage, spaces: self.has_spaces().then(Vec::new), is_stale: false };
        traps.arm_arrivals(self, &self.spaces.view, addresses);
        traps
    }

    /// Runs toward a later step under such traps, and says also whether it paused for a change of side or of map.
    pub(crate) fn advance_trapped(&mut self, until: Step, traps: &mut ProgramTraps) -> Result<(Advance, bool)> {
        traps.follow(&self.spaces, self.cursor.machine());
        let advance = self.advance(until, Watcher::Traps(&mut traps.storage))?;
        Ok((advance, traps.take_remapping()))
    }
}
