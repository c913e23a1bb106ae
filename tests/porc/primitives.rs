//! The primitives and their variants.

use crate::common::Folder;
use crate::{account, printed, procedure, run_in};

#[test]
fn the_pointer_moves_by_elements_and_columns_and_stays_in_its_buffer() {
    let lines = "F 2 | DI | B | DI | F0 | DI | F9 | B 2 | DI | SP(7) | DI | B 9 | DI+ | DI3< | DI9
        IN | DI | DIP2 | SP3 | DIS2 | DI | SS | IP | DIS0 | PE @WC0 @WB0 | IP | PE @WC0 @WB0 | RIS | PE [@IS0] @IP2";
    let wanted = "B\nAA\nB\nB\nA\nmainB\rmain AA B C\n:X\nAA\nY\nB\n:P Q Y\n3 1\n:0 0\n[] AA\n";
    assert_eq!(printed(lines, "AA B C", "X Y\nP Q\n\n"), wanted);
}

#[test]
fn a_display_that_names_a_buffer_and_no_element_shows_all_of_it() {
    assert_eq!(printed("F | IN | DIP | DIS | DI", "A B", "X Y\n"), ":main A B\nX Y\nX\n");
}

#[test]
fn labels_that_share_a_search_key_are_told_apart() {
    assert_eq!(printed("GO LAa | LBB XWRONG | LAa ORIGHT | GO 007 | 70 XWRONG | 7 XDONE", "", ""), "RIGHT\nDONE\n");
}

#[test]
fn a_and_h_build_the_output_buffers() {
    let lines = "HLIST | A2 | A' | A\\(1,2) | A2,3 | PE @OP0 | BO | ST ON | A2 | H< | A\"3 | PE @OA0 | ROS
        HX | STOFF | PE @OS0 @OA2 | ROP | PE [@OP0] @OS1 | STON | HY   | U STRIP | PE [@OS0]";
    assert_eq!(printed(lines, "PARTS 17", ""), "LIST PARTS '17' ma PAR\nPARTS<17\nX PARTS\n[] X\n[XY]\n");
}

#[test]
fn if_compares_strings_as_text_and_counters_as_integers() {
    let lines = "MOVV @WC1 10 | IF @IP2 < 9 OTEXT | IF @WC1 > 9 ONUMBER | IF @WC1 ] @IP2 IF @WC1 [ 10 OBOTH
        IF @WC2 = @IP3 OZERO | IF #A9 ONULL | IF @IP3 # AB ONO | IFN @WS1,3 OABSENT
        SET @WB99 | IF @WB99 OSET | IF @WB99 # @WB98 OUNLIKE | SET @WB99 0 | IFN @WB99 OCLEAR
        MOVV @WC1 32767 | ADD @WC1 1 | PE @WC1 | SUB @WC1 @IP2 | PE @WC1";
    let wanted = "TEXT\nNUMBER\nBOTH\nZERO\nNULL\nABSENT\nSET\nUNLIKE\nCLEAR\n-32768\n32758\n";
    assert_eq!(printed(lines, "10 AB", ""), wanted);
}

#[test]
fn a_relation_needs_no_blanks_round_it() {
    let lines = "IF @WC1=0 OA | IF A2=(2N) OB | IF @IP2#@IP3 OC | IF A3>AA OD | IF E=0 OE | IF @WC1]1 ONO";
    assert_eq!(printed(lines, "10 AB", ""), "A\nB\nC\nD\nE\n");
}

#[test]
fn templates_match_digits_letters_and_literals() {
    let lines = format!(
        "IF A2 = (3N-2A) O1 | IF A2 = (0N-0A) O2 | IF A2 = (2N0X) O3 | IF A2 # (0N) O4 | IF A2 = (4N0X) ONO
        IF A2 = ('123'3X) O5 | MOVV @WA1 0X1A) | IF A2 = (@WA1 O6 | IF A2 = (@WA1) O7 | IF A3 = ({}1N) ONO",
        "0X".repeat(30)
    );
    assert_eq!(printed(&lines, &format!("123-AB {}", "Z".repeat(40)), ""), "1\n2\n3\n4\n5\n6\n7\n");
}

