//! The boxes under a line: a failure, a stop that needs a sentence, and the first difference from the run before.

use std::sync::{Arc, OnceLock};

use egui::{Label, RichText, Ui};
use retrace_debugger::model::{Ending, Frontier};
use retrace_debugger::query::Divergence;
use retrace_debugger::{Level, Stop, Variable};

use super::answers::Fault;
use super::marks::{InRun, is_at, is_on};
use crate::editor::{Document, note_box};
use crate::shared::{Request, Subject};
use crate::theme::{TEXT_SIZE, bold, palette};
use crate::toolbar::stop_words;
use crate::widgets::{primary_button, visible};
use crate::work::EarlierRun;

/// Characters of a message or a value that a box shows, and the operands or differences that it lists.
const LONGEST: usize = 600;
const MOST_LISTED: usize = 6;

/// The run before this one, and where the two first differ.
pub struct Comparison {
    pub earlier: EarlierRun,
    pub is_offered: bool,
    pub found: Arc<OnceLock<Divergence>>,
}

fn shortened(text: &str, most: usize) -> String {
    let shown = text.trim_end().chars().take(most).map(|it| if it == '\n' { it } else { visible(it) });
    shown.chain(text.chars().nth(most).map(|_| '…')).collect()
}

impl InRun<'_> {
    fn fault_on(&self, document: &Document, row: usize) -> Option<&Fault> {
        let fault =
            self.answers.present(self.shared)?.fault.as_ref().filter(|_| self.level == self.shared.view.levels[0])?;
        match &fault.line {
            Some((file, line)) => is_on(document, row, (file, *line)).then_some(fault),
            None => is_at(document, row, self.position()?).then_some(fault),
        }
    }

    fn has_reason_on(&self, document: &Document, row: usize) -> bool {
        let view = &self.shared.view;
        let needs_sentence = match &view.stop {
            Stop::End(Frontier::Ended(Ending::Normal(_) | Ending::Failed(_)) | Frontier::Waiting) => false,
            Stop::End(_) | Stop::Watchpoint(_) => self.level == view.scope.level.max(Level::Processor),
            _ => false,
        };
        needs_sentence && view.scope.frame == 0 && self.position().is_some_and(|here| is_at(document, row, here))
    }

    fn divergence_on(&self, document: &Document, row: usize) -> Option<&Divergence> {
        let found = self.shared.comparison.as_ref()?.found.get()?;
        let is_here = self.level == self.shared.view.levels[0] && is_at(document, row, self.position()?);
        (is_here && found.sides[0].step == self.shared.view.step).then_some(found)
    }

    pub fn has_note(&self, document: &Document, row: usize) -> bool {
        self.fault_on(document, row).is_some()
            || self.has_reason_on(document, row)
            || self.divergence_on(document, row).is_some()
    }

    /// The operands of the step that has failed. The one that is most likely to blame is first.
    pub fn suspects(&self) -> Vec<Variable> {
        let Some(present) = self.answers.present(self.shared) else { return Vec::new() };
        let Some(fault) = &present.fault else { return Vec::new() };
        let line = present.values.position.as_ref().map(|at| at.line);
        let mut operands = present.values.used.clone();
        operands.retain(|_| fault.line.as_ref().is_none_or(|(_, blamed)| Some(*blamed) == line));
        // A message lists the innocent operands last, in parentheses.
        let words: Vec<_> = fault.message.split([' ', ',', ':']).collect();
        operands.sort_by_key(|operand| {
            let is_odd = !operand.value.parse::<f64>().is_ok_and(|number| number != 0.0);
            (words.iter().position(|word| *word == operand.name).unwrap_or(usize::MAX), !is_odd)
        });
        operands
    }

    pub fn show_notes(&mut self, ui: &mut Ui, document: &Document, row: usize) {
        let (colours, mut asked) = (palette(ui), None);
        if let Some(fault) = self.fault_on(document, row) {
            note_box(ui, colours.stop, |ui| {
                let title = if fault.is_fatal { "The run failed here" } else { "An error is caught here" };
                ui.label(RichText::new(title).font(bold(TEXT_SIZE)).color(colours.stop));
                ui.label(shortened(&fault.message, LONGEST));
                for (index, Variable { name, value, .. }) in self.suspects().into_iter().take(MOST_LISTED).enumerate() {
                    ui.horizontal(|ui| {
                        let why = if index == 0 { primary_button(ui, "Why?") } else { ui.button("Why?") };
                        let why = why.accessible_name(format!("Why? {name}"));
                        let is_asked =
                            why.on_hover_text(format!("Show the steps that gave {name} this value")).clicked();
                        let words = format!("{name} = {}", shortened(&value, LONGEST / 4));
                        ui.add(Label::new(RichText::new(words).monospace()).wrap());
                        asked = is_asked.then_some(name).or(asked.take());
                    });
                }
            });
        }
        if self.has_reason_on(document, row) {
            let (words, _) = stop_words(&self.shared.view, colours);
            note_box(ui, colours.now, |ui| _ = ui.label(shortened(&words, LONGEST)));
        }
        if let Some(Divergence { sides, differences, .. }) = self.divergence_on(document, row) {
            note_box(ui, colours.output, |ui| {
                ui.label(RichText::new("The first difference from the run before").font(bold(TEXT_SIZE)));
                for difference in differences.iter().take(MOST_LISTED) {
                    let shown =
                        |value: &Option<String>| shortened(value.as_deref().unwrap_or("not defined"), LONGEST / 4);
                    let [now, before] = difference.values.each_ref().map(shown);
                    ui.monospace(format!("{}: {now} (before: {before})", difference.name));
                }
                if differences.is_empty() {
                    ui.label(format!("The run before went on to: {}", sides[1].text));
                }
            });
        }
        self.shared.requests.extend(asked.map(|name| Request::Why(Subject { name, level: self.level })));
    }
}
