//! A stop's question. A wrong prediction does not give the answer away: the student may try again.

use std::collections::BTreeMap;

use egui::{RichText, Ui};
use retrace_debugger::lesson::Guide;
use serde::{Deserialize, Serialize};

use super::note;
use crate::shared::SharedState;
use crate::theme::palette;
use crate::widgets::{entered, field, primary_button};
use crate::worker::Query;

/// The predictions that have been made at a stop. Only the first counts toward the score.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Tries {
    wrong: Vec<String>,
    /// Whether a later one was right.
    is_solved: bool,
}

#[derive(Default)]
pub struct Question {
    typed: String,
    /// The stop for which that was typed.
    stop: usize,
    /// By the stop.
    pub tries: BTreeMap<usize, Tries>,
    /// The prediction that is being checked, and whether it is right.
    checked: Option<String>,
    verdict: Query<(), bool>,
}

impl Question {
    pub fn show(&mut self, ui: &mut Ui, shared: &mut SharedState, guide: &Guide, index: usize) {
        if std::mem::replace(&mut self.stop, index) != index {
            (self.typed, self.checked) = Default::default();
        }
        self.check(shared, index);
        let (palette, tries) = (palette(ui), self.tries.entry(index).or_default());
        let say =
            |ui: &mut Ui, words: String, colour| _ = ui.label(RichText::new(words).size(note::SIZE).color(colour));
        if let Some(verdict) = guide.verdicts.get(&index) {
            let colour = verdict.is_right.map_or(palette.text, |it| if it { palette.output } else { palette.changed });
            return match tries.is_solved && verdict.is_right == Some(false) {
                true => say(ui, format!("Right, at try {}: {}", tries.wrong.len() + 1, verdict.answer), palette.output),
                false => say(ui, verdict.sentence(), colour),
            };
        }
        if let Some(wrong) = tries.wrong.last() {
            say(ui, format!("No, it is not “{wrong}”. Try again, or ask for the answer."), palette.changed);
        }
        let typed = field(ui, &mut self.typed, "Your prediction", ui.available_width());
        ui.horizontal(|ui| {
            if primary_button(ui, "Check").clicked() || entered(&typed) {
                self.checked = Some(std::mem::take(&mut self.typed)).filter(|given| !given.trim().is_empty());
                self.verdict.forget();
                typed.request_focus();
                ui.ctx().request_repaint();
            }
            if ui.button("Tell me").clicked() {
                let first = tries.wrong.first().cloned();
                shared.change(move |session| session.predict(index, first.as_deref()));
            }
        });
    }

    /// Has the last prediction judged, and closes the question if it is right.
    fn check(&mut self, shared: &mut SharedState, index: usize) {
        let Some(given) = self.checked.clone() else { return };
        self.verdict
            .ask(&shared.link, (), async move |it| Ok(it.session.judge(index, Some(&given))?.is_right == Some(true)));
        let Some(given) = self.checked.take_if(|_| !self.verdict.is_pending()) else { return };
        let tries = self.tries.entry(index).or_default();
        match self.verdict.value() {
            Some(true) => {
                let first = tries.wrong.first().cloned().unwrap_or(given);
                tries.is_solved = true;
                shared.change(move |session| session.predict(index, Some(&first)));
            }
            Some(false) => tries.wrong.push(given),
            None => shared.show_error(self.verdict.error().unwrap_or_default().to_owned()),
        }
    }
}
