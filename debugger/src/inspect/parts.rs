//! Following a large value, or all the variables, through a replay at the cost of only what is written.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use retrace_core::{Address, Trap, Traps, content_hash};
use rustc_hash::{FxHashMap, FxHashSet};

use super::memo::mix;
use super::outline::{Outline, Slots};
use crate::{Moment, Result};

/// A handle and a slot's number.
type SlotId = (u32, u32);

/// A part's name, with its old value and its new.
pub(crate) type PartChange = (String, [Option<String>; 2]);

/// The slots that have one handle.
#[derive(Default)]
struct Group {
    /// The slot of the outer group whose variable they make up, and a hash of that variable's name.
    parent: Option<(u32, u128)>,
    slots: Vec<Slot>,
}

#[derive(Default)]
struct Slot {
    outline: Option<Arc<Outline>>,
    /// Its share of the fingerprint.
    hash: u128,
    /// Its variables' values, if those are kept.
    texts: Vec<Option<String>>,
}

/// The slots of one value. A variable in one of them may have slots in turn, but no deeper than that.
#[derive(Default)]
pub(crate) struct Parts {
    handle: u32,
    groups: FxHashMap<u32, Group>,
    /// Each word on which a slot depends, or once did.
    owners: BTreeSet<(Address, SlotId)>,
    dirty: BTreeSet<SlotId>,
    /// All the storage on which any slot has depended, and how much of that list has been armed.
    cells: Vec<Range<Address>>,
    known: FxHashSet<Address>,
    armed: usize,
    /// The sum of a hash of each part's name and value, so the order of the parts does not matter.
    pub fingerprint: u128,
    /// How many parts the outer slots hold.
    pub count: usize,
    /// The outer slots that were looked at again by the last [`refresh`](Self::refresh), or whose own slots were.
    pub touched: BTreeSet<u32>,
    /// The value's name, if the parts' values are to be kept.
    name: Option<String>,
    /// The values that the last refresh took out, and those that it put in.
    exchanged: Vec<(usize, String, Option<String>)>,
}

impl Parts {
    /// Has the parts' values kept, for [`changes`](Self::changes). `name` is that of the whole.
    pub fn keep_values(&mut self, name: &str) {
        self.name = Some(name.to_owned());
    }

    /// Storage outside of which no write changes a part.
    pub fn cells(&self) -> &[Range<Address>] {
        &self.cells
    }

    /// Traps writes to those of [`cells`](Self::cells) that have been added since this was last done.
    pub fn arm_new(&mut self, traps: &mut [&mut Traps]) {
        for cells in &self.cells[std::mem::replace(&mut self.armed, self.cells.len())..] {
            traps.iter_mut().for_each(|traps| traps.arm(Trap::Write, cells.clone()));
        }
    }

    /// Notes a write. Words start at multiples of `word_size`.
    pub fn note_write(&mut self, addresses: &Range<Address>, word_size: Address) {
        let (first, mut stale) = (addresses.start - addresses.start % word_size, Vec::new());
        for &(word, id) in self.owners.range((first, (0, 0))..(addresses.end, (0, 0))) {
            let slot = self.groups.get(&id.0).and_then(|group| group.slots.get(id.1 as usize));
            if slot.and_then(|slot| slot.outline.as_ref()).is_some_and(|outline| outline.covers(word)) {
                self.dirty.insert(id);
            } else {
                stale.push((word, id));
            }
        }
        for owner in stale {
            self.owners.remove(&owner);
        }
    }

    /// Notes that anything may have been written.
    pub fn suspect_all(&mut self) {
        for (&handle, group) in &self.groups {
            self.dirty.extend((0..group.slots.len() as u32).map(|number| (handle, number)));
        }
    }

    /// Brings the parts up to date. The value now has these slots.
    pub fn refresh(&mut self, moment: &mut Moment, slots: Slots) -> Result<()> {
        self.touched.clear();
        self.exchanged.clear();
        if self.handle != slots.handle {
            self.groups.keys().copied().collect::<Vec<_>>().into_iter().for_each(|handle| self.remove(handle));
            self.handle = slots.handle;
        }
        self.resize(slots);
        // The outer slots come first, since they say which of the others still exist.
        self.refresh_group(moment, self.handle)?;
        while let Some(&(handle, _)) = self.dirty.first() {
            self.refresh_group(moment, handle)?;
        }
        Ok(())
    }

    /// The parts whose values the last refresh changed.
    pub fn changes(&self) -> Vec<PartChange> {
        let (mut changes, mut places) = (Vec::<PartChange>::new(), FxHashMap::default());
        for (side, name, text) in &self.exchanged {
            let place = *places.entry(name).or_insert_with(|| {
                changes.push((name.clone(), [None, None]));
                changes.len() - 1
            });
            changes[place].1[*side].clone_from(text);
        }
        changes.retain(|(_, [old, new])| old != new);
        changes
    }

