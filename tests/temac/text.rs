//! EXT, EDT and CVT.

use crate::scene::check;

#[test]
fn extracting_takes_every_combination_of_types() {
    check(
        "",
        &[
            ("EXTWL T2 TO LINE/STAB TTAB; EXTHL LONG 6 5 TO LINE/STAB TTAB", "LINE=SEAHOUSE; TTAB=LINE character 9"),
            ("EXTHW CODES 5 4 TO SLOT/STAB TTAB", "LINE=  4096; STAB=CODES character 9"),
            ("EXTHH ONE GULLS(2) 3 6 TO ONE STOCK(1) 2 9/STAB TTAB", "LINE= EY GUL"),
            ("EXTWW ONE GULLS(3) TO F2/STAB TTAB/ERR BAD", "F2=GULLS; EXIT=NEXT"),
            ("EXTWH T1 TO LINE 22 3/STAB TTAB", "LINE=                     THE; TTAB=LINE character 25"),
            ("EXTWW LONG TO F2/STAB TTAB/ERR BAD", "F2=LIGHT; EXIT=BAD; DBUG=51; TTAB=LINE character 11, overflowed"),
            ("EXTFW LONG TO F2/STAB TTAB/ERR BAD", "F2=LIGHT; EXIT=NEXT"),
            ("EXTFH LONG B , TO LINE 1 4/STAB TTAB/ERR BAD", "LINE=,LIG; EXIT=NEXT"),
            ("EXTSL GULLS(5) A =60 TO LINE/STAB TTAB", "LINE=ON ONE WALL"),
            ("EXTSH SET 2 TIDE(4 2) B - TO LINE 3 9/STAB TTAB", "LINE=  -BACK-SEA"),
            ("EXTSS SEQ 3 GULLS(3) TO FORM/STAB TTAB", "LINE=ON   SAT    GULLS"),
            ("EXTSS TIDE TO SEQ 2 FORM(1)/STAB TTAB/ERR BAD", "EXIT=BAD; DBUG=41"),
            ("EXTWW T1 TO WORD/STAB TTAB", "DBUG=11"),
        ],
    );
}

#[test]
fn extracting_inserts_fills_and_justifies() {
    check(
        "",
        &[
            ("EXTSL TIDE BA * TO LINE/STAB TTAB", "LINE=*THE*SEA*CAME*BACK*"),
            ("EXTSL BOATS A / TO LINE/STAB TTAB", "LINE=BOATS/FOLLOWED/"),
            ("EXTWL T1 A =53 TO LINE/STAB TTAB", "LINE=THE$"),
            ("EXTHH LONG 1 5 BA , RIGHT TO LINE 2 10/STAB TTAB", "LINE=    ,LIGHT,"),
            ("EXTSL BOATS A . RIGHT TO LINE/STAB TTAB", "LINE=         BOATS.FOLLOWED."),
            ("EXTWW LONG RIGHT TO F2/STAB TTAB/ERR BAD", "F2=EPERS; EXIT=BAD"),
            ("EXTHW CODES 5 2 LZ TO ONE FORM(1)/STAB TTAB", "F1=000040"),
            ("EXTSS SEQ 3 GULLS(3) LB TO FORM/STAB TTAB", "LINE= ON    SAT   GULLS"),
            ("EXTWW T2 LZ RIGHT TO F2/STAB TTAB", "F2=SEA00"),
            ("REFL BGN LINE AS TTAB; MOVAD TTAB + 1 TO TTAB; EXTWL T2 TO LINE/STAB TTAB", "LINE=      SEA"),
            ("REFL BGN NUMS AS TTAB; MOVAD TTAB + 1 TO TTAB; EXTWL T2 TO LINE/STAB TTAB", "LINE=; DBUG=16"),
        ],
    );
}

