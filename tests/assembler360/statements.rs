//! Statements, constants, cards and errors.

use retrace_core::{MachineKind, Mode};
use retrace_toolchain::assembler::{Assembly, Options, assemble};
use retrace_toolchain::debug::{Format, Source, SymbolKind};

pub const AT_ZERO: Options = Options { listing: false, free_form: false, origin: Some(0) };

pub fn assembled(text: &str, options: Options) -> Assembly {
    assemble(MachineKind::S360, &Source::new("test.bal", text), &options).unwrap_or_else(|errors| panic!("{errors}"))
}

/// Storage from address 0, in hexadecimal, with dots for bytes that are left alone.
fn image(text: &str) -> String {
    let mut bytes = Vec::new();
    for segment in assembled(text, AT_ZERO).segments {
        for (address, cell) in (segment.address as usize..).zip(segment.cells) {
            bytes.resize(bytes.len().max(address + 1), "..".to_owned());
            bytes[address] = format!("{cell:02X}");
        }
    }
    bytes.concat()
}

#[track_caller]
pub fn assert_image(text: &str, expected: &str) {
    assert_eq!(image(text), expected.replace(' ', ""), "{text}");
}

pub fn errors(text: &str) -> Vec<(u32, u32, String)> {
    let errors = assemble(MachineKind::S360, &Source::new("test.bal", text), &AT_ZERO).expect_err(text);
    errors.0.into_iter().map(|error| (error.line, error.column, error.message)).collect()
}

#[track_caller]
pub fn assert_refused(text: &str, reason: &str) {
    let errors = errors(text);
    assert!(errors[0].2.contains(reason), "{text}: {errors:?}");
}

#[test]
fn each_instruction_format_is_packed_as_the_machine_reads_it() {
    for (statement, code) in [
        ("AR 3,14", "1A3E"),
        ("SPM 7", "0470"),
        ("SVC 240", "0AF0"),
        ("L 1,20(2,3)", "58123014"),
        ("L 1,20(2)", "58120014"),
        ("L 1,20(,3)", "58103014"),
        ("BNHR 9", "07D9"),
        ("BZ 4(,5)", "47805004"),
        ("STM 14,12,12(13)", "90ECD00C"),
        ("SRDA 4,32", "8E400020"),
        ("CLI 0(6),C' '", "95406000"),
        ("LPSW 8(1)", "82001008"),
        ("MVC 1(256,2),3(4)", "D2FF20014003"),
        ("MVC 1(0,2),3(4)", "D20020014003"),
        ("AP 0(16,1),2(3,4)", "FAF210004002"),
        ("SRP 0(5,1),64-2,5", "F0451000003E"),
        ("ICM 2,B'0011',0(7)", "BF237000"),
        ("XPRNT 0(3,4),121", "E02340000079"),
        ("XREAD 0(,4),(9)", "E00040009000"),
        ("XDUMP", "E16000000000"),
    ] {
        assert_image(&format!(" {statement}"), code);
    }
}

#[test]
fn constants_of_every_type_are_padded_cut_and_rounded() {
    for (operand, bytes) in [
        ("C'A''B&&'", "C17DC250"),
        ("CL3'A',CL1'XY'", "C14040 E7"),
        ("X'F,123',XL1'ABCD',XL3'1'", "0F 0123 CD 000001"),
        ("B'101,100000001'", "05 0101"),
        ("H'-2',F'70000'", "FFFE 0000 00011170"),
        ("FL3'1',FL8'-1'", "000001 FFFFFFFFFFFFFFFF"),
        ("FS4'2.53',HE2'3',H'2.5'", "00000028 012C 0003"),
        ("P'-12.5,7',PL3'42',PL1'123'", "125D 7C 00042C 3C"),
        ("Z'-105',ZL3'9'", "F1F0D5 F0F0C9"),
        ("E'1,-0.5,0,0.1'", "41100000 C0800000 00000000 4019999A"),
        ("D'3.141592653589793238'", "413243F6A8885A31"),
        ("E'0.99999999',ES2'1'", "41100000 43001000"),
        ("L'0.1'", "4019999999999999 329999999999999A"),
        ("A(7*6,-1),AL1(255),Y(*)", "0000002A FFFFFFFF FF 00 000A"),
        ("AL8(-2)", "FFFFFFFFFFFFFFFE"),
        ("X'1',FD'-2',AD(3)", "01 00000000000000 FFFFFFFFFFFFFFFE 0000000000000003"),
        ("S(12(3))", "300C"),
        ("4AL1(*+1)", "01020304"),
        ("2X'01,02',(1+2)C'*'", "01020102 5C5C5C"),
        ("BL.3'101',FL.6'-1',AL.4(9),C'A'", "BFC8 C1"),
    ] {
        assert_image(&format!(" DC {operand}"), bytes);
    }
}

