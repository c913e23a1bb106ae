//! What is kept from one start to the next.

use std::collections::HashMap;

use eframe::App;
use retrace_gui::{Options, Window};

use crate::user::{SHOP, User};

#[derive(Default)]
pub struct Kept(pub HashMap<String, String>);

impl eframe::Storage for Kept {
    fn get_string(&self, key: &str) -> Option<String> {
        self.0.get(key).cloned()
    }

    fn set_string(&mut self, key: &str, value: String) {
        self.0.insert(key.to_owned(), value);
    }

    fn remove_string(&mut self, key: &str) {
        self.0.remove(key);
    }

    fn flush(&mut self) {}
}

impl User {
    /// Leaves the window, and starts it again with no file.
    pub fn start_again(&mut self) {
        self.start_again_with(None);
    }

    pub fn start_again_with(&mut self, launch: Option<retrace_debugger::launch::Launch>) {
        let (mut kept, mut options) = (Kept::default(), self.options.clone());
        self.harness.state_mut().as_mut().unwrap().save(&mut kept);
        options.launch = launch;
        *self.harness.state_mut() = Some(Window::new(&self.harness.ctx, Some(&kept), options));
        self.settle();
    }
}

#[test]
fn a_recent_file_opens_in_the_layout_that_was_left() {
    let (mut user, mut kept) = (User::with("shop.ttm", SHOP), Kept::default());
    user.choose("Call stack", "Close the pane");
    user.open("Registers");
    user.harness.state_mut().as_mut().unwrap().save(&mut kept);

    *user.harness.state_mut() = Some(Window::new(&user.harness.ctx, Some(&kept), Options::default()));
    user.settle();
    user.click(&format!("Open {}", user.path("shop.ttm").display()));
    assert!(!user.can_see("Call stack") && user.can_see("r0 "));
    user.click("View");
    user.click("Standard layout");
    assert!(user.can_see("Call stack") && !user.can_see("r0 "));
}
