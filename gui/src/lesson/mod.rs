//! The lesson, beside the panes: it speaks of them, so it never takes the place of one.

mod form;
mod note;
mod question;

use std::time::Duration;

use egui::{Button, Context, Frame, Key, Modifiers, Panel, ProgressBar, RichText, ScrollArea, Ui};
use retrace_debugger::lesson::{Guide, LessonStop, Sight};
use retrace_debugger::{Direction, Level};

use crate::keys::Action;
use crate::shared::SharedState;
use crate::theme::{bold, palette};
use crate::view::View;
use crate::widgets::{primary_button, visible};
use crate::worker::Query;
use form::Form;
use question::Question;
#[cfg(target_arch = "wasm32")]
pub use question::Tries;

/// How much larger everything is for a projector.
const LARGE: f32 = 1.5;
/// Autoplay stays at a stop for this many seconds, and longer for each word of its note.
const LEAST_STAY: f64 = 4.0;
const STAY_FOR_A_WORD: f64 = 0.35;

#[derive(Default)]
pub struct LessonPanel {
    /// What the user chose; otherwise it is visible if there is a lesson.
    is_open: Option<bool>,
    form: Option<Form>,
    /// While it plays, the stop at which it waits and the time since which it has.
    autoplay: Option<(usize, f64)>,
    large: Option<ZoomGuard>,
    /// The stop at which the session stood in the last frame.
    stood_at: Option<usize>,
    pub question: Question,
    sight: Query<(usize, LessonStop), Sight>,
}

/// The window's zoom, raised for as long as this lasts.
struct ZoomGuard {
    context: Context,
    usual: f32,
}

impl Drop for ZoomGuard {
    fn drop(&mut self) {
        self.context.set_zoom_factor(self.usual);
    }
}

/// The current stop, if the session stands just there.
fn current_stop(view: &View) -> Option<usize> {
    let is_here = |stop: &LessonStop| {
        let has_level = stop.level == view.scope.level || !view.has(stop.level);
        (stop.step, stop.branch) == (view.step, view.branch) && has_level
    };
    view.guide.current.filter(|&index| view.guide.stop(index).is_ok_and(is_here))
}

fn go_to(shared: &mut SharedState, index: usize) {
    shared.travel(async move |engine| engine.session.go_to_stop(index));
}

/// Goes to the next stop or the previous one, if there is one.
pub fn go_to_adjacent_stop(shared: &mut SharedState, direction: Direction) {
    shared.travel(async move |engine| {
        let guide = engine.session.guide()?;
        let index = match (guide.current, direction) {
            (None, _) => 0,
            (Some(current), Direction::Forward) => (current + 1).min(guide.lesson.stops.len() - 1),
            (Some(current), Direction::Backward) => current.saturating_sub(1),
        };
        engine.session.go_to_stop(index)
    });
}

impl LessonPanel {
    fn is_visible(&self, view: &View) -> bool {
        self.is_open.unwrap_or(!view.guide.lesson.stops.is_empty())
    }

    pub fn is_large(&self) -> bool {
        self.large.is_some()
    }

    /// Shows it or hides it. With no lesson yet, it opens ready for the first stop.
    pub fn toggle(&mut self, view: &View) {
        (self.is_open, self.autoplay, self.large) = (Some(!self.is_visible(view)), None, None);
        self.form = view.guide.lesson.stops.is_empty().then(Form::default);
    }