#[test]
fn storage_is_aligned_and_left_alone() {
    assert_image(
        " DC X'01'\n DS F\n DC X'02'\n DS 0D\n DC X'03'\n LR 1,1",
        "01...... ........ 02.............. 03..1811",
    );
}

#[test]
fn the_nearest_base_register_is_chosen_and_lengths_are_implied() {
    let text = "TOP CSECT\n USING TOP,10,11\n MVC NEAR,FAR\n USING NEAR,3\n LA 1,NEAR+L'NEAR\n DROP 3\n B *\nNEAR DS CL5\n ORG TOP+4100\nFAR DS C";
    assert_image(text, "D204A00EB004 41103005 47F0A00A");
}

#[test]
fn a_dummy_section_describes_storage_without_taking_any() {
    assert_image("NODE DSECT\nNEXT DC A(0)\nKEY DS H\nMAIN CSECT\n USING NODE,5\n LH 2,KEY", "48205004");
}

#[test]
fn literals_are_shared_and_pooled_by_size() {
    let text = " USING *,15\n CLC =C'ABC',=H'1'\n L 1,=F'2'\n A 1,=F'2'\n LTORG\n L 1,=A(*)";
    assert_image(text, "D502F016F014 5810F010 5A10F010 .... 00000002 0001 C1C2C3 .. 5810F020 .... 0000001A");
}

#[test]
fn a_resumed_section_moves_the_ones_after_it() {
    let text = "ONE CSECT\n EXTRN TWO\n DC V(TWO)\nTWO CSECT\n DC A(MORE)\nONE CSECT\nMORE DC 2F'0'";
    assert_image(text, "00000010 0000000000000000 ........ 00000004");
}

#[test]
fn sizes_and_equates_may_name_later_symbols() {
    assert_image("A EQU B+1\n DC (A)X'FF'\nB EQU L'C\nC DC CL2'Z'", "FFFFFF E940");
}

#[test]
fn cnop_pads_with_instructions_and_ccw_is_a_doubleword() {
    assert_image(" LR 0,0\n CNOP 6,8\nC CCW 2,C,X'20',80", "1800 07000700 .... 02000008 20000050");
}

#[test]
fn cards_may_be_continued_and_numbered() {
    let first = format!("{:<71}X00000010", "         DC    X'01',    A REMARK");
    let second = format!("{:15}C'{}X00000020", "", "A".repeat(54));
    let third = format!("{:<72}00000030", "               B'");
    let blank = format!("{:<72}00000040", "");
    assert_image(&[first, second, third, blank].join("\n"), &format!("01{}C2", "C1".repeat(54)));
}

#[test]
fn text_from_an_editor_may_have_tabs_lower_case_and_long_lines() {
    assert_image("here\tdc\tc'a',al1(HERE)\r\n\tbr\t14\t\tdone\r\n", "8100 07FE");
    assert_image(&format!(" DC C'{}'\n END", "B".repeat(70)), &"C2".repeat(70));
}

#[test]
fn text_from_the_web_may_have_no_break_spaces_page_breaks_and_indented_comments() {
    assert_image("\x0C DC\u{A0}\u{A0}X'01'\n   * it\u{2019}s so\n\u{A0}DC X'02' \u{201C}two\u{201D}", "0102");
}

