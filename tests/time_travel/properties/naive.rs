//! The flow of data, worked out from a trace of the whole run that is kept in memory and never cut or skipped.

use std::collections::{BTreeSet, HashMap, HashSet};

use retrace_core::{Address, MachineKind, Observer, Step, Word};
use retrace_debugger::{Level, Session};
use retrace_snapshot::Watcher;

/// A quarter of a word, or a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    Quarter(Address),
    Register(usize),
}

/// A place as it was read: with the write that had last set it, if any had.
type Source = (Place, Option<usize>);

struct Write {
    instruction: Step,
    sources: Vec<Source>,
    /// Whether the sources are those of one read, and the first thing that is written from them.
    is_copy: bool,
    is_carried: bool,
}

pub struct Flow {
    kind: MachineKind,
    writes: Vec<Write>,
    last_write: HashMap<Place, usize>,
    reads: Vec<Vec<Source>>,
    has_written: bool,
    field: Option<Word>,
    instruction: Step,
    /// For each address in a processor's own routines, whether that is a carrier.
    carries: HashMap<Address, bool>,
    is_carrying: bool,
}

impl Flow {
    /// Traces a run up to the session's step.
    pub fn of(session: &mut Session) -> Self {
        let (end, kind, is_language) = (session.step(), session.moment().kind(), session.level() == Level::Language);
        let debug = session.moment().debug_info();
        let is_own = |source: u32| {
            !debug.sources[source as usize].library && debug.sources[source as usize].name.ends_with(".b")
        };
        let own: HashSet<_> =
            debug.lines.iter().filter(|row| is_own(row.source)).flat_map(|row| row.start..row.end).collect();
        let routines = debug.routines.iter().filter(|_| is_language);
        let carries = routines.flat_map(|it| (it.start..it.end).map(|at| (at, debug.carriers.contains(&it.name))));
        let carries = carries.filter(|(address, _)| own.contains(address)).collect();
        let (writes, last_write, reads) = Default::default();
        let mut flow = Self {
            kind,
            writes,
            last_write,
            reads,
            has_written: false,
            field: None,
            instruction: 0,
            carries,
            is_carrying: false,
        };
        #[expect(deprecated, reason = "the reference must not rest on the session's own searches")]
        let timeline = session.timeline_mut();
        let mut cursor = timeline.cursor().unwrap();
        while cursor.step() < end {
            timeline.advance(&mut cursor, end, Watcher::Observer(&mut flow)).unwrap();
        }
        flow
    }

    pub fn quarters(&self, address: Address, length: Address) -> impl Iterator<Item = Address> + use<> {
        let scale = 4 / self.kind.word_size();
        address * scale..(address + length) * scale
    }

    /// Each step that stored something on the way to these places, with the step that read it, or `None` for the places
    /// themselves. `starts` are the beginnings of the level's steps.
    pub fn links(&self, places: &[Place], starts: &[Step]) -> BTreeSet<(Step, Option<Step>)> {
        let step_of =
            |write: &Write| starts[..starts.partition_point(|&start| start <= write.instruction)].last().copied();
        let mut wanted: Vec<_> =
            places.iter().map(|place| ((*place, self.last_write.get(place).copied()), None)).collect();
        let (mut seen, mut links) = (HashSet::new(), BTreeSet::new());
        while let Some(want @ ((place, write), reader)) = wanted.pop() {
            let Some(write) = write.filter(|_| seen.insert(want)).map(|write| &self.writes[write]) else { continue };
            let Some(step) = step_of(write) else { continue };
            for &source in &write.sources {
                match self.saved(place, write, source).filter(|_| reader != Some(step)) {
                    Some(register) => wanted.push((register, reader)),
                    None if write.is_carried => wanted.push((source, reader)),
                    None => {
                        links.insert((step, reader));
                        wanted.push((source, Some(step)));
                    }
                }
            }
            links.extend((write.sources.is_empty() && !write.is_carried).then_some((step, reader)));
        }
        links.retain(|&(step, reader)| reader != Some(step));
        links
    }

    /// If a write only restores a register from where it was saved, that register as it then was.
    fn saved(&self, place: Place, load: &Write, source: Source) -> Option<Source> {
        let (Place::Register(_), Place::Quarter(_), true) = (place, source.0, load.is_copy) else { return None };
        let store = &self.writes[source.1?];
        store.sources.first().copied().filter(|&(register, _)| store.is_copy && register == place)
    }

    fn part(&self, quarter: Address) -> Word {
        let size = self.kind.word_bits() / 4;
        ((1 << size) - 1) << (size * (3 - quarter % 4))
    }

    fn touched(&mut self, address: Address, length: Address) -> Vec<Address> {
        let field = self.field.take().unwrap_or(Word::MAX);
        self.quarters(address, length).filter(|&quarter| self.part(quarter) & field != 0).collect()
    }

    fn note_read(&mut self, places: impl IntoIterator<Item = Place>) {
        let sources: Vec<_> = places.into_iter().map(|place| (place, self.last_write.get(&place).copied())).collect();
        if !sources.is_empty() {
            self.reads.push(sources);
            self.has_written = false;
        }
    }

    fn note_write(&mut self, places: impl IntoIterator<Item = Place>) {
        let is_copy = self.reads.len() == 1 && !std::mem::replace(&mut self.has_written, true);
        self.last_write.extend(places.into_iter().map(|place| (place, self.writes.len())));
        let (instruction, sources, is_carried) = (self.instruction, self.reads.concat(), self.is_carrying);
        self.writes.push(Write { instruction, sources, is_copy, is_carried });
    }
}

impl Observer for Flow {
    fn read(&mut self, address: Address, length: Address) {
        let quarters = self.touched(address, length);
        self.note_read(quarters.into_iter().map(Place::Quarter));
    }

    fn write(&mut self, address: Address, length: Address, _: &[u8]) {
        let field = self.field.unwrap_or(Word::MAX);
        let quarters = self.touched(address, length);
        for &quarter in &quarters {
            self.note_read((self.part(quarter) & !field != 0).then_some(Place::Quarter(quarter)));
        }
        self.note_write(quarters.into_iter().map(Place::Quarter));
    }

    fn field(&mut self, bits: Word) {
        self.field = Some(bits);
    }

    fn read_register(&mut self, index: usize) {
        self.field = None;
        self.note_read([Place::Register(index)]);
    }

    fn write_register(&mut self, index: usize) {
        self.note_write([Place::Register(index)]);
    }

    fn separate(&mut self) {
        self.reads.clear();
    }

    fn stepped(&mut self, pc: Address) -> bool {
        self.reads.clear();
        self.field = None;
        self.instruction += 1;
        self.is_carrying = self.carries.get(&pc).copied().unwrap_or(self.is_carrying);
        false
    }
}
