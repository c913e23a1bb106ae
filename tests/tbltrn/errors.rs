//! Errors and limits.

use crate::common::{self, Folder};
use crate::{FILE, assemble, tables};

/// The first line of each error or warning, without the file's name.
fn messages(stderr: &str) -> Vec<String> {
    let without_column = |message: &str| {
        let (line, rest) = message.split_once(':')?;
        Some(format!("{line}:{}", rest.split_once(':')?.1))
    };
    stderr.lines().filter_map(|line| without_column(line.strip_prefix("a.tbl:")?)).collect()
}

#[test]
fn an_error_names_its_line_and_symbol_and_assembly_goes_on() {
    let ran = common::run(FILE, "1\nOOPS='/+TYPO/\n2 OOPS\n...NOTE\n3\nFIN\n");
    assert_eq!(tables(&ran.stdout), [[1, 2, 3]]);
    let wanted = "a.tbl:3:3: error: TYPO: is undefined; after a constant, a label needs ADR (in the text of OOPS)\n    \
                  3 | 2 OOPS\n";
    assert!(ran.failure(1).starts_with(wanted));
}

#[test]
fn each_mistake_has_one_message() {
    let cases = [
        ("LFT=5", "LFT: = must be the second symbol"),
        ("A=B+1", "B: is undefined"),
        ("OCT 19", "19: 9 is not a digit in radix 8"),
        ("68719476736", "68719476736: the integer does not fit"),
        ("100001LFT 1", "100001LFT: a prefix cannot exceed"),
        ("\u{1b}[1m", "a symbol holds the control character 27"),
        ("LFT", "LFT: a value must follow"),
        ("0WRD 1", "0WRD: the value must be from 1"),
        ("17TRX", "17TRX: the value must be from 2 to 16"),
        ("67WID", "67WID: the value must be from 1 to 66"),
        ("LOC 5", "LOC: a label must follow"),
        ("C=1 LOC", "LOC: can stand in a definition only by itself"),
        ("D=2WRD 3LFT", "D: can be defined as only one operator"),
        ("E=MSK ARG 1 2", "2: an automatic argument comes straight after ARG"),
        ("F=.'/NONE/", "NONE: has no meaning to rename"),
        ("ARG", "ARG: belongs in the definition of a pattern"),
        ("(1 1LFT 2)", "2: inside parentheses only the sign can change"),
        ("TON 5", "TON: a packing pattern must follow"),
        ("TTL'/TOOLONG/", "TTL: a name has at most 6 characters"),
        ("500*", "500*: no operator has this code"),
        ("1 IFE 0 END", "IFE: an IF must begin a statement"),
        ("END", "END: there is no IF"),
        ("1INC G", "G: is undefined, so 1INC cannot change it"),
        ("H=1 2WRD 2,1INC H", "H: has a value in more than one word"),
        ("I=1'/+/,J=-1'/+/,J I 1", "I: cannot defer an insertion while J"),
        ("K,99BIT K", "K: the bit is in entry"),
        ("LOC NOWHERE", "NOWHERE: is used here as a label, but the table never assigns it"),
    ];
    let text: String = cases.iter().map(|(line, _)| format!("{line}\n")).collect();
    let stderr = common::run(FILE, &(text + "FIN\n")).failure(1);
    let found = messages(&stderr);
    assert_eq!(found.len(), cases.len(), "{stderr}");
    for ((line, (_, wanted)), found) in (1..).zip(cases).zip(found) {
        assert!(found.starts_with(&format!("{line}: error: {wanted}")), "{found}");
    }
}

#[test]
fn runaway_recursion_costs_only_its_line() {
    let ran = common::run(FILE, "LMT 200,GROW='/GROW+/\n1,GROW,2\n3 FIN\n");
    assert_eq!(tables(&ran.stdout), [[1, 3]]);
    let stderr = ran.failure(1);
    let found = messages(&stderr);
    assert!(found[0].starts_with("2: error: GROW: more than 200 replacements"), "{stderr}");
    assert!(found[1].starts_with("2: error: functions have left more than 160 characters"), "{stderr}");
}

#[test]
fn a_loop_with_an_error_in_it_soon_stops() {
    let stderr = common::run(FILE, "LOOP='/ARG,LOOP/\nLOOP\nFIN\n").failure(1);
    assert_eq!(messages(&stderr).len(), 11, "{stderr}");
}

#[test]
fn a_full_table_or_dictionary_ends_the_run() {
    let table = common::run(FILE, "1\n1000DUP 1000WRD 1\nFIN\n").failure(1);
    assert!(messages(&table)[0].starts_with("2: error: 1: the table is full"), "{table}");
    let dictionary = common::run(FILE, "N=0,MORE='/1INC N NSV N,NST=9000WRD 1,MORE/\nMORE\nFIN\n").failure(1);
    assert!(messages(&dictionary)[0].contains("the dictionary is full"), "{dictionary}");
}

#[test]
fn a_long_line_is_an_error_only_if_more_than_comment_is_lost() {
    let padding = " ".repeat(77);
    let ran = common::run(FILE, &format!("1 ...{padding}NOTE\n{padding}2\n3{padding}  +4\nFIN\n"));
    assert_eq!(tables(&ran.stdout), [[1, 2, 3]]);
    let found = messages(&ran.stderr);
    assert_eq!(found.len(), 2, "{found:?}");
    assert!(found[0].starts_with("2: warning: 2: the statement goes past column 75"));
    assert!(found[1].starts_with("3: error: the line has more than 80 characters"));
}

#[test]
fn input_that_ends_early_is_reported() {
    let no_fin = common::run(FILE, "1,2");
    assert_eq!(messages(&no_fin.stderr), ["1: warning: the input ends without FIN"]);
    assert_eq!(tables(&no_fin.success()), [[1, 2]]);
    let no_end = common::run(FILE, "1\nIFN 0\n2\nFIN\n").failure(1);
    assert_eq!(messages(&no_end), ["2: error: IFN: the table ends before its END"]);
    let no_answer = assemble("K==\nFIN\n", ",\n").0.failure(1);
    assert_eq!(no_answer.matches("PLEASE TYPE DEFINITION FOR SYMBOL K").count(), 2);
    assert_eq!(messages(&no_answer), ["1: error: K: the input ended before its definition was typed"]);
}

#[test]
fn a_character_that_the_machine_lacks_may_stand_only_in_a_comment() {
    let saved = Folder::with(FILE, "\u{feff}1 ...one \u{2014} the first\r\n2\r\nFIN\r\n");
    assert_eq!(tables(&saved.retrace(&["run", FILE]).success()), [[1, 2]]);
    assert!(common::run(FILE, "1\n5\u{2212}3\nFIN\n").failure(1).contains("a.tbl:2"));
}
