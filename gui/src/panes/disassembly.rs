//! The machine level: the instructions around the next one, or those that will perform the language's step.

use std::collections::BTreeMap;
use std::ops::Range;

use egui::Ui;
use retrace_debugger::model::{Address, MachineKind, Step};
use retrace_debugger::{InstructionMeaning, Level, Moment, SourceId, Variable};

use super::Pane;
use super::gutter::{mark_point, mark_present, place_menu};
use crate::shared::{Request, SharedState, Subject};
use crate::theme::{Palette, palette};
use crate::widgets::{Line, Row, Rows, bar};
use crate::worker::Query;

/// Words that are listed on each side of the next instruction. The storage pane lists any others.
const REACH: Address = 150;

/// The bytes of labelled data that one row shows.
const DATA_BYTES: Address = 8;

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
    /// and again from wherever a line or the next instruction is known to begin. What `data` covers is listed by value.
    pub fn within(moment: &Moment, addresses: Range<Address>, pc: Address, data: &[Range<Address>]) -> Vec<Self> {
        let lines = &moment.debug_info().lines;
        let after = |address| lines.partition_point(|line| line.start <= address);
        let line = lines[..after(addresses.start)].last().filter(|line| addresses.start < line.end);
        let near = line.map(|line| line.start).filter(|start| addresses.start - start < REACH);
        let (mut address, mut listed) = (near.unwrap_or(addresses.start), Vec::new());
        while address < addresses.end.min(moment.address_count()) {
            let instruction = moment.disassemble(address);
            let label = |address| moment.label(address).map(str::to_owned);
            let target = instruction.target.and_then(label);
            let is_data = !lines.is_empty() && address != pc && moment.line_at(address).is_none();
            let field = data.iter().find(|field| is_data && field.contains(&address));
            let row_of_data = if moment.kind().word_size() > 1 { DATA_BYTES } else { 1 };
            let end = field.map_or(address + instruction.length.max(1), |field| field.end.min(address + row_of_data));
            let fields = data.iter().filter(|_| is_data).map(|field| field.start);
            let known = lines.get(after(address)).map(|line| line.start).into_iter().chain([pc]).chain(fields);
            let end = known.filter(|&start| start > address).fold(end, Address::min);
            let (text, target) = match field {
                Some(_) => (format!("data {}", digits(moment, address..end)), None),
                None => (instruction.text, target),
            };
            listed.push(Self { address, label: label(address), text, target, is_data });
            address = end;
        }
        listed
    }

    /// Adds the instruction to a line, and returns its columns.
    pub fn add_to(&self, line: &mut Line, palette: &Palette) -> Range<usize> {
        let columns = self.add_code_to(line, palette);
        self.target.iter().for_each(|target| _ = line.add(" ", palette.faint).add(target, palette.faint));
        columns
    }

    /// The same, without the name of its target.
    fn add_code_to(&self, line: &mut Line, palette: &Palette) -> Range<usize> {
        let (start, (operation, operands)) = (line.columns(), self.text.split_once(' ').unwrap_or((&self.text, "")));
        let [strong, plain] = if self.is_data { [palette.comment; 2] } else { [palette.keyword, palette.text] };
        line.add(operation, strong);
        if !operands.trim().is_empty() {
            line.pad(start + 6).add(operands.trim(), plain);
        }
        start..line.columns()
    }
}

/// What some addresses hold, in the machine's radix.
fn digits(moment: &Moment, addresses: Range<Address>) -> String {
    let (kind, size) = (moment.kind(), moment.kind().word_size());
    let part = |address: Address| {
        let word = kind.format_word(moment.word(address - address % size)?);
        let width = word.len() / size as usize;
        Some(word[(address % size) as usize * width..][..width].to_owned())
    };
    addresses.filter_map(part).collect()
}

/// The instructions around one.
struct Listing {
    instructions: Vec<Listed>,
    /// The next instruction, or the first of the routine that will perform the language's step.
    centre: Address,
    is_ahead: bool,
    step: Step,
    /// What the next instruction does, and to what.
    meaning: Option<InstructionMeaning>,
    /// The source lines, by the address of the first instruction that each made, and whether it made several.
    lines: BTreeMap<Address, (String, bool)>,
}

