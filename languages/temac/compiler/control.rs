//! Transfers of control, reading and writing, and displays.

use super::error::{Fault, Parsed};
use super::map::{characters, line};
use super::objects::{DisplayAs, Kind};
use super::operand::literal;
use super::operation::{EXIT_LABELS, Operation, or_next};
use super::verb::Verb;
use super::words::Word;

const BOXES: usize = 10;
const LONGEST_MESSAGE: usize = 24;
const LAST_CELL: usize = (1 << 15) - 1;

// The options of `files.b`.
const REWINDING: u8 = 1;
const MARKING: u8 = 2;
const UNLOADING: u8 = 4;

/// Each format of display: its number in `print.b`, and the most cells that a line of it shows.
const FORMATS: [(&str, (u8, usize)); 3] = [("D", (0, 17)), ("8", (1, 9)), ("H", (2, 20))];

impl Operation<'_, '_> {
    pub fn control(&mut self) -> Parsed<()> {
        match self.verb {
            Verb::Finish => self.code.routine = ".FIN",
            Verb::Do => self.execute()?,
            Verb::Exit => self.exit_to_subroutine()?,
            Verb::Return => {
                self.statement.words.eat("TO");
                self.box_number(".RETRN")?;
                let words = &mut self.statement.words;
                let choice = match [words.eat("THEN"), words.eat("EXIT"), words.peek().is_some()] {
                    [false, false, false] => 1,
                    [_, true, true] => words.take("the number of an exit")?.count()?,
                    _ => return Err(Fault::Routing.at(words.place(), "expected THEN EXIT and a number")),
                };
                self.parameter(choice, "EXIT");
            }
            _ => {
                if self.statement.words.peek().is_none() {
                    self.statement.words.take("the name of a statement")?;
                }
                let exit = self.exit("the verb")?;
                self.put("TRA", &exit);
                if self.verb == Verb::Start {
                    self.context.start.get_or_insert(exit);
                }
            }
        }
        Ok(())
    }

    fn execute(&mut self) -> Parsed<()> {
        let object = self.statement.words.take("the name of the statement to execute")?;
        if self.context.names.is_remote(&object.text) != Some(true) {
            return Err(object.error("expected the name of a statement that ends in .EX"));
        }
        self.code.routine = ".DO";
        self.parameter(object.text, "OBJECT");
        let [error, yes, otherwise, then] = self.routing(["ERR", "YES", "ELSE", "THEN"])?;
        let (positive, negative) = (or_next(yes.or_else(|| then.clone())), or_next(otherwise.or(then)));
        self.leave_by([
            (positive, "THEN OR YES"),
            (error.unwrap_or_else(|| negative.clone()), "ERR"),
            (negative, "ELSE"),
        ]);
        Ok(())
    }

    fn box_number(&mut self, routine: &'static str) -> Parsed<()> {
        let words = &mut self.statement.words;
        if !words.eat("BOX") {
            return Err(Fault::NoBox.at(words.place(), "expected BOX and its number"));
        }
        let number = words.take("the number of the box")?.positive(BOXES)?;
        self.code.routine = routine;
        self.parameter(number, "BOX");
        Ok(())
    }

    fn exit_to_subroutine(&mut self) -> Parsed<()> {
        self.statement.words.preposition("TO")?;
        let subroutine = self.exit("TO")?;
        self.statement.words.eat("ON");
        self.box_number(".EXIT")?;
        let mut exits = Vec::new();
        if self.statement.words.eat("THEN") {
            while exits.is_empty() || self.statement.words.peek().is_some() {
                exits.push(self.exit("THEN")?);
            }
        } else {
            exits.extend(self.routing(["THEN"])?.map(or_next));
        }
        self.parameter(subroutine, "SUBROUTINE");
        self.parameter(exits.len(), "EXITS");
        self.code.exits = exits.into_iter().map(|exit| line("TRA", exit)).collect();
        Ok(())
    }

