//! Refusals that say what to do, and files that need none.

use crate::common;

fn errors(name: &str, source: &str) -> Vec<String> {
    common::run(name, source).failure(1).lines().filter(|line| line.contains("error:")).map(str::to_owned).collect()
}

#[test]
fn a_missing_macro_is_one_error() {
    let found =
        errors("a.asm", &format!("A OPENING\n{} OPENING\nONE DC F'1'\n END\n", " L R2,ONE\n L 2,ONE\n".repeat(200)));
    assert!(
        matches!(&found[..], [only] if only.starts_with("a.asm:1:3:") && only.contains("OPENING.mac")),
        "{found:?}"
    );
}

#[test]
fn a_faulty_using_is_one_error() {
    assert_eq!(errors("a.asm", " USING *,BASE\n L 2,ONE\n A 2,ONE\nONE DC F'1'\n END\n").len(), 1);
}

const MAP: &str =
    "GO     CLA     WEEK\n       TSX     PRINTD,4\n       TSX     EXIT,4\nWEEK   DEC     7\n       END     GO\n";

#[test]
fn a_file_for_another_assembler_is_told_its_language() {
    for (name, source, language) in [
        ("a.asm", MAP, "map"),
        ("a.asm", "GO:\tMOVEI 1,2\n\tJRST GO\n\tEND GO\n", "macro10"),
        ("a.mac", "A CSECT\n USING A,15\n BR 14\n END\n", "bal"),
    ] {
        let found = errors(name, source);
        assert!(matches!(&found[..], [only] if only.ends_with(&format!("add --language {language}"))), "{found:?}");
    }
    assert!(common::run("a.txt", MAP).failure(2).contains("add --language map"));
}

#[test]
fn a_job_deck_is_known_by_its_cards() {
    assert_eq!(common::run("a.job", "//J JOB\n//SYSIN DD *\n WTO 'HI'\n BR 14\n END\n").success(), "HI\n");
    assert_eq!(common::run("a.job", &format!("$JOB\n$IBMAP\n{MAP}")).success().trim(), "7");
}

#[test]
fn a_stray_zero_byte_matters_only_outside_a_remark() {
    let source = "* A COMMENT THAT MAKES THIS A TEXT OF SOME LENGTH\n WTO 'HI'  A REMARK\n BR 14\n END\n";
    assert_eq!(common::run("a.asm", &source.replace("REMARK", "\0")).success(), "HI\n");
    assert!(errors("a.asm", &source.replace("'HI", "'H\0"))[0].starts_with("a.asm:2:"));
}
