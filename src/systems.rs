//! The machine files for operating systems, which `retrace examples` writes. The systems themselves are not here.

/// One system's folder under `systems/`.
pub struct System {
    pub summary: &'static str,
    /// Each file's path under `systems/`, and its text. The first is the one to run first.
    pub files: &'static [(&'static str, &'static str)],
}

macro_rules! files {
    ($folder:literal: $($name:literal),+) => {
        &[$((concat!($folder, "/", $name), include_str!(concat!("../systems/", $folder, "/", $name)))),+]
    };
}

pub const SYSTEMS: &[System] = &[
    System {
        summary: "Installs CTSS and ELIZA on the 7094, from a clone of rupertl/eliza-ctss",
        files: files!("ctss": "install.toml", "ctss.toml", "import.toml", "export.toml", "accounts.txt", "export.txt", "system.txt"),
    },
    System {
        summary: "Installs ITS with MIDAS, Maclisp and EMACS on the PDP-10, from a clone of PDP-10/its",
        files: files!("its": "install.toml", "its.toml", "user/square.mid", "user/count.mid"),
    },
];
