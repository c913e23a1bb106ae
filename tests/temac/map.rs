//! The MAP assembler.

use retrace_core::{MachineKind, Word};
use retrace_toolchain::debug::{Format, SymbolKind};

use crate::common::Assembler;

const MAP: Assembler = Assembler::at(MachineKind::I7094, "test.map", 0);

/// `expected` is the words in octal, parted by blanks; leading zeros may be left off.
#[track_caller]
pub fn assert_assembles(assembler: &Assembler, text: &str, expected: &str) {
    let words = assembler.assembled(text).segments.into_iter().flat_map(|segment| segment.cells);
    let found: Vec<String> = words.map(|word| format!("{word:o}")).collect();
    let expected = expected.split(' ').map(|word| format!("{:o}", Word::from_str_radix(word, 8).unwrap()));
    assert_eq!(found, expected.collect::<Vec<_>>(), "{text}");
}

#[track_caller]
fn assert_words(text: &str, expected: &str) {
    assert_assembles(&MAP, text, expected);
}

#[test]
fn instructions_take_an_address_a_tag_and_a_decrement() {
    assert_words("A CLA* A+5,2\n TXI *+1,4,-1\n AXT **,7\n", "050060200005 177777400002 077400700000");
    assert_words(" SSP\n SLN 2\n SIR 17+400\n CAQ 8,1,6\n", "076000000003 076000000142 005500000417 411406100010");
}

#[test]
fn a_word_far_to_the_right_is_a_remark_where_operands_can_be_left_out() {
    assert_words("       XCA             SWAP\n       PZE             COUNT\n", "013100000000 0");
    assert_words("       TRA             5\n", "002000000005");
}

#[test]
fn prefixes_fill_the_first_three_bits() {
    assert_words(" PZE 1,2,3\n PON\n MZE ,,1\n SVN\n ... 7\n", "3200001 100000000000 400001000000 700000000000 7");
}

#[test]
fn decimal_items_are_integers_floats_or_fixed_point() {
    assert_words(" DEC 10,-3,-0,1.,.5,-2.5E1", "12 400000000003 400000000000 201400000000 200400000000 605620000000");
    assert_words(" DEC 1.5B17,3B35,1EE0,0.1", "1400000 3 201400000000 146000000000 175631463146");
    assert_words(" OCT 17,-1,777777777777", "17 400000000001 777777777777");
}

#[test]
fn text_keeps_its_blanks() {
    assert_words(" BCI 2,A B,C(D\n BCD 1XY\n", "216022732374 246060606060 677060606060");
}

#[test]
fn variable_fields_run_across_words() {
    assert_words("N EQU 5\n VFD 3/N,O15/70+7,H12/AB,12/-1", "500077212277 770000000000");
}

#[test]
fn equal_literals_share_a_word() {
    let text = " CLA =5\n ADD =O5\n CAL =HA B,C ,1 REMARK\n";
    assert_words(text, "050000000003 040000000003 450000100004 5 216022732360");
    assert_words(" DLD =1EE0\n LORG\n CLA =1", "044300000002 0 201400000000 146000000000 050000000005 1");
}

#[test]
fn storage_is_reserved_before_or_after_its_label() {
    let assembly = MAP.assembled(" ORG 10\nA BSS N\nB BES 3\n EVEN\nC NULL\nN EQU 2\nD BOOL 77*/7\nE MAX 1,C,3");
    assert_eq!(["A", "B", "C", "D", "E"].map(|name| assembly.symbol(name).unwrap()), [10, 15, 16, 0o70, 16]);
}

#[test]
fn location_counters_follow_one_another_and_common_follows_all() {
    let text = " PZE\n USE DATA\nA BSS 2\n USE\nB PZE\nC COMMON 4\nD COMMON 1\n END\nE COMMON 1\nF PZE\n END";
    let assembly = MAP.assembled(text);
    assert_eq!(["A", "B", "C", "D", "E", "F"].map(|name| assembly.symbol(name).unwrap()), [2, 1, 5, 9, 5, 4]);
    assert_eq!(Assembler { file: "test.fap", ..MAP }.assembled(text).symbol("D"), Some(0o77461 - 4));
}

#[test]
fn dup_repeats_statements_and_set_counts_them() {
    assert_words("K SET 0\n DUP 2,3\nK SET K+2\n PZE K\n PZE K+1", "2 4 6 7");
}

