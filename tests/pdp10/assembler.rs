//! What MACRO-10 makes of each kind of statement.

use retrace_core::{MachineKind, Mode};
use retrace_toolchain::debug::{Format, Source, SymbolKind};

use crate::common::Assembler;

const MACRO: Assembler = Assembler::at(MachineKind::Pdp10, "test.mac", 0o1000);

/// Checks the words from 1000 up, each written in octal without its leading zeros.
#[track_caller]
pub fn assert_words(text: &str, expected: &str) {
    let segments = MACRO.assembled(text).segments.into_iter().filter(|segment| segment.address >= 0o1000);
    let words: Vec<String> = segments.flat_map(|segment| segment.cells).map(|word| format!("{word:o}")).collect();
    assert_eq!(words.join(" "), expected, "{text}");
}

#[track_caller]
pub fn assert_refused(text: &str, place: (u32, u32), reason: &str) {
    assert_eq!(MACRO.assert_refused(text, reason), place, "{text}");
}

#[test]
fn an_instruction_has_an_accumulator_an_address_an_index_and_an_indirect_bit() {
    assert_words(
        "P=17\n move 1,@-2(p)\n POPJ P,\nL: JRST L\n SETZM (3)",
        "200077777776 263740000000 254000001002 402003000000",
    );
    assert_words("CONO PI,200\nDATAO 120,1\nHRLI 1,(POINT 7,)", "700600000200 712140000001 505040440700");
    assert_words("EXIT\nEXIT 1,\nOUTCHR 5\nCALLI 2,-1", "47000000012 47040000012 51040000005 47100777777");
}

#[test]
fn logical_operators_bind_tighter_than_arithmetic_and_shifts_tighter_still() {
    assert_words("EXP 1+2*3,<1+2>*3,2*1!2,1_3!1,7^!2,^-0,10 - 1,-7/2", "7 11 6 11 5 777777777777 7 777777777775");
    assert_words("EXP 1B17,3B<4+5>,<1,,2>+1,^L1B3,\"AB\",'AB',\"\"\"\"", "1000000 1400000000 1000003 3 20302 4142 42");
}

#[test]
fn the_radix_can_be_set_for_a_term_a_statement_or_the_rest_of_the_source() {
    assert_words(
        "EXP 10,^D10,^B101,^D<10+10>,9,2K\nDEC 10\nRADIX 10\n10\nOCT 10\n^O10",
        "10 12 5 24 11 2000 12 12 10 10",
    );
}

#[test]
fn a_number_with_a_point_is_floating() {
    assert_words("EXP 1.0,-1.5,.1,1.E2,0.", "201400000000 576200000000 175631463146 207620000000 0");
}

#[test]
fn text_is_packed_in_seven_or_six_bits() {
    assert_words("ASCII /ABCDE/\nASCIZ \"ABCDE\"", "406050342212 406050342212 0");
    assert_words("SIXBIT /dskb:;x/\nASCIZ /\n/", "446353423233 700000000000 64240000000");
}

#[test]
fn pointers_halves_and_bytes_are_built() {
    assert_words(
        "POINT 7,100\nPOINT 12,@5(2),35\nXWD -1,2\nIOWD 3,100",
        "440700000100 1422000005 777777000002 777775000077",
    );
    assert_words(
        "BYTE (6)1,2(18)3(12)4\n-1,,5\nZ 1,2\nRADIX50 4,A",
        "10200000300 400000000 777777000005 40000002 40000000013",
    );
}

#[test]
fn literals_nest_span_lines_and_share_their_words() {
    assert_words("MOVE [5]\nMOVE [5]\nMOVE [[6]]", "200000001003 200000001003 200000001005 5 6 1004");
    assert_words("JRST [AOS 1 ; first\n L: JRST .+1]\nLIT\nEXP L", "254000001001 350000000001 254000001001 1002");
    assert_words("MOVE [A]\nMOVE [B]\nA: 0\nB: 0", "200000001004 200000001005 0 0 1002 1003");
}

