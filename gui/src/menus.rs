//! The menus, and the list of keys.

use egui::{Context, Grid, Id, Popup, Ui};

use crate::keys::{self, Action, Entry, Opened, SECTIONS, Section};
use crate::panes::KINDS;
use crate::shared::SharedState;
use crate::view::View;
use crate::widgets::grouped;

const MOUSE: [(&str, &str); 9] = [
    ("Scrub through the run", "Drag on the timeline"),
    ("Zoom the timeline", "Wheel"),
    ("Move the timeline", "Right-drag, or Shift and wheel"),
    ("Breakpoint", "Click left of a line"),
    ("Run to a line; ask about a value", "Right-click"),
    ("Set a value", "Double-click it"),
    ("Fill the window with a pane", "Double-click its tab"),
    ("Choose a row of a list", "Up or Down, and Enter"),
    ("A row's menu", "Shift+Enter"),
];

/// The menu bar's menus. `recent` fills the menu of recent files.
pub fn show(
    ui: &mut Ui,
    opened: Opened,
    shared: Option<&SharedState>,
    actions: &mut Vec<Action>,
    mut recent: impl FnMut(&mut Ui),
) {
    ui.spacing_mut().button_padding.x = 4.0;
    for menu in SECTIONS.chunk_by(|(one, _), (other, _)| one == other) {
        let title = menu[0].0;
        let button = ui.menu_button(title, |ui| {
            let spacing = ui.spacing_mut();
            (spacing.button_padding, spacing.item_spacing.y, spacing.interact_size.y) =
                (egui::vec2(6.0, 2.0), 1.0, 20.0);
            for (index, (_, section)) in menu.iter().enumerate() {
                let is_list = |place: usize| matches!(menu[place].1, Section::Items(_));
                if index > 0 && (is_list(index) || is_list(index - 1)) {
                    ui.separator();
                }
                show_section(ui, section, opened, shared, actions, &mut recent);
            }
        });
        // Pointing at a title while another menu is open opens its menu, which the click that follows would close.
        if button.response.clicked() {
            let (last, id) = (Id::unique("menu last clicked"), Popup::default_response_id(&button.response));
            if ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(last, Id::NULL), id)) != id {
                Popup::open_id(ui.ctx(), id);
            }
        }
    }
}

fn show_section(
    ui: &mut Ui,
    section: &Section,
    opened: Opened,
    shared: Option<&SharedState>,
    actions: &mut Vec<Action>,
    recent: impl FnOnce(&mut Ui),
) {
    let mut items = |ui: &mut Ui, entries: &[Entry]| {
        for entry in entries {
            ui.add_enabled_ui(entry.needs <= opened, |ui| entry.action.item(ui, actions));
        }
    };
    match (section, shared) {
        (Section::Items(entries), _) => items(ui, entries),
        (Section::Submenu(title, entries), _) => _ = ui.menu_button(*title, |ui| items(ui, entries)),
        (Section::RecentFiles, _) => _ = ui.menu_button("Recent", recent),
        (Section::Panes, Some(shared)) => {
            ui.menu_button("Panes", |ui| {
                egui::ScrollArea::vertical().show(ui, |ui| {
                    actions.extend(pane_items(shared).filter(|(title, _)| ui.button(*title).clicked()).map(|it| it.1));
                });
            });
        }
        (Section::Branches, Some(SharedState { view, .. })) => {
            ui.menu_button("Branches", |ui| {
                for (name, action) in branch_items(view) {
                    actions.extend(ui.radio(action == Action::Branch(view.branch), name).clicked().then_some(action));
                }
            });
        }
        (Section::Panes | Section::Branches, None) => {}
    }
}

pub fn pane_items(shared: &SharedState) -> impl Iterator<Item = (&'static str, Action)> {
    KINDS.iter().filter(|kind| (kind.applies)(shared)).map(|kind| (kind.title, Action::Pane(kind.title)))
}

pub fn branch_items(view: &View) -> impl Iterator<Item = (String, Action)> {
    view.branches.iter().map(|branch| {
        let change = if branch.id == 0 { "the run as it happened" } else { &branch.change };
        (format!("{}, from step {}: {change}", branch.id, grouped(branch.start)), Action::Branch(branch.id))
    })
}

pub fn shortcuts(context: &Context, is_open: &mut bool) {
    let keys = keys::entries().map(|entry| (entry.name.trim_end_matches('…'), entry.action.key(context)));
    let mut rows: Vec<_> = keys.filter(|(_, key)| !key.is_empty()).collect();
    rows.extend(MOUSE.map(|(what, how)| (what, how.to_owned())));
    let window = egui::Window::new(Action::Shortcuts.name()).open(is_open).collapsible(false).auto_sized().scroll(true);
    window.anchor(egui::Align2::CENTER_CENTER, egui::Vec2::ZERO).show(context, |ui| {
        ui.spacing_mut().interact_size.y = 16.0;
        ui.horizontal_top(|ui| {
            for (half, rows) in rows.chunks(rows.len().div_ceil(2)).enumerate() {
                Grid::new(half).striped(true).spacing([18.0, 1.0]).show(ui, |ui| {
                    for (what, how) in rows {
                        ui.label(*what);
                        ui.colored_label(ui.visuals().hyperlink_color, how);
                        ui.end_row();
                    }
                });
                ui.add_space(12.0);
            }
        });
    });
}
