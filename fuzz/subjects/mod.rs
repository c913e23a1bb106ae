//! What is fuzzed. Each function takes any bytes, and panics only if it finds a fault.

mod machines;
mod processors;
mod programs;
mod recordings;
#[path = "../../core/tests/translation/programs.rs"]
mod translation;

use processors::Start::{File, FileWith, Session};

/// Something that takes any bytes.
pub type Subject = fn(&[u8]);

/// Each subject, by the name of its target.
pub const ALL: [(&str, Subject); 15] = [
    ("archive", recordings::archive),
    ("assembler360", |bytes| programs::source("bal", bytes)),
    ("bcpl", |bytes| programs::source("bcpl", bytes)),
    ("commands", recordings::commands),
    ("images", programs::image),
    ("isis", |bytes| processors::program("isis", &[File, Session], bytes)),
    ("macro10", |bytes| programs::source("macro10", bytes)),
    ("map", |bytes| programs::source("map", bytes)),
    ("media", machines::media),
    ("porc", |bytes| processors::program("porc", &[File, File, File, Session], bytes)),
    ("storage", machines::storage),
    ("tbltrn", |bytes| processors::program("tbltrn", &[File, File, Session, FileWith("dialogue")], bytes)),
    ("temac", |bytes| programs::source("temac", bytes)),
    ("translation", translation),
    ("ttm", |bytes| processors::program("ttm", &[File, File, FileWith("cards")], bytes)),
];

/// The bytes make the choices for a random program, which must run the same translated as interpreted.
fn translation(bytes: &[u8]) {
    let (mut rest, mut count) = (bytes, 0_u64);
    let mut random = |limit: u64| {
        count += 1;
        let taken = rest.split_off(..(limit.ilog2() as usize / 8 + 1).min(rest.len())).unwrap_or_default();
        let start = if taken.is_empty() { retrace_core::content_hash(&count.to_le_bytes()) as u64 } else { 0 };
        taken.iter().fold(start, |number, &byte| number << 8 | u64::from(byte)) % limit
    };
    translation::check(retrace_core::MachineKind::ALL[random(3) as usize], 8, &mut random);
}

/// Gives bytes to the subject with a name.
pub fn try_on(name: &str, bytes: &[u8]) {
    ALL.iter().find(|(other, _)| *other == name).expect("there is such a subject").1(bytes);
}
