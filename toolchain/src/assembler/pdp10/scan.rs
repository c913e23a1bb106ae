//! The small pieces of MACRO-10's syntax.

use std::ops::Range;

use crate::assembler::cursor::{Cursor, Parsed, fault};

pub(super) fn is_name_character(byte: u8) -> bool {
    matches!(byte, b'A'..=b'Z' | b'a'..=b'z' | b'0'..=b'9' | b'.' | b'$' | b'%')
}

/// Control-underscore, which joins the next line to its own.
pub(super) const CONTINUATION: &str = "\x1F\n";

/// Left square brackets less right ones, outside comments and texts.
pub(super) fn open_literals(text: &str) -> isize {
    if !text.contains(['[', ']']) {
        return 0;
    }
    let (mut cursor, mut open) = (Cursor::new(text), 0);
    while !cursor.is_done() {
        if let Some(name) = cursor.name() {
            if ["ASCII", "ASCIZ", "SIXBIT", "COMMENT"].iter().any(|it| it.eq_ignore_ascii_case(name)) {
                let _ = cursor.delimited();
            }
            continue;
        }
        match cursor.advance() {
            Some('[') => open += 1,
            Some(']') => open -= 1,
            Some(';') => _ = cursor.rest_of_line(),
            Some(quote @ ('"' | '\'')) if cursor.peek_at(1) == Some(quote as u8) => cursor.skip(2),
            _ => {}
        }
    }
    open
}

/// What a [`Cursor`] can do besides, in MACRO-10.
pub(super) trait Scan<'t> {
    /// Passes blanks, tabs, form feeds and control-Z, and returns what follows them.
    fn next_mark(&mut self) -> Option<u8>;
    /// Passes an ASCII character, and the blanks before it, if it is next.
    fn eat_mark(&mut self, wanted: u8) -> bool;
    /// Passes a name, if one is next. A dot before a digit begins a number.
    fn name(&mut self) -> Option<&'t str>;
    /// Passes a name that must be next.
    fn required_name(&mut self) -> Parsed<&'t str>;
    /// Whether nothing but a comment or a closing bracket is left of the statement.
    fn at_statement_end(&mut self) -> bool;
    /// Passes all that comes before the end of the line.
    fn rest_of_line(&mut self) -> &'t str;
    /// Passes text in angle brackets, which nest, and says where its inside lies.
    fn bracketed(&mut self) -> Parsed<Range<usize>>;
    /// As [`bracketed`](Self::bracketed), after a comma, comments and line ends, none of which need be there.
    fn body(&mut self) -> Parsed<Range<usize>>;
    /// Passes text between two of the same character.
    fn delimited(&mut self) -> Parsed<&'t str>;
    /// Passes text up to the first of some characters that stands outside all brackets and quotes.
    fn balanced(&mut self, stops: &[u8]) -> &'t str;
    fn text(&self, part: Range<usize>) -> &'t str;
}

impl<'t> Scan<'t> for Cursor<'t> {
    fn next_mark(&mut self) -> Option<u8> {
        loop {
            match self.peek() {
                Some(b' ' | b'\t' | b'\x0B' | b'\x0C' | b'\r' | b'\x1A') => self.skip(1),
                Some(b'\x1F') if self.rest().starts_with(CONTINUATION) => self.skip(CONTINUATION.len()),
                other => return other,
            }
        }
    }

    fn eat_mark(&mut self, wanted: u8) -> bool {
        let found = self.next_mark() == Some(wanted);
        self.skip(usize::from(found));
        found
    }

    fn name(&mut self) -> Option<&'t str> {
        match self.next_mark()? {
            b'0'..=b'9' => None,
            b'.' if self.peek_at(1).is_some_and(|next| next.is_ascii_digit()) => None,
            first => is_name_character(first).then(|| self.take_while(is_name_character)),
        }
    }

    fn required_name(&mut self) -> Parsed<&'t str> {
        self.name().map_or_else(|| self.expected("a name"), Ok)
    }

    fn at_statement_end(&mut self) -> bool {
        matches!(self.next_mark(), None | Some(b'\n' | b';' | b']' | b'>' | b')'))
    }

    fn rest_of_line(&mut self) -> &'t str {
        let rest = self.rest();
        let line = rest.split_once('\n').map_or(rest, |(line, _)| line);
        self.skip(line.len());
        line
    }

    fn bracketed(&mut self) -> Parsed<Range<usize>> {
        self.next_mark();
        self.expect(b'<')?;
        let (start, mut depth) = (self.at(), 1);
        let length = self.rest().bytes().position(|byte| {
            depth += i32::from(byte == b'<') - i32::from(byte == b'>');
            depth == 0
        });
        let Some(length) = length else {
            self.skip(self.rest().len());
            return fault(start - 1, "this `<` is never closed; angle brackets count in comments and text too");
        };
        self.skip(length + 1);
        Ok(start..start + length)
    }

    fn body(&mut self) -> Parsed<Range<usize>> {
        let mut ahead = *self;
        loop {
            match ahead.next_mark() {
                Some(b',' | b'\n') => ahead.skip(1),
                Some(b';') => _ = ahead.rest_of_line(),
                Some(b'<') => break *self = ahead,
                _ => break,
            }
        }
        self.bracketed()
    }

    fn delimited(&mut self) -> Parsed<&'t str> {
        self.next_mark();
        let start = self.at();
        let Some(delimiter) = self.rest().chars().next().filter(|&first| first != '\n') else {
            return self.expected("text between two delimiters, such as /TEXT/");
        };
        self.advance();
        let Some((text, _)) = self.rest().split_once(delimiter) else {
            return fault(start, format!("the text that `{delimiter}` opens here is never closed"));
        };
        self.skip(text.len() + delimiter.len_utf8());
        Ok(text)
    }

    fn balanced(&mut self, stops: &[u8]) -> &'t str {
        let (start, mut depth) = (self.at(), 0);
        while let Some(byte) = self.peek() {
            match byte {
                _ if depth == 0 && stops.contains(&byte) => break,
                b'\x1F' if self.rest().starts_with(CONTINUATION) => self.skip(1),
                b'<' => {
                    // The caller finds whatever is left unclosed.
                    let _ = self.bracketed();
                    continue;
                }
                b'\\' if self.rest().starts_with("\\\"<") => self.skip(1),
                b'"' => self.skip(
                    self.rest()[1..]
                        .find(['"', '\n'])
                        .filter(|&at| self.peek_at(at + 1) == Some(b'"'))
                        .map_or(0, |at| at + 1),
                ),
                b'(' | b'[' => depth += 1,
                b')' | b']' | b'>' if depth == 0 => break,
                b')' | b']' => depth -= 1,
                _ => {}
            }
            self.advance();
        }
        self.since(start)
    }

    fn text(&self, part: Range<usize>) -> &'t str {
        self.within(part).rest()
    }
}
