//! The units of a bare machine: where their tapes and decks stand, and the operator's hands on them.

use egui::{Grid, ProgressBar, ScrollArea, Ui};
use retrace_debugger::model::{Device, Event, MediumKind};

use super::Pane;
use crate::prompt::Prompt;
use crate::shared::SharedState;
use crate::theme::palette;
use crate::widgets::{bar, grouped};

#[derive(Default)]
pub struct Devices {
    only_loaded: bool,
}

impl Pane for Devices {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        let view = shared.view.clone();
        bar(ui, |ui| {
            buttons(ui, shared);
            ui.checkbox(&mut self.only_loaded, "Only units with a tape or deck");
        });
        ScrollArea::both().auto_shrink(false).content_margin(6).show(ui, |ui| {
            ui.visuals_mut().extreme_bg_color = palette(ui).rule;
            Grid::new("units").striped(true).spacing([10.0, 3.0]).show(ui, |ui| {
                for (device, medium) in
                    view.devices.iter().filter(|(device, _)| device.position.is_some() || !self.only_loaded)
                {
                    row(ui, shared, device, *medium);
                    ui.end_row();
                }
            });
        });
    }
}

/// The operator's buttons.
pub fn buttons(ui: &mut Ui, shared: &mut SharedState) {
    for &button in shared.view.setup.kind.buttons() {
        if ui.button(button.to_uppercase()).on_hover_text("The operator's button").clicked() {
            shared.change(move |session| session.operate(&Event::Press(button.into()), &format!("press {button}")));
        }
    }
}

fn row(
    ui: &mut Ui,
    shared: &mut SharedState,
    Device { unit, model, position, status }: &Device,
    medium: Option<MediumKind>,
) {
    ui.label(egui::RichText::new(unit).monospace().color(palette(ui).accent));
    ui.label(model);
    match *position {
        Some((passed, held)) => {
            let place = format!("{} of {}", grouped(passed as u64), grouped(held as u64));
            let progress =
                ProgressBar::new(passed as f32 / held.max(1) as f32).desired_width(110.0).desired_height(16.0);
            ui.add(progress.corner_radius(2).text(&place)).accessible_name(format!("{unit} has passed {place}"));
        }
        None => _ = ui.label(""),
    }
    ui.horizontal(|ui| {
        if !medium.is_some_and(MediumKind::is_readable) {
            return;
        }
        if ui.small_button("Mount…").accessible_name(format!("Mount on {unit}")).clicked() {
            let (title, unit) = (format!("Mount on {unit} the file"), unit.clone());
            let mount = |shared: &mut SharedState, path: String| {
                shared.change(move |session| session.mount(&unit, path.as_ref()))
            };
            shared.prompt = Some(Prompt::new(title, mount).for_old_file().note("The file is read, and never changed."));
        }
        if ui.small_button("Boot").accessible_name(format!("Boot from {unit}")).clicked() {
            let (event, words) = (Event::Boot(unit.clone()), format!("boot {unit}"));
            shared.change(move |session| session.operate(&event, &words));
        }
    });
    ui.weak(status);
}
