//! The one table of all that a menu, a button, a key or the command palette can ask for.

use egui::{Button, Context, Key, KeyboardShortcut, Modifiers, ThemePreference, Ui};
use retrace_debugger::Direction::{self, Backward, Forward};
use retrace_debugger::{Level, Motion};

use crate::editor::SourceAction;
use crate::layout::Preset;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    New,
    Open,
    SetUp,
    SaveRecording,
    Close,
    #[cfg_attr(target_arch = "wasm32", expect(dead_code, reason = "a page is closed by its browser"))]
    Quit,
    /// Something that the web page round the window does.
    #[cfg(target_arch = "wasm32")]
    Page(&'static str),
    /// Saves the program, and runs it again as it was run.
    Save,
    SaveAs,
    Restart,
    Source(SourceAction),
    Go(Direction, Motion),
    /// Into the routine that performs the present step.
    Into,
    Play(Direction),
    ToEnd(Direction),
    ToStep,
    Stop,
    Level(Level),
    Bookmark,
    Branch(usize),
    Lesson,
    LessonStop(Direction),
    ZoomIn,
    ZoomOut,
    ZoomWhole,
    Preset(Preset),
    /// Shows the pane of this title, and gives it the focus.
    Pane(&'static str),
    NextPane(Direction),
    Maximise,
    ClosePane,
    Theme(ThemePreference),
    LargerType,
    SmallerType,
    NormalType,
    Palette,
    Shortcuts,
    Manual,
}

/// What is open in the window. Each includes the one before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Opened {
    Nothing,
    /// A program, which may have errors.
    Program,
    Run,
}

pub struct Entry {
    pub action: Action,
    pub name: &'static str,
    key: Option<KeyboardShortcut>,
    /// What must be open for it to be chosen.
    pub needs: Opened,
}

/// A part of a menu.
pub enum Section {
    Items(&'static [Entry]),
    Submenu(&'static str, &'static [Entry]),
    RecentFiles,
    Panes,
    Branches,
}

const PLAIN: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const COMMAND: Modifiers = Modifiers::COMMAND;

const fn key(modifiers: Modifiers, key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(modifiers, key))
}

const fn always(action: Action, name: &'static str, key: Option<KeyboardShortcut>) -> Entry {
    Entry { action, name, key, needs: Opened::Nothing }
}

const fn with_program(action: Action, name: &'static str, key: Option<KeyboardShortcut>) -> Entry {
    Entry { action, name, key, needs: Opened::Program }
}

const fn with_run(action: Action, name: &'static str, key: Option<KeyboardShortcut>) -> Entry {
    Entry { action, name, key, needs: Opened::Run }
}

