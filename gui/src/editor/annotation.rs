//! What a run adds to a text. The editor draws it, and knows nothing else of the run.

use egui::{Color32, Frame, Stroke, Ui};

use super::SourceAction;
use super::buffer::Mark;
use super::document::Document;
use crate::theme::{Palette, palette};
use crate::work::KeptPoint;

/// A breakpoint, as the gutter shows it.
#[derive(Clone, Copy)]
pub struct Dot {
    pub is_active: bool,
    pub has_condition: bool,
}

/// All that is shown with one row.
#[derive(Default)]
pub struct Annotation {
    pub tint: Option<Color32>,
    /// The character at which the present step begins, and whether the user steps by this level.
    pub present: Option<(u32, bool)>,
    pub dot: Option<Dot>,
    pub is_traced: bool,
    pub count: String,
    pub object_code: String,
    /// A few words on a coloured ground, after the text.
    pub badge: Option<(String, Color32)>,
    /// What follows the text and the badge.
    pub ending: Vec<(String, Color32)>,
    /// For a screen reader, words for what is shown only by colour or shape.
    pub state: Vec<String>,
    /// Whether [`Run::note`] has a box to put under it.
    pub has_note: bool,
}

/// The run that a text belongs to. A program that has errors has none, which is `()`.
pub trait Run {
    /// The columns that counts take in the gutter, and those that object code takes.
    fn gutter_columns(&self) -> [usize; 2] {
        [0; 2]
    }

    fn annotate(&self, _document: &Document, _row: usize, _palette: &Palette) -> Annotation {
        Annotation::default()
    }

    fn note(&mut self, _ui: &mut Ui, _document: &Document, _row: usize) {}

    /// The first of some names that has a value, with that value.
    fn value_of(&mut self, _names: Vec<String>) -> Option<(String, String)> {
        None
    }

    /// Does something at a row, and gives a message if it cannot.
    fn act(&mut self, action: SourceAction, document: &mut Document, row: usize) -> Result<(), String> {
        match action {
            SourceAction::Breakpoint => toggle_waiting_point(document, row),
            _ => return Err("The program must run first: mend its errors.".to_owned()),
        }
        Ok(())
    }

    /// Follows a plain click on the text of a row.
    fn click(&mut self, _document: &Document, _row: usize) {}

    /// Adds to the menu of a row, at which the pointer is on some names.
    fn menu(&mut self, _ui: &mut Ui, _names: Vec<String>) {}

    /// Adds to the bar under the text, from the right.
    fn status(&mut self, _ui: &mut Ui) {}

    /// Another source of the run that defines a name.
    fn definition(&self, _name: &str, _from: &Document) -> Option<Document> {
        None
    }
}

impl Run for () {}

pub fn has_waiting_point(document: &Document, row: usize) -> bool {
    document.buffer.marks.iter().any(|(at, mark)| *at == row && matches!(mark, Mark::Waiting(_)))
}

/// Sets or removes a breakpoint on a row that does not run yet.
pub fn toggle_waiting_point(document: &mut Document, row: usize) {
    match has_waiting_point(document, row) {
        true => document.buffer.marks.retain(|(at, mark)| *at != row || !matches!(mark, Mark::Waiting(_))),
        false => document.buffer.marks.push((row, Mark::Waiting(KeptPoint::default()))),
    }
}

/// A box under a line, whose text wraps.
pub fn note_box(ui: &mut Ui, colour: Color32, content: impl FnOnce(&mut Ui)) {
    let frame = Frame::new().fill(palette(ui).paper.lerp_to_gamma(colour, 0.1)).stroke(Stroke::new(1.0, colour));
    frame.corner_radius(4).inner_margin(7).outer_margin(3).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Wrap);
        content(ui);
    });
}
