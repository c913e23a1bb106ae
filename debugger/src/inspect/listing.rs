//! Making a list of variables short to read: what comes first, and what is folded.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::{Moment, Position, Result, Session, SourceId, Variable};

/// Equal cells in a row that are worth folding.
const SHORTEST_RUN: usize = 4;
/// Commands whose names count as lately used.
const REMEMBERED: usize = 8;

impl Variable {
    /// Its value, with each run of equal cells as `0 <repeats 20 times>`.
    pub fn folded_value(&self) -> Cow<'_, str> {
        let value = self.value.as_str();
        let is_bracketed = value.starts_with(['{', '[']) && value.ends_with(['}', ']']);
        if is_bracketed && self.children.first().is_some_and(|part| part.name.starts_with('[')) {
            let last = value.len() - 1;
            return format!("{}{}{}", &value[..1], folded(&items(&value[1..last]), ", "), &value[last..]).into();
        }
        // A list of cells has one word of text for each word of storage, which a text does not.
        let words: Vec<_> = value.split(' ').collect();
        let is_list =
            words.len() == self.cells.iter().map(ExactSizeIterator::len).sum::<usize>() && !words.contains(&"");
        if is_list && self.marks.is_empty() { folded(&words, " ").into() } else { value.into() }
    }

    /// Its parts, in runs. A run is one part, or several that are equal and numbered one after another.
    pub fn runs(&self) -> impl Iterator<Item = &[Self]> {
        let is_plain = |part: &Self| part.children.is_empty() && part.marks.is_empty();
        let follows = |one: &str, next: &str| {
            let next = numbered(next).and_then(|(before, number, after)| Some((before, number.checked_sub(1)?, after)));
            next.is_some() && numbered(one) == next
        };
        let runs = self.children.chunk_by(move |one, next| {
            (&one.value, &one.note) == (&next.value, &next.note)
                && is_plain(one)
                && is_plain(next)
                && follows(&one.name, &next.name)
        });
        runs.flat_map(|run| run.chunks(if run.len() < SHORTEST_RUN { 1 } else { run.len() }))
    }
}

/// The last number in a name, and what stands on each side of it.
fn numbered(name: &str) -> Option<(&str, u64, &str)> {
    let head = name.trim_end_matches(|character: char| !character.is_ascii_digit());
    let before = head.trim_end_matches(|character: char| character.is_ascii_digit());
    Some((before, head[before.len()..].parse().ok()?, &name[head.len()..]))
}

/// What lies between the commas that are outside brackets and quotes.
fn items(list: &str) -> Vec<&str> {
    let (mut depth, mut is_quoted) = (0, false);
    let items = list.split(|character| {
        match character {
            '\'' => is_quoted = !is_quoted,
            '(' | '[' if !is_quoted => depth += 1,
            ')' | ']' if !is_quoted => depth -= 1,
            _ => {}
        }
        character == ',' && depth == 0 && !is_quoted
    });
    items.map(|item| item.strip_prefix(' ').unwrap_or(item)).collect()
}

fn folded(items: &[&str], separator: &str) -> String {
    let runs = items.chunk_by(|one, next| one == next).map(|run| match run.len() {
        ..SHORTEST_RUN => run.join(separator),
        count => format!("{} <repeats {count} times>", run[0]),
    });
    runs.collect::<Vec<_>>().join(separator)
}

fn words(text: &str) -> impl Iterator<Item = String> {
    let words = text.split(|character: char| !character.is_alphanumeric() && character != '_');
    words.filter(|word| !word.is_empty()).map(str::to_uppercase)
}

/// Whether a variable or one of its parts is named by some words.
fn is_among(variable: &Variable, known: &FxHashSet<String>) -> bool {
    variable.name.contains(char::is_alphabetic) && words(&variable.name).all(|word| known.contains(&word))
        || variable.children.iter().any(|part| is_among(part, known))
}

impl Moment {
    /// The words of the user's own program.
    fn own_words(&mut self) -> FxHashSet<String> {
        let texts = match self.symbols.debug.protocol {
            Some(_) => {
                Vec::from_iter(self.source(SourceId::Document(1)).or_else(|| self.source(SourceId::Document(0))))
            }
            None => self.sources(),
        };
        texts.iter().filter(|source| !source.library).flat_map(|source| words(&source.text)).collect()
    }

    fn words_at(&mut self, position: Option<Position>) -> FxHashSet<String> {
        let line = position.and_then(|at| Some(words(self.source(at.source)?.line(at.line)?).collect()));
        line.unwrap_or_default()
    }
}

impl Session {
    /// Notes that the user has asked about the names in a text.
    pub(crate) fn note_use(&mut self, text: &str) {
        self.lately_used.retain(|other| other != text);
        self.lately_used.insert(0, text.to_owned());
        self.lately_used.truncate(REMEMBERED);
    }

    /// Puts first the variables that the user last asked about or is watching; then those on the lines of this step and
    /// the last; then the others that the program names; and the processor's own state last.
    pub fn order_listing(&mut self, variables: &mut [Variable]) -> Result<()> {
        let level = self.level;
        let asked = self.lately_used.iter().chain(self.points.iter().map(|point| &point.text));
        let mut ranks: Vec<FxHashSet<String>> = asked.map(|text| words(text).collect()).collect();
        let (here, before) = (self.moment.position(level)?, self.before_last_step(level, |it| it.position(level))?);
        let mut near = self.moment.words_at(here);
        near.extend(self.moment.words_at(before.flatten()));
        ranks.extend([near, self.moment.own_words()]);
        variables.sort_by_cached_key(|variable| {
            (variable.internal, ranks.iter().position(|known| is_among(variable, known)).unwrap_or(ranks.len()))
        });
        Ok(())
    }
}
