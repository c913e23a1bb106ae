//! The values that `why` shows, and how finely it follows them.

use retrace_core::Step;
use retrace_debugger::Session;
use retrace_debugger::host::{Console, StreamKeyboard};
use retrace_debugger::launch::Launch;

use crate::common::Folder;
use crate::{AREA, MACHINES, each, lines};

const PRINTING: &str = "*T DEMO START GO$
*T1 NAME DEFW I$
 PORT$
*T LINE DEFL P =BLANK 1$
*T CELLS DEFL P 0/SUM STAB TTAB$
*T GO MOVAD 6 . 7 TO SUM$
*T COPY EXTWL NAME TO LINE/STAB TTAB$
*T NUMBER DISPC D SUM$
*T TEXT DISPL H LINE 1 1$
*T DONE FINISH$
";

const STOCK: &str = "STOCK    CSECT
         USING STOCK,15
NEXT     XREAD CARD,80
         BNZR  14
         PACK  BOXES,CARD(2)
         PACK  WEIGHT,CARD+3(4)
         AP    TOTAL,BOXES
         B     NEXT
TOTAL    DC    PL4'0'
CARD     DS    CL81
BOXES    DS    PL2
WEIGHT   DS    PL3
         END   STOCK
";

fn open(folder: &Folder, name: &str, input: &'static str) -> Session {
    let console = Console::silent(StreamKeyboard::new(input.as_bytes()));
    Launch::of_file(folder.path(name)).session(console).unwrap()
}

#[test]
fn each_node_shows_what_it_stored() {
    for machine in MACHINES {
        let commands = ["continue", "why area"];
        let answers = Folder::with("a.b", AREA).debug_with_input(&["a.b", "--machine", machine], &commands, "2\n5\n");
        let evaluated = each(&answers[1]["nodes"], "evaluated");
        for expected in ["area = 60", "area = 40", "area = 20", "width = 2", "height = 5"] {
            assert!(evaluated.iter().any(|found| *found == expected), "{machine}: {expected} in {evaluated:?}");
        }
        assert_eq!(answers[1]["nodes"][0]["value"], "60");
    }
}

#[test]
fn a_call_is_shown_with_its_arguments_and_result_and_its_label_ends_with_it() {
    let program = "#<DS;RATE;45>\n#<DS;TAX;#<DV;#<MU;17295;#<RATE>>;100>>";
    let answers = Folder::with("t.ttm", program).debug(&["t.ttm"], &["continue", "why TAX"]);
    let nodes = &answers[1]["nodes"];
    let evaluated = ["TAX = 7782", "DV(778275, 100) = 7782", "MU(17295, 45) = 778275", "RATE = 45", "RATE = 45"];
    assert_eq!(each(nodes, "evaluated"), evaluated);
    assert_eq!(each(nodes, "value"), ["7782", "7782", "778275", "45", "45"]);
    assert_eq!([&nodes[2]["text"], &nodes[3]["text"]], ["#<MU;17295;#<RATE>>", "#<RATE>"]);
}

#[test]
fn a_printed_character_leads_to_its_own_temac_statements() {
    let answers = Folder::with("p.temac", PRINTING).debug(&["p.temac"], &["continue", "why output 11", "why output 5"]);
    assert_eq!((lines(&answers[1]), lines(&answers[2])), (vec![7, 9], vec![6, 8]));
}

#[test]
fn a_character_does_not_lead_to_its_neighbours_or_to_the_one_that_it_replaced() {
    let program = "GET \"libhdr\"
STATIC { text = VEC 1; place = 2; chosen = 0 }
LET start() BE
{ text%place := 'X'
  text%place := 'B'
  text%(place - 1) := 'A'
  text%(place + 1) := 'C'
  chosen := text%place
}
";
    for machine in MACHINES {
        let answers = Folder::with("c.b", program).debug(&["c.b", "--machine", machine], &["continue", "why chosen"]);
        assert_eq!(lines(&answers[1]), [5, 8], "{machine}");
    }
}

#[test]
fn an_exclusive_or_into_a_word_is_a_cause_of_it() {
    let program = "GET \"libhdr\"\nSTATIC { hash = 0; key = 0 }\nLET start() BE\n{ hash := 12\n  key := 5\n  hash := hash NEQV key\n}\n";
    for machine in MACHINES {
        let answers = Folder::with("h.b", program).debug(&["h.b", "--machine", machine], &["continue", "why hash"]);
        assert_eq!(lines(&answers[1]), [4, 5, 6], "{machine}");
    }
}

#[test]
fn a_field_leads_to_its_card_and_not_to_the_field_beside_it() {
    let folder = Folder::with("s.bal", STOCK);
    let answers = folder.debug_with_input(&["s.bal"], &["continue", "why BOXES"], "40 1250\n8  1500\n");
    assert_eq!(lines(&answers[1]), [3, 5]);
    let card = &answers[1]["nodes"][1];
    assert_eq!((&card["input"], &card["input_line"]), (&"8  1500".into(), &2.into()));

    let mut session = open(&folder, "s.bal", "40 1250\n8  1500\n");
    session.goto(Step::MAX).unwrap();
    let (scope, level) = (session.scope(), session.level());
    let boxes = session.moment().named("BOXES", scope).unwrap().cells.remove(0);
    let written = session.moment().last_writes(boxes, 0).unwrap();
    session.goto(written.into_iter().flatten().max().unwrap()).unwrap();
    assert_eq!(session.moment().position(level).unwrap().unwrap().line, 5);
}

