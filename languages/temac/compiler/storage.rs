//! What definitions become: data, descriptors, and the directory from which the debugger learns the names.
//!
//! An object's own name labels its data, and that name with a period labels its descriptor. Each kind of descriptor has
//! a location counter, so that those of an object's components lie side by side.

use std::collections::HashSet;

use retrace_core::codes::bcd::CHARACTERS_PER_WORD;

use super::define::{Definition, Field};
use super::error::Parsed;
use super::map::{Line, Output, characters, line};
use super::objects::{DisplayAs, Home, Kind, Names, Object, unknown_object};
use super::words::Word;

/// The counters that follow the program, in order. Each begins at a label of the same name.
pub(super) const COUNTERS: [&str; 6] = ["PARLO", "SNTLO", "WRDLO", "MBKLO", "LSTLO", DATA];
const DATA: &str = "CONST";
/// The counter for what the compiler adds: literal pointer-sets, and the directory.
pub(super) const CONSTANTS: &str = "LITRL";

/// The prefix of a dummy's descriptor until it is given a value.
const UNSET: &str = "PTW";
/// The kinds of a directory's entries that are not kinds of object, as in `layout.b`.
const TAB_KIND: usize = 7;
pub(super) const DBUG_KIND: usize = 8;
const DECK_KIND: usize = 9;

fn counter(kind: Kind) -> &'static str {
    COUNTERS[kind as usize - 1]
}

pub(super) struct Storage<'s> {
    pub names: &'s Names,
    pub map_names: &'s HashSet<String>,
    pub output: &'s mut Output,
}

