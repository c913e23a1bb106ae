//! Data: decimal, octal and BCD items, literals, and the fields of `VFD`.

use retrace_core::Word;
use retrace_core::codes::bcd::{self, CHARACTERS_PER_WORD};

use super::terms::Terms;
use crate::assembler::cursor::{Cursor, Parsed, fault};
use crate::debug::Format;

const SIGN: Word = 1 << 35;
const WORD_BITS: i64 = 36;
const FRACTION_BITS: i32 = 27;
const EXPONENT_BIAS: i32 = 128;
/// Words of text in one statement, and bits in one field of `VFD`: the limits of the original.
const TEXT_WORDS: i64 = 255;
const FIELD_BITS: i64 = 864;

fn sign(cursor: &mut Cursor) -> Word {
    if cursor.eat(b'-') {
        return SIGN;
    }
    cursor.eat(b'+');
    0
}

fn is_omitted(cursor: &Cursor) -> bool {
    matches!(cursor.peek(), None | Some(b','))
}

/// An item of `OCT`. Its sign and the leftmost of twelve digits share a bit.
pub(super) fn octal(cursor: &mut Cursor, words: &mut Vec<Word>) -> Parsed<Format> {
    let start = cursor.at();
    // `**` marks a word that the program fills in.
    cursor.skip(if cursor.rest().starts_with("**") { 2 } else { 0 });
    let word = if is_omitted(cursor) { 0 } else { sign(cursor) | cursor.number(8)? as Word };
    if word >= 2 * SIGN {
        return fault(start, "a word holds 12 octal digits");
    }
    words.push(word);
    Ok(Format::Bits)
}

/// An item of `OCT` as the assemblers before FAP read it: up to the first character that is not an octal
/// digit, and only the last twelve of those.
pub(super) fn unchecked_octal(cursor: &mut Cursor, words: &mut Vec<Word>) -> Parsed<Format> {
    let sign = sign(cursor);
    let digits = cursor.take_while(|byte| byte != b',').bytes().take_while(|byte| matches!(byte, b'0'..=b'7'));
    words.push(sign | digits.fold(0, |word, digit| word << 3 & (2 * SIGN - 1) | Word::from(digit - b'0')));
    Ok(Format::Bits)
}

/// An item of `DEC`: an integer, a floating-point number (`1.5`, `2E-3`) or a fixed-point one (`1.5B17`). `EE` and
/// `BB` make two words.
pub(super) fn decimal(cursor: &mut Cursor, words: &mut Vec<Word>) -> Parsed<Format> {
    decimal_item(cursor, words, f64::round)
}

/// The same in FAP, which does not round a floating-point number.
pub(super) fn fap_decimal(cursor: &mut Cursor, words: &mut Vec<Word>) -> Parsed<Format> {
    decimal_item(cursor, words, f64::trunc)
}

fn decimal_item(cursor: &mut Cursor, words: &mut Vec<Word>, round: fn(f64) -> f64) -> Parsed<Format> {
    if is_omitted(cursor) {
        words.push(0);
        return Ok(Format::Integer);
    }
    let start = cursor.at();
    let sign = sign(cursor);
    let digits = cursor.take_while(|byte| byte.is_ascii_digit() || byte == b'.');
    let (mut exponent, mut point, mut double) = (None, None, false);
    while let Some(letter) = [b'E', b'B'].into_iter().find(|&letter| cursor.eat(letter)) {
        double |= cursor.eat(letter);
        let negative = self::sign(cursor) != 0;
        let number = if is_omitted(cursor) { 0 } else { cursor.number(10)?.min(9999) as i32 };
        *(if letter == b'E' { &mut exponent } else { &mut point }) = Some(if negative { -number } else { number });
    }
    let too_large = || fault(start, "this number does not fit in a word");
    if let (None, None, Ok(integer)) = (exponent, point, digits.parse::<u128>()) {
        words.push(sign | integer as Word & (SIGN - 1));
        return if integer < SIGN.into() { Ok(Format::Integer) } else { too_large() };
    }
    let Ok(number) = format!("{digits}e{}", exponent.unwrap_or(0)).parse::<f64>() else {
        return fault(start, "expected a decimal number");
    };
    let Some(pair) = point.map_or_else(|| floating(number, double, round), |point| fixed(number, point, double)) else {
        return too_large();
    };
    words.extend(pair[..1 + usize::from(double)].iter().map(|word| sign | word));
    Ok(if point.is_some() { Format::Bits } else { Format::Float })
}

/// The magnitude in floating point. A double's second word has an exponent 27 less than the first's.
fn floating(number: f64, double: bool, round: fn(f64) -> f64) -> Option<[Word; 2]> {
    if number == 0.0 {
        return Some([0, 0]);
    }
    let bits = FRACTION_BITS << i32::from(double);
    let mut exponent = (number.to_bits() >> 52) as i32 - 1022;
    let mut fraction = round(number * 2f64.powi(bits - exponent)) as Word;
    if fraction >> bits == 1 {
        (fraction, exponent) = (fraction / 2, exponent + 1);
    }
    let characteristic = u8::try_from(exponent + EXPONENT_BIAS).ok()?;
    let word = |characteristic: u8, fraction| Word::from(characteristic) << FRACTION_BITS | fraction;
    let low = word(characteristic.saturating_sub(FRACTION_BITS as u8), fraction & ((1 << FRACTION_BITS) - 1));
    Some([word(characteristic, fraction >> (bits - FRACTION_BITS)), low])
}

