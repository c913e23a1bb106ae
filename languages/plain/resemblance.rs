//! Telling the three assembler languages apart, whose files share endings such as `.asm`, `.mac` and `.job`.

use super::assembler::{BAL, MACRO_10, MAP};
use crate::Language;

/// Frequent operations of each language that the other two lack.
static SIGNS: [(&Language, &str); 3] = [
    (&BAL, "BALR BNE BR CLC CSECT DC DS DSECT LA LM LR LTORG MEND MVC MVI SR ST STM USING WTO XPRNT"),
    (&MAP, "AXT BCI BSS CAL CLA HTR LDQ LXA PZE SLW STO STZ SXA TIX TRA TSX TXI TZE"),
    (&MACRO_10, "AOS ASCIZ BLOCK CAIE CAIN HRRZ JRST JUMPE MOVE MOVEI MOVEM OUTSTR POPJ PUSHJ SETZM SKIPE SOJG TTCALL"),
];

/// Different operations that a text must have, to be taken for a language.
const FEWEST: usize = 2;

impl Language {
    /// The assembler language that a text is plainly in, if there is one.
    #[doc(hidden)]
    pub fn of_text(text: &str) -> Option<&'static Self> {
        let mut seen = [0_u32; 3];
        for line in text.lines().filter(|line| !line.starts_with(['*', ';'])).take(10_000) {
            let is_labelled = !line.starts_with(char::is_whitespace);
            let statement = line.split_once(':').filter(|(label, _)| !label.trim().contains([' ', '\t']));
            let mut words = statement.map_or(line, |(_, rest)| rest).split_whitespace();
            let Some(operation) = words.nth(usize::from(is_labelled && statement.is_none())) else { continue };
            for (seen, (_, signs)) in seen.iter_mut().zip(&SIGNS) {
                *seen |=
                    signs.split(' ').position(|sign| sign.eq_ignore_ascii_case(operation)).map_or(0, |bit| 1 << bit);
            }
        }
        let counts = seen.map(|seen| seen.count_ones() as usize);
        let stands_out = |&count: &usize| count >= FEWEST && 3 * count > 2 * counts.iter().sum::<usize>();
        counts.iter().position(stands_out).map(|place| SIGNS[place].0)
    }

    /// Whether it is one of the assembler languages.
    #[doc(hidden)]
    pub fn is_assembler(&self) -> bool {
        SIGNS.iter().any(|(language, _)| language.name == self.name)
    }
}
