//! Macros: their definitions, and the statements that a call stands for.

use super::card::{Card, LAST_OPERAND_COLUMN, fap_arguments, items, parenthesised};
use super::data::BCD_TEXT_COLUMN;
use super::input::Input;
use super::terms::is_name_character;
use crate::assembler::job::Job;

pub(super) struct Macro<'s> {
    parameters: Vec<String>,
    body: Vec<Card<'s>>,
    /// Whether an argument that a call leaves off the end becomes a new symbol.
    creates_symbols: bool,
    /// Whether the last parameter stands for the label of a call.
    pub takes_label: bool,
}

/// Makes up the symbols `..0001`, `..0002` and so on.
#[derive(Default)]
pub(super) struct CreatedSymbols {
    count: u32,
    /// Set by `NOCRS`.
    pub suppressed: bool,
}

impl CreatedSymbols {
    pub fn next(&mut self) -> String {
        self.count += 1;
        format!("..{:04}", self.count)
    }
}

fn without_parentheses(text: &str) -> &str {
    parenthesised(text).filter(|(_, after)| after.is_empty()).map_or(text, |(inside, _)| inside)
}

/// The items of a list, without their outer parentheses.
fn arguments_of(list: &str, is_fap: bool) -> Vec<&str> {
    if is_fap { fap_arguments(list) } else { items(list).into_iter().map(without_parentheses).collect() }
}

fn is_parameter_character(byte: u8) -> bool {
    is_name_character(byte) || byte == b':'
}

impl<'s> Macro<'s> {
    /// Reads a definition up to its `ENDM`, or FAP's `END`, and gives it with its name. `None` if there is no end.
    ///
    /// FAP may also give the name as the first operand of `MOP`, or in a pattern of a call after a bare `MACRO`.
    pub fn read(heading: &Card, input: &mut Input<'s>) -> Option<(String, Self)> {
        let is_fap = heading.style.dialect.is_fap();
        let is_bare = is_fap && heading.label().is_empty() && heading.optional_operands().is_empty();
        let pattern = if is_bare { Some(input.next()?) } else { None };
        let field = pattern.as_ref().map_or(heading.arguments(), Card::arguments);
        let names = field.split(|it: char| !u8::try_from(it).is_ok_and(is_parameter_character));
        let mut names = names.filter(|name| !(name.is_empty() || is_fap && name.bytes().all(|it| it == b'0')));
        let name = match &pattern {
            Some(pattern) => pattern.operation(),
            None if heading.is("MOP") => names.next().unwrap_or_default(),
            None => heading.label(),
        };
        let label = pattern.as_ref().map(Card::label).filter(|label| !label.is_empty());
        let (parameters, takes_label) = (names.chain(label).map(str::to_owned).collect(), label.is_some());
        let (mut body, mut inner) = (Vec::new(), Vec::new());
        loop {
            let card = input.next()?;
            if card.is("ENDM") || card.is("END") {
                // FAP's `END` may name the definition that it closes, with all those inside it.
                let named = if card.label().is_empty() { card.optional_operands() } else { card.label() };
                let is_named = |name: &str| is_fap && name.eq_ignore_ascii_case(named);
                if inner.pop().is_none_or(|inner: String| is_named(name) && !is_named(&inner)) {
                    let creates_symbols =
                        !heading.is("MACRON") && !card.operands().to_ascii_uppercase().ends_with(",NOCRS");
                    return Some((name.to_owned(), Self { parameters, body, creates_symbols, takes_label }));
                }
            }
            if card.is("MACRO") || is_fap && (card.is("MACRON") || card.is("MOP")) {
                inner.push(card.label().to_owned());
            }
            body.push(card);
        }
    }