/// Every section, with the title of its menu, in the order of the menu bar. Shift turns a movement round.
#[rustfmt::skip]
pub static SECTIONS: &[(&str, Section)] = &[
    ("File", Section::Items(&[
        always(Action::New, "New…", key(COMMAND, Key::N)),
        always(Action::Open, "Open…", key(COMMAND, Key::O)),
        always(Action::SetUp, "Set up a run…", None),
    ])),
    ("File", Section::RecentFiles),
    ("File", Section::Items(&[
        with_program(Action::Save, "Save and run again", key(COMMAND, Key::S)),
        with_program(Action::SaveAs, "Save as…", key(COMMAND.plus(Modifiers::ALT), Key::S)),
        with_program(Action::Restart, "Save and restart afresh", key(COMMAND, Key::R)),
        with_run(Action::SaveRecording, "Save the recording…", key(COMMAND.plus(SHIFT), Key::S)),
    ])),
    ("File", Section::Items(&[
        with_program(Action::Close, "Close the program", None),
        #[cfg(not(target_arch = "wasm32"))]
        always(Action::Quit, "Quit", key(COMMAND, Key::Q)),
    ])),
    #[cfg(target_arch = "wasm32")]
    ("File", Section::Items(&[
        with_program(Action::Page("share"), "Share…", None),
        with_program(Action::Page("program"), "Download the program", None),
        always(Action::Page("files"), "Your files…", None),
    ])),
    ("Edit", Section::Items(&[
        with_program(Action::Source(SourceAction::Focus), "Edit the program", key(COMMAND, Key::E)),
        with_program(Action::Source(SourceAction::Undo), "Undo", None),
        with_program(Action::Source(SourceAction::Redo), "Redo", None),
        with_program(Action::Source(SourceAction::Revert), "Revert to the saved file", None),
    ])),
    ("Edit", Section::Items(&[
        with_program(Action::Source(SourceAction::Find), "Find…", key(COMMAND, Key::F)),
        with_program(Action::Source(SourceAction::Replace), "Find and replace…", key(COMMAND, Key::H)),
        with_program(Action::Source(SourceAction::FindAgain(Forward)), "Find the next", key(PLAIN, Key::F3)),
        with_program(Action::Source(SourceAction::FindAgain(Backward)), "Find the previous", key(SHIFT, Key::F3)),
    ])),
    ("Edit", Section::Items(&[
        with_program(Action::Source(SourceAction::Line), "Go to a line…", key(COMMAND.plus(SHIFT), Key::G)),
        with_program(Action::Source(SourceAction::Definition), "Go to the definition", key(COMMAND, Key::F12)),
        with_program(Action::Source(SourceAction::Bracket), "Go to the matching bracket", key(COMMAND, Key::M)),
        with_program(Action::Source(SourceAction::NextError), "Go to the next error", key(PLAIN, Key::F2)),
        with_run(Action::Source(SourceAction::Present), "Show the present step", key(COMMAND.plus(SHIFT), Key::E)),
    ])),
    ("Edit", Section::Submenu("Open files", &[
        with_program(Action::Source(SourceAction::NextFile(Forward)), "Next file", key(COMMAND, Key::PageDown)),
        with_program(Action::Source(SourceAction::NextFile(Backward)), "Previous file", key(COMMAND, Key::PageUp)),
        with_program(Action::Source(SourceAction::CloseFile), "Close the file's tab", key(COMMAND, Key::W)),
    ])),
    ("Run", Section::Items(&[
        with_run(Action::Go(Forward, Motion::Continue), "Continue", key(PLAIN, Key::F5)),
        with_run(Action::Go(Forward, Motion::Step), "Step", key(PLAIN, Key::F11)),
        with_run(Action::Go(Forward, Motion::Next), "Step over", key(PLAIN, Key::F10)),
        with_run(Action::Go(Forward, Motion::Finish), "Step out", key(PLAIN, Key::F12)),
        with_run(Action::Go(Forward, Motion::Instruction), "One instruction", key(PLAIN, Key::F8)),
        with_run(Action::Into, "Go into what performs this step", key(COMMAND, Key::I)),
        with_run(Action::Play(Forward), "Play", key(PLAIN, Key::F6)),
        with_run(Action::ToEnd(Forward), "Go to the end", key(PLAIN, Key::F4)),
    ])),
    ("Run", Section::Submenu("Backward", &[
        with_run(Action::Go(Backward, Motion::Continue), "Continue backward", key(SHIFT, Key::F5)),
        with_run(Action::Go(Backward, Motion::Step), "Step back", key(SHIFT, Key::F11)),
        with_run(Action::Go(Backward, Motion::Next), "Step back over", key(SHIFT, Key::F10)),
        with_run(Action::Go(Backward, Motion::Finish), "Step back out", key(SHIFT, Key::F12)),
        with_run(Action::Go(Backward, Motion::Instruction), "One instruction back", key(SHIFT, Key::F8)),
        with_run(Action::Play(Backward), "Play backward", key(SHIFT, Key::F6)),
        with_run(Action::ToEnd(Backward), "Go to the start", key(SHIFT, Key::F4)),
    ])),
    ("Run", Section::Submenu("Level", &[
        with_run(Action::Level(Level::Language), "Step by the language", key(COMMAND, Key::Num1)),
        with_run(Action::Level(Level::Processor), "Step by BCPL or assembler line", key(COMMAND, Key::Num2)),
        with_run(Action::Level(Level::Machine), "Step by instruction", key(COMMAND, Key::Num3)),
    ])),
    ("Run", Section::Submenu("At the caret", &[
        with_run(Action::Source(SourceAction::RunToCaret(Forward)), "Run to here", key(COMMAND, Key::F10)),
        with_run(Action::Source(SourceAction::RunToCaret(Backward)), "Run back to here", key(COMMAND.plus(SHIFT), Key::F10)),
        with_program(Action::Source(SourceAction::Breakpoint), "Breakpoint on this line", key(PLAIN, Key::F9)),
        with_run(Action::Source(SourceAction::Condition), "Stop only if…", key(COMMAND, Key::F9)),
        with_run(Action::Source(SourceAction::TracePoint), "Trace point on this line…", key(SHIFT, Key::F9)),
        with_run(Action::Source(SourceAction::Why), "Why has it this value?", key(COMMAND.plus(SHIFT), Key::Y)),
    ])),
    ("Run", Section::Branches),
    ("Run", Section::Items(&[
        with_run(Action::ToStep, "Go to a step…", key(COMMAND, Key::G)),
        with_run(Action::Stop, "Stop", key(PLAIN, Key::Escape)),
        with_run(Action::Source(SourceAction::Difference), "First difference from the run before", key(COMMAND, Key::D)),
        with_run(Action::Bookmark, "Bookmark this step…", key(COMMAND, Key::B)),
    ])),
    ("View", Section::Items(&[
        always(Action::Palette, "Command palette…", key(COMMAND, Key::P)),
    ])),
    ("View", Section::Items(&[
        with_run(Action::Preset(Preset::Standard), "Standard layout", None),
        with_run(Action::Preset(Preset::ThreeLevels), "Three levels layout", None),
        with_run(Action::Preset(Preset::Assembler), "Assembler layout", None),
        with_run(Action::Preset(Preset::Operator), "Operator layout", None),
    ])),
    ("View", Section::Panes),
    ("View", Section::Submenu("This pane", &[
        with_run(Action::NextPane(Forward), "Go to the next pane", key(COMMAND, Key::Period)),
        with_run(Action::NextPane(Backward), "Go to the previous pane", key(COMMAND, Key::Comma)),
        with_run(Action::Maximise, "Maximise or restore the pane", key(COMMAND.plus(SHIFT), Key::M)),
        with_run(Action::ClosePane, "Close the pane", None),
    ])),
    ("View", Section::Submenu("Timeline", &[
        with_run(Action::ZoomIn, "Zoom the timeline in", key(COMMAND, Key::CloseBracket)),
        with_run(Action::ZoomOut, "Zoom the timeline out", key(COMMAND, Key::OpenBracket)),
        with_run(Action::ZoomWhole, "Show the whole run", key(COMMAND, Key::Backslash)),
    ])),
    ("View", Section::Submenu("Lesson", &[
        with_run(Action::Lesson, "Show or hide the lesson", key(COMMAND, Key::L)),
        with_run(Action::LessonStop(Forward), "Next stop", key(PLAIN, Key::F7)),
        with_run(Action::LessonStop(Backward), "Previous stop", key(SHIFT, Key::F7)),
    ])),
    ("View", Section::Submenu("Appearance", &[
        always(Action::Theme(ThemePreference::System), "The system's theme", None),
        always(Action::Theme(ThemePreference::Light), "Light theme", None),
        always(Action::Theme(ThemePreference::Dark), "Dark theme", None),
        always(Action::LargerType, "Larger type", key(COMMAND, Key::Plus)),
        always(Action::SmallerType, "Smaller type", key(COMMAND, Key::Minus)),
        always(Action::NormalType, "Normal type", key(COMMAND, Key::Num0)),
    ])),
    ("Help", Section::Items(&[
        always(Action::Manual, "Manual", key(SHIFT, Key::F1)),
        with_program(Action::Source(SourceAction::Help), "Explain the word at the caret", key(COMMAND, Key::K)),
        always(Action::Shortcuts, "Keys and mouse", key(PLAIN, Key::F1)),
    ])),
];

