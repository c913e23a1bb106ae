//! Compiling one deck. Names are gathered first, so that anything may be used before it is defined.

use std::collections::HashSet;

use retrace_core::i7094::opcodes::mnemonics;

use super::deck::{Card, Deck, Item};
use super::define::{Definer, Definition};
use super::error::{Error, Parsed};
use super::map::{Output, line};
use super::objects::Kind;
use super::operation::{Code, Context, Operation, REMOTE};
use super::pointers::Pointers;
use super::storage::{CONSTANTS, COUNTERS, Storage};
use super::verb::{Heading, Verb, is_nameless};
use super::warnings::address_arithmetic;
use super::words::Statement;

/// The manual's SNAP reaches to `LITRL-20`, and is meant to show every constant.
const LITRL_MARGIN: usize = 20;
/// MAP's operations that make data, into which a TEMAC statement must not run on.
const DATA_OPERATIONS: [&str; 9] = ["BCI", "BCD", "BES", "BSS", "DEC", "DUP", "OCT", "PZE", "VFD"];

/// A TEMAC statement, as far as it has been compiled.
enum Stage<'c> {
    Definition(String, Definition),
    Operation(Heading, Statement<'c>),
    Compiled(Heading, Code),
    Faulty,
}

pub(super) struct DeckCompiler<'d> {
    pub map_names: &'d HashSet<String>,
    pub files: &'d HashSet<String>,
    pub output: &'d mut Output,
    pub errors: &'d mut Vec<Error>,
    pub warnings: &'d mut Vec<Error>,
}

impl DeckCompiler<'_> {
    /// Writes the deck with this number, and says whether it knows where it starts.
    pub fn compile(&mut self, deck: &Deck, number: usize) -> bool {
        if self.output.is_overfull() {
            return false;
        }
        let mut definer = Definer::default();
        let mut stages: Vec<Stage> =
            deck.statements().map(|cards| self.checked(declare(&mut definer, cards))).collect();
        definer.end_groups();
        self.errors.append(&mut definer.errors);

        let (names, map_names, files) = (definer.names, self.map_names, self.files);
        let pointers = Pointers::new(stages.iter().filter_map(|stage| match stage {
            Stage::Operation(_, statement) => Some(statement.words.rest()),
            _ => None,
        }));
        let mut context = Context { names, map_names, files, pointers, constant_labels: 0, start: None };
        let mut has_start = !deck.is_temac;
        for stage in &mut stages {
            *stage = match std::mem::replace(stage, Stage::Faulty) {
                Stage::Operation(heading, statement) => {
                    has_start |= heading.verb == Verb::Start;
                    let words = statement.words.rest().iter();
                    self.warnings.extend(words.filter_map(|word| address_arithmetic(&context.names, word)));
                    let code = Operation::compile(&mut context, &heading, statement);
                    self.checked(code.map(|code| Stage::Compiled(heading, code)))
                }
                other => other,
            };
        }
        self.write(deck, number, &context, stages);
        has_start
    }

    fn checked<'c>(&mut self, stage: Parsed<Stage<'c>>) -> Stage<'c> {
        stage.map_err(|error| self.errors.push(error)).unwrap_or(Stage::Faulty)
    }

    fn write(&mut self, deck: &Deck, number: usize, context: &Context, stages: Vec<Stage>) {
        let is_free = |name: &str| !context.names.is_taken(name) && !context.map_names.contains(name);
        self.output.verbatim(&format!("$IBMAP {}", deck.name));
        self.output.put(line("ENTRY", format!(".MAIN{number},.DIR{number},.TOP{number}")));
        self.output.put(line("NULL", "").labelled(format!(".TOP{number}")));
        self.output.put_in(COUNTERS[0], [line("NULL", "").labelled(".TABLE")]);
        for counter in COUNTERS {
            self.output.put_in(counter, [line("NULL", "").labelled(if is_free(counter) { counter } else { "" })]);
        }
        let (mut stages, mut after_operation) = (stages.into_iter(), false);
        for item in &deck.items {
            if self.output.is_overfull() {
                let message = "the program is far too large for storage".into();
                return self.errors.push(Error { place: (self.output.source_line, 1), message });
            }
            match item {
                Item::Comment(card) => self.output.comment(card),
                Item::Map(card) => {
                    after_operation = after_operation && !self.lead_into_map(card);
                    self.output.copy(card);
                }
                Item::Statement(cards, is_traced) => {
                    cards.iter().for_each(|card| self.output.comment(card));
                    self.output.source_line = cards[0].line;
                    match stages.next() {
                        Some(Stage::Definition(name, definition)) => self.define(context, &name, &definition),
                        Some(Stage::Compiled(Heading { name, verb: Verb::Start, .. }, mut code)) => {
                            let label = name.map(|name| name.text).filter(|name| is_free(name)).unwrap_or_default();
                            self.output.put(code.body.remove(0).labelled(label));
                        }
                        Some(Stage::Compiled(Heading { name, verb, .. }, code)) => {
                            let label = name.map(|name| name.text).unwrap_or_default();
                            let shown =
                                if label.is_empty() { format!("{verb:?}").to_uppercase() } else { label.clone() };
                            code.write(&label, &shown, &cards[0], *is_traced && verb.is_traceable(), self.output);
                            after_operation = true;
                        }
                        _ => {}
                    }
                }
            }
        }
        self.output.source_line = deck.last_line;
        self.output.verbatim("*      THE END OF THE DECK, AND ITS NAMES FOR THE DEBUGGER.");
        self.output.put(line("TSX", ".DATA,4"));
        if is_free(CONSTANTS) {
            self.output.put_in(CONSTANTS, [line("EQU", format!("*+{LITRL_MARGIN}")).labelled(CONSTANTS)]);
        }
        Storage { names: &context.names, map_names: self.map_names, output: self.output }.directory(number);
        let start = context.start.clone().or(Some(deck.start.clone()).filter(|start| !start.is_empty()));
        let start = start.unwrap_or_else(|| format!(".TOP{number}"));
        self.output.put(line("EQU", start).labelled(format!(".MAIN{number}")));
        self.output.put(line("END", ""));
    }

    fn define(&mut self, context: &Context, name: &str, definition: &Definition) {
        let mut storage = Storage { names: &context.names, map_names: self.map_names, output: self.output };
        self.errors.extend(context.names.object(name).and_then(|object| storage.define(object, definition).err()));
    }

    /// Deals with control that runs on from a TEMAC statement to a MAP card, unless the card takes no storage.
    /// Instructions get a header, which makes them a step of their own; data gets a trap.
    fn lead_into_map(&mut self, card: &Card) -> bool {
        let lead = lead(card);
        match lead {
            Lead::Data => self.output.put(line("TSX", ".DATA,4")),
            Lead::Instruction => Code::default().write("", map_step_name(card), card, false, self.output),
            Lead::Other | Lead::Nothing => {}
        }
        lead != Lead::Nothing
    }
}

