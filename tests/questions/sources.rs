//! Where `why` says that a bare machine's data came from.

use serde_json::{Value, json};

use crate::common::Folder;

#[track_caller]
fn source(answer: &Value) -> Value {
    let mut nodes = answer["nodes"].as_array().into_iter().flatten();
    let leaf = nodes.find(|node| node["reads_input"] == true).unwrap_or_else(|| panic!("{answer}"));
    json!([leaf["input"], leaf["input_line"], leaf["input_file"]])
}

#[test]
fn a_word_on_the_7094_leads_to_its_tape_record() {
    let program = "\
d 100 076200001201 ; RTDA 1
d 101 054000000110 ; RCHA 110
d 102 006000000102 ; TCOA *
d 103 076200001201 ; RTDA 1
d 104 054000000111 ; RCHA 111
d 105 006000000105 ; TCOA *
d 106 042000000000 ; HPR
d 110 000016000400 ; IOCD 400,,14
d 111 000016000416 ; IOCD 416,,14
go 100
";
    let folder = Folder::with("read.simh", program);
    folder.write("in.txt", "FIRST RECORD\nSECOND RECORD\n");
    let target = ["read.simh", "--machine", "i7094", "--attach", "A1=in.txt"];
    let answers = folder.debug(&target, &["continue", "why *401", "why *416"]);
    assert_eq!(source(&answers[1]), json!(["FIRST RECORD", 1, "unit A1"]));
    assert_eq!(source(&answers[2]), json!(["SECOND RECORD", 2, "unit A1"]));
}

#[test]
fn a_field_on_the_360_leads_to_its_card() {
    let program = "READ     START 0
         DC    X'00000000',A(GO)
         ORG   READ+72
         DC    A(CCW)
         ORG   READ+512
         USING READ,0
GO       LA    2,2
NEXT     SIO   X'00C'
WAIT     TIO   X'00C'
         BNZ   WAIT
         BCT   2,NEXT
         PACK  BOXES,CARD(2)
         LPSW  DONE
CCW      CCW   2,CARD,X'20',80
DONE     DC    X'0002000000000000'
CARD     DS    CL80
BOXES    DS    PL2
         END
";
    let folder = Folder::with("read.bal", program);
    folder.write("cards.txt", "40 1250\n18 1500\n");
    let answers = folder.debug(&["read.bal", "--attach", "00C=cards.txt"], &["continue", "why BOXES"]);
    assert_eq!(source(&answers[1]), json!(["18 1500", 2, "unit 00C"]));
}

#[test]
fn a_word_on_the_pdp10_leads_to_its_frame_of_paper_tape() {
    let program = "\
d 100 710600000020 ; CONO PTR,20
d 101 710740000010 ; CONSO PTR,10
d 102 254000000101 ; JRST .-1
d 103 710440000200 ; DATAI PTR,200
d 104 710740000010 ; CONSO PTR,10
d 105 254000000104 ; JRST .-1
d 106 710440000201 ; DATAI PTR,201
d 107 254200000000 ; HALT
go 100
";
    let folder = Folder::with("read.simh", program);
    folder.write("tape.txt", "ABC\n");
    let target = ["read.simh", "--machine", "pdp10", "--attach", "ptr=tape.txt"];
    let answers = folder.debug(&target, &["continue", "why *200", "why *201"]);
    assert_eq!([source(&answers[1]), source(&answers[2])], [1, 2].map(|frame| json!([null, frame, "unit ptr"])));
}
