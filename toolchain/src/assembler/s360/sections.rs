//! Control sections and their location counters.

use std::ops::Range;

use retrace_core::Address;
use rustc_hash::FxHashMap;

use crate::assembler::expression::Value;

/// Control sections start on a doubleword.
const ALIGNMENT: i64 = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Control,
    Dummy,
    /// Storage that the modules share, at this address.
    Common(Address),
}

/// A section, or one more location counter of a section.
struct Section {
    name: String,
    kind: Kind,
    /// The place of the section's first counter, which is its number in an address.
    first: usize,
    /// For a first counter, the place of the one that the section used last.
    latest: usize,
    origin: i64,
    location: i64,
    /// The highest location reached.
    end: i64,
}

/// The sections met so far in a pass. The first is the unnamed one, which may stay empty.
pub(super) struct Sections<'p> {
    all: Vec<Section>,
    by_name: FxHashMap<(String, Kind), usize>,
    current: usize,
    /// Where the pass before found that each should start. A section that is resumed moves those after it.
    origins: &'p mut Vec<i64>,
    /// The highest location reached in any control section.
    end: i64,
}

impl Section {
    fn new(name: &str, kind: Kind, first: usize, origin: i64) -> Self {
        Self { name: name.to_owned(), kind, first, latest: first, origin, location: origin, end: origin }
    }
}

pub(super) fn align(location: i64, boundary: i64) -> i64 {
    location + (-location).rem_euclid(boundary)
}

impl<'p> Sections<'p> {
    pub fn new(origin: Address, origins: &'p mut Vec<i64>) -> Self {
        let origin = origin.into();
        let all = vec![Section::new("", Kind::Control, 0, origin)];
        Self {
            all,
            by_name: FxHashMap::from_iter([((String::new(), Kind::Control), 0)]),
            current: 0,
            origins,
            end: origin,
        }
    }

    pub fn here(&self) -> Value {
        Value::address(self.all[self.current].location, self.all[self.current].first as u32)
    }

    pub fn is_dummy(&self, address: Value) -> bool {
        self.all.get(address.section as usize).is_some_and(|section| section.kind == Kind::Dummy)
    }

    /// Whether what is assembled at an address is loaded.
    pub fn is_loaded(&self, address: Value) -> bool {
        self.all.get(address.section as usize).is_some_and(|section| section.kind == Kind::Control)
    }

    /// The name and size of each common section.
    pub fn commons(&self) -> impl Iterator<Item = (&str, Address)> {
        let commons = self.all.iter().filter(|section| matches!(section.kind, Kind::Common(_)));
        commons.map(|section| (section.name.as_str(), (section.end - section.origin) as Address))
    }

    pub fn name(&self) -> &str {
        &self.all[self.all[self.current].first].name
    }

    pub fn origin(&self) -> i64 {
        self.all[self.current].origin
    }

    pub fn end(&self) -> i64 {
        self.all[self.current].end
    }

    pub fn move_to(&mut self, location: i64) {
        let section = &mut self.all[self.current];
        section.location = location;
        section.end = section.end.max(location);
        if section.kind == Kind::Control {
            self.end = self.end.max(location);
        }
    }

    /// Moves the start of the program, unless something has been placed already.
    pub fn start_at(&mut self, origin: i64) -> bool {
        let is_empty = self.end == self.all[0].origin;
        if is_empty {
            self.all[0] = Section::new("", Kind::Control, 0, origin);
            self.end = origin;
        }
        is_empty
    }

    /// Begins or resumes a section, and says whether it is new.
    pub fn enter(&mut self, name: &str, kind: Kind) -> bool {
        self.current = *self.by_name.entry((name.to_ascii_uppercase(), kind)).or_insert(self.all.len());
        let is_new = self.current == self.all.len();
        if is_new {
            let known = self.origins.get(self.current).copied();
            let origin = match kind {
                Kind::Control => known.unwrap_or(align(self.end, ALIGNMENT)),
                Kind::Dummy => 0,
                Kind::Common(address) => address.into(),
            };
            self.all.push(Section::new(name, kind, self.current, origin));
        }
        self.current = self.all[self.current].latest;
        is_new
    }

    /// LOCTR: begins a counter in the current section, or resumes one in any. Says whether it is new.
    pub fn enter_counter(&mut self, name: &str) -> bool {
        let Section { kind, first, end, .. } = self.all[self.current];
        let key = |kind| (name.to_ascii_uppercase(), kind);
        let known = [Kind::Control, Kind::Dummy].into_iter().find_map(|kind| self.by_name.get(&key(kind)).copied());
        self.current = known.unwrap_or(self.all.len());
        if known.is_none() {
            let origin = self.origins.get(self.current).copied().unwrap_or(align(end, ALIGNMENT));
            self.all.push(Section::new(name, kind, first, origin));
            self.by_name.insert(key(kind), self.current);
        }
        let first = self.all[self.current].first;
        self.all[first].latest = self.current;
        known.is_none()
    }

    pub fn extent(&self) -> Range<Address> {
        self.all[0].origin as Address..self.end as Address
    }

    /// Goes to the end of the first control section that holds anything, or of the last, for the remaining literals.
    pub fn enter_for_literals(&mut self, last: bool) {
        let is_used = |section: &Section| section.kind == Kind::Control && section.end > section.origin;
        let found = if last { self.all.iter().rposition(is_used) } else { self.all.iter().position(is_used) };
        let first = self.all[found.unwrap_or(0)].first;
        self.current = self.all.iter().rposition(|counter| counter.first == first).unwrap_or(first);
        self.move_to(self.end());
    }

    /// Lays the control sections end to end for the next pass, and says whether this one had them there.
    pub fn finish(self) -> bool {
        let mut in_order = Vec::from_iter(self.all.iter().enumerate());
        in_order.sort_by_key(|(_, counter)| counter.first);
        self.origins.resize(self.all.len(), 0);
        let (mut next_loaded, mut next_dummy) = (self.all[0].origin, 0);
        for (place, counter) in in_order {
            let next = if counter.kind == Kind::Control { &mut next_loaded } else { &mut next_dummy };
            if counter.kind != Kind::Control && counter.first == place {
                *next = counter.origin;
            }
            self.origins[place] = *next;
            *next = align(*next + counter.end - counter.origin, ALIGNMENT);
        }
        self.all.iter().zip(self.origins.iter()).all(|(section, &origin)| section.origin == origin)
    }
}
