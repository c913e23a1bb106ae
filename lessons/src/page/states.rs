//! The states that a page shows. Most of a state is the same as in the one before, so each part is kept once.

use std::collections::HashMap;
use std::sync::Arc;

use retrace_debugger::lesson::Shown;
use retrace_debugger::model::{Register, Step};
use retrace_debugger::{Frame, Level, Moment, Position, Result, Scope, Session, SourceText, Variable, VariableChanges};
use serde::Serialize;
use serde_json::{Value, json};

/// The calls that a state shows, innermost first.
const MOST_FRAMES: usize = 100;
/// The characters of a value that it shows.
const LONGEST_VALUE: usize = 2000;
/// The instructions that it shows at the machine level.
const INSTRUCTIONS: usize = 4;

/// The place of a part in the table.
type Part = usize;

/// One instant at one level. The lists are parts that hold the places of other parts; but a long list
/// of variables is a part that says how it differs from the one before.
#[derive(Serialize)]
pub struct StepState {
    step: Step,
    /// A source, a line and a column.
    at: Option<(usize, u32, u32)>,
    stack: Part,
    variables: Part,
    registers: Part,
    #[serde(skip_serializing_if = "String::is_empty")]
    instructions: String,
    /// If the stack is cut short, a number that is greater in a routine than in its caller.
    #[serde(rename = "cutDepth", skip_serializing_if = "Option::is_none")]
    cut_depth: Option<i64>,
}

pub struct StateTable {
    parts: Vec<Value>,
    places: HashMap<String, Part>,
    size: usize,
    /// The last list of variables that was given by its changes.
    last_changes: Option<Part>,
    sources: Vec<Arc<SourceText>>,
    /// Under a language, the processor's globals are too many to be of use.
    has_language: bool,
}

impl StateTable {
    pub fn new(session: &Session) -> Self {
        let (parts, places, sources) = Default::default();
        let has_language = session.levels().contains(&Level::Language);
        Self { parts, places, size: 0, last_changes: None, sources, has_language }
    }

    /// The bytes that the parts take.
    pub fn size(&self) -> usize {
        self.size
    }

    pub fn sources(&self) -> Vec<Value> {
        self.sources.iter().map(|source| json!({"name": &*source.name, "text": source.text})).collect()
    }

    pub fn into_parts(self) -> Vec<Value> {
        self.parts
    }

    /// The state at an instant. `changes` are those to the variables since the last call that had any.
    pub fn capture(
        &mut self,
        moment: &mut Moment,
        level: Level,
        changes: Option<VariableChanges>,
    ) -> Result<StepState> {
        let frames = moment.inner_frames(level, MOST_FRAMES + 1)?;
        let is_cut = frames.len() > MOST_FRAMES;
        let variables = match changes {
            Some(changes) => self.changed_variables(&changes),
            None => self.all_variables(moment, level)?,
        };
        let needs_registers =
            level == Level::Machine || (level == Level::Processor && self.is_assembler(moment, level)?);
        let registers = if needs_registers { registers(moment) } else { Vec::new() };
        let position = moment.position(level)?;
        Ok(StepState {
            step: moment.step(),
            at: position.and_then(|position| self.place(moment, &position)),
            stack: self.list(frames.iter().take(MOST_FRAMES).map(frame)),
            variables,
            registers: self.list(registers),
            instructions: if level == Level::Machine { instructions(moment) } else { String::new() },
            cut_depth: if is_cut { Some(moment.depth(level)?) } else { None },
        })
    }

    /// One thing that a stop shows, as it is at some step.
    pub fn shown(&mut self, shown: &Shown) -> Part {
        self.intern(json!({"caption": shown.caption, "text": shortened(&shown.text), "failed": shown.failed}))
    }

    /// Compiled code has frames with variables to show, where assembler has only registers.
    fn is_assembler(&self, moment: &mut Moment, level: Level) -> Result<bool> {
        Ok(moment.debug_info().frame_rules.is_empty()
            || (self.has_language && moment.variables(Scope::innermost(level))?.is_empty()))
    }