#[test]
fn macros_substitute_join_and_create_symbols() {
    let text = "M MACRO OP,X,L\nL OP X\n PZE L,,N'OP\n ENDM\nNTRA EQU 7\n M TRA,(3,1)\n M(TRA,4)";
    assert_words(text, "002000100003 7000000 002000000004 7000002");
    assert_words("SUM MACRO A\n IRP A\n PZE A\n IRP\n END\n SUM (1,2,3)", "1 2 3");
}

#[test]
fn a_condition_governs_the_next_statement() {
    let countdown = "M MACRO N\n PZE N\n IFT N=+1\n M N-1\n ENDM\n M 3";
    assert_words(countdown, "3 2 1");
    assert_words(" IFT /A/=/B/,OR\n IFF 1=2\n PZE 1\n IFF 0,X,X\n PZE 2\n IFF 1,X,X\n PZE 3", "1 3");
}

#[test]
fn operations_can_be_renamed_defined_and_continued() {
    assert_words("GO OPSYN TRA\nOP OPD 012300000000\n GO 1\n OP 2\n DEC 1,\n ETC 2", "002000000001 012300000002 1 2");
}

#[test]
fn call_expands_as_in_map_or_as_in_fap() {
    assert_words("S CALL S(5,6)7'9'", "007400400000 100002000006 11 5 6 002000000007");
    assert_words("S CALL S,5", "007400400000 007400000005");
}

#[test]
fn decks_share_only_their_entries() {
    let text = "$IBMAP ONE\nA PZE B\n END\n$IBMAP TWO\n ENTRY B\nA PZE A\nB PZE $A\n END\n$ENTRY B\n$DATA\nNOT MAP";
    assert_words(text, "2 1 1");
    let assembly = MAP.assembled(text);
    assert_eq!((assembly.entry, assembly.symbol("TWO$A"), assembly.symbol("B")), (Some(2), Some(1), Some(2)));
    assert_eq!(MAP.errors("A PZE\n END\n PZE A\n END"), [(3, 6, "A is not defined".into())]);
}

#[test]
fn a_qualified_section_has_names_of_its_own() {
    assert_words("A PZE Q$A\n QUAL Q\nA PZE A\n PZE $A\n ENDQ Q\n PZE A", "1 1 0 0");
}

#[test]
fn cards_may_have_sequence_numbers_tabs_and_indented_labels() {
    assert_words(&format!("{:<72}DECK0010\n  B    PZE     B\nc\tpze\tc\tremark", "       PZE"), "0 1 2");
}

#[test]
fn labels_tell_the_debugger_how_to_show_their_data() {
    let assembly = MAP.assembled("F DEC 1.,2.\nT BCI 2,TEXT\n");
    let kinds: Vec<_> = assembly.symbols.iter().map(|symbol| symbol.kind).collect();
    let data = |format, length, count| SymbolKind::Data { format, length, count };
    assert_eq!(kinds, [data(Format::Float, 1, 2), data(Format::Text, 2, 1)]);
}

#[test]
fn the_listing_shows_what_a_statement_generated() {
    let listing = MAP.assembled("S      CALL    S\n").listing;
    assert!(listing.contains("00000   0074 00 4 00000      +        TSX     S,4"), "{listing}");
}

#[test]
fn every_error_is_reported_with_its_place() {
    let found = MAP.errors("A CLA NOWHERE\nA FOO 1\n CLA 1,8\n AXT* 1,1\n OCT 8\n BCI 1,é\n AXT 40000,1");
    let places: Vec<_> = found.iter().map(|&(line, column, _)| (line, column)).collect();
    assert_eq!(places, [(1, 7), (2, 1), (2, 3), (3, 8), (4, 2), (5, 6), (6, 8), (7, 6)], "{found:?}");
}

#[test]
fn runaway_sources_end_in_an_error() {
    for (text, reason) in [
        ("M MACRO\n M\n ENDM\n M", "nested more than"),
        ("M MACRO A\n M A'A'A\n ENDM\n M X", "does not end"),
        ("M MACRO\n PZE", "no ENDM"),
        (" BSS 32767\n BSS 9", "does not fit"),
        ("A BSS 9-B\nB PZE", "never settles"),
    ] {
        MAP.assert_refused(text, reason);
    }
}
