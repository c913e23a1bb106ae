//! Writing units as DWARF.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use gimli::write::{
    self, Address, AttributeValue as Value, CallFrameInstruction, CommonInformationEntry, EndianVec, Expression,
    FrameDescriptionEntry, FrameTable, LineProgram, LineString, Sections, UnitEntryId,
};
use gimli::{BigEndian, DwAt, DwTag, Encoding, LineEncoding};

use super::{Home, Routine, Type, Unit, Variable};
use crate::Architecture;
use crate::map::{self, CELL, FRAME, Location};
use crate::memory::{EMPTY, NOT_A_NUMBER, UNDEFINED};
use crate::names::BOOLEANS;

const ENCODING: Encoding = Encoding { format: gimli::Format::Dwarf32, version: 4, address_size: 4 };
/// With any other first word, GDB looks for the end of a prologue in x86 instructions, and not in the line table.
const PRODUCER: &str = "clang style line tables, by Retrace";

/// Each section's name and content.
pub(super) fn write(architecture: Architecture, units: &[Unit]) -> write::Result<Vec<(&'static str, Vec<u8>)>> {
    let mut dwarf = write::Dwarf::new();
    for unit in units {
        dwarf.units.add(Writer::unit(architecture, unit));
    }
    let mut sections = Sections::new(EndianVec::new(BigEndian));
    dwarf.write(&mut sections)?;
    frames(architecture, units).write_debug_frame(&mut sections.debug_frame)?;
    let mut written = Vec::new();
    sections.for_each_mut(|id, content| {
        written.extend(Some((id.name(), content.take())).filter(|(_, bytes)| !bytes.is_empty()));
        write::Result::Ok(())
    })?;
    Ok(written)
}

/// All frames are alike, except that an outermost one has no return address.
fn frames(architecture: Architecture, units: &[Unit]) -> FrameTable {
    let (stack, pc) = architecture.unwinding_registers();
    let mut table = FrameTable::default();
    let rules = [CallFrameInstruction::Offset(pc, -(FRAME as i32)), CallFrameInstruction::Undefined(pc)];
    let [inner, outermost] = rules.map(|rule| {
        let mut common = CommonInformationEntry::new(Encoding { version: 1, ..ENCODING }, 1, -4, pc);
        common.add_instruction(CallFrameInstruction::Cfa(stack, FRAME as i32));
        common.add_instruction(CallFrameInstruction::ValOffset(stack, 0));
        common.add_instruction(rule);
        table.add_cie(common)
    });
    let mut add = |common, code: Range<Location>| {
        table.add_fde(common, FrameDescriptionEntry::new(Address::Constant(code.start.into()), code.len() as u32));
    };
    // GDB drops an entry for address 0.
    add(inner, 1..map::INTEGERS);
    for routine in units.iter().flat_map(|unit| &unit.routines).filter(|it| it.code.start >= map::SYNTHETIC) {
        add(if routine.is_outermost { outermost } else { inner }, routine.code.clone());
    }
    table
}

fn text(text: &str) -> Value {
    Value::String(text.into())
}

fn line_program(unit: &Unit) -> (LineProgram, write::FileId) {
    let string = |text: &str| LineString::String(text.into());
    let (own, folder) = (string(&unit.files[0].name), string(&unit.files[0].folder.to_string_lossy()));
    let mut program = LineProgram::new(ENCODING, LineEncoding::default(), folder, None, own, None);
    let mut files = Vec::new();
    for file in &unit.files {
        let folder = program.add_directory(string(&file.folder.to_string_lossy()));
        files.push(program.add_file(string(&file.name), folder, None));
    }
    for sequence in unit.rows.chunk_by(|one, next| one.code.end == next.code.start) {
        let start = sequence[0].code.start;
        program.begin_sequence(Some(Address::Constant(start.into())));
        for row in sequence {
            let next = program.row();
            (next.address_offset, next.file, next.line) =
                ((row.code.start - start).into(), files[row.file], row.line.into());
            (next.is_statement, next.prologue_end) = (row.is_step, row.is_body);
            program.generate_row();
        }
        program.end_sequence((sequence[sequence.len() - 1].code.end - start).into());
    }
    (program, files[0])
}

struct Writer {
    unit: write::Unit,
    types: HashMap<Type, UnitEntryId>,
    architecture: Architecture,
}

