//! The flow of data, worked out from a trace of the whole run that is kept in memory and never cut or skipped.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use retrace_core::peripherals::Port;
use retrace_core::{Address, BitMove, Holder, Observer, Step, Word};
use retrace_debugger::{Level, Session};
use retrace_snapshot::Watcher;

/// Instructions within which a word must be put back for its bits to count as left alone.
const LONGEST_REWRITE: Step = 64;

/// A holder as it was read: with the write that had last set any of it, if any had.
type Version = (Holder, Option<usize>);

#[derive(Clone, Copy)]
struct Source {
    version: Version,
    /// The bits that were read; or, with a shift, those of the write that came from here.
    bits: Word,
    shift: Option<i32>,
    inverts: bool,
}

impl Source {
    fn giving(self, written: Word) -> Word {
        match self.shift {
            Some(shift) if shift < 0 => (written & self.bits).unbounded_shl(shift.unsigned_abs()),
            Some(shift) => (written & self.bits).unbounded_shr(shift.unsigned_abs()),
            None => self.bits,
        }
    }
}

struct Write {
    instruction: Step,
    bits: Word,
    earlier: Option<usize>,
    sources: Rc<[Source]>,
    /// Whether the sources are those of one read, and the first thing that is written from them.
    is_copy: bool,
    is_carried: bool,
}

/// Some bits to be explained to the step that read them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Want {
    version: Version,
    bits: Word,
    reader: Option<Step>,
    /// Bits of a word that cancel out on the way here, in the instructions from a step on.
    cancelled: Option<(Version, Word, Step)>,
}

#[derive(Default)]
pub struct Flow {
    word_size: Address,
    writes: Vec<Write>,
    last_write: HashMap<Holder, usize>,
    reads: Vec<Vec<Source>>,
    moves: Vec<(Holder, Source)>,
    has_written: bool,
    field: Option<Word>,
    /// The word of a disk that is about to be copied to storage.
    fetched: Option<Holder>,
    instruction: Step,
    /// For each address in a processor's own routines, whether that is a carrier.
    carries: HashMap<Address, bool>,
    /// The addresses of the routines that carry when a carrier calls them.
    helpers: HashSet<Address>,
    is_for_carrier: bool,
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
        let helpers =
            debug.lines.iter().filter(|row| debug.carriers.contains(&debug.sources[row.source as usize].name));
        let helpers = helpers.flat_map(|row| row.start..row.end).collect();
        let mut flow = Self { word_size: kind.word_size(), carries, helpers, ..Self::default() };
        #[expect(deprecated, reason = "the reference must not rest on the session's own searches")]
        let timeline = session.timeline_mut();
        let mut cursor = timeline.cursor().unwrap();
        while cursor.step() < end {
            timeline.advance(&mut cursor, end, Watcher::Observer(&mut flow)).unwrap();
        }
        flow
    }

    /// Each step that stored something on the way to a word, with the step that read it, or `None` for the word itself.
    /// `starts` are the beginnings of the level's steps. No rewriting of a word is followed back over one of `boundaries`.
    pub fn links(&self, word: Address, starts: &[Step], boundaries: &[Step]) -> BTreeSet<(Step, Option<Step>)> {
        let last_of = |steps: &[Step], at: Step| steps[..steps.partition_point(|&start| start <= at)].last().copied();
        let want = |cell| Want { version: self.now(Holder::Storage(cell)), bits: !0, reader: None, cancelled: None };
        let mut wanted: Vec<_> = (word..word + self.word_size).map(want).collect();
        let (mut seen, mut links) = (HashSet::new(), BTreeSet::new());
        while let Some(want @ Want { version: (holder, write), reader, .. }) = wanted.pop() {
            let Some(write) = write.filter(|_| want.bits != 0 && seen.insert(want)) else { continue };
            let write = &self.writes[write];
            let Some(step) = last_of(starts, write.instruction) else { continue };
            let since = (write.instruction + 1).saturating_sub(LONGEST_REWRITE);
            let since = since.max(last_of(boundaries, write.instruction).unwrap_or(0));
            let (kept, cancelled) = self.rewritten((holder, write.earlier), write, since);
            let bits = want.bits & write.bits & !kept;
            wanted.push(Want { version: (holder, write.earlier), bits: want.bits & !bits, cancelled: None, ..want });
            if bits == 0 {
                continue;
            }
            let cancelled = cancelled.or(want.cancelled).filter(|&(.., since)| write.instruction >= since);
            let mut has_sources = false;
            for source in write.sources.iter() {
                let gone = cancelled.filter(|it| it.0 == source.version).map_or(0, |(_, bits, _)| bits);
                let next = Want { version: source.version, bits: source.giving(bits) & !gone, reader, cancelled };
                if next.bits == 0 {
                    continue;
                }
                has_sources = true;
                match self.saved(holder, write, next).filter(|_| reader != Some(step)) {
                    Some(register) => wanted.extend(register),
                    None if write.is_carried => wanted.push(next),
                    None => {
                        links.insert((step, reader));
                        wanted.push(Want { reader: Some(step), ..next });
                    }
                }
            }
            links.extend((!has_sources && !write.is_carried).then_some((step, reader)));
        }
        links.retain(|&(step, reader)| reader != Some(step));
        links
    }

    /// The bits of a word that a store only puts back, and those that cancel out in it.
    fn rewritten(&self, old: Version, store: &Write, since: Step) -> (Word, Option<(Version, Word, Step)>) {
        let (mut kept, mut twice, mut changed, mut first) = (0, 0, 0, store.instruction);
        let mut paths = vec![(store, Word::MAX, 0, false)];
        while let Some((write, bits, moved, inverted)) = paths.pop().filter(|_| matches!(old.0, Holder::Storage(_))) {
            for source in write.sources.iter() {
                let Some(shift) = source.shift else { continue };
                let (bits, moved, inverted) = (source.giving(bits), moved + shift, inverted || source.inverts);
                if source.version == old && moved == 0 && bits != 0 {
                    changed |= if inverted { bits } else { 0 };
                    (kept, twice, first) = (kept ^ bits, twice | kept & bits, first.min(write.instruction));
                } else if source.version.0 != old.0 && bits != 0 {
                    let earlier = source.version.1.map(|write| &self.writes[write]);
                    paths.extend(earlier.filter(|it| it.instruction >= since).map(|it| (it, bits, moved, inverted)));
                }
            }
        }
        (kept & !changed, (twice & !kept != 0).then_some((old, twice & !kept, first)))
    }

    /// If a write only restores a register from where it was saved, what is wanted of that register as it then was.
    fn saved(&self, holder: Holder, load: &Write, loaded: Want) -> Option<Vec<Want>> {
        let (Holder::Register(_), Holder::Storage(_), true) = (holder, loaded.version.0, load.is_copy) else {
            return None;
        };
        let store = &self.writes[loaded.version.1?];
        let before = |source: &Source| Want { version: source.version, bits: source.giving(loaded.bits), ..loaded };
        (store.is_copy && store.sources[0].version.0 == holder).then(|| store.sources.iter().map(before).collect())
    }

    fn now(&self, holder: Holder) -> Version {
        (holder, self.last_write.get(&holder).copied())
    }

    /// The cells of an access, each with the bits of it that are concerned.
    fn touched(&mut self, address: Address, length: Address) -> Vec<(Holder, Word)> {
        let (field, is_bytes) = (self.field.take(), self.word_size > 1);
        let bits = |cell: Address| match field {
            Some(field) if is_bytes => Word::from(field >> (8 * (3 - cell % 4)) & 0xFF != 0) * Word::MAX,
            field => field.unwrap_or(Word::MAX),
        };
        (address..address + length).map(|cell| (Holder::Storage(cell), bits(cell))).filter(|it| it.1 != 0).collect()
    }

    fn copy(&mut self, version: Version, to: Holder) {
        self.moves.push((to, Source { version, bits: Word::MAX, shift: Some(0), inverts: false }));
    }

    fn note_read(&mut self, places: Vec<(Holder, Word)>) {
        if !places.is_empty() {
            let source = |(holder, bits)| Source { version: self.now(holder), bits, shift: None, inverts: false };
            self.reads.push(places.into_iter().map(source).collect());
            self.has_written = false;
        }
    }

    fn note_write(&mut self, places: Vec<(Holder, Word)>) {
        let mut is_copy = self.reads.len() == 1 && !std::mem::replace(&mut self.has_written, true);
        let mut sources: Rc<[Source]> = self.reads.concat().into();
        for (holder, bits) in places {
            if !self.moves.is_empty() {
                sources = self.moves.iter().filter(|it| it.0 == holder && it.1.bits != 0).map(|it| it.1).collect();
                is_copy = sources.first().is_some_and(|first| sources.iter().all(|it| it.version == first.version));
            }
            let (earlier, sources) = (self.last_write.insert(holder, self.writes.len()), sources.clone());
            let (instruction, is_carried) = (self.instruction, self.is_carrying);
            self.writes.push(Write { instruction, bits, earlier, sources, is_copy, is_carried });
        }
    }
}

