//! The lessons of `traces/`, which the binary carries.

use crate::Plan;

/// A lesson that comes with Retrace.
#[derive(Debug)]
#[non_exhaustive]
pub struct Bundled {
    /// What `retrace lesson` calls it.
    pub name: &'static str,
    /// Its files, by their names under `traces/`: the recording, the plan, and then all that the plan reads.
    pub files: &'static [(&'static str, &'static [u8])],
}

impl Bundled {
    /// The one with this name.
    pub fn named(name: &str) -> Option<&'static Self> {
        BUNDLED.iter().find(|lesson| lesson.name == name)
    }

    /// Its recording's name under `traces/`, and its content.
    pub fn recording(&self) -> (&'static str, &'static [u8]) {
        self.files[0]
    }

    /// Its title.
    pub fn title(&self) -> String {
        let plan = Plan::parse(self.name, String::from_utf8_lossy(self.files[1].1).into_owned());
        plan.map(|plan| plan.content.title).unwrap_or_default()
    }
}

macro_rules! carried {
    ($($part:literal),+) => {
        (concat!($($part),+), include_bytes!(concat!("../traces/", $($part),+)))
    };
}

macro_rules! lesson {
    ($name:literal in $folder:literal: $($source:literal),+) => {
        Bundled {
            name: $name,
            files: &[
                carried!($folder, "/", $name, ".rtr"),
                carried!($folder, "/", $name, ".toml"),
                $(carried!($folder, "/", $source)),+
            ],
        }
    };
}

/// Every one, in an order in which they might be taught.
pub static BUNDLED: &[Bundled] = &[
    lesson!("bug-hunt" in "bug-hunt": "rainfall.b"),
    lesson!("ttm-calls" in "ttm-calls": "calls.ttm"),
    lesson!("ttm-addition" in "ttm-addition": "addition.ttm"),
    lesson!("temac-sentence" in "temac-sentence": "sentence.temac"),
    lesson!("porc-update" in "porc-update": "sell.porc", "STOCK/LAMP"),
    lesson!("tbltrn-packing" in "tbltrn-packing": "trains.tbl"),
    lesson!("isis-frames" in "isis-frames": "roster.ipl"),
    lesson!("i7094-signs" in "i7094-signs": "signs.map"),
    lesson!("pdp10-bytes" in "pdp10-bytes": "bytes.mac"),
    lesson!("time-sharing" in "time-sharing": "twain.toml", "twain.mac", "sum.mac", "mirror.mac"),
    lesson!("gcd-i7094" in "bcpl-gcd": "gcd.b"),
    lesson!("gcd-s360" in "bcpl-gcd": "gcd.b"),
    lesson!("gcd-pdp10" in "bcpl-gcd": "gcd.b"),
];
