//! `--symbols` and the command `symbols`, on programs that have no names of their own for what is asked about.

use serde_json::Value;

use crate::common::{Folder, historic};

/// A deck with an entry and a transfer vector.
const TWICE: &str = "       ENTRY   TWICE
TWICE  ADD     SEVEN
BACK   TRA     $OTHER
SEVEN  DEC     7
       END
";

/// A program of each machine.
const PROGRAMS: [(&str, &str); 3] = [
    ("idle.map", "GO     TRA     GO\n       END     GO\n"),
    ("idle.mac", "GO: JRST GO\n END GO\n"),
    ("idle.bal", "GO       CSECT\n         BR    14\n         END\n"),
];

fn with_programs() -> Folder {
    let folder = Folder::new();
    PROGRAMS.iter().for_each(|(name, text)| _ = folder.write(name, text));
    folder
}

/// The addresses that some names have, given a file of symbols.
fn addresses(program: &str, text: &str, names: &[&str]) -> Vec<Value> {
    let commands: Vec<_> = names.iter().map(|name| format!("examine {name}")).collect();
    let commands: Vec<_> = commands.iter().map(String::as_str).collect();
    let answers = with_programs().write("names.txt", text).debug(&[program, "--symbols", "names.txt"], &commands);
    answers.iter().map(|answer| answer["address"].clone()).collect()
}

#[test]
fn a_list_may_be_written_in_the_usual_ways() {
    for text in [
        "FIRST 200\nLAST 1750\n",
        "\u{feff}# names\r\n000200 FIRST\r\n\r\n001750 T LAST\r\n",
        "Symbols\nname;address\n\"FIRST\";\"200\"\nLAST;1750\n;\n",
        "FIRST=200 ; the entry\nLAST: 0x3E8 12",
    ] {
        assert_eq!(addresses("idle.mac", text, &["first", "LAST"]), ["000200", "001750"], "{text}");
    }
}

#[test]
fn each_machines_load_maps_are_read() {
    let preload = "0      NAME  T.V. ORGIN LENTH COMMON\n\n  FILE  MOD  00200 00100 00000\n        OTHER     LIB 00400
     000000  00203\n     TWICE   00210    LIB\n0  PRELOAD  SUCCESSFUL\n  LOWEST 77777\n";
    assert_eq!(
        addresses("idle.map", preload, &["MAIN", "TWICE", "OTHER"]),
        ["00203".into(), "00210".into(), Value::Null]
    );
    let loader = " NAME ORIGIN ENTRY       NAME ORIGIN ENTRY\n(MAIN) 00144 00150     TWICE  00300 00303\n";
    assert_eq!(addresses("idle.map", loader, &["MAIN", "TWICE"]), ["00150", "00303"]);
    let link = "\tLINK symbol map of\tX\n\tONE  140\tGlobal\tRelocatable \t\tTWO  400010\tEntry\tRelocatable\n";
    assert_eq!(addresses("idle.mac", link, &["ONE", "TWO"]), ["000140", "400010"]);
    let editor =
        "0  NAME  ORIGIN  LENGTH   NAME  LOCATION\n  ONE  00  2C0\n  LIB *  2C0  48\n      TWO  2C8   ADD  2D0\n";
    assert_eq!(addresses("idle.bal", editor, &["LIB", "TWO", "ADD"]), ["0002C0", "0002C8", "0002D0"]);
}

#[test]
fn a_source_goes_where_it_is_told_to_or_where_a_list_has_its_entry() {
    let folder = with_programs();
    folder.write("twice.fap", TWICE).write("names.txt", "TWICE 3001\n").write("others.txt", "NONE 1\n");
    let commands = ["examine SEVEN", "break BACK", "print OTHER"];
    for given in [&["--symbols", "twice.fap@3000"][..], &["--symbols", "names.txt", "--symbols", "twice.fap"]] {
        let answers = folder.debug(&[&["idle.map"], given].concat(), &commands);
        assert_eq!((answers[0]["address"].as_str(), answers[1]["line"].as_u64()), (Some("03003"), Some(3)));
        assert!(answers[2]["error"].is_string());
    }
    let unplaced = folder.retrace(&["run", "idle.map", "--symbols", "others.txt", "--symbols", "twice.fap"]);
    assert!(unplaced.failure(2).contains("write @ORIGIN"));
}