/// Every row of the table.
pub fn entries() -> impl Iterator<Item = &'static Entry> {
    SECTIONS.iter().flat_map(|(_, section)| match section {
        Section::Items(entries) | Section::Submenu(_, entries) => *entries,
        _ => &[],
    })
}

impl Action {
    fn entry(self) -> Option<&'static Entry> {
        entries().find(|entry| entry.action == self)
    }

    /// What it does in the source, if it is done there.
    pub fn in_source(self) -> Option<SourceAction> {
        if let Self::Source(action) = self { Some(action) } else { None }
    }

    pub fn name(self) -> &'static str {
        self.entry().map_or("", |entry| entry.name)
    }

    pub fn key(self, context: &Context) -> String {
        let Some(shortcut) = self.entry().and_then(|entry| entry.key) else { return String::new() };
        let key = shortcut.logical_key;
        let shown = Some(key.symbol_or_name()).filter(|symbol| symbol.is_ascii()).unwrap_or(key.name());
        context.format_shortcut(&shortcut).replace(key.name(), shown)
    }

    /// Its name and its key.
    pub fn tip(self, context: &Context) -> String {
        format!("{}   {}", self.name(), self.key(context))
    }

    /// Its row in a menu.
    pub fn item(self, ui: &mut Ui, chosen: &mut Vec<Self>) {
        if ui.add(Button::new(self.name()).shortcut_text(self.key(ui.ctx()))).accessible_name(self.name()).clicked() {
            chosen.push(self);
        }
    }

    /// Does it if it only changes how the window looks, and says whether it did.
    pub fn change_appearance(self, context: &Context) -> bool {
        match self {
            Self::Theme(theme) => context.set_theme(theme),
            Self::LargerType => egui::gui_zoom::zoom_in(context),
            Self::SmallerType => egui::gui_zoom::zoom_out(context),
            Self::NormalType => context.set_zoom_factor(1.0),
            _ => return false,
        }
        true
    }
}

