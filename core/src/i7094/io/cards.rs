//! The 711 card reader and the 721 punch. They see 72 columns, a row at a time: 9 left, 9 right, 8 left, and so on
//! up to row 12.

use super::tape::{Drive, TEXT_CODE, frame};
use super::units::{MAX_RETRIES, ReadResult, Unit};
use crate::codes::{bcd, ebcdic};
use crate::media::{Block, COLUMNS, Card, Deck, TEXT, Tape};
use crate::{Blob, Correction, Ending, Output, Reply, Revision, STANDARD_ERROR, State, StateError, StateReader, Word};

pub(super) const CARD_WORDS: usize = 24;
pub(super) const USED_COLUMNS: usize = 72;
const WORD_BITS: usize = 36;

/// The words of a card.
fn rows(columns: &[u16; COLUMNS]) -> Vec<Word> {
    let word = |number: usize| {
        let half = &columns[number % 2 * WORD_BITS..][..WORD_BITS];
        half.iter().fold(0, |word, holes| word << 1 | Word::from(holes >> (number / 2) & 1))
    };
    (0..CARD_WORDS).map(word).collect()
}

/// The holes that some words make in each column.
pub(super) fn columns(words: &[Word]) -> [u16; COLUMNS] {
    let mut columns = [0; COLUMNS];
    for (number, word) in words.iter().enumerate().take(CARD_WORDS) {
        for (place, holes) in columns[number % 2 * WORD_BITS..][..WORD_BITS].iter_mut().enumerate() {
            *holes |= ((word >> (WORD_BITS - 1 - place)) as u16 & 1) << (number / 2);
        }
    }
    columns
}

/// The characters of the columns, with `#` for holes that are no character, and no blanks at the end.
pub(super) fn interpret(columns: &[u16]) -> Vec<u8> {
    let text: Vec<u8> = columns.iter().map(|&holes| bcd::from_punches(holes).map_or(b'#', bcd::decode)).collect();
    text.trim_ascii_end().to_vec()
}

/// Until a deck is mounted, the reader takes its cards from standard input.
#[derive(Clone, Debug, Default)]
pub(super) struct Reader {
    deck: Deck,
    /// Whether there are no cards to come but those in the deck.
    is_final: bool,
    empty_reads: u8,
}

impl Reader {
    pub fn new(deck: Deck) -> Self {
        Self { deck, is_final: true, empty_reads: 0 }
    }

    pub fn deck(&self) -> Option<&Deck> {
        self.is_final.then_some(&self.deck)
    }

    pub fn wants_line(&self) -> bool {
        !self.is_final && self.deck.is_empty()
    }

    pub fn supply(&mut self, reply: Reply, revision: Revision) {
        match reply {
            _ if !self.wants_line() => {}
            Reply::Data(line) if revision.has(Correction::SimhDecks) => {
                // A line that a deck would refuse, as for its length, is punched as far as the card goes.
                let columns = crate::media::columns(line.trim_ascii_end()).chain(std::iter::repeat(b' '));
                let card: Vec<u8> = columns.take(COLUMNS).map(ebcdic::encode).collect();
                self.deck = Deck::load(&line, Some(TEXT), revision)
                    .or_else(|_| Deck::load(&Blob::new(card), Some("ebcdic"), revision))
                    .unwrap_or_default();
            }
            Reply::Data(line) => {
                // The reader sees no more than this, and so the card cannot be too long.
                let seen = crate::media::columns(&line).take(USED_COLUMNS);
                let card: Vec<u8> = seen.take_while(|&byte| byte != b'\n').chain([b'\n']).collect();
                self.deck = Deck::load(&Blob::new(card), Some(TEXT), revision).unwrap_or_default();
            }
            Reply::End => self.is_final = true,
            Reply::Nothing => {}
        }
    }

    pub fn read(&mut self) -> Result<ReadResult, Ending> {
        let columns = match self.deck.read() {
            Some(Card::Punched(columns)) => columns,
            Some(Card::Text(text)) => text.map(|character| bcd::encode(character).map_or(0, bcd::to_punches)),
            Some(Card::EndOfFile) => return Ok(ReadResult::EndOfFile),
            None if self.empty_reads == MAX_RETRIES => {
                return Err(Ending::Normal("the program waits for cards, and the reader is empty".to_owned()));
            }
            None => {
                self.empty_reads += 1;
                return Ok(ReadResult::EndOfFile);
            }
        };
        Ok(ReadResult::Record { words: rows(&columns), tape_check: false })
    }

    pub fn save(&self, state: &mut State) {
        self.deck.save(state);
        state.put(self.is_final);
        state.put(self.empty_reads);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(Self {
            deck: Deck::restore(reader)?,
            is_final: reader.flag()?,
            empty_reads: reader.at_most(MAX_RETRIES.into())?,
        })
    }
}

/// Cards leave as lines of text, unless a column-binary deck is wanted.
#[derive(Clone, Debug, Default)]
pub(super) struct Punch {
    /// A column-binary deck is the same as a P7B tape with a record for each card.
    pub stacker: Drive,
    has_warned: bool,
}

impl Punch {
    pub fn new(format: Option<&str>) -> Result<Self, String> {
        let stacker = match format.unwrap_or(TEXT) {
            format if format.eq_ignore_ascii_case(TEXT) => Drive::default(),
            format if format.eq_ignore_ascii_case("cbn") => {
                Drive::new(Tape::from_image(&Blob::default(), Some("p7b"), true, TEXT_CODE)?)
            }
            format => return Err(format!("the punch has no format {format}: choose text or cbn")),
        };
        Ok(Self { stacker, has_warned: false })
    }

    pub fn punch(&mut self, words: &[Word], output: &mut Vec<Output>) -> Result<(), Ending> {
        let columns = columns(words);
        if self.stacker.tape.is_some() {
            let halves = columns.iter().flat_map(|holes| [holes >> 6, holes & 0o77]);
            let card = Block::Record(halves.map(|half| frame(half as u8, true)).collect());
            return self
                .stacker
                .write_block(&card)
                .map(drop)
                .map_err(|_| Ending::Failed("the punch's stacker is full".to_owned()));
        }
        let text = [interpret(&columns), vec![b'\n']].concat();
        if text.contains(&b'#') && !std::mem::replace(&mut self.has_warned, true) {
            let warning =
                b"retrace: a punched card is not text; attach the punch with --format punch=cbn to keep its holes\n";
            output.push(Output::Text { unit: STANDARD_ERROR.to_owned(), text: warning.to_vec() });
        }
        output.push(Output::Text { unit: Unit::Punch.to_string(), text });
        Ok(())
    }

    pub fn save(&self, state: &mut State) {
        self.stacker.save(state);
        state.put(self.has_warned);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(Self { stacker: Drive::restore(reader)?, has_warned: reader.flag()? })
    }
}
