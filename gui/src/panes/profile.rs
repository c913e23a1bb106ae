//! What each routine and line cost, at the current level.

use std::cmp::Reverse;

use egui::Ui;
use retrace_debugger::model::{MachineKind, Step};
use retrace_debugger::query::{self, Cost};

use super::Pane;
use super::counts::Counted;
use crate::shared::SharedState;
use crate::theme::palette;
use crate::widgets::{Line, Rows, bar, grouped, hint, place, segmented};

/// Columns for a share of the whole.
const SHARE: usize = 7;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Choice {
    by_line: bool,
    with_calls: bool,
}

struct Entry {
    name: String,
    text: String,
    cost: Cost,
    first: Step,
}

#[derive(Default)]
pub struct Profile {
    rows: Rows,
    choice: Choice,
    /// The entries, and the instructions that were counted.
    entries: Counted<Choice, (Vec<Entry>, Step)>,
}

impl Pane for Profile {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        let (level, palette) = (shared.view.scope.level, palette(ui));
        bar(ui, |ui| {
            segmented(ui, &mut self.choice.by_line, [(false, "Routines"), (true, "Lines")]);
            ui.checkbox(&mut self.choice.with_calls, "Sort by total");
            if let Some((_, profile)) = shared.counts.standing(shared, level).count
                && ui.button("Export…").on_hover_text("Folded stacks, for a flame graph").clicked()
            {
                shared.ask_export("profile.folded", async move |_| Ok(profile.folded()));
            }
        });
        let choice = self.choice;
        self.entries.ask(shared, level, choice, move |session, profile| {
            let steps = profile.routines().iter().map(|routine| routine.cost.exclusive).sum();
            Ok((entries(session.moment().kind(), profile, choice), steps))
        });
        let Some((entries, steps)) = self.entries.or_explain(ui, shared) else { return };
        let Some(most) = entries.iter().map(|entry| entry.cost.count).max() else {
            return hint(ui, "Nothing has run yet.");
        };
        let digits = grouped(most).len().max(5) + 2;
        let share = |cost: u64| cost as f32 / (*steps).max(1) as f32;
        self.rows.show(ui, entries.len() + 1, |row| {
            let Some(Entry { name, text, cost, first }) = row.index.checked_sub(1).map(|index| &entries[index]) else {
                let whole = format!("of {} instructions", grouped(*steps));
                let heading = format!("{:>SHARE$}{:>SHARE$}{:>digits$}  {whole}", "own", "total", "times");
                return row.text(Line::of(&heading, palette.faint));
            };
            for (cost, strength) in [(cost.inclusive, 0.1), (cost.exclusive, 0.25)] {
                let bar = row.rect().with_max_x(row.rect().lerp_inside([share(cost), 0.0]).x);
                row.body.rect_filled(bar.shrink2(egui::vec2(0.0, 1.0)), 0, palette.accent.gamma_multiply(strength));
            }
            let [own, total] = [cost.exclusive, cost.inclusive].map(|cost| format!("{:.1}%", 100.0 * share(cost)));
            let mut line =
                Line::of(&format!("{own:>SHARE$}{total:>SHARE$}{:>digits$}  ", grouped(cost.count)), palette.text);
            line.add(name, palette.accent).pad(0).add(text, palette.faint);
            row.text(line);
            let [own, total] = [cost.exclusive, cost.inclusive].map(grouped);
            row.response.clone().on_hover_text_at_pointer(format!("{own} instructions, {total} with its calls"));
            row.menu(|ui| shared.calls_item(ui, name, level));
            if row.is_chosen() {
                shared.goto(*first);
            }
        });
    }
}

fn entries(kind: MachineKind, profile: &query::Profile, choice: Choice) -> Vec<Entry> {
    let routine = |it: query::RoutineCost| Entry { name: it.name, text: String::new(), cost: it.cost, first: it.first };
    let line = |it: query::LineCost| {
        let name = it.address.map(|address| kind.format_address(address)).or(it.position.as_ref().map(place));
        Entry { name: name.unwrap_or_default(), text: it.text, cost: it.cost, first: it.first }
    };
    let mut entries: Vec<_> = match choice.by_line {
        true => profile.lines().into_iter().map(line).collect(),
        false => profile.routines().into_iter().map(routine).collect(),
    };
    if choice.with_calls {
        entries.sort_by_key(|entry| Reverse(entry.cost.inclusive));
    }
    entries
}