fn key_taker() -> egui::Id {
    egui::Id::unique("the widget that takes every key")
}

/// Lets a widget have all but the function keys, for as long as it has the focus.
pub fn give_keys_to(context: &Context, widget: egui::Id) {
    context.data_mut(|data| data.insert_temp(key_taker(), widget));
}

/// The actions whose keys have been pressed. Escape is left for menus and fields to see as well.
pub fn pressed(context: &Context) -> Vec<Action> {
    let mut keys: Vec<_> = entries().filter_map(|entry| Some((entry.action, entry.key?))).collect();
    let taker = context.data(|data| data.get_temp::<egui::Id>(key_taker()));
    if taker.is_some_and(|taker| context.memory(|memory| memory.has_focus(taker))) {
        keys.retain(|(_, key)| (Key::F1..=Key::F12).contains(&key.logical_key));
    }
    // A shortcut matches its key with Shift or Alt as well, so those that ask for them come first.
    keys.sort_by_key(|(_, key)| (!key.modifiers.shift, !key.modifiers.alt));
    keys.retain(|(action, key)| match action {
        Action::Stop => context.input(|input| input.key_pressed(key.logical_key)),
        _ => context.input_mut(|input| input.consume_shortcut(key)),
    });
    keys.into_iter().map(|(action, _)| action).collect()
}

#[cfg(test)]
mod tests {
    use super::entries;

    #[test]
    fn no_two_actions_share_a_name_or_a_key() {
        for (index, entry) in entries().enumerate() {
            for other in entries().skip(index + 1) {
                assert!(entry.action != other.action && entry.name != other.name, "{}", entry.name);
                assert!(entry.key.is_none() || entry.key != other.key, "{} and {}", entry.name, other.name);
            }
        }
    }
}
