//! Operands, and the parameters by which `operands.b` knows them.

use super::error::{Fault, Parsed};
use super::map::{Line, line};
use super::objects::{DisplayAs, Kind, Object, SYSTEM_CELLS, unknown_object};
use super::operation::{EXIT_LABELS, Operation};
use super::verb::Verb;
use super::words::{Word, in_map};

/// Numbered as in `operands.b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Whole,
    One,
    LeftBoundary,
    Sequence,
    Set,
}

pub(super) struct Operand {
    name: Word,
    /// Of the descriptor, or of the cell.
    label: String,
    kind: Kind,
    form: Form,
    /// Whether the one component that it picks is itself the object.
    descends: bool,
    is_stream: bool,
    /// Its pointer and length, and then a stream's start and length.
    modifiers: Vec<String>,
}

impl Operand {
    pub fn whole(name: Word, label: String, kind: Kind) -> Self {
        Self { name, label, kind, form: Form::Whole, descends: false, is_stream: false, modifiers: Vec::new() }
    }

    /// The kind of unit that it stands for.
    fn unit(&self) -> Option<Kind> {
        if self.descends { self.kind.component() } else { Some(self.kind) }
    }

    /// Fails unless it is a single name, or one component of a larger object.
    pub fn single(self) -> Parsed<Self> {
        let is_single = self.form == Form::Whole || self.descends;
        if is_single {
            Ok(self)
        } else {
            Err(self.name.error("expected a name alone, or ONE component of a larger object"))
        }
    }

    /// Fails if it is a set of cells, where they must lie side by side.
    pub fn contiguous(self) -> Parsed<Self> {
        let is_scattered = self.form == Form::Set && self.kind == Kind::List;
        if is_scattered { Err(self.name.error("a SET of cells cannot be used here")) } else { Ok(self) }
    }

    pub fn parameters(self, role: &'static str) -> impl Iterator<Item = Line> {
        let prefix = ["PZE", "PON", "PTW", "PTH"][usize::from(self.descends) + 2 * usize::from(self.is_stream)];
        let head = line(prefix, format!("{},{},{}", self.label, self.form as u8, self.kind as u8)).remark(role);
        [head].into_iter().chain(self.modifiers.into_iter().map(|address| line("PZE", address)))
    }
}

/// The address of a constant.
pub(super) fn literal(bits: u64) -> String {
    let (operation, digits) = in_map(bits);
    format!("={}{digits}", if operation == "OCT" { "O" } else { "" })
}

impl Operation<'_, '_> {
    /// The object that a word names. A MAP label, or any address worked out from a name, counts as a cell.
    pub fn object(&self, word: &Word) -> Parsed<Option<&Object>> {
        let names = &self.context.names;
        let base = word.text.split(['+', '-']).next().unwrap_or_default();
        match names.object(base) {
            Some(object) if base == word.text => Ok(Some(object)),
            Some(_) => Ok(None),
            None if SYSTEM_CELLS.contains(&base) || self.context.map_names.contains(base) => Ok(None),
            None if base != word.text && names.is_remote(base).is_some() => Ok(None),
            None => Err(unknown_object(word)),
        }
    }

    /// The address of a cell that is named. A list's name stands for its first cell.
    pub fn cell_name(&self, word: &Word) -> Parsed<String> {
        match self.object(word)? {
            Some(object) if object.kind != Kind::Cell && (object.kind != Kind::List || object.is_dummy()) => {
                Err(word.error(format!("expected a cell, not {}", object.kind.noun())))
            }
            _ => Ok(word.text.clone()),
        }
    }

    /// The address of a number or of a named cell.
    pub fn value(&self, word: &Word) -> Parsed<String> {
        if word.looks_numeric() { word.number().map(literal) } else { self.cell_name(word) }
    }

    /// As [`value`](Self::value), for one that must be positive.
    pub fn positive_value(&self, word: &Word) -> Parsed<String> {
        if word.looks_numeric() {
            word.positive(u32::MAX as usize).map_err(|_| word.error("a pointer or a length must be positive"))?;
        }
        self.value(word)
    }

    fn modifier(&mut self, wanted: &str) -> Parsed<String> {
        let word = self.statement.words.take(wanted)?;
        self.positive_value(&word)
    }

    pub fn new_constant_label(&mut self) -> String {
        self.context.constant_labels += 1;
        format!(".L{}", self.context.constant_labels)
    }