    /// Draws it, and gives the level of a stop at which the session has just arrived.
    pub fn show(&mut self, ui: &mut Ui, shared: &mut SharedState, actions: &mut Vec<Action>) -> Option<Level> {
        let view = shared.view.clone();
        if !self.is_visible(&view) {
            return None;
        }
        let frame = Frame::new().inner_margin(10).fill(palette(ui).paper);
        let widest = ui.available_width() * 0.48;
        Panel::left("lesson").frame(frame).default_size(360.0).size_range(widest.min(280.0)..=widest).show(ui, |ui| {
            self.controls(ui, shared, &view, actions);
            ui.separator();
            ScrollArea::vertical().id_salt(view.guide.current).auto_shrink(false).show(ui, |ui| {
                self.form.iter_mut().for_each(|form| form.show(ui, shared, actions));
                self.stop(ui, shared, &view.guide);
            });
        });
        self.play(ui.ctx(), shared, &view);
        let has_other_changes = !view.guide.is_unsaved && shared.editor.is_unsaved();
        for save in actions.iter_mut().filter(|it| self.form.is_some() && !has_other_changes && **it == Action::Save) {
            *save = Action::SaveRecording;
        }
        for (key, direction) in [(Key::PageDown, Direction::Forward), (Key::PageUp, Direction::Backward)] {
            if self.is_large() && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)) {
                go_to_adjacent_stop(shared, direction);
            }
        }
        let before = std::mem::replace(&mut self.stood_at, current_stop(&view));
        self.stood_at.filter(|_| before != self.stood_at).map(|_| view.scope.level)
    }

    fn controls(&mut self, ui: &mut Ui, shared: &mut SharedState, view: &View, actions: &mut Vec<Action>) {
        let (guide, count) = (&view.guide, view.guide.lesson.stops.len());
        let title = if guide.lesson.title.is_empty() { "A new lesson" } else { &guide.lesson.title };
        ui.label(RichText::new(title).font(bold(15.0)).color(palette(ui).accent));
        let number = guide.current.map_or(0, |current| current + 1);
        ui.horizontal_wrapped(|ui| {
            for (direction, is_possible) in [(Direction::Backward, number > 1), (Direction::Forward, number < count)] {
                let action = Action::LessonStop(direction);
                let button = match direction {
                    Direction::Forward if is_possible => primary_button(ui, action.name()),
                    _ => ui.add_enabled(is_possible, Button::new(action.name())),
                };
                actions.extend(button.on_hover_text(action.tip(ui.ctx())).clicked().then_some(action));
            }
            if let Some(current) = guide.current.filter(|_| current_stop(view).is_none())
                && primary_button(ui, "Back to the lesson").clicked()
            {
                go_to(shared, current);
            }
        });
        ui.horizontal_wrapped(|ui| self.modes(ui, shared, guide));
        let (right, questions) = guide.score();
        let score = if questions == 0 { String::new() } else { format!("; predicted {right} of {questions}") };
        ui.add(ProgressBar::new(number as f32 / count.max(1) as f32).desired_height(4.0)).accessible_name("Progress");
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for (index, stop) in guide.lesson.stops.iter().enumerate() {
                let button = ui.selectable_label(guide.current == Some(index), (index + 1).to_string());
                if button.accessible_name(format!("Go to stop {}", index + 1)).on_hover_text(&stop.heading).clicked() {
                    go_to(shared, index);
                }
            }
        });
        ui.weak(format!("Stop {number} of {count}{score}"));
    }

    fn modes(&mut self, ui: &mut Ui, shared: &mut SharedState, guide: &Guide) {
        if ui.checkbox(&mut self.autoplay.is_some(), "Autoplay").clicked() && !guide.lesson.stops.is_empty() {
            let first = guide.current.filter(|current| current + 1 < guide.lesson.stops.len()).unwrap_or(0);
            self.autoplay = self.autoplay.is_none().then(|| (first, ui.input(|input| input.time)));
            self.autoplay.iter().for_each(|_| go_to(shared, first));
        }
        if ui.checkbox(&mut self.is_large(), "Large type").clicked() && self.large.take().is_none() {
            let (context, usual) = (ui.ctx().clone(), ui.ctx().zoom_factor());
            context.set_zoom_factor(usual.max(LARGE));
            self.large = Some(ZoomGuard { context, usual });
        }
        if ui.checkbox(&mut self.form.is_some(), "Edit the lesson").clicked() {
            (self.form, self.is_open) = (self.form.is_none().then(Form::default), Some(true));
        }
    }

    fn stop(&mut self, ui: &mut Ui, shared: &mut SharedState, guide: &Guide) {
        let Some((index, stop)) = guide.current.and_then(|index| Some((index, guide.stop(index).ok()?))) else {
            return;
        };
        if !stop.heading.is_empty() {
            ui.label(RichText::new(&stop.heading).font(bold(18.0)));
        }
        note::show(ui, &stop.note);
        self.sight.ask(&shared.link, (index, stop.clone()), async move |engine| engine.session.sight(index));
        for shown in self.sight.value().iter().flat_map(|sight| &sight.shown) {
            note::boxed(ui, |ui| {
                if !shown.caption.is_empty() {
                    ui.label(RichText::new(&shown.caption).monospace().weak());
                }
                let colour = if shown.failed { palette(ui).stop } else { palette(ui).text };
                let text: String = shown.text.chars().map(|it| if it == '\n' { it } else { visible(it) }).collect();
                ui.label(RichText::new(text).monospace().color(colour));
            });
        }
        self.sight.error().into_iter().for_each(|error| _ = ui.colored_label(palette(ui).stop, error));
        if let Some(wording) = guide.lesson.wording(index) {
            ui.separator();
            note::show(ui, &wording);
            self.question.show(ui, shared, guide, index);
        }
    }

    /// Turns the stops while autoplay is on.
    fn play(&mut self, context: &Context, shared: &mut SharedState, view: &View) {
        let (Some((index, since)), now) = (self.autoplay, context.input(|input| input.time)) else { return };
        context.request_repaint_after(Duration::from_millis(200));
        let words = view.guide.stop(index).map_or(0, |stop| stop.note.split_whitespace().count());
        self.autoplay = match current_stop(view) {
            // The student has left the path.
            None if self.stood_at == Some(index) => None,
            Some(here) if here != index && self.stood_at != Some(here) => Some((here, now)),
            here if here != Some(index) || view.guide.awaits_answer(index) => Some((index, now)),
            _ if index + 1 == view.guide.lesson.stops.len() => None,
            _ if now - since < LEAST_STAY + STAY_FOR_A_WORD * words as f64 => self.autoplay,
            _ => {
                go_to(shared, index + 1);
                Some((index + 1, now))
            }
        };
    }
}
