//! An open session: its panes, its timeline, and what the actions do to it.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use egui::{CentralPanel, Frame, Id, Panel, Ui, WidgetText};
use egui_dock::{DockArea, NodePath, TabViewer};
use retrace_debugger::model::{Frontier, Step};
use retrace_debugger::{Direction, Level, Stop};

use crate::keys::Action;
use crate::layout::{self, Layout};
use crate::lesson::{self, LessonPanel};
use crate::panes::{self, KINDS, Pane};
use crate::prompt::Prompt;
use crate::shared::{Request, SharedState};
use crate::timeline::Timeline;
use crate::toolbar::Toolbar;
use crate::widgets::grouped;
use crate::worker::News;

pub struct Workspace {
    pub shared: SharedState,
    pub layout: Layout,
    /// What the layout is remembered under.
    pub layout_name: String,
    /// The one pane that fills the window for the time being.
    enlarged: Option<Layout>,
    /// The panes that are kept while the lesson is in large type.
    presentation: Option<Layout>,
    lesson: LessonPanel,
    panes: BTreeMap<&'static str, Box<dyn Pane>>,
    timeline: Timeline,
    pub toolbar: Toolbar,
    /// Whether the worker had done all that it was asked when its news was last read.
    was_done: bool,
}

impl Workspace {
    pub fn new(shared: SharedState, layout: Option<Layout>) -> Self {
        let panes =
            KINDS.iter().filter(|kind| (kind.applies)(&shared)).map(|kind| (kind.title, (kind.new)())).collect();
        let (layout, (timeline, toolbar)) = (layout.unwrap_or_else(|| layout::default(&shared)), Default::default());
        Self {
            layout_name: layout::name(&shared),
            shared,
            layout,
            enlarged: None,
            presentation: None,
            lesson: LessonPanel::default(),
            panes,
            timeline,
            toolbar,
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
        for request in std::mem::take(&mut self.shared.requests) {
            let taker =
                self.panes.iter_mut().find_map(|(title, pane)| pane.take(&request, &mut self.shared).then_some(*title));
            taker.into_iter().for_each(|title| self.bring_forward(title));
        }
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
        if self.lesson.is_large() != self.presentation.is_some() {
            self.presentation = self.lesson.is_large().then(|| layout::presentation(&self.shared.view));
        }
        let mut viewer = Viewer {
            shared: &mut self.shared,
            panes: &mut self.panes,
            is_enlarged: self.enlarged.is_some(),
            double_clicked: None,
            closed: None,
        };
        CentralPanel::default().frame(Frame::NONE).show(ui, |ui| {
            let area = DockArea::new(self.enlarged.as_mut().or(self.presentation.as_mut()).unwrap_or(&mut self.layout))
                .style(layout::style(ui));
            let area =
                area.show_close_buttons(false).show_leaf_close_all_buttons(false).show_leaf_collapse_buttons(false);
            area.show_inside(ui, &mut viewer);
        });
        if let Some(title) = viewer.double_clicked {
            self.enlarged = self.enlarged.is_none().then(|| Layout::new(vec![title]));
        }
        if let Some(path) = viewer.closed.and_then(|title| self.layout.find_tab(&title)) {
            self.layout.remove_tab(path);
            self.enlarged = None;
        }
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
        self.enlarged.take_if(|layout| layout.find_tab_from(|tab| tab == title).is_none());
        layout::bring_forward(self.presentation.as_mut().unwrap_or(&mut self.layout), title);
    }

    /// Puts the pane of the highest level in front.
    pub fn show_program(&mut self) {
        self.bring_forward(self.shared.view.level_title(self.shared.view.levels[0]));
    }

    pub fn pane_menu(&mut self, ui: &mut Ui) {
        for kind in KINDS {
            if self.panes.contains_key(kind.title) && ui.button(kind.title).clicked() {
                self.bring_forward(kind.title);
            }
        }
    }

    pub fn branch_menu(&mut self, ui: &mut Ui) {
        let view = Arc::clone(&self.shared.view);
        for branch in &view.branches {
            let (id, change) = (branch.id, if branch.id == 0 { "the run as it happened" } else { &branch.change });
            if ui.radio(id == view.branch, format!("{id}, from step {}: {change}", grouped(branch.start))).clicked() {
                self.shared.travel(async move |engine| engine.session.switch_branch(id));
            }
        }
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
            Action::ResetLayout => (self.layout, self.enlarged) = (layout::default(shared), None),
            Action::Open | Action::SetUp | Action::Close | Action::Quit | Action::Restart | Action::Shortcuts => {}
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

struct Viewer<'a> {
    shared: &'a mut SharedState,
    panes: &'a mut BTreeMap<&'static str, Box<dyn Pane>>,
    is_enlarged: bool,
    double_clicked: Option<String>,
    closed: Option<String>,
}

impl TabViewer for Viewer<'_> {
    type Tab = String;

    fn id(&mut self, title: &mut String) -> Id {
        Id::unique(("pane", title.as_str()))
    }

    fn title(&mut self, title: &mut String) -> WidgetText {
        let is_unsaved = title == "Editor" && self.shared.editor.as_ref().is_some_and(|editor| editor.is_unsaved());
        let way_back = if self.is_enlarged { " (double-click for the other panes)" } else { "" };
        format!("{title}{}{way_back}", if is_unsaved { " *" } else { "" }).into()
    }

    fn ui(&mut self, ui: &mut Ui, title: &mut String) {
        self.panes.get_mut(title.as_str()).into_iter().for_each(|pane| pane.show(ui, self.shared));
    }

    fn on_tab_button(&mut self, title: &mut String, response: &egui::Response) {
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Tab, true, title.as_str()));
        if response.double_clicked() {
            self.double_clicked = Some(title.clone());
        }
    }

    fn context_menu(&mut self, ui: &mut Ui, title: &mut String, _: NodePath) {
        if ui.button(if self.is_enlarged { "Show the other panes" } else { "Fill the window" }).clicked() {
            self.double_clicked = Some(title.clone());
        }
        if ui.button("Close the pane").clicked() {
            self.closed = Some(title.clone());
        }
    }

    fn scroll_bars(&self, _: &String) -> [bool; 2] {
        [false; 2]
    }
}
