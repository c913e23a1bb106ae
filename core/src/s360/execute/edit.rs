//! EDIT and EDIT AND MARK, which turn packed digits into printable text under the control of a pattern.

use super::decimal::is_minus;
use super::{Checked, Execution};
use crate::s360::interrupt::ProgramCheck;
use crate::s360::keys::Access;
use crate::s360::memory::Area;
use crate::s360::{ADDRESS_MASK, Dialect};
use crate::{Address, Observer};

const DIGIT_SELECTOR: u8 = 0x20;
const SIGNIFICANCE_STARTER: u8 = 0x21;
const FIELD_SEPARATOR: u8 = 0x22;

/// The packed digits that are still to be edited.
struct Source {
    address: Address,
    right_half: Option<u8>,
}

impl<O: Observer + ?Sized> Execution<'_, O> {
    /// The next digit, and whether a plus sign follows it.
    #[inline(always)]
    fn next_digit(&mut self, source: &mut Source) -> Checked<(u8, bool)> {
        if let Some(digit) = source.right_half.take() {
            return Ok((digit, false));
        }
        let byte = self.fetch_byte(source.address)?;
        let (left, right) = (byte >> 4, byte & 15);
        *source = Source { address: (source.address + 1) & ADDRESS_MASK, right_half: (right <= 9).then_some(right) };
        if left <= 9 { Ok((left, right > 9 && !is_minus(right))) } else { Err(ProgramCheck::Data) }
    }

    /// Returns the address of the last digit that turned significance on by not being zero. For z390, failing that, it
    /// is the first digit that is shown.
    #[inline]
    pub(super) fn edit(&mut self, pattern: Area, source: Address) -> Checked<Option<Address>> {
        self.check(Access::Store, pattern)?;
        let mut source = Source { address: source, right_half: None };
        let fill = self.fetch_byte(pattern.address)?;
        let marks_any = self.follows(Dialect::Z390);
        let (mut significant, mut nonzero, mut mark) = (false, false, None);
        for address in (0..pattern.length).map(|offset| pattern.at(offset)) {
            let [character] = self.memory.get(address).ok_or(ProgramCheck::Addressing)?;
            let result = match character {
                control @ (DIGIT_SELECTOR | SIGNIFICANCE_STARTER) => {
                    let (digit, plus) = self.next_digit(&mut source)?;
                    if digit != 0 && !significant || significant && marks_any && mark.is_none() {
                        mark = Some(address);
                    }
                    let shown = significant || digit != 0;
                    nonzero |= digit != 0;
                    significant = (shown || control == SIGNIFICANCE_STARTER) && !plus;
                    if shown { self.zone() | digit } else { fill }
                }
                FIELD_SEPARATOR => {
                    (significant, nonzero) = (false, false);
                    fill
                }
                message if significant => message,
                _ => fill,
            };
            self.memory.set(address, [result]).ok_or(ProgramCheck::Addressing)?;
        }
        // Only a plus sign turns significance off, so it is still on after a negative field.
        self.set_condition(if nonzero { 2 - u8::from(significant) } else { 0 });
        Ok(mark)
    }

    #[inline]
    pub(super) fn edit_and_mark(&mut self, pattern: Area, source: Address) -> Checked {
        if let Some(mark) = self.edit(pattern, source)? {
            self.insert(1, ADDRESS_MASK, mark);
        }
        Ok(())
    }
}
