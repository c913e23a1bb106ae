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

struct Section {
    name: String,
    kind: Kind,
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

pub(super) fn align(location: i64, boundary: i64) -> i64 {
    location + (-location).rem_euclid(boundary)
}

impl<'p> Sections<'p> {
    pub fn new(origin: Address, origins: &'p mut Vec<i64>) -> Self {
        let origin = origin.into();
        let all = vec![Section { name: String::new(), kind: Kind::Control, origin, location: origin, end: origin }];
        Self {
            all,
            by_name: FxHashMap::from_iter([((String::new(), Kind::Control), 0)]),
            current: 0,
            origins,
            end: origin,
        }
    }

    pub fn here(&self) -> Value {
        Value::address(self.all[self.current].location, self.current as u32)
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
        &self.all[self.current].name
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
            self.all[0] = Section { name: String::new(), kind: Kind::Control, origin, location: origin, end: origin };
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
            self.all.push(Section { name: name.to_owned(), kind, origin, location: origin, end: origin });
        }
        is_new
    }

    pub fn extent(&self) -> Range<Address> {
        self.all[0].origin as Address..self.end as Address
    }

    /// Goes to the end of the first control section that holds anything, or of the last, for the remaining literals.
    pub fn enter_for_literals(&mut self, last: bool) {
        let is_used = |section: &Section| section.kind == Kind::Control && section.end > section.origin;
        let found = if last { self.all.iter().rposition(is_used) } else { self.all.iter().position(is_used) };
        self.current = found.unwrap_or(0);
        self.move_to(self.end());
    }

    /// Lays the control sections end to end for the next pass, and says whether this one had them there.
    pub fn finish(self) -> bool {
        let mut next = self.all[0].origin;
        self.origins.clear();
        for section in &self.all {
            self.origins.push(if section.kind == Kind::Control { next } else { section.origin });
            if section.kind == Kind::Control {
                next = align(next + section.end - section.origin, ALIGNMENT);
            }
        }
        self.all.iter().zip(self.origins.iter()).all(|(section, &origin)| section.origin == origin)
    }
}
