//! An open session: its panes, its timeline, and what the actions do to it.

use std::path::Path;
use std::sync::Arc;

use egui::{CentralPanel, Frame, Panel, Ui};
use retrace_debugger::job::Priority;
use retrace_debugger::model::{Frontier, Step};
use retrace_debugger::{Direction, Level, Stop};

use crate::editor::SourceAction;
use crate::keys::Action;
use crate::layout::{self, Dock, Layout};
use crate::lesson::{self, LessonPanel};
use crate::panes;
use crate::prompt::Prompt;
use crate::shared::{Request, SharedState};
use crate::timeline::Timeline;
use crate::toolbar::Toolbar;
use crate::work::Spot;
use crate::worker::{News, Query};

pub struct Workspace {
    pub shared: SharedState,
    pub dock: Dock,
    /// What the layout is remembered under.
    pub layout_name: String,
    pub lesson: LessonPanel,
    timeline: Timeline,
    pub toolbar: Toolbar,
    /// The places of the bookmarks, by which another run finds them.
    pub spots: Query<Vec<Step>, Vec<Spot>>,
    /// Whether the worker had done all that it was asked when its news was last read.
    was_done: bool,
}

impl Workspace {
    pub fn new(shared: SharedState, layout: Option<Layout>) -> Self {
        let (layout_name, dock) = (layout::name(&shared), Dock::new(&shared, layout));
        let (lesson, timeline, toolbar) = Default::default();
        Self {
            shared,
            dock,
            layout_name,
            lesson,
            timeline,
            toolbar,
            spots: Query::unhurried(Priority::Background),
            was_done: false,
        }
    }

    /// Reads the worker's news.
    pub fn listen(&mut self) {
        let shared = &mut self.shared;
        self.was_done = shared.link.activity().is_none();
        while let Some(news) = shared.link.news() {
            match news {
                News::View(view) => {
                    let waits = view.stop == Stop::End(Frontier::Waiting);
                    // An idle system waits many times a second, and that is no news.
                    let is_news = match view.terminals.is_empty() {
                        true => view.step != shared.view.step || view.stop != shared.view.stop,
                        false => shared.playback.has_just_begun_to_idle(waits),
                    };
                    if waits && is_news {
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
        let steps: Vec<_> = view.bookmarks.iter().map(|bookmark| bookmark.step).collect();
        self.spots.ask(link, steps.clone(), async move |engine| {
            let mut spots = Vec::new();
            for step in steps {
                spots.push(Spot::of(engine.session, step).await?);
            }
            Ok(spots)
        });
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
            Action::Level(level) => {
                shared.caret_level = None;
                shared.change(move |session| {
                    session.set_level(level);
                    Ok(())
                });
            }
            Action::Source(action) => act_in_source(shared, action),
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

/// Sends an action to the source that last had the keyboard, or else to the one that the user steps in.
fn act_in_source(shared: &mut SharedState, action: SourceAction) {
    let view = Arc::clone(&shared.view);
    let level = match action {
        SourceAction::Focus | SourceAction::Difference | SourceAction::NextError => view.levels[0],
        _ => shared.caret_level.unwrap_or(view.scope.level),
    };
    if level == Level::Machine && action == SourceAction::Breakpoint {
        let standing = view.points.iter().filter(|point| point.addresses().contains(&view.pc));
        shared.toggle_breakpoint(panes::word_name(view.setup.kind, view.pc), standing.map(|point| point.id).collect());
    } else if view.has(Level::Processor) || shared.editor.has_files() {
        let level = if level == Level::Machine { view.levels[0].max(Level::Processor) } else { level };
        shared.requests.push(Request::InSource(level, action));
    } else {
        shared.show_error("This run has no source.".to_owned());
    }
}