#[test]
fn a_listing_gives_the_names_and_lines_that_its_source_does() {
    for (idle, example, names) in [
        ("idle.map", "map/primes.map", ["TRY", "TOTAL"]),
        ("idle.mac", "macro10/words.mac", ["LETTER", "COUNT"]),
        ("idle.bal", "bal/sales.jcl", ["PRICE", "TOTAL"]),
    ] {
        let (folder, source) = (with_programs(), format!("{}/examples/{example}", env!("CARGO_MANIFEST_DIR")));
        let listing = folder.retrace(&["build", &source]).success();
        folder.write("program.lst", &listing);
        let commands =
            [format!("examine {}", names[0]), format!("examine {}", names[1]), format!("break {}", names[0])];
        let commands = commands.each_ref().map(String::as_str);
        let (own, listed) =
            (folder.debug(&[&source], &commands), folder.debug(&[idle, "--symbols", "program.lst"], &commands));
        assert_eq!(
            [&listed[0]["address"], &listed[1]["address"]],
            [&own[0]["address"], &own[1]["address"]],
            "{example}"
        );
        let line = listing.lines().nth(listed[2]["line"].as_u64().unwrap() as usize - 1).unwrap();
        assert!(line.starts_with(own[0]["address"].as_str().unwrap()), "{line}");
    }
}

#[test]
fn symbols_that_are_loaded_later_are_saved_with_the_recording() {
    let folder = with_programs();
    folder.write("names.txt", "SPOT 500\n");
    let answers =
        folder.debug(&["idle.mac"], &["stepi", "symbols names.txt@100", "watch SPOT", "break SPOT", "save run.rtr"]);
    assert!(answers[1]["names"] == 1 && answers[2..4].iter().all(|answer| answer["verified"] == true), "{answers:?}");
    std::fs::remove_file(folder.path("names.txt")).unwrap();
    folder.write("more.txt", "OTHER 7\n");
    let answers = folder.debug(&["run.rtr", "--symbols", "more.txt"], &["examine SPOT", "examine OTHER"]);
    assert_eq!([&answers[0]["address"], &answers[1]["address"]], ["000600", "000007"]);
}

#[test]
fn a_faulty_file_is_refused_with_its_place() {
    for (program, text, given, cause) in [
        ("idle.mac", "ONE 100\nTWO 199\n", "names.txt", "names.txt:2:1"),
        ("idle.bal", "FACE ADD\n", "names.txt", "either column"),
        ("idle.mac", "\n", "names.txt", "it has no names"),
        ("idle.mac", "ONE 100\n", "names.txt@9", "the origin of names.txt"),
        ("idle.mac", "ONE 100\n", "JOB=names.txt", "[jobs]"),
        ("idle.mac", "", "absent.txt", "absent.txt"),
    ] {
        let error = with_programs().write("names.txt", text).retrace(&["run", program, "--symbols", given]).failure(2);
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
#[ignore = "needs rcornwell/ctss in RETRACE_HISTORIC"]
fn historic_ctss_sources_agree_with_their_load_map() {
    let files = ["fsys4d/ldtss.stomap", "s.util/iopb2c.fap", "fsys4d/fcor2o.fap"];
    let commands = files.map(|name| format!("symbols {}", historic(&format!("ctss/src/{name}"))));
    let [map, first, second] = commands.each_ref().map(String::as_str);
    let answers = with_programs().debug(&["idle.map"], &[map, first, second, "break *34215", "break *40103"]);
    assert_eq!([&answers[3]["line"], &answers[4]["line"]], [73, 513]);
}
