//! A user at a window of 1280 by 800, with a scratch folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Role};
use egui_kittest::kittest::NodeT;
use egui_kittest::{Harness, Node};
use retrace_debugger::launch::Launch;
use retrace_gui::{Options, Window};
use tempfile::TempDir;

/// Long enough for anything on a loaded machine; it is there only to end a hang.
const HANG: Duration = Duration::from_secs(300);

/// `RATE` is 8, and then 45; the first line that is printed is `8%`, and the last `900`.
pub const SHOP: &str = "\
#<DS;RATE;8>
#<DS;WORK;<#<DS;RATE;45>>>
#<PS;#<RATE>%>
#<WORK>
#<DS;TAX;#<MU;20;#<RATE>>>
#<DS;UNUSED;<
#<PS;never>>>
#<PS;#<TAX>>
";

pub struct User {
    pub harness: Harness<'static, Option<Window>>,
    folder: TempDir,
    pub options: Options,
}

impl User {
    /// Opens a program that is saved under a name.
    pub fn with(name: &str, program: &str) -> Self {
        Self::launching(|folder| {
            fs::write(folder.join(name), program).unwrap();
            Some(Launch::of_file(folder.join(name)))
        })
    }

    /// Opens what `prepare` sets up in the scratch folder.
    pub fn launching(prepare: impl FnOnce(&Path) -> Option<Launch>) -> Self {
        let mut user = Self::impatient(prepare);
        user.settle();
        user
    }

    /// As [`launching`](Self::launching), without waiting.
    pub fn impatient(prepare: impl FnOnce(&Path) -> Option<Launch>) -> Self {
        let (folder, mut options) = (TempDir::new().unwrap(), Options::default());
        (options.launch, options.examples) = (prepare(folder.path()), Some(folder.path().to_owned()));
        options.drafts = Some(folder.path().join("drafts"));
        let own = options.clone();
        let show = move |ui: &mut egui::Ui, window: &mut Option<Window>| {
            window.get_or_insert_with(|| Window::new(ui.ctx(), None, options.clone())).show(ui);
        };
        // The dock's splitters have no names; `agreement` checks that all else has.
        let harness = Harness::builder().with_size([1280.0, 800.0]).with_accessibility_check(false);
        Self { harness: harness.build_ui_state(show, None), folder, options: own }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Waits until the worker has answered everything, and the panes show it.
    pub fn settle(&mut self) {
        let mut calm = 0;
        self.wait_until(|user| {
            calm = if user.harness.state().as_ref().is_some_and(Window::is_settled) { calm + 1 } else { 0 };
            calm == 3
        });
    }

    #[track_caller]
    pub fn wait_until(&mut self, mut is_over: impl FnMut(&Self) -> bool) {
        let began = Instant::now();
        loop {
            self.harness.step();
            if is_over(self) {
                return;
            }
            assert!(began.elapsed() < HANG, "still waiting: {:#?}", self.texts());
            // Frames are costly here, so the worker is given time for its work first.
            if !self.harness.state().as_ref().is_some_and(Window::is_settled) {
                std::thread::sleep(Duration::from_millis(60));
            }
        }
    }

    fn nodes(&self) -> impl Iterator<Item = (Node<'_>, String)> {
        self.harness.root().children_recursive().filter_map(|node| {
            let inner = node.accesskit_node();
            let text = inner.label().or_else(|| inner.value().filter(|_| inner.role() == Role::Label))?;
            Some((node, text))
        })
    }

    /// All that can be read in the window.
    pub fn texts(&self) -> Vec<String> {
        self.nodes().map(|(_, text)| text).collect()
    }

    /// What reads just so, or else what starts so.
    #[track_caller]
    pub fn find(&self, start: &str) -> Node<'_> {
        let exact = self.nodes().filter(|(_, text)| text == start).last();
        let Some((node, _)) = exact.or_else(|| self.nodes().find(|(_, text)| text.starts_with(start))) else {
            panic!("nothing reads {start:?}: {:#?}", self.texts());
        };
        node
    }

    pub fn can_see(&self, start: &str) -> bool {
        self.nodes().any(|(_, text)| text.starts_with(start))
    }

    #[track_caller]
    pub fn sees(&self, start: &str) {
        self.find(start);
    }

    /// The present step, as the status bar gives it.
    pub fn step(&self) -> u64 {
        let number = |text: &String| text.strip_prefix("Step ")?.split_once(" of ")?.0.replace(',', "").parse().ok();
        self.texts().iter().find_map(number).unwrap()
    }

    /// The line that the source pane of a level marks.
    #[track_caller]
    pub fn line(&self, level: &str) -> u32 {
        let text = self.find(&format!("{level} is at column")).accesskit_node().label().unwrap();
        text.split_once(" of ").unwrap().1.split(' ').find_map(|word| word.parse().ok()).unwrap()
    }

    pub fn click_at(&mut self, pos: Pos2, button: PointerButton) {
        let press = |pressed| Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE };
        self.harness.input_mut().events.push(Event::PointerMoved(pos));
        self.harness.step();
        self.harness.input_mut().events.extend([press(true), press(false)]);
        self.settle();
    }

    #[track_caller]
    pub fn click(&mut self, start: &str) {
        self.click_at(self.find(start).rect().center(), PointerButton::Primary);
    }

    /// Chooses from the menu of something.
    #[track_caller]
    pub fn choose(&mut self, start: &str, item: &str) {
        self.click_at(self.find(start).rect().center(), PointerButton::Secondary);
        self.click(item);
    }

    /// Presses a key, without waiting for what it starts.
    pub fn strike(&mut self, modifiers: Modifiers, key: Key) {
        let event = |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
        self.harness.input_mut().events.extend([event(true), event(false)]);
        self.harness.step();
    }

    pub fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.strike(modifiers, key);
        self.settle();
    }

    /// Replaces the text of the field that has the focus.
    pub fn retype(&mut self, text: &str) {
        self.strike(Modifiers::COMMAND, Key::A);
        self.harness.input_mut().events.push(Event::Paste(text.to_owned()));
        self.harness.step();
    }

    /// As [`retype`](Self::retype), and presses Enter.
    pub fn answer(&mut self, text: &str) {
        self.retype(text);
        self.press(Modifiers::NONE, Key::Enter);
    }

    #[track_caller]
    pub fn enter(&mut self, field: &str, text: &str) {
        self.find(field).focus();
        self.harness.step();
        self.answer(text);
    }

    /// Chooses the best match for some words in the command palette.
    pub fn run(&mut self, words: &str) {
        self.press(Modifiers::COMMAND, Key::P);
        self.answer(words);
    }

    /// Brings a pane to the front.
    pub fn open(&mut self, pane: &str) {
        self.run(&format!("{pane} pane"));
    }

    pub fn go_to(&mut self, step: u64) {
        self.press(Modifiers::COMMAND, Key::G);
        self.answer(&step.to_string());
    }
}