impl Storage<'_> {
    pub fn define(&mut self, object: &Object, definition: &Definition) -> Parsed<()> {
        let (name, descriptor) = (&object.name.text, object.label());
        if object.is_dummy() {
            self.output.put(line("EQU", &descriptor).labelled(name));
        }
        match definition {
            Definition::Alphabet(entries) => {
                let word =
                    |&(categories, rank): &(u32, usize)| format!("{:o}", (rank as u64) << 18 | u64::from(categories));
                let rows = entries.chunks(8).map(|row| line("OCT", row.iter().map(word).collect::<Vec<_>>().join(",")));
                self.output.put_in(CONSTANTS, labelled(name, rows));
            }
            Definition::Group => {
                let count = object.components.len();
                self.head(object.kind, &descriptor, line("PZE", format!("{}.,,{count}", object.components[0])), count);
            }
            Definition::DummyParagraph(lengths) => {
                self.head(object.kind, &descriptor, line(UNSET, format!("{name}.1")), lengths.len());
                for (number, &length) in (1..).zip(lengths) {
                    self.dummy(Kind::Sentence, &format!("{name}.{number}"), length, &[]);
                }
            }
            Definition::Dummy(_) if matches!(object.kind, Kind::Word | Kind::List) => {
                self.output.put_in(counter(object.kind), [line("PZE", "").labelled(descriptor)]);
            }
            Definition::Dummy(count) => self.dummy(object.kind, &descriptor, *count, &object.components),
            Definition::Words(fields, text) => self.words(object, fields, text)?,
            Definition::Cells(cells) => {
                let repeated = cells.iter().flat_map(|((operation, operand), count)| match (operand.as_str(), count) {
                    (_, 1) => vec![line(operation, operand)],
                    ("0", _) => vec![line("BSS", count)],
                    _ => vec![line("DUP", format!("1,{count}")), line(operation, operand)],
                });
                self.list(object, repeated, cells.iter().map(|(_, count)| count).sum());
            }
            Definition::Characters(codes) => {
                self.list(object, characters(codes, usize::MAX), codes.len().div_ceil(CHARACTERS_PER_WORD));
            }
        }
        Ok(())
    }

    /// The descriptor of an object that can be filled, followed by the number of components that it has room for.
    fn head(&mut self, kind: Kind, label: &str, descriptor: Line, capacity: usize) {
        self.output.put_in(counter(kind), [descriptor.labelled(label), line("PZE", capacity)]);
    }

    fn dummy(&mut self, kind: Kind, label: &str, count: usize, names: &[String]) {
        let table = format!("{label}.");
        self.head(kind, label, line(UNSET, &table), count);
        self.output.put_in(counter(kind.component().unwrap_or(kind)), [line("BSS", count).labelled(&table)]);
        for (index, name) in names.iter().enumerate() {
            self.output.put(line("EQU", format!("{table}+{index}")).labelled(format!("{name}.")));
            self.output.put(line("EQU", format!("{name}.")).labelled(name));
        }
    }

    fn words(&mut self, object: &Object, fields: &[Field], text: &[u8]) -> Parsed<()> {
        self.output.put_in(DATA, labelled(&object.name.text, characters(text, usize::MAX)));
        let mut descriptors = Vec::new();
        for (index, field) in fields.iter().enumerate() {
            let (base, offset) = self.resolve(&field.base, field.offset)?;
            let cell = format!("{base}+{}", offset / CHARACTERS_PER_WORD);
            if index == 0 && text.is_empty() {
                self.output.put(line("EQU", &cell).labelled(&object.name.text));
            }
            let descriptor = line("PZE", format!("{cell},{},{}", offset % CHARACTERS_PER_WORD, field.length));
            descriptors.push(match object.components.get(index) {
                Some(name) => {
                    self.output.put(line("EQU", &cell).labelled(name));
                    descriptor.labelled(format!("{name}."))
                }
                None => descriptor,
            });
        }
        let mut table = object.label();
        if object.kind == Kind::Sentence {
            table.push('.');
            self.head(object.kind, &object.label(), line("PZE", format!("{table},,{}", fields.len())), fields.len());
        }
        self.output.put_in(counter(Kind::Word), labelled(&table, descriptors));
        Ok(())
    }

    /// The label of the data in which a field lies, and how many characters into it.
    fn resolve<'w>(&'w self, written: &'w Word, mut offset: usize) -> Parsed<(&'w str, usize)> {
        let mut base = written;
        for _ in 0..=self.names.objects.len() {
            match self.names.object(&base.text).map(|object| &object.home) {
                Some(Home::Within(outer, further)) => (base, offset) = (outer, offset + further),
                Some(Home::Described) => return Err(written.error("a base stream must have storage of its own")),
                None if !self.map_names.contains(&base.text) => return Err(unknown_object(base)),
                _ => return Ok((&base.text, offset)),
            }
        }
        Err(written.error("this field lies within itself"))
    }

    fn list(&mut self, object: &Object, cells: impl Iterator<Item = Line>, length: usize) {
        let name = &object.name.text;
        self.output.put_in(DATA, labelled(name, cells));
        for (index, cell) in object.components.iter().enumerate() {
            self.output.put(line("EQU", format!("{name}+{index}")).labelled(cell));
        }
        if object.kind == Kind::List {
            let descriptor = line("PZE", format!("{name},{},{length}", object.shown as usize)).labelled(object.label());
            self.output.put_in(counter(Kind::List), [descriptor]);
        }
    }

    /// The directory of the deck with this number, which goes on to that of the next.
    pub fn directory(&mut self, deck: usize) {
        let mut entries = Vec::new();
        for object in self.names.objects.iter().filter(|object| object.parent.is_none()) {
            self.entries(object, &mut entries);
        }
        entries.extend(end_of_directory(".TABLE", ".END", &format!(".DIR{}", deck + 1)));
        entries.push(line("NULL", "").labelled(".END"));
        self.output.put_in(CONSTANTS, labelled(&format!(".DIR{deck}"), entries));
    }

    fn entries(&self, object: &Object, entries: &mut Vec<Line>) {
        if object.kind != Kind::Alphabet {
            let kind = if object.shown == DisplayAs::Position { TAB_KIND } else { object.kind as usize };
            entries.extend(entry(&object.name.text, &object.label(), object.parent.is_some(), kind));
        }
        let components = object.components.iter().filter_map(|name| self.names.object(name));
        let is_own = |inner: &&Object| inner.parent.as_ref().is_some_and(|(parent, _)| *parent == object.name.text);
        components.filter(is_own).for_each(|component| self.entries(component, entries));
    }
}

pub(super) fn entry(name: &str, label: &str, is_nested: bool, kind: usize) -> [Line; 2] {
    [line("BCI", format!("1,{name}")), line("PZE", format!("{label},{},{kind}", u8::from(is_nested)))]
}

/// The last entry, which also tells the Processor which addresses hold data.
pub(super) fn end_of_directory(first: &str, limit: &str, next: &str) -> [Line; 2] {
    [line("PZE", format!("{first},,{limit}")), line("PZE", format!("{next},,{DECK_KIND}"))]
}

/// Lines with a label for the first word.
pub(super) fn labelled(label: &str, lines: impl IntoIterator<Item = Line>) -> Vec<Line> {
    let mut lines: Vec<Line> = lines.into_iter().collect();
    match lines.first_mut() {
        Some(first) if first.label.is_empty() => first.label = label.into(),
        Some(_) => lines.insert(0, line("NULL", "").labelled(label)),
        None => {}
    }
    lines
}