#[test]
fn a_leaf_names_the_file_and_line_that_it_read() {
    let program = "GET \"libhdr\"
STATIC { second = 0 }
LET start() BE
{ selectinput(findinput(\"data\"))
  readn()
  second := readn()
}
";
    let folder = Folder::with("r.b", program);
    folder.write("numbers.txt", "11\n22\n");
    let answers = folder.debug(&["r.b", "--attach", "data=numbers.txt"], &["continue", "why second"]);
    let leaf = &answers[1]["nodes"][0];
    assert_eq!([&leaf["input"], &leaf["input_file"]], ["22", "numbers.txt"]);
    assert_eq!(leaf["input_line"], 2);
}

#[test]
fn a_cause_far_back_is_found_without_replaying_the_run() {
    let program = "GET \"libhdr\"
STATIC { early = 0; late = 0; sum = 0 }
LET start() BE
{ early := 6
  FOR index = 1 TO 6000000 DO sum := (sum + index) & 255
  late := early + 1
}
";
    let folder = Folder::with("f.b", program);
    let mut session = open(&folder, "f.b", "");
    session.goto(Step::MAX).unwrap();
    let before = session.timeline().replayed();
    let why = session.why("late", 8).unwrap();
    assert_eq!(why.causes.iter().map(|cause| &cause.evaluated).collect::<Vec<_>>(), ["late = 7", "early = 6"]);
    let replayed = session.timeline().replayed() - before;
    assert!(replayed < session.step() / 2, "{replayed} of {}", session.step());
}

const PARTS: &str = "*T DEMO START GO$
*T1 NAME DEFW I$
 ABC$
*T1 OTHER DEFW I$
 XYZ$
*T STORE DEFL P =BLANK 2$
*T NUMS DEFL P 0 4$
*T CELLS DEFL P 0/SUM STAB TTAB$
*T GO EXTWL NAME TO STORE/STAB TTAB$
*T TWO EXTWH OTHER TO STORE 4 3/STAB TTAB$
*T A ENTER 7 INTO ONE NUMS(2)$
*T B ENTER 9 INTO ONE NUMS(3)$
*T C ENTER ONE NUMS(2) INTO SUM$
*T DONE FINISH$
";

#[test]
fn a_part_of_a_temac_list_leads_only_to_what_stored_it_and_is_shown_alone() {
    let commands = ["continue", "why STORE 1 3", "why STORE 4 3", "why SUM"];
    let answers = Folder::with("p.temac", PARTS).debug(&["p.temac"], &commands);
    assert_eq!(each(&answers[1]["nodes"], "evaluated"), ["STORE 1 3 = ABC, from NAME = ABC"]);
    assert_eq!(each(&answers[2]["nodes"], "evaluated"), ["STORE 4 3 = XYZ, from OTHER = XYZ"]);
    assert_eq!(each(&answers[3]["nodes"], "evaluated"), ["SUM = 7, from NUMS(2) = 7", "NUMS(2) = 7"]);
    assert_eq!(each(&answers[3]["nodes"], "value"), ["7", "7"]);
}

#[test]
fn a_ttm_definition_keeps_its_value_when_the_string_is_changed_later() {
    for (change, now) in [("#<SS;F;X>", "({1})"), ("#<DS;G;1>#<AP;F;, and more>", "(X), and more")] {
        let program = format!("#<DS;F;<(X)>>{change}");
        let answers = Folder::with("f.ttm", program).debug(&["f.ttm"], &["continue", "why F"]);
        assert_eq!(each(&answers[1]["nodes"], "value"), [now, "(X)"]);
    }
}

const LOOPS: &str = "VAR A: INT; VAR B: INT
VAR X: REAL; VAR S, T: STRING
VAR R: ARRAY [1..3] OF RECORD N: INT END
FRAME F: STRING
ACTIVE F
WRITE 'ONE' 1
WRITE 'TWO' 2
FOREACH S DO
  B = B + 1
  X = X + 2.5
  T = CAT(S, '!')
END
FOR A = 1 TO 2 DO
  R[A].N = A
END
";

#[test]
fn an_isis_declaration_is_shown_with_its_own_variable() {
    let answers = Folder::with("l.ipl", LOOPS).debug(&["l.ipl"], &["continue", "why B"]);
    let leaf = &answers[1]["nodes"][2];
    assert_eq!([&leaf["text"], &leaf["evaluated"]], ["VAR B: INT", "B = 0"]);
}

#[test]
fn an_isis_loop_is_a_cause_of_its_variable_and_not_of_its_bodys_constants() {
    let commands = ["continue", "why B", "why X", "why T", "why R[2].N"];
    let answers = Folder::with("l.ipl", LOOPS).debug(&["l.ipl"], &commands);
    assert_eq!((lines(&answers[1]), lines(&answers[2])), (vec![1, 9], vec![2, 10]));
    assert_eq!(each(&answers[3]["nodes"], "evaluated"), ["T = TWO!, from S = TWO", "S = TWO", "F[2.] = TWO"]);
    assert_eq!(each(&answers[4]["nodes"], "evaluated"), ["R[2].N = 2, from A = 2", "A = 2", "A = 1"]);
}

#[test]
fn saving_and_restoring_an_accumulator_is_no_cause() {
    let program = "GET \"libhdr\"
LET twice(number) = 2 * number
LET busy(count) BE FOR index = 1 TO count DO writen(twice(index) + twice(count))
LET hold(number) BE
{ LET kept = number + 1
  FOR round = 1 TO 3 DO busy(kept)
  writen(kept)
}
LET start() BE hold(6)
";
    let answers =
        Folder::with("a.b", program).debug(&["a.b", "--machine", "pdp10"], &["break 7", "continue", "why kept"]);
    let lines = lines(&answers[2]);
    assert!(lines.contains(&5) && !lines.contains(&3), "{lines:?}");
}
