//! A tape of text files for SETUP, the utility that copies files to the disks of CTSS.
//!
//! The tape is made as text, with a card to a line. Each file is a card with its names and its owner's, its own cards, and a
//! tape mark. A second tape mark ends the tape.

use std::path::Path;

use retrace_core::codes::bcd;
use retrace_toolchain::text;

use crate::host::Console;

const NAME_LENGTH: usize = 6;
const CARD_COLUMNS: usize = 84;
const TAB_STOP: usize = 8;
const TAPE_MARK: &str = "~";
/// The fields that say that a file is text, in cards of 14 words. The count is in binary, which reads as these characters.
const TEXT_IN_CARDS: &str = "     T00000>";

/// A MAD card has a label in its first 10 columns, `R` or a continuation digit in the next, and then the statement.
const LABEL_COLUMNS: usize = 10;
const STATEMENT_COLUMNS: usize = 61;
/// Where a listing has that one column, and where it has the card's sequence number.
const LISTED_CONTROL: usize = 11;
const LISTED_SEQUENCE: usize = 80;

pub(super) struct SetupTape {
    /// The problem number and the user's name, as the first card has them.
    owner: String,
    is_listing: bool,
    text: String,
}

fn is_name(name: &str) -> bool {
    let is_allowed = |byte: u8| byte != b' ' && bcd::encode(byte).is_some();
    (1..=NAME_LENGTH).contains(&name.len()) && name.is_ascii() && name.bytes().all(is_allowed)
}

impl SetupTape {
    pub fn new(owner: &str, is_listing: bool) -> Result<Self, String> {
        match owner.split_once(' ') {
            Some((problem, user)) if is_name(problem) && is_name(user) => {
                Ok(Self { owner: format!("{problem:>6}{user}"), is_listing, text: String::new() })
            }
            _ => Err(format!("{owner:?} is not an owner: give a problem number and a name, such as \"M1416 GUEST\"")),
        }
    }

    /// The image that holds a file, or the files of a folder in the order of their names.
    pub fn of(mut self, path: &Path, unit: &str, console: &mut Console) -> Result<Vec<u8>, String> {
        let files = console.inputs.files.clone();
        let mut paths = vec![path.to_owned()];
        if files.is_folder(path) {
            let names = files.list(path).map_err(|error| error.to_string())?;
            paths = names.iter().filter(|name| !name.starts_with('.')).map(|name| path.join(name)).collect();
            paths.retain(|path| files.is_file(path));
            paths.sort();
        }
        for path in &paths {
            let bytes = console.inputs.read_medium(unit, path).map_err(|error| error.to_string())?;
            let content = text::decode(&bytes).map_err(|_| format!("{} is not text", path.display()))?;
            if let Some(warning) = self.add(path, &content)? {
                console.warn(&warning);
            }
        }
        if paths.is_empty() {
            return Err("the folder has no files".to_owned());
        }
        Ok((self.text + TAPE_MARK + "\n").into_bytes())
    }

    /// Adds a file. Returns a warning if it has characters that cards lack.
    fn add(&mut self, path: &Path, content: &str) -> Result<Option<String>, String> {
        let (shown, name) = (path.display(), path.file_name().unwrap_or_default().to_string_lossy().to_uppercase());
        let Some((first, second)) = name.rsplit_once('.').filter(|(first, second)| is_name(first) && is_name(second))
        else {
            return Err(format!("{shown} needs two names of one to six characters for CTSS, such as hello.mad"));
        };
        self.text += &format!("{first:>6}{second:>6}{TEXT_IN_CARDS}{}\n", self.owner);
        let mut warning = None;
        for (number, line) in (1..).zip(content.lines()) {
            let mut card = String::new();
            for character in line.trim_end().chars() {
                match u8::try_from(character).ok().filter(u8::is_ascii).and_then(bcd::encode) {
                    _ if character == '\t' => card += &" ".repeat(TAB_STOP - card.len() % TAB_STOP),
                    Some(_) => card.push(character),
                    None => {
                        card.push(' ');
                        warning.get_or_insert(format!("{shown}:{number}: BCD has no {character:?}, so it is a blank"));
                    }
                }
            }
            if self.is_listing && second == "MAD" {
                card = card_of_listed_statement(&card);
            } else if self.is_listing {
                card.truncate(LISTED_SEQUENCE);
            }
            if card.len() > CARD_COLUMNS {
                return Err(format!("{shown}:{number}: the line passes the {CARD_COLUMNS} columns of a card image"));
            } else if card == TAPE_MARK {
                return Err(format!("{shown}:{number}: a line of only {TAPE_MARK} would end the file"));
            }
            self.text += &(card + "\n");
        }
        self.text += &format!("{TAPE_MARK}\n");
        Ok(warning)
    }
}

/// A listing has a blank after the label, and may indent a statement together with its `R` or its continuation digit.
fn card_of_listed_statement(line: &str) -> String {
    let line = format!("{line:LISTED_SEQUENCE$}");
    let (label, sequence) = (&line[..LABEL_COLUMNS], &line[LISTED_SEQUENCE..]);
    let mut control = char::from(line.as_bytes()[LISTED_CONTROL]);
    let mut statement = line[LISTED_CONTROL + 1..LISTED_SEQUENCE].trim_end().to_owned();
    if control == ' '
        && let [mark @ b'0'..=b'9', ..] | [mark @ b'R'] | [mark @ b'R', b' ' | b'*', ..] =
            *statement.trim_start().as_bytes()
    {
        control = mark.into();
        statement = statement.replacen(control, " ", 1);
    }
    // Indentation gives way to what would pass column 72.
    let indentation = statement.len() - statement.trim_start().len();
    let statement = &statement[statement.len().saturating_sub(STATEMENT_COLUMNS).min(indentation)..];
    format!("{label}{control}{statement:STATEMENT_COLUMNS$}{sequence}").trim_end().to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tape(name: &str, content: &str, is_listing: bool) -> Result<String, String> {
        let mut tape = SetupTape::new("M1416 GUEST", is_listing)?;
        tape.add(Path::new(name), content).map(|_| tape.text)
    }

    #[test]
    fn a_file_follows_a_card_with_its_names_and_owner() {
        let text = tape("in/hi.mad", "A\tB\r\n\nC", false).unwrap();
        assert_eq!(text, "    HI   MAD     T00000> M1416GUEST\nA       B\n\nC\n~\n");
    }

    #[test]
    fn a_listings_statements_go_back_to_their_columns() {
        let long = format!("{:20}{}", "", "X".repeat(55));
        let text =
            tape("a.mad", &format!("START       A = 1\n                R NOTE\n              1 + 2\n{long}"), true);
        let cards = format!("START      A = 1\n          R      NOTE\n          1    + 2\n{}\n~\n", &long[3..]);
        assert_eq!(text.unwrap().split_once('\n').unwrap().1, cards);
    }

    #[test]
    fn what_ctss_cannot_hold_is_refused_with_its_place() {
        assert!(tape("toolong.mad", "", false).unwrap_err().starts_with("toolong.mad needs two names"));
        assert!(
            tape("a.b", &format!("\n{}", "X".repeat(85)), false).unwrap_err().starts_with("a.b:2: the line passes")
        );
        assert!(tape("a.b", "~", false).unwrap_err().starts_with("a.b:1:"));
        assert!(SetupTape::new("GUEST", false).is_err());
    }
}