    pub fn input_output(&mut self) -> Parsed<()> {
        let words = &mut self.statement.words;
        let closings = [
            ("REWUNL", MARKING | REWINDING | UNLOADING),
            ("REWEOF", MARKING | REWINDING),
            ("NOREW", MARKING),
            ("NOEOF", 0),
        ];
        let (routine, option) = match self.verb {
            Verb::Open => (".OPEN", Some(words.required(&[("REW", REWINDING), ("NOREW", 0)])?.into())),
            Verb::Close => (".CLOSE", Some(words.required(&closings)?.into())),
            Verb::Bsf => (".BSF", Some(words.take("a number of files")?.count()?)),
            Verb::Read => (".READ", None),
            Verb::Write => (".WRITE", None),
            Verb::Rew => (".REW", None),
            Verb::Wef => (".WEF", None),
            _ => (".BSR", None),
        };
        let file = words.take("the name of a file")?;
        if !self.context.files.contains(&file.text) {
            return Err(file.error("no FILE card defines it"));
        }
        self.code.routine = routine;
        self.parameter(file.text, "FILE");
        option.into_iter().for_each(|option: usize| self.parameter(option, ""));
        match self.verb {
            Verb::Read => {
                self.areas("TO")?;
                let [end, error, then] = self.routing(["EOF", "ERR", "THEN"])?;
                let (end, error) = (self.required_exit(end, "EOF")?, self.required_exit(error, "ERR")?);
                self.leave_by([(or_next(then), "THEN"), (error, "ERR"), (end, "EOF")]);
            }
            Verb::Wef | Verb::Bsr => {
                let label = if self.verb == Verb::Wef { "EOT" } else { "EOF" };
                let [end, then] = self.routing([label, "THEN"])?;
                let end = self.required_exit(end, label)?;
                self.leave_by([(or_next(then), "THEN"), (end.clone(), ""), (end, label)]);
            }
            Verb::Write => self.areas("FROM").and_then(|()| self.then())?,
            _ => self.then()?,
        }
        Ok(())
    }

    /// The areas of a READ or WRITE, after their number and, for WRITE, their total length.
    fn areas(&mut self, preposition: &str) -> Parsed<()> {
        self.statement.words.preposition(preposition)?;
        let (mut areas, mut total) = (Vec::new(), 0);
        let is_area = |word: &Word| !EXIT_LABELS.contains(&word.text.as_str());
        while areas.is_empty() || self.statement.words.peek().is_some_and(is_area) {
            let name = self.statement.words.take("the name of a list")?;
            self.object(&name)?;
            if self.verb == Verb::Read {
                self.show_as(&name, DisplayAs::Text);
            }
            let start = self.statement.words.take("a starting position")?.positive(LAST_CELL)?;
            let length = self.statement.words.take("a number of cells")?.positive(LAST_CELL - total)?;
            total += length;
            areas.push([line("PZE", self.area(&name, start)?).remark("AREA"), line("PZE", length)]);
        }
        self.parameter(areas.len(), "AREAS");
        if self.verb == Verb::Write {
            self.parameter(total, "CELLS");
        }
        self.code.body.extend(areas.into_iter().flatten());
        Ok(())
    }

    /// The parameter for the cells from a position in an object, as `fetch_area` reads it.
    fn area(&self, name: &Word, start: usize) -> Parsed<String> {
        let (label, descriptors) = match self.object(name)? {
            Some(object) if matches!(object.kind, Kind::Paragraph | Kind::MasterBlock) => {
                return Err(name.error(format!("{} has no cells of its own", object.kind.noun())));
            }
            Some(object) if object.is_dummy() => (object.label(), if object.kind == Kind::Sentence { 2 } else { 1 }),
            _ => (name.text.clone(), 0),
        };
        Ok(format!("{label},{descriptors},{}", start - 1))
    }

    pub fn display(&mut self) -> Parsed<()> {
        if self.types[0] == 'I' {
            let length = self.statement.words.take("the number of characters")?.positive(LONGEST_MESSAGE)?;
            self.code.routine = ".DISPI";
            self.message(&self.statement.literal(length))?;
            return self.then();
        }
        let (format, most) = self.statement.words.required(&FORMATS)?;
        self.parameter(format, "D, 8 OR H");
        let words = &mut self.statement.words;
        if self.types[0] == 'C' {
            let (is_labelled, is_component) = (words.eat("LABEL"), words.eat("ONE"));
            let name = words.take("the name of a cell")?;
            let pointer = is_component.then(|| self.pointer_parameter());
            self.code.routine = ".DISPC";
            self.parameter(self.area(&name, 1)?, "SOURCE");
            self.parameter(pointer.transpose()?.unwrap_or_else(|| literal(1)), "POINTER");
            self.message(&if is_labelled { name } else { Word { text: String::new(), ..name } })?;
        } else {
            let name = words.take("the name of a list")?;
            let mut number =
                |default| words.take_if(Word::looks_numeric).map_or(Ok(default), |word| word.positive(LAST_CELL));
            let (start, length) = (number(1)?, number(most)?);
            self.code.routine = ".DISPL";
            self.parameter(self.area(&name, start)?, "SOURCE");
            self.parameter(length.min(most), "CELLS");
        }
        self.then()
    }

    /// Characters in the calling sequence, after their number.
    fn message(&mut self, text: &Word) -> Parsed<()> {
        let codes: Vec<u8> = text.codes(false)?.into_iter().map(|(code, _)| code).collect();
        self.parameter(codes.len(), "CHARACTERS");
        self.code.body.extend(characters(&codes, 1));
        Ok(())
    }
}
