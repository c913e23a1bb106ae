//! What an editor needs to know of a language: what its words mean, where its names are defined, and its cards.

use std::ops::Range;

use crate::{Language, REFERENCES};

/// A language's answers to an editor.
pub(crate) struct Reference {
    /// Its page under `docs/`.
    pub page: &'static str,
    /// A heading and a sentence for a word, if it is one of the language's own where it stands.
    pub describe: fn(Occurrence<'_>) -> Option<(String, String)>,
    /// Whether a name is defined where it stands.
    pub defines: fn(Occurrence<'_>) -> bool,
    pub card: Option<CardLayout>,
}

/// A word, with the rest of its line.
#[derive(Clone, Copy)]
pub(crate) struct Occurrence<'a> {
    pub before: &'a str,
    pub word: &'a str,
    pub after: &'a str,
}

impl<'a> Occurrence<'a> {
    fn new(line: &'a str, bytes: Range<usize>) -> Self {
        Self { before: &line[..bytes.start], word: &line[bytes.clone()], after: &line[bytes.end..] }
    }

    /// The word before it, in capitals.
    pub fn previous(&self) -> String {
        self.before.split_whitespace().next_back().unwrap_or_default().to_ascii_uppercase()
    }
}

/// What an instruction, a verb or a built-in name does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WordHelp {
    /// The word's bytes in its line.
    pub bytes: Range<usize>,
    /// How it is written, or its name in full.
    pub heading: String,
    /// What it does.
    pub sentence: String,
}

/// The fields of a language's punched cards. Columns are counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CardLayout {
    /// Where each field usually starts, with its name.
    pub fields: &'static [(usize, &'static str)],
    /// The last column of a statement.
    pub last_column: usize,
}

/// Finds a word, in either case, in a table whose lines are `WORD WORD… | heading | sentence`. An empty heading stands
/// for the word itself.
pub(crate) fn look_up(table: &str, word: &str) -> Option<(String, String)> {
    table.lines().find_map(|line| {
        let (words, rest) = line.split_once(" |")?;
        let listed = words.split(' ').find(|listed| listed.eq_ignore_ascii_case(word))?;
        let (heading, sentence) = rest.split_once("| ")?;
        let heading = Some(heading.trim()).filter(|heading| !heading.is_empty()).unwrap_or(listed);
        Some((heading.to_owned(), sentence.to_owned()))
    })
}

