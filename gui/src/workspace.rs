//! An open session: its panes, its timeline, and what the actions do to it.

use std::path::Path;
use std::sync::Arc;

use egui::{CentralPanel, Frame, Panel, Ui};
use retrace_debugger::model::{Frontier, Step};
use retrace_debugger::{Direction, Level, Stop};

use crate::keys::Action;
use crate::layout::{self, Dock, Layout};
use crate::lesson::{self, LessonPanel};
use crate::panes;
use crate::prompt::Prompt;
use crate::shared::{Request, SharedState};
use crate::timeline::Timeline;
use crate::toolbar::Toolbar;
use crate::worker::News;

pub struct Workspace {
    pub shared: SharedState,
    pub dock: Dock,
    /// What the layout is remembered under.
    pub layout_name: String,
    lesson: LessonPanel,
    timeline: Timeline,
    pub toolbar: Toolbar,
    /// Whether the worker had done all that it was asked when its news was last read.
    was_done: bool,
}

impl Workspace {
    pub fn new(shared: SharedState, layout: Option<Layout>) -> Self {
        let (layout_name, dock) = (layout::name(&shared), Dock::new(&shared, layout));
        let (lesson, timeline, toolbar) = Default::default();
        Self { shared, dock, layout_name, lesson, timeline, toolbar, was_done: false }
    }

    /// Reads the worker's news.
    pub fn listen(&mut self) {
        let shared = &mut self.shared;
        self.was_done = shared.link.activity().is_none();
        while let Some(news) = shared.link.news() {
            match news {
                News::View(view) => {
                    let waits = view.stop == Stop::End(Frontier::Waiting);
                    if waits && (view.step != shared.view.step || view.stop != shared.view.stop) {
                        shared.requests.push(Request::Terminal);
                    }
                    shared.view = Arc::from(view);
                }
                News::Notice(notice) => shared.notice = Some(notice),
                News::Failed(failure) => shared.show_error(failure.message),
            }
        }
    }

    /// Fills what is left of the window.
    pub fn show(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        self.dock.pass_requests(&mut self.shared);
        Panel::bottom("timeline").resizable(false).show(ui, |ui| {
            ui.add_space(2.0);
            ui.horizontal(|ui| self.toolbar.status(ui, &mut self.shared, actions));
            if !self.lesson.is_large() {
                self.timeline.show(ui, &mut self.shared);
            }
            ui.add_space(3.0);
        });
        if let Some(level) = self.lesson.show(ui, &mut self.shared, actions) {
            self.bring_forward(self.shared.view.level_title(level));
        }
        CentralPanel::default().frame(Frame::NONE).show(ui, |ui| self.dock.show(ui, &mut self.shared));
        if let Some(prompt) = self.shared.prompt.take().and_then(|prompt| prompt.show(ui.ctx(), &mut self.shared)) {
            self.shared.prompt = Some(prompt);
        }
    }

    /// Sends the next piece of a movement, now that the panes have asked their questions.
    pub fn end_frame(&mut self, context: &egui::Context) {
        let SharedState { playback, link, view, requests, .. } = &mut self.shared;
        playback.advance(context, link, view, self.was_done && link.activity().is_none());
        if !requests.is_empty() {
            context.request_repaint();
        }
    }

    pub fn is_settled(&self) -> bool {
        self.was_done
            && self.shared.link.is_idle()
            && self.shared.playback.is_stopped()
            && self.shared.requests.is_empty()
    }

    pub fn bring_forward(&mut self, title: &str) {
        self.dock.bring_forward(title);
    }

    /// Puts the pane of the highest level in front.
    pub fn show_program(&mut self) {
        self.bring_forward(self.shared.view.level_title(self.shared.view.levels[0]));
    }

    pub fn perform(&mut self, action: Action) {
        let (view, shared) = (&Arc::clone(&self.shared.view), &mut self.shared);
        shared.notice = None;
        match action {
            Action::Go(direction, motion) => shared.playback.go(&shared.link, direction, motion),
            Action::Play(direction) => shared.playback.play(&shared.link, direction),
            Action::ToEnd(Direction::Forward) => shared.goto(Step::MAX),
            Action::ToEnd(Direction::Backward) => shared.travel(async |engine| engine.session.goto_start_async().await),
            Action::ToStep => shared.prompt = Some(Prompt::new("Go to step", go_to_step).text(&view.step.to_string())),
            Action::Stop => shared.stop(),
            Action::Level(level) => shared.change(move |session| {
                session.set_level(level);
                Ok(())
            }),
            Action::Breakpoint => toggle_breakpoint_here(shared),
            Action::Bookmark => {
                let step = view.step;
                let name = move |shared: &mut SharedState, name| {
                    shared.link.act("Working", async move |it| it.session.set_bookmark(step, Some(name)))
                };
                shared.prompt =
                    Some(Prompt::new("Name of the bookmark", name).text(&(view.bookmarks.len() + 1).to_string()));
            }
            Action::Lesson => self.lesson.toggle(view),
            Action::LessonStop(direction) => lesson::go_to_adjacent_stop(shared, direction),
            Action::SaveRecording => {
                let name = Path::new(&view.program).with_extension("rtr").display().to_string();
                shared.ask_save("Save the recording as", &name, async |engine, path| engine.session.save(path));
            }
            Action::Edit if shared.editor.is_none() => {
                shared.show_error("A recording or an image cannot be edited.".into())
            }
            Action::Edit => shared.requests.push(Request::Editor),
            Action::ZoomIn => self.timeline.zoom(view, 4.0, view.step as f64),
            Action::ZoomOut => self.timeline.zoom(view, 0.25, view.step as f64),
            Action::ZoomWhole => self.timeline.show_whole(),
            Action::Into => shared.travel(async |engine| engine.session.go_into_async().await),
            Action::Branch(id) => shared.travel(async move |engine| engine.session.switch_branch(id)),
            Action::Preset(preset) => self.dock.use_preset(preset, shared),
            Action::Pane(title) => self.dock.focus(title),
            Action::NextPane(direction) => self.dock.focus_next(direction),
            Action::Maximise => self.dock.maximise_current(),
            Action::ClosePane => self.dock.close_current(),
            // The rest are the window's.
            _ => {}
        }
    }
}

fn go_to_step(shared: &mut SharedState, text: String) {
    match text.trim().replace([',', '_'], "").parse() {
        Ok(step) => shared.goto(step),
        Err(_) => shared.show_error(format!("`{text}` is not the number of a step")),
    }
}

fn toggle_breakpoint_here(shared: &mut SharedState) {
    let view = Arc::clone(&shared.view);
    let line = view.position(view.scope.level).filter(|_| view.scope.level != Level::Machine);
    let standing = view.points.iter().filter(|point| match line {
        Some(here) => point.position.as_ref().is_some_and(|at| (at.source, at.line) == (here.source, here.line)),
        None => point.addresses().contains(&view.pc),
    });
    let place = line.map_or(panes::word_name(view.setup.kind, view.pc), |at| format!("{}:{}", at.file, at.line));
    shared.toggle_breakpoint(place, standing.map(|point| point.id).collect());
}
