//! The statements on single cells, which compile into plain instructions: ENTER, LKP, MOVAD, IF, BRANI and BRANL.
//!
//! They work in the accumulator, and leave their last value there for a comma to stand for.

use super::error::{Fault, Parsed};
use super::operation::Operation;
use super::pointers::Pointer;
use super::testing::{EQUAL, GREATER, LESS, RELATIONS};
use super::verb::Verb;
use super::words::Word;

enum Cell {
    At(String),
    /// The cell of a list that a pointer picks at run time. The list is known by its descriptor.
    Picked(Pointer, String),
}

/// The words of the call that finds a picked cell.
const PICKING: usize = 3;

impl Operation<'_, '_> {
    pub fn arithmetic(&mut self) -> Parsed<()> {
        match self.verb {
            Verb::Enter => self.enter(),
            Verb::Lkp => self.look_up(),
            Verb::Bran => self.branch(),
            Verb::Movad => {
                self.expression()?;
                self.store()?;
                if self.statement.words.peek().is_none_or(|word| word.text == "THEN") {
                    self.then()
                } else {
                    self.decide()
                }
            }
            _ => self.expression().and_then(|()| self.decide()),
        }
    }

    /// A cell's name, `ONE list(pointer)`, or a number if it is not to be stored in.
    fn cell_from(&mut self, word: Word, is_target: bool) -> Parsed<Cell> {
        if word.text != "ONE" {
            let address = if is_target { self.cell_name(&word)? } else { self.value(&word)? };
            return Ok(Cell::At(address));
        }
        let (name, pointer) = (self.statement.words.take("the name of a list")?, self.pointer()?);
        let list = self.list_name(&name)?;
        if pointer.word.looks_numeric() && self.object(&name)?.is_some_and(|list| !list.is_dummy()) {
            return Ok(Cell::At(format!("{}+{}", name.text, pointer.word.count()? - 1)));
        }
        Ok(Cell::Picked(pointer, list))
    }

    fn cell(&mut self, is_target: bool) -> Parsed<Cell> {
        let word = self.statement.words.take(if is_target { "a cell" } else { "a cell or a number" })?;
        self.cell_from(word, is_target)
    }

    /// Puts the instructions that find a cell, and gives its address.
    fn reach(&mut self, cell: Cell) -> String {
        match cell {
            Cell::At(address) => address,
            Cell::Picked(pointer, list) => {
                let pointer = self.fetch_pointer(&pointer);
                self.pick(&pointer, &list)
            }
        }
    }

    fn pick(&mut self, pointer: &str, list: &str) -> String {
        self.put("TSX", ".CELL,4");
        self.put("PZE", pointer);
        self.put("PZE", list);
        "0,1".into()
    }

    fn apply(&mut self, operation: &'static str, cell: Cell) {
        let address = self.reach(cell);
        self.put(operation, address);
    }

    /// The instruction that loads a source, and its cell; `None` for a comma.
    fn source(&mut self) -> Parsed<Option<(&'static str, Cell)>> {
        let word = self.statement.words.take("a source")?;
        Ok(match word.text.strip_prefix('-').filter(|_| !word.looks_numeric()) {
            _ if word.text == "," => None,
            Some(name) => Some(("CLS", self.cell_from(Word { text: name.into(), ..word }, false)?)),
            None => Some(("CLA", self.cell_from(word, false)?)),
        })
    }

    /// A source, perhaps one multiplication or division, and then additions and subtractions.
    fn expression(&mut self) -> Parsed<()> {
        if let Some((operation, cell)) = self.source()? {
            self.apply(operation, cell);
        }
        if let Some(divides) = self.statement.words.choice(&[(".", false), (".D", true)]) {
            let address = self.cell(false).map(|cell| self.reach(cell))?;
            let division =
                [("NZT", address.as_str()), ("TSX", ".ZERO,4"), ("LRS", "35"), ("DVP", &address), ("XCA", "")];
            let multiplication = [("XCA", ""), ("MPY", address.as_str()), ("XCA", "")];
            let instructions = if divides { &division[..] } else { &multiplication };
            instructions.iter().for_each(|&(operation, operand)| self.put(operation, operand));
        }
        while let Some(operation) = self.statement.words.choice(&[("+", "ADD"), ("-", "SUB")]) {
            let cell = self.cell(false)?;
            self.apply(operation, cell);
        }
        let late = self.statement.words.take_if(|word| word.text == "." || word.text == ".D");
        late.map_or(Ok(()), |word| Err(word.error("one multiplication or division is allowed, and it must come first")))
    }

    fn store(&mut self) -> Parsed<()> {
        self.statement.words.preposition("TO")?;
        self.cell(true).map(|target| self.apply("STO", target))
    }

