//! The manual against the product: its dialogues, its commands and its links.

#[path = "../common/mod.rs"]
mod common;

use std::fs;
use std::path::{Path, PathBuf};

use common::Folder;

const PROMPT: &str = "(retrace) ";

fn pages() -> Vec<PathBuf> {
    let top = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["docs", "docs/machines", "docs/languages"].into_iter();
    let files = folders.flat_map(|folder| fs::read_dir(top.join(folder)).unwrap()).map(|entry| entry.unwrap().path());
    let at_top = ["README.md", "CONTRIBUTING.md"].map(|name| top.join(name));
    files.filter(|path| path.extension().is_some_and(|ending| ending == "md")).chain(at_top).collect()
}

/// Each fenced block of a kind, with its page.
fn blocks(kind: &str) -> Vec<(PathBuf, String)> {
    let of_page = |page: PathBuf| {
        let text = fs::read_to_string(&page).unwrap();
        let fenced = text.split("```").skip(1).step_by(2).filter_map(|it| it.strip_prefix(kind)?.strip_prefix('\n'));
        fenced.map(|block| (page.clone(), block.to_owned())).collect::<Vec<_>>()
    };
    pages().into_iter().flat_map(of_page).collect()
}

fn with_examples() -> Folder {
    let folder = Folder::new();
    folder.retrace(&["examples"]).success();
    folder
}

/// Writes the programs that a page has its reader type: each block after a paragraph that ends "as `NAME`:". A `diff`
/// block there is an edit, which is made in a copy of the program before it.
fn type_programs(page: &Path, folder: &Folder) {
    let text = fs::read_to_string(page).unwrap();
    let parts: Vec<_> = text.split("```").collect();
    let mut program = String::new();
    for [prose, block] in parts.as_chunks().0 {
        let Some((_, name)) = prose.trim_end().strip_suffix("`:").and_then(|it| it.rsplit_once(" as `")) else {
            continue;
        };
        let (kind, lines) = block.split_once('\n').unwrap();
        let side = |mark| lines.lines().filter_map(|line| line.strip_prefix(mark)).collect::<Vec<_>>().join("\n");
        program = if kind == "diff" { program.replace(&side('-'), &side('+')) } else { lines.to_owned() };
        folder.write(name, &program);
    }
}

/// Whether a line holds the parts of a pattern, in which `…` stands for anything.
fn matches(line: &str, pattern: &str) -> bool {
    pattern.split('…').try_fold(line, |rest, part| Some(rest.split_once(part.trim())?.1)).is_some()
}

/// A `console` block is a command after `$ `, the debugger's commands after its prompt, and some of what they print.
#[test]
fn each_dialogue_prints_what_the_manual_shows() {
    let dialogues = blocks("console");
    assert!(dialogues.len() > 2);
    for (page, block) in dialogues {
        let folder = with_examples();
        type_programs(&page, &folder);
        for run in format!("\n{block}").split("\n$ retrace ").skip(1) {
            let (command, rest) = run.split_once('\n').unwrap_or((run, ""));
            let (typed, shown): (Vec<_>, Vec<_>) = rest.lines().partition(|line| line.starts_with(PROMPT));
            let mut arguments: Vec<_> = command.split_whitespace().collect();
            arguments.extend(typed.iter().flat_map(|line| ["-x", &line[PROMPT.len()..]]));
            arguments.extend((!typed.is_empty()).then_some("--batch"));
            let ran = folder.retrace(&arguments);
            assert!(ran.status == 0 && !ran.stderr.contains("error"), "{page:?}: {command}: {ran:#?}");
            let mut lines = ran.stdout.lines();
            for pattern in shown {
                assert!(lines.any(|line| matches(line, pattern)), "{page:?}: no {pattern:?} in\n{}", ran.stdout);
            }
        }
    }
}

/// The commands in `sh` blocks that need only the examples are run. The others must at least be understood.
#[test]
fn each_command_is_one_that_retrace_takes() {
    let folder = with_examples();
    for (page, block) in blocks("sh") {
        for line in block.replace("\\\n", " ").lines().filter_map(|line| line.strip_prefix("retrace ")) {
            let words = shlex::split(line).unwrap_or_else(|| panic!("{page:?}: a quote is left open in {line}"));
            let is_argument = |word: &&str| !["|", "<", ">", "&", "--"].contains(word);
            let mut arguments: Vec<_> = words.iter().map(String::as_str).take_while(is_argument).collect();
            if arguments[0] == "gui" && !cfg!(feature = "gui") {
                continue;
            }
            let runs = ["run", "record", "build"].contains(&arguments[0]) && line.contains(" examples/");
            arguments.extend((!runs).then_some("--help"));
            let ran = folder.retrace(&arguments);
            assert!(matches!(ran.status, 0 | 1), "{page:?}: {line}: {ran:#?}");
        }
    }
}

#[test]
fn each_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| -> String {
        let kept = heading.trim().chars().filter(|&it| it.is_alphanumeric() || " -_".contains(it));
        kept.map(|it| if it == ' ' { '-' } else { it.to_ascii_lowercase() }).collect()
    };
    let mut broken = Vec::new();
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        let links = prose.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.contains("://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = |text: String| {
                text.lines().any(|it| it.starts_with('#') && anchor(it.trim_start_matches('#')) == heading)
            };
            if !target.exists() || !(heading.is_empty() || fs::read_to_string(&target).is_ok_and(has_heading)) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}