/// The magnitude with its binary point after bit `point`.
fn fixed(number: f64, point: i32, double: bool) -> Option<[Word; 2]> {
    let bits = 35 << i32::from(double);
    let scaled = (number * 2f64.powi(bits - point)) as u128;
    (scaled >> bits == 0).then_some([(scaled >> (bits - 35)) as Word, scaled as Word & (SIGN - 1)])
}

/// The code of the next character, or of a blank after the last.
fn character(cursor: &mut Cursor) -> Parsed<u8> {
    let start = cursor.at();
    let next = cursor.advance().unwrap_or(' ');
    let code = u8::try_from(next).ok().and_then(bcd::encode);
    code.map_or_else(|| fault(start, format!("{next:?} has no BCD code")), Ok)
}

/// `count` words of text.
pub(super) fn text(cursor: &mut Cursor, count: i64, words: &mut Vec<Word>) -> Parsed<()> {
    if !(0..=TEXT_WORDS).contains(&count) {
        return fault(0, format!("a statement can hold up to {TEXT_WORDS} words of text"));
    }
    for _ in 0..count {
        let six = (0..CHARACTERS_PER_WORD).try_fold(0, |word, _| Ok(word << 6 | Word::from(character(cursor)?)));
        words.push(six?);
    }
    Ok(())
}

/// CTSS's text between two like characters, with `bits` for each character and nulls after the last. In 12 bits, a `*`
/// changes the case of the next character.
pub(super) fn quoted_text(cursor: &mut Cursor, bits: usize, words: &mut Vec<Word>) -> Parsed<()> {
    const NULL: Word = 0o57;
    const OTHER_CASE: Word = 0o100;
    let quote = cursor.advance();
    let mut codes = Vec::new();
    while cursor.rest().chars().next() != quote {
        if cursor.is_done() {
            return fault(
                0,
                "expected a count and a comma, or a text that ends with the character that it starts with",
            );
        }
        let case = if bits > 6 && cursor.eat(b'*') { OTHER_CASE } else { 0 };
        codes.push(case | Word::from(character(cursor)?));
    }
    let in_word = WORD_BITS as usize / bits;
    codes.resize(codes.len().next_multiple_of(in_word), NULL);
    words.extend(codes.chunks(in_word).map(|codes| codes.iter().fold(0, |word, code| word << bits | code)));
    Ok(())
}

/// A literal after its `=`: one word, or two.
pub(super) fn literal(cursor: &mut Cursor, terms: Terms) -> Parsed<Vec<Word>> {
    let mut words = Vec::new();
    if cursor.eat(b'H') {
        text(cursor, 1, &mut words)?;
    } else if cursor.eat(b'O') {
        octal(cursor, &mut words)?;
    } else if terms.is_fap && cursor.eat(b'V') {
        words = variable_fields(cursor, Some(terms))?;
        if words.len() != 1 {
            return fault(0, "the fields of a literal must fit in one word");
        }
    } else {
        (if terms.is_fap { fap_decimal } else { decimal })(cursor, &mut words)?;
    }
    Ok(words)
}

/// The words of a `VFD`, whose fields are `bits/expression`, `Obits/octal` or `Hbits/text`. Without `terms` only
/// their number is right.
pub(super) fn variable_fields(cursor: &mut Cursor, terms: Option<Terms>) -> Parsed<Vec<Word>> {
    let mut bits: Vec<bool> = Vec::new();
    loop {
        let (is_octal, is_text, start) = (cursor.eat(b'O'), cursor.eat(b'H'), cursor.at());
        let width = cursor.number(10)?;
        if width > FIELD_BITS {
            return fault(start, format!("a field can have up to {FIELD_BITS} bits"));
        }
        cursor.expect(b'/')?;
        if is_text {
            let mut codes = Vec::new();
            while !is_omitted(cursor) {
                codes.push(character(cursor)?);
            }
            let code = |place: usize| codes.iter().rev().nth(place).copied().unwrap_or(bcd::BLANK);
            bits.extend((0..width as usize).rev().map(|bit| code(bit / 6) >> (bit % 6) & 1 == 1));
        } else {
            let value = match terms {
                Some(terms) => Terms { boolean: is_octal, ..terms }.subfield(cursor)?,
                None => cursor.take_while(|byte| byte != b',').len() as i64,
            };
            bits.extend((0..width).rev().map(|bit| bit < WORD_BITS && value >> bit & 1 == 1));
        }
        if !cursor.eat(b',') || cursor.is_done() {
            cursor.finish()?;
            let word =
                |bits: &[bool]| bits.iter().zip((0..WORD_BITS).rev()).map(|(&on, at)| Word::from(on) << at).sum();
            return Ok(bits.chunks(WORD_BITS as usize).map(word).collect());
        }
    }
}
