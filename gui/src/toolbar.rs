//! The bars around the panes: the buttons that move, and the words for where the run stands.

use std::time::Duration;

use egui::{Align, Button, Color32, ComboBox, DragValue, Label, Layout, Response, RichText, Ui};
use retrace_debugger::Direction::{self, Backward, Forward};
use retrace_debugger::model::{Ending, Frontier};
use retrace_debugger::{Motion, PointKind, Stop, Trigger};

use crate::keys::Action;
use crate::layout::Preset;
use crate::shared::SharedState;
use crate::theme::{Palette, palette};
use crate::view::View;
use crate::widgets::{Icon, grouped, icon_button, labelled_button, segmented};

/// Work that is done in fewer seconds is not announced, so that the bars do not flicker.
const PATIENCE: f64 = 0.2;
/// The buttons for steps, each with the room that the bar must have for it to be shown.
const MOTIONS: [(Icon, Motion, f32); 4] = [
    (Icon::Into, Motion::Step, 0.0),
    (Icon::Over, Motion::Next, 440.0),
    (Icon::Out, Motion::Finish, 540.0),
    (Icon::Instruction, Motion::Instruction, 900.0),
];

#[derive(Default)]
pub struct Toolbar {
    busy_since: Option<f64>,
}

/// Gives a button its action's name and tip, and chooses the action when it is clicked.
fn offer(button: Response, action: Action, actions: &mut Vec<Action>) {
    let tip = action.tip(&button.ctx);
    actions.extend(button.accessible_name(action.name()).on_hover_text(tip).clicked().then_some(action));
}

fn icon(ui: &mut Ui, icon: Icon, direction: Direction, action: Action, actions: &mut Vec<Action>) {
    offer(icon_button(ui, icon, direction, action.name()), action, actions);
}

impl Toolbar {
    /// What the worker has been at for a noticeable time.
    fn activity(&mut self, ui: &Ui, shared: &SharedState) -> Option<&'static str> {
        let activity = if shared.playback.is_running() { Some("Running") } else { shared.link.activity() };
        let now = ui.input(|input| input.time);
        self.busy_since = activity.and(self.busy_since.or(Some(now)));
        let waited = now - self.busy_since?;
        ui.ctx().request_repaint_after(Duration::from_secs_f64(PATIENCE / 2.0));
        activity.filter(|_| waited >= PATIENCE)
    }

    /// The buttons that move. A narrow window has fewer; the Run menu has them all.
    pub fn transport(&mut self, ui: &mut Ui, shared: &mut SharedState, actions: &mut Vec<Action>) {
        let can_stop = self.activity(ui, shared).is_some() || !shared.playback.is_stopped();
        let room = ui.available_width();
        ui.spacing_mut().item_spacing.x = 4.0;
        for (direction, title) in [(Backward, "Back"), (Forward, "Continue")] {
            offer(
                labelled_button(ui, Icon::Continue, direction, title),
                Action::Go(direction, Motion::Continue),
                actions,
            );
        }
        ui.spacing_mut().item_spacing.x = 0.0;
        ui.add_enabled_ui(can_stop, |ui| icon(ui, Icon::Stop, Forward, Action::Stop, actions));
        gap(ui);
        let motions = MOTIONS.iter().filter(|(.., needed)| room >= *needed);
        let steps = motions.clone().rev().map(|it| (Backward, it)).chain(motions.map(|it| (Forward, it)));
        steps.for_each(|(direction, &(it, motion, _))| icon(ui, it, direction, Action::Go(direction, motion), actions));
        gap(ui);
        ui.spacing_mut().item_spacing.x = 6.0;
        levels(ui, &shared.view, actions);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.available_width() > 90.0 {
                ui.menu_button("Layout", |ui| {
                    Preset::ALL.into_iter().for_each(|it| Action::Preset(it).item(ui, actions))
                });
            }
            for (picture, action) in [(Icon::Search, Action::Palette), (Icon::Restart, Action::Restart)] {
                if ui.available_width() > 30.0 {
                    icon(ui, picture, Forward, action, actions);
                }
            }
        });
    }

    /// Why the run stopped, its step, and the timeline's buttons.
    pub fn status(&mut self, ui: &mut Ui, shared: &mut SharedState, actions: &mut Vec<Action>) {
        let (view, palette, room) = (shared.view.clone(), palette(ui), ui.available_width());
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            let zooms = [("All", Action::ZoomWhole), ("+", Action::ZoomIn), ("−", Action::ZoomOut)];
            for (title, action) in zooms.into_iter().filter(|_| room > 760.0) {
                offer(ui.add(Button::new(title).min_size([24.0, 0.0].into())), action, actions);
            }
            let more = if view.is_open { " so far" } else { "" };
            let step = format!("Step {} of {}{more}", grouped(view.step), grouped(view.extent.end));
            let step = ui.button(RichText::new(step).monospace()).on_hover_text(Action::ToStep.tip(ui.ctx()));
            actions.extend(step.clicked().then_some(Action::ToStep));
            if room > 760.0 {
                playback(ui, shared, actions);
            }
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

/// The choice of the level by which the buttons step.
fn levels(ui: &mut Ui, view: &View, actions: &mut Vec<Action>) {
    let (mut level, room) = (view.scope.level, ui.available_width());
    if room > 82.0 * view.levels.len() as f32 + 60.0 {
        ui.weak("Step by");
    }
    if room > 82.0 * view.levels.len() as f32 {
        let parts = segmented(ui, &mut level, view.levels.iter().map(|&level| (level, view.level_title(level))));
        parts.into_iter().zip(&view.levels).for_each(|(part, &level)| offer(part, Action::Level(level), actions));
    } else if room > 96.0 {
        let chooser = ComboBox::from_id_salt("level").width(90.0).selected_text(view.level_title(level));
        let chooser = chooser.show_ui(ui, |ui| view.levels.iter().for_each(|&it| Action::Level(it).item(ui, actions)));
        chooser.response.accessible_name("Level");
    }
}

/// The buttons of a player, added from the right.
fn playback(ui: &mut Ui, shared: &mut SharedState, actions: &mut Vec<Action>) {
    ui.spacing_mut().item_spacing.x = 0.0;
    icon(ui, Icon::Bookmark, Forward, Action::Bookmark, actions);
    let pace = shared.playback.speed * 0.03;
    let speed = DragValue::new(&mut shared.playback.speed).range(0.5..=100_000.0).speed(pace).max_decimals(1);
    ui.add(speed.suffix("/s"))
        .on_hover_text("Steps of play in a second: drag, or type")
        .accessible_name("Speed of play");
    icon(ui, Icon::End, Forward, Action::ToEnd(Forward), actions);
    for direction in [Forward, Backward] {
        let picture = if shared.playback.playing() == Some(direction) { Icon::Pause } else { Icon::Play };
        icon(ui, picture, direction, Action::Play(direction), actions);
    }
    icon(ui, Icon::End, Backward, Action::ToEnd(Backward), actions);
    ui.spacing_mut().item_spacing.x = 6.0;
}

fn gap(ui: &mut Ui) {
    ui.add(egui::Separator::default().spacing(12.0));
}

pub fn stop_words(view: &View, palette: &Palette) -> (String, Color32) {
    let words = match &view.stop {
        Stop::Breakpoint(id) => return (format!("Breakpoint {id}."), palette.number),
        Stop::Watchpoint(trigger) => return (watchpoint_words(view, trigger), palette.number),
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