impl Language {
    fn reference(&self) -> Option<&'static Reference> {
        REFERENCES.iter().find(|(name, _)| *name == self.name).map(|&(_, reference)| reference)
    }

    /// The page of the manual that describes it, as a path under `docs/`.
    pub fn manual_page(&self) -> Option<&'static str> {
        Some(self.reference()?.page)
    }

    /// The layout of its cards, if it was written on cards.
    pub fn card_layout(&self) -> Option<CardLayout> {
        self.reference()?.card
    }

    /// What the instruction, verb or built-in name at a byte of a line does.
    ///
    /// ```
    /// let ttm = retrace_languages::Language::named("ttm").unwrap();
    /// assert_eq!(ttm.word_help("#<MU;6;7>", 2).unwrap().heading, "MU;a;b");
    /// ```
    pub fn word_help(&self, line: &str, byte: usize) -> Option<WordHelp> {
        let bytes = self.words(line).find(|bytes| bytes.contains(&byte))?;
        let (heading, sentence) = (self.reference()?.describe)(Occurrence::new(line, bytes.clone()))?;
        Some(WordHelp { bytes, heading, sentence })
    }

    /// The bytes of a line at which it defines a name, if it does.
    pub fn definition_in(&self, line: &str, name: &str) -> Option<Range<usize>> {
        let defines = self.reference()?.defines;
        let mut uses = self.words(line).filter(|bytes| line[bytes.clone()].eq_ignore_ascii_case(name));
        uses.find(|bytes| defines(Occurrence::new(line, bytes.clone())))
    }

    /// The bytes of each word of a line, up to its comment.
    fn words<'a>(&'a self, line: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
        let syntax = &self.syntax;
        let comment = syntax.line_comments.iter().filter_map(|mark| line.find(mark)).min();
        let is_comment = syntax.comment_lines.iter().any(|mark| line.starts_with(mark));
        let code = &line[..if is_comment { 0 } else { comment.unwrap_or(line.len()) }];
        let words = code.split(|it: char| !it.is_alphanumeric() && !syntax.name_characters.contains(&it));
        words.filter(|word| !word.is_empty()).map(|word| {
            let start = word.as_ptr().addr() - line.as_ptr().addr();
            start..start + word.len()
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::{LANGUAGES, Language};

    fn help(language: &str, line: &str, word: &str) -> Option<String> {
        let help = Language::named(language).unwrap().word_help(line, line.rfind(word).unwrap())?;
        Some(format!("{}: {}", help.heading, help.sentence))
    }

    #[test]
    fn every_keyword_has_a_sentence() {
        for language in LANGUAGES.iter().filter(|language| language.manual_page().is_some()) {
            for keyword in language.syntax.keywords {
                let lines = [(*keyword).to_owned(), format!("#<{keyword}"), format!("*T A {keyword}")];
                let found = lines.iter().find_map(|line| help(language.name, line, keyword));
                assert!(found.is_some_and(|help| help.ends_with('.')), "{} {keyword}", language.name);
            }
        }
    }

    #[test]
    fn a_word_is_described_only_where_it_is_the_languages_own() {
        for (language, line, word, expected) in [
            ("bal", "NEXT     AP    A,B", "AP", Some("Add decimal")),
            ("bal", "         BNZ   B", "BNZ", Some("mask 7")),
            ("bal", "         XREAD CARD,80", "XREAD", Some("next card")),
            ("bal", "         L     1,A", "A", None),
            ("bal", "*        L     1,A", "L", None),
            ("map", "       cla*    X", "cla", Some("into the AC")),
            ("map", "       BCI     1,A", "BCI", Some("characters")),
            ("macro10", "GO: MOVEI 1,2", "MOVEI", Some("Move immediate")),
            ("macro10", "OUTSTR [ASCIZ /A/]", "ASCIZ", Some("null")),
            ("macro10", "\tOUTCHR 1", "OUTCHR", Some("Types")),
            ("temac", "*T A SEGLS B C AS D$", "SEGLS", Some("from a list to a sentence")),
            ("temac", "       TRA     A", "TRA", Some("Goes to")),
            ("porc", "L.A OHELLO", "HELLO", Some("Prints")),
            ("porc", "OSAY OTHER", "OTHER", None),
            ("tbltrn", "F='/1INC N/", "INC", Some("Adds")),
            ("ttm", "#<PS;AD>", "AD", None),
            ("bcpl", "  writef(\"%N\", 1)", "writef", Some("format")),
        ] {
            let found = help(language, line, word);
            assert_eq!(found.is_some(), expected.is_some(), "{line}: {found:?}");
            assert!(found.iter().zip(expected).all(|(found, expected)| found.contains(expected)), "{line}: {found:?}");
        }
    }

    #[test]
    fn a_definition_is_told_from_a_use() {
        for (language, name, defining, using) in [
            ("ttm", "RATE", "#<DS;RATE;8>", "#<PS;#<RATE>>"),
            ("temac", "CT", "*T CELLS DEFL P 0/I CT$", "*T A SEGLS B C AS D/CT TAB$"),
            ("temac", "SHOW", "*T1 SHOW DISPI 3$", "*T A EXIT TO SHOW ON BOX 1$"),
            ("porc", "L.MENU", "L.MENU O", "GO L.MENU"),
            ("tbltrn", "N", "N=1,COUNT=0", "1INC N"),
            ("isis", "Y", "VAR X, Y: REAL", "PRINT Y:12"),
            ("bcpl", "square", "AND square(n) = n * n", "  IF square(2) = 4 DO stop(0)"),
            ("bcpl", "n", "LET square(n) = 1", "LET a = f(n)"),
            ("bcpl", "size", "{ size = 3", "  IF size = 3 RETURN"),
            ("bal", "TOTAL", "TOTAL    DS    F", "         L     1,TOTAL"),
            ("macro10", "NEXT", " NEXT: JRST .", "NEXT"),
        ] {
            let language = Language::named(language).unwrap();
            assert_eq!(language.definition_in(defining, name).map(|bytes| &defining[bytes]), Some(name));
            assert_eq!(language.definition_in(using, name), None, "{using}");
        }
    }
}
