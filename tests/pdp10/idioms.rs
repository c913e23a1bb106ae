//! What large MACRO-10 programs do with passes, macros and libraries.

use crate::assembler::{assert_refused, assert_words};
use crate::common::Folder;

#[test]
fn pass_1_can_measure_a_table_that_pass_2_fills() {
    let counts = "IF1,<N=0\nDEFINE ITEM (V) <N=N+1>>\nIF2,<DEFINE ITEM (V) <EXP V>>\n";
    assert_words(&format!("{counts}ITEM 5\nITEM 6\nIF1,<BLOCK N>\nLAST: EXP N,LAST"), "5 6 2 1002");
    assert_words("IF1,<N=10>\nN=N+1\nN", "12");
    assert_words("IF1,<DEFINE M <7>\nA=B+1>\nM\nA\nB:", "7 1003");
    assert_refused("IF1,<A=NONE>\nA", (1, 1), "NONE is not defined");
    assert_words("IF1,<EXP LATE>\nIF2,<LATE=5\nEXP LATE>", "5");
}

#[test]
fn pass_2_knows_the_symbols_that_come_later() {
    let defaults = "IF2,<IFNDEF GIVEN,<GIVEN=7>\nIFNDEF OTHER,<OTHER=7>>\n";
    assert_words(&format!("{defaults}EXP GIVEN,OTHER\nGIVEN:"), "1002 7");
}

#[test]
fn a_literal_may_run_into_and_out_of_conditionals() {
    assert_words("IFN 1,<IFN 1,<EXP [1>\nIFN 0,<EXP [2>>\n3]\n4", "1002 4 1 3");
    assert_words("EXP [1\nIFN 1,<2]>\n3", "1002 3 1 2");
}

#[test]
fn a_conditional_may_give_half_a_word() {
    assert_words("IFN 1,<2>,,3\nIFN 0,<2>,,3", "2000003 3");
}

#[test]
fn a_conditional_that_holds_need_not_be_closed() {
    assert_words("IFN 1,<1\n2", "1 2");
}

#[test]
fn irp_takes_its_parameter_in_brackets_and_leaves_an_item_its_own() {
    assert_words("DEFINE ALL (L) <IRP <L>,<EXP L*2>>\nALL <1,<2+3>>", "2 12");
    assert_words("DEFINE ALL (L) <IRP L,<EXP L>>\nALL <1\x1F\n,2>", "1 2");
}

#[test]
fn only_six_characters_of_a_parameter_count() {
    assert_words("DEFINE M (NUMBERS) <EXP NUMBER>\nM 3", "3");
}

#[test]
fn a_comment_with_two_semicolons_is_not_expanded() {
    assert_words("DEFINE M (A) <A ;;ALL OF A\n>\nM <1\n2>", "1 2");
    assert_words("DEFINE M <IFN 1,<1 ;;END>\n2>\nM", "1 2");
}

#[test]
fn an_argument_may_be_empty_or_hold_a_lone_bracket() {
    assert_words("DEFINE SET (A,B) <A==B>\nSET X\nX+1", "1");
    assert_words("DEFINE CODE (A,B) <EXP \"A\",B>\nCODE ([,2)\nCODE 1>,3", "133 2 14276 3");
}

#[test]
fn a_declared_name_is_a_symbol_even_if_a_macro_has_it() {
    assert_words("DEFINE ASK <JRST ASK>\nINTERN ASK\nASK\nASK: 0", "254000001001 0");
}

#[test]
fn reloc_alone_alternates_between_two_places_and_ends_a_phase() {
    assert_words("TWOSEG\nRELOC 400000\nRELOC 400010\nRELOC\nEXP .", "400000");
    assert_words("TWOSEG\nRELOC 400000\n.ORG 0\n.ORG\nRELOC\nEXP .", "1000");
    assert_words("PHASE 5000\nEXP .\nRELOC 1\nEXP .", "5000 1001");
}

#[test]
fn older_and_rarer_forms_are_accepted() {
    assert_words("SUBTTL :HELP\nTLNE 1,(@)\nXWD 3\nXWD Z,1\nPOINT 63,0,35", "603040000020 3000000 1 7700000000");
    assert_words("RSW 1\nSTATUS 1,2\nDFAD 2,3\n.CPU.", "700040000001 62040000002 110100000003 2");
    assert_words("A=1\nIFDEF A!B,<1>\nGO: 2\nEND JRST GO", "1 2");
}

