//! DEC's own programs, from the clones `its` and `stacken` in `RETRACE_HISTORIC`; see `docs/systems/tops10.md`.

use crate::common::{Folder, historic};

const HELLO: &str = "\tTITLE HELLO\nSTART:\tMOVEI 1,3\nAGAIN:\tOUTSTR [ASCIZ /Hello from MACRO\n/]
\tSOJG 1,AGAIN\n\tEXIT\n\tEND START\n";
const FORTRAN: &str = "      DIMENSION A(300)
      CALL DEFINE FILE(21,2,K,'RAN',0,0)
      DO 10 I = 1, 300
      WRITE (21#I) I, I
10    A(I) = SQRT(FLOAT(I))
      WRITE (1) A
      REWIND 1
      A(2) = 0
      READ (1) A
      READ (21#77) L, M
      X = A(2)
      TYPE 20, L, X
20    FORMAT (' RECORD', I3, ' ROOT', F8.5)
      END
";
const FORTRAN_PRINTS: &str = "RECORD 77 ROOT 1.41421";

fn decsys(name: &str) -> String {
    historic(&format!("its/bin/decsys/{name}"))
}

fn stacken(name: &str) -> String {
    historic(&format!("stacken/files/stacken-tape-backup/{name}"))
}

/// Records a dialogue, checks that it replays and reverses, and returns what was printed.
#[track_caller]
fn converse(folder: &Folder, target: &[&str], input: &str) -> String {
    let printed = folder.retrace_with_input(&[&["record", "-o", "run.rtr"], target].concat(), input).success();
    assert_eq!(folder.retrace(&["replay", "run.rtr"]).success(), printed);
    folder.assert_middle_is_the_same_from_either_side("run.rtr");
    printed
}

#[track_caller]
fn assert_answers(folder: &Folder, program: &str, input: &str, answer: &str) {
    let printed = converse(folder, &[program, "--attach", "dsk=."], input);
    assert!(printed.contains(answer), "{printed}");
}

#[test]
#[ignore = "needs RETRACE_HISTORIC"]
fn historic_adventure_plays_with_no_options() {
    let game = historic("stacken/files/games_interchange/advent.exe");
    let printed = converse(&Folder::new(), &[&game], "no\nenter\ntake lamp\n");
    assert!(printed.contains("SHINY BRASS LAMP") && printed.contains("\nOK"), "{printed}");
}

#[test]
#[ignore = "needs RETRACE_HISTORIC"]
fn historic_macro_and_both_loaders_run_a_program() {
    let folder = Folder::with("hello.mac", HELLO);
    assert_answers(&folder, &decsys("macro.shr"), "hello,hello=hello\n", "NO ERRORS DETECTED");
    assert!(folder.read("hello.lst").contains("SOJG 1,AGAIN"));
    assert_answers(&folder, &decsys("link.shr"), "hello/execute/go\n", &"Hello from MACRO\n".repeat(3));
    assert_answers(&folder, &decsys("loader.shr"), "hello/e\x1b\n", &"Hello from MACRO\n".repeat(3));
}

#[test]
#[ignore = "needs RETRACE_HISTORIC"]
fn historic_f40_compiles_a_program_that_is_linked_saved_and_debugged() {
    let folder = Folder::with("roots.f4", FORTRAN);
    assert_answers(&folder, &decsys("f40.shr"), "roots=roots\n", "ERRORS DETECTED: 0");
    assert_answers(&folder, &decsys("link.shr"), "roots/forots/execute/go\n", FORTRAN_PRINTS);
    assert_answers(&folder, &decsys("link.shr"), "roots/save=roots/forots/locals/symseg:low/go\n", "*");
    let target = ["roots.sav", "--attach", &format!("sys={}", decsys(""))];
    assert!(converse(&folder, &target, "").contains(FORTRAN_PRINTS));
    assert_eq!(folder.debug(&["run.rtr"], &["goto end", "print L"])[1]["value"], "77");
}

#[test]
#[ignore = "needs RETRACE_HISTORIC"]
fn historic_later_macro_and_link_make_an_exe_file() {
    let folder = Folder::with("hello.mac", HELLO);
    assert_answers(&folder, &stacken("dskb:1_4/macro.exe"), "hello=hello\n", "NO ERRORS DETECTED");
    assert_answers(&folder, &stacken("dskb:1_4/link.exe"), "hello/save=hello/go\n", "*");
    assert_answers(&folder, "hello.exe", "", "Hello from MACRO");
}

#[test]
#[ignore = "needs RETRACE_HISTORIC"]
fn historic_teco_pip_aid_and_ddt_do_their_work() {
    let folder = Folder::with("note.txt", "one\ntwo\n");
    assert_answers(
        &folder,
        &stacken("dskb:1_4/teco.exe"),
        "ebnote.txt$ystwo$i!$0tt$ex$$\n".replace('$', "\x1b").as_str(),
        "two!",
    );
    assert_eq!((folder.read("note.txt"), folder.read("note.bak")), ("one\ntwo!\n".into(), "one\ntwo\n".into()));
    let commands = "both=note.bak,note.txt\nall.txt/r=both\ntty:=/l\n";
    assert_answers(&folder, &stacken("dskb:1_4/pip.exe"), commands, "ALL\tTXT");
    assert_eq!(folder.read("all.txt"), "one\ntwo\none\ntwo!\n");
    assert_answers(&folder, &stacken("dskb:10_7/unscsp/aid/aid.exe"), "x=3\ntype sqrt(x)\n", "1.73205081");
    assert_answers(&folder, &stacken("dskb:1_4/ddt.exe"), "123+1=", "124");
}
