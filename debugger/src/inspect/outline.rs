//! How a value follows from storage, as its processor tells it; see "Outlines" in `docs/protocol.md`.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;
use std::sync::Arc;

use retrace_core::{Address, Machine, MachineKind, Setup, Storage, Word, content_hash};
use retrace_toolchain::text::from_latin1;

use super::answer::{self, ERROR, NAME, NOTE, VALUE, VARIABLE};
use super::memo::mix;

pub(super) const DEPENDS: i64 = -13;
const INTEGERS: i64 = -14;
const CHARACTERS: i64 = -15;
const BYTES: i64 = -16;
const WORDS: i64 = -17;
const SLOTS: i64 = -18;
pub(super) const SLOT: i64 = -19;

/// Packed characters in a word, on every machine.
const BYTES_IN_WORD: usize = 4;

/// Some variables, and the storage on which they depend.
#[derive(Debug, Default)]
pub(crate) struct Outline {
    pub variables: Vec<Shape>,
    /// The ranges of [`Storage::bytes`] that decide the outline itself, in the order given. `None` if it does not say.
    pub depends_on: Option<Vec<Range<usize>>>,
    /// Those, and the storage that holds the values: sorted, and with gaps between them.
    pub cells: Arc<[Range<Address>]>,
    /// Whether the processor gave an error.
    pub is_refused: bool,
}

/// One variable of an outline.
#[derive(Debug, Default)]
pub(crate) struct Shape {
    pub name: String,
    pieces: Vec<Piece>,
    /// Its parts, if it is outlined by those.
    pub slots: Option<Slots>,
}

/// The slots of a large value, or those that hold all the variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slots {
    /// The processor's name for them.
    pub handle: u32,
    pub count: u32,
}

/// Ranges count words, or for `Bytes` packed characters.
#[derive(Debug)]
enum Piece {
    Text(String),
    Note(String),
    Integers(Range<usize>),
    Characters(Range<usize>),
    Bytes(Range<usize>),
    Words(Range<usize>),
}

impl Outline {
    /// The outlines in an answer: what comes before the first slot, and then each slot's.
    pub fn read(words: &[i64], setup: Setup) -> Vec<Self> {
        let word_size = setup.kind.word_size() as usize;
        let (word_count, bytes_per_word) = (setup.memory as usize / word_size, Storage::bytes_per_word(setup.kind));
        let (mut outlines, mut outline, mut cells) = (Vec::new(), Self::default(), Vec::new());
        for (tag, [first, count], text) in answer::items(words).chain([(SLOT, [0, 0], String::new())]) {
            let limit = word_count * if tag == BYTES { BYTES_IN_WORD } else { 1 };
            let range = first.min(limit)..first.saturating_add(count).min(limit);
            match tag {
                _ if range.is_empty() => {}
                BYTES => cells.push(range.start / BYTES_IN_WORD..range.end.div_ceil(BYTES_IN_WORD)),
                DEPENDS | INTEGERS | CHARACTERS | WORDS => cells.push(range.clone()),
                _ => {}
            }
            match (tag, outline.variables.last_mut()) {
                (SLOT, _) => {
                    outline.cells = merged(std::mem::take(&mut cells), word_size);
                    outlines.push(std::mem::take(&mut outline));
                }
                (DEPENDS, _) => {
                    let bytes = (!range.is_empty()).then(|| range.start * bytes_per_word..range.end * bytes_per_word);
                    outline.depends_on.get_or_insert_default().extend(bytes);
                }
                (ERROR, _) => outline.is_refused = true,
                (VARIABLE, _) => outline.variables.push(Shape::default()),
                (NAME, Some(shape)) => shape.name = text,
                (VALUE, Some(shape)) => shape.pieces.push(Piece::Text(text)),
                (NOTE, Some(shape)) => shape.pieces.push(Piece::Note(text)),
                (INTEGERS, Some(shape)) => shape.pieces.push(Piece::Integers(range)),
                (CHARACTERS, Some(shape)) => shape.pieces.push(Piece::Characters(range)),
                (BYTES, Some(shape)) => shape.pieces.push(Piece::Bytes(range)),
                (WORDS, Some(shape)) => shape.pieces.push(Piece::Words(range)),
                (SLOTS, Some(shape)) => {
                    shape.slots = Some(Slots { handle: first as u32, count: count.min(word_count) as u32 });
                }
                _ => {}
            }
        }
        outlines
    }