#[test]
fn an_assignment_can_be_changed_and_used_before_it_is_made() {
    assert_words("EXP N\nN=1\nEXP N\nN==N+1\nEXP N,<N=7>", "7 1 2 7");
}

#[test]
fn variables_are_placed_after_the_literals() {
    assert_words("ARRAY V[3]\nAOS A#\nMOVE [1]\nEXP V,W\nINTEGER W", "350000001005 200000001004 1006 1011 1");
}

#[test]
fn opdef_and_syn_make_operators() {
    assert_words(
        "OPDEF CALL [PUSHJ 17,]\nCALL 5\nSYN MOVEI,LOAD\nLOAD 1,2\nEXP CALL",
        "260740000005 201040000002 260740000000",
    );
}

#[test]
fn a_label_may_be_spelt_like_an_instruction() {
    assert_words("JRST OUT\nOUT: EXP <OUT>,EXIT\nEXIT: EXIT", "254000001001 1001 1003 47000000012");
    assert_words("NEXT=END+2\nEND: EXP NEXT", "1002");
}

#[test]
fn accumulators_count_round_and_a_label_may_be_repeated_in_the_same_place() {
    assert_words("AC=17\nA=1000\nA:\nA: MOVE AC+2,A", "200040001000");
}

#[test]
fn a_macro_takes_arguments_defaults_and_created_symbols() {
    assert_words("DEFINE M (A,B<7>) <EXP A,B>\nM 1\nM (<2,3>,4)", "1 7 2 3 4");
    assert_words("DEFINE J (C,%L) <JUMP'C %L\n%L:>\nJ E\nJ N", "322000001001 326000001002");
    assert_words("DEFINE L (N) <X'N: N>\nI=7\nL \\I+1\nEXP X10", "10 1000");
    assert_words("DEFINE TWICE (X) <<2*<X>>>\nMOVEI 1,TWICE(1+2)+1", "201040000007");
    assert_words("DEFINE OUTER (N) <DEFINE N <5>>\nOUTER FIVE\nFIVE", "5");
}

#[test]
fn irp_goes_through_a_list_until_stopi() {
    assert_words("DEFINE ALL (L) <IRP L,<L\nIFE L-2,<STOPI>>>\nALL <1,2,3>", "1 2");
    assert_words("DEFINE EACH (T) <IRPC T,<\"T\">>\nEACH AB", "101 102");
}

#[test]
fn repeat_and_recursion_make_tables() {
    assert_words("N=1\nREPEAT 3,<N\nN=N*2>\nREPEAT 0,<junk>", "1 2 4");
    assert_words("DEFINE DOWN (N) <IFG N,<EXP N\nDOWN \\N-1>>\nDOWN 3", "3 2 1");
}

#[test]
fn conditionals_test_values_definitions_and_strings() {
    assert_words("IFE 0,<1>\nIFN 0,<2>\nIFL -1,<3>\nIFLE 1,<4>\nIFG 1 <5>\nIFGE -1,<6>", "1 3 5");
    assert_words(
        "A=0\nIFDEF A,<1>\nIFNDEF B,<2>\nIFB < >,<3>\nIFNB <>,<4>\nIFIDN <x><x>,<5>\nIFDIF /x/ /y/,<6>",
        "1 2 3 5 6",
    );
}

#[test]
fn loc_phase_and_twoseg_move_the_location() {
    let assembly = MACRO
        .assembled("A: 0\nLOC 41\nB: 0\nRELOC\nC: PHASE 5\nD: 0\nDEPHASE\nTWOSEG\nRELOC 400000\nE: 0\nRELOC\nF: 0");
    let values = ["A", "B", "C", "D", "E", "F"].map(|name| assembly.symbol(name).unwrap());
    assert_eq!(values, [0o1000, 0o41, 0o1001, 5, 0o400_000, 0o1002]);
}

#[test]
fn a_program_that_drives_devices_runs_bare() {
    assert_eq!(MACRO.assembled("DATAO TTY,1\nHALT").mode, Mode::Bare);
    assert_eq!(MACRO.assembled("RIM10B\nHALT").mode, Mode::Bare);
    assert_eq!(MACRO.assembled("HALT").mode, Mode::Hosted);
}

