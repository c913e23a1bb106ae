//! The panes of a session, in their tabs.

use std::collections::BTreeMap;

use egui::{Id, Margin, Rect, RichText, Stroke, Ui, WidgetText};
use egui_dock::tab_viewer::OnCloseResponse;
use egui_dock::{DockArea, NodePath, Style, TabViewer};
use retrace_debugger::{Direction, Level};

use super::fitting::{self, Capacity};
use super::{Home, Layout, Preset, bring_forward, find, kind_of};
use crate::panes::{KINDS, Pane};
use crate::shared::SharedState;
use crate::theme::palette;

pub struct Dock {
    /// As the user has arranged it.
    pub layout: Layout,
    /// What is shown instead while the window is too small for that.
    fitted: Option<Layout>,
    capacity: Capacity,
    /// The one pane that fills the window for the time being.
    maximised: Option<Layout>,
    panes: BTreeMap<&'static str, Box<dyn Pane>>,
    /// The level whose pane was last brought forward.
    level: Level,
    /// The pane that last had the focus or was clicked, and the one that is to have the focus.
    current: Option<String>,
    wants_focus: Option<String>,
}

/// What the user has asked of a tab.
enum Wish {
    Maximise(String),
    Close(String),
    Open(&'static str, NodePath),
}

impl Dock {
    pub fn new(shared: &SharedState, layout: Option<Layout>) -> Self {
        let panes = KINDS.iter().filter(|kind| (kind.applies)(shared)).map(|kind| (kind.title, (kind.new)())).collect();
        let layout = layout.unwrap_or_else(|| Preset::usual(&shared.view).layout(shared));
        let (fitted, maximised, current, wants_focus) = Default::default();
        let (capacity, level) = ([usize::MAX; 2], shared.view.scope.level);
        Self { layout, fitted, capacity, maximised, panes, level, current, wants_focus }
    }

    fn shown(&mut self) -> &mut Layout {
        self.maximised.as_mut().or(self.fitted.as_mut()).unwrap_or(&mut self.layout)
    }

    pub fn use_preset(&mut self, preset: Preset, shared: &SharedState) {
        (self.layout, self.maximised) = (preset.layout(shared), None);
        self.fitted = fitting::fitted(&self.layout, self.capacity);
    }

    pub fn bring_forward(&mut self, title: &str) {
        self.maximised.take_if(|layout| find(layout, title).is_none());
        let may_split = fitting::has_room_under_program(self.fitted.as_ref().unwrap_or(&self.layout), self.capacity);
        for layout in [&mut self.layout].into_iter().chain(&mut self.fitted) {
            bring_forward(layout, title, may_split);
        }
    }

    /// Brings a pane forward, and gives it the keyboard.
    pub fn focus(&mut self, title: &str) {
        self.bring_forward(title);
        self.wants_focus = Some(title.to_owned());
    }

    pub fn focus_next(&mut self, direction: Direction) {
        let fronts =
            self.shown().iter_leaves().filter_map(|(_, leaf)| Some((leaf.rect, leaf.tabs.get(leaf.active.0)?.clone())));
        let mut fronts: Vec<_> = fronts.collect();
        fronts.sort_by_key(|(rect, _)| (rect.left() as i32, rect.top() as i32));
        if direction == Direction::Backward {
            fronts.reverse();
        }
        let place = fronts.iter().position(|(_, title)| Some(title) == self.current.as_ref());
        self.wants_focus = fronts.get(place.map_or(0, |place| (place + 1) % fronts.len())).map(|it| it.1.clone());
    }

    fn current(&mut self) -> Option<String> {
        let current = self.current.clone().filter(|title| find(self.shown(), title).is_some());
        current.or_else(|| self.shown().main_surface_mut().find_active().map(|(_, title)| title.clone()))
    }

    pub fn maximise_current(&mut self) {
        self.current().into_iter().for_each(|title| self.grant(Wish::Maximise(title)));
    }

    pub fn close_current(&mut self) {
        self.current().into_iter().for_each(|title| self.grant(Wish::Close(title)));
    }

