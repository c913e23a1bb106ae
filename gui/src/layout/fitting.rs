//! Dropping panes from a layout that a window is too small for.

use egui::Vec2;
use egui_dock::{Node, NodeIndex, Tree};

use super::{Home, Layout, kind_of};

/// The room that a column of panes needs across, and a row of them down.
const LEAST: Vec2 = Vec2::new(390.0, 140.0);
/// The rows' worth of height that the program needs in order to share its column.
const SHARED_COLUMN: usize = 4;

/// How many panes fit side by side, and above each other.
pub type Capacity = [usize; 2];

pub fn capacity(size: Vec2) -> Capacity {
    [0, 1].map(|axis| ((size[axis] / LEAST[axis]) as usize).max(1))
}

/// The panes that stand in the way along an axis: their number, and the leaves of the longest rows.
fn longest(tree: &Tree<String>, node: NodeIndex, axis: usize) -> (usize, Vec<NodeIndex>) {
    let along = match tree.iter().nth(node.0) {
        Some(Node::Leaf(_)) => return (1, vec![node]),
        Some(Node::Horizontal(_)) => 0,
        Some(Node::Vertical(_)) => 1,
        _ => return (0, Vec::new()),
    };
    let parts = [node.left(), node.right()].map(|part| longest(tree, part, axis));
    let count = if along == axis { parts[0].0 + parts[1].0 } else { parts[0].0.max(parts[1].0) };
    (count, parts.into_iter().filter(|part| along == axis || part.0 == count).flat_map(|part| part.1).collect())
}

/// The panes under the program, if there is another column for them to go to.
fn under_program(tree: &Tree<String>) -> Option<Vec<NodeIndex>> {
    let program = NodeIndex(tree.iter().position(|node| rank(node) == Some(Home::Program))?);
    let column = program.parent().filter(|&it| it != NodeIndex::root() && matches!(tree[it], Node::Vertical(_)))?;
    (program == column.left()).then(|| longest(tree, column.right(), 1).1).filter(|it| !it.is_empty())
}

/// Whether the program's pane is tall enough to have another put under it.
pub fn has_room_under_program(layout: &Layout, capacity: Capacity) -> bool {
    let program = layout.main_surface().iter().find(|node| rank(node) == Some(Home::Program));
    capacity[1] > 2 || program.and_then(Node::rect).is_some_and(|rect| rect.height() >= 2.0 * LEAST.y)
}

/// The layout with its least important panes made into tabs of others, unless it fits as it is.
pub fn fitted(layout: &Layout, capacity: Capacity) -> Option<Layout> {
    let excess = |tree: &Tree<String>| {
        let row =
            (0..2).find_map(|axis| Some(longest(tree, NodeIndex::root(), axis)).filter(|row| row.0 > capacity[axis]));
        row.map(|(_, leaves)| leaves).or_else(|| under_program(tree).filter(|_| capacity[1] < SHARED_COLUMN))
    };
    excess(layout.main_surface())?;
    let (mut layout, mut dropped) = (layout.clone(), Vec::new());
    let tree = layout.main_surface_mut();
    while let Some(least) = excess(tree).and_then(|leaves| leaves.into_iter().max_by_key(|&it| rank(&tree[it]))) {
        dropped.extend(tree[least].get_leaf().and_then(|leaf| leaf.tabs.get(leaf.active.0)).cloned());
        tree.remove_leaf(least);
    }
    share_width(tree);
    dropped.sort_by_key(|title| std::cmp::Reverse(kind_of(title).map(|kind| kind.home)));
    if capacity[1] > 1 && tree.root_node().is_some_and(Node::is_leaf) {
        let titles = std::mem::take(&mut dropped).into_iter().rev().collect();
        tree.split_below(NodeIndex::root(), 0.6, titles);
    }
    for title in dropped.into_iter().rev() {
        // The program keeps its pane to itself as long as there is another.
        let crowding = |leaf: &&mut Node<String>| (rank(leaf) == Some(Home::Program), leaf.tabs_count());
        tree.iter_mut().filter(|node| node.is_leaf()).min_by_key(crowding)?.get_leaf_mut()?.tabs.push(title);
    }
    Some(layout)
}

/// Gives the room of the dropped panes to all the columns, and not only to their neighbours.
fn share_width(tree: &mut Tree<String>) {
    for node in (0..tree.len()).map(NodeIndex) {
        let [left, right] = [node.left(), node.right()].map(|part| longest(tree, part, 0).0 as f32);
        if let Node::Horizontal(split) = &mut tree[node] {
            let even = left / (left + right).max(1.0);
            split.fraction = split.fraction.clamp(even, even + 0.1);
        }
    }
}

fn rank(leaf: &Node<String>) -> Option<Home> {
    leaf.iter_tabs().filter_map(|title| kind_of(title)).map(|kind| kind.home).min()
}
