//! Finding any action by typing a few letters of its name.

use egui::text::{CCursor, CCursorRange};
use egui::{Align2, Button, Context, Event, Id, Key, Modal, Modifiers, ScrollArea, TextEdit, Ui, vec2};

use crate::keys::{self, Action, Opened};
use crate::menus::{branch_items, pane_items};
use crate::shared::{Request, SharedState};

#[derive(Default)]
pub struct CommandPalette {
    typed: String,
    selected: usize,
}

enum Choice {
    Action(Action),
    /// What was typed, as a command of the terminal debugger.
    Command,
}

impl CommandPalette {
    /// Shows it, and gives it back unless the user has chosen or cancelled.
    pub fn show(
        mut self,
        context: &Context,
        opened: Opened,
        shared: Option<&mut SharedState>,
        actions: &mut Vec<Action>,
    ) -> Option<Self> {
        let id = Id::unique("command palette");
        let area = Modal::default_area(id).anchor(Align2::CENTER_TOP, vec2(0.0, 44.0));
        let modal = Modal::new(id).area(area).backdrop_color(egui::Color32::from_black_alpha(40));
        let modal = modal.show(context, |ui| self.form(ui, opened, shared.as_deref()));
        match modal.inner {
            Some(Choice::Action(action)) => actions.push(action),
            Some(Choice::Command) => shared?.requests.push(Request::TypedCommand(self.typed)),
            None if !modal.should_close() => return Some(self),
            None => {}
        }
        // The keys are not read while a dialog is known to be open, which it is for one more frame.
        context.request_repaint();
        None
    }

    fn form(&mut self, ui: &mut Ui, opened: Opened, shared: Option<&SharedState>) -> Option<Choice> {
        let room = ui.ctx().content_rect().size();
        ui.set_width(480.0_f32.min(room.x - 40.0));
        let [down, up, enter] = [Key::ArrowDown, Key::ArrowUp, Key::Enter]
            .map(|key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)));
        let id = Id::unique("action to find");
        if !ui.memory(|memory| memory.has_focus(id)) || ui.is_sizing_pass() {
            self.take_early_text(ui, id);
        }
        let field =
            TextEdit::singleline(&mut self.typed).id(id).hint_text("Type an action, a pane or a debugger command");
        let field = ui.add(field.desired_width(f32::INFINITY).margin(6)).accessible_name("Action to find");
        if !field.has_focus() {
            field.request_focus();
        }
        let choices = self.choices(opened, shared);
        let selected = if field.changed() { 0 } else { (self.selected + down).saturating_sub(up) };
        self.selected = selected.min(choices.len().saturating_sub(1));
        if choices.is_empty() {
            ui.weak("No action has such a name.");
        }
        let (mut chosen, height) = ((enter > 0).then_some(self.selected), (room.y - 140.0).min(340.0));
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for (index, (name, choice)) in choices.iter().enumerate() {
                let key = if let Choice::Action(action) = choice { action.key(ui.ctx()) } else { String::new() };
                let row = Button::selectable(index == self.selected, name.as_str()).shortcut_text(key).truncate();
                let row = ui.add(row.min_size(vec2(ui.available_width(), 24.0))).accessible_name(name);
                if index == self.selected && (up + down > 0 || field.changed()) {
                    row.scroll_to_me(None);
                }
                chosen = chosen.or(row.clicked().then_some(index));
            }
        });
        choices.into_iter().nth(chosen?).map(|(_, choice)| choice)
    }

    /// Keeps what is typed before the field has the focus, which on a busy machine may be a whole word.
    fn take_early_text(&mut self, ui: &Ui, field: Id) {
        ui.input_mut(|input| {
            let texts = input.events.extract_if(.., |event| matches!(event, Event::Text(_)));
            self.typed.extend(texts.filter_map(|event| if let Event::Text(text) = event { Some(text) } else { None }));
        });
        let mut state = TextEdit::load_state(ui.ctx(), field).unwrap_or_default();
        state.cursor.set_char_range(Some(CCursorRange::one(CCursor::new(self.typed.chars().count()))));
        state.store(ui.ctx(), field);
    }

    /// The actions that match what has been typed, best first.
    fn choices(&self, opened: Opened, shared: Option<&SharedState>) -> Vec<(String, Choice)> {
        let usable = keys::entries().filter(|entry| entry.needs <= opened && entry.action != Action::Palette);
        let mut items: Vec<_> = usable.map(|entry| (entry.name.to_owned(), entry.action)).collect();
        if let Some(shared) = shared {
            items.extend(pane_items(shared).map(|(title, action)| (format!("{title} pane"), action)));
            items.extend(branch_items(&shared.view).map(|(name, action)| (format!("Branch {name}"), action)));
        }
        let typed = self.typed.trim().to_lowercase();
        items.retain(|(name, _)| typed.split_whitespace().all(|word| name.to_lowercase().contains(word)));
        if !typed.is_empty() {
            items.sort_by_cached_key(|(name, _)| (!name.to_lowercase().starts_with(&typed), name.len()));
        }
        let command = shared.filter(|_| !typed.is_empty());
        let command = command.map(|_| (format!("Run the debugger command: {}", self.typed.trim()), Choice::Command));
        items.into_iter().map(|(name, action)| (name, Choice::Action(action))).chain(command).collect()
    }
}