#[test]
fn a_continuous_move_goes_on_where_it_overflowed() {
    let drain = "EXTHL SLOT 1 5 A . TO OUT/I TAB";
    check(
        "OUT DEFL P =BLANK 8; HUGE DEFL P 0 1300",
        &[
            (
                &format!("X1 EXTWW LONG C TO SLOT/STAB TTAB/ERR X2 THEN GOOD; X2 {drain}/THEN X1"),
                "OUT=LIGHT.HOUSE.KEEPE.; SLOT=RSEPE",
            ),
            (
                &format!("X3 EXTSH TIDE A - C TO LINE 3 5/STAB TTAB/ERR X4 THEN GOOD; X4 {drain}/THEN X3"),
                "OUT=THE-S.EA-CA.ME-BA.; SLOT=CK-BA",
            ),
            (
                &format!("X5 CVTLH SEQ 4 MIXED(1) A , C TO LINE 3 5/CT TTAB/ERR X6 THEN GOOD; X6 {drain}/THEN X5"),
                "OUT=70,0,.EA-CA.ME-BA.; SLOT=8,15,",
            ),
            ("EXTHL HUGE 1 7201 TO HUGE/STAB TTAB/ERR BAD", "EXIT=BAD; DBUG=52"),
        ],
    );
}

#[test]
fn editing_follows_its_control_string() {
    check(
        "EDITS DEFM/MEND SHORT; MEND DEFL I ECS 13; | TTDI/R0R=53TE
         SHORT DEFL I ECS 4; | DD",
        &[
            ("EDTWL LONG A , TO LINE BY MEND/STAB TTAB", "LINE=LI/0$H,"),
            ("EDTHH LONG 1 10 RIGHT TO LINE 1 8 BY MEND/STAB TTAB", "LINE=  T$0/SE"),
            ("EDTHL LONG 1 10 TO LINE BY ONE EDITS(2)/STAB TTAB", "LINE=GHTHOUSE"),
            ("EDTHW CODES 3 6 TO SLOT BY SHORT/STAB TTAB; EDTWH T3 TO LINE 1 2 BY SHORT/STAB TTAB", "LINE=ME4096"),
            ("EDTWW LONG TO SLOT BY SHORT/STAB TTAB/ERR BAD", "SLOT=GHTHO; EXIT=BAD"),
            ("EDTFW LONG TO SLOT BY SHORT/STAB TTAB/ERR BAD; EDTFH LONG TO LINE 1 2 BY MEND/I TTAB", "LINE=LIGHTHO"),
            ("EDTWL T1 TO LINE BY LIST/STAB TTAB", "DBUG=45"),
            ("EDTWL T1 TO LINE BY CODES/STAB TTAB/ERR BAD", "EXIT=BAD; DBUG=46"),
        ],
    );
}

#[test]
fn converting_to_text_drops_the_sign() {
    check(
        "",
        &[
            ("CVTCW ONE MIXED(1) LZ TO SLOT/CT TTAB", "LINE=  00070; CT=1"),
            ("CVTCH ONE MIXED(3) LB TO LINE 1 3/CT TTAB; CVTCL I TO LINE/CT TTAB", "LINE=  80"),
            ("CVTLH NUMS A , TO LINE 1 12/CT TTAB", "LINE=4,1,3,2,; CT=4"),
            ("CVTLL SET 2 MIXED(4 1) A =60 TO LINE/CT TTAB", "LINE=15 70"),
            ("CVTLS SEQ N3 NUMS(2) LB TO FORM/CT TTAB", "LINE=  2      3       1; CT=3"),
            ("ENTER 34359738367 INTO I; CVTCL I TO LINE/CT TTAB", "LINE=34359738367"),
            ("ENTER 1000 INTO I; CVTCW I TO F3/CT TTAB/ERR BAD", "EXIT=BAD; CT=0"),
        ],
    );
}

#[test]
fn a_field_source_takes_its_length_from_the_target() {
    check(
        "SHORT DEFL I ECS 2; | DD",
        &[
            ("EXTFH T1 TO LINE 1 7/STAB TTAB/ERR BAD", "LINE=THE SEA; EXIT=NEXT; TTAB=LINE character 8"),
            ("EXTFW T1 B , TO SLOT/STAB TTAB/ERR BAD", "SLOT=,THE; EXIT=NEXT"),
            ("EXTFH T1 LZ TO LINE 1 6/STAB TTAB", "LINE=THE SE"),
            ("EXTFH T2 RIGHT TO LINE 1 6/STAB TTAB", "LINE=HE SEA"),
            ("EDTFH T1 TO LINE 1 8 BY SHORT/STAB TTAB/ERR BAD", "LINE=E SEA CA; EXIT=NEXT"),
        ],
    );
}