    /// The statements of a call. They are cut short if the job is abandoned for their size.
    pub fn expand(&self, call: &Card, created: &mut CreatedSymbols, job: &mut Job) -> Vec<Card<'s>> {
        let (field, is_fap) = (call.arguments(), call.style.dialect.is_fap());
        let follows_name = call.text().contains(&format!("{}(", call.operation()));
        let given = match follows_name {
            true if is_fap => fap_arguments(fap_arguments(field).first().copied().unwrap_or_default()),
            true => arguments_of(without_parentheses(field), false),
            false => arguments_of(field, is_fap),
        };
        // A comma at the end gives one more argument in MAP, but none in FAP.
        let written = given.len() + usize::from(field.ends_with(',') && !is_fap);
        let argument = |place: usize| match given.get(place) {
            _ if self.takes_label && place + 1 == self.parameters.len() && !call.label().is_empty() => {
                call.label().to_owned()
            }
            Some(&argument) => argument.to_owned(),
            None if place >= written && self.creates_symbols && !created.suppressed => created.next(),
            None => String::new(),
        };
        let mut arguments: Vec<String> = (0..self.parameters.len()).map(argument).collect();
        let mut cards = Vec::new();
        let mut generate = |models: &[Card], arguments: &[String]| {
            for model in models {
                let text = if job.is_abandoned() { None } else { self.substitute(model, arguments, call.line, job) };
                cards.extend(text.and_then(|text| Card::parse(call.line, text.into(), true, model.style.dialect)));
            }
        };
        let mut rest = self.body.as_slice();
        // An `IRP` that names no parameter of this macro belongs to a definition inside it.
        let repeated =
            |card: &Card| card.is("IRP").then(|| self.parameter(without_parentheses(card.operands()))).flatten();
        while let Some((start, parameter)) = rest.iter().enumerate().find_map(|(at, card)| Some((at, repeated(card)?)))
        {
            generate(&rest[..start], &arguments);
            rest = &rest[start + 1..];
            let length = rest.iter().position(|card| card.is("IRP")).unwrap_or(rest.len());
            let list = std::mem::take(&mut arguments[parameter]);
            for item in arguments_of(&list, is_fap) {
                arguments[parameter] = item.to_owned();
                generate(&rest[..length], &arguments);
            }
            arguments[parameter] = list;
            rest = rest.get(length + 1..).unwrap_or_default();
        }
        generate(rest, &arguments);
        cards
    }

    fn parameter(&self, name: &str) -> Option<usize> {
        self.parameters.iter().position(|parameter| parameter.eq_ignore_ascii_case(name))
    }

    /// A model statement with arguments in place of parameters. An apostrophe beside a parameter joins it to its
    /// neighbour.
    fn substitute(&self, model: &Card, arguments: &[String], line: u32, job: &mut Job) -> Option<String> {
        let is_fap = model.style.dialect.is_fap();
        let is_text = ["BCI", "BCD", "12BIT"].into_iter().any(|name| model.is(name))
            || is_fap && model.operands().to_ascii_uppercase().starts_with("=H");
        let operands = if is_text { model.rest() } else { model.significant_operands() };
        let mut fields = [model.label(), model.operation(), operands].map(|field| (field, String::new()));
        for (field, text) in &mut fields {
            while let Some(first) = field.chars().next() {
                let length =
                    field.bytes().take_while(|&byte| is_parameter_character(byte)).count().max(first.len_utf8());
                let (word, after) = field.split_at(length);
                *field = after;
                let Some(parameter) = self.parameter(word) else {
                    // FAP drops every apostrophe, so that one can hide an `END` from the definition.
                    text.push_str(if word == "'" && is_fap && !is_text { "" } else { word });
                    continue;
                };
                job.expand(line, arguments[parameter].len()).then_some(())?;
                text.truncate(text.strip_suffix('\'').unwrap_or(text).len());
                text.push_str(&arguments[parameter]);
                *field = after.strip_prefix('\'').unwrap_or(after);
            }
        }
        let [(_, label), (_, operation), (_, operands)] = fields;
        // The column of `BCD`'s operands says whether they start with a count.
        let start = model.operands.0 as usize;
        let column = if model.is("BCD") && (is_fap || start <= BCD_TEXT_COLUMN) { start } else { LAST_OPERAND_COLUMN };
        let (left, width) = (format!("{label:<6} {operation}"), column.saturating_sub(1));
        let has_comma =
            model.text().as_bytes().get(model.operation.1 as usize) == Some(&b',') && !model.operation().is_empty();
        let text = if has_comma { format!("{left},{operands}") } else { format!("{left:<width$} {operands}") };
        job.expand(line, model.text().len()).then_some(text)
    }
}
