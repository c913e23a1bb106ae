//! Ctrl-C and the signals that ask a process to end.

use std::sync::atomic::{AtomicU8, Ordering};

use retrace_snapshot::Control;

/// A shell reports a process that a signal ended as this plus the signal's number.
const SIGNALLED: u8 = 128;

/// Zero until a signal has been caught.
static LAST_SIGNAL: AtomicU8 = AtomicU8::new(0);

/// Which signals are to stop the work. The others end the process.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Catch {
    /// Only the user's own.
    ControlC,
    /// SIGTERM and a hang-up too, for a command that tidies up and exits.
    Termination,
}

/// A control that Ctrl-C and SIGTERM interrupt from now on.
pub fn control() -> Control {
    let control = Control::default();
    catch(Catch::Termination, &control);
    control
}

/// Makes signals interrupt a control from now on.
pub fn catch(catch: Catch, control: &Control) {
    let control = control.clone();
    listen(catch, move |signal| {
        LAST_SIGNAL.store(signal, Ordering::Relaxed);
        control.interrupt();
        if catch == Catch::Termination {
            // The work may be stuck writing to a pipe that nobody reads.
            std::thread::sleep(std::time::Duration::from_secs(5));
            end_by_last_signal();
        }
    });
}

/// Whether a signal has been caught since this was last asked.
pub fn take() -> bool {
    LAST_SIGNAL.swap(0, Ordering::Relaxed) != 0
}

/// Ends the process by the signal that interrupted it, so that a shell's loop stops too.
pub fn end_by_last_signal() -> ! {
    end_by(LAST_SIGNAL.load(Ordering::Relaxed))
}

/// Ends the process as if a signal had not been caught.
pub fn end_by(signal: u8) -> ! {
    #[cfg(unix)]
    let _ = signal_hook::low_level::emulate_default_handler(signal.into());
    std::process::exit((SIGNALLED + signal).into())
}

/// SIGTERM, and SIGHUP unless `nohup` has had it ignored, which only Linux tells without unsafe code.
#[cfg(unix)]
pub fn termination_signals() -> Vec<i32> {
    use signal_hook::consts::{SIGHUP, SIGTERM};

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    if ignored.is_some_and(|mask| mask & (1 << (SIGHUP - 1)) != 0) { vec![SIGTERM] } else { vec![SIGTERM, SIGHUP] }
}

/// If no handler can be set, a signal ends the process, which a recording survives too.
#[cfg(unix)]
fn listen(catch: Catch, handle: impl Fn(u8) + Send + 'static) {
    use signal_hook::consts::{SIGINT, SIGXFSZ};

    let stopping = if catch == Catch::Termination { termination_signals() } else { Vec::new() };
    // Once SIGXFSZ is caught, a file that outgrows its quota is an error to report, as a full disk is.
    if let Ok(mut signals) = signal_hook::iterator::Signals::new(stopping.iter().chain(&[SIGINT, SIGXFSZ])) {
        std::thread::spawn(move || signals.forever().filter(|&it| it != SIGXFSZ).for_each(|it| handle(it as u8)));
    }
}

#[cfg(not(unix))]
fn listen(_catch: Catch, handle: impl Fn(u8) + Send + 'static) {
    const SIGINT: u8 = 2;
    let _ = ctrlc::set_handler(move || handle(SIGINT));
}
