//! The layouts that the View menu offers.

use egui_dock::{NodeIndex, Tree};
use retrace_debugger::Level;
use retrace_debugger::model::Mode;

use super::{Layout, applies};
use crate::shared::SharedState;
use crate::view::View;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Preset {
    Standard,
    ThreeLevels,
    Assembler,
    Operator,
}

/// A part of a layout. A split gives the share of its first part.
enum Plan {
    Tabs(&'static [&'static str]),
    Beside(f32, &'static Plan, &'static Plan),
    Above(f32, &'static Plan, &'static Plan),
}
use Plan::{Above, Beside, Tabs};

/// Stands for the pane of the highest level.
const PROGRAM: &str = "";

const STANDARD: Plan = Beside(
    0.6,
    &Tabs(&[PROGRAM]),
    &Above(
        0.6,
        &Above(0.62, &Tabs(&["Variables"]), &Tabs(&["Call stack", "Breakpoints"])),
        &Tabs(&["Terminal", "Devices"]),
    ),
);

const THREE_LEVELS: Plan = Above(
    0.6,
    &Beside(0.34, &Tabs(&[PROGRAM]), &Beside(0.57, &Tabs(&["Processor"]), &Tabs(&["Machine"]))),
    &Beside(
        0.34,
        &Tabs(&["Variables", "Call stack", "Registers"]),
        &Beside(0.57, &Tabs(&["Explain"]), &Tabs(&["Terminal", "Devices"])),
    ),
);

const ASSEMBLER: Plan = Beside(
    0.6,
    &Above(0.6, &Tabs(&[PROGRAM]), &Tabs(&["Storage"])),
    &Above(
        0.72,
        &Above(0.48, &Tabs(&["Machine", "Explain"]), &Tabs(&["Registers", "Variables", "Call stack"])),
        &Tabs(&["Terminal", "Devices"]),
    ),
);

const OPERATOR: Plan = Beside(
    0.58,
    &Above(0.52, &Tabs(&["Terminal"]), &Tabs(&["Devices"])),
    &Above(0.52, &Tabs(&["Front panel"]), &Tabs(&["Machine", PROGRAM, "Registers", "Storage"])),
);

impl Preset {
    pub const ALL: [Self; 4] = [Self::Standard, Self::ThreeLevels, Self::Assembler, Self::Operator];

    /// The one with which a session starts.
    pub fn usual(view: &View) -> Self {
        match view.setup.mode {
            _ if view.has(Level::Processor) => Self::Standard,
            Mode::Bare => Self::Operator,
            _ => Self::Assembler,
        }
    }

    /// Its layout, without the panes for which the session has no use.
    pub(super) fn layout(self, shared: &SharedState) -> Layout {
        let plan = match self {
            Self::Standard => &STANDARD,
            Self::ThreeLevels => &THREE_LEVELS,
            Self::Assembler => &ASSEMBLER,
            Self::Operator => &OPERATOR,
        };
        let (mut layout, mut titles) = (Layout::new(vec![String::new()]), Vec::new());
        let program = shared.view.level_title(shared.view.levels[0]);
        plan.build(layout.main_surface_mut(), NodeIndex::root(), &mut |title| {
            let title = if title == PROGRAM { program } else { title };
            let is_wanted = applies(title, shared) && !titles.contains(&title);
            titles.push(title);
            is_wanted.then(|| title.to_owned())
        });
        loop {
            let Some((empty, _)) = layout.iter_leaves().find(|(_, leaf)| leaf.is_empty()) else { return layout };
            layout.remove_leaf(empty);
        }
    }
}

impl Plan {
    /// Turns a leaf into this. `tab` says what to put for a title, if anything.
    fn build(&self, tree: &mut Tree<String>, leaf: NodeIndex, tab: &mut impl FnMut(&'static str) -> Option<String>) {
        let (leaves, plans) = match *self {
            Tabs(titles) => {
                return tree[leaf] = egui_dock::Node::leaf_with(titles.iter().filter_map(|it| tab(it)).collect());
            }
            Beside(share, left, right) => (tree.split_right(leaf, share, vec![String::new()]), [left, right]),
            Above(share, top, bottom) => (tree.split_below(leaf, share, vec![String::new()]), [top, bottom]),
        };
        leaves.into_iter().zip(plans).for_each(|(leaf, plan)| plan.build(tree, leaf, tab));
    }
}
