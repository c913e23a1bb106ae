//! Where the panes stand.

mod dock;
mod fitting;
mod presets;

use std::collections::BTreeMap;

use egui_dock::{DockState, Node, NodeIndex, TabPath};

use crate::panes::{KINDS, Kind};
use crate::shared::SharedState;
pub use dock::Dock;
pub use presets::Preset;

/// The panes' titles, as the user has docked them.
pub type Layout = DockState<String>;

/// The kind of place in which a pane opens, most important first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Home {
    Program,
    /// Under the program: the levels below it.
    Middle,
    Devices,
    State,
    /// Under the program too.
    Questions,
    Machine,
    Stack,
}

/// The panes by which one sort of session is told from another.
const TELLING: [&str; 3] = ["Language", "Source", "Devices"];

fn kind_of(title: &str) -> Option<&'static Kind> {
    KINDS.iter().find(|kind| kind.title == title)
}

fn applies(title: &str, shared: &SharedState) -> bool {
    kind_of(title).is_some_and(|kind| (kind.applies)(shared))
}

fn find(layout: &Layout, title: &str) -> Option<TabPath> {
    layout.find_tab_from(|tab| tab == title)
}

/// Sessions of one sort share a layout, which is remembered under this name.
pub fn name(shared: &SharedState) -> String {
    TELLING.into_iter().filter(|title| applies(title, shared)).collect::<Vec<_>>().join(",")
}

/// The layout that was left by a session of this sort. Release 0.1.0 named one by the titles of all its panes.
pub fn remembered(layouts: &BTreeMap<String, Layout>, shared: &SharedState) -> Option<Layout> {
    let is_alike =
        |name: &str| TELLING.iter().all(|title| name.split(',').any(|it| it == *title) == applies(title, shared));
    let old = || layouts.iter().find(|(name, _)| is_alike(name)).map(|(_, layout)| layout);
    let mut layout = layouts.get(&name(shared)).or_else(old)?.clone();
    while let Some(path) = layout.find_tab_from(|title| !applies(title, shared)) {
        layout.remove_tab(path);
    }
    Some(layout)
}

/// Puts a pane in front. One that is not open goes beside another of its kind, or else under the program if it
/// `may_split`.
fn bring_forward(layout: &mut Layout, title: &str, may_split: bool) {
    if let Some(kind) = kind_of(title).filter(|_| find(layout, title).is_none()) {
        let at = |home| KINDS.iter().filter(|kind| kind.home == home).find_map(|kind| find(layout, kind.title));
        let program = at(Home::Program).filter(|path| path.surface.is_main());
        let homes: &[Home] = match kind.home {
            Home::Middle | Home::Machine => &[Home::Middle, Home::Machine, Home::Questions],
            Home::Questions => &[Home::Questions, Home::Middle, Home::Machine],
            home => &[home, Home::State, Home::Devices],
        };
        let is_apart =
            |path: &TabPath| homes[0] == Home::Program || program.is_none_or(|it| it.node_path() != path.node_path());
        let neighbour = homes.iter().find_map(|&home| at(home).filter(is_apart));
        match neighbour.or_else(|| at(Home::Devices).filter(|_| !may_split)) {
            Some(path) => layout[path.node_path()].append_tab(title.to_owned()),
            None if may_split && layout.main_surface().root_node().is_some_and(|root| !matches!(root, Node::Empty)) => {
                let above = program.map_or(NodeIndex::root(), |path| path.node);
                layout.main_surface_mut().split_below(above, 0.5, vec![title.to_owned()]);
            }
            None => layout.push_to_first_leaf(title.to_owned()),
        }
    }
    find(layout, title).into_iter().for_each(|path| _ = layout.set_active_tab(path));
}
