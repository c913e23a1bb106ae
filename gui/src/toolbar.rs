//! The bars around the timeline: the buttons that move, and the words for where the run stands.

use std::time::Duration;

use egui::{Align, Button, Color32, DragValue, Label, Layout, RichText, Ui};
use retrace_debugger::Direction::{Backward, Forward};
use retrace_debugger::model::{Ending, Frontier};
use retrace_debugger::{Motion, PointKind, Stop, Trigger};

use crate::host::Instant;
use crate::keys::Action;
use crate::shared::SharedState;
use crate::theme::{Palette, palette};
use crate::view::View;
use crate::widgets::{Icon, grouped, icon_button};

/// Work that is done sooner than this is not announced, so that the bars do not flicker.
const PATIENCE: Duration = Duration::from_millis(200);
const MOTIONS: [(Icon, Motion); 5] = [
    (Icon::Instruction, Motion::Instruction),
    (Icon::Into, Motion::Step),
    (Icon::Over, Motion::Next),
    (Icon::Out, Motion::Finish),
    (Icon::Continue, Motion::Continue),
];

#[derive(Default)]
pub struct Toolbar {
    busy_since: Option<Instant>,
}

impl Toolbar {
    /// What the worker has been at for a noticeable time.
    fn activity(&mut self, ui: &Ui, shared: &SharedState) -> Option<&'static str> {
        let activity = if shared.playback.is_running() { Some("Running") } else { shared.link.activity() };
        self.busy_since = activity.and(self.busy_since.or(Some(Instant::now())));
        let waited = self.busy_since?.elapsed();
        ui.ctx().request_repaint_after(PATIENCE / 2);
        activity.filter(|_| waited >= PATIENCE)
    }

    /// The buttons, which mirror each other about Stop.
    pub fn transport(&mut self, ui: &mut Ui, shared: &mut SharedState, actions: &mut Vec<Action>) {
        let can_stop = self.activity(ui, shared).is_some() || !shared.playback.is_stopped();
        ui.spacing_mut().item_spacing.x = 1.0;
        let mut button = |ui: &mut Ui, icon, direction, action: Action| {
            let response = icon_button(ui, icon, direction, action.name());
            actions.extend(response.on_hover_text(action.tip(ui.ctx())).clicked().then_some(action));
        };
        button(ui, Icon::End, Backward, Action::ToEnd(Backward));
        MOTIONS.iter().rev().for_each(|&(icon, motion)| button(ui, icon, Backward, Action::Go(Backward, motion)));
        ui.add_enabled_ui(can_stop, |ui| button(ui, Icon::Stop, Forward, Action::Stop));
        MOTIONS.iter().for_each(|&(icon, motion)| button(ui, icon, Forward, Action::Go(Forward, motion)));
        button(ui, Icon::End, Forward, Action::ToEnd(Forward));
        gap(ui);
        for direction in [Backward, Forward] {
            let icon = if shared.playback.playing() == Some(direction) { Icon::Pause } else { Icon::Play };
            button(ui, icon, direction, Action::Play(direction));
        }
        let pace = shared.playback.speed * 0.03;
        let speed = DragValue::new(&mut shared.playback.speed)
            .range(0.5..=100_000.0)
            .speed(pace)
            .max_decimals(1)
            .suffix(" steps/s");
        ui.add(speed).on_hover_text("Steps of play in a second: drag, or type").accessible_name("Speed of play");
        gap(ui);
        button(ui, Icon::Bookmark, Forward, Action::Bookmark);
        button(ui, Icon::Restart, Forward, Action::Restart);
        gap(ui);
        (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (4.0, 7.0);
        ui.weak("Step by");
        for &level in &shared.view.levels {
            let (action, title) = (Action::Level(level), shared.view.level_title(level));
            let choice = ui.selectable_label(level == shared.view.scope.level, title).accessible_name(action.name());
            actions.extend(choice.on_hover_text(action.tip(ui.ctx())).clicked().then_some(action));
        }
    }

    /// Why the run stopped, its step, and the timeline's buttons.
    pub fn status(&mut self, ui: &mut Ui, shared: &mut SharedState, actions: &mut Vec<Action>) {
        let (view, palette) = (shared.view.clone(), palette(ui));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let more = if view.is_open { " so far" } else { "" };
            let step = format!("Step {} of {}{more}", grouped(view.step), grouped(view.extent.end));
            for (title, action) in [("All", Action::ZoomWhole), ("+", Action::ZoomIn), ("−", Action::ZoomOut)] {
                let button = ui.add(Button::new(title).min_size([24.0, 0.0].into())).accessible_name(action.name());
                actions.extend(button.on_hover_text(action.tip(ui.ctx())).clicked().then_some(action));
            }
            let step = ui.button(RichText::new(step).monospace()).on_hover_text(Action::ToStep.tip(ui.ctx()));
            actions.extend(step.clicked().then_some(Action::ToStep));
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let (words, colour) = match (self.activity(ui, shared), &shared.notice) {
                    (Some(activity), _) => {
                        ui.spinner();
                        let step = shared.link.progress().map(|step| format!(": step {}", grouped(step)));
                        (format!("{activity}{}. Escape stops it.", step.unwrap_or_default()), palette.text)
                    }
                    (_, Some(notice)) => {
                        (notice.text.clone(), if notice.is_error { palette.stop } else { palette.output })
                    }
                    _ => stop_words(&view, palette),
                };
                let words: String = words.chars().take(2000).map(|it| if it.is_control() { ' ' } else { it }).collect();
                ui.add(Label::new(RichText::new(words).color(colour)).truncate());
            });
        });
    }
}

fn gap(ui: &mut Ui) {
    ui.add(egui::Separator::default().spacing(16.0));
}

fn stop_words(view: &View, palette: &Palette) -> (String, Color32) {
    let words = match &view.stop {
        Stop::Breakpoint(id) => return (format!("Breakpoint {id}."), palette.now),
        Stop::Watchpoint(trigger) => return (watchpoint_words(view, trigger), palette.now),
        Stop::End(Frontier::Ended(Ending::Failed(cause))) => return (format!("The run failed: {cause}"), palette.stop),
        Stop::End(Frontier::Waiting) => return ("The program is waiting for input.".to_owned(), palette.input),
        Stop::End(Frontier::Ended(Ending::Normal(how))) => format!("The end of the run: {how}."),
        Stop::End(Frontier::StepLimit) => "The run has reached its limit of steps.".to_owned(),
        Stop::End(Frontier::SizeLimit) => "The recording has reached its limit of size.".to_owned(),
        Stop::End(_) => "The end of the recording.".to_owned(),
        Stop::Start => "The start of the run.".to_owned(),
        Stop::Interrupted => "Stopped.".to_owned(),
        _ => view.position(view.scope.level).map(|at| format!("At {}.", crate::widgets::place(at))).unwrap_or_default(),
    };
    (words, palette.text)
}

fn watchpoint_words(view: &View, Trigger { id, before, after, .. }: &Trigger) -> String {
    let point = view.points.iter().find(|point| point.id == *id);
    let name = point.map_or("it", |point| &point.text);
    let [before, after] = [before, after].map(|value| match value.as_deref() {
        None => "not defined",
        Some("") => "empty",
        Some(value) => value,
    });
    match point.map(|point| point.kind) {
        Some(PointKind::Watch) | None => format!("Watchpoint {id}: {name} changes from {before} to {after}."),
        _ => format!("Watchpoint {id}: {name} is accessed; it holds {after}."),
    }
}
