//! Reading the definition statements, ALF and DEF.

use std::collections::VecDeque;

use retrace_core::codes::bcd;

use super::error::{Error, Fault, Parsed, Place};
use super::objects::{DisplayAs, Home, Kind, Names, Object};
use super::words::{Statement, Word, Words, in_map};

const MOST_COMPONENT_NAMES: usize = 200;
const LONGEST_LITERAL: usize = 54;
/// What is left of a card after its initial blank.
const LONGEST_CONTROL_STRING: usize = 79;
/// The characters of all of storage.
const LAST_CHARACTER: usize = 6 << 15;
/// The categories, in the order of their bits.
const CATEGORIES: &str = "123456789WSPU";

/// A word of MAP: an operation and its operand.
pub(super) type Cell = (&'static str, String);

/// Some characters of another object, or of the definition's own text.
pub(super) struct Field {
    pub base: Word,
    pub offset: usize,
    pub length: usize,
}

/// What a definition puts in storage.
pub(super) enum Definition {
    /// For each code, its categories and its rank in the sorting sequence.
    Alphabet(Vec<(u32, usize)>),
    /// A general paragraph or master-block, whose components follow it.
    Group,
    /// The most words that each sentence can have.
    DummyParagraph(Vec<usize>),
    /// A sentence or master-block with room for so many components, or a word or list.
    Dummy(usize),
    /// The words of a sentence, or one word, and the text that it brings if it is immediate.
    Words(Vec<Field>, Vec<u8>),
    /// A list or a cell. Each word comes with the number of times that it is repeated.
    Cells(Vec<(Cell, usize)>),
    Characters(Vec<u8>),
}

/// A general paragraph or master-block whose components have not all been defined.
struct IncompleteGroup {
    group: Word,
    components: VecDeque<String>,
    defined: usize,
}

#[derive(Default)]
pub(super) struct Definer {
    pub names: Names,
    paragraph: Option<IncompleteGroup>,
    master_block: Option<IncompleteGroup>,
    /// Errors that are not in the statement at hand.
    pub errors: Vec<Error>,
}

impl Definer {
    pub fn alphabet(&mut self, name: Word, statement: &Statement) -> Parsed<Definition> {
        self.names.add_object(Object::new(name, Kind::Alphabet, Home::Own))?;
        let mut words = statement.rest_as_data()?;
        let mut members: Vec<(u8, u32)> = Vec::new();
        while members.is_empty() || words.peek().is_some() {
            let category = words.take("a category and its characters")?;
            let (letter, attached) = category.text.split_at_checked(1).unwrap_or(("", ""));
            let bit = CATEGORIES
                .find(letter)
                .filter(|_| !letter.is_empty() && (attached.is_empty() || attached.starts_with('=')));
            let bit = bit.ok_or_else(|| category.error("expected a category: 1 to 9, W, S or P"))?;
            let mut characters = match attached {
                "" => words.take("the characters of the category")?,
                _ => Word { text: attached.into(), ..category.clone() },
            };
            characters.text =
                characters.text.replace("A**Z", "ABCDEFGHIJKLMNOPQRSTUVWXYZ").replace("0**9", "0123456789");
            members.extend(characters.codes(true)?.into_iter().map(|(code, _)| (code, 1 << bit)));
        }
        let entry = |code: u8| match members.iter().position(|&(member, _)| member == code) {
            Some(rank) => {
                (members.iter().filter(|member| member.0 == code).fold(0, |bits, member| bits | member.1), rank)
            }
            None => (1 << (CATEGORIES.len() - 1), members.len() + usize::from(code)),
        };
        Ok(Definition::Alphabet((0..64).map(entry).collect()))
    }

    pub fn object(&mut self, name: Word, kind: Kind, statement: &mut Statement) -> Parsed<Definition> {
        let mut object = Object::new(name, kind, Home::Own);
        object.parent = self.place_in_group(&object);
        let mut components = Vec::new();
        let definition = read(&mut object, &mut components, statement);
        // The name of a faulty object is known all the same, so that its uses are not errors too.
        let parent = object.name.clone();
        object.components = components.iter().map(|name| name.text.clone()).collect();
        let is_dummy = object.is_dummy();
        self.names.add_object(object)?;
        if matches!(kind, Kind::Paragraph | Kind::MasterBlock) {
            let components = components.into_iter().map(|name| name.text).collect();
            self.await_components(kind, Some(IncompleteGroup { group: parent, components, defined: 0 }));
            return definition;
        }
        for (index, name) in components.into_iter().enumerate() {
            let home = match &definition {
                _ if is_dummy => Home::Described,
                Ok(Definition::Words(fields, _)) => Home::Within(fields[index].base.clone(), fields[index].offset),
                _ => Home::Own,
            };
            let component = Object::new(name, kind.component().unwrap_or(Kind::Cell), home);
            self.names.add_object(Object { parent: Some((parent.text.clone(), index + 1)), ..component })?;
        }
        definition
    }

    /// If an object is the next component that a general definition awaits, that group and its number in it.
    fn place_in_group(&mut self, object: &Object) -> Option<(String, usize)> {
        let (awaited, group) = match object.kind {
            Kind::Sentence => (self.paragraph.as_mut()?, Kind::Paragraph),
            Kind::List => (self.master_block.as_mut()?, Kind::MasterBlock),
            _ => return None,
        };
        if awaited.components.pop_front_if(|next| *next == object.name.text).is_none() {
            self.await_components(group, None);
            return None;
        }
        awaited.defined += 1;
        Some((awaited.group.text.clone(), awaited.defined))
    }

    /// Reports the components that are still awaited when the deck ends.
    pub fn end_groups(&mut self) {
        self.await_components(Kind::Paragraph, None);
        self.await_components(Kind::MasterBlock, None);
    }

    fn await_components(&mut self, kind: Kind, next: Option<IncompleteGroup>) {
        let (awaited, fault) = match kind {
            Kind::Paragraph => (&mut self.paragraph, Fault::ParagraphIncomplete),
            _ => (&mut self.master_block, Fault::MasterBlockIncomplete),
        };
        if let Some(IncompleteGroup { group, components, .. }) = std::mem::replace(awaited, next)
            && let Some(missing) = components.front()
        {
            let detail = format!("the definition of {missing} must follow those before it in {}", group.text);
            self.errors.push(fault.at(group.place, detail));
        }
    }
}

fn read(object: &mut Object, names: &mut Vec<Word>, statement: &mut Statement) -> Parsed<Definition> {
    let definition = match object.kind {
        Kind::Paragraph | Kind::MasterBlock => group(object, names, &mut statement.words)?,
        Kind::Sentence | Kind::Word => text(object, names, statement)?,
        Kind::List => list(object, names, statement)?,
        _ => {
            let value = statement.words.take("the cell's value")?;
            let value = if value.text == "BLANK" { Word { text: "=BLANK".into(), ..value } } else { value };
            Definition::Cells(vec![(cell(&value)?, 1)])
        }
    };
    statement.words.finish().map(|()| definition)
}

/// The last field of a header: a number of components, or their names.
fn components(names: &mut Vec<Word>, words: &mut Words) -> Parsed<usize> {
    let first = words.take("the number of components, or their names")?;
    if first.looks_numeric() {
        return first.count();
    }
    let all = [vec![first], words.take_rest()].concat();
    if let Some(excess) = all.get(MOST_COMPONENT_NAMES) {
        return Err(Fault::TooManyComponents.at(excess.place, format!("an object can have {MOST_COMPONENT_NAMES}")));
    }
    *names = all.into_iter().map(Word::name).collect::<Parsed<_>>()?;
    Ok(names.len())
}

fn check_count(place: Place, wanted: usize, found: usize) -> Parsed<()> {
    let detail = || format!("the definition calls for {wanted}, and has {found}");
    if wanted == found { Ok(()) } else { Err(Fault::ComponentNumber.at(place, detail())) }
}

fn group(object: &mut Object, names: &mut Vec<Word>, words: &mut Words) -> Parsed<Definition> {
    object.home = Home::Described;
    let place = words.place();
    let count = components(names, words)?;
    if words.peek().is_some_and(Word::is_name) {
        check_count(place, count, components(names, words)?)?;
    }
    if !names.is_empty() {
        return Ok(Definition::Group);
    } else if object.kind == Kind::MasterBlock {
        return Ok(Definition::Dummy(count));
    }
    let first = words.take("the number of words in a sentence")?;
    let lengths = [vec![first], words.take_rest()].concat().iter().map(Word::count).collect::<Parsed<Vec<_>>>()?;
    if let [length] = lengths[..] {
        return Ok(Definition::DummyParagraph(vec![length; count]));
    }
    check_count(place, count, lengths.len()).map(|()| Definition::DummyParagraph(lengths))
}

fn text(object: &mut Object, names: &mut Vec<Word>, statement: &mut Statement) -> Parsed<Definition> {
    let variety = statement.words.required(&[("I", 'I'), ("D", 'D'), ("F", 'F')])?;
    let (place, is_word) = (statement.words.place(), object.kind == Kind::Word);
    let count = if is_word { 1 } else { components(names, &mut statement.words)? };
    let (mut fields, mut text) = (Vec::new(), Vec::new());
    match variety {
        'D' => {
            object.home = Home::Described;
            return Ok(Definition::Dummy(count));
        }
        'F' if is_word => fields.push(field(&mut statement.words, None)?),
        'F' => {
            let mut data = statement.data()?;
            while data.peek().is_some() {
                fields.push(field(&mut data, fields.last())?);
            }
        }
        _ => {
            for word in statement.data()?.take_rest() {
                let codes = word.codes(false)?;
                fields.push(Field { base: object.name.clone(), offset: text.len(), length: codes.len() });
                text.extend(codes.into_iter().map(|(code, _)| code).chain([bcd::BLANK]));
            }
        }
    }
    check_count(place, count, fields.len())?;
    if variety == 'F' {
        object.home = Home::Within(fields[0].base.clone(), fields[0].offset);
    }
    Ok(Definition::Words(fields, text))
}

/// `[base] start length`.
fn field(words: &mut Words, previous: Option<&Field>) -> Parsed<Field> {
    let base = match previous {
        Some(previous) if words.peek().is_some_and(Word::looks_numeric) => previous.base.clone(),
        _ => words.take("the name of the base stream")?.name()?,
    };
    let offset = words.take("the field's starting position")?.positive(LAST_CHARACTER)? - 1;
    Ok(Field { base, offset, length: words.take("the field's length")?.count()? })
}

/// A number, or else any address that MAP can work out.
fn cell(word: &Word) -> Parsed<Cell> {
    if word.looks_numeric() { word.number().map(in_map) } else { Ok(("PZE", word.text.clone())) }
}

fn list(object: &mut Object, names: &mut Vec<Word>, statement: &mut Statement) -> Parsed<Definition> {
    let words = &mut statement.words;
    match words.required(&[("I", 'I'), ("P", 'P'), ("D", 'D')])? {
        'D' => {
            object.home = Home::Described;
            return Ok(Definition::Dummy(1));
        }
        'P' => {
            let pad = words.take("the pad value")?;
            object.shown = if pad.text == "=BLANK" { DisplayAs::Text } else { DisplayAs::Numbers };
            return Ok(Definition::Cells(vec![(in_map(pad.number()?), components(names, words)?)]));
        }
        _ => {}
    }
    let variety = words.required(&["SYM", "NUM", "ECS", "MCS", "LIT"].map(|variety| (variety, variety)))?;
    if matches!(variety, "SYM" | "NUM") {
        object.shown = if variety == "SYM" { DisplayAs::Names } else { DisplayAs::Numbers };
        let (place, count) = (words.place(), components(names, words)?);
        let data = statement.data()?.take_rest();
        let value = |word: &Word| Ok((if variety == "SYM" { cell(word)? } else { in_map(word.number()?) }, 1));
        let cells = data.iter().map(value).collect::<Parsed<_>>()?;
        return check_count(place, count, data.len()).map(|()| Definition::Cells(cells));
    }
    object.shown = DisplayAs::Text;
    let most = if variety == "LIT" { LONGEST_LITERAL } else { LONGEST_CONTROL_STRING };
    let count = words.take("the number of characters")?.positive(most)?;
    let codes = statement.literal(count).codes(variety != "LIT")?;
    match variety {
        "ECS" => check_control_string(&codes, "TDEIR", "IR")?,
        "MCS" => check_control_string(&codes, "M123456789WSPU*EL", "L")?,
        _ => {}
    }
    Ok(Definition::Characters(codes.into_iter().map(|(code, _)| code).collect()))
}

fn check_control_string(codes: &[(u8, Place)], controls: &str, with_value: &str) -> Parsed<()> {
    let mut codes = codes.iter();
    while let Some(&(code, place)) = codes.next() {
        let control = char::from(bcd::decode(code));
        if code == bcd::BLANK && codes.clone().all(|&(code, _)| code == bcd::BLANK) {
            break;
        } else if !controls.contains(control) {
            return Err(Fault::ControlString.at(place, format!("expected one of {controls}, not {control:?}")));
        } else if with_value.contains(control) && codes.next().is_none() {
            return Err(Fault::ControlString.at(place, format!("a character must follow {control}")));
        }
    }
    Ok(())
}
