//! Colouring a line by what its language says of its syntax.

use std::ops::Range;

use egui::Color32;
use retrace_debugger::model::Syntax;

use crate::theme::Palette;

const TAB_WIDTH: usize = 8;
const BRACKETS: [(char, char); 4] = [('<', '>'), ('(', ')'), ('[', ']'), ('{', '}')];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Plain,
    Name,
    Keyword,
    Number,
    Text,
    Mark,
    Comment,
}

impl Class {
    pub fn colour(self, palette: &Palette) -> Color32 {
        match self {
            Self::Plain | Self::Name => palette.text,
            Self::Keyword => palette.keyword,
            Self::Number => palette.number,
            Self::Text => palette.string,
            Self::Mark => palette.punctuation,
            Self::Comment => palette.comment,
        }
    }
}

/// Some bytes of a line, and what they are.
pub type Token = (Range<usize>, Class);

/// Cuts up a line. `in_comment` says whether a block comment is open before it, and then after it.
pub fn tokens(syntax: &Syntax, line: &str, in_comment: &mut bool) -> Vec<Token> {
    if !*in_comment && syntax.comment_lines.iter().any(|mark| line.starts_with(mark)) {
        return vec![(0..line.len(), Class::Comment)];
    }
    let (mut tokens, mut at, mut field) = (Vec::new(), 0, 0);
    while at < line.len() {
        let is_attribute = syntax.fields && is_attribute_mark(&line[..at], &line[at..]);
        let (length, mut class) =
            if is_attribute { (1, Class::Plain) } else { next_token(syntax, &line[at..], in_comment) };
        if !line[at..].starts_with(char::is_whitespace) && line[..at].ends_with(char::is_whitespace) {
            field += 1;
        }
        if syntax.fields && field == 1 && class == Class::Name {
            class = Class::Keyword;
        }
        tokens.push((at..at + length, class));
        at += length;
    }
    tokens
}

/// Whether what comes next is the apostrophe of an assembler's attribute, as in `L'NAME`, which opens no string.
fn is_attribute_mark(before: &str, rest: &str) -> bool {
    rest.strip_prefix('\'').is_some_and(|name| name.starts_with(|it: char| it.is_alphabetic() || it == '&'))
        && before.strip_suffix(['L', 'T', 'K', 'N']).is_some_and(|rest| !rest.ends_with(char::is_alphanumeric))
}

fn next_token(syntax: &Syntax, rest: &str, in_comment: &mut bool) -> (usize, Class) {
    if let Some((open, close)) = syntax.block_comment.filter(|(open, _)| *in_comment || rest.starts_with(open)) {
        let from = if *in_comment { 0 } else { open.len() };
        let end = rest[from..].find(close).map(|at| from + at + close.len());
        *in_comment = end.is_none();
        return (end.unwrap_or(rest.len()), Class::Comment);
    }
    let mut characters = rest.chars();
    let first = characters.next().unwrap_or(' ');
    let is_name = |character: char| character.is_alphanumeric() || syntax.name_characters.contains(&character);
    if syntax.line_comments.iter().any(|mark| rest.starts_with(mark)) {
        (rest.len(), Class::Comment)
    } else if syntax.quotes.contains(&first) {
        while let Some(character) = characters.next().filter(|&character| character != first) {
            if Some(character) == syntax.escape {
                characters.next();
            }
        }
        (rest.len() - characters.as_str().len(), Class::Text)
    } else if Some(first) == syntax.escape && syntax.quotes.is_empty() {
        (first.len_utf8() + characters.next().map_or(0, char::len_utf8), Class::Text)
    } else if let Some(mark) = syntax.marks.iter().find(|mark| !mark.is_empty() && rest.starts_with(**mark)) {
        (mark.len(), Class::Mark)
    } else if is_name(first) {
        let word = rest.split(|character| !is_name(character)).next().unwrap_or(rest);
        let is_keyword = syntax.keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(word));
        let class = if is_keyword { Class::Keyword } else { Class::Name };
        (word.len(), if first.is_ascii_digit() { Class::Number } else { class })
    } else {
        (first.len_utf8(), Class::Plain)
    }
}