    fn grant(&mut self, wish: Wish) {
        match wish {
            Wish::Maximise(title) => {
                self.maximised = self.maximised.is_none().then(|| Layout::new(vec![title.clone()]));
                self.wants_focus = Some(title);
            }
            Wish::Close(title) => {
                self.maximised = None;
                for layout in [&mut self.layout].into_iter().chain(&mut self.fitted) {
                    find(layout, &title).into_iter().for_each(|path| _ = layout.remove_tab(path));
                }
            }
            Wish::Open(title, path) => {
                if self.maximised.is_none() && find(self.shown(), title).is_none() {
                    self.shown().leaf_mut(path).into_iter().for_each(|leaf| leaf.append_tab(title.to_owned()));
                }
                self.focus(title);
            }
        }
    }

    /// Gives each request to the pane that takes it, which comes to the front.
    pub fn pass_requests(&mut self, shared: &mut SharedState) {
        for request in std::mem::take(&mut shared.requests) {
            let taker = self.panes.iter_mut().find_map(|(title, pane)| pane.take(&request, shared).then_some(*title));
            taker.into_iter().for_each(|title| self.bring_forward(title));
        }
    }

    /// Fills a `Ui`.
    pub fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        let capacity = fitting::capacity(ui.available_size());
        if std::mem::replace(&mut self.capacity, capacity) != capacity {
            self.fitted = fitting::fitted(&self.layout, capacity);
        }
        if std::mem::replace(&mut self.level, shared.view.scope.level) != self.level {
            self.bring_forward(shared.view.level_title(self.level));
        }
        shared.performing.refresh(&shared.link, &shared.view);
        let is_maximised = self.maximised.is_some();
        let layout = self.maximised.as_mut().or(self.fitted.as_mut()).unwrap_or(&mut self.layout);
        let fronts = layout.iter_leaves().filter_map(|(_, leaf)| leaf.tabs.get(leaf.active.0).cloned()).collect();
        let (panes, current, wants_focus) = (&mut self.panes, &mut self.current, &mut self.wants_focus);
        let mut viewer = Viewer { shared, panes, fronts, is_maximised, current, wants_focus, wish: None };
        let area = DockArea::new(layout).style(style(ui)).show_add_buttons(true).show_add_popup(true);
        area.show_leaf_close_all_buttons(false).show_leaf_collapse_buttons(false).show_inside(ui, &mut viewer);
        viewer.wish.into_iter().for_each(|wish| self.grant(wish));
        shared.performing.refresh(&shared.link, &shared.view);
    }
}

struct Viewer<'a> {
    shared: &'a mut SharedState,
    panes: &'a mut BTreeMap<&'static str, Box<dyn Pane>>,
    /// The tabs that are in front.
    fronts: Vec<String>,
    is_maximised: bool,
    current: &'a mut Option<String>,
    wants_focus: &'a mut Option<String>,
    wish: Option<Wish>,
}

/// The largest thing in a part of the window that can take the focus: a pane's list or text, rather than its buttons.
fn main_widget(ui: &Ui, area: Rect) -> Option<Id> {
    ui.ctx().viewport(|viewport| {
        let widgets = viewport.this_pass.widgets.get_layer(ui.layer_id());
        let inside = widgets
            .filter(|it| it.enabled && it.sense.is_focusable() && area.expand(1.0).contains_rect(it.interact_rect));
        inside.max_by_key(|widget| widget.interact_rect.area() as u32).map(|widget| widget.id)
    })
}

