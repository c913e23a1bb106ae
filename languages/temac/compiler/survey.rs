//! Where a job's steps are, as far as its cards show.

use super::deck::{Card, Item, JobCards};
use super::program::{Lead, lead, map_step_name};
use super::verb::{Heading, Verb};
use super::words::Statement;
use crate::Survey;

/// The cards and the name of each step: an operation statement, or the first of the MAP instructions after one.
fn steps(job: &JobCards) -> Vec<(&[Card], String)> {
    let mut steps = Vec::new();
    for deck in &job.decks {
        let mut after_operation = false;
        for item in &deck.items {
            match item {
                Item::Statement(cards, _) => {
                    let heading = Statement::read(cards).and_then(|mut statement| Heading::read(&mut statement.words));
                    if let Ok(Heading { name, verb, .. }) = heading
                        && !matches!(verb, Verb::Alf | Verb::Def | Verb::Start)
                    {
                        let name = name.map_or_else(|| format!("{verb:?}").to_uppercase(), |name| name.text);
                        steps.push((&cards[..], name));
                        after_operation = true;
                    }
                }
                Item::Map(card) if after_operation => {
                    if lead(card) == Lead::Instruction {
                        steps.push((std::slice::from_ref(card), map_step_name(card).to_owned()));
                    }
                    after_operation = lead(card) == Lead::Nothing;
                }
                _ => {}
            }
        }
    }
    steps
}

/// The lines on which steps begin.
pub(crate) fn step_lines(text: &str) -> Vec<u32> {
    steps(&JobCards::read(text)).iter().map(|(cards, _)| cards[0].line).collect()
}

pub(crate) fn survey(text: &str) -> Survey {
    let job = JobCards::read(text);
    let steps = steps(&job);
    let continuations = steps.iter().flat_map(|(cards, _)| cards[1..].iter().map(|card| (card.line, cards[0].line)));
    let step_names = steps.iter().map(|(_, name)| name.clone()).collect();
    Survey { step_names: Some(step_names), has_fixed_variables: true, ..Survey::of(continuations.collect()) }
}
