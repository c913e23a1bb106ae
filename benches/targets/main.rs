//! Measures what `docs/performance.md` states: `cargo bench --no-default-features [-- SECTION…]`.
//!
//! Every program runs for ever and is cut by `--max-steps`. Times are CPU time, and are compared within one run.

#[cfg(unix)]
mod cores;
#[cfg(unix)]
mod indexing;
#[cfg(unix)]
mod passes;
#[cfg(unix)]
mod process;
#[cfg(unix)]
mod sections;
#[cfg(unix)]
mod watching;

#[cfg(unix)]
fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    if let [first, rest @ ..] = &arguments[..]
        && first == process::AS_PARENT
    {
        return process::act_as_parent(rest);
    }
    let wanted: Vec<_> = arguments.iter().filter(|argument| !argument.starts_with('-')).collect();
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    for (name, measure) in sections::ALL {
        if wanted.is_empty() || wanted.iter().any(|wanted| *wanted == name) {
            println!("\n## {name}\n");
            measure(folder.path());
        }
    }
}

#[cfg(not(unix))]
fn main() {
    eprintln!("The benchmark needs getrusage, which this system lacks.");
}
