//! The numbers of an expression. Every value is text, so these read text and give text.

use std::cmp::Ordering;

use crate::Result;
use crate::error::refused;

/// The digits of a result that cannot be exact.
const SIGNIFICANT_DIGITS: usize = 15;

/// Rust would also read `inf` and `nan`, which are names here.
pub(super) fn real(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|_| text.contains(|character: char| character.is_ascii_digit()))
}

/// A decimal integer, or the `X'1F'` in which the 360's bits are shown.
pub(crate) fn integer(text: &str) -> Option<i128> {
    let text = text.trim();
    text.parse().ok().or_else(|| i128::from_str_radix(text.strip_prefix("X'")?.strip_suffix('\'')?, 16).ok())
}

/// Numbers compare as numbers, and anything else as text.
pub(super) fn compare(left: &str, right: &str) -> Ordering {
    let integers = integer(left).zip(integer(right)).map(|(left, right)| left.cmp(&right));
    integers.or_else(|| real(left)?.partial_cmp(&real(right)?)).unwrap_or_else(|| left.cmp(right))
}

/// A number's digits as an integer, and how many of them follow its point.
fn fixed(text: &str) -> Option<(i128, u32)> {
    match text.trim().split_once('.') {
        Some((whole, fraction)) => Some((format!("{whole}{fraction}").parse().ok()?, fraction.len() as u32)),
        None => Some((integer(text)?, 0)),
    }
}

/// Exact, with as many decimals as a clerk would write. The quotient of two integers is an integer.
fn exactly(left: (i128, u32), operator: &str, right: (i128, u32)) -> Option<String> {
    let places = left.1.max(right.1);
    let aligned = |(digits, own): (i128, u32)| digits.checked_mul(10i128.checked_pow(places - own)?);
    let (digits, places) = match operator {
        "+" => (aligned(left)?.checked_add(aligned(right)?)?, places),
        "-" => (aligned(left)?.checked_sub(aligned(right)?)?, places),
        "*" => (left.0.checked_mul(right.0)?, left.1 + right.1),
        "/" => (left.0.checked_div(right.0).filter(|_| places == 0)?, 0),
        _ => (aligned(left)?.checked_rem(aligned(right)?)?, places),
    };
    let mut text = format!("{:01$}", digits.unsigned_abs(), places as usize + 1);
    if places > 0 {
        text.insert(text.len() - places as usize, '.');
    }
    Some(if digits < 0 { format!("-{text}") } else { text })
}

fn nearly(left: f64, operator: &str, right: f64) -> Option<String> {
    let result = match operator {
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        "/" => left / right,
        _ => left % right,
    };
    let rounded = format!("{result:.*e}", SIGNIFICANT_DIGITS - 1).parse::<f64>().ok()?;
    rounded.is_finite().then(|| format!("{rounded:?}"))
}

/// The result of `+`, `-`, `*`, `/` or `%`.
pub(super) fn arithmetic(left: &str, operator: &str, right: &str) -> Result<String> {
    let approximate = |text: &str| {
        let number = real(text).or_else(|| integer(text).map(|number| number as f64));
        number.ok_or_else(|| refused(format!("`{text}` is not a number")))
    };
    let reals = (approximate(left)?, approximate(right)?);
    let exact = fixed(left).zip(fixed(right)).and_then(|(left, right)| exactly(left, operator, right));
    let is_whole = |text: &str| !text.contains(['.', 'e', 'E']) || integer(text).is_some();
    let result = exact.or_else(|| nearly(reals.0, operator, reals.1).filter(|_| !is_whole(left) || !is_whole(right)));
    result.ok_or_else(|| refused(format!("{left} {operator} {right} has no value")))
}

/// The value of an assembler's constant or literal: `X'1F'`, `C'AB'`, `=F'5'`, `=O17`, `=HAB` or `^D10`.
pub(super) fn assembler_constant(text: &str) -> Option<String> {
    let number = |digits: &str, radix| i128::from_str_radix(digits, radix).ok().map(|number| number.to_string());
    let (is_literal, text) = text.strip_prefix('=').map_or((false, text), |rest| (true, rest));
    let (is_radix, text) = text.strip_prefix('^').map_or((false, text), |rest| (true, rest));
    let (letter, rest) = text.split_at_checked(1)?;
    let quoted = rest.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    match (letter.to_ascii_uppercase().as_str(), quoted) {
        ("C", Some(text)) => Some(text.replace("''", "'")),
        ("X", Some(digits)) => number(digits, 16),
        ("B", Some(digits)) => number(digits, 2),
        ("F" | "H", Some(digits)) => number(digits, 10),
        ("P" | "Z", Some(digits)) => number(&digits.replacen('.', "", 1), 10),
        ("E" | "D", Some(digits)) => real(digits).map(|_| digits.to_owned()),
        ("O", None) if is_literal || is_radix => number(rest, 8),
        ("D", None) if is_radix => number(rest, 10),
        ("B", None) if is_radix => number(rest, 2),
        ("H", None) if is_literal => Some(format!("{rest:6}")),
        _ => real(text).filter(|_| is_literal).map(|_| text.to_owned()),
    }
}
