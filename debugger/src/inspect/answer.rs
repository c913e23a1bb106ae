//! Reading a language processor's answer; see `docs/protocol.md`.

use retrace_core::Address;

use super::evaluation::{EXTENT, TOKEN};
use super::outline::{DEPENDS, SLOT};
use super::variable::Piece;
use crate::error::refused;
use crate::{Mark, Moment, Result, Variable};

const FRAME: i64 = -1;
pub(super) const VARIABLE: i64 = -2;
const END: i64 = -3;
pub(super) const NAME: i64 = -4;
pub(super) const VALUE: i64 = -5;
const POSITION: i64 = -6;
const CELLS: i64 = -7;
pub(super) const NOTE: i64 = -8;
const MARK: i64 = -9;
pub(super) const ERROR: i64 = -10;
const INTERNAL: i64 = -11;
const BYTE_CELLS: i64 = -12;
const BCD_CELLS: i64 = -28;
const PART: i64 = -29;
const TRANSIENT: i64 = -30;

/// Deeper nodes are kept at this depth, so that nothing that walks a tree can overflow the stack.
const DEEPEST: usize = 64;

/// Each tag with its two numbers, where it has them, and its text.
pub(super) fn items(mut words: &[i64]) -> impl Iterator<Item = (i64, [usize; 2], String)> {
    std::iter::from_fn(move || {
        let &tag = words.split_off_first()?;
        let mut numbers = [0; 2];
        if matches!(tag, POSITION | CELLS | BYTE_CELLS | BCD_CELLS | MARK | TOKEN..=EXTENT | SLOT..=DEPENDS) {
            numbers = words.split_off(..2)?.try_into().map(|pair: [i64; 2]| pair.map(|it| it.max(0) as usize)).ok()?;
        }
        let length = words.iter().take_while(|&&word| word >= 0).count();
        Some((tag, numbers, words.split_off(..length)?.iter().map(|&word| char::from(word as u8)).collect()))
    })
}

/// The texts that have a tag in an answer.
pub(super) fn texts(words: &[i64], wanted: i64) -> impl Iterator<Item = String> {
    items(words).filter(move |&(tag, ..)| tag == wanted).map(|(.., text)| text)
}

impl Moment {
    /// The trees in an answer. A frame is given as a variable whose parts are its arguments.
    pub(crate) fn trees(&mut self, words: &[i64]) -> Result<Vec<Variable>> {
        let (size, word_size) = (self.timeline.setup().memory as usize, self.kind().word_size() as usize);
        let mut open = vec![Variable::default()];
        for (tag, [first, second], text) in items(words) {
            let depth = open.len();
            let node = &mut open[depth - 1];
            match tag {
                FRAME | VARIABLE => {
                    if depth == DEEPEST {
                        close(&mut open);
                    }
                    open.push(Variable::default());
                }
                END => close(&mut open),
                NAME => node.name = text,
                VALUE => node.value = text,
                NOTE => node.note = text,
                POSITION => node.position = self.written_at(first, second),
                CELLS | BYTE_CELLS | BCD_CELLS => {
                    let per_word = match tag {
                        CELLS => 1,
                        BYTE_CELLS => 4,
                        _ => 6,
                    };
                    let [start, end] =
                        [first, first.saturating_add(second)].map(|it| it.min(size / word_size * per_word));
                    let [low, high] = [start / per_word, end.div_ceil(per_word)].map(|it| (it * word_size) as Address);
                    node.cells.push(low..high);
                    node.pieces.push(Piece { per_word: per_word as u32, elements: start as u32..end as u32 });
                }
                PART => node.part_patterns.push(text),
                TRANSIENT => node.is_transient = true,
                MARK => node.marks.push(Mark { span: first..second.max(first), label: text }),
                INTERNAL => node.internal = true,
                ERROR => return Err(refused(text)),
                _ => {}
            }
        }
        while open.len() > 1 {
            close(&mut open);
        }
        Ok(open.remove(0).children)
    }
}

fn close(open: &mut Vec<Variable>) {
    if let [.., parent, node] = open.as_mut_slice() {
        parent.children.push(std::mem::take(node));
        open.pop();
    }
}