/// For each line of a text, whether it starts inside a block comment.
pub fn open_comments(syntax: &Syntax, text: &str) -> Vec<bool> {
    let Some((open, _)) = syntax.block_comment else { return Vec::new() };
    let mut in_comment = false;
    let start = |line: &str| {
        let before = in_comment;
        if in_comment || line.contains(open) {
            tokens(syntax, line, &mut in_comment);
        }
        before
    };
    text.lines().map(start).collect()
}

/// The bytes of the step that begins at a byte. Only its start is known, so it is taken to be a whole bracketed call,
/// or else all the code from there on, unless the language's steps are words.
pub fn step_span(syntax: &Syntax, line: &str, tokens: &[Token], start: usize) -> Range<usize> {
    let rest = || tokens.iter().filter(|(bytes, _)| bytes.end > start);
    if syntax.word_steps {
        return start..rest().next().map_or(start, |(bytes, _)| bytes.end);
    }
    let opener = rest().next().filter(|(_, class)| *class == Class::Mark).map(|(bytes, _)| &line[bytes.clone()]);
    if let Some(&(open, close)) = BRACKETS.iter().find(|(open, _)| opener.is_some_and(|it| it.ends_with(*open))) {
        let mut depth = 0;
        for (bytes, _) in rest().filter(|(_, class)| *class == Class::Mark) {
            depth += i32::from(line[bytes.clone()].ends_with(open)) - i32::from(line[bytes.clone()].ends_with(close));
            if depth == 0 {
                return start..bytes.end;
            }
        }
    }
    let mut code = rest().filter(|(bytes, class)| *class != Class::Comment && !line[bytes.clone()].trim().is_empty());
    let first = code.next().map_or(start..start, |(bytes, _)| bytes.clone());
    first.start.max(start)..code.next_back().map_or(first.end, |(bytes, _)| bytes.end)
}

/// The column, from 0, at which a text ends if it starts at `column`.
pub fn column_after(column: usize, text: &str) -> usize {
    text.chars().fold(column, |at, it| if it == '\t' { (at + 1).next_multiple_of(TAB_WIDTH) } else { at + 1 })
}

#[cfg(test)]
mod tests {
    use super::*;

    const CALLS: Syntax = Syntax { escape: Some('@'), marks: &["#<", "<", ">", ";"], ..Syntax::PLAIN };
    const STATEMENTS: Syntax = Syntax {
        keywords: &["IF"],
        line_comments: &["//"],
        block_comment: Some(("/*", "*/")),
        quotes: &['"'],
        escape: Some('*'),
        ..Syntax::PLAIN
    };

    fn span<'a>(syntax: &Syntax, line: &'a str, start: usize) -> &'a str {
        &line[step_span(syntax, line, &tokens(syntax, line, &mut false), start)]
    }

    #[test]
    fn a_step_is_a_bracketed_call_or_the_rest_of_the_code() {
        assert_eq!(span(&CALLS, "#<A;#<B;@>;<x>>;y>", 4), "#<B;@>;<x>>");
        assert_eq!(span(&Syntax { word_steps: true, ..CALLS }, "A BB C", 2), "BB");
        assert_eq!(span(&CALLS, "x #<A;<", 2), "#<A;<");
        assert_eq!(span(&STATEMENTS, "  IF a * 2 DO é() // why", 0), "IF a * 2 DO é()");
    }

    #[test]
    fn an_assemblers_attribute_opens_no_string() {
        let (syntax, line) = (Syntax { fields: true, quotes: &['\''], ..Syntax::PLAIN }, " DC A(L'X+L'Y),C'Z'");
        let strings = tokens(&syntax, line, &mut false).into_iter().filter(|(_, class)| *class == Class::Text);
        assert_eq!(strings.map(|(bytes, _)| &line[bytes]).collect::<Vec<_>>(), ["'Z'"]);
    }

    #[test]
    fn a_comment_runs_over_lines_but_does_not_start_in_a_string() {
        assert_eq!(open_comments(&STATEMENTS, "a \"*\" /*\"\nb /* c\nd\n*/ e\nf\n"), [false, false, true, true, false]);
    }
}
