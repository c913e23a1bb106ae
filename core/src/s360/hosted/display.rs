//! z390's CTD, which turns a number into text.

use super::Host;
use crate::codes::ebcdic;
use crate::s360::ADDRESS_MASK;
use crate::s360::execute::{Break, Execution};
use crate::s360::float::{Float, Precision};

const WIDTH: usize = 45;
/// A number whose first digit is further than this to the right of the point is given an exponent.
const LEADING_PLACES: i32 = 6;

impl Host {
    /// Register 0 has the type, 1 the address of the text, and 15 that of the number, or else its register.
    pub(super) fn convert_to_display(&mut self, execution: &mut Execution<'_>) -> Result<(), Break> {
        let [kind, to, from] = [0, 1, 15].map(|register| execution.register(register) & ADDRESS_MASK);
        let (precision, length, digits) = match kind {
            2 => (Precision::Short, 4, 7),
            4 => (Precision::Long, 8, 15),
            6 => (Precision::Extended, 16, 32),
            _ => return self.fail(format!("CTD asks for type {kind}; only CTD_EH, CTD_DH and CTD_LH are converted")),
        };
        let number = if from < 16 {
            execution.get_floating(execution.floating_register(from as usize, precision)?)
        } else {
            let mut halves = [[0; 8]; 2];
            execution.fetch_field(from, &mut halves.as_flattened_mut()[..length])?;
            Float::from_bits(halves.map(u64::from_be_bytes))
        };
        let text = format!("{:WIDTH$}", display(number, digits));
        execution.store_field(to, &Vec::from_iter(text.bytes().map(ebcdic::encode)))?;
        execution.set_register(15, 0);
        Ok(())
    }
}

/// A number rounded to so many digits, without the zeros at their end.
fn display(number: Float, significant: usize) -> String {
    if number.fraction == 0 {
        return "0".to_owned();
    }
    let number = number.normalized();
    // The exact digits, with the last first. To divide by 16 is to multiply by 0.0625.
    let mut digits = Vec::from_iter(number.fraction.to_string().bytes().rev().map(|digit| u32::from(digit - b'0')));
    for _ in 0..number.scale().abs() {
        multiply_and_add(&mut digits, if number.scale() < 0 { 625 } else { 16 }, 0);
    }
    let dropped = digits.len().saturating_sub(significant);
    let rounding = digits.drain(..dropped).next_back().is_some_and(|digit| digit >= 5);
    multiply_and_add(&mut digits, 1, rounding.into());
    let exponent = (digits.len() + dropped) as i32 - 1 + 4 * number.scale().min(0);
    let digits = String::from_iter(digits.iter().rev().map(u32::to_string));

    let is_plain = (-LEADING_PLACES..significant as i32).contains(&exponent);
    let digits = if is_plain { "0".repeat((-exponent).max(0) as usize) + &digits } else { digits };
    let (whole, fraction) = digits.split_at(if is_plain { exponent.max(0) as usize + 1 } else { 1 });
    let fraction = format!(".{fraction}");
    let (sign, fraction) =
        (if number.negative { "-" } else { "" }, fraction.trim_end_matches('0').trim_end_matches('.'));
    if is_plain { format!("{sign}{whole}{fraction}") } else { format!("{sign}{whole}{fraction}E{exponent}") }
}

fn multiply_and_add(digits: &mut Vec<u32>, factor: u32, mut carry: u32) {
    for digit in digits.iter_mut() {
        let product = *digit * factor + carry;
        (*digit, carry) = (product % 10, product / 10);
    }
    while carry > 0 {
        digits.push(carry % 10);
        carry /= 10;
    }
}