/// What control would run into at a MAP card.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lead {
    Data,
    Instruction,
    /// A macro, or a directive that may move on in storage.
    Other,
    Nothing,
}

pub(super) fn lead(card: &Card) -> Lead {
    match card.fields()[1].trim_end_matches('*') {
        name if DATA_OPERATIONS.contains(&name) => Lead::Data,
        name if name == "CALL" || mnemonics().iter().any(|(mnemonic, _)| mnemonic == name) => Lead::Instruction,
        "EQU" | "SYN" | "SET" | "BOOL" | "ENTRY" | "EXTERN" | "REM" | "SPACE" | "EJECT" => Lead::Nothing,
        _ => Lead::Other,
    }
}

/// The name of the step that a MAP instruction begins.
pub(super) fn map_step_name(card: &Card) -> &str {
    Some(card.fields()[0]).filter(|label| (1..=6).contains(&label.len())).unwrap_or("MAP")
}

/// Reads a definition, or notes an operation's name.
fn declare<'c>(definer: &mut Definer, cards: &'c [Card]) -> Parsed<Stage<'c>> {
    let read = Statement::read(cards).and_then(|mut statement| Ok((Heading::read(&mut statement.words)?, statement)));
    let (heading, mut statement) = read.inspect_err(|_| declare_faulty(definer, &cards[0]))?;
    match (heading.verb, heading.name.clone()) {
        (Verb::Alf, Some(name)) => Ok(Stage::Definition(name.text.clone(), definer.alphabet(name, &statement)?)),
        (Verb::Def, Some(name)) => {
            let kind = Kind::of(heading.types[0]);
            Ok(Stage::Definition(name.text.clone(), definer.object(name, kind, &mut statement)?))
        }
        (Verb::Start, _) | (_, None) => Ok(Stage::Operation(heading, statement)),
        (verb, Some(name)) => {
            let is_remote = verb.is_coded() && statement.words.rest().last().is_some_and(|word| word.text == REMOTE);
            definer.names.add_statement(&name, is_remote)?;
            Ok(Stage::Operation(heading, statement))
        }
    }
}

/// Keeps the name of an operation that cannot be read, so that the exits to it are not errors too.
fn declare_faulty(definer: &mut Definer, card: &Card) {
    let ended = [Card { text: format!("*T {}$", card.text.trim_start_matches(|c: char| c != ' ')), ..card.clone() }];
    if let Ok(Statement { words, .. }) = Statement::read(&ended)
        && let [name, verb, rest @ ..] = words.rest()
        && !is_nameless(&words)
        && !verb.text.starts_with("DEF")
    {
        definer.names.add_statement(name, rest.last().is_some_and(|word| word.text == REMOTE)).ok();
    }
}