impl TabViewer for Viewer<'_> {
    type Tab = String;

    fn id(&mut self, title: &mut String) -> Id {
        Id::unique(("pane", title.as_str()))
    }

    fn title(&mut self, title: &mut String) -> WidgetText {
        let is_unsaved =
            title == self.shared.view.level_title(self.shared.view.levels[0]) && self.shared.editor.is_unsaved();
        let way_back = if self.is_maximised { " (double-click for the other panes)" } else { "" };
        RichText::new(format!("{title}{}{way_back}", if is_unsaved { " *" } else { "" })).into()
    }

    fn ui(&mut self, ui: &mut Ui, title: &mut String) {
        let area = ui.clip_rect();
        self.panes.get_mut(title.as_str()).into_iter().for_each(|pane| pane.show(ui, self.shared));
        // A pane that has just opened has its list only when the worker has answered.
        if self.wants_focus.as_ref() == Some(title) && self.shared.link.activity().is_none() {
            main_widget(ui, area).into_iter().for_each(|id| ui.memory_mut(|memory| memory.request_focus(id)));
            *self.current = self.wants_focus.take();
        }
        let focused = crate::theme::focused(ui.ctx());
        let is_clicked = ui.input(|input| input.pointer.any_pressed()) && ui.rect_contains_pointer(area);
        if is_clicked
            || focused.is_some_and(|it| it.layer_id == ui.layer_id() && area.contains(it.interact_rect.center()))
        {
            *self.current = Some(title.clone());
        }
    }

    fn on_tab_button(&mut self, title: &mut String, response: &egui::Response) {
        let is_front = self.fronts.contains(title);
        response.widget_info(|| egui::WidgetInfo::selected(egui::Role::Tab, true, is_front, title.as_str()));
        if is_front {
            let palette = crate::theme::palette_of(&response.ctx);
            let colour = if self.current.as_ref() == Some(title) { palette.accent } else { palette.rule };
            let painter = response.ctx.layer_painter(response.layer_id).with_clip_rect(response.interact_rect);
            painter.hline(response.rect.x_range(), response.rect.top() + 1.0, Stroke::new(2.0, colour));
        }
        if response.double_clicked() {
            self.wish = Some(Wish::Maximise(title.clone()));
        }
    }

    fn context_menu(&mut self, ui: &mut Ui, title: &mut String, _: NodePath) {
        if ui.button(if self.is_maximised { "Show the other panes" } else { "Fill the window" }).clicked() {
            self.wish = Some(Wish::Maximise(title.clone()));
        }
        if ui.button("Close the pane").clicked() {
            self.wish = Some(Wish::Close(title.clone()));
        }
    }

    /// Only the answers to questions come and go often enough to need a button.
    fn is_closeable(&self, title: &String) -> bool {
        kind_of(title).is_some_and(|kind| kind.home == Home::Questions)
    }

    fn on_close(&mut self, title: &mut String) -> OnCloseResponse {
        self.wish = Some(Wish::Close(title.clone()));
        OnCloseResponse::Ignore
    }

    fn add_popup(&mut self, ui: &mut Ui, path: NodePath) {
        egui::containers::menu::menu_style(ui.style_mut());
        ui.set_width(130.0);
        ui.with_layout(egui::Layout::top_down_justified(egui::Align::Min), |ui| {
            for kind in KINDS.iter().filter(|kind| self.panes.contains_key(kind.title)) {
                if ui.button(kind.title).clicked() {
                    self.wish = Some(Wish::Open(kind.title, path));
                }
            }
        });
    }

    fn scroll_bars(&self, _: &String) -> [bool; 2] {
        [false; 2]
    }
}

fn style(ui: &Ui) -> Style {
    let (mut style, palette) = (Style::from_egui(ui.style()), palette(ui));
    (style.tab_bar.bg_fill, style.tab_bar.hline_color, style.tab_bar.height) = (palette.chrome, palette.rule, 26.0);
    (style.tab_bar.corner_radius, style.main_surface_border_stroke) = (0.into(), Stroke::NONE);
    (style.separator.color_idle, style.separator.color_hovered, style.separator.extra) =
        (palette.rule, palette.accent, 60.0);
    let buttons = &mut style.buttons;
    (buttons.add_tab_align, buttons.add_tab_border_color) = (egui_dock::TabAddAlign::Left, palette.chrome);
    (buttons.add_tab_color, buttons.close_tab_color) = (palette.faint, palette.faint);
    let tab = &mut style.tab;
    (tab.tab_body.bg_fill, tab.tab_body.inner_margin) = (palette.paper, Margin { top: 2, ..Margin::ZERO });
    (tab.tab_body.stroke, tab.tab_body.corner_radius) = (Stroke::NONE, 0.into());
    let fronts = [&mut tab.active, &mut tab.focused, &mut tab.active_with_kb_focus, &mut tab.focused_with_kb_focus];
    for front in fronts.into_iter().chain([&mut tab.hovered]) {
        (front.bg_fill, front.text_color, front.outline_color) = (palette.paper, palette.text, palette.rule);
        front.corner_radius = 0.into();
    }
    for behind in [&mut tab.inactive, &mut tab.inactive_with_kb_focus] {
        (behind.bg_fill, behind.text_color, behind.outline_color) = (palette.chrome, palette.faint, palette.chrome);
    }
    style
}
