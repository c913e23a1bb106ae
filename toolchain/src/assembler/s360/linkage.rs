//! How a user's program is loaded and entered.

use retrace_core::codes::ebcdic;
use retrace_core::s360::Dialect;
use retrace_core::s360::opcodes::code;
use retrace_core::{Address, Mode, Word};

use crate::Segment;
use crate::assembler::Assembly;

/// Where a hosted program goes. The round figure leaves its offsets easy to read in a listing.
pub(super) const LOAD_POINT: Address = 0x1_0000;

/// The caller that the program sees: an exit, a parameter list, a save area and the parameter.
const RETURN_POINT: Address = 0xF00;
const PARAMETER_LIST: Address = RETURN_POINT + 4;
const SAVE_AREA: Address = RETURN_POINT + 8;
const PARAMETER: Address = SAVE_AREA + 72;

/// Characters in the parameter, as under OS/360.
const LONGEST_PARAMETER: usize = 100;

/// How far ASSIST's marks reach beyond the program, where a dump or a table that overflows meets them.
const MARKED_BEYOND: Address = 4096;

const SVC_EXIT: u8 = 3;
const LAST_PARAMETER: u32 = 0x8000_0000;
const ADDRESS_MASK: u64 = 0xFF_FFFF;

/// Sets up the call by which an operating system enters a program.
pub(super) fn call_from_monitor(assembly: &mut Assembly, parameter: &[u8], dialect: Dialect) -> Result<(), String> {
    if parameter.len() > LONGEST_PARAMETER {
        return Err(format!("the program's parameter is longer than {LONGEST_PARAMETER} characters"));
    }
    let counted = [0, parameter.len() as u8].into_iter().chain(parameter.iter().copied().map(ebcdic::encode));
    assembly.segments.insert(0, Segment { address: PARAMETER, cells: counted.map(Word::from).collect() });
    let caller = [[code::SVC, SVC_EXIT, 0, 0], (LAST_PARAMETER | PARAMETER).to_be_bytes()];
    let cells = caller.as_flattened().iter().map(|&byte| Word::from(byte)).collect();
    assembly.segments.insert(0, Segment { address: RETURN_POINT, cells });
    let entry = assembly.entry.unwrap_or(LOAD_POINT);
    let list =
        if dialect == Dialect::Assist && parameter.is_empty() { Dialect::UNSET_REGISTER } else { PARAMETER_LIST };
    let registers = [("r1", list), ("r13", SAVE_AREA), ("r14", RETURN_POINT), ("r15", entry)];
    assembly.registers = registers.map(|(name, value)| (name, value.into())).into();
    assembly.segments.push(Segment { address: Dialect::ADDRESS, cells: vec![dialect as Word] });
    if dialect == Dialect::Assist {
        mark_as_unset(assembly);
    }
    Ok(())
}

/// Students learn to look for ASSIST's marks in a dump, and some of their programs work only because of them.
fn mark_as_unset(assembly: &mut Assembly) {
    const UNSET: [&str; 12] = ["r0", "r2", "r3", "r4", "r5", "r6", "r7", "r8", "r9", "r10", "r11", "r12"];
    assembly.registers.extend(UNSET.map(|name| (name, Dialect::UNSET_REGISTER.into())));
    let extent = assembly.extent();
    let length = extent.end - extent.start + MARKED_BEYOND;
    let cells = vec![Dialect::UNSET_BYTE.into(); length as usize];
    assembly.segments.insert(0, Segment { address: extent.start, cells });
}

/// Whether a program, assembled at the load point, opens with data that is a PSW naming one of its instructions.
pub(super) fn begins_with_psw(assembly: &Assembly) -> bool {
    let is_instruction = |address: u64| {
        assembly.placements.iter().any(|placement| placement.code && u64::from(placement.start) == address)
    };
    let load_point = u64::from(LOAD_POINT);
    let Some(psw) = doubleword(assembly, LOAD_POINT) else { return false };
    let target = psw & ADDRESS_MASK;
    let is_data = !(load_point..load_point + 8).any(is_instruction);
    // The interruption code tells a PSW from two fullwords, of which the first is seldom zero.
    let has_no_code = (psw >> 32) & 0xFFFF == 0;
    is_data && has_no_code && (is_instruction(target) || is_instruction(target + load_point))
}

/// Makes a program that was assembled at address 0 start as after an initial program load.
pub(super) fn start_from_psw(assembly: &mut Assembly) {
    let psw = doubleword(assembly, 0).unwrap_or_default();
    assembly.mode = Mode::Bare;
    assembly.entry = Some((psw & ADDRESS_MASK) as Address);
    assembly.registers = vec![("psw", psw)];
}

fn doubleword(assembly: &Assembly, address: Address) -> Option<u64> {
    let byte = |address: Address| {
        let mut latest_first = assembly.segments.iter().rev();
        latest_first.find_map(|segment| segment.cells.get(address.checked_sub(segment.address)? as usize))
    };
    (address..address + 8).try_fold(0, |bits, address| Some(bits << 8 | byte(address)?))
}