impl Writer {
    fn unit(architecture: Architecture, unit: &Unit) -> write::Unit {
        let (program, file) = line_program(unit);
        let mut writer = Self { unit: write::Unit::new(ENCODING, program), types: HashMap::new(), architecture };
        let root = writer.unit.root();
        writer.set(root, gimli::DW_AT_producer, text(PRODUCER));
        writer.set(root, gimli::DW_AT_language, Value::Language(gimli::DW_LANG_C99));
        writer.set(root, gimli::DW_AT_name, text(&unit.files[0].name));
        writer.set(root, gimli::DW_AT_comp_dir, text(&unit.files[0].folder.to_string_lossy()));
        writer.set_ranges(unit);
        for global in &unit.globals {
            let entry = writer.variable(root, global);
            writer.set(entry, gimli::DW_AT_external, Value::Flag(true));
        }
        // A routine inherits the variables of its "abstract origin", so these are written only once.
        let origin = writer.unit.add(root, gimli::DW_TAG_subprogram);
        unit.shared.iter().for_each(|variable| _ = writer.variable(origin, variable));
        for routine in &unit.routines {
            let entry = writer.routine(routine);
            writer.set(entry, gimli::DW_AT_decl_file, Value::FileIndex(Some(file)));
            if routine.shows_shared {
                writer.set(entry, gimli::DW_AT_abstract_origin, Value::UnitRef(origin));
            }
        }
        writer.unit
    }

    fn set(&mut self, entry: UnitEntryId, name: DwAt, value: Value) {
        self.unit.get_mut(entry).set(name, value);
    }

    fn add<const N: usize>(&mut self, parent: UnitEntryId, tag: DwTag, attributes: [(DwAt, Value); N]) -> UnitEntryId {
        let entry = self.unit.add(parent, tag);
        attributes.into_iter().for_each(|(name, value)| self.set(entry, name, value));
        entry
    }

    fn set_code(&mut self, entry: UnitEntryId, code: &Range<Location>) {
        self.set(entry, gimli::DW_AT_low_pc, Value::Address(Address::Constant(code.start.into())));
        self.set(entry, gimli::DW_AT_high_pc, Value::Udata(code.len() as u64));
    }

    /// Synthetic functions lie among those of other documents.
    fn set_ranges(&mut self, unit: &Unit) {
        let routines = unit.routines.iter().map(|routine| &routine.code);
        let mut pieces: Vec<_> = routines.chain(unit.rows.iter().map(|row| &row.code)).cloned().collect();
        pieces.retain(|piece| !piece.is_empty());
        pieces.sort_by_key(|piece| piece.start);
        pieces.dedup_by(|next, kept| {
            let touches = next.start <= kept.end;
            kept.end = if touches { kept.end.max(next.end) } else { kept.end };
            touches
        });
        // GDB 13 takes the addresses of a unit's globals for its code, unless the unit gives its bounds this way.
        if let [code] = &pieces[..] {
            return self.set_code(self.unit.root(), code);
        }
        let range = |it: Range<Location>| write::Range::OffsetPair { begin: it.start.into(), end: it.end.into() };
        let list = self.unit.ranges.add(write::RangeList(pieces.into_iter().map(range).collect()));
        self.set(self.unit.root(), gimli::DW_AT_low_pc, Value::Address(Address::Constant(0)));
        self.set(self.unit.root(), gimli::DW_AT_ranges, Value::RangeListRef(list));
    }

    fn routine(&mut self, routine: &Routine) -> UnitEntryId {
        let mut base = Expression::new();
        base.op_breg(self.architecture.unwinding_registers().0, CELL.into());
        let attributes = [
            (gimli::DW_AT_name, text(&routine.name)),
            (gimli::DW_AT_external, Value::Flag(true)),
            (gimli::DW_AT_decl_line, Value::Udata(routine.line.into())),
            (gimli::DW_AT_frame_base, Value::Exprloc(base)),
        ];
        let entry = self.add(self.unit.root(), gimli::DW_TAG_subprogram, attributes);
        self.set_code(entry, &routine.code);
        // On the s390, GDB would look for the value in real registers, where it is not.
        if routine.returns_value && self.architecture == Architecture::I386 {
            let result = self.reference(&Type::Signed(CELL));
            self.set(entry, gimli::DW_AT_type, result);
        }
        let scope =
            |it: &Variable| if let Home::Local(_, scope) = &it.home { scope.clone() } else { routine.code.clone() };
        let mut variables: Vec<_> = routine.variables.iter().filter(|it| !scope(it).is_empty()).collect();
        variables.sort_by_key(|it| (scope(it).start, Reverse(scope(it).end)));
        let mut open = vec![(entry, routine.code.clone())];
        for variable in variables {
            let scope = scope(variable);
            open.retain(|(_, code)| code.contains(&scope.start));
            // Scopes must nest, so one that is outlasted is made longer.
            for (block, code) in open.iter_mut().filter(|(_, code)| code.end < scope.end) {
                code.end = scope.end;
                self.set_code(*block, code);
            }
            let (mut parent, code) = open[open.len() - 1].clone();
            if code != scope {
                parent = self.unit.add(parent, gimli::DW_TAG_lexical_block);
                self.set_code(parent, &scope);
                open.push((parent, scope));
            }
            self.variable(parent, variable);
        }
        entry
    }

