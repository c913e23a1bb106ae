//! Which of a point's hits it stops for.

use std::str::FromStr;

use crate::Error;
use crate::error::refused;

/// A test of a hit's number, written `5` or `== 5`, `> 5`, `>= 5`, `< 5`, `<= 5` or `% 5`.
///
/// Hits are numbered from 1 at the start of the run, so a hit has one number in both directions and however often it is
/// visited. Only hits at which the point's condition holds are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HitCondition {
    operator: &'static str,
    number: u64,
}

impl HitCondition {
    /// Whether it holds for the hit with this number.
    pub fn holds(self, hit: u64) -> bool {
        match self.operator {
            ">=" => hit >= self.number,
            "<=" => hit <= self.number,
            ">" => hit > self.number,
            "<" => hit < self.number,
            "%" => hit.is_multiple_of(self.number),
            _ => hit == self.number,
        }
    }
}

impl FromStr for HitCondition {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        let operator = ["==", ">=", "<=", "=", ">", "<", "%"].into_iter().find(|it| text.starts_with(it)).unwrap_or("");
        let wrong = |_| refused(format!("`{text}` is not a hit count: write 5, > 5, >= 5, < 5, <= 5 or % 5"));
        let condition = Self { operator, number: text[operator.len()..].trim().parse().map_err(wrong)? };
        let mut likeliest = [1, condition.number, condition.number.saturating_add(1)].into_iter();
        match likeliest.any(|hit| hit > 0 && condition.holds(hit)) {
            true => Ok(condition),
            false => Err(refused(format!("the hit count `{text}` never holds: the first hit is number 1"))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_form_picks_its_hits() {
        let hits = |text: &str| (1..=6).filter(|&hit| text.parse::<HitCondition>().unwrap().holds(hit)).collect();
        let picked: [Vec<u64>; 7] = ["3", " == 3", ">4", ">= 5", "<2", "<=2", "%3"].map(hits);
        assert_eq!(picked, [&[3][..], &[3], &[5, 6], &[5, 6], &[1], &[1, 2], &[3, 6]]);
    }

    #[test]
    fn one_that_is_no_count_or_never_holds_is_refused() {
        for text in ["", "often", "-1", "0", "%0", "<1", "> = 2"] {
            assert!(text.parse::<HitCondition>().is_err(), "{text}");
        }
    }
}