#[test]
fn tabs_may_lead_to_the_continuation_column_and_the_sequence_number() {
    let tabs = "\t".repeat(6);
    assert_image(&format!("\tDC\tX'01',{tabs}       X\n\t       X'02'\n\tEND\t\t{tabs}00000030"), "0102");
}

#[test]
fn remarks_may_follow_an_operation_whose_operands_are_left_out() {
    assert_image(" XDUMP         Show them\n END        of it all", "E16000000000");
    assert_refused(" XDUMP NOWHERE", "not defined");
}

#[test]
fn free_form_text_has_no_continuation_column() {
    let text = format!("a.long_name$1 DC {}F'1'\n{:20}DC A(a.long_name$1/4)", "0F'0',".repeat(9), "");
    let assembly = assembled(&text, Options { free_form: true, origin: Some(0x1000), listing: false });
    assert_eq!(assembly.segments[0].cells, [0, 0, 0, 1, 0, 0, 4, 0]);
    assert_eq!(assembly.symbol("A.LONG_name$1"), Some(0x1000));
    assert_eq!(assembly.placements.last().map(|last| (last.line, last.start, last.end)), Some((2, 0x1004, 0x1008)));
}

#[test]
fn every_error_is_reported_at_its_place() {
    let found = errors(" LR 1,16\nX AGR 1\n L 1,NOWHERE\nX DS F\n L 2,X\n DC H'40000'");
    let places: Vec<_> = found.iter().map(|(line, column, _)| (*line, *column)).collect();
    assert_eq!(places, [(1, 7), (2, 3), (3, 6), (4, 1), (5, 6), (6, 7)], "{found:?}");
}

#[test]
fn common_mistakes_are_explained() {
    assert_refused(" LR R1,2", "YREGS");
    assert_refused(" LR 1, 2", "expected a symbol");
    assert_refused("BR 14", "column 1");
    assert_refused("A CSECT\n USING *,15\n L 1,=F'1'\nB CSECT\n LTORG", "put an LTORG");
    assert_refused(" AGR 1,2", "lacks 64-bit registers");
    assert_refused(" DC F", "no value");
    assert_refused(" DC C'OPEN", "closing quote");
    assert_refused(" DC C'\u{20AC}'", "EBCDIC has no character");
    assert_refused(" DC E'1E99'", "range of floating point");
    assert_refused(" USING *,1\n L 1,X\n DS 5000C\nX DS F", "past base register 1");
    assert_refused(" USING *,1\n MVC X,X\nX DS CL300", "from 0 to 256");
    assert_refused("A EQU B\nB EQU A", "not defined");
}

#[test]
fn runaway_sources_are_refused() {
    assert_refused(&format!(" DC A({}1{})", "(".repeat(9999), ")".repeat(9999)), "nested");
    assert_refused(" DC 16000000CL200' '", "does not fit");
    assert_refused("A DS (B-A+1)C\nB DS C", "never settles");
    assert_eq!(errors(&" LR 1,16\n".repeat(5000)).len(), 101);
}

#[test]
fn a_program_that_opens_with_a_psw_is_bare_and_any_other_is_hosted() {
    let bare = assembled("P START 0\n DC F'0',A(GO)\n ORG P+512\nGO BR 1\n END GO", Options::default());
    assert_eq!((bare.mode, bare.entry), (Mode::Bare, Some(512)));
    let hosted = assembled("P START 0\n DC F'1',F'2'\nGO BR 14\n END GO", Options::default());
    assert_eq!((hosted.mode, hosted.entry), (Mode::Hosted, Some(0x1_0008)));
}