/// A row of the pane.
enum Entry<'a> {
    Label(&'a str),
    Source(&'a str),
    Instruction(&'a Listed),
    Operand(&'a Variable),
}

impl Listing {
    fn entries(&self) -> Vec<Entry<'_>> {
        let mut entries = Vec::new();
        for listed in &self.instructions {
            entries.extend(listed.label.as_deref().map(Entry::Label));
            entries.extend(
                self.lines
                    .get(&listed.address)
                    .filter(|(_, made_several)| *made_several)
                    .map(|(text, _)| Entry::Source(text)),
            );
            entries.push(Entry::Instruction(listed));
            let operands = self.meaning.iter().filter(|_| listed.address == self.centre).flat_map(|it| &it.operands);
            entries.extend(operands.filter(|operand| !operand.name.is_empty()).map(Entry::Operand));
        }
        entries
    }
}

#[derive(Default)]
pub struct Disassembly {
    rows: Rows,
    listing: Query<(u64, Option<Address>), Listing>,
    followed: Option<(Address, Step)>,
    /// The address of the first instruction that was listed, which tells when the list has shifted.
    first: Address,
}

impl Pane for Disassembly {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        let (view, palette) = (shared.view.clone(), palette(ui));
        let (kind, pc, entry) = (view.setup.kind, view.pc, shared.performed().and_then(|it| it.entry));
        let Some(listing) = self.listing.ask(&shared.link, (view.revision, entry), async move |engine| {
            let (moment, centre) = (engine.session.moment(), entry.unwrap_or(pc));
            let meaning = moment.instruction_meaning().filter(|_| centre == moment.pc());
            let data: Vec<_> = moment.data_labels(around(kind, centre)).into_iter().map(|(_, cells)| cells).collect();
            let instructions = Listed::within(moment, around(kind, centre), centre, &data);
            let lines = source_lines(moment, &instructions);
            Ok(Listing { lines, instructions, centre, is_ahead: entry.is_some(), step: moment.step(), meaning })
        }) else {
            return;
        };
        performer(ui, shared);
        let (entries, first) = (listing.entries(), listing.instructions.first().map_or(0, |it| it.address));
        if self.followed.replace((listing.centre, listing.step)) != self.followed {
            let row =
                entries.iter().position(|it| matches!(it, Entry::Instruction(it) if it.address == listing.centre));
            let (row, has_shifted) = (row.unwrap_or(0), std::mem::replace(&mut self.first, first) != first);
            // What follows the instruction matters more than what precedes it.
            if has_shifted
                || listing.is_ahead
                || [row.saturating_sub(1), row + 4].iter().any(|it| !self.rows.range().contains(it))
            {
                let mut above = row.saturating_sub(self.rows.range().len() / 2)..row;
                let label = above.rfind(|&it| listing.is_ahead && matches!(entries[it], Entry::Label(_)));
                self.rows.scroll_to(label.unwrap_or(row.saturating_sub((self.rows.range().len() / 4).clamp(1, 3))));
            }
        }
        self.rows.gutter = kind.format_address(0).len() + 3;
        self.rows.show(ui, entries.len(), |row| match entries[row.index] {
            Entry::Label(label) => row.text(Line::of(&format!("{label}:"), palette.accent)),
            Entry::Source(text) => row.text_with(Line::default(), Line::of(text, palette.comment), "made from"),
            Entry::Instruction(listed) => show_instruction(row, shared, listing, listed, palette),
            Entry::Operand(operand) => show_operand(row, shared, operand, palette),
        });
    }
}

fn source_lines(moment: &mut Moment, instructions: &[Listed]) -> BTreeMap<Address, (String, bool)> {
    let line_of =
        |listed: &Listed| Some((moment.line_at(listed.address).map(|at| (at.source, at.line))?, listed.address));
    let places: Vec<_> = instructions.iter().filter_map(line_of).collect();
    let text = |run: &[((SourceId, u32), Address)]| {
        let ((source, line), address) = run[0];
        let words = moment.source(source)?.line(line)?.split_whitespace().collect::<Vec<_>>().join(" ");
        Some((address, (format!("{line}: {words}"), run.len() > 1)))
    };
    places.chunk_by(|one, other| one.0 == other.0).filter_map(text).collect()
}

/// Names the routine that is listed in place of the processor's hook, and offers to go in.
fn performer(ui: &mut Ui, shared: &mut SharedState) {
    let Some(routine) = shared.performed().and_then(|it| it.explanation.routine.clone()) else { return };
    bar(ui, |ui| {
        if ui
            .button("Go in")
            .on_hover_text("Go to the first of these instructions")
            .accessible_name("Go in to the instructions")
            .clicked()
        {
            shared.go_in_at(Level::Machine, routine.step);
        }
        ui.add(egui::Label::new(egui::RichText::new(format!("{} performs this step", routine.name)).weak()).truncate());
    });
}

fn show_instruction(
    row: &mut Row<'_>,
    shared: &mut SharedState,
    listing: &Listing,
    listed: &Listed,
    palette: &Palette,
) {
    let (view, address) = (shared.view.clone(), listed.address);
    let (is_centre, kind) = (address == listing.centre, view.setup.kind);
    let reached = shared.performed().and_then(|it| it.instructions.get(&address)).copied();
    let (mut gutter, mut line) = (Line::default(), Line::default());
    gutter.pad(2).add(&kind.format_address(address), if is_centre { palette.text } else { palette.faint });
    let (columns, mut state) = (listed.add_to(&mut line, palette), "");
    if let Some((text, false)) = listing.lines.get(&address) {
        line = Line::default();
        listed.add_code_to(&mut line, palette);
        line.pad(26).add(text, palette.comment);
    }
    if reached.is_some() {
        row.tint(palette.performs);
        state = "will run";
    }
    if is_centre && listing.is_ahead {
        row.gutter.vline(row.rect().left() + 1.5, row.rect().y_range(), egui::Stroke::new(3.0, palette.accent));
        state = "will run first";
    } else if is_centre {
        mark_present(row, columns, view.scope.level == Level::Machine, palette);
        listing.meaning.iter().for_each(|meaning| {
            _ = row.response.clone().on_hover_text(format!("{}. {}", meaning.name, meaning.sentence))
        });
        state = "Machine is at";
    }
    let points = view.points.iter().filter(|point| point.addresses().contains(&address));
    let standing: Vec<_> = points.inspect(|point| mark_point(row, point, palette)).map(|point| point.id).collect();
    row.text_with(gutter, line, state);
    let place = super::storage::word_name(kind, address);
    row.menu(|ui| {
        place_menu(ui, shared, &place, &standing);
        if ui.button("Show in storage").clicked() {
            shared.requests.push(Request::Storage(address));
        }
    });
    let is_in_gutter = row.pointed_column().is_none() && !row.keys.is_entered;
    match reached {
        Some(step) if !is_in_gutter && row.is_chosen() => shared.go_in_at(Level::Machine, step),
        _ if row.keys.is_entered || (is_in_gutter && row.is_chosen()) => shared.toggle_breakpoint(place, standing),
        _ => {}
    }
}

fn show_operand(row: &mut Row<'_>, shared: &mut SharedState, operand: &Variable, palette: &Palette) {
    let mut line = Line::default();
    line.pad(6).add(&operand.name, palette.accent).add(" = ", palette.faint).add(&operand.value, palette.text);
    line.pad(0).add(&operand.note, palette.faint);
    row.tint(palette.now.gamma_multiply(0.06));
    row.text_with(Line::default(), line, "operand");
    let subject = Subject { name: operand.name.clone(), level: shared.view.scope.level.min(Level::Processor) };
    row.menu(|ui| shared.subject_menu(ui, &subject, &operand.value));
    if let Some(cells) = operand.cells.first().filter(|_| row.is_chosen()) {
        shared.requests.push(Request::Storage(cells.start));
    }
}

/// The addresses to list. They change seldom, so that the rows stay still while the machine steps through them.
fn around(kind: MachineKind, pc: Address) -> Range<Address> {
    let reach = REACH * kind.word_size();
    let page = pc - pc % reach;
    page.saturating_sub(reach)..page.saturating_add(2 * reach)
}
