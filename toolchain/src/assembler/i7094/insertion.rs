//! FAP's statements that come from another place: `INSERT` reads a file, and `RMT` puts statements off until later.

use std::rc::Rc;

use super::card::{Card, items};
use super::input::Input;
use super::layout::Layout;
use crate::assembler::link::find;

impl<'s> Layout<'_, 's> {
    /// `INSERT name` or `INSERT name,ending`. The file's statements belong to this line, as a macro's would.
    pub fn insert_file(&mut self, card: &Card<'s>) {
        let (name, ending) = match items(card.operands())[..] {
            [name, ending] => (name, ending.to_ascii_lowercase()),
            _ => (card.operands(), "fap".to_owned()),
        };
        // A host hides a file whose name starts with a point, so copies of CTSS's have an underscore for each.
        let seek = |name: &str| find(self.job.request.read, name, &[&format!(".{ending}"), ""]);
        let Some(file) = seek(name).or_else(|| seek(&name.replace('.', "_"))) else {
            let file = format!("{}.{ending}", name.to_ascii_lowercase());
            let message = format!("there is no file {file} to insert: put it beside the program, or give --include");
            return self.job.abandon(card.line, message);
        };
        if self.job.expand(card.line, file.text.len()) {
            let (mut input, name) = (Input::new(&file.text, false, self.dialect), Rc::from(file.name.as_str()));
            let cards = std::iter::from_fn(|| input.next()).map(|inserted| inserted.inserted_from(&name, card.line));
            self.generate(card.clone(), cards.collect());
        }
    }

    /// `RMT` starts and ends a remote sequence, and `RMT *` assembles those that wait.
    pub fn remote(&mut self, card: &Card<'s>) {
        if card.optional_operands() == "*" {
            return self.assemble_remote(card.clone(), None);
        }
        // A sequence is assembled under the heading that it was written under.
        self.deck.remote.push(self.heading_card(card.line));
        loop {
            match self.input.next() {
                Some(next) if next.is("RMT") => return,
                Some(next) if self.job.expand(card.line, next.text().len()) => self.deck.remote.push(next),
                _ => return self.job.abandon(card.line, "this remote sequence has no RMT to end it"),
            }
        }
    }

    /// Puts the remote sequences that wait in the place of a card, and `then` after them.
    pub fn assemble_remote(&mut self, card: Card<'s>, then: Option<Card<'s>>) {
        let mut cards = std::mem::take(&mut self.deck.remote);
        cards.extend([self.heading_card(card.line)].into_iter().chain(then));
        self.insert(card.line, cards);
    }

    /// A statement that restores the present heading.
    fn heading_card(&self, line: u32) -> Card<'s> {
        self.generated_card(line, "", if self.dialect.is_fap() { "HEAD" } else { "REM" }, &self.deck.heading)
    }
}
