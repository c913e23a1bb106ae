//! The debugger in each language's own terms: its operands, its fields, its cards and its listings.

#[path = "../common/mod.rs"]
mod common;

mod fields;
mod listings;
mod operands;
mod points;

use serde_json::Value;

use common::debug;

/// A file's name and its text.
type Program = (&'static str, &'static str);

const TTM: Program = (
    "sum.ttm",
    "#<DS;TWICE;<#<AD;N;N>>>#<SS;TWICE;N>
#<DS;WORD;ABCDEF>

#<PS;#<CN;2;WORD>#<TWICE;4>>
#<PS;#<AD;#<MU;2;3>;
1>>
",
);

const TEMAC: Program = (
    "bank.temac",
    "*T DEMO START GO$
*T1 COUNTS DEFL I NUM 4$
 11 22 33 44$
*T1 NAME DEFW I$
 HARBOUR$
*T1 WORDS DEFS I 4$
 ONE TWO THREE FOUR$
*T1 PICKS DEFL I NUM 2$
 4 1$
*T LINE DEFL P =BLANK 2$
*T CELLS DEFL P 0/I SUM STAB TTAB$
*T GO ENTER 2 INTO I$
*T BACK EXTWL NAME RIGHT TO LINE/STAB TTAB$
*T1 ADD MOVAD 6 . 7
 TO SUM/THEN CALL$
*T CALL EXIT TO SUB ON BOX 3$
*T DONE FINISH$
*T SUB RETURN TO BOX 3$
",
);

const PORC: Program = (
    "till.porc",
    "PQC
* THE TILL
IHRED FOX
MOVV @WA1 20.50
ADD @WC1 3
U CALC
@WA1*2?
F2 @WA2
X
",
);

const TBLTRN: Program = ("table.tbl", "I=2\n ...THE TABLE\n10,FIRST 20,30+\n,,5\n0,0,0,0,0\nFIN\n");

const ISIS: Program = (
    "count.ipl",
    "VAR I: INT; VAR PRICE: REAL; VAR COUNTS: ARRAY [1..9] OF INT
(* FILL THEM
I = 2; PRICE = 20.5
COUNTS[3] = I + $
  5
PRINTLN I
",
);

const BAL: Program = (
    "stock.bal",
    "STOCK    CSECT
         USING STOCK,15
R4       EQU   4
         LA    R4,8
         LA    5,TABLE
         MVC   CARD(2),                                                X
               NAME
         AP    TOTAL,BOXES
         BR    14
TABLE    DC    F'11,22,33'
ZEROS    DC    20F'0'
RATE     DC    E'1.5'
SMALL    DC    H'7'
TOTAL    DC    PL4'0'
CARD     DC    C'40 1250'
BOXES    DC    PL2'1'
WEIGHT   DC    PL3'1500'
YEAR     DC    ZL4'1964'
NAME     DC    CL5'CRATE'
FLAG     DC    X'80'
         END   STOCK
",
);

const MAP: Program = (
    "table.map",
    "START  AXT     1,2
       CLA     TABLE+
       ETC     2,2
       STO     RATE
       CALL    EXIT
TABLE  DEC     11,22,33
RATE   DEC     1.5
NAME   BCI     2,HARBOUR
       END     START
",
);

const MACRO_10: Program = (
    "table.mac",
    "T=12
DEFINE LOAD(WHAT)<MOVEI T,WHAT>
START: LOAD(<2
>)
 MOVEI 17,TABLE
 EXIT
TABLE: EXP 1,2,3,4,5,6,7,10,^D99
WHERE: EXP TABLE+1
RATE: 1.5
NAME: ASCIZ /HARBOUR/
 END START
",
);

const BCPL: Program = (
    "add.b",
    "GET \"libhdr\"
MANIFEST { limit = 3 }
LET add(left, right) = left + right
LET start() BE FOR round = 1 TO limit DO
  writen(add(round, 10 * round))
",
);

/// The answers to some commands.
#[track_caller]
fn ask((name, text): Program, commands: &[&str]) -> Vec<Value> {
    debug(name, text, commands)
}

/// Checks what `print` gives for each expression, after some commands.
#[track_caller]
fn assert_prints(program: Program, before: &[&str], cases: &[(&str, &str)]) {
    let prints: Vec<_> = cases.iter().map(|(expression, _)| format!("print {expression}")).collect();
    let commands: Vec<_> = before.iter().copied().chain(prints.iter().map(String::as_str)).collect();
    let answers = ask(program, &commands);
    assert!(answers[..before.len()].iter().all(|answer| answer.get("error").is_none()), "{answers:?}");
    for ((expression, value), answer) in cases.iter().zip(&answers[before.len()..]) {
        assert_eq!(answer["value"], *value, "print {expression}: {answer}");
    }
}

/// Checks that each command fails, after some others, with a message that holds these words.
#[track_caller]
fn assert_refused(program: Program, before: &[&str], cases: &[(&str, &str)]) {
    let commands: Vec<_> = before.iter().copied().chain(cases.iter().map(|&(command, _)| command)).collect();
    for ((command, words), answer) in cases.iter().zip(&ask(program, &commands)[before.len()..]) {
        assert!(answer["error"].as_str().is_some_and(|error| error.contains(words)), "{command}: {answer}");
    }
}