    /// Makes up a list of numbers, and gives the label of its descriptor.
    pub fn constant_list(&mut self, numbers: &[u64]) -> String {
        let label = self.new_constant_label();
        self.code.constants.push(line("PZE", format!("*+1,,{}", numbers.len())).labelled(&label));
        self.code
            .constants
            .extend(numbers.iter().map(|&bits| in_map(bits)).map(|(operation, digits)| line(operation, digits)));
        label
    }

    /// The label of the descriptor of a list that is named.
    pub fn list_name(&self, word: &Word) -> Parsed<String> {
        let list = self.object(word)?.filter(|object| object.kind == Kind::List);
        list.map(Object::label).ok_or_else(|| word.error("expected the name of a list"))
    }

    fn pointer_set(&mut self, length: &Word) -> Parsed<String> {
        let first = self.statement.words.take("a pointer-set")?;
        if !first.looks_numeric() {
            return self.list_name(&first);
        }
        let more =
            std::iter::from_fn(|| self.statement.words.take_if(|word| word.looks_numeric() && !word.gap.contains(')')));
        let mut numbers = Vec::new();
        for word in [first].into_iter().chain(more) {
            for text in word.text.split(',').filter(|text| !text.is_empty()) {
                numbers.push(Word { text: text.into(), ..word.clone() }.count()? as u64);
            }
        }
        if length.looks_numeric() {
            length.positive(numbers.len())?;
        }
        Ok(self.constant_list(&numbers))
    }

    /// Any operand of any object, short of a stream's start and length.
    fn selection(&mut self, takes_stream: bool) -> Parsed<Operand> {
        let words = &mut self.statement.words;
        let keyword = words.choice(&[("ONE", Form::One), ("SEQ", Form::Sequence), ("SET", Form::Set)]);
        let length = matches!(keyword, Some(Form::Sequence | Form::Set)).then(|| words.take("a length")).transpose()?;
        let name = words.take("the name of an object")?;
        let has_pointer = words.peek().is_some_and(|next| next.gap.contains('(') || next.looks_numeric());
        let (label, kind) =
            self.object(&name)?.map_or((name.text.clone(), Kind::Cell), |found| (found.label(), found.kind));
        let form = keyword.unwrap_or(if has_pointer && !takes_stream { Form::LeftBoundary } else { Form::Whole });
        if kind == Kind::Alphabet || form != Form::Whole && kind.component().is_none() {
            return Err(name.error(format!("this is {}, which has no components", kind.noun())));
        }
        let mut modifiers = Vec::new();
        match &length {
            Some(length) if form == Form::Set => modifiers.push(self.pointer_set(length)?),
            _ if form == Form::Whole => {}
            _ => modifiers.push(self.pointer_parameter()?),
        }
        modifiers.extend(length.map(|length| self.positive_value(&length)).transpose()?);
        Ok(Operand { form, modifiers, ..Operand::whole(name, label, kind) })
    }

    /// What OMT or INC works on. Whatever the type code, the operand says which components are meant.
    pub fn textual_selection(&mut self) -> Parsed<Operand> {
        let operand = self.selection(false)?;
        let is_textual = matches!(operand.kind, Kind::Paragraph | Kind::Sentence | Kind::Word);
        if is_textual { Ok(operand) } else { Err(operand.name.error("expected a paragraph, a sentence or a word")) }
    }

    /// An operand for a type code.
    pub fn operand(&mut self, code: char) -> Parsed<Operand> {
        let wanted = Kind::of(code);
        let mut operand = self.selection(matches!(code, 'H' | 'F'))?;
        let has_start = self.statement.words.peek().is_some_and(Word::looks_numeric);
        operand.descends = operand.form == Form::One && (operand.kind != wanted || code == 'H');
        if code == 'H' || code == 'F' && (has_start || operand.unit() != Some(Kind::Word)) {
            return self.stream(operand.single()?);
        }
        match (operand.unit(), wanted) {
            (Some(Kind::Cell), Kind::List) => Ok(operand),
            (Some(Kind::List), Kind::Cell) if operand.form == Form::Whole => self.cell_operand(operand.name),
            (unit, _) if unit == Some(wanted) => Ok(operand),
            (unit, _) => {
                let found = unit.unwrap_or(operand.kind).noun();
                Err(operand.name.error(format!("the verb's {code} calls for {}, and this is {found}", wanted.noun())))
            }
        }
    }

