//! Cards: columns, continuation, and the fields of a statement.

use std::borrow::Cow;
use std::iter::Peekable;
use std::str::Lines;

use retrace_core::media::COLUMNS;

use super::syntax::{Dialect, find_unquoted, is_blank, is_symbol};
use crate::assembler::card::{self, Style};
use crate::text::card_image;

/// The last column of a statement. The next marks a continuation, and the rest hold a sequence number.
const END_COLUMN: usize = 71;
/// Blank columns at the start of a continuation card.
const CONTINUATION_INDENT: usize = 15;
/// Cards that may continue one statement, which is scanned again after each.
const CONTINUATIONS: usize = 255;
/// Blanks after an operation that are more than it takes to reach the usual column of the operands.
const REMARKS_GAP: usize = 6;

const NO_BREAK_SPACE: char = '\u{A0}';

/// The System/360's style of card.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bal {
    /// Whether the text ends inside a string.
    open: bool,
}

pub(super) type Card<'s> = card::Card<'s, Bal>;

impl Style for Bal {
    fn quote(card: &Card<'_>) -> String {
        let statement: String = card.text().trim().chars().take(2 * COLUMNS).collect();
        format!("the generated statement `{statement}`")
    }

    fn last_column(card: &Card<'_>) -> usize {
        let is_joined = matches!(card.text, Cow::Owned(_));
        if is_joined { END_COLUMN + 1 } else { usize::MAX }
    }
}

impl<'s> Card<'s> {
    fn parse(line: u32, text: Cow<'s, str>) -> Self {
        let bytes = text.as_bytes();
        let skip = |from: usize, blanks: bool| {
            from + bytes[from..].iter().take_while(|&&byte| is_blank(byte) == blanks).count()
        };
        // z390 lets a colon stand before a name that is indented.
        let first = skip(0, true);
        let label_start = if first > 0 && bytes[first..].starts_with(b":&") { first + 1 } else { 0 };
        let label_end = skip(label_start, false);
        let operation_start = skip(label_end, true);
        let operation_end = skip(operation_start, false);
        let start = skip(operation_end, true);
        let dialect = dialect_of(&text[operation_start..operation_end]);
        let ends_field = |byte, depth| is_blank(byte) && (depth <= 0 || dialect == Dialect::Ordinary);
        let length = find_unquoted(&text[start..], dialect, ends_field);
        let end = length.map_or(text.len(), |length| start + length);
        Self {
            line,
            text,
            label: (label_start as u32, label_end as u32),
            operation: (operation_start as u32, operation_end as u32),
            operands: (start as u32, end as u32),
            style: Bal { open: length == Err(true) },
            generated: false,
        }
    }

    /// A statement that a line of the source has given rise to.
    pub fn generated(line: u32, label: &str, operation: &str, operands: &str) -> Self {
        Self { generated: true, ..Self::parse(line, format!("{label:8} {operation:5} {operands}").into()) }
    }

    /// The same statement, as one that a line has given rise to.
    pub fn generated_at(&self, line: u32) -> Card<'static> {
        let Self { label, operation, operands, style, .. } = *self;
        Card { line, text: self.text().to_owned().into(), label, operation, operands, style, generated: true }
    }

    pub fn is_generated(&self) -> bool {
        self.generated
    }

    /// The statement without its remarks.
    pub fn text(&self) -> &str {
        self.field((0, self.operands.1))
    }

    /// Whether what follows the operation is so far from it that it may well be remarks.
    pub fn has_distant_operands(&self) -> bool {
        let gap = self.field((self.operation.1, self.operands.0));
        gap.len() >= REMARKS_GAP || gap.matches('\t').count() > 1
    }

    pub fn drop_operands(&mut self) {
        self.operands.1 = self.operands.0;
    }

    /// The operand field, which for a statement that takes no operands is the first word of the remarks. A lone comma
    /// stands for no operands.
    pub fn operands(&self) -> &str {
        Some(self.field(self.operands)).filter(|&operands| operands != ",").unwrap_or_default()
    }

    /// Adds a continuation card. After a comma and a blank the operands resume on it; after any other blank it holds
    /// only remarks.
    fn continued(self, more: &str) -> Self {
        let (start, end) = (self.operands.0 as usize, self.operands.1 as usize);
        let text = match &self.text[..end] {
            whole if end == self.text.len() && start < end => format!("{whole}{more}"),
            kept if start == end || kept.ends_with(',') => format!("{kept}{}", more.trim_start()),
            _ => return self,
        };
        Self::parse(self.line, text.into())
    }
}

fn dialect_of(operation: &str) -> Dialect {
    const CONDITIONAL: [&str; 9] = ["AELSEIF", "AWHILE", "AUNTIL", "AIF", "AGO", "ACTR", "SETA", "SETB", "SETC"];
    if CONDITIONAL.iter().any(|name| name.eq_ignore_ascii_case(operation)) {
        Dialect::Conditional
    } else {
        Dialect::Ordinary
    }
}

