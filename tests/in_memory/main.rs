//! The engine with no host: programs, accounts and recordings in memory, a fixed clock, and one thread.

use std::sync::Arc;
use std::time::Duration;

use retrace_debugger::host::{Console, FixedClock, MemoryFiles, QueuedKeyboard};
use retrace_debugger::launch::Launch;
use retrace_debugger::{Interpreter, Session};
use retrace_languages::Language;

/// Noon on 2 January 1970.
const NOON: Duration = Duration::from_secs(36 * 3600);

struct Debugger(Session, Interpreter);

impl Debugger {
    fn open(files: &MemoryFiles, launch: Launch, typed: &str) -> Self {
        let (keyboard, typist) = QueuedKeyboard::new();
        typist.type_text(typed);
        let console = Console::silent(keyboard).with_files(Arc::new(files.clone())).with_clock(FixedClock(NOON));
        let mut session = launch.session(console).unwrap();
        session.goto_start().unwrap();
        Self(session, Interpreter::default())
    }

    /// The answer to the last of some commands, or the first error.
    fn ask(&mut self, commands: &[&str]) -> Result<String, String> {
        commands.iter().try_fold(String::new(), |_, command| {
            let response = self.1.execute(&mut self.0, command);
            if response.failed { Err(response.text) } else { Ok(response.text) }
        })
    }
}

fn text(files: &MemoryFiles, path: &str) -> String {
    String::from_utf8(files.read(path).unwrap()).unwrap()
}

fn debug_porc() {
    let files = MemoryFiles::new();
    for (path, text) in Language::named("porc").unwrap().examples[0].files {
        files.write(path, *text).unwrap();
    }
    let mut live = Debugger::open(&files, Launch::of_file("porc/order-entry.porc"), "1\nC1\nTAPE 2\n\nY\n2\n4");
    live.ask(&["continue", "save shop.rtr", "coverage > shop.lcov"]).unwrap();
    assert_eq!(text(&files, "porc/CONTROL/LAST-ORDER"), "1001\n");
    assert!(text(&files, "porc/ORDERS/1001").starts_with("C1\nTAPE\n") && text(&files, "shop.lcov").contains("DA:"));
    assert!(live.ask(&["profile > porc/PRODUCTS/TAPE"]).unwrap_err().contains("the run's own files"));

    let mut saved = Debugger::open(&files, Launch::of_file("shop.rtr"), "");
    assert!(saved.ask(&["goto end", "print @WA4"]).unwrap().contains("1001"));
    assert!(saved.ask(&["watch @WA4", "reverse-continue", "print @WS4,1"]).unwrap().contains("1000"));
    assert!(saved.ask(&["diff shop.rtr"]).unwrap().contains("never part"));
}

fn debug_ttm() {
    let files = MemoryFiles::new();
    files.write("a.ttm", "#<DS;A;1>\n#<DS;B;#<AD;#<A>;40>>\n#<STORE;&U.P;B>\n").unwrap();
    let launch = Launch { options: [("library".into(), "lib".into())].into(), ..Launch::of_file("a.ttm") };
    Debugger::open(&files, launch, "").ask(&["continue", "save a.rtr"]).unwrap();
    assert_eq!(text(&files, "lib"), "TTM LIBRARY\n&U.P\n=B;00;41\n");

    let mut saved = Debugger::open(&files, Launch::of_file("a.rtr"), "");
    assert!(saved.ask(&["goto end", "why B"]).unwrap().contains("a.ttm:2"));
    let changed = saved.ask(&["goto start", "step", "set A = 2", "continue", "save a.rtr", "print B"]);
    assert!(changed.unwrap().contains("42"));
    assert!(saved.0.dry_run(&[], |copy| Ok(copy.timeline().size())).unwrap() > 0);
    let reopened = retrace_snapshot::Timeline::from_bytes("a.rtr", &files.read("a.rtr").unwrap()).unwrap();
    assert_eq!(reopened.branches().len(), 2);
}

#[test]
fn a_porc_and_a_ttm_run_are_recorded_saved_reopened_and_debugged_with_no_file_and_no_thread() {
    const IS_CONFINED: &str = "RETRACE_TEST_CONFINED";
    if std::env::var_os(IS_CONFINED).is_none() {
        // The test runs again in a process that has no temporary folder, and that cannot start a thread because
        // no system has room for the stack that is asked for. It then gives up opening files altogether.
        let name = "a_porc_and_a_ttm_run_are_recorded_saved_reopened_and_debugged_with_no_file_and_no_thread";
        let mut again = std::process::Command::new(std::env::current_exe().unwrap());
        again.args([name, "--test-threads=1"]).env(IS_CONFINED, "1").env("TMPDIR", "/no/such/folder");
        if cfg!(target_os = "linux") {
            again.env("RUST_MIN_STACK", (1_u64 << 60).to_string());
        }
        let output = again.output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
        return;
    }
    #[cfg(target_os = "linux")]
    {
        nix::sys::resource::setrlimit(nix::sys::resource::Resource::RLIMIT_NOFILE, 0, 0).unwrap();
        assert!(std::fs::File::open("Cargo.toml").is_err() && std::thread::Builder::new().spawn(|| ()).is_err());
    }
    debug_porc();
    debug_ttm();
}

#[test]
fn includes_machine_files_and_the_clock_come_from_the_host() {
    let files = MemoryFiles::new();
    files.write("work/set-up.toml", "program = \"src/a.b\"").unwrap();
    files.write("work/src/time.h", "MANIFEST { time_service = 16; hour = 3 }").unwrap();
    let program = "GET \"libhdr\"\nGET \"time.h\"\n\
        LET start() BE { LET now = VEC 6; monitor(time_service, now); writen(now!hour) }";
    files.write("work/src/a.b", program).unwrap();
    let mut debugger = Debugger::open(&files, Launch::of_file("work/set-up.toml"), "");
    let (sender, printed) = std::sync::mpsc::channel();
    debugger.0.set_output_sink(move |printed| sender.send(printed.text.to_vec()).unwrap());
    debugger.ask(&["continue"]).unwrap();
    assert_eq!(printed.try_iter().flatten().collect::<Vec<_>>(), b"12");
}

#[test]
fn retyping_replaces_all_later_input_and_replacing_the_next_line_keeps_the_rest() {
    let files = MemoryFiles::new();
    files.write("a.b", "GET \"libhdr\"\nSTATIC { sum }\nLET start() BE sum := readn() + readn()\n").unwrap();
    let sum = |change: fn(&mut Session, &str) -> retrace_debugger::Result<()>| {
        let mut debugger = Debugger::open(&files, Launch::of_file("a.b"), "1\n20\n300\n");
        debugger.ask(&["continue", "goto 0"]).unwrap();
        change(&mut debugger.0, "4").unwrap();
        debugger.ask(&["continue", "print sum"]).unwrap()
    };
    assert!(sum(Session::replace_next_input).contains("24"));
    assert!(sum(Session::retype).contains("304"));
}