#[test]
fn the_padding_of_old_files_is_ignored() {
    assert_words("EX\u{2400}P 1\n\x0C\u{EE}\u{EE}2\n \x1A\n3", "1 2 3");
}

#[test]
fn macten_makes_the_macros_of_a_title() {
    let version =
        "SEARCH MACTEN\nABCWHO==0\nABCVER==1\nABCMIN==2\nABCEDT==3\nTITLE. ABC,SAMPLE,<A TEST>\nABCTTL\nABC137\n";
    let text =
        format!("{version}GO: JUMPPT (1,GO,KA,GO,GO)\nHALT\nKA: ABCWRN (ONE,<first>)\nABCERR (TWO,<last>)\nEND GO\n");
    assert_eq!(crate::common::run("a.mac", &text).success(), "\n% ABCONE first\n? ABCTWO last");
    assert_words(&format!("{version}ABCVRS"), "102000003");
}

#[test]
fn macsym_reaches_the_fields_of_a_structure() {
    let fields = "SEARCH MACSYM\nDEFSTR (LEFT,2,17,18)\nMSKSTR (BITS,3,70)\n";
    assert_words(&format!("{fields}LOAD 1,LEFT,(5)\nSTOR 1,BITS,(5)"), "554045000002 137040001002 30305000003");
    assert_words(
        &format!("{fields}SETZRO BITS\nINCR LEFT"),
        "201700000070 412700000003 554700000002 271700000001 506700000002",
    );
}

#[test]
fn a_universal_file_passes_on_what_it_has_used() {
    let folder = Folder::with("own.mac", "UNIVERSAL OWN\nSEARCH MACTEN\nXP A,.CHTAB\nEND\n");
    folder.write("a.mac", "SEARCH OWN\nXP B,.CHTAB+100\nGO: OUTCHR [B]\nEXIT\nEND GO\n");
    assert_eq!(folder.retrace(&["run", "a.mac"]).success(), "I");
}

#[test]
fn a_library_gives_only_the_modules_that_are_needed() {
    let program = |statement: &str| format!("{statement}\nGO: JRST FIRST##\nEND GO\n");
    let folder = Folder::with("a.mac", program(".REQUEST REL:TOOLS"));
    let error = folder.retrace(&["run", "a.mac"]).failure(1);
    assert!(error.contains("FIRST is not defined in any module: put TOOLS.MAC"), "{error}");
    let modules = ["SECOND:: OUTCHR [\"B\"]\nEXIT", "UNUSED:: JRST NOWHERE##", "FIRST:: OUTCHR [\"A\"]\nJRST SECOND##"];
    folder.write("lib/tools.mac", modules.join("\nPRGEND\n") + "\nEND\n");
    let run = |statement| folder.write("a.mac", program(statement)).retrace(&["run", "a.mac", "--include", "lib"]);
    assert_eq!(run(".REQUEST REL:TOOLS").success(), "AB");
    assert_eq!(run(".TEXT |/LOCALS,REL:TOOLS.REL/S/SEGMENT:LOW\n|").success(), "AB");
    assert_eq!(run(".REQUIRE TOOLS\nSECOND::NOWHERE:: EXIT").success(), "A");
    assert!(run(".REQUIRE TOOLS").failure(1).contains("NOWHERE is not defined"));
}

#[test]
fn helper_is_built_in_and_types_a_help_file() {
    let program =
        "GO: MOVE 17,[IOWD 4,STACK]\nMOVE 1,[SIXBIT /GAME/]\nPUSHJ 17,.HELPR##\nEXIT\nSTACK: BLOCK 4\nEND GO\n";
    let folder = Folder::with("a.mac", program);
    let run = || folder.write("sys/other.hlp", "").retrace(&["run", "a.mac", "--attach", "sys=sys"]).success();
    assert_eq!(run(), "% There is no help file for this program\n");
    folder.write("sys/game.hlp", "Guess a number.\n");
    assert_eq!(run(), "Guess a number.\n");
}
