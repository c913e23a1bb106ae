//! What is fuzzed. Each function takes any bytes, and panics only if it finds a fault.

mod machines;
mod processors;
mod programs;
mod recordings;

use processors::Start::{File, FileWith, Session};

/// Something that takes any bytes.
pub type Subject = fn(&[u8]);

/// Each subject, by the name of its target.
pub const ALL: [(&str, Subject); 14] = [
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
    ("ttm", |bytes| processors::program("ttm", &[File, File, FileWith("cards")], bytes)),
];

/// Gives bytes to the subject with a name.
pub fn try_on(name: &str, bytes: &[u8]) {
    ALL.iter().find(|(other, _)| *other == name).expect("there is such a subject").1(bytes);
}
