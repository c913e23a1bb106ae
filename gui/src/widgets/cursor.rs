//! The keyboard's place in a list or a table, which takes the focus as a whole.

use std::ops::Range;

use egui::{EventFilter, Key, Modifiers, Popup, Rect, Response, Role, Sense, SetOpenCommand, Ui, WidgetInfo, vec2};

use crate::theme::shows_focus;

#[derive(Default)]
pub struct Cursor {
    pub row: usize,
    /// Whether a row's menu was opened by a key, so that the focus must come back afterward.
    has_menu: bool,
}

/// What the keys have asked of the cursor's row in this frame.
#[derive(Clone, Copy, Default)]
pub struct Keys {
    /// Whether the cursor is to be drawn.
    pub is_shown: bool,
    pub has_moved: bool,
    pub is_entered: bool,
    /// Presses of Right, less those of Left.
    pub sideways: isize,
    opens_menu: bool,
    has_menu: bool,
}

impl Cursor {
    /// Makes an area focusable, and reads the keys if it has the focus. Call it before the rows are added, so that
    /// they get the clicks.
    pub fn follow(&mut self, ui: &Ui, area: Rect, count: usize, visible: Range<usize>) -> Keys {
        let id = ui.scope_id().with("list");
        let has_focus = ui.memory(|memory| memory.has_focus(id));
        let presses = |modifiers, key| match has_focus {
            true => ui.input_mut(|input| input.count_and_consume_key(modifiers, key)) as isize,
            false => 0,
        };
        let opens_menu = presses(Modifiers::SHIFT, Key::Enter) > 0;
        let list = ui.interact(area, id, Sense::click());
        list.widget_info(|| WidgetInfo::labeled(Role::List, true, "Rows"));
        let is_free = !Popup::is_any_open(ui.ctx()) && ui.memory(|memory| memory.top_modal_layer().is_none());
        let is_clicked = list.contains_pointer() && ui.input(|input| input.pointer.primary_clicked());
        if is_free && (std::mem::take(&mut self.has_menu) || is_clicked) {
            list.request_focus();
        }
        if opens_menu {
            self.has_menu = true;
            list.surrender_focus();
        }
        let filter = EventFilter { vertical_arrows: true, horizontal_arrows: true, ..EventFilter::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(id, filter));
        let (page, all) = (visible.len().max(2) as isize - 1, count as isize);
        let keys = [(Key::ArrowDown, Key::ArrowUp, 1), (Key::PageDown, Key::PageUp, page), (Key::End, Key::Home, all)];
        let net = |forward, back| presses(Modifiers::NONE, forward) - presses(Modifiers::NONE, back);
        let moved: isize = keys.into_iter().map(|(forward, back, rows)| rows * net(forward, back)).sum();
        if !visible.contains(&self.row) {
            self.row = visible.start;
        }
        self.row = self.row.saturating_add_signed(moved).min(count.saturating_sub(1));
        Keys {
            is_shown: (has_focus && shows_focus(ui.ctx())) || self.has_menu,
            has_moved: moved != 0,
            is_entered: presses(Modifiers::NONE, Key::Enter) > 0,
            sideways: net(Key::ArrowRight, Key::ArrowLeft),
            opens_menu,
            has_menu: self.has_menu,
        }
    }
}

impl Keys {
    /// Shows a row's menu, after a right click or Shift+Enter.
    pub fn menu(self, row: &Response, items: impl FnOnce(&mut Ui)) {
        let mut popup = Popup::context_menu(row);
        if self.opens_menu {
            popup = popup.open_memory(SetOpenCommand::Bool(true));
        }
        if self.has_menu {
            popup = popup.at_position(row.rect.left_bottom() + vec2(24.0, 0.0));
        }
        popup.show(items);
    }

    pub fn opens_menu(self) -> bool {
        self.opens_menu
    }
}
