//! Named values as a tree, with what the last step changed.

use std::collections::{HashMap, HashSet};

use egui::{Shape, Stroke, Ui, vec2};
use retrace_debugger::model::Address;
use retrace_debugger::{Mark, PointKind, Variable};

use super::{Line, Row, Rows};
use crate::shared::{Request, SharedState, Subject};
use crate::theme::Palette;

const INDENT: usize = 2;
/// Values stand in one column, but for those whose names are this much longer than most.
const LONG_NAME: usize = 6;
/// Characters of a value that are shown before its pointer, or beside its old value.
const EXCERPT: usize = 24;

#[derive(Clone, Default)]
pub struct Node {
    pub name: String,
    pub value: String,
    pub note: String,
    /// The value as it would be typed, where that is not how it is shown.
    pub typed: Option<String>,
    pub marks: Vec<Mark>,
    /// If the last step changed it, what it was before; `None` inside if it was not defined.
    pub old: Option<Option<String>>,
    /// How the debugger's commands name it.
    pub subject: Option<Subject>,
    pub address: Option<Address>,
    pub children: Vec<Node>,
    pub starts_open: bool,
}

impl Node {
    /// Nodes for some variables, compared with those of the step before if there was one. `subject` is given a
    /// variable and its parent's subject.
    pub fn compare(
        now: &[Variable],
        before: Option<&[Variable]>,
        parent: Option<&Subject>,
        subject: &impl Fn(&Variable, Option<&Subject>) -> Option<Subject>,
    ) -> Vec<Self> {
        let olds: Option<HashMap<_, _>> = before.map(|all| all.iter().rev().map(|it| (&it.name, it)).collect());
        let node = |variable: &Variable| {
            let (old, own) = (olds.as_ref().map(|olds| olds.get(&variable.name)), subject(variable, parent));
            let old_children = old.map(|old| old.map_or(&[][..], |old| &old.children));
            let is_changed = |old: &Option<&&Variable>| old.is_none_or(|old| old.value != variable.value);
            let old = old.filter(|old| is_changed(old) && !variable.internal);
            let parts = Self::compare(&variable.children, old_children, own.as_ref(), subject);
            Self {
                name: variable.name.clone(),
                value: variable.folded_value().into_owned(),
                note: variable.note.clone(),
                typed: Some(variable.value.clone()),
                marks: variable.marks.clone(),
                old: old.map(|old| old.map(|old| old.folded_value().into_owned())),
                address: variable.cells.first().map(|cells| cells.start),
                children: Self::folded(variable, parts),
                subject: own,
                starts_open: false,
            }
        };
        now.iter().map(node).collect()
    }

    /// The nodes of a variable's parts, with each run of equal ones inside a node of its own.
    fn folded(variable: &Variable, parts: Vec<Self>) -> Vec<Self> {
        let mut parts = parts.into_iter();
        let node = |run: &[Variable]| match run {
            [first, .., last] => Some(Self {
                name: format!("{} to {}", first.name, last.name),
                value: first.value.clone(),
                children: parts.by_ref().take(run.len()).collect(),
                ..Self::default()
            }),
            _ => parts.next(),
        };
        variable.runs().filter_map(node).collect()
    }

    fn matches(&self, search: &str) -> bool {
        [&self.name, &self.value].iter().any(|text| text.to_lowercase().contains(search))
            || self.children.iter().any(|child| child.matches(search))
    }

    pub fn has_changed(&self) -> bool {
        self.old.is_some() || self.children.iter().any(Self::has_changed)
    }
}

struct Entry<'a> {
    node: &'a Node,
    depth: usize,
    path: String,
    is_open: bool,
}

#[derive(Default)]
pub struct Tree {
    rows: Rows,
    /// The paths of the nodes that the user has opened or closed.
    toggled: HashSet<String>,
    /// The names at the top that were changed when it was last shown.
    changed: Vec<String>,
}