#[test]
fn the_debugger_is_told_of_routines_data_and_the_lines_of_a_literal() {
    let text = "GO: JSR SUB\n JRST [AOS N\n EXIT]\nSUB: 0\n JRST @SUB\nN: BLOCK 3\nT: ASCIZ /HELLO/\nEND GO";
    let debug = MACRO.assembled(text).into_program(Source::new("test.mac", text), "macro10").unwrap().debug;
    let routines: Vec<_> = debug.routines.iter().map(|routine| (routine.name.as_str(), routine.body)).collect();
    assert_eq!(routines, [("GO", 0o1000), ("SUB", 0o1003)]);
    assert_eq!(debug.lines.iter().filter(|row| row.step).map(|row| row.line).collect::<Vec<_>>(), [1, 2, 5, 3]);
    let kind = |name: &str| debug.symbols.iter().find(|symbol| symbol.name == name).unwrap().kind;
    assert_eq!(kind("N"), SymbolKind::Data { format: Format::Integer, length: 1, count: 3 });
    assert_eq!(kind("T"), SymbolKind::Data { format: Format::Text, length: 2, count: 1 });
}

#[test]
fn an_error_names_its_place_and_cause() {
    assert_refused("JFCL\n MOVE 1,NONE", (2, 9), "NONE is not defined");
    assert_refused(" MOOVE 1,2", (1, 2), "MOOVE is not an instruction");
    assert_refused("MOVE 20,1", (1, 6), "not an accumulator");
    assert_refused("MOVEI 1,19", (1, 9), "^D19");
    assert_refused("A: 0\nA: 0", (2, 1), "already defined");
    assert_refused("ASCIZ /é/", (1, 8), "not a character of ASCII");
    assert_refused("ASCIZ /open", (1, 7), "never closed");
    assert_refused("MOVE [1\n2", (1, 6), "no `]`");
    assert_refused("IFE 1,<\n0", (1, 7), "never closed");
    assert_refused("DEFINE M <MOVE NONE>\n\n  M", (3, 3), "in the expansion of M");
}

#[test]
fn a_runaway_source_is_stopped() {
    assert_refused("DEFINE M <M\nM>\nM", (3, 1), "nested more than");
    assert_refused("REPEAT 377777777777,<>", (1, 1), "does not end");
    assert_refused("BLOCK 777777\n0", (1, 1), "does not fit");
    assert_refused(&"[".repeat(5000), (1, 1), "no `]`");
}

#[test]
fn a_name_may_be_spelt_out_beyond_its_definition() {
    assert_words("EXP ALLOCATE,COUNTER2\nALLOCA: COUNTER1==1\nCOUNTER2==2", "1002 2");
}

#[test]
fn the_letter_of_a_radix_is_no_parameter() {
    assert_words("DEFINE TEN (D) <^D'D>\nTEN 10\nPOINT 6,1,", "12 440600000001");
}

#[test]
fn names_agree_in_six_characters_unless_that_is_ambiguous() {
    assert_words("EXP BUFFER,BUFFERED\nBUFFERS: DEFINE MESSAGE <5>\nMESSAG", "1002 1002 5");
    assert_refused("COUNTER1==1\nCOUNTER2==2\nEXP COUNTER3", (3, 5), "not defined");
}

#[test]
fn reloc_and_org_tell_an_address_from_a_number() {
    let assembly =
        MACRO.assembled("RELOC 2\nA: RELOC .+3\nB: X=B+1\n.ORG 50\nC: .ORG\nD: .ORG X\nE: RELOC E-A\nF: RELOC 0\n0");
    let values = ["A", "B", "C", "D", "E", "F"].map(|name| assembly.symbol(name).unwrap());
    assert_eq!(values, [0o1002, 0o1005, 0o50, 0o1005, 0o1006, 0o1004]);
    assert_refused("TWOSEG 2000\nBLOCK 2000\nRELOC 2000\n0", (4, 1), "runs into the high");
}

