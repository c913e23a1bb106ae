//! Layouts, small windows, menus, the command palette, and doing without the mouse.

use std::collections::HashMap;

use egui::{Key, Modifiers, Role, Vec2, vec2};
use egui_kittest::kittest::NodeT;
use retrace_debugger::launch::Launch;
use retrace_gui::{Options, Window};

use crate::remembering::Kept;
use crate::user::{SHOP, User};

/// The tabs that are in front.
fn panes(user: &User) -> Vec<String> {
    let nodes = user.harness.root().children_recursive().map(|node| node.accesskit_node());
    let fronts =
        nodes.filter(|node| node.role() == Role::Tab && node.toggled() == Some(egui::accesskit::Toggled::True));
    let mut titles: Vec<_> = fronts.filter_map(|node| node.label()).collect();
    titles.sort();
    titles
}

fn resize(user: &mut User, size: Vec2) {
    user.harness.set_size(size);
    user.settle();
}

#[test]
fn a_program_opens_to_four_panes_and_the_presets_give_others() {
    let mut user = User::with("shop.ttm", SHOP);
    assert_eq!(panes(&user), ["Call stack", "Language", "Terminal", "Variables"]);
    assert!(user.find("Variables").rect().left() > 1280.0 * 0.55);
    user.click("View");
    user.click("Three levels layout");
    assert_eq!(panes(&user), ["Explain", "Language", "Machine", "Processor", "Terminal", "Variables"]);
    user.run("assembler layout");
    assert_eq!(panes(&user), ["Language", "Machine", "Registers", "Storage", "Terminal"]);
    user.run("operator");
    assert_eq!(panes(&user), ["Front panel", "Machine", "Terminal"]);
}

#[test]
fn choosing_a_level_shows_its_pane() {
    let mut user = User::with("shop.ttm", SHOP);
    user.click("Step by instruction");
    assert_eq!(panes(&user), ["Call stack", "Language", "Machine", "Terminal", "Variables"]);
}

#[test]
fn a_narrow_window_drops_panes_and_a_wide_one_has_them_back() {
    let mut user = User::with("shop.ttm", SHOP);
    user.run("three levels");
    resize(&mut user, vec2(800.0, 700.0));
    assert_eq!(panes(&user), ["Language", "Processor", "Terminal", "Variables"]);
    user.click("Machine");
    user.sees("will run first");
    resize(&mut user, vec2(1024.0, 700.0));
    assert_eq!(panes(&user).len(), 4);
    assert!(user.find("Program text").rect().width() > 500.0);
    resize(&mut user, vec2(1280.0, 800.0));
    assert_eq!(panes(&user).len(), 6);
    resize(&mut user, vec2(1024.0, 700.0));
    user.run("assembler layout");
    assert_eq!(panes(&user), ["Language", "Machine", "Registers", "Terminal"]);
    assert!(user.find("Program text").rect().height() > 400.0);
    user.click("Storage");
    user.sees("storage ");
}

#[test]
fn no_button_of_the_bars_leaves_a_small_window() {
    let mut user = User::with("shop.ttm", SHOP);
    // The last is 1024 by 700 in large type.
    for size in [vec2(1024.0, 700.0), vec2(800.0, 500.0), vec2(682.0, 466.0)] {
        resize(&mut user, size);
        let buttons = user.harness.root().children_recursive();
        let buttons = buttons.filter(|node| matches!(node.accesskit_node().role(), Role::Button | Role::RadioButton));
        let mut rects: Vec<_> = buttons.map(|node| node.rect()).filter(|rect| rect.bottom() < 40.0).collect();
        rects.sort_by(|one, other| one.left().total_cmp(&other.left()));
        assert!(rects.windows(2).all(|pair| pair[0].right() <= pair[1].left() + 1.0), "{size}: {rects:?}");
        assert!(rects.last().unwrap().right() <= size.x, "{size}: {rects:?}");
        assert!(user.find("Continue backward").rect().width() > 2.0 * user.find("Step back").rect().width());
    }
}

#[test]
fn a_layout_in_the_form_of_the_first_release_opens() {
    let mut user = User::with("shop.ttm", SHOP);
    let kept = Kept(HashMap::from([(eframe::APP_KEY.to_owned(), include_str!("first_layout.ron").to_owned())]));
    let mut options = Options::default();
    options.launch = Some(Launch::of_file(user.path("shop.ttm")));
    *user.harness.state_mut() = Some(Window::new(&user.harness.ctx, Some(&kept), options));
    user.settle();
    assert_eq!(panes(&user), ["Call stack", "Language", "Machine", "Processor", "Registers", "Terminal", "Variables"]);
}

#[test]
fn with_one_menu_open_a_click_opens_another() {
    let mut user = User::with("shop.ttm", SHOP);
    user.click("File");
    user.click("View");
    assert!(user.can_see("Standard layout") && !user.can_see("Quit"));
    user.click("View");
    assert!(!user.can_see("Standard layout"));
}

#[test]
fn the_palette_runs_an_action_or_a_debugger_command() {
    let mut user = User::with("shop.ttm", SHOP);
    user.run("break 4");
    user.sees("(retrace) break 4");
    user.press(Modifiers::COMMAND, Key::P);
    user.retype("contin");
    user.press(Modifiers::NONE, Key::Enter);
    assert_eq!(user.line("Language"), 4);
    user.press(Modifiers::COMMAND, Key::P);
    user.retype("contin");
    user.press(Modifiers::NONE, Key::ArrowDown);
    user.press(Modifiers::NONE, Key::Enter);
    assert_eq!(user.line("Language"), 1);
    user.run("light");
    assert_eq!(user.harness.ctx.theme(), egui::Theme::Light);
}

#[test]
fn a_value_is_followed_to_its_cause_by_the_keyboard_alone() {
    let mut user = User::with("shop.ttm", SHOP);
    user.press(Modifiers::NONE, Key::F5);
    user.open("Variables");
    user.press(Modifiers::NONE, Key::ArrowDown);
    user.press(Modifiers::SHIFT, Key::Enter);
    user.sees("Stop when RATE changes");
    (0..3).for_each(|_| user.press(Modifiers::NONE, Key::ArrowDown));
    user.press(Modifiers::NONE, Key::Enter);
    user.sees("2 changes");
    user.open("History");
    user.press(Modifiers::NONE, Key::End);
    user.press(Modifiers::NONE, Key::Enter);
    assert_eq!(user.line("Language"), 2);
    user.press(Modifiers::COMMAND, Key::Period);
    user.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::M);
    assert_eq!(panes(&user), ["Variables"]);
}
