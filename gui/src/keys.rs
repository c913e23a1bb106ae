//! All that a menu, a button or a key can ask for, with its name and its key.

use egui::{Button, Context, Key, KeyboardShortcut, Modifiers, Ui};
use retrace_debugger::Direction::{self, Backward, Forward};
use retrace_debugger::{Level, Motion};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Open,
    SetUp,
    SaveRecording,
    Close,
    Quit,
    Restart,
    Edit,
    Go(Direction, Motion),
    Play(Direction),
    ToEnd(Direction),
    ToStep,
    Stop,
    Level(Level),
    Breakpoint,
    Bookmark,
    Lesson,
    LessonStop(Direction),
    ZoomIn,
    ZoomOut,
    ZoomWhole,
    ResetLayout,
    Shortcuts,
}

const PLAIN: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const COMMAND: Modifiers = Modifiers::COMMAND;

const fn key(modifiers: Modifiers, key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(modifiers, key))
}

/// Shift turns a movement round. A key that also has a form with Shift comes after that form, which it would match.
pub const ACTIONS: &[(Action, &str, Option<KeyboardShortcut>)] = &[
    (Action::Go(Backward, Motion::Continue), "Continue backward", key(SHIFT, Key::F5)),
    (Action::Go(Forward, Motion::Continue), "Continue", key(PLAIN, Key::F5)),
    (Action::Play(Backward), "Play backward", key(SHIFT, Key::F6)),
    (Action::Play(Forward), "Play", key(PLAIN, Key::F6)),
    (Action::Go(Backward, Motion::Instruction), "One instruction back", key(SHIFT, Key::F8)),
    (Action::Go(Forward, Motion::Instruction), "One instruction", key(PLAIN, Key::F8)),
    (Action::Go(Backward, Motion::Next), "Step back over", key(SHIFT, Key::F10)),
    (Action::Go(Forward, Motion::Next), "Step over", key(PLAIN, Key::F10)),
    (Action::Go(Backward, Motion::Step), "Step back", key(SHIFT, Key::F11)),
    (Action::Go(Forward, Motion::Step), "Step", key(PLAIN, Key::F11)),
    (Action::Go(Backward, Motion::Finish), "Step back out", key(SHIFT, Key::F12)),
    (Action::Go(Forward, Motion::Finish), "Step out", key(PLAIN, Key::F12)),
    (Action::ToEnd(Backward), "Go to the start", key(SHIFT, Key::F4)),
    (Action::ToEnd(Forward), "Go to the end", key(PLAIN, Key::F4)),
    (Action::LessonStop(Backward), "Previous stop", key(SHIFT, Key::F7)),
    (Action::LessonStop(Forward), "Next stop", key(PLAIN, Key::F7)),
    (Action::Lesson, "Lesson", key(COMMAND, Key::L)),
    (Action::ToStep, "Go to a step…", key(COMMAND, Key::G)),
    (Action::Stop, "Stop", key(PLAIN, Key::Escape)),
    (Action::Breakpoint, "Breakpoint on this line", key(PLAIN, Key::F9)),
    (Action::Bookmark, "Bookmark this step…", key(COMMAND, Key::B)),
    (Action::Level(Level::Language), "Step by the language", key(COMMAND, Key::Num1)),
    (Action::Level(Level::Processor), "Step by BCPL or assembler line", key(COMMAND, Key::Num2)),
    (Action::Level(Level::Machine), "Step by instruction", key(COMMAND, Key::Num3)),
    (Action::ZoomIn, "Zoom the timeline in", key(COMMAND, Key::CloseBracket)),
    (Action::ZoomOut, "Zoom the timeline out", key(COMMAND, Key::OpenBracket)),
    (Action::ZoomWhole, "Show the whole run", key(COMMAND, Key::Backslash)),
    (Action::Open, "Open…", key(COMMAND, Key::O)),
    (Action::SetUp, "Set up a run…", None),
    (Action::Edit, "Edit the program", key(COMMAND, Key::E)),
    (Action::SaveRecording, "Save the recording…", key(COMMAND.plus(SHIFT), Key::S)),
    (Action::Restart, "Save and restart", key(COMMAND, Key::S)),
    (Action::Close, "Close", None),
    (Action::Quit, "Quit", key(COMMAND, Key::Q)),
    (Action::ResetLayout, "Reset the layout", None),
    (Action::Shortcuts, "Keys and mouse", key(PLAIN, Key::F1)),
];

impl Action {
    fn row(self) -> (&'static str, Option<KeyboardShortcut>) {
        ACTIONS.iter().find(|(action, ..)| *action == self).map_or(("", None), |&(_, name, key)| (name, key))
    }

    pub fn name(self) -> &'static str {
        self.row().0
    }

    pub fn key(self, context: &Context) -> String {
        let Some(shortcut) = self.row().1 else { return String::new() };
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
}

/// The actions whose keys have been pressed. Escape is left for menus and fields to see as well.
pub fn pressed(context: &Context) -> Vec<Action> {
    let is_pressed = |&&(action, _, key): &&(Action, _, Option<KeyboardShortcut>)| match (action, key) {
        (Action::Stop, Some(key)) => context.input(|input| input.key_pressed(key.logical_key)),
        (_, key) => key.is_some_and(|key| context.input_mut(|input| input.consume_shortcut(&key))),
    };
    ACTIONS.iter().filter(is_pressed).map(|&(action, ..)| action).collect()
}
