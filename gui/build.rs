//! Lists the manual's pages, so that a new one in `docs/` is built into the window without more ado.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=docs");
    let mut pages = Vec::new();
    find_pages(Path::new("docs"), "", &mut pages)?;
    pages.sort();
    let row =
        |page| format!("({page:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/docs/\", {page:?}))),\n");
    let list = format!("&[\n{}]\n", pages.iter().map(row).collect::<String>());
    fs::write(PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).join("pages.rs"), list)
}

fn find_pages(folder: &Path, prefix: &str, pages: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.path().is_dir() {
            find_pages(&entry.path(), &format!("{name}/"), pages)?;
        } else if name.ends_with(".md") {
            pages.push(name);
        }
    }
    Ok(())
}