    fn enter(&mut self) -> Parsed<()> {
        if let Some(comma) = self.statement.words.take_if(|word| word.text == ",") {
            return Err(comma.error("there is no earlier source for it to stand for"));
        }
        let mut sources = vec![self.source()?];
        while !self.statement.words.reached("INTO")? {
            sources.push(self.source()?);
        }
        for source in sources {
            if let Some(then) = self.statement.words.take_if(|word| word.text == "THEN") {
                return Err(Fault::Incomplete.at(then.place, "expected a target for each source"));
            }
            let target = self.cell(true)?;
            source.into_iter().for_each(|(operation, cell)| self.apply(operation, cell));
            self.apply("STO", target);
        }
        let extra =
            self.statement.words.take_if(|word| word.text == "ONE" || self.context.names.object(&word.text).is_some());
        extra.map_or_else(|| self.then(), |word| Err(word.error("there are more targets than sources")))
    }

    fn look_up(&mut self) -> Parsed<()> {
        self.expression()?;
        self.statement.words.preposition("ON")?;
        loop {
            let list = self.statement.words.take("the name of a list").and_then(|name| self.list_name(&name))?;
            self.put("STO", ".INDEX");
            let address = self.pick(".INDEX", &list);
            self.put("CLA", address);
            if self.statement.words.reached("TO")? {
                self.cell(true).map(|target| self.apply("STO", target))?;
                return self.then();
            }
        }
    }

    /// Compares the accumulator with a cell, and goes to `exit` if a relation holds; if `skip` words follow that are
    /// part of the same test, it passes those when the relation does not. The machine ranks minus zero below zero, so
    /// two zeros are looked for first.
    fn compare(&mut self, cell: Cell, relation: u8, exit: &str, skip: usize) {
        let address = self.reach(cell);
        self.put("TNZ", "*+3");
        self.put("NZT", &address);
        self.put("TRA", "*+3");
        self.put("CAS", address);
        for (order, beyond) in [(GREATER, 3), (EQUAL, 2), (LESS, 1)] {
            match exit {
                _ if relation & order == 0 => self.put("TRA", format!("*+{}", beyond + skip)),
                "" => self.put("TRA", format!("*+{beyond}")),
                _ => self.put("TRA", exit),
            }
        }
    }

    /// A condition, its positive exit, and perhaps `ELSE` and another.
    fn decide(&mut self) -> Parsed<()> {
        /// The words of a comparison, once its cell has been found.
        const COMPARISON: usize = 7;
        let positive_exit = |operation: &mut Self| {
            operation.statement.words.eat("YES");
            operation.exit("the condition")
        };
        let words = &mut self.statement.words;
        if let Some(transfer) = words.choice(&[("ZRO", "TZE"), ("NZE", "TNZ"), ("MNS", "TMI"), ("PLS", "TPL")]) {
            positive_exit(self).map(|exit| self.put(transfer, exit))?;
        } else if words.eat("RNG") {
            let (lower, upper, exit) = (self.cell(false)?, self.cell(false)?, positive_exit(self)?);
            let mut skip = COMPARISON;
            if let Cell::Picked(pointer, _) = &upper {
                self.fetch_pointer(pointer);
                skip += PICKING;
            }
            self.compare(lower, GREATER | EQUAL, "", skip);
            self.compare(upper, LESS | EQUAL, &exit, 0);
        } else {
            let others = ["ZRO", "NZE", "MNS", "PLS", "RNG"].map(|name| (name, 0));
            let relation = words.required(&[&RELATIONS[..], &others].concat())?;
            let (comparand, exit) = (self.cell(false)?, positive_exit(self)?);
            self.compare(comparand, relation, &exit, 0);
        }
        self.otherwise()
    }

    fn otherwise(&mut self) -> Parsed<()> {
        let [otherwise] = self.routing(["ELSE"])?;
        otherwise.into_iter().for_each(|exit| self.put("TRA", exit));
        Ok(())
    }

    fn branch(&mut self) -> Parsed<()> {
        self.statement.words.preposition("ON")?;
        self.expression()?;
        if self.types[0] == 'L' {
            self.statement.words.preposition("TO")?;
            let list = self.statement.words.take("the list of exits").and_then(|name| self.list_name(&name))?;
            self.put("TSX", ".BRANL,4");
            self.parameter(list, "EXIT LIST");
            return Ok(());
        }
        let relation = self.statement.words.required(&RELATIONS)?;
        let mut comparands = vec![self.cell(false)?];
        while !self.statement.words.reached("TO")? {
            comparands.push(self.cell(false)?);
        }
        for comparand in comparands {
            let exit = self.exit("TO for each comparand")?;
            self.compare(comparand, relation, &exit, 0);
        }
        self.otherwise()
    }
}
