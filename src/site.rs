//! The browser's debugger, which `scripts/web` builds, and the copies of it that `retrace export --site` writes.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};

use retrace_debugger::host::{Content, Disk, Files, Folders, check_target, replace_file};

use crate::outcome::{Failure, Outcome};

const INDEX: &str = "index.html";
const MODULE: &str = "retrace_bg.wasm";
/// In the index, the start of the tag that names what to open when the address does not.
const OPENS: &str = r#"<meta name="retrace-open" content=""#;
/// No file of a site is nearly so large.
const MOST_BYTES: usize = 256 << 20;

/// The files of a built site, by their names.
pub struct Site(Vec<(String, Vec<u8>)>);

impl Site {
    /// Reads it from the folder that `RETRACE_SITE` names. Otherwise it is `web` beside this program, as in a release
    /// archive, or beside this program's folder, as in `target`.
    pub fn installed() -> Outcome<Self> {
        let program = env::current_exe().and_then(fs::canonicalize).unwrap_or_default();
        let folders: Vec<PathBuf> = match env::var_os("RETRACE_SITE").filter(|named| !named.is_empty()) {
            Some(named) => vec![named.into()],
            None => program.ancestors().skip(1).take(2).map(|folder| folder.join("web")).collect(),
        };
        let Some(folder) = folders.iter().find(|folder| folder.join(MODULE).is_file() && is_site(folder)) else {
            let tried: Vec<_> = folders.iter().map(|folder| folder.display().to_string()).collect();
            return Err(Failure::Usage(format!(
                "the browser's debugger is not in {}.\nA release archive has it as the folder `web`, and `scripts/web` \
                 in Retrace's source builds it as `target/web`. Set RETRACE_SITE to that folder.",
                tried.join(" or ")
            )));
        };
        let unreadable = |error| Failure::Usage(format!("cannot read {}: {error}", folder.display()));
        let names = Disk.list(folder).map_err(unreadable)?.into_iter();
        // The folder may be an exported site itself, whose runs are not to be handed on.
        let is_part =
            |name: &String| name == INDEX || [".js", ".css", ".wasm", ".txt"].iter().any(|it| name.ends_with(it));
        let read = |name: String| match Disk.read_bytes(&folder.join(&name), MOST_BYTES) {
            Ok(content) => Ok((name, content)),
            Err(error) => Err(Failure::Usage(error.to_string())),
        };
        names.filter(is_part).map(read).collect::<Outcome<_>>().map(Self)
    }

    /// Fails if writing it in a folder would replace anything but an earlier copy.
    pub fn check_target(&self, folder: &Path) -> Outcome {
        for path in self.0.iter().map(|(name, _)| folder.join(name)) {
            check_target(&Disk, &path, Content::Report, &[])?;
            if path.exists() && !is_site(folder) {
                let cause = "it is not a part of a site that Retrace wrote; give a new folder";
                return Err(Failure::Usage(format!("cannot replace {}: {cause}", path.display())));
            }
        }
        Ok(())
    }

    /// Writes it in a folder that exists. Its bare address will open the file `run` there.
    pub fn write(&self, folder: &Path, run: &str) -> Outcome {
        // The index comes first, since it marks the folder as one that a second attempt may write in.
        for (_, content) in self.0.iter().filter(|(name, _)| name == INDEX) {
            let index = String::from_utf8_lossy(content);
            let (before, rest) = index.split_once(OPENS).unwrap_or_default();
            let after = rest.trim_start_matches(|it| it != '"');
            replace_file(&folder.join(INDEX), format!("{before}{OPENS}{}{after}", encoded(run)).as_bytes())?;
        }
        let mut others = self.0.iter().filter(|(name, _)| name != INDEX);
        others.try_for_each(|(name, content)| Ok(replace_file(&folder.join(name), content)?))
    }
}

fn is_site(folder: &Path) -> bool {
    let index = folder.join(INDEX);
    index.is_file() && Disk.read_text(&index).is_ok_and(|text| text.contains(OPENS))
}

/// The address, within a site, that opens one of its files.
pub fn address_of(run: &str) -> String {
    format!("{INDEX}?open={}", encoded(run))
}

/// A name as it is safe in an address and in an attribute.
fn encoded(name: &str) -> String {
    const ESCAPED: &percent_encoding::AsciiSet =
        &percent_encoding::NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');
    percent_encoding::utf8_percent_encode(name, ESCAPED).to_string()
}
