//! What a printer or a terminal makes of its characters: lines on paper, or a screen that a cursor moves over.

use retrace_core::Step;

const SCREEN_ROWS: usize = 24;
/// A longer line is folded, and the cursor goes no further.
const WIDEST: usize = 512;

/// Where a character came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// From this place in what its step printed.
    Printed(usize),
    Typed,
}

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub character: u8,
    /// The first step at which it is seen.
    pub step: Step,
    pub origin: Origin,
}

#[derive(Default)]
pub struct Paper {
    pub lines: Vec<Vec<Option<Cell>>>,
    pub row: usize,
    pub column: usize,
    /// Whether the cursor has been addressed, so that later text may replace earlier.
    pub is_screen: bool,
    /// The line that is at the top of the screen.
    pub top: usize,
    /// Whether a line feed leaves the cursor in its column, as on a terminal, which is sent a return as well.
    feeds_straight: bool,
    saved_cursor: (usize, usize),
    parser: Option<Box<vte::Parser>>,
}

/// Carries out what the parser makes of one character.
struct Performer<'a>(&'a mut Paper, Cell);

impl vte::Perform for Performer<'_> {
    fn print(&mut self, character: char) {
        let Self(paper, cell) = self;
        if character.is_control() {
            return;
        }
        if paper.column >= WIDEST {
            paper.new_line(*cell);
        }
        // On paper a blank leaves what is under it.
        let (column, is_screen) = (paper.column, paper.is_screen);
        let line = paper.line();
        line.resize(line.len().max(column + 1), None);
        if character != ' ' || is_screen || line[column].is_none() {
            line[column] = Some(*cell);
        }
        paper.column += 1;
    }

    fn execute(&mut self, control: u8) {
        let Self(paper, cell) = self;
        match control {
            b'\n' if paper.feeds_straight => paper.feed(*cell),
            b'\n' => paper.new_line(*cell),
            0x0C => (0..1 + usize::from(paper.column > 0)).for_each(|_| paper.new_line(*cell)),
            b'\r' => paper.column = 0,
            0x08 => paper.column = paper.column.saturating_sub(1),
            b'\t' => paper.column = (paper.column + 1).next_multiple_of(8).min(WIDEST),
            _ => {}
        }
    }

    fn csi_dispatch(&mut self, parameters: &vte::Params, intermediates: &[u8], is_cut: bool, command: char) {
        let mut numbers = parameters.iter().map(|parts| parts.first().copied().map_or(0, usize::from));
        if intermediates.is_empty() && !is_cut {
            self.0.apply(command, numbers.next().unwrap_or(0), numbers.next().unwrap_or(0));
        }
    }

    fn esc_dispatch(&mut self, intermediates: &[u8], _: bool, command: u8) {
        match (intermediates, command) {
            ([], b'7') => self.0.apply('s', 0, 0),
            ([], b'8') => self.0.apply('u', 0, 0),
            ([], b'D') => self.0.feed(self.1),
            ([], b'E') => self.0.new_line(self.1),
            ([], b'M') => self.0.apply(if self.0.row == self.0.top { 'L' } else { 'A' }, 1, 0),
            _ => {}
        }
    }
}

impl Paper {
    pub(super) fn new(is_terminal: bool) -> Self {
        Self { feeds_straight: is_terminal, ..Self::default() }
    }

    pub fn put(&mut self, cell: Cell) {
        let mut parser = self.parser.take().unwrap_or_default();
        parser.advance(&mut Performer(self, cell), char::from(cell.character).encode_utf8(&mut [0; 2]).as_bytes());
        self.parser = Some(parser);
    }

    fn line(&mut self) -> &mut Vec<Option<Cell>> {
        self.lines.resize_with(self.lines.len().max(self.row + 1), Vec::new);
        &mut self.lines[self.row]
    }

    fn new_line(&mut self, cell: Cell) {
        self.feed(cell);
        self.column = 0;
    }

