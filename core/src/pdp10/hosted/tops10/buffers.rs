//! Rings of buffers in the program's storage.
//!
//! A header of three words holds the current buffer's address, a byte pointer and a count. That address is of the
//! buffer's link to the next in its ring; a word count follows, and then the data.

use super::{User, load, store};
use crate::monitor::Refusal;
use crate::pdp10::saved::job_data::JBFF;
use crate::pdp10::word::{HALF, SIGN, join, left, right};
use crate::{Address, Word};

/// How far a buffer's data lies after its link.
pub(super) const DATA: Address = 2;
const DEFAULT_BUFFERS: u32 = 2;

/// Makes a ring of buffers for so many `words` at the first free address. The header shows that it has not been used.
pub(super) fn make_ring(user: User<'_, '_>, header: Address, buffers: u32, words: u32) -> Result<(), Refusal> {
    let (buffers, stride) = (if buffers == 0 { DEFAULT_BUFFERS } else { buffers }, words + DATA + 1);
    let first = right(load(user, JBFF)?) + 1;
    if first + buffers * stride > HALF {
        return Err(Refusal::Fault(format!("storage has no room for {buffers} buffers")));
    }
    for buffer in 0..buffers {
        store(user, first + buffer * stride, join(words + 1, first + (buffer + 1) % buffers * stride))?;
    }
    store(user, JBFF, join(0, first - 1 + buffers * stride))?;
    store(user, header, SIGN | Word::from(first))
}

pub(super) fn check_header(header: Address) -> Result<(), Refusal> {
    let fault = || Refusal::Fault("the channel was opened with no buffer header for this direction".to_owned());
    if header == 0 { Err(fault()) } else { Ok(()) }
}

/// Moves a header to the next buffer, and returns that with the number of data words that it holds.
pub(super) fn advance(user: User<'_, '_>, header: Address) -> Result<(Address, u32), Refusal> {
    let current = load(user, header)?;
    let buffer = if current & SIGN == 0 { right(load(user, right(current))?) } else { right(current) };
    store(user, header, buffer.into())?;
    Ok((buffer, (left(load(user, buffer)?) & HALF >> 1).saturating_sub(1)))
}

/// The buffer that the program is filling or emptying, unless the ring is yet to be used.
pub(super) fn current(user: User<'_, '_>, header: Address) -> Result<Option<Address>, Refusal> {
    let word = if header == 0 { 0 } else { load(user, header)? };
    Ok(Some(right(word)).filter(|&buffer| buffer != 0 && word & SIGN == 0))
}

/// Sets or clears the bit that says that a buffer holds data.
pub(super) fn mark(user: User<'_, '_>, buffer: Address, is_full: bool) -> Result<(), Refusal> {
    let link = load(user, buffer)?;
    store(user, buffer, if is_full { link | SIGN } else { link & !SIGN })
}

/// Points a header before a buffer's first byte, and returns how many bytes a word holds. The program may have put
/// a byte size of its own in the pointer.
pub(super) fn point(user: User<'_, '_>, header: Address, buffer: Address, usual_size: u32) -> Result<u32, Refusal> {
    let chosen = left(load(user, header + 1)?) >> 6 & 0o77;
    let size = if (1..=36).contains(&chosen) { chosen } else { usual_size };
    store(user, header + 1, join((36 % size) << 12 | size << 6, buffer + DATA - 1))?;
    Ok(36 / size)
}

/// Leaves a ring as if it had not been used.
pub(super) fn rewind(user: User<'_, '_>, header: Address) -> Result<(), Refusal> {
    let Some(buffer) = current(user, header)? else { return Ok(()) };
    mark(user, buffer, false)?;
    store(user, header, SIGN | Word::from(buffer))?;
    store(user, header + 2, 0)
}
