//! Location counters. A deck's counters follow one another in storage, in the order of their first use; each deck
//! follows the one before, and blank common follows all the decks of the program.

use rustc_hash::FxHashMap;

/// The counter of blank common, which the decks share.
pub(super) const COMMON: &str = "//";

/// Where each counter of each deck began, when the last pass ended.
pub(super) type Origins = FxHashMap<(usize, String), i64>;

struct Counter {
    name: String,
    /// Where this pass took it to begin.
    origin: i64,
    /// Whether `BEGIN` said so.
    placed: bool,
    location: i64,
    highest: i64,
}

pub(super) struct Counters<'o> {
    origins: &'o mut Origins,
    /// Those of this deck. The first is the unnamed one.
    counters: Vec<Counter>,
    current: usize,
    previous: usize,
    deck: usize,
    /// Whether a counter was not where the pass took it to be.
    moved: bool,
    /// The most words of blank common that a deck has used.
    common_size: i64,
}

impl<'o> Counters<'o> {
    pub fn new(origin: i64, origins: &'o mut Origins) -> Self {
        let mut counters =
            Self { origins, counters: Vec::new(), current: 0, previous: 0, deck: 0, moved: false, common_size: 0 };
        counters.add("", origin);
        counters
    }

    fn add(&mut self, name: &str, origin: i64) -> usize {
        self.counters.push(Counter { name: name.into(), origin, placed: false, location: origin, highest: origin });
        self.counters.len() - 1
    }

    fn key(&self, name: &str) -> (usize, String) {
        (if name == COMMON { 0 } else { self.deck }, name.into())
    }

    fn find(&mut self, name: &str) -> usize {
        let name = name.to_ascii_uppercase();
        let known = self.counters.iter().position(|counter| counter.name == name);
        known.unwrap_or_else(|| {
            let origin = *self.origins.entry(self.key(&name)).or_default();
            self.add(&name, origin)
        })
    }

    /// How many the deck has.
    pub fn count(&self) -> usize {
        self.counters.len()
    }

    pub fn location(&self) -> i64 {
        self.counters[self.current].location
    }

    pub fn go_to(&mut self, location: i64) {
        let counter = &mut self.counters[self.current];
        counter.location = location;
        counter.highest = counter.highest.max(location);
    }

    /// Moves a counter that has not yet been used.
    pub fn restart_at(&mut self, origin: i64) {
        let counter = &mut self.counters[self.current];
        (counter.origin, counter.location, counter.highest) = (origin, origin, origin);
    }

    /// `USE`: changes to a counter, or back to the one before.
    pub fn select(&mut self, name: &str) {
        let next = if name.eq_ignore_ascii_case("PREVIOUS") { self.previous } else { self.find(name) };
        self.previous = std::mem::replace(&mut self.current, next);
    }

    /// `BEGIN`: says where a counter starts.
    pub fn place(&mut self, name: &str, origin: i64) {
        let place = self.find(name);
        let counter = &mut self.counters[place];
        counter.placed = true;
        if counter.location == counter.origin {
            (counter.origin, counter.location, counter.highest) = (origin, origin, origin);
        }
        self.record_origin(name.to_ascii_uppercase(), self.counters[place].origin, origin);
    }

    fn record_origin(&mut self, name: String, assumed: i64, origin: i64) {
        self.moved |= assumed != origin;
        self.origins.insert(self.key(&name), origin);
    }

    /// Moves to the word after all that the deck has used, where its literals go.
    pub fn end_deck(&mut self) {
        let mut end = self.counters[0].highest;
        for Counter { name, origin, placed, highest, .. } in self.counters.split_off(1) {
            if placed {
                end = end.max(highest);
            } else if name == COMMON {
                self.common_size = self.common_size.max(highest - origin);
            } else {
                self.record_origin(name, origin, end);
                end += highest - origin;
            }
        }
        (self.current, self.previous, self.deck) = (0, 0, self.deck + 1);
        self.go_to(end);
    }

    /// The size of blank common, if a deck has named it.
    pub fn common_size(&self) -> Option<i64> {
        self.origins.contains_key(&self.key(COMMON)).then_some(self.common_size)
    }

    /// Puts blank common where the linker has, and says whether every counter was where the pass took it to be.
    pub fn end_pass(&mut self, common: i64) -> bool {
        if let Some(&assumed) = self.origins.get(&self.key(COMMON)) {
            self.record_origin(COMMON.into(), assumed, common);
        }
        !self.moved
    }
}