    fn variable(&mut self, parent: UnitEntryId, Variable { name, kind, home }: &Variable) -> UnitEntryId {
        let mut location = Expression::new();
        match *home {
            Home::Fixed(address) => location.op_addr(Address::Constant(address.into())),
            // GDB caches what it finds through a frame base, and a text's address can change; see `conditions`.
            Home::Argument(cell) | Home::Local(cell, _) if matches!(kind, Type::Text | Type::Opaque(..)) => {
                location.op_breg(self.architecture.unwinding_registers().0, (cell as i64 + 1) * i64::from(CELL));
            }
            Home::Argument(cell) | Home::Local(cell, _) => location.op_fbreg(cell as i64 * i64::from(CELL)),
            Home::Constant(_) => {}
        }
        let value = match *home {
            Home::Constant(value) => (gimli::DW_AT_const_value, Value::Sdata(value)),
            _ => (gimli::DW_AT_location, Value::Exprloc(location)),
        };
        let tag =
            if matches!(home, Home::Argument(_)) { gimli::DW_TAG_formal_parameter } else { gimli::DW_TAG_variable };
        let kind = self.reference(kind);
        self.add(parent, tag, [(gimli::DW_AT_name, text(name)), (gimli::DW_AT_type, kind), value])
    }

    fn reference(&mut self, kind: &Type) -> Value {
        let entry = self.types.get(kind).copied().unwrap_or_else(|| self.define(kind));
        self.types.insert(kind.clone(), entry);
        Value::UnitRef(entry)
    }

    fn define(&mut self, kind: &Type) -> UnitEntryId {
        use gimli::{DW_AT_byte_size as SIZE, DW_AT_name as NAME, DW_AT_type as TYPE};
        let root = self.unit.root();
        let mut base = |name: &str, bytes: u32, encoding| {
            let encoding = (gimli::DW_AT_encoding, Value::Encoding(encoding));
            self.add(root, gimli::DW_TAG_base_type, [(NAME, text(name)), (SIZE, Value::Udata(bytes.into())), encoding])
        };
        match *kind {
            Type::Signed(bytes) => base(&format!("int{}", 8 * bytes), bytes, gimli::DW_ATE_signed),
            Type::Unsigned(bytes) => base(&format!("uint{}", 8 * bytes), bytes, gimli::DW_ATE_unsigned),
            Type::Text => {
                let character = Value::UnitRef(base("char", 1, gimli::DW_ATE_signed_char));
                self.add(root, gimli::DW_TAG_pointer_type, [(TYPE, character), (SIZE, Value::Udata(4))])
            }
            Type::Real => base("real", CELL, gimli::DW_ATE_float),
            // GDB prints the values that an enumeration has no names for as plain numbers.
            Type::Number | Type::Boolean => {
                let (name, values) =
                    if *kind == Type::Number { ("number", &[][..]) } else { ("boolean", &BOOLEANS[..]) };
                let (integer, size) = (self.reference(&Type::Signed(CELL)), Value::Udata(CELL.into()));
                let attributes = [(NAME, text(name)), (TYPE, integer), (SIZE, size)];
                let entry = self.add(root, gimli::DW_TAG_enumeration_type, attributes);
                let others = [("<not defined>", UNDEFINED), ("<not a number>", NOT_A_NUMBER), ("\"\"", EMPTY)];
                for (name, value) in values.iter().copied().zip(0..).chain(others) {
                    let value = (gimli::DW_AT_const_value, Value::Sdata(value));
                    self.add(entry, gimli::DW_TAG_enumerator, [(NAME, text(name)), value]);
                }
                entry
            }
            Type::Array(ref item, count) => {
                let item = self.reference(item);
                let entry = self.add(root, gimli::DW_TAG_array_type, [(TYPE, item)]);
                self.add(entry, gimli::DW_TAG_subrange_type, [(gimli::DW_AT_count, Value::Udata(count.into()))]);
                entry
            }
            Type::Opaque(name, member, ref inner, bytes) => {
                let (inner, offset) = (self.reference(inner), (gimli::DW_AT_data_member_location, Value::Udata(0)));
                let entry = self.add(root, gimli::DW_TAG_structure_type, [(SIZE, Value::Udata(bytes.into()))]);
                self.add(entry, gimli::DW_TAG_member, [(NAME, text(member)), (TYPE, inner), offset]);
                let inner = Value::UnitRef(entry);
                self.add(root, gimli::DW_TAG_typedef, [(NAME, text(&format!("({name})"))), (TYPE, inner)])
            }
        }
    }
}
