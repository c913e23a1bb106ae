//! Keeping a session that a hang-up or SIGTERM would lose.

use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use etcetera::BaseStrategy;
use retrace_debugger::Session;

use crate::screen;

/// Holds the message for the next start, since after a hang-up there is no terminal to show it.
const NOTICE: &str = "notice.txt";

static IS_TERMINATING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static HAD_TERMINAL: AtomicBool = AtomicBool::new(false);

/// Makes a hang-up or SIGTERM call `rescue` on another thread, and then end the process.
#[cfg(unix)]
pub fn on_termination(rescue: impl FnOnce() + Send + 'static) {
    use nix::sys::termios::{SetArg, tcgetattr, tcsetattr};

    show_notice();
    let (wanted, modes) = (crate::interrupt::termination_signals(), tcgetattr(io::stdin()).ok());
    let Ok(mut signals) = signal_hook::iterator::Signals::new(&wanted) else { return };
    HAD_TERMINAL.store(modes.is_some() && wanted.contains(&signal_hook::consts::SIGHUP), SeqCst);
    wanted.iter().for_each(|&signal| drop(signal_hook::flag::register(signal, Arc::clone(&IS_TERMINATING))));
    std::thread::spawn(move || {
        let Some(signal) = signals.forever().next() else { return };
        // The prompt may have left the terminal raw. A background job, which has not, would be stopped by setting it.
        if let Some(modes) = modes.filter(|modes| tcgetattr(io::stdin()).is_ok_and(|now| now != *modes)) {
            let _ = tcsetattr(io::stdin(), SetArg::TCSANOW, &modes);
        }
        rescue();
        crate::interrupt::end_by(signal as u8)
    });
}

#[cfg(not(unix))]
pub fn on_termination(_: impl FnOnce() + Send + 'static) {}

/// Never returns once the session is being kept. A read can find the terminal gone before the signal comes.
pub fn wait_if_terminating() {
    #[cfg(unix)]
    if HAD_TERMINAL.load(SeqCst) && !io::stdin().is_terminal() {
        let _ = signal_hook::low_level::raise(signal_hook::consts::SIGHUP);
    }
    while IS_TERMINATING.load(SeqCst) {
        std::thread::park();
    }
}

/// Takes what the signal's thread may want too.
pub fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    wait_if_terminating();
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Calls `interrupt` until the other thread lets go, or for ten seconds: it may be stuck writing to a full pipe.
pub fn seize<T>(shared: &Mutex<T>, interrupt: impl Fn()) -> Option<MutexGuard<'_, T>> {
    (0..1000).find_map(|_| {
        interrupt();
        std::thread::sleep(Duration::from_millis(10));
        shared.try_lock().ok()
    })
}

/// Saves a session among the recovered ones. Returns the command that reopens it.
pub fn save(session: &mut Session) -> retrace_debugger::Result<String> {
    session.control().resume();
    let program = Path::new(session.timeline().program()).file_stem().unwrap_or_default().to_string_lossy();
    let program: String = program.chars().filter(|it| it.is_alphanumeric()).take(40).collect();
    let seconds = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
    let name = |second| folder().join(format!("{program}-{second}-{}.rtr", std::process::id()));
    // An editor can restart a program twice within a second.
    let path = (seconds..).map(name).find(|path| !path.exists()).unwrap_or_default();
    // If there is no folder, saving says so.
    let _ = fs::create_dir_all(folder());
    session.save(&path).map(|()| format!("retrace debug \"{}\"", path.display()))
}

/// Saves a session that holds anything new, and says how to reopen it.
pub fn keep(session: &mut Session) {
    if session.is_saved() {
        return;
    }
    tell(&match save(session) {
        Ok(command) => format!("the interrupted session was kept; reopen it with: {command}"),
        Err(error) => format!("the interrupted session could not be kept: {error}"),
    });
}

/// Says what was kept, now if there is still a terminal, and otherwise at the next start.
pub fn tell(message: &str) {
    let message = format!("{message}\n");
    // Standard output is left alone, since another thread may be stuck in it.
    if write!(io::stderr(), "retrace: {}", screen::harmless(&message)).is_err() || !io::stderr().is_terminal() {
        let _ = fs::create_dir_all(folder());
        let notice = fs::File::options().create(true).append(true).open(folder().join(NOTICE));
        let _ = notice.and_then(|mut file| file.write_all(message.as_bytes()));
    }
}

fn show_notice() {
    let path = folder().join(NOTICE);
    if io::stderr().is_terminal()
        && let Ok(notice) = fs::read_to_string(&path)
    {
        notice.lines().for_each(screen::note);
        let _ = fs::remove_file(path);
    }
}

fn folder() -> PathBuf {
    let data = etcetera::choose_base_strategy().map_or_else(|_| PathBuf::from("."), |folders| folders.data_dir());
    data.join("retrace").join("recovered")
}
