//! The machine level: the instructions around the next one.

use std::ops::Range;

use egui::Ui;
use retrace_debugger::model::{Address, MachineKind};
use retrace_debugger::{Level, Moment};

use super::Pane;
use super::gutter::{mark_point, mark_present, place_menu};
use crate::shared::{Request, SharedState};
use crate::theme::{Palette, palette};
use crate::widgets::{Line, Rows};
use crate::worker::Query;

/// Words that are listed on each side of the next instruction. The storage pane lists any others.
const REACH: Address = 150;

/// An instruction, as it is listed.
pub struct Listed {
    pub address: Address,
    label: Option<String>,
    text: String,
    target: Option<String>,
    /// Whether it is probably data, since it came from no line of a program that has lines.
    is_data: bool,
}

impl Listed {
    /// The instructions at some addresses. Lengths may vary, so they are counted from the start of the source line,
    /// and again from wherever a line or the next instruction is known to begin.
    pub fn within(moment: &Moment, addresses: Range<Address>, pc: Address) -> Vec<Self> {
        let (machine, lines) = (moment.machine(), &moment.debug_info().lines);
        let after = |address| lines.partition_point(|line| line.start <= address);
        let line = lines[..after(addresses.start)].last().filter(|line| addresses.start < line.end);
        let near = line.map(|line| line.start).filter(|start| addresses.start - start < REACH);
        let (mut address, mut listed) = (near.unwrap_or(addresses.start), Vec::new());
        while address < addresses.end.min(machine.storage().size()) {
            let instruction = machine.disassemble(address);
            let label = |address| moment.label(address).map(str::to_owned);
            let target = instruction.target.and_then(label);
            let is_data = !lines.is_empty() && address != pc && moment.line_at(address).is_none();
            listed.push(Self { address, label: label(address), text: instruction.text, target, is_data });
            let known = lines.get(after(address)).map(|line| line.start).into_iter().chain([pc]);
            address = known.filter(|&start| start > address).fold(address + instruction.length.max(1), Address::min);
        }
        listed
    }

    /// Adds the instruction to a line, and returns its columns.
    pub fn add_to(&self, line: &mut Line, palette: &Palette) -> Range<usize> {
        let (start, (operation, operands)) = (line.columns(), self.text.split_once(' ').unwrap_or((&self.text, "")));
        let [strong, plain] = if self.is_data { [palette.comment; 2] } else { [palette.keyword, palette.text] };
        line.add(operation, strong);
        if !operands.trim().is_empty() {
            line.pad(start + 6).add(operands.trim(), plain);
        }
        let end = line.columns();
        self.target.iter().for_each(|target| _ = line.add(" ", palette.faint).add(target, palette.faint));
        start..end
    }
}

#[derive(Default)]
pub struct Disassembly {
    rows: Rows,
    /// The instructions, and the one among them that is next.
    listing: Query<u64, (Vec<Listed>, Address, u64)>,
    followed: Option<(Address, u64)>,
    /// The address of the first instruction that was listed, which tells when the list has shifted.
    first: Address,
}

impl Pane for Disassembly {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        let (view, palette) = (shared.view.clone(), palette(ui));
        let (kind, pc) = (view.setup.kind, view.pc);
        let Some((listing, pc, step)) = self.listing.ask(&shared.link, view.revision, async move |engine| {
            let moment = engine.session.moment();
            Ok((Listed::within(moment, around(kind, pc), pc), pc, moment.step()))
        }) else {
            return;
        };
        // A label has a row of its own.
        let entries =
            listing.iter().flat_map(|it| it.label.iter().map(move |label| (it, Some(label))).chain([(it, None)]));
        let entries: Vec<_> = entries.collect();
        let first = listing.first().map_or(0, |it| it.address);
        if self.followed.replace((*pc, *step)) != self.followed {
            if std::mem::replace(&mut self.first, first) != first {
                self.rows.scroll_to(usize::MAX / 2);
            }
            self.rows.reveal(entries.iter().rposition(|(it, _)| it.address == *pc).unwrap_or(0));
        }
        self.rows.gutter = kind.format_address(0).len() + 3;
        self.rows.show(ui, entries.len(), |row| {
            let (listed, label) = entries[row.index];
            if let Some(label) = label {
                return row.text(Line::of(&format!("{label}:"), palette.accent));
            }
            let (address, is_next) = (kind.format_address(listed.address), listed.address == *pc);
            let (mut gutter, mut line) = (Line::default(), Line::default());
            gutter.pad(2).add(&address, if is_next { palette.text } else { palette.faint });
            let columns = listed.add_to(&mut line, palette);
            if is_next {
                mark_present(row, columns, view.scope.level == Level::Machine, palette);
            }
            let points = view.points.iter().filter(|point| point.addresses().contains(&listed.address));
            let standing: Vec<_> =
                points.inspect(|point| mark_point(row, point, palette)).map(|point| point.id).collect();
            row.text_with(gutter, line, if is_next { "Machine is at" } else { "" });
            let place = super::storage::word_name(kind, listed.address);
            row.response.context_menu(|ui| {
                place_menu(ui, shared, &place, &standing);
                if ui.button("Show in storage").clicked() {
                    shared.requests.push(Request::Storage(listed.address));
                }
            });
            if row.pointed_column().is_none() && row.is_chosen() {
                shared.toggle_breakpoint(place, standing);
            }
        });
    }
}

/// The addresses to list. They change seldom, so that the rows stay still while the machine steps through them.
fn around(kind: MachineKind, pc: Address) -> Range<Address> {
    let reach = REACH * kind.word_size();
    let page = pc - pc % reach;
    page.saturating_sub(reach)..page.saturating_add(2 * reach)
}
