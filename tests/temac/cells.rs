//! The statements on cells and lists.

use crate::scene::check;

#[test]
fn moving_and_repeating_fill_lists_and_master_blocks() {
    check(
        "PAIR DEFM/LEFT RIGHT; LEFT DEFL P 9 5; RIGHT DEFL P 9 4",
        &[
            ("MOVELL SET 3 NUMS(3 1 4) - 10 TO HITS(N3)/CT", "HITS=0 0 -7 -6 -8; CT=3"),
            ("MOVELL SEQ 2 MIXED(2) + ONE NUMS(1) TO SET 2 HITS(5 1)/CT", "HITS=-4 0 0 0 4"),
            ("MOVELL ONE STOCK(3) TO LIST/CT/ERR BAD", "EXIT=BAD; DBUG=11"),
            ("SELLL HITS AS LIST/CT; MOVELL ONE STOCK(3) TO LIST/CT", "HITS=4 1 3 2 0; CT=4"),
            ("MOVELL MIXED TO RIGHT/CT/ERR BAD", "EXIT=BAD; DBUG=41; RIGHT=70 0 -8 15"),
            ("MOVEMM PAIR TO BLOCK/CT/ERR BAD", "EXIT=BAD; DBUG=11"),
            ("COLLM NUMS + NUMS AS BLOCK/CT; MOVEMM BLOCK + =10 TO PAIR/CT", "PAIR=12 9 11 10 9 / 12 9 11 10; CT=2"),
            ("REPTLM -1 =12 0 TO PAIR/CT", "PAIR=-1 10 0 10 9 / -1 10 0 10; CT=2"),
            ("REPTLM SET 2 NUMS(4 1) TO PAIR(2)/CT", "PAIR=-1 10 0 10 9 / 2 4 0 10; CT=1"),
            ("REPTLM MIXED TO PAIR/CT/ERR BAD", "EXIT=BAD; DBUG=42; CT=1"),
            ("REPTCL N3 TO SET 2 HITS(2 5)/CT; REPTCL -6 TO SEQ 2 HITS(3)/I", "HITS=0 3 -6 -6 3; CT=2"),
        ],
    );
}

#[test]
fn converting_to_cells_takes_up_to_eleven_digits() {
    check(
        "FIGS DEFS I/G101 G102 G103 G104; | 7 0250 34359738367 000000000001$",
        &[
            ("CVNHC CODES 5 4 TO ONE HITS(2)/CT STAB", "HITS=0 4096 0 0 0; CT=1"),
            ("CVNWC G103 TO CELL/CT STAB", "CELL=34359738367"),
            ("CVNSL SEQ 2 FIGS(1) TO HITS(4)/CT STAB", "HITS=0 0 0 7 250; CT=2"),
            ("CVNWC G104 TO CELL/CT STAB/ERR BAD", "EXIT=BAD; DBUG=48"),
            ("CVNHC CODES 16 3 TO CELL/CT STAB/ERR BAD", "EXIT=BAD; DBUG=48; STAB=CODES character 18"),
            ("CVNSL FIGS TO HITS(5)/CT STAB/ERR BAD", "EXIT=BAD; DBUG=41; CT=1"),
        ],
    );
}

#[test]
fn entering_and_looking_up_work_on_single_cells() {
    check(
        "",
        &[
            ("ENTER 7/,/-2/=11 INTO I/ONE HITS(2)/J/CELL/THEN GOOD", "I=7; J=-2; CELL=9; HITS=0 7 0 0 0; EXIT=GOOD"),
            ("ENTER 3 INTO I; ENTER ONE MIXED(I)/ONE NUMS(,) INTO ONE HITS(,)/J", "HITS=0 0 -8 0 0; J=3"),
            (
                "LKP ONE NUMS(2) ON NUMS/NUMS/MIXED TO CELL; LKP N1 - 3 ON MIXED TO ONE HITS(N4)",
                "CELL=0; HITS=0 70 0 0 0",
            ),
        ],
    );
}