    fn resize(&mut self, Slots { handle, count }: Slots) {
        let slots = &mut self.groups.entry(handle).or_default().slots;
        self.dirty.extend((slots.len() as u32..count).map(|number| (handle, number)));
        let dropped = slots.split_off(slots.len().min(count as usize));
        slots.resize_with(count as usize, Slot::default);
        dropped.into_iter().for_each(|slot| self.take_out(handle, slot));
    }

    fn remove(&mut self, handle: u32) {
        self.resize(Slots { handle, count: 0 });
        self.groups.remove(&handle);
    }

    fn take_out(&mut self, handle: u32, slot: Slot) {
        let Some(outline) = slot.outline else { return };
        self.fingerprint = self.fingerprint.wrapping_sub(slot.hash);
        self.count -= if handle == self.handle { outline.variables.len() } else { 0 };
        self.exchanged.extend(outline.variables.iter().zip(slot.texts).map(|(it, text)| (0, it.name.clone(), text)));
    }

    fn refresh_group(&mut self, moment: &mut Moment, handle: u32) -> Result<()> {
        let (count, parent) = self.groups.get(&handle).map_or((0, None), |group| (group.slots.len(), group.parent));
        let dirty = self.dirty.extract_if((handle, 0)..=(handle, u32::MAX), |_| true);
        let numbers: Vec<_> = dirty.map(|(_, number)| number).filter(|&number| (number as usize) < count).collect();
        if numbers.is_empty() {
            return Ok(());
        }
        for (&number, outline) in numbers.iter().zip(moment.slot_outlines(handle, &numbers)?) {
            self.touched.insert(parent.map_or(number, |(outer, _)| outer));
            let slot = self.read(moment, &outline, parent.map_or(0, |(_, name)| name))?;
            self.fingerprint = self.fingerprint.wrapping_add(slot.hash);
            self.count += if handle == self.handle { outline.variables.len() } else { 0 };
            let Some(group) = self.groups.get_mut(&handle) else { continue };
            let old = std::mem::replace(&mut group.slots[number as usize], slot);
            if old.outline.as_ref().is_none_or(|old| !Arc::ptr_eq(old, &outline)) {
                self.own((handle, number), old.outline.as_deref(), &outline, moment.kind().word_size());
                if parent.is_none() {
                    self.follow_inner(number, old.outline.as_deref(), &outline);
                }
            }
            self.take_out(handle, old);
        }
        Ok(())
    }

    fn read(&mut self, moment: &mut Moment, outline: &Arc<Outline>, outer_name: u128) -> Result<Slot> {
        let mut slot = Slot { outline: Some(outline.clone()), ..Slot::default() };
        for shape in &outline.variables {
            let name = outer_name.rotate_left(1) ^ content_hash(shape.name.as_bytes());
            slot.hash = slot.hash.wrapping_add(mix(name, shape.fingerprint(moment.whole_machine())));
            if let Some(whole) = &self.name {
                moment.check_interruption()?;
                let text = moment.shape_text(&format!("{whole}{}", shape.name), shape)?;
                self.exchanged.push((1, shape.name.clone(), text.clone()));
                slot.texts.push(text);
            }
        }
        Ok(slot)
    }

    /// Files a slot under the words on which it has come to depend.
    fn own(&mut self, id: SlotId, old: Option<&Outline>, new: &Outline, word_size: Address) {
        let old_cells = old.map_or(&[][..], |old| &old.cells);
        let is_old = |cells: &Range<Address>| {
            old_cells.binary_search_by_key(&cells.start, |it| it.start).is_ok_and(|at| old_cells[at].end >= cells.end)
        };
        let words =
            new.cells.iter().filter(|cells| !is_old(cells)).flat_map(|it| it.clone().step_by(word_size as usize));
        for word in words.filter(|&word| old.is_none_or(|old| !old.covers(word))) {
            if self.owners.insert((word, id)) && self.known.insert(word) {
                match self.cells[self.armed..].last_mut() {
                    Some(last) if last.end == word => last.end += word_size,
                    _ => self.cells.push(word..word + word_size),
                }
            }
        }
    }

    /// Makes the inner groups of an outer slot those that its new outline names.
    fn follow_inner(&mut self, number: u32, old: Option<&Outline>, new: &Outline) {
        let parent_of = |parts: &Self, handle| parts.groups.get(&handle).and_then(|group| group.parent);
        for Slots { handle, .. } in old.iter().flat_map(|old| &old.variables).filter_map(|shape| shape.slots) {
            let is_kept = new.variables.iter().any(|shape| shape.slots.is_some_and(|slots| slots.handle == handle));
            if !is_kept && parent_of(self, handle).is_some_and(|(outer, _)| outer == number) {
                self.remove(handle);
            }
        }
        for shape in &new.variables {
            let Some(slots) = shape.slots.filter(|slots| slots.handle != self.handle) else { continue };
            let parent = Some((number, content_hash(shape.name.as_bytes())));
            if parent_of(self, slots.handle) != parent {
                self.remove(slots.handle);
            }
            self.resize(slots);
            self.groups.entry(slots.handle).or_default().parent = parent;
        }
    }
}
