//! What could be typed for a command in a release means the same command in every later one.

use crate::common::debug;

/// The commands of the first release, each with its short forms.
#[rustfmt::skip]
const RELEASED: &[&str] = &[
    "step s", "next n", "finish fin", "continue c", "stepi si",
    "nexti ni", "advance until u", "reverse-step rs", "reverse-next rn", "reverse-finish rf",
    "reverse-continue rc", "reverse-stepi rsi", "reverse-nexti rni", "reverse-advance", "goto",
    "run r", "where", "level", "break b br", "tbreak",
    "watch", "rwatch", "awatch", "condition", "enable",
    "disable dis", "delete d", "print p", "display", "undisplay",
    "examine x", "backtrace bt", "up", "down", "frame f",
    "list l", "disassemble disas", "info i", "digest", "history",
    "why", "graph", "profile", "coverage", "diff",
    "set", "input", "branches branch", "lesson", "answer",
    "save", "help h", "quit q exit",
];

fn name(command: &str) -> &str {
    command.split(' ').next().unwrap()
}

/// The command that the release took a word for: the one with that short form, or the only one that starts so.
fn released_meaning(word: &str) -> Option<&'static str> {
    let exact = RELEASED.iter().find(|command| command.split(' ').any(|form| form == word));
    let starting: Vec<_> = RELEASED.iter().filter(|command| name(command).starts_with(word)).collect();
    exact.or(starting.first().copied().filter(|_| starting.len() == 1)).map(|command| name(command))
}

#[test]
fn every_abbreviation_of_the_release_means_the_same_command() {
    let forms = RELEASED.iter().flat_map(|command| command.split(' '));
    let words = forms.flat_map(|form| (1..=form.len()).map(move |length| &form[..length]));
    let mut meanings: Vec<_> = words.filter_map(|word| Some((word, released_meaning(word)?))).collect();
    assert!(meanings.contains(&("ex", "examine")) && meanings.contains(&("t", "tbreak")));
    meanings.extend([("exp", "explain"), ("tr", "trace"), ("int", "into"), ("cal", "calls"), ("cat", "catch")]);
    let commands: Vec<_> = meanings.iter().map(|(word, _)| format!("help {word}")).collect();
    let answers = debug("a.ttm", "#<PS;a>", &commands.iter().map(String::as_str).collect::<Vec<_>>());
    for ((word, command), answer) in meanings.into_iter().zip(answers) {
        assert_eq!(answer["help"].as_str().map(name), Some(command), "{word}: {answer}");
    }
}
