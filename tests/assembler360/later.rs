//! The instructions of later machines.

use retrace_core::MachineKind;

use crate::common::{self, Assembler, frames};
use crate::{program, run, words};

const ASSEMBLER: Assembler = Assembler::at(MachineKind::S360, "a.bal", 0);

/// The codes are worked out from the formats in IBM's z/Architecture Principles of Operation.
#[test]
fn each_format_is_assembled_and_disassembled() {
    for (statement, code) in [
        ("LHI 2,-2", "A728FFFE"),
        ("NILL 3,X'00F0'", "A53700F0"),
        ("JNE *-4", "A774FFFE"),
        ("BRAS 14,*+8", "A7E50004"),
        ("BRXLE 2,4,*+2", "85240001"),
        ("BRCL 8,*+65536", "C08400008000"),
        ("AFI 1,100000", "C219000186A0"),
        ("MS 2,8(3,4)", "71234008"),
        ("MSR 2,3", "B2520023"),
        ("IPM 5", "B2220050"),
        ("ARK 1,2,3", "B9F83012"),
        ("LY 1,-4(2,3)", "E3123FFCFF58"),
        ("STMY 14,12,74565(13)", "EBECD3451290"),
        ("ASI 4(5),-1", "EBFF5004006A"),
        ("MVHI 4(5),7", "E54C50040007"),
        ("CRB 1,2,8,6(7)", "EC12700680F6"),
        ("CIJ 1,-1,6,*+6", "EC160003FF7E"),
        ("TRTR 1(3,2),4(5)", "D00220015004"),
        ("AXR 1,4", "3614"),
        ("CXFR 13,2", "B3B600D2"),
        ("LXD 5,8(3,4)", "ED5340080025"),
        ("TP 1(3,2)", "EB20200100C0"),
    ] {
        let assembly = ASSEMBLER.assembled(&format!(" {statement}"));
        assert_eq!(String::from_iter(assembly.segments[0].cells.iter().map(|byte| format!("{byte:02X}"))), code);
        let machine = assembly.into_program(Default::default(), "bal").unwrap().load().unwrap();
        assert_eq!(Vec::from_iter(machine.disassemble(0).text.split_whitespace()).join(" "), statement);
    }
}

#[test]
fn operands_that_do_not_fit_are_refused() {
    ASSEMBLER.assert_refused(" LHI 1,65536", "from -32768 to 65535");
    ASSEMBLER.assert_refused(" J *+3", "even address");
    ASSEMBLER.assert_refused(" J *+65536", "too far");
    ASSEMBLER.assert_refused(" LY 1,524288(,2)", "a displacement");
}

#[test]
fn immediates_and_single_products_have_their_signs() {
    let code = " LHI R2,-7; AHI R2,2; MHI R2,3; MS R2,TEN; SHOW R2; CHI R2,-149; IPM R3; SRL R3,28; SHOW R3; \
                ASI TEN,-11; LT R4,TEN; SHOW R4; LB R4,BYTE; SHOW R4; LLC R4,BYTE; SHOW R4; SRK R4,R2,R4; SHOW R4";
    assert_eq!(words(run(code, "TEN DC F'10';BYTE DC X'FE'")), "-150 1 -1 -2 254 -404");
}

#[test]
fn parts_of_a_register_are_changed_and_tested() {
    let code = " IILF R2,X'12345678'; NILH R2,0; OILL R2,7; SHOW R2; TMLL R2,X'4100'; IPM R3; SRL R3,28; SHOW R3; \
                LHI R2,-2; RLL R4,R2,1; SHOW R4; LHI R5,-1; ML R4,=F'2'; SHOW R4; DL R4,=F'4'; SHOW R5";
    assert_eq!(words(run(code, "")), "22143 2 -3 1 2147483647");
}

#[test]
fn relative_branches_need_no_base_register() {
    let source = " LHI 2,3\n LHI 3,0\nMORE BRAS 9,ADD\n JCT 2,MORE\n CIJNE 3,6,BAD\n LARL 4,TEXT\n LHI 5,1\n EXRL 5,SET\n \
                  XPRNT 0(4),2\n BR 14\nBAD DC H'0'\nADD AR 3,2\n BR 9\nSET MVC 0(0,4),2(4)\nTEXT DC C'NOOK'\n END\n";
    assert_eq!(common::run("a.asm", source).success(), "OK\n");
    let answers = common::debug("a.asm", source, &["break 12", "continue", "backtrace"]);
    assert_eq!(frames(&answers[2]), [("ADD", 12), ("MAIN", 3)]);
}

#[test]
fn strings_are_moved_searched_and_translated() {
    let code = " LHI R0,C'.'; LA R2,TO; LA R3,FROM; MVST R2,R3; LA R2,TO; CLST R2,R3; JNE *+2; \
                LA R2,FROM+9; SRST R2,R3; SR R2,R3; SHOW R2; MVCIN TO(3),FROM+2; XPRNT TO,4; \
                LA R1,TABLE-2*C'0'; LA R2,TO; LHI R3,2; LA R4,=C'10'; TROT R2,R4; XPRNT TO,4";
    let data = "FROM DC C'ABC.DEFGH';TO DC CL9' '; DS 0D,XL512;TABLE DC C'NOON'";
    assert_eq!(words(run(code, data)), "3 CBA. ONNO");
}

#[test]
fn a_program_that_uses_one_may_leave_operands_off_their_boundaries() {
    let data = " DS 0F,C;ODD DC FL4'5'";
    assert_eq!(words(run(" L R2,ODD; AHI R2,1; SHOW R2", data)), "6");
    assert!(run(" L R2,ODD", data).failure(1).contains("S0C6"));
}

#[test]
fn a_bare_machine_and_the_first_revision_have_none_of_them() {
    let source = retrace_toolchain::debug::Source::new("a.bal", program(" LHI R2,1", ""));
    let assembly = retrace_toolchain::assembler::assemble(MachineKind::S360, &source, &Default::default()).unwrap();
    let mut program = assembly.into_program(source, "bal").unwrap();
    program.setup.revision = 1;
    let mut machine = program.load().unwrap();
    machine.run(100);
    assert!(format!("{:?}", machine.ending()).contains("S0C1"), "{:?}", machine.ending());
    let bare = " DC A(0,GO)\n ORG 104\n DC X'00020000',A(X'BAD')\nGO LHI 2,1\n END\n";
    assert_eq!(common::debug("a.asm", bare, &["stepi", "print $pc"])[1]["value"], "2989");
}
