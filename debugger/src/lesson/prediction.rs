//! Comparing a prediction with the run's answer, by value. The exported page's `answers.js` has the same rules.

use super::Prediction;
use crate::{Result, Session};

impl Session {
    /// The radix of the bare numbers in a stop's answer: the machine's for storage and padded words, otherwise 10.
    #[doc(hidden)]
    pub fn answer_radix(&mut self, index: usize, answer: &str) -> Result<u32> {
        let machine = if self.moment.kind().radix() == 8 { 8 } else { 16 };
        let Some(Prediction::Value(item)) = &self.guide()?.stop(index)?.predict else { return Ok(10) };
        let command = item.split(' ').next().unwrap_or_default();
        Ok(match command.split_once('/').and_then(|(_, format)| format.chars().find(|it| "xodu".contains(*it))) {
            Some('x') => 16,
            Some('o') => 8,
            None if command.starts_with("examine") || (answer.len() > 1 && answer.starts_with('0')) => machine,
            _ => 10,
        })
    }
}

/// Whether they agree word by word. A bare number in the prediction is read in the radix of the answer's number.
pub(super) fn is_right(prediction: &str, answer: &str, radix: u32) -> bool {
    let (given, wanted) = (words(prediction), words(answer));
    let agree = |(given, wanted): (&String, &String)| {
        let value = number(wanted, radix).or_else(|| number(wanted, 10));
        given == wanted || value.is_some_and(|value| number(given, value.1).is_some_and(|it| it.0 == value.0))
    };
    given.len() == wanted.len() && given.iter().zip(&wanted).all(agree)
}

/// The words in lower case, with straight quotes, and with none round the whole.
fn words(text: &str) -> Vec<String> {
    let text = text.trim().to_lowercase().replace(['“', '”', '„'], "\"").replace(['‘', '’'], "'").replace('−', "-");
    let bare = ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote));
    bare.unwrap_or(&text).split_whitespace().map(|word| without_trailing_zeros(word).to_owned()).collect()
}

/// `1.50` is `1.5`, and `16.0` is `16`.
fn without_trailing_zeros(word: &str) -> &str {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
    match word.split_once('.') {
        Some((whole, fraction)) if is_digits(whole.trim_start_matches(['-', '+'])) && is_digits(fraction) => {
            word.trim_end_matches('0').trim_end_matches('.')
        }
        _ => word,
    }
}

/// A word's value, and the radix in which it is written.
fn number(word: &str, usual: u32) -> Option<(i128, u32)> {
    let (sign, word) = word.strip_prefix('-').map_or((1, word.strip_prefix('+').unwrap_or(word)), |rest| (-1, rest));
    let forms = [("0x", "", 16), ("x'", "'", 16), ("#x", "", 16), ("0o", "", 8), ("#", "", 8), ("", "", usual)];
    let (digits, radix) = forms
        .into_iter()
        .find_map(|(start, end, radix)| Some((word.strip_prefix(start)?.strip_suffix(end)?, radix)))?;
    let value = i128::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with(['+', '-']))?;
    Some((sign * value, radix))
}

#[cfg(test)]
mod tests {
    use super::is_right;

    #[test]
    fn predictions_are_compared_by_value() {
        for (given, answer, radix) in [
            ("0x10", "16", 10),
            ("0804", "X'0804'", 10),
            ("X’804’", "00000804", 16),
            ("“a  b”", "A B", 10),
            ("1.5 100.0", "1.50 100", 10),
            ("17 0x8", "000017 000010", 8),
        ] {
            assert!(is_right(given, answer, radix), "{given} for {answer}");
        }
        for (given, answer) in [("0x16", "16"), ("0o16", "16"), ("-16", "16"), ("", "0"), ("1", "10.0"), ("1", "1 2")] {
            assert!(!is_right(given, answer, 10), "{given} for {answer}");
        }
    }
}