#[test]
fn the_debugger_is_told_of_lines_routines_and_data() {
    let text = "MAIN CSECT\n USING *,15\n BAL 1,SUB\nSUB DS 0H\n BR 1\nPAY DC 3PL4'0'\nTEN EQU 10";
    let debug = assembled(text, AT_ZERO).into_program(Source::new("test.bal", text), "bal").unwrap().debug;
    let lines: Vec<_> = debug.lines.iter().map(|row| (row.line, row.start, row.end, row.step)).collect();
    assert_eq!(lines, [(3, 0, 4, true), (5, 4, 6, true)]);
    let routines: Vec<_> = debug.routines.iter().map(|routine| (&*routine.name, routine.start, routine.end)).collect();
    assert_eq!(routines, [("MAIN", 0, 4), ("SUB", 4, 6)]);
    let kinds: Vec<_> = debug.symbols.iter().map(|symbol| symbol.kind).collect();
    let pay = SymbolKind::Data { format: Format::Packed, length: 4, count: 3 };
    assert_eq!(kinds, [SymbolKind::Code, pay, SymbolKind::Code, SymbolKind::Constant]);
}

#[test]
fn the_listing_shows_each_line_beside_its_code() {
    let listing = assembled("* FETCH\n USING *,15\nGO L 1,=F'9'\n END", Options { listing: true, ..AT_ZERO }).listing;
    let rows: Vec<String> = listing.lines().map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    let body =
        ["1 * FETCH", "2 USING *,15", "000000 5810 F008 000008 3 GO L 1,=F'9'", "4 END", "000008 00000009 + =F'9'"];
    assert_eq!(rows[1..6], body);
    assert_eq!(rows.last().unwrap(), "GO 000000 3");
}

#[test]
fn a_run_deep_into_data_is_shown_at_the_last_instruction() {
    let error = crate::common::run("a.bal", " SR 2,2\n DC X'18221822'\n DC F'0'\n END\n").failure(1);
    assert!(error.starts_with("a.bal:1:") && error.contains("is a return missing?"), "{error}");
}

#[test]
fn a_branch_to_zero_blames_its_register() {
    let error = crate::common::run("a.bal", " SR 14,14\n BR 14\n").failure(1);
    assert!(error.contains("S0C1") && error.contains("never set or has been overwritten"), "{error}");
}

#[test]
fn a_source_that_is_too_large_is_refused_with_the_limit() {
    let error = |source: String| crate::common::run("a.bal", &source).failure(1);
    assert!(error(" X\n".repeat(500_001)).starts_with("a.bal:500001:1: error: a program may have at most 500000"));
    assert!(error(" PUSH USING\n".repeat(256)).starts_with("a.bal:256:7: error: PUSH USING may be nested only"));
}

#[test]
fn type_extensions_choose_a_code_or_are_refused_by_name() {
    let source = " DC CAL3'Az',CE'A',EH'1'";
    let bytes = crate::common::Assembler::at(MachineKind::S360, "a.bal", 0).assembled(source).segments.remove(0).cells;
    assert_eq!(bytes, [0x41, 0x7A, 0x20, 0xC1, 0x41, 0x10, 0, 0]);
    assert_refused(" DC DB'1'", "lacks binary and decimal floating point");
}

#[test]
fn a_register_that_is_shifted_out_is_no_cause_of_the_result() {
    let source = " LA 3,77\n LA 2,5\n SRDA 2,32\n LR 4,3\n SR 15,15\n BR 14\n END\n";
    let answers = crate::common::debug("a.asm", source, &["break 5", "continue", "why $r4"]);
    let causes = answers[2].to_string();
    assert!(causes.contains("\"line\":2") && !causes.contains("\"line\":1"), "{causes}");
}

#[test]
fn location_counters_follow_their_section_and_share_its_base() {
    let source = "A CSECT\n USING A,15\nDATA LOCTR\nX DC F'1'\nA LOCTR\n L 1,Y\nB CSECT\n DC F'3'\nDATA LOCTR\nY DC F'2'\n\
                  MAP DSECT\nMORE LOCTR\nLAST DS F\nMAP LOCTR\n DS 3F\n END";
    let assembly = crate::common::Assembler::at(MachineKind::S360, "a.bal", 0).assembled(source);
    assert_eq!(["X", "Y", "B", "LAST"].map(|name| assembly.symbol(name).unwrap()), [8, 12, 16, 16]);
}
