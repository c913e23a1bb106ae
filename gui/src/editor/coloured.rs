//! A line as it is drawn: in colours, on a grid of columns.

use std::ops::Range;

use egui::TextFormat;
use egui::text::LayoutJob;
use retrace_debugger::model::Syntax;

use crate::syntax::{self, Class, Token, column_after};
use crate::theme::{MONOSPACE, Palette};
use crate::widgets::visible;

pub struct Coloured<'a> {
    pub text: &'a str,
    syntax: &'a Syntax,
    pub tokens: Vec<Token>,
}

impl<'a> Coloured<'a> {
    pub fn new(syntax: &'a Syntax, text: &'a str, mut in_comment: bool) -> Self {
        Self { text, syntax, tokens: syntax::tokens(syntax, text, &mut in_comment) }
    }

    /// Its characters from a column on, with blanks for tabs.
    pub fn job(&self, first: usize, palette: &Palette) -> LayoutJob {
        let (mut job, mut column) = (LayoutJob::default(), 0);
        for (bytes, class) in &self.tokens {
            let mut shown = String::new();
            for character in self.text[bytes.clone()].chars() {
                let next = column_after(column, character.encode_utf8(&mut [0; 4]));
                let drawn = if character == '\t' { ' ' } else { visible(character) };
                shown.extend((column.max(first)..next).map(|_| drawn));
                column = next;
            }
            if !shown.is_empty() {
                job.append(&shown, 0.0, TextFormat::simple(MONOSPACE, class.colour(palette)));
            }
        }
        job
    }

    /// The bytes of the step that begins at a byte.
    pub fn step_span(&self, start: usize) -> Range<usize> {
        syntax::step_span(self.syntax, self.text, &self.tokens, start.min(self.text.len()))
    }

    /// What the word at a byte may be called: with the mark before it, if there is one, or without.
    pub fn names_at(&self, byte: usize) -> Vec<String> {
        let at = self.tokens.iter().position(|(bytes, _)| bytes.contains(&byte));
        match at.map(|at| &self.tokens[..=at]) {
            Some([.., (mark, Class::Mark), (word, Class::Name)]) if mark.len() == 1 => {
                vec![self.text[mark.start..word.end].to_owned(), self.text[word.clone()].to_owned()]
            }
            Some([.., (word, Class::Name)]) => vec![self.text[word.clone()].to_owned()],
            _ => Vec::new(),
        }
    }

    /// The word that holds a byte or ends just before it.
    pub fn word_at(&self, byte: usize) -> Option<Range<usize>> {
        let is_word = |(_, class): &&Token| matches!(class, Class::Name | Class::Keyword | Class::Number);
        let mut words = self.tokens.iter().filter(is_word).map(|(bytes, _)| bytes.clone());
        words.rfind(|bytes| (bytes.start..=bytes.end).contains(&byte))
    }
}