/// The statements of a text.
pub(super) struct Reader<'s> {
    lines: Peekable<Lines<'s>>,
    line: u32,
    free_form: bool,
}

impl<'s> Reader<'s> {
    pub fn new(text: &'s str, free_form: bool) -> Self {
        Self { lines: text.lines().peekable(), line: 0, free_form }
    }

    /// For a text that follows this many lines of its file.
    pub fn after(self, lines: u32) -> Self {
        Self { line: lines, ..self }
    }

    /// The last line that has been read.
    pub fn line(&self) -> u32 {
        self.line
    }

    /// The statement columns of a line, and whether the next line continues it.
    ///
    /// Files written in an editor often run past column 71 with no thought of cards. So a line is cut only where
    /// it looks like a card: continued by a line that is indented for it, or with a blank before its sequence number.
    fn columns(&mut self, line: &Cow<'s, str>) -> (Cow<'s, str>, bool) {
        let whole = (line.clone(), false);
        if self.free_form {
            return whole;
        }
        let has_tabs = line.contains('\t');
        let image = if has_tabs { card_image(line).into() } else { line.clone() };
        let Some((cut, mark)) = image.char_indices().nth(END_COLUMN) else { return whole };
        let tail = image[cut + mark.len_utf8()..].trim_end();
        // Tabs may have been set at other stops, so with them nothing but a whole sequence number may follow.
        let is_numbered = tail.len() == COLUMNS - END_COLUMN - 1 && tail.ends_with(|it: char| it.is_ascii_digit());
        if tail.chars().count() >= COLUMNS - END_COLUMN || has_tabs && !tail.is_empty() && !is_numbered {
            return whole;
        }
        let is_indented = |next: &&str| card_image(&normalised(next)).starts_with(&" ".repeat(CONTINUATION_INDENT));
        let is_continued = mark != ' ' && self.lines.peek().is_some_and(is_indented);
        match image {
            _ if mark != ' ' && !is_continued => whole,
            Cow::Borrowed(image) => (image[..cut].into(), is_continued),
            Cow::Owned(image) => (image[..cut].to_owned().into(), is_continued),
        }
    }

    fn next_line(&mut self) -> Option<Cow<'s, str>> {
        self.line += 1;
        self.lines.next().map(normalised)
    }

    /// PC/370 needs no mark after a comma. The next line must start with a keyword operand, as no statement does.
    fn unmarked_continuation(&mut self, card: &Card<'_>) -> Option<Cow<'s, str>> {
        let next = self.lines.peek().filter(|_| card.operands().ends_with(','))?;
        let (keyword, _) = next.strip_prefix([' ', '\t'])?.trim_start().split_once('=')?;
        is_symbol(keyword).then(|| self.next_line())?
    }

    /// The statement that starts on a line.
    fn statement(&mut self, line: Cow<'s, str>) -> Card<'s> {
        let (statement, mut continued) = self.columns(&line);
        let mut card = Card::parse(self.line, statement);
        if card.style.open && !continued {
            card = Card::parse(self.line, line);
        }
        for _ in 0..CONTINUATIONS {
            if !continued && let Some(line) = self.unmarked_continuation(&card) {
                card = card.continued(line.trim_start());
                continue;
            }
            let Some(line) = continued.then(|| self.next_line()).flatten() else { break };
            let (statement, more) = self.columns(&line);
            card = card.continued(card_image(&statement).get(CONTINUATION_INDENT..).unwrap_or_default());
            continued = more;
        }
        card
    }
}

/// Each continuation card's line, and that of its statement.
pub(in crate::assembler) fn continuations(text: &str) -> Vec<(u32, u32)> {
    let (mut reader, mut continuations) = (Reader::new(text, false), Vec::new());
    while let Some(card) = reader.next() {
        continuations.extend((card.line + 1..=reader.line).map(|line| (line, card.line)));
    }
    continuations
}

/// A line without the page breaks around it, and with blanks for the no-break spaces of text from the web.
fn normalised(line: &str) -> Cow<'_, str> {
    let line = line.trim_matches('\x0C');
    if !line.is_ascii() && line.contains(NO_BREAK_SPACE) {
        line.replace(NO_BREAK_SPACE, " ").into()
    } else {
        line.into()
    }
}

impl<'s> Iterator for Reader<'s> {
    type Item = Card<'s>;

    fn next(&mut self) -> Option<Card<'s>> {
        loop {
            let line = self.next_line()?;
            if line.starts_with('*') || line.starts_with(".*") {
                continue;
            }
            let card = self.statement(line);
            let is_remark = card.label().is_empty() && card.operation().starts_with('*');
            if !is_remark && !card.text().trim().is_empty() {
                return Some(card);
            }
        }
    }
}
