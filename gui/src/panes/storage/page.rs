//! Some storage as the worker reads it, with the names that the program has for its parts.

use std::ops::Range;

use retrace_debugger::model::{Address, Step, Word};
use retrace_debugger::{Level, Moment, Result, Scope, Session};

use crate::panes::disassembly::Listed;
use crate::shared::Subject;

/// An address that was written longer ago than this is not coloured.
pub const MEMORY: Step = 1 << 20;

pub struct Cell {
    pub word: Word,
    pub characters: String,
}

/// Storage that has a name.
#[derive(Clone)]
pub struct Field {
    pub subject: Subject,
    pub addresses: Range<Address>,
}

pub struct Page {
    pub step: Step,
    start: Address,
    word_size: Address,
    pub cells: Vec<Cell>,
    /// For each address, the step that last wrote it.
    written: Vec<Option<Step>>,
    pub instructions: Vec<Listed>,
    /// In the order of their addresses.
    pub fields: Vec<Field>,
    /// What the next instruction names.
    pub operands: Vec<Range<Address>>,
}

impl Page {
    pub fn of(session: &mut Session, addresses: Range<Address>) -> Result<Self> {
        let (top, level, moment) = (session.levels()[0], session.level(), session.moment());
        let written = moment.last_writes_in_units(addresses.clone(), moment.step().saturating_sub(MEMORY), 1)?;
        let fields = fields(moment, top, addresses.clone());
        let (machine, word_size) = (moment.machine(), moment.kind().word_size());
        let cell = |address| moment.word(address).map(|word| Cell { word, characters: machine.characters(word) });
        let cells = addresses.clone().step_by(word_size as usize).map_while(cell).collect();
        let instructions = Listed::within(moment, addresses.clone(), moment.pc(), &[]);
        let meaning = moment.instruction_meaning().filter(|_| level != Level::Language);
        let operands = meaning.into_iter().flat_map(|it| it.operands).flat_map(|operand| operand.cells).collect();
        Ok(Self {
            step: moment.step(),
            start: addresses.start,
            word_size,
            cells,
            written,
            instructions,
            fields,
            operands,
        })
    }

    /// The word that holds an address.
    pub fn cell(&self, address: Address) -> Option<&Cell> {
        self.cells.get((address.checked_sub(self.start)? / self.word_size) as usize)
    }

    pub fn written(&self, address: Address) -> Option<Step> {
        *self.written.get(address.checked_sub(self.start)? as usize)?
    }

    /// The smallest field that holds some addresses.
    pub fn field_at(&self, addresses: &Range<Address>) -> Option<&Field> {
        let holds = |field: &&Field| field.addresses.start <= addresses.start && addresses.end <= field.addresses.end;
        self.fields.iter().filter(holds).min_by_key(|field| field.addresses.len())
    }
}

/// The labelled data, and a language's variables, that touch some addresses. `top` is the program's highest level.
pub fn fields(moment: &mut Moment, top: Level, addresses: Range<Address>) -> Vec<Field> {
    let field = |name, level, addresses| Field { subject: Subject { name, level }, addresses };
    let labels = moment.data_labels(addresses.clone()).into_iter();
    let mut fields: Vec<_> = labels.map(|(name, cells)| field(name, Level::Processor, cells)).collect();
    let variables = (top == Level::Language).then(|| moment.variables(Scope::innermost(top)).ok()).flatten();
    for variable in variables.into_iter().flatten().filter(|variable| !variable.internal) {
        let cells = variable.cells.iter().filter(|cells| cells.start < addresses.end && addresses.start < cells.end);
        fields.extend(cells.map(|cells| field(variable.name.clone(), top, cells.clone())));
    }
    fields.sort_by_key(|field| (field.addresses.start, std::cmp::Reverse(field.addresses.end)));
    fields
}