/// A word of the run's one disk, as if it lay beyond storage.
fn on_disk(port: Port<'_>) -> Option<Holder> {
    if let Port::Disk { offset, .. } = port { Some(Holder::Storage((1 << 24) + offset as Address)) } else { None }
}

impl Observer for Flow {
    fn read(&mut self, address: Address, length: Address) {
        let places = self.touched(address, length);
        self.note_read(places);
    }

    fn write(&mut self, address: Address, length: Address, _: &[u8]) {
        let places = self.touched(address, length);
        if let Some(word) = self.fetched.take() {
            self.copy(self.now(word), Holder::Storage(address));
        }
        self.note_write(places);
    }

    fn field(&mut self, bits: Word) {
        self.field = Some(bits);
    }

    fn move_bits(&mut self, BitMove { from, to, bits, shift, inverts, .. }: BitMove) {
        self.moves.push((to, Source { version: self.now(from), bits, shift: Some(shift), inverts }));
    }

    fn read_register(&mut self, index: usize) {
        self.field = None;
        self.note_read(vec![(Holder::Register(index), Word::MAX)]);
    }

    fn write_register(&mut self, index: usize) {
        self.note_write(vec![(Holder::Register(index), Word::MAX)]);
    }

    fn read_port(&mut self, port: Port<'_>) {
        self.fetched = on_disk(port);
    }

    fn write_port(&mut self, port: Port<'_>) {
        if let Some(word) = on_disk(port) {
            self.reads.concat().into_iter().for_each(|read| self.copy(read.version, word));
            self.note_write(vec![(word, Word::MAX)]);
        }
    }

    fn separate(&mut self) {
        self.reads.clear();
        self.moves.clear();
    }

    fn stepped(&mut self, pc: Address) -> bool {
        self.separate();
        self.field = None;
        self.instruction += 1;
        if let Some(&carries) = self.carries.get(&pc) {
            self.is_for_carrier = if self.helpers.contains(&pc) { self.is_for_carrier } else { carries };
            self.is_carrying = carries || self.is_for_carrier;
        }
        false
    }
}
