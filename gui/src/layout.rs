//! Where the panes stand.

use egui::{Margin, Stroke, Ui};
use egui_dock::{DockState, NodeIndex, Style};

use crate::panes::{KINDS, Kind};
use crate::shared::SharedState;
use crate::theme::palette;
use crate::view::View;

/// The panes' titles, as the user has docked them.
pub type Layout = DockState<String>;

/// A part of the default layout. The first three run along the top, so that the levels stand side by side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Home {
    Program,
    Middle,
    Machine,
    State,
    Devices,
    Stack,
    Registers,
}

fn titles(shared: &SharedState) -> impl Iterator<Item = &'static str> {
    KINDS.iter().filter(|kind| (kind.applies)(shared)).map(|kind| kind.title)
}

/// Sessions with the same panes share a layout, which is remembered under this name.
pub fn name(shared: &SharedState) -> String {
    titles(shared).collect::<Vec<_>>().join(",")
}

pub fn default(shared: &SharedState) -> Layout {
    // The instructions move left as far as there are no higher levels to take the room.
    let machine = [Home::Program, Home::Middle, Home::Machine][shared.view.levels.len() - 1];
    let tabs = |home| {
        let is_here = |kind: &&Kind| home == if kind.home == Home::Machine { machine } else { kind.home };
        let mut kinds: Vec<_> = KINDS.iter().filter(is_here).filter(|kind| (kind.applies)(shared)).collect();
        kinds.sort_by_key(|kind| kind.home != Home::Machine);
        kinds.iter().map(|kind| kind.title.to_owned()).collect::<Vec<_>>()
    };
    let mut layout = Layout::new(tabs(Home::Program));
    let tree = layout.main_surface_mut();
    let [left, right] = tree.split_right(NodeIndex::root(), 0.77, tabs(Home::Stack));
    let [stack, _] = tree.split_below(right, if machine == Home::Machine { 0.62 } else { 0.34 }, tabs(Home::Registers));
    if machine == Home::Machine {
        tree.split_above(stack, 0.6, tabs(Home::Machine));
    }
    let [top, bottom] = tree.split_below(left, 0.62, tabs(Home::State));
    tree.split_right(top, if machine == Home::Middle { 0.58 } else { 0.54 }, tabs(Home::Middle));
    tree.split_right(bottom, 0.39, tabs(Home::Devices));
    layout
}

/// The few panes that there is room for in large type.
pub fn presentation(view: &View) -> Layout {
    let mut layout = Layout::new(view.levels.iter().map(|&level| view.level_title(level).to_owned()).collect());
    let tree = layout.main_surface_mut();
    let [_, below] = tree.split_below(NodeIndex::root(), 0.62, vec!["Variables".to_owned()]);
    tree.split_right(below, 0.5, vec!["Terminal".to_owned()]);
    bring_forward(&mut layout, view.level_title(view.scope.level));
    layout
}

/// Puts a pane in front. One that was closed goes back beside a neighbour from the default layout.
pub fn bring_forward(layout: &mut Layout, title: &str) {
    let find = |layout: &Layout, title: &str| layout.find_tab_from(|tab| tab == title);
    if find(layout, title).is_none() {
        let home = KINDS.iter().find(|kind| kind.title == title).map(|kind| kind.home);
        let neighbour = KINDS.iter().filter(|kind| Some(kind.home) == home).find_map(|kind| find(layout, kind.title));
        neighbour.into_iter().for_each(|path| layout.set_focused_node_and_surface(path.node_path()));
        layout.push_to_focused_leaf(title.to_owned());
    }
    find(layout, title).into_iter().for_each(|path| _ = layout.set_active_tab(path));
}

pub fn style(ui: &Ui) -> Style {
    let (mut style, palette) = (Style::from_egui(ui.style()), palette(ui));
    (style.tab_bar.bg_fill, style.tab_bar.hline_color, style.tab_bar.height) = (palette.chrome, palette.rule, 22.0);
    (style.tab_bar.corner_radius, style.main_surface_border_stroke) = (0.into(), Stroke::NONE);
    (style.separator.color_idle, style.separator.color_hovered, style.separator.extra) =
        (palette.rule, palette.accent, 60.0);
    let tab = &mut style.tab;
    (tab.tab_body.bg_fill, tab.tab_body.inner_margin) = (palette.paper, Margin { top: 2, ..Margin::ZERO });
    (tab.tab_body.stroke, tab.tab_body.corner_radius) = (Stroke::NONE, 0.into());
    for front in [&mut tab.active, &mut tab.focused, &mut tab.active_with_kb_focus, &mut tab.focused_with_kb_focus] {
        (front.bg_fill, front.text_color, front.outline_color) = (palette.paper, palette.text, palette.rule);
    }
    for behind in [&mut tab.inactive, &mut tab.inactive_with_kb_focus] {
        (behind.bg_fill, behind.text_color, behind.outline_color) = (palette.chrome, palette.faint, palette.chrome);
    }
    (tab.hovered.bg_fill, tab.hovered.text_color, tab.hovered.outline_color) =
        (palette.paper, palette.text, palette.rule);
    style
}