    fn stream(&mut self, mut operand: Operand) -> Parsed<Operand> {
        if (operand.kind, operand.form) == (Kind::Sentence, Form::Whole) {
            (operand.form, operand.descends, operand.modifiers) = (Form::One, true, vec![literal(1)]);
        }
        if !matches!(operand.unit(), Some(Kind::Word | Kind::List | Kind::Cell)) {
            return Err(operand.name.error("a character-stream is based on a word or a list"));
        }
        self.show_as(&operand.name, DisplayAs::Text);
        operand.is_stream = true;
        operand.modifiers.extend([self.modifier("the stream's start")?, self.modifier("the stream's length")?]);
        Ok(operand)
    }

    fn cell_operand(&self, word: Word) -> Parsed<Operand> {
        Ok(Operand::whole(word.clone(), self.value(&word)?, Kind::Cell))
    }

    /// A number, a cell, or one component of a list.
    pub fn source_cell(&mut self) -> Parsed<Operand> {
        if self.statement.words.peek().is_some_and(|word| word.text == "ONE") {
            return self.operand('C');
        }
        let word = self.statement.words.take("a number or a cell")?;
        self.cell_operand(word)
    }

    /// A list that holds characters, if the code is `L`; else any operand.
    pub fn text_operand(&mut self, code: char) -> Parsed<Operand> {
        let operand = self.operand(code)?.contiguous()?;
        if code == 'L' {
            self.show_as(&operand.name, DisplayAs::Text);
        }
        Ok(operand)
    }

    /// The target of a structural statement, or what INC includes. A named component is taken by way of its
    /// object, which it must then be counted in.
    pub fn through_parent(&self, operand: Operand) -> Operand {
        let names = &self.context.names;
        let parent = names.object(&operand.name.text).and_then(|object| object.parent.as_ref());
        match parent
            .filter(|_| operand.form == Form::Whole)
            .and_then(|(name, number)| Some((names.object(name)?, *number)))
        {
            Some((parent, number)) => Operand {
                form: Form::One,
                descends: true,
                modifiers: vec![literal(number as u64)],
                ..Operand::whole(operand.name, parent.label(), parent.kind)
            },
            None => operand,
        }
    }

    pub fn variable(&mut self, code: char) -> Parsed<Operand> {
        let operand = self.operand(code)?.single()?;
        if operand.unit() == Some(Kind::Cell) {
            return Err(operand.name.error("expected a list, not a cell"));
        }
        Ok(if self.verb == Verb::Mty { operand } else { self.through_parent(operand) })
    }

    /// Notes how a list or a cell is used, which is how the debugger will show it.
    pub fn show_as(&mut self, name: &Word, shown: DisplayAs) {
        let kind = if shown == DisplayAs::Position { Kind::Cell } else { Kind::List };
        if let Some(object) = self.context.names.object_mut(&name.text).filter(|object| object.kind == kind) {
            object.shown = shown;
        }
    }

    pub fn show_as_position(&mut self, operand: &Operand) {
        self.show_as(&operand.name, DisplayAs::Position);
    }

    /// The result operands: a list's descriptor, or 0 if it may be left out and is; and then cells, of which those
    /// that are called a tab hold positions.
    pub fn results<const CELLS: usize>(
        &mut self,
        list: ResultList,
        cells: [&str; CELLS],
    ) -> Parsed<(String, [String; CELLS])> {
        let is_result = |word: &&Word| !EXIT_LABELS.contains(&word.text.as_str());
        let given = self.statement.words.rest().iter().take_while(is_result).count();
        let next = |operation: &mut Self, wanted: &str| {
            let words = &mut operation.statement.words;
            let word = words.take_if(|word| is_result(&word));
            word.ok_or_else(|| Fault::Incomplete.at(words.place(), format!("expected the name of {wanted}")))
        };
        let first = self.statement.words.peek().and_then(|word| self.context.names.object(&word.text));
        let is_list_given = given > CELLS && first.is_none_or(|first| first.kind == Kind::List);
        let list = match list {
            ResultList::None => "0".into(),
            ResultList::Optional if !is_list_given => "0".into(),
            _ => next(self, "the result list").and_then(|word| self.list_name(&word))?,
        };
        let mut addresses = [const { String::new() }; CELLS];
        for (address, wanted) in addresses.iter_mut().zip(cells) {
            let word = next(self, wanted)?;
            *address = self.cell_name(&word)?;
            if wanted.contains("tab") {
                self.show_as(&word, DisplayAs::Position);
            }
        }
        Ok((list, addresses))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ResultList {
    None,
    Optional,
    Required,
}