#[test]
fn arithmetic_multiplies_or_divides_and_then_adds() {
    check(
        "",
        &[
            ("MOVAD N1 . 25 + N3 - ONE MIXED(1) TO I; MOVAD -I .D 4 TO J; MOVAD , - =10 TO CT", "I=33; J=-8; CT=-16"),
            ("ENTER 3 INTO I; MOVAD ONE MIXED(I) . -2 + ONE NUMS(,) TO ONE HITS(,)", "HITS=0 0 19 0 0"),
            ("L1 MOVAD I + 1 TO I; MOVAD J - 4 TO J/GRE -12 L1", "I=4; J=-16"),
            ("MOVAD N1 - 9 TO I/MNS GOOD ELSE BAD", "EXIT=GOOD"),
            ("MOVAD N1 + 1 TO I/RNG -4 4 BAD ELSE GOOD", "EXIT=GOOD"),
            ("IF N1 - 8 RNG -4 ONE NUMS(N4)/GOOD", "EXIT=GOOD; N1=4"),
            ("IF N1 .D 5 NZE/BAD; IF N1 PLS/GOOD", "EXIT=GOOD"),
            ("IF N1 EQU 3/BAD; IF N1 LES 4/BAD; IF N1 GRT 4/BAD; IF N1 NEQ 4/BAD; IF N1 LSE 4/GOOD", "EXIT=GOOD"),
            ("MOVAD -N1 + 4 TO I/PLS BAD; IF I LES 0/BAD; IF I EQU 0/GOOD", "EXIT=GOOD"),
        ],
    );
}

#[test]
fn branches_pick_the_first_exit_that_fits() {
    check(
        "WAYS DEFL I SYM 2; | DONE ONWARD$",
        &[
            ("BRANI ON N3 LSE 1/4/7 TO BAD/GOOD/BAD/ELSE BAD", "EXIT=GOOD"),
            ("BRANI ON N1 - =6 GRE 0/-2 TO BAD/GOOD", "EXIT=GOOD"),
            ("BRANI ON N1 EQU N2/ONE NUMS(3) TO BAD/BAD/ELSE GOOD", "EXIT=GOOD"),
            ("BRANL ON N1 - N4 TO WAYS; GOTO BAD; ONWARD GOTO GOOD", "EXIT=GOOD"),
        ],
    );
}

#[test]
fn finding_tests_each_value_of_a_list() {
    let all = |test: &str| format!("FINDCL ALL {test}/HITS CT/YES GOOD");
    check(
        "",
        &[
            ("FINDCL GST IN MIXED/I; FINDCL LST IN MIXED/J; FINDCL GST IN NUMS(2)/CT", "I=1; J=5; CT=3"),
            (&all("ZRO IN MIXED"), "HITS=2 0 0 0 0; CT=1; EXIT=GOOD"),
            (&all("NZE IN SEQ 3 MIXED(2)"), "HITS=3 4 0 0 0"),
            (&all("MNS IN MIXED"), "HITS=3 5 0 0 0"),
            (&all("PLS IN SET 3 MIXED(4 3 2)"), "HITS=4 2 0 0 0"),
            (&all("RNG -8 N1 IN MIXED"), "HITS=2 3 0 0 0"),
            (&all("LES N3 IN ONE STOCK(3)"), "HITS=2 4 0 0 0"),
            (&all("LSE 1 IN NUMS"), "HITS=2 0 0 0 0"),
            (&all("GRT ONE NUMS(4) IN NUMS"), "HITS=1 3 0 0 0"),
            (&all("GRE 5 IN NUMS"), "CT=0; EXIT=NEXT"),
            (&all("NEQ =17 IN MIXED"), "HITS=1 2 3 5 0; CT=4"),
            ("FINDCL EQU =BLANK IN MIXED/CT/YES GOOD", "CT=5; EXIT=GOOD"),
            ("FINDCL ALL ZRO IN CELLS/HITS CT/ERR BAD YES GOOD", "EXIT=BAD; DBUG=43"),
        ],
    );
}

#[test]
fn a_comma_is_the_pointers_value_even_after_its_cell_has_changed() {
    check(
        "",
        &[
            ("ENTER 1 INTO I; ENTER ONE NUMS(I)/ONE MIXED(,) INTO I/J", "I=4; J=70"),
            ("ENTER 1 INTO I; ENTER ONE NUMS(I)/9 INTO I/ONE HITS(,)", "HITS=9 0 0 0 0"),
            ("ENTER 3 INTO J; ENTER 5/ONE NUMS(J) INTO ONE HITS(,)/I", "HITS=0 0 5 0 0; I=3"),
            ("ENTER 1 INTO I; MOVAD ONE NUMS(I) TO I/LES ONE MIXED(,) GOOD ELSE BAD", "EXIT=GOOD"),
            ("ENTER 1 INTO I; MOVAD ONE NUMS(I) TO I/RNG ONE NUMS(,) ONE MIXED(,) GOOD", "EXIT=GOOD"),
            ("ENTER 1 INTO I; IF N2 RNG 2 ONE MIXED(I)/BAD; MOVAD 2 . ONE MIXED(,) TO J", "EXIT=NEXT; J=140"),
            ("ENTER 1 INTO I; LKP ONE NUMS(I) ON NUMS TO I; MOVAD ONE MIXED(,) TO J", "I=2; J=70"),
        ],
    );
}