#[test]
fn each_move_stops_at_its_count_or_at_a_higher_delimiter() {
    let data = account(&[("F/K", "A B]C\\D\\E]G\nH\nI\n")]);
    let lines = "F-OP @WF1 F | READ @WF1,1 @WS1,0 K
        MOVA @T @WS1,1 2 | PE @WC0 | MOVV @T @WS1,1,1 | PE @WC0 | MOVS @T @WS1,1,1,1 9 | PE @WC0
        MOVE @T @WS1,1 | PE @WC0 | MOVV @WA1 @WS1,2,1 | PE @WC0 @WB0 | MOVA @WA1 LITERAL | PE @WB0 [@WA1]
        MOVV @WS1,1,1 NEW | MOVE @WS1,1 Z | MOVV @WS1 LAST | MOVC @WS1,2 J | MOVX @WS1,3 41 | MOVA @P @WS1,0
        MOVD @WS1,2 SM | MOVD @WS1 SB | MOVC @WS1 ! | PE @WS1,2";
    let wanted = "A B]C\\D\\E]G\nH\n2\nC\\D\\E]G\n2\nD\\E\n2\nA B\n2\n0 0\n0\nK\nZ]NEW]G\nJ\nA\nLAST\n !\n";
    assert_eq!(run_in(&data, lines, "", "").success(), wanted);
}

#[test]
fn an_accumulator_holds_fifty_characters() {
    assert_eq!(printed("MOVE @WA9 @IP2 | PE @WA9", &"7".repeat(60), ""), "7".repeat(50) + "\n");
}

#[test]
fn calc_rounds_formats_and_has_a_return_point_for_failure() {
    let lines = "U CALC | -2/3? | F2 @WA1 | U CALC | 123456789012 * 1000000.5 - .25 ? | I @WA2 | U CALC | 7/2? | I @WC1
        PE @WA1 @WA2 @WC1 | U CALC,1,2 | 1/0? | OFAILED | U0002,1,2 | 1-1.5? | ONOT SEEN | PU CALC | -.001? | F2 @T";
    assert_eq!(printed(lines, "", ""), "-0.67 123456850740394505.75 3\nFAILED\n-0.5\n0.00\n");
}

#[test]
fn disp_indents_by_a_counter_and_takes_captions_from_a_format() {
    let data = account(&[("F/K", "A\\B]C\n"), ("F/FORM", "KEY\nPARTS\n")]);
    let lines = "F-OP @WF1 F | READ @WF1,1 @WS1,0 K | MOVV @WC3 2
        U DISP VSC3 @WS1,1 | U DISP AS1 @WS1,1 | U DISP IN @WS1,0 (F FORM)";
    assert_eq!(run_in(&data, lines, "", "").success(), "  A\n  B\n A\\B\n C\n(0) KEY K\n(1) PARTS A\\B]C\n");
}

#[test]
fn tape_records_go_to_the_secondary_buffer_and_printing_to_the_lister() {
    let lines = procedure("1 IT | IFN @WB0 X | MOVE @P @IS2 | G 1");
    let data = account(&[("main.porc", &lines), ("reel", "A B\nC D\n")]);
    let ran = data.retrace(&["run", "main.porc", "--attach", "tape=reel", "--attach", "lister=paper"]);
    assert_eq!((ran.success(), data.read("paper")), (String::new(), "B\nD\n".to_owned()));
}

