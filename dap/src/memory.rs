//! Storage and instructions. The protocol addresses bytes, so a 36-bit word takes eight, as it does for GDB: its value is
//! at the right, and its most significant byte comes first.

use base64::prelude::{BASE64_STANDARD, Engine};
use retrace_debugger::model::{Address, MachineKind};
use retrace_debugger::{Moment, Result, Session};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::client::merged;
use crate::context::{Context, refused};

/// The most bytes, and the most instructions, that one request may ask for.
const MOST_BYTES: u64 = 16 << 20;
const MOST_INSTRUCTIONS: u64 = 1 << 16;
/// The lengths that an instruction may have where storage is addressed by the byte, longest first.
const INSTRUCTION_BYTES: [i64; 3] = [6, 4, 2];

/// The protocol's bytes in one of the machine's addresses.
fn scale(kind: MachineKind) -> i64 {
    if kind.word_size() == 1 { 8 } else { 1 }
}

/// The memory reference for an address.
pub fn reference(kind: MachineKind, address: Address) -> String {
    format!("{:#x}", i64::from(address) * scale(kind))
}

/// The byte that a memory reference and an offset name, which may be outside storage.
fn byte_at(reference: &str, offset: i64) -> Result<i64> {
    let digits = reference.strip_prefix("0x").or(reference.strip_prefix("0X"));
    let byte = digits.map_or(reference.parse(), |digits| i64::from_str_radix(digits, 16)).ok();
    let byte = byte.and_then(|byte| byte.checked_add(offset)).filter(|byte| byte.unsigned_abs() < 1 << 48);
    byte.ok_or_else(|| refused(format!("`{reference}`, with the offset {offset}, is not an address")))
}

/// The address that holds that byte.
pub fn address_at(kind: MachineKind, reference: &str, offset: i64) -> Result<i64> {
    Ok(byte_at(reference, offset)?.div_euclid(scale(kind)))
}

fn byte(moment: &Moment, at: i64) -> Option<u8> {
    let (storage, at) = (moment.machine().storage(), usize::try_from(at).ok()?);
    match scale(moment.kind()) {
        1 => storage.bytes().get(at).copied(),
        _ => Some(moment.word(Address::try_from(at / 8).ok()?)?.to_be_bytes()[at % 8]),
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Read {
    memory_reference: String,
    #[serde(default)]
    offset: i64,
    count: u64,
}

pub async fn read(_: &Context, session: &mut Session, arguments: Read) -> Result<Value> {
    if arguments.count > MOST_BYTES {
        return Err(refused(format!("at most {} MB can be read at once", MOST_BYTES >> 20)));
    }
    let (moment, first) = (&*session.moment(), byte_at(&arguments.memory_reference, arguments.offset)?);
    let wanted = first.max(0)..(first + arguments.count as i64).max(0);
    let bytes: Vec<_> = wanted.clone().map_while(|at| byte(moment, at)).collect();
    let unreadable = wanted.end - wanted.start - bytes.len() as i64;
    let (address, data) = (format!("{:#x}", wanted.start), BASE64_STANDARD.encode(bytes));
    Ok(json!({"address": address, "data": data, "unreadableBytes": (unreadable > 0).then_some(unreadable)}))
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Disassemble {
    memory_reference: String,
    #[serde(default)]
    offset: i64,
    #[serde(default)]
    instruction_offset: i64,
    instruction_count: u64,
}

pub async fn disassemble(context: &Context, session: &mut Session, arguments: Disassemble) -> Result<Value> {
    let Disassemble { instruction_offset: skipped, instruction_count: count, .. } = arguments;
    if count.max(skipped.unsigned_abs()) > MOST_INSTRUCTIONS {
        return Err(refused(format!("at most {MOST_INSTRUCTIONS} instructions can be listed or skipped at once")));
    }
    let moment = session.moment();
    let anchor = address_at(moment.kind(), &arguments.memory_reference, arguments.offset)?;
    let earlier = std::iter::successors(Some(anchor), |&at| Some(previous(moment, at)));
    let mut starts: Vec<_> = earlier.skip(1).take(skipped.min(0).unsigned_abs() as usize).collect();
    starts.reverse();
    let later = std::iter::successors(Some(anchor), |&at| Some(at + length(moment, at)));
    starts.extend(later.skip(skipped.max(0) as usize).take(count as usize + 1));
    let spans = starts.windows(2).take(count as usize);
    Ok(json!({"instructions": spans.map(|span| instruction(context, moment, span[0], span[1])).collect::<Vec<_>>()}))
}

fn in_storage(moment: &Moment, address: i64) -> Option<Address> {
    Address::try_from(address).ok().filter(|&address| address < moment.address_count())
}

fn length(moment: &Moment, address: i64) -> i64 {
    in_storage(moment, address).map_or(1, |address| moment.disassemble(address).length.max(1).into())
}

/// Where the instruction before an address starts. Where instructions differ in length, only a source line makes that
/// certain.
fn previous(moment: &Moment, address: i64) -> i64 {
    if scale(moment.kind()) > 1 {
        return address - 1;
    }
    let rows = &moment.debug_info().lines;
    let row = rows[..rows.partition_point(|row| i64::from(row.start) < address)].last();
    if let Some(row) = row.filter(|row| i64::from(row.end) >= address) {
        let starts = std::iter::successors(Some(i64::from(row.start)), |&at| Some(at + length(moment, at)));
        return starts.take_while(|&at| at < address).last().unwrap_or(address - 1);
    }
    let floor = row.map_or(0, |row| row.end.into());
    let fits = |&bytes: &i64| address - bytes >= floor && length(moment, address - bytes) == bytes;
    address - INSTRUCTION_BYTES.into_iter().find(fits).unwrap_or(2 - address.rem_euclid(2))
}

fn instruction(context: &Context, moment: &mut Moment, start: i64, end: i64) -> Value {
    let kind = moment.kind();
    let Some(address) = in_storage(moment, start) else {
        // VS Code leaves out a row whose address is -1.
        let address = if start < 0 { "-1".to_owned() } else { format!("{:#x}", start * scale(kind)) };
        return json!({"address": address, "instruction": "outside storage", "presentationHint": "invalid"});
    };
    let digits = match moment.word(address).filter(|_| scale(kind) > 1) {
        Some(word) => format!("{}: {}", kind.format_address(address), kind.format_word(word)),
        None => (start..end).filter_map(|at| byte(moment, at)).map(|byte| format!("{byte:02X}")).collect(),
    };
    let (decoded, is_whole) = (moment.disassemble(address), length(moment, start) == end - start);
    let target = decoded.target.and_then(|target| moment.label(target)).map(|label| format!("  <{label}>"));
    let mut row = json!({
        "address": reference(kind, address),
        "instructionBytes": digits,
        "instruction": if is_whole { decoded.text + &target.unwrap_or_default() } else { "data".to_owned() },
        "symbol": moment.label(address),
    });
    if let Some(position) = moment.line_at(address) {
        let place = context.state().locate(moment, &position);
        row = merged(row, json!({"location": place["source"], "line": place["line"]}));
    }
    row
}
