//! Macros and COPY members that are not in the source: the user's files, and the macros that are built in.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::definition::{Body, Macro};
use super::variables::is_variable_name;
use crate::assembler::s360::card::{Card, Reader};
use crate::assembler::{limits, link};

const BUILT_IN: [&str; 7] = [
    include_str!("library/z390.mac"),
    include_str!("library/pc370.mac"),
    include_str!("library/linkage.mac"),
    include_str!("library/services.mac"),
    include_str!("library/datasets.mac"),
    include_str!("library/structured.mac"),
    include_str!("library/conditions.mac"),
];

const MEMBER_ENDINGS: [&str; 7] = [".cpy", ".mac", ".inc", ".bal", ".asm", ".mlc", ""];

/// The member that holds the structured macros elsewhere. Here those are built in.
const STRUCTURED_MEMBER: &str = "ASMMSP";

/// Members within members.
const COPY_DEPTH: usize = 15;
/// Characters that COPY may bring into one assembly.
const COPIED: usize = 8 << 20;

/// What the names begin with that the built-in macros make for their own use.
const PRIVATE: &str = "$$";

pub(in crate::assembler::s360) fn is_private(symbol: &str) -> bool {
    symbol.starts_with(PRIVATE)
}

/// The word, such as ENDIF, that would have defined a label of the structured macros.
pub(in crate::assembler::s360) fn missing_closer(symbol: &str) -> Option<&str> {
    Some(symbol.strip_prefix(PRIVATE)?.split_once('.')?.0).filter(|word| word.starts_with("END"))
}

/// The member that COPY's operand names. z390 takes a file's path there, whose folder and ending are passed over.
pub(super) fn member_name(operand: &str) -> &str {
    let file = operand.rsplit(['/', '\\']).next().unwrap_or(operand);
    let is_known = |ending: &str| MEMBER_ENDINGS.iter().any(|known| known.eq_ignore_ascii_case(ending));
    file.rfind('.').filter(|&dot| is_known(&file[dot..])).map_or(file, |dot| &file[..dot])
}

pub(in crate::assembler::s360) struct Library<'s> {
    read: link::Reader<'s>,
    /// Empty until one is wanted.
    built_in: FxHashMap<String, Rc<Macro<'s>>>,
    /// What each search has given, so that every pass sees the same.
    found: FxHashMap<String, Option<Rc<Macro<'s>>>>,
    copied: usize,
}

impl<'s> Library<'s> {
    pub fn new(read: link::Reader<'s>) -> Self {
        Self { read, built_in: FxHashMap::default(), found: FxHashMap::default(), copied: 0 }
    }

    /// The statements of a source, with each member in place of its COPY. A COPY that cannot be done is left, to be
    /// reported if it is reached. The error is the line at which there are too many.
    pub fn open_code(&mut self, mut source: Reader<'s>) -> Result<Body<'s>, u32> {
        let mut cards = Vec::new();
        match source.find_map(|card| self.add(card, 0, &mut cards)) {
            Some(line) => Err(line),
            None => Ok(Body::new(cards)),
        }
    }

    /// Gives the card's line if there is no room for it.
    fn add(&mut self, card: Card<'s>, depth: usize, cards: &mut Vec<Card<'s>>) -> Option<u32> {
        if cards.len() >= limits::STATEMENTS {
            return Some(card.line);
        }
        let may_copy = card.is("COPY") && depth < COPY_DEPTH && self.copied < COPIED;
        let member = |name: &str| {
            let is_built_in = STRUCTURED_MEMBER.eq_ignore_ascii_case(name);
            self.member(name, &MEMBER_ENDINGS).or(is_built_in.then(String::new))
        };
        let Some(text) = may_copy.then(|| member(member_name(card.operands()))).flatten() else {
            cards.push(card);
            return None;
        };
        // Even a short member costs the reading of a file.
        self.copied += text.len() + 1024;
        if card.label().starts_with('.') {
            cards.push(Card::generated(card.line, card.label(), "ANOP", ""));
        }
        Reader::new(&text, false).find_map(|copied| self.add(copied.generated_at(card.line), depth + 1, cards))
    }

    /// A member's name has no dot or slash, so it cannot lead out of the program's folder.
    fn member(&self, name: &str, endings: &[&str]) -> Option<String> {
        is_variable_name(name).then(|| link::find(self.read, name, endings))?.map(|source| source.text)
    }

    /// The macro of a name in upper case: that in the user's file, or else the one built in.
    pub(super) fn find(&mut self, name: &str) -> Option<Rc<Macro<'s>>> {
        if let Some(known) = self.found.get(name) {
            return known.clone();
        }
        let own = (!is_private(name)).then(|| self.member(name, &[".mac"])).flatten();
        let own = own.and_then(|text| self.definitions(&text).remove(name));
        if own.is_none() && self.built_in.is_empty() {
            self.built_in = BUILT_IN.iter().flat_map(|text| self.definitions(text)).collect();
        }
        let found = own.or_else(|| self.built_in.get(name).cloned());
        self.found.insert(name.to_owned(), found.clone());
        found
    }

    fn definitions(&mut self, text: &str) -> FxHashMap<String, Rc<Macro<'s>>> {
        let mut cards = Vec::new();
        Reader::new(text, false).find_map(|card| self.add(card.generated_at(0), 0, &mut cards));
        let (body, mut next, mut all) = (Body::new(cards), 0, FxHashMap::default());
        while let Some(start) = (next..body.cards.len()).find(|&place| body.cards[place].is("MACRO"))
            && let Some(end) = body.end_of_definition(start)
        {
            all.extend(Macro::new(&body.cards[start + 1..=end]).map(|found| (found.name.clone(), found.into())));
            next = end + 1;
        }
        all
    }
}