#[test]
fn transfers_follow_every_form_of_item() {
    let says = |word| format!("FQC\nO{word}\nEXIT\n5 OFIVE\n");
    let library = account(&[
        ("LIB.DICT/X", &says("DICTIONARY")),
        ("LIB/X", &says("DATA")),
        ("LIB/LIB", &says("FOLDER")),
        ("LIB/ALIAS", &says("Q")),
        ("LIB/DEFINED", &says("D")),
        ("LIB/HOP", "FQCL\n*INNER\n*Y\n"),
        ("LIB/INNER/Y", &says("NESTED")),
        ("ALIAS", "Q\n\nLIB\n"),
        ("DEFINED", "D\nLIB\n1\n1\n"),
        ("TO-DICT", "FQCL\nALIAS\nX\n"),
        ("TO-PAIR", "PQCL\n(LIB X)\nIGNORED\n"),
        ("small.porc", &says("SMALL")),
    ]);
    let lines = "CALL (DICT LIB X) | CALL TO-DICT | CALL TO-PAIR | CALL LIB | CALL ALIAS | CALL DEFINED | CALL (LIB HOP)
        CALL @IP2 5 | CALL @IP3 | MOVV @WC1 2 | TRANS * L.ON | L.BACK RETN @WC1 | L.ON CALL * L.BACK | ONO | TRANS SMALL | ONO";
    let wanted = "DICTIONARY\nDICTIONARY\nDATA\nFOLDER\nQ\nD\nNESTED\nFIVE\nDATA\nSMALL\n";
    assert_eq!(run_in(&library, lines, "TO-PAIR (LIB X)", "").success(), wanted);
}

#[test]
fn an_abort_names_the_file_the_line_and_the_cause() {
    let folder = account(&[("LOOP", "FQCL\n(MD LOOP)\n"), ("BAD", "FQC\n* NOTE\nGO 9\n")]);
    for (lines, wanted) in [
        ("C | RETN", "main.porc:3:1: error: RETN finds the control stack empty"),
        ("CALL BAD", "BAD:3:1: error: BAD has no label 9"),
        ("CALL LOOP", "go round in a circle"),
        ("CALL *", "the control stack is full"),
        ("IH@IP1 | PE @IP1", "leads through more than 100"),
        ("PRINT 1", "not a PORC primitive"),
        ("MOVV @WS5,0 A", "@WS5,0 is not an address"),
        ("U CALC | 1/0?", "divide by zero"),
        ("IN", "the input ended"),
        ("MOVV @WS1,99999999 A", "the workspace is full"),
    ] {
        let message = run_in(&folder, lines, "", "").failure(1);
        assert!(message.contains(wanted), "{lines}: {message}");
    }
    let message = Folder::with("sub.porc", "FQC\nOHI\n").retrace(&["run", "sub.porc"]).failure(1);
    assert!(message.contains("sub.porc:1: the first line must be PQC"), "{message}");
}

#[test]
fn moving_a_count_of_elements_keeps_the_rest_of_the_value() {
    for (statement, expected) in [
        ("MOVE @WS1,0 @OP1 1", "TAN FOX RAN]NEXT"),
        ("MOVE @WS1,0 @OP1 2", "TAN CUB RAN]NEXT"),
        ("MOVE @WS1,0 @OP1 9", "TAN CUB RAN]NEXT"),
        ("SET @WB1 | MOVE @WS1,0,0 @OP2 @WB1", "CUB FOX RAN]NEXT"),
        ("MOVE @WS1,0 OLD 1", "OLD FOX RAN]NEXT"),
        ("MOVE @WS1,0 @WC5 1", "0 FOX RAN]NEXT"),
        ("MOVE @WS1,0 @OP1", "TAN CUB]NEXT"),
    ] {
        let lines =
            format!("HRED FOX RAN | MOVV @WS1,0 @OP1 | MOVV @WS1,0,1 NEXT | RO | HTAN CUB | {statement} | PE @WS1");
        assert_eq!(printed(&lines, "", ""), format!("{expected}\n"), "{statement}");
    }
}

#[test]
fn a_line_may_chain_any_number_of_conditions() {
    assert_eq!(printed(&format!("{}OALL", "IF A ".repeat(60_000)), "", ""), "ALL\n");
}