    fn all_variables(&mut self, moment: &mut Moment, level: Level) -> Result<Part> {
        let mut variables: Vec<_> = moment.variables(Scope::innermost(level))?.iter().map(variable).collect();
        if level != Level::Language {
            variables.iter_mut().for_each(|local| local["isLocal"] = true.into());
        }
        if !self.has_language {
            variables.extend(moment.globals().iter().map(variable));
        }
        Ok(self.list(variables))
    }

    fn changed_variables(&mut self, changes: &VariableChanges) -> Part {
        let is_first = self.last_changes.is_none();
        let groups = changes.groups.iter().filter(|(_, variables)| !is_first || !variables.is_empty());
        let groups: Vec<_> = groups.map(|(number, all)| (number, self.list(all.iter().map(variable)))).collect();
        let others = self.list(changes.others.iter().map(variable));
        let part = self.intern(json!({"before": self.last_changes, "groups": groups, "others": others}));
        *self.last_changes.insert(part)
    }

    fn place(&mut self, moment: &mut Moment, position: &Position) -> Option<(usize, u32, u32)> {
        let source = moment.source(position.source)?;
        // Standard input grows as it is read.
        let is_same = |known: &Arc<SourceText>| {
            Arc::ptr_eq(known, &source)
                || (known.name == source.name
                    && (known.text.starts_with(&source.text) || source.text.starts_with(&known.text)))
        };
        let index = self.sources.iter().position(is_same).unwrap_or(self.sources.len());
        match self.sources.get_mut(index) {
            Some(known) if known.text.len() > source.text.len() => {}
            Some(known) => *known = source,
            None => self.sources.push(source),
        }
        Some((index, position.line, position.column))
    }

    fn list(&mut self, items: impl IntoIterator<Item = Value>) -> Part {
        let places: Value = items.into_iter().map(|item| self.intern(item)).collect();
        self.intern(places)
    }

    fn intern(&mut self, part: Value) -> Part {
        *self.places.entry(part.to_string()).or_insert_with_key(|text| {
            self.size += text.len();
            self.parts.push(part);
            self.parts.len() - 1
        })
    }
}

fn shortened(value: &str) -> String {
    value.char_indices().nth(LONGEST_VALUE).map_or(value.to_owned(), |(cut, _)| format!("{}…", &value[..cut]))
}

fn variable(variable: &Variable) -> Value {
    let marks = variable.marks.iter().filter(|mark| mark.span.end <= LONGEST_VALUE);
    let marks: Vec<_> = marks.map(|mark| json!([mark.span.start, mark.span.end, mark.label])).collect();
    // An array's value already lists its items.
    let children = variable.children.iter().filter(|_| !variable.value.starts_with('{')).map(self::variable);
    json!({
        "name": variable.name, "value": shortened(&variable.value), "note": variable.note, "marks": marks,
        "children": children.collect::<Vec<_>>(),
    })
}

fn frame(frame: &Frame) -> Value {
    let arguments = frame.arguments.iter().map(|argument| format!("{}={}", argument.name, argument.value));
    let place = frame.position.as_ref().map(|position| format!("{}:{}", position.file, position.line));
    let note = format!("{} {}", frame.note, place.unwrap_or_default());
    json!({"name": frame.name, "value": shortened(&arguments.collect::<Vec<_>>().join(", ")), "note": note.trim()})
}

fn registers(moment: &Moment) -> Vec<Value> {
    let (machine, is_octal) = (moment.machine(), moment.kind().radix() == 8);
    let registers = machine.registers().iter().enumerate().filter(|(_, register)| !register.switches);
    let row = |(index, register): (usize, &Register)| {
        let (bits, width) = (machine.register(index), register.bits.div_ceil(if is_octal { 3 } else { 4 }) as usize);
        let digits = if is_octal { format!("{bits:0width$o}") } else { format!("{bits:0width$X}") };
        let number = (register.bits == moment.kind().word_bits()).then(|| moment.kind().integer(bits).to_string());
        json!({"name": register.name, "value": digits, "note": number})
    };
    registers.map(row).collect()
}

fn instructions(moment: &Moment) -> String {
    let (mut address, mut lines) = (moment.pc(), Vec::new());
    while lines.len() < INSTRUCTIONS && address < moment.address_count() {
        let instruction = moment.disassemble(address);
        lines.push(format!("{}  {}", moment.kind().format_address(address), instruction.text));
        address += instruction.length.max(1);
    }
    lines.join("\n")
}