#[test]
fn an_exported_name_must_be_defined_and_exported_data_stays_data() {
    assert_refused("INTERN NONE\n0", (1, 1), "NONE is given to other modules");
    assert!(matches!(MACRO.assembled("N:: 5").symbols[0].kind, SymbolKind::Data { .. }));
}

#[test]
fn every_monitor_call_and_the_job_data_have_names() {
    assert_words("PEEK 1,\nMTREW. 2,\nPORTAL 5\nEXP .JBCOR##", "47040000033 72100000001 254040000005 133");
    assert_words("LOCK: LOCK 1,\nLOCK", "47040000060 1000");
}

#[test]
fn uuosym_and_macten_have_their_usual_names() {
    assert_words("SEARCH UUOSYM\nEXP .IOBYT,.IODMP,UU.AIO,%CNVER", "3 17 40000000000 34000011");
    assert_words(
        "SEARCH MACTEN\nAWHO==1\nAVER==2\nAMIN==3\nAEDT==4\nVRSN. (A)\nCOPYRIGHT MINE\n\\\n\
         EXP MASK.(2,34),RGHBT.(50),LFTBT.(50),FILIN.(50),ALIGN.(50)\nSTORE 1,5,7,0",
        "100203000004 6 10 40 70 3 402000000005 200040001011 251040000007 5000006",
    );
}

#[test]
fn an_opdef_may_follow_its_use() {
    assert_words("SAY 1,L\nL: OPDEF SAY [1B8]", "1040001001");
}

#[test]
fn a_macro_may_open_a_text_or_take_the_characters_of_a_value() {
    assert_words("DEFINE T <ASCIZ /A>\nT;C/\n1", "405670300000 1");
    assert_words("AB==7\nDEFINE V (N) <EXP N>\nV \\\"20302\nV \\'4142", "7 7");
}

#[test]
fn looser_forms_of_irp_define_and_exp_are_read() {
    assert_words("DEFINE ALL (L)) <IRP (L)<L>>\nALL <1,2>\nMOVEI 1+EXP 2", "1 2 201000000003");
    assert_words("DEFINE V (N) <N>\nIFE 0,V \\\"<1+\"0\">\n2", "1 2");
}

#[test]
fn a_purged_symbol_may_be_used_before_it_is_assigned_and_is_not_exported() {
    assert_words("EXP N\nN==:5\nPURGE N", "5");
    assert_refused("N==5\nPURGE N\nEXP N", (3, 5), "not defined");
}

#[test]
fn a_conditional_may_test_an_attribute() {
    assert_words(
        "L: N=1\nEXTERN E\n.IF N,ABSOLUTE,<1>\n.IF L+1,ABSOLUTE,<2>\n.IFN L,EXTERNAL,<3>\n.IF E,EXTERN,<4>\n.IF L,LABEL,<5>",
        "1 3 4 5",
    );
    assert_refused(".IF X,ODD,<1>", (1, 7), "not an attribute");
}

#[test]
fn a_value_may_be_an_operation_and_parentheses_swap_a_term() {
    assert_words("N=1B8\nN 1,2\n<2>B8 3\nEXP 1+(2B17),<RADIX50 0,1>", "1040000002 2000000003 3 2");
}

#[test]
fn a_missing_argument_is_zero_and_a_listing_directive_leaves_a_bracket_alone() {
    assert_words("DEFINE M (A) <EXP [XLIST\n4!A\nLIST]>\nM", "1001 4");
    assert_refused("EXP 4!", (1, 7), "expected a number");
}

#[test]
fn in_one_segment_reloc_goes_back_from_the_last_reloc() {
    assert_eq!(MACRO.assembled("A: BLOCK 5\nRELOC A\n0\nRELOC\nB: 0").symbol("B"), Some(0o1005));
}

#[test]
fn a_text_may_begin_an_expression() {
    assert_words("N==ASCII /A/_-35\nN\nSIXBIT /A/+1", "101 410000000001");
}