    /// An empty line gets a blank, so that it too knows its step.
    fn feed(&mut self, cell: Cell) {
        if self.line().is_empty() {
            self.line().push(Some(Cell { character: b' ', ..cell }));
        }
        self.row += 1;
        self.top = self.top.max((self.row + 1).saturating_sub(SCREEN_ROWS));
    }

    /// Carries out an ANSI control sequence.
    fn apply(&mut self, command: char, first: usize, second: usize) {
        let (row, column, count) = (self.row - self.top, self.column, first.max(1));
        self.is_screen = true;
        let (row, column) = match command {
            'H' | 'f' => (count - 1, second.max(1) - 1),
            'A' => (row.saturating_sub(count), column),
            'B' => (row + count, column),
            'C' => (row, column + count),
            'D' => (row, column.saturating_sub(count)),
            'G' => (row, count - 1),
            'd' => (count - 1, column),
            'u' => self.saved_cursor,
            _ => {
                self.edit(command, first);
                (row, column)
            }
        };
        (self.row, self.column) = (self.top + row.min(SCREEN_ROWS - 1), column.min(WIDEST));
    }

    /// The sequences that leave the cursor where it is.
    fn edit(&mut self, command: char, first: usize) {
        let (top, row, count) = (self.top, self.row, first.clamp(1, WIDEST));
        if (command, first) == ('J', 2) {
            // What was on a cleared screen stays above it, as in a terminal's scroll-back.
            self.top = self.lines.len();
            return;
        }
        let (column, length) = (self.column, self.line().len());
        let span = column.min(length)..(column + count).min(length);
        match (command, first) {
            ('s', _) => self.saved_cursor = (row - top, column),
            ('J' | 'K', 0) => self.line().truncate(column),
            ('J' | 'K', 1) => self.line()[..(column + 1).min(length)].fill(None),
            ('K', 2) => self.line().clear(),
            ('X', _) => self.line()[span].fill(None),
            ('P', _) => drop(self.line().drain(span)),
            ('@', _) => {
                self.line().splice(span.start..span.start, vec![None; count]);
                self.line().truncate(WIDEST);
            }
            ('L', _) => {
                self.lines.splice(row..row, vec![Vec::new(); count]);
                self.lines.truncate(top + SCREEN_ROWS);
            }
            ('M', _) => drop(self.lines.drain(row..(row + count).min(self.lines.len()))),
            _ => {}
        }
        match (command, first) {
            ('J', 0) => self.lines.truncate(row + 1),
            ('J', 1) => self.lines[top..row].fill(Vec::new()),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(text: &str) -> Vec<String> {
        let mut paper = Paper::default();
        text.bytes().for_each(|character| paper.put(Cell { character, step: 1, origin: Origin::Typed }));
        let shown = |cell: &Option<Cell>| cell.map_or(' ', |cell| char::from(cell.character));
        paper.lines.iter().map(|line| line.iter().map(shown).collect()).collect()
    }

    #[test]
    fn a_line_is_erased_on_the_side_of_the_cursor_that_is_asked_for() {
        assert_eq!(lines("ABCDE\x1B[3G\x1B[1K"), ["   DE"]);
        assert_eq!(lines("ABCDE\x1B[3G\x1B[0K"), ["AB"]);
        assert_eq!(lines("\x1B]0;title\x07ABCDE\x1B[2G\x1B[2P\x1B[L"), ["", "ADE"]);
    }

    #[test]
    fn overprinting_keeps_what_blanks_pass_over() {
        assert_eq!(lines("ABC\r _\n\tD\x07"), ["A_C", "        D"]);
    }

    #[test]
    fn the_cursor_is_addressed_within_the_screen_that_was_last_cleared() {
        assert_eq!(lines("old\n\x1B[2J\x1B[2;3HAB\x1B[ACD\x1B[2;4H\x1B[K"), ["old", "    CD", "  A"]);
        assert_eq!(lines("\x1B[60000;60000HX").len(), SCREEN_ROWS + 1);
    }
}