    /// Whether it depends on an address.
    pub fn covers(&self, address: Address) -> bool {
        self.cells.get(self.cells.partition_point(|cells| cells.end <= address)).is_some_and(|it| it.start <= address)
    }

    /// About the bytes that it takes.
    pub fn size(&self) -> usize {
        let piece = |piece: &Piece| size_of::<Piece>() + if let Piece::Text(text) = piece { text.len() } else { 0 };
        let shape =
            |shape: &Shape| size_of::<Shape>() + shape.name.len() + shape.pieces.iter().map(piece).sum::<usize>();
        let ranges = self.cells.len() + self.depends_on.as_ref().map_or(0, Vec::len);
        size_of::<Self>() + ranges * size_of::<Range<usize>>() + self.variables.iter().map(shape).sum::<usize>()
    }
}

fn merged(mut words: Vec<Range<usize>>, word_size: usize) -> Arc<[Range<Address>]> {
    words.sort_unstable_by_key(|range| range.start);
    words.dedup_by(|next, last| {
        let touches = next.start <= last.end;
        if touches {
            last.end = last.end.max(next.end);
        }
        touches
    });
    words.into_iter().map(|range| (range.start * word_size) as Address..(range.end * word_size) as Address).collect()
}

impl Shape {
    /// Its value, unless only the processor can show that.
    pub fn text(&self, machine: &dyn Machine) -> Option<String> {
        let cells = Cells::of(machine);
        let mut text = self.slots.is_none().then(String::new)?;
        for piece in &self.pieces {
            match piece {
                Piece::Text(literal) => text.push_str(literal),
                Piece::Integers(words) => {
                    for (index, word) in cells.words(words).enumerate() {
                        write!(text, "{}{}", if index == 0 { "" } else { " " }, cells.kind.integer(word)).ok()?;
                    }
                }
                Piece::Characters(words) => {
                    for word in cells.words(words) {
                        text.push((cells.kind.integer(word) >= 0).then_some(char::from(word as u8))?);
                    }
                }
                Piece::Bytes(characters) => text.push_str(&from_latin1(&cells.packed(characters))),
                Piece::Note(_) | Piece::Words(_) => return None,
            }
        }
        Some(text)
    }

    /// A hash that differs if the value does, wherever in storage that lies.
    pub fn fingerprint(&self, machine: &dyn Machine) -> u128 {
        let cells = Cells::of(machine);
        self.pieces.iter().fold(0, |hash, piece| {
            let next = match piece {
                Piece::Text(text) | Piece::Note(text) => content_hash(text.as_bytes()),
                Piece::Integers(words) | Piece::Words(words) => content_hash(cells.bytes(words)),
                Piece::Bytes(characters) => content_hash(&cells.packed(characters)),
                Piece::Characters(words) => {
                    let shown = |word| if cells.kind.integer(word) < 0 { word } else { word & 0xff };
                    content_hash(
                        cells.words(words).map(|word| shown(word).to_le_bytes()).collect::<Vec<_>>().as_flattened(),
                    )
                }
            };
            mix(hash, next)
        })
    }
}

/// Storage, as BCPL addresses it.
struct Cells<'a> {
    kind: MachineKind,
    storage: &'a Storage,
}

impl<'a> Cells<'a> {
    fn of(machine: &'a dyn Machine) -> Self {
        Self { kind: machine.setup().kind, storage: machine.storage() }
    }

    fn word(&self, number: usize) -> Word {
        self.storage.word(number as Address * self.kind.word_size()).unwrap_or(0)
    }

    fn words(&self, numbers: &Range<usize>) -> impl Iterator<Item = Word> {
        numbers.clone().map(|number| self.word(number))
    }

    fn bytes(&self, numbers: &Range<usize>) -> &'a [u8] {
        let size = Storage::bytes_per_word(self.kind);
        self.storage.bytes().get(numbers.start * size..numbers.end * size).unwrap_or_default()
    }

    fn packed(&self, characters: &Range<usize>) -> Cow<'a, [u8]> {
        if self.kind == MachineKind::S360 {
            return self.storage.bytes().get(characters.clone()).unwrap_or_default().into();
        }
        let bits = self.kind.word_bits() as usize / BYTES_IN_WORD;
        let shift = |place: usize| (BYTES_IN_WORD - 1 - place % BYTES_IN_WORD) * bits;
        characters.clone().map(|place| (self.word(place / BYTES_IN_WORD) >> shift(place)) as u8).collect()
    }
}