impl Tree {
    fn flatten<'a>(&self, nodes: &'a [Node], parent: (&str, usize), search: &str, entries: &mut Vec<Entry<'a>>) {
        for node in nodes.iter().filter(|node| search.is_empty() || node.matches(search)) {
            let (path, depth) = (format!("{}\n{}", parent.0, node.name), parent.1);
            let holds_match = !search.is_empty() && node.children.iter().any(|child| child.matches(search));
            let is_open = holds_match || node.starts_open != self.toggled.contains(&path);
            entries.push(Entry { node, depth, path: path.clone(), is_open });
            if is_open {
                self.flatten(&node.children, (&path, depth + 1), if holds_match { search } else { "" }, entries);
            }
        }
    }

    /// Shows the nodes whose name or value holds `search`, and scrolls to one that has just changed.
    pub fn show(&mut self, ui: &mut Ui, shared: &mut SharedState, nodes: &[Node], search: &str) {
        let mut entries = Vec::new();
        self.flatten(nodes, ("", 0), &search.trim().to_lowercase(), &mut entries);
        let changed = || entries.iter().enumerate().filter(|(_, entry)| entry.node.old.is_some());
        if let Some((index, _)) = changed().find(|(_, entry)| !self.changed.contains(&entry.path)) {
            self.rows.reveal(index);
        }
        self.changed = changed().map(|(_, entry)| entry.path.clone()).collect();
        let widths = entries.iter().map(|entry| (entry.depth + 1) * INDENT + entry.node.name.chars().count());
        let mut widths: Vec<_> = widths.collect();
        widths.sort_unstable();
        let usual = widths.get(widths.len() / 2).copied().unwrap_or(0);
        let column = widths.into_iter().rfind(|&width| width <= usual + LONG_NAME).unwrap_or(0) + 2;
        let palette = crate::theme::palette(ui);
        self.rows.show(ui, entries.len(), |row| {
            let entry @ Entry { node, path, .. } = &entries[row.index];
            paint(row, entry, column, palette);
            let name = node.subject.as_ref().map(|subject| &subject.name);
            if node.children.is_empty()
                && shared.view.points.iter().any(|point| point.kind != PointKind::Break && Some(&point.text) == name)
            {
                row.body.circle_filled(row.cells(0..1).center(), 3.5, palette.stop);
            }
            match &node.subject {
                _ if !node.children.is_empty() && row.is_chosen() && !self.toggled.remove(path) => {
                    self.toggled.insert(path.clone());
                }
                Some(subject) if (row.response.double_clicked() || row.keys.is_entered) && node.children.is_empty() => {
                    shared.ask_value(subject.clone(), node.typed.as_ref().unwrap_or(&node.value));
                }
                _ => {}
            }
            if let Some(subject) = &node.subject {
                row.menu(|ui| menu(ui, shared, node, subject));
            }
        });
    }
}

fn menu(ui: &mut Ui, shared: &mut SharedState, node: &Node, subject: &Subject) {
    shared.subject_menu(ui, subject, node.typed.as_ref().unwrap_or(&node.value));
    if let Some(address) = node.address.filter(|_| ui.button("Show in storage").clicked()) {
        shared.requests.push(Request::Storage(address));
    }
    if shared.displays.contains(subject) && ui.button("Remove from the watched expressions").clicked() {
        shared.displays.retain(|other| other != subject);
    }
}

fn paint(row: &mut Row<'_>, &Entry { node, depth, is_open, .. }: &Entry<'_>, column: usize, palette: &Palette) {
    if !node.children.is_empty() {
        let centre = row.cells(depth * INDENT..depth * INDENT + 1).center();
        let corners = [vec2(-2.0, -4.0), vec2(3.5, 0.0), vec2(-2.0, 4.0)];
        let corners = corners.map(|corner| centre + if is_open { -corner.rot90() } else { corner });
        row.body.add(Shape::convex_polygon(corners.into(), palette.faint, Stroke::NONE));
    }
    let hides_change = !is_open && node.has_changed();
    let mut line = Line::default();
    line.pad((depth + 1) * INDENT)
        .add(&node.name, if hides_change { palette.changed } else { palette.accent })
        .pad(column);
    let pointer = node.marks.iter().filter(|mark| mark.span.is_empty()).min_by_key(|mark| mark.span.start);
    let skipped = pointer.map_or(0, |mark| mark.span.start.saturating_sub(EXCERPT));
    line.add(if skipped > 0 { "…" } else { "" }, palette.faint);
    let start = line.columns();
    for Mark { span, .. } in node.marks.iter().filter(|mark| mark.span.end >= skipped) {
        let cells = row.cells(start + span.start.saturating_sub(skipped)..start + span.end - skipped);
        match span.is_empty() {
            true => row.body.vline(cells.left(), cells.y_range(), Stroke::new(2.0, palette.now)),
            false => row.body.rect_filled(cells.shrink2(vec2(0.0, 1.0)), 2, palette.accent.gamma_multiply(0.22)),
        };
    }
    let value = node.value.char_indices().nth(skipped).map_or("", |(byte, _)| &node.value[byte..]);
    line.add(value, if node.old.is_some() { palette.changed } else { palette.text });
    let was = node.old.as_ref().map(|old| match old.as_deref() {
        None => "new".to_owned(),
        Some("") => "was empty".to_owned(),
        Some(old) => format!("was {old}"),
    });
    for remark in was.iter().chain([&node.note]).filter(|remark| !remark.is_empty()) {
        line.add("  ", palette.faint).add(remark, palette.faint);
    }
    if node.old.is_some() {
        row.tint(palette.changed.gamma_multiply(0.12));
    }
    if row.cells(0..line.columns()).right() > row.rect().right() {
        row.response.clone().on_hover_ui_at_pointer(|ui| {
            for text in [&node.value, &node.note].into_iter().chain(&was).filter(|text| !text.is_empty()) {
                let shown = text.chars().take(1000).map(|it| if it == '\n' { it } else { super::visible(it) });
                ui.monospace(shown.collect::<String>());
            }
        });
    }
    row.text(line);
}
